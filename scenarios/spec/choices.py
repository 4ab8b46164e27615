"""What a scenario can say: its keys, and its model's own labels."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from scotmod.calibration.parameters import Parameter, describe, resolve_parameters
from scotmod.scenarios.spec.schema import Scenario
from scotmod.scenarios.spec.validation import Section, subsections

if TYPE_CHECKING:
    from scotmod.models.interface import Reporting


@dataclass(frozen=True)
class Choices:
    """`variables` describes each thing that can be shocked, and `indices` lists its labels.

    `parameters` are rows like those of run.json, and `labels` are what each can vary over.
    """

    schema: type[Scenario]
    variables: Mapping[str, str] = field(default_factory=dict)
    indices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    parameters: Sequence[Mapping[str, Any]] = ()
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)


def system_choices(
    scenario: Scenario,
    m: Reporting,
    known: Mapping[str, Parameter],
    sets: Mapping[str, Sequence[str]],
) -> Choices:
    """What an equation system lets a scenario shock and set.

    A shock's index can name a whole cell, as in FIN.skilled, or any one of its labels.
    """
    indices = {
        name: [
            *dict.fromkeys([*chain(*zip(*lever.cells, strict=True)), *map(".".join, lever.cells)])
        ]
        for name, lever in m.levers.items()
    }
    return Choices(
        type(scenario),
        {name: lever.units for name, lever in m.levers.items()},
        indices,
        describe(known, resolve_parameters(known, {}, sets), sets),
        {name: sets[p.over] for name, p in known.items() if p.over},
    )


@cache
def fields_of(schema: type[Section]) -> dict[str, FieldInfo]:
    """A table's keys, each described by the docstring under it.

    Pydantic could read those itself, but would parse the source in every run.
    """
    found = {name: copy(about) for name, about in schema.model_fields.items()}
    for table in reversed([each for each in schema.__mro__ if issubclass(each, Section)]):
        (definition,) = ast.parse(inspect.getsource(table)).body
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))) if (
                    name in found
                ):
                    found[name].description = inspect.cleandoc(text)
    return found


def keys_of(schema: type[Section], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every dotted key, a table's before those in it. NAME stands for a label of the user's."""
    for name, about in fields_of(schema).items():
        yield prefix + name, about
        if inner := subsections(schema).get(name):
            is_named = get_origin(about.annotation) is dict
            yield from keys_of(inner, f"{prefix}{name}.{'NAME.' * is_named}")


def words_of(annotation: Any) -> list[str]:
    """The fixed words that a type allows."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    if annotation is bool:
        return ["true", "false"]
    return [word for inner in get_args(annotation) for word in words_of(inner)]
