"""Put a discrepancy into words: the corrected value, the cause, and what follows from it."""

from collections.abc import Iterator
from typing import Literal

from rules.checks.registry import Hit, not_checked
from rules.findings import Consequence, Discrepancy
from rules.recompute import Study
from rules.recompute.study import PEAK_KEYS
from rules.submittal.references import Subject
from rules.wording import QUANTITIES, amount, apart, listing, number, quantity, rows_named

_POINTS_FOLLOWED = 6
_LONGER_MEANS_LESS = ("ti_min", "tt_min", "tc_min", "ct", "w50_min", "w75_min", "uh_peak_time_min", "peak_time_min")
_VISIBLE = 0.01  # A consequence is listed if it moves a value by more than this, beyond its rounding.


def mismatches(study: Study, tables: tuple[str, ...], fields: tuple[str, ...] = ()) -> Iterator[Discrepancy]:
    return (each for each in study.discrepancies if each.table in tables and (not fields or each.field in fields))


def hit(study: Study, found: Discrepancy, citation: str) -> Hit:
    subject, name = (found.table, found.subject), quantity(found.field, found.storm)
    corrected = study.value(subject, found.field, found.storm)
    if found.missing or found.reported is None:
        return not_checked(subject, f"the {name}", found.missing, found.storm)
    reported = amount(found.reported, found.field)
    if corrected is None:  # The report's own figures disagree, though one of them cannot be recomputed.
        right, remedy = "", "Correct it"
    else:
        right = f"{apart(corrected, found.reported)} {QUANTITIES[found.field][1]}".strip()
        remedy = f"Use {right}"
    text = f"the reported {name}, {reported}, does not follow from the report's own figures. "
    text += f"{_cause(study, found)} {remedy}{effect(study, found)}"
    path = ("reported", found.field, *filter(None, [found.storm]))
    return Hit(
        subject, text, reported, right, found.storm, path, doubt=found.doubt, citation=citation, discrepancy=found
    )


def effect(study: Study, found: Discrepancy) -> str:
    """The end of a sentence that gives the corrected value: what it does to the flow, here and downstream."""
    following = consequences(study, found)
    peak, way = _peak(found, following), direction(study, found, following)
    text = ""
    if peak:
        text = f"; the {quantity(peak.field, peak.storm)} becomes {number(peak.recomputed)} cfs"
        text += f" ({number(_reported(study, peak) or 0)} reported)"
    if way:
        text += (
            f". The report {way} the "
            f"{'allowable release' if found.field in ('predeveloped_cfs', 'allowable_cfs') else 'flow'}"
        )
    below: dict[str, list[str]] = {}
    for each in following:
        if (each.table, each.subject) != (found.table, found.subject) and each.subject not in below.get(each.table, []):
            below.setdefault(each.table, []).append(each.subject)
    if below:
        text += f". This carries on to {listing([rows_named(table, names) for table, names in below.items()])}"
    return text + "."


def direction(
    study: Study, found: Discrepancy, following: list[Consequence]
) -> Literal["understates", "overstates"] | None:
    if peak := _peak(found, following):
        return "understates" if peak.reported < peak.recomputed else "overstates"
    corrected = study.value((found.table, found.subject), found.field, found.storm)
    if corrected is None or found.reported is None or found.field == "peak_time_min":
        return None
    return "understates" if (found.reported < corrected) != (found.field in _LONGER_MEANS_LESS) else "overstates"


def consequences(study: Study, found: Discrepancy) -> list[Consequence]:
    """The later values of the row, and the flows downstream, that the correction changes."""
    subject = (found.table, found.subject)
    values = {(each.table, each.subject, each.field, each.storm): each.reported for each in _all_following(found)}
    if found.table in ("basins", "design_points"):
        fields = ["intensity_inhr", "q_cfs"] if found.field.endswith("_min") else ["q_cfs"]
        later = [(subject, field) for field in fields if field != found.field]
        later += [
            (point, "q_cfs") for point in _downstream(study, subject) if found.field not in ("intensity_inhr", "q_cfs")
        ]
    else:
        after = {"peak_cfs": [], "volume_cf": [], "peak_time_min": [], "predeveloped_cfs": ["allowable_cfs"]}
        later = [(subject, field) for field in after.get(found.field, ["peak_cfs"] * (found.table == "catchments"))]
    for row, field in later:
        for storm, reported in getattr(study.rows[row[0]][row[1]].reported, field).items():
            recomputed = study.value(row, field, storm)
            visible = recomputed is not None and abs(reported - recomputed) > reported.half_unit + _VISIBLE * recomputed
            if visible and found.storm in (None, storm):
                values[*row, field, storm] = reported
    return [
        Consequence(table=table, subject=name, field=field, storm=storm, reported=reported, recomputed=recomputed)
        for (table, name, field, storm), reported in values.items()
        if reported is not None and (recomputed := study.value((table, name), field, storm)) is not None
    ]


def _cause(study: Study, found: Discrepancy) -> str:
    if found.coarse:
        return "The figures are printed too coarsely to tell whether rounding explains it; give them with more digits."
    if found.rivals:
        return f"More than one mistake would give it: {listing(found.rivals, joiner='or')}."
    if not found.cause:
        return "None of the usual mistakes reproduces it."
    text = f"It is what results when {found.explanation}"
    if found.implied_p1_in and found.storm:
        text += f", where the submittal gives {number(study.stated_depth_in(found.storm))} in"
    if found.cause == "wrong-edition" and any(
        f"of {name} are" in found.explanation for name in study.criteria.editions
    ):
        text += " (that edition is accepted if the submittal declares it, as project.edition)"
    return text + "."


def _all_following(found: Discrepancy) -> list[Discrepancy]:
    following = list(found.follows)
    for each in following:
        following += each.follows
    return following


def _downstream(study: Study, subject: Subject) -> Iterator[Subject]:
    row = study.rows[subject[0]][subject[1]]
    name = row.design_point if subject[0] == "basins" else row.to
    for _ in range(_POINTS_FOLLOWED):
        if name:
            yield "design_points", name
            name = study.rows["design_points"][name].to


def _peak(found: Discrepancy, following: list[Consequence]) -> Consequence | None:
    """The row's own largest flow, if the finding is about an earlier step."""
    own = [
        each
        for each in following
        if (each.table, each.subject, each.field) == (found.table, found.subject, PEAK_KEYS[found.table])
    ]
    return max(own, key=lambda each: (each.storm == found.storm, each.recomputed), default=None)


def _reported(study: Study, value: Consequence) -> float | None:
    return getattr(study.rows[value.table][value.subject].reported, value.field).get(value.storm)
