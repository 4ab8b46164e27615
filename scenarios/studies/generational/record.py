"""Generational accounts as the tables and the layout of a run's results."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from scotmod.data.fiscal.budget import Budget
from scotmod.data.population.people import SEXES, Array
from scotmod.models.generational.accounts import Accounts
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.studies.generational.inputs import BUNDLED, Inputs
from scotmod.scenarios.studies.generational.itemised import TEMPORARY
from scotmod.scenarios.studies.generational.schema import GenerationalScenario
from scotmod.scenarios.studies.study import About, Findings

_OLDEST = 100
ONCE = "tax_rise_debt_once_pct_gdp"
_VARIABLES = {
    "tax_rise_pct_gdp": ("Tax rise that closes the gap", "% of GDP"),
    ONCE: ("Tax rise with the debt counted once", "% of GDP"),
    "tax_rise_pct": ("Tax rise, as a share of taxes", "%"),
    "spending_cut_pct_gdp": ("Spending cut that closes the gap", "% of GDP"),
    "spending_cut_pct": ("Spending cut, as a share of spending", "%"),
    "gap": ("Fiscal gap", "% of one year's GDP"),
    "account": ("Generational account", "£"),
    "spending_pct_gdp": ("Spending", "% of GDP"),
    "revenue_pct_gdp": ("Revenue", "% of GDP"),
    "deficit_pct_gdp": ("Spending less revenue", "% of GDP"),
    "primary_deficit_pct_gdp": ("Deficit before interest", "% of GDP"),
    "debt_pct_gdp": ("Debt at the start of the year", "% of GDP"),
    "gdp": ("GDP", "£m"),
    "population": ("Population", "people"),
}


def long_table(
    accounts: Accounts,
    headline: Mapping[tuple[str, str], float],
    budget: Budget,
    gdp: Array,
    rate: float,
) -> pd.DataFrame:
    """The base year's figures, and then the paths with no change of policy."""
    years = [str(year) for year in budget.population.years]
    totals = accounts.by_age().loc[:_OLDEST].sum(axis=1)
    once = {**headline, ("account", "future"): accounts.future}
    once |= {("account", str(age)): value for age, value in totals.items()}
    (spending, revenue), debt = _sides(accounts), [budget.debt]
    deficit = spending - revenue
    for borrowed in deficit[:-1]:
        debt.append((debt[-1] + borrowed) * (1 + rate))
    paths = {
        ("spending_pct_gdp", ""): 100 * spending / gdp,
        ("revenue_pct_gdp", ""): 100 * revenue / gdp,
    }
    if budget.interest is not None:
        paths["primary_deficit_pct_gdp", ""] = 100 * deficit / gdp
        deficit = deficit + np.append(budget.interest, np.array(debt[1:]) * rate / (1 + rate))
    paths |= {
        ("deficit_pct_gdp", ""): 100 * deficit / gdp,
        ("debt_pct_gdp", ""): 100 * np.array(debt) / gdp,
        ("gdp", ""): gdp,
        ("population", ""): accounts.people.sum(axis=1),
    }
    first, later = np.array(list(once.values())), np.array(list(paths.values()))
    parts = [
        tabulate(list(once), years[:1], first, first),
        tabulate(list(paths), years, later, later),
    ]
    return pd.concat(parts, ignore_index=True)


def _sides(accounts: Accounts) -> tuple[Array, Array]:
    """Spending and revenue by year."""
    spending, revenue = (
        sum(
            (f.totals for f in accounts.flows.values() if f.sign == sign),
            0.0 * accounts.people[:, 0],
        )
        for sign in (-1, 1)
    )
    return spending, revenue


def comparison(
    worked: Mapping[str, tuple[Accounts, Array]],
    rises: Mapping[str, Mapping[tuple[str, str], float]],
    years: range,
) -> dict[str, pd.DataFrame]:
    """Several budgets side by side, from each one's accounts and GDP. Interest is left out."""
    rows, paths = [], dict[str, Array]()
    for name, (accounts, gdp) in worked.items():
        spending, revenue = (100 * side / gdp for side in _sides(accounts))
        paths |= {f"{name}: spending": spending, f"{name}: revenue": revenue}
        paths[f"{name}: gap"] = gap = spending - revenue
        rows.append(
            {
                "Budget": name,
                "Tax rise, % of GDP": rises[name]["tax_rise_pct_gdp", "intertemporal"],
                f"Gap in {years[0]}, % of GDP": gap[0],
                f"Gap in {years[-1]}, % of GDP": gap[-1],
                "A newborn's account, £": accounts.by_age().loc[0].sum(),
                "Future generations', £": accounts.future,
            }
        )
    by_year = pd.DataFrame(paths, years).reset_index(names="Year")
    return {"Beside the UK": pd.DataFrame(rows), "Budgets by year": by_year}


def tables(accounts: Accounts, budget: Budget) -> dict[str, pd.DataFrame]:
    """The report's tables by age and by year. Items that share an age profile are grouped."""
    years, flows = budget.population.years, accounts.flows
    groups = {name: budget.items[name].profile if name in budget.items else name for name in flows}
    by_item = accounts.by_age().loc[:_OLDEST]
    people = accounts.people[0][by_item.index]
    a_head = pd.DataFrame(
        {n: 1e6 * flows[n].amounts[0][by_item.index] / people for n in by_item}, by_item.index
    )
    by_group = by_item.T.groupby(groups, sort=False).sum().T
    pyramid = {
        f"{sex.capitalize()}s, {years[t]}": budget.population.people[t, k]
        for t in (0, -1)
        for k, sex in enumerate(SEXES)
    }
    by_age = {
        "Accounts": pd.concat([by_group.sum(axis=1).rename("All items"), by_group], axis=1),
        "Accounts by item": by_item,
        "Profiles": a_head.T.groupby(groups, sort=False).sum().T,
        "Population": pd.DataFrame(pyramid),
    }
    totals = pd.DataFrame({name: flow.totals for name, flow in flows.items()}, years)
    return {name: table.reset_index(names="Age") for name, table in by_age.items()} | {
        "Totals": totals.reset_index(names="Year"),
        "Present values by item": accounts.contributions.reset_index(names="Item"),
    }


def findings(
    scenario: GenerationalScenario,
    inputs: Inputs,
    table: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
) -> Findings:
    """The run's findings, without the checks, which the study adds."""
    budget = inputs.budget
    years, reported = budget.population.years, set(table["variable"])
    is_published = bool(inputs.source) or scenario.inputs in BUNDLED
    source = inputs.source or ("GERS 2013-14" if is_published else scenario.inputs)
    deficit = "primary_deficit_pct_gdp" if budget.interest is not None else "deficit_pct_gdp"
    shown = {
        "Beside the UK": 1,
        "Budgets by year": 10,
        "Accounts": 5,
        "Sensitivity": 1,
        "Migration": 1,
    }
    edited = {name.lower() for name, keys in scenario.items.items() if keys.total is not None}
    parameters = [
        ("discount_rate", "", scenario.discount_rate, "assumed", "Real, a year"),
        ("productivity", "", scenario.productivity, "assumed", "Real growth a year"),
        ("debt", "", budget.debt, "assumed", "£m; unless set, a population share of the UK's"),
        (
            "gdp",
            "",
            budget.gdp,
            "published" if is_published else "given",
            "The national accounts" if inputs.source else source,
        ),
    ] + [
        (
            "total",
            name,
            item.total,
            *(
                ("assumed", "Set in the scenario")
                if name.lower() in edited
                else _origin(name, source, is_published=is_published)
            ),
        )
        for name, item in budget.items.items()
    ]
    changes = [
        f"{name}: {keys.model_dump(exclude_none=True)}" for name, keys in scenario.items.items()
    ]
    changes += [f"{part} like the UK's" for part in scenario.like_uk]
    return Findings(
        table=table,
        tables=tables,
        setting={
            "Inputs": inputs.source or scenario.inputs,
            "Budget": scenario.budget,
            "Discount rate": f"{100 * scenario.discount_rate:g}%",
            "Productivity": f"{100 * scenario.productivity:g}%",
            "Steady state": str(years[-1]),
            **(
                {"Changed": "; ".join(changes).translate(str.maketrans("", "", '{}"'))}
                if changes
                else {}
            ),
        },
        notes=list(budget.notes),
        data_notes=[f"The population is from {scenario.population}"] * bool(scenario.population),
        parameters=[
            dict(zip(("name", "for", "value", "origin", "source"), row, strict=True))
            for row in parameters
        ],
        variables={
            name: About(label, units, "balance")
            for name, (label, units) in _VARIABLES.items()
            if name in reported
        },
        layout={
            "columns": {str(years[0]): str(years[0])},
            "headline": [name for name in list(_VARIABLES)[:7] if name in reported],
            "subject": "The permanent tax rise that closes the intertemporal fiscal gap",
            "headline_indices": {"account": ["0", "20", "65", "future"]},
            "footnote": (
                f"An account is a person's net taxes from now on, at {years[0]} prices, by age."
            ),
            "charts": [["spending_pct_gdp", "revenue_pct_gdp"], [deficit], ["debt_pct_gdp"]],
            "figures": [
                {"table": "Accounts", "title": "Accounts by age", "units": "£", "kind": "lines"},
                {
                    "table": "Profiles",
                    "title": f"Age profiles in {years[0]}",
                    "units": "£ a head",
                    "kind": "lines",
                },
                {
                    "table": "Population",
                    "title": "Population",
                    "units": "people",
                    "kind": "pyramid",
                },
            ],
            "shown_tables": {name: step for name, step in shown.items() if name in tables},
            "beside": {ONCE: "With the debt counted once, as it should be, it is"}
            if ONCE in reported
            else {},
            "shows": "levels",
        },
    )


def _origin(item: str, source: str, *, is_published: bool) -> tuple[str, str]:
    if not is_published:
        return "given", source
    if item in ("Pensions", "Welfare", "Other spending", "Social care", "Devolved benefits"):
        return (
            "estimated",
            f"{source}, with social protection split as for Scotland in GERS 2018-19",
        )
    return ("estimated" if item == TEMPORARY else "published"), source
