"""The kinds of value in a submittal, each with its sensible range and a plain error."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationInfo, WithJsonSchema, model_validator

from hydrology.rational import CONVEYANCE
from rules.submittal.figures import OTHER_UNITS, Figure, figure
from rules.submittal.problems import suggestion

_NOT_ITS_LETTER = re.compile(r"\b(type|hsg|group|soils?|nrcs|and|or|hydrologic)\b| ")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class _InOtherUnit:
    """A value on its way from the name it was given under to the model's."""

    def __init__(self, value: Any, key: str, scale: float) -> None:
        self.value, self.key, self.scale = value, key, scale


def _publish_units(schema: dict[str, Any], model: type["Part"]) -> None:
    """Show in the JSON Schema that a quantity may come in any one of its units."""
    for name, (canonical, _) in model.other_units().items():
        kinds = (
            ["number", "object"]
            if name.startswith(("p1", "p6", "volume", "depth", "required", "reached"))
            else "number"
        )
        schema["properties"][name] = {"type": kinds, "description": f"{canonical}, in another unit"}
    for canonical in list(schema.get("required", [])):
        if names := [name for name, (target, _) in model.other_units().items() if target == canonical]:
            schema["required"].remove(canonical)
            schema.setdefault("allOf", []).append({"oneOf": [{"required": [each]} for each in (canonical, *names)]})


class Part(BaseModel):
    """An object in a submittal. A null counts as absent."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, json_schema_extra=_publish_units)

    @classmethod
    @cache
    def other_units(cls) -> dict[str, tuple[str, float]]:
        fields = cls.model_fields
        return {name: to for name, to in OTHER_UNITS.items() if to[0] in fields and name not in fields}

    @model_validator(mode="before")
    @classmethod
    def _convert_units(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data = {key: value for key, value in data.items() if value is not None}
        for name, (canonical, scale) in cls.other_units().items():
            if name in data and canonical not in data:  # Given in two units, it is left to be refused.
                value = data.pop(name)
                by_storm = isinstance(value, dict)
                data[canonical] = _convert(value, name, scale) if by_storm else _InOtherUnit(value, name, scale)
        return data


def _convert(values: dict[str, Any], name: str, scale: float) -> dict[str, Any]:
    return {
        key: _convert(value, name, scale) if isinstance(value, dict) else _InOtherUnit(value, name, scale)
        for key, value in values.items()
    }


def number(lowest: float, highest: float, advice: str = "") -> PlainValidator:
    """A finite number in a range. The ranges refuse nonsense; judging the design is left to the rules."""

    def validate(value: Any, info: ValidationInfo) -> Figure:
        if type(value) is _InOtherUnit:
            result = figure(value.value, value.key, value.scale)
        else:
            result = figure(value, info.field_name or "")
        if lowest <= result <= highest:
            return result
        given = str(result.given)[:40]
        if result > highest:
            raise ValueError(f"must be at most {highest / result.scale:,.10g}, not {given}. {advice}".strip())
        if result <= 0 < lowest:
            raise ValueError(f"must be greater than zero, not {given}")
        raise ValueError(f"must be at least {lowest / result.scale:,.6g}, not {given}")

    return PlainValidator(validate, json_schema_input_type=Annotated[float, _range_schema(lowest, highest)])


def by_storm_or_not(lowest: float, highest: float) -> PlainValidator:
    """One number for every storm, or an object with a number for each."""
    one = number(lowest, highest).func

    def validate(value: Any, info: ValidationInfo) -> Figure | dict[str, Figure]:
        if not isinstance(value, dict):
            return one(value, info)  # type: ignore[call-arg]
        return {str(storm): one(each, info) for storm, each in value.items()}  # type: ignore[call-arg]

    in_range = Annotated[float, _range_schema(lowest, highest)]
    return PlainValidator(validate, json_schema_input_type=in_range | dict[str, in_range])


def in_storm(value: "PerStorm | None", storm: str | None) -> Figure | None:
    return value.get(storm or "") if isinstance(value, dict) else value


def _range_schema(lowest: float, highest: float) -> WithJsonSchema:
    return WithJsonSchema({"type": "number", "minimum": lowest, "maximum": highest})


def text(longest: int, one_line: bool = True) -> PlainValidator:
    def validate(value: Any) -> str:
        if type(value) is str and value.isalnum() and len(value) <= longest:
            return value  # As most names and storms are
        if isinstance(value, bool) or not isinstance(value, (str, int, Decimal)):
            raise ValueError("must be text")
        result = " ".join(str(value).split()) if one_line else str(value)
        if not result or len(result) > longest:
            raise ValueError(f"must have 1 to {longest:,} characters")
        if one_line and _UNPRINTABLE.search(result):
            raise ValueError("holds a character that cannot be printed")
        return result

    return PlainValidator(validate, json_schema_input_type=str)


def plain(words: object) -> str:
    """Lower case, without punctuation."""
    return " ".join(re.findall(r"[a-z0-9]+(?:\.[0-9]+)?", str(words).lower()))


def choice(names: Mapping[str, str]) -> PlainValidator:
    """One of some names, each with its other spellings separated by "|". Case and punctuation do not matter."""
    spellings = {plain(each): name for name, others in names.items() for each in (name, *others.split("|")) if each}

    def validate(value: Any) -> str:
        if (name := spellings.get(plain(value))) is None:
            raise ValueError(
                f"must be one of {', '.join(names)}; not “{str(value)[:40]}”.{suggestion(str(value), names)}"
            )
        return name

    return PlainValidator(validate, json_schema_input_type=Annotated[str, WithJsonSchema({"enum": list(names)})])


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not “{str(value)[:40]}”")
    return value


def soil_group(name: object) -> str:
    """So "Type C", "d" and "C/D" are all CD. A dual group such as B/D is refused: it depends on drainage."""
    letters = name if name in ("A", "B", "C", "D") else _NOT_ITS_LETTER.sub("", plain(name)).upper()
    if letters not in ("A", "B", "C", "D", "CD"):
        raise ValueError(f"must be A, B, C, D or C/D, or percentages by group; not “{str(name)[:40]}”")
    return letters if letters in ("A", "B") else "CD"


def _soil(value: Any) -> dict[str, float]:
    """Percent of the area by group, as given."""
    if not isinstance(value, dict):
        return {soil_group(value): 100.0}
    percents: dict[str, float] = {}
    for name, share in value.items():
        if not 0 <= (percent := figure(share)) <= 100:
            raise ValueError(f"the share of soil {name} must be from 0 to 100 percent")
        percents[soil_group(name)] = percents.get(soil_group(name), 0.0) + percent
    if sum(percents.values()) < 1e-6:
        raise ValueError("needs at least one soil with a share above zero")
    return {group: percents[group] for group in sorted(percents) if percents[group]}


_SURFACE_SPELLINGS = {
    "heavy meadow": "meadow",
    "tillage/field": "tillage|field",
    "short pasture and lawns": "short pasture|lawn|lawns|pasture|short pasture lawns|short pasture and lawn",
    "nearly bare ground": "bare ground",
    "grassed waterway": "grass waterway|grass swale|grassed swale",
    "paved": "paved areas and shallow paved swales|paved area|paved areas|pavement|paved swale|gutter|paved gutter",
}

Name = Annotated[str, text(100)]
Line = Annotated[str, text(300)]
Flag = Annotated[bool, PlainValidator(_flag, json_schema_input_type=bool)]
Soil = Annotated[dict[str, float], PlainValidator(_soil, json_schema_input_type=str | dict[str, float])]
Surface = Annotated[str, choice({name: _SURFACE_SPELLINGS[name] for name in CONVEYANCE})]
Condition = Annotated[str, choice({"developed": "proposed|future", "historic": "predeveloped|pre-developed"})]
Area = Annotated[Figure, number(1e-5, 1e9)]
Length = Annotated[Figure, number(0.01, 1e7)]
Slope = Annotated[Figure, number(1e-6, 1, "Slopes are ft/ft; give a percent as slope_pct")]
Percent = Annotated[Figure, number(0, 100)]
Fraction = Annotated[Figure, number(0, 1)]
Depth = Annotated[Figure, number(0.01, 30)]
Amount = Annotated[Figure, number(0, 1e13)]
Minutes = Annotated[Figure, number(0.01, 1e6)]
ByStorm = dict[Name, Amount]
PerStorm = Figure | dict[str, Figure]
