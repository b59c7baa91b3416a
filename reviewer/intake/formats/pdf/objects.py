"""Everything that a page paints, in the order of painting, with what is inside its forms."""

import ctypes
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from reviewer.intake.formats.pdf.calls import Flags, Floats, Indices, Pointer, bare, gather, pointer, pointer_to

_OBJECT = bare(pdfium.FPDFPage_GetObject, ctypes.c_void_p)
_FORM_OBJECT = bare(pdfium.FPDFFormObj_GetObject, ctypes.c_void_p)
_FORM_COUNT = bare(pdfium.FPDFFormObj_CountObjects)
_TYPE = bare(pdfium.FPDFPageObj_GetType)
_BOUNDS = bare(pdfium.FPDFPageObj_GetBounds)
_MATRIX = bare(pdfium.FPDFPageObj_GetMatrix)
_ACTIVATE = bare(pdfium.FPDFPageObj_SetIsActive)

TEXT, PATH, IMAGE = pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_IMAGE
FORM = pdfium.FPDF_PAGEOBJ_FORM
THIN = 3.5  # Points. Anything thinner is a rule, whether it is stroked or filled.
PAGE = -1  # The parent of what is in no form

_MOST = 200_000
_FORM_DEPTH = 12

Matrix = tuple[float, ...]


class Objects(NamedTuple):
    """An object is known by its index. Those inside a form follow it."""

    addresses: list[int]
    handles: list[Pointer]
    kinds: Indices
    parents: Indices
    ends: dict[int, int]  # For each form, the index after its last object
    matrices: dict[int, Matrix]  # For each parent, from its coordinates to the page's
    boxes: Floats  # Zero for text, which few pages need measured, and for forms

    def at(self, indices: Indices) -> list[Pointer]:
        return list(map(self.handles.__getitem__, indices.tolist()))


@dataclass
class _Listing:
    addresses: list[int] = field(default_factory=list)
    handles: list[Pointer] = field(default_factory=list)
    kinds: list[int] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    ends: dict[int, int] = field(default_factory=dict)
    matrices: dict[int, Matrix] = field(default_factory=lambda: {PAGE: (1, 0, 0, 1, 0, 0)})

    def add(self, addresses: list[int], parent: int, depth: int) -> None:
        found = list(map(pointer, addresses))
        types = list(map(_TYPE, found))
        forms = [at for at, kind in enumerate(types) if kind == FORM] if FORM in types else []
        start = 0
        for at in [*forms, len(found)]:
            self.addresses += addresses[start : at + 1]
            self.handles += found[start : at + 1]
            self.kinds += types[start : at + 1]
            self.parents += [parent] * (len(self.handles) - len(self.parents))
            start = at + 1
            if at < len(found):
                form = len(self.handles) - 1
                self.matrices[form] = matrix_of(found[at], self.matrices[parent])
                count = min(_FORM_COUNT(found[at]), _MOST - len(self.handles)) if depth < _FORM_DEPTH else 0
                self.add(list(map(_FORM_OBJECT, repeat(found[at]), map(ctypes.c_ulong, range(count)))), form, depth + 1)
                self.ends[form] = len(self.handles)


def objects_of(page: Any) -> Objects:
    count, found = min(pdfium.FPDFPage_CountObjects(page), _MOST), _Listing()
    found.add(list(map(_OBJECT, repeat(pointer_to(page)), range(count))), PAGE, 0)
    types = np.frombuffer(bytes(found.kinds), np.uint8).astype(np.intp)
    within = np.array(found.parents, np.intp) if found.ends else np.full(len(types), PAGE)
    boxes = np.zeros((len(types), 4))
    objects = Objects(found.addresses, found.handles, types, within, found.ends, found.matrices, boxes)
    drawn = np.flatnonzero((types != TEXT) & (types != FORM))
    if len(drawn):
        boxes[drawn] = boxes_of(objects, drawn)
    return objects


def matrix_of(item: Pointer, outer: Matrix) -> Matrix:
    inner = (ctypes.c_float * 6)()
    _MATRIX(item, inner)
    a, b, c, d, e, f = inner[:]
    p, q, r, s, t, u = outer
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, e * p + f * r + t, e * q + f * s + u


def boxes_of(objects: Objects, indices: Indices) -> Floats:
    boxes = gather(_BOUNDS, [objects.at(indices)], len(indices), ctypes.c_float, 4, 4)
    if not objects.ends or not len(indices):
        return boxes
    parents, each = np.unique(objects.parents[indices], return_inverse=True)
    matrices = np.array([objects.matrices[parent] for parent in parents.tolist()], float)
    a, b, c, d, e, f = np.where(np.abs(matrices) < 1e7, matrices, 0)[each].T[:, :, None]
    x, y = boxes[:, [0, 0, 2, 2]], boxes[:, [1, 3, 1, 3]]
    xs, ys = a * x + c * y + e, b * x + d * y + f
    return np.column_stack([xs.min(axis=1), ys.min(axis=1), xs.max(axis=1), ys.max(axis=1)])


def with_contents(objects: Objects, chosen: Flags) -> Flags:
    """The chosen objects, and all that is inside the forms among them."""
    spread = chosen.copy()
    for form, end in objects.ends.items():
        if chosen[form]:
            spread[form:end] = True
    return spread


def activate(handles: Iterable[Pointer], is_active: bool) -> None:
    """In memory only. PDFium neither paints nor extracts an object that is not active."""
    for handle in handles:
        _ACTIVATE(handle, is_active)
