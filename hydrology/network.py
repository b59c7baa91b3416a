"""Combining Rational Method tributaries at a design point."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Tributary(NamedTuple):
    """Runoff from an effective area C·A that has fully arrived after a flow time."""

    time_min: float
    ca_ac: float


def combine(tributaries: Iterable[Tributary]) -> Tributary:
    """The longest flow time and the sum of C·A. Peaks are never added. USDCM 2007, Example 7.2:

    >>> time_min, ca_ac = combine([Tributary(19.17, 1.1), Tributary(22, 3.25), Tributary(12, 1.215)])
    >>> time_min, round(ca_ac, 3)
    (22, 5.565)
    """
    ordered = sorted(tributaries)
    return Tributary(ordered[-1].time_min, sum(each.ca_ac for each in ordered))


def governing_part(tributaries: Iterable[Tributary], intensity_inhr: Callable[[float], float]) -> Tributary:
    """The part of a catchment with the highest peak, which may be all of it (USDCM 2007, section 2.4.5).

    Each tributary's flow time is tried as the duration, counting those that have arrived by then.

    >>> governing_part([Tributary(5, 4.0), Tributary(60, 0.5)], lambda minutes: 60 / (10 + minutes))
    Tributary(time_min=5, ca_ac=4.0)
    """
    arrived_ac = 0.0
    parts = []
    for time_min, ca_ac in sorted(tributaries):
        arrived_ac += ca_ac
        parts.append(Tributary(time_min, arrived_ac))
    return max(reversed(parts), key=lambda part: part.ca_ac * intensity_inhr(part.time_min))
