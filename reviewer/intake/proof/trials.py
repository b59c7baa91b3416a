"""Try each of a subject's equations on the figures that were chosen for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from reviewer.intake.claims.site import Claim, Subject
from reviewer.intake.proof.equations import WAYS, Equation, Row, equations

_SLACK = 0.006  # No looser than the rules are, so that a row which they would accuse fails here too
_COARSEST = 0.25
_NONE: set[str] = set()


@dataclass(slots=True, eq=False)
class Trial:
    subject: Subject
    result: str
    used: set[str]  # The keys of all that it was found from
    holds: bool
    known: Mapping[str, Claim]  # All of the subject's figures

    @property
    def claims(self) -> dict[str, Claim]:
        """The result's, and its inputs'."""
        return {key: self.known[key] for key in (self.result, *self.used)}

    @property
    def inputs(self) -> set[str]:
        return self.used - {self.result}


def trials_of(subject: Subject, claims: Mapping[str, Claim], instead: Mapping[str, float] = {}) -> list[Trial]:
    """`claims` are the subject's own and the project's. `instead` are numbers to try in place of some."""
    numbers: dict[str, float] = {}
    words: dict[str, str] = {}
    for key, claim in claims.items():
        if isinstance(value := claim.value, str):
            words[key] = value
        elif isinstance(value, Decimal) and value.is_finite():
            numbers[key] = claim.number
    numbers |= instead
    found = [_tried(subject, each, claims, numbers, words) for each in equations(subject.table, tuple(numbers))]
    return list(filter(None, found))


def _tried(
    subject: Subject, equation: Equation, claims: Mapping[str, Claim], numbers: dict[str, float], words: dict[str, str]
) -> Trial | None:
    """None if the row lacks a figure. It holds if it does in any way, and else fails by the way that uses most."""
    result, solve = equation
    printed, failed = numbers[result], _NONE
    for way in WAYS:
        row = Row(numbers, words, way)
        try:
            found = solve(row)
            gap = abs(found - printed) - _SLACK * abs(found)
            if (
                gap <= 0
                or (gap := gap - claims[result].half_unit) <= 0
                or gap <= _rounding(equation, row, found, claims)
            ):
                return Trial(subject, result, row.used, True, claims)
            failed = max(failed, {result, *row.used}, key=len)
        except (KeyError, ValueError, ArithmeticError, TypeError):
            pass  # It lacks a figure for this way.
        if not row.has_choices:
            break
    return Trial(subject, result, failed, False, claims) if failed else None


def _rounding(equation: Equation, row: Row, found: float, claims: Mapping[str, Claim]) -> float:
    """How far the rounding of its inputs can move the result."""
    moved = 0.0
    for key in row.used & row.numbers.keys():
        step = min(claims[key].half_unit, _COARSEST * abs(row.numbers[key]))
        nudged = Row({**row.numbers, key: row.numbers[key] + step}, row.words, row.way)
        moved += abs(equation.solve(nudged) - found)
    return moved
