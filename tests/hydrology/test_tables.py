"""Every cell of the published tables, read from the text of the manuals."""

import re

import pytest

from hydrology import coefficients, release
from tests.reference import rational
from tests.support import shared

YEARS = (2, 5, 10, 25, 50, 100)


def printed_cells(source, row_pattern, soils):
    """{(soil, years, percent): C}. The imperviousness starts again for each soil."""
    rows = re.findall(row_pattern, shared(f"sources/{source}").read_text(), re.MULTILINE)
    assert len(rows) == 63
    return {
        (soils[n // 21], years, int(pct)): float(cell)
        for n, (pct, cells) in enumerate(rows)
        for years, cell in zip(YEARS, cells.split(), strict=True)
    }


def ro5():
    return printed_cells("usdcm-2007-runoff.txt", r"^([0-9]+)% ((?:0\.[0-9]{2} ?){6}) *$", ("CD", "B", "A"))


def table_600_6():
    return printed_cells("boulder-county-section-600.txt", r"^([0-9]+)((?:\t0\.[0-9]+){6})\t*$", ("A", "B", "CD"))


def departures(edition, cells):
    gaps = {
        key: abs(coefficients.runoff_coefficient(edition, key[0], key[1], key[2] / 100) - c) for key, c in cells.items()
    }
    return {key: gap for key, gap in gaps.items() if gap > 0.005 + 1e-9}


def test_table_ro5_equals_its_equations_but_for_the_errata():
    gaps = departures("usdcm-2007", ro5())
    assert len(gaps) == 22
    assert max(gaps, key=gaps.get) == ("CD", 50, 75)
    assert round(max(gaps.values()), 3) == 0.013


def test_table_600_6_equals_its_equations_but_for_the_errata():
    assert departures("usdcm-2016", table_600_6()).keys() == {("B", 25, 100), ("CD", 10, 2)}


@pytest.mark.parametrize(("edition", "cells"), [("usdcm-2007", ro5), ("usdcm-2016", table_600_6)])
def test_the_shipped_tables_are_the_printed_ones(edition, cells):
    for (soil, years, pct), c in cells().items():
        assert coefficients.tabulated_coefficient(edition, soil, years, pct / 100) == pytest.approx(c)


def test_table_5_2():
    text = shared("sources/udfcd-2013-rational-cuhp-consistency.txt").read_text()
    rows = re.findall(
        r"^((?:0\.[0-9]{2} ?){6}) *$", text.partition("Imp Vol-based")[2].partition("Figure")[0], re.MULTILINE
    )
    assert len(rows) == 7
    for i, *cells in (map(float, row.split()) for row in rows):
        computed = [coefficients.volume_coefficient("CD", p1, i) for p1 in (0.95, 1.35, 1.60, 2.20, 2.60)]
        assert computed == pytest.approx(cells, abs=0.005 + 1e-9)


def test_table_3_of_the_memorandum():
    text = shared("sources/udfcd-2016-predeveloped-unit-flow.txt").read_text()
    rows = [
        list(map(float, row.split())) for row in re.findall(r"(?:Coeff|Exp)\. C[123] ((?:-?[01]\.[0-9]{4} ?){7})", text)
    ]
    for n, soil in enumerate(("A", "B", "CD")):
        assert list(release.COEFFICIENTS[soil].values()) == list(zip(*rows[3 * n : 3 * n + 3], strict=True))


@pytest.mark.parametrize("edition", ["usdcm-2007", "usdcm-2016", "usdcm-2018"])
def test_each_edition_equals_the_plain_calculation(edition):
    for soil in coefficients.SOILS:
        for years in YEARS:
            for i in (0, 0.02, 0.37, 1):
                expected = rational.c_equation(edition, soil[0], years, i)
                assert coefficients.runoff_coefficient(edition, soil, years, i) == pytest.approx(expected)
