"""The keys that every time-series scenario takes."""

from __future__ import annotations

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from scotmod.scenarios.spec.schema import Scenario, Sized
from scotmod.scenarios.spec.validation import Keyword, Section, numbers


def _date(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, str | int):
        shown = value if isinstance(value, dt.date) else repr(value)
        raise ValueError(
            f'give a date such as "2025Q1" or 2025, or a period\'s number, not {shown}'
        )
    return value


def listed(value: Any) -> Any:
    """Accept a single text where a list is expected."""
    return [value] if isinstance(value, str) else value


Date = Annotated[Any, AfterValidator(_date)]
Path = Annotated[
    Any, AfterValidator(lambda value: numbers(value, list, "a list of numbers, one a period"))
]
Name = Annotated[str, AfterValidator(lambda name: name.strip().upper())]
Files = Annotated[list[str], BeforeValidator(listed)]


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
    """The name of the series."""
    start: Date | None = None
    """The first date, or period number, that this applies to; by default the forecast's first."""
    end: Date | None = None
    """The last date, or period number, that this applies to; by default the forecast's last."""


class Exogenise(Span):
    """Hold an endogenous series in the baseline, at `set` or else at its data."""

    set: Path | None = None
    """The level to hold the series at: one value, or one a period; by default its data."""


class Judgement(Span):
    """Add to an equation's right side, in the baseline too."""

    add: Path
    """The amount added to the right side of the series' equation: one value, or one a period."""
    ramp: int = Field(default=1, ge=1)
    """The number of periods over which the adjustment is phased in."""


class Change(Span, Sized):
    add: Path | None = None
    """The change from the baseline: one value, or one a period."""
    percent: Path | None = None
    """The per cent change from the baseline: one value, or one a period."""
    set: Path | None = None
    """The series' new level: one value, or one a period."""
    ramp: int = Field(default=1, ge=1)
    """The number of periods over which the change is phased in."""


class Shock(Change):
    """Move a series from its baseline or, with `equation`, add to its equation's right side."""

    equation: bool = False
    """Whether `add` goes on the right side of the series' equation, not on the series itself."""


class Target(Change):
    """Bring a series to a path by moving `instrument`: in the baseline, if `baseline` is set."""

    instrument: Name
    """The series that is moved to meet the target."""
    baseline: bool = False
    """Whether the target applies to the baseline as well as the shocked run."""


class Backtest(Section):
    """The dates from which `scotmod backtest` forecasts. A run ignores these."""

    first: Date | None = None
    """The first origin (the last date of data that a forecast sees); by default mid-history."""
    last: Date | None = None
    """The last origin to forecast from; by default the latest with an outturn after it."""
    horizon: int | None = Field(default=None, ge=1, le=120)
    """How far ahead each forecast goes; by default 3 years, 8 quarters or 12 months."""


Uncertainty = Annotated[
    list[Annotated[Literal["errors", "inputs", "coefficients"], Keyword]], BeforeValidator(listed)
]


class ForecastScenario(Scenario):
    """A run of a time-series model: a baseline, and any shocks or targets against it."""

    start: Date | None = None
    """The first date of the forecast; by default the one after the data end."""
    periods: int = Field(default=20, ge=1, le=1000)
    """The number of years, quarters or months to solve."""
    solution: Annotated[Literal["dynamic", "static"], Keyword] = "dynamic"
    """Whether lags come from the model's solution (dynamic) or from the data (static)."""
    terminal: Annotated[Literal["data", "level", "difference", "growth"], Keyword] = "data"
    """Leads past the last period follow the data, or keep their level, difference or growth."""
    parameters: dict[str, float] = Field(default={})
    """Values for the equations' coefficients, by name."""
    track: bool = False
    """Whether to find add-factors that make the baseline follow any data for the forecast."""
    judgement: list[Judgement] = Field(default=[])
    """Your own add-factors on equations, applied in both the baseline and the shocked run."""
    exogenise: list[Exogenise] = Field(default=[])
    """Endogenous series to hold at given values, in place of their equations."""
    shock: list[Shock] = Field(default=[])
    """Changes to series or their equations, whose effects are shown against the baseline."""
    target: list[Target] = Field(default=[])
    """Paths for endogenous series, each met by moving an instrument."""
    sample: list[Date] | None = Field(default=None, min_length=2, max_length=2)
    """The sample for estimation and for past residuals, as [first date, last date]."""
    draws: int = Field(default=0, ge=0, le=10_000)
    """The number of random draws for fan charts; 0 for no fan charts."""
    uncertainty: Uncertainty = Field(default=["errors", "inputs", "coefficients"], min_length=1)
    """The sources of uncertainty in the fan charts: equation errors, inputs or coefficients."""
    seed: int = Field(default=0, ge=0)
    """The random seed for the fan charts. The same seed gives the same draws."""
    report: list[Name] = Field(default=[])
    """The series to show in the summary table; by default the model's main ones."""
    backtest: Backtest = Backtest()
    """The past dates from which `scotmod backtest` forecasts, and how far ahead."""
