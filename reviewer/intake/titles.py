"""What the text around a table says: its storm, its condition, one-hour depths, and CUHP's settings."""

import re
from contextlib import suppress
from decimal import Decimal

from reviewer.intake.grid import Grid, text_cell
from reviewer.intake.layout import Block
from reviewer.intake.reading import Reading
from reviewer.intake.vocabulary import split, storms_in, tidy

_P1_LABEL = re.compile(r"((\w+ )*)p1( (point|rainfall|rain|depth|precipitation|precip|p1|value))*")
_P1_STATED = re.compile(r"\bP ?1\b[^=:;]{0,20}[=:] ?([0-9]*[.,]?[0-9]+)(?! ?(?:mm|[0-9]))", re.IGNORECASE)


def table_storm(block: Block, rank: str = "") -> str | None:
    """The storm of the nearest title that names just one. `rank` asks for the "minor" or the "major" storm."""
    for title in [*block.titles, block.grid.file if not block.grid.pages else ""]:
        if rank:
            if found := re.search(rf"{rank}[a-z ]{{0,25}}([0-9]+) ?(yr|year)", tidy(title)):
                return found[1]
        elif len(storms := storms_in(title)) == 1 and not re.search(r"\bc ?5\b|coeff", tidy(title)):
            return storms[0]
        elif found := re.search(
            r"(?:return period|design storm)(?: yrs?| years)? (2|5|10|25|50|100|500)$", tidy(title)
        ):
            return found[1]
    return None


def only_storm(reading: Reading) -> str | None:
    tables = (reading.get("rainfall", key) for key in ("p1_in", "p1_mm", "hyetographs"))
    storms = [storm for table in tables if isinstance(table, dict) for storm in table]
    return storms[0] if len(storms) == 1 else None


def condition_in(title: str) -> str | None:
    words = tidy(title)
    historic = re.search(r"\bhistoric\b|\bpre ?develop|^existing$|\bexisting (condition|basin|drainage|runoff)", words)
    developed = re.search(r"\bproposed\b|(?<!pre )\bdeveloped\b|\bpost ?develop", words)
    return None if bool(historic) == bool(developed) else "historic" if historic else "developed"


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
