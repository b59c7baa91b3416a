"""A scanned page, or a picture on a page, as words and rules in the page's own coordinates."""

from contextlib import closing
from dataclasses import replace
from math import atan2, cos, degrees, dist, radians, sin, sqrt
from typing import NamedTuple

import pypdfium2

from reviewer.intake.formats.grid import Cell
from reviewer.intake.formats.pdf.phrases import on_page
from reviewer.intake.formats.pdf.rules import Drawing
from reviewer.intake.formats.pdf.seen import Sheet
from reviewer.intake.formats.pdf.words import SPACE, Word, Words
from reviewer.intake.formats.scans.pixels import Pixels
from reviewer.intake.formats.scans.recognition import Recognized
from rules.submittal.places import Box

_LEAST_DPI, _MOST_DPI = 200, 300
_MOST_PIXELS = 16_000_000
_MOST_OBJECTS = 200


class Picture(NamedTuple):
    grey: Pixels
    dpi: float
    box: Box


class Unclear(NamedTuple):
    box: Box
    readings: list[str]  # The first is the one that was taken.


class Scan(NamedTuple):
    """The sheet is straight. `askew` gives a box's true place on the page."""

    sheet: Sheet
    unclear: list[Unclear]
    box: Box
    skew_deg: float

    def askew(self, box: Box) -> Box:
        centre_x, centre_y = (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2
        x, y, turn = (box[0] + box[2]) / 2 - centre_x, (box[1] + box[3]) / 2 - centre_y, radians(-self.skew_deg)
        right, up = x * cos(turn) - y * sin(turn) - x, x * sin(turn) + y * cos(turn) - y
        return round(box[0] + right, 1), round(box[1] + up, 1), round(box[2] + right, 1), round(box[3] + up, 1)

    def placed(self, cell: Cell) -> Cell:
        return replace(cell, box=self.askew(cell.box)) if cell.box and self.skew_deg else cell

    def on_the_page(self, box: Box) -> Box:
        return self.askew(box) if self.skew_deg else box


def picture_of(document: pypdfium2.PdfDocument, index: int, box: Box | None = None) -> Picture:
    """Of the page or a part of it, as it lies before any rotation, at about the fineness of its own pictures."""
    with closing(document[index]) as page:
        rotation, whole = page.get_rotation(), page.get_bbox()
        left, bottom, right, top = box = box or whole
        dpi = min(
            max(_own_dpi(page), _LEAST_DPI), _MOST_DPI, 72 * sqrt(_MOST_PIXELS / ((right - left) * (top - bottom)))
        )
        margins = (left - whole[0], bottom - whole[1], whole[2] - right, whole[3] - top)
        page.set_rotation(0)
        bitmap = page.render(scale=dpi / 72, crop=tuple(max(0, each) for each in margins), grayscale=True)
        page.set_rotation(rotation)
        return Picture(bitmap.to_numpy().reshape(bitmap.height, bitmap.width).copy(), dpi, box)


def _own_dpi(page: pypdfium2.PdfPage) -> float:
    found = [0.0]
    for image, _ in zip(
        page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=1), range(_MOST_OBJECTS), strict=False
    ):
        (width, height), (left, bottom, right, top) = image.get_px_size(), image.get_bounds()
        found.append(round(72 * sqrt(width * height / max((right - left) * (top - bottom), 1))))
    return max(found)


def scan_of(picture: Picture, found: Recognized) -> Scan:
    points = (picture.box[2] - picture.box[0]) / picture.grey.shape[1]  # To a pixel

    def on_the_page(across: float, down: float) -> tuple[float, float]:
        return picture.box[0] + across * points, picture.box[3] - down * points

    words: Words = {}
    doubted = []
    for each in found.words:
        (x, y), end = on_the_page(*each.start), on_the_page(*each.end)
        angle = round(degrees(atan2(end[1] - y, end[0] - x)) / 90) * 90 % 360
        along, up = round(cos(radians(angle))), round(sin(radians(angle)))
        start, base, size = x * along + y * up, x * up - y * along, each.size * points
        word = Word(start, start + dist((x, y), end), base, size, each.readings[0], SPACE)
        words.setdefault(angle, []).append(word)
        if len(each.readings) > 1:
            doubted.append((on_page(word.x0, base - 0.7 * size, word.x1, base, angle), each.readings))
    rules = [(*on_the_page(left, bottom), *on_the_page(right, top)) for left, top, right, bottom in found.rules]
    scan = Scan(Sheet(words, Drawing(strokes=rules)), [], picture.box, found.skew_deg)
    return scan._replace(unclear=[Unclear(scan.askew(box), readings) for box, readings in doubted])


def together(sheets: list[Sheet]) -> Sheet:
    angles = dict.fromkeys(angle for sheet in sheets for angle in sheet.words)
    words = {angle: [word for sheet in sheets for word in sheet.words.get(angle, ())] for angle in angles}
    strokes = [box for sheet in sheets for box in sheet.drawing.strokes]
    return Sheet(words, Drawing(strokes, [box for sheet in sheets for box in sheet.drawing.fills]))
