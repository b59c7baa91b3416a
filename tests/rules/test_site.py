"""The site is judged as one network: through ponds, along splits, and at each outfall."""

import pytest

from rules import SubmittalError
from tests.reference import pond as plain_pond
from tests.reference import rational
from tests.rules.builders import BASIN, P1, RIGHT, precise, report, routed
from tests.support import found, reviewed

HABITS = rational.Habits()
CURVE = routed(outlet_cfs=6)["ponds"][0]["curve"]
RELEASE = plain_pond.route(CURVE, plain_pond.rational_hydrograph(RIGHT["ca_ac"]["100"], RIGHT["tc_min"], 100, 2.52))[0]


def land(name, area_ac, **more):
    return BASIN | {"id": name, "area_ac": area_ac, **more}


def peak_of(area_ac):
    return RIGHT["q_cfs"]["100"] * area_ac / BASIN["area_ac"]


def watershed(area_ac):
    return {"area_ac": area_ac, "length_ft": round((area_ac * 43560 * 2) ** 0.5), "slope": 0.02, "soil": "C"}


def allowable_of(area_ac):
    return 0.9 * rational.predeveloped_100(watershed(area_ac), 2.52)


def pond(name="P", area_ac=4.001, **more):
    return {"id": name, "curve": CURVE, "watershed": watershed(area_ac), **more}


def flows(cfs):
    return {"reported": {"q_cfs": {"100": precise(cfs)}}}


def review(**tables):
    return reviewed(report(**tables), "boulder")


def errors(result):
    return [(f.rule, f.subject) for f in result.findings if f.severity == "error"]


@pytest.mark.parametrize("listed", [["B", "C"], ["B"], []])
def test_two_bypass_basins_are_added_whether_or_not_they_are_listed(listed):
    """Either one alone would be within the allowable."""
    areas = {"B": 0.502, "C": 0.553}
    assert RELEASE + peak_of(0.553) < allowable_of(5.056) < RELEASE + peak_of(1.055)
    basins = [BASIN, *(land(name, area_ac) for name, area_ac in areas.items())]
    result = review(basins=basins, ponds=[pond(area_ac=5.056, inflow=["A"], bypass=listed)])
    assert result.results["ponds"]["P"]["bypass_cfs"]["100"] == pytest.approx(peak_of(1.055))
    assert errors(result) == [("release-rate", "P")]
    assert "basins B and C" in found(result, "release-rate")[0].message


def test_the_balance_of_an_outfall():
    basins = [BASIN, land("B", 0.301, design_point="OUT"), land("OS", 3, offsite=True)]
    ponds = [pond(area_ac=4.302, inflow=["A"], to="OUT")]
    ((name, row),) = review(basins=basins, design_points=[{"id": "OUT"}], ponds=ponds).results["outfalls"].items()
    assert (name, row["ponds"], row["area_ac"]) == ("Design point OUT, below pond P", ["P"], pytest.approx(4.302))
    right = {
        "historic_cfs": allowable_of(4.302) / 0.9,
        "developed_cfs": peak_of(4.302),
        "released_cfs": RELEASE,
        "bypassed_cfs": peak_of(0.301),
        "allowable_cfs": allowable_of(4.302),
    }
    assert {key: row[key]["100"] for key in right} == pytest.approx(right, rel=0.002)


LINKS = {
    "the point names a to": ("1", {"to": "2"}, {"inflow": ["1"]}),
    "the pond names a to": ("1", {}, {"inflow": ["1"], "to": "2"}),
    "the point names the pond": ("1", {"to": "P"}, {"to": "2"}),
    "the pond lists the point's basin": ("1", {"to": "2"}, {"inflow": ["A"]}),
    "the pond lists both": ("1", {"to": "2"}, {"inflow": ["A", "1"]}),
    "the basin names the point below": ("2", None, {"inflow": ["A"]}),
}


def below_a_pond(links, reported_cfs):
    point, first, own = LINKS[links]
    return review(
        basins=[BASIN | {"design_point": point}, land("B", 0.301, design_point="2")],
        design_points=[{"id": "2", **flows(reported_cfs)}, *([] if first is None else [{"id": "1", **first}])],
        ponds=[pond(area_ac=4.302, **own)],
    )


@pytest.mark.parametrize("links", LINKS)
def test_a_pond_is_on_the_way_however_the_links_are_given(links):
    result = below_a_pond(links, RELEASE + peak_of(0.301))
    assert result.results["design_points"]["2"]["q_cfs"]["100"] == pytest.approx(RELEASE + peak_of(0.301), rel=0.002)
    assert not errors(result) and not found(result, "q-mismatch")


def test_below_a_pond_hydrographs_may_be_combined_but_the_release_may_not_be_left_out():
    outflow_cfs = combined_cfs = 0
    for inflow_cfs in plain_pond.rational_hydrograph(RIGHT["ca_ac"]["100"], RIGHT["tc_min"], 100, 2.52):
        outflow_cfs += (inflow_cfs - outflow_cfs) * 6 / 80_000  # The outlet passes 6 cfs at 80,000 cubic feet.
        combined_cfs = max(combined_cfs, outflow_cfs + inflow_cfs * 0.301 / 4.001)
    assert combined_cfs < 0.85 * (RELEASE + peak_of(0.301))
    assert not found(below_a_pond("the pond names a to", combined_cfs), "q-mismatch")
    assert errors(below_a_pond("the pond names a to", peak_of(0.301))) == [("q-mismatch", "2")]


def test_a_cycle_through_a_pond_is_refused():
    with pytest.raises(SubmittalError, match="design points and ponds form a cycle"):
        review(design_points=[{"id": "1"}], ponds=[pond(inflow=["1"], to="1")])


@pytest.mark.parametrize(
    "given", [{"q_cfs": 0.4 * peak_of(4.001)}, {"ca_ac": 0.4 * RIGHT["ca_ac"]["100"]}, {"share_pct": 40}]
)
def test_what_passes_an_inlet_in_the_major_storm_goes_around_the_pond(given):
    split = {"to": "2", **{key: {"100": precise(value)} for key, value in given.items()}}
    result = review(
        basins=[BASIN | {"design_point": "1"}],
        design_points=[{"id": "1", "splits": [split]}, {"id": "2"}],
        ponds=[pond(inflow=["1"])],
    )
    assert result.results["ponds"]["P"]["bypass_cfs"] == pytest.approx({"5": 0, "100": 0.4 * peak_of(4.001)}, rel=1e-3)
    assert errors(result) == [("release-rate", "P")]


def test_carry_over_may_be_added_in_cfs():
    split = {"to": "2", "q_cfs": {"100": 5.01}, "reaches": [{"length_ft": 900, "slope": 0.01, "surface": "paved"}]}
    point = {"id": "2", **flows(5.01 + peak_of(1.001))}
    basins = [BASIN | {"design_point": "1"}, land("B", 1.001, design_point="2")]
    assert not found(review(basins=basins, design_points=[{"id": "1", "splits": [split]}, point]), "q-mismatch")


def test_each_acre_earns_its_allowance_once():
    result = review(basins=[BASIN, land("B", 4.001)], ponds=[pond(n, 8.002, inflow=[b]) for n, b in ("PA", "QB")])
    assert errors(result) == [("release-watershed", "P"), ("release-watershed", "Q")]
    assert result.results["outfalls"]["Whole site"]["allowable_cfs"]["100"] == pytest.approx(allowable_of(8.002))


def test_ponds_that_name_one_historic_basin_share_its_allowance():
    historic = land("H", 8.002, condition="historic", imperviousness_pct=2, urban=False)
    limit_cfs = rational.basin(historic, P1, rational.Habits("usdcm-2007"))["q_cfs"]["5"]
    for share, expected in ((0.49, []), (0.9, [("release-rate", "P")])):
        reported = {"release_cfs": {"100": precise(share * limit_cfs)}}
        ponds = [{"id": n, "inflow": [b], "historic": "H", "reported": reported} for n, b in ("PA", "QB")]
        document = report(project={"urbanizing": True}, basins=[BASIN, land("B", 4.001), historic], ponds=ponds)
        assert errors(reviewed(document, "weld")) == expected


def test_where_the_links_are_not_given_the_release_is_not_checked_and_the_land_is_named():
    unlinked = {"id": "P", "watershed": watershed(8.002), "reported": {"release_cfs": {"100": 5.01}}}
    result = review(basins=[BASIN, land("B", 4.001)], ponds=[unlinked])
    (finding,) = found(result, "release-rate")
    assert finding.severity == "not-checked" and "basins A and B" in finding.message
    assert not errors(result)


def test_land_between_two_ponds_is_counted_against_the_whole_site():
    ponds = [pond(name, inflow=[basin]) for name, basin in ("PA", "QB")]
    for area_ac, severity in ((0.101, "not-checked"), (4.001, "error")):
        (finding,) = found(review(basins=[BASIN, land("B", 4.001), land("C", area_ac)], ponds=ponds), "release-rate")
        assert (finding.severity, finding.table) == (severity, "project") and "basin C" in finding.message


def test_land_off_the_site_earns_an_allowance_only_if_it_drains_to_the_pond():
    basins = [BASIN, land("OS", 1.001, offsite=True)]
    through, past = ({"inflow": ["A", "OS"]}, {"inflow": ["A"], "bypass": ["OS"]})
    assert not errors(review(basins=basins, ponds=[pond(area_ac=5.002, **through)]))
    assert errors(review(basins=basins, ponds=[pond(area_ac=5.002, **past)])) == [("release-watershed", "P")]


@pytest.mark.parametrize(("c", "severity"), [(0.08, "warning"), (0.10, "error")])
def test_a_release_within_an_allowable_that_only_rounding_raised_is_not_an_error(c, severity):
    """For soil B at 0.6% the 5-year coefficient is the mean of 0 and 0.154, which rounds up by 4%."""
    historic = {"id": "H", "area_ac": 40.01, "condition": "historic", "imperviousness_pct": 0.6, "soil": "B"}
    intensity = round(28.5 * P1["5"] / 40**0.786, 2)
    peak_cfs = round(c * intensity * 40.01, 2)
    historic["reported"] = {"c": {"5": c}, "tc_min": 30.0, "intensity_inhr": {"5": intensity}, "q_cfs": {"5": peak_cfs}}
    reported = {"release_cfs": {"100": peak_cfs}, "allowable_cfs": {"100": peak_cfs}}
    ponds = [{"id": "P", "inflow": ["A"], "historic": "H", "reported": reported}]
    result = reviewed(report(project={"urbanizing": True}, basins=[land("A", 40.01), historic], ponds=ponds), "weld")
    assert [each.severity for each in found(result, "release-rate")] == [severity]
