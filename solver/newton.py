"""Damped Newton steps that reuse one factorisation for as long as it converges fast."""

from __future__ import annotations

import numpy as np

from scotmod.solver.compiled import Vector
from scotmod.solver.linearisation import Linearisation
from scotmod.solver.problem import AIM, TOLERANCE, SquareProblem

_MOST_STEPS = 60
_FAST = 0.2
"""A step that shrinks the residuals to this fraction keeps its factorisation."""


def newton(problem: SquareProblem, start: Vector) -> Vector:
    """The best point reached from `start`. The caller judges whether it is a solution."""
    point, residuals = start, problem.compiled.residuals(start)
    linear = problem.linearise(point)
    errors = linear.errors(residuals)
    for _ in range(_MOST_STEPS):
        if not AIM < errors.max() < np.inf:
            break
        is_fresh, size = linear.is_at(point), np.linalg.norm(errors)
        was_small, better = errors.max() <= TOLERANCE, None
        if not linear.is_singular:
            better = _improve(problem, linear, point, linear.step(residuals), size)
        if better is not None:
            point, residuals, errors = better
            if np.linalg.norm(errors) <= _FAST * size:
                continue
        if is_fresh and (better is None or was_small):
            break
        linear = problem.linearise(point, afresh=True)
        errors = linear.errors(residuals)
    return point


def _improve(
    problem: SquareProblem, linear: Linearisation, point: Vector, step: Vector, size: np.floating
) -> tuple[Vector, Vector, Vector] | None:
    """A point along the step, inside the bounds, whose errors have a norm below `size`.

    With it come its residuals and those errors.
    """
    values = point[problem.unknowns]
    room = np.where(step < 0, values - problem.lower, problem.upper - values)
    crossing = np.abs(step) > np.maximum(room, 0.0)
    length = 0.9 * (room[crossing] / np.abs(step[crossing])).min() if crossing.any() else 1.0
    while length > 1e-4:
        trial = point.copy()
        trial[problem.unknowns] = values + length * step
        residuals = problem.compiled.residuals(trial)
        errors = linear.errors(residuals)
        if errors.max() < size and np.linalg.norm(errors) < (1 - 1e-4 * length) * size:
            return trial, residuals, errors
        length /= 2
    return None
