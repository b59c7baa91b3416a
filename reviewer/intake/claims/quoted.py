"""The flows and areas that the narrative quotes. They are only compared with the calculations' own."""

import re
from decimal import Decimal
from itertools import pairwise

from reviewer.intake.claims.site import QUOTED, Claim, Site, Subject, agree
from reviewer.intake.meaning.storms import Storms, storms_named
from reviewer.intake.origin import Origin
from reviewer.intake.tables.pages import Page
from reviewer.intake.words import may_say, phrase, says
from rules.submittal.places import Place

_FLOW = phrase("narrative.flow")
_AREA = re.compile(r"(?<![\w.,])([0-9]*\.[0-9]+)[- ]?(?:ac\b|acres?\b)(?![- ]f)", re.IGNORECASE)
_MENTION = phrase("narrative.mention")
_OF_SOMETHING_ELSE = phrase("narrative.of_something_else")
_COMBINED = phrase("narrative.combined")
_ASIDE = re.compile(r" ?\(Q[^()]*cfs\)")
_PATTERN_WORDS = 2


def add_figures(pages: list[Page], site: Site, storms: Storms) -> None:
    """A figure that is some design point's may be about that point, and is passed over."""
    points = site.of("design_points")
    for page in pages:
        for paragraph in page.paragraphs:
            about: list[Subject] = []
            sentences = [(_take_asides(text, place, site, storms, page.is_guessed), place) for text, place in paragraph]
            for text, mentions, place in ((*clause, place) for each, place in sentences for clause in _clauses(each)):
                flow = _FLOW.search(text) if may_say("narrative.flow", text) else None
                if not (flow or mentions):
                    continue
                leading = [each for each in mentions if not flow or each.start() < flow.start()]
                named = [_subjects(each, site) for each in leading]
                basins = [each for each, mention in zip(named, leading, strict=True) if mention[1]]
                is_new = bool(basins) and (leading[0].start() < 45 or not about)
                if is_new or (leading and not about) or len(basins) > 1:
                    about = [] if len({tuple(each) for each in basins}) > 1 else (basins or named)[0]
                    _area(text[leading[0].end() :], place, about if basins else [], page.is_guessed)
                elif basins and basins[0] != about:
                    continue
                if flow and about:
                    others = [*points, *(each for mention in mentions for each in _subjects(mention, site))]
                    _flows(text, place, about, others, storms, page.is_guessed)
                    about = [] if about[0].table == "design_points" or len(_FLOW.findall(text)) > 1 else about


def _take_asides(text: str, place: Place, site: Site, storms: Storms, is_guessed: bool) -> str:
    """Flows in brackets just after a point's name are that point's. Returns the sentence without them."""
    for mention in list(_MENTION.finditer(text))[::-1] if "cfs)" in text and site.of("design_points") else ():
        if mention[2] and (aside := _ASIDE.match(text, mention.end())) and (about := _subjects(mention, site)):
            _flows(aside[0], place, about, [], storms, is_guessed)
            text = text[: aside.start()] + text[aside.end() :]
    return text


def _clauses(text: str) -> list[tuple[str, list[re.Match[str]]]]:
    """Each with its mentions.

    A sentence that gives flows for several basins in turn is one for each, with the storm that it began with.
    """
    mentions = list(_MENTION.finditer(text)) if may_say("narrative.mention", text) else []
    if len(starts := [each.start() for each in mentions if each[1]]) < 2:
        return [(text, mentions)]
    parts = [text[start:end] for start, end in pairwise([*starts, len(text)])]
    if not all(map(_FLOW.search, parts)) or _FLOW.search(opening := text[: starts[0]]):
        return [(text, mentions)]
    storms = [storms_named(part) for part in parts]
    ending = f" in the {storms[-1][0]}-year storm" if len(storms[-1]) == 1 and not any(storms[:-1]) else ""
    clauses = [opening + part + ending * (not own) for part, own in zip(parts, storms, strict=True)]
    return [(clause, list(_MENTION.finditer(clause))) for clause in clauses]


def _subjects(mention: re.Match[str], site: Site) -> list[Subject]:
    tables = ("basins", "catchments") if mention[1] else ("design_points",)
    found = (site.find(table, mention[3], condition) for table in tables for condition in ("developed", "historic"))
    return [each for each in found if each]


def _area(text: str, place: Place, about: list[Subject], is_guessed: bool) -> None:
    found = _AREA.search(text)
    if found and about and not says("narrative.of_several", text[: found.start()]):
        origin = _pattern(text[: found.start()], "area")
        _compare(Claim("area_ac", Decimal(found[1]), place, QUOTED, origin, is_guessed=is_guessed), about, [])


def _flows(
    text: str, place: Place, about: list[Subject], others: list[Subject], storms: Storms, is_guessed: bool
) -> None:
    flows, named = list(_FLOW.finditer(text)), storms_named(text)
    if len(flows) < len(named) or (len(flows) > len(named) and not re.search(r"Q ?[0-9]", text)) or not named:
        return
    before = text[: flows[len(named) - 1].end()]
    if _OF_SOMETHING_ELSE.search(before) or (
        about[0].table != "design_points" and _COMBINED.search(before) and not says("narrative.total_area", before)
    ):
        return
    origin = _pattern(text[: flows[0].start()], about[0].table)
    for storm, flow in zip(named, flows, strict=False):
        key = f"reported.{'peak' if about[0].table == 'catchments' else 'q'}_cfs.{storms.in_years(storm)}"
        _compare(
            Claim(key, Decimal(flow[1].replace(",", "")), place, QUOTED, origin, is_guessed=is_guessed), about, others
        )


def _pattern(before: str, about: str) -> Origin:
    """Sentences are of one pattern if the same words lead up to their first figure."""
    words = tuple(each.lower() for each in phrase("narrative.pattern_word").findall(before)[-_PATTERN_WORDS:])
    return Origin(("sentence", about, words), "the sentence", layout="sentence")


def basins_named(text: str, site: Site) -> list[Subject]:
    found = (_subjects(mention, site) for mention in _MENTION.finditer(text) if mention[1])
    return [each[0] for each in found if each and each[0].condition == "developed"]


def _compare(claim: Claim, about: list[Subject], others: list[Subject]) -> None:
    known = [(each, used) for each in about if (used := each.best(claim.key))]
    if matching := [each for each, used in known if agree(used, claim)]:
        matching[0].add(claim)
    elif known and not any(
        (used := each.best(claim.key)) and abs(used.number - claim.number) <= used.half_unit + claim.half_unit
        for each in others
    ):
        known[0][0].add(claim)
