"""The equations on one typed line, however its spaces parted it into cells."""

import re
from typing import NamedTuple

NUMBER = r"-?(?:[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]*\.?[0-9]+)"
UNIT = r"\"|%|ft/ft|in/hr|ft/s|cfs/ac|ac-ft|(?:acres?|ac|ft|feet|min(?:utes)?|in(?:ches)?|cfs|fps|sf|cf)\b\.?"

_RESULT = re.compile(rf" *({NUMBER})(?![0-9]) ?((?i:{UNIT}))?(?:$|[,;] *| +)")
_OPERATOR = re.compile(r"[*×^+√]|(?:^| )[x/-] |^[(/]|/[(0-9]")


class Equation(NamedTuple):
    label: str
    number: str
    unit: str
    at: int  # Where the number begins


def equations_in(text: str) -> list[Equation]:
    """Of “Q = CIA = 0.5 x 4 x 2 = 4.0 cfs, tc = 10 min”, Q and tc. Empty unless each ends in a number."""
    label, *sides = text.split("=")
    found, start = [], len(label) + 1
    for count, side in enumerate(sides, 1):
        result = _RESULT.match(side)
        rest = side[result.end() :].strip() if result else ""
        is_last = count == len(sides)
        if result and (rest or is_last) and not _OPERATOR.search(rest):
            found.append(Equation(label.strip(), result[1], result[2] or "", start + result.start(1)))
            label = rest
        elif is_last or not _is_working(side, rest if result else None):
            return []
        start += len(side) + 1
    return found


def _is_working(side: str, after_a_number: str | None) -> bool:
    """Plainly a step on the way to a result, so that no value or label is lost with it."""
    if after_a_number is not None:
        return bool(_OPERATOR.match(after_a_number))
    return len(side.split()) == 1 or (bool(_OPERATOR.search(side)) and not re.search("[,;] |  ", side.strip()))
