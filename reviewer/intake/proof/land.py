"""What is unproved about land apart from its figures: that it is a basin, is of this design, and its condition."""

import re
from collections import defaultdict
from collections.abc import Iterator

from reviewer.intake.claims.basins import is_a_sum
from reviewer.intake.claims.site import OWN_FORMAT, Doubt, Site, Subject
from reviewer.intake.meaning.table import spelling
from reviewer.intake.tables.pages import Page

_BARE_PCT, _BUILT_PCT = 5, 20  # Imperviousness
_BARE_C5, _BUILT_C5 = 0.18, 0.3


def doubts(site: Site, pages: list[Page]) -> Iterator[Doubt]:
    land = [each for table in ("basins", "catchments") for each in site.of(table) if each.rank < OWN_FORMAT]
    tables: dict[object, list[Subject]] = defaultdict(list)
    for each in land:
        if area := each.best("area_ac"):
            tables[area.origin, each.condition].append(each)
    spoken = _names_in(pages) if len(tables) > 1 else set()
    is_any_spoken_of = any(each.ref[1] in spoken for each in land if each.condition == "developed")
    for rows in tables.values():
        yield from _sums(rows)
        yield from _conditions(rows)
        if is_any_spoken_of and not any(each.ref[1] in spoken or each.condition == "historic" for each in rows):
            words = "that these basins, which the narrative and the plan do not name, are of this design"
            yield from (Doubt(each.ref, words, rows[0].place) for each in rows)


def _names_in(pages: list[Page]) -> set[str]:
    """Those that the narrative or the plan has in a cell of their own, or in a sentence."""
    own = (grid for page in pages if page.part in ("narrative", "plan") for grid in page.grids)
    texts = {cell.text for grid in own for row in grid.rows for cell in row if cell.text}
    words = {word for text in texts for word in re.findall(r"[A-Z][\w.-]*[0-9][\w-]*|(?<=[Bb]asin )[\w-]+", text)}
    return {spelling(each) for each in (*words, *(text for text in texts if len(text) < 30))}


def _sums(rows: list[Subject]) -> Iterator[Doubt]:
    """A row with no flow path, among rows that have one, may be a subtotal or a design point."""
    pathless = {at: row for at, row in enumerate(rows) if not row.keys("overland.", "length_ft")}
    areas_ac = [each.number("area_ac") or 0.0 for each in rows]
    if not (sums := {at for at in pathless if is_a_sum(areas_ac, at, 2)}) and len(pathless) == len(rows):
        return
    effective_ac = [area * (each.number("reported.c.100") or 0) for area, each in zip(areas_ac, rows, strict=True)]
    with_paths = [area for at, area in enumerate(areas_ac) if at not in pathless]
    for at, row in pathless.items():
        is_sum = at in sums and (not all(effective_ac) or is_a_sum(effective_ac, at, 2, 0.02))
        if is_sum or (2 * len(with_paths) > len(rows) and areas_ac[at] > max(with_paths)):
            yield Doubt(row.ref, f"that “{row.name[:60]}” is a basin, and no sum of others", row.place)


def _conditions(rows: list[Subject]) -> Iterator[Doubt]:
    """A title or a name says what is historic. The cover bears that out, or leaves it open."""
    is_all_bare = all(_is_under(each, _BARE_PCT, _BARE_C5) for each in rows)
    for row in (each for each in rows if not each.best("offsite")):
        if row.condition == "historic" and _is_under(row, _BUILT_PCT, _BUILT_C5) is False:
            words = "that this land, though much of it is built on, is the historic site"
            yield Doubt(row.ref, words, rows[0].place, ("condition",), "developed", "read")
        elif row.condition == "developed" and is_all_bare:
            words = "that this land, though it is hardly built on, is the developed site"
            yield Doubt(row.ref, words, rows[0].place, ("condition",), "historic")
        elif row.condition == "developed" and _is_under(row, _BARE_PCT, _BARE_C5):
            words = "that this land, though it is hardly built on, is on the site"
            yield Doubt(row.ref, words, row.place, ("offsite",), True)


def _is_under(row: Subject, pct: float, c5: float) -> bool | None:
    for key, limit in (("imperviousness_pct", pct), ("reported.c.5", c5)):
        if (number := row.number(key)) is not None:
            return number <= limit
    return None
