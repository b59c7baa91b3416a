"""Sheets that are easy to misread: what is taken from them, and what it may not prove."""

import pytest

from reviewer.checking.analysis import analyse
from reviewer.intake import read_files
from rules import load_criteria
from tests.reviewer.intake import binders, pdfs
from tests.reviewer.intake.test_printouts import BINDER, OUTLET, Q1, STAGES, checked, page, ruled, survey
from tests.reviewer.intake.test_reports import RUNOFF
from tests.support import found


def test_a_printouts_table_is_not_lost_to_a_title_that_says_basin():
    def draw(canvas):
        head = "Label|Start Node|Stop Node|Length (ft)|Slope (ft/ft)|Diameter (in)|Manning's n|Flow (cfs)"
        ruled("FlexTable: Conduit Table", head, f"CO-1|CB-1|O-1|100.0|0.010|24.0|0.013|{Q1}")(canvas)
        pdfs.lines(canvas, "FlexTable: Catch Basin Table", y=400)
        rows = ["Label|Elevation (Rim) (ft)|Elevation (Invert) (ft)", "CB-1|108.00|102.00", "CB-2|107.00|101.00"]
        pdfs.table(canvas, [row.split("|") for row in rows], top=380)

    assert [(each.id, each.rim_ft) for each in checked(draw).submittal.pipes] == [("CO-1", 108)]


def test_a_page_of_flows_that_gave_nothing_is_named():
    rows = ["Storm|P1 (in)|C|Q (cfs)", f"5-yr|{BINDER.p1['5']}|0.45|3.1", f"100-yr|{BINDER.p1['100']}|0.60|9.4"]
    unread = checked(ruled("Runoff from the back forty", *rows)).submittal.unread
    assert [each.place for each in unread] == ["more.pdf, page 1"]


def test_a_sheet_that_names_its_drainage_area_and_shows_its_working():
    def draw(canvas):
        text = """DRAINAGE AREA: West
        Area = 3.20 acres
        Overland:|L = 100 ft|S = 2.0 %|C5 = 0.40
        Ti = 0.395(1.1-C5)L^.5/S^.33 = 10.1 min
        USE Tc = 10.1 min"""
        page(text)(canvas)
        rows = ["Storm|C|I (in/hr)|Q (cfs)", "5-yr|0.40|3.00|3.8", "100-yr|0.60|6.70|12.9"]
        pdfs.table(canvas, [row.split("|") for row in rows], top=480)

    west = next(each for each in checked(draw).submittal.basins if each.id == "West")
    assert (west.overland.length_ft, west.reported.ti_min, west.reported.q_cfs["100"]) == (100, 10.1, 12.9)


def test_a_table_of_legs_whose_first_heading_ends_in_a_colon():
    def draw(canvas):
        page("Catchment ID =|Z-1\nArea =|3.20|Acres\nRunoff Coefficient, C-5 =|0.40\nComputed Tc =|13.4")(canvas)
        rows = ["Calculations:|Reach ID|Slope (ft/ft)|Length (ft)|Conveyance|Flow Time (min)"]
        rows += ["|Overland|0.020|100|N/A|10.1", "|1|0.010|400|20|3.3", "||Sum|500||"]
        pdfs.table(canvas, [row.split("|") for row in rows], top=480)

    submittal = checked(draw).submittal
    basin = next(each for each in submittal.basins if each.id == "Z-1")
    assert (basin.overland.length_ft, [each.length_ft for each in basin.reaches]) == (100, [400])
    assert not submittal.unread


def test_a_routing_step_by_step_is_the_ponds_inflow_and_not_its_peaks():
    flows = [0, 4, 12, 20, 14, 8, 4, 2, 1]
    rows = [f"{5 * at}|{cfs:.1f}|{cfs / 10:.1f}|{at / 20:.2f}" for at, cfs in enumerate(flows)]
    routing = ruled("Pond 1 routing, 100-year", "Time (min)|Inflow (cfs)|Outflow (cfs)|Storage (ac-ft)", *rows)
    (pond,) = checked(STAGES, routing).submittal.ponds
    assert [row.flow_cfs["100"] for row in pond.hydrograph] == flows and not pond.reported.release_cfs


def test_surfaces_down_the_side_and_basins_across():
    takeoff = """Surface takeoff
Surface,Impervious,A,B
Roofs,90%,1.50,2.00
Lawn,2%,0.50,1.00
Total area (ac),,2.00,3.00
Weighted impervious,,68.0%,60.7%
"""
    basin = read_files([("runoff.csv", RUNOFF.encode()), ("cover.csv", takeoff.encode())]).submittal().basins[0]
    assert [(each.use, each.area_ac, each.imperviousness_pct) for each in basin.land_uses] == [
        ("Roofs", 1.5, 90),
        ("Lawn", 0.5, 2),
    ]


@pytest.mark.parametrize(("name", "is_proved"), [("Water", True), ("Loam", False)])
def test_a_survey_with_a_soil_whose_group_was_missed_proves_nothing(name, is_proved):
    sheet = survey("D").replace("9|Clay|D|4.0|40.0%", f"9|{name}||1.0|10.0%").replace("6.0|60.0%", "9.0|90.0%")
    assert any("project.surveyed_soil" in each.keys for each in checked(sheet).submittal.readings) != is_proved


FAA = """Detention Volume by the Modified FAA Method
Basin ID: Pond 1
Catchment Drainage Area A =|6.38|acres
Return Period for Detention Control T =|10|years|{label} =|100|years
Time of Concentration of Watershed Tc =|14.1|minutes
One-hour Precipitation P1 =|1.33|inches
Runoff Coefficient C =|0.58
Inflow Peak Runoff Qp-in =|11.51|cfs
Allowable Peak Outflow Rate Qp-out =|1.88|cfs|Allowable Peak Outflow Rate Qp-out =|6.15|cfs"""


def faa(label):
    def draw(canvas):
        for at, line in enumerate(FAA.format(label=label).split("\n")):
            for cell, x in zip(line.split("|"), (30, 260, 310, 450, 690, 740), strict=False):
                pdfs.lines(canvas, cell, x=x, y=580 - 13 * at, size=8)

    return checked(draw).submittal


def test_a_sheet_of_two_storms_side_by_side():
    assert faa("Return Period T").ponds[0].reported.allowable_cfs == {"10": 1.88, "100": 6.15}


def test_a_label_with_two_figures_and_no_storm_proves_neither():
    unproved = [key for each in faa("Zq").readings if each.standing != "proved" for key in each.keys]
    assert any(key.startswith("reported.allowable_cfs") for key in unproved)


def test_shares_of_soil_that_do_not_add_up_are_not_used():
    sheet = OUTLET + "\nWatershed Area =|9.00|acres\nPercentage Hydrologic Soil Group B =|30.0%|percent"
    assert checked(STAGES, sheet).submittal.ponds[0].watershed.soil != {"B": 100}
    whole = sheet + "\nPercentage Hydrologic Soil Groups C/D =|70.0%|percent"
    assert checked(STAGES, whole).submittal.ponds[0].watershed.soil == {"B": 30, "CD": 70}


def test_a_stage_table_on_a_project_named_for_pipes_is_the_ponds():
    rows = ["Elevation (ft)|Depth (ft)|Volume (cf)|Discharge (cfs)", "12.0|0.0|0|0.00", "13.0|1.0|9,000|0.80"]
    submittal = checked(ruled("Detention pond\nProject: Anvil Pipe Yard", *rows, "14.0|2.0|21,000|1.20")).submittal
    assert not submittal.pipes and len(submittal.ponds[0].curve) == 3


def test_a_cell_may_give_the_share_of_each_soil():
    cover = 'Basin,Area (ac),% Imp,Soil\nA,2.00,60,"B 40%, C 60%"\nB,3.00,50,100% group C\n'
    first, second, *_ = read_files([("runoff.csv", RUNOFF.encode()), ("c.csv", cover.encode())]).submittal().basins
    assert (first.soil, second.soil) == ({"B": 40, "CD": 60}, {"CD": 100})


def test_a_figure_that_its_own_row_does_not_bear_out_makes_no_conflict():
    """The sheet's area is that of a roof alone, and its flows are those of the whole basin."""

    def draw(canvas):
        page("Catchment ID =|Z-1\nArea =|0.12|Acres\nC100 =|0.50\nI100 =|4.11|in/hr\nQ100 =|23.2|cfs")(canvas)

    sheets = BINDER.sheets()
    sheets[1].rows.append(["Z-1", "11.30", "", "23.2"])
    files = [("r.pdf", binders.pdf(sheets)), ("more.pdf", pdfs.pdf(draw, size=(1000, 612)))]
    conflicts = found(analyse(files, {}, load_criteria("udfcd-2007")).review, "conflict")
    assert [(each.subject, each.suspected) for each in conflicts] == [("Z-1", "error")]


def test_a_peak_that_fails_its_row_with_no_coefficient_printed():
    """Its coefficient is then worked out from the soil, which is no number."""
    table = "Basin,Area (ac),% Imp,Soil,Tc (min),Q100 (cfs)\nA,2.00,60,B,4.0,3.1\nB,3.00,50,C,15.0,10.2\n"
    assert read_files([("r.csv", f"P1 (100-yr) = 2.50 in\n\n{table}".encode())]).submittal().basins


def test_a_warning_about_one_storm_does_not_take_the_other_storms_figure():
    submittal = checked("""Allowable Capacity for One-Half of Street
    Inlet ID: Inlet 4
    Street Transverse Slope =|0.020|ft/ft
    Inlet in a Sump or Sag Location
    Design Information (Input)|MINOR|MAJOR
    Type of Inlet|CDOT Type R Curb Opening
    Length of a Unit Curb Opening|5.00|5.00|feet
    Total Inlet Interception Capacity|5.4|11.2|cfs
    Short of Q Peak for Major Storm|4.3|15.6|cfs""").submittal
    assert submittal.inlets[0].reported.q_cfs == {"5": 4.3, "100": 15.6} and not submittal.streets


def test_a_sum_that_leaves_out_a_basin_that_its_remark_names():
    sheets = BINDER.sheets()
    head, *rows = sheets[7].rows
    head[1] = "Remarks"
    for row in rows:
        row[1] = row[1].replace(",", " +")
    ca_ac = float(rows[2][3]) - BINDER.basins[5].area * BINDER.basins[5].c["100"]
    rows[2][3], rows[2][5] = f"{ca_ac:.2f}", f"{ca_ac * float(rows[2][4]):.2f}"
    review = analyse([("r.pdf", binders.pdf(sheets))], {}, load_criteria("udfcd-2007")).review
    assert [(each.subject, each.severity) for each in found(review, "q-mismatch")] == [("DP 3", "error")]


def test_a_ponds_rows_may_be_events_under_its_name():
    rows = ["Pond 1|Volume (ac-ft)|WSEL (ft)|Release (cfs)", "WQCV|0.26|1.70|0.1", "100-year|1.23|4.80|10.9"]
    (pond,) = checked(STAGES, ruled("Detention summary", *rows)).submittal.ponds
    assert pond.reported.release_cfs == {"100": 10.9}


def test_a_sheet_with_no_name_is_not_the_one_before():
    def sump(name, flow_cfs):
        return f"""Inlet in a Sump or Sag Location
        {name}
        Type of Inlet|CDOT Type R Curb Opening
        Length of a Unit Curb Opening|5.00|feet
        Q Peak Required =|{flow_cfs}|cfs"""

    submittal = checked(sump("Inlet ID: Inlet 4", 5.2), sump("Project: Juniper", 9.0)).submittal
    assert [list(each.reported.q_cfs.values()) for each in submittal.inlets] == [[5.2]]
    assert [each.place for each in submittal.unread] == ["more.pdf, page 2"] and not submittal.conflicts


def test_a_page_of_labelled_flows_that_gave_nothing_is_named():
    unread = checked(STAGES, "Rundown\nChute width =|4.0|ft\nDischarge =|33.0|cfs").submittal.unread
    assert [each.place for each in unread] == ["more.pdf, page 2"]


def test_a_table_of_ditches_is_not_named_by_the_sentence_above_it():
    rows = ["Reach|Bottom Width (ft)|Side Slopes|Slope (%)|Ditch Depth (ft)|Q100 (cfs)"]
    rows += ["Ditch 1|2|4:1|1.4|2.25|29.2", "Ditch 2|2|4:1|1.0|2.00|19.6"]
    submittal = checked(ruled("Each culvert will have a riprap apron at its outlet.", *rows)).submittal
    assert ([each.id for each in submittal.channels], submittal.culverts) == (["Ditch 1", "Ditch 2"], [])


CHANNEL = """Channel Analysis: {}
Input Parameters
Side Slope 1 (Z1): 4.0000 ft/ft
Channel Width 2.00 ft
Longitudinal Slope: 0.0140 ft/ft
Manning's n: 0.0400
Flow 29.2000 cfs"""


def test_a_printouts_label_may_have_no_mark_before_its_value():
    (channel,) = checked(CHANNEL.format("Ditch 1")).submittal.channels
    assert (channel.bottom_ft, channel.reported.q_cfs) == (2, {"100": 29.2})


def test_a_link_with_no_size_and_a_channels_name_is_that_channel():
    rows = [
        "Link|From|To|Diameter (in)|Slope (%)|n|Q100 (cfs)",
        "C11|J1|J2|24|1.5|0.013|12.0",
        "C12|J2|J3|-|1.4|0.040|29.2",
    ]
    submittal = checked(ruled("Links", *rows), CHANNEL.format("C12")).submittal
    assert ([each.id for each in submittal.pipes], [each.id for each in submittal.channels]) == (["C11"], ["C12"])


def test_a_culverts_limit_in_a_summary_is_measured_from_the_inlet_on_its_own_sheet():
    sheet = """HY-8 Culvert Analysis Report
    Design Flow: 20.00 cfs
    Site Data - Elk Road
    Inlet Elevation: 5715.60 ft
    Barrel Diameter: 2.00 ft"""
    rows = ["Crossing|Flow (cfs)|Allowable Headwater Elev.|Road Elev.", "Elk Road|20.0|5719.80|5721.60"]
    (culvert,) = checked(sheet, ruled("Culvert design, 100-year", *rows)).submittal.culverts
    assert (culvert.allowable_headwater_ft, culvert.road_crest_ft) == (4.2, 6)


def test_a_line_that_gives_the_way_from_a_point_ties_that_work():
    ways = "Point 9\nFrom Point 1 by Ditch 7: 12.0 min + 260 ft at 1.3 ft/s = 15.3 min"
    sheet = CHANNEL.format("Ditch 7")
    assert [checked(sheet, *more).submittal.channels[0].design_point for more in ([], [ruled(ways, "a|b", "1|2")])] == [
        None,
        "DP 1",
    ]


def test_with_no_stage_table_no_elevation_is_taken_for_the_floor():
    summary = "Detention Pond 1\nTop of berm =|5929.00|ft\n100-yr release =|8.1|cfs"
    (pond,) = checked(summary, OUTLET).submittal.ponds
    assert (pond.outlet.spillway.crest_ft, pond.crest_ft) == (5, None)


def test_the_volumes_of_a_ponds_zones_are_no_stage_table():
    rows = ["|Estimated Stage (ft)|Estimated Volume (ac-ft)|Outlet Type", "Zone 1 (WQCV)|1.50|0.141|Orifice Plate"]
    rows += ["Zone 2 (EURV)|2.70|0.231|Orifice Plate", "Zone 3 (100-year)|4.66|0.496|Weir and Pipe"]
    (pond,) = checked(OUTLET + "\n100-yr release =|8.1|cfs", ruled("Pond 1", *rows)).submittal.ponds
    assert not pond.curve


def test_a_line_may_give_several_labels_and_then_their_values():
    sheet = (
        "Site Data - Elk Road\nDesign flow|15.4 cfs\nDiameter|24 in\nLength / slope / Manning's n|48 ft / 0.006 / 0.013"
    )
    (culvert,) = checked(sheet).submittal.culverts
    assert (culvert.length_ft, culvert.slope, culvert.n) == (48, 0.006, 0.013)
