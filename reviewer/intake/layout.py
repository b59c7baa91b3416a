"""Find the tables in a grid: their titles, their rows of headings, and the rows below."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from reviewer.intake.grid import Cell, Grid
from reviewer.intake.keys import TABLES
from reviewer.intake.vocabulary import Meaning, meaning, split, storms_in

ID_HEADINGS = {table.id_heading for table in TABLES.values()} | {"id"}

_OWN_IDS = ID_HEADINGS - {"id", "storm"}
_ANCHORS = ("id", "design_point", "storm", "stage", "pond")
_MOST_HEADING_ROWS = 6
_WIDEST = 400
_RETURN_PERIODS = {"1", "2", "5", "10", "25", "50", "100", "200", "500"}
_COLUMN_NUMBER = re.compile(r"\s*[(\[-]([0-9]{1,2})[)\]]?$")


@dataclass(frozen=True)
class Heading:
    column: int
    own: tuple[str, ...]
    groups: tuple[str, ...]

    @cached_property
    def meaning(self) -> Meaning:
        return meaning(self.own, self.groups)

    @property
    def text(self) -> str:
        named = self.meaning.term and meaning(self.own).term == self.meaning.term
        return " ".join(self.own if named or not self.meaning.term else (*self.groups, *self.own))[:200]


@dataclass
class Block:
    grid: Grid
    top: int  # The first row of headings
    body: range
    headings: list[Heading]
    preamble: range  # The rows above it that belong to no other table
    banner: str = ""  # A row within the table that names the storm of those below it

    def cells(self, column: int) -> list[Cell]:
        return [cell for row in self.body if not (cell := self.grid.cell(row, column)).absent]

    @cached_property
    def titles(self) -> list[str]:
        """Nearest first."""
        if self.banner:
            return [self.banner]
        rows = (self.grid.rows[row] for row in self.preamble[::-1][:15])
        lines = [" ".join(cell.text for cell in row if cell.text) for row in rows]
        return [line for line in (*lines, *self.grid.titles, self.grid.sheet) if line]


def find_blocks(grid: Grid) -> list[Block]:
    spans: list[tuple[range, list[Heading]]] = []
    row = floor = 0
    while row < len(grid.rows):
        if rows := _heading_rows(grid, row, floor):
            headings = _headings(grid, rows)
            if _names_a_table(headings):
                spans.append((rows, headings))
                row = floor = rows.stop
                continue
        row += 1
    blocks: list[Block] = []
    for at, (rows, headings) in enumerate(spans):
        end = spans[at + 1][0].start if at + 1 < len(spans) else len(grid.rows)
        while at + 1 < len(spans) and end > rows.stop and _is_title(grid.rows[end - 1]):
            end -= 1
        preamble = range(blocks[-1].body.stop if blocks else 0, rows.start)
        blocks += _by_storm(Block(grid, rows.start, range(rows.stop, end), headings, preamble))
    return blocks


def _names_a_table(headings: list[Heading]) -> bool:
    names, terms = {each.own[-1].lower() for each in headings}, {each.meaning.term for each in headings} - {""}
    if len(headings) > 1 and (names & _OWN_IDS or (names & ID_HEADINGS and any("_" in name for name in names))):
        return True
    has_ids = len(terms) > 1 and terms & {"id", "design_point"}
    return bool(has_ids or {"stage", "q"} <= terms or ("storm" in terms and terms & {"p1", "rain"}))


def _by_storm(block: Block) -> Iterator[Block]:
    """A row such as "Design storm: 100-year" within a table begins another with the same headings."""
    is_own = any(heading.own[-1].lower() in _OWN_IDS for heading in block.headings)
    for row in () if is_own else block.body[:-1]:
        if banner := _storm_banner(block.grid.rows[row]):
            yield replace(block, body=range(block.body.start, row))
            block = replace(block, body=range(row + 1, block.body.stop), preamble=range(row, row + 1), banner=banner)
    yield block


def _storm_banner(row: list[Cell]) -> str:
    texts = [cell.text for cell in row if cell.text]
    line = " ".join(texts)
    if len(line.split()) > 8 or not re.match(r"(?i)(design|minor|major|storm|return|[0-9]+[- ]?(yr|year))", line):
        return ""
    return line if storms_in(line) and ("P1" in line or not any(cell.numeric for cell in row)) else ""


def _is_title(row: list[Cell]) -> bool:
    filled = [cell for cell in row if cell.text]
    if len(filled) == 2 and not re.search(r"storm|period|p1|rain", filled[0].text, re.IGNORECASE):
        return _is_label(filled[0])
    return len(filled) < 3 or any(map(_is_label, filled))


def _is_label(cell: Cell) -> bool:
    """Such as "Project:", or "P1 = 2.31"."""
    return bool(re.search(r"[:=]$|: |= ?[0-9.]+( ?in\w*)?$", cell.text))


def _is_words(row: list[Cell]) -> bool:
    """Whether a row can be headings. Return periods and column numbers can be."""
    numbers = [cell.text for cell in row if cell.numeric]
    if any(cell.fault for cell in row):
        return False
    return not numbers or _counts(numbers) or (len(numbers) > 1 and set(numbers) <= _RETURN_PERIODS)


def _counts(texts: list[str]) -> bool:
    numbers = [text.strip("()[]-") for text in texts]
    if len(numbers) < 4 or numbers[0] != "1" or not all(re.fullmatch("[0-9]{1,2}", each) for each in numbers):
        return False
    return all(0 < int(later) - int(earlier) <= 2 for earlier, later in pairwise(numbers))  # A form may drop a column.


def _heading_rows(grid: Grid, row: int, floor: int) -> range | None:
    """The rows of headings around one that names an id column."""
    cells = grid.rows[row][:_WIDEST]
    if not _is_words(cells) or not (ids := [at for at, cell in enumerate(cells) if _names_ids(cell)]):
        return None
    id_column, top, below = ids[0], row, row + 1
    if cells[id_column].text.lower() in _OWN_IDS:
        return range(row, below)  # Outfall's own keys. Labels above them are for people.
    while top > floor and row - top < 3 and _is_group_row(grid, top - 1, id_column):
        top -= 1
    while below < len(grid.rows) and below - top < _MOST_HEADING_ROWS and _continues(grid, below, id_column, row):
        below += 1
    return range(top, below)


def _names_ids(cell: Cell) -> bool:
    if not 1 < len(cell.text) < 50 or _is_label(cell) or cell.text[-1].isdigit():
        return False
    return cell.text.lower() in ID_HEADINGS or meaning((cell.text,)).term in _ANCHORS


def _is_group_row(grid: Grid, row: int, id_column: int) -> bool:
    filled = [at for at, cell in enumerate(grid.rows[row]) if cell.text]
    if not filled or not _is_words(grid.rows[row]) or any(map(_is_label, grid.rows[row])):
        return False
    return len(filled) > 1 or filled[0] > id_column


def _continues(grid: Grid, row: int, id_column: int, anchor: int) -> bool:
    cells = [cell for cell in grid.rows[row] if cell.text]
    if not cells or not _is_words(cells):
        return False
    if _counts([cell.text for cell in cells]):
        return True
    own = grid.cell(row, id_column)
    if not own.text or grid.merged.get((row, id_column), (row, 0))[0] <= anchor:
        return True
    named = meaning((own.text,)).term in _ANCHORS or meaning((grid.cell(anchor, id_column).text, own.text)).term
    units = sum(bool(split(cell.text).unit) and not split(cell.text).text for cell in cells)
    plain_words = len(cells) > 1 and not any(cell.numeric for cell in cells)
    return plain_words and (bool(named and not re.search("[0-9]", own.text)) or units > 1 or own.absent)


def _headings(grid: Grid, rows: range) -> list[Heading]:
    width = min(_WIDEST, max(len(grid.rows[row]) for row in rows))
    lines = [
        _without_column_numbers([grid.cell(row, column).text for column in range(width)])
        for row in rows
        if not _counts([cell.text for cell in grid.rows[row] if cell.text])
    ]
    headings = []
    spanning = [""] * len(lines)  # In a CSV file or a PDF, a merged heading stands only in its first column.
    for column in range(width):
        texts = [line[column] for line in lines]
        own = tuple(dict.fromkeys(filter(None, texts)))
        first = next((at for at, text in enumerate(texts) if text), len(texts))
        if own:
            headings.append(Heading(column, own, tuple(filter(None, spanning[:first]))))
        for at in range(first if own else 0, len(lines)):
            has_below = any(text and text != texts[at] for text in texts[at + 1 :])
            spanning[at] = texts[at] if has_below and (rows[at], column) not in grid.merged else ""
    return headings


def _without_column_numbers(texts: list[str]) -> list[str]:
    """Standard forms number their columns, and "Q (10)" there is not the 10-year flow."""
    numbers = [found[1] for text in texts if (found := _COLUMN_NUMBER.search(text))]
    return [_COLUMN_NUMBER.sub("", text) for text in texts] if _counts(numbers) else texts
