"""Tables whose basins run across the columns, turned into ordinary rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from reviewer.intake.formats.grid import Grid, text_cell
from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.tables.titles import condition_in
from reviewer.intake.tables.vocabulary import meaning, split
from reviewer.intake.words import phrase

QUANTITIES = {"area", "c", "ca", "intensity", "q", "ti", "tt", "tc", "imperviousness", "length", "slope"}
FEWEST_QUANTITIES = 3
_NAMES_AREAS = phrase("turned.names_areas")
_SYMBOLS = {"tc", "ti", "tt", "ca", "q"}  # No basin is so named.


def across_the_columns(grid: Grid) -> Iterator[tuple[Block, range]]:
    """Each table with labels down its side and names along its top, and the rows of the grid that it takes."""
    row = 0
    while row < min(len(grid.rows), 2000) and not grid.is_lines:
        if (found := _turned_at(grid, row)) is None:
            row += 1
        else:
            yield found
            row = found[1].stop


def _turned_at(grid: Grid, top: int) -> tuple[Block, range] | None:
    if len([cell for cell in grid.rows[top] if cell.numeric and "." in cell.text]) > 1:
        return None
    filled = [(at, cell) for at, cell in enumerate(grid.rows[top]) if cell.text]
    if (
        len(filled) < 2
        or len(filled) > 200
        or (
            len(filled[0][1].text) > 1
            and not re.fullmatch("[A-Z]1", filled[0][1].text)
            and not _NAMES_AREAS.fullmatch(filled[0][1].text)
            and term_of(filled[0][1].text) in QUANTITIES
        )
    ):
        return None
    is_name = [len(name := _name_in(cell.text)) < 22 and _is_name(name) for _, cell in filled]
    names = [at for (at, _), fits in zip(filled[::-1], is_name[::-1], strict=True) if fits][::-1]
    corner = grid.cell(top, 0).text or filled[0][1].text
    lead = "id" if _NAMES_AREAS.fullmatch(corner) else meaning((corner.rstrip(" :="),)).term
    if lead in ("id", "design_point"):
        names = [at for at in names if grid.cell(top, at).text != corner]
    if len(names) < 2 or len(filled) - len(names) > 3 or not names[0]:
        return None
    is_row_of_figures = all(grid.cell(top, at).numeric and grid.cell(top - 1, at).numeric for at in names if top)
    if top and is_row_of_figures and lead not in ("id", "design_point"):
        return None
    texts = [grid.cell(top, at).text for at in names]
    groups = [condition_in(_name_in(text)) for text in texts]
    if len(set(texts)) < len(texts) or _SYMBOLS.intersection(text.lower() for text in texts) or all(groups):
        return None
    rows, blanks = [], 0
    for row in range(top + 1, len(grid.rows)):
        cells = [grid.cell(row, at) for at in names]
        labels = [cell.text for cell in grid.rows[row][: names[0]] if cell.text]
        blanks = 0 if labels or any(cell.text for cell in cells) else blanks + 1
        term = term_of(labels[0]) if labels else ""
        # Under a heading of its own, a row of design points' names begins their table.
        is_headed = not any(grid.cell(row - 1, at).text for at in names) and row > top + FEWEST_QUANTITIES
        if blanks > 1 or (term in ("id", "design_point") and (term == lead or is_headed)):
            break
        rows += [row] * (not blanks)
    terms = {
        term_of(" ".join(_labels(grid, row, names[0])))
        for row in rows
        if any(grid.cell(row, at).numeric for at in names)
    }
    is_of_surfaces = lead in ("surface", "use") and "imperviousness" in terms
    fewest = FEWEST_QUANTITIES - (lead in ("id", "design_point") and "q" in terms)  # A summary of peaks
    if len(terms & QUANTITIES) < fewest and not is_of_surfaces:
        return None
    headings, section, kept = [Heading(0, ("Design point" if lead == "design_point" else "Basin",))], "", [top]
    for row in rows:
        labels = _labels(grid, row, names[0])
        if not any(grid.cell(row, at).text for at in names if grid.merged.get((row, at), (row, at)) == (row, at)):
            section = " ".join(labels)
        elif labels:
            after = [cell.text for cell in grid.rows[row][names[-1] + 1 :] if cell.text and not split(cell.text).text]
            heading = heading_of(len(kept), " ".join([*labels, *after[:1]]), section)
            is_of_basins = lead == "design_point" and heading.meaning.term == "id"
            headings.append(Heading(len(kept), ("Contributing basins",)) if is_of_basins else heading)
            kept.append(row)
    cells_by_name = [[grid.cell(row, at) for row in kept] for at in names]
    origins = {(n, m): grid.place(row, at) for n, at in enumerate(names) for m, row in enumerate(kept)}
    for cells in (each for each in cells_by_name if _name_in(each[0].text) != each[0].text):
        cells[0] = text_cell(_name_in(cells[0].text))
    own = [condition_in(text) or "" if _name_in(text) != text else "" for text in texts]
    if over := own * any(own) or (_conditions_over(grid, top - 1, names) if top else []):
        headings.append(Heading(len(kept), ("Condition",)))
        cells_by_name = [[*cells, text_cell(each)] for cells, each in zip(cells_by_name, over, strict=True)]
    turned = Grid(grid.file, cells_by_name, grid.sheet, origins=origins, decimal_mark=grid.decimal_mark)
    block = Block(turned, 0, range(len(names)), range(len(headings)), headings)
    above = (" ".join(cell.text for cell in grid.rows[row] if cell.text) for row in range(top)[::-1][:6])
    block.titles, block.outer = [line for line in above if line], [grid.sheet] * bool(grid.sheet)
    return block, range(top, rows[-1] + 1)


def _name_in(text: str) -> str:
    """Of "H-1 (historic)", the name without its condition."""
    found = re.fullmatch(r"(.+?) ?\(([a-zA-Z -]+)\)", text)
    return found[1] if found and condition_in(found[2]) else text


def _or_last(last: str, own: str) -> str:
    return own or last


def _conditions_over(grid: Grid, row: int, names: list[int]) -> list[str]:
    """Each holds to the right until the next."""
    said: list[str] = [condition_in(grid.cell(row, at).text) or "" for at in names]
    return list(accumulate(said, _or_last)) if len(set(said) - {""}) > 1 else []


def _is_name(text: str) -> bool:
    found = meaning((text,))
    is_word = found.unit or found.storm and not text.isdigit() and not re.fullmatch(r"[A-Za-z]{1,9}[- ]?[0-9]+", text)
    return (
        not is_word
        and not phrase("turned.not_a_name").fullmatch(text)
        and (len(text) < 4 or found.term in ("", "offsite") or bool(phrase("turned.name").fullmatch(text)))
    )


def _labels(grid: Grid, row: int, before: int) -> list[str]:
    return list(dict.fromkeys(text for at in range(before) if (text := grid.cell(row, at).text)))


def term_of(label: str) -> str:
    return heading_of(0, label, "").meaning.term


def heading_of(column: int, label: str, section: str, more: Sequence[str] = ()) -> Heading:
    """Of "Rainfall intensity at the regional Tc, I", the symbol says what it is, and the rest which one."""
    groups = (section,) * bool(section)
    whole = Heading(column, (label, *more), groups)
    words, _, symbol = label.rpartition(", ")
    if whole.meaning.term or not words:
        return whole
    by_symbol, by_words = Heading(column, (words, symbol, *more), groups), Heading(column, (words, *more), groups)
    return next((each for each in (by_symbol, by_words) if each.meaning.term), whole)
