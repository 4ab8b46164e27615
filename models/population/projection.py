"""The cohort-component method, from one mid-year to the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from scotmod.data.population.people import Array, Population, Rates

BIRTH_SHARES = np.array([105, 100]) / 205
"""Boys and girls, as the ONS assumes."""


class Year(NamedTuple):
    """One year's result: the people at its end, by sex and age, and its births and deaths."""

    people: Array
    births: float
    deaths: float


def step(people: Array, fertility: Array, mortality: Array, arrivals: Array) -> Year:
    """A year on. Births are to the year's mean number of women of each age."""
    aged = np.zeros_like(people)
    aged[:, 1:] = people[:, :-1]
    aged[:, -1] += people[:, -1]
    after: Array = aged * (1 - mortality) + arrivals * (1 - mortality / 2)
    births = fertility @ (people[1] + after[1]) / 2
    after[:, 0] += births * BIRTH_SHARES * (1 - mortality[:, 0])
    at_risk = aged + arrivals / 2
    at_risk[:, 0] += births * BIRTH_SHARES
    return Year(after, float(births), float((at_risk * mortality).sum()))


def project(start: Population, rates: Rates, last_year: int) -> Population:
    """From the first year of `start`. After the last year of any rate, it stays as it is."""
    years = [start.people[0]]
    for t in range(last_year - start.first_year):
        fertility, mortality, *flows = (
            values[min(t, len(values) - 1)]
            for values in (rates.fertility, rates.mortality, *rates.migration.values())
        )
        after = step(years[-1], fertility, mortality, sum(flows, np.zeros_like(mortality))).people
        # Official emigration is rounded, and can exceed by a person or two the very old who remain.
        years.append(np.where(after > -10, after.clip(0), after))
    return Population(start.first_year, np.stack(years))


def labour_force(population: Population, participation: Array) -> Array:
    """By year and sex, from the share active at each sex and age, or at each year, sex and age."""
    active: Array = (population.people * participation).sum(axis=2)
    return active
