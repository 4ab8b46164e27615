"""Each item's amounts by year and age, up to the steady state (section 3 and Appendix A)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scotmod.data.errors import InputError
from scotmod.data.fiscal.budget import Budget, Item
from scotmod.data.population.people import Array, Population
from scotmod.models.population.life import years_to_come

PENSION_AGES = {
    "male": {2018: 65.0, 2020: 66.0, 2026: 66.0, 2028: 67.0, 2044: 67.0, 2046: 68.0},
    "female": {
        2010: 60.0,
        2016: 63.0,
        2018: 65.0,
        2020: 66.0,
        2026: 66.0,
        2028: 67.0,
        2044: 67.0,
        2046: 68.0,
    },
}
"""Assumed: the timetable legislated by 2014, to the nearest year, with straight lines between."""
_SHIFTS_FROM = 50


@dataclass(frozen=True, eq=False)
class Flow:
    """£m by year and age, or by year alone if unallocated. After the last year it has `growth`."""

    kind: str
    amounts: Array
    growth: float

    @property
    def totals(self) -> Array:
        totals: Array = self.amounts.reshape(len(self.amounts), -1).sum(axis=1)
        return totals

    @property
    def sign(self) -> int:
        return -1 if self.kind == "spending" else 1

    def scaled(self, factors: Array | float) -> Flow:
        """This flow times one factor, or times a factor for each year."""
        return replace(self, amounts=(self.amounts.T * factors).T)


def entitled(population: Population, timetable: Mapping[str, Mapping[int, float]]) -> Array:
    """The share over pension age, by year, sex and age."""
    ages = np.arange(population.people.shape[2])
    limits = [
        np.interp(list(population.years), sorted(t), [t[y] for y in sorted(t)])
        for t in timetable.values()
    ]
    shares: Array = (ages + 1 - np.transpose(limits)[:, :, None]).clip(0, 1)
    return shares


def weights(item: Item, budget: Budget, timetable: Mapping[str, Mapping[int, float]]) -> Array:
    """People weighted by the item's profile, by year and age; or by year, if it has none."""
    population = budget.population
    if not item.profile:
        heads: Array = population.people.sum(axis=(1, 2))
        return heads if item.per_head else np.ones(len(heads))
    profile = budget.profiles[item.profile]
    if item.follows == "pension_age":
        shares = entitled(population, timetable)
        profile = profile * np.divide(shares, shares[0], np.ones_like(shares), where=shares[0] > 0)
    elif item.follows == "life_expectancy":
        ages, years = np.arange(profile.shape[1]), years_to_come(population, _SHIFTS_FROM)
        as_if = np.maximum(ages - (years - years[0])[:, None], np.minimum(ages, _SHIFTS_FROM))
        profile = np.stack([np.interp(as_if, ages, own) for own in profile], axis=1)
    weighted: Array = (population.people * profile).sum(axis=1)
    return weighted


def flows(
    budget: Budget, productivity: float, timetable: Mapping[str, Mapping[int, float]] = PENSION_AGES
) -> dict[str, Flow]:
    """A path's totals are shared out by age. After it, the amount at each age grows at one rate."""
    found = {}
    for name, item in budget.items.items():
        growth = productivity if item.growth is None else item.growth
        unit = Flow(item.kind, weights(item, budget, timetable), growth)
        known, count = np.array([item.total, *item.path]), len(unit.amounts)
        if len(known) > count or not unit.totals[: len(known)].all():
            raise InputError(
                f'"{name}" has a path beyond the steady state, or falls on no one in it.'
            )
        levels = known / unit.totals[: len(known)]
        later = levels[-1] * (1 + growth) ** np.arange(1, count - len(known) + 1)
        found[name] = unit.scaled(np.append(levels, later))
    return found


def from_uk(total: float, own: Array, uk_totals: Sequence[float], uk: Array) -> tuple[float, ...]:
    """Appendix A: a path that keeps the base year's ratio to the UK's age-adjusted amount a head.

    `own` and `uk` are each year's people, weighted by the item's profile.
    """
    a_head = np.array(uk_totals) / uk[: len(uk_totals)]
    return tuple((total * a_head / a_head[0] * own[: len(a_head)] / own[0])[1:].tolist())
