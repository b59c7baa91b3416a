"""A submittal's document as values are joined into it, with where each stood and what is wrong with them."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from reviewer.intake.remarks import Remarks
from rules import Problem
from rules.submittal.consistency import row_id
from rules.submittal.document import Document
from rules.submittal.fields import plain, soil_group
from rules.submittal.figures import OTHER_UNITS, figure
from rules.submittal.model import ROW_NAMES
from rules.submittal.places import Place
from rules.submittal.problems import describe, locate, source_key

Path = tuple[str, ...]


@dataclass
class Draft:
    document: Document = field(default_factory=dict)
    sources: dict[str, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: set[Problem] = field(default_factory=set)  # The problems that an answer about a column settles
    partial: bool = False  # A file or a column is missing from the document
    remarks: Remarks = field(default_factory=Remarks)
    _rows: dict[str, dict[str, Document]] = field(default_factory=dict)

    def copy(self) -> "Draft":
        document, rows = deepcopy((self.document, self._rows))
        problems, questions = list(self.problems), set(self.questions)
        return Draft(document, dict(self.sources), problems, questions, self.partial, self.remarks + Remarks(), rows)

    def problem(self, place: Place | str, message: str) -> None:
        """A fault that stops the review."""
        self.problems.append(Problem(str(place), message))

    def ask(self, place: Place, question: str) -> None:
        self.problem(place, question)
        self.questions.add(self.problems[-1])

    def rows(self, table: str) -> dict[str, Document]:
        return self._rows.setdefault(table, {})

    def get(self, *path: str) -> Any:
        value: Any = self.document
        for key in path:
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def place_of(self, *path: str) -> Place | None:
        return locate(self.sources, path)

    def put(self, path: Path, value: Any, place: Place) -> None:
        """Set one value outside the tables of rows."""
        for key in reversed(path):
            value = {key: value}
        self._merge(self.document, value, (), {source_key(path): place}, place)
        self.sources.setdefault(source_key(path), place)

    def add_document(self, document: Document, place: Place) -> None:
        """Join a JSON submittal, or a part of one."""
        for key, value in document.items():
            if key == "readings":
                continue  # What is typed is proved.
            names = [row_id(row) for row in value] if key in ROW_NAMES and isinstance(value, list) else None
            if names is None:
                self.put((key,), value, place)
                continue
            earlier = set(self.rows(key))
            self.sources.setdefault(key, place)
            for name, row in zip(names, value, strict=True):
                if name in earlier or (name and name not in self.rows(key)):
                    self.add_row(key, row, {}, place)
                    earlier.discard(name)
                else:  # Nameless or a duplicate: the model says which.
                    self._table(key, place).append(row)

    def add_row(self, table: str, row: Document, cells: dict[str, Place], place: Place) -> None:
        """Join a row to any of the same id. `cells` are the places of its values, by `source_key`."""
        name = row_id(row)
        if (known := self.rows(table).get(name)) is None:
            self._table(table, place).append(row)
            self.rows(table)[name] = row
            self.sources[source_key((table, name))] = place
            self.sources.update(cells)
            return
        self._merge(known, {key: value for key, value in row.items() if key != "id"}, (table, name), cells, place)
        for key, cell in cells.items():
            self.sources.setdefault(key, cell)

    def _table(self, table: str, place: Place) -> list[Any]:
        if self.document.get(table) is None:
            self.document[table] = []
        if not isinstance(self.document[table], list):
            self.problem(place, f"its {table} cannot be joined to another file's, which are not a list")
            return []
        return self.document[table]

    def _merge(self, known: Document, new: Document, path: Path, cells: Mapping[str, Place], place: Place) -> None:
        for key, value in new.items():
            twin = key if key in known else next((name for name in known if _unit(name)[0] == _unit(key)[0]), key)
            old, here = known.get(twin), (*path, key)
            if old is None:
                known[key] = value
                if not cells and path:
                    self.sources.setdefault(source_key(here), place)
            elif isinstance(old, dict) and isinstance(value, dict) and twin == key:
                self._merge(old, value, here, cells, place)
            elif _parts(old) and _parts(value) and len(old) == len(value):
                for number, (first, second) in enumerate(zip(old, value, strict=True), 1):
                    self._merge(first, second, (*here, str(number)), cells, place)
            elif value is not None and not _same(twin, old, key, value):
                first = describe(self.sources, (*path, twin))
                message = f"gives {_shown(value)}, but {first} gives {_shown(old)}. Correct one, or use different ids"
                self.problem(locate(cells, here) or place, message)
            elif twin == key and isinstance(old, Decimal) and isinstance(value, Decimal) and _finer(value, old):
                known[key] = value
                self.sources[source_key(here)] = locate(cells, here) or place


def _unit(key: str) -> tuple[str, float]:
    """The quantity that a key names, and the size of its unit."""
    return (key, 1.0) if key in ("area_ac", "volume_cf") else OTHER_UNITS.get(key, (key, 1.0))


def _parts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _same(old_key: str, old: Any, key: str, new: Any) -> bool:
    """Whether two tables can have printed the same value."""
    try:
        if key == "soil" and isinstance(old, str):
            return soil_group(old) == soil_group(new)
        if isinstance(old, Decimal) and isinstance(new, Decimal) and key not in ("design_point", "to"):
            first, second = figure(old, scale=_unit(old_key)[1]), figure(new, scale=_unit(key)[1])
            rooms = [each.half_unit for each in (first, second)]
            return first == second or (rooms[0] != rooms[1] and abs(first - second) <= sum(rooms) * 0.9999)
    except ValueError:
        return False
    return old_key == key and (old == new or (key not in ("design_point", "to") and plain(old) == plain(new)))


def _finer(new: Decimal, old: Decimal) -> bool:
    return figure(new).half_unit < figure(old).half_unit


def _shown(value: Any) -> str:
    return "other values" if isinstance(value, dict | list) else f"“{str(value)[:40]}”"
