"""A page's characters, and which of them a person can see."""

import ctypes
from contextlib import closing
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from reviewer.intake.formats.pdf.boxes import centres, inside
from reviewer.intake.formats.pdf.calls import Flags, Floats, Indices, bare, gather, pointer_to
from reviewer.intake.formats.pdf.objects import TEXT, Objects, activate
from reviewer.intake.formats.pdf.painting import shown

_OWNER = bare(pdfium.FPDFText_GetTextObject, ctypes.c_void_p)
_TIGHT_BOX = bare(pdfium.FPDFText_GetCharBox)

_PASSES = 3


class Unseen(NamedTuple):
    texts: Indices  # Objects of which nothing shows
    characters: dict[int, Floats]  # For each object that shows in part, the boxes of the characters that do not


def owners_of(textpage: Any, count: int, objects: Objects) -> Indices:
    """Each character's object, or -1 for the spaces and line ends that PDFium adds."""
    index = {address: at for at, address in enumerate(objects.addresses)}
    addresses = map(_OWNER, repeat(pointer_to(textpage)), range(count))
    return np.fromiter(map(index.get, addresses, repeat(-1)), np.intp, count)


def _boxes(textpage: Any, characters: Indices) -> Floats:
    handle = pointer_to(textpage)
    boxes = gather(_TIGHT_BOX, [repeat(handle), characters.tolist()], len(characters), ctypes.c_double, 4, 4)
    return boxes[:, [0, 2, 1, 3]]


def unseen_among(page: pypdfium2.PdfPage, objects: Objects, unsure: Indices, gone: Indices) -> Unseen:
    """`gone` are the texts that are not active. Those found not to show are left so too.

    PDFium lists only the first of two like texts in one place, so the second is judged once the first has gone.
    """
    texts = np.flatnonzero(objects.kinds == TEXT)
    hidden = np.zeros(0, np.intp)
    parts = {}
    for _ in range(_PASSES):
        owners, boxes, is_point = _inked(page, objects, unsure)
        if not len(owners):
            break
        seen = shown(page, objects, np.setdiff1d(texts, np.union1d(gone, hidden)), owners, boxes)
        # A line across a decimal point must not make the figure ten times as large.
        seen[1:-1] |= is_point[1:-1] & seen[:-2] & seen[2:] & (owners[:-2] == owners[1:-1])
        for owner in np.intersect1d(owners[seen], owners[~seen]).tolist():
            parts[owner] = boxes[~seen & (owners == owner)]
        found = np.setdiff1d(owners, owners[seen])
        activate(objects.at(found), False)
        hidden, unsure = np.union1d(hidden, found), np.setdiff1d(unsure, owners)
        if not len(found) or not len(unsure):
            break
    return Unseen(hidden, parts)


def _inked(page: pypdfium2.PdfPage, objects: Objects, texts: Indices) -> tuple[Indices, Floats, Flags]:
    """Of the characters in these texts that have a shape and are on the page: owners, boxes, and which are points."""
    with closing(page.get_textpage()) as text:
        owners = owners_of(text.raw, text.count_chars(), objects)
        characters = np.flatnonzero(np.isin(owners, texts))
        boxes = _boxes(text.raw, characters)
        letters = [chr(min(pdfium.FPDFText_GetUnicode(text, at), 0xFFFF)) for at in characters.tolist()]
    area = np.array([page.get_bbox()])
    judged = (boxes[:, 2:] - boxes[:, :2] > 0.01).all(axis=1) & inside(centres(boxes), area)[:, 0]
    judged &= np.array([not letter.isspace() for letter in letters], bool)
    is_point = np.array([letter in ".," for letter in letters], bool)
    return owners[characters][judged], boxes[judged], is_point[judged]


def left_out(textpage: Any, owners: Indices, unseen: Unseen) -> Flags:
    """Which characters do not show, of the texts that do in part."""
    flags = np.zeros(len(owners), bool)
    for owner, hidden in unseen.characters.items():
        characters = np.flatnonzero(owners == owner)
        places = set(map(tuple, hidden.tolist()))
        flags[characters] = [tuple(box) in places for box in _boxes(textpage, characters).tolist()]
    return flags
