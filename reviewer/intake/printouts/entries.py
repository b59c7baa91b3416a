"""The lines of a sheet become labels, each with its values, their unit and the column that each stands in."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from reviewer.intake.formats.grid import Cell, text_cell
from reviewer.intake.printouts.units import unit_of
from reviewer.intake.tables.pages import Page
from reviewer.intake.words import phrase
from rules.submittal.places import Box, Place

NUMBER = r"[-+]?(?:[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)"
_SEPARATOR = re.compile(r"\([^()]*\)|(=|(?<![0-9]):|:(?![0-9]))")
_LEADING = re.compile(rf"({NUMBER})(?![0-9]|-? ?(?i:y(?:ea)?r))(?: ?: ?1\b)? ?(.*)")
_PAIR = re.compile(rf"({NUMBER}), ({NUMBER})")
_UNMARKED = re.compile(r"([A-Z][a-z]+(?: [A-Za-z]+){0,3}) ([0-9]+\.[0-9]+) (\S+)")  # “Channel Width 2.00 ft”
_LEADERS = re.compile(r" ?\.{3,} ?")
_LONGEST_SECTION = 170
_MOST_ROWS = 600


class Span(NamedTuple):
    """A phrase of a printed line, or a cell of a row."""

    text: str
    left: float
    right: float
    place: Place


class Given(NamedTuple):
    text: str  # Empty where the sheet prints that there is none
    span: Span
    unit: str | None = None
    column: str = ""  # Its heading


class Entry(NamedTuple):
    line: int
    labels: list[str]  # Its phrases
    values: list[Given]
    is_numeric: bool
    section: str


class _Token(NamedTuple):
    kind: str  # "text", "mark" or "number"
    given: Given


def spans_of(page: Page) -> list[list[Span]]:
    """As the lines are printed, where that is known, and otherwise by the rows of its grids."""
    if page.printed:
        spans = ([_span(page.place, *each) for each in line] for line in page.printed)
        return [own for line in spans if (own := [each for each in line if each.text])]
    rows = ((grid, at, row) for grid in page.grids for at, row in enumerate(grid.rows[:_MOST_ROWS]))
    lines = (
        [Span(_text(cell), n, n + 0.5, grid.place(at, n)) for n, cell in enumerate(row) if cell.text]
        for grid, at, row in rows
    )
    return list(filter(None, lines))


def _span(page: Place, raw: str, box: Box, left: float, right: float) -> Span:
    return Span(text_cell(raw).text, left, right, page._replace(box=box))


def _text(cell: Cell) -> str:
    return cell.text if cell.stored is None else f"{cell.stored:f}{'%' * cell.percent}"


def entries_in(lines: Sequence[Sequence[Span]], heads_names: Callable[[str], bool]) -> Iterator[Entry]:
    """`heads_names` tells the label of a row that names the thing in each column."""
    section, headings, is_new_section = "", list[Span](), False
    for number, line in enumerate(lines):
        tokens = [token for span in _unzipped(line) for token in _tokens(span)]
        has_numbers = any(each.kind == "number" for each in tokens)
        is_of_names = len(line) > 1 and heads_names(line[0].text) and not any("=" in each.text for each in line)
        named = (
            list(line[1:]) if is_of_names else [each for each in line if phrase("sheets.column").fullmatch(each.text)]
        )
        is_heading = is_of_names or (len(named) > 1 and not has_numbers)
        if is_heading:
            headings, is_new_section = named, False
        text = " ".join(each.text for each in line)
        is_plain = "=" not in text or (len(line) == 1 and bool(re.match("[^=]+[:,] ", text)))  # "Weir: Q = C L H^1.5"
        if is_plain and not (has_numbers or is_heading) and len(line) < 3 and len(text) < _LONGEST_SECTION:
            section, is_new_section = text, True
        for labels, values, is_numeric in _labelled(tokens):
            is_under = bool(headings) and (len(values) > 1 or not is_new_section) and (is_of_names or not is_heading)
            yield Entry(number, labels, _in_columns(values, headings) if is_under else values, is_numeric, section)


def _unzipped(line: Sequence[Span]) -> Sequence[Span]:
    """“Length / slope | 48 ft / 0.006” is two labels, each with its value."""
    if len(line) != 2:
        return line
    labels, values = (each.text.split(" / ") for each in line)
    if len(labels) < 2 or len(labels) != len(values) or not all(map(_LEADING.fullmatch, values)):
        return line
    pairs = zip(labels, values, strict=True)
    return [span._replace(text=text) for pair in pairs for span, text in zip(line, pair, strict=True)]


def _tokens(span: Span) -> Iterator[_Token]:
    text, start = _LEADERS.sub(" = ", span.text), 0
    marks = [found.span() for found in _SEPARATOR.finditer(text) if found[1]] if not unit_of(text) else []
    marks = [(left, right) for left, right in marks if not re.match(r"(?i)h ?: ?v", text[max(0, left - 1) :])]
    for at, (left, right) in enumerate([*marks, (len(text), len(text))]):
        if fragment := text[start:left].strip():
            yield from _of_fragment(fragment, span, is_after_mark=at > 0)
        if right > left:
            yield _Token("mark", Given(text[left:right], span))
        start = right


def _of_fragment(text: str, span: Span, is_after_mark: bool) -> Iterator[_Token]:
    if phrase("sheets.none").fullmatch(text):
        yield _Token("number", Given("", span))
    elif pair := _PAIR.fullmatch(text):
        yield from (_Token("number", Given(each, span)) for each in pair.groups())
    elif (found := _LEADING.fullmatch(text)) and (not found[2] or unit_of(found[2])):
        yield _Token("number", Given(found[1], span, unit_of(found[2]) if found[2] else None))
    elif found and is_after_mark and (parts := re.fullmatch(r"([^\s,;]*?)[.,;]? (.*)|[,;] ?(.*)", found[2])):
        unit = unit_of(parts[1] or "") if parts[1] else None
        if unit or not parts[1]:
            yield _Token("number", Given(found[1], span, unit))
        yield _Token("text", Given((parts[2] or parts[3]) if unit or not parts[1] else text, span))
    elif not is_after_mark and (unmarked := _UNMARKED.fullmatch(text)) and (unit := unit_of(unmarked[3])):
        yield _Token("text", Given(unmarked[1], span))
        yield _Token("number", Given(unmarked[2], span, unit))
    else:
        yield _Token("text", Given(text, span))


def _labelled(tokens: list[_Token]) -> Iterator[tuple[list[str], list[Given], bool]]:
    words: list[Given] = []
    values: list[Given] = []
    for at, (kind, given) in enumerate(tokens):
        following = tokens[at + 1] if at + 1 < len(tokens) else None
        if kind == "number":
            values.append(given)
        elif (
            kind == "text" and values and (unit := unit_of(given.text)) and not (following and following.kind == "mark")
        ):
            values = [each._replace(unit=each.unit or unit) for each in values]
            if len(values) == 1 and words and _is_a_row(tokens[at + 1 :]):
                yield [each.text for each in words], values, True
                return
        elif kind == "text":
            if values and words:
                yield [each.text for each in words], values, True
            words, values = ([], []) if values else (words, values)
            is_value = at > 0 and tokens[at - 1].kind == "mark" and not _runs_on(given, following)
            if is_value and words:
                rest = (
                    [each.given for each in tokens[at:]]
                    if all(each.kind == "text" for each in tokens[at:])
                    else [given]
                )
                yield [each.text for each in words], rest, False
                words = []
            else:
                words.append(given)
    if values and words:
        yield [each.text for each in words], values, True
    elif len(words) > 1:
        yield [words[0].text], words[1:], False


def _is_a_row(rest: list[_Token]) -> bool:
    """Whether what follows a value and its unit is a row of a table that stands beside it."""
    return len(rest) > 2 and all(each.kind == "number" and not each.given.unit for each in rest[-3:])


def _runs_on(given: Given, following: _Token | None) -> bool:
    """Whether text after a mark is more of the label, as in “Elev: Invert = 4,712.00”."""
    if following is None:
        return False
    return following.kind == "number" or (following.kind == "mark" and following.given.span is given.span)


def _in_columns(values: list[Given], headings: list[Span]) -> list[Given]:
    if len(values) == len(headings):
        return [value._replace(column=heading.text) for value, heading in zip(values, headings, strict=True)]

    def column(span: Span) -> str:
        nearest = min(headings, key=lambda each: abs(each.left + each.right - span.left - span.right))
        reach = (nearest.right - nearest.left) / 2
        return nearest.text if span.left <= nearest.right + reach and span.right >= nearest.left - reach else ""

    return [value._replace(column=column(value.span)) for value in values]
