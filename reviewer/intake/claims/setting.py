"""What the narrative says of the whole site: its edition, soil and setting, and what is undetained."""

import re
from collections.abc import Iterator
from decimal import Decimal

from reviewer.intake.claims.quoted import basins_named
from reviewer.intake.claims.site import QUOTED, Claim, Site
from reviewer.intake.origin import Origin
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.words import phrase, says
from rules.submittal.places import Place

_EDITIONS = {"2007": range(2001, 2012), "2016": range(2016, 2017), "2018": range(2018, 2020)}  # By the year cited


def soil_of(pages: list[Page]) -> list[Claim]:
    """The shares of the groups, if a sentence weights them, or else the group, if the text names only one."""
    origin = Origin("soil sentence", "the sentence")
    for text, place in _sentences(pages, "narrative.soil_share"):
        shares = phrase("narrative.soil_share").findall(text)
        if len(shares) > 1 and sum(Decimal(pct) for pct, _ in shares) == 100:
            return [Claim(f"soil.{group[0]}", Decimal(pct), place, QUOTED, origin) for pct, group in shares]
    found: dict[str, Place] = {}
    for text, place in _sentences(pages, "narrative.soil"):
        for each in phrase("narrative.soil").finditer(text) if "A, B, C" not in text else ():
            for letter in re.findall(r"\b[A-D]\b", f"{each[1]} {each[2]}"):
                found.setdefault("C/D" if letter in "CD" else letter, place)
    return [Claim("soil", group, place, QUOTED, origin) for group, place in found.items() if len(found) == 1]


def add(pages: list[Page], site: Site, remarks: Remarks) -> None:
    settings: dict[bool, Place] = {}
    editions: dict[str, Place] = {}
    for text, place in _sentences(pages, "narrative.urbanizing"):
        if "rbanizing" in text and (found := phrase("narrative.urbanizing").search(text)):
            settings["not" not in found[0].split()[-5:] and not found["non"]] = place
    for text, place in _sentences(pages, "narrative.manual"):
        if not (manual := phrase("narrative.manual").search(text)):
            continue
        citation = text[max(0, manual.start() - len("2007 ")) :]
        if edition := _edition(citation):
            editions.setdefault(edition, place)
    for text, place in _sentences(pages, "narrative.undetained"):
        for clause in re.split(r"\.\s|;", text) if says("narrative.undetained", text) else ():
            for basin in basins_named(text if clause.lstrip().startswith("it ") else clause, site)[-1:]:
                basin.words["undetained"].append(Claim("undetained", clause, place, QUOTED, _sentence("undetained")))
    for key, said in (("project.urbanizing", settings), ("project.edition", editions)):
        if len(said) == 1 and not site.project.best(key):
            [(value, place)] = said.items()
            site.project.add(Claim(key, value, place, QUOTED, _sentence(key)))
            setting = f"says that the site is in {'an ' if value else 'a non-'}urbanizing area"
            remarks.notes.append(f"{place} {setting if said is settings else f'cites the {value} edition'}.")


def _sentence(about: str) -> Origin:
    return Origin((about, "sentence"), "the sentence")


def _edition(citation: str) -> str | None:
    year = max(map(int, re.findall(r"\b20[0-9]{2}\b", citation[:160])), default=0)
    return next((name for name, years in _EDITIONS.items() if year in years), None)


def _sentences(pages: list[Page], pattern: str) -> Iterator[tuple[str, Place]]:
    return (each for page in pages for each in page.sentences_that_may_say(pattern))
