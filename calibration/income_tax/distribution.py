"""A smooth distribution of incomes, with a Pareto tail."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from scotmod.data.fiscal.incomes import Figures


class Slices(NamedTuple):
    """The people in each of some ranges of income, and their mean income."""

    people: Figures
    incomes: Figures


@dataclass(frozen=True)
class Distribution:
    """People for each pound of income: `density` at each of `knots`, and a power law between.

    Above the last knot it is Pareto, with the index `tail`. Below the first it is flat: those
    people pay no tax, so HMRC's tables do not show them.
    """

    knots: Figures
    density: Figures
    tail: float

    def at(self, incomes: Figures) -> Figures:
        logs, knots = np.log(incomes), np.log(self.knots)
        beyond = (1 + self.tail) * np.maximum(logs - knots[-1], 0)
        return np.asarray(np.exp(np.interp(logs, knots, np.log(self.density)) - beyond))

    def moved(self, incomes: float, people: float = 1.0) -> Distribution:
        """A copy with every income multiplied by `incomes`, and the head count by `people`."""
        return Distribution(self.knots * incomes, self.density * people / incomes, self.tail)

    def slices(self, cuts: Iterable[float]) -> Slices:
        """The people above the lowest cut, in ranges of income divided at every cut and knot.

        The integrals are exact. So a sum over slices is exact for anything that is linear in
        income between the cuts, as tax is between thresholds.
        """
        given = np.array(list(cuts), float).clip(min=1)
        edges = np.unique(np.append(given, self.knots[self.knots > given.min()]).round(6))
        density, widths = self.at(edges), np.diff(np.log(edges))
        change = np.diff(np.log(density))
        people = (
            density
            * edges
            * np.append(widths * scipy.special.exprel(change + widths), 1 / self.tail)
        )
        ratios = scipy.special.exprel(change + 2 * widths) / scipy.special.exprel(change + widths)
        return Slices(people, edges * np.append(ratios, self.tail / (self.tail - 1)))
