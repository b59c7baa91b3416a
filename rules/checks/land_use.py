"""Cross-checks on the land: its imperviousness and its areas."""

from collections.abc import Iterator

from rules.agreement.rounding import Rounding
from rules.checks.registry import PROJECT, Hit, exceeds, not_checked, rule, worded
from rules.criteria.county import COUNTY
from rules.criteria.model import Settings
from rules.network.graph import LAND
from rules.recompute import Study, land
from rules.submittal.model import Land
from rules.submittal.references import Subject
from rules.wording import apart, listing, number

_HISTORIC = worded(
    "Historic imperviousness too high",
    "the historic imperviousness is above that of undeveloped land, which raises the historic flow",
    "Use the lower value and revise the flows.",
)
_OFFSITE = worded(
    "Off-site land taken as undeveloped",
    "off-site land of undefined use is taken as less impervious than the manual gives for it",
    "Use the manual's value, or give the land use that the plans for it support.",
)
_OWN = worded(
    "Imperviousness below the report's own figures",
    "the imperviousness is below what the report's own figures for its surfaces give",
    "Reconcile them.",
)
_PATH = ("imperviousness_pct",)


def _lands(study: Study) -> Iterator[tuple[Subject, Land]]:
    return ((subject, study.network.land(subject)) for subject in study.network.nodes if subject[0] in LAND)


@rule(
    "imperviousness",
    "Imperviousness below the land uses",
    "the imperviousness is below what the stated land uses give",
    "Use the higher value and revise the flows.",
    on_inputs=True,
)
def imperviousness(study: Study, limits: Settings) -> Iterator[Hit]:
    """The imperviousness is compared with the area-weighted value of the stated land uses in the manual's table.
    Everyday names such as asphalt, building and landscaping are understood, and the applicant's own higher figure for
    a surface stands. Historic land may not be above the table's value, nor off-site land of undefined use below it.
    Other land with no uses given, or a use that the table lacks, is not checked."""
    table, rounding = study.method.land_uses, Rounding.of(study.criteria)
    for subject, row in _lands(study):
        if (pct := study.imperviousness_pct(row)) is None and not row.land_uses:
            continue  # The coefficient that would follow from it is reported as not checked.
        if study.method.edition == COUNTY and subject[0] == "basins" and row.imperviousness_pct is None:  # type: ignore[attr-defined]
            continue  # The county's coefficients come from the surfaces themselves.
        unknown = [f"“{use.use}”" for use in row.land_uses if land.tabulated_pct(use, table) is None]
        if subject in study.network.historic and pct is not None:
            yield from _historic(study, subject, pct, bool(unknown), limits)
        elif unknown and pct is not None and (hit := _against_own_figures(subject, row, pct, rounding)):
            yield hit
        elif unknown or pct is None:
            why = f"the manual's table has no one value for {listing(unknown)}" if unknown else "its uses have no area"
            yield not_checked(subject, "the imperviousness", why)
        elif row.land_uses:
            yield from _against_uses(subject, row, pct, table, rounding)
        elif row.offsite and exceeds(limits["offsite_pct"], pct + rounding.of_input(pct)):
            found, required = f"{number(pct)}%", f"{limits['offsite_pct']:g}%"
            text = f"this off-site land is taken as {found} impervious. Where its use is not defined, the manual gives "
            text += f"{required}. Use that, or give the land use that the plans for it support."
            yield Hit(subject, text, found, required, path=_PATH, severity="warning", wording=_OFFSITE)
        elif not row.offsite and pct < 100:
            yield not_checked(subject, "the imperviousness", "no land uses or surfaces are given to find it from")


def _room_pct(row: Land, pct: float, parts: list[tuple[float, float]], rounding: Rounding) -> float:
    """How far rounding may part a stated imperviousness from that of its uses."""
    mean, uses = land.mean_pct(parts), row.land_uses
    moved = sum(rounding.of_input(use.area_ac) * abs(each - mean) for use, (_, each) in zip(uses, parts, strict=True))
    return rounding.of_input(pct) + min(1.0, moved / sum(land.use_area_ac(row, use) for use in uses))


def _against_own_figures(subject: Subject, row: Land, pct: float, rounding: Rounding) -> Hit | None:
    """The weighting can be checked even where the manual's table lacks a use."""
    whole_ac = sum(land.use_area_ac(row, use) for use in row.land_uses)
    if any(use.imperviousness_pct is None for use in row.land_uses) or not whole_ac:
        return None
    parts = [(land.use_area_ac(row, use) / whole_ac, use.imperviousness_pct or 0.0) for use in row.land_uses]
    if not exceeds(mean := land.mean_pct(parts), pct + _room_pct(row, pct, parts, rounding)):
        return None
    text = f"the imperviousness used, {number(pct)}%, is below the {apart(mean, pct)}% that the report's own figures "
    text += "for its surfaces give. Use the higher value and revise the flows."
    return Hit(subject, text, f"{number(pct)}%", f"{number(mean)}%", path=_PATH, wording=_OWN)


def _against_uses(subject: Subject, row: Land, pct: float, table: land.Table, rounding: Rounding) -> Iterator[Hit]:
    for own_higher in (False, True):
        parts = land.cover(row, table, own_higher)
        if parts and exceeds(mean := land.mean_pct(parts), pct + _room_pct(row, pct, parts, rounding)):
            source = "the report's own figures for its surfaces give" if own_higher else "its land uses give"
            text = f"the imperviousness used, {number(pct)}%, is below the {apart(mean, pct)}% that {source}. "
            text += f"{_understated(row, table) * (not own_higher)}Use the higher value and revise the flows."
            severity, wording = ("warning", _OWN) if own_higher else (None, None)
            yield Hit(subject, text, f"{number(pct)}%", f"{number(mean)}%", None, _PATH, severity, wording=wording)
            return


def _understated(row: Land, table: land.Table) -> str:
    """The surfaces whose own figure is below the manual's."""
    pairs = ((use, land.tabulated_pct(use, table)) for use in row.land_uses)
    low = [
        f"“{use.use}” is taken as {use.imperviousness_pct:g}%, where the manual gives {manual_pct:g}%"
        for use, manual_pct in pairs
        if use.imperviousness_pct is not None and manual_pct and use.imperviousness_pct < manual_pct
    ]
    return f"{listing(low, 3)}. " if low else ""


def _historic(study: Study, subject: Subject, pct: float, unknown: bool, limits: Settings) -> Iterator[Hit]:
    """Existing development may be real. It sets no allowance, and as a reason not to detain it is for a person."""
    network, row, rounding = study.network, study.network.land(subject), Rounding.of(study.criteria)
    sets_allowance = subject in network.sets_allowance
    is_offsite = row.offsite and (not sets_allowance or _passes_through_ponds(study))
    usual_pct = limits["offsite_pct" if is_offsite else "historic_pct"]
    if not exceeds(pct - rounding.of_input(pct), usual_pct):
        return
    parts = [] if unknown else land.cover(row, study.method.land_uses)
    is_supported = bool(parts) and not exceeds(pct - _room_pct(row, pct, parts, rounding), land.mean_pct(parts))
    if is_supported and (is_offsite or (study.ponds and not sets_allowance)):
        return
    text = f"the historic imperviousness, {number(pct)}%, is above the {usual_pct:g}% that the manual gives for such "
    text += f"land. That raises the historic flow{' and the allowable release' * sets_allowance}. Use {usual_pct:g}%"
    text += " and revise the flows." if sets_allowance else ", or show why what now stands there should count."
    severity = None if sets_allowance else "warning"
    yield Hit(subject, text, f"{number(pct)}%", f"{usual_pct:g}%", None, _PATH, severity, wording=_HISTORIC)


def _passes_through_ponds(study: Study) -> bool:
    """Whether the off-site land behind the allowances is matched by off-site land that drains to the ponds."""
    network = study.network
    counted_ac, draining_ac = (
        network.area_ac(each for each in rows if each[0] in LAND and network.land(each).offsite)
        for rows in (network.sets_allowance, network.detained)
    )
    return counted_ac <= 1.05 * draining_ac


@rule("area-balance", "Areas do not add up", "the parts do not add up to the whole", "Reconcile the areas.")
def area_balance(study: Study, limits: Settings) -> Iterator[Hit]:
    """Land uses and soils must add up to their basin, and the historic and developed basins must cover the same
    ground."""

    def differ(one: float, other: float) -> bool:
        return exceeds(abs(one - other), other * limits["tolerance_pct"] / 100)

    soils = [(subject, row.soil) for subject, row in _lands(study)]
    soils += [(("ponds", name), pond.watershed.soil) for name, pond in study.ponds.items() if pond.watershed]
    for subject, soil in soils:
        if soil and differ(total := sum(soil.values()), 100):
            text = f"its soil groups add up to {total:g}%, not 100%. Correct the shares."
            yield Hit(subject, text, f"soils {total:g}%", "100%", path=("soil",))
    for subject, row in _lands(study):
        total = sum(land.use_area_ac(row, use) for use in row.land_uses)
        room = sum(each.half_unit for each in (row.area_ac, *(use.area_ac for use in row.land_uses)) if each)
        if row.land_uses and differ(total, row.area_ac) and abs(total - row.area_ac) > min(room, 0.05):
            text = (
                f"its land uses add up to {number(total)} ac, not its area of {number(row.area_ac)} ac. Reconcile them."
            )
            yield Hit(subject, text, f"land uses {number(total)} ac", f"{number(row.area_ac)} ac", path=("area_ac",))

    network = study.network
    ground = [(each in network.historic, row) for each, row in _lands(study) if each not in network.twins]
    totals = [  # Off-site land is often listed under one condition only, so it may be counted or not.
        [
            sum(row.area_ac for was, row in ground if was == historic and (offsite or not row.offsite))
            for historic in (False, True)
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
