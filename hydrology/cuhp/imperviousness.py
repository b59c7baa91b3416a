"""Steps 1 and 2: how a catchment's pavement is connected, and its effective imperviousness."""

from typing import NamedTuple

import numpy as np

from hydrology.cuhp.catchments import Catchments, overridden
from hydrology.units import Flags, Floats

_EDGE = 1e-5

# By DCIA level, at 0, 10, … 100% impervious.
_CONNECTED = np.array(
    [
        [0, 0.20, 0.40, 0.60, 0.80, 0.85, 0.90, 0.92, 0.94, 0.96, 1],
        [0, 0.11, 0.23, 0.37, 0.50, 0.61, 0.70, 0.77, 0.85, 0.92, 1],
        [0, 0.05, 0.10, 0.15, 0.20, 0.25, 0.30, 0.40, 0.60, 0.80, 1],
    ]
)
_RECEIVING = np.array(
    [
        [0, 0.10, 0.13, 0.17, 0.20, 0.23, 0.27, 0.30, 0.33, 0.37, 0.40],
        [0, 0.20, 0.24, 0.29, 0.33, 0.38, 0.42, 0.47, 0.51, 0.56, 0.60],
        [0, 0.30, 0.36, 0.41, 0.47, 0.52, 0.58, 0.63, 0.69, 0.74, 0.80],
    ]
)

# K = m(z) a + b(z): cubics in z, highest power first, for a under 0.2, under 0.8, and above.
_K_SLOPE = np.array(
    [[-0.1895, 0.536, -1.6925, 4.9141], [0.0554, -0.1028, 0.2302, 0.0776], [0.0232, -0.2275, 1.0019, -0.147]]
)
_K_INTERCEPT = np.array([[0, 0, 0, 0], [-0.0512, 0.143, -0.4085, 0.9755], [-0.0235, 0.2286, -1.0032, 1.1474]])


class Fractions(NamedTuple):
    impervious: Floats
    connected: Floats  # D: the directly connected share of the impervious area
    receiving: Floats  # R: the share of the pervious area that receives the rest


def default_fractions(imperviousness: Floats, dcia_level: Floats) -> tuple[Floats, Floats]:
    """D and R, interpolated in imperviousness. Lyons stormwater master plan, Appendix G:

    >>> default_fractions(np.array([0.2]), np.array([0]))
    (array([0.4]), array([0.13]))
    """
    level = np.nan_to_num(dcia_level).astype(int)
    row = np.minimum((imperviousness * 10).astype(int), 9)
    share = imperviousness * 10 - row
    connected, receiving = (t[level, row] * (1 - share) + t[level, row + 1] * share for t in (_CONNECTED, _RECEIVING))
    return connected, receiving


def fractions(catchments: Catchments) -> Fractions:
    impervious = _held(catchments.imperviousness)
    connected, receiving = default_fractions(impervious, catchments.dcia_level)
    return Fractions(
        impervious,
        _held(overridden(catchments.connected, connected)),
        _held(overridden(catchments.receiving, receiving)),
    )


def effective_imperviousness_pct(catchments: Catchments, shares: Fractions, p1_in: float) -> tuple[Floats, Flags]:
    """E = 100 (D I + K (1 − D) I), and whether K came from the first or last row of its table."""
    impervious, connected, receiving = shares
    unconnected = (1 - connected) * impervious
    ratio = unconnected / (unconnected + receiving * (1 - impervious))

    exponent = np.maximum(7200 * catchments.decay_per_s, 1e-12)  # No decay leaves the initial rate.
    initial, final = catchments.infiltration_initial_inhr, catchments.infiltration_final_inhr
    mean_infiltration_inhr = final - (initial - final) * np.expm1(-exponent) / exponent
    z = np.minimum(2, mean_infiltration_inhr / (1.157 * p1_in / 2))

    row = (ratio >= 0.2).astype(int) + (ratio >= 0.8)
    cubic = _K_SLOPE[row].T * ratio + _K_INTERCEPT[row].T
    k = np.clip(((cubic[0] * z + cubic[1]) * z + cubic[2]) * z + cubic[3], 0, 1)
    return 100 * (connected * impervious + k * unconnected), row != 1


def _held(fraction: Floats) -> Floats:
    return np.clip(fraction, _EDGE, 1 - _EDGE)
