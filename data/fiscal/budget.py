"""A government's items of revenue and spending, and the people whom they fall on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scotmod.data.errors import InputError
from scotmod.data.population.people import Array, Population

KINDS = ("tax", "receipt", "spending")
"""A tax rise applies to a "tax", and not to a "receipt"."""
FOLLOWS = ("none", "pension_age", "life_expectancy")


@dataclass(frozen=True, eq=False)
class Item:
    """`total` is £m in the base year, and `path` the totals of the next years at its prices.

    After the path, amounts a head grow by `growth`, or else with productivity. `profile` names the
    relative amounts by sex and age. An item with none is unallocated: it grows as a total, unless
    it is `per_head`.
    """

    kind: str
    total: float
    profile: str = ""
    path: tuple[float, ...] = ()
    growth: float | None = None
    per_head: bool = False
    follows: str = "none"


@dataclass(frozen=True, eq=False)
class Budget:
    """The base year is the population's first. `gdp` and `debt` are £m.

    `interest` is the base year's net interest on that debt, if the deficit is to show it. It is no
    item, since the debt stands for it.
    """

    items: Mapping[str, Item]
    profiles: Mapping[str, Array]
    population: Population
    gdp: float
    debt: float
    notes: tuple[str, ...] = ()
    interest: float | None = None

    def __post_init__(self) -> None:
        if not self.gdp > 0:
            raise InputError(f"GDP is {self.gdp:g}, and must be above zero.")
        for name, item in self.items.items():
            if item.follows != "none" and not item.profile:
                raise InputError(f'"{name}" follows {item.follows}, so it needs a profile.')
        for name in {item.profile for item in self.items.values()} - {""}:
            if not np.all(self.profiles[name] >= 0):
                raise InputError(
                    f'The profile "{name}" is negative. Give the sign by an item\'s kind.'
                )
            if not (self.profiles[name] * self.population.people[0]).sum() > 0:
                raise InputError(
                    f'The profile "{name}" sums to zero over the population. Fill it in.'
                )
