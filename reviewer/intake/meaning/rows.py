"""Sort the lines of a table: basins and points, bands that name a storm or a condition, totals and notes."""

import re
from bisect import bisect_left

from hydrology.rational import CONVEYANCE
from reviewer.intake.meaning.kinds import LISTED
from reviewer.intake.meaning.table import ROUTING, Row, Table
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.titles import condition_in
from reviewer.intake.tables.values import own_cell
from reviewer.intake.tables.vocabulary import split
from reviewer.intake.words import phrase, says

TOTAL = phrase("rows.total")
_OF_A_TOTAL = re.findall(
    r"\w+",
    "total totals sub subtotal subtotals grand sum composite average weighted overall site onsite offsite off area "
    "areas basin basins project developed proposed historic existing pond tributary for all and the flow flows runoff",
)
_NOTE = phrase("rows.note")
_POINT = phrase("rows.point")
_CONDITION = phrase("rows.condition")
_WITH_STORM = re.compile(r"(?i) ?[-–(,] ?([0-9]+)[- ]?(yr|year)\.?\)?$")
_TEXT_KEYS = {
    "passes_to",
    "id",
    "storm",
    "remarks",
    "to",
    "contributing",
    "condition",
    "design_point",
    "segment",
    "use",
    "soil",
}


def read_rows(table: Table, before: Table | None, remarks: Remarks) -> None:
    """`before` is the table that this one may go on from, whose last band still holds."""
    block, grid = table.block, table.block.grid
    storm, condition = None, None
    if before and before.rows and [c.heading.text for c in before.columns] == [c.heading.text for c in table.columns]:
        last = before.rows[-1]
        storm = last.storm if not table.storm and not table.column("storm") else None
        condition = before.last_band if table.condition == before.condition else None
    numbered = [each for each in table.columns if each.key not in _TEXT_KEYS]
    keys = {each.key for each in table.columns}
    named_on = _named_below(table)
    lead: Row | None = None
    fullest, in_notes = 0, False
    for at in block.body:
        if not (texts := [cell.text for cell in block.filled(at)]):
            continue
        name = own_cell(grid, named_on.get(at, at), table.name_at, False)
        row = Row(at, "" if name.absent else name.text.strip("*† "), storm, condition)
        cells = table.cells(row, numbered)
        numbers = sum([cell.numeric or bool(cell.fault) for cell in cells])
        in_notes |= bool(_NOTE.match(texts[0])) and not numbers and bool(table.rows)
        is_word_row = not numbers and not (
            row.name
            and len(texts) > 1
            and any(table.text(row, key) for key in ("to", "design_point", "soil", "contributing"))
        )
        if is_word_row and not (lead and table.text(row, "contributing") and not row.name):
            table.skipped.append(f"row {grid.place(at).row}: {texts[0][:60]}")
            if len(texts) <= 3 and not in_notes and len(band := " ".join(texts)) < 80:
                condition = condition_in(band) or (
                    condition
                    if split(band).storm or table.condition is None and re.search("(?i)off-?site", band)
                    else None
                )
                storm = split(band).storm or storm
                named = re.fullmatch(r"(?i)(?:sub-? ?)?basin:? (\S+)", band)
                lead = (
                    Row(at, named[1] if named else row.name, storm, condition)
                    if named or (row.name and table.column("use"))
                    else None
                )
            continue
        is_phrase = len(row.name.split()) > 2 and not re.search("[0-9]", row.name) and "pond" not in row.name.lower()
        is_legend = (
            in_notes or row.name.lower() in CONVEYANCE or is_phrase or "=" in row.name
        ) and numbers * 2 < fullest
        is_total = _is_total(row.name or texts[0], is_full=bool(row.name) and numbers >= fullest > 1)
        leading = zip(numbered[:3], cells, strict=False)
        is_total |= any(each.key and not cell.numeric and TOTAL.fullmatch(cell.text) for each, cell in leading)
        if (
            is_total
            and table.column("use")
            and lead
            and (not row.name or lead.name in row.name or row.name.lower() in ("total", "composite", "weighted"))
            and not says("rows.grand_total", texts[0])
        ):
            row.name, is_total = "", False
        if is_total and table.kind is ROUTING and lead and not row.name and lead.name in texts[0].split():
            is_total = False  # “Total at N2”, under that point's tributaries
        if is_legend or is_total:
            table.skipped.append(f"row {grid.place(at).row}: {texts[0][:60]}")
            lead = None
            continue
        if (
            not (grid.sheet or grid.pages or grid.origins)
            and block.columns.stop >= len(grid.rows[at])
            and any(cell.numeric for cell in grid.rows[at][block.headings[-1].column + 1 :])
        ):
            remarks.set_aside(
                grid.place(at), "it has more values than there are headings. Put quotes around any with a comma"
            )
            continue
        fullest = max(fullest, numbers)
        _name(table, row, lead, keys)
        if row.name:
            table.rows.append(row)
            lead = row.lead or row
        elif lead or not table.rows:
            remarks.set_aside(grid.place(at), "the row has values but no name")
    table.last_band = condition


def _named_below(table: Table) -> dict[int, int]:
    """A ledger may name a point only on its total. For each line of a tributary, that is the line with its name."""
    block = table.block
    lines = [at for at in block.body if any(cell.numeric for cell in block.filled(at))] if table.kind is ROUTING else []
    named = [at for at in lines if not own_cell(block.grid, at, table.name_at, False).absent]
    if not named or named[0] == lines[0] or named[-1] != lines[-1]:
        return {}
    return {at: named[bisect_left(named, at)] for at in lines}


def _name(table: Table, row: Row, lead: Row | None, keys: set[str]) -> None:
    if "storm" in keys and (stated := table.text(row, "storm")):
        row.storm = split(stated).storm or (stated if stated.isdigit() else row.storm)
    if found := _CONDITION.search(row.name):
        row.name, row.condition = row.name[: found.start()], condition_in(found[1])
    if found := phrase("rows.leading_condition").match(row.name):
        row.name, row.condition = row.name[found.end() :], condition_in(found[1])
    if (found := _WITH_STORM.search(row.name)) and found.start():
        row.name, row.storm = row.name[: found.start()], found[1]
    if found := phrase("rows.with_its_basins").fullmatch(row.name):
        row.name = found[1]
    if "condition" in keys:
        row.condition = condition_in(table.text(row, "condition")) or row.condition
    point = table.text(row, "design_point") if "design_point" in keys else ""
    if table.kind.rows == "basins":
        is_sum = bool(LISTED.search(row.name)) and len(row.name.split()) < 30 and (bool(point) or "+" in row.name)
        is_further = (
            lead is not None
            and not row.name
            and point in ("", table.text(lead, "design_point"))
            and (row.storm != lead.storm or not point)
        )
        row.is_point = is_sum or bool(_POINT.match(row.name)) or (not row.name and bool(point) and not is_further)
        row.name = point or row.name if row.is_point else row.name
    elif not row.name and says("rows.release", listed := table.text(row, "contributing")):
        row.name = listed if not LISTED.search(listed) else ""
    if lead and (not row.name or (row.name, row.is_point, row.condition) == (lead.name, lead.is_point, lead.condition)):
        row.name, row.lead, row.is_point = lead.name, lead, lead.is_point
        row.condition = row.condition or lead.condition
        row.storm = row.storm or lead.storm


def _is_total(name: str, is_full: bool) -> bool:
    """A full row named "Total Wine Pad" is a basin."""
    if not (TOTAL.fullmatch(name) or says("rows.all_to", name)):
        return False
    return not is_full or all(word in _OF_A_TOTAL for word in re.findall("[a-z]{3,}", name.lower()))
