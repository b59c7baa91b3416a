"""The review: recompute, compare, apply every rule, and decide the outcome."""

from collections.abc import Iterator
from typing import Any

from rules import agreement
from rules.checks import RULES
from rules.checks.discrepancies import consequences, direction
from rules.checks.registry import PROJECT, Hit
from rules.criteria import Criteria
from rules.findings import SEVERITIES, CriteriaUsed, Finding, Review
from rules.recompute import Study, recompute
from rules.submittal import Submittal
from rules.submittal.problems import locate
from rules.version import ENGINE
from rules.wording import capital, listing, natural_order, row_name


def review(submittal: Submittal, criteria: Criteria) -> Review:
    """The same inputs always give the same review. Raises SubmittalError for a storm that the method lacks."""
    study = recompute(submittal, criteria)
    agreement.compare(study)
    order = {name: place for place, name in enumerate(RULES)}
    findings = sorted(
        _findings(study),
        key=lambda f: (
            SEVERITIES.index(f.severity),
            order[f.rule],
            f.table,
            natural_order(f.subject),
            f.subject,
            natural_order(f.storm or ""),
        ),
    )
    failed = any(finding.severity == "error" for finding in findings)
    open_ended = any(finding.severity == "not-checked" or finding.in_doubt for finding in findings)
    return Review(
        engine=ENGINE,
        criteria=CriteriaUsed(id=criteria.id, title=criteria.title, sha256=criteria.sha256),
        outcome="fail" if failed else "incomplete" if open_ended else "pass",
        basis=_basis(study),
        results=study.results,
        findings=findings,
    )


def _basis(study: Study) -> dict[str, Any]:
    basis: dict[str, Any] = {"p1_in": {storm: float(depth_in) for storm, depth_in in study.p1_in.items()}}
    if study.rows["basins"]:
        basis |= {"edition": study.method.edition, "intensity": study.method.curve}
    if study.rows["catchments"]:
        basis |= {"cuhp_version": study.cuhp.version, "time_step_min": study.cuhp.step_min}
    return basis


def _findings(study: Study) -> Iterator[Finding]:
    for name, rule in RULES.items():
        settings = study.criteria.rule(name)
        # One finding to a rule, row and storm, so that it can be followed from round to round.
        together: dict[tuple[Any, ...], list[Hit]] = {}
        for hit in rule.check(study, settings) if settings["enabled"] else []:
            if hit.severity != "off":
                together.setdefault((hit.subject, hit.storm), []).append(hit)
        for hits in together.values():
            yield _finding(study, name, hits)


def _severity(study: Study, name: str, hit: Hit) -> tuple[str, bool]:
    """An unconfirmed value, or digits too coarse to judge by, can raise at most a warning."""
    severity = hit.severity or study.criteria.rule(name)["severity"]
    unsure = bool(study.criteria.doubt(hit.doubt) or (hit.discrepancy and hit.discrepancy.coarse))
    return ("warning", True) if unsure and severity in ("error", "warning") else (severity, False)


def _finding(study: Study, name: str, hits: list[Hit]) -> Finding:
    hits.sort(key=lambda hit: SEVERITIES.index(_severity(study, name, hit)[0]))
    hit, found = hits[0], hits[0].discrepancy
    severity, in_doubt = _severity(study, name, hit)
    text = " ".join(dict.fromkeys([hit.text, *(capital(other.text) for other in hits[1:])]))
    if in_doubt and (words := study.criteria.doubt(hit.doubt)):
        text += f" This rests on an unconfirmed value ({words}), so it is left to the county's judgment."
    citation = study.criteria.cite(study.criteria.rule(name)["citation"] or hit.citation)
    opening = capital(text) if hit.subject == PROJECT else f"{row_name(*hit.subject)}: {text}"
    path = hit.path if hit.subject == PROJECT else (*hit.subject, *hit.path)

    details: dict[str, Any] = {"cause": hit.cause}
    if found:
        following = consequences(study, found)
        details = {
            "field": found.field,
            "reported": found.reported,
            "recomputed": study.value(hit.subject, found.field, found.storm),
            "direction": direction(study, found, following),
            "consequences": following,
        }
        if not found.coarse:
            details |= {"cause": found.cause, "explanation": found.explanation, "implied_p1_in": found.implied_p1_in}
            details["stated_p1_in"] = (
                study.stated_depth_in(found.storm) if found.implied_p1_in and found.storm else None
            )
    return Finding(
        rule=name,
        severity=severity,
        table=hit.subject[0],
        subject=hit.subject[1],
        storm=hit.storm,
        message=f"{opening} {citation}.",
        citation=citation,
        place=locate(study.submittal.sources, path) if path else "",
        item=listing(list(dict.fromkeys(each.item for each in hits if each.item))),
        found="; ".join(dict.fromkeys(each.found for each in hits if each.found)),
        required="; ".join(dict.fromkeys(each.required for each in hits if each.required)),
        # What could not be checked keeps the review open even when it shares a finding with a warning.
        in_doubt=in_doubt or (severity == "warning" and any(each.severity == "not-checked" for each in hits)),
        **details,
    )
