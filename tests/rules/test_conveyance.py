"""Flow that divides, grade lines that meet other water, and works that the files describe only in part."""

import pytest

from rules.criteria import criteria_from_toml
from tests.rules.sites import BASIN, Q5, Q100, county, pond, site
from tests.support import found, reviewed

SHIPPED = county()
GUTTER = {"slope": 0.02, "cross_slope": 0.02, "n": 0.016}
SAG = {"kind": "curb", "sag": True, "length_ft": 20, "opening_height_in": 6, "allowable_depth_in": 5}  # 15.98 cfs
SMALL = BASIN | {"id": "B", "area_ac": 0.45, "design_point": "2", "reported": {}}
IN_LINE = {"basins": [BASIN, SMALL], "design_points": [{"id": "1", "to": "2", "travel_min": 0}, {"id": "2"}]}


def work(name, point="1", q100=None, **keys):
    return {"id": name, "design_point": point} | keys | ({"reported": {"q_cfs": {"100": q100}}} if q100 else {})


def pipe(name="S", point="1", q100=None, **keys):
    """18 inches at 1% carries 10.50 cfs, and 30 inches 41.0."""
    return work(name, point, q100, **{"diameter_in": 30, "slope": 0.01, "n": 0.013} | keys)


def buried(name="S", point="1", up_ft=102, **keys):
    return pipe(name, point, length_ft=200, invert_up_ft=up_ft, invert_down_ft=up_ft - 2, **keys)


def said(document, *rules, criteria=SHIPPED):
    result = reviewed(document, criteria)
    return [(each.subject, each.severity) for rule in rules for each in found(result, rule)]


def flow(document, table, name):
    return reviewed(document, SHIPPED).results[table][name]["q_cfs"]["100"]


@pytest.mark.parametrize(
    ("table", "partner"),
    [("streets", GUTTER), ("channels", {"side_slope": 4, "slope": 0.01, "n": 0.035, "depth_ft": 2})],
)
def test_a_pipe_shares_its_flow_with_the_surface(table, partner):
    shared = site(pipes=[pipe(q100=12)], **{table: [work("T", q100=16.5, **partner)]})
    assert said(shared, "design-flow") == []
    assert flow(shared, "pipes", "S") == pytest.approx(12, abs=0.05)
    short = site(pipes=[pipe(q100=12)], **{table: [work("T", q100=10, **partner)]})
    assert ("T", "error") in said(short, "design-flow")


def test_a_street_takes_what_it_and_its_pipe_leave_out():
    document = site(pipes=[pipe(q100=12)], streets=[work("T", q100=10, **GUTTER)])
    (finding,) = found(reviewed(document, SHIPPED), "design-flow")
    assert (finding.subject, finding.recomputed) == ("T", pytest.approx(Q100 - 12, abs=0.05))
    assert "beside the flow in pipe S" in finding.message
    in_line = site(pipes=[pipe(q100=12)], streets=[work("T", q100=12, **GUTTER)])
    assert said(in_line, "design-flow") == [("S", "error"), ("T", "error")]


def test_a_ditch_and_its_culvert_do_not_share():
    ditch = work("D", q100=15, side_slope=4, slope=0.01, n=0.035, depth_ft=3)
    document = site(channels=[ditch], culverts=[pipe("C", q100=15, length_ft=40)])
    assert said(document, "design-flow") == [("D", "error"), ("C", "error")]


def test_what_a_minor_pipe_cannot_carry_goes_down_the_street():
    document = site(**IN_LINE, pipes=[pipe(diameter_in=18, storm="5")], streets=[work("T", "2", **GUTTER)])
    assert flow(document, "pipes", "S") == pytest.approx(10.50, abs=0.01)
    assert flow(document, "streets", "T") == pytest.approx(1.1 * Q100 - 10.50, abs=0.02)


def test_a_minor_pipe_must_carry_what_a_closed_sag_lets_in():
    minor = [pipe(diameter_in=21, storm="5")]
    assert said(site(pipes=minor), "pipe-capacity") == []
    assert said(site(pipes=minor, inlets=[work("I", **SAG)]), "pipe-capacity") == [("S", "warning")]


def test_a_cross_pipe_carries_one_of_twin_sumps():
    inlets = [work(name, q100=14.25, **SAG) for name in "NS"]
    document = site(inlets=inlets, pipes=[pipe("L", q100=14.25, to="M"), pipe("M", q100=28.5)])
    assert said(document, "design-flow") == []
    document["pipes"][0] = pipe("L", q100=9, to="M")
    assert said(document, "design-flow") == [("L", "error")]


@pytest.mark.parametrize(("length_ft", "findings"), [(20, 0), (18, 1)])
def test_sumps_that_overflow_into_each_other_are_one_pool(length_ft, findings):
    """31.3 cfs arrives, and a foot of opening takes 0.799."""
    sumps = [work(f"I{at}", at, **SAG | {"length_ft": length_ft, "bypass_to": to}) for at, to in ("12", "21")]
    assert len(said(site(basins=[BASIN, SMALL], inlets=sumps), "inlet-capacity")) == findings


def test_works_are_judged_on_the_capture_that_the_report_gives_and_it_is_questioned_once():
    def on_grade(name, point, taken_cfs, **keys):
        return work(name, point, kind="curb", length_ft=5, **GUTTER, **keys) | {
            "reported": {"captured_cfs": {"100": taken_cfs}}
        }

    document = site(
        **IN_LINE, inlets=[on_grade("I", "1", 20, bypass_to="2"), on_grade("J", "2", 9)], pipes=[pipe(q100=20)]
    )
    assert said(document, "design-flow", "hydraulics-mismatch") == [("I", "warning")]
    assert flow(document, "inlets", "J") == pytest.approx(1.1 * Q100 - 20, abs=0.02)


def test_carry_over_reaches_an_inlet_that_is_named_for_a_basin():
    passing = work("I", "A", kind="curb", length_ft=5, bypass_to="2", **GUTTER) | {
        "reported": {"captured_cfs": {"100": 3}}
    }
    assert flow(site(**IN_LINE, inlets=[passing, work("J", "B", **SAG)]), "inlets", "J") == pytest.approx(
        1.1 * Q100 - 3, abs=0.02
    )


def test_carry_over_may_run_back_to_a_sump_that_is_piped_on():
    passing = work("J", "2", kind="curb", length_ft=5, bypass_to="1", **GUTTER) | {
        "reported": {"captured_cfs": {"100": 1}}
    }
    document = site(**IN_LINE, inlets=[work("I", **SAG), passing], pipes=[pipe("M", "2")])
    assert flow(document, "inlets", "I") == pytest.approx(1.1 * Q100 - 1, abs=0.02)
    assert flow(document, "pipes", "M") == pytest.approx(1.1 * Q100, abs=0.02)


def test_carry_over_that_misses_the_pond_counts_against_the_release():
    passing = work("I", kind="curb", length_ft=5, bypass_to="2", storm="5", **GUTTER)
    document = pond(watershed={"area_ac": 4.5, "length_ft": 660, "slope": 0.012, "soil": "C"}, to="2")
    (finding,) = found(
        reviewed(document | {"design_points": [{"id": "1"}, {"id": "2"}], "inlets": [passing]}, SHIPPED),
        "inlet-capacity",
    )
    assert (finding.storm, finding.severity) == ("100", "warning") and "over the allowable" in finding.message


def test_a_pipe_into_a_pond_has_its_level_for_tailwater():
    """The pond rises to 3.4 ft."""
    low = pond(datum_ft=100) | {
        "pipes": [buried(rim_ft=103.2, up_ft=100.1, diameter_in=36) | {"invert_down_ft": 99.5, "length_ft": 60}]
    }
    result = reviewed(low, SHIPPED)
    assert result.results["pipes"]["S"]["tailwater_ft"]["100"] == pytest.approx(
        100 + result.results["ponds"]["P"]["depth_ft"]["100"]
    )
    assert "pond P" in found(result, "grade-line")[0].message
    assert "tailwater_ft" not in reviewed(pond() | {"pipes": low["pipes"]}, SHIPPED).results["pipes"]["S"]


def test_the_box_of_a_pond_is_under_water_by_design():
    assert said(pond() | {"pipes": [buried(point="P", up_ft=-0.5, diameter_in=12, rim_ft=0.6)]}, "grade-line") == []


def test_a_tailwater_may_differ_by_storm():
    result = reviewed(site(pipes=[buried(tailwater_ft={"5": 104, "100": 107})]), SHIPPED).results["pipes"]["S"]
    assert result["hgl_down_ft"] == pytest.approx({"5": 104, "100": 107}, abs=0.001)


def test_a_grade_that_turns_on_an_unknown_tailwater_is_not_checked():
    """2 cfs runs 0.6 ft deep. Water at the crown of the outfall, 102.5 ft, would stand within a foot of the rim."""
    flat = pipe(point=None, q100=2, length_ft=100, slope=None, invert_up_ft=100.2, invert_down_ft=100, rim_ft=103)
    document = site(pipes=[flat], limits={"grade_below_rim_ft": 1})
    assert said(document, "grade-line") == [("S", "not-checked")]
    assert said(document | {"pipes": [flat | {"tailwater_ft": 101}]}, "grade-line") == []


def test_more_flow_never_lowers_a_grade_line():
    flows = [{"id": str(cfs), "reported": {"q_cfs": {"100": cfs / 10}}} for cfs in range(20, 400, 4)]
    for tailwater_ft in (None, 101.5, 104):
        pipes = [buried(point=None, diameter_in=24, tailwater_ft=tailwater_ft) | each for each in flows]
        results = reviewed({"pipes": pipes}, SHIPPED).results["pipes"]
        grades_ft = [results[each["id"]]["hgl_ft"]["100"] for each in flows]
        assert grades_ft == sorted(grades_ft)


def test_the_report_s_own_junction_loss_is_used():
    """Full, V²/2g is 0.522 ft and the friction 0.962."""
    result = reviewed(site(pipes=[buried(tailwater_ft=106, junction_loss=1.5)]), SHIPPED).results["pipes"]["S"]
    assert result["hgl_ft"]["100"] == pytest.approx(106 + 0.962 + 1.5 * 0.522, abs=0.01)


def test_a_pipe_that_backs_water_up_is_one_finding():
    above = buried("U", "1", 105, diameter_in=36, rim_ft=109, to="S")
    result = reviewed(
        site(**IN_LINE, pipes=[above, buried("S", "2", diameter_in=18, rim_ft=108, tailwater_ft=100)]), SHIPPED
    )
    (finding,) = found(result, "grade-line")
    assert finding.subject == "S" and "pipe U is backed up too high" in finding.message
    assert "Enlarge pipe S to 36 in" in finding.message and not found(result, "pipe-capacity")


@pytest.mark.parametrize(("limits", "severity"), [({}, "note"), ({"no_surcharge": True}, "error")])
def test_a_pipe_may_surcharge_under_its_rim_unless_the_report_forbids_it(limits, severity):
    document = site(pipes=[buried(diameter_in=24, rim_ft=112, tailwater_ft=101)], limits=limits)
    assert said(document, "pipe-capacity") == [("S", severity)]


def test_a_culvert_shares_its_flow_with_the_road():
    """At 3.31 ft the barrel passes 22.2 cfs (x = 5.0), and 14 ft of road 2.648 × 14 × 0.305^1.5 = 6.2."""
    row = pipe("C", diameter_in=24, slope=0.02, length_ft=40, inlet="concrete, square edge, headwall", tailwater_ft=0)
    document = site(culverts=[row | {"road_crest_ft": 3, "road_length_ft": 14}])
    result = reviewed(document, SHIPPED).results["culverts"]["C"]
    assert (result["headwater_ft"]["100"], result["overflow_cfs"]["100"]) == pytest.approx((3.31, 6.25), abs=0.04)
    assert said(document, "culvert-headwater") == [("C", "warning")]
    document["culverts"][0]["allowable_headwater_ft"] = 3.5
    assert said(document, "culvert-headwater") == [("C", "note")]


def test_an_allowable_above_the_road_does_not_hide_the_water_over_it():
    """With no flow over the road, the barrel needs 4.6 ft."""
    row = pipe("C", diameter_in=24, slope=0.02, length_ft=40, inlet="concrete, square edge, headwall", tailwater_ft=0)
    for road_ft, severities in ((3.8, [("C", "warning")]), (5, [])):
        document = site(culverts=[row | {"road_crest_ft": road_ft, "allowable_headwater_ft": 5.5}])
        assert said(document, "culvert-headwater") == severities


@pytest.mark.parametrize(
    ("depth_ft", "rules"), [(0.77, ["design-flow"]), (0.4, ["design-flow", "hydraulics-mismatch"])]
)
def test_a_depth_that_is_right_for_a_wrong_flow_is_no_second_finding(depth_ft, rules):
    """At 0.77 ft the swale has 2.37 sq ft and a radius of 0.374 ft, and carries 5.2 cfs."""
    swale = work("D", side_slope=4, slope=0.01, n=0.035, depth_ft=3)
    swale["reported"] = {"q_cfs": {"100": 5.2}, "depth_ft": {"100": depth_ft}}
    findings = reviewed(site(channels=[swale]), SHIPPED).findings
    assert [each.rule for each in findings if each.table == "channels"] == rules


@pytest.mark.parametrize(
    ("captured_cfs", "sag_ft", "depression_in", "severity"),
    [(2.1, 20, 0, "note"), (2.1, 4.7, 0, "warning"), (2.8, 20, 0, "warning"), (2.8, 20, None, "not-checked")],
)
def test_an_inlets_rating_is_questioned_only_where_it_matters(captured_cfs, sag_ft, depression_in, severity):
    """Of 2.85 cfs, 15 ft of curb opening takes 1.77, or 2.83 with a depression of 3 inches. The sag takes 0.8 cfs a
    foot, and gets 3.6."""
    inlet = work("I", kind="curb", length_ft=15, gutter_width_ft=2, local_depression_in=depression_in, **GUTTER)
    inlet |= {"bypass_to": "2", "reported": {"captured_cfs": {"100": captured_cfs}}}
    document = site(
        basins=[SMALL | {"id": "A", "design_point": "1"}, SMALL],
        inlets=[inlet, work("J", "2", **SAG | {"length_ft": sag_ft})],
    )
    assert said(document, "hydraulics-mismatch") == [("I", severity)]


@pytest.mark.parametrize(("allowable_ft", "severities"), [(3, ["error"]), (4.5, ["not-checked"]), (6, [])])
def test_a_culvert_with_no_entrance_is_judged_for_all_of_them(allowable_ft, severities):
    """From 3.85 ft with a groove end to 5.58 with projecting metal."""
    row = pipe("C", diameter_in=24, slope=0.02, length_ft=40, allowable_headwater_ft=allowable_ft)
    assert [severity for _, severity in said(site(culverts=[row]), "culvert-headwater")] == severities


def test_a_box_is_reviewed():
    """4 by 2 ft: R = 2/3, so it carries 1.486 / 0.013 × 8 × 0.763 × 0.1."""
    box = pipe(diameter_in=None, shape="box", span_in=48, rise_in=24)
    assert reviewed(site(pipes=[box]), SHIPPED).results["pipes"]["S"]["capacity_cfs"] == pytest.approx(69.8, abs=0.05)


@pytest.mark.parametrize("table", ["streets", "inlets", "pipes", "channels", "culverts"])
def test_a_work_with_no_dimensions_is_not_checked(table):
    assert said(site(**{table: [work("X")]}), "design-flow") == [("X", "not-checked")]


def test_a_depression_needs_its_width():
    inlet = work("I", kind="curb", length_ft=10, local_depression_in=3, **GUTTER)
    assert "gutter_width_ft" in found(reviewed(site(inlets=[inlet]), SHIPPED), "design-flow")[0].message


@pytest.mark.parametrize(("spread_ft", "findings"), [(15.5, []), (15.3, [("T", "warning")])])
def test_a_street_is_held_to_its_own_spread_in_each_storm(spread_ft, findings):
    """10.8 cfs spreads (Q n / (0.56 Sx^1.67 √S))^(1/2.67) = 15.49 ft."""
    street = work("T", **GUTTER, allowable_spread_ft={"5": spread_ft, "100": 30}) | {"reported": {"q_cfs": {"5": Q5}}}
    assert said(site(streets=[street]), "stated-limit") == findings


def test_a_grate_by_its_perimeter_and_open_area():
    """At 6 inches, 0.37 × 8.025 × 30 × 0.5^1.5 = 31.5 cfs. It serves only while it is clear."""
    grate = work("G", kind="grate", sag=True, perimeter_ft=30, open_area_sf=20, allowable_depth_in=6)
    assert reviewed(site(inlets=[grate]), SHIPPED).results["inlets"]["G"]["capacity_cfs"] == pytest.approx(
        31.5, abs=0.05
    )
    assert said(site(inlets=[grate]), "inlet-capacity", "coefficient") == [("G", "warning")]


def test_a_county_limit_is_applied_unless_its_rule_is_turned_off():
    toml = 'id = "c"\nextends = "udfcd-2016"\n[rules.street-flow]\nminor_spread_ft = 10\n'
    document = site(streets=[work("T", **GUTTER)])
    assert said(document, "street-flow", criteria=criteria_from_toml(toml)) == [("T", "error")]
    assert said(document, "street-flow", criteria=criteria_from_toml(toml + "enabled = false")) == []


@pytest.mark.parametrize(("street_cfs", "findings"), [(18, []), (12, [("T", "error")])])
def test_the_street_beside_a_minor_pipe_takes_what_that_leaves(street_cfs, findings):
    document = site(pipes=[pipe(diameter_in=18, storm="5")], streets=[work("T", q100=street_cfs, **GUTTER)])
    assert said(document, "design-flow") == findings


def test_a_large_pipe_may_be_surcharged_from_below():
    document = site(pipes=[buried(diameter_in=36, rim_ft=112, tailwater_ft=108)])
    assert [said(document | {"limits": {"no_surcharge": each}}, "grade-line") for each in (False, True)] == [
        [],
        [("S", "error")],
    ]


@pytest.mark.parametrize(("lining", "n", "slope"), [("grass", 0.08, 0.04), ("bare soil", 0.025, 0.005)])
def test_a_rough_cover_or_a_bare_one_does_not_hide_erosion(lining, n, slope):
    swale = work("D", side_slope=4, depth_ft=4, lining=lining, n=n, slope=slope)
    assert said(site(channels=[swale]), "channel-erosion") == [("D", "warning")]


def test_water_over_the_curb_needs_a_limit():
    street = work("T", **GUTTER, curb_height_in=4)
    assert said(site(streets=[street]), "stated-limit") == [("T", "not-checked")]
    assert said(site(streets=[street | {"allowable_depth_in": 12}]), "stated-limit") == []


@pytest.mark.parametrize(("captured_cfs", "in_swale_cfs"), [(20, 8.45), (10, 18.45)])
def test_a_swale_beside_a_pipe_takes_what_the_inlet_leaves(captured_cfs, in_swale_cfs):
    inlet = work("I", bypass_to="2", reported={"captured_cfs": {"100": captured_cfs}}, **SAG)
    swale = work("W", q100=8.45, side_slope=4, slope=0.01, n=0.035, depth_ft=2)
    document = site(pipes=[pipe(q100=20)], inlets=[inlet], channels=[swale])
    assert flow(document, "channels", "W") == pytest.approx(in_swale_cfs, abs=0.05)


def test_a_ponds_outfall_carries_its_whole_release():
    outfall = pipe(point="P", diameter_in=10, storm="5")  # 2.19 cfs
    document = pond() | {"pipes": [outfall]}
    assert flow(document, "pipes", "S") == reviewed(document, SHIPPED).results["ponds"]["P"]["release_cfs"]["100"]


@pytest.mark.parametrize(("curb_in", "severity"), [(2.5, "warning"), (5, "not-checked")])
def test_water_far_over_the_curb_is_questioned(curb_in, severity):
    """Izzard's equation gives 28.45 cfs a spread of 22.2 ft, and so 5.3 in at the curb."""
    street = work("T", curb_height_in=curb_in, **GUTTER)
    assert [each for _, each in said(site(streets=[street]), "stated-limit")] == [severity]


@pytest.mark.parametrize(("street_cfs", "errors"), [(8.45, []), (15, [("T", "error")])])
def test_a_street_that_is_designed_for_the_carry_over_lies_below_the_inlet(street_cfs, errors):
    inlet = work("I", kind="curb", length_ft=20, bypass_to="2", reported={"captured_cfs": {"100": 20}}, **GUTTER)
    document = site(inlets=[inlet], streets=[work("T", q100=street_cfs, **GUTTER)])
    assert said(document, "design-flow") == errors


@pytest.mark.parametrize(("loss", "severities"), [(0.2, [("C", "warning")]), (0.9, [])])
def test_an_entrance_loss_is_at_least_that_of_the_entrance(loss, severities):
    culvert = pipe("C", length_ft=60, n=0.024, inlet="metal, projecting", entrance_loss=loss)
    assert said(site(culverts=[culvert]), "coefficient") == severities


def test_no_pipe_is_advised_that_is_smaller_than_one_above():
    """At 4%, 21 inches carry the 28 cfs. At 0.5% it takes 30."""
    pipe = {"design_point": "1", "diameter_in": 12, "n": 0.013, "length_ft": 100}
    rows = [pipe | {"id": "U", "to": "M", "slope": 0.005}, pipe | {"id": "M", "to": "L", "slope": 0.04}]
    results = reviewed(site(pipes=[*rows, pipe | {"id": "L", "slope": 0.04}]), "udfcd-2016").results["pipes"]
    assert [results[name]["smallest_pipe_in"]["100"] for name in "UML"] == [30, 30, 30]


def test_a_street_gets_what_passes_its_inlet_however_much_the_pipe_is_said_to_take():
    inlet = work("I", kind="curb", length_ft=30, bypass_to="2", **GUTTER) | {"reported": {"captured_cfs": {"100": 10}}}
    document = site(inlets=[inlet], pipes=[pipe(q100=20)], streets=[work("T", q100=8.4, **GUTTER)])
    assert flow(document, "streets", "T") == pytest.approx(Q100 - 10, abs=0.05)
    assert said(document, "design-flow") == [("T", "error")]


@pytest.mark.parametrize(("pct", "c", "severity"), [(30, 0.643, "warning"), (80, 0.868, "error")])
def test_a_design_flow_that_copies_a_peak_is_no_surer_than_the_finding_on_that_peak(pct, c, severity):
    """A time of 25 min is over the regional limit. Whether a basin 30% impervious is urban is unconfirmed."""
    peak_cfs = round(c * 4.5 * 28.5 * 2.52 / 35**0.786, 2)
    ti_min = 0.395 * (1.1 - (0.87 * pct / 100 + 0.052)) * 200**0.5 / 0.01**0.33
    path = {"overland": {"length_ft": 200, "slope": 0.01}}
    path["reaches"] = [{"length_ft": round((25 - ti_min) * 60 * 0.7), "slope": 0.01, "k": 7}]
    basin = BASIN | path | {"imperviousness_pct": pct, "reported": {"tc_min": 25.0, "q_cfs": {"100": peak_cfs}}}
    points = [{"id": "1", "reported": {"q_cfs": {"100": peak_cfs}}}]
    document = site(basins=[basin], design_points=points, pipes=[pipe(q100=peak_cfs)])
    document["project"] = {"edition": "usdcm-2016"}
    (finding,) = found(result := reviewed(document, SHIPPED), "tc-regional")
    assert (finding.severity, found(result, "design-flow")) == (severity, [])
    assert "pipe S is designed for too little flow" in finding.message


def test_a_surface_taken_below_the_manuals_figure_is_named():
    uses = [
        {"use": "Roofs", "area_ac": 1.5, "imperviousness_pct": 90},
        {"use": "Lawn", "area_ac": 3.0, "imperviousness_pct": 0},
    ]
    basin = BASIN | {"imperviousness_pct": 30.0, "land_uses": uses, "reported": {}}
    (finding,) = found(reviewed(site(basins=[basin]), SHIPPED), "imperviousness")
    assert "“Lawn” is taken as 0%, where the manual gives 2%." in finding.message and "Roofs" not in finding.message
