"""How a rule is declared, and what it reports."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import cleandoc

from rules.criteria.model import Settings
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.submittal.references import Subject

PROJECT: Subject = ("project", "project")


@dataclass(frozen=True)
class Hit:
    """One place where a rule fires. `text` says what was found, what is required and what to do."""

    subject: Subject
    text: str
    found: str = ""  # These two are short, for a table row.
    required: str = ""
    storm: str | None = None
    path: tuple[str, ...] = ()  # To the value, from its row, or from the top for the project
    severity: str | None = None  # If not the rule's own
    doubt: str | None = None  # The unconfirmed value that it rests on
    cause: str | None = None
    citation: str = ""  # Used if the criteria give the rule none
    item: str = ""  # What was not checked
    discrepancy: Discrepancy | None = None


Check = Callable[[Study, Settings], Iterable[Hit]]


@dataclass(frozen=True)
class Rule:
    name: str
    title: str
    summary: str  # With `remedy`, the wording of one comment on many rows
    remedy: str
    explanation: str
    check: Check


RULES: dict[str, Rule] = {}


def rule(name: str, title: str, summary: str, remedy: str) -> Callable[[Check], Check]:
    """Register a check under a permanent name. Its docstring is its entry in the catalogue."""

    def register(check: Check) -> Check:
        RULES[name] = Rule(name, title, summary, remedy, " ".join(cleandoc(check.__doc__ or "").split()), check)
        return check

    return register


def not_checked(subject: Subject, what: str, why: str, storm: str | None = None) -> Hit:
    return Hit(
        subject, f"{what} was not checked, because {why}.", found=why, storm=storm, severity="not-checked", item=what
    )


def note(text: str) -> Hit:
    return Hit(PROJECT, text, severity="note")


def exceeds(value: float, limit: float) -> bool:
    """Ignores floating-point noise."""
    return value > limit + 1e-9 * abs(limit)
