"""Tables found from their text: runs of lines whose numbers stand under one another."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from reviewer.intake.formats.pdf.abreast import divide, interleaved
from reviewer.intake.formats.pdf.cells import MOST_CELLS, Pool, Table, compact
from reviewer.intake.formats.pdf.columns import Columns, columns_of, is_crossed, parted
from reviewer.intake.formats.pdf.headings import add_headings, are_names, heading_lines, lowest
from reviewer.intake.formats.pdf.phrases import Line, Phrase, is_labelled, is_worked, lines_of
from reviewer.intake.formats.pdf.rows import group_rows
from reviewer.intake.formats.pdf.rules import Rule, Rules

_MOST_COLUMNS = 100
_MOST_ZONES = 40
_SOLVED = re.compile(r"\w{1,5} ?= ?[0-9.,]+ ?[a-z/%]*")


def unruled_tables(pool: Pool, rules: Rules) -> list[Table]:
    if not any(each.numeric for each in pool.rest()):
        return []
    tables = []
    for zone in _zones(pool, rules):
        tables += _tables(pool.within(*zone), pool, rules)
    return tables + _tables(pool.rest(), pool, rules)


def _zones(pool: Pool, rules: Rules) -> Iterator[tuple[float, float, float, float]]:
    """Stacks of rules of one length that have other things beside them. Each is searched by itself."""
    stacks: dict[tuple[int, int], list[Rule]] = {}
    for rule in sorted(rules.level + rules.shading):
        if rule.end - rule.start > 60:
            stacks.setdefault((round(rule.start / 4), round(rule.end / 4)), []).append(rule)
    zones = [(each[0].start, each[0].at, each[0].end, each[-1].at) for each in stacks.values() if len(each) > 2]
    for left, top, right, bottom in sorted(zones, key=lambda zone: zone[0] - zone[2])[:_MOST_ZONES]:
        beside = pool.within(-1e9, top, left, bottom) + pool.within(right, top, 1e9, bottom)
        if not beside or not (data := list(filter(_is_data, lines_of(pool.within(left, top, right, bottom))))):
            continue
        levels = {round(line.bottom) for line in data}
        has_neighbour = any(z[1] < bottom and z[3] > top and (z[0] > right or z[2] < left) for z in zones)
        is_named = 2 * sum(not line.phrases[0].numeric for line in data) > len(data)
        is_level = len({round(each.bottom) for each in beside} & levels) > 0.7 * len(levels)
        if not is_level or (has_neighbour and (is_named or right - left > 150)):
            yield left, top - 5 * data[0].size, right, bottom + 2 * data[0].size


def _is_data(line: Line) -> bool:
    is_a_row = bool(line.numbers) and 1 < len(line.phrases) <= _MOST_COLUMNS
    return is_a_row and not is_labelled(line.phrases) and not is_worked(line)


def _tables(phrases: list[Phrase], pool: Pool, rules: Rules, depth: int = 0) -> list[Table]:
    lines = lines_of(phrases)
    tables = []
    if depth < 2 and (sides := interleaved(lines)):
        tables = [table for side in sides for table in _tables(side, pool, rules, depth + 1)]
        lines = lines_of(each for each in phrases if each not in pool.taken)
    data = list(map(_is_data, lines))
    start = floor = 0
    while start < len(lines):
        if not data[start]:
            start += 1
            continue
        end, columns = _run(lines, data, start, rules)
        head = heading_lines(lines[max(floor, start - 12) : start], lines[start], columns, rules)
        body = lines[start:end]
        if _are_equations(head + body) or not _is_table(head, body, lines[end : end + 4], columns):
            start = end
            continue
        whole = [each for line in head + body for each in line.phrases]
        if depth < 4 and (x := divide(head, body, columns, rules)) is not None:
            for side in ([each for each in whole if each.x < x], [each for each in whole if each.x >= x]):
                tables += _tables(side, pool, rules, depth + 1)
        else:
            tables.append(_table(head, body, rules))
            pool.taken.update(whole)
        start = floor = end
    return tables


def _are_equations(lines: list[Line]) -> bool:
    """A calculation pad has lines that end in "tc = 7.4 min", and no headings."""
    solved = sum(bool(_SOLVED.fullmatch(line.phrases[-1].text)) for line in lines if len(line.phrases) > 1)
    return 5 * solved >= len(lines) and all(len(line.phrases) < 4 for line in lines)


def _run(lines: list[Line], data: list[bool], start: int, rules: Rules) -> tuple[int, Columns]:
    """Where the rows that begin at a line end, and their columns."""
    columns, numbers = Columns(), Columns()
    end, step = start, 0.0
    for at in range(start, len(lines)):
        line = lines[at]
        if at > start:
            gap = line.y - lines[at - 1].y
            if gap > max(3.6 * line.size, 2.2 * step) or at - end > 5 or len(columns) > _MOST_COLUMNS:
                break
            if not data[at]:
                if _interrupts(line, lines[at - 1], step, columns, numbers):
                    break
                continue
            if not _fits(line, columns, numbers, at - start):
                break
            step = min(step or gap, gap) if gap > line.size else step
        for phrase in line.phrases:
            columns.add(phrase)
            if phrase.numeric:
                numbers.add(phrase)
        end = at + 1
    while end < len(lines) and not data[end] and _trails(lines[end], lines[end - 1], step, columns, numbers, rules):
        end += 1
    return end, columns


def _fits(line: Line, columns: Columns, numbers: Columns, rows: int) -> bool:
    under = [columns.under(each) for each in line.phrases]
    across = sum(len(found) > 1 and each.numeric for found, each in zip(under, line.phrases, strict=True))
    astray = sum(not found for found in under)
    crowded = sum(bool(a) and a == b for a, b in pairwise(under))
    if rows < 3 and astray < len(under):  # The first rows may be sparse.
        return across < 2 and 2 * crowded < len(under)
    return across < 2 and astray + crowded <= 0.6 * len(under) and (2 * crowded < len(under) or len(numbers) < 2)


def _interrupts(line: Line, before: Line, step: float, columns: Columns, numbers: Columns) -> bool:
    """Whether a line with no numbers ends the table, as prose, a title block or new headings do."""
    phrases = line.phrases
    if any(len(each.words) > 14 and len(columns.under(each)) > 1 for each in phrases):
        return True
    if is_labelled(phrases):  # A band row may give its storm's depth.
        return is_labelled(before.phrases)
    worded = sum(
        bool(numbers.under(each)) and any(map(str.isalpha, each.text)) and each.text != "N/A" for each in phrases
    )
    if len(phrases) > 1 and worded >= max(min(2, len(numbers)), len(numbers) / 2):
        is_even = line.y - before.y < 1.2 * step and before.numbers > 0
        return not (is_even and len({each.text for each in phrases}) <= 0.6 * len(phrases))  # One word, repeated
    return len(phrases) > 2 and 2 * sum(not columns.under(each) for each in phrases) > len(phrases)


def _trails(line: Line, last: Line, step: float, columns: Columns, numbers: Columns, rules: Rules) -> bool:
    """Whether a line after the last numbers is still the table's: a wrapped cell, or a row of words or dashes."""
    gap = line.y - last.y
    if gap > 1.3 * max(step, line.size) or is_labelled(line.phrases):
        return False
    if _interrupts(line, last, step, columns, numbers):
        return False
    under = [columns.under(each) for each in line.phrases]
    if gap < 0.8 * line.size and all(len(found) < 2 for found in under):
        return True  # The lower half of a cell that is centred beside the numbers
    if any(len(found) != 1 for found in under):
        return False
    if len(under) > 1:
        return True
    is_closed = is_crossed(rules.level, last.y, line.y, columns)
    return (
        not is_closed
        and not numbers.under(line.phrases[0])
        and gap < (1.4 * line.size if under[0].start else 0.9 * step)
    )


def _is_table(head: list[Line], body: list[Line], after: list[Line], columns: Columns) -> bool:
    rows = sum(map(_is_data, body))
    if (
        len(columns) < 2
        or len(columns) * len(body) > MOST_CELLS
        or any(len(line.phrases) > _MOST_COLUMNS for line in head)
    ):
        return False
    if rows == 1 and after and len(after[0].phrases) > 1 and any(map(_is_data, after)):
        following = after[0]
        if following.top - body[-1].bottom < 0.8 * following.size:  # It is a line of headings that has numbers in it.
            return False
    if rows > 1 and not _is_aligned(body, columns):
        return False
    is_headed = any(len(line.phrases) > 1 for line in head)
    gaps = [b.x0 - a.x1 for line in body[:20] for a, b in pairwise(line.phrases)]
    if (rows == 1 and body[0].numbers == 1 and max(gaps) < body[0].size) or (
        rows < 6 and min(gaps) > (22 if is_headed else 10) * body[0].size
    ):
        return False  # A date in a footer, or labels on a map that happen to line up
    if is_headed:
        widest = max(len(line.phrases) for line in head)
        return rows > 1 or (2 * len(body[0].phrases) >= widest and _is_aligned(head + body, columns, 2))
    return len(columns) > 2 and (rows > 2 or body[0].numbers > 1) and (rows > 1 or median(gaps) < 10 * body[0].size)


def _is_aligned(lines: list[Line], columns: Columns, slack: float = 0.15) -> bool:
    """Whether most phrases share an edge or a centre with another, as labels scattered over a map do not."""
    found: dict[int, list[Phrase]] = {}
    for line in lines[:12]:
        for phrase in line.phrases:
            found.setdefault(columns.nearest(phrase), []).append(phrase)
    aligned = sum(
        any(min(abs(a.x0 - b.x0), abs(a.x1 - b.x1), abs(a.x - b.x)) < slack * a.size for b in column[:12] if b is not a)
        for column in found.values()
        for a in column
    )
    return aligned >= 0.4 * sum(map(len, found.values()))


def _table(head: list[Line], body: list[Line], rules: Rules) -> Table:
    data = list(filter(_is_data, body))
    rough = columns_of(data, [], rules)
    while head and (is_labelled(head[-1].phrases) or (len(head[-1].phrases) == 1 and _is_band(head, rough, rules))):
        head, body = head[:-1], [head[-1], *body]
    if len(head) > 1 and are_names(head[0]):  # The lines under them are rows of words.
        head, body = head[:1], [*head[1:], *body]
    headings = [[part for each in line.phrases for part in parted(each, rough, True)] for line in head]
    numbered = set(data)
    wrapped = [line for line in body if line not in numbered and line.phrases[0].x0 > rough.rights[0]]
    wrapped = [line for line in wrapped if not any(_covers_numbers(each, data) for each in line.phrases)]
    columns = columns_of(data + wrapped, lowest([each for line in headings for each in line]), rules)
    table = Table(columns.spans())
    groups = group_rows(body, numbered, columns, sorted(rules.level + rules.shading))
    rows = [[part for line in group for each in line.phrases for part in parted(each, columns)] for group in groups]
    placed = [[(columns.under(each), each) for each in row] for row in rows]
    nearest = [[under.start if len(under) == 1 else columns.nearest(each) for under, each in row] for row in placed]
    first = add_headings(table, headings, columns, rules) if head else 0
    for row, (found, taken) in enumerate(zip(placed, nearest, strict=True), first):
        for (under, phrase), column in zip(found, taken, strict=True):
            # Words may span the columns that no other phrase of their row is in.
            if len(under) > 1 and not phrase.numeric and sum(each in under for each in taken) == 1:
                column = under.start
                table.spans[row, column] = row, under[-1]
            table.cells.setdefault((row, column), []).append(phrase)
    return compact(table)


def _covers_numbers(phrase: Phrase, data: list[Line]) -> bool:
    return any(
        each.numeric and each.x0 < phrase.x1 and each.x1 > phrase.x0 for line in data[:8] for each in line.phrases
    )


def _is_band(head: list[Line], columns: Columns, rules: Rules) -> bool:
    """Whether a lone phrase under the headings is a row, and not the last line of one heading."""
    if len(head) == 1 or is_crossed(sorted(rules.level + rules.shading), head[-2].y, head[-1].y, columns):
        return True
    line = head[-1]
    return (
        line.top - head[-2].bottom > 0.35 * line.size
        or line.phrases[0].x0 < columns.rights[0]
        and len(line.phrases[0].words) > 1
    )
