"""Tables whose columns are given by rules."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import chain, pairwise
from operator import attrgetter

import numpy as np

from reviewer.intake.formats.pdf.cells import MOST_CELLS, Pool, Table, compact
from reviewer.intake.formats.pdf.columns import Columns
from reviewer.intake.formats.pdf.lattices import Lattice, abreast, lattices, stacked
from reviewer.intake.formats.pdf.phrases import Line, Phrase, is_labelled, lines_of
from reviewer.intake.formats.pdf.rows import group_rows
from reviewer.intake.formats.pdf.rules import Rules

_MOST_PARTS = 400  # On one page


def ruled_tables(pool: Pool, rules: Rules) -> list[Table]:
    if not rules.upright:
        return []
    size = sorted([each.size for each in pool.phrases])[len(pool.phrases) // 2]
    waiting = [part for lattice in lattices(rules, size)[-_MOST_PARTS:] for part in stacked(lattice)][::-1]
    tables = []
    for _ in range(_MOST_PARTS):
        if not waiting:
            break
        lattice = waiting.pop()
        phrases = pool.within(lattice.xs[0], lattice.ys[0], lattice.xs[-1], lattice.ys[-1])
        if len(phrases) < 3:
            continue
        sides = abreast(lattice, {bisect_right(lattice.xs, x) - 1 for x in {each.x for each in phrases}})
        if not sides or sides[0] is not lattice:
            waiting += [part for side in sides for part in stacked(side)]
            continue
        bands = _bands(lattice, phrases)
        for top, bottom in _extents(lattice, bands):
            part = lattice.part(top, bottom)
            if table := _table(part, bands[top:bottom], pool, size):
                tables.append(table)
                pool.taken.update(table.phrases())
    return tables


def _bands(lattice: Lattice, phrases: list[Phrase]) -> list[list[Phrase]]:
    bands: list[list[Phrase]] = [[] for _ in lattice.ys[1:]]
    for phrase in phrases:
        bands[bisect_right(lattice.ys, phrase.y) - 1].append(phrase)
    for band in bands:
        band.sort(key=attrgetter("x0"))
    return bands


def _is_data(band: list[Phrase]) -> bool:
    return len(band) > 1 and 4 * len([each for each in band if each.numeric]) >= len(band)


def _extents(lattice: Lattice, bands: list[list[Phrase]]) -> Iterator[tuple[int, int]]:
    """The rows of each table, without the titles, title blocks and notes that share its borders."""
    counts = lattice.walls[:, 1:-1].sum(axis=1).tolist()
    most = max(counts)
    data = list(map(_is_data, bands))
    starts = [0]
    first: set[str] = set()
    has_data = False
    for at, band in enumerate(bands):
        if data[at]:
            has_data = has_data or not is_labelled(band)
        elif len(band) > 1 and counts[at] and not is_labelled(band):
            texts = {each.text for each in band}
            is_set_off = (
                len(bands[at - 1]) < 2 and 2 * len(band) > counts[at] and not any(each.numeric for each in band)
            )
            if has_data and (texts == first or (is_set_off and any(data[at:]))):
                starts.append(at)
                has_data, first = False, texts
            first = first or texts

    def is_title(at: int) -> bool:
        if not counts[at] and len(bands[at]) == 1 and at + 1 < len(bands) and data[at + 1] and counts[at + 1] == most:
            return is_labelled(bands[at + 1])  # Otherwise it is a band row at the top of a page.
        is_over_data = at + 1 < len(bands) and data[at + 1] and not is_labelled(bands[at + 1])
        if is_over_data and counts[at] == most and len(bands[at]) > most and not is_labelled(bands[at][1:]):
            return False  # Headings, of which the first ends in a colon
        return not bands[at] or not counts[at] or is_labelled(bands[at], ":=" if counts[at] < most else ":")

    for top, bottom in pairwise([*starts, len(bands)]):
        while top < bottom and is_title(top):
            top += 1
        while (
            top < bottom
            and counts[bottom - 1] < most
            and (
                (not counts[bottom - 1] and not data[bottom - 1])
                or not bands[bottom - 1]
                or is_labelled(bands[bottom - 1])
            )
        ):
            bottom -= 1
        if top < bottom:
            yield top, bottom


def _table(lattice: Lattice, bands: list[list[Phrase]], pool: Pool, size: float) -> Table | None:
    phrases = list(chain.from_iterable(bands))
    upright = [[each for each in band if not each.turned] for band in bands]
    count = sum(map(len, upright))
    if len(phrases) < 3 or len(lattice.xs) < 3 or not count or 4 * count < len(phrases) - 20:
        return None
    lines = list(map(lines_of, upright))
    if _lacks_rules(lattice, lines, pool):
        return None
    written = sum(line.bottom - line.top for band in lines for line in band)
    if (
        np.diff(lattice.ys).min() > 10 * size
        and written < 0.4 * (lattice.ys[-1] - lattice.ys[0])
        and not _is_even(lines)
    ):
        return None  # Lots on a plan
    lattice = _with_rows(lattice, lines)
    if len(lattice.xs) * len(lattice.ys) > MOST_CELLS:
        return None
    table = _cells(lattice, phrases)
    filled = np.bincount([row for row, _ in table.cells])
    fewest = 1 if any(map(_is_data, bands)) else 3
    if (filled > 1).sum() < fewest or 2 * sum(is_labelled(band) for band in bands[:12]) > len(bands[:12]):
        return None
    return compact(_with_labels(table, lattice, pool, size))


def _is_even(bands: list[list[Line]]) -> bool:
    return all(b.top - a.bottom < 3 * a.size for band in bands for a, b in pairwise(band))


def _lacks_rules(lattice: Lattice, bands: list[list[Line]], pool: Pool) -> bool:
    """Whether the rules give only a part of the table: some of its columns, its headings or its body."""
    lines = [line for band in bands for line in band]
    data = [line for line in lines if line.numbers and len(line.phrases) > 1]
    xs = lattice.xs
    crowded = sum(
        any(
            b.numeric
            and b.x0 - a.x1 > (0.5 if a.numeric else 1.5) * b.size
            and bisect_right(xs, a.x) == bisect_right(xs, b.x)
            for a, b in pairwise(line.phrases)
        )
        for line in data[-12:]
    )
    if not lines or 2 * crowded > len(data[-12:]):
        return True
    reach = 1.6 * lines[0].size
    if len(data) < 2:
        below = pool.within(xs[0], lattice.ys[-1], xs[-1], lattice.ys[-1] + reach)
        if _is_data(below) and 2 * len(below) >= len(xs) and not is_labelled(below):
            return True
    above = pool.within(xs[0], lattice.ys[0] - reach, xs[-1], lattice.ys[0])
    headed = {bisect_right(xs, each.x) for each in above}
    return _is_data(lines[0].phrases) and len(headed) > 0.7 * (len(xs) - 1) and not is_labelled(above)


def _with_rows(lattice: Lattice, bands: list[list[Line]]) -> Lattice:
    """Adds the missing rules where several rows of numbers stand between two."""
    ys, walls, floors = [], [], []
    ruled = Columns([x + 1 for x in lattice.xs[:-1]], [x - 1 for x in lattice.xs[1:]])
    for at, lines in enumerate(bands):
        ys.append(lattice.ys[at])
        walls.append(lattice.walls[at])
        floors.append(lattice.floors[at])
        data = [line for line in lines if line.numbers and len(line.phrases) > 1] if len(lines) > 1 else []
        numbers = [{bisect_right(lattice.xs, each.x) for each in line.phrases if each.numeric} for line in data]
        if not any(a & b for a, b in pairwise(numbers)):
            continue
        floor = np.ones(len(lattice.xs) - 1, bool)
        if len(data) < 4:  # A name beside two or three rows of numbers belongs to them all.
            columns = [bisect_right(lattice.xs, each.x) - 1 for line in lines for each in line.phrases]
            floor[0] = columns.count(0) != 1
        for above, below in pairwise(group_rows(lines, set(data), ruled, [])):
            ys.append(max((above[-1].y + below[0].y) / 2, ys[-1]))
            walls.append(lattice.walls[at])
            floors.append(floor)
    return Lattice(lattice.xs, [*ys, lattice.ys[-1]], np.array(walls), np.array([*floors, lattice.floors[-1]]))


def _cells(lattice: Lattice, phrases: list[Phrase]) -> Table:
    xs, ys = lattice.xs, lattice.ys
    table = Table(list(pairwise(xs)))
    for phrase in phrases:
        table.cells.setdefault((bisect_right(ys, phrase.y) - 1, bisect_right(xs, phrase.x) - 1), []).append(phrase)
    if not (merges := list(_merges(lattice))):
        return table
    numbers = np.bincount([row for (row, _), cell in table.cells.items() if cell[0].numeric], minlength=len(ys))
    body = int((numbers > 1).argmax()) if numbers.max() > 1 else len(ys)
    for top, left, bottom, right in merges:
        held = [(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1) if (r, c) in table.cells]
        inside = [phrase for place in held for phrase in table.cells[place]]
        if not held or (top >= body and right > left and any(each.numeric for each in inside)):
            continue
        if len(held) > 1:
            abreast = any(b.x0 - a.x1 > a.size for line in lines_of(inside) for a, b in pairwise(line.phrases))
            in_rows = held[0][0] != held[-1][0] and bottom >= body and _are_rows(inside, ys)
            if (abreast and len({c for _, c in held}) > 1) or in_rows:
                continue
        for place in held:
            del table.cells[place]
        table.cells[top, left] = inside
        table.spans[top, left] = bottom, right
    return table


def _are_rows(phrases: list[Phrase], ys: list[float]) -> bool:
    """Whether the lines in a tall cell are separate values, and not one wrapped text."""
    lines = lines_of(phrases)
    is_cut = any(bisect_left(ys, line.top + 1) != bisect_left(ys, line.bottom - 1) for line in lines)
    is_loose = any(b.top - a.bottom > 0.3 * a.size for a, b in pairwise(lines))
    return sum(line.numbers > 0 for line in lines) > 1 or (not is_cut and (is_loose or len(lines) > 3))


def _merges(lattice: Lattice) -> Iterator[tuple[int, int, int, int]]:
    """The first and last row and column of each rectangle that has no rule inside it."""
    walls, floors = lattice.walls.copy(), lattice.floors.copy()
    walls[:, [0, -1]] = floors[[0, -1]] = True
    seen = np.zeros_like(walls)
    for top, left in np.argwhere(~walls[:, 1:] | ~floors[1:]).tolist():
        if seen[top, left]:
            continue
        bottom, right = top, left
        while not walls[top, right + 1] and not seen[top, right + 1]:
            right += 1
        while not (floors[bottom + 1, left : right + 1].any() or walls[bottom + 1, left + 1 : right + 1].any()):
            bottom += 1
        seen[top : bottom + 1, left : right + 1] = True
        yield top, left, bottom, right


def _with_labels(table: Table, lattice: Lattice, pool: Pool, size: float) -> Table:
    """Takes in the names of the rows where they stand outside the rules, on the left."""
    left, ys = lattice.xs[0], lattice.ys
    if len(outside := pool.within(left - 30 * size, ys[0], left, ys[-1])) < 2:
        return table
    beside = _bands(lattice, outside)
    rows = {row for row, _ in table.cells}
    labels = {row: max(beside[row], key=attrgetter("x1")) for row in rows if len(beside[row]) == 1}
    named = [each for each in labels.values() if not each.numeric and not each.turned and each.x1 < left + size]
    has_names = sum(not cell[0].numeric for (_, column), cell in table.cells.items() if not column) > 0.6 * len(rows)
    if has_names or len(named) < max(2, 0.7 * len(rows)) or left - max(each.x1 for each in named) > 8 * size:
        return table
    cells = {(row, column + 1): cell for (row, column), cell in table.cells.items()}
    spans = {(row, column + 1): (last[0], last[1] + 1) for (row, column), last in table.spans.items()}
    cells.update({(row, 0): [label] for row, label in labels.items()})
    return Table([(min(each.x0 for each in named), left), *table.columns], cells, spans)
