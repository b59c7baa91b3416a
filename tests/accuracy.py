"""Score the reviews of generated reports. A test runs a little of this, and a benchmark a lot."""

import json
from collections import Counter

from rules import load_criteria, parse_submittal, review
from tests.reference.reports import SLIPS, generate

ACCUSING = ("tc-minimum", "tc-regional")


def accusations(report, seed):
    """Findings that a reported value is wrong. Odd seeds lose their trailing zeros, as JSON writers lose them."""
    document = json.dumps(report.document, default=_plain) if seed % 2 else report.document
    submittal = parse_submittal(document)
    findings = review(submittal, load_criteria(submittal.project.criteria)).findings
    return [
        f
        for f in findings
        if f.severity in ("error", "warning") and (f.rule.endswith("-mismatch") or f.rule in ACCUSING)
    ]


def _plain(number):
    return int(number) if number.as_tuple().exponent == 0 else float(number)


def score_honest(kind, seeds):
    score = Counter()
    for seed in seeds:
        report = generate(kind, seed)
        score["rows"] += report.rows
        for finding in accusations(report, seed):
            score[finding.severity] += 1
    return score


def score_mistakes(kind, seeds):
    """By planted cause. `right` needs the cause on some finding and no other cause on any."""
    scores = {slip: Counter() for slip in SLIPS[kind]}
    for seed in seeds:
        report = generate(kind, seed, SLIPS[kind][seed // 2 % len(SLIPS[kind])])
        if report.moved < 0.05:
            continue
        found = accusations(report, seed)
        # An unconfirmed edition can raise only warnings.
        unconfirmed = report.document["project"].get("edition") == "usdcm-2018"
        caught = any(unconfirmed or finding.severity == "error" for finding in found)
        causes = {finding.cause for finding in found} - {None}
        right, wrong = causes == {report.slip}, bool(causes - {report.slip})
        scores[report.slip].update(planted=1, caught=caught, right=caught and right, wrong=wrong)
    return scores
