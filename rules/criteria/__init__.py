"""Criteria sets: a county's limits, severities, tolerances and citations, as data."""

from rules.criteria.load import SHIPPED, CriteriaError, criteria_from_toml, load_criteria
from rules.criteria.model import Criteria

__all__ = ["SHIPPED", "Criteria", "CriteriaError", "criteria_from_toml", "load_criteria"]
