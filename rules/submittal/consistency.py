"""Problems between values: ids, references, cycles, storms and stage tables.

These read the raw document and pass over what is malformed, so that they are listed with its other problems.
"""

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from hydrology import coefficients, storms
from rules.submittal.document import Document, as_dict, as_list
from rules.submittal.figures import figure
from rules.submittal.model import ROW_NAMES
from rules.submittal.problems import suggestion
from rules.submittal.references import POND_REFERENCES, matches

Fault = tuple[tuple[str, ...], str]  # path, message
Rows = dict[str, dict[str, Document]]  # table → id → row

LONGEST_STORM_HR = 48
MOST_STORMS = 30


def inconsistencies(document: Document, default_edition: str | None) -> Iterator[Fault]:
    rows: Rows = {}
    for table in ROW_NAMES:
        named = [(row_id(row), row) for row in as_list(document.get(table)) if row_id(row)]
        rows[table] = dict(named)
        for name, count in Counter(name for name, _ in named).items():
            if count > 1:
                yield (table, name, "id"), f"the id “{name}” is a duplicate: {count} {ROW_NAMES[table]}s have it"
    if not any(document.get(table) for table in ROW_NAMES) and not as_dict(document.get("swmm")).get("model"):
        yield (), "there is nothing to review: no basins, catchments, ponds, flows or SWMM model"
    rainfall = as_dict(document.get("rainfall"))
    yield from _references(rows)
    yield from _rainfall(rainfall, bool(rows["catchments"]))
    yield from _storm_keys(rainfall, rows)
    if edition := _edition(as_dict(document.get("project")).get("edition"), default_edition):
        basins = [b for b in rows["basins"].values() if b.get("imperviousness_pct") is not None or b.get("land_uses")]
        reported = {(row_id(b), storm) for b in basins for _, storm in _reported_storms(b)}
        given = (
            list(as_dict(rainfall.get("p1_in") or rainfall.get("p1_mm"))) if basins and not rows["catchments"] else []
        )
        yield from storms_without_coefficients(edition, given, reported)
    for name, catchment in rows["catchments"].items():
        yield from _catchment(name, catchment)
    for name, pond in rows["ponds"].items():
        yield from _curve(name, [as_dict(stage) for stage in as_list(pond.get("curve"))])
    for table in ("basins", "catchments"):
        for name, row in rows[table].items():
            for number, use in enumerate(map(as_dict, as_list(row.get("land_uses"))), 1):
                if sum(key.startswith(("area_", "share_")) and use[key] is not None for key in use) != 1:
                    yield (table, name, "land_uses", str(number)), "needs either an area or share_pct"


def storms_without_coefficients(edition: str, given: list[str], reported: set[tuple[str, str]]) -> Iterator[Fault]:
    """`given` are rainfall keys meant for basins, and `reported` are (basin, storm) pairs."""
    if (known := coefficients.return_periods(edition)) is None:
        return
    paths: dict[str, tuple[str, ...]] = {storm: ("basins", name, "reported") for name, storm in sorted(reported)[::-1]}
    paths |= {storm: ("rainfall", "p1_in", storm) for storm in given}
    for storm, path in paths.items():
        if is_return_period(storm) and int(storm) not in known:
            yield path, f"{edition} has no runoff coefficient for the {storm}-year storm, only for {_listed(known)}"


def is_return_period(storm: object) -> bool:
    return isinstance(storm, str) and storm.isascii() and storm.isdigit() and storm[0] != "0" and len(storm) < 6


def row_id(row: Any) -> str:
    return _name(as_dict(row).get("id"))


def _references(rows: Rows) -> Iterator[Fault]:
    hints_left = 20  # Each suggestion reads every id.
    for table, key, target in (
        ("basins", "design_point", "design_points"),
        ("design_points", "to", "design_points"),
        ("flows", "gage", "gages"),
    ):
        for name, row in rows[table].items():
            if (other := _name(row.get(key))) and other not in rows[target] and (rows[target] or key != "gage"):
                hints_left -= 1
                hint = suggestion(other, rows[target]) if hints_left > 0 else ""
                yield (table, name, key), f"there is no {ROW_NAMES[target]} “{other}”.{hint}"
    yield from _cycles("design_points", "to", {n: [_name(row.get("to"))] for n, row in rows["design_points"].items()})

    upstream_ponds: dict[str, list[str]] = {}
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
                upstream_ponds.setdefault(name, []).extend(each for table, each in found if table == "ponds")
    yield from _cycles("ponds", "inflow", upstream_ponds)


def _cycles(table: str, key: str, links: dict[str, list[str]]) -> Iterator[Fault]:
    for _ in range(20):
        try:
            TopologicalSorter(links).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            shown = " → ".join(cycle if len(cycle) < 12 else [*cycle[:10], "…"])
            yield (table, cycle[0], key), f"these {ROW_NAMES[table]}s form a cycle: {shown}"
            links = links | {name: [] for name in cycle}
        else:
            return


def _rainfall(rainfall: Document, for_cuhp: bool) -> Iterator[Fault]:
    p1, p6 = (_depths_in(rainfall, name) for name in ("p1", "p6"))
    hyetographs = as_dict(rainfall.get("hyetographs"))
    if len(p1) + len(hyetographs) > MOST_STORMS:
        yield ("rainfall",), f"has more than {MOST_STORMS} storms, which is the limit"
    area_sqmi = _number(rainfall.get("correction_area_sqmi"))
    for storm, p1_in in p1.items():
        if not is_return_period(storm):
            yield ("rainfall", "p1_in", str(storm)), "a storm's key is its return period in years, such as “100”"
        elif for_cuhp and storm not in hyetographs and int(storm) not in storms.RETURN_PERIODS:
            known = _listed(storms.RETURN_PERIODS)
            yield ("rainfall", "p1_in", storm), f"CUHP has no {storm}-year design storm, only {known}"
        elif area_sqmi and p1_in and int(storm) in storms.RETURN_PERIODS:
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
        allowed = named if table in ("catchments", "ponds", "swmm_nodes") else set()
        for name, row in by_id.items():
            used: list[tuple[tuple[str, ...], str]]
            used = [(("reported", key, storm), storm) for key, storm in _reported_storms(row)]
            used += [(("storms",), _name(storm)) for storm in as_list(row.get("storms"))]
            for path, storm in used:
                if storm not in allowed and not is_return_period(storm):
                    kinds = "a return period such as “100”" + (" or a hyetograph's name" if allowed else "")
                    yield (table, name, *path), f"the storm “{storm}” is not {kinds}"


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

    if len(curve) < 2 or not spans("discharge_cfs"):
        yield ("ponds", name, "curve"), "needs at least two rows, with a discharge in the first and in the last"
    elif not spans("area_sf", "area_ac") and not spans("storage_acft", "storage_cf"):
        yield ("ponds", name, "curve"), "needs an area, or a storage, in both the first and the last row"
    for key in ("stage_ft", "discharge_cfs", "storage_acft", "storage_cf"):
        column = [(n, value) for n, row in enumerate(curve, 1) if (value := _number(row.get(key))) is not None]
        for (_, below), (number, above) in pairwise(column):
            if above < below or (above == below and key == "stage_ft"):
                yield (
                    ("ponds", name, "curve", str(number), key),
                    f"must rise from row to row: {above:g} follows {below:g}",
                )


def _reported_storms(row: Document) -> Iterator[tuple[str, str]]:
    for key, values in as_dict(row.get("reported")).items():
        for storm in as_dict(values):
            yield key, str(storm)


def _edition(declared: Any, default: str | None) -> str | None:
    if declared is None:
        return default
    return next((name for name in coefficients.EDITIONS if name.endswith(str(declared)[-4:])), None)


def _depths_in(rainfall: Document, name: str) -> dict[str, float | None]:
    depths = {storm: _number(depth) for storm, depth in as_dict(rainfall.get(f"{name}_mm")).items()}
    depths = {storm: depth and depth / 25.4 for storm, depth in depths.items()}
    return depths | {storm: _number(depth) for storm, depth in as_dict(rainfall.get(f"{name}_in")).items()}


def _listed(years: tuple[int, ...]) -> str:
    return ", ".join(map(str, years)) + " years"


def _name(value: Any) -> str:
    return "" if value is None or isinstance(value, dict | list) else " ".join(str(value).split())[:200]


def _number(value: Any) -> float | None:
    try:
        return figure(value)
    except ValueError:
        return None
