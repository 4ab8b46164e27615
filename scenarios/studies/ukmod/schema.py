"""The keys of a UKMOD scenario."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scotmod.scenarios.spec.schema import FolderKeys
from scotmod.scenarios.spec.validation import Keyword
from scotmod.scenarios.studies.forecast.schema import Assumptions, Files, ForecastScenario

FILES = {
    **{key: key for key in ("blue_book", "millennium", "world_trade", "bank_rate")},
    "gilt_yield": "gilt_yield",
    "us_rate": "us_rate",
    "mortgages": "mortgage_approvals",
    "trade_monitor": "world_trade_monitor",
    "obr": "obr_economy",
    "labour": "uk_labour",
    "working_age": "employment_by_age",
    "migration": "uk_migration",
}
"""The kind of official file that each key under [data] names."""


class Data(FolderKeys):
    """Public files, and the user's own `series`, which override them.

    After `world_trade_until`, that file's figures give way to an assumed growth rate. Data after
    `until` are ignored.
    """

    blue_book: str | None = None
    """The ONS's Blue Book dataset."""
    millennium: str | None = None
    """The Bank of England's long historical series, A Millennium of Macroeconomic Data."""
    world_trade: str | None = None
    """A file of world trade by year."""
    bank_rate: str | None = None
    """The Bank of England's Bank Rate history."""
    working_age: str | None = None
    """A file of the working-age population."""
    trade_monitor: str | None = None
    """The CPB's World Trade Monitor, which overrides world_trade."""
    obr: str | None = None
    """The OBR's detailed economy tables."""
    gilt_yield: str | None = None
    """The ten-year gilt yield: the Bank of England's series IUMAMNPY."""
    mortgages: str | None = None
    """Mortgage approvals: the Bank of England's series LPMVTVX."""
    us_rate: str | None = None
    """A file of the US federal funds rate by month."""
    labour: str | None = None
    """The ONS's labour market time series."""
    migration: str | None = None
    """The ONS's long-term international migration."""
    bundled: Literal[2014, 2024] = 2014
    """The year of the bundled starting values, which are used if no files are given."""
    series: Files = Field(default=[])
    """Files of your own series, under the model's names. They override the official data."""
    until: int | None = Field(default=None, ge=1994, le=2200)
    """The last year of data to use. Later data are ignored."""
    folder_until: int | None = Field(default=None, ge=1994, le=2200)
    """The last year of data to use when there is a data folder and `until` is not set."""
    world_trade_until: int | None = Field(default=None, ge=2005, le=2200)
    """After this year, world trade grows at an assumed rate."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        named = [kind for kind in FILES if getattr(self, kind)]
        needed = ("blue_book", "millennium", *["world_trade"] * (not self.trade_monitor))
        if named and not self.folder and (missing := [k for k in needed if k not in named]):
            raise ValueError(f"with {named[0]}, name the {' and '.join(missing)} file too")
        return self


class UkmodScenario(ForecastScenario):
    """A run of UKMOD. Equations other than the paper's ten are estimated or assumed here."""

    model: Annotated[Literal["ukmod"], Keyword]
    """The model to run."""
    periods: int = Field(default=11, ge=1, le=200)
    """The number of years to solve."""
    coefficients: Annotated[Literal["printed", "reestimated"], Keyword] = "printed"
    """Whether the ten key equations use the paper's coefficients or are re-estimated."""
    amended: bool | None = None
    """Whether to apply scotmod's amended equations; by default, if the run starts after 2015."""
    equations: Files = Field(default=[])
    """Files of equations that replace or add to the model's."""
    data: Data = Data()
    """The data files to read. With none, the run starts from bundled starting values."""
    assumptions: Assumptions = Field(default={})
    """Exogenous series by name: % growth a year, or a rate's level; a number or a table by year."""
