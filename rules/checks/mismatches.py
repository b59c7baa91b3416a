"""Reported Rational Method and CUHP values that do not follow from the report's own figures."""

from collections.abc import Iterator

from rules.agreement.rounding import Rounding, Span
from rules.checks.discrepancies import hit, mismatches
from rules.checks.rational import reported_as_limit
from rules.checks.registry import Hit, not_checked, rule
from rules.criteria.model import Settings
from rules.recompute import Study
from rules.recompute.catchments import reach_slope
from rules.wording import number

_RATIONAL = ("basins", "design_points")
_REVISE = "Correct these values and all that follows from them."


@rule(
    "c-mismatch",
    "Runoff coefficient differs",
    "the runoff coefficient does not follow from the imperviousness and soil",
    _REVISE,
)
def c_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """C is recomputed from imperviousness and soil. The edition's equation and its printed table are both right,
    and so is weighting C by land use. A C given without those inputs is carried forward, not checked."""
    for found in mismatches(study, _RATIONAL, ("c",)):
        citation = study.criteria.data["coefficients"][study.method.edition]
        if found.missing and found.reported and found.reported > 1:
            text = (
                f"the runoff coefficient, {number(found.reported)}, is above 1: more would run off than falls. "
                "Correct it."
            )
            path = ("reported", "c", found.storm or "")
            yield Hit(
                (found.table, found.subject),
                text,
                number(found.reported),
                "at most 1",
                found.storm,
                path,
                citation=citation,
            )
        else:
            yield hit(study, found, citation)


@rule("tc-mismatch", "Time of concentration differs", "the flow time does not follow from the flow path", _REVISE)
def tc_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """A basin's times are recomputed from its flow path and the report's own 5-year C. A design point's time is the
    longest of its tributaries' reported times, plus travel."""
    for found in mismatches(study, _RATIONAL, ("ti_min", "tt_min", "tc_min")):
        if not reported_as_limit(study, found):
            equation = {"ti_min": "overland", "tt_min": "travel"}.get(found.field, "time")
            yield hit(study, found, study.criteria.data["equations"][equation])


@rule(
    "intensity-mismatch",
    "Intensity differs",
    "the intensity does not follow from the rainfall and time of concentration",
    _REVISE,
)
def intensity_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """Intensity is recomputed from the one-hour depth and the report's own time of concentration, which may first
    be rounded to a whole minute."""
    for found in mismatches(study, _RATIONAL, ("intensity_inhr",)):
        yield hit(study, found, study.criteria.data["equations"][study.method.curve])


@rule("q-mismatch", "Peak flow differs", "the flow does not follow from C, I and A", _REVISE)
def q_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """Q = C I A, from the report's own C, I and A. At a design point one intensity applies to the sum of C·A;
    peaks are never added."""
    for found in mismatches(study, _RATIONAL, ("ca_ac", "q_cfs")):
        yield hit(study, found, study.criteria.data["equations"]["peak"])
    for name, basin in study.rows["basins"].items():
        result = study.results["basins"][name]
        if not result["q_cfs"] and not basin.reported.q_cfs:
            lacks = "rainfall" if not study.p1_in else "time of concentration" if result["c"] else "runoff coefficient"
            yield not_checked(("basins", name), "the peak", f"it has no {lacks} to compute one from")


@rule(
    "cuhp-mismatch",
    "CUHP result differs",
    "the CUHP results do not follow from the inputs",
    "Run CUHP again with the stated inputs, or correct the inputs.",
)
def cuhp_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """Every reported CUHP value is recomputed, allowing for the digits of the inputs. A time of peak may be one
    step off, or anywhere on a flat crest. A stated slope is compared with the weighted slope of its reaches."""
    citation, rounding = study.criteria.data["equations"]["cuhp"], Rounding.of(study.criteria)
    for found in mismatches(study, ("catchments",)):
        yield hit(study, found, citation)
    for name, catchment in study.rows["catchments"].items():
        if catchment.slope and catchment.reaches:
            weighted = reach_slope(catchment)
            share = max(rounding.of_input(leg.slope) / leg.slope for leg in catchment.reaches)
            if not rounding.agrees(catchment.slope, Span(weighted * (1 - share), weighted * (1 + share))):
                found_slope, right = number(catchment.slope), number(weighted)
                text = f"the slope used, {found_slope}, is not the weighted slope of its reaches. Use {right}."
                yield Hit(
                    ("catchments", name),
                    text,
                    found_slope,
                    right,
                    path=("slope",),
                    doubt="weighted-slope",
                    citation=citation,
                )
