"""What leaves the site, against what it may release."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from rules.checks.carriers import MOST_ROUNDING
from rules.checks.discrepancies import hit, mismatches
from rules.checks.registry import PROJECT, Hit, exceeds, not_checked, rule, worded
from rules.criteria.model import Settings
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.recompute.inflows import routes_another_hydrograph
from rules.recompute.outfalls import WHOLE_SITE
from rules.recompute.outlet import spillway_ft
from rules.recompute.ponds import allowed_cfs, is_inexact, why_not_routed
from rules.recompute.release import (
    historic_storm,
    is_by_historic,
    is_by_unit,
    limited_storms,
    links_are_known,
    missing_for_allowable,
)
from rules.recompute.study import PEAK_KEYS, Outfall
from rules.submittal.references import Subject
from rules.submittal.storms import MAJOR
from rules.wording import apart, number, quantity, rows_named, subjects_named

_PRINTED_CFS = 0.05  # The memorandum's own example prints 10.68 cfs as 10.7.
_OF_METHOD = worded("Routed a little differently", "the routing differs, and that changes no verdict")


@dataclass
class _Case:
    """Some ponds and the land that bypasses them, in the storm that has a limit."""

    study: Study
    storm: str
    ponds: list[str]
    bypass: list[Subject]
    bypass_cfs: float | None

    def __post_init__(self) -> None:
        study = self.study
        self.releases = {name: study.peak_cfs(("ponds", name), self.storm) for name in self.ponds}
        self.limits = {name: _limits_cfs(study, name, self.storm) for name in self.ponds}
        self.has_limit = all(self.limits.values())
        self.lower_cfs, self.upper_cfs = (sum(each[end] for each in self.limits.values() if each) for end in (0, -1))
        self.subject: Subject = ("ponds", max(self.ponds, key=lambda name: self.release_cfs(name) - self._own(name)))

    def _own(self, name: str) -> float:
        return max(self.limits[name], default=0.0)

    def release_cfs(self, name: str) -> float:
        """As routed, or else as the report has it."""
        return self.releases[name] or self.study.ponds[name].reported.release_cfs.get(self.storm) or 0.0

    @property
    def total_cfs(self) -> float:
        return sum(map(self.release_cfs, self.ponds)) + (self.bypass_cfs or 0)

    def is_over(self, limit_cfs: float, total_cfs: float | None = None) -> bool:
        """Beyond what the report's rounding, and its own routing, can account for."""
        room_cfs = min(0.01 * (self.bypass_cfs or 0), _PRINTED_CFS) + sum(map(self._room_cfs, self.ponds))
        return exceeds((total_cfs or self.total_cfs) - room_cfs, limit_cfs)

    def _room_cfs(self, name: str) -> float:
        study, pond = self.study, self.study.ponds[name]
        slack, room_cfs = study.criteria.settings["agreement"]["routed_pct"] / 100, 0.0
        if (reported := pond.reported.release_cfs.get(self.storm)) is not None:
            routed_more_cfs = self.release_cfs(name) - reported
            room_cfs += min(reported.half_unit, _PRINTED_CFS) if routed_more_cfs >= 0 else 0
            room_cfs += routed_more_cfs if 0 < routed_more_cfs <= slack * reported else 0
        if (stated := pond.reported.allowable_cfs.get(self.storm)) and self._own(name):
            more_cfs = stated - self._own(name)
            room_cfs += more_cfs if 0 < more_cfs <= max(slack * stated, min(_PRINTED_CFS, 0.1 * stated)) else 0
        return room_cfs


@rule(
    "release-rate",
    "Release over the allowable",
    "the release exceeds the allowable rate",
    "Restrict each outlet, and show that its pond then holds the storm.",
)
def release_rate(study: Study, limits: Settings) -> Iterator[Hit]:
    """At each outfall, the ponds' release plus the runoff of all developed land on the site that reaches no pond,
    whether or not it is listed as bypass, may not exceed the allowable. That is a share of the predeveloped peak, the
    historic peak of a smaller storm, or so much an acre, in each storm that the set limits. A release is routed where
    the pond has a stage table, and otherwise taken as reported. A pond that drains to another, and gives no limit of
    its own, is judged at the last."""
    for storm in limited_storms(study) if not all(pond.is_for_quality for pond in study.ponds.values()) else ():
        yield from _in_storm(study, storm)


def _in_storm(study: Study, storm: str) -> Iterator[Hit]:
    network = study.network
    for outfall in study.outfalls:
        if _detains(study, outfall):
            yield from _at_outfall(study, outfall, storm)
    for name, pond in study.ponds.items():
        if ("ponds", name) in network.detained and (pond.historic or pond.watershed):
            bypass_cfs = study.results.ponds[name].bypass_cfs.get(storm) if pond.bypass else 0.0
            yield from _judged(_Case(study, storm, [name], network.named_by(pond, "bypass"), bypass_cfs))
    undetained = [each for each in study.outfalls if not _detains(study, each)]
    if stray := [row for each in undetained for row in (*each.bypass, *(("ponds", name) for name in each.ponds))]:
        last = [name for outfall in study.outfalls for name in outfall.ponds]
        bypass = [row for outfall in study.outfalls for row in outfall.bypass]
        site = _Case(study, storm, last, bypass, study.results.outfalls[WHOLE_SITE].bypassed_cfs.get(storm))
        if site.has_limit and site.is_over(site.upper_cfs) and _are_linked(study, last):
            site.subject = PROJECT
            yield _over(site)
        else:
            why = f"the files do not say which pond's allowance covers {subjects_named(stray)} (bypass)"
            yield not_checked(PROJECT, f"the site's {storm}-year release", why, storm)


def _detains(study: Study, outfall: Outfall) -> bool:
    """Whether a pond for floods is on the way to it."""
    above = study.network.upstream(("ponds", name) for name in outfall.ponds)
    return any(table == "ponds" and not study.ponds[name].is_for_quality for table, name in above)


def _are_linked(study: Study, ponds: list[str]) -> bool:
    return all(links_are_known(study, study.ponds[name]) for name in ponds)


def _at_outfall(study: Study, outfall: Outfall, storm: str) -> Iterator[Hit]:
    bypass_cfs = study.results.outfalls[outfall.name].bypassed_cfs.get(storm)
    if not _are_linked(study, outfall.ponds) and (outfall.unplaced or not study.network.site_land):
        case = _Case(study, storm, outfall.ponds, [], 0.0)
        land = subjects_named(outfall.unplaced) or "any land"
        why = f"the files do not say whether {land} drains to the pond or past it (inflow)"
        yield from list(_judged(case)) or [not_checked(case.subject, f"the {storm}-year release", why, storm)]
        return
    case = _Case(study, storm, outfall.ponds, outfall.bypass, bypass_cfs)
    hits = list(_judged(case))
    yield from hits or _on_its_own_figures(case, outfall)
    for name in outfall.ponds if len(outfall.ponds) > 1 and not hits else []:
        own = _Case(study, storm, [name], [], 0.0)
        if own.is_over(own.upper_cfs):
            text = f"its {storm}-year release, {number(own.total_cfs)} cfs, is over its own share of the allowable, "
            text += (
                f"{number(own.upper_cfs)} cfs, though the outfall as a whole is within it. Confirm that this is meant."
            )
            yield Hit(("ponds", name), text, f"{number(own.total_cfs)} cfs", storm=storm, severity="warning")


def _judged(case: _Case) -> Iterator[Hit]:
    study, storm = case.study, case.storm
    what = f"the {storm}-year release"
    if case.has_limit and case.is_over(case.upper_cfs):
        yield _over(case)
        return
    for name in case.ponds:
        subject, pond = ("ponds", name), study.ponds[name]
        if not case.limits[name] or (case.has_limit and case.is_over(case.lower_cfs)):
            yield not_checked(subject, what, missing_for_allowable(study, pond), storm)
        elif case.releases[name] is None:
            why = why_not_routed(study, pond, storm) if pond.curve else "the pond has no stage table and reports none"
            yield not_checked(subject, what, why, storm)
        elif case.bypass_cfs is None:
            yield not_checked(subject, what, "the flow that bypasses the pond could not be computed", storm)


def _over(case: _Case) -> Hit:
    study, storm, total_cfs, limit_cfs = case.study, case.storm, case.total_cfs, case.upper_cfs
    is_routed = all(name in study.ratings and case.releases[name] for name in case.ponds)
    text = f"the {'routed' if is_routed else 'reported'} {storm}-year release"
    text += f" of {rows_named('ponds', case.ponds)}" * (len(case.ponds) > 1)
    text += f", {number(sum(map(case.release_cfs, case.ponds)))} cfs, "
    if case.bypass_cfs:
        text += f"with {number(case.bypass_cfs)} cfs that leaves undetained{_sources(case)}, "
    trusted = all(study.is_trusted(("ponds", name), storm, "allowable_cfs") for name in case.ponds)
    allowed = f"{apart(limit_cfs, total_cfs)} cfs"
    text += (
        f"exceeds the allowable {allowed} ({_basis(case)})"
        if trusted
        else "exceeds the allowable, which will be lower still once its inputs are corrected"
    )
    severity = wording = None
    claims = [study.claims[name] for name in case.ponds]
    served_ac = study.network.area_ac({row for claim in claims for row in claim.served} | set(case.bypass))
    earned_ac = sum(claim.earned_ac or 0 for claim in claims)
    if _combines_within(case):
        severity, wording = "note", worded("Release rests on combined hydrographs", "the limit is met by timing")
        text += " if the peaks are added. It meets the limit with the hydrographs combined, as the report has them."
    elif _is_within_as_routed_by_the_report(case):
        severity = "warning"
        text += ". The report routes another inflow hydrograph, and finds less. Give its source."
    elif _is_within_by_another_rating(case):
        severity = "warning"
        text += ". The report finds a little less, and weirs and grates are rated in several ways. Show the rating."
    elif stated_cfs := _own_allowable_if_within(case):
        severity = "warning"
        text += f". It is within the report's own {number(stated_cfs)} cfs, which rounding has raised. "
        text += "Carry more digits in the allowable, and restrict the outlet to that."
    elif 0 < 1.02 * earned_ac < served_ac and not case.is_over(limit_cfs * served_ac / earned_ac):
        severity = "warning"
        text += f". That allowance is for {number(earned_ac)} of the {number(served_ac)} ac that drain there. "
        text += "Show the allowable for all of that land, or restrict the outlet."
    else:
        text += f". {_remedy(case)}"
    path = ("reported", "release_cfs", storm) if case.subject != PROJECT else ()
    return Hit(
        case.subject,
        text,
        f"{number(total_cfs)} cfs",
        f"at most {allowed}" * trusted,
        storm,
        path,
        severity,
        wording=wording,
    )


def _own_allowable_if_within(case: _Case) -> float | None:
    """The allowable that the report states, if the release meets it and the report's rounded steps give it."""
    study, storm = case.study, case.storm
    stated = [study.ponds[name].reported.allowable_cfs.get(storm) for name in case.ponds]
    doubted = {(each.table, each.subject) for each in study.discrepancies if not (each.missing or each.safe)}
    sets_it = {*study.network.sets_allowance, *(("ponds", name) for name in case.ponds)}
    if (
        not all(stated)
        or doubted & sets_it
        or not all(study.is_trusted(row, storm, "allowable_cfs") for row in sets_it)
    ):
        return None
    stated_cfs = sum(each or 0 for each in stated)
    return stated_cfs if case.total_cfs <= stated_cfs <= (1 + MOST_ROUNDING) * case.upper_cfs else None


def _sources(case: _Case) -> str:
    network = case.study.network
    splits = [
        link.source
        for row in network.upstream(("ponds", name) for name in case.ponds)
        for link in network.below[row]
        if link.split
        and link.target not in network.detained
        and link.target[0] != "ponds"
        and case.study.share(link, case.storm)
    ]
    names = [subjects_named(case.bypass), f"the split at {subjects_named(splits)}" * bool(splits)]
    return f" from {' and '.join(filter(None, names))}" * any(names)


def _remedy(case: _Case) -> str:
    study, name = case.study, case.subject[1]
    if case.upper_cfs < _PRINTED_CFS / 10:
        return "No outlet that drains the pond can meet that. Ask for a variance."
    if case.is_over(case.upper_cfs, case.bypass_cfs or 1e-9):
        return "That flow alone is over it, so no outlet would serve. Bring it to the pond."
    crest_ft = spillway_ft(study.ponds[name]) if name in study.ponds else None
    if (
        crest_ft is not None
        and (stage_ft := study.results.ponds[name].stage_ft.get(case.storm, crest_ft)) > crest_ft + 0.01
    ):
        words = (
            f"The water stands {stage_ft - crest_ft:.2f} ft over the spillway, so a smaller outlet would only spill "
        )
        return words + "more. Enlarge the pond, or raise the spillway, until it holds the storm."
    other_way = ", or bring that flow to the pond" * bool(case.bypass_cfs)
    return f"Restrict the outlet{other_way}, and show that the pond then holds the storm."


def _is_within_by_another_rating(case: _Case) -> bool:
    ponds = [case.study.ponds[name] for name in case.ponds]
    own_cfs = sum(pond.reported.release_cfs.get(case.storm, float("inf")) for pond in ponds) + (case.bypass_cfs or 0)
    is_near = case.total_cfs < own_cfs * (1 + case.study.criteria.settings["agreement"]["method_doubt_pct"] / 100)
    return is_near and any(is_inexact(case.study, pond) for pond in ponds) and not case.is_over(case.upper_cfs, own_cfs)


def _is_within_as_routed_by_the_report(case: _Case) -> bool:
    ponds = [case.study.ponds[name] for name in case.ponds]
    own_cfs = sum(pond.reported.release_cfs.get(case.storm, float("inf")) for pond in ponds) + (case.bypass_cfs or 0)
    differs = any(routes_another_hydrograph(case.study, pond, case.storm) for pond in ponds)
    return differs and not case.is_over(case.upper_cfs, own_cfs)


def _basis(case: _Case) -> str:
    study = case.study
    base, share = limited_storms(study)[case.storm]
    if is_by_unit(study):
        area_ac = sum(study.claims[name].earned_ac or study.claims[name].claimed_ac or 0 for name in case.ponds)
        return f"{case.upper_cfs / area_ac:.3g} cfs an acre on {number(area_ac)} ac"
    if not is_by_historic(study):
        basis = f"{100 * share:g}% of the predeveloped peak"
    elif base:
        basis = f"{100 * share:g}% of " * (share != 1) + f"the historic {base}-year peak"
    else:
        basis = "the higher of the historic peaks that could apply"
    return basis + " of the land served" * any(study.claims[name].share < 1 for name in case.ponds)


def _combines_within(case: _Case) -> bool:
    """Whether all of it meets at one point, where the report and Outfall both find a combined peak within the limit."""
    study, network = case.study, case.study.network
    ends = {network.end[row] for row in (*(("ponds", name) for name in case.ponds), *case.bypass)}
    if len(ends) > 1 or (end := ends.pop())[0] != "design_points":
        return False
    peaks = (
        study.results.design_points[end[1]].combined_q_cfs.get(case.storm),
        study.reported(end, "q_cfs").get(case.storm),
    )
    return all(peak_cfs and not case.is_over(case.upper_cfs, peak_cfs) for peak_cfs in peaks)


def _on_its_own_figures(case: _Case, outfall: Outfall) -> Iterator[Hit]:
    """A report whose own flows are over the limit is not passed on the strength of lower recomputed ones."""
    study, storm, network = case.study, case.storm, case.study.network
    if any(network.land(row).offsite for row in network.land_above(outfall.ends, False) if row not in network.detained):
        return
    flows = [study.reported(end, PEAK_KEYS[end[0]]).get(storm) for end in outfall.ends]
    total_cfs = sum(each - min(each.half_unit, 0.5) for each in flows if each)
    if case.is_over(case.upper_cfs * 1.01, total_cfs or None):
        found, allowed = f"{number(sum(filter(None, flows)))} cfs", f"{number(case.upper_cfs)} cfs"
        text = f"the report's own {storm}-year flows leave the site at {found}, over the allowable {allowed}, though "
        text += f"they recompute to {number(case.total_cfs)} cfs. Reconcile them."
        wording = worded("Reported flows over the allowable", "the report's own flows exceed the allowable rate")
        yield Hit(case.subject, text, found, f"at most {allowed}", storm, severity="warning", wording=wording)


def _limits_cfs(study: Study, name: str, storm: str) -> list[float]:
    """The allowable, or the two that it could be if the files do not say which historic storm applies."""
    result, settings = study.results.ponds[name], study.criteria.rule("release-rate")
    if storm in result.allowable_cfs:
        return [result.allowable_cfs[storm]]
    if study.ponds[name].is_for_quality:
        return [0.0]
    either = [str(settings[key]) for key in ("urbanizing_storm_yr", "rural_storm_yr")]
    if is_by_historic(study) and not historic_storm(study) and all(each in result.predeveloped_cfs for each in either):
        return sorted(result.predeveloped_cfs[each] for each in either)
    return []


@rule(
    "release-mismatch",
    "Release differs",
    "a predeveloped, allowable or routed flow differs from the recomputed one",
    "Correct these values and the outlet design.",
)
def release_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """The reported predeveloped peak and allowable release are recomputed step by step, and a reported release is
    compared with level-pool routing through the pond's stage table. A stricter allowable, or a higher release than
    routing gives, is on the safe side. Where a grate, a weir or the district's workbook is in play, a difference that
    changes no verdict is a note."""
    citations = study.criteria.settings["equations"]["routing"], study.criteria.rule("release-rate")["citation"]
    for found in mismatches(study, ("ponds",)):
        said = hit(study, found, citations[found.field != "release_cfs"])
        if said.discrepancy and _is_of_method(study, found):
            text = f"the {quantity(found.field, found.storm)} is reported as {said.found} and routes to "
            text += (
                f"{number(found.expected or 0)} cfs. Weirs, grates and inflows are rated in several ways, and "
                "that changes no verdict."
            )
            said = replace(said, text=text, severity="note", wording=_OF_METHOD)
        if said.discrepancy and found.field == "release_cfs" and not (found.safe or said.severity):
            brief = f"the report understates the {quantity(found.field, found.storm)} as {said.found}"
            said = replace(said, caused_by=(("release-rate", said.subject),), brief=brief)
        yield said


def _is_of_method(study: Study, found: Discrepancy) -> bool:
    pond, routed_cfs = study.ponds[found.subject], found.expected or 0
    if not is_inexact(study, pond) or found.field == "allowable_cfs":
        return False
    if found.field == "predeveloped_cfs":
        is_limiting = any(base == found.storm for base, _ in limited_storms(study).values())
        return study.results.ponds[pond.id].predeveloped_from == "cuhp" and not is_limiting
    limit_cfs = allowed_cfs(study, pond, found.storm or "")
    is_near = found.departure < study.criteria.settings["agreement"]["method_doubt_pct"] / 100
    if limit_cfs is None:
        return is_near or found.storm != MAJOR
    return (is_near or found.safe) and routed_cfs <= limit_cfs
