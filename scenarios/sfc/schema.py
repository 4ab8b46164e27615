"""The keys of a Scottish forecast."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scotmod.scenarios.forecast.schema import Assumptions, Date, Files, ForecastScenario, Name
from scotmod.scenarios.schema import Keyword, Section


class Data(Section):
    """Official files, and the user's own `series`, which override them. `until` ignores
    later data.
    """

    qnas: str | None = None
    labour: str | None = None
    obr: str | None = None
    uk_accounts: str | None = None
    bank_rate: str | None = None
    hours: str | None = None
    series: Files = Field(default=[])
    until: Date | None = None


class ShortRun(Section):
    """GDP in the first quarters: from `indicators`, or from `industries` and their `growth`."""

    indicators: list[Name] = Field(default=[])
    industries: str | None = None
    growth: dict[str, float] = Field(default={})
    quarters: int = Field(default=2, ge=1, le=4)

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if bool(self.indicators) == bool(self.industries) or (self.growth and self.indicators):
            raise ValueError("give either indicators, or industries and their growth")
        return self


class Uk(Section):
    """A UKMOD scenario, whose years are taken `shift` later. With `spending`, Scotland's
    follows.
    """

    scenario: str
    supplies: Annotated[Literal["shock", "all"], Keyword] = "shock"
    shift: int = Field(default=0, ge=0, le=100)
    spending: bool = True


class SfcScenario(ForecastScenario):
    """With `feedback`, imports and social contributions respond to a shock too."""

    model: Annotated[Literal["sfc"], Keyword]
    coefficients: Annotated[Literal["calibrated", "estimated", "reestimated"], Keyword] = (
        "calibrated"
    )
    public_employment: Annotated[Literal["average", "productivity"], Keyword] = "average"
    feedback: bool = False
    equations: Files = Field(default=[])
    data: Data = Data()
    assumptions: Assumptions = Field(default={})
    short_run: ShortRun | None = None
    uk: Uk | None = None
    population: str | None = None
