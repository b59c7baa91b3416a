"""The Rational Method and the predeveloped flow as an engineer's spreadsheet does them, slips included."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

YEARS = [2, 5, 10, 25, 50, 100]
K = {"paved": 20, "grassed waterway": 15, "nearly bare ground": 10, "short pasture and lawns": 7}
LINEAR_2016 = {
    "A": ([0.89, 0.93, 0.94, 0.944, 0.95, 0.81], [0, 0, 0, 0, 0, 0.154]),
    "B": ([0.89, 0.93, 0.81, 0.70, 0.59, 0.49], [0, 0, 0.125, 0.23, 0.364, 0.454]),
    "C": ([0.89, 0.87, 0.74, 0.64, 0.54, 0.45], [0, 0.052, 0.2, 0.31, 0.418, 0.508]),
}
PREDEVELOPED_100 = {"A": (0.5622, 0.2021, -0.4286), "B": (1.2088, 0.1677, -0.3542), "C": (1.3053, 0.1651, -0.3490)}

# The printed tables are data. A test compares this file with the manuals, cell by cell.
with (Path(__file__).parents[2] / "hydrology/coefficient_tables.csv").open() as table:
    TABLE = list(csv.DictReader(table))


def c_equation(edition, soil, years, i, p1=None):
    n = YEARS.index(years)
    if edition == "usdcm-2016":
        return LINEAR_2016[soil][0][n] * i + LINEAR_2016[soil][1][n]
    if edition == "volume-2013":
        return (1 - 0.1 / p1) * i + max(0, (p1 - 0.4 - {"A": 1.8, "B": 1.0, "C": 0.88}[soil]) / p1 * (1 - i))
    if edition == "usdcm-2018":
        return {
            "A": [
                0.84 * i**1.302,
                0.86 * i**1.276,
                0.87 * i**1.232,
                0.88 * i**1.124,
                0.85 * i + 0.025,
                0.78 * i + 0.11,
            ],
            "B": [
                0.84 * i**1.169,
                0.86 * i**1.088,
                0.81 * i + 0.057,
                0.63 * i + 0.249,
                0.56 * i + 0.328,
                0.47 * i + 0.426,
            ],
            "C": [
                0.83 * i**1.122,
                0.82 * i + 0.035,
                0.74 * i + 0.132,
                0.56 * i + 0.319,
                0.49 * i + 0.393,
                0.41 * i + 0.484,
            ],
        }[soil][n]
    ka = [0, 0.09 - 0.08 * i, 0.17 - 0.14 * i, 0.24 - 0.19 * i, 0.28 - 0.22 * i, 0.32 - 0.25 * i][n]
    kc = [0, 0.11 - 0.10 * i, 0.21 - 0.18 * i, 0.33 - 0.28 * i, 0.40 - 0.33 * i, 0.46 - 0.39 * i][n]
    a = max(0, ka + float(np.polyval([1.31, -1.44, 1.135, -0.12], i)))
    c = kc + float(np.polyval([0.858, -0.786, 0.774, 0.04], i))
    return {"A": a, "B": (a + c) / 2, "C": c}[soil]


def c_table(edition, soil, years, i):
    rows = [row for row in TABLE if row["edition"] == edition and row["soil"][0] == soil]
    return float(
        np.interp(100 * i, [float(r["imperviousness_pct"]) for r in rows], [float(r[str(years)]) for r in rows])
    )


def intensity(p1, minutes):
    return 28.5 * p1 / (10 + minutes) ** 0.786


@dataclass
class Habits:
    """How one engineer works. Digits are decimals printed."""

    edition: str = "usdcm-2016"
    table: bool = False
    carries_rounded: bool = False
    c_digits: int = 2
    tc_digits: int = 1
    i_digits: int = 2

    def carry(self, value, digits):
        return round(value, digits) if self.carries_rounded else value


def travel(reaches, scale=1):
    return sum(r["length_ft"] / (60 * K[r["surface"]] * (r["slope"] * scale) ** 0.5) for r in reaches)


def basin(b, p1, habits, slip=None, detail=None):
    """Unrounded results, apart from what `habits` carries rounded. `detail` is the slip's wrong value."""
    edition = detail if slip == "wrong-edition" else habits.edition
    soils = b["soil"] if isinstance(b["soil"], dict) else {b["soil"]: 100}
    soils = {detail: 100} if slip == "wrong-soil" else soils
    i = b["imperviousness_pct"] / 100

    def c(storm):
        by_table = habits.table and edition in ("usdcm-2007", "usdcm-2016")
        value = sum(
            share
            / 100
            * (
                c_table(edition, soil, int(storm), i)
                if by_table
                else c_equation(edition, soil, int(storm), i, p1[storm])
            )
            for soil, share in soils.items()
        )
        return habits.carry(value, habits.c_digits)

    scale = 100 if slip == "slope-in-percent" else 1
    sheet, reaches = dict(b["overland"]), [dict(reach) for reach in b["reaches"]]
    if slip == "lengths-swapped":
        sheet["length_ft"], reaches[0]["length_ft"] = reaches[0]["length_ft"], sheet["length_ft"]
    c5 = c("100" if slip == "c100-in-overland-time" else "5")
    ti = habits.carry(
        0.395 * (1.1 - c5) * sheet["length_ft"] ** 0.5 / (sheet["slope"] * scale) ** 0.33, habits.tc_digits
    )
    tt = habits.carry(travel(reaches, scale), habits.tc_digits)
    tc = ti + tt
    if b["urban"] and slip != "regional-tc-skipped":
        legs = reaches if edition == "usdcm-2018" else [sheet, *reaches]
        length = sum(leg["length_ft"] for leg in legs)
        root = (sum(leg["length_ft"] * leg["slope"] for leg in legs) * scale / length) ** 0.5
        tc = min(
            tc,
            {
                "usdcm-2007": 10 + length / 180,
                "usdcm-2018": 26 - 17 * i + length / (60 * (14 * i + 9) * root),
            }.get(edition, 18 - 15 * i + length / (60 * (24 * i + 12) * root)),
        )
    if slip != "minimum-tc-skipped":
        tc = max(tc, 5 if b["urban"] else 10)
    tc = habits.carry(tc, habits.tc_digits)

    out = {"ti_min": ti, "tt_min": tt, "tc_min": tc, "c": {}, "ca_ac": {}, "intensity_inhr": {}, "q_cfs": {}}
    for storm in p1:
        swapped = slip == "wrong-return-period" and storm == detail[0]
        out["c"][storm] = c(detail[1] if swapped and detail[2] == "c" else storm)
        depth = p1[detail[1] if swapped and detail[2] == "rain" else storm]
        out["intensity_inhr"][storm] = habits.carry(intensity(depth, tc), habits.i_digits)
        out["ca_ac"][storm] = out["c"][storm] * b["area_ac"] * (detail if slip == "wrong-area-unit" else 1)
        out["q_cfs"][storm] = out["ca_ac"][storm] * out["intensity_inhr"][storm]
    return out


def point(tributaries, p1, habits, slip=None):
    """`tributaries` are (result, travel minutes) pairs."""
    tc = habits.carry(max(result["tc_min"] + minutes for result, minutes in tributaries), habits.tc_digits)
    out = {"tc_min": tc, "ca_ac": {}, "intensity_inhr": {}, "q_cfs": {}}
    for storm, depth in p1.items():
        out["ca_ac"][storm] = sum(habits.carry(result["ca_ac"][storm], 2) for result, _ in tributaries)
        out["intensity_inhr"][storm] = habits.carry(intensity(depth, tc), habits.i_digits)
        out["q_cfs"][storm] = out["ca_ac"][storm] * out["intensity_inhr"][storm]
        if slip == "peaks-added":
            out["q_cfs"][storm] = sum(result["q_cfs"][storm] for result, _ in tributaries)
    return out


def predeveloped_100(w, p1, slip=None):
    slope, shape = w["slope"], w["length_ft"] ** 2 / (43560 * w["area_ac"])
    if slip != "bounds-not-applied":
        slope, shape = min(max(slope, 0.01), 0.04), min(max(shape, 1), 6)
    soils = w["soil"] if isinstance(w["soil"], dict) else {w["soil"]: 100}
    terms = [(share / 100, *PREDEVELOPED_100[soil]) for soil, share in soils.items()]
    return w["area_ac"] * sum(share * p1 * c1 * slope**c2 * shape**c3 for share, c1, c2, c3 in terms)
