"""Flows from published studies, gage records, StreamStats and HEC-HMS."""

from collections.abc import Iterator

from rules.agreement.rounding import Rounding, Span
from rules.checks.discrepancies import hit, mismatches
from rules.checks.registry import Hit, not_checked, rule
from rules.criteria.model import Settings
from rules.recompute import Study
from rules.recompute.flows import gage_of
from rules.recompute.study import PEAK_KEYS
from rules.submittal.model import Flow
from rules.wording import number, storm_name

_PROGRAMS = {"streamstats": "StreamStats", "hec-hms": "HEC-HMS"}


@rule(
    "published-flow",
    "Departs from a published flow",
    "the design flow departs from the published flow",
    "Use the published flows, or give compelling reasons.",
)
def published_flow(study: Study, limits: Settings) -> Iterator[Hit]:
    """Where a study has published a flow for a point, that flow is to be used. The published figure is taken as the
    submittal cites it; Outfall does not hold the studies."""
    rounding = Rounding.of(study.criteria)
    for table in ("design_points", "swmm_nodes", "flows"):
        for name, row in study.rows[table].items():
            subject, reported = (table, name), getattr(row.reported, PEAK_KEYS[table])
            published = row.published.q_cfs if row.published else {}
            if getattr(row, "method", "") == "published":
                for storm in sorted(reported.keys() - published.keys()):
                    yield not_checked(
                        subject, f"the {storm_name(storm)} flow", "no published flow is cited for it (published)", storm
                    )
            for storm, published_cfs in published.items():
                design_cfs = reported.get(storm, study.peak_cfs(subject, storm))
                half = rounding.of_input(design_cfs)
                if design_cfs is not None and not rounding.agrees(
                    published_cfs, Span(design_cfs - half, design_cfs + half), limits["tolerance_pct"] / 100
                ):
                    source = f" in {row.published.source}" if row.published.source else ""
                    text = (
                        f"the {storm_name(storm)} design flow, {number(design_cfs)} cfs, "
                        f"departs from the {number(published_cfs)} cfs "
                    )
                    text += f"published{source}. Use the published flow, or give compelling reasons."
                    yield Hit(
                        subject,
                        text,
                        f"{number(design_cfs)} cfs",
                        f"{number(published_cfs)} cfs",
                        storm,
                        ("published", "q_cfs", storm),
                    )


@rule(
    "gage-record",
    "Gage record unsuitable",
    "the gage record does not suit a statistical analysis",
    "Use another method, or explain.",
)
def gage_record(study: Study, limits: Settings) -> Iterator[Hit]:
    """A statistical analysis needs a long record from a watershed whose land use has not changed, and says nothing
    of future conditions. A record with zeros, historic or regulated peaks is not fitted."""
    for name, gage in study.rows["gages"].items():
        subject, years = ("gages", name), study.results["gages"][name]["record_yr"]
        if years < limits["record_yr"]:
            text = (
                f"the record has {years} years, under the {limits['record_yr']:g} recommended. Use another method, "
                "or explain."
            )
            yield Hit(subject, text, f"{years} years", f"at least {limits['record_yr']:g}")
        if any("C" in peak.codes for peak in gage.peaks):
            text = (
                "USGS marks peaks as affected by urbanization or other change in the watershed. Use another method, "
                "or explain."
            )
            yield Hit(subject, text, "land use changed", "unchanged land use")
    for name, flow in study.rows["flows"].items():
        for applies, found, key in (
            (flow.land_use_changed, "land use changed during the record", "land_use_changed"),
            (flow.future_conditions, "it is used for future conditions", "future_conditions"),
        ):
            if applies and flow.method == "gage":
                text = f"it rests on a gage record, but {found}. Use another method, or explain."
                yield Hit(("flows", name), text, found, "present, unchanged land use", path=(key,))


@rule(
    "frequency-mismatch",
    "Statistical flow differs",
    "the flow differs from a log-Pearson III fit of the record",
    "Correct each, or explain the fit used.",
)
def frequency_mismatch(study: Study, limits: Settings) -> Iterator[Hit]:
    """A reported flow is compared with a log-Pearson III fit by moments, with the station's own skew. A regional
    skew or Bulletin 17C's methods give other values, which the engineer can explain."""
    for found in mismatches(study, ("flows",)):
        yield hit(study, found, "")
    compared = {gage_of(study, flow) for flow in study.submittal.flows if flow.method == "gage" and flow.reported.q_cfs}
    for subject, why in study.obstacles.items():
        if subject[0] == "gages" and subject[1] not in compared:
            yield not_checked(subject, "its flood frequency", why)


@rule("method-allowed", "Method not approved", "the method is not approved for this use", "Use an approved method.")
def method_allowed(study: Study, limits: Settings) -> Iterator[Hit]:
    """StreamStats and HEC-HMS are allowed, limited or unlisted, as the set says. Outfall recomputes neither, so an
    allowed flow is still reported as not checked."""
    for name, flow in study.rows["flows"].items():
        if program := _PROGRAMS.get(flow.method):
            yield from _program_use(study, limits, flow, program)
            yield not_checked(
                ("flows", name), "the flow", f"{program} results are recorded as reported, not recomputed"
            )


def _program_use(study: Study, limits: Settings, flow: Flow, program: str) -> Iterator[Hit]:
    subject, standing = ("flows", flow.id), limits[flow.method.replace("-", "_")]
    single_family, severity = study.submittal.project.single_family, None
    if standing == "single-family" and single_family is None and not flow.published:
        why = "the project does not say whether it serves one single-family residence (project.single_family)"
        yield not_checked(subject, f"the use of {program}", why)
        return
    if standing == "allowed" or (standing == "single-family" and single_family and not flow.published):
        return
    if standing == "unlisted":
        fault, severity = "is not among the methods that the manual lists", limits["unlisted_severity"]
    elif standing == "refused":
        fault = "is not approved"
    else:
        fault = "may be used only for a single-family residence, where no flow is published"
    yield Hit(
        subject,
        f"{program} {fault}. Use an approved method.",
        program,
        "an approved method",
        path=("method",),
        severity=severity,
    )
