"""What an applicant sends: its model, its JSON form, and everything that can be wrong with it."""

from rules.submittal.model import Submittal
from rules.submittal.parse import parse_submittal
from rules.submittal.problems import Problem, SubmittalError

__all__ = ["Problem", "Submittal", "SubmittalError", "parse_submittal"]
