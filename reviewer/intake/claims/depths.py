"""One-hour depths: a figure under a label that says just that, or in a sentence that gives one for each storm."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import dropwhile, takewhile
from typing import NamedTuple

from reviewer.intake.claims.site import OWN_FORMAT, QUOTED, Claim, Subject
from reviewer.intake.formats.grid import Cell, Grid, text_cell
from reviewer.intake.meaning.arithmetic import common_depth_in, implied_depths_in
from reviewer.intake.meaning.storms import USUAL, Storms, storms_named
from reviewer.intake.meaning.table import ANY_STORM, Table
from reviewer.intake.origin import Origin
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.titles import is_prose, table_storm
from reviewer.intake.tables.vocabulary import meaning, split, tidy
from reviewer.intake.typed import Typed
from reviewer.intake.words import may_say, phrase, says
from rules.submittal.document import as_dict
from rules.submittal.places import Place
from rules.submittal.storms import is_return_period

IMPLIED = Origin("implied depth", "the depth behind the intensities")
_LABELLED, _BEHIND_THE_INTENSITIES = 2, 5  # Ranks
_MOST_ROWS, _REACH = 3000, 12  # Of a sheet; and how far a label's figures may run


class Depths(NamedTuple):
    claims: list[Claim]  # Each with its storm, which may be "minor" or "major", and only its unit for a key
    by_storm: dict[str, list[float]]  # In inches. With the typed ones, and with the names of hyetographs.
    places: set[Place]


def stated_depths(typed: Typed) -> Depths:
    pages = [page for page in typed.pages if page.is_for("depths")]
    claims = list({claim.place[:6] + (claim.storm,): claim for page in pages for claim in _on(page)}.values())
    rainfall = as_dict(typed.draft.document.get("rainfall"))
    by_storm: dict[str, list[float]] = {s: [] for key in ("hyetographs", "p1_mm") for s in as_dict(rainfall.get(key))}
    for storm, depth_in in as_dict(rainfall.get("p1_in")).items():
        by_storm[storm] = [float(depth_in)] if isinstance(depth_in, Decimal) else []
    for claim in claims:
        by_storm.setdefault(claim.storm or "", []).append(claim.number)
    return Depths(claims, by_storm, {claim.place for claim in claims})


def add(project: Subject, depths: Depths, tables: list[Table], storms: Storms, remarks: Remarks) -> None:
    """Of depths that differ, the one behind the intensities is recomputed. It serves too where none is stated."""
    implied = _implied(tables)
    for claim in depths.claims:
        if storm := storms.in_years(claim.storm):
            behind = implied.get(storm)
            fits = behind and abs(claim.number - behind.number) <= 0.006 * behind.number
            rank = _BEHIND_THE_INTENSITIES if fits else claim.rank
            project.add(claim._replace(key=f"rainfall.{claim.key}.{storm}", rank=rank, weak=claim.weak and not fits))
    for storm, claim in implied.items():
        if is_return_period(storm) and not project.keys(claim.key, "rainfall.noaa"):
            project.add(claim)
            remarks.notes.append(
                f"No {storm}-year one-hour depth is stated. The intensities at {claim.place} follow from {claim.shown}."
            )
    for key in project.keys("rainfall.p1_in."):
        if (used := project.best(key)) and used.rank != OWN_FORMAT and used.origin != IMPLIED:
            remarks.notes.append(f"{used.place} gives a {key.rpartition('.')[2]}-year one-hour depth of {used.shown}.")


def _implied(tables: list[Table]) -> dict[str, Claim]:
    depths: dict[str, dict[tuple[float, float], float]] = defaultdict(dict)
    places: dict[str, Place] = {}
    for table in tables:
        for column in table.columns:
            if column.key.startswith("reported.intensity_inhr.") and (time := table.column("reported.tc_min")):
                for row, depth_in in implied_depths_in(table, time, column).items():
                    storm = column.key.rpartition(".")[2].replace(ANY_STORM, row.storm or "")
                    depths[storm][float(table.number(row, time) or 0), depth_in] = depth_in
                    if storm not in places:
                        places[storm] = table.place(row, column)
    found = {storm: common_depth_in(list(each.values())) for storm, each in depths.items() if len(each) > 2}
    return {
        storm: Claim(f"rainfall.p1_in.{storm}", Decimal(f"{depth_in:.2f}"), places[storm], QUOTED, IMPLIED)
        for storm, depth_in in found.items()
        if depth_in and storm
    }


def _on(page: Page) -> Iterator[Claim]:
    words = {c.text for grid in page.grids for row in grid.rows[:_MOST_ROWS] for c in row if not c.numeric}
    if not (cued := {text for text in words if may_say("rainfall.cue", text) and says("rainfall.cue", text)}):
        return
    for claim in (
        *_in_sentences(page),
        *_in_pairs(page),
        *_in_cells(page, {text for text in cued if _heads_depths(text)}),
    ):
        yield claim._replace(is_guessed=page.is_guessed)


def _is_its_label(text: str) -> bool:
    """So "1-hr point rainfall, P1 (in)" is, and "Runoff volume (P1 = 1.14 in.)" is not."""
    return len(text) < 120 and says("rainfall.cue", text) and _is_of_rain(text) and not re.search("P-?[2-9]", text)


def _heads_depths(text: str) -> bool:
    """One that gives its own depth, as “5-year storm, P1 = 1.08 in”, heads other figures."""
    return _is_its_label(text) and not re.search(r"= ?[0-9]*\.[0-9]", text)


def _is_of_rain(text: str) -> bool:
    found = split(phrase("rainfall.aside").sub(" ", text))
    return found.unit in (None, "in", "mm", "in/hr") and all(map(phrase("rainfall.word").fullmatch, found.text.split()))


def _claim(grid: Grid, cell: Cell, place: Place, label: str, storm: str | None, run: object = None) -> Iterator[Claim]:
    """`run` tells apart the rows and columns of depths that stand under like labels."""
    is_metric = "mm" in tidy(label).split()
    bare = cell if cell.numeric else text_cell(phrase("rainfall.inches").sub("", cell.text))
    with suppress(ValueError):
        number = grid.number(bare)
        if storm and number and not cell.percent and 0.3 <= float(number) / (25.4 if is_metric else 1) <= 7:
            words = split(label.replace("=", " ")).text
            origin = Origin(("depth", words, run), f"the label “{label[:80]}”", layout=words)
            yield Claim("p1_mm" if is_metric else "p1_in", number, place, _LABELLED, origin, storm=storm)


def _in_pairs(page: Page) -> Iterator[Claim]:
    """A depth that names no storm takes that of its sheet, and is never held against another."""
    for pair in (each for each in page.pairs if _is_its_label(each.label)):
        for value in pair.values:
            if storm := split(pair.label).storm or split(value.above).storm or split(pair.lead).storm:
                yield from _claim(page.grids[0], value.cell, value.place, pair.label, storm, page.place)
            elif not pair.is_row:
                for claim in _claim(page.grids[0], value.cell, value.place, pair.label, _sheets_storm(page)):
                    yield claim._replace(weak=True)


def _sheets_storm(page: Page) -> str | None:
    stated = {
        found[0]
        for pair in page.pairs
        if says("rainfall.return_period", tidy(pair.label)) and (found := re.match("[0-9]+", pair.values[0].cell.text))
    }
    storms = stated or {storm for block in (*page.blocks, *page.records) if (storm := table_storm(block))}
    return storms.pop() if len(storms) == 1 else None


def _in_cells(page: Page, labels: set[str]) -> Iterator[Claim]:
    """The figures to the right of a label or below it; or, under it as a title, those beside or below a storm."""
    title = ""
    for grid in page.grids if labels else ():
        if title and not grid.is_lines:
            yield from _under_a_title(grid, -1, range(_REACH), title)
        title = ""
        for row, cells in enumerate(grid.rows[:_MOST_ROWS]):
            for at in [at for at, cell in enumerate(cells) if cell.text in labels]:
                label = cells[at].text
                if found := [*_to_the_right(grid, row, at), *_below(grid, row, at)]:
                    yield from found
                elif not phrase("rainfall.as_a_name").fullmatch(label):
                    yield from _under_a_title(grid, row, range(max(0, at - 1), at + _REACH), label)
                    title = label if grid.is_lines and row >= len(grid.rows) - 4 else title


def _to_the_right(grid: Grid, row: int, at: int) -> Iterator[Claim]:
    label = grid.cell(row, at).text
    if _is_a_name(grid, row, at):
        return
    for column in _run_from(grid, row, at + 1):
        if not grid.is_lines and _is_of_rain(over := _over(grid, row, column)):
            yield from _claim(
                grid, grid.cell(row, column), grid.place(row, column), label, _storm_in(over), (id(grid), row, at)
            )


def _run_from(grid: Grid, row: int, first: int) -> Iterator[int]:
    """The columns of the next figures in a row, up to any words or the gap after them."""
    columns = dropwhile(lambda at: not grid.cell(row, at).text, range(first, first + _REACH))
    return takewhile(lambda at: grid.cell(row, at).text and not _is_words(grid.cell(row, at)), columns)


def _is_a_name(grid: Grid, row: int, at: int) -> bool:
    """A basin may be named P1."""
    over = (meaning((grid.cell(above, at).text,)).term for above in range(max(0, row - 2 * _REACH), row))
    return bool(phrase("rainfall.as_a_name").fullmatch(grid.cell(row, at).text)) and not {
        "id",
        "contributing",
    }.isdisjoint(over)


def _below(grid: Grid, row: int, at: int) -> Iterator[Claim]:
    label = grid.cell(row, at).text
    first = row + 1 + (row + 1 < len(grid.rows) and split(grid.cell(row + 1, at).text)[:2] in (("", "in"), ("", "mm")))
    rows = range(first, min(len(grid.rows), first + _REACH))
    if any(cell.numeric for cell in grid.rows[row][at + 1 : at + 3]):
        return  # It leads a row.
    for below in takewhile(lambda r: grid.cell(r, at).text and not _is_words(grid.cell(r, at)), rows):
        beside = (_storm_in(cell.text) for cell in grid.rows[below][:at][::-1])
        storm = split(label).storm or next(filter(None, beside), None)
        if not grid.is_lines:
            yield from _claim(grid, grid.cell(below, at), grid.place(below, at), label, storm, (id(grid), row, at))


def _under_a_title(grid: Grid, row: int, columns: range, title: str) -> Iterator[Claim]:
    """As far as the first line that begins with other words, and only the first figure for each storm."""
    met: set[str | None] = set()
    for below in range(row + 1, min(len(grid.rows), row + 1 + _REACH)):
        if not _is_of_rain(next((cell.text for cell in grid.rows[below][columns.start :] if cell.text), "")):
            return
        for at in (each for each in columns if grid.cell(below, each).text):
            before, over = grid.cell(below, at - 1).text if at else "", _over(grid, below, at)
            labels = [cell.text for cell in grid.rows[below][:at] if _is_words(cell)]
            storm = split(before).storm if _is_words(text_cell(before)) else None
            if not storm and at and says("rainfall.return_period", tidy(_over(grid, below, at - 1))):
                storm = _storm_in(before)
            storm = storm or (None if grid.is_lines else split(over).storm)
            if storm not in met and all(map(_is_of_rain, (*labels[-2:], over))):
                found = list(_claim(grid, grid.cell(below, at), grid.place(below, at), title, storm, (id(grid), row)))
                met.update(each.storm for each in found)
                yield from found


def _is_words(cell: Cell) -> bool:
    return not cell.absent and not cell.numeric and not text_cell(phrase("rainfall.inches").sub("", cell.text)).numeric


def _over(grid: Grid, row: int, column: int) -> str:
    """The nearest heading over a figure, which may be a bare return period."""
    for above in range(row - 1, max(-1, row - 2 * _REACH), -1):
        cell = grid.cell(above, column)
        is_bare_years = cell.text in USUAL and sum(each.text in USUAL for each in grid.rows[above]) > 1
        if is_bare_years or (_is_words(cell) and split(cell.text)[::2] != ("", None)):
            return cell.text
    return ""


def _storm_in(text: str) -> str | None:
    return text if text in USUAL else split(text).storm if _is_words(text_cell(text)) else None


def _in_sentences(page: Page) -> Iterator[Claim]:
    origin = Origin(("depth sentence", page.place), "the sentence", layout="sentence")
    for text, place in page.sentences:
        if not says("rainfall.cue", text) or says("rainfall.other_duration", tidy(text)) or "mm" in text.split():
            continue
        if not (is_prose(text) or says("rainfall.of_depths", text)) or says("rainfall.of_something_else", text):
            continue
        depths, named = [Decimal(each[1]) for each in phrase("rainfall.depth").finditer(text)], storms_named(text)
        if len(depths) == len(named) and depths == sorted(set(depths), reverse=named[:1] in (["100"], ["major"])):
            for storm, depth in zip(named, depths, strict=True):
                yield Claim("p1_in", depth, place, QUOTED, origin, weak=depth < Decimal("0.4"), storm=storm)
