"""Soils and land uses, weighted by area."""

from collections.abc import Mapping
from functools import lru_cache

from rules.submittal.fields import plain
from rules.submittal.model import Land, LandUse

_FILLER = {"area", "and", "to", "or", "business", "residential", "undeveloped", "soil", "acre", "ac", "lot"}


def soil_shares(percents: Mapping[str, float]) -> dict[str, float]:
    total = sum(percents.values())
    return {soil: percent / total for soil, percent in percents.items()}


def use_area_ac(land: Land, use: LandUse) -> float:
    return use.area_ac if use.area_ac is not None else land.area_ac * (use.share_pct or 0) / 100


def tabulated_pct(use: LandUse, table: Mapping[str, float]) -> float | None:
    """The manual's imperviousness for a use, if its words fit rows that all have the same value."""
    words = _words(use.use)
    exact = {pct for name, pct in table.items() if words == _words(name)}
    values = exact or {pct for name, pct in table.items() if words and words <= _words(name)}
    return values.pop() if len(values) == 1 else None


def cover(land: Land, table: Mapping[str, float]) -> list[tuple[float, float]]:
    """(share of the area, imperviousness in percent) for each use. Empty if any use is unknown."""
    parts = []
    for use in land.land_uses:
        pct = tabulated_pct(use, table)
        if pct is None and (pct := use.imperviousness_pct) is None:
            return []
        parts.append((use_area_ac(land, use), pct))
    total_ac = sum(area_ac for area_ac, _ in parts)
    return [(area_ac / total_ac, pct) for area_ac, pct in parts] if total_ac else []


def mean_pct(parts: list[tuple[float, float]]) -> float:
    return sum(share * pct for share, pct in parts)


@lru_cache(maxsize=1000)
def _words(name: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for word in plain(name).split()) - _FILLER
