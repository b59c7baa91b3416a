"""One line of a calculation."""

from typing import NamedTuple

from rules.wording import number


class Step(NamedTuple):
    field: str
    storm: str | None
    equation: str
    filled: str
    citation: str = ""
    value: float = 0.0


def carried(field: str, storm: str | None) -> Step:
    return Step(field, storm, "Taken as reported", "The inputs that it comes from were not given.")


def shown(value: float | None) -> str:
    """Enough figures that the filled-in equation gives its result."""
    if value is None:
        return "?"
    text = number(value, 4)
    return text.rstrip("0").rstrip(".") if "." in text else text
