"""What a pond may release: a share of the predeveloped peak, or the historic peak of a smaller storm."""

from hydrology import release
from rules.recompute.land import soil_shares
from rules.recompute.study import Result, Study
from rules.submittal.model import Pond


def allowable(study: Study, pond: Pond) -> Result:
    settings = study.criteria.rule("release-rate")
    storm = str(settings["storm_yr"])
    if settings["basis"] == "historic":
        named = [] if _is_developed(study, pond) else study.named_by(pond, "historic")
        peaks = dict(study.results[named[0][0]][named[0][1]]["q_cfs"]) if named else {}
        limit_cfs = peaks.get(historic_storm(study))
        return {"predeveloped_cfs": peaks, "allowable_cfs": {} if limit_cfs is None else {storm: limit_cfs}}

    watershed = pond.watershed
    if not (watershed and watershed.length_ft and watershed.slope and watershed.soil):
        return {}
    shape = release.shape_factor(watershed.length_ft, watershed.area_ac)
    slope_used, shape_used = bounded(study, "slope", watershed.slope), bounded(study, "shape", shape)
    unit_flows = {
        name: release.unit_flow_cfs_ac(int(name), p1_in, slope_used, shape_used, soil_shares(watershed.soil))
        for name, p1_in in study.p1_in.items()
        if int(name) in release.COEFFICIENTS["A"]
    }
    peaks = {name: unit_flow * watershed.area_ac for name, unit_flow in unit_flows.items()}
    return {
        "shape": shape,
        "shape_used": shape_used,
        "slope_used": slope_used,
        "unit_flow_cfs_ac": unit_flows,
        "predeveloped_cfs": peaks,
        "allowable_cfs": {name: peak * settings["share_pct"] / 100 for name, peak in peaks.items() if name == storm},
    }


def bounded(study: Study, quantity: str, value: float) -> float:
    limits = study.criteria.rule(f"release-{quantity}-bound")
    return float(min(max(value, limits["lowest"]), limits["highest"]))


def _is_developed(study: Study, pond: Pond) -> bool:
    """Whether all of the "historic" land is said to be developed, or itself drains to or past the pond."""
    site = set(study.upstream(study.named_by(pond, "inflow") + study.named_by(pond, "bypass")))
    rows = {
        each: study.rows["basins"][each[1]]
        for each in study.upstream(study.named_by(pond, "historic"))
        if each[0] == "basins"
    }
    return bool(rows) and all(
        row.condition == "developed" and (each in site or "condition" in row.model_fields_set)
        for each, row in rows.items()
    )


def historic_storm(study: Study) -> str | None:
    if (urbanizing := study.submittal.project.urbanizing) is None:
        return None
    return str(study.criteria.rule("release-rate")["urbanizing_storm_yr" if urbanizing else "rural_storm_yr"])


def missing_for_allowable(study: Study, pond: Pond) -> str:
    settings = study.criteria.rule("release-rate")
    if settings["basis"] == "historic":
        if not pond.historic:
            return "it names no historic basin or design point (historic)"
        if _is_developed(study, pond):
            return f"“{pond.historic}”, which it names as historic, is developed land"
        if (storm := historic_storm(study)) is None:
            return "the project does not say whether the site is urbanizing (project.urbanizing)"
        return f"the {storm}-year peak of “{pond.historic}” could not be computed; it needs that storm's rainfall"
    if lacking := [key for key in ("area_ac", "length_ft", "slope", "soil") if not getattr(pond.watershed, key, None)]:
        return f"its predeveloped watershed is not fully described (watershed {', '.join(lacking)})"
    return f"only the {settings['storm_yr']}-year release has a limit, and it needs that storm's one-hour depth"
