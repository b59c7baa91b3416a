"""A walk through one row's calculation, in which each step starts from the applicant's own previous figures."""

from collections.abc import Collection
from dataclasses import dataclass, field

from rules.agreement.rounding import Rounding, Span
from rules.submittal.figures import Figure

Step = tuple[str, str | None]  # field, storm


class Contradicted(Exception):
    """A supposed mistake would have changed a value that was right."""


@dataclass
class Walk:
    rounding: Rounding
    may_fail: Collection[Step] | None = None  # If set, any other disagreement ends the walk.
    failed: dict[Step, Span] = field(default_factory=dict)
    unchecked: dict[Step, str] = field(default_factory=dict)
    computed: dict[Step, Span] = field(default_factory=dict)
    carried: dict[Step, Span] = field(default_factory=dict)

    def step(self, step: Step, reported: Figure | None, computed: Span | None, missing: str = "") -> Span | None:
        """Compare one value, and return the range that the applicant may have carried into the next step."""
        carried = computed
        if computed:
            self.computed[step] = computed
        if reported is not None:
            half = self.rounding.of_result(reported)
            printed = Span(max(0.0, reported - half), reported + half)
            if computed is None:
                self.unchecked[step] = missing
                carried = printed
            elif self.rounding.agrees(reported, computed):
                # Either the printed figure went on, or the unrounded one behind it.
                low, high = max(printed.low, computed.low), min(printed.high, computed.high)
                carried = Span(min(low, high, reported), max(low, high, reported))
            else:
                if self.may_fail is not None and step not in self.may_fail:
                    raise Contradicted
                self.failed[step] = computed
                # Either the wrong figure went on, or it is a misprint and the right one did.
                carried = printed.hull(computed._replace(doubt=None))
        if carried:
            self.carried[step] = carried
        return carried
