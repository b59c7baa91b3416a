"""CUHP's inputs, one array element to a catchment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hydrology.units import Floats

# Table RO-7: initial rate (in/hr), final rate (in/hr) and decay (1/s) by soil group.
HORTON = {"A": (5.0, 1.0, 0.0007), "B": (4.5, 0.6, 0.0018), "CD": (3.0, 0.5, 0.0018)}


@dataclass(frozen=True)
class Catchments:
    """Overrides, from `connected` on, hold NaN where the procedure's own value applies."""

    area_sqmi: Floats
    length_mi: Floats
    centroid_mi: Floats
    slope: Floats
    imperviousness: Floats
    depression_pervious_in: Floats
    depression_impervious_in: Floats
    infiltration_initial_inhr: Floats
    infiltration_final_inhr: Floats
    decay_per_s: Floats
    dcia_level: Floats
    connected: Floats
    receiving: Floats
    ct: Floats
    cp: Floats
    w50_min: Floats
    w75_min: Floats

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, float | None]]) -> "Catchments":
        """Build from one mapping to a catchment. A missing or None value becomes NaN."""
        return cls(*(np.array([row.get(field.name) for row in rows], dtype=float) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.area_sqmi)

    def __getitem__(self, rows: Any) -> "Catchments":
        return Catchments(*(getattr(self, field.name)[rows] for field in fields(self)))


def overridden(override: Floats, value: Floats) -> Floats:
    return np.where(np.isnan(override), value, override)


def weighted_slope(lengths_ft: Sequence[float], slopes: Sequence[float]) -> float:
    """S = (Σ Lj Sj^0.24 / Σ Lj)^4.17 (RO-9; its form is not confirmed against the manual).

    >>> round(weighted_slope([1000, 1000], [0.01, 0.04]), 4)
    0.0211
    """
    return float(np.average(np.power(slopes, 0.24), weights=lengths_ft) ** 4.17)
