"""Join basins, points and ponds: by what the tables and their remarks say, and else by the running sums."""

from functools import partial
from itertools import combinations

from reviewer.intake.claims.site import OWN_FORMAT, Subject
from reviewer.intake.network.graph import Network
from reviewer.intake.remarks import Remarks
from reviewer.intake.words import says

_MOST_TRIED, _MOST_JOINED = 14, 5

Sources = dict[Subject, set[Subject]]


def connect(network: Network, remarks: Remarks) -> None:
    _as_stated(network)
    _by_lists(network)
    _by_sums(network, remarks)


def _as_stated(network: Network) -> None:
    names = network.names
    for basin in (each for each in network.basins if each.words):
        stated = sorted(basin.words.get("design_point", []), key=lambda claim: -claim.rank)
        targets = [names.target(str(each.value)) for each in stated]
        if (
            target := next(filter(None, targets), None)
            or names.target(basin.said("to"))
            or (not stated and names.in_remarks(basin.said("remarks"))[1])
        ):
            network.link(basin, target)
    listed = {source for point in network.points for source in _listed_at(point, network)}
    for point in network.points:
        # A remark may say where a pipe runs to, and a list shows which row takes its flow.
        if (
            target := names.target(point.said("to"))
            or (point not in listed and names.in_remarks(point.said("remarks"))[1])
            or names.pond_fed(point)
        ):
            network.link(point, target)
        if says("routing.parted", f"{point.said('remarks')} {point.said('contributing')}"):
            network.doubtful.update(filter(None, (point, network.to.get(point))))


def _listed_at(point: Subject, network: Network) -> set[Subject]:
    in_remarks = network.names.in_remarks(point.said("remarks"))[0] if point.keys("reported.") else []
    return {*network.names.in_list(point.said("contributing"))[0], *in_remarks} - {point}


def _by_lists(network: Network) -> None:
    """A list may name every basin above a point, or only what joins there. Each goes to the first point to name it."""
    lists: Sources = {}
    for point in network.points:
        named, is_whole = network.names.in_list(point.said("contributing"))
        network.listed.update([point] * (bool(named) and is_whole))
        network.doubtful.update([point] * (not is_whole))
        lists[point] = _listed_at(point, network)
        is_a_sum = says("routing.bare_sum", point.said("remarks")) and lists[point] >= set(network.above.get(point, ()))
        network.listed.update([point] * (is_a_sum and is_whole and len(lists[point]) > 1))
    basins_of = partial(_basins_of, network, lists, {})
    order = sorted(network.points, key=lambda point: len(basins_of(point)))
    for point in order:
        for source in sorted(lists[point], key=lambda each: (each.table == "basins", each.place.row or 0, each.name)):
            while source in network.to and network.to[source] is not point:
                source = network.to[source]  # It comes by way of the point that it was given to.
            if source.table != "design_points" or source in lists[point] or basins_of(source) <= basins_of(point):
                if source is not point and (source.table != "ponds" or source in lists[point]):
                    network.link(source, point)
            else:
                network.doubtful.add(point)


def _basins_of(network: Network, lists: Sources, known: Sources, point: Subject, depth: int = 0) -> set[Subject]:
    """All that the lists and links put above a point. `known` keeps the answers."""
    if point not in known:
        known[point] = set()
        sources = {*lists.get(point, ()), *network.above.get(point, ())} if depth < 200 else set()
        basins = {each for each in sources if each.table == "basins"}
        known[point] = basins.union(*(_basins_of(network, lists, known, each, depth + 1) for each in sources - basins))
    return known[point]


def _by_sums(network: Network, remarks: Remarks) -> None:
    """What a point's sum lacks may be just that of some points and basins which lead nowhere yet."""
    inferred = []
    for point in sorted(network.points, key=lambda each: each.number(network.measure) or 0):
        if not (gap := network.gap(point)) or gap[0] <= gap[1]:
            continue
        at = network.points.index(point)
        nearby = sorted(
            (p for p in network.points[max(0, at - 200) : at + 200] if p is not point),
            key=lambda p: abs(network.points.index(p) - at + 0.1),
        )
        free = [
            (each, size)
            for each in (*nearby, *network.basins)
            if each not in network.to and (size := network.size(each)) and size[0] <= sum(gap) + size[1]
        ]
        for count in range(1, _MOST_JOINED + 1):
            fits = [
                (abs(sum(size[0] for _, size in some) - gap[0]), some)
                for some in combinations(free[:_MOST_TRIED], count)
                if abs(sum(size[0] for _, size in some) - gap[0]) <= gap[1] + sum(size[1] for _, size in some)
            ]
            if fits:
                if (
                    len(fits := [each for each in fits if _fits_other_sums(network, point, [s for s, _ in each[1]])])
                    == 1
                ):
                    inferred.append(point.name)
                    for source, _ in fits[0][1]:
                        network.link(source, point)
                break
    if inferred:
        what = "areas" if network.measure == "area_ac" else "C·A"
        remarks.notes.append(f"What drains to {', '.join(inferred[:30])} was told from the running sums of {what}.")


def _fits_other_sums(network: Network, point: Subject, sources: list[Subject]) -> bool:
    land = [basin for each in (point, *sources) for basin in network.land(each)]
    area_ac = point.number("area_ac")
    return area_ac is None or abs(
        sum(each.number("area_ac") or 0 for each in land) - area_ac
    ) <= 0.02 * area_ac + 0.01 * len(land)


def take_direct_flows(network: Network) -> None:
    """A form gives no total where one basin is all that drains to the point."""
    for point in network.points:
        sources = network.above[point]
        if (
            len(sources) == 1
            and sources[0].table == "basins"
            and point.rank < OWN_FORMAT
            and not any(key.startswith("reported.") for key in point.claims)
        ):
            for key in [key for key in sources[0].claims if key.startswith("reported.q_cfs")]:
                point.claims[key] = tuple(filter(None, [sources[0].best(key)]))
