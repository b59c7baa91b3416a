"""Calculations that are typed line by line, a block to each basin and point.

The figures are by the 2007 manual's equations for soil C, with a 100-year one-hour depth of 2.50 in.
"""

import csv
from decimal import Decimal

import pytest

from reviewer.checking.analysis import analyse
from reviewer.intake import read_files
from reviewer.intake.tables.worked import equations_in
from rules import load_criteria
from tests.reviewer.intake import pdfs
from tests.reviewer.intake.test_reports import POINTS, RUNOFF, reviewed
from tests.support import found

NORTH = """
Roof        0.50 ac at   90%
Gravel      1.50 ac at   40%
A = 2.00 ac, i = 52.5%, soil group C
Overland:   L = 100 ft   S = 2.0%   Ti = 9.8 min
Channel:    L = 300 ft   S = 1.0%   Cv = 20   Tt = 2.5 min
Use Tc = 12.2 min
C5   = 0.41   I5   = 2.74 in/hr   Q5   =  2.25 cfs
C100 = 0.61   I100 = 6.23 in/hr   Q100 =  7.60 cfs
"""
SOUTH = """
Roof        1.00 ac at   90%
Gravel      2.00 ac at   40%
A = 3.00 ac, i = 56.7%, soil group C
Overland:   L = 50 ft    S = 2.0%   Ti = 6.8 min
Channel:    L = 400 ft   S = 1.0%   Cv = 20   Tt = 3.3 min
Use Tc = 10.1 min
C5   = 0.44   I5   = 2.96 in/hr   Q5   =  3.91 cfs
C100 = 0.62   I100 = 6.74 in/hr   Q100 = 12.54 cfs
"""
HEAD = "P1 = 1.10 in (5-yr), 2.50 in (100-yr)\nTi = 0.395(1.1-C5) L^0.5 / S^0.33      V = Cv S^0.5\n"
BASINS = f"{HEAD}\nBASIN NORTH (developed){NORTH}\nBASIN SOUTH (developed){SOUTH}"
FIRST = "TC = 12.2 MIN   SUM CA = 1.22   I = 6.23   Q = 7.6 CFS"
SECOND = "TC = 13.2 MIN   SUM CA = 3.08   I = 6.02   Q = 18.5 CFS"


def read(*pages):
    drawn = [lambda canvas, text=text: pdfs.lines(canvas, text, font="Courier") for text in pages]
    return analyse([("r.pdf", pdfs.pdf(*drawn))], {}, load_criteria("udfcd-2007")).submittal


@pytest.mark.parametrize(
    "title", ["BASIN {0} (developed)", "Runoff worksheet - Basin: {1}", "{1} Basin", "Subarea {1}", "Basin {1} - lots"]
)
def test_each_block_is_the_basin_that_its_title_names(title):
    first, second = (title.format(name.upper(), name) for name in ("North", "South"))
    north, south = read(f"{HEAD}\n{first}{NORTH}\n{second}{SOUTH}").basins
    assert (north.id.title(), north.area_ac, north.overland.length_ft, north.reaches[0].k) == ("North", 2, 100, 20)
    assert (north.reported.c, north.reported.q_cfs) == ({"5": 0.41, "100": 0.61}, {"5": 2.25, "100": 7.6})
    assert [(each.use, each.area_ac) for each in south.land_uses] == [("Roof", 1), ("Gravel", 2)]


def test_a_block_whose_title_was_missed_is_not_taken_for_the_next():
    submittal = read(f"{HEAD}\nThe north part{NORTH}\nBASIN SOUTH{SOUTH}")
    (south,) = submittal.basins
    assert [each.place[:13] for each in submittal.unread] == ["r.pdf, page 1"]
    assert (south.area_ac, south.overland.length_ft, south.reported.q_cfs["100"]) == (3, 50, 12.54)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("POINT 10:  North  (2.00 ac)", "POINT 25:  Point 10 + South  (5.00 ac)"),
        (
            "Point 10 (North, 2.00 ac)",
            "Point 25 (North + South, 5.00 ac)\nFrom Point 10: 12.2 min + 1.0 min = 13.2 min",
        ),
        (
            "JUNCTION 10\nADD SUBAREA NORTH   CA = 1.22   T = 12.2 MIN",
            "JUNCTION 25\nINFLOW FROM JUNCTION 10   CA = 1.22   T = 13.2 MIN\nADD SUBAREA SOUTH   CA = 1.86",
        ),
        (
            "Point 10\nSub-basin North    Tc = 12.2 min    CA = 1.22",
            "Point 25\nSub-basin South    Tc = 10.1 min    CA = 1.86\nFrom Point 10      Tc = 13.2 min    CA = 1.22",
        ),
    ],
)
def test_a_points_block_names_its_tributaries_and_takes_none_of_their_figures(first, second):
    submittal = read(BASINS, f"100-YEAR STORM\n\n{first}\n{FIRST}\n\n{second}\n{SECOND}")
    assert [each.design_point for each in submittal.basins] == ["10", "25"]
    points = [(each.id, each.to, each.reported.ca_ac, each.reported.q_cfs) for each in submittal.design_points]
    assert points == [("10", "25", {"100": 1.22}, {"100": 7.6}), ("25", None, {"100": 3.08}, {"100": 18.5})]


def test_a_table_of_basins_may_call_their_points_junctions():
    rows = "SUBAREA   JUNCTION   AREA (AC)      C   TC (MIN)   I (IN/HR)   Q (CFS)\n"
    rows += "1A              10        2.00   0.61       12.2        6.23       7.6\n"
    rows += "1B              25        3.00   0.62       10.1        6.74      12.5"
    submittal = read(f"100-YEAR STORM\n\n{rows}\n\n\n\nJUNCTION 10\n{FIRST}\n\nJUNCTION 25\n{SECOND}")
    basins = [(each.id, each.design_point, each.reported.q_cfs["100"]) for each in submittal.basins]
    assert basins == [("1A", "10", 7.6), ("1B", "25", 12.5)]


LEDGER = """100-year flows
Node,Inflow,Area (ac),CA,Tc (min),I (in/hr),Q (cfs)
N1,A,2.00,1.40,10.0,,
,Total at N1,2.00,1.40,10.0,6.76,9.5
N2,B,3.00,1.80,15.0,,
,from N1,2.00,1.40,11.0,,
,Total at N2,5.00,3.20,15.0,5.68,18.2
"""


def test_a_ledger_gives_each_point_its_total_and_not_its_first_tributary():
    document = read_files([("a.csv", RUNOFF.encode()), ("b.csv", LEDGER.encode())]).document
    first, second = document["design_points"]
    assert (first["to"], str(second["reported"]["ca_ac"]["100"]), str(second["reported"]["tc_min"])) == (
        "N2",
        "3.20",
        "15.0",
    )
    assert [each.get("design_point") for each in document["basins"]] == ["N1", "N2", None, None]


def test_a_worksheet_with_a_number_is_not_tr_55s():
    parts = read_files([("r.pdf", pdfs.pdf(lambda canvas: pdfs.lines(canvas, f"Worksheet 2: Runoff\n{BASINS}")))]).parts
    assert "other-method" not in [each["kind"] for each in parts]


def test_points_across_the_columns_with_lines_of_words_under_their_names():
    rows = ["Node|N11|N12|N13", "Contributing basins|A|B|C", "Upstream points|-|N11|N12", "Tc (min)|10.0|15.0|16.0"]
    rows += [
        "Sum CA, 100-year|1.40|3.20|4.05",
        "Intensity, 100-year (in/hr)|6.76|5.68|5.50",
        "Q100 (cfs)|9.5|18.2|22.3",
    ]
    data = pdfs.pdf(lambda canvas: pdfs.table(canvas, [row.split("|") for row in rows], "none"))
    document = read_files([("a.csv", RUNOFF.encode()), ("r.pdf", data)]).document
    assert [(each["id"], each.get("to")) for each in document["design_points"]] == [
        ("N11", "N12"),
        ("N12", "N13"),
        ("N13", None),
    ]


def test_a_summary_with_a_column_to_each_basin_and_only_its_area_and_peak():
    summary = "Drainage area,A,B,C\nArea (ac),2.00,3.00,1.00\n100-year peak (cfs),9.5,8.1,7.2"
    assert [each.subject for each in found(reviewed(RUNOFF, summary), "conflict")] == ["B"]


def test_flows_in_brackets_after_a_points_name_are_that_points():
    sentence = "Runoff (Q100 = {} cfs) from Basin {} reaches Design Point {} (Q100 = {} cfs)."
    points = POINTS.format("Basins", '"A, B"', '"A, B, C, D"')
    text = f"{sentence.format(10.2, 'B', 1, 10.2)}\n{sentence.format(10.8, 'D', 2, 30.7)}"
    (finding,) = found(reviewed(RUNOFF + points, text), "conflict")
    assert (finding.table, finding.subject) == ("design_points", "1")


def test_stale_flows_at_most_points_are_suspected_and_not_passed_over():
    text = "Design Point 1 (Q100 = 14.0 cfs) is an inlet.\nDesign Point 2 (Q100 = 26.1 cfs) is the pond."
    (finding,) = found(reviewed(RUNOFF + POINTS.format("Basins", '"A, B"', '"A, B, C, D"'), text), "conflict")
    assert (finding.severity, finding.suspected) == ("not-checked", "error")


def test_an_edition_whose_year_stands_before_the_manuals_name():
    text = "The coefficients are those of the 2007 Urban Storm Drainage Criteria Manual."
    assert read_files([("a.csv", RUNOFF.encode()), ("b.csv", text.encode())]).document["project"]["edition"] == "2007"


@pytest.mark.parametrize(("storm", "severity"), [("100", "error"), ("10", "not-checked")])
def test_a_design_flow_is_not_accused_in_a_storm_that_the_routing_omits(storm, severity):
    """The 10-year sheet, if there were one, might show that part of the flow passes the pipe."""
    minor = "10-year runoff\nP1 = 1.50 in\nBasin,Area (ac),C,Tc (min),I (in/hr),Q (cfs)\nA,2.00,0.70,10.0,4.06,5.7\n"
    minor += "B,3.00,0.60,15.0,3.41,6.1\nC,1.00,0.85,5.0,5.09,4.3\nD,4.00,0.55,20.0,2.95,6.5"
    flows = {"100": ("13.0", "10.9"), "10": ("18.2", "7.8")}[storm]
    pipes = "Pipe,Design Point,Q100 (cfs),Q10 (cfs),Diameter (in),Slope (%),n,Capacity (cfs)\n"
    pipes += f"P-1,1,{flows[0]},{flows[1]},24,1.0,0.013,22.6\nP-2,C,7.2,4.3,30,1.0,0.013,41.0\n"
    pipes += "P-3,D,10.8,6.5,18,2.0,0.013,14.9"
    result = reviewed(RUNOFF + POINTS.format("Basins", '"A, B"', '"A, B, C, D"'), minor, pipes)
    (finding,) = [each for each in found(result, "design-flow") if each.subject == "P-1"]
    assert (finding.storm, finding.severity) == (storm, severity)
    assert all("not divided" in each.what for each in finding.rests_on)


def test_the_figures_under_a_band_that_gives_its_depth_are_no_depths():
    rows = ["Basin,A,B,C", "Area (ac),2.00,3.00,1.00", "Tc (min),10.0,15.0,5.0", '"100-YEAR STORM, P1 = 2.50 in",,,']
    rows += ["C,0.70,0.60,0.85", "I (in/hr),6.76,5.68,8.48", "Q (cfs),9.5,10.2,7.2"]
    data = pdfs.pdf(lambda canvas: pdfs.table(canvas, list(csv.reader(rows)), more=[("SPAN", (0, 3), (-1, 3))]))
    document = read_files([("r.pdf", data)]).document
    assert document["rainfall"] == {"p1_in": {"100": Decimal("2.50")}} and "conflicts" not in document


def test_the_initial_storm_is_the_minor_one():
    text = "The minor storm is the 5-year, and the major storm the 100-year.\n\n"
    text += "Design Point,Basins,Initial Storm (cfs),Major Storm (cfs)\n1,A,4.4,9.5\n2,B,4.7,10.2"
    point, _ = read_files([("a.csv", RUNOFF.encode()), ("b.csv", text.encode())]).document["design_points"]
    assert point["reported"]["q_cfs"] == {"5": Decimal("4.4"), "100": Decimal("9.5")}


def test_a_title_that_says_historic_names_no_basin():
    (basin,) = read(f"{HEAD}\nCatchment ID: Historic - 100 yr\nCatchment ID =     N{NORTH}").basins
    assert (basin.id, basin.condition) == ("N", "historic")


@pytest.mark.parametrize(
    ("line", "pairs"),
    [
        ("Q5 = CIA = 0.367 x 2.82 x 3.84 = 4.0 cfs", [("Q5", "4.0", "cfs")]),
        ("Q = 0.63 ac x 2.68 in/hr = 1.68 cfs", [("Q", "1.68", "cfs")]),
        (
            "L = 1,420 ft,  S = 0.7%, Cv = 15,  V  =  1.25 fps",
            [("L", "1,420", "ft"), ("S", "0.7", "%"), ("Cv", "15", ""), ("V", "1.25", "fps")],
        ),
        (
            "A = 3.84 ac  Total imperviousness = 44.0%  Soil type C",
            [("A", "3.84", "ac"), ("Total imperviousness", "44.0", "%")],
        ),
        ("5-year P1 = 1.12 in, 100-year P1 = 2.43 in", [("5-year P1", "1.12", "in"), ("100-year P1", "2.43", "in")]),
        ("P1 (10-yr) = 1.39 in  P1 (100-yr) = 2.69 in", [("P1 (10-yr)", "1.39", "in"), ("P1 (100-yr)", "2.69", "in")]),
        ("Soil = type C  Area = 3.2 ac", []),
        ("Q = CIA  I = 28.5 P1/(10+Tc)^0.786", []),
    ],
)
def test_the_equations_of_a_typed_line(line, pairs):
    assert [each[:3] for each in equations_in(line)] == pairs


def test_a_typed_lines_spaces_may_part_it_anywhere():
    text = NORTH.replace("L = 100 ft   S = 2.0%   Ti", "L = 100 ft,  S = 2.0%,  Ti").replace("ac at   ", "ac    @ ")
    text = text.replace("Q100 =  7.60", "\nQ100 = CIA = 0.61 x 6.23 x 2.00 = 7.60")
    (north,) = read(f"{HEAD}\nBASIN NORTH{text}").basins
    assert (north.overland.length_ft, north.reported.q_cfs["100"], len(north.land_uses)) == (100, 7.6, 2)


def test_a_ledger_may_name_each_point_only_on_its_total():
    text = "100-year flows\nPoint,Source,Area (ac),CA,Tc (min),I (in/hr),Q (cfs)\n,A,2.00,1.40,10.0,6.76,9.5\n"
    text += "X1,Total,2.00,1.40,10.0,6.76,9.5\n,B,3.00,1.80,15.0,5.68,10.2\n,from X1,2.00,1.40,11.0,,\n"
    text += "X2,Total,5.00,3.20,15.0,5.68,18.2"
    document = read_files([("a.csv", RUNOFF.encode()), ("b.csv", text.encode())]).document
    assert [str(each["reported"]["q_cfs"]["100"]) for each in document["design_points"]] == ["9.5", "18.2"]
    assert [each.get("design_point") for each in document["basins"]] == ["X1", "X2", None, None]


def test_points_across_the_columns_are_no_basins_for_naming_their_own():
    text = "100-year\nDesign point,10,20\nLocal sub-basin,A,B\nUpstream design points,-,10\nTc (min),10.0,15.0\n"
    text += "Sum of CA,1.40,3.20\nIntensity (in/hr),6.76,5.68\nPeak flow (cfs),9.5,18.2"
    document = read_files([("a.csv", RUNOFF.encode()), ("b.csv", text.encode())]).document
    assert [(each["id"], each.get("to")) for each in document["design_points"]] == [("10", "20"), ("20", None)]


def test_the_tributaries_of_a_point_whose_title_was_missed_do_not_join_the_one_before():
    points = f"100-YEAR STORM\n\nPOINT 10:  North\n{FIRST}\n\nThe pond\nADD SUBAREA SOUTH   CA = 1.86\n{SECOND}"
    submittal = read(BASINS, points)
    assert [each.design_point for each in submittal.basins] == ["10", None] and submittal.unread


def test_equations_side_by_side_take_the_storms_that_head_them():
    depths = f"{'5-Year':40}100-Year\n\n{'1-hr Point Rainfall = 1.10 in':40}1-hr Point Rainfall = 2.50 in"
    rainfall = read(depths, f"BASIN NORTH{NORTH}").rainfall
    assert rainfall.p1_in == {"5": 1.1, "100": 2.5}
