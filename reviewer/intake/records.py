"""The rows of a table as values by key. Totals, notes and labels are set aside, and listed."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from hydrology.rational import CONVEYANCE
from reviewer.intake.columns import Column
from reviewer.intake.grid import Cell, Grid
from reviewer.intake.keys import Kind, Table, kind_of
from reviewer.intake.layout import Block
from reviewer.intake.reading import Reading
from reviewer.intake.titles import condition_in, table_condition

_TOTAL = re.compile(r"(.* )?(sub-? ?)?totals?\b.*|(sum|Σ|∑|composite|average|weighted|overall)\b.*", re.IGNORECASE)
_OF_A_TOTAL = re.findall(
    r"\w+",
    "total totals sub subtotal subtotals grand sum composite average weighted overall site onsite offsite off area "
    "areas basin basins "
    "project developed proposed historic existing pond tributary for all and the flow flows runoff",
)
_NOTE = re.compile(r"(notes?\b|\*|source:|where\b)", re.IGNORECASE)
_FLAGS = dict.fromkeys(("true", "yes", "y", "1", "x", "urban", "offsite", "off-site"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "0", "non-urban", "nonurban", "rural", "onsite", "on-site"), False)
_TEXT_KEYS = ("id", "storm", "raingage", "contributing")


class Record(NamedTuple):
    row: int
    values: dict[str, Any]
    places: dict[str, str]
    condition: str | None  # From a label above it


def records(
    block: Block, table: Table, columns: list[Column], reading: Reading, skipped: list[str]
) -> Iterator[Record]:
    grid, used = block.grid, [column for column in columns if column.key]
    kinds: dict[str, Kind] = {
        column.key: "text" if column.key in _TEXT_KEYS else kind_of(table.row, column.key) or "number"
        for column in used
    }
    keyed = any(column.key == "id" and column.exact and column.heading.own[-1].lower() != "id" for column in used)
    marked = {each.key for each in used if not each.exact and any(cell.percent for cell in block.cells(each.at))}
    condition = usual = None if keyed else table_condition(block)
    width = block.headings[-1].column + 1
    fullest, in_notes = 0, False
    for row in block.body:
        if not (texts := [cell.text for cell in grid.rows[row] if cell.text]):
            continue
        cells = {each.key: cell for each in used if not (cell := _own_cell(grid, row, each, kinds[each.key])).absent}
        name = cells["id"].text if "id" in cells else ""
        numbers = sum(cell.numeric or bool(cell.fault) for key, cell in cells.items() if kinds[key] == "number")
        in_notes |= bool(_NOTE.match(texts[0])) and not numbers
        if keyed:
            aside = (
                not (name or numbers)
                or (len(texts) == 1 and len(name.split()) > 3)
                or (name.lower() in ("total", "totals"))
            )
        else:
            is_phrase = len(name.split()) > 2 and not re.search("[0-9]", name)
            is_legend = (in_notes or name.lower() in CONVEYANCE or is_phrase) and numbers * 2 < fullest
            is_total = _is_total(name or texts[0], is_full=bool(name) and numbers >= fullest > 1)
            is_words = not numbers and (len(texts) == 1 or len(cells) < 2 or in_notes)
            aside = is_legend or is_total or is_words
        if aside:
            skipped.append(f"{grid.place(row).rpartition(', ')[2]}: {texts[0][:60]}")
            if len(texts) == 1 and not keyed and not in_notes:  # A banner holds until the next one.
                condition = condition_in(texts[0]) or usual
            continue
        if not grid.sheet and not grid.pages and any(cell.numeric for cell in grid.rows[row][width:]):
            reading.problem(
                grid.place(row), "has more values than there are headings. Put quotes around any with a comma"
            )
            reading.partial = True
            continue
        fullest = max(fullest, numbers)
        values, places = {}, {each.key: grid.place(row, each.at) for each in used}
        for key, cell in cells.items():
            try:
                values[key] = value_of(grid, cell, key, kinds[key], key in marked)
            except ValueError as error:
                reading.problem(places[key], str(error))
                values[key] = cell.text
        yield Record(row, values, places, condition)


def _is_total(name: str, is_full: bool) -> bool:
    """A full row named "Total Wine Pad" is a basin."""
    own_words = [word for word in re.findall("[a-z]{3,}", name.lower()) if word not in _OF_A_TOTAL]
    return bool(_TOTAL.fullmatch(name)) and not (is_full and own_words)


def _own_cell(grid: Grid, row: int, column: Column, kind: Kind) -> Cell:
    """A name merged down several rows belongs to each. A merged number is counted once, and a banner is no value."""
    top, left = grid.merged.get((row, column.at), (row, column.at))
    shared = left == column.at and (top == row or kind != "number")
    return grid.cell(row, column.at) if shared else Cell()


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
        return number if cell.percent else _shifted(number, 2)
    if key.endswith("_pct") or re.search(r"\bsoil\.", key):
        if among_percents and not cell.percent and 0 < number <= 1:
            raise ValueError(
                f"{number} stands among percents, and could be {number}% or {_shifted(number, 2)}%. Add its sign"
            )
        return number
    if cell.percent and not re.search(r"slope$|fraction$|\.[cdr]\b", key):
        raise ValueError(f"is a percent, {cell.text}, where none belongs")
    return _shifted(number, -2) if cell.percent else number


def _shifted(number: Decimal, places: int) -> Decimal:
    return Decimal(f"{number.scaleb(places):f}")
