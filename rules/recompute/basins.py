"""Rational Method basins. A C or tc that cannot be recomputed is carried forward as reported."""

from collections.abc import Iterable

from rules.recompute.method import Method
from rules.recompute.study import Result, Study
from rules.submittal.model import Basin


def recompute(study: Study) -> None:
    for name, basin in study.rows["basins"].items():
        study.results["basins"][name] = _basin(basin, study.method)


def by_years(storms: Iterable[str]) -> list[str]:
    return sorted(set(storms), key=int)


def with_flows(result: Result, method: Method, ca_ac: dict[str, float]) -> Result:
    """Add C·A, the intensity at the result's time of concentration, and Q = C I A."""
    intensities = {}
    if "tc_min" in result:
        for storm in by_years([*method.p1_in, *ca_ac]):
            if (intensity := method.intensity_inhr(storm, result["tc_min"])) is not None:
                intensities[storm] = intensity
    peaks = {storm: ca_ac[storm] * intensity for storm, intensity in intensities.items() if storm in ca_ac}
    return result | {"ca_ac": ca_ac, "intensity_inhr": intensities, "q_cfs": peaks}


def _basin(basin: Basin, method: Method) -> Result:
    pct = method.imperviousness_pct(basin)
    c = {}
    for storm in by_years(["5", *method.p1_in, *basin.reported.c]):
        value = method.coefficient(basin, storm, pct)
        if value is not None or storm in basin.reported.c:
            c[storm] = float(basin.reported.c[storm]) if value is None else value
    result = {"c": c, **_times(basin, method, c.get("5"), pct)}
    return with_flows(result, method, {storm: value * basin.area_ac for storm, value in c.items()})


def _times(basin: Basin, method: Method, c5: float | None, pct: float | None) -> dict[str, float]:
    reported = basin.reported
    overland = None if c5 is None else method.overland_min(basin, c5)
    travel = method.travel_min(basin.reaches) if basin.reaches or basin.overland else None
    ti_min = reported.ti_min if overland is None else overland
    tt_min = reported.tt_min if travel is None or (not travel and reported.tt_min) else sum(travel)
    capped = method.is_urban(basin) is not False and not method.skip_regional
    regional_min = method.regional_min(basin, pct) if capped and method.is_urban(basin) else None

    tc_min: float | None = reported.tc_min
    if ti_min is not None and tt_min is not None:
        # Where the regional time cannot be computed, a shorter reported time may be it.
        tc_min = min(ti_min + tt_min, (regional_min or (capped and reported.tc_min)) or float("inf"))
    if tc_min is not None:
        tc_min = max(tc_min, method.minimum_min(basin))
    times = {"ti_min": ti_min, "tt_min": tt_min, "tc_regional_min": regional_min, "tc_min": tc_min}
    return {key: float(value) for key, value in times.items() if value is not None}
