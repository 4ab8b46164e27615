"""AMOSKI with forward-looking agents, who know every shock from period 1."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.regions.system import TwoRegions
from scotmod.scenarios.studies.amoski.simulation import SetInputs, Simulation, Solution
from scotmod.solver.foresight import Foresight
from scotmod.solver.system import Equation

_BEYOND = 50
"""The periods that forward-looking agents see past the last one reported."""


def simulation_of(model: Economy | TwoRegions, route: str) -> Simulation:
    """A forward-looking simulation if the model has leads, and otherwise a myopic one."""
    is_forward = any(stock.is_lead for stock in model.stocks)
    return ForwardSimulation(model, route, _BEYOND) if is_forward else Simulation(model, route)


class ForwardSimulation(Simulation):
    """A perfect-foresight simulation, which solves all its periods at once.

    `beyond` periods are solved after the last one reported, before the long run is imposed.
    """

    def __init__(self, model: Economy | TwoRegions, route: str, beyond: int) -> None:
        stocks = [stock for stock in model.stocks if not stock.is_lead]
        starts = {k: stock.variable.value for k, stock in enumerate(stocks)}
        model.current_block = "foresight"
        model.variable("next_stock", list(starts), start=starts)
        for k, stock in enumerate(stocks):
            model.typical_size[model.next_stock[k]] = model.typical_size.get(stock.variable, 0.0)

        @model.equation(list(starts), determines=model.next_stock)
        def carried_over(m: Economy, k: int) -> Equation:
            """What each stock is at the start of the next period."""
            return m.next_stock[k] == stocks[k].next_value

        super().__init__(model, route)
        self._stocks = [(stock.variable, model.next_stock[k]) for k, stock in enumerate(stocks)]
        self._leads = [
            (stock.variable, stock.next_value) for stock in model.stocks if stock.is_lead
        ]
        self.beyond = beyond

    def path(self, set_inputs: SetInputs, periods: int) -> Iterator[Solution]:
        self.long_run(set_inputs)
        compiled = self.solver.compiled()
        final = compiled.read()
        self._restart()
        self._solve("the base year")
        rest, points = compiled.read(), []
        for period in range(1, periods + self.beyond + 1):
            set_inputs(period)
            points.append(compiled.read())
        solved, residual = Foresight(compiled, self._stocks, self._leads).solve(
            rest, np.array(points), final
        )
        for period, point in enumerate(solved[:periods], 1):
            compiled.write(point)
            found = self._solve(f"period {period}")  # the chosen solver confirms this period
            yield Solution(found.values, found.cells, max(found.residual, residual))
