"""Make one outlet, on one datum, of what a pond's sheets say."""

from decimal import Decimal

from reviewer.intake.claims.site import Claim, Subject
from reviewer.intake.origin import WORKED_OUT, assumed

_OPENINGS = ("outlet.orifices.", "outlet.box.", "outlet.pipe.", "outlet.other")
_LEVELS = ("invert_ft", "centroid_ft", "rim_ft", "crest_ft", "stage_ft")
_HIGHEST_STAGE_FT = 60  # A level above this is an elevation.


def settle(pond: Subject) -> None:
    """An outlet that has openings which were not read, or openings in series, is only a part."""
    _on_one_datum(pond)
    _from_the_best_sheets(pond)
    _settle_crest(pond)
    for number in {key.split(".")[2] for key in pond.keys("outlet.orifices.")}:
        stem = f"outlet.orifices.{number}."
        if not any(pond.number(stem + size) for size in ("diameter_in", "area_sqin", "height_in")):
            pond.drop(stem)
    if not pond.best("outlet.box.rim_ft"):
        pond.drop("outlet.box.")
    is_listed = any(claim.origin.printout for key in pond.keys("outlet.pipe.") for claim in pond.claims[key])
    if not is_listed and not (pond.best("outlet.pipe.invert_ft") and pond.best("outlet.pipe.diameter_in")):
        pond.drop("outlet.pipe.")  # A pipe that is only mentioned carries the flow, and does not control it.
    if not (pond.best("outlet.spillway.length_ft") and pond.best("outlet.spillway.crest_ft")):
        pond.drop("outlet.spillway.")
    sizes = pond.keys(*(f"outlet.orifices.{number}.diameter_in" for number in range(1, 10)))
    is_alone = len(sizes) == 1 and not pond.best("reported.wqcv_acft")
    is_its_release = any(each.name == "release_cfs" and each.holds for each in pond.checks)
    if pond.claims.pop("outlet.other", None) and pond.keys(*_OPENINGS) and not (is_alone and is_its_release):
        pond.state("outlet.partial", True, WORKED_OUT)
        _keep_the_last_orifice(pond, sizes)
        if pond.best("curve.1.discharge_cfs"):  # Its own rating is the better guide to an outlet in stages.
            pond.drop(*_OPENINGS, "outlet.partial")


def _keep_the_last_orifice(pond: Subject, sizes: list[str]) -> None:
    """Behind a box, the orifices may lie in series. All of the flow passes the largest, or goes beside it."""
    largest = max(sizes, key=lambda key: pond.number(key) or 0, default="")
    pond.drop(*(key.removesuffix("diameter_in") for key in sizes if key != largest))


def _settle_crest(pond: Subject) -> None:
    """The workbook gives the top that the spillway needs. The embankment is that high if the stage table goes
    so far."""
    needed = pond.claims.pop("needed_crest_ft", ())
    top = next(filter(None, map(pond.best, pond.keys("curve.")[::-1])), None)
    top = pond.best(f"{top.key.rpartition('.')[0]}.stage_ft") if top else None
    if not needed or pond.best("crest_ft"):
        return
    lower = top if top and top.number < needed[0].number - 0.05 else needed[0]
    words = "the stage table ends at" if lower is top else "the top of the spillway's freeboard is"
    pond.state("crest_ft", lower.value, assumed(f"that {words} the top of the embankment"), lower.place)


def _from_the_best_sheets(pond: Subject) -> None:
    """A summary's word on the openings gives way to a printout that lists them."""
    claims = [claim for key in pond.keys(*_OPENINGS) for claim in pond.claims[key]]
    top = max((each.rank for each in claims if each.key != "outlet.other"), default=0)
    for key in pond.keys(*_OPENINGS):
        if all(each.rank < top for each in pond.claims[key]):
            del pond.claims[key]


def _on_one_datum(pond: Subject) -> None:
    """That of the stage table. A level on the other is moved if the table gives both, and is otherwise left out.

    With no table the floor's elevation is unknown, so stages go before elevations.
    """
    keys = [key for key in pond.claims if not key.startswith(("curve.", "watershed.")) and _is_a_level(key)]
    levels = [claim for key in keys if (claim := pond.best(key)) and claim.is_number]
    floor = pond.best("curve.1.stage_ft") or min(levels, key=lambda each: each.number, default=None)
    datum = pond.best("datum_ft")
    for key in keys if floor else ():
        moved = (_moved(each, floor, datum) for each in pond.claims[key] if floor)
        pond.claims[key] = tuple(filter(None, moved))
    for key in [key for key in keys if not pond.claims[key]]:
        del pond.claims[key]


def _is_a_level(key: str) -> bool:
    return any(part.endswith(_LEVELS) for part in key.split("."))


def _moved(claim: Claim, floor: Claim, datum: Claim | None) -> Claim | None:
    if not (claim.is_number and floor.is_number) or (claim.number > _HIGHEST_STAGE_FT) == (
        floor.number > _HIGHEST_STAGE_FT
    ):
        return claim
    if floor.number > _HIGHEST_STAGE_FT:
        return claim._replace(value=claim.value + floor.value)
    return claim._replace(value=claim.value - Decimal(datum.value)) if datum else None
