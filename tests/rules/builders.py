"""Small submittals. Each is sound as it stands, and a test changes one thing."""

from decimal import Decimal

from tests.reference import cuhp, rational

P1 = {"5": 1.11, "100": 2.52}
SHEET, GUTTER = {"length_ft": 101, "slope": 0.0201}, {"length_ft": 401, "slope": 0.0201, "surface": "paved"}
BASIN = {
    "id": "A",
    "area_ac": 4.001,
    "imperviousness_pct": 50.01,
    "soil": "C",
    "urban": True,
    "overland": SHEET,
    "reaches": [GUTTER],
}
CATCHMENT = {
    "id": "C", "area_ac": 100.01, "length_ft": 3001, "centroid_ft": 1501, "slope": 0.0201, "imperviousness_pct": 40.01,
    "depression_pervious_in": 0.35, "depression_impervious_in": 0.1, "infiltration_initial_inhr": 3.0,
    "infiltration_final_inhr": 0.5, "decay_per_s": 0.0018,
}  # fmt: skip
WATERSHED = {"area_ac": 20, "length_ft": 1500, "slope": 0.02, "soil": "C"}

RIGHT = rational.basin(BASIN, P1, rational.Habits())
CUHP_PEAK = cuhp.run(CATCHMENT, cuhp.design_rain(100, 2.52, 1), 2.52, 1, "2.0")["peak_cfs"]
PREDEVELOPED = rational.predeveloped_100(WATERSHED, 2.52)


def precise(value):
    return Decimal(f"{value:.4f}")


def report(**tables):
    return {"rainfall": {"p1_in": P1}, **tables}


def basin(**changes):
    return report(basins=[BASIN | changes])


def catchment(step=1, version="2.0", **changes):
    return report(cuhp={"version": version, "time_step_min": step}, catchments=[CATCHMENT | changes])


def pond(watershed=(), **changes):
    return report(ponds=[{"id": "P", "watershed": WATERSHED | dict(watershed), **changes}])


def routed(area_sf=20_000, outlet_cfs=8, **changes):
    curve = [
        {"stage_ft": 0, "area_sf": area_sf, "discharge_cfs": 0},
        {"stage_ft": 4, "area_sf": area_sf, "discharge_cfs": outlet_cfs},
    ]
    return basin() | pond(inflow=["A"], curve=curve, **changes)


def swmm(routing="KINWAVE", diameter=8, n=0.016, node="J", more="", **tables):
    model = f"""[OPTIONS]
FLOW_ROUTING {routing}
START_DATE 01/01/2005
END_DATE 01/01/2005
END_TIME 06:00
ROUTING_STEP 10
[JUNCTIONS]
J 110 0
[OUTFALLS]
OUT 100 FREE
[CONDUITS]
PIPE J OUT 500 {n} 0 0
[XSECTIONS]
PIPE CIRCULAR {diameter} 0 0 0
{more}"""
    return catchment(swmm_node=node) | {"rainfall": {"p1_in": {"100": 2.52}}, "swmm": {"model": model}, **tables}


OWN_RUNOFF = """[RAINGAGES]
G INTENSITY 0:05 1.0 TIMESERIES RAIN
[SUBCATCHMENTS]
S G J 10 50 500 1 0
[SUBAREAS]
S 0.015 0.2 0.1 0.35 0 OUTLET
[INFILTRATION]
S 3 0.5 6.48 7 0
[TIMESERIES]
RAIN 0:00 1 0:05 4 0:10 2 0:15 0
"""


def flow(method, **changes):
    return {"flows": [{"id": "F", "method": method, "reported": {"q_cfs": {"100": 500}}, **changes}]}


def peaks(years):
    return [round(300 * 1.07 ** (n * 7 % 23)) for n in range(years)]


def gaged(years=30, **changes):
    rows = [{"water_year": 1980 + n, "peak_cfs": peak} for n, peak in enumerate(peaks(years))]
    return flow("gage", **changes) | {"gages": [{"id": "G", "peaks": rows}]}
