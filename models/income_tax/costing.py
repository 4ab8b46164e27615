"""What a change of schedule yields, before and after taxpayers respond.

The response follows the Scottish Fiscal Commission's method. `EQUATIONS` states it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scotmod.calibration.income_tax.distribution import Distribution
from scotmod.calibration.income_tax.schedules import NationalInsurance, Schedule
from scotmod.data.fiscal.incomes import Figures

EQUATIONS = {
    "taxable": (
        "income - max(0, allowance - max(0, income - 100000) / 2)",
        "The allowance is the starter band's threshold",
    ),
    "tax": ("sum(rate * taxable income in the band)", "Over the bands"),
    "retention": (
        "1 - marginal rate - national insurance rate",
        "The marginal rate is half as much again where the allowance is withdrawn",
    ),
    "static": ("new tax - old tax", "At unchanged incomes"),
    "marginal": (
        "elasticity * (new retention / old retention - 1) * old taxable * new marginal rate",
        "The tax on the change in declared income",
    ),
    "average": (
        "-factor * (static - change in the top band's rate * taxable income in that band)",
        "The tax lost as people stop work or move",
    ),
    "net": ("static + marginal + average", "Summed over taxpayers"),
}
"""For one taxpayer: each term's formula, and a word on it."""


class Response(NamedTuple):
    """An elasticity and a factor for each range of income. `limits` divide the ranges."""

    limits: Figures
    elasticities: Figures
    factors: Figures


class Costing(NamedTuple):
    """Slices of taxpayers: their number and mean income, and amounts for each person, in £.

    `tax` is before the change. `marginal` and `average` are the two parts of the response.
    """

    people: Figures
    incomes: Figures
    tax: Figures
    static: Figures
    marginal: Figures
    average: Figures

    @property
    def behaviour(self) -> Figures:
        return self.marginal + self.average

    def total(self, amounts: Figures) -> float:
        """In £m."""
        return float(self.people @ amounts / 1e6)


@dataclass(frozen=True)
class Taxpayers:
    """A year's incomes, the rules that they are under, and how they respond to a change."""

    incomes: Distribution
    schedule: Schedule
    nics: NationalInsurance
    response: Response

    def cost(self, new: Schedule, cuts: Iterable[float] = ()) -> Costing:
        """Every amount is linear in income within a slice, so the totals are exact.

        Slices are also divided at the incomes in `cuts`.
        """
        old, response = self.schedule, self.response
        people, incomes = self.incomes.slices(
            [*old.kinks, *new.kinks, self.nics.limit, *response.limits, *cuts]
        )
        ranges = np.searchsorted(response.limits, incomes)
        tax, taxable = old.tax(incomes), old.taxable(incomes)
        static = new.tax(incomes) - tax

        kept = 1 - self.nics.marginal_rate(incomes)
        before, after = old.marginal_rate(incomes), new.marginal_rate(incomes)
        growth = response.elasticities[ranges] * (before - after) / (kept - before)
        marginal = np.maximum(growth, -1) * taxable * after

        was, now = old.is_top_band(incomes), new.is_top_band(incomes)
        start = np.maximum(was @ old.thresholds, now @ new.thresholds)
        at_margin = (now @ new.rates - was @ old.rates) * (taxable - old.taxable(start))
        average = -response.factors[ranges] * (static - at_margin)
        return Costing(people, incomes, tax, static, marginal, average)
