"""Tell the kind of each page, from its section and from what it shows, and join like neighbours into parts."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from reviewer.intake.formats.grid import Grid
from reviewer.intake.formats.pdf.faces import Face
from reviewer.intake.part_kinds import KINDS
from reviewer.intake.parts.leaves import Leaf, leaves_of, method_of
from reviewer.intake.parts.part import Part
from reviewer.intake.parts.sections import Section, sections_of
from reviewer.intake.words import phrase, says

_TABLOID_PT = 1100
_PROSE_PAGE = 5  # Lines of sentences
_MANUAL = "it is a page of a manual"


class _Taken(NamedTuple):
    kind: str
    why: str
    name: str = ""


_ANOTHERS = _Taken("reference", "its running head or foot is another report's")


def split(grids: Iterable[Grid], faces: Mapping[str, Mapping[int, Face]], answers: Mapping[str, str]) -> list[Part]:
    """`faces` are by file and page. `answers` may say, by a part's id, what it is."""
    parts: list[Part] = []
    for file, own in groupby(grids, lambda grid: grid.file):
        leaves = leaves_of(own, faces.get(file, {}))
        parts += _of_a_pdf(leaves) if leaves[0].page else map(_of_a_sheet, leaves)
    return [_as_said(part, answers.get(part.id)) for part in parts] if answers else parts


def _as_said(part: Part, kind: str | None) -> Part:
    if kind is None or kind not in KINDS or kind == part.kind:
        return part
    return replace(part, kind=kind, why="a person said so", found_as=part.kind)


def _of_a_sheet(leaf: Leaf) -> Part:
    if says("parts.old_sheet", leaf.grids[0].sheet) or _stamp(leaf):
        return Part("reference", (leaf,), "it is marked as out of date")
    kind, why, name = _printout(leaf) or _Taken("calculations", "it is a sheet")
    return Part(kind, (leaf,), why, name=name)


def _of_a_pdf(leaves: list[Leaf]) -> Iterator[Part]:
    names = {word for word in leaves[0].words if not phrase("parts.common").fullmatch(word)}
    printed: set[str] = set()
    others = _of_other_reports(leaves, names)
    for number, section in enumerate(sections_of(leaves)):
        taken = list(_in_section(section, names, printed, is_first=not number))
        taken = [_ANOTHERS if leaf in others else each for each, leaf in zip(taken, section.leaves, strict=True)]
        printed |= {each.name for each in taken}
        if len(taken) > 1 and section.divider and not section.leaves[0].has_table and not section.leaves[0].prose_lines:
            taken[0] = taken[1]  # A divider goes with what follows it.
        for _, run in groupby(zip(taken, section.leaves, strict=True), lambda pair: (pair[0].kind, pair[0].name)):
            kinds, own = zip(*run, strict=True)
            yield Part(kinds[0].kind, own, kinds[0].why, section.title, kinds[0].name)


def _of_other_reports(leaves: list[Leaf], names: set[str]) -> set[Leaf]:
    """Pages that share a running line, among them one of a report's text, and none of which names this project."""
    if not any(names.intersection(line.split()) for leaf in leaves for line in leaf.running):
        return set()
    families: dict[str, list[Leaf]] = {}
    for leaf in leaves:
        for line in leaf.running:
            families.setdefault(line, []).append(leaf)
    unnamed = {line: family for line, family in families.items() if not names & set(line.split())}
    texts = [line for line, family in unnamed.items() if any(each.prose_lines >= _PROSE_PAGE for each in family)]
    return {
        leaf for line in texts if not any(_is_ours(each, names) for each in unnamed[line]) for leaf in unnamed[line]
    }


def _is_ours(leaf: Leaf, names: set[str]) -> bool:
    return _is_named(leaf, names) or any(form.is_of_the_site for form in leaf.forms)


def _in_section(section: Section, names: set[str], printed: set[str], is_first: bool) -> Iterator[_Taken]:
    """`names` are the words of the cover that name the project and the firm. `printed` are the printouts met so far."""
    last = _Taken("narrative" if is_first else "calculations", "")
    is_anothers, before = section.holds == "earlier", section.leaves[0]
    for leaf in section.leaves:
        if section.holds == "reference":
            is_anothers |= leaf.prose_lines >= _PROSE_PAGE and not (_printout(leaf) or _is_of_a_manual(leaf, names))
        if section.holds == "comments":
            last = _Taken("comments", "its divider says so")
        elif is_anothers or (section.holds and not _is_of_the_site(leaf, names, printed)):
            last = _Taken("reference", f"it stands under “{section.title[:80]}”")
        elif last.why != _MANUAL or leaf.face.fonts != before.face.fonts or _is_the_firms(leaf, names):
            last = _by_itself(leaf, last, names, is_opening=is_first and last.kind in ("narrative", "comments"))
        yield last
        before = leaf


def _is_of_the_site(leaf: Leaf, names: set[str], printed: set[str]) -> bool:
    """The site's own rainfall, soils and even calculations are often filed as reference material."""
    if leaf.forms and leaf.forms[0].is_of_the_site:
        return leaf.forms[0].title not in printed
    return leaf.has_table and _is_named(leaf, names)


def _by_itself(leaf: Leaf, last: _Taken, names: set[str], is_opening: bool) -> _Taken:
    if stamp := _stamp(leaf):
        return _Taken("reference", f"it is marked “{stamp[:60]}”")
    responses = sum(says("parts.response", line) for line in leaf.worded)
    is_titled = any(says("parts.comments", line) and len(line) < 90 for line in leaf.lines[:6])
    if responses > (last.kind != "comments") or (is_titled and (leaf.prose_lines > 2 or leaf.has_table)):
        return _Taken("comments", "it holds review comments or the responses to them")
    if found := _printout(leaf):
        return found
    if not (is_opening and leaf.prose_lines >= _PROSE_PAGE and leaf.running) and _is_of_a_manual(leaf, names):
        return _Taken("reference", _MANUAL)
    if leaf.prose_lines < _PROSE_PAGE and (name := method_of(leaf)):
        return _Taken("other-method", f"it is a printout of {name}", name)
    if _is_a_drawing(leaf):
        return _Taken("plan", "it is a drawing")
    if leaf.prose_lines >= _PROSE_PAGE * (1 if is_opening else 3) or (is_opening and not leaf.has_table):
        return _Taken("narrative", "it is the report's text")
    if is_opening and leaf.prose_lines > 1:
        return _Taken("narrative", "it is the report's text")
    return _Taken("calculations", "it holds tables or labelled values")


def _printout(leaf: Leaf) -> _Taken | None:
    return _Taken("printout", "it has that printout's wording", leaf.forms[0].title) if leaf.forms else None


def _stamp(leaf: Leaf) -> str:
    texts = (*leaf.face.marks, *(line for line in (*leaf.lines[:4], *leaf.edges) if len(line) < 80))
    return next((text for text in texts if says("parts.stamp", text)), "")


def _is_of_a_manual(leaf: Leaf, names: set[str]) -> bool:
    is_headed = any(says("parts.manual", line) for line in (*leaf.lines[:3], *leaf.lines[-2:]))
    return is_headed and leaf.page != 1 and not _is_the_firms(leaf, names)


def _is_the_firms(leaf: Leaf, names: set[str]) -> bool:
    """Its sheets may cite a manual in their heads, but they name the project, or have basins."""
    is_calculation = any(says("parts.calculation", line) and len(line) < 200 for line in leaf.unspoken)
    return is_calculation or _is_named(leaf, names) or bool(_printout(leaf))


def _is_named(leaf: Leaf, names: set[str]) -> bool:
    return len(leaf.words & names) >= max(2, min(3, len(names) / 3))


def _is_a_drawing(leaf: Leaf) -> bool:
    if leaf.prose_lines >= 2 * _PROSE_PAGE:
        return False
    if not (signs := sum(says("parts.plan", line) for line in leaf.worded)):
        return False
    is_titled = any(says("parts.plan_title", line) and len(line) < 80 for line in leaf.lines)
    is_large = max(leaf.face.width_pt, leaf.face.height_pt) > _TABLOID_PT
    return signs + is_titled + is_large > 1
