"""Read a schedule by a form: its headings are the labels, and each row is the record of one work."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from reviewer.intake.account import Column
from reviewer.intake.formats.grid import Cell, text_cell
from reviewer.intake.meaning.table import MARKED
from reviewer.intake.origin import Origin
from reviewer.intake.printouts.entries import NUMBER
from reviewer.intake.printouts.forms import Form
from reviewer.intake.printouts.formulas import variables_in
from reviewer.intake.printouts.records import EACH_STORM, Record, Value, label_of, storm_in
from reviewer.intake.printouts.units import unit_of, wanted_by
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.values import own_cell
from reviewer.intake.words import phrase, says

_NAMES = ("point", "storm", "next_pipe", "start", "stop", "target")  # Text, even where it is a number
_WITH_UNIT = re.compile(rf"(?i)({NUMBER}) ?(?:h? ?: ?1 ?v?|(\S+))?")


class Meant(NamedTuple):
    variable: str  # Empty if it is understood and not used
    unit: str | None = None
    is_text: bool = False
    storm: str = ""


def meant_by(block: Block, heading: Heading, form: Form) -> Meant | None:
    cells = block.cells(heading.column)[:20]
    is_text = 2 * sum(_number(block, cell) is None for cell in cells) > len(cells)
    storm = storm_in(" ".join(heading.own)) or storm_in(" ".join(heading.groups))
    if is_text and all(phrase("works.point").match(cell.text) for cell in cells):
        return Meant("point", is_text=True)
    for text in dict.fromkeys((" ".join(heading.own), " ".join((*heading.groups, *heading.own)))):
        as_text, as_number = (label_of(form, (text,), "", None, each) for each in (True, False))
        if as_text and (is_text or (as_text[0].to in _NAMES and not storm and not as_text[1])):
            return Meant(as_text[0].to, is_text=True)
        if as_number and (not is_text or not as_number[0].to):
            return Meant(as_number[0].to, as_number[1], storm=storm)
    return None


def meant_as(key: str, block: Block, column: Column, form: Form) -> Meant:
    """What a person meant, who gave a column a key of the submittal."""
    stem, _, last = key.rpartition(".")
    storm = last if stem and (last.isdigit() or last == EACH_STORM) else ""
    bare = stem if storm else key.replace("slope_pct", "slope")
    formulas = next((form.keys[each] for each in (bare, f"{bare}.*", f"{bare}.?") if each in form.keys), [bare])
    variable = next((names[0] for each in formulas if len(names := variables_in(each)) == 1), bare)
    if variable in _NAMES:
        return Meant(variable, is_text=True)
    has_words = any(_number(block, cell) is None for cell in block.cells(column.at))
    within = (name for each in form.mentions if each.to == variable for name in each.within if name != "title")
    if has_words and (text := next(within, None)):
        return Meant(text, is_text=True)
    return Meant(variable, "pct" if key.endswith("slope_pct") else wanted_by(bare), storm=storm.strip(EACH_STORM))


def key_for(meant: Meant, form: Form) -> str:
    """The key of the submittal that it goes to most directly, for the account."""
    told = [each.to for each in form.mentions if meant.variable in each.within]
    told.sort(key=lambda name: not meant.variable.startswith(name))  # "material_text" tells of more than the material.
    variable = "diameter_in" if meant.variable == "size" else told[0] if told else meant.variable.partition(" ")[0]
    keys = {key: own for key, own in form.keys.items() if not key.startswith("levels.")}  # Those are no submittal's.
    uses = [(len(names), key) for key, own in keys.items() for f in own if variable in (names := variables_in(f))]
    key = min(uses, key=lambda each: each[0])[1] if uses else variable * (variable == "storm")
    key += "_pct" * (key.endswith("slope") and meant.unit == "pct")
    return key.removesuffix(".?").replace(EACH_STORM, meant.storm or EACH_STORM)


def records_in(
    block: Block,
    page: Page,
    form: Form,
    name_at: int | None,
    columns: Mapping[Column, tuple[Meant, Origin]],
    remarks: Remarks,
) -> Iterator[Record]:
    """A row with no name is another storm of the row above."""
    titled = Origin((id(block), "title"), "the table's title", printout=form.title * bool(form.identify))
    titles = [Value(text, block.place, titled) for text in block.titles[:4]]
    head = [Value(text, page.place, titled) for text in page.titles[:2]]
    texts = {"text": titles, "caption": titles[:1], "title": titles[:1] * (name_at is None), "head": head}
    name = ""
    for row in block.body:
        own = block.titles[0] if name_at is None else own_cell(block.grid, row, name_at, False).text
        record = Record(form, own or name, block.grid.place(row))
        for column, (meant, origin) in columns.items():
            if not (cell := own_cell(block.grid, row, column.at, not meant.is_text)).absent:
                _add(record, block, cell, meant, Value(cell.text, block.grid.place(row, column.at), origin), remarks)
        has_figures = any(not meant.is_text and meant.variable in record.values for meant, _ in columns.values())
        if has_figures and (own or "storm" in record.values) and record.title and not says("works.total", record.title):
            record.add_mentions(texts)
            name = record.title
            yield record


def add_rating(record: Record, page: Page) -> None:
    """The headwater on the row of a rating table that is for the design flow."""
    flows = {each.value for each in record.values.get("design_cfs", [])}
    for block in (each for each in page.blocks if "headwater_level_ft" not in record.values):
        meant = {found.variable: each for each in block.headings[::-1] if (found := meant_by(block, each, record.form))}
        for row in block.body if meant.keys() >= {"q_cfs", "headwater_level_ft"} else ():
            flow, level = (block.grid.cell(row, meant[name].column) for name in ("q_cfs", "headwater_level_ft"))
            if (cfs := _number(block, flow)) and Decimal(cfs[0].replace(",", "")) in flows and level.numeric:
                origin = Origin((record.form.title, "rating"), "the rating table", printout=record.form.title)
                place = block.grid.place(row, meant["headwater_level_ft"].column)
                record.add_number("headwater_level_ft", level.text, None, Value(level.text, place, origin))
                return


def _add(record: Record, block: Block, cell: Cell, meant: Meant, value: Value, remarks: Remarks) -> None:
    if meant.is_text:
        record.add(meant.variable, value)
    elif found := _number(block, cell):
        for variable in meant.variable.split():
            record.add_number(variable, found[0], found[1] or meant.unit, value._replace(column=meant.storm))
    elif meant.variable == "diameter_in":
        record.add("size", value)
    elif re.search("[0-9]", cell.text):
        remarks.set_aside(value.place, f"“{cell.text[:30]}” is not a number that Outfall can use")


def _number(block: Block, cell: Cell) -> tuple[str, str | None] | None:
    """With any unit of its own."""
    if not cell.numeric and (found := _WITH_UNIT.fullmatch(cell.text)) and (not found[2] or unit_of(found[2])):
        return found[1], found[2] and unit_of(found[2])
    if not cell.numeric and (marked := MARKED.fullmatch(cell.text)):
        cell = text_cell(marked[1].strip(), cell.box)
    with suppress(ValueError):
        if (number := block.grid.number(cell)) is not None:
            return f"{number:f}", "pct" if cell.percent else None
    return None
