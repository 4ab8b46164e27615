"""Each year's rates and thresholds, and the tax that they charge on an income."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from scotmod.data.bundled import FOLDER
from scotmod.data.fiscal.incomes import Figures

TAPER_START = 100_000.0
"""Above this income, the personal allowance is withdrawn."""
TAPER = 0.5
"""The allowance lost for each further pound."""


@dataclass(frozen=True)
class Schedule:
    """Each band's rate, and the income above which it starts, counting the allowance.

    The first band starts at the personal allowance. An income is before that allowance, and after
    other reliefs.
    """

    bands: tuple[str, ...]
    thresholds: Figures
    rates: Figures

    @property
    def allowance(self) -> float:
        return float(self.thresholds[0])

    @property
    def taper_end(self) -> float:
        return TAPER_START + self.allowance / TAPER

    @property
    def kinks(self) -> list[float]:
        """The incomes at which the marginal rate changes."""
        return [*self.thresholds.tolist(), TAPER_START, self.taper_end]

    def taxable(self, incomes: Figures) -> Figures:
        withdrawn = (TAPER * (incomes - TAPER_START)).clip(0, self.allowance)
        return np.asarray(np.maximum(incomes - self.allowance + withdrawn, 0))

    def in_bands(self, incomes: Figures) -> Figures:
        """The taxable income in each band: a row for each income, and a column for each band."""
        limits = self.taxable(self.thresholds)
        return (self.taxable(incomes)[:, None] - limits).clip(0, np.diff(limits, append=np.inf))

    def tax(self, incomes: Figures) -> Figures:
        return self.in_bands(incomes) @ self.rates

    def is_top_band(self, incomes: Figures) -> Figures:
        """One in the highest band that each income reaches, and zero in the others."""
        reached = (incomes[:, None] > self.thresholds).astype(float)
        return -np.diff(reached, append=0)

    def marginal_rate(self, incomes: Figures) -> Figures:
        """The tax on an extra pound, including the effect of any allowance that is withdrawn."""
        is_tapered = (incomes > TAPER_START) & (incomes < self.taper_end)
        return self.is_top_band(incomes) @ self.rates * (1 + TAPER * is_tapered)


class NationalInsurance(NamedTuple):
    """Employees' rates below and above the upper earnings limit."""

    main_rate: float
    limit: float
    upper_rate: float

    def marginal_rate(self, incomes: Figures) -> Figures:
        return np.where(incomes > self.limit, self.upper_rate, self.main_rate)


class TaxYear(NamedTuple):
    """`outturn` is HMRC's figure for the revenue, in £m, once there is one."""

    schedule: Schedule
    nics: NationalInsurance
    source: str
    outturn: float | None

    @property
    def rest_of_uk(self) -> Schedule:
        """The UK's own schedule. It has Scotland's allowance and top threshold in each of these
        years, and its higher rate starts at the upper earnings limit.
        """
        starts = [self.schedule.allowance, self.nics.limit, self.schedule.thresholds[-1]]
        return Schedule(("basic", "higher", "top"), np.array(starts), np.array([0.2, 0.4, 0.45]))


@cache
def tax_years() -> dict[int, TaxYear]:
    """By the year in which each starts."""
    text = (FOLDER / "income_tax" / "years.toml").read_text(encoding="utf-8")
    return {
        int(year): TaxYear(
            Schedule(tuple(given["bands"]), *np.array([*given["bands"].values()], float).T),
            NationalInsurance(*given["nics"]),
            given["source"],
            given.get("outturn"),
        )
        for year, given in tomllib.loads(text).items()
    }


def year_name(year: int) -> str:
    """Such as 2023-24."""
    return f"{year}-{(year + 1) % 100:02}"
