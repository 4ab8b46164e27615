"""A tape as functions to evaluate, which models with the same algebra can share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from scotmod.solver.arrays import Arrays, Jacobian, Reader
from scotmod.solver.graph import Graph
from scotmod.solver.groups import Vector
from scotmod.solver.tape import Tape

Function = Callable[[Vector], Vector]

_MOST_KEPT = 6
_LARGE, _LARGE_IF_KEPT = 10_000, 100_000
"""The numbers of nodes (about 12 and 50 AMOSKI sectors) from which NumPy evaluates a tape.

CasADi takes longer to start, so the higher limit is for a translation kept for many runs.
"""
_kept: ContextVar[dict[Hashable, Translation] | None] = ContextVar("kept", default=None)


class Evaluator:
    """A CasADi function of a point, called through buffers. It remembers its last point."""

    def __init__(self, variables: Any, parameters: Any, result: Any) -> None:
        self.function = ca.Function("f", [variables, parameters], [result])
        self._point = np.full(variables.numel() + parameters.numel(), np.nan)
        self._result = np.zeros(result.nnz())
        self._buffer, self._run = self.function.buffer()
        self._buffer.set_arg(0, self._point[: variables.numel()].data)
        self._buffer.set_arg(1, self._point[variables.numel() :].data)
        self._buffer.set_res(0, self._result.data)

    def __call__(self, point: Vector) -> Vector:
        if not point.size or (self._point != point).any():
            self._point[:] = point
            self._run()
        return self._result.copy()


class Symbols(NamedTuple):
    """A model in CasADi's symbols: its rows, its objectives and its Jacobian."""

    graph: Graph
    rows: Any
    goals: Any
    slopes: Any


class Translation(NamedTuple):
    """A tape's compiled functions.

    `pattern` is the Jacobian's row indices and column starts. A large tape has no `symbols`.
    """

    residuals: Function
    derivatives: Function
    others: list[Function]
    pattern: tuple[NDArray[np.int32], NDArray[np.int32]]
    symbols: Symbols | None = None


@contextmanager
def keeping(translations: dict[Hashable, Translation]) -> Iterator[None]:
    """A context that caches in `translations`, so that the same algebra is compiled only once."""
    token = _kept.set(translations)
    try:
        yield
    finally:
        _kept.reset(token)


def translate(tape: Tape, *nodes: list[int], is_symbolic: bool) -> Translation:
    """Compile a tape, or reuse a cached translation.

    `nodes` lists the constraints' nodes, then the objectives', and then any others to evaluate.
    """
    kept = _kept.get()
    is_symbolic = is_symbolic or len(tape.level) < (_LARGE if kept is None else _LARGE_IF_KEPT)
    if kept is None:
        return _compile(tape, is_symbolic, *nodes)
    lists = (tuple(tape.constants), *[tuple(each) for each in nodes])
    key = (is_symbolic, *[group.key() for group in tape.groups], *lists)
    kept[key] = found = kept.pop(key, None) or _compile(tape, is_symbolic, *nodes)
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return found


def _compile(
    tape: Tape, is_symbolic: bool, rows: list[int], goals: list[int], *others: list[int]
) -> Translation:
    if not is_symbolic:
        arrays = Arrays(tape.groups, tape.constants, rows)
        jacobian = Jacobian(arrays, tape.groups, rows)
        readers: list[Function] = [Reader(arrays, nodes) for nodes in others]
        return Translation(Reader(arrays, rows), jacobian, readers, jacobian.pattern)
    graph = Graph(tape)
    values, slopes = graph.values(rows), graph.jacobian(rows)
    inputs = graph.variables, graph.parameters
    return Translation(
        Evaluator(*inputs, values),
        Evaluator(*inputs, slopes),
        [Evaluator(*inputs, graph.values(nodes)) for nodes in others],
        pattern_of(slopes),
        Symbols(graph, values, graph.values(goals), slopes),
    )


def pattern_of(slopes: Any) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    pattern = slopes.sparsity()
    return np.array(pattern.row(), np.int32), np.array(pattern.colind(), np.int32)
