"""The steps of a Rational Method basin, the practices accepted in them, and the mistakes that are known."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hydrology import coefficients
from rules.agreement.causes import AREA_SLIPS, Mistake, soil_slip, storm_slip
from rules.agreement.rounding import Span
from rules.agreement.walk import Walk
from rules.recompute.basins import by_years
from rules.recompute.method import Method
from rules.submittal.model import Basin, PointReported, Reach

Changes = dict[str, Any]  # To a Method


def walk_basin(basin: Basin, method: Method, walk: Walk, storms: list[str]) -> None:
    """`storms` are those that design points further down report."""
    reported = basin.reported
    storms = by_years([*storms, *reported.c, *reported.ca_ac, *reported.intensity_inhr, *reported.q_cfs])
    pct = method.imperviousness_pct(basin)
    c = {}
    for storm in by_years(["5", *storms]):
        computed = _coefficient(basin, method, walk, method.coefficient_storms.get(storm, storm), pct)
        if computed and storm not in reported.c:
            computed = computed.or_rounded(2)
        c[storm] = walk.step(
            ("c", storm), reported.c.get(storm), computed, "" if computed else _c_lacks(basin, method, storm)
        )

    overland_c = c["5"]
    if method.overland_storm != "5" or "5" in method.coefficient_storms:
        overland_c = _coefficient(basin, method, walk, method.overland_storm, pct)
        overland_c = overland_c and overland_c.or_rounded(2)
    tc = _time(basin, method, walk, overland_c, pct)

    area = walk.rounding.span(basin.area_ac).times(Span(method.area_factor, method.area_factor))
    for storm in storms:
        coefficient = c[storm]
        walk_flow(reported, method, walk, storm, tc, coefficient and coefficient.times(area))


def walk_flow(
    reported: PointReported,
    method: Method,
    walk: Walk,
    storm: str,
    tc: Span | None,
    ca: Span | None,
    q: Span | None = None,
) -> None:
    """C·A, intensity and Q, as at a basin so at a design point. `q` replaces their product."""
    if ca and storm not in reported.ca_ac:
        ca = ca.or_rounded(2)
    carried_ca = walk.step(("ca_ac", storm), reported.ca_ac.get(storm), ca, "a runoff coefficient is missing")

    intensity = None
    if tc:
        if method.whole_minutes:
            tc = Span(round(tc.low - 1e-9), round(tc.high + 1e-9), tc.doubt)
        low, high = method.intensity_inhr(storm, tc.high), method.intensity_inhr(storm, tc.low)
        if low is not None and high is not None:
            decimals = method.intensity_decimals if walk.rounding.bounded else 1
            p1_in = method.p1_in.get(method.rainfall_storms.get(storm, storm))
            share = walk.rounding.of_input(p1_in) / p1_in if p1_in else 0
            intensity = Span(min(low, high) * (1 - share), max(low, high) * (1 + share), tc.doubt)
            intensity = intensity if storm in reported.intensity_inhr else intensity.or_rounded(2).or_rounded(decimals)
    lacks = (
        f"the {storm}-year one-hour depth is missing (rainfall.p1_in)" if tc else "there is no time of concentration"
    )
    intensity = walk.step(("intensity_inhr", storm), reported.intensity_inhr.get(storm), intensity, lacks)

    product = q or (carried_ca and intensity and carried_ca.times(intensity))
    lacks = lacks if carried_ca else "there is no runoff coefficient, nor the imperviousness and soil to find one"
    walk.step(("q_cfs", storm), reported.q_cfs.get(storm), product, lacks)


def travel_spans(reaches: list[Reach], method: Method, walk: Walk) -> list[Span] | None:
    short = method.travel_min(reaches, walk.rounding.lowered)
    long = method.travel_min(reaches, walk.rounding.of_input)
    return None if short is None or long is None else list(map(Span, short, long))


def total(parts: list[Span], decimals: int) -> Span:
    """The sum of times that may each have been rounded first."""
    rounded = [part.or_rounded(decimals) for part in parts]
    doubt = next((part.doubt for part in parts if part.doubt), None)
    return Span(sum(part.low for part in rounded), sum(part.high for part in rounded), doubt)


def practices(basin: Basin) -> list[Changes]:
    """Ways of working that are as right as the stated one. Any of them may be combined."""
    found: list[Changes] = []
    if basin.land_uses:
        found.append({"by_land_use": True})
    if basin.reaches and may_round(basin.reported, 1):
        found.append({"rounded_velocity": True})
    return found


def may_round(reported: PointReported, most_decimals: int) -> bool:
    return reported.tc_min is None or reported.tc_min.decimals <= most_decimals


def mistakes(basin: Basin, method: Method, failed_storms: list[str]) -> Iterator[Mistake]:
    for factor in (100.0, 0.01):
        words = (
            "the slope is entered in percent where ft/ft belongs" if factor > 1 else "a percent slope is given as ft/ft"
        )
        for overland, reach in ((factor, factor), (factor, 1.0), (1.0, factor)):
            for regional in (factor, 1.0) if overland == reach else (1.0,):
                changes = {
                    "overland_slope_factor": overland,
                    "reach_slope_factor": reach,
                    "regional_slope_factor": regional,
                }
                yield Mistake("slope-in-percent", words, changes, far_fetched=overland != 100)
    yield Mistake(
        "regional-tc-skipped", "the regional limit on the time of concentration is left out", {"skip_regional": True}
    )
    yield Mistake("minimum-tc-skipped", "the minimum time of concentration is left out", {"skip_minimum": True})
    words = "the 100-year C is used in the overland time, where the 5-year C belongs"
    yield Mistake("c100-in-overland-time", words, {"overland_storm": "100"})
    if basin.overland and basin.reaches:
        yield Mistake("lengths-swapped", "the overland and channelized lengths are swapped", {"swap_lengths": True})
    for edition in coefficients.EDITIONS:
        if edition != method.edition:
            yield Mistake(
                "wrong-edition",
                f"the equations of {edition} are used instead of {method.edition}",
                {"edition": edition},
            )
    for soil in coefficients.SOILS:
        if basin.soil and list(basin.soil) != [soil]:
            yield Mistake("wrong-soil", soil_slip(soil), {"soil": soil})
    for factor, words in AREA_SLIPS:
        yield Mistake("wrong-area-unit", words, {"area_factor": factor})
    yield from rainfall_slips(method, failed_storms)
    for storm in failed_storms:
        for other in map(str, coefficients.return_periods(method.edition) or method.p1_in):
            for overland_storm in {"5", other if storm == "5" else "5"} if other != storm else ():
                swap = {"coefficient_storms": {storm: other}, "overland_storm": overland_storm}
                is_foreign = other not in (*method.p1_in, "5")  # A storm that the report has nothing to do with
                yield Mistake(
                    "wrong-return-period", storm_slip(other, "runoff coefficient"), swap, far_fetched=is_foreign
                )
                if other in method.p1_in:
                    both = swap | {"rainfall_storms": {storm: other}}
                    yield Mistake("wrong-return-period", storm_slip(other, "coefficient and rainfall"), both)


def rainfall_slips(method: Method, failed_storms: list[str]) -> Iterator[Mistake]:
    for storm in failed_storms:
        for other in method.p1_in:
            if other != storm:
                yield Mistake("wrong-return-period", storm_slip(other, "rainfall"), {"rainfall_storms": {storm: other}})


def _coefficient(basin: Basin, method: Method, walk: Walk, storm: str, pct: float | None) -> Span | None:
    """From the equation or the table, over the rounding of the imperviousness."""
    if pct is None:
        return None
    half = walk.rounding.of_input(pct) if basin.imperviousness_pct is not None else 0.5
    values = []
    for tabulated in (False, True) if method.edition in ("usdcm-2007", "usdcm-2016") else (False,):
        for end in (pct - half, pct + half):
            if (value := method.coefficient(basin, storm, end, tabulated)) is None:
                return None
            values.append(value)
    span = Span(min(values), max(values), method.edition)
    if len(basin.soil or ()) > 1 or method.by_land_use:  # Each part may be rounded before it is weighted.
        return Span(max(0.0, span.low - 0.005), span.high + 0.005, span.doubt)
    return span


def _c_lacks(basin: Basin, method: Method, storm: str) -> str:
    lacking = ["imperviousness (imperviousness_pct)"] * (method.imperviousness_pct(basin) is None)
    lacking += ["soil group (soil)"] * (not basin.soil)
    return f"it gives no {' and no '.join(lacking)}" if lacking else f"the {storm}-year one-hour depth is missing"


def _time(basin: Basin, method: Method, walk: Walk, c5: Span | None, pct: float | None) -> Span | None:
    reported, rounding = basin.reported, walk.rounding
    overland = None
    lacks = "it gives no overland length and slope (overland)"
    if basin.overland and c5:
        short = method.overland_min(basin, c5.high, rounding.lowered) or 0.0
        overland = Span(short, method.overland_min(basin, c5.low, rounding.of_input) or 0.0, c5.doubt)
    elif basin.overland:
        lacks = "there is no 5-year runoff coefficient for the overland time"
    overland = walk.step(("ti_min", None), reported.ti_min, overland, lacks)

    decimals = min(2, reported.tc_min.decimals) if reported.tc_min else 1
    reaches = travel_spans(method.channel(basin), method, walk)
    if not basin.reaches and (reported.tt_min or not basin.overland):
        reaches = None
    travel_lacks = (
        "a reach has no slope with a surface or K, and no velocity" if basin.reaches else "it gives no reaches"
    )
    summed = (
        None if reaches is None else total(reaches, reported.tt_min.decimals if reported.tt_min else max(1, decimals))
    )
    travel = walk.step(("tt_min", None), reported.tt_min, summed, travel_lacks)

    computed = None
    if overland and travel:
        computed = _limited(basin, method, walk, total([overland, travel], decimals), pct)
    return walk.step(("tc_min", None), reported.tc_min, computed, travel_lacks if overland else lacks)


def regional_span(basin: Basin, method: Method, walk: Walk, pct: float | None) -> Span | None:
    half = walk.rounding.of_input(pct)
    short = method.regional_min(basin, None if pct is None else pct + half, walk.rounding.lowered)
    long = method.regional_min(basin, None if pct is None else pct - half, walk.rounding.of_input)
    return None if short is None or long is None else Span(short, long, method.edition)


def _limited(basin: Basin, method: Method, walk: Walk, time: Span, pct: float | None) -> Span:
    """The lesser of this and the regional time, and then not below the minimum."""
    urban = method.is_urban(basin)
    if urban is not False and not method.skip_regional:
        regional = regional_span(basin, method, walk, pct) if urban else None
        if regional is None:  # `tc-regional` reports that it could not be checked.
            time = Span(0.0, time.high if urban else max(time.high, method.nonurban_minimum_min), time.doubt)
        else:
            time = Span(min(time.low, regional.low), min(time.high, regional.high), regional.doubt)
    minimum_min = method.minimum_min(basin)
    time = Span(max(time.low, minimum_min), max(time.high, minimum_min), time.doubt)
    return time if basin.reported.tc_min else time.or_rounded(1)


def with_changes(method: Method, changes: Changes) -> Method:
    return replace(method, **changes) if changes else method
