"""A pond's volume and drain time."""

from collections.abc import Iterator

from rules.agreement.rounding import Rounding, Span
from rules.checks.registry import Hit, exceeds, not_checked, rule
from rules.criteria.model import Settings
from rules.recompute import Study
from rules.recompute.ponds import drain_limit, why_not_routed
from rules.submittal.model import Pond
from rules.wording import QUANTITIES, apart, number, storm_name

_FORMULAS = {"regional": "regional_volume_acft", "wqcv": "wqcv_acft", "eurv": "eurv_acft"}


@rule(
    "detention-volume", "Detention volume too small", "the volume provided is less than required", "Enlarge each pond."
)
def detention_volume(study: Study, limits: Settings) -> Iterator[Hit]:
    """The volume required is the routed volume where there is a stage table, and otherwise the Modified FAA volume.
    A pond that overtops its table fails. The regional equations, WQCV and EURV bind only where a set says so."""
    for name, pond in study.rows["ponds"].items():
        subject, result = ("ponds", name), study.results["ponds"][name]
        overtopped = [storm for storm in result.get("inflow_cfs", {}) if study.routings[name, storm].overtopped]
        for storm in overtopped:
            top = f"{number(result['capacity_acft'])} ac-ft at stage {number(pond.curve[-1].stage_ft)} ft"
            text = f"the {storm_name(storm)} inflow overtops the stage table, which ends with {top}. "
            text += "Enlarge the pond, or extend the table to include the spillway."
            yield Hit(subject, text, f"{number(result['capacity_acft'])} ac-ft", "more: it overtops", storm, ("curve",))
        for storm in pond.reported.volume_acft or ([] if "inflow_cfs" in result else [None]):
            if storm not in overtopped:
                yield from _against_required(study, limits, pond, storm)
        if pond.curve and "inflow_cfs" in result:
            for storm in study.storms.keys() - result["inflow_cfs"].keys() & {"100"}:
                yield not_checked(subject, "the volume", why_not_routed(study, pond, storm), storm)
        yield from _against_formulas(study, limits, pond)


@rule(
    "drain-time",
    "Pond drains too slowly",
    "the pond holds water longer than the statute allows",
    "Enlarge the lowest outlet.",
)
def drain_time(study: Study, limits: Settings) -> Iterator[Hit]:
    """Colorado's water rights statute limits how long a pond may hold a storm, counted from the end of the rain.
    Infiltration and evaporation count only if they are in the table's discharge."""
    for name, pond in study.rows["ponds"].items():
        subject, result = ("ponds", name), study.results["ponds"][name]
        if "inflow_cfs" not in result:
            yield not_checked(subject, "the drain time", why_not_routed(study, pond, next(iter(study.storms), "")))
        for storm in result.get("inflow_cfs", {}):
            hours, (share_pct, limit_hr) = study.value(subject, "drain_time_hr", storm), drain_limit(study, storm)
            if study.routings[name, storm].overtopped:
                yield not_checked(subject, "the drain time", why_not_routed(study, pond, storm), storm)
            elif hours is None or exceeds(hours, limit_hr):
                found = "over 19 days" if hours is None else f"{apart(hours, limit_hr)} hr"
                text = f"it takes {found} after the rain to release {share_pct:g}% of the {storm_name(storm)} runoff; "
                yield Hit(
                    subject,
                    text + f"the limit is {limit_hr:g} hr. Enlarge the lowest outlet.",
                    found,
                    f"at most {limit_hr:g} hr",
                    storm,
                    ("curve",),
                )


def _against_required(study: Study, limits: Settings, pond: Pond, storm: str | None) -> Iterator[Hit]:
    subject, equations = ("ponds", pond.id), study.criteria.data["equations"]
    required = study.value(subject, "volume_acft", storm) if storm else None
    if pond.curve and required is None:
        yield not_checked(
            subject, "the volume", why_not_routed(study, pond, storm or next(iter(study.storms), "")), storm
        )
    elif not storm:
        yield not_checked(
            subject, "the volume", "it has no stage table (curve) and reports no volume (reported.volume_acft)"
        )
    elif required is None:
        why = "it has no stage table (curve), and the Modified FAA procedure needs a release rate and Rational Method "
        yield not_checked(
            subject, "the volume", why + f"basins of at most {limits['faa_limit_ac']:g} ac (inflow)", storm
        )
    else:
        provided = pond.reported.volume_acft[storm]
        slack = study.criteria.data["agreement"]["routed_pct"] / 100
        if not Rounding.of(study.criteria).agrees(provided, Span(required, float("inf")), slack):
            method = "routing" if pond.curve else "the Modified FAA procedure"
            text = (
                f"the {storm_name(storm)} volume provided, {number(provided)} ac-ft, "
                f"is less than the {apart(required, provided)} ac-ft "
            )
            text += f"that {method} requires. {'Correct the volume.' if pond.curve else 'Enlarge the pond.'}"
            yield Hit(
                subject,
                text,
                f"{number(provided)} ac-ft",
                f"{number(required)} ac-ft",
                storm,
                ("reported", "volume_acft", storm),
                doubt=None if pond.curve else "faa-outflow",
                citation=equations["routing" if pond.curve else "faa"],
            )


def _against_formulas(study: Study, limits: Settings, pond: Pond) -> Iterator[Hit]:
    subject = ("ponds", pond.id)
    provided = pond.reported.volume_acft.get("100") or study.value(subject, "capacity_acft")
    for formula in limits["binding"]:
        words, required = QUANTITIES[_FORMULAS[formula]][0], study.value(subject, _FORMULAS[formula], "100")
        if required is None or provided is None:
            yield not_checked(
                subject, f"the {words}", "its volume, or the imperviousness and soil of its watershed, is not given"
            )
        elif exceeds(required, provided):
            text = (
                f"the volume provided, {number(provided)} ac-ft, is less than the {words}, "
                f"{apart(required, provided)} ac-ft. Enlarge the pond."
            )
            citation = (
                study.criteria.data["equations"]["regional-volume"] if formula == "regional" else study.criteria.title
            )
            yield Hit(
                subject,
                text,
                f"{number(provided)} ac-ft",
                f"{number(required)} ac-ft",
                doubt=formula,
                citation=citation,
            )
