"""Reported values beside recomputed ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from rules import Review, Submittal
from rules.findings import SEVERITIES
from rules.recompute.study import PEAK_KEYS
from rules.submittal.model import ROW_NAMES
from rules.wording import natural_order, number, quantity

# The values that each table shows.
_SHOWN = {
    "basins": ("c", "tc_min", "intensity_inhr", "q_cfs"),
    "design_points": ("tc_min", "ca_ac", "intensity_inhr", "q_cfs"),
    "catchments": ("excess_in", "peak_time_min", "volume_cf", "peak_cfs"),
    "ponds": ("predeveloped_cfs", "allowable_cfs", "inflow_cfs", "release_cfs", "depth_ft", "drain_time_hr"),
    "swmm_nodes": ("peak_cfs", "release_cfs", "flooding_cfs"),
    "flows": ("q_cfs",),
    "gages": ("record_yr", "skew", "q_cfs"),
}
_VOLUMES = {
    "Required": "volume_acft",
    "To the top of its table": "capacity_acft",
    "Modified FAA": "faa_volume_acft",
    "Regional equation": "regional_volume_acft",
    "WQCV": "wqcv_acft",
    "EURV": "eurv_acft",
}
_VISIBLE = 0.02


class Pair(NamedTuple):
    table: str
    subject: str
    field: str
    storm: str | None
    reported: float | None
    recomputed: float | None
    status: str  # "differs", "not checked", or empty

    @property
    def reported_text(self) -> str:
        return "" if self.reported is None else number(self.reported)

    @property
    def recomputed_text(self) -> str:
        return "" if self.recomputed is None or self.status == "not checked" else number(self.recomputed)


@dataclass
class Comparison:
    submittal: Submittal
    review: Review

    def __post_init__(self) -> None:
        self.rows = {table: {row.id: row for row in getattr(self.submittal, table)} for table in ROW_NAMES}
        self.totals = {table: len(rows) for table, rows in self.rows.items()}
        self.worst: dict[tuple[str, str], str] = {}
        self._unchecked: dict[tuple[str, str], str] = {}
        self._differing = set()
        for finding in sorted(self.review.findings, key=lambda each: SEVERITIES.index(each.severity)):
            subject = (finding.table, finding.subject)
            self.worst.setdefault(subject, finding.severity)
            self._unchecked[subject] = f"{self._unchecked.get(subject, '')} {finding.item}"
            for each in (finding, *finding.consequences):
                self._differing.add((each.table, each.subject, each.field, each.storm))  # type: ignore[attr-defined]
        self._affected = {(table, name) for table, name, field, _ in self._differing if field and table != "catchments"}

    def names(self, table: str) -> list[str]:
        return sorted({*self.rows[table], *self.review.results.get(table, {})}, key=natural_order)

    def storms(self) -> list[str]:
        found = {storm for pair in self.peaks(compared_only=False) if (storm := pair.storm)}
        ponds = (row.get("allowable_cfs", {}) for row in self.review.results.get("ponds", {}).values())
        gages = (row.get("q_cfs", {}) for row in self.review.results.get("gages", {}).values())
        return sorted(found.union(*ponds) or found.union(*gages) or self.review.basis["p1_in"], key=natural_order)

    def fields(self, table: str) -> tuple[str, ...]:
        return _SHOWN[table]

    def pair(self, table: str, name: str, field: str, storm: str | None) -> Pair:
        reported = getattr(getattr(self.rows[table].get(name), "reported", None), field, None)
        recomputed = self.review.results.get(table, {}).get(name, {}).get(field)
        storm = storm if isinstance(reported, dict) or isinstance(recomputed, dict) else None
        reported, recomputed = _at(reported, storm), _at(recomputed, storm)
        differs = (table, name, field, storm) in self._differing
        if reported is not None and recomputed is not None and (table, name) in self._affected:
            # Findings list the flows that a mistake moves. The steps between are marked too.
            differs |= abs(reported - recomputed) > getattr(reported, "half_unit", 0) + _VISIBLE * recomputed
        status = "differs" if differs else ""
        if reported is not None and (
            recomputed is None or f"the {quantity(field, storm)}" in self._unchecked.get((table, name), "")
        ):
            status = status or "not checked"
        return Pair(table, name, field, storm, reported, recomputed, status)

    def every_pair(self, table: str, name: str) -> Iterator[Pair]:
        reported = getattr(self.rows[table].get(name), "reported", None)
        result = self.review.results.get(table, {}).get(name, {})
        given = {field: value for field, value in (reported or ()) if value is not None and value != {}}
        for field in {**result, **given}:
            values = [each for each in (result.get(field), given.get(field)) if isinstance(each, dict)]
            storms: list[Any] = sorted(set().union(*values), key=natural_order) if values else [None]
            yield from (self.pair(table, name, field, storm) for storm in storms if field != "unconfirmed")

    def peaks(self, compared_only: bool = True) -> Iterator[Pair]:
        """The flow of every row, in every storm that reports one."""
        for table, field in PEAK_KEYS.items():
            for name in self.names(table):
                storms = dict(getattr(getattr(self.rows[table].get(name), "reported", None), field, {}))
                if not compared_only:
                    storms |= self.review.results.get(table, {}).get(name, {}).get(field, {})
                yield from (self.pair(table, name, field, storm) for storm in storms)

    def pond_volumes(self, storm: str) -> list[list[str]]:
        """Headings, and then each pond's volumes by every method that gives one. Empty if none does."""
        names = self.names("ponds")
        columns = {"Provided": [self.pair("ponds", name, "volume_acft", storm).reported_text for name in names]}
        for title, field in _VOLUMES.items():
            columns[title] = [self.pair("ponds", name, field, storm).recomputed_text for name in names]
        shown = [[title, *(cell or "–" for cell in cells)] for title, cells in columns.items() if any(cells)]
        return list(map(list, zip(["Pond", *names], *shown, strict=True))) if shown else []

    def both_methods(self, storm: str) -> list[tuple[str, float, float]]:
        """Rational and CUHP peaks of land that has inputs for both."""
        peaks = (
            (name, self.pair("basins", name, "q_cfs", storm), self.pair("catchments", name, "peak_cfs", storm))
            for name in self.names("basins")
            if name in self.rows["catchments"]
        )
        return [(name, a.recomputed, b.recomputed) for name, a, b in peaks if a.recomputed and b.recomputed]


def design_storm(storms: list[str]) -> str:
    return "100" if "100" in storms or not storms else storms[-1]


def _at(value: Any, storm: str | None) -> float | None:
    return value.get(storm) if isinstance(value, dict) else value
