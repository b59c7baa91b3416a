"""Choose, among the mistakes that reproduce a wrong value, the one to name."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from hydrology.units import AC_PER_SQMI, SF_PER_AC
from rules.findings import Discrepancy

FULLY_DIAGNOSED = 200  # Rows past this many are tried only with the causes found in those before them.

AREA_SLIPS = (
    (AC_PER_SQMI, "an area in acres is taken as square miles"),
    (1 / AC_PER_SQMI, "an area in square miles is taken as acres"),
    (SF_PER_AC, "an area in square feet is taken as acres"),
    (1 / SF_PER_AC, "an area in acres is taken as square feet"),
    (0.40468564, "an area in hectares is taken as acres"),
    (1 / 0.40468564, "an area in acres is taken as hectares"),
)


@dataclass(frozen=True, eq=False)
class Mistake:
    cause: str
    explanation: str  # Completes "It is what results when …"
    changes: dict[str, Any]
    implied_p1_in: Mapping[str, float] = field(default_factory=dict)
    far_fetched: bool = False  # Named only if nothing plainer fits


@dataclass
class Suspect:
    """A row's discrepancies in the order of its calculation, and which of them each mistake would remove."""

    discrepancies: list[Discrepancy]
    explained: list[tuple[Mistake, list[Discrepancy]]] = field(default_factory=list)
    accepted: dict[Mistake, Discrepancy] = field(default_factory=dict)  # Each with the first value it explains

    def leading(self, discrepancy: Discrepancy) -> list[tuple[Mistake, list[Discrepancy]]]:
        """The mistakes that explain it along with as much else as any does."""
        fitting = [each for each in self.explained if any(other is discrepancy for other in each[1])]
        most = max((len(removed) for _, removed in fitting), default=0)
        return [each for each in fitting if len(each[1]) == most]


def soil_slip(soil: str) -> str:
    return f"soil group {'C/D' if soil == 'CD' else soil} is used instead of the stated soil"


def storm_slip(storm: str, what: str) -> str:
    return f"the {storm}-year {what} is used for this storm"


def name_causes(suspects: Iterable[Suspect], fold: bool = True, already: Iterable[str] = ()) -> None:
    """Where mistakes fit one row equally, the one that fits more of the report wins. A tie names none.

    With `fold`, a later step that differs by the same mistake becomes a consequence of the first.
    `already` are causes named elsewhere in the report, once for each row.
    """
    suspects = list(suspects)
    votes = Counter(already) + Counter(
        cause
        for suspect in suspects
        for cause in {mistake.cause for each in suspect.discrepancies for mistake, _ in suspect.leading(each)}
    )

    def rank(mistake: Mistake) -> tuple[int, bool]:
        return votes[mistake.cause], not (
            mistake.implied_p1_in or mistake.far_fetched
        )  # A fitted depth is weaker evidence.

    for suspect in suspects:
        for discrepancy in list(suspect.discrepancies):
            leading = [mistake for mistake, _ in suspect.leading(discrepancy)]
            best = max(map(rank, leading), default=None)
            by_cause = {mistake.cause: mistake for mistake in reversed(leading) if rank(mistake) == best}
            if not by_cause:
                continue
            mistake, *rivals = by_cause.values()
            implied = mistake.implied_p1_in.get(discrepancy.storm or "")
            if rivals:
                discrepancy.rivals = tuple(sorted(each.explanation for each in by_cause.values()))
            else:
                discrepancy.cause, discrepancy.implied_p1_in = mistake.cause, implied
                discrepancy.explanation = (
                    f"a one-hour depth of {implied:.2f} in is used" if implied else mistake.explanation
                )
            first = suspect.accepted.setdefault(mistake, discrepancy)
            if fold and first.field != discrepancy.field and not (implied and first.storm != discrepancy.storm):
                first.follows.append(discrepancy)
                suspect.discrepancies.remove(discrepancy)


def implied_depth_in(
    stated_in: float,
    ratios: Callable[[float], list[float]],
    explained: Callable[[float], Collection[Any]],
    fewest: int,
    others_in: Iterable[float],
) -> float | None:
    """The one-hour depth that reproduces at least `fewest` rows, unless it is simply another storm's.

    `ratios` gives recomputed ÷ reported for the rows that differ, at a trial depth.
    """
    low, high = stated_in / 8, stated_in * 8
    for _ in range(13):
        middle = (low * high) ** 0.5
        if not (found := ratios(middle)):
            return None
        low, high = (middle, high) if median(found) < 1 else (low, middle)
    trials = sorted({round(middle + step / 100, 2) for step in range(-2, 3)}, key=lambda depth: abs(depth - middle))
    counts = {depth: len(explained(depth)) for depth in trials if depth > 0}
    best = max(counts, key=counts.__getitem__, default=None)
    if best is None or counts[best] < fewest or any(abs(best - other) < 0.0051 for other in others_in):
        return None
    return best


def rainfall_mistakes(depths_in: Mapping[str, float], stated_in: Mapping[str, float]) -> list[Mistake]:
    """Each implied depth by itself, and all of them together."""
    groups = [{storm: depth} for storm, depth in depths_in.items()] + [dict(depths_in)] * (len(depths_in) > 1)
    return [
        Mistake("wrong-rainfall", "another one-hour depth is used", {"p1_in": {**stated_in, **group}}, group)
        for group in groups
    ]
