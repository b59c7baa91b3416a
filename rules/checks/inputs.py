"""Cross-checks on what every method starts from: land use, areas, rainfall and the edition."""

from collections.abc import Iterator
from itertools import pairwise

from rules.agreement.rounding import Rounding
from rules.checks.registry import PROJECT, Hit, exceeds, not_checked, note, rule
from rules.criteria.model import Settings
from rules.recompute import Study, land
from rules.submittal.model import Land
from rules.submittal.references import Subject
from rules.wording import apart, listing, number


def _lands(study: Study) -> Iterator[tuple[Subject, Land]]:
    return (((table, name), row) for table in ("basins", "catchments") for name, row in study.rows[table].items())


@rule(
    "imperviousness",
    "Imperviousness below the land uses",
    "the imperviousness is below what the stated land uses give",
    "Use the higher value and revise the flows.",
)
def imperviousness(study: Study, limits: Settings) -> Iterator[Hit]:
    """The stated imperviousness is compared with the area-weighted value of the stated land uses in the manual's
    table. A use that the table lacks is not checked."""
    table, rounding = study.criteria.data["land_uses"], Rounding.of(study.criteria)
    lands = list(_lands(study))
    if without := sum(not row.land_uses for _, row in lands):
        which = "" if without == len(lands) else f" for {without:,} of the {len(lands):,} basins and catchments"
        yield note(f"no land uses were given{which}, so imperviousness was taken as stated.")
    for subject, row in lands:
        stated = getattr(row, "imperviousness_pct", None)
        if unknown := [f"“{use.use}”" for use in row.land_uses if land.tabulated_pct(use, table) is None]:
            yield not_checked(subject, "the imperviousness", f"the manual's table has no value for {listing(unknown)}")
        elif stated is not None and (parts := land.cover(row, table)):
            pct = land.mean_pct(parts)
            total_ac = sum(land.use_area_ac(row, use) for use in row.land_uses)
            moved = sum(
                rounding.of_input(use.area_ac) * abs(each - pct)
                for use, (_, each) in zip(row.land_uses, parts, strict=True)
            )
            if exceeds(pct, stated + rounding.of_input(stated) + min(1.0, moved / total_ac)):
                text = (
                    f"the imperviousness used, {number(stated)}%, is below the {apart(pct, stated)}% that its "
                    "land uses give. "
                )
                text += "Use the higher value and revise the flows."
                yield Hit(subject, text, f"{number(stated)}%", f"{number(pct)}%", path=("imperviousness_pct",))


@rule("area-balance", "Areas do not add up", "the parts do not add up to the whole", "Reconcile the areas.")
def area_balance(study: Study, limits: Settings) -> Iterator[Hit]:
    """Land uses and soils must add up to their basin, and the historic and developed basins must cover the same
    ground."""

    def differ(one: float, other: float) -> bool:
        return exceeds(abs(one - other), other * limits["tolerance_pct"] / 100)

    soils = [(subject, row.soil) for subject, row in _lands(study)]
    soils += [(("ponds", name), pond.watershed.soil) for name, pond in study.rows["ponds"].items() if pond.watershed]
    for subject, soil in soils:
        if soil and differ(total := sum(soil.values()), 100):
            text = f"its soil groups add up to {total:g}%, not 100%. Correct the shares."
            yield Hit(subject, text, f"soils {total:g}%", "100%", path=("soil",))
    for subject, row in _lands(study):
        if row.land_uses and differ(total := sum(land.use_area_ac(row, use) for use in row.land_uses), row.area_ac):
            text = (
                f"its land uses add up to {number(total)} ac, not its area of {number(row.area_ac)} ac. Reconcile them."
            )
            yield Hit(subject, text, f"land uses {number(total)} ac", f"{number(row.area_ac)} ac", path=("area_ac",))

    ground = {
        (name, row.condition): row for (_, name), row in _lands(study)
    }.values()  # One id for both methods is one area.
    totals = [  # Off-site land is often listed under one condition only, so it may be counted or not.
        [
            sum(row.area_ac for row in ground if row.condition == condition and (offsite or not row.offsite))
            for condition in ("developed", "historic")
        ]
        for offsite in (True, False)
    ]
    if all(totals[0]) and all(differ(*pair) for pair in totals):
        developed, historic = (f"{number(total, 4)} ac" for total in totals[0])
        text = (
            f"the developed areas total {developed} and the historic areas {historic}. Reconcile them, "
            "or explain the difference."
        )
        yield Hit(PROJECT, text, developed, historic, path=("basins",))


@rule(
    "rainfall-source",
    "Rainfall depth",
    "a one-hour depth is too low",
    "Use the NOAA Atlas 14 depths and revise the flows.",
)
def rainfall_source(study: Study, limits: Settings) -> Iterator[Hit]:
    """One-hour depths must grow with the return period, and may not be below those of an attached NOAA Atlas 14
    file."""
    rainfall = study.submittal.rainfall
    for (smaller, below_in), (storm, p1_in) in pairwise(study.p1_in.items()):
        if p1_in <= below_in:
            text = f"the {storm}-year one-hour depth, {number(p1_in)} in, is not above the {smaller}-year depth of "
            text += f"{number(below_in)} in. Correct the depths."
            yield Hit(
                PROJECT, text, f"{number(p1_in)} in", f"over {number(below_in)} in", storm, ("rainfall", "p1_in", storm)
            )
    if rainfall.intensity and rainfall.intensity not in study.criteria.data["intensity_sources"]:
        sources = listing([name.upper() for name in study.criteria.data["intensity_sources"]], joiner="or")
        text = (
            f"intensities are taken from {rainfall.intensity.upper()}, which these criteria do not provide for. "
            f"Use {sources}."
        )
        yield Hit(PROJECT, text, rainfall.intensity.upper(), sources, path=("rainfall", "intensity"))
    if not rainfall.noaa:
        if rainfall.p1_in:
            yield note("no NOAA Atlas 14 file was attached, so the one-hour depths were taken as stated.")
        return
    if rainfall.noaa.series == "annual maximum":
        text = "the NOAA file is an annual maximum series, whose depths for frequent storms are below those of the "
        yield Hit(
            PROJECT, text + "partial duration series. Attach that one.", path=("rainfall", "noaa"), severity="warning"
        )
    for storm, p1_in in rainfall.p1_in.items():
        if (noaa_in := rainfall.noaa.depth_in["60"].get(storm)) is None:
            yield not_checked(PROJECT, f"the {storm}-year depth", "the NOAA file has no such storm", storm)
        elif exceeds(
            (noaa_in - Rounding.of(study.criteria).of_input(noaa_in) * (noaa_in.scale != 1))
            * (1 - limits["tolerance_pct"] / 100),
            p1_in,
        ):
            text = (
                f"the {storm}-year one-hour depth, {number(p1_in)} in, "
                f"is below the {number(float(noaa_in))} in of NOAA Atlas 14. "
            )
            text += "Use the NOAA depth and revise the flows."
            yield Hit(
                PROJECT,
                text,
                f"{number(p1_in)} in",
                f"{number(float(noaa_in))} in",
                storm,
                ("rainfall", "p1_in", storm),
            )


@rule(
    "edition",
    "Edition not accepted",
    "the edition of the Rational Method is not accepted",
    "Recompute with an accepted edition.",
)
def edition(study: Study, limits: Settings) -> Iterator[Hit]:
    """The edition that the submittal declares must be one that the criteria accept. Its arithmetic is still
    checked, by the declared edition."""
    if (declared := study.method.edition) not in study.criteria.editions:
        accepted = listing(study.criteria.editions, joiner="or")
        text = f"the Rational Method follows the edition {declared}, which is not accepted. Recompute with {accepted}."
        yield Hit(PROJECT, text, declared, accepted, path=("project", "edition"))
