"""Mark the figures that came from pictures, and let each row's arithmetic settle one that was not read clearly."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING

from reviewer.intake.claims.site import PROJECT, Claim, Site, Subject
from reviewer.intake.proof.trials import trials_of
from reviewer.intake.remarks import Remarks
from reviewer.intake.template.labels import label
from rules.submittal.places import Box

if TYPE_CHECKING:
    from reviewer.intake.formats.pdf import Pages


def corrected(site: Site, pdfs: Mapping[str, "Pages"]) -> tuple[Site, Remarks]:
    remarks = Remarks()
    if not any(pdf.recognized for pdf in pdfs.values()):
        return site, remarks
    site = site.copy()
    for subject in site:
        for key, claims in subject.claims.items():
            marked = (each._replace(is_guessed=True) if _is_pictured(each, pdfs) else each for each in claims)
            subject.claims[key] = tuple(marked)
    depths = site.one_hour_depths()
    for subject in (each for each in site if each.table != PROJECT):
        while change := _one_correction(subject, depths, pdfs):
            key, was, now = change
            subject.claims[key] = tuple(now if each is was else each for each in subject.claims[key])
            what = label(was.key, with_unit=False).lower().removeprefix("reported ")
            remarks.notes.append(
                f"{was.place}: the {what} of {subject.name} was recognized as {was.value}, but not clearly. "
                f"It was taken as {now.value}, with which its row's arithmetic holds."
            )
    return site, remarks


def _is_pictured(claim: Claim, pdfs: Mapping[str, "Pages"]) -> bool:
    place = claim.place
    pictures = pdfs[place.file].recognized.get(place.page or 0, ()) if place.file in pdfs else ()
    return any(not place.box or _overlap(place.box, each) for each in pictures)


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _one_correction(
    subject: Subject, depths: dict[str, Claim], pdfs: Mapping[str, "Pages"]
) -> tuple[str, Claim, Claim] | None:
    """For the first equation that fails: the one other reading, of one figure, with which all that use it hold."""
    own = subject.chosen()
    for failed in (each for each in trials_of(subject, own | depths) if not each.holds):
        found = []
        for key in sorted(failed.claims.keys() & own.keys()):
            for other in _other_readings(own[key], pdfs):
                trials = [each for each in trials_of(subject, own | depths | {key: other}) if key in each.claims]
                if all(each.holds for each in trials) and failed.result in {each.result for each in trials}:
                    found.append((key, own[key], other))
        if len(found) == 1:
            return found[0]
    return None


def _other_readings(claim: Claim, pdfs: Mapping[str, "Pages"]) -> list[Claim]:
    place = claim.place
    if not (claim.is_number and claim.is_guessed and place.box and place.file in pdfs):
        return []
    unclear = (each for each in pdfs[place.file].unclear.get(place.page or 0, ()) if _overlap(each.box, place.box))
    readings = next((each.readings for each in unclear if _number(each.readings[0]) == claim.value), [])
    return [claim._replace(value=value) for value in dict.fromkeys(map(_number, readings[1:])) if value is not None]


def _number(text: str) -> Decimal | None:
    try:
        return Decimal(text.replace(",", "").rstrip("%"))
    except InvalidOperation:
        return None
