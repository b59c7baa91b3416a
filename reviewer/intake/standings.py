"""The submittal's `readings`: for each way in which values were taken, which they are and how far they are proved."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from reviewer.intake.claims.site import OWN_FORMAT, PROJECT, Claim, Doubt, Site, Subject
from reviewer.intake.proof import Proof
from reviewer.intake.proof.columns import Chosen
from reviewer.intake.template.labels import label
from rules.submittal.places import Place

_WHOLE = (
    "land_uses",
    "soil",
    "overland",
    "reaches",
    "curve",
    "hydrograph",
    "outlet",
)  # One doubtful part withdraws all of it.
_GROUPS = ("outlet.spillway.", "rainfall.noaa.", "project.surveyed_soil.")  # And so of these, within another key
_OF_THE_LAND = ("land_uses", "soil", "offsite", "storms")  # A catchment's keys that its hydrograph does not prove
_IN_WORDS = {
    "bypass_to": "where the carry-over goes",
    "to": "where the flow goes next",
    "sag": "saying whether the inlet is in a sag",
    "urban": "saying whether the basin is urban",
    "project.urbanizing": "saying whether the site is urbanizing",
}


@dataclass
class Reading:
    standing: str
    what: str
    place: Place | None
    table: str
    ids: list[str] = field(default_factory=list)
    keys: tuple[str, ...] = ()
    otherwise: bool | str | None = None
    by: tuple[str, ...] = ()

    def entry(self) -> dict[str, Any]:
        entry = {"standing": self.standing, "what": self.what[:600], "place": str(self.place or "")[-600:]}
        lists = {"ids": list(dict.fromkeys(self.ids)), "keys": list(self.keys), "by": list(self.by)}
        given = entry | {"table": self.table} | lists | {"otherwise": self.otherwise}
        return {key: value for key, value in given.items() if value}


def of_figures(chosen: Chosen, proof: Proof, site: Site) -> Iterator[Reading]:
    """A proved column of results is listed too, since the review tries it once more against its own equations."""
    readings: dict[tuple[Any, ...], Reading] = {}
    for subject, claims, ids in _alike(chosen, proof, site):
        for key, claim in claims.items():
            standing, by = _standing(subject, key, claim, proof.standing(subject.ref, key, claim), proof)
            is_sure = claim.origin.standing == "proved" or not (by or key.startswith("reported."))
            if standing == "proved" and is_sure:
                continue
            keys = _withdrawn_with(subject, key, standing, proof)
            group = claim.origin, subject.table, keys, standing, by
            if not (reading := readings.get(group)):
                what = claim.origin.words if standing == "assumed" else _what(claim)
                reading = readings[group] = Reading(standing, what, claim.place, subject.table, [], keys, by=by)
            reading.ids += ids * (subject.table != PROJECT)
    return iter(readings.values())


def _alike(chosen: Chosen, proof: Proof, site: Site) -> Iterator[tuple[Subject, Mapping[str, Claim], list[str]]]:
    """The first of each run of subjects whose figures have the same standings, with the ids of them all."""
    singled_out = {ref for ref, _ in proof.unproved}

    def likeness(subject: Subject) -> object:
        if subject.ref in singled_out or subject.rank == OWN_FORMAT:
            return subject
        return subject.table, [(key, each.origin, each.is_guessed) for key, each in chosen[subject].items()]

    for _, run in groupby(chosen, likeness):
        subjects = list(run)
        yield subjects[0], chosen[subjects[0]], list(map(site.id_of, subjects))


def of_doubts(doubts: Iterable[Doubt], site: Site) -> Iterator[Reading]:
    readings: dict[tuple[Any, ...], Reading] = {}
    for doubt in doubts:
        if subject := site.at(doubt.about):
            new = Reading(doubt.standing, doubt.words, doubt.place, subject.table, [], doubt.keys, doubt.otherwise)
            readings.setdefault((subject.table, *doubt[1:]), new).ids.append(site.id_of(subject))
    return iter(readings.values())


def _standing(subject: Subject, key: str, claim: Claim, standing: str, proof: Proof) -> tuple[str, tuple[str, ...]]:
    """And the results that must agree for it to hold. CUHP and SWMM are too long to try here, so the review does."""
    is_open = standing == "read" and not claim.is_guessed and (subject.ref, key) not in proof.unproved
    if subject.table not in ("catchments", "swmm_nodes") or not is_open or key.startswith(_OF_THE_LAND):
        return standing, ()
    results = tuple(subject.keys("reported.peak_cfs", "reported.uh_peak_cfs"))
    return ("proved", ()) if key.startswith("reported.") else ("proved", results) if results else (standing, ())


def _withdrawn_with(subject: Subject, key: str, standing: str, proof: Proof) -> tuple[str, ...]:
    """With neither its reaches nor their time, a basin's overland flow would be taken for all of its path."""
    whole = key.partition(".")[0]
    if key.startswith(_GROUPS):
        return (".".join(key.split(".")[:2]),)
    own = (whole if whole in _WHOLE else key,)
    if subject.table != "basins" or standing == "proved" or own[0] not in ("reaches", "reported.tt_min"):
        return own
    others = subject.keys("reported.tt_min" if whole == "reaches" else "reaches.")
    is_left = others and all(proof.standing(subject.ref, k, c) == "proved" for k in others if (c := subject.best(k)))
    return own if is_left else ("overland", *own)


def _what(claim: Claim) -> str:
    key = claim.key.removeprefix("rainfall.")
    if key.startswith(("land_uses.", "curve.", "hydrograph.")):
        meant = "a surface of the basin" if key.startswith("land_uses.") else "the pond's own"
    elif key.startswith(("noaa.", "project.surveyed_soil")):
        meant = "this site's"
    elif key in _IN_WORDS:
        meant = _IN_WORDS[key]
    elif key.startswith("limits."):
        meant = "a rule that the report sets itself"
    else:
        words = label(key, with_unit=False).removeprefix("Reported ")
        meant = (
            words
            if words.startswith("Manning")
            else f"the {words if words[:2].isupper() else words[0].lower() + words[1:]}"
        )
    return f"of {claim.origin.words} as {meant}" + ", from a picture" * claim.is_guessed
