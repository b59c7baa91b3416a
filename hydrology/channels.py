"""Roughness of natural channels."""

from collections.abc import Callable

Section = Callable[[float], tuple[float, float]]  # depth in ft → flow area in ft², hydraulic radius in ft


def jarrett_roughness(slope: float, radius_ft: float) -> float:
    """Manning's n = 0.393 S^0.38 R^−0.16 (RO-10).

    >>> round(jarrett_roughness(0.01, 1.0), 3)
    0.068
    """
    return 0.393 * slope**0.38 * radius_ft**-0.16


def trapezoid(bottom_ft: float, left_run: float, right_run: float) -> Section:
    """A section with side slopes in feet of run to a foot of rise."""

    def section(depth_ft: float) -> tuple[float, float]:
        area_sf = depth_ft * (bottom_ft + depth_ft * (left_run + right_run) / 2)
        return area_sf, area_sf / (bottom_ft + depth_ft * ((1 + left_run**2) ** 0.5 + (1 + right_run**2) ** 0.5))

    return section


def normal_radius_ft(section: Section, flow_cfs: float, roughness: float, slope: float) -> float:
    """The hydraulic radius at which Manning's Q = 1.486 A R^(2/3) √S / n carries the flow."""
    low_ft, high_ft = 0.0, 100.0
    for _ in range(40):
        depth_ft = (low_ft + high_ft) / 2
        area_sf, radius_ft = section(depth_ft)
        if 1.486 * area_sf * radius_ft ** (2 / 3) * slope**0.5 / roughness < flow_cfs:
            low_ft = depth_ft
        else:
            high_ft = depth_ft
    return radius_ft
