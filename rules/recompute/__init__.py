"""Everything a report calculates, calculated again from its inputs."""

from rules.criteria import Criteria
from rules.recompute import basins, catchments, design_points, flows, ponds, swmm
from rules.recompute.study import Study, begin
from rules.submittal import Submittal

__all__ = ["Study", "recompute"]


def recompute(submittal: Submittal, criteria: Criteria, run_swmm: bool = True) -> Study:
    study = begin(submittal, criteria)
    for part in (basins, design_points, catchments, ponds, flows):
        part.recompute(study)
    swmm.connect(study)
    if run_swmm:
        swmm.recompute(study)
    return study
