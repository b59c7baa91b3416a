"""What each column may hold, going by its heading and the size of its numbers. The arithmetic then decides."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from reviewer.intake.account import Column, as_key, columns_of
from reviewer.intake.meaning.kinds import as_filled
from reviewer.intake.meaning.surfaces import surface_name
from reviewer.intake.meaning.table import ANY_STORM, COVER, NODES, POINT_SUMMARY, ROUTING, Table, two_figures
from reviewer.intake.tables.vocabulary import Meaning, split
from reviewer.intake.template.keys import TABLES, kind_of, near_keys, usual_keys
from reviewer.intake.words import phrase, says

_AREAS = {"ac": "area_ac", "sq mi": "area_sqmi", "sq ft": "area_sf"}
_FLATTEST_PCT, _STEEPEST = 0.2, 0.5  # Most slopes in percent are above the first, and most in ft/ft below the second.
_MOST_ACRES = 2000

# Term → its key, and the one unit that it can have.
_RESULTS = {"c": ("c", None), "ca": ("ca_ac", "ac"), "intensity": ("intensity_inhr", "in/hr"), "q": ("q_cfs", "cfs")}
_REACH = {"k": ("k", None), "velocity": ("velocity_fps", "ft/s"), "surface": ("surface", None)}
_LOSSES = {
    "depression_pervious": ("depression_pervious_in", "in"),
    "depression_impervious": ("depression_impervious_in", "in"),
    "initial_rate": ("infiltration_initial_inhr", "in/hr"),
    "final_rate": ("infiltration_final_inhr", "in/hr"),
    "decay": ("decay_per_s", "1/s"),
    "dcia": ("dcia_level", None),
    "swmm_node": ("swmm_node", None),
    "raingage": ("raingage", None),
}
_ON_THE_SURFACE = {"q": ("surface.q_cfs", "cfs"), "ca": ("surface.ca_ac", "ac"), "tt": ("surface.tt_min", "min")}
_WORDS = ("passes_to", "storm", "remarks", "to", "contributing", "condition", "design_point", "segment", "use")
_OWN_PERCENT = re.compile(r"[0-9] ?%")  # "Undeveloped 2%" is a surface, and no condition.
_WORKING = phrase("columns.working")


class Guess(NamedTuple):
    key: str = ""
    doubt: str = ""
    choices: list[str] = []
    weak: bool = False


def propose(table: Table, answers: Mapping[str, str]) -> None:
    row = TABLES[table.kind.rows].row

    def is_key(key: str) -> bool:
        if key.startswith("total."):
            return bool(kind_of(TABLES["design_points"].row, key.replace("total", "reported", 1)))
        return (
            key in ("id", "imperviousness_fraction", *_WORDS)
            or key.startswith(("onward.", "surface."))
            or bool(kind_of(row, key))
        )

    table.columns = columns_of(table.block, answers, is_key)
    proposer = _Proposer(table)
    for at, column in enumerate(table.columns):
        found, name = column.heading.meaning, as_key(column.heading)
        guess, column.condition = proposer.guess(at), proposer.conditions[at]
        if column.exact:
            continue
        if column.at != table.name_at and "_" in name and kind_of(row, name):
            column.key, column.exact = name, True
        elif table.block.cells(column.at):
            column.key, column.doubt, column.choices, column.weak = guess
            if not (guess.key or guess.doubt) and (near := near_keys(name, TABLES[table.kind.rows])):
                column.doubt, column.choices = "is not a known key", near
                continue
            aside = found.around & {"elsewhere", "street", "check"} or found.unit == "cfs/ac"
            column.known = not (guess.key or guess.doubt) and bool(found.term or aside or _WORKING.search(found.words))
            if not (column.known or guess.key or guess.doubt):
                column.choices = usual_keys(table.kind.rows, found.storm if (found.storm or "").isdigit() else None)
    table.columns = [half for column in table.columns for half in _halves(column, table)]


def _halves(column: Column, table: Table) -> list[Column]:
    """A column such as “Q5 / Q100” has two figures in each cell, and is read as two. So is “120' @ 1.5%”."""
    stem, cells = column.key.rpartition(".")[0], table.block.cells(column.at)
    if not (stem and cells) or not all(two_figures(cell.text) for cell in cells[:3]):
        return [column]
    if column.key.endswith(".length_ft") and phrase("columns.length_at_slope").fullmatch(cells[0].text):
        slope = "slope_pct" if cells[0].percent else "slope"
        return [replace(column, half=0), replace(column, key=f"{stem}.{slope}", half=1)]
    if column.exact:
        return [column]
    pieces = re.split("[/(]", " ".join(column.heading.own))
    storms = [storm for piece in pieces if (storm := split(piece).storm)]
    if len(set(storms)) != 2:
        return [column]
    return [replace(column, key=f"{stem}.{storm}", half=half) for half, storm in enumerate(storms)]


class _Proposer:
    """Reads the headings of one table, each in the light of the others."""

    def __init__(self, table: Table) -> None:
        self.table, self.block = table, table.block
        self.meanings = [as_filled(table.block, heading) for heading in table.block.headings]
        for at, found in enumerate(self.meanings):  # Its group's heading may stand over the next column alone.
            is_beside = any(each.term == "soil_share" for each in self.meanings[max(0, at - 1) : at + 2])
            if is_beside and self.block.headings[at].own in (("A",), ("B",), ("C",), ("D",)):
                self.meanings[at] = found._replace(term="soil_share")
            legs = found.around & {"overland", "reach", "street"}
            if (
                found.term == "tc"
                and legs
                and not found.around & {"final", "total", "check", "computed"}
                and table.kind.rows == "basins"
                and sum(each.meaning.term == "tc" for each in self.block.headings) > 2
            ):
                self.meanings[at] = found._replace(term="ti" if "overland" in legs else "tt")
        self.terms = [each.term or each.likely for each in self.meanings]
        said = [
            set() if _OWN_PERCENT.search(heading.text) else each.around & {"historic", "developed"}
            for each, heading in zip(self.meanings, self.block.headings, strict=True)
        ]
        is_split = any(
            each == {"historic"} and (m.term not in ("id", "") or m.storm)
            for each, m in zip(said, self.meanings, strict=True)
        )
        self.conditions = [next(iter(each)) if is_split and len(each) == 1 else None for each in said]
        self.is_of_points = table.kind in (ROUTING, POINT_SUMMARY)
        flows = [
            at
            for at, each in enumerate(self.meanings)
            if self.terms[at] == "q" and not each.around & {"elsewhere", "street"}
        ]
        self.first_flow = flows[0] if flows else len(self.terms)
        self.may_have_totals = not self.is_of_points and not self.block.grid.origins and len(flows) > 1
        self.repeats_sums = self.may_have_totals and ("design_point" in self.terms or self.terms.count("intensity") > 1)
        self.has_named_totals = self.may_have_totals and 0 < sum(
            "total" in self.meanings[at].around for at in flows
        ) < len(flows)
        self.has_paths = (
            "ti" in self.terms or "tt" in self.terms or any("overland" in each.around for each in self.meanings)
        )
        self.reaches: dict[str | None, list[set[str]]] = defaultdict(lambda: [set()])
        self.seen: set[tuple[str, str | None, str | None]] = set()

    def _is_of_cover(self) -> bool:
        """Surfaces that have an area and an imperviousness, and no length, are not those of a flow path."""
        return "area" in self.terms and "imperviousness" in self.terms and "length" not in self.terms

    def guess(self, at: int) -> Guess:
        found, term = self.meanings[at], self.terms[at]
        if self.block.headings[at].column == self.table.name_at:
            return Guess("id")
        if self.table.kind is NODES and term != "storm":
            return self._node(found)
        if term == "node" and self.table.kind.rows == "basins" and "design_point" not in self.terms:
            return Guess("design_point")
        if term in _WORDS and not (term == "design_point" and self.is_of_points):
            return Guess(term) if self.table.kind.rows != "catchments" or term in ("storm", "condition") else Guess()
        if term == "surface" and (self.table.kind is COVER or self._is_of_cover()):
            return Guess("use")
        if term == "id":
            return Guess("contributing") if self.is_of_points else Guess()
        if surface := self._surface(at):
            return surface
        if self.is_of_points and says("columns.passes_to", found.words):
            return Guess("passes_to")
        if self.is_of_points and found.unit == "cfs" and says("columns.passing", found.words):
            return _by_storm(found, "surface.q_cfs", "cfs")
        if self._is_on_the_surface(at) and term in _ON_THE_SURFACE:
            key, unit = _ON_THE_SURFACE[term]
            return _fixed(found, key, unit) if term == "tt" else _by_storm(found, key, unit)
        is_travel = term in ("length", "slope", "tt", *_REACH)
        is_travel |= term in ("ti", "tc") and bool(found.own & {"total", "final"})
        if found.around & {"elsewhere", "street"} and not (is_travel and "elsewhere" not in found.around):
            return Guess()
        if term == "q" and says("columns.release", found.words):
            return Guess()
        if not term and found.storm and not found.words and not found.unit and self._titled_flows():
            return self._flow(at, found._replace(term="q"))
        if term == "imperviousness" and not found.unit and self.terms[at - 1] == "depression_pervious":
            return Guess("depression_impervious_in")  # "Pervious | Impervious", under a heading that may be lost
        if land := self._land(at):
            return land
        return self._flow(at, found._replace(term=term))

    def _is_on_the_surface(self, at: int) -> bool:
        """Under “Street”, in a table that gives the flow in the street and in the pipe apart."""
        groups = [(*each.groups, *each.own)[0] for each in self.block.headings]
        return (
            at > self.first_flow and says("columns.street", groups[at]) and any(says("columns.pipe", g) for g in groups)
        )

    def _flow(self, at: int, found: Meaning) -> Guess:
        return self._catchment(at, found) if self.table.kind.rows == "catchments" else self._rational(at, found)

    def _titled_flows(self) -> bool:
        return bool(says("columns.titled_flows", " ".join(self.block.titles[:2]))) and "q" not in self.terms

    def _node(self, found: Meaning) -> Guess:
        is_flow = (
            found.term == "q" or found.likely == "q" or (found.storm and found.unit in (None, "cfs") and not found.term)
        )
        key = "release_cfs" if says("columns.release", found.words) else "peak_cfs"
        return _by_storm(found, f"reported.{key}", "cfs") if is_flow and "lateral" not in found.words else Guess()

    def _surface(self, at: int) -> Guess | None:
        """A surface's area, whose imperviousness stands in its heading: "Roofs 90%"."""
        heading = self.block.headings[at]
        parts = [*heading.groups, *heading.own]
        percents = [
            found[1] for part in parts if (found := re.search(r"(?<![0-9.])([0-9]{1,3}(?:\.[0-9]+)?) ?%", part))
        ]
        if (
            self.is_of_points
            or len(percents) != 1
            or float(percents[0]) > 100
            or self.terms[at] in ("c", "q", "soil_share")
            or says("surfaces.weighted", parts[-1])
        ):
            return None
        return Guess(f"surfaces.{surface_name(heading) or 'surface'} at {percents[0]}%")

    def _land(self, at: int) -> Guess | None:
        found = self.meanings[at]
        plain, is_marked = self._numbers(at) if found.term in ("area", "imperviousness") else ([], False)
        if found.term == "area":
            if self.has_named_totals and "total" in found.around and at > self.first_flow:
                return Guess()
            if (unit := found.unit or self._workbook_unit("sq mi")) is None:
                keys = ["area_sf", "area_ac"] if plain and median(plain) > _MOST_ACRES else ["area_ac", "area_sf"]
                return Guess(keys[0], "gives no unit", [*keys, "area_sqmi"])
            return _in_unit(unit, _AREAS)
        if self.is_of_points:
            return None
        if found.term == "imperviousness":
            if plain and 0 < max(plain) <= 1 and not is_marked and found.unit != "fraction":
                doubt = f"holds no value above 1, so {max(plain):g} could be {100 * max(plain):g}% or {max(plain):g}%"
                return Guess("imperviousness_fraction", doubt, ["imperviousness_fraction", "imperviousness_pct"])
            return Guess("imperviousness_fraction" if found.unit == "fraction" else "imperviousness_pct")
        if found.term == "soil_share":
            return Guess("soil." + "".join(re.findall(r"\b(?:[abcd]|cd)\b", found.words)).upper())
        return Guess(found.term) if found.term in ("soil", "offsite", "urban") else None

    def _rational(self, at: int, found: Meaning) -> Guess:
        term, slot = found.term, (found.term, found.storm, self.conditions[at])
        is_again = at > self.first_flow and (
            slot in self.seen or (term == "tc" and any(s[0] == "tc" for s in self.seen) and not found.storm)
        )
        if self.has_named_totals:
            of_point = (
                "total" in found.around and "direct" not in found.around and (at > self.first_flow or term != "tc")
            )
        else:
            of_point = self.repeats_sums and is_again
        self.seen.add(slot)
        prefix = "total" if of_point else "reported"
        if term in _RESULTS:
            is_part = self.is_of_points and found.around & {"direct", "upstream"} and "total" not in found.own
            if is_part or (term == "c" and of_point):
                return Guess()
            guess = _by_storm(found, f"{prefix}.{_RESULTS[term][0]}", _RESULTS[term][1])
            return (
                guess._replace(choices=[guess.key], weak=True)
                if not self.meanings[at].term and guess.key and self.meanings[at].likely
                else guess
            )
        if term in ("tc", "tc_computed"):
            is_limit = "check" in found.around and "final" not in found.own and "computed" not in found.own
            is_limit &= self.terms.count("tc") + self.terms.count("tc_computed") > 1 or "check" in found.own
            is_limit &= not self.is_of_points or self.terms.count("tc") > 1
            is_sum = term == "tc_computed" or (
                "final" not in found.own
                and bool(found.own & {"computed", "total"})
                and self.has_paths
                and not of_point
                and not self.is_of_points
            )
            return Guess() if is_limit else _fixed(found, f"{prefix}.tc_min", "min")._replace(weak=is_sum)
        if self.is_of_points or (
            at > self.first_flow
            and "overland" not in found.around
            and (not self.block.grid.origins)
            and ("ti" not in self.terms[at:])
        ):
            onward = {"length": ("length_ft", "ft"), "velocity": ("velocity_fps", "ft/s"), "tt": ("tt_min", "min")}
            return _fixed(found, f"onward.{onward[term][0]}", onward[term][1]) if term in onward else Guess()
        if not term and found.unit == "min" and "segment" in self.terms and re.fullmatch("time|t", found.words):
            return Guess("reported.tt_min")
        if term in ("ti", "tt"):
            several = term == "tt" and self.terms[: self.first_flow].count("tt") > 1 and "total" not in found.own
            return Guess() if several else _fixed(found, f"reported.{term}_min", "min")
        if (
            term in _REACH
            and "check" not in found.own
            and not (term == "velocity" and "overland" in found.around and "ti" in self.terms[at:])
        ):
            return _fixed(found, self._reach(at) + _REACH[term][0], _REACH[term][1])
        if term == "drop" and "overland" in found.around:
            return Guess("overland.drop_ft")
        return self._path(at) if term in ("length", "slope") else Guess()

    def _path(self, at: int) -> Guess:
        """A length or a slope: of the overland flow, of a reach, or of the whole path, which is not an input."""
        found = self.meanings[at]
        is_average = found.term == "slope" and "composite" in found.own
        has_own = any(m.term == "slope" and "composite" not in m.own and "reach" not in m.around for m in self.meanings)
        if found.own & {"total", "check"} or (is_average and has_own and not found.around & {"overland", "reach"}):
            return Guess()
        symbol = (
            re.search(r"\b[ls]([iot])\b", found.words) if found.term == "length" or "so" not in found.words else None
        )
        next_time = next((term for term in self.terms[at:] if term in ("ti", "tt", "tc", "k", "velocity")), None)
        has_earlier = any(each in (found.term, "ti") for each in self.terms[:at])
        for said in (
            found.own & {"overland", "reach"},
            {"reach"} if "segment" in self.terms else set(),
            {"reach"} if "street" in found.around and next_time != "ti" else set(),
            {"reach" if symbol[1] == "t" else "overland"} if symbol else set(),
            {"check"} if "check" in found.around and next_time not in ("ti", "tt") else set(),
            {"overland"} if is_average and not has_own else set(),
            found.around & {"overland", "reach"} if next_time not in ("ti", "tt") or has_earlier else set(),
            {"overland"} if next_time == "ti" and not has_earlier else set(),
            {"reach"} if next_time not in ("tc", None) and has_earlier else set(),
            {"check"} if next_time == "tc" and "tt" in self.terms[:at] else set(),
            found.around & {"overland", "reach"},
        ):
            if len(said) == 1:
                break
        if said == {"check"}:
            return Guess()
        units = (
            self._slope(at)
            if found.term == "slope"
            else _in_unit(found.unit or "ft", {"ft": "length_ft", "mi": "length_mi"})
        )
        keys = units.choices or [units.key]
        if len(said) != 1:
            legs = ("reaches.1", "overland") if has_earlier else ("overland", "reaches.1")
            doubt = "does not say whether it is of the overland or the channelized flow"
            return Guess("", doubt, [f"{leg}.{key}" for leg in legs for key in keys])
        prefix = "overland." if "overland" in said else self._reach(at)
        return Guess(units.key and prefix + units.key, units.doubt, [prefix + key for key in units.choices])

    def _reach(self, at: int) -> str:
        """A quantity that comes again begins the next reach."""
        reaches = self.reaches[self.conditions[at]]
        if self.terms[at] in reaches[-1]:
            reaches.append(set())
        reaches[-1].add(self.terms[at])
        return f"reaches.{len(reaches)}."

    def _slope(self, at: int) -> Guess:
        unit, (plain, is_marked) = self.meanings[at].unit or self._workbook_unit("ft/ft"), self._numbers(at)
        if not (plain := [each for each in plain if each]):
            return Guess("slope_pct" if is_marked or unit == "%" else "slope")
        if unit == "%" and not is_marked and max(plain) < _FLATTEST_PCT:
            return Guess(
                "slope", f"is headed as a percent, but holds nothing above {max(plain):g}", ["slope", "slope_pct"]
            )
        if unit in ("ft/ft", "fraction") and median(plain) > _STEEPEST:
            return Guess("slope_pct", f"is headed ft/ft, but holds {max(plain):g}", ["slope_pct", "slope"])
        if unit is None:
            keys = ["slope_pct", "slope"] if median(plain) > _FLATTEST_PCT else ["slope", "slope_pct"]
            return Guess(keys[0], "gives no unit", keys)
        return _in_unit(unit, {"%": "slope_pct", "ft/ft": "slope", "fraction": "slope"})

    def _catchment(self, at: int, found: Meaning) -> Guess:
        term, is_input = found.term, "centroid" in self.terms and "q" not in self.terms
        if term in ("length", "centroid"):
            keys = {"ft": f"{term}_ft", "mi": f"{term}_mi"}
            if unit := found.unit or self._workbook_unit("mi"):
                return _in_unit(unit, keys)
            likely = list(keys.values())[:: 1 if median(self._numbers(at)[0] or [0]) > 20 else -1]
            return Guess(likely[0], "gives no unit", likely)
        if term == "slope":
            return self._slope(at)
        if term in _LOSSES:
            return _fixed(found, *_LOSSES[term])
        if term in ("connected", "receiving"):
            return Guess("overrides.d" if term == "connected" else "overrides.r")
        if term in ("ct", "cp", "w50", "w75"):
            key = term + "_min" * term.startswith("w")
            overridden = is_input or "override" in found.around
            return Guess(f"overrides.{key}") if overridden else _by_storm(found, f"reported.{key}", found.unit)
        # The printout gives these twice: for the unit hydrograph, and then for the storm.
        of_unit = "storm" not in found.around and (
            "unit" in found.around or (term in self.terms[at + 1 :] and "w50" in self.terms and not found.storm)
        )
        if term == "peak_time":
            return _by_storm(found, "reported.uh_peak_time_min" if of_unit else "reported.peak_time_min", "min")
        if term == "q":
            return _by_storm(found, "reported.uh_peak_cfs" if of_unit else "reported.peak_cfs", "cfs")
        if term == "volume" and not of_unit and found.unit in ("cu ft", "ac-ft"):
            return _by_storm(
                found, "reported.volume_cf" if found.unit == "cu ft" else "reported.volume_acft", found.unit
            )
        return _by_storm(found, "reported.excess_in", "in") if term == "excess" else Guess()

    def _numbers(self, at: int) -> tuple[list[float], bool]:
        """A column's numbers that have no percent sign, and whether any has one."""
        cells, plain = self.block.cells(self.block.headings[at].column), []
        for cell in cells:
            try:
                if not cell.percent and (number := self.block.grid.number(cell)) is not None:
                    plain.append(float(number))
            except ValueError:
                continue
        return plain, any(cell.percent and cell.numeric for cell in cells)

    def _workbook_unit(self, unit: str) -> str | None:
        """The district's workbook has its units unless a heading gives others."""
        return unit if self.block.grid.sheet.lower() == "subcatchments" and "raingage" in self.terms else None


def _by_storm(found: Meaning, key: str, unit: str | None) -> Guess:
    return _fixed(found, f"{key}.{found.storm or ANY_STORM}", unit)


def _in_unit(unit: str | None, keys: dict) -> Guess:
    if unit in keys:
        return Guess(keys[unit])
    return Guess("", "is in a unit that Outfall does not read. Convert it", list(dict.fromkeys(keys.values())))


def _fixed(found: Meaning, key: str, unit: str | None) -> Guess:
    return _in_unit(found.unit, {unit: key, None: key})
