"""The rules: one small function each. Importing a module registers its rules, in the order of the catalogue."""

from rules.checks import rational, inputs, mismatches, cuhp, cuhp_losses, release, detention, swmm, flows, scope  # noqa: F401, I001
from rules.checks.registry import RULES, Rule

__all__ = ["RULES", "Rule"]
