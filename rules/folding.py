"""A cause is named once, and what follows from it is told under it."""

from collections.abc import Callable
from dataclasses import replace

from rules.checks.registry import Hit
from rules.findings import SEVERITIES
from rules.submittal.references import Subject
from rules.wording import capital, listing, subjects_named

Raised = tuple[str, Hit]  # With its rule

_MOST_TOLD, _MOST_NAMED = 4, 12


def folded(raised: list[Raised], severity_of: Callable[[str, Hit], str]) -> list[Raised]:
    if not any(hit.caused_by for _, hit in raised):
        return raised
    raised = _with_doubts_passed_on(raised, severity_of)
    ranks = [SEVERITIES.index(severity_of(*each)) for each in raised]
    gravest = {
        (raised[at][0], raised[at][1].subject): at for at in sorted(range(len(raised)), key=lambda n: (-ranks[n], -n))
    }
    parent: dict[int, int] = {}
    for at, (_, hit) in enumerate(raised):
        causes = (gravest[key] for key in hit.caused_by if key in gravest)
        for cause in (each for each in causes if SEVERITIES[ranks[each]] != "not-checked" and ranks[each] <= ranks[at]):
            if _root(parent, cause) != at:
                parent[at] = cause
                break
    below: dict[int, list[Raised]] = {}
    for at in parent:
        below.setdefault(_root(parent, at), []).append(raised[at])
    return [(name, _with(name, hit, below.get(at, []))) for at, (name, hit) in enumerate(raised) if at not in parent]


def _with_doubts_passed_on(raised: list[Raised], severity_of: Callable[[str, Hit], str]) -> list[Raised]:
    """A figure that was copied from one in doubt is in the same doubt."""
    doubts: dict[tuple[str, Subject], list[str | None]] = {}
    for name, hit in raised:
        if (severity := severity_of(name, hit)) in ("error", "warning"):
            doubts.setdefault((name, hit.subject), []).append(hit.doubt if severity == "warning" else None)

    def passed_on(hit: Hit) -> Hit:
        own = [doubt for key in hit.caused_by for doubt in doubts.get(key, [])] if hit.is_copied else []
        return replace(hit, doubt=own[0]) if own and all(own) else hit

    return [(name, passed_on(hit)) for name, hit in raised]


def _root(parent: dict[int, int], at: int) -> int:
    while at in parent:
        at = parent[at]
    return at


def _with(rule: str, hit: Hit, joined: list[Raised]) -> Hit:
    if not (following := [each for _, each in joined]):
        return hit
    hit = replace(hit, following=tuple(joined))
    told = list(dict.fromkeys(each.brief for each in following if each.brief))
    for words in dict.fromkeys(each.also for each in following if each.also):
        rows = {each.subject: None for each in following if each.also == words}
        told.append(f"{subjects_named(rows, _MOST_NAMED)} {'are' if len(rows) > 1 else 'is'} {words}")
    if not told:
        return hit
    others = tuple(each.paths[0] for each in following if each.paths)
    paths = (*(hit.paths or [(*hit.subject, *hit.path)]), *others) if others else hit.paths
    all_told = f"{told[1]}. {capital(told[0])}" if len(told) == 2 else listing(told, _MOST_TOLD)
    opening = "Likewise" if all(name == rule for name, _ in joined) and rule.endswith("mismatch") else "As it stands"
    return replace(hit, text=f"{hit.text} {opening}, {all_told}.", paths=paths)
