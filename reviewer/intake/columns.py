"""Decide what each column of a table holds. Where that is in doubt, ask."""

import hashlib
import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from reviewer.intake import consultants
from reviewer.intake.consultants import Guess
from reviewer.intake.grid import letters
from reviewer.intake.keys import TABLES, Table, kind_of, top_keys
from reviewer.intake.labels import label, unit_of
from reviewer.intake.layout import Block, Heading
from reviewer.intake.reading import Reading
from rules.submittal.fields import plain
from rules.wording import listing

IGNORE = "ignore"
_CUHP_TERMS = {"centroid", "raingage", "ct", "cp", "w50", "excess", "decay", "initial_rate", "peak_time", "swmm_node"}
_CUHP_SUMMARY_TERMS = {"", "id", "area", "imperviousness", "q", "volume", "storm", "design_point"}


@dataclass
class Column:
    heading: Heading
    id: str  # The same whenever a sheet of this name has these headings
    key: str = ""  # Empty if it is ignored or in doubt
    exact: bool = False  # Named by its key, or by the person
    doubt: str = ""
    choices: list[str] = field(default_factory=list)

    @property
    def at(self) -> int:
        return self.heading.column


def table_of(block: Block, reading: Reading) -> Table | None:
    names = [_as_key(heading) for heading in block.headings]
    terms = {heading.meaning.term for heading in block.headings}

    def fit(table: Table) -> tuple[int, bool]:
        hinted = plain(table.title).removesuffix("s") in plain(block.grid.sheet or block.grid.file)
        return sum(name != "id" and bool(kind_of(table.row, name)) for name in names), hinted

    if (named := [table for table in TABLES.values() if table.id_heading in names]) and named[0].name != "rainfall":
        return max(named, key=fit)
    if "id" in names and any("_" in name for name in names):
        kinds = ("basins", "catchments", "design_points", "ponds", "stages", "swmm_nodes", "flows")
        best = max((TABLES[name] for name in kinds), key=fit)
        if fit(best)[0] * 2 >= len(names) - 1:
            return best
    if "id" in terms:
        is_cuhp = terms & _CUHP_TERMS or (terms <= _CUHP_SUMMARY_TERMS and _lists_catchments(block, reading))
        return TABLES["catchments" if is_cuhp else "basins"]
    if {"stage", "q"} <= terms:
        return TABLES["stages"]
    if "design_point" in terms:
        return TABLES["design_points"]
    return TABLES["rainfall"] if "storm" in terms and (terms & {"p1", "rain"} or named) else None


def _lists_catchments(block: Block, reading: Reading) -> bool:
    column = next(heading.column for heading in block.headings if heading.meaning.term == "id")
    names = {cell.text for cell in block.cells(column)}
    return bool(names & reading.rows("catchments").keys()) and not names & reading.rows("basins").keys()


def decide(block: Block, table: Table, reading: Reading) -> list[Column]:
    layout = "\n".join(
        [
            block.grid.sheet or str(block.grid.pages[:1]),
            *block.titles[:1],
            *(heading.text for heading in block.headings),
        ]
    )
    signature = hashlib.sha256(layout.encode(errors="replace")).hexdigest()[:8]
    columns = [Column(heading, f"{signature}:{letters(heading.column)}") for heading in block.headings]
    by_heading = {plain(heading): answer for heading, answer in reading.answers.items()}
    guesses = consultants.guesses(block, table, reading)
    for column, guess in zip(columns, guesses, strict=True):
        name, answer = (
            _as_key(column.heading),
            reading.answers.get(column.id, by_heading.get(plain(column.heading.text))),
        )
        if answer == IGNORE or (answer and _is_key(table, answer)):
            column.key, column.exact = "" if answer == IGNORE else answer, True
        elif name == table.id_heading or (kind_of(table.row, name) and not _needs_a_unit(name, block)):
            column.key, column.exact = "id" if name == table.id_heading else name, True
        elif block.cells(column.at) or guess.key == "id":
            column.key, column.doubt, column.choices = guess if guess.key or guess.doubt else _misspelled(name, table)
    _settle_rivals(block, columns)
    return columns


def account(column: Column, block: Block, table: Table) -> dict[str, Any]:
    """One line of "how your files were read"."""
    unread = not column.key and not column.exact and any(cell.numeric for cell in block.cells(column.at))
    unread = unread and not consultants.is_working(column.heading)
    choices = column.choices or (consultants.usual_keys(table, column.heading) if unread else [])
    return {
        "id": column.id,
        "column": str(column.at + 1) if block.grid.pages else letters(column.at),
        "heading": column.heading.text,
        "key": column.key,
        "read_as": label(column.key, with_unit=False)
        + ", if unusual" * (column.key in ("overrides.d", "overrides.r") and not column.exact)
        if column.key
        else "",
        "unit": unit_of(column.key),
        "unread_numbers": unread,
        "question": column.doubt,
        "choices": {key: label(key) for key in choices} | ({IGNORE: "Ignore this column"} if choices else {}),
    }


def question(column: Column) -> str:
    choices = listing([*column.choices, IGNORE], most=20, joiner="or")
    return f"the column “{column.heading.text}” (id {column.id}) {column.doubt}. Say which it is: {choices}"


def _as_key(heading: Heading) -> str:
    """Any letter case will do, but a hyetograph's name keeps its own."""
    parts = heading.own[-1].split(".")
    kept = 2 if parts[0].lower() in ("reported", "published") else 1 if parts[0].lower() == "soil" else len(parts)
    joiner = (
        "_"
        if re.match(r"(?i)(reported|published|overland|reaches|land.uses|watershed|overrides)\.\w", heading.own[-1])
        else " "
    )
    return ".".join([*(part.lower().replace(" ", joiner) for part in parts[:kept]), *parts[kept:]])


def _is_key(table: Table, key: str) -> bool:
    if key.startswith("total.") and table.name == "basins":
        return bool(kind_of(TABLES["design_points"].row, key.replace("total", "reported", 1)))
    return key in ("id", "imperviousness_fraction") or bool(kind_of(table.row, key))


def _needs_a_unit(name: str, block: Block) -> bool:
    """A heading of just "Slope" is a key, in ft/ft, only among other keys."""
    return name == "slope" and not any("_" in heading.own[-1] for heading in block.headings)


def _misspelled(name: str, table: Table) -> Guess:
    first, dot, rest = name.partition(".")
    if " " in name or not ("_" in name or (dot and rest)):
        return Guess()
    near = [key + dot + rest for key in get_close_matches(first, top_keys(table.row), n=2, cutoff=0.75)]
    choices = [key for key in near if kind_of(table.row, key)]
    if not choices and first in ("reported", "overland", "reaches"):
        choices = get_close_matches(name, consultants.usual_keys(table, None), n=3, cutoff=0.5)
    return Guess("", "is not a known key", choices) if near else Guess()


def _settle_rivals(block: Block, columns: list[Column]) -> None:
    """Of several columns that claim one key, keep the one that the headings single out."""
    claims: dict[str, list[Column]] = {}
    for column in columns:
        if column.key:
            claims.setdefault(column.key, []).append(column)
    for key, rivals in claims.items():
        kept = rivals
        for preferred in (
            [each for each in rivals if each.exact],
            [each for each in rivals if "final" in each.heading.meaning.own],
            [each for each in rivals if each.heading.meaning.own & {"total", "composite"}],
            [each for each in rivals if each.heading.meaning.around & {"final", "total", "composite"}],
            [each for each in rivals if "computed" not in each.heading.meaning.around],
        ):
            kept = preferred if len(preferred) == 1 and len(kept) > 1 else kept
        alike = len(kept) == 1 or key == "stage_ft" or len({tuple(block.cells(each.at)) for each in kept}) == 1
        for column in rivals:
            if column is not kept[0] or not alike:
                column.key = ""
            if not alike:
                others = listing([letters(each.at) for each in kept if each is not column])
                column.doubt, column.choices = f"could be the same quantity as column {others}", [key]
            elif column is not kept[0]:
                column.exact = True  # Known, and set aside
