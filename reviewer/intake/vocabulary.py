"""What engineers call their columns. A heading is split into its unit, its storm and its words."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

# The first that fits is the heading's unit. Dots are gone by now, and other punctuation but "/" is a space.
_UNITS = {
    "cfs/ac": r"cfs ?(/|per) ?ac(re)?",
    "metric": r"cms|m3/s|l/s|m/s|mm/hr?|ha|hectares?|km2?|m2|m3|meters?|metres?|m(?!/)",
    "ft/ft": r"(ft|feet|foot) ?(/|per) ?(ft|feet|foot)|ft ft|m/m",
    "in/hr": r"in(ch|ches)? ?(/|per)? ?h(r|our)?|iph",
    "cfs": r"cfs|(ft3|cu ft|cf) ?/ ?s(ec)?",
    "ft/s": r"(ft|feet) ?(/|per) ?s(ec|econd)?|fps",
    "1/s": r"(1 ?/|per) ?s(ec|econds?)?",
    "1/hr": r"(1 ?/|per) ?h(r|our)",
    "sq mi": r"(sq|square) ?mi(les?)?|mi ?2",
    "sq ft": r"(sq|square) ?(ft|feet)|sf|ft ?2",
    "ac-ft": r"ac(re)? ?(ft|feet)|af",
    "cu ft": r"cf|ft ?3|(cu|cubic) ?(ft|feet)",
    "ac": r"ac|acres?",
    "mi": r"mi|miles?",
    "ft": r"ft|feet",
    "min": r"minutes?|mins?(?!.* ?\b(min|tc|t c)\b)",
    "hr": r"hrs?|hours?",
    "%": r"pct|percent(age)?",
    "fraction": r"fraction|decimal",
    "mm": r"mm",
    "in": r"in|inch(es)?",
}
_YEARS = "2|5|10|25|50|100|500"
_STORM = re.compile(r"\b([1-9][0-9]{0,3}) ?(?:yrs?|years?)\b")
_SUFFIX = re.compile(rf"(?:\b(?:c|q|qp|i|ca|a)|\b)({_YEARS})\b")

# Words that say which of several like columns this is.
CONTEXTS = {
    "check": "check regional urbanized minimum min maximum max 180 limit",
    "computed": "computed comp calculated calc",
    "final": "final selected used use adopted governing design actual",
    "total": "total sum cumulative accumulated combined routed cum",
    "composite": "composite weighted wtd average avg",
    "direct": "direct local",
    "overland": "overland initial sheet",
    "reach": "travel channel channelized channelised gutter swale concentrated shallow ditch reach",
    "street": "street streets "
    "pipe paved pavement",  # Of a reach if it is a length or a time; otherwise of something else
    "historic": "historic existing predeveloped",
    "elsewhere": "inlet bypass carryover capacity allowable roof roofs lawn lawns gravel landscape landscaping asphalt "
    "concrete walks drives intercepted captured elevation elev",
    "unit": "unit",
    "storm": "storm",
    "override": "override overrides overridden optional",
}
_PLAIN = (
    "the of and for to at per x flow flows runoff data value values basin subbasin sub catchment subcatchment "
    "storm event minor major proposed developed reported nrcs scs"
)
_FILLER = set(_PLAIN.split()).union(*(words.split() for name, words in CONTEXTS.items() if name != "elsewhere"))


@dataclass(frozen=True)
class Term:
    """A heading is this term if it holds `core`, and otherwise only `also` and filler, in one of `units`."""

    name: str
    core: str
    also: str = ""
    units: tuple[str | None, ...] | None = None


_NO_UNIT = (None,)
_NAMING = "id ids name no num number label designation desig"
_TC = "tc t c time concentration conc"

TERMS = (
    Term("swmm_node", r"swmm|target node", f"{_NAMING} epa target node", _NO_UNIT),
    Term("raingage", r"rain ?ga(u)?ge", _NAMING, _NO_UNIT),
    Term("to", r"(drains|flows|routed|routes) to|downstream|^to", "design point pt dp next", _NO_UNIT),
    Term("contributing", r"contributing|tributary basins|basins included", "basins subbasins areas s", _NO_UNIT),
    Term("design_point", r"design (points?|pt)|d ?p|^point|analysis point|concentration point", _NAMING, _NO_UNIT),
    Term("pond", r"pond", f"{_NAMING} detention", _NO_UNIT),
    Term(
        "storm",
        r"return (period|interval)|recurrence|frequency|^(design )?storm( event)?$",
        "yr yrs year years interval",
    ),
    Term(
        "id",
        r"(sub ?)?(basin|catchment|watershed)s?|sub ?area|area (id|name|design\w*|desig|no|label)|id|name|designation",
        f"{_NAMING} drainage tributary s",
        _NO_UNIT,
    ),
    Term("p1", r"p1", "rainfall rain depth point precipitation precip"),
    Term("depression_pervious", r"perv(ious)?", "depression storage losses", ("in", None)),
    Term("depression_impervious", r"imp(erv(ious)?)?", "depression storage losses", ("in",)),
    Term("connected", r"dir(ectly)? con\w*( ct)?|dcif", "imperv impervious d"),
    Term("receiving", r"receiv\w*|rpf", "perv pervious r"),
    Term("imperviousness", r"imp(erv(ious(ness)?)?)?", "i cover site", ("%", "fraction", None)),
    Term("imperviousness", r"^i$", "", ("%",)),
    Term("soil_share", r"[abcd]|cd|c d", "soil soils type hsg group hydrologic or", ("%",)),
    Term("soil", r"soils?|hsg", "type group hydrologic hydro class", _NO_UNIT),
    Term("urban", r"^urban$", "", _NO_UNIT),
    Term("offsite", r"^off ?site$", "", _NO_UNIT),
    Term("condition", r"^conditions?$", "", _NO_UNIT),
    Term("ca", r"c ?(x )?a|a (x )?c|(effective|equivalent) area", "area s equivalent"),
    Term("area", r"area|^a$|acreage|^d ?a$|^size$", "a drainage tributary trib watershed contributing size"),
    Term("centroid", r"centroid(al)?|lca|lc", "length dist distance l"),
    Term("initial_rate", r"initial|fi", "rate infiltration horton hortons s parameters", ("in/hr",)),
    Term("final_rate", r"final|fo|f0", "rate infiltration horton hortons s parameters", ("in/hr",)),
    Term("initial_rate", r"initial (infiltration|rate)", "rate horton"),
    Term("final_rate", r"final (infiltration|rate)", "rate horton"),
    Term("decay", r"decay", "coeff coefficient horton hortons s rate"),
    Term("dcia", r"dcia|mdcia|level 0", "level or"),
    Term("ct", r"ct", "coefficient", _NO_UNIT),
    Term("cp", r"cp", "coefficient", _NO_UNIT),
    Term("w50", r"w50"),
    Term("w75", r"w75"),
    Term("peak_time", r"time (to|of) peak|tp", "hydrograph"),
    Term("excess", r"excess", "precip precipitation rain rainfall depth", ("in",)),
    Term("rain", r"depth|rain(fall)?|precip(itation)?", "point depth", ("in",)),
    Term("volume", r"volume|storage", "hydrograph"),
    Term("stage", r"stage|^elev(ation)?$|^depth$", "elevation elev water surface", ("ft", None)),
    Term("k", r"conveyance|cv|k|convey", "coefficient coeff coef factor cv k c"),
    Term("surface", r"surface|conveyance type|(channel|land|ground) (type|cover)", "type land", _NO_UNIT),
    Term("c", r"c|coeff?(icients?)?", "c coeff coef coefficient coefficients rational factor", _NO_UNIT),
    Term("velocity", r"vel(ocity)?|v|vt", "v vt"),
    Term("length", r"length|len|l[iot]?|distance", "l li lo lt path"),
    Term("slope", r"slope|s[iotw]?|grade", "s si so st sw"),
    Term("tc_computed", r"ti tt", _TC),
    Term("ti", r"t ?i|(overland|initial|sheet)( flow)? (time|t)|^to$", "time t ti"),
    Term("tt", r"t ?t|(travel|channel|channelized|gutter)( flow)? (time|t)", "time t tt"),
    Term("tc", r"t ?c|time of conc(entration)?", f"{_TC} urban l"),
    Term("intensity", r"intensity|intensities|i", "i rainfall rain"),
    Term("q", r"qp?|peak|flow|runoff|discharge|outflow|release|flowrate", "q qp peak rate discharge hydrograph"),
)
_BY_UNIT_ALONE = {"ac": "area", "sq mi": "area", "cfs": "q", "in/hr": "intensity"}
_NEVER_IN = {
    "q": ("ft", "min", "in", "%", "cu ft", "ac-ft", "cfs/ac", "ac"),
    "area": ("cfs/ac", "cfs", "%"),
    "intensity": ("%",),
    "slope": ("ac",),
}


class Words(NamedTuple):
    text: str
    unit: str | None
    storm: str | None


class Meaning(NamedTuple):
    term: str  # Empty if the heading is not known
    unit: str | None
    storm: str | None
    own: frozenset[str]  # Contexts in the words that name the quantity
    around: frozenset[str]  # Those too, and the contexts of the headings above
    words: str


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:300]).lower().replace("%", " pct ").replace("σ", " sum ")
    text = re.sub(r"(?<=[a-z])\.(?=[a-z]{2})", " ", text.replace("∑", " sum ").replace("'/'", " ft/ft "))
    text = re.sub(r"[^a-z0-9/]+", " ", re.sub(r"[.'’^]", "", text))
    return re.sub(r"\b(1|one) ?(hr|hour)\b|\b60 ?min(ute)?\b|\bp 1\b", "p1", text).strip()


def storms_in(text: str) -> list[str]:
    return list(dict.fromkeys(_STORM.findall(tidy(text))))


@lru_cache(maxsize=5000)
def split(part: str) -> Words:
    text, unit, storm = tidy(part), None, None
    if found := _STORM.search(text):
        storm, text = found[1], _STORM.sub(" ", text)
    for name, pattern in _UNITS.items():
        text, count = re.subn(rf"(?<![a-z0-9])({pattern})(?![a-z0-9])", " ", text)
        unit = unit or (name if count else None)
    if not storm and "180" not in text and (found := _SUFFIX.search(text)):
        storm, text = found[1], text[: found.start(1)] + " " + text[found.end(1) :]
    return Words(" ".join(text.replace("/", " ").split()), unit, storm)


@lru_cache(maxsize=5000)
def meaning(own: tuple[str, ...], groups: tuple[str, ...] = ()) -> Meaning:
    """`own` are a column's headings from the top down. `groups` stand above and to the left, and may span it."""
    parts = [split(part) for part in (*groups, *own)]
    own_unit = next((part.unit for part in parts[len(groups) :][::-1] if part.unit), None)
    unit = own_unit or next((part.unit for part in parts[::-1] if part.unit), None)
    storm = next((part.storm for part in parts[::-1] if part.storm), None)
    texts = [part.text for part in parts]
    # As much of its own heading as makes sense, and only then what may span it.
    for start in (*range(len(groups), len(parts)), *range(len(groups) - 1, -1, -1)):
        words, taken = " ".join(filter(None, texts[start:])), own_unit if start >= len(groups) else unit
        if term := _term(words, taken):
            return Meaning(term, taken, storm, _contexts(words), _contexts(" ".join(texts)), words)
    words = " ".join(filter(None, texts))
    term = "" if set(words.split()) - _FILLER else _BY_UNIT_ALONE.get(unit or "", "")
    return Meaning(term, unit, storm, _contexts(words), _contexts(words), words)


def _term(words: str, unit: str | None) -> str:
    for term in TERMS if words else ():
        if (term.units and unit not in term.units) or unit in _NEVER_IN.get(term.name, ()):
            continue
        rest, count = re.subn(rf"\b(?:{term.core})[0-9]?\b", " ", words)
        if count and all(word in _FILLER or word in term.also.split() or word.isdigit() for word in rest.split()):
            return term.name
    return ""


def _contexts(words: str) -> frozenset[str]:
    return frozenset(name for name, each in CONTEXTS.items() if not set(each.split()).isdisjoint(words.split()))
