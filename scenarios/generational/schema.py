"""The keys of a scenario for generational accounts."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from scotmod.scenarios.schema import Keyword, Scenario, Section

_Rate = Annotated[float, Field(gt=-0.2, lt=0.2)]


class ItemKeys(Section):
    """A new `total` scales the item's path. `path` gives the next years' totals, in its place."""

    total: float | None = None
    path: list[float] | None = None
    growth: _Rate | None = None
    per_head: bool | None = None
    follows: Annotated[Literal["none", "pension_age", "life_expectancy"], Keyword] | None = None


class Projection(Section):
    """For a population that is projected here. Net migration is people a year."""

    fertility: float | None = Field(default=None, gt=0, le=10)
    migration_uk: float | None = None
    migration_world: float | None = None
    improvement: _Rate | None = None
    life_table: str | None = None


class Devolution(Section):
    """`adjustment` is how the block grant changes for a tax or benefit that is devolved."""

    adjustment: Annotated[Literal["own_value", "per_head"], Keyword] = "own_value"
    inflation: _Rate = 0.02


class GenerationalScenario(Scenario):
    """`inputs` is scotland-2013, uk-2013, a workbook like the template, or one of GERS."""

    model: Annotated[Literal["generational"], Keyword]
    inputs: str = "scotland-2013"
    population: str | None = None
    discount_rate: float = Field(default=0.03, gt=-0.2, lt=0.5)
    productivity: _Rate = 0.015
    debt: float | None = None
    debt_interest: bool = False
    steady_state: int | None = Field(default=None, le=2300)
    items: dict[str, ItemKeys] = Field(default={})
    pension_age: dict[
        Literal["male", "female"], dict[Annotated[str, Field(pattern=r"^\d{4}$")], float]
    ] = Field(default={})
    projection: Projection = Projection()
    like_uk: list[Annotated[Literal["deficits", "population"], Keyword]] = Field(default=[])
    budget: Annotated[Literal["whole", "devolved"], Keyword] = "whole"
    devolution: Devolution = Devolution()
