"""The equations that a row's own figures must meet, if they were read rightly.

Each is written on a `Row`, which notes the figures that it is asked for. A step that the report does not print is
worked out from the one before, in any of the ways that reports take it.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache, partial
from itertools import count, product, takewhile
from typing import NamedTuple

from hydrology import coefficients, rational
from rules import load_criteria
from rules.recompute.land import Table, table_values
from rules.submittal.fields import soil_group
from rules.submittal.model import Reach

FLOORS_MIN = (5.0, 10.0)


class Way(NamedTuple):
    edition: str
    is_urban: bool
    is_rounded: bool  # Takes a whole minute, a coefficient from the manual's table, and the least minimum time


WAYS = [Way(*each) for each in product(("usdcm-2018", "usdcm-2016", "usdcm-2007"), (True, False), (False, True))]


class Row:
    __slots__ = ("has_choices", "numbers", "used", "way", "words")

    def __init__(self, numbers: Mapping[str, float], words: Mapping[str, str], way: Way = WAYS[0]) -> None:
        self.numbers, self.words, self.way = numbers, words, way
        self.used: set[str] = set()
        self.has_choices = False  # The way mattered.

    def __getitem__(self, key: str) -> float:
        value = self.numbers[key]
        self.used.add(key)
        return value

    def word(self, key: str) -> str:
        value = self.words[key]
        self.used.add(key)
        return value

    def printed_or(self, key: str, work_out: Callable[..., float], *arguments: str) -> float:
        if key not in self.numbers:
            return work_out(self, *arguments)
        self.used.add(key)
        return self.numbers[key]

    def choose(self) -> Way:
        self.has_choices = True
        return self.way

    def items(self, name: str, keys: tuple[str, ...]) -> list[str]:
        """Such as "reaches.1" and "reaches.2"."""
        prefixes = (f"{name}.{number}" for number in count(1))
        return list(takewhile(lambda each: any(f"{each}.{key}" in self.numbers for key in keys), prefixes))


class Equation(NamedTuple):
    result: str
    solve: Callable[[Row], float]  # Raises KeyError if the row lacks a figure


@lru_cache(maxsize=1000)
def equations(table: str, keys: tuple[str, ...]) -> tuple[Equation, ...]:
    """Those whose result is among the keys. The rows of a table have the same."""
    return tuple(_equations(table, keys))


def _equations(table: str, keys: tuple[str, ...]) -> Iterator[Equation]:
    for key in keys:
        stem, _, storm = key.rpartition(".")
        if key == "reported.tc_min" and "overland.length_ft" not in keys and "reported.ti_min" not in keys:
            continue  # It would be tried in every way, and lack a figure in each.
        if key in _OF_LAND and not any(each.startswith("land_uses.1.") for each in keys):
            continue
        if solve := _PLAIN.get(table, {}).get(key):
            yield Equation(key, solve)
        elif key.startswith("land_uses.") and key.endswith("imperviousness_pct"):
            yield Equation(key, partial(_at_least_the_manuals, use=stem))
        elif table in ("basins", "design_points") and (by_storm := _BY_STORM.get(stem)):
            yield Equation(key, partial(by_storm, storm=storm))


def _surfaces(row: Row) -> list[tuple[str, float]]:
    uses = row.items("land_uses", ("area_ac", "share_pct"))
    if not uses:
        raise KeyError("land_uses")
    by_share = f"{uses[0]}.share_pct" in row.numbers
    return [
        (use, row[f"{use}.share_pct"] * row["area_ac"] / 100 if by_share else row[f"{use}.area_ac"]) for use in uses
    ]


def _area_ac(row: Row) -> float:
    return sum(area_ac for _, area_ac in _surfaces(row))


@cache
def _manuals_uses(edition: str) -> Table:
    return tuple(load_criteria("udfcd-2007" if edition == "usdcm-2007" else "udfcd-2016").settings["land_uses"].items())


def _surface_pct(row: Row, use: str) -> float:
    if f"{use}.imperviousness_pct" in row.numbers:
        return row[f"{use}.imperviousness_pct"]
    if len(values := table_values(row.word(f"{use}.use"), _manuals_uses(row.choose().edition))) != 1:
        raise KeyError(use)
    return values[0]


def _at_least_the_manuals(row: Row, use: str) -> float:
    """A surface's name is understood if the report's figure for it is no lower than the manual's for that name."""
    values = table_values(row.word(f"{use}.use"), _manuals_uses(row.choose().edition))
    return max([row[f"{use}.imperviousness_pct"], *values[:1]])


def _weighted_pct(row: Row) -> float:
    return sum(area_ac * _surface_pct(row, use) for use, area_ac in _surfaces(row)) / _area_ac(row)


def _fraction(row: Row) -> float:
    return min(1.0, row.printed_or("imperviousness_pct", _weighted_pct) / 100)


def _soils(row: Row) -> list[tuple[str, float]]:
    if "soil" in row.words:
        return [(soil_group(row.word("soil")), 1.0)]
    if not (shares := [(soil_group(key[5:]), row[key]) for key in row.numbers if key.startswith("soil.")]):
        raise KeyError("soil")
    return [(group, share / sum(each for _, each in shares)) for group, share in shares]


@cache
def _storms_of(edition: str) -> dict[str, int]:
    return {str(years): years for years in coefficients.return_periods(edition) or ()}


def _c_of_the_cover(row: Row, storm: str) -> float:
    way, i, total = row.choose(), _fraction(row), 0.0
    years = _storms_of(way.edition)[storm]
    for soil, share in _soils(row):
        tabled = coefficients.tabulated_coefficient(way.edition, soil, years, i) if way.is_rounded else None
        total += share * (tabled or coefficients.runoff_coefficient(way.edition, soil, years, i))
    return total


def _c(row: Row, storm: str) -> float:
    return row.printed_or(f"reported.c.{storm}", _c_of_the_cover, storm)


def _c_times_area(row: Row, storm: str) -> float:
    return _c(row, storm) * row["area_ac"]


def _overland_min(row: Row) -> float:
    return rational.overland_time_min(min(1.1, _c(row, "5")), row["overland.length_ft"], row["overland.slope"])


def _speed_fps(row: Row, reach: str) -> float:
    if f"{reach}.k" in row.numbers:
        return rational.velocity_fps(row[f"{reach}.k"], row[f"{reach}.slope"])
    surface = Reach.model_validate({"length_ft": 1, "surface": row.word(f"{reach}.surface")}).surface
    return rational.velocity_fps(rational.CONVEYANCE[surface or ""], row[f"{reach}.slope"])


def _travel_min(row: Row) -> float:
    if not (reaches := row.items("reaches", ("length_ft",))):
        raise KeyError("reaches")
    speeds = [row.printed_or(f"{each}.velocity_fps", _speed_fps, each) for each in reaches]
    return sum(
        rational.travel_time_min(row[f"{each}.length_ft"], fps) for each, fps in zip(reaches, speeds, strict=True)
    )


def _time_min(row: Row) -> float:
    way, reaches = row.choose(), row.items("reaches", ("length_ft",))
    minutes = row.printed_or("reported.ti_min", _overland_min)
    minutes += row.printed_or("reported.tt_min", _travel_min) if reaches or "reported.tt_min" in row.numbers else 0
    # The limit proves its own inputs only where it governs.
    if way.is_urban and _regional_min(Row(row.numbers, row.words, way)) < minutes:
        minutes = _regional_min(row)
    return max(minutes, FLOORS_MIN[not way.is_urban and not way.is_rounded])


def _regional_min(row: Row) -> float:
    is_by_length = row.way.edition == "usdcm-2007"
    path = ("overland", *row.items("reaches", ("length_ft",)))
    overland, *channel = [(row[f"{leg}.length_ft"], 1 if is_by_length else row[f"{leg}.slope"]) for leg in path]
    return rational.regional_time_min(row.way.edition, 0 if is_by_length else _fraction(row), overland, channel)


def _intensity_inhr(row: Row, storm: str) -> float:
    minutes = row.printed_or("reported.tc_min", _time_min)
    return rational.intensity_inhr(
        row[f"rainfall.p1_in.{storm}"], round(minutes) if row.choose().is_rounded else minutes
    )


def _peak_cfs(row: Row, storm: str) -> float:
    ca_ac = row.printed_or(f"reported.ca_ac.{storm}", _c_times_area, storm)
    return ca_ac * row.printed_or(f"reported.intensity_inhr.{storm}", _intensity_inhr, storm)


_OF_LAND: dict[str, Callable[[Row], float]] = {"area_ac": _area_ac, "imperviousness_pct": _weighted_pct}
_PLAIN: dict[str, dict[str, Callable[[Row], float]]] = {
    "basins": {
        **_OF_LAND,
        "reported.ti_min": _overland_min,
        "reported.tt_min": _travel_min,
        "reported.tc_min": _time_min,
        **{f"reaches.{n}.velocity_fps": partial(_speed_fps, reach=f"reaches.{n}") for n in range(1, 9)},
    },
    "catchments": _OF_LAND,
}
_BY_STORM: dict[str, Callable[..., float]] = {
    "reported.c": _c_of_the_cover,
    "reported.ca_ac": _c_times_area,
    "reported.intensity_inhr": _intensity_inhr,
    "reported.q_cfs": _peak_cfs,
}
