"""Compare values that come from routing or statistics, where no single step can be followed."""

from collections.abc import Iterator

from rules.agreement.catchments import peak_spread
from rules.agreement.rounding import Rounding, Span
from rules.findings import Discrepancy
from rules.recompute import Study
from rules.recompute.flows import gage_of
from rules.recompute.ponds import why_not_routed
from rules.submittal.figures import Figure
from rules.submittal.references import Subject
from rules.swmm.model import LINK_SECTIONS, key

_Claim = tuple[Subject, str, str, Figure, str]  # row, field, storm, reported, why it may not have been recomputed


def compare(study: Study, rounding: Rounding) -> None:
    settings = study.criteria.data["agreement"]
    wrong = {(each.table, each.subject, each.storm): each for each in study.discrepancies if not each.missing}
    for subject, field, storm, reported, missing in _claims(study):
        value = study.value(subject, field, storm)
        slack = settings["frequency_pct" if subject[0] == "flows" else "routed_pct"] / 100
        if value is None:
            study.discrepancies.append(Discrepancy(*subject, field, storm, reported, missing))
        elif not rounding.agrees(reported, Span(value, value), slack):
            sources = _sources(study, subject)
            if rounding.agrees(reported, Span(value, value), slack + _spread(study, rounding, sources, storm)):
                continue
            found = Discrepancy(*subject, field, storm, reported, doubt=_doubt(study, sources))
            above = (wrong.get((*source, each)) for source in sources for each in (storm, None))
            origin = next(filter(None, above), None)
            (origin.follows if origin else study.discrepancies).append(found)


def _claims(study: Study) -> Iterator[_Claim]:
    for name, pond in study.rows["ponds"].items():
        for storm, figure in pond.reported.release_cfs.items():
            # Without a stage table the release is a design value, which `release-rate` takes as reported.
            if pond.curve or not study.criteria.rule("release-rate")["enabled"]:
                yield ("ponds", name), "release_cfs", storm, figure, why_not_routed(study, pond, storm)
    for name, node in study.rows["swmm_nodes"].items():
        if not study.swmm.runs:
            missing = (
                "the SWMM model could not be run" if study.submittal.swmm.model else "no SWMM model (.inp) was given"
            )
        else:
            missing = (
                "the model gives no such flow for that storm"
                if name in study.results["swmm_nodes"]
                else "the model has no such node"
            )
        for field in ("peak_cfs", "release_cfs"):
            for storm, figure in getattr(node.reported, field).items():
                yield ("swmm_nodes", name), field, storm, figure, missing
    for name, flow in study.rows["flows"].items():
        missing = study.obstacles.get(("gages", gage_of(study, flow)), "no USGS peak file was given for its gage")
        for storm, figure in flow.reported.q_cfs.items() if flow.method == "gage" else []:
            yield ("flows", name), "q_cfs", storm, figure, missing.replace("its record", "the gage's record")


def _sources(study: Study, subject: Subject) -> list[Subject]:
    """The rows whose runoff reaches a pond or a SWMM node."""
    if subject[0] == "ponds":
        return study.upstream([subject])[1:]
    if subject[0] != "swmm_nodes" or not study.swmm.model:
        return []
    above: dict[str, list[str]] = {}
    for link in study.swmm.model.rows(*LINK_SECTIONS):
        above.setdefault(key(link[2]), []).append(key(link[1]))
    reached, waiting = set(), [key(subject[1])]
    while waiting:
        reached.add(node := waiting.pop())
        waiting += above.pop(node, [])
    return [("catchments", name) for name, node in study.swmm.node_of.items() if key(node) in reached]


def _spread(study: Study, rounding: Rounding, sources: list[Subject], storm: str) -> float:
    """How far the rounding of the inputs upstream may move the inflow."""
    basins = [study.rows[table][name] for table, name in sources if table == "basins"]
    spread = peak_spread(study, rounding, [name for table, name in sources if table == "catchments"], storm)
    if basins:
        spread += sum(rounding.of_input(basin.area_ac) for basin in basins) / sum(basin.area_ac for basin in basins)
    return spread


def _doubt(study: Study, sources: list[Subject]) -> str | None:
    for table, name in sources:
        for doubt in [study.method.edition] if table == "basins" else study.results[table][name].get("unconfirmed", []):
            if study.criteria.doubt(doubt):
                return doubt
    return None
