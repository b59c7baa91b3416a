"""It is the column that is proved, by an equation that holds on most of its rows.

One wrong cell in it is then an error, unless something about that row suggests that it was misread.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from hydrology.rational import intensity_inhr
from reviewer.intake.account import Column
from reviewer.intake.claims.site import Claim, Ref, Subject
from reviewer.intake.meaning.arithmetic import canonical
from reviewer.intake.origin import Origin
from reviewer.intake.proof.equations import FLOORS_MIN
from reviewer.intake.proof.trials import Trial, trials_of

Series = tuple[Origin, str]  # The figures of one key from one origin
Cell = tuple[Ref, str]
Chosen = Mapping[Subject, Mapping[str, Claim]]

_GIVEN = ("land_uses", "overland.", "reaches.")
_MOST_RIVALLED = 60  # Rows on which another column is tried


def series_of(claim: Claim, key: str) -> Series:
    return claim.origin, _unnumbered(key)


@lru_cache(maxsize=5000)
def _unnumbered(key: str) -> str:
    """A basin's surfaces are numbered as it has them, so that one column gives several numbers."""
    return re.sub(r"^land_uses\.[0-9]+", "land_uses", key)


def borne_out(trials: list[Trial]) -> dict[Series, str]:
    """Each with the result of the equation that shows it."""
    tally: dict[tuple[Series, str], Counter[bool]] = defaultdict(Counter)
    for trial, count in _alike(trials):
        for key in [trial.result] if _is_at_a_floor(trial) else trial.claims:
            tally[series_of(trial.known[key], key), _unnumbered(trial.result)][trial.holds] += count
    proved = {series: result for (series, result), held in tally.items() if held[True] > held[False]}
    # What no other figure gives must meet every equation that it is in.
    lacking = {
        series
        for (series, result), held in tally.items()
        if result != "reported.tc_min" and held[True] <= held[False] and series[1].startswith(_GIVEN)
    }
    return {series: result for series, result in proved.items() if series not in lacking}


def _alike(trials: list[Trial]) -> Iterator[tuple[Trial, int]]:
    """One of each kind, with how many there are. Most rows of a table take the same figures from the same columns."""
    kinds: dict[object, dict[object, list[Trial]]] = defaultdict(lambda: defaultdict(list))
    for _, run in groupby(trials, attrgetter("subject")):
        own = list(run)
        origins = [claim.origin.identity for claim in own[0].known.values()]
        of_like_rows = kinds[(*own[0].known, *origins)]
        for trial in own:
            of_like_rows[(trial.result, trial.holds, _is_at_a_floor(trial), *trial.used)].append(trial)
    return ((same[0], len(same)) for each in kinds.values() for same in each.values())


def _is_at_a_floor(trial: Trial) -> bool:
    """Any short path gives the minimum time, so it proves none."""
    return trial.result == "reported.tc_min" and trial.holds and trial.known[trial.result].number in FLOORS_MIN


def rivalled(trials: list[Trial], chosen: Chosen) -> set[Series]:
    """The columns in whose place another of the same table fits the equations better."""
    rows_of: dict[Series, dict[Subject, None]] = defaultdict(dict)
    failures: Counter[Subject] = Counter(trial.subject for trial in trials if not trial.holds)
    for trial in sorted(trials, key=lambda each: each.holds) if failures else ():
        for key, claim in trial.claims.items():
            if claim.beside and (not trial.holds or (claim.origin, key) in rows_of):
                rows_of[claim.origin, key][trial.subject] = None

    def fails(subject: Subject, key: str, rival: int) -> int:
        claim = chosen[subject][key]
        number = next((n for column, n in claim.beside.items() if column.at == rival), None)
        if number is None:
            return failures[subject]
        tried = trials_of(subject, chosen[subject], {key: number * canonical(claim.key)[1]})
        return sum(not each.holds for each in tried)

    found = set()
    for (_, key), subjects in rows_of.items():
        rows = list(subjects)[:_MOST_RIVALLED]
        first = chosen[rows[0]][key]
        for rival in (each.at for each in first.beside if _may_be_taken_for(each, first)):
            if (
                fails(rows[0], key, rival) < failures[rows[0]]
                and sum(fails(each, key, rival) - failures[each] for each in rows) < 0
            ):
                found.add(series_of(first, key))
    return found


def _may_be_taken_for(column: Column, claim: Claim) -> bool:
    is_other = column is not claim.origin.column and isinstance(claim.value, Decimal)
    return is_other and 0.1 < claim.beside[column] / (float(claim.value) or 1) < 10


def misread_cells(trials: list[Trial]) -> Iterator[Cell]:
    """In a row that fails an equation, the figures that the failure may be blamed on and not the report."""
    by_subject: dict[Subject, list[Trial]] = defaultdict(list)
    unread_where_it_holds: dict[tuple[Origin, str], Counter[int | None]] = defaultdict(Counter)
    failing = {trial.result for trial in trials if not trial.holds}
    for trial in (each for each in trials if each.result in failing):
        by_subject[trial.subject].append(trial)
        if trial.holds:
            unread_where_it_holds[trial.known[trial.result].origin, trial.result].update([None, *_unread(trial)])
    for subject, own in by_subject.items():
        failed = [each for each in own if not each.holds]
        for trial in failed:
            usual = unread_where_it_holds[trial.known[trial.result].origin, trial.result]
            has_more = any(2 * usual[at] < usual[None] for at in _unread(trial))
            is_passed_over = any(trial.result in each.inputs for each in failed)
            lacks_travel = trial.result == "reported.tc_min" and not subject.keys("reaches.", "reported.tt_min")
            if has_more or is_passed_over or lacks_travel:
                yield subject.ref, trial.result
            if trial.result == "area_ac":  # A surface is missing.
                yield from ((subject.ref, key) for key in trial.inputs)
            if _is_at_the_minimum(trial):
                yield subject.ref, "reported.tc_min"


def _unread(trial: Trial) -> set[int]:
    """The columns that have a number in its rows, and that were not understood."""
    rows = {id(claim.beside): claim.beside for claim in trial.claims.values()}
    return {column.at for row in rows.values() for column in row if not (column.key or column.known)}


def _is_at_the_minimum(trial: Trial) -> bool:
    """Whether an intensity is that of the minimum time, where the time that was read is shorter."""
    time, depth = trial.claims.get("reported.tc_min"), trial.claims.get(f"rainfall.p1_in.{trial.result.split('.')[-1]}")
    if not (time and depth):
        return False
    effective = trial.known[trial.result].number
    for factor in (trial.known[key] for key in trial.inputs - {"reported.tc_min", depth.key, canonical(depth.key)[0]}):
        effective /= factor.number if factor.is_number and factor.number else 1
    floors = (each for each in FLOORS_MIN if time.number < each)
    return any(abs(effective / intensity_inhr(depth.number, each) - 1) < 0.02 for each in floors)
