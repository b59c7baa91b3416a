"""Join the rows into one site. A link is proved by the sums below it, and is otherwise a doubt."""

from typing import NamedTuple

from reviewer.intake.claims.site import Doubt, Site
from reviewer.intake.network import links, ponds, splits, sums, travel, works
from reviewer.intake.network.graph import Network
from reviewer.intake.origin import WORKED_OUT
from reviewer.intake.remarks import Remarks


class Joined(NamedTuple):
    site: Site  # With its links as values
    doubts: list[Doubt]
    remarks: Remarks


def joined(claims: Site) -> Joined:
    site, remarks, doubts = claims.copy(), Remarks(), list[Doubt]()
    developed, historic = Network(site, "developed"), Network(site, "historic")
    for network in (developed, historic):
        splits.find(network)
        links.connect(network, remarks)
        splits.write(network)
        doubts += [*sums.settle(network), *splits.doubts(network)]
        links.take_direct_flows(network)
        doubts += travel.settle(network)
    ponds.feed(developed, historic, remarks)
    doubts += ponds.doubts(developed)
    for network in (developed, historic):
        _write_links(network, site)
    works.link(site)
    return Joined(site, [*doubts, *works.doubts(site)], remarks)


def _write_links(network: Network, site: Site) -> None:
    for source, target in network.to.items():
        if target.table == "ponds":
            others = {"basins", "design_points", "catchments", "ponds"} - {source.table}
            is_shared = any(site.find(table, source.name, "developed") for table in others)
            name, inflow = f"{source.table}:" * is_shared + site.id_of(source), target.best("inflow")
            target.state("inflow", [*(inflow.value if inflow else []), name], WORKED_OUT)
        elif not source.best(key := "design_point" if source.table == "basins" else "to"):
            source.state(key, site.id_of(target), WORKED_OUT)
