"""What the lines around a table say of it: its storm and its condition."""

import re

from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.vocabulary import storms_in, tidy
from reviewer.intake.words import phrase

_PROSE = phrase("titles.prose")
_SENTENCE_END = re.compile(r"\.(\w+ ){7}\w")  # Backwards: a full stop after eight words
_NOT_THE_STORM = phrase("titles.not_the_storm")
_DESIGN_STORM = phrase("titles.design_storm")
_HISTORIC = phrase("titles.historic")
_DEVELOPED = phrase("titles.developed")


def is_prose(line: str) -> bool:
    return bool(_SENTENCE_END.match(line[:-201:-1]) or _PROSE.search(line))


def table_storm(block: Block) -> str | None:
    """The storm that a "Design storm" line gives, or else the one that the nearest titles agree on.

    It may be "minor" or "major".
    """
    for lines in (block.titles[:2], block.titles, block.outer, [] if block.grid.pages else [block.grid.file]):
        titles = [tidy(line) for line in lines if not is_prose(line)]
        every = titles if lines != block.titles[:2] else [tidy(line) for line in block.titles]
        if stated := next(filter(None, map(_DESIGN_STORM.search, every)), None):
            return stated[1]
        ranks = {rank for title in titles for rank in phrase("titles.rank").findall(title)}
        titles = [_NOT_THE_STORM.sub(" ", title) for title in titles if "p1" not in title or len(storms_in(title)) < 2]
        if len(ranks) == 1:
            titles = [title for title in titles if next(iter(ranks)) in title]
        if named := {storm for title in titles for storm in storms_in(title)} or ranks:
            return named.pop() if len(named) == 1 else None
    beside_its_depth = storms_in(block.titles[0]) if block.titles and not is_prose(block.titles[0]) else []
    return beside_its_depth[0] if len(beside_its_depth) == 1 and "p1" in tidy(block.titles[0]) else None


def table_condition(block: Block) -> str | None:
    """That of the nearest title that names one."""
    for title in (*block.titles, *block.outer, *([] if block.grid.pages else [block.grid.file.rpartition(".")[0]])):
        words = tidy(title)
        if not is_prose(title) and (_HISTORIC.search(words) or _DEVELOPED.search(words)):
            return condition_in(title)
    return None


def condition_in(title: str) -> str | None:
    words = tidy(title)
    historic, developed = _HISTORIC.search(words), _DEVELOPED.search(words)
    return None if bool(historic) == bool(developed) else "historic" if historic else "developed"
