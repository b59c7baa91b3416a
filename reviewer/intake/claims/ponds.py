"""Ponds, from detention sheets, stage tables and tables of routed results."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from reviewer.intake.claims import inflows, outlets, stages
from reviewer.intake.claims.records import add_record
from reviewer.intake.claims.site import OWN_FORMAT, QUOTED, Claim, Site, Subject, agree
from reviewer.intake.meaning import Tables
from reviewer.intake.meaning.kinds import is_pond_sheet
from reviewer.intake.meaning.table import POND_RESULTS, STAGES
from reviewer.intake.origin import Origin
from reviewer.intake.printouts.entries import Entry, Given, Span, spans_of
from reviewer.intake.printouts.forms import form
from reviewer.intake.printouts.records import Record, storm_in
from reviewer.intake.printouts.sheets import add_entry, records_on
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.titles import table_storm
from reviewer.intake.tables.vocabulary import split, storms_in, tidy
from reviewer.intake.words import phrase, says
from rules.submittal.storms import MAJOR

_NAME = phrase("ponds.name")
_ROUNDED_PCT = 2
_OF_SEVERAL, _TABLE, _SHEET, _PRINTOUT = 1, 2, 3, 4  # Ranks


def read_ponds(pages: list[Page], tables: Tables, site: Site, answers: Mapping[str, str], remarks: Remarks) -> None:
    kinds, storms = tables.kinds, tables.storms
    last = next((each.name for each in site.of("ponds")), "")
    for page in pages:
        blocks = [block for block in page.blocks if kinds.get(block, (None,))[0] in (STAGES, POND_RESULTS)]
        is_sheet = is_pond_sheet(page) and page.part != "plan"
        if not blocks and not is_sheet:
            continue
        named = [
            pair.values[0].cell.text for pair in page.pairs if phrase("ponds.name_label").fullmatch(tidy(pair.label))
        ]
        last = name_in([*named, *page.titles[:12], page.grids[0].sheet]) or (
            phrase("ponds.aside").sub("", named[0])[:60] if named else last or _only_name(pages)
        )
        for own in [each for each in page.forms if each.rows == "ponds"] or [form("pond")] * is_sheet:
            pond = site.named("ponds", last, "developed", page.place, 2)
            for record in records_on(spans_of(page), own):
                add_record(pond, record, page, _PRINTOUT if page.forms else _SHEET, _storm_of(record, page), storms)
            remarks.read_as(page.place, f"{own.title}, for {last}" if page.forms else f"a sheet of {last}")
        if page.is_for("hydrograph") and is_sheet:
            inflows.read_hydrograph(page, site.named("ponds", last, "developed", page.place, 2), remarks)
        for block in blocks:
            (kind, name_at), name = kinds[block], name_in(block.titles[:2]) or last
            if kind is STAGES:
                stages.read_stages(
                    block, site.named("ponds", name, "developed", block.place, 2), page, answers, remarks
                )
                continue
            if inflows.is_in_time(block):
                pond = site.named("ponds", name, "developed", block.place, 2)
                inflows.read_routing(block, page, pond, storms.in_years(table_storm(block)) or MAJOR, remarks)
                continue
            for record in _in_table(block, name_at):
                pond = site.named("ponds", record.title or name, "developed", block.place, 1)
                add_record(pond, record, page, _OF_SEVERAL if record.title else _TABLE, MAJOR, storms)
            remarks.read_as(block.place, "a table of a pond's results")
    _join_namesakes(site)
    if len(ponds := site.of("ponds")) == 1 and ponds[0].best("needed_crest_ft") and not ponds[0].best("crest_ft"):
        _add_crest_in_words(ponds[0], pages)
    for pond in site.of("ponds"):
        if pond.name == "Pond" and pond.best("kind") and pond.rank < OWN_FORMAT:
            site.rename(pond, _quality_name(pages))
        _finish(pond, site, remarks)


def _only_name(pages: list[Page]) -> str:
    """For a pond whose own sheet gives it none."""
    lines = (text for page in pages if page.part != "plan" for text, _ in page.lines)
    mentioned = {found[1] for text in lines for found in _NAME.finditer(text)}
    return min(mentioned) if len({each.lower() for each in mentioned}) == 1 else "Pond"


def _add_crest_in_words(pond: Subject, pages: list[Page]) -> None:
    """The workbook gives the top that the embankment needs, and only the narrative the top that it has."""
    sentences = (each for page in pages if page.part == "narrative" for each in page.sentences)
    tops = [(found[1], place) for text, place in sentences if (found := phrase("ponds.crest").search(text))]
    if len({level for level, _ in tops}) == 1:
        level_ft, origin = Decimal(tops[0][0].replace(",", "")), Origin(("crest", "sentence"), "the sentence")
        pond.add(Claim("crest_ft", level_ft, tops[0][1], QUOTED, origin))


def name_in(texts: list[str]) -> str | None:
    found = next(filter(None, map(_NAME.search, texts)), None)
    return found and (re.sub("POND", "Pond", found[1]))


def _quality_name(pages: list[Page]) -> str:
    found = (found[0] for page in pages for title in page.titles if (found := phrase("ponds.quality").search(title)))
    return next(found, "Pond").capitalize()


def _storm_of(record: Record, page: Page) -> str:
    """That of the figures that name none."""
    stated = [f"{each.value:.0f}" for each in record.values.get("storm_yr", [])]
    titled = {storm for title in page.titles[:4] for storm in storms_in(title)}
    return stated[-1] if stated else titled.pop() if len(titled) == 1 else MAJOR


def _in_table(block: Block, name_at: int) -> Iterator[Record]:
    """Its rows may be ponds, storms or quantities."""
    grid, records = block.grid, dict[str, Record]()
    for row in block.body:
        name = grid.cell(row, name_at).text if name_at >= 0 else ""
        words = " ".join(c.text for c in block.filled(row) if not c.numeric and not c.absent and c.text != name)
        if storm_in(name) or says("sheets.event", name):
            name, words = "", f"{name} {words}"
        name = name if not name or says("ponds.word", name) else f"Pond {name}"
        record = records.setdefault(name, Record(form("pond"), name, grid.place(row)))
        for heading in block.headings:
            text, cell = " ".join((*heading.groups, *heading.own)), grid.cell(row, heading.column)
            if not cell.numeric or phrase("ponds.other_event").match(words) and split(text).text not in ("", "value"):
                continue
            is_by_heading = split(text).text not in ("", "value")
            span = Span(cell.text, 0, 0, grid.place(row, heading.column))
            given = Given(
                cell.text.rstrip("% "),
                span,
                "pct" if cell.percent else None,
                storm_in(words if is_by_heading else text),
            )
            add_entry(record, Entry(row, [text if is_by_heading else words], [given], True, ""), layout=block.place)
    return iter(records.values())


def _join_namesakes(site: Site) -> None:
    """Sheets that give the pond no name of its own, or only a description, are of the one pond that has one."""
    ponds = [each for each in site.of("ponds") if each.rank < OWN_FORMAT]
    named = [each for each in ponds if name_in([each.name])]
    for other in [each for each in ponds if each not in named] if len(named) < 2 else ():
        if other is (pond := (named or ponds)[0]) or _is_another(other, pond):
            continue
        for key, claims in other.claims.items():
            pond.claims[key] = pond.claims.get(key, ()) + claims
        pond.words["stages"] += other.words["stages"]
        pond.checks += other.checks
        site.remove(other)


def _is_another(one: Subject, other: Subject) -> bool:
    areas = [claim for each in (one, other) if (claim := each.best("watershed.area_ac"))]
    kinds = {claim and claim.value for claim in (one.best("kind"), other.best("kind"))}
    return len(kinds) > 1 or (len(areas) > 1 and abs(areas[0].number / (areas[1].number or 1) - 1) > 0.25)


def _finish(pond: Subject, site: Site, remarks: Remarks) -> None:
    stages.join(pond, remarks)
    if pond.rank != OWN_FORMAT:
        outlets.settle(pond)
    for key, claims in pond.claims.items():  # Sheets differ by design: in their method, or in what they count.
        if best := pond.best(key):
            is_compared = key.startswith("reported.release")
            if key.startswith("reported.allowable") and not all(each.weak or agree(best, each) for each in claims):
                # Another sheet gives another limit, so nothing proves this one.
                pond.claims[key] = (best._replace(weak=True),)
                continue
            pond.claims[key] = tuple(
                each
                for each in claims
                if agree(best, each) or (is_compared and each.merit < best.merit and each.rank <= _TABLE)
            )
    pond.words["served_ac"] = list(pond.claims.pop("served_ac", ()))
    if any(each.number != pond.number("watershed.area_ac") for each in pond.words["served_ac"][:1]):
        pond.drop("watershed.imperviousness_pct")  # That is of the land served, and the area is the allowance's.
    if pond.best("kind"):  # The volume that a rain garden requires is its WQCV.
        for claim in pond.claims.pop(f"reported.required_acft.{MAJOR}", ()):
            pond.add(claim._replace(key="reported.wqcv_acft"))
    if not pond.best("watershed.area_ac"):
        pond.drop("watershed.")
    shares_pct = sum(pond.number(key) or 0 for key in pond.keys("watershed.soil."))
    if abs(shares_pct - 100) > _ROUNDED_PCT and pond.rank < OWN_FORMAT:
        pond.drop("watershed.soil.")  # One of them was missed.
    if pond.keys("watershed.soil."):
        pond.claims.pop("watershed.soil", None)
    if not pond.keys("reported.", "curve.") and pond.rank < OWN_FORMAT:
        site.remove(pond)
        remarks.set_aside(pond.place, f"no release, volume or stage table of {pond.name} could be read")
