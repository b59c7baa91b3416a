"""Tie each work to the flow that it carries: by a name, or by a design flow that equals one point's."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from reviewer.intake.claims.site import OWN_FORMAT, Claim, Doubt, Site, Subject, agree, peaks_of
from reviewer.intake.claims.works import bare_name
from reviewer.intake.meaning.table import WORKS, spelling
from reviewer.intake.network import drains
from reviewer.intake.origin import WORKED_OUT, Origin

_SOURCES = ("design_points", "basins", "catchments", "ponds", "swmm_nodes")
_PEAK = "reported.q_cfs."
_SAME_NAME = Origin("same name", "that a work is at the point of its own name", "assumed")
_OTHER_STORM = Origin("other storm", "that a work is at the point whose smaller storm it is designed for", "assumed")

Peaks = dict[Subject, dict[str, Claim]]


class _Tie(NamedTuple):
    source: Subject
    said: Claim


def link(site: Site) -> None:
    """A name that the report has nowhere else is left out, and the review says what that left unchecked."""
    peaks: Peaks = defaultdict(dict)
    works = [each for table in WORKS for each in site.of(table) if not each.best("design_point")]
    for each, key, claim in peaks_of(site) if works else ():
        peaks[each][key.rpartition(".")[2]] = claim
    named = {work: tie for work in works if (tie := next(_named(work, site), None))}
    tally: dict[Hashable, Counter[bool | None]] = defaultdict(Counter)
    for work, tie in named.items():
        tally[tie.said.origin][_carries(work, peaks[tie.source])] += 1
    for work in works:
        tie = named.get(work)
        equal = [each for each, own in peaks.items() if each.table in _SOURCES and _carries(work, own)]
        basin = _within(tie.source, equal, site) if tie else None
        if not tie:
            source, origin = _only(equal, work, site), WORKED_OUT
            if not equal and (
                source := _only([each for each, own in peaks.items() if _is_of_another_storm(work, own)], work, site)
            ):
                origin = _OTHER_STORM
        elif tie.source not in equal and (below := _next_of(tie.source, site)) in equal:
            source, origin = below, WORKED_OUT  # It is designed for the flow at its lower end.
        elif tie.source in equal or (basin and work.table not in ("channels", "culverts")):
            source, origin = tie.source if tie.source in equal else basin, WORKED_OUT
        else:  # Its flow is not that of the point it names. The other names from that table show if it should be.
            held = tally[tie.said.origin]
            is_shown = held[True] >= max(1, held[False]) and not (basin or drains.takes_a_part(work, site))
            is_shown |= _is_of_another_storm(work, peaks[tie.source])
            source = tie.source if is_shown or tie.said.origin is not _SAME_NAME else None
            origin = WORKED_OUT if is_shown else tie.said.origin
        if source:
            _tie(work, source, origin, site)
    _link_bypass(site)
    _follow_splits(site)
    drains.join(site)


def doubts(site: Site) -> Iterator[Doubt]:
    """A storm's routing sheet may be missing, and with it the carry-over that a work is spared."""
    points = site.of("design_points", "developed")
    routed = {key for each in points for key in each.keys(_PEAK) if not all(c.is_quoted for c in each.claims[key])}
    for work in (each for table in WORKS for each in site.of(table) if routed and each.rank < OWN_FORMAT):
        tie = work.best("design_point")
        if point := site.find("design_points", tie.value, "developed") if tie else None:
            words = f"that the flow at design point {point.name} is not divided, in a storm whose routing was not found"
            yield from (Doubt(work.ref, words, point.place, (key,)) for key in work.keys(_PEAK) if key not in routed)


def _carries(work: Subject, peaks: dict[str, Claim]) -> bool | None:
    """Whether its design flows are these. None if there are none to compare."""
    flows = ((key.rpartition(".")[2], work.best(key)) for key in work.keys(_PEAK))
    same = [agree(own, peaks[storm]._replace(key=own.key)) for storm, own in flows if own and storm in peaks]
    return all(same) if same else None


def _is_of_another_storm(work: Subject, peaks: dict[str, Claim]) -> bool:
    """Whether its one design flow is, to three digits, a smaller storm's here."""
    keys = work.keys(_PEAK)
    flow = work.best(keys[0]) if len(keys) == 1 else None
    if (
        not flow
        or not flow.is_number
        or flow.half_unit > 0.002 * flow.number
        or (storm := keys[0].split(".")[2]) not in peaks
    ):
        return False
    return any(
        abs(each.number - flow.number) <= each.half_unit and each.number < 0.9 * peaks[storm].number
        for each in peaks.values()
    )


def _named(work: Subject, site: Site) -> Iterator[_Tie]:
    """By its own table, by the inlet that it leaves or stands at, or by a point of its own name."""
    said = sorted(work.words.get("design_point", []), key=lambda each: -each.rank)
    starts = [each.value for each in work.words.get("start", [])] or [work.name] * (work.table == "streets")
    for inlet in (each for each in site.of("inlets") if any(bare_name(each.name) == bare_name(n) for n in starts)):
        said += inlet.words.get("design_point", [])
    said += work.words.get("start", [])
    for claim in said:
        found = [each for table in _SOURCES if (each := site.find(table, claim.value, "developed"))]
        if re.match(r"(?i)(sub.?)?basin", claim.value):
            found.sort(key=lambda each: each.table == "design_points")
        yield from (_Tie(each, claim) for each in (found or _named_by_basins(claim, site))[:1])
    if work.table != "pipes" and (point := site.find("design_points", bare_name(work.name), "developed")):
        yield _Tie(point, Claim("design_point", point.name, work.place, 0, _SAME_NAME))


def _next_of(source: Subject, site: Site) -> Subject | None:
    to = source.best("to") if source.table == "design_points" else None
    return site.find("design_points", to.value, "developed") if to else None


def _within(point: Subject, equal: list[Subject], site: Site) -> Subject | None:
    """The basin at a point whose flow alone a work takes."""
    own = (each for each in equal if (to := each.best("design_point")) and to.value == site.id_of(point))
    return next(own, None)


def _only(equal: list[Subject], work: Subject, site: Site) -> Subject | None:
    """A basin and the point that only it drains to are one source. A flow of two digits may be equal by chance."""
    flows = [claim for key in work.keys(_PEAK) if (claim := work.best(key))]
    points = [each for each in equal if each.table != "basins"]
    apart = [each for each in equal if each in points or not any(_within(point, [each], site) for point in points)]
    is_telling = len(flows) > 1 or all(each.half_unit < 0.02 * each.number for each in flows)
    return apart[0] if len(apart) == 1 and is_telling else None


def _tie(work: Subject, source: Subject, origin: Origin, site: Site, key: str = "design_point") -> None:
    is_shared = source.table != "design_points" and any(
        site.find(table, source.name, "developed") for table in _SOURCES if table != source.table
    )
    place = work.words[key][0].place if work.words.get(key) else None
    work.state(key, f"{source.table}:" * is_shared + source.name, origin, place)


def _link_bypass(site: Site) -> None:
    """What passes an inlet may be said to go to the next inlet, or that one to receive it."""
    inlets = {bare_name(each.name): each for each in site.of("inlets")}
    for inlet in inlets.values():
        for claim in inlet.words.get("giver", []):
            if giver := inlets.get(bare_name(claim.value)):
                giver.words["bypass_to"].append(claim._replace(value=inlet.name))
    for inlet in (each for each in inlets.values() if each.rank < OWN_FORMAT):
        for claim in inlet.words.get("bypass_to", [])[:1]:
            other = None if re.match(r"(?i)d\.?p|design", claim.value) else inlets.get(bare_name(claim.value))
            name = at.value if other and (at := other.best("design_point")) else claim.value
            basin = site.find("basins", name.removeprefix("basins:"), "developed") if other else None
            name = to.value if basin and (to := basin.best("design_point")) else name
            origin = WORKED_OUT if claim.origin.printout else claim.origin
            if target := site.find("design_points", name, "developed") or site.find("ponds", name, "developed"):
                _tie(inlet, target, origin, site, "bypass_to")
            elif basin and other and other is not inlet:
                inlet.state("bypass_to", f"inlets:{other.name}", origin, claim.place)


def _follow_splits(site: Site) -> None:
    """An inlet at a point with carry-over takes the point's flow, and what passes it goes that way."""
    for inlet in (each for each in site.of("inlets") if each.rank < OWN_FORMAT and not each.best("bypass_to")):
        name = at.value.removeprefix("basins:") if (at := inlet.best("design_point")) else ""
        basin = site.find("basins", name, "developed") if not site.find("design_points", name, "developed") else None
        name = to.value if basin and (to := basin.best("design_point")) else name
        if (point := site.find("design_points", name, "developed")) and (target := point.best("splits.1.to")):
            inlet.state("bypass_to", target.value, WORKED_OUT)


def _named_by_basins(claim: Claim, site: Site) -> list[Subject]:
    """A point that has no row of its own, and to which the basins' table sends some of them."""
    name = spelling(claim.value)
    basins = [each for each in site.of("basins", "developed") if spelling(each.said("design_point")) == name]
    if not basins or site.of("ponds") or any(each.best("design_point") for each in basins):
        return basins if len(basins) == 1 else []
    point = site.named("design_points", claim.value, "developed", claim.place, 1)
    point.state("upstream_unknown", True, WORKED_OUT)
    for basin in basins:
        basin.state("design_point", point.name, claim.origin)
    return [point]
