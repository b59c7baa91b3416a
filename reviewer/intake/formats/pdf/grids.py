"""The blocks of each page become grids, and a table that runs on without its headings is joined."""

import re
from bisect import bisect_right

from reviewer.intake.formats.grid import EMPTY, Cell, Grid
from reviewer.intake.formats.pdf.cells import Span
from reviewer.intake.formats.pdf.layout import Block

_MARGIN_LINES = 3  # So many may stand above a table's continuation, besides those that the page before also has.


class Grids:
    def __init__(self, name: str) -> None:
        self.name = name
        self.found: list[Grid] = []
        self._open: tuple[Grid, list[Span]] | None = None  # The table that the last page ended with
        self._lines: list[list[Cell]] = []  # Those of the last page

    def add(self, page: int, blocks: list[Block]) -> None:
        earlier, self._open = self._open, None
        lines: list[list[Cell]] = []
        for block in blocks:
            if not block.columns:
                lines += filter(None, block.rows)
                self.found.append(Grid(self.name, block.rows, pages=[page] * len(block.rows), is_lines=True))
                continue
            places = _continues(*earlier, block, page) if earlier and self._are_margin(lines) else None
            if earlier and places:
                self._open = earlier
            elif len(block.rows) == 1:
                self._add_line(page, [cell for cell in block.rows[0] if cell.text])
                continue
            else:
                self._open, places = (Grid(self.name, []), block.columns), list(range(len(block.columns)))
                self.found.append(self._open[0])
            _extend(self._open[0], len(self._open[1]), block, places, page)
            earlier = None
        self._lines = lines
        self._join_lines(page)

    def _are_margin(self, lines: list[list[Cell]]) -> bool:
        running = set(map(_pattern, self._lines))
        return sum(_pattern(line) not in running for line in lines) <= _MARGIN_LINES

    def _add_line(self, page: int, row: list[Cell]) -> None:
        self.found.append(Grid(self.name, [row], pages=[page], is_lines=True))

    def _join_lines(self, page: int) -> None:
        """Lines that no table parts are one grid."""
        at = len(self.found) - 1
        while at > 0 and self.found[at - 1].pages[0] == page:
            before, after = self.found[at - 1 : at + 1]
            if before.is_lines and after.is_lines:
                before.rows += [[], *after.rows]
                before.pages += [page, *after.pages]
                del self.found[at]
            at -= 1


def _pattern(row: list[Cell]) -> str:
    """A running header is the same on every page, but for its page number."""
    return re.sub(r"(?i)(page|sheet) [0-9]+", "", " ".join(cell.text for cell in row))


def _extend(grid: Grid, width: int, block: Block, places: list[int], page: int) -> None:
    start = len(grid.rows)
    is_same = places == list(range(width))
    for row in block.rows:
        if not is_same:
            placed = {place: cell for place, cell in zip(places, row, strict=True) if cell.text}
            row = [placed.get(column, EMPTY) for column in range(width)]
        grid.rows.append(row)
    grid.pages += [page] * len(block.rows)
    for (top, left), (bottom, right) in block.spans.items():
        for at in range(start + top, start + bottom + 1):
            grid.merged.update(
                {(at, column): (start + top, places[left]) for column in range(places[left], places[right] + 1)}
            )


def _continues(grid: Grid, columns: list[Span], block: Block, page: int) -> list[int] | None:
    """The grid's column for each of the block's, if the block is more of its rows."""
    if grid.pages[-1] != page - 1 or len(block.columns) < 0.4 * len(columns):
        return None
    places = _places(columns, block)
    first = next((row for row in block.rows if sum(bool(cell.text) for cell in row) > 1), None)
    if places is None or first is None or not any(cell.numeric for cell in first):
        return None
    texts = [cell.text for cell in first if cell.text]
    if any(texts[0] == next((c.text for c in row if c.text), "") for row in grid.rows[:1]):
        return None  # The same headings, or the same form filled in again
    for place, cell in list(zip(places, first, strict=True))[1:]:
        before = [row[place] for row in grid.rows[-4:] if not row[place].absent]
        if not cell.absent and not cell.numeric and not cell.fault and before and all(each.numeric for each in before):
            return None
    return places


def _places(columns: list[Span], block: Block) -> list[int] | None:
    """A page may lack the columns that are empty on it. If it has them all, its margin may differ."""
    lefts = [left for left, _ in columns]
    is_whole = len(block.columns) == len(columns)
    for shift in [0.0, block.columns[0][1] - columns[0][1]][: 1 + is_whole]:
        texts = [(start - shift, end - shift) for start, end in block.inked]
        places = [max(bisect_right(lefts, (start + end) / 2) - 1, 0) for start, end in texts]
        fits = all(
            min(end, columns[at][1]) - max(start, columns[at][0]) >= 0.6 * (end - start)
            for at, (start, end) in zip(places, texts, strict=True)
        )
        if fits and (len(set(places)) == len(places) or not any(_clashes(row, places) for row in block.rows)):
            return places
    return None


def _clashes(row: list[Cell], places: list[int]) -> bool:
    filled = [place for place, cell in zip(places, row, strict=True) if cell.text]
    return len(set(filled)) < len(filled)
