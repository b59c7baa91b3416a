"""The columns of a table that has no rules between them, from the gaps that its rows share."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import pairwise

from reviewer.intake.formats.pdf.cells import Span
from reviewer.intake.formats.pdf.phrases import NUMBER, Line, Phrase
from reviewer.intake.formats.pdf.rules import Rule, Rules, between
from reviewer.intake.formats.pdf.words import SPACE


@dataclass
class Columns:
    """Stretches of x that do not overlap, from the left."""

    lefts: list[float] = field(default_factory=list)
    rights: list[float] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lefts)

    def under(self, phrase: Phrase) -> range:
        """Those that it overlaps. If none, the range starts at the next on its right."""
        return range(bisect_right(self.rights, phrase.x0), bisect_left(self.lefts, phrase.x1))

    def nearest(self, phrase: Phrase) -> int:
        under = self.under(phrase)
        if len(under) == 1:
            return under.start
        near = under or range(max(under.start - 1, 0), min(under.start + 1, len(self)))
        return max(near, key=lambda at: min(self.rights[at], phrase.x1) - max(self.lefts[at], phrase.x0))

    def add(self, phrase: Phrase) -> bool:
        """Widens a column or starts one. False, with no change, if the phrase lies across two."""
        first, end = bisect_right(self.rights, phrase.x0), bisect_left(self.lefts, phrase.x1)
        if end - first > 1:
            return False
        if end <= first:
            self.lefts.insert(first, phrase.x0)
            self.rights.insert(first, phrase.x1)
        else:
            if phrase.x0 < self.lefts[first]:
                self.lefts[first] = phrase.x0
            if phrase.x1 > self.rights[first]:
                self.rights[first] = phrase.x1
        return True

    def join(self, at: int) -> None:
        del self.rights[at], self.lefts[at + 1]

    def spans(self) -> list[Span]:
        """With the gaps shared out between them."""
        gaps = [(right + left) / 2 for right, left in zip(self.rights, self.lefts[1:], strict=False)]
        before, after = (gaps[0] - self.rights[0], self.lefts[-1] - gaps[-1]) if gaps else (0, 0)
        first, last = (self.rights[at] - self.lefts[at] for at in (0, -1))
        return list(pairwise([self.lefts[0] - min(before, first), *gaps, self.rights[-1] + min(after, last)]))


def is_crossed(rules: list[Rule], top: float, bottom: float, columns: Columns) -> bool:
    """Whether a rule runs across the whole table between two heights."""
    left, right = columns.rights[0], columns.lefts[-1]
    return any(rule.start < left and rule.end > right for rule in between(rules, top, bottom))


def columns_of(data: list[Line], headings: list[Phrase], rules: Rules) -> Columns:
    """`headings` are those with no other heading under them."""
    columns = Columns()
    phrases = sorted((each for line in data for each in line.phrases), key=lambda each: each.x1 - each.x0)
    across = [phrase for phrase in phrases if not columns.add(phrase)]
    rows: list[set[int]] = [set() for _ in columns.lefts]
    has_words = [False] * len(columns)
    for row, line in enumerate(data):
        for phrase in line.phrases:
            if len(under := columns.under(phrase)) == 1:
                rows[under.start].add(row)
                has_words[under.start] |= not phrase.numeric and len(phrase.text) > 3

    # Values aligned in different ways look like two columns, but no row has both.
    for at in reversed(range(len(columns) - 1)):
        walls = between(rules.upright, columns.rights[at] - 1, columns.lefts[at + 1] + 1)
        if rows[at] & rows[at + 1] or any(wall.start < data[0].y < wall.end for wall in walls):
            continue
        left, right = columns.lefts[at], columns.rights[at + 1]
        over = [each for each in headings if each.x1 > left and each.x0 < right]
        is_bridged = any(each.x0 < columns.rights[at] and each.x1 > columns.lefts[at + 1] for each in across + over)
        is_close = columns.lefts[at + 1] - columns.rights[at] < 2.5 * data[0].size
        if len(over) < 2 and (is_bridged or (is_close and headings and has_words[at] >= has_words[at + 1])):
            columns.join(at)
            rows[at : at + 2] = [rows[at] | rows[at + 1]]

    # A heading beside a column that has none is that column's. Otherwise it heads an empty column.
    for heading in sorted(headings, key=lambda each: each.x0):
        if under := columns.under(heading):
            continue
        near = [at for at in (under.start, under.start - 1) if 0 <= at < len(columns)]
        bare = [
            at
            for at in near
            if not any(each.x1 > columns.lefts[at] and each.x0 < columns.rights[at] for each in headings)
        ]
        gaps = {at: max(columns.lefts[at] - heading.x1, heading.x0 - columns.rights[at]) for at in bare}
        if gaps and gaps[at := min(gaps, key=gaps.__getitem__)] < (8 if at else 3) * heading.size:
            columns.lefts[at], columns.rights[at] = (
                min(columns.lefts[at], heading.x0),
                max(columns.rights[at], heading.x1),
            )
        else:
            columns.add(heading)
    return columns


def parted(phrase: Phrase, columns: Columns, is_heading: bool = False) -> list[Phrase]:
    """A phrase that is really the cells of neighbouring columns, cut between them."""
    if len(phrase.words) < 2 or phrase.turned or len(under := columns.under(phrase)) < 2:
        return [phrase]
    cuts = [0]
    for at in under[:-1]:
        gaps = [
            (b.x0 - a.x1, -abs(a.x1 - columns.rights[at]), cut)
            for cut, (a, b) in enumerate(pairwise(phrase.words), 1)
            if cut > cuts[-1]
            and b.x0 > columns.rights[at] - 0.3 * a.size
            and a.x1 < columns.lefts[at + 1] + 0.3 * a.size
            and (
                a.after != SPACE
                or (b.x0 - a.x1 > 0.5 * a.size and (not is_heading or abs(a.x1 - columns.rights[at]) < 0.7 * a.size))
                or (not is_heading and NUMBER.fullmatch(b.text) and abs(b.x1 - columns.rights[at + 1]) < 0.3 * a.size)
            )
        ]
        if gaps:
            cuts.append(max(gaps, key=lambda gap: (round(gap[0]), gap[1]))[2])
    if len(cuts) == 1:
        return [phrase]
    return [Phrase(phrase.words[start:end]) for start, end in pairwise([*cuts, len(phrase.words)])]
