"""Solving a time-series model over a span of periods, with add-factors, fixes and targets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some, suggest
from scotmod.data.series.databank import as_databank
from scotmod.models.timeseries.model import Model
from scotmod.models.timeseries.needs import require
from scotmod.models.timeseries.periods import TERMINALS, Held, Periods
from scotmod.models.timeseries.system import PeriodSystem
from scotmod.models.timeseries.workspace import Date, Vector, Workspace
from scotmod.solver import SolveError
from scotmod.solver.blocks import Blocks
from scotmod.solver.diagnosis import UNDEFINED
from scotmod.solver.routes import check_route


@dataclass(frozen=True, eq=False)
class Hold:
    """Keep an endogenous series at `values`, in the periods that those have.

    With no `instrument`, the series is exogenised: its own add-factor makes up the difference.
    Otherwise it is a target, met by moving an exogenous series or another equation's add-factor.
    """

    variable: str
    values: pd.Series
    instrument: str | None = None


@dataclass(frozen=True, eq=False)
class Forecast:
    """`data` is history and then the solution over `periods`, with any terminal values after it.

    `add_factors` include those solved for. `anchors` and `actuals` are as the solution took them.
    """

    data: pd.DataFrame
    add_factors: pd.DataFrame
    periods: pd.PeriodIndex
    largest_residual: float
    anchors: dict[str, float] = field(default_factory=dict)
    actuals: pd.DataFrame | None = None

    def workspace(self, model: Model) -> Workspace:
        """A workspace on which the equations evaluate as they did in this solution."""
        anchored = replace(model, anchors=model.anchors | self.anchors)
        return Workspace(anchored, self.data, self.periods[0], self.periods[-1], self.actuals)


class Forecaster:
    """Solves a model again and again with one translation. `solver` is a route, as for AMOSKI.

    `terminal` gives the leads of endogenous series after the last period: "data", or a constant
    "level", "difference" or "growth" rate.
    """

    def __init__(self, model: Model, solver: str = "ipopt", *, terminal: str = "data") -> None:
        if terminal not in TERMINALS:
            raise InputError(
                f'terminal: "{terminal}" is not a choice. {suggest(terminal, TERMINALS)}'
            )
        self.model, self.solver, self.terminal = model, solver, terminal
        self._built: list[tuple[object, PeriodSystem, Blocks]] = []

    def solve(
        self,
        data: pd.DataFrame,
        start: Date,
        end: Date,
        *,
        add_factors: pd.DataFrame | None = None,
        holds: Sequence[Hold] = (),
        static: bool = False,
    ) -> Forecast:
        """The dynamic solution, in which the lags of endogenous series are the model's own.

        In a `static` one they are the data's, so each period is a forecast one step ahead.
        `add_factors` has a column for any equation, and is added to its right side.
        """
        space = Workspace(self.model, data, start, end, data if static else None)
        forecast = self.solve_in(space, add_factors, holds)
        # The solver cancels terms, and so takes 0/0 for 1 if both are the same series.
        for name, equation in space.model.equations.items():
            for date in forecast.periods[np.isnan(space.values(equation.right))][:1]:
                raise SolveError(f"In {date}: equation[{name}] is {UNDEFINED}.", [name])
        return forecast

    def solve_in(
        self, space: Workspace, add_factors: pd.DataFrame | None, holds: Sequence[Hold]
    ) -> Forecast:
        """As `solve`, overwriting the workspace."""
        check_route(self.solver)
        equations, periods, last = space.model.equations, space.periods[space.rows], space.rows[-1]
        found = [*equations, *{hold.instrument.upper() for hold in holds if hold.instrument}]
        leads = {} if space.actuals is not None else leads_of(space.model, found)
        system, blocks = self._system(space, sorted(set(found)) if leads else [])
        held = self._held(periods, system, holds)
        names = list(system.m.add_factor)
        factors, anchors = self._factors(add_factors, names, periods), space.anchor()
        place = np.ix_(space.rows, np.arange(len(equations)))
        guesses, space.table[place] = space.table[place], np.nan
        space.unknown = range(
            space.rows[0], last + 1 if self.terminal == "data" else len(space.table)
        )
        spared = require(space, equations.values())
        path = Periods(system, blocks, space, factors, held)
        try:
            if leads:
                residual = path.together(self.solver, guesses, self.terminal)
            else:
                residual = path.in_turn(self.solver, guesses)
        except SolveError as error:
            if spared:
                gaps = f"The data have gaps in {some(spared)}, which @recode may have needed."
                raise SolveError(f"{error}\n{gaps}", error.equations, error.variables) from error
            raise
        if spared:
            require(space, equations.values())
        for column, name in enumerate(equations):
            space.table[last + 1 + leads.get(name, 0) :, column] = np.nan
        factors = pd.DataFrame(path.factors, periods, names)
        return Forecast(space.frame(), factors, periods, residual, anchors, space.actuals)

    def share_translation(self, other: Forecaster) -> None:
        """Share the solver's translation with another forecaster that has the same equations."""
        self._built = other._built

    def _system(self, space: Workspace, linked: list[str]) -> tuple[PeriodSystem, Blocks]:
        model = self.model
        shape = (space.frequency, list(model.equations.values()), list(model.coefficients), linked)
        if not self._built or self._built[0][0] != shape:
            system = PeriodSystem(space.model, space.frequency, linked)
            self._built[:] = [(shape, system, Blocks(system.m))]
        _, system, blocks = self._built[0]
        system.m.coefficient.store_values(model.coefficients)
        return system, blocks

    def _factors(
        self, given: pd.DataFrame | None, names: list[str], periods: pd.PeriodIndex
    ) -> Vector:
        if given is None:
            return np.zeros((len(periods), len(names)))
        given = as_databank(given)
        if given.index.freq != periods.freq:
            raise InputError("The add-factors and the data must have the same frequency.")
        for name in given.columns.difference(names):
            self._refuse_add_factor(name)
        factors: Vector = (
            given.reindex(index=periods, columns=names).fillna(0.0).to_numpy(copy=True)
        )
        return factors

    def _refuse_add_factor(self, name: str) -> None:
        if name in self.model.equations:
            raise InputError(
                f"{name} is an identity, so it cannot be adjusted or fixed. Change one of its "
                "parts, or make it a target with an instrument."
            )
        raise InputError(
            f'The model has no equation for "{name}". {suggest(name, self.model.equations)}'
        )

    def _held(
        self, periods: pd.PeriodIndex, system: PeriodSystem, holds: Sequence[Hold]
    ) -> list[list[Held]]:
        m = system.m
        by_period: list[dict[str, Held]] = [{} for _ in periods]
        for hold in holds:
            name, lever = hold.variable.upper(), (hold.instrument or hold.variable).upper()
            if name not in self.model.equations or (
                lever in self.model.equations and lever not in m.add_factor
            ):
                self._refuse_add_factor(name if name not in self.model.equations else lever)
            if lever not in m.value:
                raise InputError(
                    f'"{lever}" cannot be an instrument: no equation has it unlagged. '
                    f"{suggest(lever, m.value)}"
                )
            if getattr(hold.values.index, "freq", None) != periods.freq:
                raise InputError(f"The values for {name} need an index of periods like the data's.")
            steps = periods.get_indexer(hold.values.index).tolist()
            for step, value in zip(steps, hold.values.astype(float).tolist(), strict=True):
                if step >= 0 and not np.isfinite(value):
                    raise InputError(
                        f"{name} is to be held in {periods[step]}, and has no figure. Supply it."
                    )
                if step >= 0:
                    by_period[step][name] = Held(name, value, lever)
        for step, held in enumerate(by_period):
            users: dict[str, str] = {}
            for name, _, lever in held.values():
                if users.setdefault(lever, name) != name:
                    raise InputError(
                        f"In {periods[step]}, {users[lever]} and {name} are both held by moving "
                        f"{lever}. Give each an instrument of its own."
                    )
        return [list(held.values()) for held in by_period]


def leads_of(model: Model, names: Sequence[str]) -> dict[str, int]:
    """The longest lead of each of these series that has one."""
    leads: dict[str, int] = {}
    for leaf in (leaf for equation in model.equations.values() for leaf in equation.leaves()):
        if leaf.lag < 0 and leaf.kind == "series" and leaf.name in names:
            leads[leaf.name] = max(leads.get(leaf.name, 0), -leaf.lag)
    return leads
