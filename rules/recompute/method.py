"""One way of carrying out the Rational Method: the stated way, another accepted practice, or a mistake.

The same functions give the recomputed values and, with a `shift`, the ends of the range that rounding allows.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from hydrology import coefficients, rational
from rules.criteria import Criteria
from rules.recompute import land
from rules.submittal import Submittal
from rules.submittal.figures import Figure
from rules.submittal.model import Basin, Reach

# How far to move an input. A positive shift lengthens flow times.
Shift = Callable[[Figure], float]


def no_shift(_: Figure) -> float:
    return 0.0


@dataclass(frozen=True)
class Method:
    edition: str
    p1_in: Mapping[str, float]
    curve: str
    noaa_inhr: Mapping[str, Sequence[tuple[float, float]]]
    land_uses: Mapping[str, float]
    urban_above_pct: float
    urban_minimum_min: float
    nonurban_minimum_min: float

    # Accepted practices
    intensity_decimals: int = 2  # As the report prints intensities, and so may carry those it does not print
    by_land_use: bool = False
    whole_minutes: bool = False
    rounded_velocity: bool = False
    partial_area: bool = False
    upstream_as_reported: bool = False
    other_class: bool = False

    # Mistakes
    soil: str | None = None
    overland_slope_factor: float = 1.0
    reach_slope_factor: float = 1.0
    regional_slope_factor: float = 1.0
    area_factor: float = 1.0
    swap_lengths: bool = False
    skip_regional: bool = False
    skip_minimum: bool = False
    overland_storm: str = "5"
    coefficient_storms: Mapping[str, str] = field(default_factory=dict)
    rainfall_storms: Mapping[str, str] = field(default_factory=dict)
    peaks_added: str = ""  # Those of the direct "tributaries", or of all upstream "basins"
    omitted: tuple[str, str] | None = None
    omitted_time: bool = True

    @classmethod
    def stated(cls, submittal: Submittal, criteria: Criteria, edition: str, p1_in: Mapping[str, float]) -> "Method":
        noaa_inhr: dict[str, list[tuple[float, float]]] = {}
        if submittal.rainfall.noaa:
            for minutes, depths in sorted(submittal.rainfall.noaa.depth_in.items(), key=lambda item: int(item[0])):
                for storm, depth_in in depths.items():
                    noaa_inhr.setdefault(storm, []).append((int(minutes), depth_in * 60 / int(minutes)))
        printed = [each.decimals for row in submittal.basins for each in row.reported.intensity_inhr.values()]
        minimum = criteria.rule("tc-minimum")
        return cls(
            edition=edition,
            p1_in=p1_in,
            curve=submittal.rainfall.intensity or criteria.data["intensity_sources"][0],
            noaa_inhr={storm: curve for storm, curve in noaa_inhr.items() if len(curve) > 1},
            land_uses=criteria.data["land_uses"],
            urban_above_pct=criteria.rule("urban-class")["imperviousness_pct"],
            urban_minimum_min=minimum["urban_min"] * minimum["enabled"],
            nonurban_minimum_min=minimum["nonurban_min"] * minimum["enabled"],
            intensity_decimals=1 if len(printed) > 1 and max(printed) <= 1 else 2,
            skip_regional=not criteria.rule("tc-regional")["enabled"],
        )

    def imperviousness_pct(self, basin: Basin) -> float | None:
        if basin.imperviousness_pct is not None:
            return basin.imperviousness_pct
        return land.mean_pct(parts) if (parts := land.cover(basin, self.land_uses)) else None

    def is_urban(self, basin: Basin) -> bool | None:
        if basin.urban is not None:
            return basin.urban
        pct = self.imperviousness_pct(basin)
        return None if pct is None else (pct > self.urban_above_pct) != self.other_class

    def minimum_min(self, basin: Basin) -> float:
        if self.skip_minimum:
            return 0.0
        return self.nonurban_minimum_min if self.is_urban(basin) is False else self.urban_minimum_min

    def coefficient(self, basin: Basin, storm: str, pct: float | None, tabulated: bool = False) -> float | None:
        """C at an imperviousness, from the edition's equation or its table. None if an input is missing."""
        known = coefficients.return_periods(self.edition)
        if pct is None or not basin.soil or (storm not in self.p1_in if known is None else int(storm) not in known):
            return None
        soils = {self.soil: 1.0} if self.soil else land.soil_shares(basin.soil)
        parts = (self.by_land_use and land.cover(basin, self.land_uses)) or [(1.0, pct)]
        total = 0.0
        for soil, soil_share in soils.items():
            for share, part_pct in parts:
                i = min(1.0, max(0.0, part_pct / 100))
                if known is None:
                    c = coefficients.volume_coefficient(soil, self.p1_in[storm], i, basin.intercepted_fraction or 0)
                elif (
                    tabulated
                    and (cell := coefficients.tabulated_coefficient(self.edition, soil, int(storm), i)) is not None
                ):
                    c = cell
                else:
                    c = coefficients.runoff_coefficient(self.edition, soil, int(storm), i)
                total += soil_share * share * c
        return total

    def overland_min(self, basin: Basin, c5: float, shift: Shift = no_shift) -> float | None:
        if not basin.overland:
            return None
        length_ft = basin.reaches[0].length_ft if self.swap_lengths else basin.overland.length_ft
        slope = (basin.overland.slope - shift(basin.overland.slope)) * self.overland_slope_factor
        return rational.overland_time_min(min(c5, 1.1), length_ft + shift(length_ft), slope)

    def travel_min(self, reaches: Sequence[Reach], shift: Shift = no_shift) -> list[float] | None:
        """The time in each reach. None if one of them has no speed."""
        times = []
        for reach in reaches:
            if (speed := self.speed_fps(reach, shift)) is None:
                return None
            if self.rounded_velocity:
                speed = round(speed, 1) or speed
            times.append(rational.travel_time_min(reach.length_ft + shift(reach.length_ft), speed))
        return times

    def speed_fps(self, reach: Reach, shift: Shift = no_shift) -> float | None:
        stated, k = reach.velocity_fps, reach.k or rational.CONVEYANCE.get(reach.surface or "")
        if not k or not reach.slope:
            return stated and stated - shift(stated)
        from_slope = rational.velocity_fps(k, (reach.slope - shift(reach.slope)) * self.reach_slope_factor)
        if not stated:
            return from_slope
        if abs(stated - rational.velocity_fps(k, reach.slope)) > min(stated.half_unit, 0.05) + 1e-9:
            return stated - shift(stated)
        # The stated velocity is only K √S, rounded. Either may have been used.
        direction = shift(reach.length_ft)
        return min(stated, from_slope) if direction > 0 else max(stated, from_slope) if direction < 0 else from_slope

    def channel(self, basin: Basin) -> list[Reach]:
        if self.swap_lengths and basin.overland:
            return [basin.reaches[0].model_copy(update={"length_ft": basin.overland.length_ft}), *basin.reaches[1:]]
        return basin.reaches

    def regional_min(self, basin: Basin, pct: float | None, shift: Shift = no_shift) -> float | None:
        """None if an input is missing."""
        needs_slopes = self.edition != "usdcm-2007"
        if not basin.overland or (needs_slopes and (pct is None or not all(r.slope for r in basin.reaches))):
            return None
        lengths = [basin.overland.length_ft, *(reach.length_ft for reach in basin.reaches)]
        slopes = [basin.overland.slope, *(reach.slope or basin.overland.slope for reach in basin.reaches)]
        if self.swap_lengths:
            lengths[:2] = lengths[1::-1]
        legs = [
            (length + shift(length), (slope - shift(slope)) * self.regional_slope_factor)
            for length, slope in zip(lengths, slopes, strict=True)
        ]
        return rational.regional_time_min(self.edition, min(1.0, max(0.0, (pct or 0) / 100)), legs[0], legs[1:])

    def intensity_inhr(self, storm: str, duration_min: float) -> float | None:
        storm = self.rainfall_storms.get(storm, storm)
        duration_min = max(duration_min, 0.01)
        if self.curve == "noaa":
            return (
                rational.curve_intensity_inhr(self.noaa_inhr[storm], duration_min) if storm in self.noaa_inhr else None
            )
        if storm not in self.p1_in:
            return None
        if self.curve == "ra-4":
            return self.p1_in[storm] * rational.curve_intensity_inhr(rational.TABLE_RA4, duration_min)
        return rational.intensity_inhr(self.p1_in[storm], duration_min)
