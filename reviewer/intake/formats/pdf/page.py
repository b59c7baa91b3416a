"""One page of a PDF as blocks: from its own text, and then from what is recognized in its pictures."""

import logging
import threading
from dataclasses import replace
from typing import NamedTuple

import pypdfium2

from reviewer.intake.formats.grid import Cell
from reviewer.intake.formats.pdf import scanned
from reviewer.intake.formats.pdf.faces import Face
from reviewer.intake.formats.pdf.layers import LayersOff
from reviewer.intake.formats.pdf.layout import Block, layout_of
from reviewer.intake.formats.pdf.scanned import Scan, Unclear
from reviewer.intake.formats.pdf.seen import Seen, look_at
from reviewer.intake.formats.scans import tesseract
from reviewer.intake.formats.scans.recognizer import Recognizer
from reviewer.intake.formats.scans.spelling import in_a_cell, like_the_others
from rules.submittal.places import Box

PDFIUM = threading.RLock()  # PDFium is not thread-safe, even between documents.
_STRANGE = (ArithmeticError, LookupError, ValueError)  # One strange page must not stop the others.

logger = logging.getLogger(__name__)


class Page(NamedTuple):
    blocks: list[Block] | None  # None if it could not be read
    characters: int = 0
    is_without_text: bool = False
    face: Face = Face()
    is_guessed: bool = False  # All of it
    pictures: tuple[Box, ...] = ()  # That were not read
    seen: Seen | None = None  # Kept while it has pictures
    recognized: tuple[Box, ...] = ()
    unclear: tuple[Unclear, ...] = ()
    is_too_late: bool = False  # The time for recognition ran out before it.


def read_page(document: pypdfium2.PdfDocument, number: int, off: LayersOff | None) -> Page:
    try:
        with PDFIUM:
            seen = look_at(document, number - 1, off)
        if seen.content is None:
            return Page(None, seen.characters, face=seen.face)
        blocks, printed = layout_of(*seen.content)
        remarks = _remarks(seen)
        is_blank = not blocks and not any(block.columns for block in remarks)
        is_scan = seen.characters < 600 and _is_scan(blocks, seen.content.drawing.pictured, seen.box)
        face, kept = seen.face._replace(printed=printed), seen if seen.pictures else None
        return Page(blocks + remarks, seen.characters, is_blank or is_scan, face, seen.is_guessed, seen.pictures, kept)
    except pypdfium2.PdfiumError:
        return Page(None)
    except _STRANGE:
        logger.exception("Page %d of a PDF could not be laid out", number)
        return Page(None)


def _remarks(seen: Seen) -> list[Block]:
    return [block for remark in seen.remarks for block in layout_of(*remark)[0]]


def _is_scan(blocks: list[Block], pictured: float, page: Box) -> bool:
    """Whether the page is mostly a picture, with text only around its edges."""
    left, bottom, right, top = page
    width, height = right - left, top - bottom
    boxes = [cell.box for block in blocks for row in block.rows for cell in row if cell.box]
    return pictured > 0.4 * width * height and not any(
        abs(box[0] + box[2] - left - right) < 0.7 * width and abs(box[1] + box[3] - bottom - top) < 0.7 * height
        for box in boxes
    )


def with_its_pictures(document: pypdfium2.PdfDocument, number: int, page: Page, recognizer: Recognizer) -> Page:
    """As it was, if nothing is recognized."""
    scans: dict[Box | None, Scan] = {}
    try:
        for box in (None,) if page.is_without_text else page.pictures:
            with PDFIUM:
                picture = scanned.picture_of(document, number - 1, box)
            if (found := recognizer.recognized(picture.grey, picture.dpi, is_whole_page=box is None)) is None:
                return page._replace(is_too_late=True)
            letters = sum(len(word.readings[0]) for word in found.words)
            if letters > (0 if box else page.characters):  # More than its own footer or stamp
                scans[box] = scanned.scan_of(picture, found)
        return page if not scans else _as_scanned(page, scans[None]) if None in scans else _joined(page, scans)
    except (pypdfium2.PdfiumError, tesseract.Failed, *_STRANGE):
        logger.exception("Page %d of a PDF could not be recognized", number)
        return page


def _as_scanned(page: Page, scan: Scan) -> Page:
    blocks, printed = layout_of(*scan.sheet)
    blocks = [block._replace(rows=[list(map(scan.placed, row)) for row in _with_like_names(block)]) for block in blocks]
    printed = tuple(tuple((text, scan.on_the_page(box), x0, x1) for text, box, x0, x1 in line) for line in printed)
    face = page.face._replace(printed=printed, fonts=frozenset())
    return Page(blocks, page.characters, not blocks, face, True, recognized=(scan.box,), unclear=tuple(scan.unclear))


def _with_like_names(block: Block) -> list[list[Cell]]:
    """A table's names are in its first column."""
    if not block.columns:
        return block.rows
    names = like_the_others([row[0].text for row in block.rows])
    rows = [[replace(row[0], text=name), *row[1:]] for row, name in zip(block.rows, names, strict=True)]
    return [[replace(cell, text=in_a_cell(cell.text)) for cell in row] for row in rows]


def _joined(page: Page, scans: dict[Box | None, Scan]) -> Page:
    assert page.seen and page.seen.content
    blocks, printed = layout_of(*scanned.together([page.seen.content, *(each.sheet for each in scans.values())]))
    return page._replace(
        blocks=blocks + _remarks(page.seen),
        face=page.face._replace(printed=printed),
        pictures=tuple(box for box in page.pictures if box not in scans),
        recognized=tuple(each.box for each in scans.values()),
        unclear=tuple(doubt for each in scans.values() for doubt in each.unclear),
    )
