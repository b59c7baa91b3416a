"""PDFium's characters become words, each measured along its own direction of writing."""

import ctypes
import re
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from reviewer.intake.formats.pdf.calls import Flags, Floats, Indices, Pointer, bare, gather, pointer, pointer_to
from reviewer.intake.formats.pdf.ligatures import DOUBLED, spelt_out
from rules.submittal.places import Box

_BOX = bare(pdfium.FPDFText_GetLooseCharBox)
_GENERATED = bare(pdfium.FPDFText_IsGenerated)
_MATRIX = bare(pdfium.FPDFText_GetMatrix)
_ORIGIN = bare(pdfium.FPDFText_GetCharOrigin)
_TEXT = bare(pdfium.FPDFText_GetText)
_UNICODE = bare(pdfium.FPDFText_GetUnicode, ctypes.c_uint)
_SIZE = bare(pdfium.FPDFText_GetFontSize, ctypes.c_double)

_LINE_END = 13
_SPACES = np.zeros(0x3002, bool)
_SPACES[[9, 10, 13, 32, 0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000]] = True
_ODD = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\xad\u2010\u2011\ud800-\uf8ff\ufb00-\ufb04\ufffd-\uffff]")
_KNOWN = dict(zip("\xad\u2010\u2011\uf02d\uf03d\uf044\uf053\uf0e5\uf0b4\uf0b7", "----=ΔΣΣ×•", strict=True))
_UNKNOWN_IN_WORD = re.compile("(?<![0-9.\ufffd])\ufffd++(?![0-9])")

# What follows a word in the page's stream. PDFium adds spaces of its own wherever the text jumps.
NOTHING, JUMP, SPACE = range(3)


class Word(NamedTuple):
    """x runs along the writing and y runs down from it, so that every direction reads like an upright page."""

    x0: float
    x1: float
    base: float
    size: float
    text: str
    after: int


Words = dict[int, list[Word]]  # By direction, in degrees anticlockwise


def read_words(textpage: Any, count: int, page: Box, left_out: Flags | None = None) -> Words:
    """Of the characters that are on the page and are not left out."""
    handle = pointer_to(textpage)
    text = _text(textpage, handle, count)
    codes = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    blank = _SPACES[np.minimum(codes, len(_SPACES) - 1)]
    if left_out is not None:
        codes, blank = np.where(left_out & ~blank, _LINE_END, codes), blank | left_out
    inked = np.flatnonzero(~blank)
    if not len(inked):
        return {}
    boxes = gather(_BOX, [repeat(handle), inked.tolist()], len(inked), ctypes.c_float, 4)
    low, high = np.minimum(boxes[:, :2], boxes[:, 2:]), np.maximum(boxes[:, :2], boxes[:, 2:])
    across, up = (low + high).T / 2
    is_off = (across < page[0]) | (across > page[2]) | (up < page[1]) | (up > page[3])
    if is_off.all():
        return {}
    if is_off.any():
        inked, low, high = inked[~is_off], low[~is_off], high[~is_off]
    is_parted = (np.diff(inked) > 1) | _apart(low, high, codes[inked])
    last = np.append(np.flatnonzero(is_parted), len(inked) - 1)
    first = np.append(0, last[:-1] + 1)
    starts, ends = inked[first], inked[last] + 1
    angles, sizes, bases = _settings(handle, starts, low[first, 1], high[first, 1])
    x0, x1, is_backwards = _extents(low, high, first, last, angles, sizes)

    is_plain = text.isascii() and left_out is None and not is_off.any()
    if not is_plain or len(texts := text.split()) != len(starts):  # Only blanks part most pages' words.
        texts = [text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    for at in np.flatnonzero(is_backwards):  # PDFium lists some turned text backwards.
        texts[at] = texts[at][::-1]
    if not text.isascii():  # A glyph with no meaning stays marked in a number, which would otherwise change.
        texts = [each if each.isascii() else _UNKNOWN_IN_WORD.sub("", spelt_out(each)) for each in texts]
    numbers = np.round([x0, x1, bases, sizes], 2).tolist()
    words = map(tuple.__new__, repeat(Word), zip(*numbers, texts, _after(handle, codes, blank, ends), strict=True))
    if all(texts) and (angles == angles[0]).all():
        return {int(angles[0]): list(words)}
    found: Words = {}
    for angle, word in zip(angles.tolist(), words, strict=True):
        if word.text:
            found.setdefault(angle, []).append(word)
    return found


def _settings(handle: Pointer, starts: Indices, bottoms: Floats, tops: Floats) -> tuple[Indices, Floats, Floats]:
    """Each word's direction, size and baseline. Upright words that follow on at one height share theirs."""
    is_new = np.append(True, (bottoms[1:] != bottoms[:-1]) | (tops[1:] != tops[:-1]))
    angles, sizes, bases = _measured(handle, starts[is_new].tolist())
    if angles.any():
        return _measured(handle, starts.tolist())
    shared = np.cumsum(is_new) - 1
    return angles[shared], sizes[shared], bases[shared]


def _measured(handle: Pointer, characters: list[int]) -> tuple[Indices, Floats, Floats]:
    a, b, c, d = gather(_MATRIX, [repeat(handle), characters], len(characters), ctypes.c_float, 6).T[:4]
    x, y = gather(_ORIGIN, [repeat(handle), characters], len(characters), ctypes.c_double, 2, 2).T
    sizes = np.fromiter(map(_SIZE, repeat(handle), characters), float)
    sizes[~np.isfinite(sizes)] = 0
    angles = np.degrees(np.arctan2(b, a)) + 180 * (sizes < 0)
    square = np.rint(angles / 90) * 90
    angles = np.where(np.abs(angles - square) < 4, square, np.rint(angles)).astype(int) % 360
    sizes = (np.abs(sizes * (a * d - b * c)) / np.maximum(np.hypot(a, b), 1e-9)).clip(0.5, 500)
    return angles, sizes, x * np.sin(np.radians(angles)) - y * np.cos(np.radians(angles))


def _extents(
    low: Floats, high: Floats, first: Indices, last: Indices, angles: Indices, sizes: Floats
) -> tuple[Floats, Floats, Flags]:
    """Where each word begins and ends along its direction, and whether its characters run against that."""
    if not angles.any():
        lefts, rights = low[:, 0], high[:, 0]
        head, tail = ((lefts[at] + rights[at]) / 2 for at in (first, last))
        return np.minimum.reduceat(lefts, first), np.maximum.reduceat(rights, first), tail < head - 0.1 * sizes
    lows, highs = np.minimum.reduceat(low, first), np.maximum.reduceat(high, first)
    along = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    x0 = np.minimum(lows * along, highs * along).sum(axis=1)
    x1 = np.maximum(lows * along, highs * along).sum(axis=1)
    head, tail = (((low[at] + high[at]) / 2 * along).sum(axis=1) for at in (first, last))
    slanted = angles % 90 != 0
    x0, x1 = np.where(slanted, head - 0.3 * sizes, x0), np.where(slanted, tail + 0.3 * sizes, x1)
    return x0, x1, tail < head - 0.1 * sizes


def _text(textpage: Any, handle: Pointer, count: int) -> str:
    """One character for each of PDFium's, with U+FFFD for those that have no meaning."""
    buffer = np.zeros(2 * count + 2, np.uint16)
    written = _TEXT(handle, 0, count, pointer(buffer.ctypes.data)) - 1
    text = buffer[: max(written, 0)].tobytes().decode("utf-16-le", "replace")
    if len(text) != count or written != count:
        text = "".join(chr(min(code, 0xFFFF)) for code in map(_UNICODE, repeat(handle), range(count)))

    def known(found: re.Match[str]) -> str:
        if "\ufb00" <= found[0] <= "\ufb04":
            return found[0]
        return "-" if pdfium.FPDFText_IsHyphen(textpage, found.start()) == 1 else _KNOWN.get(found[0], "\ufffd")

    return _ODD.sub(known, text)


def _apart(low: Floats, high: Floats, codes: NDArray[np.uint32]) -> NDArray[np.bool_]:
    """Whether each character parts from the one before: by a gap, a step up or down, or by printing over it."""
    extent = high - low
    size = np.maximum(extent[:, 0], extent[:, 1])
    size = np.maximum(size[1:], size[:-1])
    gap = np.maximum(low[1:] - high[:-1], low[:-1] - high[1:])
    shift = np.maximum(np.abs(low[1:] - low[:-1]), np.abs(high[1:] - high[:-1]))
    step, advance = np.minimum(shift[:, 0], shift[:, 1]), np.maximum(shift[:, 0], shift[:, 1])
    again = (codes[1:] == codes[:-1]) & (advance < 0.1 * size)
    if again.any():
        again &= ~np.isin(codes[1:], DOUBLED)
    return (np.maximum(gap[:, 0], gap[:, 1]) > 0.12 * size) | (step > 0.25 * size) | again


def _after(handle: Pointer, codes: NDArray[np.uint32], blank: NDArray[np.bool_], ends: Any) -> list[int]:
    after = np.where(np.append(blank, True)[ends], JUMP, NOTHING)
    spaces = np.flatnonzero((after == JUMP) & (np.append(codes, _LINE_END)[ends] != _LINE_END))
    generated = np.fromiter(map(_GENERATED, repeat(handle), ends[spaces].tolist()), int)
    after[spaces[generated == 0]] = SPACE
    return after.tolist()
