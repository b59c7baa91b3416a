"""The network of design points, from upstream down."""

from functools import partial
from typing import Any

from hydrology.network import Tributary, governing_part
from rules.recompute.basins import by_years, with_flows
from rules.recompute.study import Result, Study
from rules.submittal.model import DesignPoint
from rules.submittal.references import Subject


def recompute(study: Study) -> None:
    for point in study.points_in_order:
        study.results["design_points"][point.id] = _point(study, point)


def arrival_min(study: Study, subject: Subject) -> float | None:
    """When a basin or an upstream point has fully reached the next design point."""
    time_min = study.value(subject, "tc_min")
    travel_min = study.value(subject, "travel_min") if subject[0] == "design_points" else 0.0
    return None if time_min is None or travel_min is None else time_min + travel_min


def _point(study: Study, point: DesignPoint) -> Result:
    tributaries, reported = study.tributaries[point.id], point.reported
    above = [study.results[table][name] for table, name in tributaries]
    times = [time for each in tributaries if (time := arrival_min(study, each)) is not None]
    timed = bool(above) and len(times) == len(above)
    shared = by_years(set.intersection(*(set(result["ca_ac"]) for result in above))) if above else []

    areas_ac = (
        study.value(each, "area_ac") or getattr(study.rows[each[0]][each[1]], "area_ac", 0) for each in tributaries
    )
    result: Result = {"area_ac": float(sum(areas_ac))}
    if (travel := study.method.travel_min(point.reaches)) is not None:
        result["travel_min"] = float(sum(travel))
    if reported.tc_min and (point.upstream_unknown or not timed):
        result["tc_min"] = float(reported.tc_min)
    elif timed:
        result["tc_min"] = max(times)
    summed = {storm: sum(each["ca_ac"][storm] for each in above) for storm in shared}
    carried = {storm: float(value) for storm, value in reported.ca_ac.items()}
    result = with_flows(result, study.method, summed | carried if point.upstream_unknown else carried | summed)

    for storm in shared if timed and len(above) > 1 and not point.upstream_unknown else []:
        if storm in result["q_cfs"]:
            intensity: Any = partial(study.method.intensity_inhr, storm)
            part = governing_part(map(Tributary, times, (each["ca_ac"][storm] for each in above)), intensity)
            if part.time_min < result["tc_min"]:
                result.setdefault("partial_tc_min", {})[storm] = part.time_min
                result.setdefault("partial_q_cfs", {})[storm] = part.ca_ac * intensity(part.time_min)
    return result
