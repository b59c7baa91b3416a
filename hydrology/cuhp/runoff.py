"""The whole procedure for one storm: excess rain convolved with each catchment's unit hydrograph."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hydrology.cuhp import unit_hydrograph
from hydrology.cuhp.catchments import Catchments
from hydrology.cuhp.excess import excess_in
from hydrology.cuhp.imperviousness import effective_imperviousness_pct, fractions
from hydrology.storms import Storm
from hydrology.units import Flags, Floats

_BATCH_VALUES = 500_000  # Catchments × rain steps in memory at once
_BLOCK_VALUES = 24_000  # Catchments × ordinates convolved at once: sized to stay in the processor's cache


@dataclass(frozen=True)
class Runoff:
    """One element to a catchment. Where `shaped` is false there is no hydrograph, and its figures are zero."""

    effective_imperviousness_pct: Floats
    ct: Floats
    cp: Floats
    lag_min: Floats
    uh_peak_time_min: Floats
    uh_peak_cfs: Floats
    w50_min: Floats
    w75_min: Floats
    excess_in: Floats
    peak_time_min: Floats
    peak_cfs: Floats
    volume_cf: Floats
    shaped: Flags
    outer_k_row: Flags
    rising_fallback: Flags
    hydrographs_cfs: NDArray[np.object_]  # If asked for: an array for each catchment, starting at one step


def run(catchments: Catchments, storm: Storm, step_min: float, version: str, hydrographs: bool = False) -> Runoff:
    """CUHP for every catchment. Catchment 108 of the Leyden Creek master plan has a 50-year peak of 119 cfs:

    >>> from hydrology.storms import design_storm
    >>> row = dict(area_sqmi=37.5 / 640, length_mi=1517.7 / 5280, centroid_mi=654.2 / 5280, slope=0.018,
    ...     imperviousness=0.38, depression_pervious_in=0.35, depression_impervious_in=0.1,
    ...     infiltration_initial_inhr=3, infiltration_final_inhr=0.5, decay_per_s=0.0018)
    >>> run(Catchments.from_rows([row]), design_storm(50, 2.40), 5, "1.4").peak_cfs.round()
    array([119.])
    """
    rain_in = storm.at_step(step_min)
    size = max(1, _BATCH_VALUES // len(rain_in))
    batches = [
        _run_batch(catchments[start : start + size], rain_in, storm.p1_in, step_min, version, hydrographs)
        for start in range(0, max(1, len(catchments)), size)
    ]
    joined: list[Any] = [np.concatenate([getattr(each, f.name) for each in batches]) for f in fields(Runoff)]
    return Runoff(*joined)


def _run_batch(
    catchments: Catchments, rain_in: Floats, p1_in: float, step_min: float, version: str, keep: bool
) -> Runoff:
    shares = fractions(catchments)
    effective_pct, outer_k_row = effective_imperviousness_pct(catchments, shares, p1_in)
    unit = unit_hydrograph.parameters(catchments, effective_pct, step_min, version)
    shape = unit_hydrograph.shape(unit, catchments.area_sqmi)
    excess = excess_in(catchments, shares, rain_in, step_min)
    total_in = excess.sum(axis=0)

    peak_cfs, peak_time_min, volume_cf = np.zeros((3, len(catchments)))
    kept = np.full(len(catchments), None, dtype=object)
    for rows in _blocks(shape, step_min, len(rain_in)):
        ordinates = unit_hydrograph.sample(shape.rows(rows), step_min)
        ordinates *= unit.peak_cfs[rows]
        flows_cfs = _convolve(excess.take(rows, axis=1), ordinates)
        peak_step = flows_cfs.argmax(axis=0)
        peak_cfs[rows] = flows_cfs[peak_step, np.arange(len(rows))]
        peak_time_min[rows] = (peak_step + 1) * step_min
        volume_cf[rows] = ordinates.sum(axis=0) * total_in[rows] * 60 * step_min
        if keep:
            for row, flows in zip(rows, flows_cfs.T, strict=True):
                kept[row] = flows[: len(rain_in) + int(shape.t7[row] / step_min)].copy()

    return Runoff(
        effective_pct, *unit, total_in, peak_time_min, peak_cfs, volume_cf,
        shape.valid, outer_k_row, shape.fallback, kept,
    )  # fmt: skip


def _blocks(shape: unit_hydrograph.Shape, step_min: float, rain_steps: int) -> Iterator[NDArray[np.intp]]:
    """Catchments grouped by the length of their hydrographs, so that little padding is computed."""
    rows = np.flatnonzero(shape.valid)
    rows = rows[np.argsort(-shape.t7[rows])]
    while len(rows):
        size = max(8, int(_BLOCK_VALUES / (shape.t7[rows[0]] / step_min + rain_steps)))
        yield rows[:size]
        rows = rows[size:]


def _convolve(excess: Floats, ordinates: Floats) -> Floats:
    """Convolve each column of one array with the same column of the other."""
    steps = len(excess)
    padded = np.zeros((len(ordinates) + 2 * steps - 1, ordinates.shape[1]))
    padded[steps - 1 : steps - 1 + len(ordinates)] = ordinates
    return np.einsum("tck,kc->tc", sliding_window_view(padded, steps, axis=0), excess[::-1])
