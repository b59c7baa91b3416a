"""What a line of a worked sheet names: the basin or point that follows, or one that drains to or from that one."""

import re
from typing import NamedTuple

from reviewer.intake.tables.pairs import Pair
from reviewer.intake.tables.turned import term_of
from reviewer.intake.words import phrase, says
from rules.submittal.places import Place

BASIN, POINT, TRIBUTARIES = "Basin", "Design point", "Contributing basins"  # As a table would head them
ID = r"(?:DP[ -]?)?[A-Z]{0,4}-?[0-9][\w.-]*|[A-Z]{1,3}(?:-[A-Z])?\b"

_OF_A_BASIN = r"(?i:sub-? ?basin|basin|(?:sub-?)?catchment|sub-?area|drainage area)"
_OF_A_POINT = r"(?i:design point|point|junction|node)"
_AFTER_IT = r"(?i: id| no\.?| name)?:? +[\"“']?"
_WORD = r"(?:[A-Z][a-z]+|[A-Z]{4,})(?=$| ?[(:–]| -)"
_TITLES = (
    (POINT, re.compile(rf"(?:\b(?i:design point)|^{_OF_A_POINT}){_AFTER_IT}({ID}|{_WORD})")),
    (BASIN, re.compile(rf"\b{_OF_A_BASIN}{_AFTER_IT}({ID}|{_WORD})")),
    (BASIN, re.compile(rf"^([A-Z][A-Za-z]+) {_OF_A_BASIN}(?=$| \()")),
)
_JOINING = re.compile(rf"(?i:add|plus|(?:(?:in)?flow )?from) (?:{_OF_A_BASIN}|({_OF_A_POINT}|DP)) ?({ID}|[A-Z]\w+)")
_ONWARD = re.compile(rf"\b(?i:to) (?:(?:{_OF_A_POINT}|DP) ?({ID})|([^:()]*\b(?i:pond)\b[^:()]*))")
_AREA = re.compile(r",? ?\(?[0-9.]+ (?i:ac|acres)\b\)?")
_MOST_TITLE = 90


class Title(NamedTuple):
    text: str
    place: Place
    has_figures: bool = False  # Labelled values stand on its line.


class Name(NamedTuple):
    heading: str
    text: str
    place: Place
    title: str  # All that stood there, which may give its storm and condition
    rest: str = ""  # What follows the name


class Link(NamedTuple):
    heading: str  # That of a column which would say the same
    text: str
    place: Place


def name_in(part: Pair | Title) -> Name | None:
    if isinstance(part, Title):
        return in_title(part.text, part.place)
    value, term = part.values[0], term_of(part.label)
    if part.label == part.lead.rstrip(": ") and (named := in_title(f"{part.label}: {value.cell.text}", value.place)):
        return named._replace(title=value.cell.text) if named.rest else _as_labelled(part, term) or named
    if named := _as_labelled(part, term):
        return named
    whole = part.lead * (part.lead == f"{part.label}: {value.cell.text}")  # “Runoff worksheet - Basin: West”
    return None if term else in_title(value.cell.text, value.place) or in_title(whole, value.place)


def _as_labelled(pair: Pair, term: str) -> Name | None:
    value = pair.values[0]
    if term == "area" and not value.cell.numeric and phrase("turned.names_areas").fullmatch(pair.label):
        term = "id"  # “Drainage area: West”
    if term not in ("id", "design_point") or pair.label.lower() == "name":
        return None
    text = re.split(r" [-–(]|,", value.cell.text)[0]
    return Name(BASIN if term == "id" else POINT, text, value.place, value.cell.text)


def in_title(text: str, place: Place) -> Name | None:
    """The first name in it."""
    found = [
        (each, heading) for heading, pattern in _TITLES if len(text) < _MOST_TITLE and (each := pattern.search(text))
    ]
    if not found:
        return None
    match, heading = min(found, key=lambda pair: pair[0].start())
    name = match[1]
    is_a_kind = says("records.kind_of_basin", name) and not text.endswith(f": {name}")
    is_a_word = len(name) > 3 and name.isalpha() and (term_of(name) or is_a_kind)
    if is_a_word or phrase("records.not_a_name").fullmatch(name):
        return None
    return Name(heading, name, place, text, text[match.end() :])


def links_of(name: Name) -> list[Link]:
    """From its title: “Arena Basin (to Point A)”, or “Point 2: Point 1 + Shop”."""
    if name.heading == BASIN:
        found = _ONWARD.search(name.rest)
        return [Link(POINT, found[1], name.place)] if found and found[1] else []
    listed = _AREA.sub("", name.rest).strip(" :()")
    return [Link(TRIBUTARIES, listed, name.place)] if listed and name.rest.lstrip()[0] in ":(" else []


def link_in(part: Pair | Title, is_summing: bool) -> Link | None:
    """From a line among a point's own: “Add basin A2”, or “Route by pipe to point 3”.

    Until the point has its peak it `is_summing`, and a basin's name beside figures needs no “add”.
    """
    text, place = part[:2] if isinstance(part, Title) else (part.lead, part.values[0].place)
    is_a_term = is_summing and (isinstance(part, Pair) or part.has_figures) and re.match(_OF_A_BASIN, text)
    if found := _JOINING.match("add " * bool(is_a_term) + text):
        return Link(TRIBUTARIES, f"{'DP ' * bool(found[1])}{found[2]}", place)
    if says("records.onward", text) and (found := _ONWARD.search(text)):
        return Link("Drains to", found[1] or found[2].strip(), place)
    return None
