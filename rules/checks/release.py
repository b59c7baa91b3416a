"""What a pond may release."""

from collections.abc import Iterator

from rules.checks.discrepancies import hit, mismatches
from rules.checks.registry import Hit, exceeds, not_checked, rule
from rules.criteria.model import Settings
from rules.recompute import Study
from rules.recompute.ponds import why_not_routed
from rules.recompute.release import historic_storm, missing_for_allowable
from rules.wording import apart, number

_PRINTED_CFS = 0.05  # The memorandum's own example prints 10.68 cfs as 10.7.


@rule(
    "release-rate",
    "Release over the allowable",
    "the release exceeds the allowable rate",
    "Restrict each outlet or enlarge the pond.",
)
def release_rate(study: Study, limits: Settings) -> Iterator[Hit]:
    """The release, routed where the pond has a stage table and otherwise as reported, plus any flow that bypasses
    the pond, may not exceed the allowable. That is a share of the predeveloped peak, or in Weld County the historic
    peak of a smaller storm. A pond that drains to another, and gives no limit of its own, is judged at the last."""
    storm, historic = str(limits["storm_yr"]), limits["basis"] == "historic"
    in_series = {each for pond in study.submittal.ponds for each in study.named_by(pond, "inflow")}
    for name, pond in study.rows["ponds"].items():
        subject, what = ("ponds", name), f"the {storm}-year release rate"
        if subject in in_series and not (pond.historic or pond.watershed):
            continue
        allowable_cfs, bypass_cfs = (
            study.value(subject, "allowable_cfs", storm),
            study.value(subject, "bypass_cfs", storm),
        )
        reported = pond.reported.release_cfs.get(storm)
        release_cfs = study.value(subject, "release_cfs", storm) if pond.curve else reported
        if allowable_cfs is None:
            yield not_checked(subject, what, missing_for_allowable(study, pond), storm)
        elif release_cfs is None:
            why = (
                why_not_routed(study, pond, storm)
                if pond.curve
                else "it has no stage table (curve) and reports no release"
            )
            yield not_checked(subject, what, why, storm)
        elif pond.bypass and bypass_cfs is None:
            yield not_checked(subject, what, "the flow that bypasses it could not be computed", storm)
        else:
            total_cfs = release_cfs + (bypass_cfs or 0)
            rounding_cfs = 0 if pond.curve or not reported else min(reported.half_unit, _PRINTED_CFS)
            if exceeds(total_cfs - rounding_cfs, allowable_cfs):
                basis = (
                    f"the historic {historic_storm(study)}-year peak"
                    if historic
                    else f"{limits['share_pct']:g}% of the predeveloped peak"
                )
                text = f"the {'routed' if pond.curve else 'reported'} {storm}-year release, {number(release_cfs)} cfs, "
                text += f"with {number(bypass_cfs)} cfs that bypasses the pond, " if bypass_cfs else ""
                text += (
                    f"exceeds the allowable {apart(allowable_cfs, total_cfs)} cfs ({basis}). "
                    "Restrict the outlet or enlarge the pond."
                )
                found, required = f"{number(total_cfs)} cfs", f"at most {number(allowable_cfs)} cfs"
                path, doubt = ("reported", "release_cfs", storm), "historic-release" if historic else None
                yield Hit(subject, text, found, required, storm, path, doubt=doubt)


def _bound_used(study: Study, limits: Settings, quantity: str, key: str) -> Iterator[Hit]:
    for name, pond in study.rows["ponds"].items():
        result = study.results["ponds"][name]
        if (used := result.get(f"{quantity}_used")) is None:
            continue
        value = result.get(quantity) or pond.watershed.slope
        if exceeds(value, used) or exceeds(used, value):
            text = (
                f"the watershed's {quantity}, {apart(value, used)}, is outside {limits['lowest']:g} to "
                f"{limits['highest']:g}, "
            )
            text += f"so {used:g} is used in the predeveloped flow."
            yield Hit(("ponds", name), text, number(value), f"{used:g} used", path=("watershed", key))


@rule(
    "release-slope-bound",
    "Watershed slope held to its bound",
    "the watershed's slope is outside the equation's range, so the bound is used",
    "",
)
def release_slope_bound(study: Study, limits: Settings) -> Iterator[Hit]:
    """The predeveloped flow equation holds the slope within bounds. The bound replaces the value; it does not fail
    the site."""
    return _bound_used(study, limits, "slope", "slope")


@rule(
    "release-shape-bound",
    "Watershed shape held to its bound",
    "the watershed's shape factor is outside the equation's range, so the bound is used",
    "",
)
def release_shape_bound(study: Study, limits: Settings) -> Iterator[Hit]:
    """The predeveloped flow equation holds the shape factor L²/A within bounds. The bound replaces the value; it
    does not fail the site."""
    return _bound_used(study, limits, "shape", "length_ft")


@rule(
    "release-rainfall-range",
    "Rainfall outside the release equation's range",
    "the one-hour depth is outside the range of the predeveloped flow equation",
    "Support the predeveloped flow with CUHP.",
)
def release_rainfall_range(study: Study, limits: Settings) -> Iterator[Hit]:
    """The predeveloped flow equation was fitted to a range of one-hour depths. This looks at the storm that sets
    the allowable release, and at any other whose predeveloped flow is reported."""
    span = f"{limits['lowest_in']:g} to {limits['highest_in']:g} in"
    for name, pond in study.rows["ponds"].items():
        result = study.results["ponds"][name]
        for storm in result.get("unit_flow_cfs_ac", {}):
            p1_in, matters = (
                study.p1_in[storm],
                storm in result["allowable_cfs"] or storm in pond.reported.predeveloped_cfs,
            )
            if matters and (exceeds(p1_in, limits["highest_in"]) or exceeds(limits["lowest_in"], p1_in)):
                text = (
                    f"the {storm}-year one-hour depth, {number(p1_in)} in, "
                    f"is outside the {span} for which the predeveloped "
                )
                yield Hit(
                    ("ponds", name),
                    text + "flow equation is valid. Support that flow with CUHP.",
                    f"{number(p1_in)} in",
                    span,
                    storm,
                )


@rule(
    "release-mismatch",
    "Release differs",
    "a predeveloped, allowable or routed flow does not follow from the inputs",
    "Correct these values and the outlet design.",
)
def release_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """The reported predeveloped peak and allowable release are recomputed step by step, and a reported release is
    compared with level-pool routing through the pond's stage table."""
    for found in mismatches(study, ("ponds",)):
        routed = found.field == "release_cfs"
        yield hit(
            study,
            found,
            study.criteria.data["equations"]["routing"] if routed else study.criteria.rule("release-rate")["citation"],
        )
