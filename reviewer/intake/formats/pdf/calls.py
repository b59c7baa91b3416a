"""PDFium's getters without ctypes' checks of their arguments, which cost more than the calls themselves."""

import ctypes
from collections import deque
from collections.abc import Callable, Iterable
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

_KEPT_ROWS = 4096


class Handle(ctypes.c_void_p):
    """ctypes hands a subclass back as a pointer, where it would make c_void_p an integer."""


Pointer = Any  # An address in the form that a call takes most quickly
pointer: Callable[[int | None], Pointer] = ctypes.c_void_p.from_param


def pointer_to(raw: Any) -> Pointer:
    """From one of pypdfium2's own handles."""
    return pointer(ctypes.cast(raw, ctypes.c_void_p).value)


def bare(function: Any, returns: Any = ctypes.c_int) -> Callable[..., Any]:
    """It takes only small integers and ctypes pointers. A handle passed as a Python integer would be cut short."""
    call = ctypes.PYFUNCTYPE(returns)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    call.argtypes = None  # type: ignore[assignment]
    return call


def gather(
    call: Callable[..., Any], arguments: list[Iterable[Any]], count: int, kind: Any, width: int, pointers: int = 1
) -> Floats:
    """One row of `width` numbers for each of `count` calls, which write through one pointer or one for each number."""
    if count <= _KEPT_ROWS:
        buffer, outputs = _kept(kind, width, pointers, max(1 << (count - 1).bit_length(), 512))
        buffer[:count] = 0
    else:
        buffer, outputs = _room(kind, width, pointers, count)
    deque(map(call, *arguments, *outputs), maxlen=0)
    numbers = buffer[:count].astype(np.float64, order="F")
    if not (is_sane := np.abs(numbers) < 1e7).all():
        numbers[~is_sane] = 0
    return numbers


def _room(kind: Any, width: int, pointers: int, rows: int) -> tuple[NDArray[Any], list[Iterable[Any]]]:
    """A buffer, and for each of a call's outputs, its pointer in every row."""
    buffer = (kind * (rows * width))()
    size = ctypes.sizeof(kind)
    step = size * width
    outputs = (map(ctypes.byref, repeat(buffer), range(at * size, rows * step, step)) for at in range(pointers))
    return np.frombuffer(buffer, kind).reshape(rows, width), list(outputs)


@cache
def _kept(kind: Any, width: int, pointers: int, rows: int) -> tuple[NDArray[Any], list[Iterable[Any]]]:
    """A pointer costs more to make than the call that uses it. The lock on PDFium guards these too."""
    buffer, outputs = _room(kind, width, pointers, rows)
    return buffer, [list(each) for each in outputs]


def wide_text(getter: Any, *arguments: Any) -> str:
    """From a getter that fills a buffer with UTF-16. On one line, with nothing unprintable."""
    size = getter(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2 + 1))()
    getter(*arguments, buffer, size)
    words = bytes(buffer).decode("utf-16-le", "ignore").split()
    return "".join(filter(str.isprintable, " ".join(words))).strip()
