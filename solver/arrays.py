"""A large tape evaluated with NumPy, a group of nodes at a time.

CasADi's scalar graph is quicker for a small model, but takes seconds and gigabytes to make for a
large one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from scotmod.solver.chain_rule import Plan
from scotmod.solver.groups import Group, Vector, among, depending_on, leaves, needed_for, selector
from scotmod.solver.operations import ON_ARRAYS

CONSTANT, EQUATIONS, REPORTED, BOOKKEEPING = range(4)
"""The stages of evaluation: nodes that depend on no variable; those that the equations need; the
other nodes of the same variables; and those with a variable that no equation has, such as a debt.
"""


class Step:
    """Computes one group of nodes. `inputs` keeps its arguments' latest values, for the slopes."""

    def __init__(self, group: Group, size: int) -> None:
        self.operation, self.weights = group.operation, group.weights
        self.place = selector(group.nodes)
        self.inputs: list[Vector] = []
        if group.operation == "sum":
            starts = np.append(0, group.counts.cumsum())
            shape = (len(group.nodes), size)
            self._adder = sparse.csr_array((group.weights, group.arguments, starts), shape=shape)
        else:
            self._sources = [selector(column) for column in group.columns]

    def run(self, values: Vector) -> None:
        if self.operation == "sum":
            values[self.place] = self._adder @ values
        else:
            self.inputs = [values[source] for source in self._sources]
            values[self.place] = ON_ARRAYS[self.operation].value(*self.inputs)


class Arrays:
    """Every node's value at the latest point. A stage is computed again only if it must be."""

    def __init__(self, groups: Sequence[Group], constants: Sequence[float], rows: Any) -> None:
        self.variables = leaves(groups, "variable")
        self._parameters = leaves(groups, "parameter")
        needed = needed_for(groups, rows)
        self._is_mentioned = needed[self.variables]
        self.varies = depending_on(groups, self.variables)
        self.stage = np.where(needed, EQUATIONS, REPORTED).astype(np.int8)
        self.stage[depending_on(groups, self.variables[~self._is_mentioned])] = BOOKKEEPING
        self.stage[~self.varies] = CONSTANT
        self.values = np.full(len(needed), np.nan)
        self.values[leaves(groups, "constant")] = constants
        self.steps = [
            [Step(group, len(needed)) for group in self.groups_of(stage, groups)]
            for stage in range(BOOKKEEPING + 1)
        ]
        self._point = np.full(len(self.variables) + len(self._parameters), np.nan)
        self._done = 0

    def groups_of(self, stage: int, groups: Sequence[Group]) -> list[Group]:
        """The groups of nodes that are computed in this stage."""
        return among([group for group in groups if group.level], self.stage == stage)

    def at(self, point: Vector, stage: int) -> Vector:
        """Every node's value, brought up to date for this point as far as `stage`."""
        size = len(self.variables)
        if not np.array_equal(point[size:], self._point[size:]):
            self._done = CONSTANT
            self.values[self._parameters] = point[size:]
            self._point[size:] = point[size:]
        if stage > CONSTANT and (moved := point[:size] != self._point[:size]).any():
            first = EQUATIONS if (moved & self._is_mentioned).any() else BOOKKEEPING
            self._done = min(self._done, first)
            self.values[self.variables] = point[:size]
            self._point[:size] = point[:size]
        with np.errstate(all="ignore"):
            while self._done <= stage:
                for step in self.steps[self._done]:
                    step.run(self.values)
                self._done += 1
        return self.values


class Reader:
    """Gives the values of some nodes at a point."""

    def __init__(self, arrays: Arrays, nodes: Sequence[int]) -> None:
        self._arrays, self._nodes = arrays, np.array(nodes, dtype=np.int64)
        self._stage = int(arrays.stage[self._nodes].max(initial=CONSTANT))

    def __call__(self, point: Vector) -> Vector:
        return self._arrays.at(point, self._stage)[self._nodes]


class Jacobian:
    """Gives the Jacobian's entries by column. `pattern` has their rows and the columns' starts."""

    def __init__(self, arrays: Arrays, groups: Sequence[Group], rows: Sequence[int]) -> None:
        plan = Plan(arrays.groups_of(EQUATIONS, groups), arrays.variables, arrays.varies, rows)
        self._arrays, self._plan, self.pattern = arrays, plan, plan.pattern
        self._matrices = [
            sparse.csr_array(
                (np.ones(len(layer.sources)), layer.sources, layer.starts),
                shape=(len(layer.starts) - 1, layer.place.start),
            )
            for layer in plan.layers
        ]
        self._products, self._gradients = np.ones(plan.products), np.ones(plan.entries)
        self._latest: tuple[Vector, Vector] | None = None

    def __call__(self, point: Vector) -> Vector:
        if self._latest is None or not np.array_equal(self._latest[0], point):
            with np.errstate(all="ignore"):
                self._latest = point.copy(), self._compute(self._arrays.at(point, EQUATIONS))
        return self._latest[1].copy()

    def _compute(self, values: Vector) -> Vector:
        products, gradients, steps = self._products, self._gradients, self._arrays.steps[EQUATIONS]
        latest = None
        for position, argument, place, above in self._plan.edges:
            if (step := steps[position]) is not latest:
                latest, before = step, products[above]
            slopes = step.weights
            if slopes is None:
                slope = ON_ARRAYS[step.operation].slopes[argument]
                slopes = slope(values[step.place], *step.inputs)
            np.multiply(slopes, before, out=products[place])
        for layer, matrix in zip(self._plan.layers, self._matrices, strict=True):
            products.take(layer.edges, out=matrix.data, mode="clip")
            gradients[layer.place] = matrix @ gradients[: layer.place.start]
            gradients[layer.gated[values[layer.tests] == 0]] = 0.0
        return gradients[self._plan.wanted]
