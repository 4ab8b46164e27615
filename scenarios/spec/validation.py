"""The tables of a scenario file, and their validation errors in a user's words."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
)

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.spelling import fold
from scotmod.scenarios.spec.overrides import LISTS

Keyword = BeforeValidator(lambda word: _keyword(word) if isinstance(word, str) else word)
"""Lets a fixed word be typed in any letter case, with a space, hyphen or underscore."""


def _keyword(word: str) -> str:
    return fold(word).replace(" ", "_").replace("-", "_")


def numbers(value: Any, container: type[Any], otherwise: str) -> Any:
    """Validate a finite number, or a list or dict of them, which `otherwise` names in errors."""
    many = (
        list(value.values() if isinstance(value, dict) else value)
        if isinstance(value, container)
        else [value]
    )
    for number in many:
        if (
            isinstance(number, bool)
            or not isinstance(number, int | float)
            or not math.isfinite(number)
        ):
            raise ValueError(f"give a number, or {otherwise}, not {number!r}")
    if value == []:
        raise ValueError("the list is empty")
    return value


Setting = Annotated[Any, AfterValidator(lambda v: numbers(v, dict, "a table of numbers by label"))]


class Section(BaseModel):
    """A table of a scenario file. Unknown keys, and values of the wrong type, are refused."""

    model_config = ConfigDict(
        defer_build=True,
        extra="forbid",
        strict=True,
        frozen=True,
        allow_inf_nan=False,
    )


S = TypeVar("S", bound=Section)


def validate(schema: type[S], settings: Mapping[str, Any]) -> S:
    """The settings as a schema, or an error that lists every fault."""
    try:
        return schema.model_validate(settings)
    except ValidationError as error:
        faults = [_explain(schema, fault) for fault in error.errors()]
        raise InputError("\n".join(dict.fromkeys(faults))) from None


def _explain(schema: type[Section], fault: Any) -> str:
    path, given, context = fault["loc"], fault["input"], fault.get("ctx", {})
    key = ".".join(map(str, path))
    if fault["type"] == "extra_forbidden":
        return f"{key}: no such key. {_hint_for_key(schema, path)}"
    if fault["type"] == "missing":
        return f"{key}: is missing. Add it."
    if fault["type"] == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        hint = suggest(given, choices)
        listed = f" The choices are {', '.join(choices)}." if hint.startswith("Did") else ""
        return f'{key}: "{given}" is not available. {hint}{listed}'
    if fault["type"] == "value_error":
        return f"{key}: {context['error']}."
    if fault["type"] in ("model_type", "dict_type"):
        return f"{key}: must be a table of keys and values, not {given!r}."
    if fault["type"] == "list_type" and isinstance(given, dict):
        return f"{key}: must be a list of tables. Head each one [[{key}]], with two brackets."
    if fault["type"] in ("too_short", "too_long"):
        fewest, most = context.get("min_length"), context.get("max_length")
        wanted = f"at least {fewest}" if fewest else f"at most {most}"
        return f"{key}: lists {len(given)}, and must list {wanted}."
    if context.keys() & {"ge", "gt", "le", "lt"}:
        return f"{key}: {given} is out of range. It must be {_range(schema, path)}."
    quotes = " Write numbers without quotation marks." if isinstance(given, str) else ""
    return f"{key}: {fault['msg'].replace('Input should', 'must')}, not {given!r}.{quotes}"


def _section_at(schema: type[Section], path: tuple[Any, ...]) -> type[Section]:
    for key in path:
        schema = subsections(schema).get(key, schema)  # other keys are positions and labels
    return schema


def subsections(schema: type[Section]) -> dict[str, type[Section]]:
    return {
        name: kind
        for name, field in schema.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Section)
    }


def _hint_for_key(schema: type[Section], path: tuple[Any, ...]) -> str:
    """A hint for an unknown key: the heading that it belongs under, or a similar key."""
    homes = {
        f"under [[{name}]]" if name in LISTS else f"under [{name}]": section
        for name, section in subsections(schema).items()
    }
    for home, section in ({"at the top, before any [heading]": schema} | homes).items():
        if path[-1] in section.model_fields:
            return f"It belongs {home}."
    return suggest(path[-1], _section_at(schema, path[:-1]).model_fields)


def _range(schema: type[Section], path: tuple[Any, ...]) -> str:
    words = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
    limits = _section_at(schema, path[:-1]).model_fields[path[-1]].metadata
    return " and ".join(
        f"{word} {getattr(limit, name)}"
        for limit in limits
        for name, word in words.items()
        if hasattr(limit, name)
    )
