"""The rule catalogue, from the checks' own docstrings and the criteria. python -m rules.catalogue prints its page."""

from collections.abc import Sequence
from typing import Any

from rules.checks import RULES
from rules.criteria import SHIPPED, Criteria, load_criteria

_COMMON = ("enabled", "severity", "citation")


def entries(sets: Sequence[Criteria]) -> list[dict[str, Any]]:
    return [
        {"name": name, "title": rule.title, "explanation": rule.explanation, "sets": _by_set(name, sets)}
        for name, rule in RULES.items()
    ]


def _by_set(name: str, sets: Sequence[Criteria]) -> list[dict[str, str]]:
    """Sets that treat a rule alike share a line."""
    alike: dict[tuple[str, str, str], list[str]] = {}
    for criteria in sets:
        settings = criteria.rule(name)
        line = ("not applied", "", "")
        if settings["enabled"]:
            limits = ", ".join(f"{key} = {value}" for key, value in settings.items() if key not in _COMMON and value)
            recomputes = name.endswith("-mismatch") or name == "tc-regional"
            citation = settings["citation"] or ("The equation that was recomputed" if recomputes else "")
            line = (settings["severity"], limits, criteria.cite(citation))
        alike.setdefault(line, []).append(criteria.id)
    return [
        {"sets": ", ".join(ids), "severity": severity, "limits": limits, "citation": citation}
        for (severity, limits, citation), ids in alike.items()
    ]


def markdown() -> str:
    lines = [
        "# Rule catalogue",
        "",
        "Generated from the code and the shipped criteria by `make docs`. [Criteria](criteria.md) explains the",
        "severities and how a county changes them. A site shows its county's own values at `/rules/`.",
    ]
    for entry in entries([load_criteria(name) for name in SHIPPED]):
        lines += ["", f"## {entry['name']}", "", f"**{entry['title']}.** {entry['explanation']}", ""]
        lines += ["| Sets | Severity | Settings | Source |", "|---|---|---|---|"]
        lines += [f"| {' | '.join(line.values())} |" for line in entry["sets"]]
    return "\n".join(lines)


if __name__ == "__main__":
    print(markdown())
