"""What every model's scenario shares, and validation errors in a user's words."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from scotmod.data.errors import InputError, suggest
from scotmod.data.text import fold

FORMAT_VERSION = 1
MODES = ("add", "percent", "set")
LISTS = ("shock", "judgement", "exogenise", "target")
"""The keys that hold a list of tables."""

Keyword = BeforeValidator(lambda word: _keyword(word) if isinstance(word, str) else word)
"""Lets a fixed word be typed in any letter case, with a space, hyphen or underscore."""


def _keyword(word: str) -> str:
    return fold(word).replace(" ", "_").replace("-", "_")


def numbers(value: Any, container: type[Any], otherwise: str) -> Any:
    """A value that is one finite number, or a list or dict of them. `otherwise` describes that."""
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

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class Shock(Section):
    """A change to an exogenous variable, from period `start` to `end`, phased in over `ramp`."""

    variable: Annotated[str, Keyword]
    index: str = ""
    add: float | None = None
    percent: float | None = None
    set: float | None = None
    start: int = Field(default=1, ge=1)
    end: int | None = Field(default=None, ge=1)
    ramp: int = Field(default=1, ge=1)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise ValueError("give exactly one of add, percent and set")
        if self.end is not None and self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self


class Scenario(Section):
    """The keys that every model takes."""

    format_version: int = FORMAT_VERSION
    title: str = ""
    solver: str = "ipopt"
    discount_rate: float = Field(default=0.035, ge=0, lt=1)

    @field_validator("format_version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(
                f"this scotmod reads version {FORMAT_VERSION}, not {version}. "
                "Upgrade scotmod to read a later format"
            )
        return version

    @field_validator("solver")
    @classmethod
    def _is_available(cls, route: str) -> str:
        from scotmod.solver import ModelError
        from scotmod.solver.routes import check_route

        try:
            check_route(route.strip().lower())
        except ModelError as error:
            raise ValueError(str(error).removesuffix(".")) from None
        return route.strip().lower()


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
    if context.keys() & {"ge", "gt", "le", "lt"}:
        return f"{key}: {given} is out of range. It must be {_range(schema, path)}."
    quotes = " Write numbers without quotation marks." if isinstance(given, str) else ""
    return f"{key}: {fault['msg'].replace('Input should', 'must')}, not {given!r}.{quotes}"


def _section_at(schema: type[Section], path: tuple[Any, ...]) -> type[Section]:
    for key in path:
        if isinstance(key, str):
            schema = _subsections(schema)[key]
    return schema


def _subsections(schema: type[Section]) -> dict[str, type[Section]]:
    return {
        name: kind
        for name, field in schema.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, Section)
    }


def _hint_for_key(schema: type[Section], path: tuple[Any, ...]) -> str:
    """A key is often right but under the wrong heading."""
    homes = {
        f"under [[{name}]]" if name in LISTS else f"under [{name}]": section
        for name, section in _subsections(schema).items()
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
