"""A quick test of which text might not show. It errs towards doubt, which painting the page then settles."""

import ctypes
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from reviewer.intake.formats.pdf.boxes import areas, inside, overlapping
from reviewer.intake.formats.pdf.calls import Flags, Floats, Indices, Pointer, bare, gather, pointer
from reviewer.intake.formats.pdf.objects import IMAGE, PATH, TEXT, THIN, Objects, boxes_of, with_contents

_COLOUR = bare(pdfium.FPDFPageObj_GetFillColor)
_CLIP = bare(pdfium.FPDFPageObj_GetClipPath, ctypes.c_void_p)
_CLIP_PATHS = bare(pdfium.FPDFClipPath_CountPaths)
_RENDER_MODE = bare(pdfium.FPDFTextObj_GetTextRenderMode)
_DRAW_MODE = bare(pdfium.FPDFPath_GetDrawMode)
_STROKE_WIDTH = bare(pdfium.FPDFPageObj_GetStrokeWidth)
_SEGMENTS = bare(pdfium.FPDFPath_CountSegments)
_BLENDS = bare(pdfium.FPDFPageObj_HasTransparency)

_MOST_PATCHES = 500
_CONTRAST = 40  # Of 255. Colours that differ by more are plainly distinct.
_MOST_PAIRS = 20_000_000  # Of a text and a shape. Past it, all the text is in doubt.
_FILLED = (pdfium.FPDF_TEXTRENDERMODE_FILL, pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE)


class Doubts(NamedTuple):
    """Indices of text objects."""

    unsure: Indices
    inkless: Indices  # Set to paint nothing, as the text over a scan is


def doubts_of(objects: Objects, layered: Flags, plan: Flags) -> Doubts:
    """Of the objects that make up a `plan`, only boxes and pictures hide text. Its symbols fall on labels by chance."""
    texts = np.flatnonzero(objects.kinds == TEXT)
    handles = objects.at(texts)
    modes = np.fromiter(map(_RENDER_MODE, handles), int, len(handles))
    colours = _colours(handles)
    inkless = modes == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE
    inkless |= (modes == pdfium.FPDF_TEXTRENDERMODE_FILL) & (colours[:, 3] == 0)
    inherited = layered | _in_doubtful_forms(objects)
    unsure = inherited[texts] | _is_clipped(handles) | (colours[:, 3] < 2 * _CONTRAST)
    unsure |= (modes != _FILLED[0]) & (modes != _FILLED[1])
    pale = _is_pale(colours)
    shapes = _shapes(objects, plan)
    if len(shapes) * len(texts) > _MOST_PAIRS:
        unsure[:] = True
    elif len(shapes) and len(texts):
        obscured, backed = _among_shapes(objects, texts, colours, shapes, inherited)
        unsure |= obscured
        pale &= ~backed
    return Doubts(texts[(unsure | pale) & ~inkless], texts[inkless])


def _colours(handles: list[Pointer]) -> Floats:
    """Red, green, blue and opacity."""
    return gather(_COLOUR, [handles], len(handles), ctypes.c_uint, 4, 4)


def _is_pale(colours: Floats) -> Flags:
    return colours[:, :3].min(axis=1) > 255 - _CONTRAST


def _is_clipped(handles: list[Pointer]) -> Flags:
    """PDFium has already dropped a clip that is a rectangle around the whole object."""
    return np.fromiter(map(_CLIP_PATHS, map(pointer, map(_CLIP, handles))), int, len(handles)) > 0


def _is_filled(paths: list[Pointer]) -> Flags:
    return gather(_DRAW_MODE, [paths], len(paths), ctypes.c_int, 2, 2)[:, 0] > 0


def _is_box(paths: list[Pointer]) -> Flags:
    return np.fromiter(map(_SEGMENTS, paths), int, len(paths)) == 5


def _in_doubtful_forms(objects: Objects) -> Flags:
    """A form passes its clip, colour and opacity on to what is in it."""
    doubtful = np.zeros(len(objects.handles), bool)
    if objects.ends:
        forms = np.array(list(objects.ends))
        colours = _colours(handles := objects.at(forms))
        doubtful[forms] = _is_clipped(handles) | _is_pale(colours) | (colours[:, 3] < 2 * _CONTRAST)
    return with_contents(objects, doubtful)


def _shapes(objects: Objects, plan: Flags) -> Indices:
    """Whatever is broad enough to hide a letter: pictures, fills and very thick lines."""
    boxes = objects.boxes
    broad = np.flatnonzero((boxes[:, 2] - boxes[:, 0] > THIN) & (boxes[:, 3] - boxes[:, 1] > THIN))
    if not len(broad):
        return broad
    handles = objects.at(broad)
    is_solid = _is_filled(handles)
    if plan.any():
        is_solid &= _is_box(handles) | ~plan[broad]
    is_thick = gather(_STROKE_WIDTH, [handles], len(handles), ctypes.c_float, 1)[:, 0] > THIN
    return broad[(objects.kinds[broad] != PATH) | is_solid | (is_thick & ~plan[broad])]


def _among_shapes(
    objects: Objects, texts: Indices, colours: Floats, shapes: Indices, inherited: Flags
) -> tuple[Flags, Flags]:
    """The texts that are under a shape or on one of their own colour, and those that stand out on a plain box."""
    boxes, handles = boxes_of(objects, texts), objects.at(shapes)
    text, shape = np.nonzero(overlapping(boxes, objects.boxes[shapes], 0.3))
    obscured, backed = np.zeros((2, len(texts)), bool)
    if not len(text):
        return obscured, backed
    fills, is_path = _colours(handles), objects.kinds[shapes] == PATH
    alike = is_path[shape] & (np.abs(colours[text, :3] - fills[shape, :3]).max(axis=1) < _CONTRAST)
    is_over = (shapes[shape] > texts[text]) & ((fills[shape, 3] > 255 - _CONTRAST) | ~is_path[shape])
    obscured[text[is_over | (alike & ~_is_pale(colours)[text])]] = True

    pale = np.flatnonzero(_is_pale(colours))
    if len(pale):
        is_box = is_path & _is_box(handles) & _is_filled(handles) & (fills[:, 3] == 255)
        is_box &= ~_is_clipped(handles) & ~inherited[shapes] & (fills[:, :3].min(axis=1) < 255 - 2 * _CONTRAST)
        uppermost = np.zeros(len(texts), np.intp)
        np.maximum.at(uppermost, text, shape)
        holds = inside(boxes[pale], objects.boxes[shapes])[np.arange(len(pale)), uppermost[pale]]
        backed[pale] = holds & is_box[uppermost[pale]]
    return obscured, backed


def patched(objects: Objects, texts: Indices) -> Flags:
    """Which of these texts lie under an opaque box that was painted after the page's largest picture."""
    scan = np.argmax(areas(objects.boxes) * (objects.kinds == IMAGE))
    paths = np.flatnonzero(objects.kinds == PATH)
    paths = paths[paths > scan][-_MOST_PATCHES:]
    handles = objects.at(paths)
    is_patch = _is_filled(handles) & _is_box(handles) & (_colours(handles)[:, 3] == 255)
    is_patch &= ~np.fromiter(map(_BLENDS, handles), bool, len(handles))
    if not is_patch.any():
        return np.zeros(len(texts), bool)
    patches = objects.boxes[paths[is_patch]] + [-1, -1, 1, 1]
    return inside(boxes_of(objects, texts), patches).sum(axis=1) > 0
