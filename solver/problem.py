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
    """A square system's unknowns and bounds, with recent linearisations kept for reuse."""

    def __init__(self, compiled: CompiledModel) -> None:
        self.compiled = compiled
        self.mentioned = np.asarray(compiled.incidence().sum(axis=0) > 0)
        self.matters = np.append(self.mentioned, np.ones(len(compiled.parameters), dtype=bool))
        known = getattr(compiled.model, "typical_size", {})
        self._at_least = np.array([known.get(v, 0.0) for v in compiled.variables] if known else [])
        self.free = compiled.free()
        self.read_bounds()
        self.restart(compiled.read())

    def restart(self, point: Vector) -> None:
        """Take sizes from this point, and keep no linearisation."""
        self.typical = typical_sizes(point)
        variables = self.typical[: len(self._at_least)]
        np.maximum(variables, self._at_least, out=variables)
        self._latest: dict[bytes, Linearisation] = {}
        self._first: list[Linearisation] = []

    def read_bounds(self) -> None:
        """Take from the model each variable's bounds, and which are unknown."""
        self._bounds = self.compiled.bounds()
        self.read_closure()

    def read_closure(self) -> None:
        """Take from the model which variables are unknown. `free` is a new array if they change."""
        if not np.array_equal(free := self.compiled.free(), self.free):
            self.free = free
        self.unknowns = np.flatnonzero(self.free)
        self.lower, self.upper = (bound[self.free] for bound in self._bounds)

    def linearise(self, point: Vector, *, afresh: bool = False) -> Linearisation:
        """A linearisation near the point or, with `afresh`, at it."""

        def serves(known: Linearisation) -> bool:
            return known.is_at(point) if afresh else known.is_near(point, self.matters)

        latest = self._latest.get(closure := self.free.tobytes())
        if latest is None or not serves(latest):
            # The first linearisation is kept, since each path and long run starts at the base year.
            others = [each for each in (*self._latest.values(), *self._first) if each is not latest]
            same = next(filter(serves, others), None)
            if latest is None and len(self._latest) > 1:  # keep two: a path's and a long run's
                self._latest.clear()
            latest = self._latest[closure] = (
                same.under(self.free)
                if same
                else Linearisation(self.compiled, point, self.free, self.typical)
            )
            self._first = self._first or [latest]
        return latest

    def errors(self, point: Vector) -> Vector:
        """Each equation's relative residual."""
        return self.linearise(point).errors(self.compiled.residuals(point))

    def largest_error(self, point: Vector) -> float:
        """The largest relative residual, sized by the Jacobian at the point itself."""
        return self.linearise(point).largest_error_at(point)

    def is_solution(self, point: Vector) -> bool:
        """Whether a point solves the system, with residuals scaled by the Jacobian there."""
        if not np.isfinite(point).all():
            return False
        if self.is_close(point, TOLERANCE) and self.largest_error(point) <= TOLERANCE:
            return True
        self.linearise(point, afresh=True)
        return self.is_close(point, TOLERANCE)

    def is_close(self, point: Vector, tolerance: float) -> bool:
        """Whether every value is finite and within bounds, and every residual looks small."""
        return bool(
            np.isfinite(point).all()
            and self.is_within_bounds(point)
            and self.errors(point).max(initial=0.0) <= tolerance
        )

    def is_within_bounds(self, point: Vector) -> bool:
        values = point[self.unknowns]
        return bool(((values >= self.lower) & (values <= self.upper)).all())
