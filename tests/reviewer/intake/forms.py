"""A Rational Method report laid out as consultants lay it out."""

import io

import openpyxl


def workbook(sheets, merges=(), formats=()):
    """`merges` and `formats` name a sheet and a range: ("SF-2", "A1:C1"), ("SF-2", "C5:C9", "0%")."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for title, cells in merges:
        book[title].merge_cells(cells)
    for title, cells, number_format in formats:
        for row in book[title][cells]:
            for cell in row:
                cell.number_format = number_format
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _legs(basin):
    sheet, reach = basin["overland"], basin["reaches"][0]
    k = {"paved": 20, "grassed waterway": 15, "nearly bare ground": 10, "short pasture and lawns": 7}[reach["surface"]]
    return sheet["length_ft"], sheet["slope"] * 100, reach["length_ft"], reach["slope"] * 100, k


def coefficients(document):
    rows = [["Composite Runoff Coefficients"], ["Project:", "Sagebrush Hollow"], []]
    rows += [
        ["Basin", "Total Area", "Soil", "%", "Runoff Coefficient", None],
        ["ID", "(ac)", "Type", "Imp.", "5-yr", "100-yr"],
    ]
    for b in document["basins"]:
        c = b["reported"]["c"]
        rows.append([b["id"], b["area_ac"], f"Type {b['soil']}", b["imperviousness_pct"] / 100, c["5"], c["100"]])
    return [*rows, ["TOTAL", sum(b["area_ac"] for b in document["basins"])]]


def sf2(document):
    rows = [
        ["STANDARD FORM SF-2"],
        ["TIME OF CONCENTRATION"],
        ["Subdivision:", "Sagebrush Hollow", None, None, "Date:", "12/1/2026"],
        [
            "SUB-BASIN DATA",
            None,
            None,
            "INITIAL/OVERLAND TIME (Ti)",
            None,
            None,
            "TRAVEL TIME (Tt)",
            None,
            None,
            None,
            "Tc CHECK (URBANIZED BASINS)",
            None,
            "FINAL",
            "REMARKS",
        ],
        [
            "DESIG",
            "C5",
            "AREA",
            "LENGTH",
            "SLOPE",
            "Ti",
            "LENGTH",
            "SLOPE",
            "Cv",
            "Tt",
            "TOTAL LENGTH",
            "Tc=(L/180)+10",
            "Tc",
        ],
        [None, None, "Ac", "Ft", "%", "Min", "Ft", "%", None, "Min", "Ft", "Min", "Min"],
        [f"({n})" for n in range(1, 14)],
    ]
    for b in document["basins"]:
        li, si, lt, st, k = _legs(b)
        given = [b["id"], b["reported"]["c"]["5"], b["area_ac"], li, si, None, lt, st, k, None]
        rows.append([*given, li + lt, (li + lt) / 180 + 10, b["reported"]["tc_min"], "To inlet"])
    return [*rows, [], ["Notes:"], ["Heavy meadow", 2.5], ["Paved areas and shallow paved swales", 20]]


def sf3(document, storm):
    rows = [
        ["STANDARD FORM SF-3: STORM DRAINAGE SYSTEM DESIGN"],
        ["Design Storm:", f"{storm}-Year", None, "P1 =", document["rainfall"]["p1_in"][storm], "in"],
        [
            None,
            None,
            "DIRECT RUNOFF",
            None,
            None,
            None,
            None,
            None,
            "TOTAL RUNOFF",
            None,
            None,
            None,
            "STREET",
            None,
            "PIPE",
        ],
        [
            "Street",
            "Design Point",
            "Area Design.",
            "Area (ac)",
            "Runoff Coeff.",
            "tc (min)",
            "I (in/hr)",
            "Q (cfs)",
            "tc (min)",
            "Σ(C*A) (ac)",
            "I (in/hr)",
            "Q (cfs)",
            "Slope (%)",
            "Street Flow (cfs)",
            "Design Flow (cfs)",
        ],
    ]
    for point in document["design_points"]:
        for b in (b for b in document["basins"] if b["design_point"] == point["id"]):
            r = b["reported"]
            rows.append(
                [
                    None,
                    point["id"],
                    b["id"],
                    b["area_ac"],
                    r["c"][storm],
                    r["tc_min"],
                    r["intensity_inhr"][storm],
                    r["q_cfs"][storm],
                ]
            )
        r = point["reported"]
        rows += [
            [
                None,
                point["id"],
                *[None] * 6,
                r["tc_min"],
                r["ca_ac"][storm],
                r["intensity_inhr"][storm],
                r["q_cfs"][storm],
                1.5,
                3.2,
                40,
            ],
            [],
        ]
    return rows


def standard_forms(document):
    sheets = {
        "C": coefficients(document),
        "SF-2": sf2(document),
        "Minor": sf3(document, "5"),
        "Major": sf3(document, "100"),
    }
    merges = [("C", "E4:F4"), *(("SF-2", cells) for cells in ("A1:N1", "A4:C4", "D4:F4", "G4:J4", "K4:L4", "N4:N6"))]
    merges += [(title, cells) for title in ("Minor", "Major") for cells in ("C3:H3", "I3:L3", "M3:N3")]
    count = len(document["basins"])
    return workbook(sheets, merges, [("C", f"D6:D{5 + count}", "0%"), ("C", f"E6:F{5 + count}", "0.00")])


def ud_rational(document):
    p1 = document["rainfall"]["p1_in"]
    rows = [
        ["Calculation of Peak Runoff using Rational Method"],
        [None, None, None, None, None, "5-yr", "100-yr"],
        ["Designer:", None, None, None, "1-hour rainfall depth, P1 (in) =", p1["5"], p1["100"]],
        [],
        [
            "Subcatchment Name",
            "Area (ac)",
            "NRCS Hydrologic Soil Group",
            "Percent Imperviousness",
            "Runoff Coefficient, C",
            None,
            "Overland (Initial) Flow Time",
            None,
            None,
            "Channelized (Travel) Flow Time",
            None,
            None,
            "Time of Concentration",
            None,
            None,
            "Rainfall Intensity, I (in/hr)",
            None,
            "Peak Flow, Q (cfs)",
        ],
        [
            None,
            None,
            None,
            None,
            "5-yr",
            "100-yr",
            "Overland Flow Length Li (ft)",
            "U/S Elevation (ft) (Optional)",
            "Overland Flow Slope Si (ft/ft)",
            "Channelized Flow Length Lt (ft)",
            "Channelized Flow Slope St (ft/ft)",
            "NRCS Conveyance Factor K",
            "Computed tc (min)",
            "Regional tc (min)",
            "Selected tc (min)",
            "5-yr",
            "100-yr",
            "5-yr",
            "100-yr",
        ],
    ]
    for b in document["basins"]:
        (li, si, lt, st, k), r = _legs(b), b["reported"]
        rows.append(
            [
                b["id"],
                b["area_ac"],
                b["soil"],
                b["imperviousness_pct"],
                *r["c"].values(),
                li,
                5400,
                si / 100,
                lt,
                st / 100,
                k,
            ]
            + [99, 98, r["tc_min"], *r["intensity_inhr"].values(), *r["q_cfs"].values()]
        )
    return rows
