"""The Jacobian at one point: how large each equation is, and the Newton steps from it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from scotmod.solver.compiled import CompiledModel, Mask, Vector

_SMALLEST = 1e-3
"""A variable counts as at least this fraction of its typical size, so that zero has a scale."""
_SINGULAR = 1e11
"""The growth of a scaled right-hand side past which a solution has too few digits to be unique."""


def typical_sizes(point: Vector) -> Vector:
    """Each value's magnitude, or 1 for a zero."""
    return np.where(point == 0, 1.0, np.abs(point))


def equation_sizes(jacobian: Any, sizes: Vector) -> Vector:
    """Σ |∂f/∂x| |x| for each equation: a residual divided by this is free of units."""
    finite = abs(jacobian)
    finite.data[~np.isfinite(finite.data)] = 0.0
    total = finite @ sizes
    return np.where(total > 0, total, 1.0)


class Linearisation:
    """A square system's Jacobian in its unknowns, scaled by rows and columns."""

    def __init__(self, compiled: CompiledModel, point: Vector, free: Mask, typical: Vector) -> None:
        self.free = free
        self.point = point.copy()
        self._floor = _SMALLEST * typical
        self._sizes = np.maximum(np.abs(point), self._floor)
        self._jacobian = compiled.jacobian(point)
        self.row_sizes = equation_sizes(self._jacobian, self._sizes[: compiled.size])

    def is_near(self, point: Vector, free: Mask) -> bool:
        """Whether the closure is the same and nothing has halved, doubled, or reached zero."""
        moved = np.flatnonzero(point != self.point)  # most parameters have not
        now = point[moved]
        ratio = np.maximum(np.abs(now), self._floor[moved]) / self._sizes[moved]
        is_same_closure = free is self.free or np.array_equal(free, self.free)
        return bool(is_same_closure and ((ratio > 0.5) & (ratio < 2.0) & (now != 0)).all())

    def errors(self, residuals: Vector) -> Vector:
        """Relative residuals. An undefined one is infinite."""
        return np.where(np.isfinite(residuals), np.abs(residuals), np.inf) / self.row_sizes

    @cached_property
    def scaled(self) -> tuple[Any, Vector]:
        """The scaled matrix, and what its columns were divided by."""
        whole = self._jacobian
        lengths = np.diff(whole.indptr)
        kept, lengths = np.repeat(self.free, lengths), lengths[self.free]
        rows, columns = whole.indices[kept], np.repeat(np.arange(len(lengths)), lengths)
        entries, largest = whole.data[kept] / self.row_sizes[rows], np.zeros(len(lengths))
        np.fmax.at(largest, columns, np.abs(entries))
        largest = np.where(np.isfinite(largest) & (largest > 0), largest, 1.0)
        starts = np.append(0, lengths.cumsum()).astype(rows.dtype)
        shape = (whole.shape[0], len(lengths))
        return sparse.csc_array((entries / largest[columns], rows, starts), shape=shape), largest

    @cached_property
    def _factors(self) -> Any:
        matrix = self.scaled[0]
        if not np.isfinite(matrix.data).all():
            return None
        try:
            factors = splu(matrix)
        except RuntimeError:
            return None
        probe = np.random.default_rng(0).uniform(-1, 1, matrix.shape[0])
        return factors if np.abs(factors.solve(probe)).max() < _SINGULAR else None

    @property
    def is_singular(self) -> bool:
        return self._factors is None

    def step(self, residuals: Vector) -> Vector:
        """The change in the unknowns that would remove these residuals if all were linear."""
        scaled: Vector = self._factors.solve(residuals / self.row_sizes)
        return -scaled / self.scaled[1]
