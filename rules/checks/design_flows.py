"""The flow that each work is designed for, and the results that the report gives for it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rules.checks.carriers import DISTRICT, each_of, rounded_share
from rules.checks.inlet_ratings import harmlessly_rated
from rules.checks.registry import Hit, exceeds, not_checked, rule, worded
from rules.criteria.model import Settings
from rules.recompute import Study, carriers
from rules.recompute.conduits import NO_FALL
from rules.recompute.conveyance import at_its_stated_flows, design_storms, source_of
from rules.recompute.results import CarrierResult
from rules.submittal.fields import in_storm
from rules.submittal.figures import Figure
from rules.submittal.references import Subject
from rules.submittal.storms import MAJOR
from rules.submittal.works import CARRIERS, Carrier, Inlet
from rules.wording import amount, apart, named, number, quantity, storm_name, subjects_named

_LOWER_IS_UNSAFE = {"depth_ft", "hgl_ft", "headwater_ft", "spread_ft", "velocity_fps"}
_OF_METHOD = worded(
    "Worked out a little differently", "a capacity, depth or grade differs, and that changes no verdict"
)
_USUAL_DEPRESSION_IN = 3  # Of a Type R inlet. It only ever withholds a comparison.
_OF_A_PEAK = ("c-mismatch", "tc-mismatch", "tc-regional", "intensity-mismatch", "q-mismatch")
_OF_A_RATING = ("capacity_cfs", "captured_cfs")
_OTHER_DESIGN_FT = 2  # A grade this far from Outfall's is more than a difference of method.


@rule(
    "design-flow",
    "Design flow below the hydrology",
    "the design flow is less than the hydrology gives",
    "Design each for the flow that reaches it.",
)
def design_flow(study: Study, limits: Settings) -> Iterator[Hit]:
    """The flow that a street, inlet, pipe, channel or culvert is designed for may not be below the recomputed flow at
    its design point. An inlet takes the surface flow, with what passes the inlets above. Each is judged in the storms
    that the report names for it, or else the major storm, and in any that the set requires."""
    yield from _unlinked_pipes(study)
    for subject, row, result in each_of(study, *CARRIERS):
        source = source_of(study, row)
        if study.obstacles.get(subject, NO_FALL) != NO_FALL:
            yield not_checked(subject, "the capacity", study.obstacles[subject])
        short = []
        for storm in design_storms(study, subject[0], row):
            if not source or storm not in result.hydrology_storms:
                why = "the flow at its design point could not be recomputed in that storm"
                why = why if source else "the files do not say which design point's flow it takes (design_point)"
                yield not_checked(subject, f"the {storm_name(storm)} design flow", why, storm, "q_cfs")
            elif (stated := row.reported.q_cfs.get(storm)) is not None:
                flow_cfs = result.q_cfs[storm]
                least_cfs = flow_cfs * rounded_share(study, row, storm) * (1 - limits["tolerance_pct"] / 100)
                if exceeds(least_cfs, stated + min(stated.half_unit, 0.5)):
                    short.append(_too_little(study, subject, source, storm, stated, flow_cfs))
        if subject in study.unsure_flows and not short:
            yield not_checked(subject, "the design flow", f"the files do not say whether {study.unsure_flows[subject]}")
        yield from short


def _unlinked_pipes(study: Study) -> Iterator[Hit]:
    """The pipes and the design points must tell of one network."""
    pipes, network = study.carriers["pipes"], study.network
    for name, below in study.next_pipe.items():
        start, end = source_of(study, pipes[name]), source_of(study, pipes[below])
        if not (start and end) or start not in network.below or end in (start, network.to.get(start)):
            continue
        is_open = end[0] == "design_points" and study.points[end[1]].upstream_unknown
        if not is_open and end not in network.downstream([start]):
            text = (
                f"{named('pipes', name)} drains into it, but the hydrology does not bring the flow of "
                f"{subjects_named([start])} "
            )
            text += f"to {subjects_named([end])}, so its own flow leaves that out. Link them, or correct the pipes."
            wording = worded("Pipes and hydrology disagree", "the flow leaves out that of a pipe above", "Link them.")
            yield Hit(("pipes", below), text, path=("design_point",), severity="warning", wording=wording)


def _too_little(study: Study, subject: Subject, source: Subject, storm: str, stated: Figure, flow_cfs: float) -> Hit:
    found, required = f"{number(stated)} cfs", f"{apart(flow_cfs, stated)} cfs"
    text = f"it is designed for {found} in the {storm_name(storm)} storm, and "
    text += f"{'at least ' * (subject in study.unsure_flows)}{required} reaches it at "
    text += f"{subjects_named([source])}{_beside(study, subject, source, storm)}. Design it for that flow."
    # A difference that rests on Outfall's rating of an inlet is no surer than that rating.
    doubt_cfs = study.carried(*subject).doubt_cfs.get(storm, 0)
    is_unsure = doubt_cfs > 0 and stated >= 0.95 * (flow_cfs - doubt_cfs)
    text += f" The difference may be in what the inlets take, and what passes them. {DISTRICT}" * is_unsure
    path, severity = ("reported", "q_cfs", storm), "warning" if is_unsure else None
    # Works that were sized for a peak which is itself too low need no finding of their own.
    peak_cfs = study.reported(source, "q_cfs").get(storm)
    is_copied = peak_cfs is not None and abs(peak_cfs - stated) <= peak_cfs.half_unit + stated.half_unit + 0.01 * stated
    wrong_rows = _wrong_above(study, source) if is_copied else []
    if peak_cfs is not None and stated > peak_cfs:  # It counts a carry-over, which a mistake above made too low.
        wrong_rows += [row for giver in _passing_to(study, source, storm) for row in _wrong_above(study, giver)]
    causes = tuple((name, row) for row in wrong_rows for name in _OF_A_PEAK)
    return Hit(
        subject,
        text,
        found,
        required,
        storm,
        path,
        severity,
        field="q_cfs",
        right=flow_cfs,
        caused_by=causes,
        is_copied=is_copied,
        also="designed for too little flow",
    )


def _beside(study: Study, subject: Subject, source: Subject, storm: str) -> str:
    """A street that shares its point's flow takes what the pipes leave."""
    if subject[0] != "streets" or study.carried(*subject).q_cfs[storm] >= (study.peak_cfs(source, storm) or 0):
        return ""
    pipes = [each for each, row, _ in each_of(study, "pipes") if source_of(study, row) == source]
    return f", beside the flow in {subjects_named(pipes)}" if pipes else ""


def _passing_to(study: Study, target: Subject, storm: str) -> list[Subject]:
    """The rows whose inlets' carry-over reaches it, directly or past other inlets."""
    found = [target]
    for row in found:
        givers = (each.source for each in study.passing if (each.target, each.storm) == (row, storm))
        found += [each for each in dict.fromkeys(givers) if each and each not in found]
    return found[1:]


def _wrong_above(study: Study, source: Subject) -> list[Subject]:
    """The row itself, and those above it whose flow is too low."""
    too_low = [(each.table, each.subject) for each in study.discrepancies if not (each.missing or each.safe)]
    above = set(study.network.upstream([source])) if too_low and source in study.network.above else set()
    return [source, *(row for row in too_low if row in above)]


@rule(
    "hydraulics-mismatch",
    "Hydraulic result differs",
    "a reported capacity, depth or grade is more favorable than the recomputed one",
    "Show how each was obtained.",
)
def hydraulics_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """A reported capacity or capture above the recomputed one, or a depth, spread, headwater, velocity or grade below
    it, needs an explanation. Grades, velocities in pipes, streets and inlets are computed in more than one way, and a
    difference there is a note unless it decides whether the work meets its limit. All of the inlets that are credited
    with more than FHWA's equations give are one warning, or notes where a sag below has room for the difference."""
    first_inlet: Subject | None = None
    harmless = harmlessly_rated(study)
    for subject, row, result in each_of(study, *CARRIERS):
        for key, given in row.reported:
            by_storm = given if isinstance(given, dict) else {} if given is None else {None: given}
            for storm, stated in [*by_storm.items()][::-1] if key != "q_cfs" else ():
                if (value := _recomputed(subject[0], row, result, key, storm)) is None:
                    yield from _unmatched(study, subject, key, storm)
                    continue
                if not _is_too_good(key, stated, value, limits) or (
                    key == "velocity_fps" and _is_full_velocity(study, subject, storm, stated)
                ):
                    continue
                is_caught = key in _OF_A_RATING and subject[0] == "inlets" and (row.id, storm or MAJOR) in harmless
                is_idle = is_caught or _changes_nothing(study, subject, key, storm, abs(value - stated))
                said = _differs(study, subject, key, storm, stated, value, is_idle)
                if not is_idle and _needs_a_depression(row, result, key, storm, stated, limits):
                    why = carriers.lacking(row, "local_depression_in")
                    said = not_checked(subject, f"the {quantity(key, storm)}", why, storm, key)
                elif causes := _its_causes(subject, row, key, storm, stated, limits, is_idle):
                    said = replace(said, caused_by=causes)
                elif subject[0] == "inlets" and not is_idle:
                    first_inlet = first_inlet or subject
                    also = "credited with more than the equations give" * (subject != first_inlet)
                    said = replace(said, caused_by=(("hydraulics-mismatch", first_inlet),), also=also)
                yield said


def _is_too_good(key: str, stated: Figure, value: float, limits: Settings) -> bool:
    room = limits["grade_ft"] if key == "hgl_ft" else limits["tolerance_pct"] / 100 * value
    return bool((value - stated if key in _LOWER_IS_UNSAFE else stated - value) > room + stated.half_unit)


def _differs(
    study: Study, subject: Subject, key: str, storm: str | None, stated: Figure, value: float, is_idle: bool
) -> Hit:
    result = study.carried(*subject)
    if key == "hgl_ft":  # It is judged by the lowest, and told as the tables have it.
        value = result.hgl_ft[storm or ""]
    found, required = amount(stated, key), amount(value, key)
    text = f"the {quantity(key, storm)} is given as {found}, and it recomputes to {required}. "
    if key == "captured_cfs":
        text += f"The carry-over would be {number(result.bypass_cfs[storm or ''])} cfs. "
    text += "That changes no verdict." if is_idle else "Show how it was obtained."
    text += f" {DISTRICT}" * (subject[0] == "inlets" and not is_idle)
    path, citation = ("reported", key, storm or ""), study.criteria.settings["equations"][subject[0]]
    said = Hit(subject, text, found, required, storm, path, citation=citation, field=key, right=value)
    return replace(said, severity="note", wording=_OF_METHOD) if is_idle else said


def _needs_a_depression(
    row: Any, result: CarrierResult, key: str, storm: str | None, stated: Figure, limits: Settings
) -> bool:
    """Whether an inlet that gives no local depression takes what it is said to with the usual one."""
    if key not in _OF_A_RATING or not isinstance(row, Inlet) or row.local_depression_in is not None:
        return False
    carriers.inlet(
        row.model_copy(update={"local_depression_in": _USUAL_DEPRESSION_IN}), trial := CarrierResult(result.q_cfs)
    )
    value = _recomputed("inlets", row, trial, key, storm)
    return value is not None and not _is_too_good(key, stated, value, limits)


def _its_causes(
    subject: Subject, row: Carrier, key: str, storm: str | None, stated: Figure, limits: Settings, is_a_note: bool
) -> tuple[tuple[str, Subject], ...]:
    """The rules whose finding on the same work would say all that there is to say of it."""
    if key == "hgl_ft":
        return (("grade-line", subject),)
    value = _recomputed(subject[0], row, at_its_stated_flows(subject[0], row), key, storm)
    is_of_its_flow = value is not None and not _is_too_good(key, stated, value, limits)
    rules = ["design-flow"] * is_of_its_flow + ["stated-limit", "street-flow", "inlet-capacity"] * is_a_note
    return tuple((name, subject) for name in rules)


def _recomputed(table: str, row: Any, result: CarrierResult, key: str, storm: str | None) -> float | None:
    """Of the values that the report's assumptions allow, the most favorable."""
    if key == "hgl_ft":  # Programs print it inside the pipe, or in the structure.
        return grades.least_inside_ft if (grades := result.grades.get(storm or "")) else None
    if key == "headwater_ft":
        return result.least_headwater_ft.get(storm or "")
    if key == "capacity_cfs" and table == "inlets" and not row.sag:
        return result.captured_cfs.get(storm) if storm else max(result.captured_cfs.values(), default=None)
    if key == "capacity_cfs" and result.storm_capacity_cfs:
        return result.storm_capacity_cfs.get(storm) if storm else result.capacity_cfs
    return in_storm(getattr(result, key), storm or "")


def _unmatched(study: Study, subject: Subject, key: str, storm: str | None) -> Iterator[Hit]:
    """A culvert's depth of flow decides nothing, and a street's capacity is only held against its flow."""
    if (subject[0], key) not in (("culverts", "depth_ft"), ("culverts", "capacity_cfs"), ("streets", "capacity_cfs")):
        why = study.obstacles.get(subject) or "it cannot be computed from the figures at hand"
        is_in_a_sag = key == "spread_ft" and getattr(study.carriers[subject[0]][subject[1]], "sag", False)
        yield not_checked(subject, "the ponding" if is_in_a_sag else f"the {quantity(key, storm)}", why, storm, key)


def _changes_nothing(study: Study, subject: Subject, key: str, storm: str | None, excess: float) -> bool:
    """Whether a difference is one of method, and the work is within its limit either way or has its own finding."""
    result, table, row = study.carried(*subject), subject[0], study.carriers[subject[0]][subject[1]]
    if key == "hgl_ft":
        return excess < _OTHER_DESIGN_FT and getattr(row, "rim_ft", None) is not None
    if table in ("streets", "inlets") and key == "capacity_cfs" and result.capacity_cfs is not None:
        storms = [storm] if storm else design_storms(study, table, row)
        return all(
            result.q_cfs.get(each, 0) <= result.storm_capacity_cfs.get(each, result.capacity_cfs) for each in storms
        )
    if table in ("streets", "inlets"):
        return key in _LOWER_IS_UNSAFE
    return key == "velocity_fps" and table != "channels"


def _is_full_velocity(study: Study, subject: Subject, storm: str | None, stated: float) -> bool:
    """Many tables print the velocity of the full pipe, or the flow over its full area."""
    result = study.carried(*subject)
    if subject[0] != "pipes":
        return False
    full_fps = result.full_velocity_fps or 0.0
    through_fps = full_fps * result.q_cfs[storm or ""] / (result.capacity_cfs or 1)
    return any(abs(stated - each) <= 0.05 * each + 0.05 for each in (full_fps, through_fps))
