"""Two figures conflict only if both are shown to be the same quantity, of the same thing. Their neighbours show it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from reviewer.intake.claims.site import QUOTED, Claim, Site, Subject, agree
from reviewer.intake.origin import Origin
from reviewer.intake.proof.columns import Cell, Series
from reviewer.intake.remarks import Remarks
from reviewer.intake.template.labels import label

_FEWEST_AGREEING = 2
_COMPARED = ("area_ac", "imperviousness_pct", "soil", "reported.", "overland.", "reaches.", "rainfall.p1_in.")


class Conflict(NamedTuple):
    subject: Subject
    key: str
    used: Claim
    other: Claim
    doubt: str = ""  # Why they may not be one quantity


class Compared(NamedTuple):
    conflicts: list[Conflict]
    repeated: set[Series]  # Columns whose figures stand elsewhere too, under other headings
    contested: set[Cell]  # Figures that differ from another, where it is not known why
    remarks: Remarks


def compared(site: Site) -> Compared:
    pairs = [each for subject in site for each in _pairs(subject)]
    neighbours: dict[Origin | Series, Counter[bool]] = defaultdict(Counter)
    rows: dict[tuple[Subject, object], Counter[bool]] = defaultdict(Counter)
    repeats: dict[tuple[Series, Origin], Counter[bool]] = defaultdict(Counter)
    counted: set[int] = set()
    for pair, agrees in (each for each in pairs if not each[1] or _is_telling(each[0].other)):
        is_first = agrees and id(pair.used) not in counted and pair.used.origin != pair.other.origin
        counted.update([id(pair.used)] * is_first)
        for claim in (pair.other, *[pair.used] * is_first):
            neighbours[claim.origin][agrees] += 1
            neighbours[claim.origin, pair.key][agrees] += 1
        rows[pair.subject, _row_of(pair.other)][agrees] += 1
        if pair.other.origin.layout != pair.used.origin.layout:
            repeats[(pair.used.origin, pair.key), pair.other.origin][agrees] += 1
            repeats[(pair.other.origin, pair.key), pair.used.origin][agrees] += pair.subject.table == "design_points"

    conflicts, contested, remarks, named = [], set(), Remarks(), set()
    for pair in (each for each, agrees in pairs if not agrees):
        origin = pair.other.origin
        own, in_all = neighbours[origin, pair.key], neighbours[origin]
        if own[False] > max(1, own[True]):  # More likely another quantity than so many slips
            contested.add((pair.subject.ref, pair.key))
            if origin not in named and pair.other.rank > QUOTED:
                remarks.set_aside(pair.other.place, _differs_throughout(pair, own))
            elif origin not in named and origin.layout == "sentence" and pair.subject.table == "design_points":
                conflicts.append(pair._replace(doubt="most like it differ too"))
            named.add(origin)
            continue
        row = rows[pair.subject, _row_of(pair.other)]
        is_shown = in_all[True] >= _FEWEST_AGREEING and in_all[True] > in_all[False]
        is_shown |= row[True] >= _FEWEST_AGREEING and row[False] == own[False] == 1
        doubt = _doubt(pair, row, site) if is_shown else "too few like it agree"
        conflicts.append(pair._replace(doubt=doubt))
        contested.update([(pair.subject.ref, pair.key)] * bool(doubt))
    repeated = {series for (series, _), held in repeats.items() if held[True] > held[False]}
    return Compared(conflicts, repeated, contested, remarks)


def _pairs(subject: Subject) -> Iterator[tuple[Conflict, bool]]:
    """Each with whether its figures agree."""
    for key, claims in subject.claims.items():
        if len(claims) > 1 and key.startswith(_COMPARED) and not key.endswith("surface"):
            used = subject.best(key)
            for other in claims:
                # A weak figure may bear another out, and is never held against it.
                if used and other is not used and ((agrees := agree(used, other)) or not (used.weak or other.weak)):
                    yield Conflict(subject, key, used, other), agrees


def _is_telling(claim: Claim) -> bool:
    """A zero, or a figure of one digit, agrees with too much to show anything."""
    return not isinstance(claim.value, Decimal) or claim.half_unit < 0.2 * abs(claim.number)


def _row_of(claim: Claim) -> object:
    return id(claim.beside) if claim.beside else claim.place


def _doubt(pair: Conflict, of_its_row: Counter[bool], site: Site) -> str:
    used, other = pair.used, pair.other
    if used.is_guessed or other.is_guessed:
        return "one of them was recognized from a picture"
    if not of_its_row[True] and of_its_row[False] > 1 and pair.subject.table != "project":
        return "nothing else in that row agrees"
    if pair.key.startswith(("reaches.", "reported.tt_")):
        return "a flow path may have several reaches"
    if not (_is_telling(used) and _is_telling(other)):
        return "one of them has too few digits to be sure of"
    if not (isinstance(used.value, Decimal) and isinstance(other.value, Decimal)):
        return ""
    if _stands_beside(used, other) or _stands_beside(other, used):
        return "the other figure stands in the same row"
    if "_cfs" in pair.key and other.number > used.number and pair.subject.table != "ponds":
        return "the larger flow may include what drains through"
    namesakes = (each for each in site if each is not pair.subject and each.ref[1] == pair.subject.ref[1])
    if any((theirs := each.best(pair.key)) and agree(theirs, other) for each in namesakes):
        return "it is the figure of another of that name"
    return ""


def _stands_beside(one: Claim, other: Claim) -> bool:
    """Whether a column that may be the same quantity has the one's figure in the other's row."""
    own = other.origin.column
    rivals = (n for column, n in other.beside.items() if column is not own and column.key in ("", other.key))
    return any(abs(number - float(one.value)) <= 0.003 * number for number in rivals)


def _differs_throughout(pair: Conflict, held: Counter[bool]) -> str:
    what = label(pair.other.key.removeprefix("rainfall.")).lower()
    return (
        f"the {what} here is {pair.other.shown}, and {pair.used.shown} at {pair.used.place}. {held[False]} of "
        f"{held.total()} such figures differ, so they may be of another condition or out of date"
    )
