"""Calculations that are typed line by line, a block to each basin and point.

The figures are by the 2007 manual's equations for soil C, with a 100-year one-hour depth of 2.50 in.
"""

import pytest

from reviewer.checking.analysis import analyse
from rules import load_criteria
from tests.reviewer.intake import pdfs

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


@pytest.mark.parametrize("title", ["BASIN {0} (developed)", "{1} Basin", "Subarea {1}", "Basin {1} - lots"])
def test_each_block_is_the_basin_that_its_title_names(title):
    first, second = (title.format(name.upper(), name) for name in ("North", "South"))
    north, south = read(f"{HEAD}\n{first}{NORTH}\n{second}{SOUTH}").basins
    assert (north.id.title(), north.area_ac, north.overland.length_ft, north.reaches[0].k) == ("North", 2, 100, 20)
    assert (north.reported.c, north.reported.q_cfs) == ({"5": 0.41, "100": 0.61}, {"5": 2.25, "100": 7.6})
    assert [(each.use, each.area_ac) for each in south.land_uses] == [("Roof", 1), ("Gravel", 2)]


def test_a_block_whose_title_was_missed_is_not_taken_for_the_next():
    (south,) = read(f"{HEAD}\nThe north part{NORTH}\nBASIN SOUTH{SOUTH}").basins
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
