"""A submittal under one criteria set, with what has been recomputed from it."""

from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from hydrology import coefficients, cuhp, storms
from hydrology.level_pool import Routing
from rules.criteria import Criteria
from rules.findings import Discrepancy
from rules.recompute.method import Method
from rules.submittal import Problem, Submittal, SubmittalError
from rules.submittal.consistency import storms_without_coefficients
from rules.submittal.figures import Figure
from rules.submittal.model import ROW_NAMES, DesignPoint, Pond
from rules.submittal.problems import describe
from rules.submittal.references import Subject, matches
from rules.swmm.model import Model
from rules.swmm.run import Run

Result = dict[str, Any]  # The keys and shape of `reported`


@dataclass
class CuhpSetup:
    version: str
    step_min: float
    inputs: cuhp.Catchments
    row_of: dict[str, int]  # The catchments that can be computed


@dataclass
class SwmmSetup:
    model: Model | None = None
    node_of: dict[str, str] = field(default_factory=dict)  # Catchment → the node that it feeds
    runs: dict[str, Run] = field(default_factory=dict)
    failure: str = ""


@dataclass
class Study:
    submittal: Submittal
    criteria: Criteria
    method: Method
    p1_in: dict[str, Figure]
    results: dict[str, dict[str, Result]] = field(default_factory=lambda: {table: {} for table in ROW_NAMES})
    obstacles: dict[Subject, str] = field(default_factory=dict)  # Why a row was not recomputed
    routings: dict[tuple[str, str], Routing] = field(default_factory=dict)  # By pond and storm
    discrepancies: list[Discrepancy] = field(default_factory=list)
    swmm: SwmmSetup = field(default_factory=SwmmSetup)
    cuhp: CuhpSetup = field(init=False)

    @cached_property
    def rows(self) -> dict[str, dict[str, Any]]:
        """By table and id, in the order of the ids, so that the order of the file changes nothing."""
        return {
            table: {row.id: row for row in sorted(getattr(self.submittal, table), key=lambda row: row.id)}
            for table in ROW_NAMES
        }

    @cached_property
    def storms(self) -> dict[str, storms.Storm]:
        """The hyetographs: design storms, then the applicant's own."""
        rainfall = self.submittal.rainfall
        found = {}
        for name, p1_in in self.p1_in.items():
            if int(name) not in storms.RETURN_PERIODS:
                continue
            if area_sqmi := rainfall.correction_area_sqmi:
                p6_in = ((rainfall.noaa.depth_in.get("360", {}) if rainfall.noaa else {}) | rainfall.p6_in).get(name)
                try:
                    found[name] = storms.area_corrected_storm(int(name), p1_in, area_sqmi, p6_in)
                except ValueError as error:
                    raise SubmittalError([Problem(f"rainfall.p6_in.{name}", str(error))]) from None
            else:
                found[name] = storms.design_storm(int(name), p1_in)
        for name, own in sorted(rainfall.hyetographs.items()):
            found[name] = storms.Storm(np.array(own.depths_in, dtype=float), own.step_min, own.p1_in)
        return found

    @cached_property
    def tributaries(self) -> dict[str, list[Subject]]:
        """What drains directly to each design point."""
        found: dict[str, list[Subject]] = {name: [] for name in self.rows["design_points"]}
        for table, link in (("basins", "design_point"), ("design_points", "to")):
            for name, row in self.rows[table].items():
                if target := getattr(row, link):
                    found[target].append((table, name))
        return found

    @cached_property
    def points_in_order(self) -> list[DesignPoint]:
        """Each after all that drain to it."""
        above = {n: [name for table, name in each if table == "design_points"] for n, each in self.tributaries.items()}
        return [self.rows["design_points"][name] for name in TopologicalSorter(above).static_order()]

    def named_by(self, pond: Pond, key: str) -> list[Subject]:
        """The rows in a pond's `inflow`, `bypass` or `historic`."""
        given: Any = getattr(pond, key) or []
        return sorted(
            matches(name, key, self.rows, pond.id)[0] for name in ([given] if key == "historic" else given) if name
        )

    def upstream(self, subjects: list[Subject], most: int | None = None) -> list[Subject]:
        """These and all that drains to them, nearest first."""
        found = list(subjects)
        seen = set(found)
        for table, name in found:
            if most and len(found) >= most:
                break
            above = self.named_by(self.rows[table][name], "inflow") if table == "ponds" else []
            for each in self.tributaries[name] if table == "design_points" else above:
                if each not in seen:
                    seen.add(each)
                    found.append(each)
        return found[:most]

    def value(self, subject: Subject, key: str, storm: str | None = None) -> float | None:
        found = self.results[subject[0]].get(subject[1], {}).get(key)
        return found.get(storm) if isinstance(found, dict) else found

    def stated_depth_in(self, storm: str) -> float:
        return self.p1_in.get(storm) or self.storms[storm].p1_in

    def peak_cfs(self, subject: Subject, storm: str) -> float | None:
        return self.value(subject, PEAK_KEYS[subject[0]], storm)


# The flow that each table is about.
PEAK_KEYS = {
    "basins": "q_cfs",
    "design_points": "q_cfs",
    "catchments": "peak_cfs",
    "ponds": "release_cfs",
    "swmm_nodes": "peak_cfs",
    "flows": "q_cfs",
}


def begin(submittal: Submittal, criteria: Criteria) -> Study:
    edition = submittal.project.edition or criteria.editions[0]
    _require_coefficients(submittal, edition)
    p1_in = dict(sorted((submittal.rainfall.p1_in or _noaa_depths(submittal)).items(), key=lambda item: int(item[0])))
    return Study(submittal, criteria, Method.stated(submittal, criteria, edition, p1_in), p1_in)


def _require_coefficients(submittal: Submittal, edition: str) -> None:
    basins = [basin for basin in submittal.basins if basin.imperviousness_pct is not None or basin.land_uses]
    given = list(submittal.rainfall.p1_in) if basins and not submittal.catchments else []
    reported = {(basin.id, storm) for basin in basins for storm in (*basin.reported.c, *basin.reported.q_cfs)}
    if faults := list(storms_without_coefficients(edition, given, reported)):
        raise SubmittalError(Problem(describe(submittal.sources, path), message) for path, message in faults)


def _noaa_depths(submittal: Submittal) -> dict[str, Figure]:
    """With no rainfall table: the 2- to 100-year depths, and the 500-year if anything reports it."""
    if not submittal.rainfall.noaa:
        return {}
    wanted = {str(years) for years in coefficients.return_periods("usdcm-2016") or ()}
    for table, key in PEAK_KEYS.items():
        wanted.update(storm for row in getattr(submittal, table) for storm in getattr(row.reported, key))
    return {storm: depth for storm, depth in submittal.rainfall.noaa.depth_in["60"].items() if storm in wanted}
