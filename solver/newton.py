"""Damped Newton steps that reuse one sparse factorisation for as long as it converges fast."""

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
    for _ in range(_MOST_STEPS):
        errors = linear.errors(residuals)
        if errors.max() <= AIM or not np.isfinite(errors).all():
            break
        is_fresh = linear.is_at(point)
        better = None if linear.is_singular else _improve(problem, linear, point, residuals)
        if better is not None:
            point, residuals = better
            if np.linalg.norm(linear.errors(residuals)) <= _FAST * np.linalg.norm(errors):
                continue
        if is_fresh and (better is None or errors.max() <= TOLERANCE):
            break
        linear = problem.linearise(point, afresh=True)
    return point


def _improve(
    problem: SquareProblem, linear: Linearisation, point: Vector, residuals: Vector
) -> tuple[Vector, Vector] | None:
    """A point along the Newton step, inside the bounds, with smaller residuals."""
    step, values = linear.step(residuals), point[problem.unknowns]
    room = np.where(step < 0, values - problem.lower, problem.upper - values)
    crossing = np.abs(step) > np.maximum(room, 0.0)
    length = 0.9 * (room[crossing] / np.abs(step[crossing])).min() if crossing.any() else 1.0
    size = np.linalg.norm(linear.errors(residuals))
    while length > 1e-4:
        trial = point.copy()
        trial[problem.unknowns] = values + length * step
        trial_residuals = problem.compiled.residuals(trial)
        errors = linear.errors(trial_residuals)
        if errors.max() < size and np.linalg.norm(errors) < (1 - 1e-4 * length) * size:
            return trial, trial_residuals
        length /= 2
    return None
