"""Labels with their values, as on a sheet that gives one basin or one pond to a page."""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from reviewer.intake.formats.grid import Cell, Grid, text_cell
from reviewer.intake.tables.layout import is_label
from reviewer.intake.tables.vocabulary import meaning, split
from reviewer.intake.tables.worked import NUMBER, UNIT, equations_in
from rules.submittal.places import Place

_WITH_UNIT = re.compile(rf"({NUMBER} ?%?) ?(\"|'|[A-Za-z(\[].*)?")
_LABEL = r"[^=:;]*?[A-Za-z)][^=:;]*?"
_VALUE = rf"{NUMBER}(?![0-9.]*-?(?i:y))|[^ =:;]+(?=;|$| [^=:]*$)"  # A number that is no return period, or a last word
_INLINE = re.compile(rf"({_LABEL}) ?[=:] ?({_VALUE})(?: ?((?i:{UNIT})))?[;,]?")
_WORKED = re.compile(
    rf"[^=:;,]*[0-9a-zA-Z)] ?[x×*+/^] ?[0-9(.][^=:;,]*= ?({NUMBER}[^=:]{{0,12}})"
)  # "0.6 x 2 ac = 1.2"
_OPENS_WITH_A_VALUE = re.compile(r"\w{1,12} ?= ?[0-9.]")  # "A = 4.85 ac, i = 33%, soil group C"
_OF_WORDS = ("contributing", "soil", "to", "design_point")  # Labels whose value is no number
_MOST_LABEL, _MOST_WORKED_LABEL = 90, 30


class Value(NamedTuple):
    cell: Cell
    place: Place
    above: str  # The text over it, which may name its storm


class Pair(NamedTuple):
    label: str
    values: list[Value]
    unit: str  # And any remark after it
    section: str  # The nearest heading above
    beside: str  # An earlier label on its line
    row: int
    lead: str = ""  # The first words on its line
    is_row: bool = False  # It has several columns, though some may be blank.


def pairs_in(grid: Grid, in_tables: Mapping[int, Container[int]], section: str = "") -> Iterator[Pair]:
    """Within a table, only a cell that is marked as a label is one. `in_tables` are columns, by row."""
    for row, cells in enumerate(grid.rows):
        if cells and row in in_tables and _is_plain(cells, in_tables[row]):
            continue
        filled = _rejoined([(at, cell) for at, cell in enumerate(cells) if cell.text])
        if not filled or len(filled) > 60:
            continue
        if len(filled) == 1 and not (_has_a_value(filled[0][1]) or filled[0][1].numeric):
            section = filled[0][1].text if len(filled[0][1].text) < _MOST_LABEL else section
            continue
        beside = ""
        for pair in _of_a_worked_line(grid, row, filled) or _of_row(grid, row, filled, in_tables.get(row, ())):
            yield pair._replace(section=section, beside=beside, lead=filled[0][1].text[:_MOST_LABEL])
            beside = pair.label


def _rejoined(filled: list[tuple[int, Cell]]) -> list[tuple[int, Cell]]:
    """Typed sheets line up their signs, which parts “C5” from “= 0.40”, and “0.3 ac at” from “90%”."""
    joined = filled[:1]
    for at, cell in filled[1:]:
        before_at, before = joined[-1]
        if cell.text.startswith("= ") and not before.numeric and "=" not in before.text:
            joined[-1] = at, text_cell(f"{before.text} {cell.text}", cell.box)
        elif cell.text[0] == "@" or (before.text.endswith((" at", " @")) and cell.percent):
            joined[-1] = before_at, text_cell(f"{before.text} {cell.text}", before.box)
        else:
            joined.append((at, cell))
    return joined


def _has_a_value(cell: Cell) -> bool:
    return is_label(cell) or bool(_OPENS_WITH_A_VALUE.match(cell.text))


def _is_plain(cells: list[Cell], in_a_table: Container[int]) -> bool:
    """Whether it is a table's row of figures, with no label and no words outside the table."""
    words = [at for at, cell in enumerate(cells) if cell.text and not cell.numeric]
    return cells[-1].numeric and all(at in in_a_table and not is_label(cells[at]) for at in words)


def _of_a_worked_line(grid: Grid, row: int, filled: list[tuple[int, Cell]]) -> list[Pair]:
    """Empty unless it is a printed line that has several signs, and that no sentence leads up to."""
    text = "  ".join([cell.text for _, cell in filled]) if grid.is_lines else ""
    if text.count("=") < 2 or not (found := equations_in(text)) or len(found[0].label) > _MOST_WORKED_LABEL:
        return []
    ends = list(accumulate(len(cell.text) + 2 for _, cell in filled))
    pairs = []
    for label, number, unit, at in found:
        column, cell = filled[bisect_right(ends, at)]
        above = _above(grid, row, column, cell) if cell.text.count("=") == 1 else ""
        value = Value(text_cell(number + "%" * (unit == "%"), cell.box), grid.place(row, column), above)
        pairs.append(Pair(_own_label(label), [value], unit, "", "", row))
    return pairs


def _own_label(label: str) -> str:
    """Without what leads its line, as “Overland:” does."""
    return re.split(": |  ", label)[-1].strip()


def _of_row(grid: Grid, row: int, filled: list[tuple[int, Cell]], in_a_table: Container[int]) -> Iterator[Pair]:
    place = 0
    while place < len(filled):
        at, cell = filled[place]
        place += 1
        if cell.numeric or len(cell.text) > 2 * _MOST_LABEL or (at in in_a_table and not is_label(cell)):
            continue
        if cell.text[-1] not in "=:" and (inline := list(_inline(grid, row, at, cell))):
            if len(inline) == 1 and place < len(filled) and not inline[0].unit and _is_unit(filled[place][1].text):
                inline = [inline[0]._replace(unit=filled[place][1].text)]
            yield from inline
            continue
        label = cell.text
        while place < len(filled) and _is_symbol(label, filled[place][1], filled[place + 1 : place + 2]):
            label, place = f"{label.rstrip(' =:')}, {filled[place][1].text}", place + 1
        values: list[Value] = []
        unit = ""
        while place < len(filled) and not unit:
            column, following = filled[place]
            number, words = _number_in(following)
            if number is None and not (
                following.absent or (not values and _takes_words(label) and not is_label(following))
            ):
                break
            values.append(Value(number or following, grid.place(row, column), _above(grid, row, column, following)))
            place, unit = place + 1, words
            if number is None and not following.absent:
                break
        if values and not unit and place < len(filled) and not _leads(filled[place:]):
            unit, place = filled[place][1].text, place + 1
        if given := [value for value in values if not value.cell.absent]:
            yield Pair(label.rstrip(" =:,"), given, unit, "", "", row, is_row=len(values) > 1)


def _takes_words(label: str) -> bool:
    return label[-1] in "=:" or (len(label) < 40 and meaning((label,)).term in (*_OF_WORDS, "id"))


def _number_in(cell: Cell) -> tuple[Cell | None, str]:
    if cell.numeric:
        return cell, ""
    found = _WITH_UNIT.fullmatch(cell.text)
    if (
        found
        and found[2]
        and "=" not in cell.text
        and (_is_unit(found[2]) or re.match(r"(?i)years?|yrs?|\([a-z]", found[2]))
    ):
        return text_cell(found[1].strip(), cell.box), found[2]
    return None, ""


def _is_unit(text: str) -> bool:
    return (
        text[0] in "\"'"
        or bool(split(" ".join(text.split()[:2])).unit and not split(text.split()[0]).text)
        or text.lower().startswith(("sq", "cu", "acre"))
    )


def _is_symbol(label: str, cell: Cell, following: list[tuple[int, Cell]]) -> bool:
    """Such as the "A =" of "Drainage area | A = | 4.83", or a unit that stands before the value."""
    if cell.text == "=":
        return True
    is_short = (
        len(cell.text) < 10 and bool(following) and (cell.text[-1] == "=" or _number_in(following[0][1])[0] is not None)
    )
    return is_short and label[-1] not in "=:" and not cell.numeric and not cell.absent and _number_in(cell)[0] is None


def _leads(rest: list[tuple[int, Cell]]) -> bool:
    """Whether the next cell is another label, and not a unit or a remark."""
    return not _is_unit(rest[0][1].text) and (is_label(rest[0][1]) or (len(rest) > 1 and rest[1][1].numeric))


def _inline(grid: Grid, row: int, at: int, cell: Cell) -> Iterator[Pair]:
    """Such as "P1 = 2.31 in", or "Basin: A1". Of a sum that is worked out, the result."""
    if "=" not in cell.text and ": " not in cell.text:
        return
    label, _, rest = re.sub(": ", "=", cell.text, count=1).partition("=")
    if worked := _WORKED.fullmatch(rest):
        rest = worked[1]
    if not re.search("[=:]", rest):
        value = text_cell(rest, cell.box)
        number, unit = _number_in(value)
        yield Pair(
            label.strip(), [Value(number or value, grid.place(row, at), _above(grid, row, at, cell))], unit, "", "", row
        )
        return
    for found in _INLINE.finditer(cell.text):
        value = text_cell(found[2] + "%" * (found[3] == "%"), cell.box)
        yield Pair(found[1].strip(" ,"), [Value(value, grid.place(row, at), "")], found[3] or "", "", "", row)


def _above(grid: Grid, row: int, column: int, cell: Cell) -> str:
    """The nearest text over a value that names a storm. Lines of a PDF have no columns, only positions."""
    for other in range(row - 1, max(-1, row - 40), -1):
        over = [grid.cell(other, column)]
        if grid.is_lines and (box := cell.box):
            over = [each for each in grid.rows[other] if each.box and _overlap(each.box, box)]
        for each in over:
            if each.text and len(each.text) < 25 and not each.numeric:
                found = split(each.text)
                if found.storm or found.text in ("wqcv", "eurv"):
                    return each.text
                if not is_label(grid.rows[other][0]) or sum(c.numeric for c in grid.rows[row]) < 2:
                    return ""
    return ""


def _overlap(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Across the line of writing, whichever way the page is turned."""
    return any(min(one[n + 2], other[n + 2]) > max(one[n], other[n]) - 2 for n in (0, 1))
