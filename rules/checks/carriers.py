"""What the rules on conveyance share."""

from collections.abc import Iterator
from typing import Any

from rules.checks.registry import Hit, exceeds
from rules.recompute import Study
from rules.recompute.conveyance import design_storms, source_of
from rules.recompute.results import CarrierResult
from rules.recompute.study import PEAK_KEYS
from rules.submittal.references import Subject
from rules.submittal.works import Carrier
from rules.wording import QUANTITIES, apart, quantity

DISTRICT = "The district's workbooks use other constants, reductions and clogging, and may differ."
MOST_ROUNDING = 0.05  # A reported peak further than this from the recomputed one is a finding of its own.


def each_of(study: Study, *tables: str) -> Iterator[tuple[Subject, Any, CarrierResult]]:
    for table in tables:
        for name, row in study.carriers[table].items():
            yield (table, name), row, study.carried(table, name)


def in_design(study: Study, subject: Subject, row: Carrier, values: dict[str, float]) -> list[tuple[str, float]]:
    """The values of the storms that it must carry, the greatest storm first."""
    return [(storm, values[storm]) for storm in design_storms(study, subject[0], row)[::-1] if storm in values]


def rounded_share(study: Study, row: Carrier, storm: str) -> float:
    """How far below the recomputed peak the report's own rounded arithmetic may rightly have come."""
    source = source_of(study, row)
    recomputed = study.peak_cfs(source, storm) if source else None
    reported = study.reported(source, PEAK_KEYS[source[0]]).get(storm) if source else None
    return min(1.0, max(1 - MOST_ROUNDING, reported / recomputed)) if reported and recomputed else 1.0


def is_over(study: Study, row: Carrier, storm: str, value: float, limit: float) -> bool:
    """Beyond what the rounding of the flow accounts for. A limit of zero is not applied."""
    return bool(limit) and exceeds(0.995 * value * rounded_share(study, row, storm), limit)


def doubt_of(study: Study, subject: Subject, storm: str, capacity_cfs: float) -> str | None:
    """A warning, where the work would hold the part of its flow that does not rest on Outfall's rating of inlets."""
    result = study.carried(*subject)
    return (
        "warning"
        if result.q_cfs[storm] - result.doubt_cfs.get(storm, 0) <= capacity_cfs < result.q_cfs[storm]
        else None
    )


def over_limit(
    study: Study, subject: Subject, key: str, values: list[tuple[str, float]], limit: float, whose: str
) -> Iterator[Hit]:
    """One finding, for the first storm that is over."""
    for storm, value in values:
        if is_over(study, study.carriers[subject[0]][subject[1]], storm, value, limit):
            unit = QUANTITIES[key][1]
            found, required = f"{apart(value, limit)} {unit}".strip(), f"{limit:.3g} {unit}".strip()
            text = f"the {quantity(key, storm)}, {found}, is over {whose} limit of {required}."
            yield Hit(subject, text, found, f"at most {required}", storm)
            return
