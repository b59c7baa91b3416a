"""How a rule is declared, and what it reports."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import cleandoc

from rules.criteria.model import Settings
from rules.findings import Discrepancy, Wording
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
    doubt: str | None = None  # An unconfirmed value that could explain it
    cause: str | None = None
    citation: str = ""  # Used if the criteria give the rule none
    item: str = ""  # What was not checked
    field: str | None = None  # The reported value that was not checked, or that it marks as wrong
    right: float | None = None  # What that value should be, if not the recomputed one
    wording: Wording | None = None  # For a comment on many rows, if not the rule's own
    conservative: bool = False
    paths: tuple[tuple[str, ...], ...] = ()  # From the top, in place of `path`
    discrepancy: Discrepancy | None = None
    caused_by: tuple[tuple[str, Subject], ...] = ()  # Rules and rows. If one has a finding as grave, this joins it
    is_copied: bool = False  # Its figure was only taken over from those rows, so it is no surer than their findings.
    brief: str = ""  # Completes "As it stands, …" there
    also: str = ""  # In place of a brief that many rows share. Completes "As it stands, pipes P1 and P2 are …"
    following: tuple[tuple[str, "Hit"], ...] = ()  # Those that were joined to it, with their rules
    of_absence: bool = False  # It says that the report lacks something, which no reading can prove.


Check = Callable[[Study, Settings], Iterable[Hit]]


@dataclass(frozen=True)
class Rule:
    name: str
    wording: Wording  # Of one comment on many rows
    explanation: str
    check: Check
    on_inputs: bool  # Its errors are in inputs, so that what is recomputed from them is not the right value.

    @property
    def title(self) -> str:
        return self.wording.title


RULES: dict[str, Rule] = {}


def rule(name: str, title: str, summary: str, remedy: str, on_inputs: bool = False) -> Callable[[Check], Check]:
    """Register a check under a permanent name. Its docstring is its entry in the catalogue."""

    def register(check: Check) -> Check:
        explanation = " ".join(cleandoc(check.__doc__ or "").split())
        RULES[name] = Rule(name, worded(title, summary, remedy), explanation, check, on_inputs)
        return check

    return register


def worded(title: str, summary: str, remedy: str = "") -> Wording:
    return Wording.model_construct(title=title, summary=summary, remedy=remedy)


def not_checked(subject: Subject, what: str, why: str, storm: str | None = None, field: str | None = None) -> Hit:
    """All that shares a `why` becomes one finding, so it names no row of its own."""
    text = f"{what} was not checked, because {why}."
    return Hit(subject, text, found=why, storm=storm, severity="not-checked", item=what, field=field)


def note(text: str) -> Hit:
    return Hit(PROJECT, text, severity="note")


def exceeds(value: float, limit: float) -> bool:
    """Ignores floating-point noise."""
    return value > limit + 1e-9 * abs(limit)
