import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrology import cuhp, release, storms
from tests.reference import cuhp as plain


@st.composite
def catchment(draw):
    area_ac = draw(st.floats(1, 3200))
    length_ft = (area_ac * 43560 * draw(st.floats(1, 10))) ** 0.5
    final = draw(st.floats(0.3, 1))
    return {
        "area_ac": area_ac,
        "length_ft": length_ft,
        "centroid_ft": length_ft * draw(st.floats(0.2, 0.8)),
        "slope": draw(st.floats(0.002, 0.08)),
        "imperviousness_pct": draw(st.floats(0, 100)),
        "depression_pervious_in": draw(st.floats(0, 0.6)),
        "depression_impervious_in": draw(st.floats(0, 0.3)),
        "infiltration_initial_inhr": final + draw(st.floats(0, 4)),
        "infiltration_final_inhr": final,
        "decay_per_s": draw(st.sampled_from([0.0007, 0.0018])),
        "dcia_level": draw(st.sampled_from([0, 0, 1, 2])),
    }


def arrays(rows):
    return cuhp.Catchments.from_rows(
        [
            row
            | {"area_sqmi": row["area_ac"] / 640, "imperviousness": row["imperviousness_pct"] / 100}
            | {"length_mi": row["length_ft"] / 5280, "centroid_mi": row["centroid_ft"] / 5280}
            for row in rows
        ]
    )


STUDIES = (
    st.lists(catchment(), min_size=1, max_size=5),
    st.sampled_from(storms.RETURN_PERIODS),
    st.floats(0.5, 3.5),
    st.sampled_from([1, 2, 5, 10]),
    st.sampled_from(["2.0", "1.4"]),
)


@given(*STUDIES)
def test_the_arrays_equal_the_plain_version(rows, years, p1, step, version):
    runoff = cuhp.run(arrays(rows), storms.design_storm(years, p1), step, version)
    for n, row in enumerate(rows):
        expected = plain.run(row, plain.design_rain(years, p1, step), p1, step, version)
        assert runoff.shaped[n] == (expected is not None)
        for key in ("ct", "cp", "excess_in", "peak_cfs", "volume_cf") if expected else ():
            assert getattr(runoff, key)[n] == pytest.approx(expected[key], rel=1e-6, abs=1e-8), key


@given(*STUDIES)
def test_excess_never_exceeds_rain_and_flows_are_finite_and_not_negative(rows, years, p1, step, version):
    storm = storms.design_storm(years, p1)
    runoff = cuhp.run(arrays(rows), storm, step, version, hydrographs=True)
    assert (runoff.excess_in >= 0).all() and (runoff.excess_in <= storm.depths_in.sum()).all()
    for flows in runoff.hydrographs_cfs[runoff.shaped]:
        assert np.isfinite(flows).all() and (flows >= 0).all()


@pytest.mark.parametrize(("soil", "area_ac"), [("B", 10), ("B", 80), ("CD", 20), ("CD", 100)])
def test_undeveloped_land_gives_the_memorandums_unit_flow(soil, area_ac):
    length_ft = (area_ac * 43560 * 3) ** 0.5
    row = {
        "area_ac": area_ac,
        "length_ft": length_ft,
        "centroid_ft": length_ft / 2,
        "slope": 0.02,
        "imperviousness_pct": 2,
    }
    row |= dict(
        zip(("infiltration_initial_inhr", "infiltration_final_inhr", "decay_per_s"), cuhp.HORTON[soil], strict=True)
    )
    row |= {"depression_pervious_in": 0.35, "depression_impervious_in": 0.1}
    peak_cfs = cuhp.run(arrays([row]), storms.design_storm(100, 2.31), 1, "2.0").peak_cfs[0]
    assert peak_cfs == pytest.approx(area_ac * release.unit_flow_cfs_ac(100, 2.31, 0.02, 3, {soil: 1}), rel=0.05)


def test_a_six_hour_storm_takes_its_factors_from_the_table():
    depths = storms.area_corrected_storm(100, 2.0, 20, 3.0).depths_in
    assert len(depths) == 72
    assert depths[5] == pytest.approx(2.0 * 0.25 * 0.69)
    assert depths[30] == pytest.approx(0.255 * (3.0 - 2.0) / 12 * 1.10)
    assert depths[50] == pytest.approx((3.0 - 2.0 * 1.156 - 0.255) / 36 * 1.10)


def test_a_small_watershed_corrects_only_frequent_storms():
    assert storms.area_corrected_storm(100, 2.0, 10).depths_in == pytest.approx(storms.design_storm(100, 2.0).depths_in)
    assert storms.area_corrected_storm(5, 1.0, 7.5).depths_in[4] == pytest.approx(0.25 * (0.86 + 0.75) / 2)
