"""Equations 1 to 5 of Lisenkova and others (2015). Everything is discounted once, to the base year.

After the last year the population stays as it is and each item grows at its own rate, so the
infinite sums are geometric.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.population.people import Array
from scotmod.models.generational.flows import Flow

GAPS = ("intertemporal", "intergenerational")
_MILLION = 1e6


def present_value(values: Array, growth: float, rate: float) -> float:
    """The present value of yearly amounts from the base year. The last then grows for ever."""
    discounted = values / (1 + rate) ** np.arange(len(values))
    return float(discounted.sum() + discounted[-1] * (1 + growth) / (rate - growth))


def by_cohort(flow: Flow, rate: float) -> Array:
    """Each cohort's total present value (equation 2), from the oldest alive to the last born."""
    years, ages = flow.amounts.shape
    beyond = flow.amounts[-1] * (1 + flow.growth) ** np.arange(1, ages)[:, None]
    discounted = (
        np.vstack([flow.amounts, beyond]) / (1 + rate) ** np.arange(years + ages - 1)[:, None]
    )
    return np.array([np.trace(discounted, offset=age) for age in range(ages - 1, -years, -1)])


class Accounts:
    """`people` are by year and age. Totals are in £m, and accounts in £ a person."""

    def __init__(
        self,
        flows: Mapping[str, Flow],
        people: Array,
        debt: float,
        rate: float,
        productivity: float,
    ) -> None:
        rates = {"productivity": productivity} | {f'"{n}"': f.growth for n, f in flows.items()}
        for name, growth in rates.items():
            if rate <= growth:
                raise InputError(
                    f"The discount rate ({rate:g}) must be above the growth of {name} "
                    f"({growth:g}), "
                    "or present values are infinite."
                )
        if not people[0, 0] > 0 or not people[1:, 0].any():
            raise InputError(
                "The population has no newborns, so future generations have no account."
            )
        self.flows, self.people, self.debt = flows, people, debt
        ages = people.shape[1]
        living, future, unallocated = {}, {}, {}
        for name, flow in flows.items():
            if flow.amounts.ndim == 1:
                unallocated[name] = flow.sign * present_value(flow.amounts, flow.growth, rate)
                continue
            cohorts = flow.sign * by_cohort(flow, rate)
            living[name] = cohorts[:ages][::-1]
            future[name] = cohorts[ages:].sum() + cohorts[-1] * (1 + flow.growth) / (
                rate - flow.growth
            )
        self.living = pd.DataFrame(living, range(ages), dtype=float)
        births = people[:, 0] * (1 + productivity) ** np.arange(len(people))
        self._births = present_value(births, productivity, rate) - births[0]
        own = self.living.sum().add(pd.Series(unallocated, dtype=float), fill_value=0.0)
        newborn = self.living.loc[0] / people[0, 0] * self._births
        self.contributions = pd.DataFrame(
            {
                gap: own.add(later, fill_value=0.0)[list(flows)]
                for gap, later in zip(GAPS, (pd.Series(future, dtype=float), newborn), strict=True)
            }
        )
        self._owed = debt - own.sum()

    def by_age(self) -> pd.DataFrame:
        """The account of a person of each age, by item (equation 2). Empty ages are left out."""
        alive = self.people[0] > 0
        return _MILLION * self.living[alive].div(self.people[0][alive], axis="index")

    @property
    def future(self) -> float:
        """Equation 3: what each future generation must pay, adjusted for growth."""
        return float(_MILLION * self._owed / self._births)

    def gap(self, which: str) -> float:
        """The intertemporal gap (equation 5) or the intergenerational gap (equation 4), in £m."""
        return float(self.debt - self.contributions[which].sum())

    def closing(self, which: str, kind: str) -> float:
        """The permanent rise in every tax, or cut in all spending, that closes a gap: a
        fraction.
        """
        names = [name for name, flow in self.flows.items() if flow.kind == kind]
        base = abs(float(self.contributions.loc[names, which].sum()))
        if not base:
            raise InputError(
                f'No item of the kind "{kind}" has any value, so none can close the gap.'
            )
        return self.gap(which) / base
