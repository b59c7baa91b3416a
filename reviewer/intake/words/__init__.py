"""The words that engineers use, kept as data beside this file. A pattern is a regular expression."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any


@cache
def data(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def phrase(name: str) -> re.Pattern[str]:
    """A pattern of phrases.toml, as "section.key"."""
    section, key = name.split(".")
    return re.compile(data("phrases")[section][key])


def says(name: str, text: str) -> bool:
    return bool(phrase(name).search(text))


def may_say(name: str, text: str) -> bool:
    """A quick test for a pattern of cues.toml. If it fails, no part of the text has the pattern."""
    return any(map(text.casefold().__contains__, data("cues")[name]))
