"""A work's shape, entrance, depth and roughness, where only its other figures tell them."""

from collections import Counter
from decimal import Decimal

from hydrology import channels, pipes
from hydrology.culverts import BOX_ENTRANCES, ENTRANCES
from reviewer.intake.claims.site import Subject
from reviewer.intake.origin import Origin

_HIGHEST_FT = 30  # Of a road over a culvert's inlet. Levels further apart are on two datums.
_USUAL_N = ("0.009", "0.010", "0.011", "0.012", "0.013", "0.015", "0.024")


def finish(work: Subject) -> None:
    if work.keys("reported.q_cfs"):
        work.drop("storm")
    if work.best("span_in") and work.best("rise_in"):
        span, rise = work.best("span_in"), work.best("rise_in")
        shape = work.best("shape")
        if span and rise and span.value == rise.value and (not shape or shape.value == "circular"):
            work.add(rise._replace(key="diameter_in"))
            work.drop("span_in", "rise_in", "shape")
        elif shape:
            work.drop("diameter_in")
    elif (rise := work.best("rise_in")) and not work.best("diameter_in"):
        work.add(rise._replace(key="diameter_in"))
        work.drop("rise_in")
    if (edge := work.best("edge")) and not work.best("inlet") and len(found := _entrances(work, edge.value)) == 1:
        work.add(edge._replace(key="inlet", value=found[0]))
    work.drop("edge")
    _heights_from_levels(work)
    if work.table == "channels" and not work.keys("depth_ft", "reported.velocity_fps"):
        _take_depth_as_built(work)


def _heights_from_levels(culvert: Subject) -> None:
    """A summary may give a limit as an elevation, and only the culvert's own sheet that of its inlet."""
    inlet = culvert.best("levels.inlet_ft")
    for level, key in (("levels.allowable_ft", "allowable_headwater_ft"), ("levels.road_ft", "road_crest_ft")):
        limit = culvert.best(level)
        if inlet and limit and not culvert.best(key) and 0 < limit.number - inlet.number < _HIGHEST_FT:
            culvert.add(limit._replace(key=key, value=limit.value - inlet.value))
    culvert.drop("levels.")


def _take_depth_as_built(channel: Subject) -> None:
    """A bare “Depth” that is well above the flow's is the bank's."""
    side, slope, n = (channel.number(key) or 0 for key in ("side_slope", "slope", "n"))
    for key in channel.keys("reported.depth_ft.")[-1:] if min(side, slope, n) > 0 else ():
        depth, flow_cfs = channel.best(key), channel.number(key.replace("depth_ft", "q_cfs"))
        shape = channels.Trapezoid(channel.number("bottom_ft") or 0, side, side)
        if depth and flow_cfs and channels.flow_cfs(shape, abs(depth.number), slope, n) > 2 * flow_cfs:
            channel.drop("reported.depth_ft.")
            channel.add(depth._replace(key="depth_ft"))


def _entrances(work: Subject, edge: str) -> list[str]:
    shape, material = (claim.value if (claim := work.best(key)) else "" for key in ("shape", "material"))
    family = "box" if shape == "box" else {"concrete": "concrete", "corrugated metal": "metal"}.get(material, "")
    names = [
        each for each in (BOX_ENTRANCES if family == "box" else ENTRANCES) if each.startswith(family) and edge in each
    ]
    return [each for each in names if "groove" in edge or "groove" not in each or len(names) == 1]


def find_roughness(without: list[Subject]) -> None:
    """Where a schedule prints no n, its capacities show which of the usual ones it took."""
    fits: dict[Subject, str] = {}
    for pipe in without:
        size_in, slope, capacity_cfs = (pipe.number(key) for key in ("diameter_in", "slope", "reported.capacity_cfs"))
        if size_in and slope and capacity_cfs and min(size_in, slope, capacity_cfs) > 0:
            n = (pipe.number("barrels") or 1) * pipes.capacity_cfs(size_in / 12, slope, 1) / capacity_cfs
            if usual := next((each for each in _USUAL_N if abs(n / float(each) - 1) < 0.025), None):
                fits[pipe] = usual
    if not fits or 2 * len(fits) <= len(without):
        return
    origin, usual = (
        Origin("roughness", "the roughness behind the capacities"),
        Counter(fits.values()).most_common(1)[0][0],
    )
    for pipe in without:
        pipe.state("n", Decimal(fits.get(pipe, usual)), origin)
