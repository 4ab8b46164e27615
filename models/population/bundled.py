"""The built-in projections of Scotland and the UK, from a few quoted figures."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from scotmod.data.bundled import FOLDER, scotland_2023q1
from scotmod.data.population.ages import parse_age, spread_counts
from scotmod.data.population.people import AGES, SEXES, Array, Population
from scotmod.models.population.outline import Outline
from scotmod.models.population.projection import project

BASE_YEAR = 2013
OUTLINES = {
    "scotland": Outline(1.75, 3_500, 12_000, 0.012),
    "uk": Outline(1.89, 0, 165_000, 0.012),
}
"""Assumed, to be like the 2012-based projections of Lisenkova, Sanchez-Martinez and Sefton
(2015).
"""
_UK_MORTALITY = 0.82
"""Assumed: the UK's death rates over Scotland's, for two more years of life."""
_UK_2013_OVER_2014 = 64_106 / 64_597
"""The ONS's mid-year estimates, in thousands."""
_GROUP = re.compile(r"([MW])(\d+)(?:_(\d+))?")


def base_population(economy: str) -> Population:
    """Mid-2013, from five-year groups. The UK's are those of 2014, scaled."""
    table = pd.read_csv(FOLDER / "population_2013.csv", index_col=0)
    groups = [parse_age(text) or range(0) for text in table.index]
    people = spread_counts(groups, table[[f"{economy}_{sex}" for sex in SEXES]].to_numpy(float)).T
    return Population(BASE_YEAR, people[None] * (_UK_2013_OVER_2014 if economy == "uk" else 1))


def death_chances(economy: str) -> Array:
    """Chances of death (qx) by sex and age, interpolated in the ONS's 2013 Scottish life table."""
    table = pd.read_csv(FOLDER / "mortality_2013.csv", index_col=0)
    chances = np.exp([np.interp(AGES, table.index, np.log(table[sex])) for sex in SEXES])
    scaled: Array = chances * (_UK_MORTALITY if economy == "uk" else 1)
    return scaled


def projected(economy: str, last_year: int) -> Population:
    """The population from mid-2013, with the assumed fertility, migration and mortality."""
    rates = OUTLINES[economy].rates(death_chances(economy), max(1, last_year - BASE_YEAR))
    return project(base_population(economy), rates, last_year)


def members(group: str) -> Array | None:
    """1 at each sex and age in the group, and else 0. Groups are named as M16_24, W65 or ALL."""
    inside = np.zeros((len(SEXES), len(AGES)))
    if match := _GROUP.fullmatch(group):
        inside["MW".index(match[1]), int(match[2]) : int(match[3] or AGES[-1]) + 1] = 1
    elif group == "ALL":
        inside[:, 16:] = 1
    return inside if inside.any() else None


def participation() -> Array:
    """The share active by sex and age: those that the Scottish forecast starts from."""
    rates = np.zeros((len(SEXES), len(AGES)))
    for name, value in scotland_2023q1()["value"].filter(like="PART_").items():
        inside = members(name.removeprefix("PART_"))
        rates += 0 if inside is None else inside * value / 100
    return rates
