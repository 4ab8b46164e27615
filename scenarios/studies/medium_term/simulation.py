"""The medium-term model solved a year at a time, with the population moved on between."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyomo.core as pyo

from scotmod.data.population.people import SEXES, Array, Population, Rates
from scotmod.models.medium_term.region import Region
from scotmod.models.population.bundled import participation
from scotmod.models.population.outline import MIGRANTS
from scotmod.models.population.projection import step
from scotmod.solver import SolveError, Solver

Targets = Mapping[int, tuple[str, float]]
"""By period: the instrument, and the unemployment rate that it is to give."""
PEOPLE = {"population": "Population", "births": "Births", "deaths": "Deaths"}


@dataclass(frozen=True, eq=False)
class Path:
    """`values` has a row a variable and index, and a column a period, with the base year as 0."""

    values: pd.DataFrame
    residual: float


def workforce(people: Array) -> dict[str, float]:
    return dict(zip(SEXES, (people * participation()).sum(axis=1).tolist(), strict=True))


class Simulation:
    """The model and its solver. `technology` gives each period's input-output coefficients."""

    def __init__(
        self,
        m: Region,
        route: str,
        people: Population,
        rates: Rates,
        technology: Callable[[int], pd.DataFrame],
    ) -> None:
        self.m, self._solver = m, Solver(m, route)
        self._people, self._rates, self._technology = people, rates, technology
        self._keys = [(n, ".".join(i)) for n, output in m.outputs.items() for i in output.cells]
        reported = [term for output in m.outputs.values() for term in output.cells.values()]
        self._observe = self._solver.observer([*reported, *[s.next_value for s in m.stocks]])
        self._start = [(v, v.value) for v in m.component_data_objects(pyo.Var)]

    def path(self, periods: int, set_inputs: Callable[[int], None], targets: Targets) -> Path:
        """Solve each year in turn, moving the population on by births, deaths and migration."""
        m, people, columns, residual = self.m, self._people.people[0], {}, 0.0
        for variable, value in self._start:
            variable.set_value(value, skip_validation=True)
        matrix = m.technology if m.component("recipe") is None else m.recipe
        for period in range(periods + 1):
            m.year.set_value(period)
            m.moves.set_value(min(period, 1))
            matrix.store_values(self._technology(period).stack().to_dict())
            m.residents.set_value(people.sum() / self._people.people[0].sum())
            now, then = workforce(people), workforce(self._people.people[0])
            m.potential.set_values({s: m.workforce[s] * now[s] / then[s] for s in SEXES})
            if period:
                set_inputs(period)
            with ExitStack() as restore:
                if period in targets:
                    instrument = m.component(targets[period][0])
                    restore.callback(instrument.set_value, instrument.value)
                    m.swap(exogenous=m.unemployment_rate, endogenous=instrument)
                    restore.callback(m.swap, exogenous=instrument, endogenous=m.unemployment_rate)
                    m.unemployment_rate.set_value(targets[period][1] / 100)
                residual = max(residual, self._solve(period))
                values = self._observe().tolist()
                found = dict(zip(self._keys, values, strict=False))
                m.advance(values[len(found) :])
            arrivals = sum(
                found["net_migration", place] * shape / 2 for place, shape in MIGRANTS.items()
            )
            moved = step(
                people,
                self._rates.fertility[0] * found.get(("birth_rate", ""), 1.0),
                self._rates.mortality[period],
                np.tile(arrivals, (2, 1)),
            )
            counts = (people.sum(), moved.births, moved.deaths)
            columns[period] = found | {
                (name, ""): n for name, n in zip(PEOPLE, counts, strict=True)
            }
            people = Population(self._people.first_year + period + 1, moved.people[None]).people[0]
        return Path(pd.DataFrame(columns, dtype=float), residual)

    def _solve(self, period: int) -> float:
        try:
            return self._solver.solve()
        except SolveError as error:
            year = self._people.first_year + period
            raise SolveError(f"In {year}: {error}", error.equations, error.variables) from error
