"""A sheet, a CSV file or a ruled table, as rows of cells that know their place."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

_ABSENT = {"", "-", "--", "---", "–", "—", "n/a", "na", "n.a."}
_ERRORS = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|N/A|NUM!|NULL!|SPILL!|CALC!|#+)")
_NUMERIC = re.compile(r"\+?(-?(?:[0-9][0-9., ']*|[.,][0-9]+))([eE][-+]?[0-9]{1,3})? ?(%?)")


class Cell(NamedTuple):
    text: str = ""
    stored: Decimal | None = None  # A workbook's number. For a percent format it is the 65 of 65%.
    percent: bool = False
    fault: str = ""

    @property
    def absent(self) -> bool:
        return not self.fault and self.text.lower() in _ABSENT

    @property
    def numeric(self) -> bool:
        return self.stored is not None or bool(_NUMERIC.fullmatch(self.text))


EMPTY = Cell()


def text_cell(raw: str) -> Cell:
    if not raw:
        return EMPTY
    text = " ".join(raw.replace("\u200b", "").replace("\ufeff", "").replace("−", "-").split())
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    if _ERRORS.fullmatch(text):
        return Cell(text, fault=f"holds the spreadsheet error {text}. Repair its formula")
    if text.startswith(("'=", "'+", "'-", "'@")):
        text = text[1:]  # The mark that keeps text from becoming a formula
    return Cell(text, percent=text.endswith("%"))


@dataclass
class Grid:
    file: str
    rows: list[list[Cell]]
    sheet: str = ""
    pages: list[int] = field(default_factory=list)  # For a PDF: the page of each row
    titles: list[str] = field(default_factory=list)  # Text around the grid, nearest first
    merged: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # Covered cell → the one shown
    decimal_mark: str = "."  # Where the numbers themselves do not show it. Empty if unknown.

    def cell(self, row: int, column: int) -> Cell:
        row, column = self.merged.get((row, column), (row, column))
        return self.rows[row][column] if column < len(self.rows[row]) else EMPTY

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if self.pages:
            page = self.pages[row or 0]
            within = "" if row is None else f", row {row - self.pages.index(page) + 1}"
            return f"{self.file}, page {page}{within}" + ("" if column is None else f", column {column + 1}")
        where = f"{self.file}, sheet {self.sheet}" if self.sheet else self.file
        if row is None:
            return where
        return f"{where}, row {row + 1}" if column is None else f"{where}, cell {letters(column)}{row + 1}"

    def number(self, cell: Cell) -> Decimal | None:
        """With the digits it was written with. None for text. Raises ValueError if it has two readings."""
        if cell.stored is not None or not (found := _NUMERIC.fullmatch(cell.text)):
            return cell.stored
        readings = {mark: _read(found[1].strip(), mark) for mark in ".,"}
        if None not in readings.values() and readings["."] != readings[","]:
            if not self._mark:
                options = " or ".join(map(str, readings.values()))
                raise ValueError(f"“{cell.text}” could be {options}. Write it without a thousands separator")
            readings = {self._mark: readings[self._mark]}
        digits = next(filter(None, readings.values()), None)
        return Decimal(digits + (found[2] or "")) if digits else None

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


def _read(text: str, mark: str) -> str | None:
    whole, _, decimals = text.partition(mark)
    if not re.fullmatch(r"-?([0-9]*|[1-9][0-9]{0,2}([,. '][0-9]{3})+)", whole) or not (decimals or "0").isdigit():
        return None
    return re.sub("[,. ']", "", whole) + (f".{decimals}" if decimals else "")


def letters(column: int) -> str:
    """0 is A, and 26 is AA."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
