"""Scotland's and the UK's people from 2022, from a few quoted totals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.data.bundled import FOLDER
from scotmod.data.population.ages import spread_counts
from scotmod.data.population.people import AGES, Array, Population
from scotmod.models.population.bundled import death_chances
from scotmod.models.population.outline import Outline
from scotmod.models.population.projection import project

YEAR = 2022
GROUPS = [*[range(age, age + 5) for age in range(0, 90, 5)], range(90, len(AGES))]
OUTLINES = {
    "scotland": Outline(1.29, 10_000, 19_500, 0.011),
    "uk": Outline(1.45, 0, 340_000, 0.011),
}
"""Scotland's are the long-term assumptions of the ONS's 2022-based projection. The UK's are
assumed, to be like them.
"""
TOTALS = {2019: 5_411_200, 2020: 5_408_900, 2021: 5_412_900}
"""Scotland's mid-year estimates, as revised after the census."""
_UK_IN_2022 = 67_636_100
"""The ONS's mid-year estimate."""


def grouped(people: Array) -> Array:
    """By sex and five-year group."""
    return np.add.reduceat(people, [group.start for group in GROUPS], axis=1)


def _quoted() -> dict[str, Array]:
    table = pd.read_csv(FOLDER / "finances_2022" / "population.csv", index_col=[0, 1])
    return {name: counts.to_numpy(float).reshape(2, -1) for name, counts in table.items()}


def start(economy: str) -> Population:
    """Mid-2022. The UK has its ages of 2024, at the total of 2022."""
    counts = _quoted()["uk" if economy == "uk" else f"scotland {YEAR}"]
    scale = _UK_IN_2022 / counts.sum() if economy == "uk" else 1.0
    return Population(YEAR, scale * spread_counts(GROUPS, counts.T).T[None])


def earlier(year: int) -> Population:
    """Scotland in one of the years of `TOTALS`: 2022's cohorts, with deaths since added back."""
    people, survival = start("scotland").people[0], 1 - death_chances("scotland").clip(max=0.5)
    for _ in range(YEAR - year):
        people = np.pad(people[:, 1:], ((0, 0), (0, 1))) / survival
    return Population(year, people[None] * TOTALS[year] / people.sum())


def projected(economy: str, last_year: int) -> Population:
    """Scotland's is scaled to the ONS's principal projection, by five-year group every ten
    years."""
    rates = OUTLINES[economy].rates(death_chances(economy), max(1, last_year - YEAR))
    ours = project(start(economy), rates, max(last_year, YEAR + 100))
    if economy == "uk":
        return ours.between(YEAR, last_year)
    marks = {int(n[-4:]): counts for n, counts in _quoted().items() if n.startswith(economy)}
    ratios = np.array([counts / grouped(ours.people[y - YEAR]) for y, counts in marks.items()])
    by_year = np.apply_along_axis(lambda r: np.interp(list(ours.years), list(marks), r), 0, ratios)
    by_age = np.repeat(by_year, [len(group) for group in GROUPS], axis=2)
    return Population(YEAR, ours.people * by_age).between(YEAR, last_year)


def with_migrants(people: Population, arrivals: float) -> Population:
    """With so many more migrants from abroad each year, and their children."""
    if not arrivals:
        return people
    usual, last = OUTLINES["scotland"], people.years[-1]
    outline = Outline(usual.fertility, 0, abs(arrivals), usual.improvement)
    nobody = Population(people.first_year, np.zeros_like(people.people[:1]))
    extra = project(nobody, outline.rates(death_chances("scotland"), len(people.years)), last)
    return Population(people.first_year, people.people + np.sign(arrivals) * extra.people)
