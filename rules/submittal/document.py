"""A submittal's JSON text. Numbers are read as decimals, so that 1.10 keeps its last zero."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from rules.submittal.problems import Problem, SubmittalError

Document = dict[str, Any]

_DEEPEST = 12


def loads(text: str, name: str = "submittal") -> Document:
    problems: list[Problem] = []

    def without_repeats(pairs: list[tuple[str, Any]]) -> Document:
        found = dict(pairs)
        if len(found) < len(pairs):
            seen: set[str] = set()
            owner = f" of “{found['id']}”" if isinstance(found.get("id"), str) else ""
            for key, _ in pairs:
                if key in seen:
                    problems.append(Problem(name, f"the key “{key}”{owner} is given twice; keep one"))
                seen.add(key)
        return found

    try:
        document = json.loads(
            text, parse_float=Decimal, parse_int=Decimal, parse_constant=Decimal, object_pairs_hook=without_repeats
        )
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise SubmittalError([Problem(place, f"this is not valid JSON: {error.msg.lower()}")]) from None
    except InvalidOperation:
        raise SubmittalError([Problem(name, "a number has an exponent too large to read")]) from None
    except RecursionError:
        document = None
    if document is None or _too_deep(document):
        problems.append(Problem(name, f"the JSON is empty, or nested more than {_DEEPEST} levels deep"))
    elif not isinstance(document, dict):
        problems.append(Problem(name, "a submittal is a JSON object with tables such as “basins”"))
    if problems:
        raise SubmittalError(problems)
    return document


def dumps(value: Any) -> str:
    """The inverse of `loads`."""
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {dumps(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return json.dumps(value)


def flatten(value: Any, path: tuple[str, ...] = ()) -> dict[tuple[str, ...], Any]:
    """Every single value by its path. List items are numbered from 1."""
    if isinstance(value, list):
        value = {str(number): item for number, item in enumerate(value, 1)}
    if not isinstance(value, dict):
        return {path: value}
    return {leaf: item for key, inner in value.items() for leaf, item in flatten(inner, (*path, key)).items()}


def _too_deep(document: Any) -> bool:
    level = [document]
    for _ in range(_DEEPEST):
        inner = (each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list))
        level = [item for items in inner for item in items if type(item) in (dict, list)]
    return bool(level)


def as_dict(value: Any) -> Document:
    """For a document that is not yet validated: a part of the wrong type reads as empty."""
    return value if isinstance(value, dict) else {}


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
