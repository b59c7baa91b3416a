"""Limits on the Rational Method."""

from collections.abc import Iterator

from hydrology import rational
from rules.agreement.basins import regional_span
from rules.agreement.rounding import Rounding, Span
from rules.agreement.walk import Walk
from rules.checks.discrepancies import effect, mismatches
from rules.checks.registry import PROJECT, Hit, exceeds, not_checked, rule
from rules.criteria.model import Settings
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.submittal.model import Basin, Reach
from rules.wording import apart, number, quantity

_NO_CLASS = "it does not say whether it is urban (urban)"


@rule(
    "rational-area",
    "Area too large for the Rational Method",
    "the area is too large for the Rational Method",
    "Use CUHP.",
)
def rational_area(study: Study, limits: Settings) -> Iterator[Hit]:
    """The method holds only for small areas. A set limits either each basin and design point, or the total of
    all basins of one condition, historic or developed."""
    limit_ac = limits["limit_ac"]
    if not limit_ac:
        return
    if limits["scope"] == "total":
        for condition in ("developed", "historic"):
            total_ac = sum(basin.area_ac for basin in study.rows["basins"].values() if basin.condition == condition)
            if not exceeds(limit_ac, total_ac):
                text = f"the {condition} basins total {number(total_ac, 4)} ac. The Rational Method may be used "
                text += f"only for a total under {limit_ac:g} ac. Use CUHP."
                yield Hit(PROJECT, text, f"{number(total_ac, 4)} ac", f"under {limit_ac:g} ac", path=("basins",))
        return
    areas = {("basins", name): basin.area_ac for name, basin in study.rows["basins"].items()}
    areas |= {("design_points", name): result["area_ac"] for name, result in study.results["design_points"].items()}
    for subject, area_ac in areas.items():
        if exceeds(area_ac, limit_ac):
            found = f"{apart(area_ac, limit_ac)} ac"
            text = f"the area, {found}, is over the {limit_ac:g} ac limit of the Rational Method. Use CUHP."
            yield Hit(subject, text, found, f"at most {limit_ac:g} ac", path=("area_ac",))


@rule(
    "subbasin-size",
    "Basin too large",
    "the area is over the limit for a single basin",
    "Divide each into smaller basins.",
)
def subbasin_size(study: Study, limits: Settings) -> Iterator[Hit]:
    """One basin may not exceed the on-site limit, or the off-site limit if it is marked `offsite`."""
    for name, basin in study.rows["basins"].items():
        limit_ac, where = (limits["offsite_ac"], "off-site") if basin.offsite else (limits["onsite_ac"], "on-site")
        if limit_ac and exceeds(basin.area_ac, limit_ac):
            found = f"{apart(basin.area_ac, limit_ac)} ac"
            text = (
                f"the area, {found}, is over the {limit_ac:g} ac limit for one {where} basin. "
                "Divide it into smaller basins."
            )
            yield Hit(("basins", name), text, found, f"at most {limit_ac:g} ac", path=("area_ac",))


@rule(
    "overland-length",
    "Overland flow too long",
    "the overland flow length is over the limit",
    "Treat the rest of each path as channelized flow.",
)
def overland_length(study: Study, limits: Settings) -> Iterator[Hit]:
    """Sheet flow concentrates within a few hundred feet. A longer overland length lengthens the time of
    concentration and understates the peak."""
    for name, basin in study.rows["basins"].items():
        subject, urban = ("basins", name), study.method.is_urban(basin)
        if not basin.overland:
            yield not_checked(subject, "the overland length", "it gives no overland length and slope (overland)")
            continue
        length_ft, limit_ft = basin.overland.length_ft, limits["urban_ft" if urban else "nonurban_ft"]
        if limit_ft and exceeds(length_ft, limit_ft):
            found = f"{apart(length_ft, limit_ft)} ft"
            text = f"the overland flow length, {found}, is over the {limit_ft:g} ft limit for {_kind(urban)} basins. "
            text += "Treat the rest of the path as channelized flow."
            doubt = None if exceeds(length_ft, limits["nonurban_ft"]) else _class_doubt(basin)
            yield Hit(subject, text, found, f"at most {limit_ft:g} ft", path=("overland", "length_ft"), doubt=doubt)
        elif urban is None and exceeds(length_ft, limits["urban_ft"]):
            yield not_checked(subject, "the overland length", _NO_CLASS)


@rule(
    "tc-minimum",
    "Time of concentration below the minimum",
    "the time of concentration is below the minimum",
    "Use the minimum and revise the flows.",
)
def tc_minimum(study: Study, limits: Settings) -> Iterator[Hit]:
    """The reported time of concentration may not be shorter than the minimum for an urban or a non-urban basin."""
    times = _time_discrepancies(study)
    for name, basin in study.rows["basins"].items():
        subject, tc_min, minimum_min = ("basins", name), basin.reported.tc_min, study.method.minimum_min(basin)
        urban = study.method.is_urban(basin)
        if tc_min and exceeds(minimum_min, tc_min):
            found = times.get(name) or Discrepancy(*subject, "tc_min", None, tc_min)
            text = (
                f"the time of concentration used, {apart(tc_min, minimum_min)} min, is below the {minimum_min:g} min "
            )
            text += f"minimum for {_kind(urban is not False)} basins. {_use(study, found)}"
            doubt = None if exceeds(limits["urban_min"], tc_min) else _class_doubt(basin)
            yield _time_hit(found, text, f"at least {minimum_min:g} min", doubt)
        elif tc_min and urban is None and exceeds(limits["nonurban_min"], tc_min):
            yield not_checked(subject, "the minimum time of concentration", _NO_CLASS)


@rule(
    "tc-regional",
    "Time of concentration over the regional limit",
    "the time of concentration is over the regional limit for urban basins",
    "Use the lesser time and revise the flows.",
)
def tc_regional(study: Study, limits: Settings) -> Iterator[Hit]:
    """In an urban basin the time of concentration is the lesser of the computed time and the edition's regional
    time. Leaving the check out understates the peak."""
    times, walk = _time_discrepancies(study), Walk(Rounding.of(study.criteria))
    followers = {each.subject for found in study.discrepancies for each in found.follows if each.field == "tc_min"}
    for name, basin in study.rows["basins"].items():
        subject, tc_min, urban = ("basins", name), basin.reported.tc_min, study.method.is_urban(basin)
        if urban is False or (tc_min and tc_min <= study.method.minimum_min(basin)):
            continue
        regional = regional_span(basin, study.method, walk, study.method.imperviousness_pct(basin)) if urban else None
        if regional is None:
            why = "it does not give its imperviousness and the length and slope of its whole flow path"
            yield not_checked(subject, "the regional time of concentration", why if urban else _NO_CLASS)
            continue
        limit = Span(0, max(regional.high, study.method.minimum_min(basin)))
        found = times.get(name) or Discrepancy(*subject, "tc_min", None, tc_min)
        if not tc_min or walk.rounding.agrees(tc_min, limit) or found.cause not in (None, "regional-tc-skipped"):
            continue
        if name in times or name not in followers:
            regional_min = number(study.results["basins"][name]["tc_regional_min"])
            text = (
                f"the time of concentration used, {number(tc_min)} min, "
                f"is over the regional limit of {regional_min} min "
            )
            text += f"for this urban basin. {_use(study, found)}"
            doubt = study.method.edition if study.criteria.doubt(study.method.edition) else _class_doubt(basin)
            citation = study.criteria.data["regional_times"][study.method.edition]
            yield _time_hit(found, text, f"at most {regional_min} min", doubt, citation)


def reported_as_limit(study: Study, found: Discrepancy) -> bool:
    """Whether `tc-minimum` or `tc-regional` already gives the same correction as this mismatch."""
    if found.table != "basins" or found.field != "tc_min" or found.missing or not found.reported:
        return False
    result, minimum_min = (
        study.results["basins"][found.subject],
        study.method.minimum_min(study.rows["basins"][found.subject]),
    )
    if exceeds(minimum_min, found.reported):
        return found.cause == "minimum-tc-skipped" or (not found.cause and result["tc_min"] == minimum_min)
    capped = found.reported > result["tc_min"] >= result.get("tc_regional_min", float("inf"))
    return capped and not study.method.skip_regional and found.cause in (None, "regional-tc-skipped")


@rule(
    "urban-class",
    "Non-urban basin that is largely paved",
    "the basin is treated as non-urban though much of it is impervious",
    "Treat each as urban, or explain.",
)
def urban_class(study: Study, limits: Settings) -> Iterator[Hit]:
    """A basin declared non-urban escapes the regional time of concentration. Above the threshold it is taken to be
    urban; the same threshold classes a basin that does not say."""
    limit_pct = limits["imperviousness_pct"]
    for name, basin in study.rows["basins"].items():
        pct = study.method.imperviousness_pct(basin)
        if basin.urban is False and pct is not None and exceeds(pct, limit_pct):
            found = f"{apart(pct, limit_pct)}% impervious"
            text = f"it is treated as non-urban but is {found}, above {limit_pct:g}%. Treat it as urban, or explain."
            yield Hit(
                ("basins", name), text, found, f"at most {limit_pct:g}%", path=("urban",), doubt="urban-threshold"
            )


@rule(
    "conveyance",
    "Conveyance coefficient or velocity",
    "a conveyance coefficient or velocity departs from the table",
    "Use the table's coefficient, or support the value.",
)
def conveyance(study: Study, limits: Settings) -> Iterator[Hit]:
    """A stated K must be the table's for its surface, and a stated velocity no slower than that K gives. Slow
    velocities lengthen the time of concentration and understate the peak."""
    rounding = Rounding.of(study.criteria)
    for table in ("basins", "design_points"):
        for name, row in study.rows[table].items():
            for place, reach in enumerate(row.reaches, 1):
                if fault := _conveyance_fault(reach, rounding):
                    key, found, required = fault
                    text = (
                        f"reach {place} uses {found}, where the table gives {required}. Use that, or support the value."
                    )
                    yield Hit((table, name), text, found, required, path=("reaches", str(place), key))


@rule(
    "partial-area",
    "Part of the area gives a larger peak",
    "part of the tributary area gives a larger peak than the whole",
    "Design for the larger peak.",
)
def partial_area(study: Study, limits: Settings) -> Iterator[Hit]:
    """Each tributary's flow time is tried as the storm's duration, counting only the tributaries that have fully
    arrived by then. A report that already uses the larger peak is right."""
    rounding = Rounding.of(study.criteria)
    for name, result in study.results["design_points"].items():
        for storm, part_cfs in result.get("partial_q_cfs", {}).items():
            whole_cfs, reported = result["q_cfs"][storm], study.rows["design_points"][name].reported.q_cfs.get(storm)
            design_cfs = max(whole_cfs, reported + rounding.of_result(reported)) if reported else whole_cfs
            if exceeds(part_cfs, design_cfs * (1 + limits["tolerance_pct"] / 100)):
                text = f"the tributaries that arrive within {number(result['partial_tc_min'][storm])} min give a "
                text += f"{quantity('q_cfs', storm)} of {number(part_cfs)} cfs, more than the {number(whole_cfs)} cfs "
                text += "from the whole area. Design for the larger peak."
                found = f"{number(reported or whole_cfs)} cfs"
                yield Hit(
                    ("design_points", name), text, found, f"{number(part_cfs)} cfs", storm, ("reported", "q_cfs", storm)
                )


def _conveyance_fault(reach: Reach, rounding: Rounding) -> tuple[str, str, str] | None:
    table_k = rational.CONVEYANCE.get(reach.surface or "")
    lowest, highest = min(rational.CONVEYANCE.values()), max(rational.CONVEYANCE.values())
    if reach.k and table_k and abs(reach.k - table_k) > 1e-9:
        return "k", f"K = {number(reach.k)}", f"K = {table_k:g} for “{reach.surface}”"
    if reach.k and not lowest <= reach.k <= highest:
        return "k", f"K = {number(reach.k)}", f"K from {lowest:g} to {highest:g}"
    if reach.velocity_fps and reach.slope and (k := table_k or reach.k):
        slowest_fps = rational.velocity_fps(k, reach.slope - rounding.of_input(reach.slope))
        if exceeds(slowest_fps, reach.velocity_fps + rounding.of_input(reach.velocity_fps)):
            return (
                "velocity_fps",
                f"{number(reach.velocity_fps)} ft/s",
                f"{number(rational.velocity_fps(k, reach.slope))} ft/s",
            )
    return None


def _kind(urban: bool | None) -> str:
    return "urban" if urban else "non-urban"


def _class_doubt(basin: Basin) -> str | None:
    return "urban-threshold" if basin.urban is None else None


def _time_discrepancies(study: Study) -> dict[str, Discrepancy]:
    return {each.subject: each for each in mismatches(study, ("basins",), ("tc_min",)) if not each.missing}


def _use(study: Study, found: Discrepancy) -> str:
    result = study.results["basins"][found.subject]
    regional_min = result.get("tc_regional_min") or result["tc_min"]
    corrected_min = min(result["tc_min"], max(regional_min, study.method.urban_minimum_min))
    return f"Use {float(number(corrected_min).replace(',', '')):g} min{effect(study, found)}"


def _time_hit(found: Discrepancy, text: str, required: str, doubt: str | None, citation: str = "") -> Hit:
    used = f"{number(found.reported or 0)} min"
    subject, path = (found.table, found.subject), ("reported", "tc_min")
    return Hit(subject, text, used, required, path=path, doubt=doubt, citation=citation, discrepancy=found)
