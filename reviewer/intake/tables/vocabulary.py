"""A heading is split into its unit, its storm and its words, which words/headings.toml gives a meaning."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from reviewer.intake.words import data

_WORDS = data("headings")
_UNIT_PATTERNS = {
    name: re.compile(rf"(?<![a-z0-9])({pattern})(?![a-z0-9])") for name, pattern in _WORDS["units"].items()
}
_YEARS = "2|5|10|25|50|100|500"
_STORM = re.compile(r"(?<![0-9])0*([1-9][0-9]{0,3}) ?(?:yrs?|years?|y)\b")
_SUFFIX = re.compile(rf"(?:\b(?:c|q|qp|i|ca|cxa|a|p)|\b)({_YEARS})\b")
_SHARE = re.compile(r"\([0-9]+ ?%\)")  # A surface's imperviousness, which names no storm
_SECOND_SYMBOL = re.compile(rf"/ ?(?:c|q|i|ca)(?:{_YEARS})\b")  # As in "Q5 / Q100"
_RANK = re.compile(r"\b(?:[qci] ?)?(minor|major|wqe)\b")
_REFERENCE = re.compile(
    r"\b(?:per |from |see )?(?:eqn?s?|equations?|tables?|fig(?:ure)?|col(?:umn)?)\.? ?[\w.]*[-\d][\w.-]*"
)

_CONTEXT_WORDS = {name: frozenset(words.split()) for name, words in _WORDS["contexts"].items()}
_FILLER = set(_WORDS["filler"].split()).union(*(words for name, words in _CONTEXT_WORDS.items() if name != "elsewhere"))


@dataclass(frozen=True)
class Term:
    """A heading is this term if it holds `core`, and otherwise only `also` and filler, in one of `units`."""

    name: str
    core: str
    also: str = ""
    units: Sequence[str] = ()


TERMS = [Term(**each) for each in _WORDS["terms"]]
_CORES = [re.compile(rf"\b(?:{term.core})[0-9]?\b") for term in TERMS]
_BY_UNIT_ALONE = {"ac": "area", "sq mi": "area", "sq ft": "area", "cfs": "q", "in/hr": "intensity", "ft/s": "velocity"}
_NEVER_IN = {
    "q": ("ft", "min", "in", "%", "cu ft", "ac-ft", "cfs/ac", "ac"),
    "area": ("cfs/ac", "cfs", "%", "ft", "min"),
    "intensity": ("%", "min", "ft"),
    "storm": ("cfs",),
    "slope": ("ac", "min", "ft/s"),
    "length": ("min", "%", "in"),
    "tc": ("ft", "in/hr", "cfs"),
    "ti": ("ft", "%"),
    "tt": ("ft", "%", "ft/s"),
}
# With one of these units, a heading's own word is believed even among words that are not known.
_LIKELY = {"cfs": ("q",), "in/hr": ("intensity",), "min": ("tc_computed", "ti", "tt", "tc"), "ft/s": ("velocity",)}
_ALONG = re.compile(r"(pipe|street|gutter|swale|channel|overland|sheet)( (flow|from|to|upstream|next|run))*")


class Words(NamedTuple):
    text: str
    unit: str | None
    storm: str | None  # A return period, "minor", "major" or "WQE"


class Meaning(NamedTuple):
    term: str  # Empty if the heading is not known
    unit: str | None
    storm: str | None
    own: frozenset[str]  # Contexts in the words that name the quantity
    around: frozenset[str]  # Those too, and the contexts of the headings above
    words: str
    likely: str = ""  # For a heading that is not known


@lru_cache(maxsize=20_000)
def tidy(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:300]))
    text = text.lower().replace("%", " pct ").replace("σ", " sum ")
    text = re.sub(r"(?<=[a-z])\.(?=[a-z]{2})", " ", text.replace("∑", " sum ").replace("'/'", " ft/ft "))
    text = re.sub(r"[^a-z0-9/]+", " ", re.sub(r"[.'’^]", "", text))
    return re.sub(r"\b(1|one) ?(hr|hour)\b|\b60 ?min(utes?)?\b|\bp 1\b", "p1", text).strip()


def storms_in(text: str) -> list[str]:
    return list(dict.fromkeys(_STORM.findall(tidy(text))))


@lru_cache(maxsize=5000)
def split(part: str) -> Words:
    text, unit, storm = tidy(_without_asides(part)).replace("initial storm", "minor storm"), None, None
    if found := _STORM.search(text):
        storm, text = found[1], _STORM.sub(" ", text)
    is_a_percent = bool(_SHARE.search(part))
    for name, pattern in _UNIT_PATTERNS.items():
        text, count = pattern.subn(" ", text)
        unit = unit or (name if count else None)
    if not storm and not is_a_percent and "180" not in text and (found := _SUFFIX.search(text)):
        storm, text = found[1], text[: found.start(1)] + " " + text[found.end(1) :]
        text = _SECOND_SYMBOL.sub(" ", text)
    if found := _RANK.search(text):
        storm, text = storm or found[1].replace("wqe", "WQE"), text[: found.start(1)] + " " + text[found.end(1) :]
    return Words(" ".join(text.replace("/", " ").split()), unit, storm)


def _without_asides(heading: str) -> str:
    """A heading may cite an equation, or spell it out: "Q = CIA (cfs)"."""
    heading = _REFERENCE.sub(" ", heading.lower()) if re.search(r"(?i)eq|table|fig|col", heading) else heading
    name, equals, formula = heading.partition("=")
    if not equals or not name.strip():
        return heading
    unit = re.search(r"[(\[][a-zA-Z/. %]+[)\]]\s*$", formula)
    is_limit, is_sum = (
        "180" in formula or re.search(r"(26|18) ?[-–] ?1[57]", formula),
        re.search(r"(?i)ti ?\+ ?tt", formula),
    )
    return f"{name} {'check' if is_limit else 'computed' if is_sum else ''} {unit[0] if unit else ''}"


@lru_cache(maxsize=5000)
def meaning(own: tuple[str, ...], groups: tuple[str, ...] = ()) -> Meaning:
    """`own` are a column's headings from the top down. `groups` stand above and to the left, and may span it."""
    parts = [split(part) for part in (*groups, *own)]
    own_unit = next((part.unit for part in parts[len(groups) :][::-1] if part.unit), None)
    unit = own_unit or next((part.unit for part in parts[::-1] if part.unit), None)
    storms = [part.storm for part in parts[::-1] if part.storm]
    storm = next((each for each in storms if each.isdigit()), storms[0] if storms else None)
    texts = [part.text for part in parts]
    # As much of its own heading as makes sense, and only then what may span it.
    for start in (*range(len(groups), len(parts)), *range(len(groups) - 1, -1, -1)):
        words, taken = " ".join(filter(None, texts[start:])), own_unit if start >= len(groups) else unit
        if term := _term(words, taken):
            if start < len(parts) - 1 and (last := _term(texts[-1], taken)) in _SPECIFIC and term in _GROUPING:
                term, words = last, texts[-1]
            return Meaning(term, taken, storm, _contexts(words), _contexts(" ".join(texts)), words)
    words = " ".join(filter(None, texts))
    term = "" if set(words.split()) - _FILLER else _BY_UNIT_ALONE.get(unit or "", "")
    term = "length" if unit == "ft" and _ALONG.fullmatch(words) else term
    term = "ca" if term == "area" and storm else term
    likely = next(
        (
            t.name
            for t, core in zip(TERMS, _CORES, strict=True)
            if t.name in _LIKELY.get(unit or "", ()) and core.search(words)
        ),
        "",
    )
    return Meaning(term, unit, storm, _contexts(words), _contexts(words), words, "" if term else likely)


# "Travel Time" over "L" is a length, and "Basin" over "Area" an area.
_GROUPING, _SPECIFIC = ("ti", "tt", "tc", "q"), ("length", "slope", "velocity", "k")


def _term(words: str, unit: str | None) -> str:
    for term, core in zip(TERMS, _CORES, strict=True) if words else ():
        if (term.units and (unit or "") not in term.units) or unit in _NEVER_IN.get(term.name, ()):
            continue
        if term.name == "q" and unit is None and _ALONG.fullmatch(words):
            continue
        rest, count = core.subn(" ", words)
        if count and all(word in _FILLER or word in term.also.split() or word.isdigit() for word in rest.split()):
            return term.name
    return ""


def _contexts(words: str) -> frozenset[str]:
    spoken = words.replace("inlet time", "").split()
    return frozenset(name for name, each in _CONTEXT_WORDS.items() if not each.isdisjoint(spoken))
