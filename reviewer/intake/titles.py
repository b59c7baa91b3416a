"""What the text around a table says: its storm, its condition, one-hour depths, and CUHP's settings."""

import re
from contextlib import suppress
from decimal import Decimal

from reviewer.intake.grid import Grid, text_cell
from reviewer.intake.layout import Block
from reviewer.intake.reading import Reading
from reviewer.intake.vocabulary import split, storms_in, tidy

_PROSE = re.compile(r"\b(is|are|was|were|will|has|have|follows?|drains)\b|(\w+ ){7}\w+\.$")
_NOT_THE_STORM = re.compile(
    r"[0-9]+ ?(yr|year) (p1|point|rain|precip|flood ?plain|(runoff )?coeff|c\b)\w*|p1 (in )?[0-9]+ ?(yr|year)"
)
_DESIGN_STORM = re.compile(
    r"(?:return period|design storm|storm event)(?: yrs?| years)? (2|5|10|25|50|100|500)(?![0-9])(?! ?(?:yr|"
    r"year)? (?:and )?[0-9])"
)
_RANKED = r"{0}[a-z ]{{0,25}}[0-9]+ ?(yr|year)|[0-9]+ ?(yr|year) {0}(?![a-z ]{{0,25}}[0-9])"
_P1_LABEL = re.compile(r"((\w+ )*)p1( (point|rainfall|rain|depth|precipitation|precip|p1|value))*")
_P1_STATED = re.compile(r"\bP ?1\b[^=:;]{0,20}[=:] ?([0-9]*[.,]?[0-9]+)(?! ?(?:mm|[0-9]))", re.IGNORECASE)


def table_storm(block: Block, rank: str = "") -> str | None:
    """The storm that a "Design storm" line gives, or else the one that all the titles agree on.

    `rank` asks for the "minor" or the "major" storm, which a title must give in years.
    """
    titles = [_NOT_THE_STORM.sub(" ", tidy(title)) for title in _titles(block)]
    if not rank and (stated := next(filter(None, map(_DESIGN_STORM.search, map(tidy, _titles(block)))), None)):
        return stated[1]
    if rank:
        titles = [found[0] for title in titles if (found := re.search(_RANKED.format(rank), title))]
    elif rank := _rank(block):  # "Minor storm" on a sheet named "5-year"
        titles = [title for title in titles if rank in title or len(title.split()) < 4]
    named = {storm for title in titles for storm in storms_in(title)}
    if not named and not rank and not block.grid.pages:
        named = set(storms_in(block.grid.file))
    return named.pop() if len(named) == 1 else None


def only_storm(block: Block, reading: Reading) -> str | None:
    """The one storm that has rainfall, unless the table's titles speak of another."""
    tables = (reading.get("rainfall", key) for key in ("p1_in", "p1_mm", "hyetographs"))
    storms = {storm for table in tables if isinstance(table, dict) for storm in table}
    storms.update(storm for title in _titles(block) for storm in storms_in(title))
    return storms.pop() if len(storms) == 1 and not _rank(block) and reading.get("rainfall") else None


def table_condition(block: Block) -> str | None:
    """Historic only if no title says otherwise."""
    said = set(map(condition_in, _titles(block))) - {None}
    return "developed" if "developed" in said else next(iter(said), None)


def condition_in(title: str) -> str | None:
    words = tidy(title)
    historic = re.search(r"\bhistoric\b|\bpre ?develop|^existing\b|\bexisting (condition|basin|drainage|runoff)", words)
    developed = re.search(r"\b(proposed|future|ultimate|post ?develop\w*)\b|(?<!pre )\bdeveloped\b", words)
    return None if bool(historic) == bool(developed) else "historic" if historic else "developed"


def _titles(block: Block) -> list[str]:
    """Without the sentences of a report's text."""
    return [title for title in block.titles if not _PROSE.search(title)]


def _rank(block: Block) -> str:
    ranks = {
        rank for title in _titles(block) for rank in re.findall(r"\b(minor|major)(?: storm| event|$)", tidy(title))
    }
    return ranks.pop() if len(ranks) == 1 else ""


def read_facts(grid: Grid, rows: range, storm: str | None, reading: Reading) -> bool:
    """One-hour depths, the time step and the CUHP version from rows outside a table. True if there were any."""
    before = len(reading.notes)
    lines = [(title, grid.place()) for title in grid.titles]
    for row in rows[:200]:
        for column, cell in enumerate(grid.rows[row]):
            if cell.text and not cell.numeric:
                lines.append((cell.text, grid.place(row, column)))
                _labelled(grid, row, column, storm, reading)
    for text, place in lines:
        if found := re.search(r"(?:CUHP|Hydrograph Parameters).{0,70}?\b(2\.0|1\.4)\.[0-9]", text):
            if not str(reading.get("cuhp", "version")).startswith(found[1]):
                _note(reading, ("cuhp", "version"), found[1], place, f"CUHP version {found[1]}")
        elif len(stated := _P1_STATED.findall(text)) == 1 and len(named := storms_in(text) or [storm or ""]) == 1:
            _depth(reading, named[0], Decimal(stated[0].replace(",", ".")), "p1_in", place)
    return len(reading.notes) > before


def _labelled(grid: Grid, row: int, column: int, storm: str | None, reading: Reading) -> None:
    """A label with its values to the right. Each depth's storm is in the label, above the depth, or the table's."""
    label = split(grid.rows[row][column].text)
    is_depth = _P1_LABEL.fullmatch(label.text) and label.unit in (None, "in", "mm")
    if not is_depth and not re.match(r"(cuhp |unit )?time (step|increment)", label.text):
        return
    values = []
    for at, cell in list(enumerate(grid.rows[row]))[column + 1 :]:
        bare = text_cell(re.sub(r" ?(in|inch|inches|min|minutes)\.?$", "", cell.text)) if not cell.numeric else cell
        if cell.text.strip("=:") and not bare.numeric:
            break
        with suppress(ValueError):
            values += [(at, grid.number(bare))] * bare.numeric
    for at, value in values:
        place = grid.place(row, at)
        if not is_depth:
            _note(reading, ("cuhp", "time_step_min"), value, place, f"a time step of {value} min")
            return
        above = split(grid.cell(row - 1, at).text).storm if row else None
        own = (label.storm or above or storm) if len(values) == 1 else above
        _depth(reading, own or "", value, "p1_mm" if label.unit == "mm" else "p1_in", place)


def _depth(reading: Reading, storm: str, value: Decimal | None, key: str, place: str) -> None:
    if storm and value:
        _note(reading, ("rainfall", key, storm), value, place, f"a {storm}-year one-hour depth of {value} {key[3:]}")


def _note(reading: Reading, path: tuple[str, ...], value: object, place: str, words: str) -> None:
    reading.put(path, value, place)
    reading.notes.append(f"{place} gives {words}.")
