"""All that one sheet or one PDF page holds: its tables, its labelled values and its lines of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from reviewer.intake.formats.grid import Grid, Printed, around
from reviewer.intake.printouts.forms import Form
from reviewer.intake.tables import turned
from reviewer.intake.tables.layout import OWN_IDS, Block, Heading, find_blocks, is_label
from reviewer.intake.tables.names import Title
from reviewer.intake.tables.pairs import Pair, pairs_in
from reviewer.intake.tables.records import Part, records_in
from reviewer.intake.tables.titles import is_prose
from reviewer.intake.words import may_say
from rules.submittal.places import Place

_DIVIDER_CHARACTERS = 200  # A page with so little text only names what follows it.
_MOST_LOOSE_ROWS = 3000
_FULL_LINE = 45  # Characters in a line that may run on to the next
_ABBREVIATIONS = ("No", "Pt", "Eq", "Fig", "Vol", "approx", "ac", "in")
_END = re.compile(r"\." + "".join(rf"(?<!\b{each}\.)" for each in _ABBREVIATIONS) + r" +(?=[A-Z(•])")


@dataclass(eq=False)
class Page:
    grids: list[Grid]
    blocks: list[Block] = field(default_factory=list)
    records: list[Block] = field(default_factory=list)  # Made from its labelled values
    pairs: list[Pair] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)  # Its tables, labelled values and titles, in order
    lines: list[tuple[str, Place]] = field(default_factory=list)  # Outside the tables. An empty one ends a paragraph.
    titles: list[str] = field(default_factory=list)  # The lines that are no sentences
    part: str = "calculations"  # The kind of part that it is in
    is_guessed: bool = False  # Its text was recognized from a picture
    forms: tuple[Form, ...] = ()  # The known printouts that it is of
    printed: Printed = ()

    def is_for(self, reader: str) -> bool:
        """A known printout goes only to the readers that its form names."""
        return not self.forms or any(reader in form.reads for form in self.forms)

    @property
    def place(self) -> Place:
        return self.grids[0].place()

    @cached_property
    def paragraphs(self) -> list[list[tuple[str, Place]]]:
        """Their sentences, each with the place of its first line and a box around all of them."""
        runs: list[list[tuple[str, Place]]] = []
        before = ""
        for text, place in self.lines:
            if text and place.page and len(before) > _FULL_LINE:
                runs[-1].append((text, place))
            elif text:
                runs.append([(text, place)])
            before = text
        return [list(_sentences(run)) for run in runs]

    @cached_property
    def sentences(self) -> list[tuple[str, Place]]:
        return [each for paragraph in self.paragraphs for each in paragraph]

    @cached_property
    def text(self) -> str:
        return " ".join([text for text, _ in self.lines])

    def sentences_that_may_say(self, name: str) -> list[tuple[str, Place]]:
        """`name` is that of a pattern which has cues."""
        return [each for each in self.sentences if may_say(name, each[0])] if may_say(name, self.text) else []


def _sentences(lines: list[tuple[str, Place]]) -> Iterator[tuple[str, Place]]:
    whole = " ".join(text for text, _ in lines)
    start, line, line_end = 0, 0, len(lines[0][0])
    for end in [*(found.end() for found in _END.finditer(whole)), len(whole)]:
        while line_end < start:
            line += 1
            line_end += 1 + len(lines[line][0])
        last, last_end = line, line_end
        while last_end + 1 < end:
            last += 1
            last_end += 1 + len(lines[last][0])
        place = lines[line][1]
        if last > line:
            place = place._replace(box=around([each.box for _, each in lines[line : last + 1] if each.box]))
        yield whole[start:end].strip()[:1000], place
        start = end


def pages_of(grids: list[Grid], divider: str = "", are_printouts: bool = False) -> Iterator[Page]:
    """`divider` is the title of the section that they are in. A known printout is no sheet about one basin."""
    section = [divider] * bool(divider)
    last: Block | None = None
    for _, run in groupby(grids, lambda grid: (grid.file, grid.pages[0]) if grid.pages else id(grid)):
        page = Page(list(run))
        first = next((grid for grid in page.grids if not grid.is_lines), None)
        starts = [_add(page, grid, last if grid is first else None) for grid in page.grids]
        last = page.blocks[-1] if page.blocks else None
        if page.grids[0].pages:
            texts = [text for text, _ in page.lines if text]
            if not page.blocks and sum(map(len, texts)) < _DIVIDER_CHARACTERS:
                section = texts
            _surround(page, starts, section)
        if not are_printouts and (page.pairs or any(not block.grid.origins for block in page.blocks)):
            _add_records(page, section)
        yield page


def _add(page: Page, grid: Grid, last: Block | None) -> tuple[int, int]:
    """Returns how many lines and blocks the page had before this grid."""
    before = len(page.lines), len(page.blocks)
    taken: dict[int, set[int]] = {}  # By row, the columns that are in a table
    rest = grid
    for block, rows in turned.across_the_columns(grid):
        page.blocks.append(block)
        rest = replace(rest, rows=[[] if at in rows else cells for at, cells in enumerate(rest.rows)])
    blocks = [] if grid.is_lines else find_blocks(rest)
    if last and (carried := _carried_over(rest, blocks[0].top if blocks else len(rest.rows), last)):
        blocks.insert(0, carried)
    page.blocks += (blocks := blocks or _without_headings(rest))
    if any(heading.own[-1].lower() in OWN_IDS for block in blocks for heading in block.headings):
        return before  # Outfall's own tables say nothing outside their rows.
    whole = {row for block in blocks for row in range(block.top, block.body.stop)}
    if len(whole) > _MOST_LOOSE_ROWS:
        rest = replace(rest, rows=[[] if at in whole else cells for at, cells in enumerate(rest.rows)])
    else:
        named = [
            block
            for block in blocks
            if sum(bool(each.meaning.term) for each in block.headings) > 1 or len(block.body) > 40
        ]
        named = [block for block in named if block.body and not _is_by_storm(block)]
        for block in named:
            columns = set(block.columns)
            taken |= {
                row: taken[row] | columns if row in taken else columns for row in range(block.top, block.body.stop)
            }
    pairs = list(pairs_in(rest, taken, page.pairs[-1].section if page.pairs else ""))
    page.pairs += pairs
    parts: list[tuple[int, Part]] = [(block.top, block) for block in blocks if not _is_by_storm(block)]
    parts += [(pair.row, pair) for pair in pairs]
    labelled = {pair.row for pair in pairs if pair.values[0].cell.numeric}
    for row, cells in enumerate(rest.rows[: 20 * _MOST_LOOSE_ROWS]):
        loose = [cell for at, cell in enumerate(cells) if at not in taken[row]] if row in taken else cells
        text = " ".join([cell.text for cell in loose if cell.text])
        if text or (page.lines and page.lines[-1][0]):
            page.lines.append((text, grid.place(row)))
        if text and not is_prose(text):
            page.titles.append(text)
            own = (cell.text for cell in loose if not is_label(cell))
            parts += [(row - 1, Title(each, page.lines[-1][1], row in labelled)) for each in own if len(each) > 6]
    page.parts += [part for _, part in sorted(parts, key=lambda each: each[0])]
    return before


def _without_headings(grid: Grid) -> list[Block]:
    """A PDF's table of numbers whose headings were not found is still there for a person to name."""
    if not grid.pages or grid.is_lines:
        return []
    width = max(map(len, grid.rows), default=0)
    full = sum(sum(cell.numeric for cell in row) > 3 and not any(map(is_label, row)) for row in grid.rows)
    if full < max(2, 0.6 * len(grid.rows)):
        return []
    return [Block(grid, 0, range(len(grid.rows)), range(width), [Heading(at, ("Unheaded",)) for at in range(width)])]


def _is_by_storm(block: Block) -> bool:
    """Such as "C2, C5, C100" over one labelled line of values."""
    return len(block.body) < 4 and all(each.meaning.storm for each in block.headings)


def _carried_over(grid: Grid, rows: int, last: Block) -> Block | None:
    """Rows with no headings, at the top of a page, go on from the last table if they have its columns."""
    before = last.grid
    if not (grid.pages and before.pages and rows) or (grid.file, grid.pages[0] - 1) != (before.file, before.pages[-1]):
        return None
    if max(map(len, grid.rows)) != max(map(len, before.rows)) or not any(
        c.numeric for r in grid.rows[:rows] for c in r
    ):
        return None
    return Block(grid, 0, range(rows), last.columns, last.headings, list(last.titles))


def _surround(page: Page, starts: list[tuple[int, int]], section: list[str]) -> None:
    """A PDF's table takes its titles from the lines since the last table, and then from its page's head and foot."""
    texts = [text for text, _ in page.lines]
    since = 0
    tables_at = [lines for (lines, _), grid in zip(starts, page.grids, strict=True) if not grid.is_lines] or [0]
    head, foot = (
        [text for text in texts[: tables_at[0]] if text][:4],
        [text for text in texts[tables_at[-1] :] if text][-2:],
    )
    for (lines, first), (_, end) in zip(starts, [*starts[1:], (0, len(page.blocks))], strict=True):
        for block in page.blocks[first:end]:
            block.titles += [text for text in texts[since:lines][::-1] if text][:12]
            block.outer = [*head, *foot, *section]
        since = lines if end > first else since


def _add_records(page: Page, section: list[str]) -> None:
    grid = page.grids[0]
    for record, replaced in records_in(grid, page.parts, page.titles[:8] + page.titles[-2:]):
        record.outer = [grid.sheet, *section] if grid.pages or grid.sheet else []
        page.records.append(record)
        page.blocks = [block for block in page.blocks if block is not replaced and not _is_by_storm(block)]
