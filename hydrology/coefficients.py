"""Runoff coefficients of the Rational Method, by edition. `i` is imperviousness as a fraction."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from hydrology.units import Floats

SOILS = ("A", "B", "CD")
EDITIONS = ("usdcm-2007", "usdcm-2016", "usdcm-2018", "volume-2013")

# Table RO-4: K = a i + b, as (a, b) for soil A and for soils C and D.
_CORRECTION_2007 = {
    2: ((0.0, 0.0), (0.0, 0.0)),
    5: ((-0.08, 0.09), (-0.10, 0.11)),
    10: ((-0.14, 0.17), (-0.18, 0.21)),
    25: ((-0.19, 0.24), (-0.28, 0.33)),
    50: ((-0.22, 0.28), (-0.33, 0.40)),
    100: ((-0.25, 0.32), (-0.39, 0.46)),
}

# C = a i^n + b, as (a, n, b) for soils A, B and C/D.
_POWER_LAWS: dict[str, dict[int, tuple[tuple[float, float, float], ...]]] = {
    "usdcm-2016": {  # Boulder County Table 600-3
        2: ((0.89, 1, 0), (0.89, 1, 0), (0.89, 1, 0)),
        5: ((0.93, 1, 0), (0.93, 1, 0), (0.87, 1, 0.052)),
        10: ((0.94, 1, 0), (0.81, 1, 0.125), (0.74, 1, 0.2)),
        25: ((0.944, 1, 0), (0.70, 1, 0.23), (0.64, 1, 0.31)),
        50: ((0.95, 1, 0), (0.59, 1, 0.364), (0.54, 1, 0.418)),
        100: ((0.81, 1, 0.154), (0.49, 1, 0.454), (0.45, 1, 0.508)),
    },
    "usdcm-2018": {  # Not confirmed against the manual
        2: ((0.84, 1.302, 0), (0.84, 1.169, 0), (0.83, 1.122, 0)),
        5: ((0.86, 1.276, 0), (0.86, 1.088, 0), (0.82, 1, 0.035)),
        10: ((0.87, 1.232, 0), (0.81, 1, 0.057), (0.74, 1, 0.132)),
        25: ((0.88, 1.124, 0), (0.63, 1, 0.249), (0.56, 1, 0.319)),
        50: ((0.85, 1, 0.025), (0.56, 1, 0.328), (0.49, 1, 0.393)),
        100: ((0.78, 1, 0.110), (0.47, 1, 0.426), (0.41, 1, 0.484)),
        500: ((0.65, 1, 0.254), (0.37, 1, 0.536), (0.32, 1, 0.588)),
    },
}

ONE_HOUR_INFILTRATION_IN = {"A": 1.80, "B": 1.00, "CD": 0.88}


def return_periods(edition: str) -> tuple[int, ...] | None:
    """The storms an edition has coefficients for, or None where any depth of rain will do."""
    if edition == "volume-2013":
        return None
    return tuple(_CORRECTION_2007 if edition == "usdcm-2007" else _POWER_LAWS[edition])


def power_law(edition: str, soil: str, years: int) -> tuple[float, float, float]:
    """(a, n, b) of C = a i^n + b in the 2016 and 2018 editions."""
    return _POWER_LAWS[edition][years][SOILS.index(soil)]


def correction_2007(soil: str, years: int, i: float) -> float:
    """K of Table RO-4, for soil A or CD."""
    a, b = _CORRECTION_2007[years][soil != "A"]
    return a * i + b


def runoff_coefficient(edition: str, soil: str, years: int, i: float) -> float:
    """C by Equations RO-6 and RO-7 (2007), Table 600-3 (2016) or the 2018 equations.

    USDCM 2007, Example 7.1:

    >>> round(runoff_coefficient("usdcm-2007", "CD", 100, 0.02), 2)
    0.51
    """
    if edition != "usdcm-2007":
        a, n, b = power_law(edition, soil, years)
        return a * i**n + b
    c_a = max(0.0, correction_2007("A", years, i) + 1.31 * i**3 - 1.44 * i**2 + 1.135 * i - 0.12)
    c_cd = correction_2007("CD", years, i) + 0.858 * i**3 - 0.786 * i**2 + 0.774 * i + 0.04
    return {"A": c_a, "B": (c_a + c_cd) / 2, "CD": c_cd}[soil]


def volume_coefficient(soil: str, p1_in: float, i: float, intercepted: float = 0.0) -> float:
    """C = (1 − r)(1 − Dvi/P) i + max(0, r (1 − Dvi/P) i + (1 − Dvp/P − F/P)(1 − i)).

    Equation 8 of the district's 2013 report; r is the share of impervious runoff sent over pervious ground.
    Its Table 5.2:

    >>> round(volume_coefficient("CD", 2.6, 0.45), 2)
    0.71
    """
    paved = max(0.0, 1 - 0.1 / p1_in) * i
    pervious = (1 - (0.4 + ONE_HOUR_INFILTRATION_IN[soil]) / p1_in) * (1 - i)
    return (1 - intercepted) * paved + max(0.0, intercepted * paved + pervious)


def tabulated_coefficient(edition: str, soil: str, years: int, i: float) -> float | None:
    """C interpolated in Table RO-5 or 600-6, which do not always equal their equations. None without a table.

    >>> tabulated_coefficient("usdcm-2007", "CD", 50, 0.75)
    0.68
    """
    column = _tables().get((edition, soil, years))
    if column is None or i < column[0][0]:
        return None
    return float(np.interp(i, *column))


@cache
def _tables() -> dict[tuple[str, str, int], tuple[Floats, Floats]]:
    columns: dict[tuple[str, str, int], list[tuple[float, float]]] = {}
    for row in csv.DictReader(files("hydrology").joinpath("coefficient_tables.csv").read_text().splitlines()):
        for years in _CORRECTION_2007:
            cell = float(row["imperviousness_pct"]) / 100, float(row[str(years)])
            columns.setdefault((row["edition"], row["soil"], years), []).append(cell)
    return {key: (np.array(cells)[:, 0].copy(), np.array(cells)[:, 1].copy()) for key, cells in columns.items()}
