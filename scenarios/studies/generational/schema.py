"""The keys of a scenario for generational accounts."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from scotmod.scenarios.spec.schema import Scenario
from scotmod.scenarios.spec.validation import Keyword, Section

_Rate = Annotated[float, Field(gt=-0.2, lt=0.2)]


class ItemKeys(Section):
    """Changes to one tax, receipt or spending item of the budget."""

    total: float | None = None
    """The item's total in the base year, £m. Its later totals are scaled in proportion."""
    path: list[float] | None = None
    """The item's totals in the years after the base year, £m."""
    growth: _Rate | None = None
    """The item's real growth, as a fraction a year."""
    per_head: bool | None = None
    """Whether an item that has no age profile also grows with the population."""
    follows: Annotated[Literal["none", "pension_age", "life_expectancy"], Keyword] | None = None
    """What shifts the item's age profile over time: the pension age or life expectancy."""


class Projection(Section):
    """Assumptions for the built-in population projection."""

    fertility: float | None = Field(default=None, gt=0, le=10)
    """The total fertility rate, in children per woman."""
    migration_uk: float | None = None
    """Net migration from the rest of the UK, people a year."""
    migration_world: float | None = None
    """Net migration from abroad, people a year."""
    improvement: _Rate | None = None
    """The yearly fall in death rates, a fraction."""
    life_table: str | None = None
    """A life table file, with the chance of dying at each age by sex."""


class Devolution(Section):
    """How the devolved budget is funded."""

    adjustment: Annotated[Literal["own_value", "per_head"], Keyword] | None = None
    """Block grant adjustment for devolved items; by default per_head (own_value for 2013)."""
    block_grant: float | None = Field(default=None, gt=0)
    """The base year's block grant before adjustments, £m; by default the published one."""
    inflation: _Rate = 0.02
    """Inflation, as a fraction a year, for the Barnett formula."""


class GenerationalScenario(Scenario):
    """A run of generational accounts, on the budget and population that `inputs` names."""

    model: Annotated[Literal["generational"], Keyword]
    """The model to run."""
    inputs: str = "scotland-2013"
    """The base budget: scotland-YEAR, uk-YEAR, a `scotmod template` workbook or a GERS workbook."""
    year: int | None = Field(default=None, ge=1998, le=2100)
    """The base year to build from the data folder: 2022 means 2022-23."""
    extra_migration: float = 0
    """Extra net migrants from abroad each year, on top of those in the population projection."""
    population: str | None = None
    """A file of population estimates or projections."""
    discount_rate: float = Field(default=0.03, gt=-0.2, lt=0.5)
    """The real discount rate, as a fraction a year."""
    productivity: _Rate = 0.015
    """Real growth of productivity, as a fraction a year."""
    debt: float | None = None
    """Public debt at the start of the base year, £m."""
    debt_interest: bool = False
    """Whether spending includes debt interest, which counts the debt twice."""
    steady_state: int | None = Field(default=None, le=2300)
    """The year after which the population stops changing; by default 50 years after the base."""
    items: dict[str, ItemKeys] = Field(default={})
    """Changes to the budget's tax and spending items, by the item's name."""
    pension_age: dict[
        Literal["male", "female"], dict[Annotated[str, Field(pattern=r"^\d{4}$")], float]
    ] = Field(default={})
    """The state pension age: for each sex, a table of ages by year."""
    projection: Projection = Projection()
    """Assumptions for the built-in population projection."""
    like_uk: list[Annotated[Literal["deficits", "population"], Keyword]] = Field(default=[])
    """Give Scotland the UK's deficits or population change. It needs inputs = "scotland-2013"."""
    budget: Annotated[Literal["whole", "devolved"], Keyword] = "whole"
    """Whether the accounts cover all public finances or only the devolved budget."""
    devolution: Devolution = Devolution()
    """How the devolved budget is funded: the block grant and its adjustments."""
