"""What is drawn on a page: its level and upright rules, its shading, and how much of it is a picture."""

import ctypes
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from reviewer.intake.formats.pdf.calls import Flags, Floats, Handle, Pointer, bare
from reviewer.intake.formats.pdf.objects import IMAGE, PATH, THIN, Matrix, Objects, matrix_of
from rules.submittal.places import Box

_COLOUR = bare(pdfium.FPDFPageObj_GetFillColor)
_MODE = bare(pdfium.FPDFPath_GetDrawMode)
_SEGMENTS = bare(pdfium.FPDFPath_CountSegments)
_SEGMENT = bare(pdfium.FPDFPath_GetPathSegment, Handle)
_POINT = bare(pdfium.FPDFPathSegment_GetPoint)
_SEGMENT_TYPE = bare(pdfium.FPDFPathSegment_GetType)

_MOST_RULES = 1500  # Each way. The longest are kept.
_EFFORT = 400_000  # For one page, in objects and segments. Past it, tables are found from their text alone.


class Rule(NamedTuple):
    at: float
    start: float
    end: float


class Rules(NamedTuple):
    """As seen in one direction of writing. Each list is in order of `at`."""

    level: list[Rule]
    upright: list[Rule]
    shading: list[Rule]  # The top and bottom edges of filled areas


def between(rules: list[Rule], top: float, bottom: float) -> list[Rule]:
    return rules[bisect_left(rules, (top,)) : bisect_right(rules, (bottom,))]


@dataclass
class Drawing:
    strokes: list[Box] = field(default_factory=list)
    fills: list[Box] = field(default_factory=list)
    pictured: float = 0  # The area of its images
    effort: int = 0


def read_drawing(objects: Objects, chosen: Flags) -> Drawing:
    drawing = Drawing(effort=len(objects.handles))
    is_image, is_path = chosen & (objects.kinds == IMAGE), chosen & (objects.kinds == PATH)
    width, height = (objects.boxes[:, 2:] - objects.boxes[:, :2]).T
    thin = np.minimum(width, height) <= THIN
    drawing.strokes += objects.boxes[(is_image | is_path) & thin & (np.maximum(width, height) > THIN)].tolist()
    drawing.pictured = float(width[is_image] @ height[is_image])
    wide = np.flatnonzero(is_path & ~thin)
    for path, parent in zip(objects.at(wide), objects.parents[wide].tolist(), strict=True):
        if drawing.effort < _EFFORT:
            _trace(path, objects.matrices[parent], drawing)
    return drawing


def _moved(boxes: Floats, matrix: Matrix) -> Floats:
    corners = boxes.reshape(-1, 2, 2) @ np.reshape(matrix[:4], (2, 2)) + matrix[4:]
    return np.hstack([corners.min(axis=1), corners.max(axis=1)])


def _trace(path: Pointer, outer: Matrix, drawing: Drawing) -> None:
    """A path too wide to be one rule may be a box, a shaded cell or a whole grid."""
    count = _SEGMENTS(path)
    drawing.effort += 8
    if count > 20_000:
        return
    a, b, c, d, e, f = matrix_of(path, outer)
    x, y, filled, stroked = ctypes.c_float(), ctypes.c_float(), ctypes.c_int(), ctypes.c_int()
    _MODE(path, ctypes.byref(filled), ctypes.byref(stroked))
    point = ctypes.byref(x), ctypes.byref(y)
    parts: list[list[tuple[float, float]]] = [[]]
    askew = 0
    for at in range(count):
        drawing.effort += 2
        segment = _SEGMENT(path, at)
        _POINT(segment, *point)
        here = a * x.value + c * y.value + e, b * x.value + d * y.value + f
        if _SEGMENT_TYPE(segment) != pdfium.FPDF_SEGMENT_LINETO:
            parts.append([])
        elif parts[-1] and min(abs(here[0] - parts[-1][-1][0]), abs(here[1] - parts[-1][-1][1])) > 1:
            parts.append([])
            if (askew := askew + 1) > 8:  # A contour or a symbol
                return
        parts[-1].append(here)
    for part in parts:
        if stroked.value:
            drawing.strokes += map(_around, zip(part, part[1:], strict=False))
        if filled.value and len(part) in (4, 5):
            box = _around(part)
            if min(box[2] - box[0], box[3] - box[1]) <= THIN:
                drawing.strokes.append(box)
            elif not _is_white(path):
                drawing.fills.append(box)


def _around(points: Iterable[tuple[float, float]]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _is_white(path: Pointer) -> bool:
    colour = (ctypes.c_uint * 4)()
    return bool(_COLOUR(path, *(ctypes.byref(colour, 4 * at) for at in range(4)))) and min(colour[:3]) > 252


def rules_of(drawing: Drawing, angle: int, typed: list[Rule]) -> Rules:
    """`typed` are the rows of dashes that a printout has for rules."""
    level, upright = list(typed), []
    shading: list[Rule] = []
    for left, top, right, bottom in _seen(drawing.strokes, angle):
        if right - left > bottom - top:
            level.append(Rule((top + bottom) / 2, left, right))
        else:
            upright.append(Rule((left + right) / 2, top, bottom))
    for left, top, right, bottom in _seen(drawing.fills, angle):
        shading += Rule(top, left, right), Rule(bottom, left, right)
    return Rules(_joined(level), _joined(upright), _joined(shading))


def _seen(boxes: list[Box], angle: int) -> list[list[float]]:
    if not boxes or angle % 90:
        return []
    cos, sin = {0: (1, 0), 90: (0, 1), 180: (-1, 0), 270: (0, -1)}[angle]
    array = np.array(boxes)
    return _moved(array[(np.abs(array) < 1e7).all(axis=1)], (cos, sin, sin, -cos, 0, 0)).tolist()


def _joined(pieces: list[Rule]) -> list[Rule]:
    """Borders are often drawn cell by cell."""
    lanes: list[list[Rule]] = []
    for piece in sorted(pieces):
        if not lanes or piece.at - lanes[-1][0].at > 1.3:
            lanes.append([])
        lanes[-1].append(piece)
    rules = []
    for lane in lanes:
        at = lane[len(lane) // 2].at
        spans = sorted(piece[1:] for piece in lane)
        start, end = spans[0]
        for low, high in spans:
            if low > end + 2.5:
                rules.append(Rule(at, start, end))
                start = low
            end = max(end, high)
        rules.append(Rule(at, start, end))
    if len(rules) > _MOST_RULES:
        return sorted(sorted(rules, key=lambda rule: rule.start - rule.end)[:_MOST_RULES])
    return rules
