"""What every model's scenario shares, and validation errors in a user's words."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar, get_args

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
from scotmod.scenarios.overrides import LISTS, MODES

FORMAT_VERSION = 1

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


_Pair = Annotated[list[float], Field(min_length=2, max_length=2)]


class Section(BaseModel):
    """A table of a scenario file. Unknown keys, and values of the wrong type, are refused."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Shock(Section):
    """A change to an exogenous variable, from period `start` to `end`, phased in over `ramp`."""

    variable: Annotated[str, Keyword]
    """What is shocked."""
    index: str = ""
    """One cell, all cells with a label, or by default every cell."""
    add: float | None = None
    """The amount added: in all for sums of money, and to each index or rate."""
    percent: float | None = None
    """The per cent change in each cell."""
    set: float | None = None
    """The new level."""
    start: int = Field(default=1, ge=1)
    """The first period."""
    end: int | None = Field(default=None, ge=1)
    """The last period; by default it lasts."""
    ramp: int = Field(default=1, ge=1)
    """The periods over which it is phased in."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise ValueError("give exactly one of add, percent and set")
        if self.end is not None and self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self


class Distribution(Section):
    """One of the four, cut to the range `within` if that is given."""

    uniform: _Pair | None = None
    """[lowest, highest]."""
    normal: _Pair | None = None
    """[mean, standard deviation]."""
    lognormal: _Pair | None = None
    """[median, standard deviation of the logarithm]."""
    triangular: Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    """[lowest, most likely, highest]."""
    within: _Pair | None = None
    """[lowest, highest] to cut it to."""

    @model_validator(mode="after")
    def _is_proper(self) -> Self:
        if len(self.model_dump(exclude_none=True, exclude={"within"})) != 1:
            raise ValueError("give exactly one of uniform, normal, lognormal and triangular")
        for ends in filter(None, (self.uniform, self.triangular, self.within)):
            if ends != sorted(ends) or ends[0] == ends[-1]:
                raise ValueError(f"{ends} must rise from its lowest value to its highest")
        if (self.normal and self.normal[1] <= 0) or (self.lognormal and min(self.lognormal) <= 0):
            raise ValueError("a standard deviation, and a lognormal's median, must be above zero")
        return self


def _dotted(table: Any) -> Any:
    """TOML reads a dotted key with no quotation marks as tables within tables."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_nested = (
            isinstance(value, dict)
            and not value.keys() & Distribution.model_fields.keys()
            and any(isinstance(inner, dict | list) for inner in value.values())
        )
        flat |= {f"{key}.{k}": v for k, v in _dotted(value).items()} if is_nested else {key: value}
    return flat


class Sweep(Section):
    """What `scotmod sweep` varies and draws. A plain run leaves it aside."""

    vary: Annotated[
        dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(_dotted)
    ] = Field(default={})
    """For each dotted key, a list of values."""
    draw: Annotated[dict[str, Distribution], BeforeValidator(_dotted)] = Field(default={})
    """For each dotted key, a distribution."""
    draws: int = Field(default=0, ge=0, le=1_000_000)
    """Draws in each case."""
    seed: int = Field(default=0, ge=0)
    """The same seed gives the same draws."""
    sampling: Annotated[Literal["sobol", "random"], Keyword] = "sobol"
    """A scrambled Sobol sequence, or plain Monte Carlo."""
    report: list[str] = Field(default=[])
    """The results to keep; by default those of the summary."""


class Scenario(Section):
    """The keys that every model takes."""

    format_version: int = FORMAT_VERSION
    """The version of the scenario format."""
    title: str = ""
    """For the reports; by default the file's name."""
    solver: str = "ipopt"
    """ipopt, newton or pyomo:NAME."""
    discount_rate: float = Field(default=0.035, ge=0, lt=1)
    """For present values, a fraction a year."""
    sweep: Sweep | None = None
    """What `scotmod sweep` varies and draws."""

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
    """A key is often right but under the wrong heading."""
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
