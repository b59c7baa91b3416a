"""A table of a report once its kind is known: its columns, and its rows by name, storm and condition."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from reviewer.intake.account import Column
from reviewer.intake.formats.grid import Cell, text_cell
from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.values import own_cell
from reviewer.intake.words import phrase
from rules.submittal.places import Place
from rules.submittal.works import CARRIERS

ANY_STORM = "*"  # In a key: the storm of the row, or else of the table

MARKED = phrase("rows.marked")


class Kind(NamedTuple):
    title: str
    rows: str = ""  # The submittal's table that its rows go to
    rank: int = 0  # Where two tables disagree, the higher is recomputed.


RUNOFF = Kind("Runoff", "basins", 4)
TIMES = Kind("Times of concentration", "basins", 3)
COVER = Kind("Imperviousness and coefficients", "basins", 2)
SUMMARY = Kind("Summary of basins", "basins", 1)
ROUTING = Kind("Routing", "design_points", 4)
POINT_SUMMARY = Kind("Summary of design points", "design_points", 1)
CATCHMENTS = Kind("Catchments", "catchments", 4)
CATCHMENT_SUMMARY = Kind("Summary of catchments", "catchments", 1)
NODES = Kind("SWMM nodes", "swmm_nodes", 1)
STAGES, POND_RESULTS, PIPES, OTHER = Kind("Pond stages"), Kind("Pond results"), Kind("Pipes and inlets"), Kind("Other")
SUBCATCHMENTS, CONTOURS = Kind("SWMM's own subcatchments"), Kind("Contours of ponds")
STRUCTURES, OF_A_PRINTOUT = Kind("Manholes and outfalls"), Kind("A printout's own")
WORKS = {table: Kind(table.title()) for table in CARRIERS}


@dataclass(eq=False)
class Row:
    at: int
    name: str
    storm: str | None
    condition: str | None
    lead: "Row | None" = None  # The first of several rows about one basin
    is_point: bool = False  # A design point's row among the basins


@dataclass(eq=False)
class Table:
    block: Block
    kind: Kind
    name_at: int  # The column of names
    storm: str | None
    condition: str | None
    part: str = "calculations"  # The kind of part that it is in
    is_guessed: bool = False
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    last_band: str | None = None  # The condition that the last band among its rows named
    skipped: list[str] = field(default_factory=list)

    def column(self, key: str) -> Column | None:
        return next((each for each in self.columns if each.key == key), None)

    def cell(self, row: Row, column: Column) -> Cell:
        """Without a footnote's mark, or a unit, after its number."""
        cell = own_cell(self.block.grid, row.at, column.at)
        if cell.plain is not None:
            return cell
        if column.half is not None and (both := two_figures(cell.text)):
            return text_cell(both[column.half + 1], cell.box)
        found = None if not cell.text or cell.numeric else MARKED.fullmatch(cell.text)
        return text_cell(found[1].strip(), cell.box) if found else cell

    def cells(self, row: Row, columns: list[Column]) -> list[Cell]:
        """`cell` for each of these. Most are bare numbers, which need no cleaning."""
        grid = self.block.grid
        own = [] if grid.merged and any((row.at, each.at) in grid.merged for each in columns) else grid.rows[row.at]
        return [
            cell if each.at < len(own) and (cell := own[each.at]).plain is not None else self.cell(row, each)
            for each in columns
        ]

    def text(self, row: Row, key: str) -> str:
        texts = [
            cell.text
            for each in self.columns
            if each.key == key and not (cell := own_cell(self.block.grid, row.at, each.at, False)).absent
        ]
        return "; ".join(texts)

    def number(self, row: Row, column: Column) -> Decimal | None:
        """A further row of a basin takes what it leaves blank from the first."""
        if (cell := self.cell(row, column)).plain is not None:
            return cell.plain
        try:
            return self.block.grid.number(self.cell(row.lead, column) if cell.absent and row.lead else cell)
        except ValueError:
            return None

    def place(self, row: Row, column: Column | None = None) -> Place:
        return self.block.grid.place(row.at, column.at if column else None)


class Numbers(Mapping[Column, float]):
    """Those of one row, other than zero. They are worked out only if asked for, as they are of a row in doubt."""

    def __init__(self, table: Table, row: Row) -> None:
        self._table, self._row = table, row

    @cached_property
    def _found(self) -> dict[Column, float]:
        columns = (each for each in self._table.columns if each.key != "id")
        return {each: float(number) for each in columns if (number := self._table.number(self._row, each))}

    def __getitem__(self, column: Column) -> float:
        return self._found[column]

    def __iter__(self) -> Iterator[Column]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


def two_figures(text: str) -> re.Match[str] | None:
    return phrase("columns.two_figures").fullmatch(text) or phrase("columns.length_at_slope").fullmatch(text)


@lru_cache(maxsize=50_000)
def spelling(name: str) -> str:
    """So that "A-1", "a1" and "Basin A1" are one basin, and "DP 3" and "3" one point."""
    bare = phrase("names.prefix").sub("", name)
    return re.sub(r"(?<![0-9])[-_ .]|[-_ .](?![0-9])|\*", "", bare).upper()
