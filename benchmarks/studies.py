"""Studies of any size, with results from the plain calculations in tests/reference."""

import random

from rules.submittal.document import dumps
from tests.reference import cuhp, rational
from tests.reference.reports import catchment, generate, printed

P1 = {"2": 0.83, "5": 1.09, "10": 1.33, "25": 1.69, "50": 1.99, "100": 2.31, "500": 3.14}
_DISTINCT = 2020  # A larger study repeats these under other names.


def catchments(count, step_min=5):
    """With a reported peak for each of seven storms."""
    rng, rows = random.Random(1), []
    while len(rows) < min(count, _DISTINCT):
        row = {key: value if key == "id" else round(value, 4) for key, value in catchment(rng, "").items()}
        runs = {
            storm: cuhp.run(row, cuhp.design_rain(int(storm), p1, step_min), p1, step_min, "2.0")
            for storm, p1 in P1.items()
        }
        if all(runs.values()):
            rows.append(
                row | {"reported": {"peak_cfs": {storm: printed(run["peak_cfs"], 1) for storm, run in runs.items()}}}
            )
    named = [rows[n % len(rows)] | {"id": f"C{n + 1}"} for n in range(count)]
    settings = {"version": "2.0", "time_step_min": step_min}
    return {"project": {"criteria": "udfcd-2007"}, "rainfall": {"p1_in": P1}, "cuhp": settings, "catchments": named}


def basins(mistake="regional-tc-skipped"):
    """Fifty, with their design points. The wrong edition is a mistake in every one."""
    return generate("rational", 3, mistake, 50).document


def chain(count):
    """Design points in one line, each with a basin of its own."""
    p1, habits = {"5": 1.09, "100": 2.31}, rational.Habits()
    reach = {"length_ft": 20, "slope": 0.02, "surface": "paved"}
    basin = {
        "area_ac": 0.008,
        "imperviousness_pct": 50,
        "soil": "C",
        "urban": True,
        "overland": {"length_ft": 90, "slope": 0.02},
        "reaches": [reach],
    }
    own, above, points = rational.basin(basin, p1, habits), [], []
    for n in range(count):
        result = rational.point([(own, 0), *above], p1, habits)
        above = [(result, rational.travel([reach]))]
        onward = {"to": f"P{n + 1}", "reaches": [reach]} if n + 1 < count else {}
        points.append({"id": f"P{n}", **onward, "reported": {"q_cfs": printed(result["q_cfs"], 3)}})
    rows = [
        basin | {"id": f"B{n}", "design_point": f"P{n}", "reported": {"q_cfs": printed(own["q_cfs"], 4)}}
        for n in range(count)
    ]
    return {"project": {"criteria": "udfcd-2016"}, "rainfall": {"p1_in": p1}, "basins": rows, "design_points": points}


def as_file(document):
    return "study.json", dumps(document).encode()
