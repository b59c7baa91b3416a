"""Words become phrases, which end at a wide gap or a rule, and phrases become lines."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from copy import copy
from itertools import groupby, pairwise, takewhile
from operator import attrgetter

from reviewer.intake.formats.pdf.rules import Rule
from reviewer.intake.formats.pdf.words import NOTHING, SPACE, Word
from rules.submittal.places import Box

NUMBER = re.compile(r"[-+−(<>$]?[.,]?[0-9][0-9.,:]*(?<!,)([eE][-+]?[0-9]+)?( ?%|[)*\"'⁰¹²³⁴-⁹]+)?")
_QUANTITY = re.compile(NUMBER.pattern + r"|-?[0-9,]*[.,][0-9]+ [a-z][-a-z/.]{0,7}")  # Or one with its unit: 2.15 ac
_TYPED_RULE = re.compile(r"[-_=─═][-_=─═]{4,}")  # A set that leads a pattern is found quickly.
_TOTAL = re.compile(r"total|sum\b|average|weighted|composite", re.IGNORECASE)
_SPACE = 0.85  # The widest gap within a phrase. Distances with no unit are in ems, here and in the other stages.
_LEFT, _BOTTOM, _BASE, _TEXT, _AFTER = map(attrgetter, ("x0", "bottom", "base", "text", "after"))
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Phrase:
    """Measured in the direction that the page is being read in. Its words keep their own direction."""

    __slots__ = ("bottom", "numeric", "size", "text", "top", "turned", "words", "x", "x0", "x1", "y")

    def __init__(self, words: list[Word]) -> None:
        x0, x1, base, size, text, _ = words[0]
        if len(words) > 1:
            text, x1 = " ".join([word.text for word in words]), max(x1, words[-1].x1)
        top, bottom = base - 0.85 * size, base + 0.2 * size
        self.words, self.text, self.size = words, text, size
        self.x0, self.x1, self.x = x0, x1, (x0 + x1) / 2
        self.top, self.bottom, self.y = top, bottom, (top + bottom) / 2
        is_digits = text.isascii() and text.replace(".", "", 1).isdigit()
        self.numeric = is_digits or _QUANTITY.fullmatch(text) is not None
        self.turned: Phrase | None = None  # For text in another direction: the phrase as measured in that one

    def moved(self, x0: float, top: float, x1: float, bottom: float) -> "Phrase":
        other = copy(self)
        other.x0, other.x1, other.x = x0, x1, (x0 + x1) / 2
        other.top, other.bottom, other.y = top, bottom, (top + bottom) / 2
        return other


class Line:
    __slots__ = ("bottom", "numbers", "phrases", "size", "top")

    def __init__(self, phrases: list[Phrase]) -> None:
        top, bottom, size, numbers = math.inf, -math.inf, 0.0, 0
        for each in phrases:
            top = each.top if each.top < top else top
            bottom = each.bottom if each.bottom > bottom else bottom
            size = each.size if each.size > size else size
            numbers += each.numeric
        self.phrases = sorted(phrases, key=_LEFT)
        self.top, self.bottom, self.size, self.numbers = top, bottom, size, numbers

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2


def is_labelled(phrases: list[Phrase], marks: str = ":=") -> bool:
    """Whether these are labels and their values, such as "Area = 0.58", and not a row of a table."""
    if set(marks).isdisjoint(text := "".join(map(_TEXT, phrases))) and ":" not in text:
        return False
    filled = list(takewhile(lambda each: not each.numeric, phrases)) if ":" in marks else []  # Not a row's remarks
    labels = [
        each
        for each in phrases
        if not each.numeric and (each.text[-1] in marks or (": " in each.text and each in filled))
    ]
    if not labels or (len(labels) == 1 and labels[0].text[-1] == ":" and _TOTAL.search(labels[0].text)):
        return False
    numbers = sum(each.numeric for each in phrases)
    if labels[0] is phrases[0] and phrases[0].text[-1] == ":" and 2 * numbers <= len(phrases):
        return True
    return 2 * len(labels) >= numbers and 4 * len(labels) >= len(phrases)


def is_worked(line: Line) -> bool:
    """Whether it is a line of equations, such as "C = 0.41  Q = 2.2 cfs", however its signs are spaced."""
    signs = "".join(map(_TEXT, line.phrases)).count("=")
    return signs > 1 and signs >= line.numbers


def lines_of(phrases: Iterable[Phrase]) -> list[Line]:
    """From the top down. Turned phrases that stand side by side make a line of their own."""
    upright: list[list[Phrase]] = []
    turned: list[list[Phrase]] = []
    level = -math.inf
    for phrase in sorted(phrases, key=_BOTTOM):
        if phrase.turned:
            if not turned or phrase.top > turned[-1][0].bottom:
                turned.append([])
            turned[-1].append(phrase)
            continue
        if phrase.bottom - level > 0.35 * phrase.size:
            upright.append([])
            level = phrase.bottom
        upright[-1].append(phrase)
    lines = [Line(each) for each in upright + turned]
    return sorted(lines, key=_BOTTOM) if len(lines) > 1 else lines


def on_page(x0: float, top: float, x1: float, bottom: float, angle: int) -> Box:
    """The way between the page's coordinates and those of a direction is the same in both senses."""
    if angle == 0:
        return x0, -bottom, x1, -top
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    xs = [x * cos + y * sin for x in (x0, x1) for y in (top, bottom)]
    ys = [x * sin - y * cos for x in (x0, x1) for y in (top, bottom)]
    return min(xs), min(ys), max(xs), max(ys)


def seen_from(phrase: Phrase, own: int, angle: int) -> Phrase:
    seen = phrase.moved(*on_page(*on_page(phrase.x0, phrase.top, phrase.x1, phrase.bottom, own), angle))
    seen.numeric, seen.turned = False, phrase
    return seen


def typed_rules(words: list[Word]) -> tuple[list[Word], list[Rule]]:
    """The words that are text, and those that only draw a rule."""
    if not _TYPED_RULE.search(" ".join(map(_TEXT, words))):
        return words, []
    drawn = {word for word in words if _TYPED_RULE.fullmatch(word.text)}
    rules = [Rule(word.base - 0.3 * word.size, word.x0, word.x1) for word in drawn]
    return [word for word in words if word not in drawn], rules


def phrases_of(words: list[Word], upright: list[Rule]) -> list[Phrase]:
    walls = [rule.at for rule in upright]
    rows, tight = [], []
    for row in _rows(words):
        gaps = _gaps(row)
        least = min(gaps) if gaps else math.inf
        if least < 0.13 or (least < 0.4 and NOTHING in map(_AFTER, row[:-1])):
            gaps = _gaps(row := _whole_words(row, upright, walls))
        rows.append((row, gaps))
        tight += [row] * (least < 0.45)
    has_spaces = _has_spaces(tight)
    phrases: list[Phrase] = []
    for row, gaps in rows:
        start = 0
        for end in [*_cuts(row, gaps, has_spaces, upright, walls), len(row)]:
            phrases.append(Phrase(row[start:end]))
            start = end
    return phrases


def _gaps(row: list[Word]) -> list[float]:
    return [(b.x0 - a.x1) / (a.size if a.size > b.size else b.size) for a, b in pairwise(row)]


def _has_spaces(rows: list[list[Word]]) -> bool:
    """Whether most small gaps after words have a space in them. If so, one that has none parts two cells."""
    if all(set(map(_AFTER, row[:-1])) <= {SPACE} for row in rows):
        return True
    narrow = [
        a.after == SPACE for row in rows for a, b in pairwise(row) if b.x0 - a.x1 < 0.45 * a.size and a.text.isalpha()
    ]
    return 2 * sum(narrow) >= len(narrow)


def _rows(words: list[Word]) -> list[list[Word]]:
    """Words on one baseline, from the left, with their subscripts and superscripts."""
    rows: list[list[Word]] = []
    level = -math.inf
    for base, run in groupby(sorted(words, key=_BASE), _BASE):
        own = list(run)
        if base - level > 0.07 * own[0].size + 0.3:
            rows.append([])
            level = base
        rows[-1] += own
    levels = [row[0].base for row in rows]
    for row in rows:
        row.sort()
    for at, row in enumerate(rows):
        reach = 0.9 * row[0].size
        first, end = bisect_left(levels, levels[at] - reach), bisect_right(levels, levels[at] + reach)
        if end - first > 1:
            hosts = [rows[other] for other in range(max(at - 4, first), min(at + 5, end)) if other != at]
            row[:] = [word for word in row if not any(_adopts(host, word) for host in hosts)]
    return [row for row in rows if row]


def _adopts(row: list[Word], word: Word) -> bool:
    """Moves a word into a neighbouring row if it is a script of a word there, or all but level with it."""
    at = bisect_left(row, word)
    if not row:
        return False
    host = row[max(at - 1, 0)]
    gap, rise = word.x0 - host.x1 if at else host.x0 - word.x1, host.base - word.base
    if gap > 0.5 * host.size:
        return False
    if word.size < 0.92 * host.size and -0.55 * host.size < rise < 0.6 * host.size and gap > -0.5 * host.size:
        is_note = at and rise > 0.15 * host.size and NUMBER.fullmatch(host.text)  # 3.2¹ is not 3.21.
        word = word._replace(text=word.text.translate(_RAISED) if is_note else word.text, size=host.size)
        if at and gap < 0.35 * host.size and (rise < 0 or host.after != SPACE):
            row[at - 1] = host._replace(x1=max(host.x1, word.x1), text=host.text + word.text, after=word.after)
            return True
    elif abs(rise) > 0.2 * host.size or word.size > 1.05 * host.size:
        return False
    row.insert(at, word._replace(base=host.base))
    return True


def _whole_words(row: list[Word], upright: list[Rule], walls: list[float]) -> list[Word]:
    """Joins the pieces of a word, and drops what is printed again to look bold."""
    whole = [row[0]]
    last = row[0]
    for word in row[1:]:
        before = whole[-1]
        gap = (word.x0 - before.x1) / before.size
        if gap >= 0.4 or (gap >= 0.13 and before.after != NOTHING):
            whole.append(word)
        elif gap < 0 and word.x0 - last.x0 < 0.15 * word.size and word.text.startswith(last.text):
            whole[-1] = before._replace(
                x1=word.x1, text=before.text + word.text[len(last.text) :], after=max(word.after, before.after)
            )
        elif gap < -0.2 and word.x1 < before.x1 + 0.15 * word.size and word.text in before.text:
            continue
        elif (
            gap > -0.3
            and (before.after != SPACE or word.size < 0.9 * before.size)
            and not _is_walled(before, word, upright, walls)
        ):
            whole[-1] = before._replace(x1=word.x1, text=before.text + word.text, after=word.after)
        else:
            whole.append(word)
        last = word
    return whole


def _is_walled(left: Word, right: Word, upright: list[Rule], walls: list[float]) -> bool:
    y = left.base - 0.3 * left.size
    between = upright[bisect_left(walls, left.x1 - 0.6) : bisect_right(walls, right.x0 + 0.6)]
    return any(rule.start < y - 0.4 * left.size and rule.end > y + 0.3 * left.size for rule in between[:50])


def _cuts(row: list[Word], gaps: list[float], has_spaces: bool, upright: list[Rule], walls: list[float]) -> list[int]:
    if not gaps:
        return []
    in_lower_case = [text for text in filter(str.islower, map(_TEXT, row)) if text[0] != "("]
    is_prose = len(row) > 3 and 4 * len(in_lower_case) > len(row)
    widest = _widest_space(row, gaps, has_spaces) if is_prose else _SPACE
    flows = is_prose and max(gaps) <= widest
    if flows and not walls and min(gaps) >= -0.4:
        return []
    if min(gaps) > widest:
        return list(range(1, len(row)))
    cuts = []
    for at, gap in enumerate(gaps):
        if gap > widest or gap < -0.4 or (walls and _is_walled(row[at], row[at + 1], upright, walls)):
            cuts.append(at + 1)
        elif not flows:
            word, following = row[at], row[at + 1]
            if word.after != SPACE and gap > (0.13 if has_spaces else 0.7) or _are_two_numbers(word, following, gap):
                cuts.append(at + 1)
    return cuts


def _widest_space(row: list[Word], gaps: list[float], has_spaces: bool) -> float:
    """Justified text stretches every space alike, and may have two after a sentence."""
    usual = sorted(gaps)[len(gaps) // 2]
    if not 0.4 < usual < 3 or (has_spaces and 2 * sum(word.after == SPACE for word in row) < len(gaps)):
        return _SPACE
    is_even = sum(abs(gap - usual) < 0.1 * usual for gap in gaps) >= 0.7 * len(gaps)
    return 2.1 * usual if is_even and max(gaps) < 2.1 * usual else _SPACE


def _are_two_numbers(left: Word, right: Word, gap: float) -> bool:
    if not (NUMBER.fullmatch(left.text) and NUMBER.fullmatch(right.text)) or right.text[0] == "(":
        return False
    return gap > 0.45 or "." in left.text  # 12 500 is one number.
