"""Problems between values: ids, references, cycles, storms and stage tables.

These read the raw document and pass over what is malformed, so that they are listed with its other problems.
"""

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from hydrology import storms
from rules.submittal.document import Document, as_dict, as_list, flatten
from rules.submittal.figures import figure
from rules.submittal.model import ROW_NAMES
from rules.submittal.problems import suggestion
from rules.submittal.references import POND_REFERENCES, Subject, destination, flow_source, matches
from rules.submittal.storms import is_design_storm, is_return_period
from rules.submittal.works import CARRIERS

Fault = tuple[tuple[str, ...], str]  # path, message
Rows = dict[str, dict[str, Document]]  # table → id → row

LONGEST_STORM_HR = 48
MOST_STORMS = 30
_DATUM_FT = 50
_LEVELS = ("crest_ft", "invert_ft", "centroid_ft", "rim_ft", "stage_ft", "pool_ft", "tailwater_ft")
_USUAL_STORMS = set(map(str, storms.RETURN_PERIODS))
_BY_STORM = ("tailwater_ft", "allowable_depth_in", "allowable_spread_ft")


def inconsistencies(document: Document) -> Iterator[Fault]:
    rows: Rows = {}
    for table in ROW_NAMES:
        named = [(name, row) for row in as_list(document.get(table)) if (name := row_id(row))]
        rows[table] = dict(named)
        for name, count in Counter(name for name, _ in named).items():
            if count > 1:
                yield (table, name, "id"), f"the id “{name}” is a duplicate: {count} {ROW_NAMES[table]}s have it"
    if not any(document.get(table) for table in ROW_NAMES) and not as_dict(document.get("swmm")).get("model"):
        yield (), "there is nothing to review: no basins, catchments, ponds, flows or SWMM model"
    rainfall = as_dict(document.get("rainfall"))
    yield from _references(rows)
    yield from _rainfall(rainfall)
    yield from _readings(document)
    yield from _storm_keys(rainfall, rows)
    for name, catchment in rows["catchments"].items():
        yield from _catchment(name, catchment)
    for name, pond in rows["ponds"].items():
        yield from _curve(name, [as_dict(stage) for stage in as_list(pond.get("curve"))])
        yield from _outlet(name, as_dict(pond.get("outlet")))
        yield from _rising(
            ("ponds", name, "hydrograph"), list(map(as_dict, as_list(pond.get("hydrograph")))), "time_min"
        )
        yield from _datum(name, pond)
    for table in ("basins", "catchments"):
        for name, row in rows[table].items():
            for number, use in enumerate(map(as_dict, as_list(row.get("land_uses"))), 1):
                if sum(key.startswith(("area_", "share_")) and use[key] is not None for key in use) != 1:
                    yield (table, name, "land_uses", str(number)), "needs either an area or share_pct"


def row_id(row: Any) -> str:
    return _name(as_dict(row).get("id"))


def _readings(document: Document) -> Iterator[Fault]:
    numbers = {str(number) for number in range(1, len(as_list(document.get("conflicts"))) + 1)}
    for number, reading in enumerate(map(as_dict, as_list(document.get("readings"))), 1):
        names = set(map(_name, as_list(reading.get("ids"))))
        if reading.get("table") == "conflicts" and not (names and names <= numbers):
            yield ("readings", str(number), "ids"), "must be the numbers of conflicts"


def _references(rows: Rows) -> Iterator[Fault]:
    hints_left = 20  # Each suggestion reads every id.
    for table, key, target in (
        ("basins", "design_point", "design_points"),
        ("flows", "gage", "gages"),
    ):
        for name, row in rows[table].items():
            if (other := _name(row.get(key))) and other not in rows[target] and (rows[target] or key != "gage"):
                hints_left -= 1
                hint = suggestion(other, rows[target]) if hints_left > 0 else ""
                yield (table, name, key), f"there is no {ROW_NAMES[target]} “{other}”.{hint}"
    below: dict[Subject, list[Subject]] = {}
    for table in ("design_points", "ponds"):
        for name, row in rows[table].items():
            ways: dict[tuple[str, ...], Document] = {(): row}
            ways |= {("splits", str(n)): as_dict(split) for n, split in enumerate(as_list(row.get("splits")), 1)}
            for path, way in ways.items():
                if path and sum(bool(way.get(key)) for key in ("q_cfs", "ca_ac", "share_pct")) != 1:
                    yield (table, name, *path), "needs one of q_cfs, ca_ac and share_pct, by storm"
                if onward := destination(other := _name(way.get("to")), rows):
                    below.setdefault((table, name), []).append(onward)
                elif other:
                    hints_left -= 1
                    hint = suggestion(other, [*rows["design_points"], *rows["ponds"]]) if hints_left > 0 else ""
                    yield (table, name, *path, "to"), f"there is no design point or pond “{other}”.{hint}"
    for name, pond in rows["ponds"].items():
        for key, tables in POND_REFERENCES.items():
            given = pond.get(key)
            for other, count in Counter(map(_name, given if isinstance(given, list) else [given])).items():
                found = matches(other, key, rows, name)
                if other and not found:
                    kinds = " or ".join(ROW_NAMES[table] for table in tables).replace("pond", "other pond")
                    yield ("ponds", name, key), f"there is no {kinds} “{other}”"
                elif len(found) > 1:
                    options = " or ".join(f"“{table}:{other}”" for table, _ in found)
                    yield ("ponds", name, key), f"“{other}” is in more than one table; write {options}"
                elif other and count > 1:
                    yield ("ponds", name, key), f"“{other}” is listed twice"
                for source in found if key == "inflow" else []:
                    below.setdefault(source, []).append(("ponds", name))
    yield from _cycles(below)
    yield from _carriers(rows)


def _carriers(rows: Rows) -> Iterator[Fault]:
    """Water may run one way in the gutter and back in a pipe, and sags may overflow into each other."""
    below: dict[Subject, list[Subject]] = {}
    on_grade = {name: row for name, row in rows["inlets"].items() if row.get("sag") is not True}
    at: dict[Subject | None, list[Subject]] = {}
    for name, row in on_grade.items():
        at.setdefault(flow_source(_name(row.get("design_point")), rows), []).append(("inlets", name))
    for table in CARRIERS:
        for name, row in rows[table].items():
            source = flow_source(point := _name(row.get("design_point")), rows)
            if point and not source:
                yield (table, name, "design_point"), f"there is no design point, basin, catchment or pond “{point}”"
            other = _name(row.get("bypass_to"))
            next_inlet = rows["inlets"].get(other.removeprefix("inlets:"), {})
            target = destination(other, rows) or flow_source(_name(next_inlet.get("design_point")), rows)
            if other and not target:
                yield (table, name, "bypass_to"), f"there is no design point, pond or inlet with a flow “{other}”"
            elif other and table == "inlets" and name in on_grade:
                below[table, name] = at.get(target, [])
            if (other := _name(row.get("to"))) and other not in rows["pipes"]:
                yield (table, name, "to"), f"there is no pipe “{other}”"
            elif other:
                below[table, name] = [("pipes", other)]
    yield from _cycles(below)


def _datum(name: str, pond: Document) -> Iterator[Fault]:
    """Stages from zero beside elevations above the sea would give a mile of freeboard."""
    stages = [
        stage for row in as_list(pond.get("curve")) if (stage := _number(as_dict(row).get("stage_ft"))) is not None
    ]
    for path, value in flatten({key: pond.get(key) for key in ("crest_ft", "pool_ft", "outlet", "reported")}).items():
        is_level = any(key.endswith(_LEVELS) for key in path[-2:])
        level = _number(value) if is_level else None
        if stages and level is not None and not min(stages) - _DATUM_FT <= level <= max(stages) + _DATUM_FT:
            span = f"{min(stages):g} to {max(stages):g} ft"
            yield ("ponds", name, *path), f"must be on the datum of the stage table, which runs from {span}"


def _outlet(name: str, outlet: Document) -> Iterator[Fault]:
    for number, orifice in enumerate(map(as_dict, as_list(outlet.get("orifices"))), 1):
        given = {key for key in ("diameter_in", "area_sqin", "width_in", "height_in") if orifice.get(key) is not None}
        if len(given) > 1 and given != {"width_in", "height_in"}:
            path = ("ponds", name, "outlet", "orifices", str(number))
            yield path, "needs only one of diameter_in, area_sqin, and width_in with height_in"


def _cycles(links: dict[Subject, list[Subject]]) -> Iterator[Fault]:
    for _ in range(20):
        try:
            TopologicalSorter(links).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            names = [name for _, name in cycle]
            shown = " → ".join(names if len(names) < 12 else [*names[:10], "…"])
            kinds = " and ".join(sorted({f"{ROW_NAMES[table]}s" for table, _ in cycle}))
            key = {"ponds": "inflow", "inlets": "bypass_to"}.get(kinds, "to")
            yield (*cycle[0], key), f"these {kinds} form a cycle: {shown}"
            links = links | {subject: [] for subject in cycle}
        else:
            return


def _rainfall(rainfall: Document) -> Iterator[Fault]:
    p1, p6 = (_depths_in(rainfall, name) for name in ("p1", "p6"))
    hyetographs = as_dict(rainfall.get("hyetographs"))
    if len(p1) + len(hyetographs) > MOST_STORMS:
        yield ("rainfall",), f"has more than {MOST_STORMS} storms, which is the limit"
    area_sqmi = _number(rainfall.get("correction_area_sqmi"))
    for storm, p1_in in p1.items():
        if not is_design_storm(storm):
            yield (
                ("rainfall", "p1_in", str(storm)),
                "a storm's key is its return period in years, such as “100”, or WQE",
            )
        elif area_sqmi and p1_in and storm in map(str, storms.RETURN_PERIODS):
            try:
                storms.area_corrected_storm(int(storm), p1_in, area_sqmi, p6.get(storm))
            except ValueError as error:
                yield ("rainfall", "p6_in", storm), str(error)
    for name, hyetograph in hyetographs.items():
        step_min = _number(as_dict(hyetograph).get("step_min")) or 0
        if step_min * len(as_list(as_dict(hyetograph).get("depths_in"))) > 60 * LONGEST_STORM_HR:
            yield ("rainfall", "hyetographs", name), f"lasts more than {LONGEST_STORM_HR} hours, which is the limit"
    noaa = as_dict(rainfall.get("noaa"))
    by_duration = as_dict(noaa.get("depth_in") or noaa.get("depth_mm"))
    keys = [*by_duration, *(storm for depths in by_duration.values() for storm in as_dict(depths))]
    if noaa and ("60" not in by_duration or not all(map(is_return_period, keys))):
        yield ("rainfall", "noaa"), "needs depths by whole minutes, among them “60”, and by return period"
    if str(rainfall.get("intensity")).lower() == "noaa" and len(by_duration) < 2:
        yield ("rainfall", "intensity"), "intensities from NOAA need the NOAA Atlas 14 file"


def _storm_keys(rainfall: Document, rows: Rows) -> Iterator[Fault]:
    named = {_name(name) for name in as_dict(rainfall.get("hyetographs"))}
    for table, by_id in rows.items():
        allowed = named if table in ("catchments", "ponds", "swmm_nodes", *CARRIERS) else set()
        for name, row in by_id.items():
            for path, storm in _storms_used(table, row):
                if storm not in allowed and not is_design_storm(storm):
                    kinds = "a return period such as “100”" + (" or a hyetograph's name" if allowed else "")
                    yield (table, name, *path), f"the storm “{storm}” is not {kinds}"


def _storms_used(table: str, row: Document) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each with its path. The usual ones among its results need no check."""
    for key, values in as_dict(row.get("reported")).items():
        if isinstance(values, dict) and not _USUAL_STORMS.issuperset(values):
            yield from ((("reported", key, storm), storm) for storm in map(str, values) if storm not in _USUAL_STORMS)
    for key in filter(row.get, _BY_STORM):
        yield from (((key, str(storm)), str(storm)) for storm in as_dict(row[key]))
    for storm in as_list(row.get("storms")):
        yield ("storms",), _name(storm)
    if table in CARRIERS and row.get("storm"):
        yield ("storm",), _name(row["storm"])
    for number, split in enumerate(map(as_dict, as_list(row.get("splits"))), 1):
        yield from ((("splits", str(number), key), storm) for key in split for storm in as_dict(split[key]))


def _catchment(name: str, catchment: Document) -> Iterator[Fault]:
    if all(catchment.get(key) in (None, []) for key in ("slope", "slope_pct", "reaches")):
        yield ("catchments", name, "slope"), "is required, unless reaches are given"
    if (_number(catchment.get("dcia_level")) or 0) % 1:
        yield ("catchments", name, "dcia_level"), "must be 0, 1 or 2"


def _curve(name: str, curve: list[Document]) -> Iterator[Fault]:
    if not curve:
        return

    def spans(*keys: str) -> bool:
        return all(any(end.get(key) is not None for key in keys) for end in (curve[0], curve[-1]))

    if len(curve) < 2:
        yield ("ponds", name, "curve"), "needs at least two rows"
    elif not spans("area_sf", "area_ac") and not spans("storage_acft", "storage_cf"):
        yield ("ponds", name, "curve"), "needs an area, or a storage, in both the first and the last row"
    for key in ("stage_ft", "discharge_cfs", "storage_acft", "storage_cf"):
        yield from _rising(("ponds", name, "curve"), curve, key)


def _rising(path: tuple[str, ...], rows: list[Document], key: str) -> Iterator[Fault]:
    column = [(n, value) for n, row in enumerate(rows, 1) if (value := _number(row.get(key))) is not None]
    for (_, below), (number, above) in pairwise(column):
        if above < below or (above == below and key in ("stage_ft", "time_min")):
            yield (*path, str(number), key), f"must rise from row to row: {above:g} follows {below:g}"


def _depths_in(rainfall: Document, name: str) -> dict[str, float | None]:
    depths = {storm: _number(depth) for storm, depth in as_dict(rainfall.get(f"{name}_mm")).items()}
    depths = {storm: depth and depth / 25.4 for storm, depth in depths.items()}
    return depths | {storm: _number(depth) for storm, depth in as_dict(rainfall.get(f"{name}_in")).items()}


def _name(value: Any) -> str:
    return "" if value is None or isinstance(value, (dict, list)) else " ".join(str(value).split())[:200]


def _number(value: Any) -> float | None:
    try:
        return figure(value)
    except ValueError:
        return None
