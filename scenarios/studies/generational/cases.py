"""The bundled budgets of Scotland and the UK in 2013, and a budget from any edition of GERS."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.data.bundled import FOLDER
from scotmod.data.fiscal.budget import Budget, Item
from scotmod.data.fiscal.finances import NORTH_SEA
from scotmod.data.fiscal.gers import Gers
from scotmod.data.population.people import Array, Population
from scotmod.models.generational.flows import PENSION_AGES, flows, from_uk, weights
from scotmod.models.population.bundled import base_population
from scotmod.scenarios.studies.generational import profiles

STEADY_AFTER = 50
UNALLOCATED = "Other spending"
ESTIMATED = (
    "The age profiles are estimated from Table 2 of Lisenkova, Sanchez-Martinez and Sefton (2015). "
    "They are not survey data."
)
_MEDIUM_TERM = (
    "The population is our own projection. To 2020, items with a profile grow as that "
    "table implies, "
    "North Sea revenue falls by 89%, and other spending is set for the UK's budget "
    "to balance."
)
_TAXES = ("Income tax", "National insurance", "VAT", "Council tax and rates", "Other taxes")
_SHARES_OF_PROTECTION = {"Pensions": 7051 / 22321, "Welfare": 7845 / 22321}
"""For 2013-14 in GERS 2018-19. Welfare is the other benefits, without HMRC's."""
_SCOTTISH_DEBT = 124_458
_NORTH_SEA_LEFT, _PAPERS_PRODUCTIVITY = 0.11, 0.015

_DEVOLVED: dict[str, dict[int, float]] = {
    "Council tax and rates": {2013: 3869},
    "Other taxes": {2015: 385 + 105, 2018: 385 + 105 + 251 + 50},
    "Income tax": {2016: 4258, 2018: 10911},
    "VAT": {2018: 5030},
    "Health": {2013: 11354},
    "Education": {2013: 7580},
    UNALLOCATED: {2013: 40813 - 11354 - 7580},
    "Welfare": {2018: 2521},
}
"""What of each item's 2013 total is devolved from each year: Appendix C, and GERS Tables
2.9 and 5.8.
"""
BLOCK_GRANTS = {2022: 35_578 + 5_252, 2023: 37_056 + 5_552, 2024: 37_674 + 5_433}
"""The core resource and capital grants before adjustments, £m (Scottish Government 2024, FOI
202300390080).
"""
GRANT_IN_2013 = 34_431 - 1_927
"""All that the UK funded: the Scottish Government's planned budget (Scottish Spending Review 2011,
Table 6.01), less non-domestic rates (GERS 2013-14).
"""


def quoted(economy: str) -> dict[str, float]:
    """The budget totals of "scotland" or "uk" from GERS 2013-14, in £m."""
    return dict(pd.read_csv(FOLDER / "gers_2013.csv", index_col=0)[economy].astype(float))


def items_of(totals: Mapping[str, float], *, interest: bool = False) -> dict[str, Item]:
    """The budget's items from GERS totals. `interest` adds debt interest to other spending."""
    other = totals[UNALLOCATED] + interest * totals["Debt interest"]
    protection = totals["Social protection"]
    pensions, welfare = (totals.get(n, s * protection) for n, s in _SHARES_OF_PROTECTION.items())
    return {
        **{name: Item("tax", totals[name], "Taxes") for name in _TAXES},
        "Rent and other receipts": Item("receipt", totals["Rent and other receipts"], "Receipts"),
        **{name: Item("receipt", totals[name]) for name in ("Operating surplus", NORTH_SEA)},
        **{name: Item("spending", totals[name], name) for name in ("Health", "Education")},
        "Pensions": Item("spending", pensions, "Pensions", follows="pension_age"),
        "Welfare": Item("spending", welfare, "Welfare"),
        UNALLOCATED: Item("spending", other + protection - pensions - welfare),
    }


def from_gers(gers: Gers, population: Population, debt: float, *, interest: bool) -> Budget:
    """A budget from an edition of GERS. Every item grows by its rule from the base year."""
    notes = (ESTIMATED, "No change of policy is assumed after the base year, but for pension ages.")
    return Budget(
        items_of(gers.totals, interest=interest),
        profiles.by_sex(population),
        population,
        gers.gdp,
        debt,
        notes,
    )


def uk_2013(population: Population, *, interest: bool) -> Budget:
    """The UK's budget from 2013. As in the paper, its debt a head equals Scotland's."""
    totals, years = quoted("uk"), np.arange(1, profiles.MEDIUM_TERM + 1)
    debt = (
        _SCOTTISH_DEBT
        * base_population("uk").people.sum()
        / base_population("scotland").people.sum()
    )
    notes = (ESTIMATED, _MEDIUM_TERM)
    budget = Budget(
        items_of(totals, interest=interest),
        profiles.by_sex(population),
        population,
        totals["GDP"],
        debt,
        notes,
    )
    growth, items = profiles.stored()[1], dict(budget.items)

    def grow(name: str, factors: Array) -> None:
        items[name] = replace(items[name], path=tuple((items[name].total * factors).tolist()))

    for name, item in budget.items.items():
        people = weights(item, budget, PENSION_AGES).reshape(len(population.people), -1).sum(axis=1)
        rate = growth.get(item.profile, _PAPERS_PRODUCTIVITY)
        grow(name, people[years] / people[0] * (1 + rate) ** years)
    grow(NORTH_SEA, _NORTH_SEA_LEFT ** (years / years[-1]))
    last = flows(replace(budget, items=items), _PAPERS_PRODUCTIVITY)
    taxes = np.sum([last[name].totals for name in _TAXES], axis=0)
    unlisted = 0 if interest else totals["Debt interest"] * taxes[years[-1]] / taxes[0]
    room = sum(f.sign * f.totals[years[-1]] for n, f in last.items() if n != UNALLOCATED) - unlisted
    grow(UNALLOCATED, (room / items[UNALLOCATED].total) ** (years / years[-1]))
    return replace(budget, items=items)


def scotland_2013(population: Population, uk: Budget, *, interest: bool) -> Budget:
    totals = quoted("scotland")
    budget = Budget(
        items_of(totals, interest=interest),
        uk.profiles,
        population,
        totals["GDP"],
        _SCOTTISH_DEBT,
        uk.notes,
    )
    paths = {name: (item.total, *item.path) for name, item in uk.items.items()}
    return following_uk(budget, paths, uk.population)


def following_uk(
    budget: Budget, paths: Mapping[str, tuple[float, ...]], people: Population
) -> Budget:
    """Give items the paths that the UK's imply, by the method of the paper's Appendix A.

    An item with no age profile grows as the UK's total does.
    """
    base, items = budget.population.first_year, dict(budget.items)
    for name, path in paths.items():
        own, uk = (
            weights(
                items[name],
                replace(budget, population=p.between(base, base + len(path) - 1)),
                PENSION_AGES,
            )
            .reshape(len(path), -1)
            .sum(axis=1)
            for p in (budget.population, people)
        )
        items[name] = replace(items[name], path=from_uk(items[name].total, own, path, uk))
    return replace(budget, items=items)


def devolved_shares(items: Mapping[str, Item], years: range) -> dict[str, Array]:
    """The share of each item that is devolved, by year."""
    return {
        name: pd.Series(amounts).reindex(years).ffill().fillna(0).to_numpy() / items[name].total
        for name, amounts in _DEVOLVED.items()
    }
