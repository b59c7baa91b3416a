"""Outfall's own tables, whose headings are the submittal's keys joined by dots: overland.length_ft."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from rules.submittal import model, works
from rules.submittal.document import Document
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
        Table("inflows", "Pond inflows", "pond_id", model.Inflow, ("ponds", "hydrograph")),
        Table("streets", "Streets", "street_id", works.Street),
        Table("inlets", "Inlets", "inlet_id", works.Inlet),
        Table("pipes", "Pipes", "pipe_id", works.Pipe),
        Table("channels", "Channels", "channel_id", works.Channel),
        Table("culverts", "Culverts", "culvert_id", works.Culvert),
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
        if name == "historic" and annotation is model.Pond:
            return None if rest else "names"
        if name.endswith("soil") and name in getattr(annotation, "model_fields", ()):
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
        annotation = _bare(annotation, by_storm=bool(rest))
    if get_origin(annotation) is list:
        return "names" if _bare(get_args(annotation)[0]) is str else None
    if get_origin(annotation) or _is_part(annotation):
        return None
    return "flag" if annotation is bool else "text" if annotation is str else "number"


@lru_cache(maxsize=4000)
def path_of(key: str) -> tuple[str, ...]:
    parts = key.split(".")
    storm_at = 2 if parts[0] in ("reported", "published") else len(parts)
    return (*parts[:storm_at], *filter(None, [".".join(parts[storm_at:])]))


def nested(values: Mapping[str, Any]) -> Document:
    """A row of the submittal from its dotted keys."""
    row: Document = {}
    for key, value in values.items():
        if "." not in key:
            row[key] = value
            continue
        path, target = path_of(key), row
        for parent in path[:-1]:
            target = target.setdefault(parent, {})
            if not isinstance(target, dict):
                break  # Soil given both as a letter and as shares: the letter stands.
        else:
            target[path[-1]] = value
    for part in (row, row.get("outlet", {})):
        for key in _NUMBERED.intersection(part):
            part[key] = [part[key][number] for number in sorted(part[key], key=int)]
    return row


def usual_keys(table: str, storm: str | None = None) -> list[str]:
    """What to offer for a column that nothing is known about."""
    inputs, results = _USUAL.get(table, ("", ""))
    storms = [storm] if storm else ("2", "5", "10", "25", "50", "100")
    return [*inputs.split(), *(f"reported.{name}.{each}" for name in results.split() for each in storms)]


def answerable_keys(kind: str) -> list[str]:
    """What a person may say that a column of such a table holds. "*" is the storm of the row or the table."""
    storms = ("*", "2", "5", "10", "25", "50", "100")
    return [key.replace("*", storm) for key in ANSWERABLE[kind][1].split() for storm in (storms if "*" in key else "-")]


def near_keys(name: str, table: Table) -> list[str]:
    first, dot, rest = name.partition(".")
    if " " in name or not ("_" in name or (dot and rest)):
        return []
    near = [key + dot + rest for key in get_close_matches(first, top_keys(table.row), n=2, cutoff=0.75)]
    choices = [key for key in near if kind_of(table.row, key)]
    if not choices and first in ("reported", "overland", "reaches"):
        choices = get_close_matches(name, usual_keys(table.name), n=3, cutoff=0.5)
    return choices


def top_keys(row: type[Part]) -> list[str]:
    return [*row.model_fields, *row.other_units()]


_LAND = "id storm area_ac area_sf imperviousness_pct imperviousness_fraction soil"
_WORK = "id design_point storm reported.q_cfs.* slope slope_pct n"
_GUTTER = f"{_WORK} cross_slope cross_slope_pct gutter_width_ft gutter_depression_in reported.spread_ft.*"
ANSWERABLE = {
    "basins": (
        "Calculations for basins",
        f"{_LAND} design_point overland.length_ft overland.slope overland.slope_pct reaches.1.length_ft "
        "reaches.1.slope reaches.1.slope_pct reaches.1.k reaches.1.velocity_fps reported.ti_min reported.tt_min "
        "reported.tc_min reported.c.* reported.ca_ac.* reported.intensity_inhr.* reported.q_cfs.* remarks",
    ),
    "summary": ("A summary of basins", f"{_LAND} design_point reported.tc_min reported.q_cfs.*"),
    "design_points": (
        "Flows at design points",
        "id storm contributing to onward.length_ft onward.velocity_fps onward.tt_min reported.tc_min "
        "reported.ca_ac.* reported.intensity_inhr.* reported.q_cfs.* remarks",
    ),
    "catchments": (
        "CUHP catchments",
        f"{_LAND} area_sqmi length_ft length_mi centroid_ft centroid_mi slope slope_pct reported.peak_cfs.*",
    ),
    "swmm_nodes": ("Peaks at SWMM nodes", "id storm reported.peak_cfs.*"),
    "stages": ("A pond's stages", "stage_ft area_sf area_ac storage_acft storage_cf discharge_cfs"),
    "pipes": (
        "Storm drain pipes",
        f"{_WORK} diameter_in length_ft barrels to invert_up_ft invert_down_ft rim_ft tailwater_ft "
        "reported.capacity_cfs reported.velocity_fps.* reported.hgl_ft.*",
    ),
    "inlets": (
        "Inlets",
        f"{_GUTTER} kind sag length_ft width_ft opening_height_in local_depression_in clogging_pct allowable_depth_in "
        "bypass_to reported.captured_cfs.*",
    ),
    "streets": ("Streets", f"{_GUTTER} reported.depth_ft.*"),
    "channels": (
        "Swales and channels",
        f"{_WORK} bottom_ft side_slope other_side_slope depth_ft reported.capacity_cfs reported.depth_ft.* "
        "reported.velocity_fps.*",
    ),
    "culverts": (
        "Culverts",
        f"{_WORK} diameter_in length_ft barrels material inlet allowable_headwater_ft reported.headwater_ft.*",
    ),
}
_USUAL = {
    "basins": (
        "area_ac area_sf imperviousness_pct overland.length_ft overland.slope overland.slope_pct "
        "reaches.1.length_ft reaches.1.slope reaches.1.slope_pct reaches.1.k reported.tc_min",
        "c intensity_inhr q_cfs",
    ),
    "design_points": ("reported.tc_min", "ca_ac intensity_inhr q_cfs"),
    "catchments": (
        "area_ac area_sqmi length_ft length_mi centroid_ft centroid_mi slope slope_pct imperviousness_pct",
        "peak_cfs",
    ),
}
_NUMBERED = {"reaches", "land_uses", "curve", "hydrograph", "peaks", "splits", "orifices", "weirs"}
_ITEM_NUMBERS = {str(number) for number in range(1, 100)}


def _is_part(annotation: Any) -> bool:
    return not get_origin(annotation) and isinstance(annotation, type) and issubclass(annotation, Part)


def _bare(annotation: Any, by_storm: bool = False) -> Any:
    """`by_storm` chooses the second form of a value that is one number, or one for each storm."""
    while get_origin(annotation) in (Annotated, Union, UnionType):
        options = [each for each in get_args(annotation) if each is not NoneType]
        annotation = next((each for each in options if by_storm and get_origin(each) is dict), options[0])
    return annotation
