"""The headings of a table with no rules between its columns: which lines they are, and their cells."""

import re

from reviewer.intake.formats.pdf.cells import Span, Table
from reviewer.intake.formats.pdf.columns import Columns, is_crossed
from reviewer.intake.formats.pdf.groups import Heading, group_spans
from reviewer.intake.formats.pdf.phrases import Line, Phrase, is_labelled, is_worked
from reviewer.intake.formats.pdf.rules import Rules, between

_CAPTION = re.compile(r"(table|figure|exhibit)\s+\S*[0-9]", re.IGNORECASE)
_NAME = re.compile(r"(?!(?:[CQIPTLSV]|CA)-?(?:1|2|5|10|25|50|100|500)$)[A-Z]{1,4}-?[0-9]{1,3}[A-Za-z]?")  # Not Q100
_MOST_LINES = 10


def heading_lines(above: list[Line], first: Line, columns: Columns, rules: Rules) -> list[Line]:
    """Those of the lines above the first row of data that belong to the table."""
    edges = sorted(rules.level + rules.shading)
    taken: list[Line] = []
    top, y = first.top, first.y
    full = 0  # Lines so far with several headings
    above = above[-_MOST_LINES:]
    for at in reversed(range(len(above))):
        line, phrases = above[at], above[at].phrases
        size, gap = first.size, top - line.bottom
        is_parted = is_crossed(edges, line.y, y, columns) and line.bottom < top + size
        if gap > (2.6 if not full else 1.5) * size or _CAPTION.match(phrases[0].text):
            break
        if is_labelled(phrases):
            if taken or not at or 2 * len(above[at - 1].phrases) <= len(columns):
                break
            taken.append(line)  # A band row, if headings stand over it
            top, y = line.top, line.y
            continue
        if not phrases[0].turned and line.size > 1.35 * size or any(len(each.words) > 9 for each in phrases):
            break
        if sum(each.numbers > 1 for each in (*taken, line)) > 2 or _opens_with_an_equation(line, columns):
            break
        widths = [len(columns.under(each)) for each in phrases]
        is_roofed = is_crossed(edges, line.top - 1.2 * size, line.y, columns)
        is_titled = phrases[0].x0 < columns.rights[0] and widths[0] > 1 and not _is_monospaced(phrases[0])
        if not full and len(phrases) == 1:
            belongs = len(taken) < 2  # A band row, or the end of a wrapped heading
        elif len(phrases) > 1:
            belongs = not full or (not is_titled and (not is_parted or is_roofed or gap < 0.9 * size))
        else:
            middle = (columns.lefts[0] + columns.rights[-1]) / 2
            is_central = abs(phrases[0].x - middle) < 1.5 * size
            is_over = phrases[0].x0 > columns.rights[0] and phrases[0].x0 < columns.rights[-1]
            if is_parted:
                belongs = is_roofed and is_over and not is_central
            else:
                belongs = (is_over and (is_roofed or not is_central)) or (widths[0] < 2 and gap < 0.35 * size)
        if not belongs:
            break
        taken.append(line)
        full += len(phrases) > 1
        top, y = min(top, line.top), min(y, line.y)
    if not full or sum(len(line.phrases) for line in taken) < 0.4 * len(columns):  # A band row may still come first.
        return [
            line
            for line in taken[:1]
            if len(line.phrases) == 1 and first.top - line.bottom < first.size and len(line.phrases[0].words) < 6
        ]
    return taken[::-1]


def _opens_with_an_equation(line: Line, columns: Columns) -> bool:
    """A heading may spell one out, but not that of the rows' names."""
    first = line.phrases[0]
    has_sign = "=" in first.text or any(each.text[0] == "=" for each in line.phrases[1:2])
    return has_sign and first.x0 < columns.rights[0] and is_worked(line)


def are_names(line: Line) -> bool:
    """Whether it lists basins or points, such as N10 and N20, as over a table that has a column to each."""
    names = {each.text for each in line.phrases if _NAME.fullmatch(each.text)}
    return len(names) >= max(3, len(line.phrases) - 2)


def _is_monospaced(phrase: Phrase) -> bool:
    return len(phrase.words) > 1 and phrase.words[1].x0 - phrase.words[0].x1 > 0.5 * phrase.size


def lowest(phrases: list[Phrase]) -> list[Phrase]:
    """The headings of single columns: none is under them, and they do not stand above their neighbours."""
    found: list[Phrase] = []
    for phrase in sorted(_with_turned_joined(phrases), key=lambda each: -each.bottom):
        if any(each.x0 < phrase.x1 and each.x1 > phrase.x0 for each in found):
            continue
        left = max((each for each in found if each.x < phrase.x), key=lambda each: each.x, default=None)
        right = min((each for each in found if each.x > phrase.x), key=lambda each: each.x, default=None)
        is_above = left and right and min(left.top, right.top) > phrase.bottom - 0.2 * phrase.size
        if not (left and right and is_above and right.x0 - left.x1 < phrase.x1 - phrase.x0 + 6 * phrase.size):
            found.append(phrase)
    return found


def _with_turned_joined(phrases: list[Phrase]) -> list[Phrase]:
    """The lines of one turned heading stand side by side."""
    turned: list[Phrase] = []
    for phrase in sorted((each for each in phrases if each.turned), key=lambda each: each.x0):
        if turned and phrase.x0 - turned[-1].x1 < 0.4 * phrase.size:
            last = turned[-1]
            turned[-1] = last.moved(last.x0, last.top, phrase.x1, max(last.bottom, phrase.bottom))
        else:
            turned.append(phrase)
    return turned + [each for each in phrases if not each.turned]


def add_headings(table: Table, lines: list[list[Phrase]], columns: Columns, rules: Rules) -> int:
    """Puts in a row for each line of group headings, and one for the rest. Returns how many rows that is."""
    everything = [each for line in lines for each in line]
    leaves = set(lowest(everything))
    for phrase in sorted(leaves, key=lambda each: each.x0):
        columns.add(phrase)
    table.columns = _with_walls(columns, rules, everything)
    own: dict[int, list[Phrase]] = {}
    groups: list[dict[Phrase, range]] = []
    for line in reversed(lines):
        upper = [each for each in line if each not in leaves and not each.turned]
        spans = group_spans(upper, Heading(line, everything, own, table.columns, columns, rules)) if upper else {}
        spans = {phrase: span for phrase, span in spans.items() if len(span) > 1}
        for phrase in line:
            if phrase not in spans:
                own.setdefault(columns.nearest(phrase), []).append(phrase)
        if spans:
            groups.insert(0, spans)
    depth = [0] * len(columns)
    for row, spans in enumerate(groups):
        for phrase, span in spans.items():
            table.cells.setdefault((row, span[0]), []).append(phrase)
            table.spans[row, span[0]] = row, span[-1]
            depth[span.start : span.stop] = [row + 1] * len(span)
    for column, phrases in own.items():
        table.cells[depth[column], column] = phrases
        across = columns.under(phrases[0])
        last = across[-1] if across and across[0] == column and not own.keys() & across[1:] else column
        table.spans[depth[column], column] = len(groups), last if depth[column] == len(groups) else column
    return len(groups) + 1


def _with_walls(columns: Columns, rules: Rules, headings: list[Phrase]) -> list[Span]:
    """The edges of the columns, moved to any rule that stands in a gap."""
    spans = columns.spans()
    y = max(each.y for each in headings)
    for at in range(len(spans) - 1):
        for rule in between(rules.upright, columns.rights[at] - 1, columns.lefts[at + 1] + 1):
            if rule.start < y < rule.end:
                spans[at], spans[at + 1] = (spans[at][0], rule.at), (rule.at, spans[at + 1][1])
    return spans
