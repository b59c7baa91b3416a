"""Compare the whole Rational Method network, from the basins down, and diagnose what differs."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from math import ceil
from typing import Any

from rules.agreement import basins, design_points
from rules.agreement.basins import Changes, may_round, with_changes
from rules.agreement.causes import FULLY_DIAGNOSED, Mistake, Suspect, implied_depth_in, name_causes, rainfall_mistakes
from rules.agreement.design_points import Carried
from rules.agreement.rounding import Rounding
from rules.agreement.walk import Contradicted, Step, Walk
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.recompute.basins import by_years
from rules.recompute.method import Method
from rules.submittal.references import Subject

_SAMPLE = 25  # Rows used to solve for an implied depth
_USUAL = 3  # Rows that a mistake must have fitted to be tried first
_CARRIED = ("tc_min", "ca_ac", "q_cfs")


@dataclass
class _Row:
    """A basin or design point, walked under each accepted practice until one agrees."""

    subject: Subject
    reported: Any
    walker: Callable[[Method, Walk], None]
    mistakes: Callable[[list[str]], Iterable[Mistake]]
    walks: list[tuple[Method, Walk]]

    def __post_init__(self) -> None:
        self.walk = min((walk for _, walk in self.walks), key=lambda walk: len(walk.failed))

    def trial(self, changes: Changes, rounding: Rounding | None = None) -> tuple[list[Step], Walk]:
        """The failing steps that agree once the method is changed, if no other step then fails; and that walk."""
        best: tuple[list[Step], Walk] = [], self.walk
        for method, unchanged in self.walks:
            walk = Walk(rounding or self.walk.rounding, may_fail=self.walk.failed)
            try:
                self.walker(with_changes(method, changes), walk)
            except Contradicted:
                continue
            removed = [step for step in self.walk.failed if step in unchanged.failed and step not in walk.failed]
            if len(removed) > len(best[0]) and not walk.unchecked.keys() - self.walk.unchecked.keys():
                best = removed, walk
            if len(best[0]) == len(self.walk.failed):
                break
        return best

    def figure(self, step: Step) -> Any:
        value = getattr(self.reported, step[0])
        return value[step[1]] if step[1] else value


def compare(study: Study, rounding: Rounding) -> Carried:
    carried = Carried()
    storms = _storms_carried(study)
    suspects: dict[Subject, Suspect] = {}
    depths: dict[str, float] = {}
    for table, rows in (("basins", study.rows["basins"].values()), ("design_points", study.points_in_order)):
        failing = [row for row in _walk_rows(study, table, rows, rounding, storms, carried) if row.walk.failed]
        depths = _implied_depths(study, failing, [storm for storm in study.p1_in if storm not in depths]) | depths
        fitted: Counter[str] = Counter()
        for count, row in enumerate(failing):
            usual = {words for words, times in fitted.items() if times >= _USUAL}
            suspects[row.subject] = _diagnose(study, row, depths, usual, count < FULLY_DIAGNOSED)
            fitted.update({mistake.explanation for mistake, _ in suspects[row.subject].explained})
        # Rain that was wrong in the basins is wrong at the points below them too.
        wrong_rain = [
            each.cause
            for subject, suspect in suspects.items()
            if subject[0] != table
            for each in suspect.accepted
            if each.changes.keys() & {"p1_in", "rainfall_storms"}
        ]
        name_causes((suspects[row.subject] for row in failing), already=wrong_rain)
        for row in failing:  # What a mistake did to unprinted values goes on to the points below.
            for mistake in suspects[row.subject].accepted:
                carried.widen(row.subject, row.trial(mistake.changes)[1].carried)
    _fold_downstream(study, suspects)
    study.discrepancies += [each for suspect in suspects.values() for each in suspect.discrepancies]
    return carried


def _storms_carried(study: Study) -> list[str]:
    """The storms for which something downstream needs each basin's flow."""
    reports = [point.reported for point in study.submittal.design_points]
    for_ponds = study.p1_in if any(pond.historic for pond in study.submittal.ponds) else []
    return by_years([*for_ponds, *(storm for each in reports for storm in (*each.ca_ac, *each.q_cfs))])


def _walk_rows(
    study: Study, table: str, rows: Iterable[Any], rounding: Rounding, storms: list[str], carried: Carried
) -> Iterator[_Row]:
    curves = [study.method.curve] if study.submittal.rainfall.intensity else study.criteria.data["intensity_sources"]
    stated = [replace(study.method, curve=curve) for curve in curves if curve != "noaa" or study.method.noaa_inhr]
    combinations_of: dict[str, list[Method]] = {}
    for given in rows:
        walker: Callable[[Method, Walk], None]
        if table == "basins":
            walker = partial(basins.walk_basin, given, storms=storms)
            practices, mistakes = basins.practices(given), partial(basins.mistakes, given, study.method)
        else:
            walker = partial(design_points.walk_point, given, storms=storms, study=study, carried=carried)
            practices = design_points.practices(study, given)
            mistakes = partial(design_points.mistakes, study, given, study.method)
        practices += [{"whole_minutes": True}] * may_round(given.reported, 2)
        practices += [{"upstream_as_reported": True}] * getattr(given, "upstream_unknown", False)
        if (key := repr(practices)) not in combinations_of:
            combinations_of[key] = _combined(stated or [study.method], practices)

        settled = given.reported.tc_min is not None and not getattr(given, "land_uses", None)
        row = _Row(
            (table, given.id), given.reported, walker, mistakes, _walks(walker, combinations_of[key], rounding, settled)
        )
        carried.spans[row.subject] = {step: span for step, span in row.walk.carried.items() if step[0] in _CARRIED}
        for _, walk in row.walks:
            if walk is not row.walk and len(walk.failed) == len(row.walk.failed):
                carried.widen(row.subject, walk.carried)
        if table == "design_points":
            carried.add_basin_peaks(row.subject, study.tributaries[given.id], storms)
        for step, missing in row.walk.unchecked.items():
            study.discrepancies.append(Discrepancy(*row.subject, *step, row.figure(step), missing=missing))
        yield row


def _combined(stated: list[Method], practices: list[Changes]) -> list[Method]:
    return [
        with_changes(method, {key: value for practice in chosen for key, value in practice.items()})
        for size in range(len(practices) + 1)
        for chosen in combinations(practices, size)
        for method in stated
    ]


def _walks(
    walker: Callable[[Method, Walk], None], methods: list[Method], rounding: Rounding, settled: bool
) -> list[tuple[Method, Walk]]:
    """One walk that agrees is enough if the row is `settled`: it prints what it carries on."""
    walks: list[tuple[Method, Walk]] = []
    for method in methods:
        walker(method, walk := Walk(rounding))
        if method.partial_area:  # The whole area goes on downstream, though a part of it sets the peak here.
            peaks = {step: span for step, span in walk.carried.items() if step[0] == "q_cfs"}
            walk.carried = walks[0][1].computed | peaks
        elif method.whole_minutes and ("tc_min", None) in walk.carried:
            walk.carried["tc_min", None] = walk.carried["tc_min", None].or_rounded(0)
        walks.append((method, walk))
        if settled and not walk.failed:
            break
    return walks


def _implied_depths(study: Study, failing: list[_Row], storms: list[str]) -> dict[str, float]:
    depths = {}
    for storm in storms:
        rows = [row for row in failing if {("intensity_inhr", storm), ("q_cfs", storm)} & row.walk.failed.keys()][
            :_SAMPLE
        ]
        # Any one flow can be had from some depth. A lone row counts only if its intensity is what differs.
        direct = all(("intensity_inhr", storm) in row.walk.failed and row.reported.tc_min for row in rows)
        flows = [row.reported.q_cfs for table in ("basins", "design_points") for row in study.rows[table].values()]
        in_basins = sum(storm in basin.reported.q_cfs for basin in study.submittal.basins)
        if rows and rows[0].subject[0] == "design_points" and in_basins and not direct:
            continue  # The basins agree with the stated depth.
        everyone = len(rows) == (in_basins or sum(storm in each for each in flows))
        if rows and (depth := _implied_depth(study, storm, rows, 1 if direct else 2 if everyone else 3)):
            depths[storm] = depth
    return depths


def _implied_depth(study: Study, storm: str, rows: list[_Row], fewest: int) -> float | None:
    def first_step(row: _Row) -> Step:
        return ("intensity_inhr", storm) if ("intensity_inhr", storm) in row.walk.failed else ("q_cfs", storm)

    def ratios(depth_in: float) -> list[float]:
        found = []
        for row in rows:
            row.walker(
                replace(row.walks[0][0], p1_in={**study.p1_in, storm: depth_in}), walk := Walk(row.walk.rounding)
            )
            if (figure := row.figure(first_step(row))) and (span := walk.computed.get(first_step(row))):
                found.append(span.middle / figure)
        return found

    def explained(depth_in: float) -> list[_Row]:
        return [row for row in rows if first_step(row) in row.trial({"p1_in": {**study.p1_in, storm: depth_in}})[0]]

    return implied_depth_in(
        study.p1_in[storm], ratios, explained, max(fewest, ceil(0.8 * len(rows))), study.p1_in.values()
    )


def _diagnose(study: Study, row: _Row, depths: dict[str, float], usual: set[str], thorough: bool) -> Suspect:
    """The `usual` mistakes, which fitted earlier rows, come first. If one explains the whole row, no other is tried."""
    coarse = row.trial({}, row.walk.rounding.as_printed())[0]
    unclassified = row.subject[0] == "basins" and study.rows["basins"][row.subject[1]].urban is None
    other_class = row.trial({"other_class": True})[0] if unclassified else []
    # Coarse digits excuse a row only if they explain all of it, and no flow in it is far out.
    compared = {
        *row.walk.failed,
        *(("q_cfs", storm) for storm, flow in row.reported.q_cfs.items() if flow.half_unit < 0.02 * flow),
    }
    is_coarse = len(coarse) == len(row.walk.failed) and all(
        row.walk.rounding.is_small(row.figure(step), study.value(row.subject, *step)) for step in compared
    )
    found = {}
    for step, span in row.walk.failed.items():
        found[step] = each = Discrepancy(*row.subject, *step, row.figure(step), doubt=span.doubt)
        each.coarse = is_coarse
        if step in other_class and not study.criteria.doubt(each.doubt):
            each.doubt = "urban-threshold"
    suspect = Suspect(list(found.values()))
    mistakes = [*row.mistakes(by_years(storm for _, storm in found if storm)), *rainfall_mistakes(depths, study.p1_in)]
    for is_usual in (True, False):
        for mistake in mistakes:
            if (mistake.explanation in usual) == is_usual and (removed := row.trial(mistake.changes)[0]):
                suspect.explained.append((mistake, [found[step] for step in removed]))
        if not thorough or any(len(explained) == len(found) for _, explained in suspect.explained):
            break
    return suspect


def _fold_downstream(study: Study, suspects: dict[Subject, Suspect]) -> None:
    """A point that differs only because a row above it is wrong belongs to that row's finding."""
    origin: dict[Subject, dict[str | None, Discrepancy]] = {}

    def own(subject: Subject) -> dict[str | None, Discrepancy]:
        found = suspects[subject].discrepancies if subject in suspects else []
        return {each.storm: each for each in reversed(found) if _hides(study, each)}

    for point in study.points_in_order:
        subject = ("design_points", point.id)
        above: dict[str | None, Discrepancy] = {}
        for tributary in study.tributaries[point.id]:
            above = (origin.pop(tributary) if tributary in origin else own(tributary)) | above
        for each in list(suspects[subject].discrepancies) if subject in suspects else []:
            # A time, and the 5-year C behind it, reach every storm.
            source = above.get(each.storm) or above.get(None) or above.get("5")
            source = source or (None if each.storm else next(iter(above.values()), None))
            if source and not (source.cause and each.cause in ("peaks-added", "wrong-rainfall")):
                source.follows.append(each)
                suspects[subject].discrepancies.remove(each)
        origin[subject] = own(subject) | above


def _hides(study: Study, found: Discrepancy) -> bool:
    """Whether a mistake may have changed a time or a C·A that its row does not print."""
    if found.cause in ("peaks-added", "wrong-rainfall"):
        return False
    reaches_flow = any(each.field == "q_cfs" for each in (found, *found.follows))
    return (
        reaches_flow
        or study.rows[found.table][found.subject].reported.tc_min is None
        or found.cause == "tributary-omitted"
    )
