"""Excel workbooks as grids of stored values. Formulas and macros are never run."""

import datetime
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from reviewer.intake import limits
from reviewer.intake.grid import EMPTY, Cell, Grid, text_cell

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]+:[A-Z]{1,3}[0-9]+)"')
_NO_RESULT = re.compile(
    rb'<c r="([A-Z]{1,3}[0-9]+)"(?![^>]*t="str")[^>]*>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>'
)
_UNCALCULATED = Cell("=…", fault="holds a formula that was never calculated. Open the workbook in Excel and save it")
_LARGEST_MERGE = 2000  # Cells. A larger one is a banner or a picture's frame.

Range = tuple[int, int, int, int]  # First row, row after, first column, column after


def xlsx_grids(name: str, data: bytes, hidden: list[str]) -> Iterator[Grid]:
    """The visible sheets. The names of the others are added to `hidden`."""
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    warnings.filterwarnings("ignore", module="openpyxl")  # About drawings and styles that it leaves out
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            hidden.append(sheet.title)
            continue
        with sheet._get_source() as source:  # Read-only mode gives neither merges nor formulas.
            xml = source.read()
        limits.require(cells := cells + xml.count(b"<c "), limits.CELLS, "cells")
        sheet.reset_dimensions()
        rows: list[list[Cell]] = []
        for number, row in enumerate(sheet.iter_rows(), 1):
            if filled := [(at, cell) for at, cell in enumerate(row) if cell.value is not None]:
                limits.require(number, limits.SHEET_ROWS, "rows in a sheet")
                limits.require(cells := cells + filled[-1][0] + 1 - len(filled), limits.CELLS, "cells")
                for at, cell in filled:
                    _set(rows, number - 1, at, _cell(cell.value, cell.number_format or ""))
        for reference in _NO_RESULT.findall(xml):
            number, column = coordinate_to_tuple(reference.decode())
            limits.require(number, limits.SHEET_ROWS, "rows in a sheet")
            _set(rows, number - 1, column - 1, _UNCALCULATED)
        bounds = (range_boundaries(reference.decode()) for reference in _MERGE.findall(xml))
        merges = ((top - 1, bottom, left - 1, right) for left, top, right, bottom in bounds)
        yield Grid(name, rows, sheet.title, merged=_covered(merges, len(rows)))


def xls_grids(name: str, data: bytes, hidden: list[str]) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return text_cell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(datetime.timedelta(days=cell.value) if cell.value < 3 else datetime.date.min, "")
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")

    limits.require(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()), limits.CELLS, "cells")
    for sheet in book.sheets():
        if sheet.visibility:
            hidden.append(sheet.name)
        else:
            rows = [[read(cell) for cell in row] for row in sheet.get_rows()]
            yield Grid(name, rows, sheet.name, merged=_covered(sheet.merged_cells, len(rows)))


def _set(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [EMPTY] * (column + 1 - len(rows[row]))
    rows[row][column] = cell


def _covered(merges: Iterable[Range], height: int) -> dict[tuple[int, int], tuple[int, int]]:
    covered: dict[tuple[int, int], tuple[int, int]] = {}
    for top, below, left, beyond in merges:
        if top < height and (below - top) * (beyond - left) <= _LARGEST_MERGE:
            covered |= {(row, column): (top, left) for row in range(top, below) for column in range(left, beyond)}
            limits.require(len(covered), limits.CELLS, "merged cells")
    return covered


def _cell(value: Any, number_format: str) -> Cell:
    if isinstance(value, bool | str):
        return text_cell(str(value))
    if isinstance(value, datetime.time):
        return Cell(f"{value.hour}:{value.minute:02}")
    if isinstance(value, datetime.timedelta):
        return Cell("{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60)))
    if not isinstance(value, int | float):
        return Cell("date", fault="holds a date, as Excel makes of an entry such as 1-2. Format the cell as text")
    if not abs(value) < 1e30:
        return Cell("#NUM!", fault="holds a number too large to be meant")
    percent, whole_digits, decimals = _format(number_format)
    number = Decimal(f"{value * (100 if percent else 1):.15g}")
    if -int(number.as_tuple().exponent) < decimals and abs(number) < 1e9:
        number = round(number, decimals)  # 1.1 shown as 1.10 was typed so. Digits that are hidden are kept.
    text = f"{number:f}"
    return Cell(text.zfill(whole_digits) + "%" * percent, number, percent)


@lru_cache(maxsize=500)
def _format(number_format: str) -> tuple[bool, int, int]:
    """Whether it shows a percent, and its zeros before and after the point. A quoted % sign does not scale."""
    pattern = re.sub(r'"[^"]*"|\\.|_.|\[[^]]*\]', "", number_format).split(";")[0]
    found = re.search(r"(0+)(?:\.(0*))?", pattern) if "E" not in pattern else None
    return "%" in pattern, len(found[1]) if found else 0, min(15, len(found[2] or "")) if found else 0
