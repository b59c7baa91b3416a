"""One page's words and rules become its tables and the lines between them, in reading order."""

from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from reviewer.intake.formats.grid import Cell, Printed
from reviewer.intake.formats.pdf.cells import Pool, Span, Table, box_of, cell_of, inked, rows_of
from reviewer.intake.formats.pdf.phrases import Line, Phrase, lines_of, phrases_of, seen_from, typed_rules
from reviewer.intake.formats.pdf.ruled import ruled_tables
from reviewer.intake.formats.pdf.rules import Drawing, rules_of
from reviewer.intake.formats.pdf.unruled import unruled_tables
from reviewer.intake.formats.pdf.words import Word

_PLAN_WIDTH = 1000  # Points
_MOST_FIGURES = 300


class Block(NamedTuple):
    """A table, or else lines of text, which have no columns."""

    rows: list[list[Cell]]
    columns: list[Span]
    spans: dict[tuple[int, int], tuple[int, int]]
    inked: list[Span]  # For each column, where its narrowest text lies


def layout_of(words: dict[int, list[Word]], drawing: Drawing) -> tuple[list[Block], Printed]:
    """The main direction of writing comes first. Text in another is a table's turned headings, or is read by itself."""
    rules, phrases = {}, {}
    for angle, found in words.items():
        text, typed = typed_rules(found)
        rules[angle] = rules_of(drawing, angle, typed)
        phrases[angle] = phrases_of(text, rules[angle].upright)
    # Numbers weigh most, because a table's turned headings can outnumber its rows.
    numbers = {angle: len([each for each in found if each.numeric]) for angle, found in phrases.items()}
    angles = sorted(phrases, key=lambda angle: -len(phrases[angle]) - 4 * numbers[angle])
    printed = _printed(phrases[angles[0]], numbers[angles[0]], angles[0]) if angles else ()
    tables: dict[int, list[Table]] = {angle: [] for angle in angles}
    for angle in angles:
        if angle % 90 or len(phrases[angle]) < 3:
            continue
        others = [seen_from(each, own, angle) for own in angles if own != angle for each in phrases[own]]
        pool = Pool(phrases[angle] + others)
        tables[angle] = ruled_tables(pool, rules[angle])
        pool.taken.update(aside := _not_headings(others, pool, angle, phrases))
        tables[angle] += unruled_tables(pool, rules[angle])
        taken = {each.turned or each for each in pool.taken - aside} if others else pool.taken
        phrases = {own: [each for each in found if each not in taken] for own, found in phrases.items()}
    return [block for angle in angles for block in _ordered(tables[angle], phrases[angle], angle)], printed


def _printed(phrases: list[Phrase], numbers: int, angle: int) -> Printed:
    """Finding tables may part a label from its value. A page that is one great table has no labels."""
    if numbers > _MOST_FIGURES and len([each for each in phrases if "=" in each.text]) < 4:
        return ()
    return tuple(
        tuple(
            (each.text, box_of(each.x0, each.top, each.x1, each.bottom, angle), each.x0, each.x1)
            for each in line.phrases
        )
        for line in lines_of(phrases)
    )


def _not_headings(others: list[Phrase], pool: Pool, angle: int, phrases: dict[int, list[Phrase]]) -> set[Phrase]:
    """Turned text that has no number under it heads no column."""
    upended = set(phrases.get((angle + 180) % 360, []))
    return {
        each
        for at, each in enumerate(others)
        if each not in pool.taken and (at > 500 or each.turned in upended or not _has_row_under(each, pool))
    }


def _has_row_under(phrase: Phrase, pool: Pool) -> bool:
    reach = 12 * phrase.size
    under = pool.within(phrase.x0 - reach, phrase.bottom, phrase.x1 + reach, phrase.bottom + reach)
    return sum(each.numeric for each in under) > 1


def _ordered(tables: list[Table], phrases: list[Phrase], angle: int) -> list[Block]:
    """Lines beside a table come after it. Of tables side by side, each has the title that stands over it."""
    extents = []
    for table in tables:
        inside = table.phrases()
        extents.append((min([each.top for each in inside]), max([each.bottom for each in inside]), table))
    tiers: list[list[tuple[float, float, Table]]] = []
    for extent in sorted(extents, key=lambda extent: extent[0]):
        if not tiers or extent[0] > tiers[-1][0][0] + 0.5 * (tiers[-1][0][1] - tiers[-1][0][0]):
            tiers.append([])
        tiers[-1].append(extent)
    phrases, drawn = _off_the_map(phrases, tables)
    tops = [tier[0][0] for tier in tiers]
    gaps: list[list[Phrase]] = [[] for _ in range(len(tiers) + 1)]
    for phrase in phrases:
        gaps[bisect_right(tops, phrase.y)].append(phrase)
    blocks = []
    for at, tier in enumerate(tiers):
        tier.sort(key=lambda extent: extent[2].columns[0])
        titles = [gaps[at]]
        for top, _, table in tier[1:]:
            left, right = table.columns[0][0], table.columns[-1][1]
            over = {
                each
                for each in titles[0] + gaps[at + 1]
                if left - 2 * each.size < each.x0 < right and top - 4 * each.size < each.y < top
            }
            titles[0], gaps[at + 1] = (
                [each for each in found if each not in over] for found in (titles[0], gaps[at + 1])
            )
            titles.append(sorted(over, key=lambda each: (each.x0, each.top)))
        for title, (_, _, table) in zip(titles, tier, strict=True):
            blocks += [*_lines(title, angle), Block(rows_of(table, angle), table.columns, table.spans, inked(table))]
    return blocks + _lines(gaps[-1], angle) + _lines(drawn, angle)


def _off_the_map(phrases: list[Phrase], tables: list[Table]) -> tuple[list[Phrase], list[Phrase]]:
    """On a plan sheet, the text in line with the tables, and the labels that would part them from their titles."""
    if not tables or len(phrases) < 30:
        return phrases, []
    width = max(each.x1 for each in phrases) - min(each.x0 for each in phrases)
    spans = [(table.columns[0][0], table.columns[-1][1]) for table in tables[:50]]
    if width < _PLAN_WIDTH or any(right - left > 0.4 * width for left, right in spans):
        return phrases, []
    near = {each for each in phrases if any(each.x1 > left and each.x0 < right for left, right in spans)}
    return [each for each in phrases if each in near], [each for each in phrases if each not in near]


def _spaced(line: Line) -> list[list[Phrase]]:
    """Outside a table, a gap no wider than a space parts only two numbers, or a label and its value."""
    cells = [line.phrases[:1]]
    for left, right in pairwise(line.phrases):
        is_near = -0.2 * left.size < right.x0 - left.x1 < 0.4 * left.size
        if not is_near or left.numeric or left.text[-1] in ":=":
            cells.append([])
        cells[-1].append(right)
    return cells


def _lines(phrases: list[Phrase], angle: int) -> list[Block]:
    lines = lines_of(phrases)
    gaps = [(b.top - a.bottom) / min(a.size, b.size) for a, b in pairwise(lines)]
    usual = min(max(sorted(gaps)[len(gaps) // 5], 0), 1.3) if len(gaps) > 3 else 0.25
    rows: list[list[Cell]] = []
    for line, gap in zip(lines, [0, *gaps], strict=False):
        if gap > usual + 0.3:
            rows.append([])
        rows.append([cell_of(cell, angle) for cell in _spaced(line)])
    return [Block(rows, [], {}, [])] if rows else []
