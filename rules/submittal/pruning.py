"""Take values out of a submittal's document, and with them whatever cannot stand alone."""

from collections.abc import Callable, Iterable
from copy import deepcopy

from rules.submittal.consistency import Fault, row_id
from rules.submittal.document import Document, as_dict, as_list
from rules.submittal.figures import OTHER_UNITS
from rules.submittal.model import ROW_NAMES, Reading, Submittal
from rules.submittal.parse import validated
from rules.submittal.references import Subject

Path = tuple[str, ...]

_MOST_ROUNDS = 12
_WHOLE = ("land_uses", "curve", "watershed", "soil", "splits")  # A part of one of these is worse than none.
_LINKS = {"basins": "design_point", "design_points": "to", "ponds": "to"}


def otherwise(submittal: Submittal, readings: Iterable[Reading]) -> Submittal | None:
    """The submittal as it would be if these readings were wrong. None if nothing would be left to review."""
    changed = deepcopy({key: value for key, value in submittal.document.items() if key != "readings"})
    rows = _rows(changed)
    for reading in readings:
        for name in reading.ids or [""]:
            _withdraw(changed, rows, reading, name)
    if "conflicts" in changed:
        changed["conflicts"] = list(filter(None, changed["conflicts"]))
    if other := pruned(changed)[0]:
        other._sources = submittal.sources
    return other


def pruned(
    document: Document, may_remove: Callable[[Path], object] = lambda path: True
) -> tuple[Submittal | None, list[Fault]]:
    """Removes from the document each value that the model refuses. Returns the submittal, and the faults removed."""
    removed: list[Fault] = []
    for _ in range(_MOST_ROUNDS):
        submittal, faults = validated(document)
        rows = _rows(document) if faults else {}
        faults = [(path, why) for path, why in faults if path[:2] in rows and may_remove(path)]
        if not faults:
            return submittal, removed
        for path, why in faults:
            if path[:2] in rows:
                _remove(document, rows, path, is_needed=why.startswith("is required"))
                removed.append((path, why))
    return None, removed


def _rows(document: Document) -> dict[Path, Document]:
    return {(table, row_id(row)): row for table in ROW_NAMES for row in as_list(document.get(table))}


def _withdraw(document: Document, rows: dict[Path, Document], reading: Reading, name: str) -> None:
    subject = (reading.table, name)
    if reading.table == "conflicts":
        document["conflicts"][int(name) - 1] = None
        return
    if (row := document if reading.table == "project" else rows.get(subject)) is None:
        return
    if not reading.keys and reading.table != "project":
        _remove_row(document, rows, subject)
    for key in reading.keys:
        if reading.otherwise is None:
            _pop(row, tuple(key.split(".")))
        else:
            row[key] = reading.otherwise
        if key == "upstream_unknown":
            _cut_links_to(rows, subject)
        elif key == "travel_unknown" and reading.table == "design_points":
            row.pop("reaches", None), row.pop("travel_min", None)


def _remove(document: Document, rows: dict[Path, Document], path: Path, is_needed: bool) -> None:
    table, name, *inner = path
    row = rows[table, name]
    if not inner or inner[0] == "id" or (len(inner) == 1 and is_needed):
        _remove_row(document, rows, (table, name))
    elif inner[0] in ("overland", "reaches"):
        row.pop("overland", None), row.pop("reaches", None)
        row |= {"travel_unknown": True} if table == "design_points" else {}
    elif inner[0] in _WHOLE or len(inner) == 1:
        row.pop(inner[0], None)
        row |= {"upstream_unknown": True} if inner[0] in ("inflow", "bypass") else {}
    elif isinstance(part := row.get(inner[0]), dict):
        is_by_storm = len(inner) > 2 and isinstance(part.get(inner[1]), dict)
        _pop(part, tuple(inner[1:3] if is_by_storm else inner[1:2]))


def _remove_row(document: Document, rows: dict[Path, Document], subject: Subject) -> None:
    """What it drained to may then have land that is not shown."""
    row = rows.pop(subject)
    document[subject[0]] = [each for each in document[subject[0]] if each is not row]
    if target := rows.get(("design_points", _target(row, subject[0]))):
        target["upstream_unknown"] = True
    for pond in as_list(document.get("ponds")) if subject[0] in (*_LINKS, "catchments") else ():
        pond["upstream_unknown"] = True


def _cut_links_to(rows: dict[Path, Document], subject: Subject) -> None:
    for (table, _), row in rows.items():
        if table in _LINKS and _target(row, table) == subject[1]:
            del row[_LINKS[table]]
        if splits := as_list(row.get("splits")):
            row["splits"] = [each for each in splits if as_dict(each).get("to") != subject[1]]
    rows[subject].pop("inflow", None), rows[subject].pop("bypass", None)


def _target(row: Document, table: str) -> str:
    return str(row.get(_LINKS.get(table, ""), "")).removeprefix("design_points:").removeprefix("ponds:")


def _pop(part: Document, path: Path) -> None:
    """In whichever unit it was given."""
    spellings = [path[0], *(name for name, (own, _) in OTHER_UNITS.items() if own == path[0])]
    for key in spellings:
        if len(path) == 1:
            part.pop(key, None)
        elif isinstance(part.get(key), dict):
            _pop(part[key], path[1:])
