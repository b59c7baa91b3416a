"""Step 6: the rain that runs off."""

import numpy as np

from hydrology.cuhp.catchments import Catchments
from hydrology.cuhp.imperviousness import Fractions
from hydrology.units import Floats


def infiltration_in(catchments: Catchments, steps: int, step_min: float) -> Floats:
    """Horton's f = fo + (fi − fo) e^(−kt) (RO-8), averaged over the two ends of each step. A row to a step."""
    seconds = np.arange(steps + 1.0)[:, None] * (60 * step_min)
    decayed = np.exp(-seconds * catchments.decay_per_s)
    initial, final = catchments.infiltration_initial_inhr, catchments.infiltration_final_inhr
    return (decayed[:-1] + decayed[1:]) * ((initial - final) * step_min / 120) + final * step_min / 60


def excess_in(catchments: Catchments, shares: Fractions, rain_in: Floats, step_min: float) -> Floats:
    """Runoff from connected pavement, separate pervious ground and receiving pervious ground. A row to a step."""
    impervious, connected, receiving = shares
    receiving_area = receiving * (1 - impervious)
    separate_area = 1 - impervious - receiving_area
    surplus_in = rain_in[:, None] - infiltration_in(catchments, len(rain_in), step_min)

    paved_store, separate_store, receiving_store = (
        store.copy() for store in (catchments.depression_impervious_in, *[catchments.depression_pervious_in] * 2)
    )
    run_on = (1 - connected) / receiving_area
    excess = np.empty_like(surplus_in)
    for step, (depth_in, surplus) in enumerate(zip(rain_in, surplus_in, strict=True)):
        paved = 0.95 * impervious * _spill(depth_in, paved_store)
        separate = _spill(np.maximum(surplus, 0), separate_store)
        received = _spill(np.maximum(surplus + run_on * paved, 0), receiving_store)
        excess[step] = connected * paved + separate_area * separate + receiving_area * received
    return excess


def _spill(inflow_in: Floats, room_in: Floats) -> Floats:
    """Fill a store that never drains, and return what passes it."""
    held_in = np.minimum(inflow_in, room_in)
    room_in -= held_in
    return inflow_in - held_in
