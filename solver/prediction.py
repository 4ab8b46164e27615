"""A start for the next solve along a path, from the solves before it."""

from __future__ import annotations

from collections import deque

import numpy as np

from scotmod.solver.compiled import Mask, Vector
from scotmod.solver.problem import SquareProblem

_MEMORY = 9


class Predictor:
    """Predicts the next solution along a path from the last few.

    The inputs' latest move is written as a mix of their earlier moves, and the unknowns are moved
    by the same mix. Along a smooth path that leaves one Newton step to do.
    """

    def __init__(self) -> None:
        self._solved: deque[Vector] = deque(maxlen=_MEMORY)
        self._free: Mask | None = None

    def learn(self, point: Vector, free: Mask) -> None:
        if self._free is not free:
            self._solved.clear()
            self._free = free
        self._solved.append(point[: len(free)])

    def guess(self, problem: SquareProblem, target: Vector) -> Vector | None:
        """The predicted point, or None under a new closure or if the inputs have not moved."""
        free, moves, sizes = problem.free, problem.mentioned, problem.typical
        if self._free is not free or len(self._solved) < 2:
            return None
        last, inputs = self._solved[-1], np.flatnonzero(moves & ~free)
        earlier = np.array(self._solved)[:-1] - last
        inputs = inputs[earlier[:, inputs].any(axis=0)]
        if (target[inputs] == last[inputs]).all():
            return None
        wanted = (target[inputs] - last[inputs]) / sizes[inputs]
        mix = np.linalg.lstsq((earlier[:, inputs] / sizes[inputs]).T, wanted, rcond=1e-10)[0]
        point, unknowns = target.copy(), np.flatnonzero(free)
        point[unknowns] = (last + mix @ earlier)[unknowns]
        return point
