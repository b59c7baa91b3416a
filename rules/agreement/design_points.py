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
    decimals = 0 if method.whole_minutes else min(2, max(1, reported.tc_min.decimals)) if reported.tc_min else 1
    arrivals = {each: _arrival(each, method, walk, study, carried, decimals) for each in tributaries}
    if method.omitted_time and len(arrivals) > 1:
        arrivals.pop(method.omitted or ("", ""), None)
    durations_min = study.results["design_points"][point.id]["partial_tc_min"] if method.partial_area else {}

    def arrived(storm: str) -> list[Subject]:
        """All the tributaries, unless a part of them gives this storm's highest peak."""
        limit_min = durations_min.get(storm, float("inf"))
        return [each for each in tributaries if not durations_min or (arrival_min(study, each) or 0) <= limit_min]

    def longest(storm: str) -> Span | None:
        times = [arrivals[each] for each in arrived(storm) if each in arrivals]
        if not times or None in times:
            return None
        lows, highs, doubts = zip(*filter(None, times), strict=True)
        return Span(max(lows), max(highs), next(filter(None, doubts), None))

    if method.upstream_as_reported:
        lacks = "the table does not say which design points drain to which (to)"
    else:
        lacks = "a tributary has no flow time" if tributaries else "no basin or design point drains to it"
    tc = walk.step(("tc_min", None), reported.tc_min, longest(next(reversed(durations_min), "")), lacks)

    for storm in by_years([*storms, *reported.ca_ac, *reported.intensity_inhr, *reported.q_cfs]):
        ca = carried.sum([each for each in arrived(storm) if each != method.omitted], ("ca_ac", storm))
        if ca and method.omitted and method.omitted not in study.tributaries[point.id]:
            left_out = carried.spans[method.omitted].get(("ca_ac", storm))
            ca = left_out and Span(max(0.0, ca.low - left_out.high), max(0.0, ca.high - left_out.low), ca.doubt)
        added = None
        if method.peaks_added == "tributaries":
            added = carried.sum(tributaries, ("q_cfs", storm))
        elif method.peaks_added:
            added = carried.sum_of_basin_peaks(tributaries, storm)
        # One printed time cannot stand for storms that different parts govern.
        own_time = durations_min and (not reported.tc_min or storm not in durations_min)
        walk_flow(reported, method, walk, storm, longest(storm) if own_time else tc, ca, added)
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
    several = sum(table == "basins" for table, _ in study.upstream(study.tributaries[point.id], _NEAREST)) > 1
    for whose in ("tributaries", "basins") if several or len(study.tributaries[point.id]) > 1 else ():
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


def _sum(spans: list[Span | None]) -> Span | None:
    known = [span for span in spans if span]
    return reduce(Span.plus, known) if known and len(known) == len(spans) else None
