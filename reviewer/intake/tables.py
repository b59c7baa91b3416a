"""Read one table into the submittal, joining its rows to others by id."""

import re
from decimal import Decimal
from itertools import accumulate
from typing import Any

from reviewer.intake import columns as headings
from reviewer.intake import cuhp, lists
from reviewer.intake.consultants import ROW_STORM
from reviewer.intake.keys import Table, path_of
from reviewer.intake.layout import Block
from reviewer.intake.reading import Reading
from reviewer.intake.records import Record, records
from reviewer.intake.vocabulary import split
from rules.submittal.document import Document
from rules.submittal.model import ROW_NAMES, Reach
from rules.submittal.problems import source_key

_MOST_LISTED = 30


def read_table(block: Block, table: Table, reading: Reading) -> bool:
    """False if it has no column worth reading."""
    columns = headings.decide(block, table, reading)
    if not any(column.doubt or column.key not in ("", "id", "storm") or column.exact for column in columns):
        return False
    for column in columns:
        if column.doubt:
            reading.problem(block.grid.place(block.body.start - 1, column.at), headings.question(column))
            reading.partial = True
    skipped: list[str] = []
    rows = list(records(block, table, columns, reading, skipped))
    if not any(column.key == "id" for column in columns):
        rows = _named_for_the_only_pond(block, table, rows, reading)
    account = [headings.account(column, block, table) for column in columns]
    if table.name in ROW_NAMES:
        count = _add_rows(block, table, rows, reading, skipped, keyed=all(each.exact for each in columns if each.key))
    else:
        count = len(rows := [each for each in rows if _has_name(block, each, reading)])
        lists.READERS[table.name](block, table, rows, reading)
    if rows or any(column.doubt for column in columns):
        more = [f"and {len(skipped) - _MOST_LISTED:,} more"] * (len(skipped) > _MOST_LISTED)
        place = block.grid.place(block.top)
        summary = {"place": place, "table": table.title, "rows": count, "skipped": skipped[:_MOST_LISTED] + more}
        reading.tables.append(summary | {"columns": account})
    return True


def _named_for_the_only_pond(block: Block, table: Table, rows: list[Record], reading: Reading) -> list[Record]:
    ponds = list(reading.rows("ponds"))
    if table.name == "stages" and len(ponds) == 1:
        return [each._replace(values=each.values | {"id": ponds[0]}) for each in rows]
    if block.grid.pages:
        reading.notes.append(f"{block.grid.place()}: a table that names no pond or basin was not read.")
    elif not reading.partial:
        reading.problem(block.grid.place(block.top), f"the table needs a column of names, headed “{table.id_heading}”")
    return []


def _has_name(block: Block, record: Record, reading: Reading) -> bool:
    if "id" not in record.values:
        reading.problem(record.places.get("id") or block.grid.place(record.row), "the row has values but no name")
    return "id" in record.values


def _add_rows(block: Block, table: Table, rows: list[Record], reading: Reading, skipped: list[str], keyed: bool) -> int:
    kept: dict[tuple[str, Any], Record] = {}
    last = None
    for record in rows:
        values = record.values
        _add_totals(block, record, reading)
        given = values.keys() - {"id", "design_point", "storm"}
        if not keyed and not given and any(key.startswith("total.") for key in record.places):
            continue
        if last and given and values.get("id") in (None, last.values["id"]) and _is_further_reach(given):
            _append_reach(last, record)
        elif "id" not in values and _is_unnamed_total(record, list(kept.values())):
            skipped.append(f"row {record.row + 1}: a total")
        elif _has_name(block, record, reading):
            if (first := kept.setdefault((values["id"], values.get("storm")), record)) is not record:
                message = f"the id “{values['id'][:60]}” is a duplicate of {first.places['id']}"
                reading.problem(record.places["id"], message)
            last = record
    is_complete = _assign_listed_basins(list(kept.values()), reading)
    is_printout = not keyed and "override" not in _contexts(block)
    for record in kept.values():
        values = record.values
        if table.name == "catchments":
            cuhp.settle(values, reading, is_printout=is_printout)
        if record.condition == "historic" and table.name != "design_points":
            values.setdefault("condition", "historic")
            reading.notes.append(f"{block.grid.place()}: rows under a title that says so were taken as historic.")
        if table.name == "design_points" and not keyed and not is_complete and "to" not in record.places:
            values["upstream_unknown"] = True
        if not keyed:
            _drop_empty_legs(values)
        _add(table.name, record, block, reading)
    return len({name for name, _ in kept})


def _assign_listed_basins(points: list[Record], reading: Reading) -> bool:
    """If each point lists basins that no other lists, those lists are the whole network."""
    named = [re.split(r" ?(?:[,;+&]|\band\b) ?", point.values.pop("contributing", "")) for point in points]
    listed = [(name, point) for names, point in zip(named, points, strict=True) for name in names]
    basins = reading.rows("basins")
    if len(dict(listed)) < len(listed) or not all(
        name in basins and basins[name].get("design_point") in (None, point.values["id"]) for name, point in listed
    ):
        return False
    for name, point in listed:
        basins[name]["design_point"] = point.values["id"]
    return True


def _contexts(block: Block) -> set[str]:
    return {name for heading in block.headings for name in heading.meaning.around}


def _add_totals(block: Block, record: Record, reading: Reading) -> None:
    """Form SF-3 gives a design point's totals on a basin's row."""
    totals = {key: record.values.pop(key) for key in list(record.values) if key.startswith("total.")}
    if totals and "design_point" not in record.values:
        reading.problem(block.grid.place(record.row), "the row has total runoff but names no design point")
    elif totals:
        values = {key.replace("total", "reported", 1): value for key, value in totals.items()}
        values |= {"id": record.values["design_point"], "storm": record.values.get("storm"), "upstream_unknown": True}
        places = {key.replace("total", "reported", 1): record.places[key] for key in totals}
        _add("design_points", Record(record.row, values, places, None), block, reading)


def _is_further_reach(keys: set[str]) -> bool:
    return all(key.startswith("reaches.1.") or key in ("reported.tt_min", "reported.tc_min") for key in keys) and any(
        ".length_" in key for key in keys
    )


def _append_reach(basin: Record, record: Record) -> None:
    number = 1 + max((int(key.split(".")[1]) for key in basin.values if key.startswith("reaches.")), default=0)
    basin.values.pop("reported.tt_min", None)  # It was the first reach's alone.
    for key, value in record.values.items():
        if key.startswith("reaches.") or key == "reported.tc_min":
            renamed = key.replace(".1.", f".{number}.")
            basin.values[renamed], basin.places[renamed] = value, record.places[key]


def _is_unnamed_total(record: Record, above: list[Record]) -> bool:
    key = next((key for key in record.values if key.startswith("area_")), "")
    areas = [each.values.get(key) for each in (record, *above)]
    numbers = [area for area in areas if isinstance(area, Decimal)]
    sums = list(accumulate(numbers[:0:-1]))[1:]  # Of the last two rows, the last three, and so on
    return len(numbers) == len(areas) and any(abs(each - numbers[0]) <= numbers[0] / 100 for each in sums)


def _drop_empty_legs(values: dict[str, Any]) -> None:
    """Forms leave a zero length, or a K already filled in, where a basin has no such flow."""
    for leg in {key.rpartition(".")[0] for key in values if key.startswith(("reaches.", "overland."))}:
        keys = [key for key in values if key.startswith(leg + ".")]
        lengths = [values[key] for key in keys if ".length_" in key]
        if lengths == [0] or (not lengths and not any(".slope" in key and values[key] for key in keys)):
            for key in keys:
                del values[key]
        elif f"{leg}.k" in values and not _is_surface(values.get(f"{leg}.surface")):
            values.pop(f"{leg}.surface", None)  # A description beside the K that was used


def _is_surface(words: object) -> bool:
    try:
        return bool(Reach.model_validate({"length_ft": 1, "surface": words}).surface)
    except ValueError:
        return False


def _add(table: str, record: Record, block: Block, reading: Reading) -> None:
    values = dict(record.values)
    storm = values.pop("storm", None)
    storm = storm and (split(storm).storm or storm)
    row: Document = {}
    cells = {}
    for key, place in record.places.items():
        if key.endswith(ROW_STORM) and key in values and not storm:
            reading.problem(place, "the row does not say which storm this is for")
            del values[key]
        cells[source_key((table, values["id"], *_path(key, storm)))] = place
    for key, value in values.items():
        *parents, name = _path(key, storm)
        target = row
        for parent in parents:
            target = target.setdefault(parent, {})
            if not isinstance(target, dict):
                break  # Soil given both as a letter and as shares: the letter stands.
        else:
            target[name] = value
    for key in ("reaches", "land_uses", "curve", "peaks"):
        if key in row:
            row[key] = [row[key][number] for number in sorted(row[key], key=int)]
    for keys in (("area_ac", "area_sqmi", "area_sf"), ("length_ft", "length_mi"), ("centroid_ft", "centroid_mi")):
        for twin in [key for key in keys if key in row][1:]:  # One quantity in two units: they must agree.
            reading.add_row(table, {"id": row["id"], twin: row.pop(twin)}, cells, block.grid.place(record.row))
    reading.add_row(table, row, cells, block.grid.place(record.row))


def _path(key: str, storm: str | None) -> tuple[str, ...]:
    if key == "imperviousness_fraction":
        return ("imperviousness_pct",)
    return tuple((storm or "") if part == ROW_STORM else part for part in path_of(key))
