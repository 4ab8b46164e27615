"""Generational accounts, from a scenario to its results or its checks."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.fiscal.budget import Budget
from scotmod.data.population.people import Array
from scotmod.models.generational.accounts import GAPS, Accounts, present_value
from scotmod.models.generational.devolution import OTHER_FUNDING, Place, Settlement, devolved
from scotmod.models.generational.flows import PENSION_AGES, Flow, flows
from scotmod.models.population import labour_force
from scotmod.models.population.bundled import participation
from scotmod.models.population.recent import with_migrants
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.generational import cases, checks, itemised, record
from scotmod.scenarios.studies.generational.changes import changes_in_words
from scotmod.scenarios.studies.generational.inputs import Inputs, read_inputs
from scotmod.scenarios.studies.generational.schema import GenerationalScenario
from scotmod.scenarios.studies.study import Findings, Study, Variant

_RATE_STEPS, _GROWTH_STEPS = (-0.005, 0, 0.01, 0.02), (-0.005, 0, 0.005)
_MIGRATION_STEP = 0.002
_COLUMNS = ["Intertemporal gap, % of GDP", *[f"Tax rise, % of GDP: {gap}" for gap in GAPS]]


class GenerationalStudy(Study[GenerationalScenario]):
    """A study of generational accounts. There is no solver, so `build` does most of the work."""

    schema = GenerationalScenario

    def build(self, blocks: Mapping[str, Any]) -> None:
        if blocks:
            raise InputError("Generational accounts have no equation blocks. Edit the items.")
        scenario = self.scenario
        self.inputs = read_inputs(self.files, scenario)
        own = {
            sex: {int(y): age for y, age in ages.items()}
            for sex, ages in scenario.pension_age.items()
            if ages
        }
        self._timetable = PENSION_AGES | own
        self.accounts, self.gdp = self._work_out(self.inputs, scenario.budget)

    def solve(self, progress: Progress) -> Findings:
        scenario, inputs = self.scenario, self.inputs
        headline = self._headline(inputs, scenario.budget)
        if scenario.debt_interest:
            once = read_inputs(self.files, scenario.model_copy(update={"debt_interest": False}))
            rises = self._headline(once, scenario.budget)
            headline |= {(record.ONCE, gap): rises["tax_rise_pct_gdp", gap] for gap in GAPS}
        shown = self._shown(inputs, scenario.budget)
        table = record.long_table(self.accounts, headline, shown, self.gdp, scenario.discount_rate)
        tables = record.tables(self.accounts, inputs.budget) | self._comparison()
        tables |= {"Sensitivity": self._sensitivity(), "Migration": self._migration()}
        found = record.findings(scenario, replace(inputs, budget=shown), table, tables)
        notes = [*found.notes, *self._devolution_notes()]
        changes = list(changes_in_words(scenario, inputs.budget.items))
        return replace(found, notes=notes, changes=changes, checks=self.check(progress))

    def check(self, progress: Progress) -> list[Check]:
        return checks.all_checks(
            self.accounts, self.scenario.discount_rate, self.scenario.productivity
        )

    def variants(self) -> list[Variant]:
        steps = {
            "The discount rate": ("discount_rate", 0.005, "half a point"),
            "Growth of productivity": ("productivity", 0.005, "half a point"),
            "Migration from abroad": ("extra_migration", 10_000, "10,000 a year"),
        }
        return [
            Variant(label, f"{size} {side}", {key: getattr(self.scenario, key) + sign * step})
            for label, (key, step, size) in steps.items()
            for sign, side in ((-1, "lower"), (1, "higher"))
        ]

    def equations(self) -> NoReturn:
        raise InputError(
            "Generational accounts are sums and not a system. See docs/generational.md."
        )

    def _shown(self, inputs: Inputs, which: str) -> Budget:
        """The budget to report. A devolved budget bears none of the UK's debt.

        The paper's 2013 case keeps the debt, as the paper's equation 1 does.
        """
        budget = inputs.budget
        if which == "devolved" and inputs.source:
            return replace(budget, debt=0.0, interest=0.0)
        return budget

    def _work_out(
        self, inputs: Inputs, which: str, rates: tuple[float, float] | None = None
    ) -> tuple[Accounts, Array]:
        scenario, budget, uk = self.scenario, self._shown(inputs, which), inputs.uk
        rate, productivity = rates or (scenario.discount_rate, scenario.productivity)
        own, people = (
            flows(budget, productivity, self._timetable),
            budget.population.people.sum(axis=1),
        )
        gdp = _gdp(budget, own, productivity)
        if uk and "deficits" in scenario.like_uk:
            own = _with_uk_deficits(own, gdp, uk, productivity)
        if uk and which == "devolved":
            theirs = Place(
                flows(uk, productivity, self._timetable), uk.population.people.sum(axis=1)
            )
            own = devolved(Place(own, people), theirs, self._settlement(inputs), productivity)
        return Accounts(own, people, budget.debt, rate, productivity), gdp

    def _headline(
        self, inputs: Inputs, which: str, rates: tuple[float, float] | None = None
    ) -> dict[tuple[str, str], float]:
        rates = rates or (self.scenario.discount_rate, self.scenario.productivity)
        return _headline(*self._work_out(inputs, which, rates), *rates)

    def _settlement(self, inputs: Inputs) -> Settlement:
        keys, budget, years = (
            self.scenario.devolution,
            inputs.budget,
            inputs.budget.population.years,
        )
        if not inputs.source:
            shares = cases.devolved_shares(budget.items, years)
            grant = keys.block_grant or cases.GRANT_IN_2013
            return Settlement(shares, grant, keys.inflation, keys.adjustment == "per_head")
        fixed, adjusted = itemised.devolved_in(budget)
        return Settlement(
            {name: np.full(len(years), share) for name, share in fixed.items()},
            keys.block_grant or cases.BLOCK_GRANTS.get(years[0]),
            keys.inflation,
            keys.adjustment != "own_value",
            adjusted,
        )

    def _devolution_notes(self) -> list[str]:
        inputs = self.inputs
        if not (self.scenario.budget == "devolved" or (inputs.source and inputs.uk)):
            return []
        terms = self._settlement(inputs)
        other = self._work_out(inputs, "devolved")[0].flows[OTHER_FUNDING].totals[0]
        origin = "as set" if self.scenario.devolution.block_grant else "as published"
        grant = (
            "The devolved budget's block grant is estimated, as what balances the base year. Give "
            "the published one as devolution.block_grant."
            if terms.grant is None
            else f"The devolved budget's block grant starts at £{terms.grant:,.0f}m, {origin}. "
            f"Other funding of £{other:,.0f}m, such as accounting adjustments, balances the "
            "base year."
        )
        debt = "It bears none of the UK's debt." if inputs.source else "It bears the debt too."
        return [f"{grant} {debt}"]

    def _comparison(self) -> dict[str, pd.DataFrame]:
        """Scotland's two budgets beside the UK's, which takes none of the scenario's changes."""
        inputs, scenario = self.inputs, self.scenario
        if not (inputs.source and inputs.uk):
            return {}
        budgets = {
            "Scotland": (inputs, "whole"),
            "Scotland, devolved": (inputs, "devolved"),
            "UK": (Inputs(inputs.uk, None, inputs.source), "whole"),
        }
        worked = {name: self._work_out(*budget) for name, budget in budgets.items()}
        rates = scenario.discount_rate, scenario.productivity
        rises = {name: _headline(*each, *rates) for name, each in worked.items()}
        return record.comparison(worked, rises, inputs.budget.population.years)

    def _migration(self) -> pd.DataFrame:
        """The gaps with net migration higher or lower by 0.2% of the population a year."""
        inputs, rows = self.inputs, []
        people = inputs.budget.population
        step = float(f"{_MIGRATION_STEP * people.people[0].sum():.1g}")
        for extra in (-step, 0.0, step):
            with suppress(InputError):  # fewer migrants would leave some age with less than no one
                budget = replace(inputs.budget, population=with_migrants(people, extra))
                found = self._headline(replace(inputs, budget=budget), self.scenario.budget)
                rises = [found["tax_rise_pct_gdp", gap] for gap in GAPS]
                rows.append([int(extra), found["gap", GAPS[0]], *rises])
        return pd.DataFrame(rows, columns=["Extra migrants a year", *_COLUMNS])

    def _sensitivity(self) -> pd.DataFrame:
        """The gaps at other discount and productivity rates, where present values are finite."""
        scenario, rows = self.scenario, []
        fastest = max(
            [i.growth for i in self.inputs.budget.items.values() if i.growth is not None],
            default=-1.0,
        )
        for rate in (round(scenario.discount_rate + step, 10) for step in _RATE_STEPS):
            for growth in (round(scenario.productivity + step, 10) for step in _GROWTH_STEPS):
                if rate > max(growth, fastest):
                    found = self._headline(self.inputs, scenario.budget, (rate, growth))
                    rises = [found["tax_rise_pct_gdp", gap] for gap in GAPS]
                    rows.append([100 * rate, 100 * growth, found["gap", GAPS[0]], *rises])
        return pd.DataFrame(rows, columns=["Discount rate, %", "Productivity, %", *_COLUMNS])


def _gdp(budget: Budget, own: Mapping[str, Flow], productivity: float) -> Array:
    """GDP by year. It grows with taxes while any has a path, then with productivity and workers."""
    taxes = [name for name, item in budget.items.items() if item.kind == "tax"]
    workers = labour_force(budget.population, participation()).sum(axis=1)
    steps = (1 + productivity) * workers[1:] / workers[:-1]
    years = max([len(budget.items[name].path) for name in taxes], default=0)
    if years:
        revenue = np.sum([own[name].totals[: years + 1] for name in taxes], axis=0)
        steps[:years] = revenue[1:] / revenue[:-1]
    return np.append(budget.gdp, budget.gdp * steps.cumprod())


def _with_uk_deficits(
    own: dict[str, Flow], gdp: Array, uk: Budget, productivity: float
) -> dict[str, Flow]:
    """The flows, with other spending set to give the UK's primary balance as a share of GDP.

    After the medium term, that spending grows from the level that it reached.
    """
    theirs, years = flows(uk, productivity), len(uk.items[cases.UNALLOCATED].path) + 1
    wanted = sum(f.sign * f.totals for f in theirs.values()) / _gdp(uk, theirs, productivity) * gdp
    spending = own[cases.UNALLOCATED]
    factors = 1 + (sum(f.sign * f.totals for f in own.values()) - wanted) / spending.totals
    factors[years:] = factors[years - 1]
    return own | {cases.UNALLOCATED: spending.scaled(factors)}


def _headline(
    accounts: Accounts, gdp: Array, rate: float, productivity: float
) -> dict[tuple[str, str], float]:
    """Each fiscal gap, and the tax rise or spending cut that closes it.

    A rise as a share of GDP is the present value of its yield over that of GDP.
    """
    found, worth = {}, present_value(gdp, productivity, rate)
    for gap in GAPS:
        found["gap", gap] = 100 * accounts.gap(gap) / gdp[0]
        for name, kind in (("tax_rise", "tax"), ("spending_cut", "spending")):
            if any(flow.kind == kind for flow in accounts.flows.values()):
                names = [n for n, flow in accounts.flows.items() if flow.kind == kind]
                base = abs(accounts.contributions.loc[names, GAPS[0]].sum())
                found[f"{name}_pct", gap] = percent = 100 * accounts.closing(gap, kind)
                found[f"{name}_pct_gdp", gap] = percent * base / worth
    if ("tax_rise_pct", GAPS[0]) not in found:
        raise InputError('No item is of the kind "tax", so no tax rise can close the gap.')
    return found
