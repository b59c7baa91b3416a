"""One page of a PDF, or one sheet, as far as it can be known before any table on it is read."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from reviewer.intake.formats.grid import Grid
from reviewer.intake.formats.pdf.faces import Face
from reviewer.intake.printouts.forms import Form, identify
from reviewer.intake.tables.titles import is_prose
from reviewer.intake.words import data, phrase

_MOST_LINES = 400
_WORD = re.compile("[A-Za-z]{2}")
_EDGE = 2  # Lines at the head, and at the foot, that may run from page to page


@dataclass(eq=False)
class Leaf:
    grids: list[Grid]
    face: Face
    running: frozenset[str] = frozenset()  # Its heads and feet that other pages have too, without their numbers

    @property
    def file(self) -> str:
        return self.grids[0].file

    @property
    def page(self) -> int | None:
        return self.grids[0].pages[0] if self.grids[0].pages else None

    @cached_property
    def lines(self) -> list[str]:
        rows = (row for grid in self.grids for row in grid.rows[:_MOST_LINES])
        return [line for row in rows if (line := " ".join([cell.text for cell in row if cell.text]))][:_MOST_LINES]

    @cached_property
    def worded(self) -> list[str]:
        """The lines that are more than a row of figures."""
        return [line for line in self.lines if _WORD.search(line)]

    @cached_property
    def edges(self) -> list[str]:
        return [*self.lines[:_EDGE], *self.lines[-_EDGE:]]

    @cached_property
    def body(self) -> list[str]:
        """Without its running heads and feet."""
        return [line for line in self.lines if line not in self.edges or _outline(line) not in self.running]

    @cached_property
    def words(self) -> set[str]:
        return set(re.findall("[a-z]{4,}", " ".join(self.worded).lower()))

    @cached_property
    def prose_lines(self) -> int:
        return sum(len(line) > 60 and is_prose(line) for line in self.worded)

    @cached_property
    def forms(self) -> tuple[Form, ...]:
        """A report's text may speak of a printout, and is none."""
        return identify(self.unspoken if self.prose_lines > 2 else self.lines)

    @cached_property
    def unspoken(self) -> list[str]:
        """The lines that are no sentences."""
        return [line for line in self.lines if 2 * sum(map(str.islower, words := line.split())) < len(words)]

    @property
    def has_table(self) -> bool:
        return any(not grid.is_lines and len(grid.rows) > 1 for grid in self.grids)

    def looks_like(self, other: "Leaf") -> bool:
        is_set_alike = self.face.fonts == other.face.fonts and self.face.width_pt == other.face.width_pt
        return bool(self.running & other.running) or (is_set_alike and not self.running and not other.running)


def leaves_of(grids: Iterable[Grid], faces: Mapping[int, Face]) -> list[Leaf]:
    """Of one file."""
    runs = (list(run) for _, run in groupby(grids, lambda grid: grid.pages[0] if grid.pages else id(grid)))
    leaves = [Leaf(run, faces.get(run[0].pages[0], Face()) if run[0].pages else Face()) for run in runs]
    outlines = [{_outline(line) for line in leaf.edges if not phrase("parts.label").match(line)} for leaf in leaves]
    counts = Counter(line for own in outlines for line in own)
    for leaf, own in zip(leaves, outlines, strict=True):
        leaf.running = frozenset(line for line in own if counts[line] > 1 and len(line) > 8 and leaf.page)
    return leaves


def method_of(leaf: Leaf) -> str:
    """The program that printed it, if Outfall does not recompute that program's method."""
    text = "\n".join(leaf.worded)
    return next(
        (name for name, pattern in data("phrases")["methods"].items() if re.search(pattern, text, re.MULTILINE)), ""
    )


def _outline(line: str) -> str:
    return re.sub(r"[^a-z]+", " ", line.lower()).strip()
