"""Find the tables in a grid, stacked or side by side: their rows of headings, and the rows below."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from reviewer.intake.formats.grid import EMPTY, Cell, Grid
from reviewer.intake.tables.vocabulary import Meaning, meaning, split
from reviewer.intake.template.keys import TABLES
from rules.submittal.places import Place

ID_HEADINGS = {table.id_heading for table in TABLES.values()} | {"id"}
OWN_IDS = ID_HEADINGS - {"id", "storm"}

_ANCHORS = ("id", "design_point", "storm", "stage", "pond", "node", "structure", "segment", "use")
_MOST_HEADING_ROWS = 8
_WIDEST = 400
_MOST_SCANNED = 400  # Rows
_RETURN_PERIODS = {"1", "2", "5", "10", "25", "50", "100", "200", "500"}
_LABEL = re.compile(r"[:=]$|: |= ?[0-9.,]+( ?[A-Za-z/%]+\.?)?$")
_COLUMN_NUMBER = re.compile(r"\s*[(\[-]([0-9]{1,2})[)\]]?$")


@dataclass(frozen=True)
class Heading:
    column: int
    own: tuple[str, ...]
    groups: tuple[str, ...] = ()

    @cached_property
    def meaning(self) -> Meaning:
        return meaning(self.own, self.groups)

    @cached_property
    def text(self) -> str:
        named = self.meaning.term and meaning(self.own).term == self.meaning.term
        return " ".join(self.own if named or not self.meaning.term else (*self.groups, *self.own))[:200]


@dataclass(eq=False)
class Block:
    """A table as it stands in a grid."""

    grid: Grid
    top: int  # The first row of headings
    body: range
    columns: range
    headings: list[Heading]
    titles: list[str] = field(default_factory=list)  # The lines above it, nearest first
    outer: list[str] = field(default_factory=list)  # Its sheet's name, or its page's header, footer and section
    _cells: dict[int, list[Cell]] = field(default_factory=dict)

    @property
    def place(self) -> Place:
        place = self.grid.place(self.top)
        return place._replace(row=None, column=None) if place.page or self.grid.origins else place

    def cells(self, column: int) -> list[Cell]:
        if column not in self._cells:
            self._cells[column] = [cell for cell in self.grid.column(column, self.body) if not cell.absent]
        return self._cells[column]

    def filled(self, row: int) -> list[Cell]:
        return _filled(self.grid, row, self.columns)


def find_blocks(grid: Grid) -> list[Block]:
    blocks = [block for rows, columns in _panels(grid) for block in _stacked(grid, rows, columns)]
    for block in blocks:
        above = (b.body.stop for b in blocks if b.top < block.top and set(b.columns) & set(block.columns))
        rows = range(max(above, default=0), block.top)[::-1][:20]
        # A title block over tables that stand side by side belongs to them all.
        lines = (
            _filled(grid, row, block.columns) or _filled(grid, row, range(block.columns.start)) * (block.top - row > 1)
            for row in rows
        )
        block.titles = [" ".join(cell.text for cell in cells) for cells in lines if cells]
        block.outer = [grid.sheet] * bool(grid.sheet)
    return sorted(blocks, key=lambda block: (block.top, block.columns.start))


def is_label(cell: Cell) -> bool:
    """Such as "Project:", or "P1 = 2.31"."""
    text = cell.text
    return ("=" in text or ":" in text) and bool(_LABEL.search(text))


def _filled(grid: Grid, row: int, columns: range) -> list[Cell]:
    return [cell for cell in grid.rows[row][columns.start : columns.stop] if cell.text]


def _panels(grid: Grid) -> Iterator[tuple[range, range]]:
    """A run of rows is cut where another table's first column follows an empty one, or repeats the first."""
    width = min(_WIDEST, max(map(len, grid.rows), default=0))
    start, cuts = 0, [0, width]
    for is_filled, run in groupby(range(len(grid.rows)), lambda row: any(cell.text for cell in grid.rows[row])):
        rows = list(run)
        if is_filled and (found := _cuts(grid, rows, width)) and found != cuts:
            yield from ((range(start, rows[0]), range(*ends)) for ends in pairwise(cuts) if start < rows[0])
            start, cuts = rows[0], found
    yield from ((range(start, len(grid.rows)), range(*ends)) for ends in pairwise(cuts))


def _cuts(grid: Grid, rows: list[int], width: int) -> list[int] | None:
    """None if no table begins among these rows."""
    rows = rows[:200]
    anchors = [
        (at, row, term)
        for row in rows
        for at, cell in enumerate(grid.rows[row][:width])
        if not cell.numeric and (term := _anchor(cell)) and not _has_numbers(grid.rows[row][at : at + 3])
    ]
    if not anchors:
        return None
    cuts = [0]
    for at, row, term in sorted(anchors):
        earlier = [(left, own, other) for left, own, other in anchors if cuts[-1] <= left < at - 1]
        below = [each for each in rows if each >= row]
        is_apart = at > 0 and not any(grid.cell(each, at - 1).text for each in below[:6])
        repeats = any(
            own == row and other == term == "id" and grid.cell(row, left).text == grid.cell(row, at).text
            for left, own, other in earlier
        )
        has_left = any(_filled(grid, each, range(cuts[-1], at)) for each in below[:3])
        if at > cuts[-1] + 1 and has_left and (is_apart or repeats) and _filled(grid, row, range(at + 1, at + 4)):
            cuts.append(at)
    return [*cuts, width]


def _has_numbers(cells: list[Cell]) -> bool:
    return any(cell.numeric for cell in cells)


def _anchor(cell: Cell) -> str:
    if not 1 < len(cell.text) < 50 or is_label(cell) or cell.text[-1].isdigit():
        return ""
    term = "id" if cell.text.lower() in ID_HEADINGS else meaning((cell.text,)).term
    return term if term in _ANCHORS else ""


def _stacked(grid: Grid, rows: range, columns: range) -> Iterator[Block]:
    spans: list[range] = []
    row = floor = rows.start
    while row < rows.stop:
        is_body = bool(spans) and row == floor and _has_numbers(_filled(grid, row, columns))
        if not is_body and (found := _heading_rows(grid, row, range(floor, rows.stop), columns)):
            spans.append(found)
            row = floor = found.stop
        else:
            row += 1
    for span, following in zip(spans, [*spans[1:], None], strict=False):
        end = following.start if following else rows.stop
        headings = _headings(grid, span, columns)
        is_own = any(each.own[-1].lower() in OWN_IDS for each in headings)
        end = end if is_own else _end_of_rows(grid, range(span.stop, end), columns, len(headings))
        while (
            end > span.stop and (following or not is_own) and _is_title(_filled(grid, end - 1, columns), len(headings))
        ):
            end -= 1
        yield Block(grid, span.start, range(span.stop, end), columns, headings)


def _end_of_rows(grid: Grid, body: range, columns: range, width: int) -> int:
    """A table ends where a run of labelled values begins, or rows that no longer fill its columns follow a gap."""
    usual: set[int] = set()
    gap = None
    for row in body[:_MOST_SCANNED]:
        numbers = {at for at, cell in enumerate(grid.rows[row][columns.start : columns.stop]) if cell.numeric}
        if len(numbers) > 1 and gap is None:
            usual |= numbers
            continue
        cells = _filled(grid, row, columns)
        if not numbers:
            gap = row if gap is None and (not cells or len(cells) == 1) else gap
            continue
        if usual and width > 2:
            following = (_filled(grid, each, columns) for each in range(row, min(row + 3, body.stop)))
            is_run = _is_labelled(cells) and sum(map(_is_labelled, following)) > 1 and len(usual) > 1
            if is_run or (gap is not None and not _filled(grid, gap, columns) and not numbers & usual):
                return row if gap is None else gap
        usual, gap = usual | numbers, None
    return body.stop


def _is_labelled(cells: list[Cell]) -> bool:
    """Such as "Overland length | 180 | ft"."""
    if not 1 < len(cells) < 5 or sum(cell.numeric for cell in cells) != 1 or cells[0].numeric:
        return False
    unit = split(cells[-1].text)
    return is_label(cells[0]) or bool(not cells[-1].numeric and unit.unit and not unit.text)


def _is_title(filled: list[Cell], width: int) -> bool:
    if any(map(is_label, filled)):
        return is_label(filled[0]) or 2 * len(filled) <= width or sum(cell.numeric for cell in filled) < 3
    if width <= 2 or not _has_numbers(filled):
        return len(filled) < min(2, width)
    return len(filled) == 2 and bool(re.search(r"storm|period|p1|rain", filled[0].text, re.IGNORECASE))


def _is_words(cells: list[Cell]) -> bool:
    """Whether a row can be headings. Return periods and column numbers can be."""
    numbers = [cell.text for cell in cells if cell.numeric]
    if "." in "".join(numbers) or any(cell.fault or cell.text.lower() == "n/a" for cell in cells):
        return False
    if numbers and all(re.fullmatch("[0-9]{1,3}%", each) for each in numbers) and _anchor(cells[0]):
        return 2 * len(numbers) < len(cells)  # The imperviousness of surfaces
    return not numbers or _counts(numbers) or (len(numbers) > 1 and _are_storms(numbers) and len(set(numbers)) > 1)


def _are_storms(texts: list[str]) -> bool:
    """Return periods in order, perhaps again for each of several quantities."""
    if not set(texts) <= _RETURN_PERIODS:
        return False
    once = [int(each) for each in dict.fromkeys(texts)]
    return once == sorted(once) or (once == sorted(once, reverse=True) and 1 not in once)


def _counts(texts: list[str]) -> bool:
    numbers = [text.strip("()[]-") for text in texts]
    if len(numbers) < 4 or numbers[0] != "1" or not all(re.fullmatch("[0-9]{1,2}", each) for each in numbers):
        return False
    return all(0 < int(later) - int(earlier) <= 2 for earlier, later in pairwise(numbers))  # A form may drop a column.


def _heading_rows(grid: Grid, row: int, free: range, columns: range) -> range | None:
    """The rows of headings around this one, if it is one of them and a table follows."""
    cells = _filled(grid, row, columns)
    if len(cells) < 2 or not _is_words(cells):
        return None
    names = [cell.text.lower() for cell in cells]
    if OWN_IDS.intersection(names) or (
        ID_HEADINGS.intersection(names) and any("_" in name or "reported." in name for name in names)
    ):
        return range(row, row + 1)  # Outfall's own keys. Labels above them are for people.
    if sum(cell.text[-1] in ":=" for cell in cells) > len(cells) // 4:
        return None
    placed = [(at, cell) for at, cell in enumerate(grid.rows[row][: columns.stop]) if cell.text and at in columns]
    anchors = [at for at, cell in placed if _anchor(cell)]
    known = sum(
        bool((found := meaning((cell.text,))).term or found.unit or found.storm)
        for cell in cells
        if len(cell.text) < 60
    )
    is_first = not any(_has_numbers(_filled(grid, each, columns)) for each in range(free.start, row)[-3:])
    if (
        not (anchors and (known > 1 or is_first))
        and not (2 * known > len(cells) >= 3)
        and not (is_first and len(cells) > 2)
    ):
        return None
    under = _filled(grid, row + 1, columns) if row + 1 < free.stop else []
    if not anchors and len(under) > len(cells) and _anchor(under[0]) and _is_words(under):
        return None  # These are its groups.
    first = anchors[0] if anchors else placed[0][0]
    top, below = row, row + 1
    while top > free.start and row - top < 4 and _is_group_row(grid, top - 1, first, columns):
        top -= 1
    while below < free.stop and below - top < _MOST_HEADING_ROWS and _continues(grid, below, first, row, columns):
        below += 1
    following = (_filled(grid, each, columns) for each in range(below, min(below + 4, free.stop)))
    has_data = any(_has_numbers(each) and len(each) > 1 and not is_label(each[0]) for each in following)
    return range(top, below) if has_data or (anchors and known > 1 and is_first) else None


def _is_group_row(grid: Grid, row: int, first: int, columns: range) -> bool:
    filled = [at for at, cell in enumerate(grid.rows[row][: columns.stop]) if cell.text and at in columns]
    cells = _filled(grid, row, columns)
    if _is_percents(cells, grid.rows[row][first] if first < len(grid.rows[row]) else EMPTY):
        return True
    if not filled or not _is_words(cells) or any(map(is_label, cells)) or any(len(cell.text) > 70 for cell in cells):
        return False
    spans_all = sum(grid.merged.get((row, at)) == (row, filled[0]) for at in columns) > 0.8 * len(grid.rows[row + 1])
    return len(filled) > 1 or (filled[0] > first and not spans_all)


def _names_percents(cell: Cell) -> bool:
    return bool(re.search(r"(?i)\bimp(erv|\b)|^% ?i\b|^i ?[=(]", cell.text))


def _is_percents(cells: list[Cell], leading: Cell) -> bool:
    """The imperviousness of each surface, over or under its column."""
    numbers = [cell for cell in cells if cell.numeric]
    words = [cell for cell in cells if not cell.numeric]
    if not 1 < len(numbers) < 12 or not all(
        re.fullmatch(r"100(\.0*)? ?%?|[0-9]{1,2}(\.0*)? ?%?", c.text) for c in numbers
    ):
        return False
    labelled = bool(words) and words[0] is cells[0] and _names_percents(words[0])
    return labelled or (not leading.text and any(cell.text.startswith(("100", "90")) for cell in numbers))


def _continues(grid: Grid, row: int, first: int, anchor: int, columns: range) -> bool:
    cells = _filled(grid, row, columns)
    own = grid.rows[row][first] if first < len(grid.rows[row]) else EMPTY
    if _is_percents(cells, own):
        return True
    if not cells or not _is_words(cells):
        return False
    if _counts([cell.text for cell in cells]):
        return True
    if len(cells) == 1 and (own.text or (row, columns.start + 1) in grid.merged) and _is_band(cells[0].text):
        return False
    if len(cells) == 1 and (own.text or len(cells[0].text) > 14):
        return bool(
            own.text and meaning((grid.cell(anchor, first).text, own.text)).term in _ANCHORS and own.text.isalpha()
        )
    if not own.text:
        return True
    named = meaning((own.text,)).term in _ANCHORS or meaning((grid.cell(anchor, first).text, own.text)).term
    units = sum(bool(split(cell.text).unit) for cell in cells)
    known = sum(bool(meaning((cell.text,)).term) for cell in cells)
    is_named = bool(named and not re.search("[0-9]", own.text))
    return not _has_numbers([own]) and (
        is_named or units > 1 or own.absent or 2 * known > len(cells) > 2 or own.text[0] == "("
    )


def _is_band(text: str) -> bool:
    found = meaning((text,))
    return bool(found.storm or found.around & {"historic", "developed"})


def _headings(grid: Grid, rows: range, columns: range) -> list[Heading]:
    width = min(columns.stop, max(len(grid.rows[row]) for row in rows))
    kept = [row for row in rows if not _counts([cell.text for cell in _filled(grid, row, columns)])]
    lines = [_line(grid, row, range(columns.start, width)) for row in kept]
    headings = []
    spanning = [""] * len(lines)  # In a CSV file, a merged heading stands only in its first column.
    for at, column in enumerate(range(columns.start, width)):
        texts = [line[at] for line in lines]
        own = tuple(dict.fromkeys(filter(None, texts)))
        first = next((n for n, text in enumerate(texts) if text), len(texts))
        if own:
            headings.append(Heading(column, own, tuple(filter(None, spanning[:first]))))
        for n in range(first if own else 0, len(lines)):
            has_below = any(text and text != texts[n] for text in texts[n + 1 :])
            is_merged = (kept[n], column) in grid.merged or (grid.pages and grid.merged)
            spanning[n] = texts[n] if has_below and not is_merged and not texts[n][-1:].isdigit() else ""
    return headings


def _line(grid: Grid, row: int, columns: range) -> list[str]:
    cells = [grid.cell(row, column) for column in columns]
    if _is_percents(
        [cell for cell in grid.rows[row][columns.start : columns.stop] if cell.text], EMPTY
    ) and not _is_words(cells):
        return [
            cell.text.rstrip("% ") + "%" if cell.numeric else "" if _names_percents(cell) else cell.text
            for cell in cells
        ]
    texts = [cell.text for cell in cells]
    # Standard forms number their columns, and "Q (10)" there is not the 10-year flow.
    numbers = [found[1] for text in texts if (found := _COLUMN_NUMBER.search(text))]
    return [_COLUMN_NUMBER.sub("", text) for text in texts] if _counts(numbers) else texts
