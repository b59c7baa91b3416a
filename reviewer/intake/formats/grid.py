"""A sheet, a CSV file or a part of a PDF page, as rows of cells that know their place."""

import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache, partial

from reviewer.intake.formats.cleaning import clean
from rules.submittal.places import Box, Place

_ABSENT = {"", "-", "--", "---", "–", "—", "n/a", "na", "n.a."}
_ERRORS = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|N/A|NUM!|NULL!|SPILL!|CALC!|#+)")
_NUMERIC = re.compile(r"\+?(-?(?:[0-9][0-9., ']*|[.,][0-9]+))([eE][-+]?[0-9]{1,3})? ?(%?)")
_PLAIN = re.compile(r"[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?|0\.[0-9]{3}")  # With only one reading
_AS_ASCII = str.maketrans("−０１２３４５６７８９．", "-0123456789.")
_MOST_PLACES = 40
_LONGEST_PLAIN = 40  # Characters
_new_place = partial(tuple.__new__, Place)  # From all of its fields, in half of the time


@lru_cache(maxsize=50_000)
def _plain_number(text: str) -> Decimal | None:
    return Decimal(text) if _PLAIN.fullmatch(text) else None


@dataclass(slots=True, unsafe_hash=True, init=False)
class Cell:
    """Never changed once it is made. Every step asks whether it is absent or numeric, so it knows."""

    text: str
    stored: Decimal | None  # A workbook's number. For a percent format it is the 65 of 65%.
    percent: bool
    fault: str
    box: Box | None  # In a PDF
    absent: bool = field(init=False, compare=False, repr=False)
    numeric: bool = field(init=False, compare=False, repr=False)
    plain: Decimal | None = field(init=False, compare=False, repr=False)  # Its text, if that is a bare number

    def __init__(
        self,
        text: str = "",
        stored: Decimal | None = None,
        percent: bool = False,
        fault: str = "",
        box: Box | None = None,
    ) -> None:
        self.text, self.stored, self.percent = text, stored, percent
        self.fault, self.box = fault, box
        self.plain = _plain_number(text) if stored is None and len(text) < _LONGEST_PLAIN else None
        if self.plain is not None:
            self.numeric, self.absent = True, False
        else:
            self.numeric = stored is not None or _NUMERIC.fullmatch(text) is not None
            self.absent = not fault and text.lower() in _ABSENT


EMPTY = Cell()

# A page's lines of phrases. Each is its raw text, its box, and its left and right along the line.
Printed = tuple[tuple[tuple[str, Box, float, float], ...], ...]


def text_cell(raw: str, box: Box | None = None) -> Cell:
    if (cell := Cell(raw, None, False, "", box)).plain is not None:
        return cell
    if not raw or not (text := clean(raw) if raw.isascii() else clean(raw).translate(_AS_ASCII)):
        return EMPTY
    if len(text) > 3 and not text.strip("-=_ "):  # A typed rule
        return EMPTY
    if _ERRORS.fullmatch(text):
        return Cell(text, fault=f"holds the spreadsheet error {text}. Repair its formula", box=box)
    if text.startswith(("'=", "'+", "'-", "'@")):
        text = text[1:]  # The mark that keeps text from becoming a formula
    return cell if text == raw and text[-1] != "%" else Cell(text, percent=text.endswith("%"), box=box)


@dataclass
class Grid:
    file: str
    rows: list[list[Cell]]
    sheet: str = ""
    pages: list[int] = field(default_factory=list)  # For a PDF: the page of each row
    is_lines: bool = False  # A PDF's lines of text outside any table, each cut at its wide gaps
    origins: dict[tuple[int, int], Place] = field(default_factory=dict)  # For a grid made from another's cells
    merged: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # Covered cell → the one shown
    decimal_mark: str = "."  # Where the numbers themselves do not show it. Empty if unknown.
    _row_boxes: dict[int, Box | None] = field(default_factory=dict, init=False, compare=False, repr=False)

    def cell(self, row: int, column: int) -> Cell:
        if self.merged:
            row, column = self.merged.get((row, column), (row, column))
        return self.rows[row][column] if column < len(self.rows[row]) else EMPTY

    def column(self, column: int, rows: range) -> list[Cell]:
        if self.merged:
            return [self.cell(row, column) for row in rows]
        return [cells[column] if column < len(cells) else EMPTY for cells in self.rows[rows.start : rows.stop]]

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if self.origins:
            return self.origins.get((row or 0, column or 0)) or next(iter(self.origins.values()))
        if not self.pages:
            return Place(
                self.file, self.sheet, None, None if row is None else row + 1, None if column is None else column + 1
            )
        page = self.pages[row or 0]
        if row is None:
            return Place(self.file, page=page)
        box = self._row_box(row) if column is None else self.cell(row, column).box
        if self.is_lines:
            return Place(self.file, "", page, None, None, box)
        return Place(self.file, "", page, row - self.pages.index(page) + 1, None if column is None else column + 1, box)

    def places(self, row: int, columns: list[int]) -> list[Place]:
        """`place` for each of these columns."""
        cells = self.rows[row]
        if self.origins or self.merged or self.is_lines or not self.pages or max(columns, default=0) >= len(cells):
            return [self.place(row, column) for column in columns]
        page = self.pages[row]
        number = row - self.pages.index(page) + 1
        return [_new_place((self.file, "", page, number, at + 1, cells[at].box, None)) for at in columns]

    def _row_box(self, row: int) -> Box | None:
        if row not in self._row_boxes:
            self._row_boxes[row] = around([cell.box for cell in self.rows[row] if cell.box])
        return self._row_boxes[row]

    def number(self, cell: Cell) -> Decimal | None:
        """With the digits it was written with. None for text. Raises ValueError if it has two readings."""
        if cell.stored is not None:
            return _in_range(cell.stored)
        if cell.plain is not None:
            return cell.plain
        if not (found := _NUMERIC.fullmatch(cell.text)):
            return None
        readings = {mark: _read(found[1].strip(), mark) for mark in ".,"}
        if None not in readings.values() and readings["."] != readings[","]:
            if not self._mark:
                options = " or ".join(map(str, readings.values()))
                raise ValueError(f"“{cell.text}” could be {options}. Write it without a thousands separator")
            readings = {self._mark: readings[self._mark]}
        digits = next(filter(None, readings.values()), None)
        return _in_range(Decimal(digits + (found[2] or ""))) if digits else None

    @cached_property
    def _mark(self) -> str:
        """The decimal mark of the numbers that can be read only one way. A few ids such as 1.10 are outvoted."""
        votes: Counter[str] = Counter()
        for text in {cell.text for row in self.rows for cell in row if cell.stored is None}:
            if found := _NUMERIC.fullmatch(text):
                marks = [mark for mark in ".," if _read(found[1].strip(), mark)]
                votes.update(marks if len(marks) == 1 else [])
        clear = [mark for mark, count in votes.items() if count >= 0.75 * votes.total()]
        return clear[0] if clear else "" if votes[","] else self.decimal_mark


def _in_range(number: Decimal) -> Decimal:
    if not number.is_finite() or (number and abs(number.adjusted()) > _MOST_PLACES):
        raise ValueError("holds a number too large or too small to be meant")
    return number


def _read(text: str, mark: str) -> str | None:
    whole, _, decimals = text.partition(mark)
    if not re.fullmatch(r"-?([0-9]*|[1-9][0-9]{0,2}([,. '][0-9]{3})+)", whole) or not (decimals or "0").isdigit():
        return None
    return re.sub("[,. ']", "", whole) + (f".{decimals}" if decimals else "")


def around(boxes: list[Box]) -> Box | None:
    if len(boxes) < 2:
        return boxes[0] if boxes else None
    left, bottom, right, top = zip(*boxes, strict=True)
    return min(left), min(bottom), max(right), max(top)
