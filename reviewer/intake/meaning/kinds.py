"""Tell what a table is before any value is taken from it."""

import re
from collections.abc import Container

from reviewer.intake.account import as_key
from reviewer.intake.meaning import table as kinds
from reviewer.intake.meaning.stages import is_of_stages
from reviewer.intake.meaning.table import MARKED, Kind, spelling
from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.vocabulary import Meaning, meaning, split, tidy
from reviewer.intake.words import phrase, says

_CUHP_TERMS = {"centroid", "raingage", "ct", "cp", "w50", "excess", "decay", "initial_rate", "peak_time", "swmm_node"}
_RATIONAL_TERMS = {"area", "imperviousness", "c", "ca", "ti", "tt", "tc", "tc_computed", "intensity", "q"}
_NAMES = ("id", "design_point", "structure", "node", "pond")
_HYDRAULICS = phrase("kinds.hydraulics")
_OF_A_CONDUIT = phrase("kinds.of_a_conduit")
_OF_A_POND = phrase("kinds.of_a_pond")
_SHEET = phrase("kinds.sheet")
LISTED = phrase("kinds.listed")


def as_filled(block: Block, heading: Heading) -> Meaning:
    """A heading's meaning in the light of its cells, which may carry the unit, or be words where a number is meant."""
    found, cells = heading.meaning, block.cells(heading.column)[:10]
    if found.term not in ("", "swmm_node", "intensity") and cells and cells[0].numeric and not cells[0].percent:
        return found
    if not found.term and says("columns.receives", found.words):
        return found._replace(term="contributing")
    is_a_firms_node = not found.term and meaning((found.words.rpartition(" ")[2],)).term == "node"
    if (found.term == "swmm_node" or is_a_firms_node) and heading is block.headings[0]:
        return found._replace(term="node")
    if found.term == "intensity" and not (found.unit or found.storm) and cells and all(c.percent for c in cells):
        return found._replace(term="imperviousness")
    is_shares = (
        bool(cells)
        and all(cell.percent for cell in cells)
        and "soil" in tidy(" ".join((*heading.groups, *heading.own)))
    )
    if is_shares and re.fullmatch("[A-D]|C ?/ ?D", heading.own[-1]):
        return found._replace(term="soil_share", words=tidy(heading.own[-1]).replace("/", " "))
    if not cells or any(cell.numeric or cell.fault for cell in cells):
        return found
    if all(phrase("columns.length_at_slope").fullmatch(cell.text) for cell in cells):
        return meaning((*heading.own, "length (ft)"), heading.groups)
    units = {marked[2].lower() for cell in cells if (marked := MARKED.fullmatch(cell.text))}
    if len(units) == 1 and not found.unit and split(unit := units.pop()).unit:
        return meaning((*heading.own, unit), heading.groups)
    if found.term == "q" and not units and says("columns.receives", found.words):
        return found._replace(term="contributing")
    if found.term == "area" and not found.unit and not units and "areas" in tidy(heading.text):
        return found._replace(term="contributing")
    if found.term == "area" and not found.unit and not units and heading is block.headings[0]:
        return found._replace(term="id")  # "Drainage Area" over DA-1 and DA-2
    if found.term in ("", "surface", "remarks") and any(phrase("kinds.overland").match(c.text) for c in cells):
        return found._replace(term="segment")
    return found._replace(term="contributing") if not found.term and found.words == "areas" else found


def is_pond_sheet(page: Page) -> bool:
    if page.forms:
        return any(form.rows == "ponds" for form in page.forms)
    labels = " ".join(tidy(pair.label) for pair in page.pairs[:200])
    if not says("kinds.of_a_pond_sheet", labels):
        return False
    is_titled = any(
        _SHEET.search(title)
        for title in [page.grids[0].sheet, *page.titles[:12], *(pair.section for pair in page.pairs[:200])]
    )
    is_for_quality = any(says("ponds.quality", title) for title in page.titles if len(title) < 45)
    return is_titled or is_for_quality


def classify(block: Block, known: dict[str, Container[str]]) -> tuple[Kind, int]:
    """Its kind and its column of names. `known` holds the spellings of the names that other tables gave."""
    own = [each for each in block.headings if not each.meaning.around & {"elsewhere"} or each.meaning.term in _NAMES]
    terms = {as_filled(block, each).term or each.meaning.likely for each in own if block.cells(each.column)}
    words = " ".join(tidy(each.text) for each in block.headings)
    names = _name_columns(block, known, terms)
    first = next(iter(names), "")
    if says("kinds.of_swmm", words):
        return kinds.SUBCATCHMENTS, 0
    if is_of_stages(block):
        return kinds.STAGES, 0
    has_levels = any(each.meaning.term == "stage" for each in block.headings)
    if has_levels and "pond" in names and "area" in terms and not terms & {"q", "volume", "storm"}:
        return kinds.CONTOURS, 0
    if first == "pond" or (
        _OF_A_POND.search(words)
        and not terms & (_CUHP_TERMS | {"intensity", "tc", "node"})
        and "design_point" not in names
        and ("id" not in names or _names_ponds(block, names["id"]))
    ):
        return kinds.POND_RESULTS, names.get(first, -1)
    is_calculation = "intensity" in terms or "ti" in terms
    titled = any(_HYDRAULICS.search(tidy(title)) for title in [*block.titles[:2], block.grid.sheet])
    if first == "structure" and not (is_calculation and names.keys() & {"id", "design_point"}):
        return kinds.PIPES, 0
    if not is_calculation and "q" in terms and (titled or len(set(_OF_A_CONDUIT.findall(words))) > 1):
        return kinds.PIPES, 0
    if (
        _OF_A_CONDUIT.search(words)
        and not terms & (_RATIONAL_TERMS - {"q", "area"})
        and "id" not in names
        and "node" not in names
    ):
        return kinds.PIPES, 0
    if "id" in names and terms & _CUHP_TERMS:
        return kinds.CATCHMENTS, names["id"]
    if "node" in names and first == "id" and not known["catchments"] and "ca" not in terms:
        names.setdefault("design_point", names.pop("node"))  # The junction that each basin drains to
    if "node" in names and (
        "ca" in terms or (not known["catchments"] and _mostly_among(block, names["node"], known["design_points"]))
    ):
        names = {"design_point": names["node"]}  # A junction of the Rational Method
    if "node" in names and (first == "node" or "id" not in names) and not is_calculation:
        return kinds.NODES, names["node"]
    has_sums = any("total" in each.meaning.around and each.meaning.term in ("ca", "q") for each in own)
    if "id" in names and "design_point" in names and "ti" not in terms and _is_by_point(block, names, own, has_sums):
        del names["id"]
    if "id" not in names and (own_at := _one_basin_each(block, known["basins"], terms)) is not None:
        names["id"] = own_at
    if "id" in names or ("design_point" in names and "ti" in terms):
        at = names.get("id", names.get("design_point", 0))
        if (
            _mostly_among(block, at, known["catchments"])
            and not is_calculation
            and not _mostly_among(block, at, known["basins"])
        ):
            return kinds.CATCHMENT_SUMMARY, at
        if "q" in terms and ("intensity" in terms or (terms & {"c", "ca"} and "tc" in terms)):
            return kinds.RUNOFF, at
        if terms & {"ti", "tt", "tc_computed"} or {"length", "slope"} <= terms or ("tc" in terms and "q" not in terms):
            return kinds.TIMES, at
        return kinds.COVER if terms & {"imperviousness", "c", "use", "soil"} and "q" not in terms else kinds.SUMMARY, at
    if "design_point" in names and (
        terms & _RATIONAL_TERMS or "to" in terms or any(each.meaning.storm for each in own)
    ):
        return kinds.ROUTING if terms & {"intensity", "ca"} else kinds.POINT_SUMMARY, names["design_point"]
    return kinds.OTHER, 0


def _name_columns(block: Block, known: dict[str, Container[str]], terms: set[str]) -> dict[str, int]:
    """From left to right. A column with no such heading is one if it holds names that other tables gave."""
    found: dict[str, int] = {}
    for heading in block.headings:
        term = {"basin_id": "id", "catchment_id": "id", "design_point_id": "design_point"}.get(as_key(heading))
        if (term := term or as_filled(block, heading).term) in _NAMES and _may_be_names(block, heading):
            is_weak = term == "id" and tidy(heading.text) in ("id", "name", "no", "label")
            is_theirs = is_weak and says("kinds.works_title", " ".join(block.titles[:1]))
            found.setdefault("structure" if is_theirs and "intensity" not in terms else term, heading.column)
    if found.keys() & {"id", "design_point", "node", "structure", "pond"}:
        return found
    leading = [Heading(block.columns.start, ("",))] * (block.headings[0].column > block.columns.start)
    for heading in [*leading, *block.headings][:3]:
        cells = block.cells(heading.column)
        is_text = bool(cells) and 2 * sum(not cell.numeric for cell in cells) > len(cells)
        if heading.meaning.term not in ("", "remarks", "area", "contributing") or (
            heading.meaning.term and not is_text
        ):
            continue
        if is_text and all(phrase("kinds.point").match(cell.text) for cell in cells[:3]):
            return {"design_point": heading.column}
        for term, table in (("id", "basins"), ("id", "catchments"), ("design_point", "design_points")):
            if _mostly_among(block, heading.column, known[table]):
                return {term: heading.column}
        is_short = all(len(cell.text) < 25 for cell in cells[:3])
        if is_text and is_short and len(terms & _RATIONAL_TERMS) > 2 and "storm" not in terms and "use" not in terms:
            if "ca" in terms and not terms & {"c", "ti"}:
                return {"design_point": heading.column}
            return {"id": heading.column} if terms & {"ti", "intensity"} else {}
    return found


def _may_be_names(block: Block, heading: Heading) -> bool:
    """A layer's `Id` is often zero on every row."""
    texts = [cell.text for cell in block.cells(heading.column)[:200]]
    return bool(texts) and (len(texts) < 3 or 2 * texts.count("0") < len(texts))


def _one_basin_each(block: Block, basins: Container[str], terms: set[str]) -> int | None:
    """A column of "basins" that names one on every row, beside its own C, is the column of names."""
    lists = (each.column for each in block.headings if as_filled(block, each).term == "contributing")
    alone = (at for at in lists if block.cells(at) and all(spelling(cell.text) in basins for cell in block.cells(at)))
    return next(alone, None) if "c" in terms else None


def _mostly_among(block: Block, column: int, names: Container[str]) -> bool:
    cells = block.cells(column) if names else []
    return 2 * sum(spelling(cell.text) in names for cell in cells) > len(cells)


def _names_ponds(block: Block, column: int) -> bool:
    return all(says("kinds.pond", cell.text) for cell in block.cells(column))


def _is_by_point(block: Block, names: dict[str, int], headings: list[Heading], has_sums: bool) -> bool:
    """Whether its column of basins lists those of each point, and its figures are the points' alone."""
    flows = [
        (each.meaning.storm, each.meaning.around & {"historic"})
        for each in headings
        if each.meaning.term == "q" and "street" not in each.meaning.around
    ]
    if len(set(flows)) < len(flows):
        return False
    basins, points = block.cells(names["id"]), block.cells(names["design_point"])
    lists = sum(bool(LISTED.search(cell.text) or re.match(r"(?i)all\b|dp", cell.text)) for cell in basins)
    once_each = len({cell.text for cell in points}) >= len({cell.text for cell in basins})
    return once_each and names["design_point"] < names["id"] and (3 * lists > len(basins) or (lists > 0 and has_sums))
