"""Predeveloped peak unit flow, from the district's memorandum of 21 December 2016."""

from collections.abc import Mapping

from hydrology.units import SF_PER_AC

# Table 3: (C1, C2, C3) by soil group and return period.
COEFFICIENTS = {
    "A": {
        2: (0.0014, 0.1684, -0.3533),
        5: (0.0104, 0.2065, -0.4430),
        10: (0.0208, 0.2070, -0.4453),
        25: (0.0478, 0.2491, -0.4406),
        50: (0.2652, 0.2056, -0.4385),
        100: (0.5622, 0.2021, -0.4286),
        500: (0.9318, 0.1853, -0.3933),
    },
    "B": {
        2: (0.0285, 0.1911, -0.4045),
        5: (0.0377, 0.1855, -0.3950),
        10: (0.3509, 0.2069, -0.4446),
        25: (0.8566, 0.1761, -0.3729),
        50: (1.0437, 0.1743, -0.3696),
        100: (1.2088, 0.1677, -0.3542),
        500: (1.4061, 0.1640, -0.3470),
    },
    "CD": {
        2: (0.0338, 0.1869, -0.3946),
        5: (0.2418, 0.2005, -0.4280),
        10: (0.5375, 0.1901, -0.4055),
        25: (0.9920, 0.1720, -0.3641),
        50: (1.1614, 0.1715, -0.3637),
        100: (1.3053, 0.1651, -0.3490),
        500: (1.4949, 0.1623, -0.3438),
    },
}


def shape_factor(length_ft: float, area_ac: float) -> float:
    """L² / A in ft²/ft². The memorandum's example:

    >>> round(shape_factor(2320, 18), 2)
    6.86
    """
    return length_ft**2 / (area_ac * SF_PER_AC)


def unit_flow_cfs_ac(years: int, p1_in: float, slope: float, shape: float, soils: Mapping[str, float]) -> float:
    """q = P1 C1 Slope^C2 Shape^C3 (Equation 1), weighted by the share of each soil. The memorandum's example:

    >>> round(unit_flow_cfs_ac(100, 2.31, 0.01, 6, {"A": 0.15, "B": 0.25, "CD": 0.60}), 2)
    0.66
    """
    total = 0.0
    for soil, share in soils.items():
        c1, c2, c3 = COEFFICIENTS[soil][years]
        total += share * p1_in * c1 * slope**c2 * shape**c3
    return total
