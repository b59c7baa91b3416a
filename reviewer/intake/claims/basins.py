"""Decide which of the names in the tables are basins, and finish what is known of each."""

import re
from decimal import Decimal
from itertools import accumulate

from reviewer.intake.claims.site import OWN_FORMAT, Claim, Site, Subject
from reviewer.intake.meaning.table import TIMES
from reviewer.intake.origin import assumed
from reviewer.intake.remarks import Remarks
from reviewer.intake.words import phrase, says
from rules.submittal.model import Reach
from rules.wording import listing

_OFF_SITE = phrase("basins.off_site")
_LARGEST_AC = 90  # A bare list of larger areas is from some other kind of study.
_LONGEST_SUM = 30  # Rows
_OF_TIME = ("reported.tc_min", "overland.", "reported.intensity")
_RURAL_PCT, _LEAST_RURAL_MIN = 20, 10


def settle(site: Site, soil: list[Claim], remarks: Remarks) -> None:
    """`soil` is the site's own, for a basin whose row gives none."""
    _join_to_catchments(site)
    _drop_totals(site, remarks)
    _drop_those_without_inputs(site, remarks)
    is_town = any(_is_capped(each) for each in site.of("basins", "developed"))
    for basin in site.of("basins"):
        _tidy_path(basin)
        is_said = bool(basin.words) and says("basins.said_off_site", basin.said("remarks"))
        if not basin.best("offsite") and (_OFF_SITE.match(basin.name) or is_said):
            basin.state("offsite", True, assumed("that a basin which is named so is off the site"))
        if soil and not basin.keys("soil") and basin.best("imperviousness_pct"):
            for claim in soil:
                basin.add(claim)
            remarks.notes.append(f"Basins with no soil of their own were given that of {soil[0].place}.")
        if _is_treated_as_urban(basin, is_town):
            basin.state("urban", True, assumed("that the basin is urban"))
            remarks.notes.append(f"Basin {basin.name} was taken as urban, as the times of concentration treat it.")


def _join_to_catchments(site: Site) -> None:
    """A "basin" with a catchment's name, and no Rational calculation of its own, is that catchment."""
    for basin in site.of("basins") if site.of("catchments") else ():
        catchment = site.find("catchments", basin.name, basin.condition)
        if catchment and basin.rank < TIMES.rank:
            for key in basin.keys("area_ac", "imperviousness_pct", "land_uses.", "soil", "reported.q_cfs"):
                for claim in basin.claims[key]:
                    catchment.add(claim._replace(key=claim.key.replace("q_cfs", "peak_cfs")))
            site.remove(basin)


def _drop_totals(site: Site, remarks: Remarks) -> None:
    """A row with no time, whose area is that of the rows above it, is their total."""
    mates: dict[object, list[Subject]] = {}
    for basin in site.of("basins"):
        if (area := basin.best("area_ac")) and basin.rank < OWN_FORMAT:
            mates.setdefault((area.origin, basin.condition), []).append(basin)
    for basins in mates.values():
        untimed = {at: each for at, each in enumerate(basins) if not each.keys(*_OF_TIME)}
        areas_ac = [each.number("area_ac") or 0.0 for each in basins] if untimed else []
        for at, basin in untimed.items():
            if len(untimed) < len(basins) and is_a_sum(areas_ac, at, 3):
                site.remove(basin)
                remarks.notes.append(
                    f"{basin.place}: “{basin.name[:60]}” has the area of the rows above, and is their sum."
                )


def is_a_sum(areas_ac: list[float], at: int, fewest: int, slack: float = 0.001) -> bool:
    """Whether one area is that of a run of so many rows, which ends just above it or begins the table."""
    above = areas_ac[max(0, at - _LONGEST_SUM) : at]
    first = min(fewest, max(2, at)) - 1
    least_ac, most_ac = (areas_ac[at] - 0.011) / (1 + slack), (areas_ac[at] + 0.011) / (1 - slack)
    for run in (above, above[::-1]):
        for count, total_ac in enumerate(accumulate(run)):
            if total_ac > most_ac:
                break
            if count >= first and total_ac >= least_ac:
                return True
    return False


def _drop_those_without_inputs(site: Site, remarks: Remarks) -> None:
    """A name that only a summary or a table of surfaces has is a sum, or a peak that cannot be checked."""
    everyone = site.of("basins")
    has_better = bool(site.of("catchments")) or any(each.rank >= TIMES.rank for each in everyone)
    are_small = not has_better and all((each.number("area_ac") or 0) <= _LARGEST_AC for each in everyone)
    unchecked: dict[tuple[str, str, int | None], list[Subject]] = {}
    for basin in everyone:
        if basin.rank >= TIMES.rank and basin.best("area_ac"):
            continue
        has_flow = any(key.startswith("reported.q_cfs") for key in basin.claims)
        has_inputs = any(key.startswith(("impervious", "reported.c.", "land_uses")) for key in basin.claims)
        if basin.best("area_ac") and (
            (has_inputs and has_flow) or (not has_better and (has_inputs or has_flow or are_small))
        ):
            continue
        site.remove(basin)
        if has_flow or basin.rank >= TIMES.rank or re.search("[0-9]", basin.name):
            unchecked.setdefault(basin.place[:3], []).append(basin)
        else:
            remarks.notes.append(f"{basin.place}: “{basin.name[:60]}” is in no calculation, and was taken for a sum.")
    for basins in unchecked.values():
        names = listing(list(dict.fromkeys(each.name[:30] for each in basins)), most=12)
        why = "no area is given" if basins[0].rank >= TIMES.rank else "no calculation was found"
        remarks.set_aside(basins[0].place, f"{why} for {names}")


def _tidy_path(basin: Subject) -> None:
    """Forms leave a zero length, or a K already filled in, where a basin has no such flow. Half a path is none."""
    if not basin.keys("fault.", "overland.", "reaches."):
        return
    is_broken = bool(basin.keys("fault."))
    drop, length = basin.claims.pop("overland.drop_ft", None), basin.number("overland.length_ft")
    if drop and length and not basin.best("overland.slope"):
        basin.state("overland.slope", Decimal(f"{drop[0].number / length:.2g}"), drop[0].origin, drop[0].place)
    for leg in {key.rpartition(".")[0] for key in basin.claims if key.startswith(("reaches.", "overland."))}:
        length, slope = basin.number(f"{leg}.length_ft"), basin.number(f"{leg}.slope")
        if length == 0 or (length is None and not slope):
            basin.drop(f"{leg}.")
            continue
        if (surface := basin.best(f"{leg}.surface")) and (basin.best(f"{leg}.k") or not _is_surface(surface.value)):
            basin.drop(f"{leg}.surface")
    if is_broken:
        basin.drop("fault.", "overland.", "reaches.")


def _is_surface(words: object) -> bool:
    try:
        return bool(Reach.model_validate({"length_ft": 1, "surface": words}).surface)
    except ValueError:
        return False


def _is_capped(basin: Subject) -> bool:
    """Whether its time of concentration is less than its flow path gives, as only an urban basin's may be."""
    ti, tt = basin.number("reported.ti_min"), basin.number("reported.tt_min")
    return bool(ti and tt and (tc := basin.number("reported.tc_min")) and tc < ti + tt - 0.3)


def _is_treated_as_urban(basin: Subject, is_town: bool) -> bool:
    """A green in a subdivision is, though it is hardly impervious. That shortens its time, which is safe.

    So is a basin near the threshold, where the report holds others to the urban limit.
    """
    pct, tc = basin.number("imperviousness_pct"), basin.number("reported.tc_min")
    if basin.condition != "developed" or basin.best("urban") or pct is None or not tc:
        return False
    if pct > _RURAL_PCT:
        return is_town and not basin.best("offsite") and pct < 2 * _RURAL_PCT and not _is_capped(basin)
    return tc < _LEAST_RURAL_MIN - 0.05 or _is_capped(basin)
