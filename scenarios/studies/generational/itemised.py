"""A budget with an item for each published line, and age profiles from the OBR and HMRC."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import FIRST, LAST
from scotmod.data.fiscal.budget import Budget, Item
from scotmod.data.fiscal.finances import NORTH_SEA, Finances
from scotmod.data.population.people import AGES, SEXES, Array, Population
from scotmod.models.generational.flows import PENSION_AGES, entitled

TEMPORARY = "Temporary spending"
_INTEREST = "Interest and dividends"
_FUNCTIONS = {
    "common_services": ("Public and common services", 0.68),
    "international": ("International services", 0.0),
    "defence": ("Defence", 0.0),
    "public_order": ("Public order and safety", 0.92),
    "enterprise": ("Enterprise and economic development", 0.62),
    "science": ("Science and technology", 0.0),
    "employment": ("Employment policies", 0.0),
    "agriculture": ("Agriculture, fisheries and forestry", 0.99),
    "transport": ("Transport", 0.66),
    "environment": ("Environment protection", 0.79),
    "housing": ("Housing and community amenities", 1.0),
    "health": ("Health", 0.99),
    "recreation": ("Recreation, culture and religion", 0.71),
    "education": ("Education", 1.0),
    "eu": ("EU transactions", 0.0),
    "adjustments": ("Accounting adjustments", 0.92),
}
"""Each spending function's name, and its devolved share in GERS 2018-19, Table 3.8."""
_PROTECTION = {
    "Pensions": (8146, 0, "Pensions"),
    "Social care": (2483, 2483, "Social care"),
    "Devolved benefits": (3084, 3084, "Welfare"),
    "Welfare": (24126 - 8146 - 2483 - 3084, 6105 - 2483, "Welfare"),
}
"""Scotland's social protection in GERS 2018-19, Box 3.1 and Tables 3.8 and 4.6: the amount, the
part that is devolved, and its profile. "Devolved benefits" are those of the Scotland Act 2016.
"""
_NOT_TAXES = ("Operating surplus", "Rent and other receipts", "VAT refunds", NORTH_SEA)
_BY_INCOME = {
    "Income tax": "Income tax",
    "Capital gains tax": "Income tax",
    "National insurance": "National insurance",
}
_NORTH_SEA_GROWTH = -0.1
_UNUSUAL = 2.0
"""Spending on a function is temporary if its share is more than so many times the usual."""
_LOCAL_TAXES = ("Council tax", "Business rates")
_SINCE = {
    "Land and buildings transaction tax": (2015, 1.0),
    "Scottish landfill tax": (2015, 1.0),
    "Income tax": (2017, 0.95),
    "Devolved benefits": (2020, 1.0),
}
"""Each item's year of devolution and devolved share. The block grant is adjusted for these."""


def budget_of(
    finances: Finances,
    profiles: dict[str, Array],
    population: Population,
    gdp: float,
    debt: float,
    *,
    counts_twice: bool,
) -> Budget:
    """A budget with an item for each line of the published finances.

    Spending with no age profile grows with the population. Debt interest is an item only with
    `counts_twice`.
    """
    items, notes = dict[str, Item](), list[str]()
    for name, total in finances.receipts.items():
        if name == NORTH_SEA:
            items[name] = Item("receipt", total, growth=_NORTH_SEA_GROWTH)
        elif name in _NOT_TAXES:
            items[name] = Item("receipt", total, per_head=True)
        elif name != _INTEREST:
            items[name] = Item("tax", total, _BY_INCOME.get(name, "Other taxes"))
    if FIRST <= finances.year <= LAST:
        notes.append(
            "Warning: the base year is in the pandemic, and much of its deficit will not last."
        )
    everything, temporary = sum(finances.spending.values()), 0.0
    for key, (name, _) in _FUNCTIONS.items():
        total, usual = finances.spending[key], everything * finances.usual.get(key, 0.0)
        if total - _UNUSUAL * usual > 0.005 * everything and usual > 0:
            notes.append(
                f"£{total - usual:,.0f}m of spending on {name.lower()} is taken to be temporary."
            )
            total, temporary = usual, temporary + total - usual
        has_profile = name in profiles
        items[name] = Item("spending", total, name * has_profile, per_head=not has_profile)
    whole = sum(amount for amount, _, _ in _PROTECTION.values())
    for name, (amount, _, profile) in _PROTECTION.items():
        total = finances.spending["social_protection"] * amount / whole
        follows = "pension_age" if name == "Pensions" else "none"
        items[name] = Item("spending", total, profile, follows=follows)
    items[TEMPORARY] = Item("spending", temporary, path=(0.0,))
    interest = finances.spending["debt_interest"] - finances.receipts.get(_INTEREST, 0.0)
    items["Debt interest"] = Item("spending", interest * counts_twice)
    kept = {name: item for name, item in items.items() if item.total}
    return Budget(
        kept, profiles, population, gdp, debt, tuple(notes), None if counts_twice else interest
    )


def devolved_in(budget: Budget) -> tuple[dict[str, float], list[str]]:
    """Each item's devolved share in the base year, and the items that adjust the block grant."""
    shares = dict(_FUNCTIONS.values()) | dict.fromkeys(_LOCAL_TAXES, 1.0)
    shares |= {name: part / amount for name, (amount, part, _) in _PROTECTION.items()}
    year = budget.population.first_year
    shares |= {name: share * (year >= since) for name, (since, share) in _SINCE.items()}
    shares = {name: share for name, share in shares.items() if share and name in budget.items}
    return shares, [name for name in _SINCE if name in shares]


def profiles_of(
    obr: pd.DataFrame, incomes: pd.DataFrame, uk: Finances, population: Population
) -> dict[str, Array]:
    """The profile of each tax and kind of spending, by sex and age.

    `obr` is by age, `incomes` by sex and age group, and `population` is the UK's. The OBR's tax
    profile covers all taxes, so other taxes are what is left after income tax and national
    insurance. Its welfare includes pensions, so other welfare is what a flat pension leaves.
    """
    people, retired = population.people[0], entitled(population, PENSION_AGES)[0]

    def scaled(shape: Array, total: float) -> Array:
        both: Array = np.broadcast_to(shape, people.shape) * total / (shape * people).sum()
        return both

    by_age = {name: np.interp(AGES, obr.index, values) for name, values in obr.items()}
    income_tax = scaled(_a_head(incomes["tax"], people), uk.receipts["Income tax"])
    insurance = scaled(
        _a_head(incomes["income"], people) * (1 - retired), uk.receipts["National insurance"]
    )
    taxes = sum(v for name, v in uk.receipts.items() if name not in (*_NOT_TAXES, _INTEREST))
    others = scaled(by_age["tax"], taxes) - (income_tax + insurance).mean(axis=0)
    pensions = _PROTECTION["Pensions"][0]
    benefits = sum(amount for amount, _, profile in _PROTECTION.values() if profile == "Welfare")
    welfare = scaled(by_age["welfare"], pensions + benefits)
    floor = welfare[0, 25:55].min()
    rest = np.where(AGES < 60, welfare, (welfare - scaled(retired, pensions)).clip(min=floor))
    return {
        "Income tax": income_tax,
        "National insurance": insurance,
        "Other taxes": others.clip(min=0),
        "Health": scaled(by_age["health"], 1.0),
        "Education": scaled(by_age["education"], 1.0),
        "Social care": scaled(by_age["adult social care"], 1.0),
        "Pensions": retired,
        "Welfare": rest,
    }


def _a_head(totals: pd.Series, people: Array) -> Array:
    """Amounts a head by sex and age, interpolated between the middle ages of the age groups."""
    rows = []
    for k, sex in enumerate(SEXES):
        own = totals[sex].sort_index()
        groups = np.split(AGES, own.index)[1:]
        middles = [np.average(ages, weights=people[k, ages] + 1e-9) for ages in groups]
        means = [total / people[k, ages].sum() for total, ages in zip(own, groups, strict=True)]
        rows.append(np.interp(AGES, [own.index[0] - 1, *middles], [0.0, *means]))
    return np.array(rows)
