"""Every figure that the files give, by what it is about, each with where it stood and how it was taken."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from reviewer.intake.account import Column
from reviewer.intake.meaning.arithmetic import canonical
from reviewer.intake.meaning.table import spelling
from reviewer.intake.origin import Check, Origin
from reviewer.intake.template.labels import unit_of
from rules.submittal.fields import plain, soil_group
from rules.submittal.figures import figure
from rules.submittal.places import Place

OWN_FORMAT, QUOTED = 9, 0  # The ranks of a figure in Outfall's own format, and of one in the narrative
PROJECT = "project"  # The table, and the name, of the subject that holds what is of no row
_ROOM = 0.01  # Beyond the rounding of both figures

_PEAKS = {
    "design_points": "reported.q_cfs.",
    "basins": "reported.q_cfs.",
    "catchments": "reported.peak_cfs.",
    "swmm_nodes": "reported.peak_cfs.",
    "ponds": "reported.release_cfs.",
}

Ref = tuple[str, str, str]  # A subject's table, spelling and condition


class Claim(NamedTuple):
    key: str  # Dotted, in the unit that it was given in
    value: Any
    place: Place
    rank: int
    origin: Origin
    weak: bool = False  # Used only for want of a better figure, and never held against one
    storm: str | None = None  # Of the table or row that it stands in
    is_guessed: bool = False  # It was recognized from a picture.
    is_quoted: bool = False  # It stands in the narrative or on the plan.
    beside: Mapping[Column, float] = {}  # The numbers of its row

    @property
    def merit(self) -> tuple[bool, bool, int]:
        return not self.weak, not self.is_quoted and self.rank > QUOTED, self.rank

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, Decimal) and self.value.is_finite()

    @property
    def number(self) -> float:
        return float(self.value) * canonical(self.key)[1]

    @property
    def half_unit(self) -> float:
        return _half_unit(str(self.value)) * canonical(self.key)[1]

    @property
    def shown(self) -> str:
        unit, value = unit_of(self.key), self.value
        if isinstance(value, Decimal) and len(value.as_tuple().digits) > 6:
            value = f"{float(value):.4g}" if abs(value) < 1000 else f"{value:.0f}"
        return f"{value}{'' if unit in ('', '%') else ' '}{unit}"[:100]


@lru_cache(maxsize=50_000)
def _half_unit(digits: str) -> float:
    return figure(digits).half_unit


@lru_cache(maxsize=5000)
def _starting_with(keys: tuple[str, ...], prefixes: tuple[str, ...]) -> tuple[str, ...]:
    """The rows of a table have the same keys."""
    return tuple(key for key in keys if key.startswith(prefixes))


@dataclass(eq=False, slots=True)
class Subject:
    """A basin, a design point, a pond or a work, in one condition."""

    table: str
    name: str
    condition: str
    place: Place
    rank: int = 0  # Of the best table that lists it
    claims: dict[str, tuple[Claim, ...]] = field(default_factory=dict)
    words: dict[str, list[Claim]] = field(default_factory=lambda: defaultdict(list))  # Remarks and lists of names
    checks: list[Check] = field(default_factory=list)  # Those of its sheets
    ref: Ref = field(init=False)

    def __post_init__(self) -> None:
        self.ref = self.table, spelling(self.name), self.condition

    def add(self, claim: Claim) -> None:
        key = canonical(claim.key)[0]
        self.claims[key] = self.claims.get(key, ()) + (claim,)

    def best(self, key: str) -> Claim | None:
        """The calculation sheet's. Among equals, the one that most others agree with, and then the major storm's."""
        if not (claims := self.claims.get(key)):
            return None
        if len(claims) == 1:
            return claims[0]
        claims = claims[:50]
        top = max(merits := [each.merit for each in claims])
        if merits.count(top) == 1:
            return claims[merits.index(top)]
        rivals = [each for each, merit in zip(claims, merits, strict=True) if merit == top]
        if all(each.value == rivals[0].value for each in rivals):
            return next((each for each in rivals if each.storm == "100"), rivals[0])
        return max(rivals, key=lambda c: (sum(agree(c, o) for o in claims if not o.weak), c.storm == "100"))

    def chosen(self) -> dict[str, Claim]:
        return {key: own[0] if len(own) == 1 else self.best(key) or own[0] for key, own in self.claims.items() if own}

    def number(self, key: str) -> float | None:
        claims = self.claims.get(key, ())
        claim = claims[0] if len(claims) == 1 else self.best(key) if claims else None
        return claim.number if claim and isinstance(claim.value, Decimal) else None

    def keys(self, *prefixes: str) -> list[str]:
        return [key for key in _starting_with(tuple(self.claims), prefixes) if self.claims[key]]

    def said(self, key: str) -> str:
        claims = self.words.get(key)
        return "; ".join(dict.fromkeys(str(each.value) for each in claims)) if claims else ""

    def drop(self, *prefixes: str) -> None:
        for key in [key for key in self.claims if key.startswith(prefixes)]:
            del self.claims[key]

    def state(self, key: str, value: Any, origin: Origin, place: Place | None = None) -> None:
        """A value that stands in no cell of its own."""
        self.claims[canonical(key)[0]] = (Claim(key, value, place or self.place, OWN_FORMAT - 1, origin),)


class Site:
    def __init__(self) -> None:
        self._all: dict[Ref, Subject] = {}
        self._by_table: dict[str, dict[Subject, None]] = defaultdict(dict)

    def copy(self) -> "Site":
        other = Site()
        for each in self._all.values():
            claims, words = dict(each.claims), defaultdict(list, {key: list(own) for key, own in each.words.items()})
            other._add(
                Subject(each.table, each.name, each.condition, each.place, each.rank, claims, words, each.checks)
            )
        return other

    @property
    def project(self) -> Subject:
        return self.named(PROJECT, PROJECT, "developed", Place(""))

    def named(self, table: str, name: str, condition: str, place: Place, rank: int = 0) -> Subject:
        if (subject := self.find(table, name, condition)) is None:
            self._add(subject := Subject(table, name, condition, place))
        if rank > subject.rank:
            subject.name, subject.place, subject.rank = name, place, rank
        return subject

    def _add(self, subject: Subject) -> None:
        self._all[subject.ref] = subject
        self._by_table[subject.table][subject] = None

    def find(self, table: str, name: str, condition: str) -> Subject | None:
        return self._all.get((table, spelling(name), condition))

    def at(self, ref: Ref) -> Subject | None:
        return self._all.get(ref)

    def of(self, table: str, condition: str | None = None) -> list[Subject]:
        return [each for each in self._by_table[table] if condition in (None, each.condition)]

    def one_hour_depths(self) -> dict[str, Claim]:
        return {key: claim for each in self.of(PROJECT) for key, claim in each.chosen().items() if ".p1_in." in key}

    def remove(self, subject: Subject) -> None:
        del self._all[subject.ref], self._by_table[subject.table][subject]

    def rename(self, subject: Subject, name: str) -> None:
        self.remove(subject)
        subject.name, subject.ref = name, (subject.table, spelling(name), subject.condition)
        self._add(subject)

    def id_of(self, subject: Subject) -> str:
        """Existing and proposed basins may share a name."""
        is_shared = subject.condition == "historic" and self.find(subject.table, subject.name, "developed")
        return f"{subject.name} (historic)" if is_shared and subject.rank < OWN_FORMAT else subject.name

    def __iter__(self) -> Iterator[Subject]:
        return iter(list(self._all.values()))


class Doubt(NamedTuple):
    """What is unproved about a subject, apart from any one of its figures."""

    about: Ref
    words: str  # "that …"
    place: Place | None = None
    keys: tuple[str, ...] = ()  # With none, it may be no such thing at all.
    otherwise: bool | str | None = None  # What they would hold instead
    standing: str = "assumed"


def peaks_of(site: Site) -> Iterator[tuple[Subject, str, Claim]]:
    """Each peak flow of the developed hydrology, with its key."""
    for table, stem in _PEAKS.items():
        for subject in site.of(table, "developed"):
            yield from (
                (subject, key, claim) for key in subject.keys(stem) if (claim := subject.best(key)) and claim.is_number
            )


def agree(one: Claim, other: Claim) -> bool:
    if one.value == other.value and one.key == other.key:
        return True
    try:
        if isinstance(one.value, Decimal) and isinstance(other.value, Decimal):
            room = one.half_unit + other.half_unit + _ROOM * min(abs(one.number), abs(other.number))
            is_rounded_up = other.rank < 2 and "_cfs" in one.key and 0 < other.number - one.number < 2 * other.half_unit
            return abs(one.number - other.number) <= room or is_rounded_up
        if one.key == "soil":
            return soil_group(one.value) == soil_group(other.value)
    except ValueError:
        return True  # What is no value is set aside, and not compared.
    return type(one.value) is not type(other.value) or plain(one.value) == plain(other.value)
