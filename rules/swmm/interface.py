"""SWMM's routing interface file, which carries CUHP's hydrographs to the nodes of a model."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from hydrology.units import Floats


def interface_text(flows_cfs: Mapping[str, Floats], step_min: float, start: datetime) -> str:
    """Each hydrograph starts one step after `start`.

    The engine matches rows to nodes by their order, so every time has a row for every node.
    """
    lines = [
        "SWMM5 Interface File",
        "CUHP hydrographs recomputed by Outfall",
        f"{round(60 * step_min)} - reporting time step in sec",
        "1 - number of constituents as listed below:",
        "FLOW CFS",
        f"{len(flows_cfs)} - number of nodes as listed below:",
        *flows_cfs,
        "Node Year Mon Day Hr Min Sec FLOW",
    ]
    for step in range(max(map(len, flows_cfs.values())) + 2):
        moment = f"{start + timedelta(seconds=round(60 * step * step_min)):%Y %m %d %H %M %S}"
        for node, flows in flows_cfs.items():
            lines.append(f"{node} {moment} {flows[step - 1] if 0 < step <= len(flows) else 0:.6f}")
    return "\n".join(lines) + "\n"
