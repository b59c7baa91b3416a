"""Name what no reader took: pages, tables and files. Nothing is passed over in silence."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, groupby, islice

from reviewer.intake.claims.site import Site, Subject
from reviewer.intake.draft import Draft
from reviewer.intake.files import Files
from reviewer.intake.meaning import Tables
from reviewer.intake.meaning.answers import described
from reviewer.intake.meaning.kinds import is_pond_sheet
from reviewer.intake.meaning.table import CONTOURS, OF_A_PRINTOUT, OTHER, PIPES, SUBCATCHMENTS, Kind
from reviewer.intake.part_kinds import CLAIMING, KINDS
from reviewer.intake.parts import Part
from reviewer.intake.remarks import MOST_SET_ASIDE, Remarks
from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.pages import Page
from rules.submittal.model import ROW_NAMES
from rules.submittal.places import Place
from rules.wording import counted, listing

NONE_FOUND = (
    "no table of basins, catchments, design points, ponds or rainfall was found in it. A table needs a row of "
    "headings, one of them such as “Basin ID” or “Design Point”"
)
_NOT_REVIEWED: dict[Kind | None, str] = {
    SUBCATCHMENTS: "it lists SWMM's own subcatchments, which Outfall does not recompute. Send the model (.inp)",
    CONTOURS: "it lists the contours of ponds. Send a table of stage, area and discharge for each pond",
}
_RECOGNIZED = "text that was recognized from a picture, in which a figure may have been missed or misread"
_OF_FLOW = {"q", "c", "ca", "tc", "ti", "intensity", "imperviousness", "area"}


def of_parts(files: Files, parts: list[Part]) -> Remarks:
    remarks = Remarks()
    for name, pdf in files.pdfs.items():
        own = [part for part in parts if part.place.file == name]
        # A picture matters only where it may be a calculation.
        wanted = {leaf.page for part in own if part.kind in ("narrative", "calculations") for leaf in part.leaves}
        claiming = {leaf.page or 0 for part in own if part.kind in CLAIMING for leaf in part.leaves}
        for numbers, why in (
            (pdf.without_text, "no text that can be read, as with a scan or a picture"),
            (sorted(pdf.recognized.keys() & claiming), _RECOGNIZED),
            (pdf.too_late, "a scan, for which the time ran out. Check the files again to go on from there"),
            (pdf.failed, "damage, or more drawing than can be read"),
            (sorted({page for page, _ in pdf.pictures if page in wanted}), "a picture, which was not read"),
        ):
            if len(numbers) == 1:
                remarks.set_aside(Place(name, page=numbers[0]), f"it holds {why}")
            elif numbers:
                remarks.set_aside(Place(name), f"pages {listing(list(map(str, numbers)), most=60)} hold {why}")
    methods = sorted((part for part in parts if part.kind == "other-method"), key=lambda part: part.name)
    for name, run in groupby(methods, lambda part: part.name):
        remarks.set_aside(next(run).place, f"it is by {name or 'another method'}, which Outfall does not recompute")
    for part in (each for each in parts if each.found_as):
        remarks.mended.append(f"The part at {part.place} was taken as a person said: {KINDS[part.kind].lower()}.")
        if part.found_as in CLAIMING and part.kind not in (*CLAIMING, "other-method"):
            remarks.set_aside(part.place, "it seems to be of this design, and was left out on a person's word")
    return remarks


def of_tables(pages: list[Page], tables: Tables, taken: Iterable[Place]) -> Remarks:
    """`taken` are the places of the figures that were read, by whichever reader."""
    spots = set(map(_spot, taken)) if OTHER in tables.found.values() else set()
    remarks, others = Remarks(), dict[str, list[Place]]()
    of_ponds = {block for page in pages if is_pond_sheet(page) for block in page.blocks}
    nameless = {record for page in pages for record in page.records if not record.cells(0)}
    for block, kind in tables.found.items():
        if kind is OTHER and block in nameless:
            remarks.set_aside(block.place, "it has a calculation that does not say which basin it is for")
            continue
        if kind is OF_A_PRINTOUT or (kind is OTHER and _holds_any(block, spots)):
            continue
        if len(remarks.found) < MOST_SET_ASIDE:
            remarks.found.append(described(block, kind))
        if kind is PIPES:
            remarks.skipped.append(f"{block.place} is a table of pipes, inlets or channels whose sizes were not read.")
        elif kind in _NOT_REVIEWED:
            remarks.set_aside(block.place, _NOT_REVIEWED[kind])
        elif kind is OTHER and block not in of_ponds:
            terms = {each.meaning.term or each.meaning.likely for each in block.headings}
            headings = ", ".join(each.text[:25] for each in block.headings[:4])
            is_strange = len(block.headings) > 4 and len(block.body) > 1 and terms == {""}
            if is_strange or (terms & _OF_FLOW and "use" not in terms and headings.lower() != "a, b, c"):
                remarks.set_aside(block.place, f"Outfall could not tell what the table headed “{headings}” is about")
            else:
                others.setdefault(headings, []).append(block.place)
    for headings, places in others.items():
        more = f", and {counted(len(places) - 1, 'other')} like it" * (len(places) > 1)
        remarks.notes.append(f"{places[0]}{more}: the table headed “{headings}” is of no kind that Outfall reviews.")
    return remarks


def of_pages(pages: list[Page], site: Site, aside: Iterable[Place]) -> Remarks:
    """A page of calculations that gave nothing, or only its rainfall. `aside` are the places that are already named."""
    unread = {page.place[:3]: page for page in pages if _is_a_calculation(page) and _has_results(page)}
    firsts = (place for each in site for place in islice(_places_of(each), 1))  # These settle most pages.
    for place in chain(aside, firsts, chain.from_iterable(map(_places_of, site))) if unread else ():
        if unread.pop(place[:3], None) and not unread:
            break
    remarks = Remarks()
    for page in unread.values():
        remarks.set_aside(page.place, "it has calculations, and none of them was read")
    return remarks


def _places_of(subject: Subject) -> Iterator[Place]:
    for key, claims in chain(subject.claims.items(), subject.words.items()):
        if ".p1_in." not in key:
            yield from (each.place for each in claims)


def _is_a_calculation(page: Page) -> bool:
    is_a_schedule = any("schedules" in form.reads for form in page.forms)
    return bool(page.place.page) and (page.part == "calculations" or is_a_schedule)


def _has_results(page: Page) -> bool:
    """Flows, which a chart or a table of intensities has not."""
    headings = (heading for block in page.blocks if block.body for heading in block.headings)
    is_in_a_table = any(each.meaning.term == "q" or each.meaning.unit == "cfs" for each in headings)
    return is_in_a_table or any(pair.unit.startswith("cfs") for pair in page.pairs)


def _holds_any(block: Block, spots: Collection[Place]) -> bool:
    rows = range(block.top, min(block.body.stop, block.top + 40))
    return any(_spot(block.grid.place(row, column)) in spots for row in rows for column in block.columns[:20])


def _spot(place: Place) -> Place:
    """A figure on a page is the same whether it was taken from a line or from a table."""
    return place._replace(row=None, column=None) if place.box else place


def of_files(files: Files, parts: list[Part], draft: Draft) -> Remarks:
    remarks = Remarks()
    unused = {grid.file for grid in files.grids} - set(draft.remarks.used_files)
    places = chain(draft.sources.values(), (place for place, _ in draft.remarks.unread))
    unused -= {place.file for place in places} if unused else set()
    has_rows = any(draft.document.get(table) for table in ROW_NAMES)
    for name in sorted(unused) if not draft.problems else ():
        own = [part for part in parts if part.place.file == name]
        is_text = any(leaf.page and len(leaf.lines) > 5 for part in own for leaf in part.leaves)
        if not has_rows and (left := next((part for part in own if part.kind not in CLAIMING), None)):
            kind = KINDS[left.kind].lower()
            remarks.set_aside(left.place, f"it was taken as {kind}, because {left.why}, and nothing else is calculated")
        elif not (is_text and draft.remarks.tables):
            remarks.set_aside(Place(name), NONE_FOUND)
    return remarks
