"""Sheets about one basin or design point. Their labelled values, and their tables, become rows with its name."""

import re
from collections.abc import Iterator

from reviewer.intake.formats.grid import Cell, Grid, text_cell
from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.tables.names import (
    BASIN,
    ID,
    POINT,
    TRIBUTARIES,
    Link,
    Name,
    Title,
    in_title,
    link_in,
    links_of,
    name_in,
)
from reviewer.intake.tables.pairs import Pair
from reviewer.intake.tables.turned import FEWEST_QUANTITIES, QUANTITIES, heading_of, term_of
from reviewer.intake.tables.vocabulary import meaning, split
from rules.submittal.places import Place

_LONGEST_BLOCK = 100  # Labelled values and titles, before a point's peak
_CONSTANTS = ("c1", "c2", "c3")  # Of the intensity equation

Part = Pair | Block | Title


def records_in(grid: Grid, parts: list[Part], titles: list[str]) -> Iterator[tuple[Block, Block | None]]:
    """Each new table, and the one on the page that it stands for. `parts` are in the page's order."""
    runs = _runs(grid, parts)
    of_one = tuple(f" {name.text}" for name, _ in runs)
    of_all = [each for each in titles[:3] if not (in_title(each, grid.place()) or each.endswith(of_one))]
    for name, own in runs:
        shared = titles if len(runs) == 1 else of_all
        around = [name.title, *shared]
        tables = [part for part in own if isinstance(part, Block) and _is_nameless(part)]
        record = _record(grid, name, *_own_and_links(name, own), around)
        terms = {each.meaning.term for block in (record, *tables) for each in block.headings}
        if len(terms & {*QUANTITIES, "contributing"}) >= FEWEST_QUANTITIES:
            yield record, None
            yield from ((_with_name(block, name, around), block) for block in tables)


def _runs(grid: Grid, parts: list[Part]) -> list[tuple[Name, list[Part]]]:
    """What stands above the first name goes with it, unless that is a calculation of its own, which has no name."""
    runs: list[tuple[Name, list[Part]]] = []
    before: list[Part] = []
    for part in parts:
        name = _opens(part, runs[-1] if runs else None)
        if not name:
            (runs[-1][1] if runs else before).append(part)
        elif not runs and _has_a_peak(before):
            runs += (Name(BASIN, "", grid.place(), ""), before), (name, [])
        elif not runs or not _goes_on(runs[-1], name):
            runs.append((name, [] if runs else before))
    if not runs and (name := in_title(grid.sheet, grid.place()) or _of_sheet(grid, before)):
        return [(name, before)]
    return runs


def _opens(part: Part, last: tuple[Name, list[Part]] | None) -> Name | None:
    """The name whose block it begins. A point's tributary begins none, nor does a basin's own design point."""
    if isinstance(part, Block) or (last and _link(*last, part)):
        return None
    name = name_in(part)
    is_labelled_point = name and name.heading == POINT and isinstance(part, Pair) and not name.rest
    return None if is_labelled_point and last and last[0].heading == BASIN else name


def _has_a_peak(parts: list[Part]) -> bool:
    terms = {term_of(each.label) for each in parts if isinstance(each, Pair) and each.values[0].cell.numeric}
    return {"q", "intensity"} <= terms


def _link(name: Name, above: list[Part], part: Pair | Title) -> Link | None:
    return link_in(part, _is_summing(above)) if name.heading == POINT else None


def _is_summing(above: list[Part]) -> bool:
    """Whether a point's block has yet to give its peak."""
    return len(above) < _LONGEST_BLOCK and not any(isinstance(p, Pair) and term_of(p.label) == "q" for p in above)


def _own_and_links(name: Name, parts: list[Part]) -> tuple[list[Pair], list[Link]]:
    """The figures on a line about a tributary are that one's. After the peak, it may be a tributary of the next."""
    pairs, links = [], links_of(name)
    for at, part in enumerate(parts):
        above = parts[: min(at, _LONGEST_BLOCK)]
        link = None if isinstance(part, Block) else _link(name, above, part)
        is_a_tributary = link and link.heading == TRIBUTARIES
        if link and (not is_a_tributary or _is_summing(above)):
            links.append(link)
        if isinstance(part, Pair) and not is_a_tributary:
            # The number of “Basin 10” is no storm.
            pairs.append(part._replace(section="") if part.section == name.title else part)
    return pairs, links


def _goes_on(run: tuple[Name, list[Part]], name: Name) -> bool:
    """A sheet may name its basin twice. Named again further down, it is on another storm."""
    return run[0].text == name.text and (
        sum(isinstance(each, Pair) for each in run[1]) < 7 or split(name.title).storm is None
    )


def _of_sheet(grid: Grid, parts: list[Part]) -> Name | None:
    is_basin = any(isinstance(each, Pair) and term_of(each.label) == "ti" for each in parts)
    return Name(BASIN, grid.sheet, grid.place(), "") if is_basin and re.fullmatch(ID, grid.sheet) else None


def _is_nameless(block: Block) -> bool:
    terms = {each.meaning.term for each in block.headings}
    return (
        len(terms & QUANTITIES) > 1
        and not terms & {"id", "design_point", "node", "stage", "structure"}
        and bool(block.body)
    )


def _with_name(block: Block, name: Name, titles: list[str]) -> Block:
    grid = block.grid
    rows = [row for row in block.body if any(cell.numeric for cell in block.filled(row)[1:])]
    cells = [[text_cell(name.text), *(grid.cell(row, each.column) for each in block.headings)] for row in rows]
    origins = {
        (n, m): grid.place(row, each.column) for n, row in enumerate(rows) for m, each in enumerate(block.headings, 1)
    }
    origins |= {(n, 0): grid.place(row) for n, row in enumerate(rows)}
    headings = [Heading(0, (name.heading,)), *(Heading(m, h.own, h.groups) for m, h in enumerate(block.headings, 1))]
    named = Grid(grid.file, cells, grid.sheet, origins=origins or {(0, 0): name.place}, decimal_mark=grid.decimal_mark)
    return Block(named, 0, range(len(rows)), range(len(headings)), headings, [*block.titles[:1], *titles])


def _record(grid: Grid, name: Name, pairs: list[Pair], links: list[Link], titles: list[str]) -> Block:
    columns: list[tuple[Heading, Cell, Place]] = [(Heading(0, (name.heading,)), text_cell(name.text), name.place)]
    for words in dict.fromkeys(each.heading for each in links):
        alike = [each for each in links if each.heading == words]
        listed = ", ".join(dict.fromkeys(each.text for each in alike))
        columns.append((Heading(len(columns), (words,)), text_cell(listed), alike[0].place))
    labels = {pair.label.lower() for pair in pairs}
    for pair in pairs:
        is_constant = pair.label.lower() in _CONSTANTS and {"c1", "c3"} <= labels
        if is_constant or (len(pair.values) > 1 and not any(value.above for value in pair.values)):
            continue
        unit = " ".join(re.split(r" ?\(| [A-Z]+,", pair.unit)[0].split()[:2])
        more = [unit] if split(unit).unit and not split(unit).text else []
        for value in pair.values:
            section = pair.beside if term_of(pair.label) == "q" and term_of(pair.beside) == "intensity" else ""
            own = [*more, *[value.above] * pair.is_row]
            heading = heading_of(len(columns), pair.label, f"{section} {_section(pair)}".strip(), own)
            term, cell = heading.meaning.term, value.cell
            if surface := re.match(r"(\w+) (?:at|@|x) ([0-9.]+ ?%)", pair.unit):
                columns.append((Heading(len(columns), (pair.label, surface[2], surface[1])), cell, value.place))
                continue
            if term not in ("", "id") and (cell.numeric or term not in (*QUANTITIES, "velocity")):
                is_lettered = term == "soil" and "," in cell.text and "%" not in cell.text  # "B  A, B, C, or D"
                columns.append((heading, text_cell(cell.text.split()[0]) if is_lettered else cell, value.place))
    origins = {(0, at): place for at, (_, _, place) in enumerate(columns)}
    row = Grid(grid.file, [[each[1] for each in columns]], grid.sheet, origins=origins, decimal_mark=grid.decimal_mark)
    return Block(row, 0, range(1), range(len(columns)), [heading for heading, _, _ in columns], titles)


def _section(pair: Pair) -> str:
    """Only the words that say which part of the flow path, or which storm, it is."""
    found = meaning((pair.section,))
    if ":" in pair.lead and (leading := meaning((pair.lead.partition(":")[0],))).around & {"overland", "reach"}:
        found = found._replace(around=leading.around)  # “Overland:  L = 110 ft  S = 1.2 %”
    said = [word for word, context in (("overland", "overland"), ("travel", "reach")) if context in found.around]
    is_by_storm = term_of(pair.label) in ("c", "ca", "intensity", "q")
    storm = (split(pair.lead).storm or found.storm) if is_by_storm else None
    return " ".join(
        [*said[:1] * (len(said) == 1), *[f"{storm}-year" if (storm or "").isdigit() else storm or ""]]
    ).strip()
