"""Pipes, inlets, streets, swales and culverts: from schedules, from firms' sheets and from programs' printouts."""

from collections import Counter
from dataclasses import replace

from reviewer.intake.account import Column, columns_of, table_entry
from reviewer.intake.claims import dimensions, origins
from reviewer.intake.claims.records import add_record
from reviewer.intake.claims.site import OWN_FORMAT, Claim, Site, Subject, peaks_of
from reviewer.intake.meaning import Tables, schedules
from reviewer.intake.meaning.answers import Answers, stated
from reviewer.intake.meaning.storms import Storms
from reviewer.intake.meaning.table import OTHER, PIPES, WORKS, spelling
from reviewer.intake.origin import Origin
from reviewer.intake.printouts.entries import spans_of
from reviewer.intake.printouts.forms import Form, form
from reviewer.intake.printouts.records import Record, storm_in
from reviewer.intake.printouts.schedules import Meant, add_rating, key_for, meant_as, meant_by, records_in
from reviewer.intake.printouts.sheets import records_on
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.titles import table_storm
from reviewer.intake.template.keys import TABLES, answerable_keys, kind_of
from reviewer.intake.words import phrase, says
from rules.submittal.works import CARRIERS

_SCHEDULE, _SHEET, _PRINTOUT = 2, 3, 4  # Ranks
_WITH_OWN_SHEETS = ("pipe", "inlet", "channel", "culvert")


def read_works(pages: list[Page], tables: Tables, site: Site, answers: Answers, remarks: Remarks) -> None:
    sheets: list[tuple[Record, Page]] = []
    carried: dict[Form, Record] = {}
    for page in pages:
        for block in page.blocks:
            if table := next((name for name, kind in schedules.KINDS.items() if kind is tables.found.get(block)), None):
                _read_schedule(block, table, page, site, tables.storms, answers, remarks)
        before, carried = carried, {}
        for record in _sheets_on(page, {own: each.title for own, each in before.items()}):
            if (last := carried.get(record.form) or before.get(record.form)) and last.goes_on_in(record):
                last.values = record.values | last.values
            elif last and last.title and record.is_untitled:
                remarks.set_aside(page.place, "it has a flow of its own, and does not say which work it is for")
                continue
            else:
                sheets.append((last := record, page))
            carried[record.form] = last
            if page.is_for("rating") and page.forms:
                add_rating(last, page)
    usual = {
        own: _storm_by_flows([each for each, _ in sheets if each.form is own], site)
        for own in {each.form for each, _ in sheets}
    }
    for record, page in sheets:
        if record.title and record.values and record.form.has_enough(record.values):
            _read_sheet(record, page, site, tables.storms, usual[record.form])
            remarks.read_as(page.place, record.form.title if page.forms else f"a sheet of {record.form.rows}")
    for block in (block for block, kind in tables.found.items() if kind in (OTHER, PIPES)):
        _read_places(block, site)
    for page in (each for each in pages if each.part == "calculations"):
        _read_ways(page, site)
    _join_links_to_channels(site)
    for street in (each for each in site.of("streets") if each.rank < OWN_FORMAT and not each.best("slope")):
        if (inlet := site.find("inlets", street.name, "developed")) and inlet.best("sag"):
            site.remove(street)  # The district's sheets describe a street for a sag too, and rate none.
    for work in (each for table in WORKS for each in site.of(table) if each.rank < OWN_FORMAT):
        dimensions.finish(work)
    dimensions.find_roughness([each for each in site.of("pipes") if each.rank < OWN_FORMAT and not each.best("n")])


def _read_sheet(record: Record, page: Page, site: Site, storms: Storms, usual: str = "") -> None:
    """`usual` is the storm of the other sheets of its form."""
    (name, titled, tie), rank = _in_title(record.title), _PRINTOUT if page.forms else _SHEET
    subject, record.storm = _named(site, record, name, rank), titled
    if tie:
        origin = Origin(("tie", record.form.title), "the sheet's title")
        subject.words["design_point"].append(Claim("design_point", tie, record.place, rank, origin))
    storm = _storm_of(record) or titled or _only_storm(record) or _storm_by_flows([record], site) or usual
    add_record(subject, record, page, rank, storm or storm_in(" ".join(page.titles[:4])) or storms.only_storm(), storms)


def _storm_by_flows(records: list[Record], site: Site) -> str:
    """The one storm in which most of their flows are those of the hydrology."""
    flows = [
        each.value for record in records for name in ("design_cfs", "q_cfs") for each in record.values.get(name, [])
    ]
    theirs = [(key.rpartition(".")[2], claim.number) for _, key, claim in peaks_of(site)]
    votes = Counter(
        storm
        for cfs in flows
        for storm in {storm for storm, own in theirs if abs(own - float(cfs)) <= 0.051 + 0.003 * own}
    )
    (storm, count), *others = [*votes.most_common(2), ("", 0)]
    return storm if 2 * count >= len(flows) and all(count > each for _, each in others[:1]) else ""


def _sheets_on(page: Page, carried: dict[Form, str]) -> list[Record]:
    if page.forms:
        forms = [each for each in page.forms if each.rows in WORKS and "schedules" not in each.reads]
        return [record for each in forms for record in records_on(spans_of(page), each, carried.get(each, ""))]
    if page.part != "calculations" or not any(says("works.kind", text) for text, _ in page.lines):
        return []
    lines, forms = spans_of(page), list(map(form, _WITH_OWN_SHEETS))
    return [record for each in forms for record in records_on(lines, each, others=forms)]


def _in_title(title: str) -> tuple[str, str, str]:
    """Its name, its storm, and the point or basin whose flow it takes."""
    pieces = [each for piece in phrase("sheets.pieces").split(title) if (each := piece.strip(" ."))]
    ties = [found[1] for piece in pieces if (found := phrase("sheets.tie").search(piece))]
    bare = (phrase("sheets.not_its_name").sub("", phrase("sheets.tie").sub("", piece)).strip(" _-") for piece in pieces)
    names = [each for each in bare if each and not phrase("works.kind").fullmatch(each)] or pieces[:1]
    labelled = (found[0] for each in names if (found := phrase("works.name").search(each)))
    return next(labelled, next(iter([*names, *ties]), title))[:100], storm_in(title), next(iter(ties), "")


def _storm_of(record: Record) -> str:
    said = str(record.values["storm"][0].value) if "storm" in record.values else ""
    return said if said.isdigit() else storm_in(said)


def _only_storm(record: Record) -> str:
    storms = {each.column for each in record.values.get("q_cfs", [])}
    return storms.pop() if len(storms) == 1 else ""


def bare_name(name: str) -> str:
    """So that "Inlet 3" and "3" are one inlet."""
    return spelling(phrase("works.prefix").sub("", name))


def _named(site: Site, record: Record, name: str, rank: int) -> Subject:
    table = record.form.rows
    same = (each for each in site.of(table) if bare_name(each.name) == bare_name(name))
    known = site.find(table, name, "developed") or next(same, None)
    return site.named(table, known.name if known else name, "developed", record.place, rank)


def _read_schedule(
    block: Block, table: str, page: Page, site: Site, storms: Storms, answers: Answers, remarks: Remarks
) -> None:
    own = schedules.form_for(table, page)
    columns = columns_of(block, answers, answerable_keys(table).__contains__ if table in WORKS else lambda key: False)
    title = next((each for each in block.titles[:2] if says("works.name", each)), "") * (len(block.body) == 1)
    is_unnamed = title and schedules.names_at(block) is None and meant_by(block, block.headings[0], own)
    if not is_unnamed and not any(each.key == "id" for each in columns):
        columns[schedules.names_at(block) or 0].key = "id"
    name_at, meant = next((each.at for each in columns if each.key == "id"), None), _meanings(block, columns, own)
    origin_of = origins.of_columns(block, columns, len(block.body))
    read = {
        each: (found, replace(origin_of[each], printout=own.title * bool(own.identify)))
        for each, found in meant.items()
    }
    records, rank = list(records_in(block, page, own, name_at, read, remarks)), _PRINTOUT if page.forms else _SCHEDULE
    titled = stated(block, "storm", answers) or table_storm(block) or _storm_by_flows(records, site)
    for record in records:
        if name_at is None:  # A table of one work, which its title names
            record.title = title
            _read_sheet(record, page, site, storms)
            continue
        subject, record.storm = _named(site, record, record.title[:100], rank), _storm_of(record)
        storm = _storm_of(record) or titled or _only_storm(record) or storms.only_storm()
        add_record(subject, record, page, rank, storm, storms)
        if years := storms.in_years(storm):
            subject.add(Claim("storm", years, block.place, rank, Origin(id(block), "the table's title")))
    remarks.add_table(block.place, table_entry(block, schedules.KINDS[table].title, len(records), [], columns))


def _read_places(block: Block, site: Site) -> None:
    """A table of links or of travel times may say at which point each work begins."""
    works = _works_by_spelling(site)
    places = [each.column for each in block.headings[1:] if says("works.place", each.text)] if works else []
    origin = Origin((id(block), "place"), "the table's column of design points")
    for row in block.body if places else ():
        name, point = (block.grid.cell(row, at).text for at in (block.headings[0].column, places[0]))
        if point and (work := works.get(spelling(name))):
            work.words["design_point"].append(Claim("design_point", point, block.grid.place(row, places[0]), 1, origin))


def _read_ways(page: Page, site: Site) -> None:
    """A worked sheet may say by which work the flow leaves a point: “From Point A by Ditch 1”."""
    origin = Origin("way", "the line that gives the way from a point")
    ways = [(found, place) for text, place in page.lines if (found := phrase("works.way").match(text))]
    works = _works_by_spelling(site) if ways else {}
    for found, place in ways:
        if work := works.get(spelling(found["work"])):
            work.words["design_point"].append(Claim("design_point", found["point"], place, 1, origin))


def _works_by_spelling(site: Site) -> dict[str, Subject]:
    return {spelling(each.name): each for table in WORKS for each in site.of(table)}


def _join_links_to_channels(site: Site) -> None:
    """A table of links lists channels among its pipes. One with a channel's name and no size is that channel."""
    for link in (each for each in site.of("pipes") if each.rank < OWN_FORMAT):
        channel = site.find("channels", link.name, link.condition)
        if channel and not link.keys("diameter_in", "rise_in", "span_in"):
            channel.words["design_point"] += link.words["design_point"]
            site.remove(link)


def _meanings(block: Block, columns: list[Column], own: Form) -> dict[Column, Meant]:
    """What a person said goes first. Of two columns that mean the same, the first is read."""
    found = {
        each: meant_as(each.key, block, each, own) for each in columns if each.exact and each.key not in ("", "id")
    }
    for column in (each for each in columns if not each.key and not each.exact):
        meant = meant_by(block, column.heading, own)
        column.known = meant is not None
        if (
            meant
            and meant.variable
            and all((meant.variable, meant.storm) != (v.variable, v.storm) for v in found.values())
        ):
            found[column], key = meant, key_for(meant, own)
            column.key = key if own.rows in CARRIERS and kind_of(TABLES[own.rows].row, key) else ""
    return found
