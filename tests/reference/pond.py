"""A pond routed by plain one-second steps on its depth."""

import numpy as np

from tests.reference.cuhp import design_rain


def rational_hydrograph(ca_ac, tc_min, years, p1):
    """Flow at each second: C A times the mean intensity over the last tc."""
    fallen = np.cumsum([0, *design_rain(years, p1, 5)])
    minutes = np.arange(0, 4 * 3600) / 60

    def depth(t):
        return np.interp(t, np.arange(len(fallen)) * 5, fallen)

    return ca_ac * (depth(minutes) - depth(minutes - tc_min)) * 60 / tc_min


def route(curve, inflow_by_second):
    """The peak release in cfs and the largest volume in acre-ft."""

    def column(key):
        rows = [row for row in curve if key in row]
        return [float(row["stage_ft"]) for row in rows], [float(row[key]) for row in rows]

    areas, discharges = column("area_sf"), column("discharge_cfs")
    stage, stored, peak, fullest = areas[0][0], 0, 0, 0
    for inflow in inflow_by_second:
        outflow = np.interp(stage, *discharges)
        stage += (inflow - outflow) / np.interp(stage, *areas)
        stored += inflow - outflow
        peak, fullest = max(peak, outflow), max(fullest, stored)
    return float(peak), float(fullest) / 43560
