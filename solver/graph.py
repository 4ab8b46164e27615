"""A tape as a CasADi graph, with its exact sparse Jacobian.

Nodes that share a level and an operation are built in one vector call.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import casadi as ca
import numpy as np

from scotmod.solver.chain_rule import Plan
from scotmod.solver.groups import Group, Indices, among, depending_on, leaves, needed_for
from scotmod.solver.operations import OPERATIONS
from scotmod.solver.tape import Tape


class Graph:
    """The symbols `variables` and `parameters`, and every node of a tape in terms of them."""

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.variables = ca.SX.sym("x", len(tape.variables))
        self.parameters = ca.SX.sym("p", len(tape.parameters))
        self._values = ca.SX.zeros(len(tape.level))
        for group in tape.groups:
            self._values.nz[group.nodes.tolist()] = self._compute(group)

    def values(self, nodes: Sequence[int] | Indices) -> Any:
        """The nodes as a column."""
        return pick(self._values, nodes)

    def jacobian(self, rows: Sequence[int]) -> Any:
        """The derivatives of the nodes `rows` in every variable, fixed or not."""
        variables = leaves(self.tape.groups, "variable")
        varies = depending_on(self.tape.groups, variables)
        wanted = needed_for(self.tape.groups, rows) & varies
        groups = among([group for group in self.tape.groups if group.level], wanted)
        plan = Plan(groups, variables, varies, rows)
        products, entries = ca.SX.ones(plan.products), ca.SX.ones(plan.entries)
        positions = np.arange(plan.products)
        for position, argument, place, above in plan.edges:
            slopes = self._slopes(groups[position], argument)
            products.nz[place] = ca.densify(slopes * pick(products, positions[above]))
        for layer in plan.layers:
            terms = pick(products, layer.edges) * pick(entries, layer.sources)
            entries.nz[layer.place] = _sums(terms, layer.starts)
            if layer.gated.size:
                gated = ca.if_else(self.values(layer.tests), pick(entries, layer.gated), 0)
                entries.nz[layer.gated.tolist()] = ca.densify(gated)
        places, starts = (each.tolist() for each in plan.pattern)
        pattern = ca.Sparsity(len(rows), len(variables), starts, places)
        return ca.SX(pattern, pick(entries, plan.wanted)) if places else ca.SX(pattern)

    def _compute(self, group: Group) -> Any:
        if group.operation == "variable":
            return self.variables
        if group.operation == "parameter":
            return self.parameters
        if group.operation == "constant":
            return _numbers(self.tape.constants)
        if group.operation == "sum":
            terms = _numbers(group.weights) * self.values(group.arguments)
            return _sums(terms, np.append(0, group.counts.cumsum()))
        return ca.densify(OPERATIONS[group.operation].value(*map(self.values, group.columns)))

    def _slopes(self, group: Group, argument: int) -> Any:
        if group.operation == "sum":
            return _numbers(group.weights)
        slope = OPERATIONS[group.operation].slopes[argument]
        return slope(*map(self.values, (group.nodes, *group.columns)))


def _numbers(values: Any) -> Any:
    return ca.SX(ca.DM(np.asarray(values).tolist()))


def _sums(terms: Any, starts: Indices) -> Any:
    """The sum of each run of terms, from one of `starts` to the next."""
    if not terms.numel():
        return ca.SX.zeros(len(starts) - 1)
    runs = ca.Sparsity(terms.numel(), len(starts) - 1, starts.tolist(), list(range(terms.numel())))
    return ca.densify(ca.sum1(ca.SX(runs, ca.densify(terms))).T)


def pick(symbols: Any, positions: Sequence[int] | Indices) -> Any:
    if len(positions) == 0:
        return ca.SX(0, 1)
    return ca.vec(symbols.nz[np.asarray(positions).tolist()])
