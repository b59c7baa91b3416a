"""The steps of a design point, from the figures that the applicant gave for its tributaries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce

from rules.agreement.basins import Changes, rainfall_slips, total, travel_spans, walk_flow
from rules.agreement.causes import Mistake
from rules.agreement.rounding import Span
from rules.agreement.walk import Step, Walk
from rules.recompute import Study
from rules.recompute.basins import by_years
from rules.recompute.design_points import arrival_min
from rules.recompute.method import Method
from rules.submittal.model import ROW_NAMES, DesignPoint
from rules.submittal.references import Subject

_NEAREST = 80  # How many upstream rows are tried as the omitted one


@dataclass
class Carried:
    """What the applicant may have taken from each basin and point into the next."""

    spans: dict[Subject, dict[Step, Span]] = field(default_factory=dict)
    basin_peaks: dict[Subject, dict[str, Span | None]] = field(default_factory=dict)  # Summed over all upstream

    def sum(self, subjects: list[Subject], step: Step) -> Span | None:
        return _sum([self.spans[each].get(step) for each in subjects])

    def widen(self, subject: Subject, others: Mapping[Step, Span]) -> None:
        self.spans[subject] = {step: span.hull(others.get(step, span)) for step, span in self.spans[subject].items()}

    def sum_of_basin_peaks(self, subjects: list[Subject], storm: str) -> Span | None:
        own = ("q_cfs", storm)
        return _sum([self.spans[s].get(own) if s[0] == "basins" else self.basin_peaks[s].get(storm) for s in subjects])

    def add_basin_peaks(self, point: Subject, tributaries: list[Subject], storms: list[str]) -> None:
        self.basin_peaks[point] = {storm: self.sum_of_basin_peaks(tributaries, storm) for storm in storms}


def walk_point(
    point: DesignPoint, method: Method, walk: Walk, storms: list[str], study: Study, carried: Carried
) -> None:
    reported = point.reported
    tributaries = [] if method.upstream_as_reported else study.tributaries[point.id]
    if method.partial_area:
        tributaries = _governing(study, point, tributaries)
    decimals = 0 if method.whole_minutes else min(2, max(1, reported.tc_min.decimals)) if reported.tc_min else 1
    arrivals = {each: _arrival(each, method, walk, study, carried, decimals) for each in tributaries}
    if method.omitted_time and len(arrivals) > 1:
        arrivals.pop(method.omitted or ("", ""), None)
    counted = [each for each in tributaries if each != method.omitted]
    times = [time for time in arrivals.values() if time]

    tc = None
    if times and len(times) == len(arrivals):
        doubt = next((time.doubt for time in times if time.doubt), None)
        tc = Span(max(time.low for time in times), max(time.high for time in times), doubt)
    if method.upstream_as_reported:
        lacks = "the table does not say which design points drain to which (to)"
    else:
        lacks = "a tributary has no flow time" if tributaries else "no basin or design point drains to it"
    tc = walk.step(("tc_min", None), reported.tc_min, tc, lacks)

    for storm in by_years([*storms, *reported.ca_ac, *reported.intensity_inhr, *reported.q_cfs]):
        ca = carried.sum(counted, ("ca_ac", storm))
        if ca and method.omitted and method.omitted not in study.tributaries[point.id]:
            left_out = carried.spans[method.omitted].get(("ca_ac", storm))
            ca = left_out and Span(max(0.0, ca.low - left_out.high), max(0.0, ca.high - left_out.low), ca.doubt)
        added = None
        if method.peaks_added == "tributaries":
            added = carried.sum(tributaries, ("q_cfs", storm))
        elif method.peaks_added:
            added = carried.sum_of_basin_peaks(tributaries, storm)
        walk_flow(reported, method, walk, storm, tc, ca, added)
        for step in (("ca_ac", storm), ("q_cfs", storm)):
            if step in walk.unchecked and not tributaries:
                walk.unchecked[step] = lacks


def practices(study: Study, point: DesignPoint) -> list[Changes]:
    found: list[Changes] = []
    if study.results["design_points"][point.id].get("partial_q_cfs"):
        found.append({"partial_area": True})
    if any(table == "design_points" for table, _ in study.tributaries[point.id]):
        found.append({"rounded_velocity": True})
    return found


def mistakes(study: Study, point: DesignPoint, method: Method, failed_storms: list[str]) -> Iterator[Mistake]:
    for whose in ("tributaries", "basins"):
        words = "the tributaries' peaks are added, instead of applying one intensity to their total C·A"
        yield Mistake("peaks-added", words, {"peaks_added": whose})
    for table, name in study.upstream(study.tributaries[point.id], _NEAREST):
        for omitted_time in (True, False):
            changes = {"omitted": (table, name), "omitted_time": omitted_time}
            yield Mistake("tributary-omitted", f"{ROW_NAMES[table]} {name} is left out", changes)
    words = "the slope is entered in percent where ft/ft belongs"
    yield Mistake("slope-in-percent", words, {"reach_slope_factor": 100.0})
    yield from rainfall_slips(method, failed_storms)


def _arrival(
    subject: Subject, method: Method, walk: Walk, study: Study, carried: Carried, decimals: int
) -> Span | None:
    time = carried.spans[subject].get(("tc_min", None))
    reaches = study.rows["design_points"][subject[1]].reaches if subject[0] == "design_points" else []
    travel = travel_spans(reaches, method, walk)
    return total([time, *travel], decimals) if time and travel is not None else None


def _governing(study: Study, point: DesignPoint, tributaries: list[Subject]) -> list[Subject]:
    """The tributaries of the part that gives the highest peak, in the largest storm that has one."""
    *_, duration_min = study.results["design_points"][point.id]["partial_tc_min"].values()
    return [each for each in tributaries if (arrival_min(study, each) or 0) <= duration_min]


def _sum(spans: list[Span | None]) -> Span | None:
    known = [span for span in spans if span]
    return reduce(Span.plus, known) if known and len(known) == len(spans) else None
