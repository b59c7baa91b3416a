"""Take each table's figures as claims about its basins and points."""

import re
from collections import Counter, defaultdict
from decimal import Decimal
from itertools import product
from operator import attrgetter
from typing import Any, NamedTuple

from reviewer.intake.account import Column
from reviewer.intake.claims import junctions, origins, surfaces
from reviewer.intake.claims.site import Claim, Site, Subject
from reviewer.intake.meaning.rows import TOTAL
from reviewer.intake.meaning.table import ANY_STORM, COVER, ROUTING, Numbers, Row, Table
from reviewer.intake.origin import Origin
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.values import value_of
from reviewer.intake.template.keys import TABLES, Kind, kind_of
from reviewer.intake.words import phrase, says
from rules.submittal.fields import soil_group
from rules.submittal.places import Place

_WORDS = ("passes_to", "remarks", "contributing", "to", "design_point")
_NOT_CLAIMS = ("", "arrival_min", "id", "storm", "condition", "segment", "use")
_HISTORIC_NAME = re.compile(r"(?i)(h|hist|e|ex|x)[- ]?([a-z]?[0-9]{0,2}|[0-9][a-z])")
_SOIL_SHARE = re.compile(r"\b(C/D|[A-D]):? ?\(?([0-9]{1,3}(?:\.[0-9]+)?) ?%")
_BARE_LAND_PCT = 20
_ON_ITS_ROW = Origin("totals", "the totals on its row")


class _Source(NamedTuple):
    """A column that makes claims."""

    column: Column
    origin: Origin
    kind: Kind
    among_percents: bool  # Some cell in it has a percent sign.
    is_plain: bool  # A bare number in it is the value itself.


def gather(table: Table, page: Page, site: Site, remarks: Remarks) -> None:
    parts = surfaces.rows_of_surfaces(table) if table.kind.rows == "basins" else {}
    origin_of = origins.of_columns(table.block, table.columns, len({row.name for row in table.rows}))
    stems = {each.key.partition(".")[0] for each in table.columns}
    of_tributaries = _of_tributaries(table) if table.kind is ROUTING else set()
    seen: dict[Subject, dict[str, Claim]] = {}
    reaches: Counter[tuple[Subject, str | None]] = Counter()
    sources = [_source(table, each, origin_of[each]) for each in table.columns if each.key not in _NOT_CLAIMS]
    by_condition = {
        beside: [each for each in sources if each.column.condition in (None, beside)]
        for beside in _conditions_side_by_side(table)
    }
    for row, (beside, columns) in product(table.rows, by_condition.items()):
        claims = _of_row(table, row, columns, remarks)
        own_columns = [each.column for each in columns if each.column.condition == beside] if beside else []
        if own_columns and not any(each.origin.column in own_columns for each in claims):
            continue
        has_point = row.is_point or not stems.isdisjoint(("total", "onward", "surface"))
        own, totals = _apart(table, row, claims, origin_of) if has_point else (claims, [])
        if row in of_tributaries:
            own = [each for each in own if each.key in _WORDS]
        kind = "design_points" if row.is_point else table.kind.rows
        subject = site.named(kind, row.name, beside or _condition(table, row, site), table.place(row), table.kind.rank)
        if row in parts:
            surfaces.add_row(table, row, parts[row], subject)
            own = [each for each in own if each.key in ("soil", *_WORDS)]
        if row not in parts and kind == "basins" and not stems.isdisjoint(("reaches", "segment")):
            own = _as_legs(table, row, own, reaches, subject)
        if kind in ("basins", "catchments") and "surfaces" in stems:
            own = surfaces.with_land_uses(own)
        _add(subject, own, seen.setdefault(subject, {}), remarks)
        if row is table.rows[-1] and row.is_point and table.column("travel_min"):
            junctions.add_point(table, subject, origin_of, page)
        if ("total" in stems or totals) and not row.is_point:
            _add_point(table, row, subject, own, totals, site)
    if table.kind.rank > 1 and table.kind.rows == "basins":
        _tidy_legs(set(table.columns), reaches)


def _of_tributaries(table: Table) -> set[Row]:
    """Where a point has several lines in one storm: those with no peak, and all but one that is marked as the total."""
    lines: dict[tuple[Row, str | None], list[Row]] = defaultdict(list)
    for row in table.rows:
        lines[row.lead or row, row.storm].append(row)
    flows, found = [each for each in table.columns if "q_cfs" in each.key], set[Row]()
    for own in (each for each in lines.values() if len(each) > 1):
        with_peaks = [row for row in own if any(cell.numeric for cell in table.cells(row, flows))]
        totals = [row for row in with_peaks if says("rows.of_the_point", table.text(row, "contributing"))]
        kept = totals or with_peaks or own[:1]
        found.update(row for row in own if row not in kept)
    return found


def _source(table: Table, column: Column, origin: Origin) -> _Source:
    key = column.key
    kind = "text" if key == "raingage" else kind_of(TABLES[table.kind.rows].row, key) or "number"
    among_percents = not column.exact and any(map(attrgetter("percent"), table.block.cells(column.at)[:200]))
    is_plain = kind == "number" and not among_percents and key not in ("soil", "imperviousness_fraction", *_WORDS)
    return _Source(column, origin, kind, among_percents, is_plain and not key.endswith(ANY_STORM))


def _conditions_side_by_side(table: Table) -> list[str | None]:
    conditions = list(dict.fromkeys(each.condition for each in table.columns if each.condition and each.key))
    has_others = any(each.key.startswith("reported.") and not each.condition for each in table.columns)
    if conditions == ["historic"] and has_others and table.condition != "historic":
        conditions.append("developed")
    return [*conditions] or [None]


def _of_row(table: Table, row: Row, sources: list[_Source], remarks: Remarks) -> list[Claim]:
    columns = [each.column for each in sources]
    cells, beside = table.cells(row, columns), Numbers(table, row)
    rank, is_guessed, is_quoted = table.kind.rank, table.is_guessed, table.part in ("narrative", "plan")
    places, claims = table.block.grid.places(row.at, [each.at for each in columns]), []
    for source, cell, place in zip(sources, cells, places, strict=True):
        column, origin, _, _, is_plain = source
        if is_plain and (value := cell.plain) is not None:
            claims.append(
                Claim(column.key, value, place, rank, origin, column.weak, row.storm, is_guessed, is_quoted, beside)
            )
        elif claim := _claim(table, row, source, place, beside, remarks):
            claims += _by_soil(claim)
    return claims


def _soil_shares(text: str) -> list[tuple[str, str]]:
    """Each group with its percent, whichever comes first."""
    if len(text) < 3:
        return []
    if text[:1].isdigit():
        return [(group, pct) for pct, group in phrase("narrative.soil_share").findall(text)]
    return _SOIL_SHARE.findall(text)


def _by_soil(claim: Claim) -> list[Claim]:
    """One cell may give the share of each group, as “B 33%, C 67%”."""
    if claim.key != "soil" or not (shares := _soil_shares(claim.value)):
        return [claim]
    if len(shares) == 1:
        return [claim._replace(value=shares[0][0])]
    return [claim._replace(key=f"soil.{group[0]}", value=Decimal(pct)) for group, pct in shares]


def _apart(
    table: Table, row: Row, claims: list[Claim], origin_of: dict[Column, Origin]
) -> tuple[list[Claim], list[Claim]]:
    """A row's own figures, and those of the design point that it also gives."""
    of_point = ("total.", "onward.", "surface.")
    totals = [
        each._replace(key=each.key.replace("total.", "reported.")) for each in claims if each.key.startswith(of_point)
    ]
    own = [each for each in claims if not each.key.startswith(of_point)]
    if table.kind.rows == "design_points":
        own, totals = claims, []
    if not row.is_point:
        return own, totals
    has_totals = any(each.key.startswith("reported.") for each in totals)
    own = [c for c in own if c.key in _WORDS or (not has_totals and c.key.startswith(("reported.", "area_")))]
    listed, names = table.text(row, "id"), table.column("id")
    if names and listed and (listed != row.name or "+" in listed):
        own.append(Claim("contributing", listed, table.place(row), table.kind.rank, origin_of[names]))
    return own + totals, []


def _condition(table: Table, row: Row, site: Site) -> str:
    is_off_site = not row.condition and phrase("basins.off_site").match(row.name)
    if is_off_site and any(says("basins.titled_off_site", title) for title in table.block.titles[:3]):
        return "developed"  # As under “Historic and off-site”
    may_be_historic = table.kind is COVER and not row.condition and _HISTORIC_NAME.fullmatch(row.name)
    if may_be_historic and site.find("basins", row.name, "historic") and not site.find("basins", row.name, "developed"):
        return "historic"
    if stated := row.condition or table.condition:
        is_only_other = table.kind.rank < 2 and not row.condition and stated == "developed"
        if not is_only_other:
            return stated
    kind = "design_points" if row.is_point else table.kind.rows
    if site.find(kind, row.name, "developed"):
        return "developed"
    if site.find(kind, row.name, "historic"):
        return "historic"
    if kind == "basins" and _HISTORIC_NAME.fullmatch(row.name) and not stated and row.name.upper() != "E":
        for column in table.columns:
            most = {
                "imperviousness_pct": _BARE_LAND_PCT,
                "imperviousness_fraction": 0.2,
                "reported.c.10": 0.28,
                "reported.c.5": 0.26,
                "reported.c.2": 0.2,
            }
            limit = most.get(column.key.replace(ANY_STORM, row.storm or ""))
            letter = row.name[0].upper()
            is_series = (
                letter == "E"
                and not row.name.upper().startswith("EX")
                and any(each.name[:1] == "D" for each in table.rows)
            )
            if limit and not is_series and (number := table.number(row, column)) is not None and number <= limit:
                return "historic"
    return "developed"


def _claim(table: Table, row: Row, source: _Source, place: Place, beside: Numbers, remarks: Remarks) -> Claim | None:
    column, origin, kind, among_percents, _ = source
    key, rank = column.key, table.kind.rank
    of_the_row = table.is_guessed, table.part in ("narrative", "plan"), beside
    if key in _WORDS:
        text = table.text(row, key)
        return Claim(key, text, place, rank, origin, False, None, *of_the_row) if text else None
    if (cell := table.cell(row, column)).absent:
        return None
    try:
        value: Any = value_of(table.block.grid, cell, key, kind, among_percents)
        if key == "soil":
            if sum(Decimal(pct) for _, pct in _soil_shares(value)) != 100:
                soil_group(value)
        elif kind == "number" and not isinstance(value, Decimal):
            if key.startswith("surface."):
                return None
            if key.startswith("onward."):
                return Claim("to", cell.text, place, rank, origin, False, None, *of_the_row)
            raise ValueError(f"“{cell.text[:40]}” is not a number")
    except ValueError as error:
        remarks.set_aside(place, f"the soil {error}" if key == "soil" and not cell.fault else str(error))
        return Claim("fault." + key, None, place, rank, origin) if key.startswith(("overland.", "reaches.")) else None
    if key.endswith(ANY_STORM):
        if not row.storm:
            remarks.set_aside(place, "the row does not say which storm this is for")
            return None
        key = key.replace(ANY_STORM, row.storm)
    key = "imperviousness_pct" if key == "imperviousness_fraction" else key
    return Claim(key, value, place, rank, origin, column.weak, row.storm, *of_the_row)


def _as_legs(table: Table, row: Row, claims: list[Claim], reaches: Counter, subject: Subject) -> list[Claim]:
    """A further row of a basin may be a further reach, and a column may say that a row is the overland flow."""
    if says("rows.overland", table.text(row, "segment")) and not table.column("overland.length_ft"):
        renamed = {"reaches.1.length_ft": "overland.length_ft", "reported.tt_min": "reported.ti_min"}
        renamed |= {f"reaches.1.{name}": f"overland.{name}" for name in ("slope", "slope_pct")}
        return [
            c._replace(key=renamed.get(c.key, c.key))
            for c in claims
            if c.key in renamed or not c.key.startswith("reaches.")
        ]
    if TOTAL.fullmatch(table.text(row, "segment")):
        return [each for each in claims if not each.key.startswith(("reaches.", "reported.tt_"))]
    before = reaches[subject, row.storm] if row.lead else 0
    numbers = [
        int(c.key.split(".")[1]) for c in claims if c.key.startswith("reaches.") and ".length_" in c.key and c.value
    ]
    reaches[subject, row.storm] = before + max(numbers, default=0)
    if not before:
        return claims
    return [
        c._replace(key=re.sub(r"(?<=^reaches\.)[0-9]+", lambda n: str(int(n[0]) + before), c.key))
        for c in claims
        if c.key != "reported.tt_min"
    ]


def _add(subject: Subject, claims: list[Claim], seen: dict[str, Claim], remarks: Remarks) -> None:
    """`seen` are the first claims of this table about it."""
    for claim in claims:
        if claim.key in _WORDS:
            subject.words[claim.key].append(claim)
            continue
        first = seen.setdefault(claim.key, claim)
        if first is not claim and first.storm == claim.storm and first.value != claim.value:
            remarks.set_aside(
                claim.place._replace(column=None, box=None),
                f"“{subject.name[:60]}” is also at {first.place._replace(column=None)}, with other figures",
            )
            return
    for claim in claims:
        if claim.key not in _WORDS:
            subject.add(claim)


def _add_point(table: Table, row: Row, basin: Subject, own: list[Claim], totals: list[Claim], site: Site) -> None:
    """Form SF-3 gives a point's totals on a basin's row, and none where that basin is all that drains there."""
    name = table.text(row, "design_point") or (table.text(row.lead, "design_point") if row.lead else "")
    has_totals = any(each.key.startswith("reported.") for each in totals)
    if not name and not has_totals:
        return
    point = site.named("design_points", name or row.name, basin.condition, table.place(row), table.kind.rank)
    basin.words["design_point"].append(
        Claim("design_point", point.name, table.place(row), table.kind.rank, _ON_ITS_ROW)
    )
    if has_totals:  # A later row of one point has the fuller sum.
        point.drop(
            *(
                each.key
                for each in totals
                if any(
                    c.origin.column is each.origin.column and c.storm == each.storm
                    for c in point.claims.get(each.key, [])
                )
            )
        )
    for claim in totals:
        point.add(claim)
    for claim in own:
        if claim.key in ("remarks", "contributing", "to"):
            point.words[claim.key].append(claim)


def _tidy_legs(columns: set[Column], reaches: Counter) -> None:
    """The travel time on a basin's first row is that of its first reach alone."""
    several = {basin: count for (basin, _), count in reaches.items()}
    for basin in (each for each in several if several[each] > 1):
        rows = {
            claim.place.row
            for key in basin.claims
            if key.startswith("reaches.")
            for claim in basin.claims[key]
            if claim.origin.column in columns
        }
        if len(rows) > 1:
            basin.drop("reported.tt_min")
