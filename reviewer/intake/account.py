"""What each column of a table was taken to hold, as the applicant is told it."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from reviewer.intake.tables.layout import Block, Heading
from reviewer.intake.template.labels import label, unit_of
from rules.submittal.fields import plain
from rules.submittal.places import letters
from rules.wording import listing

IGNORE = "ignore"
_MOST_LISTED = 30


@dataclass(eq=False, slots=True)
class Column:
    heading: Heading
    id: str  # The same whenever a sheet of this name has these headings
    key: str = ""  # Empty if it is not used. With a doubt, the likeliest reading.
    exact: bool = False  # Named by its key, or by the person
    doubt: str = ""
    choices: list[str] = field(default_factory=list)  # What it may hold, likeliest first, until that is settled
    known: bool = False  # Understood, and holding nothing that the review compares
    weak: bool = False  # Used only for want of a better figure, and never held against one
    condition: str | None = None  # Where existing and future figures stand side by side
    half: int | None = None  # Which of the two figures in each of its cells
    at: int = field(init=False)

    def __post_init__(self) -> None:
        self.at = self.heading.column

    def settle(self, key: str) -> None:
        self.key, self.doubt, self.choices, self.known = key, "", [], not key


def table_id(block: Block) -> str:
    """The same whenever a sheet of this name, or this page, has this title and these headings."""
    grid = block.grid
    return _digest(grid.sheet or str(grid.pages[:1]), *block.titles[:1], *(each.text for each in block.headings))


def layout_id(block: Block) -> str:
    """The same wherever a table has these headings."""
    return "L" + _digest(*(each.text for each in block.headings))


def is_of_layout(answer: str) -> bool:
    """Whether an answer of this name is for every table with some headings, or for a column of those."""
    return answer.startswith("L")


def _digest(*lines: str) -> str:
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()[:8]


def columns_of(block: Block, answers: Mapping[str, str], is_key: Callable[[str], bool]) -> list[Column]:
    """With the keys that the person gave, by a column's id, its place in such a table, or its heading."""
    signature, layout = table_id(block), layout_id(block)
    by_heading = {plain(heading): answer for heading, answer in answers.items()}
    columns = [Column(heading, f"{signature}:{letters(heading.column)}") for heading in block.headings]
    for column in columns:
        answer = answers.get(f"{layout}:{letters(column.at)}") or answers.get(column.id)
        answer = answer or by_heading.get(plain(column.heading.text))
        if answer == IGNORE or (answer and is_key(answer)):
            column.key, column.exact = "" if answer == IGNORE else answer, True
    return columns


@lru_cache(maxsize=5000)
def as_key(heading: Heading) -> str:
    """Any letter case will do, but a hyetograph's name keeps its own."""
    parts = heading.own[-1].split(".")
    kept = 2 if parts[0].lower() in ("reported", "published") else 1 if parts[0].lower() == "soil" else len(parts)
    is_dotted = re.match(
        r"(?i)(reported|published|overland|reaches|land.uses|watershed|overrides)\.\w", heading.own[-1]
    )
    return ".".join([*(part.lower().replace(" ", "_" if is_dotted else " ") for part in parts[:kept]), *parts[kept:]])


def question(column: Column) -> str:
    choices = listing([*column.choices, IGNORE], most=20, joiner="or")
    return f"the column “{column.heading.text}” (id {column.id}) {column.doubt}. Say which it is: {choices}"


def has_unread_numbers(column: Column, block: Block) -> bool:
    return not (column.key or column.exact or column.known) and any(cell.numeric for cell in block.cells(column.at))


def table_entry(block: Block, title: str, rows: int, skipped: list[str], columns: list[Column]) -> dict[str, Any]:
    """One table of "how your files were read"."""
    more = [f"and {len(skipped) - _MOST_LISTED:,} more"] * (len(skipped) > _MOST_LISTED)
    return {
        "id": table_id(block),
        "place": str(block.place),
        "table": title,
        "rows": rows,
        "skipped": skipped[:_MOST_LISTED] + more,
        "columns": [_column_entry(column, block) for column in columns],
    }


def _column_entry(column: Column, block: Block) -> dict[str, Any]:
    unread = has_unread_numbers(column, block)
    choices = column.choices if column.doubt or unread else []
    if_unusual = ", if unusual" * (column.key in ("overrides.d", "overrides.r") and not column.exact)
    return {
        "id": column.id,
        "column": str(column.at + 1) if block.grid.pages or block.grid.origins else letters(column.at),
        "heading": column.heading.text,
        "key": column.key,
        "read_as": label(column.key, with_unit=False) + if_unusual if column.key else "",
        "unit": unit_of(column.key),
        "unread_numbers": unread,
        "question": column.doubt,
        "choices": {key: label(key) for key in choices} | ({IGNORE: "Ignore this column"} if choices else {}),
    }
