"""Steps 3 and 4: the coefficients Ct and Cp, and the unit hydrograph they shape."""

from typing import Any, NamedTuple

import numpy as np

from hydrology.cuhp.catchments import Catchments, overridden
from hydrology.units import AC_PER_SQMI, Flags, Floats

_ONE_INCH_CFS_MIN_PER_SQMI = 38_720
_LONGEST_MIN = 14 * 24 * 60


class Parameters(NamedTuple):
    ct: Floats
    cp: Floats
    lag_min: Floats
    peak_time_min: Floats
    peak_cfs: Floats
    w50_min: Floats
    w75_min: Floats


class Shape(NamedTuple):
    """The unit hydrograph as a fraction of its peak. Times are minutes from the start of the unit rain."""

    t1: Floats
    t2: Floats
    peak_time: Floats
    t4: Floats
    t5: Floats
    t6: Floats
    t7: Floats
    rise1: Floats  # The rising limb: rise1 t + rise2 t² + rise3 t³
    rise2: Floats
    rise3: Floats
    before2: Floats  # The crest, with x = t − peak time: 1 + (before2 or after2) x² + crest3 x³
    after2: Floats
    crest3: Floats
    fallback: Flags  # The rising cubic dips below zero, so a parabola and a line replace it
    valid: Flags

    def rows(self, index: Any) -> "Shape":
        return Shape._make(values[index] for values in self)


def coefficients(effective_pct: Floats, area_sqmi: Floats, version: str) -> tuple[Floats, Floats]:
    """Ct and Cp. Catchment AV515 in Appendix G of the Lyons stormwater master plan:

    >>> np.round(coefficients(np.array([16.65]), np.array([0.040]), "2.0"), 3).ravel()
    array([0.115, 0.087])
    """
    e = effective_pct
    limiting = np.where(
        e <= 10,
        0.163 - 0.00371 * e,
        np.where(e <= 40, (0.000023 * e - 0.00224) * e + 0.146, (0.0000033 * e - 0.000801) * e + 0.12),
    )
    if version == "2.0":
        peaking = np.where(e <= 25, 0.0006 * e * e + 2.3, (0.12 - 0.0005 * e) * e)
        by_area = np.where(area_sqmi <= 120 / AC_PER_SQMI, 1.3 * area_sqmi**0.45, area_sqmi**0.30)
        return limiting, peaking * limiting * by_area
    if version != "1.4":
        raise ValueError(f"no CUHP version {version}")
    peaking = np.where(e <= 40, (0.00245 * e - 0.012) * e + 2.16, (0.228 - 0.00091 * e) * e - 2.06)
    ct = np.where(area_sqmi < 160 / AC_PER_SQMI, 0.65 * limiting * area_sqmi**-0.31, limiting)
    return ct, peaking * limiting * area_sqmi**0.15


def parameters(catchments: Catchments, effective_pct: Floats, step_min: float, version: str) -> Parameters:
    """tp = Ct (L Lca / √S)^0.48 hours; qp = 640 Cp / tp; W50 = 30000 / qp and W75 = 15600 / qp minutes."""
    ct, cp = coefficients(effective_pct, catchments.area_sqmi, version)
    ct, cp = overridden(catchments.ct, ct), overridden(catchments.cp, cp)
    lag_hr = ct * (catchments.length_mi * catchments.centroid_mi / np.sqrt(catchments.slope)) ** 0.48
    unit_peak = 640 * cp / lag_hr
    return Parameters(
        ct=ct,
        cp=cp,
        lag_min=60 * lag_hr,
        peak_time_min=60 * lag_hr + step_min / 2,
        peak_cfs=unit_peak * catchments.area_sqmi,
        w50_min=overridden(catchments.w50_min, 30_000 / unit_peak),
        w75_min=overridden(catchments.w75_min, 15_600 / unit_peak),
    )


@np.errstate(all="ignore")  # Widths that allow no shape are reported through `valid`.
def shape(unit: Parameters, area_sqmi: Floats) -> Shape:
    """Fit the rising limb and crest to the widths, and end the recession where the volume is one inch."""
    peak_time, w50, w75 = unit.peak_time_min, unit.w50_min, unit.w75_min
    narrow = 0.35 * w50 <= 0.6 * peak_time
    before = np.where(narrow, 0.45 * w75, 0.424 * peak_time)
    after = w75 - before
    t1, t2 = peak_time - np.where(narrow, 0.35 * w50, 0.6 * peak_time), peak_time - before
    t4, t5 = t2 + w75, t1 + w50

    rise1 = (0.75 / t4 + 0.5 / t5) / 3
    at_t1, at_t2 = (0.5 / t1 - rise1) / t1, (0.75 / t2 - rise1) / t2
    rise3 = (at_t2 - at_t1) / (t2 - t1)
    rise2 = at_t1 - rise3 * t1
    fallback = (rise3 > 0) & (rise2 < 0) & (-rise2 < 2 * rise3 * t2) & (rise2 * rise2 > 4 * rise1 * rise3)
    under_cubic = ((rise3 * t2 / 4 + rise2 / 3) * t2 + rise1 / 2) * t2 * t2
    under_rise = np.where(fallback, t1 / 6 + 0.625 * (t2 - t1), under_cubic)

    before_sq, after_sq = before * before, after * after
    before2, after2 = -0.25 / before_sq, -0.25 / after_sq
    crest3 = (after2 - before2) / w75
    crest2 = after2 - crest3 * after
    inflection = -crest2 / (3 * crest3)
    parabolas = (inflection > 0.01 * w75 - before) & (inflection < after - 0.01 * w75)
    before2, after2 = np.where(parabolas, before2, crest2), np.where(parabolas, after2, crest2)
    crest3 = np.where(parabolas, 0, crest3)
    under_crest = (
        w75
        + (before2 * before_sq * before + after2 * after_sq * after) / 3
        + crest3 * (after_sq * after_sq - before_sq * before_sq) / 4
    )

    left = _ONE_INCH_CFS_MIN_PER_SQMI * area_sqmi / unit.peak_cfs - under_rise - under_crest - 0.625 * (t5 - t4)
    t7 = t5 + 60 * left / 11
    t6 = t5 + (t7 - t5) / 3
    valid = (left > 0) & (t1 < t2) & (after > 0) & (t4 < t5) & (t7 < _LONGEST_MIN)
    return Shape(t1, t2, peak_time, t4, t5, t6, t7, rise1, rise2, rise3, before2, after2, crest3, fallback, valid)


def sample(s: Shape, step_min: float) -> Floats:
    """Ordinates at dt, 2 dt, … as fractions of the peak: a row to a time, a column to a valid shape."""
    t = np.arange(1, max(1, int(s.t7.max() / step_min)) + 1)[:, None] * float(step_min)
    # The two lines after t5 and the axis make a convex curve, which is their maximum.
    ordinates = (s.t7 - t) * (0.2 / (s.t7 - s.t6))
    np.maximum(ordinates, 0, out=ordinates)

    t = t[: int(s.t6.max() / step_min)]
    np.maximum(ordinates[: len(t)], 0.2 + (s.t6 - t) * (0.3 / (s.t6 - s.t5)), out=ordinates[: len(t)])
    t = t[: int(s.t5.max() / step_min)]
    np.copyto(ordinates[: len(t)], 0.5 + (s.t5 - t) * (0.25 / (s.t5 - s.t4)), where=t < s.t5)

    t = t[: int(s.t4.max() / step_min)]
    x = t - s.peak_time
    np.copyto(ordinates[: len(t)], 1 + (np.where(x < 0, s.before2, s.after2) + s.crest3 * x) * x * x, where=t < s.t4)

    t = t[: int(s.t2.max() / step_min)]
    rise = ((s.rise3 * t + s.rise2) * t + s.rise1) * t
    if s.fallback.any():
        plain = np.where(t < s.t1, 0.5 * (t / s.t1) ** 2, 0.5 + 0.25 * (t - s.t1) / (s.t2 - s.t1))
        rise = np.where(s.fallback, plain, rise)
    np.copyto(ordinates[: len(t)], rise, where=t < s.t2)
    return ordinates
