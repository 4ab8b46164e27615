"""A compiled square system under one closure, as each solution route sees it."""

from __future__ import annotations

import numpy as np

from scotmod.solver.compiled import CompiledModel, Vector
from scotmod.solver.linearisation import Linearisation, typical_sizes

AIM = 1e-13
"""The relative residual that the routes iterate towards."""
TOLERANCE = 1e-10
"""The largest relative residual that a solution may have."""


class SquareProblem:
    """The unknowns and their bounds, and the latest linearisation, kept while it is near."""

    def __init__(self, compiled: CompiledModel) -> None:
        self.compiled = compiled
        self.typical = typical_sizes(compiled.read())
        self._latest: Linearisation | None = None
        self.read_closure()

    def read_closure(self) -> None:
        """Take from the model which variables are unknown, and their bounds."""
        self.free = self.compiled.free()
        self.unknowns = np.flatnonzero(self.free)
        lower, upper = self.compiled.bounds()
        self.lower, self.upper = lower[self.free], upper[self.free]

    def linearise(self, point: Vector, *, afresh: bool = False) -> Linearisation:
        """A linearisation near the point or, with `afresh`, at it."""
        latest = self._latest
        if latest is None or afresh or not latest.is_near(point, self.free):
            latest = self._latest = Linearisation(self.compiled, point, self.free, self.typical)
        return latest

    def errors(self, point: Vector) -> Vector:
        """Each equation's relative residual."""
        return self.linearise(point).errors(self.compiled.residuals(point))

    def is_solution(self, point: Vector, tolerance: float = TOLERANCE) -> bool:
        """Whether every value is finite and within bounds, and every residual small."""
        values = point[self.unknowns]
        return bool(
            np.isfinite(point).all()
            and ((values >= self.lower) & (values <= self.upper)).all()
            and self.errors(point).max(initial=0.0) <= tolerance
        )
