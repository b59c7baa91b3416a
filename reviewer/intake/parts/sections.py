"""Cut a PDF at its dividers. An appendix of excerpts has appendices of its own, which do not end it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from reviewer.intake.parts.leaves import Leaf, method_of
from reviewer.intake.words import phrase, says

_FEWEST_WORDS, _MOST_WORDS = 16, 70  # On a page that only names what follows: without a label, and with one
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_COVER_PAGES = 3


class Divider(NamedTuple):
    leaf: Leaf
    title: str
    series: str = ""  # Such as "appendix"
    number: int = 0  # A and 1 are both 1.

    def follows(self, other: "Divider | None") -> bool:
        return other is not None and bool(self.series) and self.series == other.series and self.number > other.number


@dataclass
class Section:
    divider: Divider | None = None
    holds: str = ""  # "earlier" work, "reference" material or "comments", if its title says so
    leaves: list[Leaf] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.divider.title if self.divider else ""


def sections_of(leaves: list[Leaf]) -> list[Section]:
    dividers = {leaf: found for leaf in leaves[1:] if (found := _divider(leaf))}
    cover = {line.lower() for leaf in leaves[:_COVER_PAGES] for line in leaf.lines}
    sections = [Section()]
    last_own: Divider | None = None
    last_inner: Divider | None = None
    for at, leaf in enumerate(leaves):
        divider, section = dividers.get(leaf), sections[-1]
        if section.holds in ("earlier", "reference") and divider:
            later = [dividers[each] for each in leaves[at + 1 :] if each in dividers]
            if not _ends_excerpts(divider, last_own, last_inner, later):
                last_inner, divider = divider if divider.series else last_inner, None
        if divider:
            sections.append(Section(divider, _held_by(divider.title)))
            last_own, last_inner = divider if divider.series or not last_own else last_own, None
        elif at >= _COVER_PAGES and section.holds != "earlier" and (title := _other_cover(leaf, cover)):
            sections.append(Section(Divider(leaf, title), "earlier"))
        sections[-1].leaves.append(leaf)
    return sections


def _divider(leaf: Leaf) -> Divider | None:
    label, words = phrase("parts.label"), sum(len(line.split()) for line in leaf.body[: _MOST_WORDS + 1])
    labelled = [found for line in leaf.body if (found := label.match(line))]
    if len({found[2] for found in labelled}) > 2 or any(says("parts.contents", line) for line in leaf.body[:3]):
        return None
    is_bare = words <= _MOST_WORDS and not leaf.has_table
    if labelled and (is_bare or (label.match(leaf.body[0]) and len(leaf.body[0]) < 90)):
        found, title = labelled[0], " ".join(leaf.body if is_bare else leaf.body[:1])
    elif marked := label.match(leaf.face.bookmark):
        found, title = marked, leaf.face.bookmark
    elif _held_by(leaf.face.bookmark) in ("earlier", "comments"):
        return Divider(leaf, leaf.face.bookmark)
    else:
        is_title = is_bare and 0 < words <= _FEWEST_WORDS and not leaf.prose_lines and not leaf.body[-1].endswith(".")
        title = " ".join(leaf.body)
        # The narrative's list of references is no divider.
        is_divider = is_title and not (leaf.forms or method_of(leaf) or _held_by(title) == "reference")
        return Divider(leaf, title) if is_divider else None
    return Divider(leaf, title[:200], found[1].lower(), _number(found[2].upper()))


def _number(label: str) -> int:
    if label.isdigit():
        return int(label)
    return _ROMAN.index(label) + 1 if len(label) > 1 and label in _ROMAN else ord(label[0]) - ord("A") + 1


def _held_by(title: str) -> str:
    """A title that begins with the design's own calculations does not make them reference by adding excerpts."""
    if says("parts.comments", title):
        return "comments"
    own = phrase("parts.of_this_design").search(title)
    if (earlier := phrase("parts.earlier").search(title)) and not (own and own.end() < earlier.start() - 5):
        return "earlier"
    return "reference" if says("parts.reference", title) and not own else ""


def _ends_excerpts(divider: Divider, own: Divider | None, inner: Divider | None, later: list[Divider]) -> bool:
    """Whether it is this report's next divider, and not one of the excerpts'."""
    if own is None:
        return False
    is_alike = divider.leaf.looks_like(own.leaf)
    if not divider.series or not own.series:
        return is_alike and not own.series
    if not divider.follows(own):
        return False
    if is_alike:
        return True
    has_rival = any(each[2:] == divider[2:] and each.leaf.looks_like(own.leaf) for each in later)
    return not has_rival and not (inner and divider.follows(inner) and divider.leaf.looks_like(inner.leaf))


def _other_cover(leaf: Leaf, cover: set[str]) -> str:
    """The title of another report, where one is bound in with no divider."""
    titles = [line for line in leaf.lines[:5] if says("parts.report_title", line)]
    if not titles:
        return ""
    is_own = any(title.lower() in line for title in titles for line in cover)
    is_drawing = any(says("parts.plan", line) for line in leaf.lines)
    return titles[0] if not (is_own or is_drawing or leaf.has_table) else ""
