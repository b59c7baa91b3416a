"""A table while it is still phrases on a page, and the cells that are made from them."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import chain
from math import floor, inf

import numpy as np

from reviewer.intake.formats.grid import EMPTY, Cell, text_cell
from reviewer.intake.formats.pdf.phrases import Phrase, lines_of, on_page
from rules.submittal.places import Box

Span = tuple[float, float]
MOST_CELLS = 60_000  # In one table on one page. Anything larger is a pattern, and is read as lines.
_PREFIXES = {
    "sub-",
    "on-",
    "off-",
    "one-",
    "two-",
    "non-",
    "ac-",
    "acre-",
}  # These keep their hyphen at the end of a line.


@dataclass
class Table:
    columns: list[Span]
    cells: dict[tuple[int, int], list[Phrase]] = field(default_factory=dict)
    spans: dict[tuple[int, int], tuple[int, int]] = field(
        default_factory=dict
    )  # A merged cell → its last row and column

    def phrases(self) -> list[Phrase]:
        return list(chain.from_iterable(self.cells.values()))


class Pool:
    """The phrases of a page that no table has taken."""

    def __init__(self, phrases: list[Phrase]) -> None:
        self.phrases = phrases
        self.taken: set[Phrase] = set()
        self._x = np.array([each.x for each in phrases])
        self._y = np.array([each.y for each in phrases])

    def within(self, left: float, top: float, right: float, bottom: float) -> list[Phrase]:
        inside = np.flatnonzero((self._x > left) & (self._x < right) & (self._y > top) & (self._y < bottom))
        found = [self.phrases[at] for at in inside.tolist()]
        return [each for each in found if each not in self.taken] if self.taken else found

    def rest(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase not in self.taken]


def compact(table: Table) -> Table:
    """Without the rows and columns that hold nothing."""
    rows, columns = (sorted(set(used)) for used in zip(*table.cells, strict=True))
    if len(columns) == len(table.columns) and rows[-1] == len(rows) - 1 and not table.spans:
        return table
    row_at, column_at = ({old: new for new, old in enumerate(kept)} for kept in (rows, columns))
    result = Table([table.columns[column] for column in columns])
    for (row, column), phrases in table.cells.items():
        result.cells[first := (row_at[row], column_at[column])] = phrases
        if span := table.spans.get((row, column)):
            last = bisect_right(rows, span[0]) - 1, bisect_right(columns, span[1]) - 1
            if last != first:
                result.spans[first] = last
    return result


def inked(table: Table) -> list[Span]:
    """The narrowest text of each column, which is the least likely to spill out of it."""
    found = [(-inf, inf)] * len(table.columns)
    widths = [inf] * len(table.columns)
    for (_, column), phrases in table.cells.items():
        if (width := phrases[0].x1 - phrases[0].x0) < widths[column]:
            found[column], widths[column] = (phrases[0].x0, phrases[0].x1), width
    return found


def rows_of(table: Table, angle: int) -> list[list[Cell]]:
    rows = [[EMPTY] * len(table.columns) for _ in range(max(table.cells)[0] + 1)]
    for (row, column), phrases in table.cells.items():
        rows[row][column] = cell_of(phrases, angle)
    return rows


def cell_of(phrases: list[Phrase], angle: int) -> Cell:
    if len(phrases) == 1:
        only = phrases[0]
        return text_cell(only.text, box_of(only.x0, only.top, only.x1, only.bottom, angle))
    x0, top, x1, bottom = zip(*((each.x0, each.top, each.x1, each.bottom) for each in phrases), strict=True)
    return text_cell(text_of(phrases), box_of(min(x0), min(top), max(x1), max(bottom), angle))


def box_of(x0: float, top: float, x1: float, bottom: float, angle: int) -> Box:
    """On the page, to a tenth of a point."""
    left, low, right, high = on_page(x0, top, x1, bottom, angle) if angle else (x0, -bottom, x1, -top)
    return (
        floor(left * 10.0 + 0.5) / 10.0,
        floor(low * 10.0 + 0.5) / 10.0,
        floor(right * 10.0 + 0.5) / 10.0,
        floor(high * 10.0 + 0.5) / 10.0,
    )


def text_of(phrases: list[Phrase]) -> str:
    lines = lines_of(each.turned for each in phrases if each.turned) + lines_of(
        each for each in phrases if not each.turned
    )
    text = ""
    for line in lines:
        more = " ".join(phrase.text for phrase in line.phrases)
        if text[-1:] != "-" or not text[-2:-1].isalnum():
            text = f"{text} {more}".lstrip()
        elif text[-2].isalpha() and more[0].islower() and text.split()[-1].lower() not in _PREFIXES:
            text = text[:-1] + more
        else:
            text += more  # The hyphen of "100-year" or "OS-1" is its own.
    return text
