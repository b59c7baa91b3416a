"""Tell a pond's stage table, and what its columns hold, by their units."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.tables.vocabulary import tidy
from reviewer.intake.words import phrase, says

_BY_UNIT = {"sq ft": "area_sf", "ac": "area_ac", "ac-ft": "storage_acft", "cu ft": "storage_cf", "cfs": "discharge_cfs"}


def key_of(block: Block, heading: Heading) -> str:
    """Empty for a column of increments, or of anything else."""
    words, unit = tidy(" ".join((*heading.groups, *heading.own))), heading.meaning.unit
    numbers = list(numbers_in(block, heading.column).values())
    key = "stage_ft" if unit in ("ft", None) and says("ponds.stage", words) else _BY_UNIT.get(unit or "", "")
    key *= not (key == "discharge_cfs" and says("ponds.one_opening", words))
    is_in_order = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    if len(numbers) < 2 or says("ponds.increment", words) or (key == "stage_ft" and len(set(numbers)) < len(numbers)):
        return ""
    return key if is_in_order or key.startswith(("area", "discharge")) else ""


def numbers_in(block: Block, column: int) -> dict[int, Decimal]:
    """By row. A stage may have a remark after it."""
    found = {}
    for row in block.body:
        cell = block.grid.cell(row, column)
        if not cell.numeric and (marked := phrase("ponds.with_remark").fullmatch(cell.text)):
            cell = replace(cell, text=marked[1])
        with suppress(ValueError):
            if (number := block.grid.number(cell)) is not None:
                found[row] = number
    return found


def is_of_stages(block: Block) -> bool:
    """Its first column of figures rises, and no column names a storm or a thing."""
    terms = {each.meaning.term for each in block.headings if block.cells(each.column)}
    if not terms.isdisjoint(("storm", "id", "design_point", "structure", "node", "pond", "intensity")):
        return False
    if not any(says("ponds.stage", tidy(" ".join((*each.groups, *each.own)))) for each in block.headings[:4]):
        return False
    if any(says("ponds.zone", cell.text) for cell in block.cells(block.columns.start)[:1]):
        return False  # Each zone's volume is what it adds to those below.
    keys = [key_of(block, each) for each in block.headings if len(numbers_in(block, each.column)) > 1]
    return keys[:1] == ["stage_ft"] and bool(set(keys) - {"", "stage_ft"})
