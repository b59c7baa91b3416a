"""Ponds, from upstream down: routing where there is a stage table, and the volumes from formulas."""

from collections import Counter
from functools import partial
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from hydrology import detention, level_pool, rational
from hydrology.network import Tributary, combine
from hydrology.units import SF_PER_AC, Floats
from rules.recompute import release
from rules.recompute.catchments import hydrographs_cfs
from rules.recompute.land import soil_shares
from rules.recompute.study import Result, Study
from rules.submittal.model import ROW_NAMES, Pond
from rules.submittal.references import Subject

Series = tuple[Floats, Floats]  # minutes, cfs


def recompute(study: Study) -> None:
    ponds = study.rows["ponds"]
    above = {n: [name for table, name in study.named_by(p, "inflow") if table == "ponds"] for n, p in ponds.items()}
    for name in TopologicalSorter(above).static_order():
        pond = ponds[name]
        result = study.results["ponds"][name] = release.allowable(study, pond) | _formula_volumes(study, pond)
        bypass = study.named_by(pond, "bypass")
        for storm in study.storms if bypass else []:
            peaks = [peak for each in bypass if (peak := study.peak_cfs(each, storm)) is not None]
            if len(peaks) == len(bypass):
                result.setdefault("bypass_cfs", {})[storm] = sum(peaks)
        _modified_faa(study, pond, result)
        if pond.curve:
            _route(study, pond, result)
        elif "faa_volume_acft" in result:
            result["volume_acft"] = result["faa_volume_acft"]


def drain_limit(study: Study, storm: str) -> tuple[float, float]:
    """The percent that must drain and the hours allowed. A storm of unknown rank gets the longer time."""
    limits = study.criteria.rule("drain-time")
    size = "minor" if storm in study.p1_in and int(storm) <= limits["minor_storm_yr"] else "major"
    return limits[f"{size}_share_pct"], limits[f"{size}_hr"]


def why_not_routed(study: Study, pond: Pond, storm: str) -> str:
    if not pond.curve:
        return "it has no table of stage, area and discharge (curve)"
    if not pond.inflow:
        return "it does not list what drains to it (inflow)"
    if storm not in study.storms:
        return "there is no rainfall for that storm"
    for table, name in study.named_by(pond, "inflow"):
        if study.peak_cfs((table, name), storm) is None:
            return f"the flow from {ROW_NAMES[table]} {name} could not be computed"
    return "it overtops its stage table, above which nothing is known"


def _route(study: Study, pond: Pond, result: Result) -> None:
    rating = level_pool.rating(
        [row.stage_ft for row in pond.curve],
        [row.discharge_cfs for row in pond.curve],
        [row.area_sf for row in pond.curve],
        [None if row.storage_acft is None else row.storage_acft * SF_PER_AC for row in pond.curve],
    )
    result["capacity_acft"] = float(rating.storage_cf[-1]) / SF_PER_AC
    sources = study.named_by(pond, "inflow")
    for name, storm in study.storms.items():
        if not sources or any(study.peak_cfs(each, name) is None for each in sources):
            continue
        series = [_outflow(study, each, name) for each in sources]
        runoff_min = max(_runoff_end_min(times, each) for (times, _), each in zip(series, sources, strict=True))
        times_min = level_pool.time_grid_min(runoff_min)
        inflow_cfs = np.sum([np.interp(times_min, *each, right=0) for each in series], axis=0)
        routing = study.routings[pond.id, name] = level_pool.route(rating, times_min, inflow_cfs)
        values = {"inflow_cfs": inflow_cfs.max()}
        if not routing.overtopped:
            stored_cf = routing.storage_cf.max()
            values["release_cfs"] = routing.outflow_cfs.max()
            values["volume_acft"] = stored_cf / SF_PER_AC
            values["depth_ft"] = np.interp(stored_cf, rating.storage_cf, rating.stage_ft) - rating.stage_ft[0]
            if (drained_min := routing.time_released_min(drain_limit(study, name)[0] / 100)) is not None:
                values["drain_time_hr"] = max(0.0, drained_min - storm.duration_min) / 60
        for key, value in values.items():
            result.setdefault(key, {})[name] = float(value)


def _runoff_end_min(times_min: Floats, source: Subject) -> float:
    """How long a source needs short steps: for a pond, as long as its own routing had them."""
    return float(
        times_min[
            np.argmax(np.diff(times_min, append=np.inf) > 1.001 * level_pool.FINE_STEP_MIN)
            if source[0] == "ponds"
            else -1
        ]
    )


def _outflow(study: Study, subject: Subject, storm: str) -> Series:
    table, name = subject
    if table == "ponds":
        routing = study.routings[name, storm]
        return routing.times_min, routing.outflow_cfs
    if table == "catchments":
        flows_cfs = np.concatenate([[0.0], hydrographs_cfs(study, [name], storm)[0]])
        return np.arange(len(flows_cfs), dtype=float) * study.cuhp.step_min, flows_cfs
    result, rain = study.results[table][name], study.storms[storm]
    end_min = rain.duration_min + result["tc_min"]
    times_min = np.linspace(0, end_min, min(6000, int(4 * end_min) + 2))
    return times_min, rational.hydrograph_cfs(result["ca_ac"][storm], result["tc_min"], rain, times_min)


def _modified_faa(study: Study, pond: Pond, result: Result) -> None:
    sources = study.named_by(pond, "inflow")
    if not sources or any(table not in ("basins", "design_points") for table, _ in sources):
        return
    area_ac = sum(study.rows[table][name].area_ac for table, name in study.upstream(sources) if table == "basins")
    if area_ac > study.criteria.rule("detention-volume")["faa_limit_ac"] * (1 + 1e-9):
        return
    bypass_cfs = result.get("bypass_cfs", {})
    allowed = {
        storm: max(0.0, cfs - bypass_cfs.get(storm, 0)) for storm, cfs in result.get("allowable_cfs", {}).items()
    }
    has_limit = study.criteria.rule("release-rate")["enabled"]
    for storm, release_cfs in (pond.reported.release_cfs | (allowed if has_limit else {})).items():
        if all(study.peak_cfs(each, storm) is not None for each in sources):
            above = [study.results[table][name] for table, name in sources]
            tc_min, ca_ac = combine(Tributary(each["tc_min"], each["ca_ac"][storm]) for each in above)
            intensity: Any = partial(study.method.intensity_inhr, storm)
            volume_acft, duration_min = detention.modified_faa_acft(ca_ac, tc_min, release_cfs, intensity)
            for key, value in (
                ("volume_acft", volume_acft),
                ("duration_min", duration_min),
                ("release_cfs", release_cfs),
            ):
                result.setdefault(f"faa_{key}", {})[storm] = float(value)


def _formula_volumes(study: Study, pond: Pond) -> Result:
    """The regional equations, WQCV and EURV, for the stated watershed or else for the land that drains here."""
    lands: list[tuple[float, float | None, dict[str, float] | None]] = []
    if pond.watershed and pond.watershed.imperviousness_pct is not None:
        lands.append((pond.watershed.area_ac, pond.watershed.imperviousness_pct, pond.watershed.soil))
    else:
        for table, name in study.upstream(study.named_by(pond, "inflow")):
            row = study.rows[table][name]
            if table in ("basins", "catchments"):
                pct = study.method.imperviousness_pct(row) if table == "basins" else row.imperviousness_pct
                lands.append((row.area_ac, pct, row.soil))
    if not lands or any(pct is None for _, pct, _ in lands):
        return {}
    area_ac = sum(area for area, _, _ in lands)
    i = min(1.0, sum(area * (pct or 0) for area, pct, _ in lands) / area_ac / 100)
    result = {
        "area_ac": area_ac,
        "imperviousness_pct": 100 * i,
        "regional_volume_acft": {str(years): detention.regional_volume_acft(years, area_ac, i) for years in (10, 100)},
        "wqcv_acft": detention.wqcv_in(i, study.criteria.rule("detention-volume")["wqcv_drain_hr"]) * area_ac / 12,
    }
    if all(soil for _, _, soil in lands):
        soils: Any = Counter()
        for area, _, soil in lands:
            soils.update({group: share * area for group, share in soil_shares(soil or {}).items()})
        result["eurv_acft"] = detention.eurv_in(i, soil_shares(soils)) * area_ac / 12
    return result
