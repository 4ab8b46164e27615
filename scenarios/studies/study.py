"""What every model's study provides, and what it hands back to the runner."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.sam.matrix import Sam
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.equation_listing import Listing
from scotmod.scenarios.results.outcome import Outcome
from scotmod.scenarios.spec.choices import Choices
from scotmod.scenarios.spec.schema import Scenario
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.spec.validation import validate
from scotmod.scenarios.studies.input_files import InputFiles

Keys = TypeVar("Keys", bound=Scenario)


class About(NamedTuple):
    """A reported variable. `kind` says how its change is read: see `models.interface.Kind`."""

    label: str
    units: str
    kind: str = "real"


class Variant(NamedTuple):
    """One assumption changed, for `sensitivity`: the `input`, its `case`, and the keys to set."""

    input: str
    case: str
    overrides: Mapping[str, Any]


def scaled(label: str, settings: Mapping[str, Any]) -> list[Variant]:
    """Two variants: these parameters together at half, and at 1.5 times, their values."""

    def times(setting: Any, factor: float) -> Any:
        if not isinstance(setting, Mapping):
            return factor * setting
        table = {key: factor * value for key, value in setting.items()}
        return table if len(set(table.values())) != 1 else next(iter(table.values()))

    return [
        Variant(label, case, {f"parameters.{k}": times(v, factor) for k, v in settings.items()})
        for case, factor in (("half as large", 0.5), ("half as large again", 1.5))
    ]


def by_units(groups: Mapping[tuple[str, str], Mapping[str, str]]) -> dict[str, About]:
    """Each variable, from labels that are grouped by units and kind."""
    return {name: About(label, *key) for key, g in groups.items() for name, label in g.items()}


def about_outputs(outputs: Mapping[str, Any]) -> dict[str, About]:
    """Each variable that a model's blocks report."""
    return {name: About(o.label, o.units, o.kind) for name, o in outputs.items()}


@dataclass(kw_only=True)
class Findings:
    """A solved study. docs/formats.md describes each part, as it is stored in run.json.

    `changes` are the `shocks` in plain English.
    `resolved` holds the scenario's keys whose values the study worked out, such as its start.
    """

    table: pd.DataFrame
    variables: Mapping[str, About]
    layout: Mapping[str, Any]
    setting: Mapping[str, str]
    parameters: Sequence[Mapping[str, Any]]
    shocks: Sequence[str] = ()
    changes: Sequence[str] = ()
    checks: Sequence[Check] = ()
    residual: float = 0.0
    resolved: Mapping[str, Any] = field(default_factory=dict)
    notes: Sequence[str] = ()
    data_notes: Sequence[str] = ()
    sams: Mapping[str, Sam] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


class Study(ABC, Generic[Keys]):
    """A scenario with its data loaded and its model calibrated and built, but nothing solved."""

    schema: ClassVar[type[Any]]

    def __init__(self, scenario: Keys, files: InputFiles) -> None:
        self.scenario, self.files = scenario, files

    @classmethod
    def keys_in(cls, source: Source) -> Keys:
        """The scenario's settings, checked against this model's schema."""
        settings = source.settings
        if isinstance(settings.get("sam"), Sam):
            settings = settings | {"sam": "(given in Python)"}
        scenario: Keys = validate(cls.schema, settings)
        return scenario

    @classmethod
    def of(cls, source: Source, blocks: Mapping[str, Any]) -> Self:
        scenario = cls.keys_in(source)
        files = InputFiles(source, getattr(scenario.data, "folder", None))
        study = cls(scenario, files)
        files.reading(lambda: study.build(blocks))
        return study

    @abstractmethod
    def build(self, blocks: Mapping[str, Any]) -> None:
        """Load the data, calibrate, build the model with `blocks`, and check the shocks."""

    @abstractmethod
    def solve(self, progress: Progress) -> Findings:
        """Solve the baseline and the shocked economy."""

    @abstractmethod
    def check(self, progress: Progress) -> list[Check]:
        """Test the model's own consistency, on this scenario's data, parameters and shocks."""

    @abstractmethod
    def equations(self) -> Listing: ...

    def estimate(self) -> dict[str, pd.DataFrame]:
        raise InputError("This model is calibrated, so it has nothing to estimate.")

    def choices(self) -> Choices:
        return Choices(self.schema)

    def variants(self) -> list[Variant]:
        """The main assumptions, each with the other values that `sensitivity` tries."""
        raise InputError(
            "sensitivity: a model of your own has no standard assumptions to vary. Name them "
            "with `scotmod sweep --vary KEY=V1,V2`."
        )

    def accepts(self, source: Source) -> bool:
        """Whether another scenario is known to be valid, without its model being built."""
        return False

    def outcome_of(self, source: Source) -> Outcome | None:
        """The numbers of another scenario, if this model can give them without being rebuilt."""
        return None
