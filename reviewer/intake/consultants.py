"""From the meaning of a consultant's heading to a key of the submittal."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from reviewer.intake.keys import Table
from reviewer.intake.layout import Block, Heading
from reviewer.intake.reading import Reading
from reviewer.intake.titles import only_storm, table_condition, table_storm
from reviewer.intake.vocabulary import Meaning

ROW_STORM = "*"  # In a key: the storm that each row names

_AREAS = {"ac": "area_ac", "sq mi": "area_sqmi", "sq ft": "area_sf"}
_SLOPES = {"%": "slope_pct", "ft/ft": "slope", "fraction": "slope"}
_USUAL_STORMS = ("2", "5", "10", "25", "50", "100")
_FLATTEST_PCT = 0.2  # A whole column under this, headed %, may well be ft/ft.

# Term → its key, and the one unit that it can have.
_RATIONAL_RESULTS = {
    "c": ("c", None),
    "ca": ("ca_ac", "ac"),
    "intensity": ("intensity_inhr", "in/hr"),
    "q": ("q_cfs", "cfs"),
}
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


class Guess(NamedTuple):
    key: str = ""
    doubt: str = ""
    choices: list[str] = []


def guesses(block: Block, table: Table, reading: Reading) -> list[Guess]:
    reader = _Reader(block, table, reading)
    return [reader.guess(at) for at in range(len(block.headings))]


def is_working(heading: Heading) -> bool:
    """A column that is understood, and holds nothing that the review compares."""
    found = heading.meaning
    aside = re.search(r"before peak|excess|\beff\b|per area|remark|comment|\bno\b|page", found.words)
    known = found.term or aside or found.around & {"elsewhere", "street", "check"} or found.unit == "cfs/ac"
    return bool(known) and "historic" not in found.around


def usual_keys(table: Table, heading: Heading | None) -> list[str]:
    """What to offer for a column that nothing is known about."""
    storms = [heading.meaning.storm] if heading and heading.meaning.storm else _USUAL_STORMS
    results = {"basins": ("c", "intensity_inhr", "q_cfs"), "design_points": ("ca_ac", "intensity_inhr", "q_cfs")}
    inputs = {
        "basins": "area_ac area_sf imperviousness_pct overland.length_ft overland.slope overland.slope_pct "
        "reaches.1.length_ft reaches.1.slope reaches.1.slope_pct reaches.1.k reported.tc_min",
        "design_points": "reported.tc_min",
        "catchments": "area_ac area_sqmi length_ft length_mi centroid_ft centroid_mi slope slope_pct "
        "imperviousness_pct",
    }
    names = results.get(table.name, ("peak_cfs",) if table.name == "catchments" else ())
    return [*inputs.get(table.name, "").split(), *(f"reported.{name}.{storm}" for name in names for storm in storms)]


class _Reader:
    """Reads the headings of one table, each in the light of the others."""

    def __init__(self, block: Block, table: Table, reading: Reading) -> None:
        self.block, self.table, self.reading = block, table, reading
        self.meanings = [heading.meaning for heading in block.headings]
        self.terms = [each.term for each in self.meanings]
        self.storm = ROW_STORM if "storm" in self.terms else table_storm(block) or only_storm(block, reading)
        flows = [each for each in self.meanings if each.term == "q"]
        self.has_totals = "design_point" in self.terms and any("total" in each.around for each in flows)
        self.has_totals &= any("total" not in each.around for each in flows)
        self.has_paths = (
            "ti" in self.terms or "tt" in self.terms or any("overland" in each.around for each in self.meanings)
        )
        self.is_historic = table_condition(block) == "historic"
        self.reaches: list[set[str]] = [set()]

    def guess(self, at: int) -> Guess:
        found, name = self.meanings[at], self.table.name
        is_travel = found.term in ("length", "slope", "tt", *_REACH) and self.has_paths
        if (
            found.around & {"elsewhere", "street"}
            and not is_travel
            and found.term not in ("id", "design_point", "stage")
        ):
            return Guess()
        if "historic" in found.around and found.term != "id" and not self.is_historic:
            return Guess()  # Beside the developed values. It is listed as not read.
        if name in ("rainfall", "stages"):
            return self._other(found)
        if name not in ("basins", "design_points", "catchments"):
            return Guess()
        if found.term == ("design_point" if name == "design_points" else "id"):
            return Guess("id")
        if found.term == "storm":
            return Guess("storm")
        is_release = found.term == "q" and re.search("release|outflow", found.words)
        if is_release or (not found.term and found.unit == "cfs" and not is_working(self.block.headings[at])):
            flows = [key for key in usual_keys(self.table, self.block.headings[at]) if "_cfs" in key]
            return Guess("", "holds flows, but its heading does not say which", flows)
        if found.term == "imperviousness" and not found.unit and self.terms[at - 1] == "depression_pervious":
            return Guess("depression_impervious_in")  # "Pervious | Impervious", under a heading that may be lost
        if name != "design_points" and (land := self._land(at)):
            return land
        return self._catchment(at) if name == "catchments" else self._rational(at)

    def _other(self, found: Meaning) -> Guess:
        if self.table.name == "rainfall":
            depth = _in_unit(found, {"in": "p1_in", None: "p1_in", "mm": "p1_mm"})
            unsure = Guess("", "does not say for what duration", ["p1_in", "p6_in"])
            return {"storm": Guess("id"), "p1": depth, "rain": unsure}.get(found.term, Guess())
        return {
            "pond": Guess("id"),
            "stage": Guess("stage_ft"),
            "area": _in_unit(found, {"sq ft": "area_sf", "ac": "area_ac"}),
            "volume": _in_unit(found, {"ac-ft": "storage_acft", "cu ft": "storage_cf"}),
            "q": _fixed(found, "discharge_cfs", "cfs"),
        }.get(found.term, Guess())

    def _land(self, at: int) -> Guess | None:
        found = self.meanings[at]
        if found.term == "area":
            if self.has_totals and "total" in found.around and "direct" not in found.around:
                return Guess() if self.terms.count("area") > 1 else _in_unit(found, _AREAS)
            return _in_unit(found, _AREAS | self._workbook_unit("area_sqmi"))
        if found.term == "imperviousness":
            if found.unit == "fraction":
                return Guess("imperviousness_fraction")
            plain, is_marked = self._numbers(at)
            if plain and 0 < max(plain) <= 1 and not is_marked:
                doubt = f"holds no value above 1, so {max(plain):g} could be {max(plain):g}% or {100 * max(plain):g}%"
                return Guess("", doubt, ["imperviousness_pct", "imperviousness_fraction"])
            return Guess("imperviousness_pct")
        if found.term == "soil_share":
            return Guess("soil." + "".join(re.findall(r"\b(?:[abcd]|cd)\b", found.words)).upper())
        return Guess(found.term) if found.term in ("soil", "offsite", "condition") else None

    def _rational(self, at: int) -> Guess:
        found, is_basin = self.meanings[at], self.table.name == "basins"
        of_point = is_basin and self.has_totals and "total" in found.around and "direct" not in found.own
        prefix = "total" if of_point else "reported"
        if found.term in _RATIONAL_RESULTS and (found.term != "c" or (is_basin and not of_point)):
            key, unit = _RATIONAL_RESULTS[found.term]
            return self._by_storm(found, f"{prefix}.{key}", unit)
        if found.term in ("tc", "tc_computed"):
            is_limit = "check" in found.own or ("check" in found.around and "final" not in found.own)
            is_limit &= self.terms.count("tc") + self.terms.count("tc_computed") > 1 or "check" in found.own
            superseded = found.term == "tc_computed" and "tc" in self.terms
            return Guess() if is_limit or superseded else _fixed(found, f"{prefix}.tc_min", "min")
        if found.term in (("design_point", "urban") if is_basin else ("to", "contributing")):
            return Guess(found.term)
        if self.has_totals or (not is_basin and "to" not in self.terms):
            return Guess()  # Form SF-3 gives travel onward from the point, but not to where.
        if found.term in ("ti", "tt"):
            several = found.term == "tt" and self.terms.count("tt") > 1 and "total" not in found.own
            return _fixed(found, f"reported.{found.term}_min", "min") if is_basin and not several else Guess()
        if found.term in _REACH and "check" not in found.own:
            key, unit = _REACH[found.term]
            return _fixed(found, self._reach(found.term) + key, unit)
        return self._path(at) if found.term in ("length", "slope") else Guess()

    def _path(self, at: int) -> Guess:
        """A length or a slope: of the overland flow, of a reach, or of the whole path, which is not an input."""
        found = self.meanings[at]
        if found.own & {"total", "check"}:
            return Guess()
        symbol = (
            re.search(r"\b[ls]([iot])\b", found.words) if found.term == "length" or "so" not in found.words else None
        )
        next_time = next((term for term in self.terms[at:] if term in ("ti", "tt", "tc", "k", "velocity")), None)
        for said in (
            found.own & {"overland", "reach"},
            {"reach"} if "street" in found.around and next_time != "ti" else set(),
            {"reach" if symbol[1] == "t" else "overland"} if symbol else set(),
            {"check"} if "check" in found.around and next_time not in ("ti", "tt") else set(),
            found.around & {"overland", "reach"} if next_time not in ("ti", "tt") else set(),
            {"overland"} if next_time == "ti" else set(),
            {"reach"} if next_time != "tc" and next_time and self._after_overland(at) else set(),
            found.around & {"overland", "reach"},
        ):
            if len(said) == 1:
                break
        if said == {"check"}:
            return Guess()
        units = (
            self._slope(at)
            if found.term == "slope"
            else _in_unit(found, {"ft": "length_ft", None: "length_ft", "mi": "length_mi"})
        )
        keys = units.choices or [units.key]
        if len(said) != 1:
            choices = [f"{leg}.{key}" for leg in ("overland", "reaches.1") for key in keys]
            return Guess("", "does not say whether it is of the overland or the channelized flow", choices)
        prefix = "overland." if "overland" in said else self._reach(found.term)
        return Guess(units.key and prefix + units.key, units.doubt, [prefix + key for key in units.choices])

    def _after_overland(self, at: int) -> bool:
        earlier = self.meanings[:at]
        seen = any(each.term == self.terms[at] or each.term == "ti" for each in earlier)
        return seen or self.table.name != "basins"

    def _reach(self, term: str) -> str:
        """A quantity that comes again begins the next reach."""
        if term in self.reaches[-1]:
            self.reaches.append(set())
        self.reaches[-1].add(term)
        return f"reaches.{len(self.reaches)}."

    def _slope(self, at: int) -> Guess:
        found, (plain, is_marked) = self.meanings[at], self._numbers(at)
        if found.unit is None and is_marked and not plain:
            return Guess("slope_pct")
        if found.unit == "%" and plain and not is_marked and 0 < max(plain) < _FLATTEST_PCT:
            return Guess("", f"is headed as a percent, but holds nothing above {max(plain):g}", ["slope_pct", "slope"])
        return _in_unit(found, _SLOPES | self._workbook_unit("slope"))

    def _catchment(self, at: int) -> Guess:
        found = self.meanings[at]
        term, is_input = found.term, "centroid" in self.terms and "q" not in self.terms
        if term in ("length", "centroid"):
            return _in_unit(found, {"ft": f"{term}_ft", "mi": f"{term}_mi"} | self._workbook_unit(f"{term}_mi"))
        if term == "slope":
            return self._slope(at)
        if term in _LOSSES:
            return _fixed(found, *_LOSSES[term])
        if term in ("connected", "receiving"):
            return Guess("overrides.d" if term == "connected" else "overrides.r")
        if term in ("ct", "cp", "w50", "w75"):
            key = term + "_min" * term.startswith("w")
            overridden = is_input or "override" in found.around
            return Guess(f"overrides.{key}") if overridden else self._by_storm(found, f"reported.{key}", found.unit)
        # The printout gives these twice: for the unit hydrograph, and then for the storm.
        of_unit = "storm" not in found.around and (
            "unit" in found.around or term in self.terms[at + 1 :] and "w50" in self.terms and not found.storm
        )
        if term == "peak_time":
            return self._by_storm(found, "reported.uh_peak_time_min" if of_unit else "reported.peak_time_min", "min")
        if term == "q":
            return self._by_storm(found, "reported.uh_peak_cfs" if of_unit else "reported.peak_cfs", "cfs")
        if term == "volume" and not of_unit:
            volume = _in_unit(found, {"cu ft": "reported.volume_cf", "ac-ft": "reported.volume_acft"})
            return self._by_storm(found, volume.key, found.unit) if volume.key else Guess()
        return self._by_storm(found, "reported.excess_in", "in") if term == "excess" else Guess()

    def _by_storm(self, found: Meaning, key: str, unit: str | None) -> Guess:
        ranked = re.search(r"\b(minor|major)\b", found.words)
        if storm := found.storm or (table_storm(self.block, ranked[1]) if ranked else self.storm):
            return _fixed(found, f"{key}.{storm}", unit)
        given = self.reading.get("rainfall", "p1_in")
        storms: Sequence[str] = list(given) if isinstance(given, dict) and len(given) > 1 else _USUAL_STORMS
        return Guess("", "names no storm, and neither does the table's title", [f"{key}.{each}" for each in storms])

    def _numbers(self, at: int) -> tuple[list[float], bool]:
        """A column's numbers that have no percent sign, and whether any has one."""
        cells, plain = self.block.cells(self.block.headings[at].column), []
        for cell in cells:
            with suppress(ValueError):
                if not cell.percent and (number := self.block.grid.number(cell)) is not None:
                    plain.append(float(number))
        return plain, any(cell.percent and cell.numeric for cell in cells)

    def _workbook_unit(self, key: str) -> dict[str | None, str]:
        """The district's workbook has its units unless a heading gives others."""
        return {None: key} if self.block.grid.sheet.lower() == "subcatchments" and "raingage" in self.terms else {}


def _in_unit(found: Meaning, keys: dict) -> Guess:
    if found.unit in keys:
        return Guess(keys[found.unit])
    doubt = "is in a unit that Outfall does not read. Convert it" if found.unit else "gives no unit"
    return Guess("", doubt, list(dict.fromkeys(keys.values())))


def _fixed(found: Meaning, key: str, unit: str | None) -> Guess:
    return _in_unit(found, {unit: key, None: key})
