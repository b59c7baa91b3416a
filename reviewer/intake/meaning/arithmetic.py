"""Headings propose, and the equations decide. A reading rests on most of the rows, so it cannot hide a wrong one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from math import sqrt
from statistics import median
from typing import NamedTuple

from hydrology.rational import intensity_inhr
from reviewer.intake.account import Column
from reviewer.intake.meaning.table import ANY_STORM, RUNOFF, Row, Table, spelling
from reviewer.intake.remarks import Remarks
from reviewer.intake.template.labels import label
from rules.submittal.figures import OTHER_UNITS
from rules.submittal.places import letters
from rules.wording import listing

MOST_ROWS_SHARE = 0.7
_ROWS_TRIED, _MOST_TRIALS = 40, 600
_ROOM = 0.02


class Equation(NamedTuple):
    name: str
    keys: tuple[str, ...]  # The result, and then what it is found from
    solve: Callable[..., float]


class Reckoned(NamedTuple):
    value: float
    half_unit: float


_C, _CA, _I, _Q = (f"reported.{name}.{{}}" for name in ("c", "ca_ac", "intensity_inhr", "q_cfs"))
_LEG = ("overland.length_ft", "overland.slope")
_EQUATIONS = (
    Equation("Q = C I A", (_Q, _C, _I, "area_ac"), lambda c, i, a: c * i * a),
    Equation("Q = CA × I", (_Q, _CA, _I), lambda ca, i: ca * i),
    Equation("CA = C × A", (_CA, _C, "area_ac"), lambda c, a: c * a),
    Equation("Q = ΣCA × I", ("total.q_cfs.{}", "total.ca_ac.{}", "total.intensity_inhr.{}"), lambda ca, i: ca * i),
    Equation(
        "the overland time",
        ("reported.ti_min", "reported.c.5", *_LEG),
        lambda c, ft, s: 0.395 * (1.1 - c) * sqrt(ft) / s**0.33,
    ),
    Equation(
        "the overland time",
        ("reported.ti_min", "reported.c.*", *_LEG),
        lambda c, ft, s: 0.395 * (1.1 - c) * sqrt(ft) / s**0.33,
    ),
    Equation(
        "tt = L / 60 V", ("reported.tt_min", "reaches.1.length_ft", "reaches.1.velocity_fps"), lambda ft, v: ft / 60 / v
    ),
    Equation("V = K √S", ("reaches.1.velocity_fps", "reaches.1.k", "reaches.1.slope"), lambda k, s: k * sqrt(s)),
    Equation(
        "tt = L / 60 K √S",
        ("reported.tt_min", "reaches.1.length_ft", "reaches.1.k", "reaches.1.slope"),
        lambda ft, k, s: ft / 60 / k / sqrt(s),
    ),
    Equation("tt = L / 60 V", ("onward.tt_min", "onward.length_ft", "onward.velocity_fps"), lambda ft, v: ft / 60 / v),
)
# What a column under an unknown heading must look like to be tried: its unit, and the range of its middle value.
_PLAUSIBLE = {
    "c": (None, 0.01, 1.0),
    "ca_ac": ("ac", 0.001, 500),
    "intensity_inhr": ("in/hr", 0.4, 13),
    "q_cfs": ("cfs", 0.01, 3000),
    "area_ac": ("ac", 0.01, 500),
    "area_sf": ("sq ft", 500, 2e7),
    "ti_min": ("min", 0.3, 90),
    "tt_min": ("min", 0.01, 90),
    "tc_min": ("min", 4, 120),
    "length_ft": ("ft", 10, 9000),
    "slope": ("ft/ft", 0.001, 0.2),
    "slope_pct": ("%", 0.2, 35),
    "k": (None, 2.5, 20),
    "velocity_fps": ("ft/s", 0.2, 25),
    "imperviousness_pct": ("%", 1.5, 100),
}


@lru_cache(maxsize=5000)
def canonical(key: str) -> tuple[str, float]:
    """A key in the model's own unit, and the factor that converts to it."""
    if key == "imperviousness_fraction":
        return "imperviousness_pct", 100.0
    parts, scale = key.split("."), 1.0
    for at, part in enumerate(parts):
        if part in OTHER_UNITS and part not in ("area_ac", "volume_cf"):
            parts[at], scale = OTHER_UNITS[part]
    return ".".join(parts), scale


def reckoned(table: Table, row: Row, column: Column, key: str) -> Reckoned | None:
    if (number := table.number(row, column)) is None or not number.is_finite():
        return None
    scale = canonical(key)[1]
    if table.cell(row, column).percent:
        scale = 1.0 if key.startswith("imperviousness") else 0.01
    return Reckoned(float(number) * scale, 0.5 * 10.0 ** max(-30, min(0, int(number.as_tuple().exponent))) * scale)


def settle_within(table: Table, remarks: Remarks) -> None:
    _open_rivals(table)
    if not any(column.choices for column in table.columns):
        return
    storms = dict.fromkeys([*(each.heading.meaning.storm for each in table.columns), ANY_STORM])
    for condition in dict.fromkeys(each.condition for each in table.columns):
        for storm in filter(None, storms):
            for prefix in ("reported", "total"):
                _by_intensity(table, f"{prefix}.tc_min", f"{prefix}.intensity_inhr.{storm}", condition, remarks)
            for equation in _EQUATIONS * 2:  # What one settles may let another be tried.
                keys = [key.format(storm) for key in equation.keys]
                _solve(table, equation._replace(keys=tuple(keys)), condition, remarks)
    _by_coefficient(table, remarks)
    found = {each.key.rpartition(".")[0] for each in table.columns}
    if table.kind.rows == "basins" and {"reported.q_cfs", "reported.intensity_inhr"} <= found:
        table.kind = RUNOFF


def _open_rivals(table: Table) -> None:
    """Of several columns that claim one key, keep the one that the headings single out, or leave them all open."""
    for (key, _), rivals in _claimants(table).items():
        if len(rivals) < 2 or key in ("remarks", "contributing") or key.startswith("surfaces."):
            continue
        kept = rivals
        for preferred in (
            [each for each in rivals if each.exact],
            [each for each in rivals if "override" in each.heading.meaning.own and len(table.block.body) == 1],
            [
                each
                for each in rivals
                if "final" in each.heading.meaning.own and "street" not in each.heading.meaning.around
            ],
            [each for each in rivals if "final" in each.heading.meaning.around],
            [each for each in rivals if not each.weak],
            [each for each in rivals if "total" in each.heading.meaning.own],
            [each for each in rivals if "total" in each.heading.meaning.around],
            [each for each in rivals if "composite" in each.heading.meaning.own],
            [each for each in rivals if "composite" in each.heading.meaning.around],
        ):
            kept = [each for each in kept if each in preferred] or kept
        if key == "area_ac" and len({each.key for each in kept}) == len(kept):
            kept = [each for each in kept if each.key == key] or kept
        is_alike = len({tuple(cell.text for cell in table.block.cells(each.at)) for each in kept}) == 1
        for column in rivals:
            if column not in kept or (is_alike and column is not kept[0]):
                column.settle("")
            elif not is_alike:
                others = listing([letters(each.at) for each in kept if each is not column])
                column.choices = column.choices or [column.key]
                column.key, column.doubt = "", f"could be the same quantity as column {others}"


def _claimants(table: Table) -> dict[tuple[str, str | None], list[Column]]:
    claims = defaultdict(list)
    for column in table.columns:
        if column.key:
            claims[canonical(column.key)[0], column.condition].append(column)
    return claims


def _candidates(table: Table, key: str, condition: str | None) -> list[tuple[Column, str]]:
    """The column that is settled as this key, or else those that may be it."""
    columns = [each for each in table.columns if each.condition in (None, condition)]
    if settled := [(c, c.key) for c in columns if not c.choices and c.key and canonical(c.key)[0] == key]:
        return settled
    proposed = [(c, k) for c in columns if c.key or c.doubt for k in c.choices if canonical(k)[0] == key]
    proposed = [(c, k) for c, k in proposed if "slope" not in k or _is_plausible(table, c, k, any_unit=True)]
    unknown = [c for c in columns if c.choices and not (c.key or c.doubt)]
    spellings = [key, *[key + "_pct"] * key.endswith("slope"), *["area_sf"] * (key == "area_ac")]
    return proposed or [(c, k) for c in unknown for k in spellings if _is_plausible(table, c, k)]


def _is_plausible(table: Table, column: Column, key: str, any_unit: bool = False) -> bool:
    parts, found = key.split("."), column.heading.meaning
    name = next((part for part in parts if part in _PLAUSIBLE), None)
    numbers = [float(n) for row in table.rows[:_ROWS_TRIED] if (n := table.number(row, column))]
    is_by_storm = len(parts) == 3 and parts[0] != "reaches"
    if not name or not numbers or (is_by_storm and (found.storm or ANY_STORM) != parts[2]):
        return False
    unit, low, high = _PLAUSIBLE[name]
    return (any_unit or found.unit in (None, unit)) and low <= median(numbers) <= high


def _solve(table: Table, equation: Equation, condition: str | None, remarks: Remarks) -> None:
    options = [_candidates(table, key, condition) for key in equation.keys]
    if not any(column.choices for each in options for column, _ in each):
        return
    fitting = []
    for trial in islice(product(*options), _MOST_TRIALS):
        unknown = sum(not (column.key or column.doubt) for column, _ in trial)
        if len({column for column, _ in trial}) == len(trial) and unknown < len(trial):
            held = [_holds(equation, values) for values in _rows_of(table, trial)]
            if len(held) > min(unknown, 2) and sum(held) >= MOST_ROWS_SHARE * len(held):
                fitting.append((sum(held), len(held), trial))
    fitting.sort(key=lambda each: -each[0])
    if not fitting:
        return
    count, tried, trial = fitting[0]
    is_symmetric = any(n == count and {c for c, _ in other} == {c for c, _ in trial} for n, _, other in fitting[1:])
    if not is_symmetric:
        _accept(table, trial, f"{equation.name} holds on {count} of {tried} rows", remarks)


def _rows_of(table: Table, trial: Sequence[tuple[Column, str]]) -> Iterator[list[Reckoned]]:
    for row in table.rows[:_ROWS_TRIED]:
        values = [value for column, key in trial if (value := reckoned(table, row, column, key)) and value.value > 0]
        if len(values) == len(trial):
            yield values


def _holds(equation: Equation, values: list[Reckoned]) -> bool:
    result, *inputs = values
    found = equation.solve(*(each.value for each in inputs))
    room = _ROOM + min(0.1, sum(each.half_unit / each.value for each in inputs))
    return abs(found - result.value) <= result.half_unit + room * abs(found)


def _accept(table: Table, trial: Sequence[tuple[Column, str]], because: str, remarks: Remarks) -> None:
    for column, key in trial:
        if not column.choices:
            continue
        column.settle(key)
        column.weak &= key.endswith("tc_min") and "intensit" not in because
        remarks.notes.append(
            f"{table.block.place}: “{column.heading.text}” was read as {label(key).lower()}, since {because}."
        )
        for other in table.columns:
            if other.doubt and other.condition == column.condition:
                other.choices = [each for each in other.choices if canonical(each)[0] != canonical(key)[0]]
                if not other.choices:
                    other.settle("")


def implied_depths_in(table: Table, time: Column, intensity: Column) -> dict[Row, float]:
    """The one-hour depth that would give each row's intensity at its time."""
    pairs = {row: (table.number(row, time), table.number(row, intensity)) for row in table.rows}
    return {
        row: float(i) / intensity_inhr(1.0, float(t)) for row, (t, i) in pairs.items() if t and i and 0 < t < 10_000
    }


def common_depth_in(depths_in: Sequence[float]) -> float | None:
    middle = median(depths_in) if depths_in else 0.0
    is_common = sum(abs(each - middle) <= _ROOM / 2 * middle for each in depths_in) >= MOST_ROWS_SHARE * len(depths_in)
    return middle if is_common and 0.2 < middle < 8 else None


def _by_intensity(table: Table, time_key: str, intensity_key: str, condition: str | None, remarks: Remarks) -> None:
    for trial in product(_candidates(table, time_key, condition)[::-1], _candidates(table, intensity_key, condition)):
        (time, _), (intensity, _) = trial
        if time is intensity or not (time.choices or intensity.choices):
            continue
        depths = implied_depths_in(table, time, intensity)
        storm = next(iter(depths)).storm if depths else None
        rows = [row for row in depths if row.storm == storm]
        if len({table.number(row, time) for row in rows}) > 2 and common_depth_in([depths[row] for row in rows]):
            _accept(table, trial, "the intensities follow from those times and one rainfall depth", remarks)
            return


def _by_coefficient(table: Table, remarks: Remarks) -> None:
    """Land that is under one percent impervious has no five-year C much above 0.15."""
    doubted = next((each for each in table.columns if each.doubt and each.key == "imperviousness_fraction"), None)
    for column in table.columns if doubted else ():
        if column.key.startswith("reported.c.") and doubted:
            limit = 0.25 if column.key[11:] in ("2", "5") else 0.6
            if any((table.number(row, column) or 0) > limit for row in table.rows):
                _accept(table, [(doubted, doubted.key)], "the runoff coefficients are those of developed land", remarks)


def settle_across(tables: list[Table], remarks: Remarks) -> None:
    """A column that is still open is what the same basins have in another table."""
    known: dict[tuple[str, str], dict[str, list[Reckoned]]] = defaultdict(lambda: defaultdict(list))
    open_tables = [table for table in tables if any(column.choices for column in table.columns)]
    for table in tables if open_tables else ():
        for column in (each for each in table.columns if each.key and not each.choices and not each.weak):
            for row in table.rows[:_ROWS_TRIED]:
                key = canonical(column.key)[0].replace(ANY_STORM, row.storm or table.storm or ANY_STORM)
                if not row.is_point and (value := reckoned(table, row, column, column.key)):
                    known[table.kind.rows, key][spelling(row.name)].append(value)
    for table in open_tables:
        for column in table.columns[::-1]:
            for key in list(column.choices):
                is_free = not any(
                    c.key
                    and not c.choices
                    and c.condition == column.condition
                    and canonical(c.key)[0] == canonical(key)[0]
                    for c in table.columns
                )
                theirs = known[table.kind.rows, canonical(key)[0].replace(ANY_STORM, table.storm or ANY_STORM)]
                same = [
                    any(
                        abs(own.value - each.value) <= own.half_unit + each.half_unit
                        for each in theirs[spelling(row.name)]
                    )
                    for row in table.rows[:_ROWS_TRIED]
                    if spelling(row.name) in theirs and (own := reckoned(table, row, column, key)) and own.value
                ]
                if column.choices and len(same) > (not column.doubt) and sum(same) >= MOST_ROWS_SHARE * len(same):
                    if is_free:
                        _accept(
                            table, [(column, key)], f"{sum(same)} of {len(same)} rows have it in another table", remarks
                        )
                    else:
                        column.settle("")
    for table in open_tables:
        _last_resort(table, remarks)


def _last_resort(table: Table, remarks: Remarks) -> None:
    """The size of a slope tells its unit, and the last of several times of concentration is the one chosen."""
    times = [each for each in table.columns if each.doubt and each.choices == ["reported.tc_min"]]
    if len(times) > 1 and table.kind.rows == "basins":
        _accept(table, [(times[-1], "reported.tc_min")], "it is the last of the times", remarks)
        times[-1].weak = True
    for column in table.columns:
        if column.doubt == "gives no unit" and "slope" in column.key and table.kind.rows == "basins":
            if not _is_plausible(table, column, column.choices[-1], any_unit=True):
                _accept(table, [(column, column.key)], "no other unit gives slopes that land can have", remarks)
        elif column.doubt and column.choices[:1] and column.choices[0].startswith("onward."):
            column.settle("")
        elif column.choices and not (column.key or column.doubt) and column.heading.meaning.unit == "cfs":
            column.doubt = "holds flows, but its heading does not say which"
            column.choices = [each for each in column.choices if "_cfs" in each]
