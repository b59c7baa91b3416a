"""Rules that cross become lattices, and a lattice is cut into the parts that are each one table."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reviewer.intake.formats.pdf.cells import MOST_CELLS
from reviewer.intake.formats.pdf.rules import Rule, Rules

_TOUCH = 2.5  # Points


class Lattice(NamedTuple):
    xs: list[float]
    ys: list[float]
    walls: NDArray[np.bool_]  # For each row, whether there is a rule at each x
    floors: NDArray[np.bool_]  # For each y, whether there is a rule across each column

    def part(self, top: int, bottom: int, left: int = 0, right: int | None = None) -> "Lattice":
        """Those rows and columns, without the positions that only the rest of the lattice has rules at."""
        right = len(self.xs) - 1 if right is None else right
        is_walled = self.walls[top:bottom, left + 1 : right].any(axis=0)
        xs = [left, *(left + 1 + np.flatnonzero(is_walled)).tolist(), right]
        crossed = np.asarray(self.floors[:, left:right].any(axis=1))
        crossed[1:-1] |= (self.walls[1:, xs] != self.walls[:-1, xs]).any(axis=1)
        ys = [top, *(top + 1 + np.flatnonzero(crossed[top + 1 : bottom])).tolist(), bottom]
        walls, floors = self.walls[ys[:-1]][:, xs], self.floors[ys][:, xs[:-1]]
        return Lattice([self.xs[x] for x in xs], [self.ys[y] for y in ys], walls, floors)


def lattices(rules: Rules, size: float) -> list[Lattice]:
    """The smallest first, so that a table is found before the frame around it. `size` is that of the text."""
    if len(rules.level) < 2 or not rules.upright:
        return []
    level, upright = np.array(rules.level), np.array(rules.upright)
    y, left, right = level.T[:, :, None]
    x, top, bottom = upright.T
    meets = (x > left - _TOUCH) & (x < right + _TOUCH) & (y > top - _TOUCH) & (y < bottom + _TOUCH)
    waiting = meets.any(axis=1)
    found = []
    while waiting.any():
        across = fresh = np.arange(len(level)) == waiting.argmax()
        down = np.zeros(len(upright), bool)
        while fresh.any():
            reached = meets[fresh].any(axis=0) & ~down
            fresh = meets[:, reached].any(axis=1) & ~across
            across, down = across | fresh, down | reached
        waiting &= ~across
        levels = [rules.level[at] for at in np.flatnonzero(across).tolist()]
        uprights = [rules.upright[at] for at in np.flatnonzero(down).tolist()]
        if len(levels) > 1 and (lattice := _lattice(levels, uprights, min(0.55 * size, 4))):
            found.append(lattice)
    return sorted(found, key=lambda each: (each.xs[-1] - each.xs[0]) * (each.ys[-1] - each.ys[0]))


def _lattice(level: list[Rule], upright: list[Rule], near: float) -> Lattice | None:
    xs, ys = _positions(upright, level, near), _positions(level, upright, near)
    if len(xs) < 3 or len(ys) < 2 or len(xs) * len(ys) > MOST_CELLS:
        return None
    return Lattice(xs, ys, _covered(upright, xs, ys).T, _covered(level, ys, xs))


def _positions(rules: list[Rule], crossing: list[Rule], near: float) -> list[float]:
    """Where the rules are, a double rule counting once. An open side ends where most of the crossing rules do."""
    middle = len(crossing) // 2
    low, high = sorted(rule.start for rule in crossing)[middle], sorted(rule.end for rule in crossing)[middle]
    positions = [low] if low < rules[0].at - 2 * near else []
    for rule in rules:
        if not positions or rule.at - positions[-1] > near:
            positions.append(rule.at)
    return [*positions, high] if high > positions[-1] + 2 * near else positions


def _covered(rules: list[Rule], positions: list[float], steps: list[float]) -> NDArray[np.bool_]:
    middles = [(low + high) / 2 for low, high in zip(steps, steps[1:], strict=False)]
    covered = np.zeros((len(positions), len(middles)), bool)
    for at, start, end in rules:
        covered[bisect_right(positions, at) - 1, bisect_left(middles, start) : bisect_right(middles, end)] = True
    return covered


def stacked(lattice: Lattice) -> Iterator[Lattice]:
    """Runs of rows that share their columns. Each grows from the row with the most."""
    inner = lattice.walls[:, 1:-1]
    counts = inner.sum(axis=1)
    joined = lattice.walls.any(axis=1)
    free = np.ones(len(inner), bool)
    for seed in np.argsort(-counts, kind="stable").tolist():
        if not free[seed] or not counts[seed]:
            continue
        fits = free & joined & ((inner & ~inner[seed]).sum(axis=1) <= 0.15 * counts[seed])
        fits |= free & ~joined & lattice.floors[:-1].all(axis=1) & lattice.floors[1:].all(axis=1)
        top, bottom = seed, seed + 1
        while top and fits[top - 1]:
            top -= 1
        while bottom < len(fits) and fits[bottom]:
            bottom += 1
        free[top:bottom] = False
        yield lattice.part(top, bottom)


def abreast(lattice: Lattice, used: set[int]) -> list[Lattice]:
    """The parts on each side of a column that no rule crosses and that is empty, or far too wide to be a column."""
    crossings = lattice.floors[1:-1].sum(axis=0)
    if crossings.max(initial=0) < 2:
        return [lattice]
    widths = np.diff(lattice.xs)
    gaps = [
        at
        for at, count in enumerate(crossings.tolist())
        if count <= 0.1 * crossings.max() and (widths[at] > 0.6 * widths.sum() if at in used else widths[at] > 8)
    ]
    if not gaps:
        return [lattice]
    sides = zip([-1, *gaps], [*gaps, len(widths)], strict=True)
    return [lattice.part(0, len(lattice.ys) - 1, left + 1, right) for left, right in sides if right - left > 2]
