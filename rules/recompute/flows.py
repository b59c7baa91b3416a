"""Flood frequency from gage records, and the flows that rest on them."""

from hydrology import frequency, storms
from rules.recompute.basins import by_years
from rules.recompute.study import Study
from rules.submittal.model import Flow, Gage

FEWEST_PEAKS = 10  # Bulletin 17B does not apply to shorter records.

# USGS qualification codes that the plain method of moments cannot handle.
_CODES = {
    "3": "a peak from a dam failure",
    "4": "a peak below the gage's lowest recordable flow",
    "5": "regulated or diverted peaks",
    "6": "regulated or diverted peaks",
    "7": "historic peaks",
    "8": "a peak greater than the value recorded",
    "O": "peaks from outside the systematic record",
}


def recompute(study: Study) -> None:
    asked = [storm for flow in study.submittal.flows for storm in flow.reported.q_cfs if storm != "1"]
    for name, gage in study.rows["gages"].items():
        peaks = [peak.peak_cfs for peak in gage.peaks if peak.peak_cfs is not None]
        result = study.results["gages"][name] = {"record_yr": len(peaks)}
        if reasons := _obstacles(gage, peaks):
            study.obstacles["gages", name] = f"its record has {', '.join(reasons)}"
            continue
        fit = frequency.fit(peaks)
        wanted = by_years([*map(str, storms.RETURN_PERIODS), *asked])
        flows = {storm: frequency.flow_cfs(fit, int(storm)) for storm in wanted}
        result.update({"log_mean": fit.mean, "log_deviation": fit.deviation, "skew": fit.skew, "q_cfs": flows})
    for name, flow in study.rows["flows"].items():
        if flow.method == "gage":
            study.results["flows"][name] = {
                "q_cfs": study.results["gages"].get(gage_of(study, flow), {}).get("q_cfs", {})
            }
        elif flow.method == "published" and flow.published:
            study.results["flows"][name] = {"q_cfs": {storm: float(q) for storm, q in flow.published.q_cfs.items()}}


def gage_of(study: Study, flow: Flow) -> str:
    """The gage that a flow names, or the only one there is."""
    gages = study.rows["gages"]
    return flow.gage or (next(iter(gages)) if len(gages) == 1 else "")


def _obstacles(gage: Gage, peaks: list) -> list[str]:
    reasons = [
        _CODES[code] for peak in gage.peaks if peak.peak_cfs is not None for code in peak.codes if code in _CODES
    ]
    years = [peak.water_year for peak in gage.peaks if peak.peak_cfs is not None]
    if any(peak < 1e-3 for peak in peaks):
        reasons.append("years of zero flow")
    if len(set(years)) < len(years):
        reasons.append("more than one peak in a water year")
    if len(peaks) < FEWEST_PEAKS:
        reasons.append(f"fewer than {FEWEST_PEAKS} peaks")
    elif max(peaks) < 1.001 * min(peaks):
        reasons.append("peaks that are all equal")
    return list(dict.fromkeys(reasons))
