"""AMOSKI solved period by period, and in the long run."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pyomo.core import Var

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.data.sam.matrix import Sam, gross_flows, relative_gaps
from scotmod.data.sam.regions import BETWEEN, PREFIXES
from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.regions.system import TwoRegions, economies, modelled_sam
from scotmod.solver import SolveError, Solver
from scotmod.solver.bulk import restore, values_of
from scotmod.solver.compiled import Mask, Vector
from scotmod.solver.system import Term

_ROUNDING = 1e-12

SetInputs = Callable[[int | None], None]
"""Puts the exogenous values of a period, or for None of the long run, into the model."""


def unshocked(period: int | None) -> None:
    """Leave every input at its base."""


@dataclass(frozen=True)
class Solution:
    """One solve: the reported values, the SAM that its payments make, and its largest residual."""

    values: Vector
    cells: Vector
    residual: float


class Simulation:
    """A model and its solver. `keys` are the variable and index of each reported value.

    `economies` are its regions, and `base` is the SAM that its payments start from.
    """

    def __init__(self, model: Economy | TwoRegions, route: str) -> None:
        self.model, self.economies, self.base = model, economies(model), modelled_sam(model)
        self.solver = Solver(model, route)
        outputs = model.outputs
        self.keys = [(name, ".".join(index)) for name in outputs for index in outputs[name].cells]
        self.kinds = np.array([outputs[name].kind for name, _ in self.keys])
        reported = [term for output in outputs.values() for term in output.cells.values()]
        following = [stock.next_value for stock in model.stocks]
        self._observe = self.solver.observer([*reported, *model.payments.values(), *following])
        self._parts = np.cumsum([len(reported), len(model.payments)])
        levers = [cell for lever in model.levers.values() for cell in lever.cells.values()]
        self._shockable_parameters = [(p, p.value) for p in levers if p.is_parameter_type()]
        self.settled = nullcontext if self._shockable_parameters else self.solver.settled
        position = {account: k for k, account in enumerate(self.base.accounts)}
        self._shape = (len(position), len(position))
        self._cells = tuple(np.array([[position[a] for a in pair] for pair in model.payments]).T)
        self._variables = list(model.component_data_objects(Var))
        self._starts = [variable.value for variable in self._variables]
        self._position = {id(variable): k for k, variable in enumerate(self._variables)}
        self._is_anchored = False
        self._at_rest: Solution | None = None
        self._rows: dict[tuple[str, ...], Mask] = {}
        self._latest = np.zeros(0), np.zeros(self._shape)
        self._sizes = np.array([model.typical_size.get(s.variable, 0.0) for s in model.stocks])

    @property
    def calibrated(self) -> list[tuple[Term, float]]:
        """Each variable, with its value in the base year."""
        return list(zip(self._variables, self._starts, strict=True))

    def path(self, set_inputs: SetInputs, periods: int) -> Iterator[Solution]:
        """The solution of each period from 1, starting from the base year's stocks."""
        self._restart()
        for period in range(1, periods + 1):
            set_inputs(period)
            yield self._solve(f"period {period}")
            # A stock that moves by rounding alone stays, so a still baseline needs one solve.
            now = values_of([stock.variable for stock in self.model.stocks])
            stays = np.abs(self._following - now) <= _ROUNDING * np.maximum(abs(now), self._sizes)
            self.model.advance(np.where(stays, now, self._following).tolist())

    def long_run(self, set_inputs: SetInputs) -> Solution:
        """The state in which capital earns its user cost and nobody migrates."""
        self._restart()
        set_inputs(None)
        with self.model.steady_state():
            return self._solve("the long run")

    def baseline_long_run(self) -> Solution:
        """The long run with no shock. If the base year is at rest, that is its solution."""
        if not self._is_anchored:
            self.solve_base_year()
        return self._at_rest or self.long_run(unshocked)

    @contextmanager
    def by_newton(self) -> Iterator[None]:
        """A context in which the solver takes Newton steps, and parameters must not change."""
        route, self.solver.route = self.solver.route, "newton"
        try:
            with self.settled():
                yield
        finally:
            self.solver.route = route

    def recalibrate(self, benchmarks: Mapping[str, Benchmark]) -> None:
        """Put new parameters into the model, as if its standard myopic blocks were rebuilt."""
        starts: dict[int, float] = {}
        for region, benchmark in benchmarks.items():
            m, values = self.economies[region], benchmark.parameters
            for name, value in values.items():
                if value is not m.benchmark.parameters[name]:
                    m.component(name).store_values(value, check=False)
            m.benchmark = benchmark
            starts |= {
                id(variable[index]): value
                for variable, given in (
                    (m.unemployment_rate, values["base_unemployment_rate"]),
                    (m.residents, benchmark.start["residents"]),
                    (m.sector_capital, values["base_capital"]),
                )
                for index, value in given.items()
            }
            starts |= {id(variable): parameter.value for variable, parameter in m.started_from}
        self.start_from(starts)

    def start_from(self, starts: Mapping[int, float]) -> None:
        """Replace variables' base-year values with `starts`, keyed by each variable's `id`."""
        for key, value in starts.items():
            self._starts[self._position[key]] = value
        self.reset()
        self._is_anchored = False

    def reset(self) -> None:
        """Put every variable, and any parameter that a shock can move, back as calibrated."""
        for parameter, value in self._shockable_parameters:
            parameter.set_value(value)
        restore(self._variables, self._starts)

    def rows_of(self, *names: str) -> Mask:
        """A mask over `keys` that selects the named results, in any region."""
        if names not in self._rows:
            wanted = [PREFIXES[region] + name for region in self.economies for name in names]
            self._rows[names] = np.isin([name for name, _ in self.keys], wanted)
        return self._rows[names]

    def sizes(self, cells: Vector) -> Vector:
        """Each account's gross flows. The one between two regions may have none, so its size is
        that of the smaller region's output.
        """
        gross = gross_flows(cells)
        if len(self.economies) > 1:
            outputs = [m.benchmark.parameters["base_output"] for m in self.economies.values()]
            gross[self.base.accounts.index(BETWEEN)] = min(sum(x.values()) for x in outputs)
        return np.where(gross > 0, gross, 1.0)

    def imbalances(self, solution: Solution) -> Vector:
        """Each account's gap between receipts and payments, over its size."""
        return relative_gaps(solution.cells, self.sizes(solution.cells))

    def sam(self, solution: Solution, title: str) -> Sam:
        """The SAM of a solution, in the prices of its period."""
        base = self.base
        table = pd.DataFrame(solution.cells, index=base.accounts, columns=base.accounts)
        jobs = None
        if base.employment is not None and "sector_fte" in self.model.outputs:
            jobs = base.employment.copy()
            cells = [
                (PREFIXES[region] + j, PREFIXES[region] + z)
                for region, m in self.economies.items()
                if "sector_fte" in m.outputs
                for j, z in m.outputs["sector_fte"].cells
            ]
            for cell, count in zip(cells, solution.values[self.rows_of("sector_fte")], strict=True):
                jobs.loc[cell] = count
        return replace(
            base,
            table=table,
            employment=jobs,
            imports={},
            capital=None,
            title=title,
            notes=(),
            groups={},
            detected=(),
            year=None,
        )

    def solve_base_year(self) -> None:
        self.reset()
        solution = self._solve("the base year")
        flows = values_of([s.at_rest for s in self.model.stocks if s.at_rest is not None])
        self._at_rest = solution if (np.abs(flows) <= _ROUNDING).all() else None
        self._is_anchored = True

    def _restart(self) -> None:
        if self._is_anchored:
            self.reset()
        else:
            self.solve_base_year()  # a large shock is approached from here

    def _solve(self, when: str) -> Solution:
        try:
            residual = self.solver.solve()
            observed, (first, last) = self._observe(), self._parts
            values, paid, self._following = observed[:first], observed[first:last], observed[last:]
            if not np.array_equal(paid, self._latest[0]):  # a still baseline shares one SAM
                self._latest = paid, np.zeros(self._shape)
                self._latest[1][self._cells] = paid
            return Solution(values.copy(), self._latest[1], residual)
        except SolveError as error:
            raise SolveError(f"In {when}: {error}", error.equations, error.variables) from error
