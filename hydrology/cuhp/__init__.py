"""The Colorado Urban Hydrograph Procedure, versions 2.0 and 1.4, over arrays of catchments."""

from hydrology.cuhp.catchments import HORTON, Catchments, weighted_slope
from hydrology.cuhp.imperviousness import default_fractions
from hydrology.cuhp.runoff import Runoff, run

__all__ = ["HORTON", "Catchments", "Runoff", "default_fractions", "run", "weighted_slope"]
