import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hydrology import detention, frequency, level_pool


def test_a_linear_reservoir_follows_its_exact_solution():
    pond = level_pool.rating([0, 10], [0, 100], [12_000, 12_000], [None, None])  # Storage is 1,200 s of outflow.
    times_min = np.arange(0, 120, 0.25)
    routing = level_pool.route(pond, times_min, np.full(len(times_min), 50.0))
    assert routing.outflow_cfs == pytest.approx(50 * (1 - np.exp(-times_min / 20)), rel=1e-4)


@given(st.floats(1, 300), st.floats(5, 60), st.floats(2_000, 200_000), st.floats(0.05, 30), st.floats(0, 3000))
def test_routing_conserves_volume_even_over_a_spillway(peak_cfs, rise_min, area_sf, outlet_cfs, spillway_cfs):
    discharges = [0, outlet_cfs, outlet_cfs + peak_cfs + spillway_cfs]
    pond = level_pool.rating([0, 4, 5], discharges, [area_sf / 3, None, area_sf], [None] * 3)
    times_min = level_pool.time_grid_min(3 * rise_min)
    inflow_cfs = np.interp(times_min, [0, rise_min, 3 * rise_min], [0, peak_cfs, 0])
    routing = level_pool.route(pond, times_min, inflow_cfs)
    assert not routing.overtopped
    left_cf = np.trapezoid(routing.outflow_cfs, 60 * times_min) + routing.storage_cf[-1]
    assert left_cf == pytest.approx(90 * rise_min * peak_cfs, rel=0.001)
    assert routing.outflow_cfs.min() >= 0 and routing.outflow_cfs.max() <= peak_cfs * 1.001


def test_nothing_is_extrapolated_above_the_table():
    pond, times_min = level_pool.rating([0, 1], [0, 1], [600, 600], [None, None]), np.arange(0, 60, 0.25)
    routing = level_pool.route(pond, times_min, np.full(len(times_min), 5.0))
    assert routing.overtopped and routing.storage_cf.max() <= 600


def test_modified_faa_finds_the_critical_duration():
    volume_acft, _ = detention.modified_faa_acft(9, 15, 10, lambda t: 28.5 * 2.6 / (10 + t) ** 0.786)
    t = np.arange(15, 600, 0.01)
    assert volume_acft == pytest.approx(
        (60 * t * (9 * 74.1 / (10 + t) ** 0.786 - (1 + 15 / t) / 2 * 10)).max() / 43560, rel=1e-4
    )


@pytest.mark.parametrize("skew", [-2, -0.5, -0.01, 0, 0.019, 0.021, 0.144, 1, 3])
def test_frequency_factors_equal_scipys(skew):
    for probability in (0.5, 0.9, 0.99, 0.998):
        assert frequency.frequency_factor(skew, probability) == pytest.approx(
            stats.pearson3.ppf(probability, skew), abs=1e-5
        )
