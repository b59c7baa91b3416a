"""A cell as the value of a key."""

import re
from decimal import Decimal
from typing import Any

from reviewer.intake.formats.grid import EMPTY, Cell, Grid
from reviewer.intake.template.keys import Kind

_FLAGS = dict.fromkeys(("true", "yes", "y", "1", "x", "urban", "offsite", "off-site"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "0", "non-urban", "nonurban", "rural", "onsite", "on-site"), False)


def own_cell(grid: Grid, row: int, column: int, is_number: bool = True) -> Cell:
    """A name merged down several rows belongs to each. A merged number is counted once, and a banner is no value."""
    if not grid.merged:
        cells = grid.rows[row]
        return cells[column] if column < len(cells) else EMPTY
    top, left = grid.merged.get((row, column), (row, column))
    return grid.cell(row, column) if left == column and (top == row or not is_number) else EMPTY


def value_of(grid: Grid, cell: Cell, key: str, kind: Kind, among_percents: bool = False) -> Any:
    """Text that is not the kind wanted is passed on, for the model to refuse."""
    if cell.fault:
        raise ValueError(cell.fault)
    if kind == "flag":
        return _FLAGS.get(cell.text.lower(), cell.text)
    if kind == "names":
        return [name.strip() for name in re.split(";" if ";" in cell.text else ",", cell.text) if name.strip()]
    if kind == "text":
        return cell.text
    if cell.text.startswith("="):
        raise ValueError("holds a formula that was never calculated. Save the values instead")
    if (number := grid.number(cell)) is None:
        return cell.text
    if key == "imperviousness_fraction":
        return number if cell.percent else shifted(number, 2)
    if key.endswith("_pct") or "soil." in key:
        if among_percents and not cell.percent and 0 < number <= 1:
            raise ValueError(
                f"{number} stands among percents, and could be {number}% or {shifted(number, 2)}%. Add its sign"
            )
        return number
    if cell.percent and not re.search(r"slope$|fraction$|\.[cdr]\b", key):
        raise ValueError(f"is a percent, {cell.text}, where none belongs")
    return shifted(number, -2) if cell.percent else number


def shifted(number: Decimal, places: int) -> Decimal:
    return Decimal(f"{number.scaleb(places):f}")
