"""The keys of a medium-term scenario."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from scotmod.scenarios.spec.schema import FolderKeys, Scenario, Shock, Sized
from scotmod.scenarios.spec.validation import Keyword, Section, Setting

_Feedback = Annotated[Literal["consumption", "investment", "prices", "migration"], Keyword]
_Instrument = Literal[
    "public_spending",
    "public_investment",
    "income_tax_rate",
    "consumption_tax_rate",
    "benefit_rate",
]


class Target(Sized):
    """The unemployment rate, in per cent: `set` to a level, or `add` points to its baseline."""

    variable: Annotated[Literal["unemployment_rate"], Keyword]
    """The result that has the target. Only the unemployment rate can have one."""
    instrument: Annotated[_Instrument, Keyword]
    """The policy variable that is moved to meet the target."""
    set: float | None = Field(default=None, gt=0, lt=100)
    """The target unemployment rate, in per cent."""
    add: float | None = None
    """The target as a change from the baseline unemployment rate, in percentage points."""
    start: int = Field(default=1, ge=1)
    """The first period number, or year, in which the target is met."""
    end: int | None = Field(default=None, ge=1)
    """The last period number, or year, in which the target is met; by default the run's last."""


class Technology(Section):
    """How the input-output coefficients change over the projection."""

    method: Annotated[Literal["none", "ras", "entropy", "trend"], Keyword] = "none"
    """Keep the coefficients fixed, fit them to margins (ras, entropy), or extend their trend."""
    margins: str | None = None
    """For ras or entropy: a file of each sector's output, sales and purchases in a later year."""
    earlier: str | None = None
    """For trend: the SAM of an earlier year, from which the coefficients' trend is measured."""
    year: int | None = None
    """The year that the margins file, or the earlier SAM, describes."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        needed = {"none": [], "trend": ["earlier", "year"]}.get(self.method, ["margins", "year"])
        if needed != [key for key in ("margins", "earlier", "year") if getattr(self, key)]:
            raise ValueError(
                f'method "{self.method}" takes {" and ".join(needed) or "no other key"}'
            )
        return self


class Shares(Section):
    """Files of shares, with a row for each sector, to replace the built-in ones."""

    categories: str | None = None
    """A file that splits households' purchases from each sector among consumption categories."""
    investment_types: str | None = None
    """A file that splits investment purchases from each sector among types of investment."""
    occupations: str | None = None
    """A file that splits each sector's jobs among occupations."""
    women: str | None = None
    """A file of women's share of each occupation's jobs in each sector."""


class Data(FolderKeys):
    """For estimation: the stacked input-output tables and multipliers, and the UK's accounts."""

    tables: str | None = None
    """For estimation: the workbook of Scottish input-output tables for all years."""
    multipliers: str | None = None
    """For estimation: the workbook of published Scottish multipliers for all years."""
    uk_accounts: str | None = None
    """For estimation: the ONS's UK quarterly national accounts."""


def _any_spelling(name: Any) -> Any:
    return name.strip().lower().replace("_", "-") if isinstance(name, str) else name


class MediumTermScenario(Scenario):
    """A run of the medium-term model, for `periods` years after the SAM's year."""

    model: Annotated[Literal["medium-term"], BeforeValidator(_any_spelling)]
    """The model to run."""
    sam: str = Field(default="scotland-2009", min_length=1)
    """The base data: a bundled SAM, such as scotland-2009, or a SAM workbook."""
    year: int | None = Field(default=None, ge=1900, le=2100)
    """The base year, which the SAM describes; by default read from the SAM's title."""
    periods: int = Field(default=10, ge=1, le=100)
    """The number of years to solve."""
    population: str | None = None
    """A file of population by age and sex."""
    feedbacks: list[_Feedback] = Field(default=["consumption", "investment", "prices", "migration"])
    """The feedbacks that are switched on. With none, this is a Type I input-output model."""
    parameters: dict[str, Setting] = Field(default={})
    """Parameters by name: a number, or a table by sector or other label, with "*" for the rest."""
    shares: Shares = Shares()
    """Files of shares, with a row for each sector, to replace the built-in ones."""
    technology: Technology = Technology()
    """How the input-output coefficients change over the projection."""
    shock: list[Shock] = Field(default=[])
    """Changes to exogenous variables."""
    target: list[Target] = Field(default=[])
    """Targets for the unemployment rate, each met by moving a policy instrument."""
    data: Data = Data()
    """A data folder, and the files for `scotmod estimate`."""
