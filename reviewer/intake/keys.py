"""Outfall's own tables, whose headings are the submittal's keys joined by dots: overland.length_ft."""

from dataclasses import dataclass
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from rules.submittal import model
from rules.submittal.fields import Amount, ByStorm, Depth, Minutes, Name, Part

Kind = Literal["number", "text", "flag", "names"]


class _Depths(Part):
    p1_in: Depth
    p6_in: Depth


class _Rain(Part):
    step_min: Minutes
    p1_in: Depth
    rain_in: Amount


class _Noaa(Part):
    depth_in: ByStorm


class _Setting(Part):
    value: Name


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    id_heading: str
    row: type[Part]
    within: tuple[str, str] | None = None  # Its rows are a list inside the rows of another table.


TABLES = {
    table.name: table
    for table in (
        Table("settings", "Project", "setting", _Setting),
        Table("rainfall", "Rainfall", "storm", _Depths),
        Table("hyetographs", "Hyetographs", "hyetograph", _Rain),
        Table("noaa", "NOAA depths", "noaa_duration_min", _Noaa),
        Table("catchments", "Catchments", "catchment_id", model.Catchment),
        Table("basins", "Basins", "basin_id", model.Basin),
        Table("design_points", "Design points", "design_point_id", model.DesignPoint),
        Table("ponds", "Ponds", "pond_id", model.Pond),
        Table("stages", "Pond stages", "pond_id", model.Stage, ("ponds", "curve")),
        Table("swmm_nodes", "SWMM nodes", "swmm_node_id", model.SwmmNode),
        Table("flows", "Other flows", "flow_id", model.Flow),
        Table("gages", "Gages", "gage_id", model.Gage),
        Table("peaks", "Gage peaks", "gage_id", model.Peak, ("gages", "peaks")),
    )
}


@lru_cache(maxsize=4000)
def kind_of(row: type[Part], key: str) -> Kind | None:
    """What a dotted key holds. None if the row has no such value."""
    annotation: Any = row
    rest = key.split(".")
    while rest:
        name = rest.pop(0)
        if name == "soil" and "soil" in getattr(annotation, "model_fields", ()):
            return None if len(rest) > 1 else "number" if rest else "text"
        if get_origin(annotation) is dict:
            annotation, rest = get_args(annotation)[1], []  # A storm's name may itself hold a dot.
        elif get_origin(annotation) is list and name in _ITEM_NUMBERS:
            annotation = get_args(annotation)[0]
        elif _is_part(annotation):
            name = annotation.other_units().get(name, (name,))[0]
            if name not in annotation.model_fields:
                return None
            annotation = annotation.model_fields[name].annotation
        else:
            return None
        annotation = _bare(annotation)
    if get_origin(annotation) is list:
        return "names" if _bare(get_args(annotation)[0]) is str else None
    if get_origin(annotation) or _is_part(annotation):
        return None
    return "flag" if annotation is bool else "text" if annotation is str else "number"


def path_of(key: str) -> tuple[str, ...]:
    parts = key.split(".")
    storm_at = 2 if parts[0] in ("reported", "published") else len(parts)
    return (*parts[:storm_at], *filter(None, [".".join(parts[storm_at:])]))


def top_keys(row: type[Part]) -> list[str]:
    return [*row.model_fields, *row.other_units()]


_ITEM_NUMBERS = {str(number) for number in range(1, 100)}


def _is_part(annotation: Any) -> bool:
    return not get_origin(annotation) and isinstance(annotation, type) and issubclass(annotation, Part)


def _bare(annotation: Any) -> Any:
    while get_origin(annotation) in (Annotated, Union, UnionType):
        annotation = next(each for each in get_args(annotation) if each is not NoneType)
    return annotation
