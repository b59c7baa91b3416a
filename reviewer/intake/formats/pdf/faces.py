"""How a page looks apart from its figures, which shows where one part of a report ends."""

import ctypes
import re
from functools import lru_cache
from statistics import median
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

from reviewer.intake.formats.grid import Printed
from reviewer.intake.formats.pdf.calls import bare, pointer_to, wide_text
from reviewer.intake.formats.pdf.phrases import lines_of, phrases_of
from reviewer.intake.formats.pdf.words import Words

_FONT = bare(pdfium.FPDFText_GetFontInfo, ctypes.c_ulong)

_SAMPLES = 24
_SUBSET = re.compile(r"^[A-Z]{6}\+")
_STYLE = re.compile(
    r"(?i:[-, ]?(?:(?:semi|demi)?bold|italic|oblique|regular))|[-,]Roman|(?<=[0-9])Roman$|(?:PS)?MT$|PS(?=[-,])"
)
_LARGE = 36  # Points
_MOST_BOOKMARKS = 10_000
_MOST_MARKS = 50


class Face(NamedTuple):
    width_pt: float = 0  # As shown: cropped and rotated. Zero if the page does not open.
    height_pt: float = 0
    fonts: frozenset[str] = frozenset()  # A sample, by family
    bookmark: str = ""
    marks: tuple[str, ...] = ()  # What its stamps, text boxes and watermarks say
    printed: Printed = ()


def fonts_of(textpage: Any, count: int) -> frozenset[str]:
    handle = pointer_to(textpage)
    buffer = ctypes.create_string_buffer(128)
    room = ctypes.c_ulong(len(buffer))
    names = set()
    for at in range(0, count, count // _SAMPLES | 1):
        if 1 < _FONT(handle, at, buffer, room, None) <= len(buffer):
            names.add(buffer.value)
    return frozenset(map(_family, names))


@lru_cache(256)
def _family(name: bytes) -> str:
    return _STYLE.sub("", _SUBSET.sub("", name.decode("latin-1")))


def bookmarks_of(document: pypdfium2.PdfDocument) -> dict[int, str]:
    """By page number. Of several for one page the first, which is the outermost."""
    titles: dict[int, str] = {}
    met: set[int] = set()
    waiting = [pdfium.FPDFBookmark_GetFirstChild(document, None)]
    while waiting and len(met) < _MOST_BOOKMARKS:
        entry = waiting.pop()
        address = ctypes.cast(entry, ctypes.c_void_p).value
        if not address or address in met:
            continue
        met.add(address)
        index = pdfium.FPDFDest_GetDestPageIndex(document, pdfium.FPDFBookmark_GetDest(document, entry))
        if index >= 0 and (title := wide_text(pdfium.FPDFBookmark_GetTitle, entry)):
            titles.setdefault(index + 1, title)
        waiting.append(pdfium.FPDFBookmark_GetNextSibling(document, entry))
        waiting.append(pdfium.FPDFBookmark_GetFirstChild(document, entry))
    return titles


def watermarks(words: Words) -> list[str]:
    """Text that is very large, or diagonal and larger than the rest. A plan's labels are diagonal too."""
    main = max(words.values(), key=len, default=[])
    marks = []
    for angle, found in words.items():
        least: float = _LARGE
        if angle % 90:
            least = 0 if found is main and len(main) < 12 else min(_LARGE, 1.5 * median(word.size for word in main))
        if large := [word for word in found if word.size >= least]:
            marks += [" ".join(each.text for each in line.phrases) for line in lines_of(phrases_of(large, []))]
    return marks[:_MOST_MARKS]
