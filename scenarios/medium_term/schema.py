"""The keys of a medium-term scenario."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from scotmod.scenarios.schema import Keyword, Scenario, Section, Setting, Shock

_Feedback = Annotated[Literal["consumption", "investment", "prices", "migration"], Keyword]
_Instrument = Literal[
    "public_spending",
    "public_investment",
    "income_tax_rate",
    "consumption_tax_rate",
    "benefit_rate",
]


class Target(Section):
    """The unemployment rate, in per cent: `set` to a level, or `add` points to its baseline."""

    variable: Annotated[Literal["unemployment_rate"], Keyword]
    instrument: Annotated[_Instrument, Keyword]
    set: float | None = Field(default=None, gt=0, lt=100)
    add: float | None = None
    start: int = Field(default=1, ge=1)
    end: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _has_one_mode(self) -> Self:
        if (self.set is None) == (self.add is None):
            raise ValueError("give exactly one of set and add")
        return self


class Technology(Section):
    """`margins` are for a later `year`. For a trend, `earlier` is the SAM of an earlier `year`."""

    method: Annotated[Literal["none", "ras", "entropy", "trend"], Keyword] = "none"
    margins: str | None = None
    earlier: str | None = None
    year: int | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        needed = {"none": [], "trend": ["earlier", "year"]}.get(self.method, ["margins", "year"])
        if needed != [key for key in ("margins", "earlier", "year") if getattr(self, key)]:
            raise ValueError(
                f'method "{self.method}" takes {" and ".join(needed) or "no other key"}'
            )
        return self


class Shares(Section):
    """Files with a row a sector."""

    categories: str | None = None
    investment_types: str | None = None
    occupations: str | None = None
    women: str | None = None


class Data(Section):
    """For estimation: the stacked input-output tables and multipliers, and the UK's accounts."""

    tables: str
    multipliers: str
    uk_accounts: str


def _any_spelling(name: Any) -> Any:
    return name.strip().lower().replace("_", "-") if isinstance(name, str) else name


class MediumTermScenario(Scenario):
    """`year` is the SAM's. By default it is read from the SAM's title."""

    model: Annotated[Literal["medium-term"], BeforeValidator(_any_spelling)]
    sam: str = Field(default="scotland-2009", min_length=1)
    year: int | None = Field(default=None, ge=1900, le=2100)
    periods: int = Field(default=10, ge=1, le=100)
    population: str | None = None
    feedbacks: list[_Feedback] = Field(default=["consumption", "investment", "prices", "migration"])
    parameters: dict[str, Setting] = Field(default={})
    shares: Shares = Shares()
    technology: Technology = Technology()
    shock: list[Shock] = Field(default=[])
    target: list[Target] = Field(default=[])
    data: Data | None = None
