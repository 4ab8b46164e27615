"""The keys of a Scottish forecast."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scotmod.scenarios.spec.schema import FolderKeys
from scotmod.scenarios.spec.validation import Keyword, Section
from scotmod.scenarios.studies.forecast.schema import (
    Assumptions,
    Date,
    Files,
    ForecastScenario,
    Name,
)


class Data(FolderKeys):
    """Official files, and the user's own `series`, which override them. `until` ignores
    later data.
    """

    qnas: str | None = None
    """Quarterly National Accounts Scotland, summary tables."""
    labour: str | None = None
    """The ONS's regional labour market workbook."""
    obr: str | None = None
    """The OBR's detailed economy tables."""
    uk_accounts: str | None = None
    """The ONS's UK quarterly accounts."""
    bank_rate: str | None = None
    """The Bank of England's Bank Rate history."""
    hours: str | None = None
    """The ONS's regional productivity workbook."""
    uk_labour: str | None = None
    """The ONS's labour market time series."""
    employment_by_age: str | None = None
    """The ONS's table X01, regional employment by age."""
    public_employment: str | None = None
    """The ONS's public sector employment tables."""
    payrolls: str | None = None
    """The ONS's workbook of PAYE Real Time Information."""
    series: Files = Field(default=[])
    """Files of your own series, under the model's names. They override the official data."""
    until: Date | None = None
    """The last date of data to use. Later data are ignored."""


class ShortRun(Section):
    """GDP and the labour market in the first quarters. GDP comes from `indicators`, or from
    `industries` and their `growth`.
    """

    indicators: list[Name] = Field(default=[])
    """Series that GDP is regressed on, each in a model of its own; by default the usual ones."""
    labour_indicators: list[Name] = Field(default=[])
    """Series that employment and unemployment are regressed on; by default the usual ones."""
    industries: str | None = None
    """The monthly GDP workbook, to forecast GDP by industry in place of using indicators."""
    growth: dict[str, float] = Field(default={})
    """Assumed monthly growth in per cent for each industry in the monthly GDP workbook."""
    quarters: int = Field(default=2, ge=0, le=4)
    """The number of quarters that the short-run forecast covers; 0 turns it off."""

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        if (self.indicators and self.industries) or (self.growth and not self.industries):
            raise ValueError("give either indicators, or industries and their growth")
        return self


class Uk(Section):
    """The UKMOD run that supplies a Scottish forecast's UK inputs."""

    scenario: str
    """The UKMOD scenario that supplies the UK inputs: a bundled name or a file."""
    supplies: Annotated[Literal["shock", "all"], Keyword] = "shock"
    """Whether to take only the UKMOD run's changes from baseline (shock), or its baseline too."""
    shift: int = Field(default=0, ge=0, le=100)
    """Years added to the UKMOD run's dates: with 8, its 2016 stands for 2024."""
    spending: bool = True
    """Whether Scotland's public spending follows the UK's."""


class SfcScenario(ForecastScenario):
    """A Scottish forecast with the Scottish Fiscal Commission's published equations."""

    model: Annotated[Literal["sfc"], Keyword]
    """The model to run."""
    coefficients: Annotated[Literal["calibrated", "estimated", "reestimated"], Keyword] = (
        "calibrated"
    )
    """The Commission's calibrated or estimated coefficients, or ones reestimated on your data."""
    public_employment: Annotated[Literal["average", "productivity"], Keyword] = "average"
    """Public jobs grow at their average rate, or with government consumption over productivity."""
    feedback: bool = False
    """Whether imports, competitiveness and social contributions respond to a shock."""
    equations: Files = Field(default=[])
    """Files of equations that replace or add to the model's."""
    data: Data = Data()
    """The data files to read. With none, the run starts from bundled starting values."""
    assumptions: Assumptions = Field(default={})
    """Exogenous series by name: % growth a year, or a rate's level; a number or a table by year."""
    short_run: ShortRun | None = None
    """A separate forecast of the first quarters. It is on by default if the data have a history."""
    gap_closes_in: float = Field(default=5, ge=0, le=100)
    """The number of years over which the baseline's output gap closes; 0 leaves it open."""
    uk: Uk | None = None
    """Take the UK inputs from a run of UKMOD."""
    population: str | None = None
    """A file of population by age, or "projection" for the data folder's or the built-in one."""
