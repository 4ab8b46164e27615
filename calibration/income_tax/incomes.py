"""The incomes that Scotland taxes in any year: a survey's, moved by pay and employment."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import prod
from typing import Any

import numpy as np

from scotmod.calibration.income_tax.defaults import USUAL_GROWTH
from scotmod.calibration.income_tax.distribution import Distribution
from scotmod.calibration.income_tax.fitting import Fitted
from scotmod.data.bundled import FOLDER
from scotmod.data.fiscal.payrolls import Growth


@dataclass(frozen=True)
class Evidence:
    """Fitted surveys and growth, by year. `assumed` is the growth of a year that has no figures."""

    surveys: Mapping[int, Fitted]
    growth: Mapping[int, Growth]
    assumed: Growth = USUAL_GROWTH

    def nearest(self, year: int, *, by_band: bool = False) -> Fitted:
        """The survey nearest to a year, or the later of two. `by_band` needs Table 3.16."""
        surveys = [s for s in self.surveys.values() if s.taxed or not by_band]
        return min(surveys, key=lambda survey: (abs(survey.year - year), -survey.year))

    def factors(self, start: int, end: int) -> tuple[float, float]:
        """What pay and the number of employees are multiplied by, from one year to another."""
        years = [self.growth.get(year, self.assumed) for year in years_between(start, end)]
        way = 1 if end > start else -1
        return prod(1 + y.pay for y in years) ** way, prod(1 + y.employees for y in years) ** way

    def incomes(self, year: int, survey: Fitted | None = None) -> Distribution:
        """A year's taxed incomes, grown from this survey or else from the nearest."""
        survey = survey or self.nearest(year)
        return (survey.taxed or self._taxed(survey)).moved(*self.factors(survey.year, year))

    def _taxed(self, survey: Fitted) -> Distribution:
        """Without Table 3.16, taxed income stands to total income as in a survey that has it.

        The two are compared at the same real incomes. Any rise in the share of savings and
        dividends is taken off.
        """
        like, total = self.nearest(survey.year, by_band=True), survey.total
        assert like.taxed
        same = total.knots * self.factors(survey.year, like.year)[0]
        density = total.density * like.taxed.at(same) / like.total.at(same)
        tail = total.tail * like.taxed.tail / like.total.tail
        return Distribution(total.knots, density, tail).moved(survey.earned / like.earned)


def years_between(start: int, end: int) -> range:
    """The years whose growth lies between two others, in either order."""
    return range(min(start, end) + 1, max(start, end) + 1)


@cache
def bundled_evidence() -> Evidence:
    given = tomllib.loads((FOLDER / "income_tax" / "incomes.toml").read_text(encoding="utf-8"))
    return Evidence(
        {int(year): _fitted(int(year), survey) for year, survey in given["survey"].items()},
        {int(year): Growth(*rates) for year, rates in given["growth"].items()},
    )


def _fitted(year: int, given: Mapping[str, Any]) -> Fitted:
    knots = np.array(given["knots"], float)
    shapes = {
        name: Distribution(knots, np.array(given[name]), given[f"{name}_tail"])
        for name in ("total", "taxed")
        if name in given
    }
    taxed = shapes.get("taxed")
    return Fitted(year, shapes["total"], given["earned"], taxed, given.get("liabilities"))
