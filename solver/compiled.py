"""A Pyomo model translated once, with its variables and parameters as run-time inputs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from functools import cached_property
from operator import is_
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from scipy import sparse

from scotmod.solver.bulk import are_fixed, values_of
from scotmod.solver.errors import BranchError, ModelError, listing
from scotmod.solver.groups import Indices
from scotmod.solver.groups import Mask as Mask
from scotmod.solver.groups import Vector as Vector
from scotmod.solver.memory import collection_paused
from scotmod.solver.system import EquationSystem, Term
from scotmod.solver.tape import Tape
from scotmod.solver.translation import Symbols, translate

_UNDERSTOOD = {
    *(pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression),
    *(pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Suffix, pyo.ExternalFunction),
    *(pyo.BuildAction, pyo.BuildCheck),
}


class CompiledModel:
    """Evaluates constraints and their Jacobian at a point: all variables, then all parameters.

    An equation's value is left side minus right. The Jacobian covers fixed variables as well as
    free ones, so changing the closure needs no new compilation. `symbols`, the CasADi form, is
    always available with `is_symbolic`, and otherwise only for a small model.
    """

    @collection_paused()
    def __init__(
        self,
        model: Any,
        observed: Sequence[Sequence[Term]] = (),
        *,
        with_steps: bool = False,
        is_symbolic: bool = False,
    ) -> None:
        _refuse_unknown_components(model)
        self.model = model
        self.constraints = _active_constraints(model)
        tape = Tape(with_steps=with_steps)
        self.row_nodes = rows = tape.record([_body(c) for c in self.constraints], self.constraints)
        self.objectives = list(model.component_data_objects(pyo.Objective, active=True))
        goals = tape.record([o.expr for o in self.objectives], self.objectives)
        extras = [tape.record(terms) for terms in observed]
        self._branches = list(model.branches) if isinstance(model, EquationSystem) else []
        self._held = np.array([held for _, held in self._branches], dtype=float)
        conditions = tape.record([condition for condition, _ in self._branches])
        if isinstance(model, EquationSystem):
            tape.record(list(model.component_data_objects(pyo.Var)))
        self.variables, self.parameters = tape.variables, tape.parameters
        self.size = len(self.variables)
        self._named = tape.named
        self._translated = [constraint.expr for constraint in self.constraints] + tape.bodies

        found = translate(tape, rows, goals, conditions, *extras, is_symbolic=is_symbolic)
        self._symbols = found.symbols
        self.residuals, self.derivatives = found.residuals, found.derivatives
        self._conditions, *self.observers = found.others
        self._pattern = found.pattern

    @property
    def symbols(self) -> Symbols:
        if self._symbols is None:
            raise ModelError("This model was translated for its values alone.")
        return self._symbols

    def is_current(self) -> bool:
        """Whether the model's equations are still the ones that were translated."""
        now = self._expressions()
        return len(now) == len(self._translated) and all(map(is_, now, self._translated))

    def _expressions(self) -> list[Term]:
        equations = [constraint.expr for constraint in _active_constraints(self.model)]
        return equations + [named.arg(0) for named in self._named]

    def alone(self) -> AbstractContextManager[None]:
        """A context in which `model` has only these equations and unknowns. See `Part`."""
        return nullcontext()

    def jacobian(self, point: Vector) -> Any:
        """The sparse Jacobian in every variable."""
        return with_entries(self._shape, self.derivatives(point))

    @cached_property
    def _shape(self) -> Any:
        return self.incidence()

    def columns_of(self, free: Mask) -> tuple[Indices, Indices, Indices, Any]:
        """The layout of the Jacobian in the `free` variables alone, cached for a few closures.

        It gives which of the full Jacobian's entries are kept, the column of each, the columns that
        have any, and the sparsity pattern.
        """
        if (key := free.tobytes()) not in self._columns:
            if len(self._columns) > 2:
                self._columns.clear()
            lengths = np.diff(self._shape.indptr)
            kept, lengths = np.flatnonzero(np.repeat(free, lengths)), lengths[free]
            starts = np.append(0, lengths.cumsum()).astype(self._shape.indptr.dtype)
            parts = np.ones(len(kept)), self._shape.indices[kept], starts
            pattern = sparse.csc_array(parts, shape=(self._shape.shape[0], len(lengths)))
            columns = np.repeat(np.arange(len(lengths)), lengths)
            self._columns[key] = kept, columns, np.flatnonzero(lengths), pattern
        return self._columns[key]

    @cached_property
    def _columns(self) -> dict[bytes, tuple[Indices, Indices, Indices, Any]]:
        return {}

    def incidence(self) -> Any:
        """Ones where an equation mentions a variable."""
        shape = (len(self.constraints), self.size)
        return sparse.csc_array((np.ones(len(self._pattern[0])), *self._pattern), shape=shape)

    def read(self, parameters: Vector | None = None) -> Vector:
        """The model's current point, with `parameters` if they are known already.

        An unknown with no value starts at 1.

        Raises if a value is missing, or a block chose its algebra by a parameter that has moved.
        """
        values = values_of(self.variables)
        for k in np.flatnonzero(np.isnan(values)):
            if self.variables[k].value is None and not self.variables[k].fixed:
                values[k] = 1.0
        given = values_of(self.parameters) if parameters is None else parameters
        point = np.concatenate([values, given])
        if not np.isfinite(point).all():
            symbols = self.variables + self.parameters
            names = [symbols[k].name for k in np.flatnonzero(~np.isfinite(point))]
            raise ModelError(f"No finite value for {listing(names)}. Set one.", variables=names)
        self._check_branches(point)
        return point

    def positions(self, variables: Iterable[Term]) -> list[int]:
        """Where these variables are in a point."""
        return [self._position[id(variable)] for variable in variables]

    @cached_property
    def _position(self) -> dict[int, int]:
        return {id(variable): k for k, variable in enumerate(self.variables)}

    def _check_branches(self, point: Vector) -> None:
        for changed in np.flatnonzero(self._conditions(point) != self._held):
            condition, held = self._branches[changed]
            raise BranchError(
                f"The equations were written for parameters at which {condition} was {held}, "
                "and that has changed. Build the model again with the new values."
            )

    def write(self, point: Vector, only: NDArray[np.intp] | None = None) -> None:
        """Put a point's variables into the model: all, or those at the positions `only`."""
        positions = np.arange(self.size) if only is None else only
        for k, value in zip(positions.tolist(), point[positions].tolist(), strict=True):
            self.variables[k].set_value(value, skip_validation=True)

    def write_parameters(self, point: Vector) -> None:
        """Put a point's parameters into the model."""
        for parameter, value in zip(self.parameters, point[self.size :].tolist(), strict=True):
            if parameter() != value:
                parameter.set_value(value)

    def free(self) -> Mask:
        """Which variables are unknowns."""
        return ~are_fixed(self.variables)

    def bounds(self) -> tuple[Vector, Vector]:
        """Each variable's lower and upper bound. An unknown must be continuous."""
        whole = [v.name for v in self.variables if not v.fixed and not v.is_continuous()]
        if whole:
            raise ModelError(
                f"{listing(whole)}: integer variables cannot be translated for the solver. "
                "Fix them or make them continuous.",
                variables=whole,
            )
        return _limits([variable.bounds for variable in self.variables])

    def row_bounds(self) -> tuple[Vector, Vector]:
        """The range that each constraint's value must lie in."""
        return _limits([(0.0, 0.0) if c.equality else (c.lb, c.ub) for c in self.constraints])


def with_entries(matrix: Any, entries: Vector) -> Any:
    """A copy of a sparse matrix with new entries, skipping SciPy's slow check of the pattern."""
    other = copy(matrix)
    other.data = entries
    return other


def _limits(pairs: list[tuple[float | None, float | None]]) -> tuple[Vector, Vector]:
    lower = [-math.inf if low is None else low for low, _ in pairs]
    upper = [math.inf if high is None else high for _, high in pairs]
    return np.array(lower, dtype=float), np.array(upper, dtype=float)


def _active_constraints(model: Any) -> list[Term]:
    return list(model.component_data_objects(pyo.Constraint, active=True))


def _body(constraint: Term) -> Term:
    _, body, upper = constraint.to_bounded_expression()
    return body - upper if constraint.equality else body


def _refuse_unknown_components(model: Any) -> None:
    for component in model.component_objects(active=True):
        if component.ctype not in _UNDERSTOOD:
            raise ModelError(
                f"{component.name} is a {component.ctype.__name__}, which cannot be translated "
                "for the solver. Write it as ordinary constraints.",
                [component.name],
            )
