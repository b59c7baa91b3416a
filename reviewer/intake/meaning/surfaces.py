"""Which columns of a composite imperviousness table are the areas of its surfaces."""

import re

from reviewer.intake.account import Column
from reviewer.intake.meaning.arithmetic import MOST_ROWS_SHARE, reckoned
from reviewer.intake.meaning.table import COVER, Table
from reviewer.intake.tables.layout import Heading
from reviewer.intake.words import phrase, says
from rules.submittal.figures import OTHER_UNITS

_NOT_ITS_NAME = phrase("surfaces.not_its_name")
_UNITS = {"area_ac": 1.0, "area_sf": OTHER_UNITS["area_sf"][1]}


def settle_columns(table: Table) -> None:
    """The surfaces' unit is the one in which they add up to the basin. If none does, they are something else."""
    columns = [each for each in table.columns if each.key.startswith("surfaces.")]
    area = area_column(table)
    if not columns and table.kind is COVER:
        columns = [each for each in table.columns if _may_be_a_surface(table, each)]
    for key in ("area_ac", "area_sf", "share_pct") if columns and area else ():
        held = []
        for row in table.rows:
            total = float(sum(table.number(row, each) or 0 for each in columns))
            if total and area and (whole := reckoned(table, row, area, area.key)):
                wanted = whole.value / _UNITS[key] if key in _UNITS else 100
                held.append(abs(total - wanted) <= 0.03 * wanted)
        if held and sum(held) >= MOST_ROWS_SHARE * len(held):
            for column in columns:
                column.settle(f"{column.key or _key_of(table, column)}.{key}")
            return
    for column in columns:
        column.key = ""


def _key_of(table: Table, column: Column) -> str:
    """A column beside it, under the same heading, may give its imperviousness on every row."""
    group = (*column.heading.groups, *column.heading.own)[0]
    for other in (each for each in table.columns if 0 < abs(each.at - column.at) < 3):
        parts = (*other.heading.groups, *other.heading.own)
        if parts[0] == group and "imp" in parts[-1].lower() and not says("surfaces.weighted", parts[-1]):
            cells = [table.cell(row, other) for row in table.rows]
            if len(values := {cell.text.rstrip("% ") for cell in cells if cell.numeric}) == 1:
                return f"surfaces.{surface_name(column.heading)} at {values.pop()}%"
    return f"surfaces.{surface_name(column.heading)}"


def _may_be_a_surface(table: Table, column: Column) -> bool:
    found = column.heading.meaning
    is_open = not (column.key or column.exact) and found.term in ("", "area") and not found.storm
    is_sum = found.around & {"total", "composite"} or not surface_name(column.heading)
    has_numbers = any(cell.numeric for cell in table.block.cells(column.at))
    return is_open and not is_sum and found.unit in ("ac", "sq ft", None) and has_numbers


def surface_name(heading: Heading) -> str:
    text = re.sub(r",? ?\(?([Ii] ?= ?)?[0-9.]+ ?%( imp\w*\.?)?\)?", "", " ".join((*heading.groups, *heading.own)))
    return " ".join(re.sub(r"\.(?![0-9])", "", _NOT_ITS_NAME.sub("", text)).split()).strip(" ,@")


def area_column(table: Table) -> Column | None:
    return table.column("area_ac") or table.column("area_sf")
