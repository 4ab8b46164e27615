"""The Jacobian at one point: how large each equation is, and the Newton steps from it."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from scotmod.solver.compiled import CompiledModel, Mask, Vector, with_entries
from scotmod.solver.factors import factorise

_SMALLEST = 1e-3
"""A variable counts as at least this fraction of its typical size, so that zero has a scale."""
_SINGULAR = 1e11
"""The growth of a scaled right-hand side past which a solution has too few digits to be unique."""
_FAR = 1e-4
"""A Newton step this long, relative to its variable or equation, means it has not converged."""
_ROUNDS = 6
_NUDGE, _STEEPEST = 1e-3, 100.0
"""A slope counts as at most `_STEEPEST` times what it is when the variables move by `_NUDGE`."""


def typical_sizes(point: Vector) -> Vector:
    """Each value's magnitude, or 1 for a zero."""
    return np.where(point == 0, 1.0, np.abs(point))


def equation_sizes(compiled: CompiledModel, point: Vector, sizes: Vector) -> Vector:
    """Σ |∂f/∂x| |x| for each equation: a residual divided by this is free of units."""
    caps = _slope_caps(compiled, point, sizes)
    return _add_up(compiled.jacobian(point), caps, sizes)


def fading(compiled: CompiledModel, point: Vector, step: Vector, sizes: Vector) -> Mask:
    """The variables that a Newton step takes far along a curve that flattens, as exp(x) does.

    Rounding can give a long step too, to a small balance of large sums, but then no slope fades.
    """
    is_far = np.abs(step) > _FAR * sizes
    if not is_far.any():
        return is_far
    move = np.append(step, np.zeros(len(point) - len(step)))
    here, once, twice = (np.abs(compiled.derivatives(point + k * move)) for k in range(3))
    columns = compiled.incidence().tocoo().col[(once < 0.9 * here) & (twice < 0.9 * once)]
    return is_far & np.isin(np.arange(len(step)), columns)


def _slope_caps(compiled: CompiledModel, point: Vector, sizes: Vector) -> Vector:
    """The most that each slope may add to its equation's size.

    Beside a pole, or a logarithm or root of almost zero, a slope is so steep that any residual
    would look small. So each is capped by the slope a little way off.
    """
    nudged = point.copy()
    nudged[: compiled.size] += _NUDGE * _unequal_shares(compiled.size) * sizes
    nearby = np.abs(compiled.derivatives(nudged))
    nearby[nearby == 0] = np.inf  # in a branch that is not taken there, which says nothing
    with np.errstate(over="ignore"):
        return _STEEPEST * np.where(np.isnan(nearby), 0.0, nearby)


def _add_up(jacobian: Any, caps: Vector, sizes: Vector) -> Vector:
    slopes = np.abs(jacobian.data)
    slopes[~np.isfinite(slopes)] = 0.0
    total = with_entries(jacobian, np.minimum(slopes, caps, out=slopes)) @ sizes
    return np.where(total > 0, np.maximum(total, 1e-300), 1.0)


def _relative(residuals: Vector, sizes: Vector) -> Vector:
    with np.errstate(over="ignore", invalid="ignore"):
        errors = np.abs(residuals) / sizes
        if errors @ sizes < np.inf:  # so nothing is undefined or infinite
            return errors
    return np.where(np.isnan(errors) | np.isinf(sizes), np.inf, errors)


@lru_cache(maxsize=8)
def _unequal_shares(count: int) -> Vector:
    """Fixed random weights for a nudge, unequal so that differences between variables move too."""
    return np.random.default_rng(0).uniform(0.5, 1.5, count)


@lru_cache(maxsize=8)
def _probe(count: int) -> Vector:
    """A right-hand side with no pattern, which a singular matrix cannot solve for."""
    return np.random.default_rng(0).uniform(-1, 1, count)


class Linearisation:
    """A square system's Jacobian in its unknowns, scaled by rows and columns."""

    def __init__(self, compiled: CompiledModel, point: Vector, free: Mask, typical: Vector) -> None:
        self.free = free
        self.point = point.copy()
        self._floor = _SMALLEST * typical
        self._sizes = np.maximum(np.abs(point), self._floor)
        self._compiled = compiled
        self._judged: tuple[Vector, float] | None = None
        self._caps = _slope_caps(compiled, point, self._sizes[: compiled.size])
        self._jacobian = compiled.jacobian(point)
        self.row_sizes = _add_up(self._jacobian, self._caps, self._sizes[: compiled.size])

    def under(self, free: Mask) -> Linearisation:
        """The same Jacobian, for another closure."""
        if free is self.free:
            return self
        other = copy(self)
        other.free = free
        for name in ("scaled", "_solve"):
            vars(other).pop(name, None)
        return other

    def is_at(self, point: Vector) -> bool:
        return not (point != self.point).any()

    def is_near(self, point: Vector, matters: Mask) -> bool:
        """Whether nothing that `matters` has halved, doubled, or reached zero."""
        moved = np.flatnonzero((point != self.point) & matters)  # most parameters have not
        now = point[moved]
        ratio = np.maximum(np.abs(now), self._floor[moved]) / self._sizes[moved]
        return bool(((ratio > 0.5) & (ratio < 2.0) & (now != 0)).all())

    def errors(self, residuals: Vector) -> Vector:
        """Relative residuals. An undefined one is infinite."""
        return _relative(residuals, self.row_sizes)

    def largest_error_at(self, point: Vector) -> float:
        """The largest relative residual at a point near this one, sized by the Jacobian there."""
        if self._judged is None or not np.array_equal(self._judged[0], point):
            rows, size = self.row_sizes, self._compiled.size
            if not self.is_at(point):
                sizes = np.maximum(np.abs(point[:size]), self._floor[:size])
                rows = _add_up(self._jacobian_at(point), self._caps, sizes)
            errors = _relative(self._compiled.residuals(point), rows)
            self._judged = point.copy(), float(errors.max(initial=0.0))
        return self._judged[1]

    def serves_at(self, point: Vector) -> bool:
        """Whether this factorisation can solve with another point's Jacobian in a few iterations.

        If so, that Jacobian is not singular, and this test is much quicker than factorising it.
        """
        if self.is_singular or self.is_at(point):
            return not self.is_singular
        jacobian, move = self._jacobian_at(point), np.zeros(self._compiled.size)
        left = self.row_sizes * _probe(len(self.row_sizes))
        for _ in range(_ROUNDS):
            move[self.free] = self.step(left)
            left = left + jacobian @ move
            if (largest := self.errors(left).max()) > 1e3:
                break
            if largest < 1e-3:
                return True
        return False

    def _jacobian_at(self, point: Vector) -> Any:
        return with_entries(self._jacobian, self._compiled.derivatives(point))

    def responses(self, inputs: Sequence[int]) -> Vector:
        """The derivative of every variable (rows) in each of these fixed ones (columns)."""
        moves = np.zeros((self._compiled.size, len(inputs)))
        for k, given in enumerate(inputs):
            moves[given, k] = 1.0
            moves[self.free, k] = self.step(self._jacobian @ moves[:, k])
        return moves

    @cached_property
    def scaled(self) -> tuple[Any, Vector]:
        """The scaled matrix, and what its columns were divided by."""
        whole = self._jacobian
        kept, columns, filled, pattern = self._compiled.columns_of(self.free)
        entries = whole.data.take(kept) / self.row_sizes.take(pattern.indices)
        largest = np.zeros(pattern.shape[1])
        largest[filled] = np.fmax.reduceat(np.abs(entries), pattern.indptr[filled])
        largest = np.where(np.isfinite(largest) & (largest > 0), largest, 1.0)
        return with_entries(pattern, entries / largest.take(columns)), largest

    @cached_property
    def _solve(self) -> Any:
        matrix = self.scaled[0]
        if not np.isfinite(matrix.data).all():
            return None
        solve = factorise(matrix)
        return solve if solve and np.abs(solve(_probe(matrix.shape[0]))).max() < _SINGULAR else None

    @property
    def is_singular(self) -> bool:
        return self._solve is None

    def runaways(self, point: Vector) -> Mask:
        """A mask of variables that a Newton step would move far, despite small residuals."""
        size = self._compiled.size
        step, felt = np.zeros(size), np.zeros(size)
        step[self.free] = self.step(self._compiled.residuals(point))
        felt[self.free] = np.abs(step[self.free]) * self.scaled[1]
        return (felt > _FAR) | fading(self._compiled, point, step, self._sizes[:size])

    def step(self, residuals: Vector) -> Vector:
        """The change in the unknowns that would remove these residuals if all were linear."""
        scaled: Vector = self._solve(residuals / self.row_sizes)
        return -scaled / self.scaled[1]
