"""Some of a compiled model's equations: as formulas to work out, or as a system of their own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import casadi as ca
import numpy as np

from scotmod.solver.compiled import CompiledModel, Mask, Vector
from scotmod.solver.graph import pick
from scotmod.solver.groups import Indices
from scotmod.solver.translation import Evaluator, pattern_of


def _symbols(whole: CompiledModel, inputs: Indices) -> tuple[Any, Any]:
    """The variables and the parameters at these positions of a point, which are in order."""
    is_variable = inputs < whole.size
    return (
        pick(whole.symbols.graph.variables, inputs[is_variable]),
        pick(whole.symbols.graph.parameters, inputs[~is_variable] - whole.size),
    )


class Formulas:
    """Gives the variables at `unknowns` directly, from the `inputs` of a point."""

    def __init__(
        self, whole: CompiledModel, formulas: Sequence[Any], unknowns: Indices, inputs: Indices
    ) -> None:
        self.unknowns, self._inputs = unknowns, inputs
        self._evaluate = Evaluator(*_symbols(whole, inputs), ca.densify(ca.vertcat(*formulas)))

    def __call__(self, point: Vector) -> Vector:
        return self._evaluate(point[self._inputs])


class Part(CompiledModel):
    """Some `rows` of a compiled model, as a square system in `unknowns`.

    Its points hold only the positions `inputs` of the whole model's. An infinite slope, as of the
    root of zero, counts as zero. It often belongs to a series that stays at zero, and would stop
    every route.
    """

    def __init__(
        self, whole: CompiledModel, rows: Sequence[int], unknowns: Indices, inputs: Indices
    ) -> None:
        self._whole, self.model, self.objectives = whole, whole.model, []
        columns = inputs[inputs < whole.size]
        self.size, self._free = len(columns), np.isin(columns, unknowns)
        self.constraints = [whole.constraints[row] for row in rows]
        self.variables = [whole.variables[k] for k in columns]
        self.parameters = [whole.parameters[k - whole.size] for k in inputs[self.size :]]
        slopes = whole.symbols.slopes[list(rows), columns.tolist()]
        entries = pick(slopes, range(slopes.nnz()))
        finite = ca.densify(ca.if_else(ca.fabs(entries) < math.inf, entries, 0))
        symbols = _symbols(whole, inputs)
        self.residuals = Evaluator(*symbols, pick(whole.symbols.rows, rows))
        self.derivatives = Evaluator(*symbols, ca.SX(slopes.sparsity(), finite))
        self._pattern = pattern_of(slopes)

    def free(self) -> Mask:
        return self._free

    def _check_branches(self, point: Vector) -> None:
        """Do nothing, because the whole model has checked its branches already."""

    @contextmanager
    def alone(self) -> Iterator[None]:
        own = set(map(id, self.constraints))
        others = [c for c in self._whole.constraints if id(c) not in own]
        were_fixed = [variable.fixed for variable in self.variables]
        for constraint in others:
            constraint.deactivate()
        for variable, is_free in zip(self.variables, self._free.tolist(), strict=True):
            variable.fixed = not is_free
        try:
            yield
        finally:
            for constraint in others:
                constraint.activate()
            for variable, was_fixed in zip(self.variables, were_fixed, strict=True):
                variable.fixed = was_fixed
