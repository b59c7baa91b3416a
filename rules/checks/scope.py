"""Notes on how far the review itself reaches."""

from collections.abc import Iterator

from rules.checks.registry import Hit, note, rule
from rules.criteria.model import Settings
from rules.recompute import Study
from rules.wording import listing, rows_named


@rule(
    "unconfirmed-method", "Recomputed by an unconfirmed method", "the recomputation rests on an unconfirmed method", ""
)
def unconfirmed_method(study: Study, limits: Settings) -> Iterator[Hit]:
    """Some equations could not be compared with a primary document or with the district program's output. Where a
    report agrees with them this note is all; where it differs, the finding is a warning and not an error."""
    used = {study.method.edition} if study.rows["basins"] else set()
    used.update(name for result in study.results["catchments"].values() for name in result.get("unconfirmed", []))
    used.update(
        "faa-outflow"
        for name, result in study.results["ponds"].items()
        if "faa_volume_acft" in result and not study.rows["ponds"][name].curve
    )
    if doubts := [words for name in sorted(used) if (words := study.criteria.doubt(name))]:
        yield note(f"the recomputed values rest on {listing(doubts)}, which the county has not confirmed.")


@rule("nothing-reported", "No flow reported", "no flow is reported to compare", "")
def nothing_reported(study: Study, limits: Settings) -> Iterator[Hit]:
    """A basin or catchment that gives inputs but no flow is recomputed and held to the limits, but there is no
    claim of the report's to compare."""
    silent = [
        rows_named(table, names)
        for table, key in (("basins", "q_cfs"), ("catchments", "peak_cfs"))
        if (names := [name for name, row in study.rows[table].items() if not getattr(row.reported, key)])
    ]
    if silent:
        yield note(f"no peak flow is reported for {listing(silent)}, so none was compared.")
