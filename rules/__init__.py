"""Recompute a drainage report and check it against a county's criteria. These names are the public Python API."""

from rules.criteria import Criteria, CriteriaError, load_criteria
from rules.engine import review
from rules.findings import Finding, Review
from rules.submittal import Problem, Submittal, SubmittalError, parse_submittal

__all__ = [
    "Criteria",
    "CriteriaError",
    "Finding",
    "Problem",
    "Review",
    "Submittal",
    "SubmittalError",
    "load_criteria",
    "parse_submittal",
    "review",
]
