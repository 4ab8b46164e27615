"""Rearranging an equation to give one of its variables directly."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import casadi as ca

from scotmod.solver.graph import Graph


def _unless(is_doubtful: Any, value: Any) -> Any:
    return ca.if_else(is_doubtful, math.nan, value)


_INVERSES: dict[tuple[str, int], Callable[..., Any]] = {
    ("negate", 0): lambda f, a: -f,
    ("exp", 0): lambda f, a: ca.log(f),
    ("log", 0): lambda f, a: ca.exp(f),
    ("sqrt", 0): lambda f, a: _unless(f < 0, f * f),
    ("times", 0): lambda f, a, b: f / b,
    ("times", 1): lambda f, a, b: f / a,
    ("divide", 0): lambda f, a, b: f * b,
    ("divide", 1): lambda f, a, b: a / f,
    ("power", 0): lambda f, a, b: _unless(ca.fmin(f, a) < 0, f ** (1 / b)),
    ("power", 1): lambda f, a, b: ca.log(f) / ca.log(a),
}
"""The inverse of each operation in each argument, from the result `f` and the arguments.

A negative root is left undefined, for a search from the variable's own value to find.
"""


def nodes_under(graph: Graph, top: int) -> list[int]:
    """The node `top` and all that it depends on, each after its arguments."""
    arguments, seen, waiting = graph.tape.arguments, {top}, [top]
    while waiting:
        for node in arguments[waiting.pop()]:
            if node not in seen:
                seen.add(node)
                waiting.append(node)
    return sorted(seen)


def solved_for(graph: Graph, nodes: list[int], variable: int, *, is_exact: bool) -> Any:
    """The value of the node `variable` at which the last of the `nodes` is zero, or else None.

    To be exact, the variable must occur once. Otherwise its first place is solved for, with the
    others as they are, which is a Gauss-Seidel step.
    """
    tape, holders = graph.tape, {variable}
    for node in nodes:
        if not holders.isdisjoint(tape.arguments[node]):
            holders.add(node)
    node, wanted = nodes[-1], ca.SX(0)
    while node != variable:
        operation, arguments = tape.operation[node], tape.arguments[node]
        places = [k for k, argument in enumerate(arguments) if argument in holders]
        if not places or (is_exact and len(places) > 1):
            return None
        place, values = places[0], ca.vertsplit(graph.values(arguments))
        if operation == "sum":
            weights = tape.weights.get(node) or [1.0] * len(arguments)
            for k, (weight, value) in enumerate(zip(weights, values, strict=True)):
                if k != place:
                    wanted -= value if weight == 1 else weight * value
            wanted /= weights[place]
        elif (operation, place) in _INVERSES:
            wanted = _INVERSES[operation, place](wanted, *values)
        else:
            return None
        node = arguments[place]
    return wanted
