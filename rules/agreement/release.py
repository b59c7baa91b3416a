"""Compare a pond's reported predeveloped peak and allowable release, and diagnose what differs."""

from collections.abc import Iterator
from typing import Any

from hydrology import coefficients, release
from rules.agreement.causes import AREA_SLIPS, Mistake, Suspect, name_causes, soil_slip, storm_slip
from rules.agreement.design_points import Carried
from rules.agreement.rounding import Rounding, Span
from rules.agreement.walk import Contradicted, Walk
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.recompute.land import soil_shares
from rules.recompute.release import bounded, historic_storm, missing_for_allowable
from rules.submittal.model import Pond


def compare(study: Study, rounding: Rounding, carried: Carried) -> None:
    suspects = []
    for name, pond in study.rows["ponds"].items():
        _walk(study, pond, carried, walk := Walk(rounding), {})
        found = {
            step: Discrepancy(
                "ponds", name, *step, getattr(pond.reported, step[0])[step[1]], walk.unchecked.get(step, "")
            )
            for step in (*walk.failed, *walk.unchecked)
        }
        study.discrepancies += [found[step] for step in walk.unchecked]
        suspects.append(suspect := Suspect([found[step] for step in walk.failed]))
        for step, span in walk.failed.items():
            found[step].doubt = span.doubt
        for mistake in _mistakes(study, walk) if walk.failed else []:
            try:
                _walk(study, pond, carried, trial := Walk(rounding, may_fail=walk.failed), mistake.changes)
            except Contradicted:
                continue
            if removed := [found[step] for step in walk.failed if step not in trial.failed | trial.unchecked]:
                suspect.explained.append((mistake, removed))
    name_causes(suspects)
    study.discrepancies += [each for suspect in suspects for each in suspect.discrepancies]


def _walk(study: Study, pond: Pond, carried: Carried, walk: Walk, changes: dict[str, Any]) -> None:
    settings, reported = study.criteria.rule("release-rate"), pond.reported
    limited, historic = str(settings["storm_yr"]), settings["basis"] == "historic"
    lacks = missing_for_allowable(study, pond)

    def peak(storm: str | None) -> Span | None:
        storm = changes.get("storms", {}).get(storm, storm)
        if not storm or study.value(("ponds", pond.id), "predeveloped_cfs", storm) is None:
            return None
        if historic:
            return carried.spans[study.named_by(pond, "historic")[0]].get(("q_cfs", storm))
        return _predeveloped(study, pond, storm, walk.rounding, changes)

    base = historic_storm(study) if historic else limited
    peaks = {
        storm: walk.step(("predeveloped_cfs", storm), reported.predeveloped_cfs.get(storm), peak(storm), lacks)
        for storm in dict.fromkeys([*reported.predeveloped_cfs, *([base] if base else [])])
    }
    share = 1.0 if historic else changes.get("share", settings["share_pct"] / 100)
    for storm, figure in reported.allowable_cfs.items():
        allowed = peaks.get(base or "") if storm == limited else None
        doubt = "historic-release" if historic else None
        walk.step(("allowable_cfs", storm), figure, allowed and allowed.times(Span(share, share, doubt)), lacks)


def _predeveloped(study: Study, pond: Pond, storm: str, rounding: Rounding, changes: dict[str, Any]) -> Span:
    watershed: Any = pond.watershed
    soils = {changes["soil"]: 1.0} if "soil" in changes else soil_shares(watershed.soil)
    unit_flows, areas = [], []
    for sign in (-1, 1):
        area_ac, slope, p1_in = (
            value + sign * rounding.of_input(value)
            for value in (watershed.area_ac, watershed.slope, study.p1_in[storm])
        )
        area_ac, slope = area_ac * changes.get("area_factor", 1), slope * changes.get("slope_factor", 1)
        shape = release.shape_factor(watershed.length_ft - sign * rounding.of_input(watershed.length_ft), area_ac)
        slope, shape = (
            value if name in changes.get("unbounded", ()) else bounded(study, name, value)
            for name, value in (("slope", slope), ("shape", shape))
        )
        unit_flows.append(release.unit_flow_cfs_ac(int(storm), p1_in, slope, shape, soils))
        areas.append(area_ac)
    return Span(unit_flows[0], unit_flows[1]).or_rounded(2).times(Span(areas[0], areas[1]))


def _mistakes(study: Study, walk: Walk) -> Iterator[Mistake]:
    unbounded: tuple[str, ...]
    for unbounded in (("slope", "shape"), ("slope",), ("shape",)):
        yield Mistake("bounds-not-applied", "the limits on slope and shape are not applied", {"unbounded": unbounded})
    share_pct = study.criteria.rule("release-rate")["share_pct"]
    yield Mistake("release-factor-omitted", f"the factor of {share_pct:g}% is left out", {"share": 1.0})
    for unbounded in ((), ("slope",)):
        changes = {"slope_factor": 100, "unbounded": unbounded}
        yield Mistake("slope-in-percent", "the slope is entered in percent where ft/ft belongs", changes)
    for soil in coefficients.SOILS:
        yield Mistake("wrong-soil", soil_slip(soil), {"soil": soil})
    for factor, words in AREA_SLIPS[:4]:
        yield Mistake("wrong-area-unit", words, {"area_factor": factor})
    for storm in sorted({storm or "" for _, storm in walk.failed} | {historic_storm(study) or ""}):
        for other in study.p1_in if storm else []:
            yield Mistake("wrong-return-period", storm_slip(other, "peak"), {"storms": {storm: other}})
