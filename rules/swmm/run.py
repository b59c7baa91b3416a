"""One SWMM run, in its own process and empty folder, under a time limit."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from hydrology.units import Floats
from rules.swmm.interface import interface_text
from rules.swmm.model import Model, ModelError, key, write_model

TIME_LIMIT_S = 20
_LONGEST_RUN = timedelta(days=10)


@dataclass(frozen=True)
class Run:
    nodes: dict[str, dict[str, float]]  # peak_cfs, flooding_cfs and, for storage, release_cfs
    link_peaks_cfs: dict[str, float]
    continuity_pct: float


def run_model(model: Model, inflows_cfs: Mapping[str, Floats], step_min: float) -> Run:
    """Route hydrographs that enter at the named nodes; with none, run the model as it is. Raises ModelError."""
    sections, options = dict(model.sections), dict(model.options)
    if not model.rows("SUBCATCHMENTS", "RDII"):
        sections.pop("RAINGAGES", None)
    with TemporaryDirectory(prefix="outfall-swmm-") as name:
        folder = Path(name)
        if inflows_cfs:
            options |= _period(model, max(map(len, inflows_cfs.values())) * step_min)
            sections["INFLOWS"] = [row for row in model.rows("INFLOWS") if not replaced(row, inflows_cfs)]
            (folder / "inflows.txt").write_text(interface_text(inflows_cfs, step_min, model.moment("START")))
        (folder / "model.inp").write_text(write_model(sections, options, "inflows.txt" if inflows_cfs else None))
        results = _run_child(folder, model)
    scale = model.cfs_per_unit
    return Run(
        {node: {name: flow * scale for name, flow in flows.items()} for node, flows in results["nodes"].items()},
        {link: flow * scale for link, flow in results["links"].items()},
        results["continuity_pct"],
    )


def replaced(inflow_row: list[str], fed_nodes: Mapping[str, object]) -> bool:
    """Whether a row of [INFLOWS] is the applicant's own hydrograph, at a node that gets the recomputed one."""
    return inflow_row[2:3] != ['""'] and key(inflow_row[0]) in map(key, fed_nodes)


def _period(model: Model, inflow_min: float) -> dict[str, str]:
    """The engine ignores inflow outside the simulation, so it must cover the hydrographs."""
    start = model.moment("START")
    end = max(min(model.moment("END"), start + _LONGEST_RUN), start + timedelta(minutes=inflow_min + 120))
    return {
        f"{name}_{part}": f"{moment:{pattern}}"
        for name, moment in (("START", start), ("REPORT_START", start), ("END", end))
        for part, pattern in (("DATE", "%m/%d/%Y"), ("TIME", "%H:%M:%S"))
    }


def _run_child(folder: Path, model: Model) -> dict:
    command = [sys.executable, "-I", str(Path(__file__).with_name("child.py")), str(TIME_LIMIT_S + 5)]
    quiet = subprocess.DEVNULL
    try:
        subprocess.run(command, cwd=folder, timeout=TIME_LIMIT_S, stdin=quiet, stdout=quiet, stderr=quiet)
    except subprocess.TimeoutExpired:
        raise ModelError(
            f"it ran for more than {TIME_LIMIT_S} seconds; shorten it or lengthen its routing step"
        ) from None
    if (folder / "results.json").exists():
        return json.loads((folder / "results.json").read_text())
    report = folder / "model.rpt"
    found = re.findall(r"ERROR \d+:.*", report.read_text(errors="replace")) if report.exists() else []
    # Line numbers are those of the rewritten model, and would mislead.
    errors = [re.sub(r" at line \d+ of", " in", error).strip(" :.")[:200] for error in found[:3]]
    reason = "the engine stopped with " + ("; ".join(errors) or "no result")
    if model.left_out:
        reason += f". Outfall opens no other file, so it left out {', '.join(model.left_out[:5])}"
    raise ModelError(reason)
