"""What is particular to the district's CUHP workbook and its printouts."""

from contextlib import suppress
from decimal import Decimal
from math import gcd

import numpy as np

from hydrology.cuhp import default_fractions
from reviewer.intake.claims.site import OWN_FORMAT, Claim, Site, Subject
from reviewer.intake.origin import WORKED_OUT, Origin, assumed
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.vocabulary import tidy
from reviewer.intake.words import phrase
from rules.submittal.places import Place

_FRACTION_ROOM = 0.016  # D and R are printed to 0.01, and move by up to 0.02 for each percent of imperviousness.
_FEWEST_TIMES = 8  # So many multiples of 5 are no accident.


def settle(site: Site, pages: list[Page], raingages: dict[str, str], remarks: Remarks) -> None:
    """A row's raingage becomes its storm. A printout lists D and R always: they are overrides only if unusual."""
    gages = {each: gage[0] for each in site.of("catchments") if (gage := each.claims.pop("raingage", ()))}
    storms = {each: raingages.get(gage.value.lower()) for each, gage in gages.items()}
    for catchment in site.of("catchments"):
        # The workbook runs one gage at a time, and where all have the same, its results may be for any of them.
        if len(set(storms.values())) > 1 and len(set(raingages.values())) > 1 and (storm := storms.get(catchment)):
            catchment.state("storms", [storm], WORKED_OUT, gages[catchment].place)
        pct, level = catchment.number("imperviousness_pct"), catchment.number("dcia_level") or 0
        if pct is not None and 0 <= pct <= 100 and level in (0, 1, 2):
            usual = default_fractions(np.array([pct / 100]), np.array([float(level)]))
            for key, default in zip(("overrides.d", "overrides.r"), usual, strict=True):
                if (
                    (claim := catchment.best(key))
                    and _is_printed(claim)
                    and abs(claim.number - default[0]) <= _FRACTION_ROOM
                ):
                    catchment.drop(key)
        if catchment.rank < 2:
            site.remove(catchment)
            remarks.set_aside(catchment.place, f"no inputs were found for {catchment.name[:60]}")
    for page in pages if site.of("catchments") else ():
        _read_settings(page, site.project, remarks)
    _infer_time_step(site, remarks)


def _is_printed(claim: Claim) -> bool:
    column = claim.origin.column
    return column is not None and not column.exact and "override" not in column.heading.meaning.around


def _read_settings(page: Page, project: Subject, remarks: Remarks) -> None:
    def put(key: str, value: str | Decimal, place: Place, words: str) -> None:
        if not project.best(key):
            project.state(key, value, Origin(key, "the label"), place)
            remarks.notes.append(f"{place} gives {words}.")

    titles = [(title, block.place) for block in page.blocks for title in block.titles[:3]]
    for text, place in (*page.lines, *titles):
        if found := phrase("cuhp.version").search(text):
            put("cuhp.version", found[1], place, f"CUHP version {found[1]}")
    for pair in (each for each in page.pairs if phrase("cuhp.time_step").match(tidy(each.label))):
        with suppress(ValueError):
            if (minutes := page.grids[0].number(pair.values[0].cell)) and 0.5 <= minutes <= 120:
                put("cuhp.time_step_min", minutes, pair.values[0].place, f"a time step of {minutes} min")


def _infer_time_step(site: Site, remarks: Remarks) -> None:
    """A printout does not state its time step, but every time of peak is a multiple of it."""
    claims = [each.best(key) for each in site.of("catchments") for key in each.keys("reported.peak_time_min")]
    times = [each.value for each in claims if each and each.rank < OWN_FORMAT]
    if not times or not all(isinstance(t, Decimal) and t.is_finite() and 0 <= t < 1e5 and t % 1 == 0 for t in times):
        return
    step_min, key = gcd(*map(int, times)), "cuhp.time_step_min"
    is_shown = len(times) >= _FEWEST_TIMES
    if not site.project.best(key) and (step_min == 1 or (step_min == 5 and is_shown)):
        origin = WORKED_OUT if is_shown else assumed(f"that CUHP was run in steps of {step_min} min")
        site.project.state(key, Decimal(step_min), origin, Place("the printed times of peak"))
        remarks.notes.append(f"No CUHP time step is stated. The printed times of peak show it to be {step_min} min.")
