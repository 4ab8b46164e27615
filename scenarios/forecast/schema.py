"""The keys that every time-series scenario takes."""

from __future__ import annotations

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scotmod.scenarios.schema import MODES, Scenario, Section, numbers


def _date(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, str | int):
        shown = value if isinstance(value, dt.date) else repr(value)
        raise ValueError(
            f'give a date such as "2025Q1" or 2025, or a period\'s number, not {shown}'
        )
    return value


Date = Annotated[Any, AfterValidator(_date)]
Path = Annotated[
    Any, AfterValidator(lambda value: numbers(value, list, "a list of numbers, one a period"))
]
Name = Annotated[str, AfterValidator(lambda name: name.strip().upper())]
Files = Annotated[
    list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]


Assumptions = dict[
    Name,
    Annotated[
        Any,
        AfterValidator(
            lambda a: (
                a.lower() if isinstance(a, str) else numbers(a, dict, "a table of numbers by year")
            )
        ),
    ],
]


class Span(Section):
    """A series, over the periods from `start` to `end`: by default, all of the forecast."""

    variable: Name
    start: Date | None = None
    end: Date | None = None


class Exogenise(Span):
    """Hold an endogenous series in the baseline, at `set` or else at its data."""

    set: Path | None = None


class Judgement(Span):
    """Add to an equation's right side, in the baseline too."""

    add: Path
    ramp: int = Field(default=1, ge=1)


class Change(Span):
    add: Path | None = None
    percent: Path | None = None
    set: Path | None = None
    ramp: int = Field(default=1, ge=1)

    @model_validator(mode="after")
    def _has_one_mode(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise ValueError("give exactly one of add, percent and set")
        return self


class Shock(Change):
    """Move a series from its baseline or, with `equation`, add to its equation's right side."""

    equation: bool = False


class Target(Change):
    """Bring a series to a path by moving `instrument`: in the baseline, if `baseline` is set."""

    instrument: Name
    baseline: bool = False


class ForecastScenario(Scenario):
    """`track` finds the add-factors with which the baseline follows the data for its periods."""

    start: Date | None = None
    periods: int = Field(default=20, ge=1, le=1000)
    parameters: dict[str, float] = Field(default={})
    track: bool = False
    judgement: list[Judgement] = Field(default=[])
    exogenise: list[Exogenise] = Field(default=[])
    shock: list[Shock] = Field(default=[])
    target: list[Target] = Field(default=[])
    sample: list[Date] | None = Field(default=None, min_length=2, max_length=2)
    draws: int = Field(default=0, ge=0, le=10_000)
    seed: int = Field(default=0, ge=0)
    report: list[Name] = Field(default=[])
