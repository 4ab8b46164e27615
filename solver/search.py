"""Finding a square problem's solution by any route, and verifying it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from scotmod.solver import diagnosis
from scotmod.solver.compiled import Vector
from scotmod.solver.errors import SolveError
from scotmod.solver.ipopt import SQUARE_OPTIONS, SquareIpopt
from scotmod.solver.newton import newton
from scotmod.solver.problem import AIM, SquareProblem
from scotmod.solver.routes import PyomoRoute

_SMALLEST_STEP = 1e-3
"""Stepping towards a shock gives up at a step below this fraction of the distance covered."""
# An executable sees unscaled equations, so it stops when rounding stalls it and is judged after.
_EXECUTABLE_OPTIONS = SQUARE_OPTIONS | {
    "tol": 1e-11,
    "constr_viol_tol": 1e-11,
    "acceptable_tol": 1e-8,
    "nlp_scaling_method": "gradient-based",
}


class Search:
    """Finds and verifies solutions, without changing the Pyomo model. `solved` is the latest."""

    def __init__(self, problem: SquareProblem) -> None:
        self.problem = problem
        self.solved: Vector | None = None
        self._ipopt: SquareIpopt | None = None
        self._closure = problem.free

    def is_solved_already(self, target: Vector) -> bool:
        """Whether `target` is the latest solution, apart from inputs that no equation uses."""
        problem, solved = self.problem, self.solved
        if solved is None or self._closure is not problem.free:
            return False
        return not ((target != solved) & problem.matters).any() and problem.is_within_bounds(target)

    def solve(
        self, route: str, target: Vector, starts: Iterable[Vector], *, in_steps: bool = True
    ) -> Vector:
        """The solution for the inputs in `target`, from the first of the `starts` that finds one.

        If none does, the inputs move `in_steps` from the latest solution.
        """
        problem, failures = self.problem, []
        for start in starts:
            if problem.is_solution(point := self._attempt(route, start)):
                break
            failures.append(point)
        else:
            if not in_steps:
                raise self._failure(failures[0], None, 0.0)
            point = self._approach(route, target, failures[0])
        if problem.unknowns.size:
            if not (linear := problem.linearise(point)).serves_at(point):
                linear = problem.linearise(point, afresh=True)
            if linear.is_singular:
                raise diagnosis.singular(problem, point)
            if (runaways := linear.runaways(point)).any():
                raise diagnosis.running_away(problem, runaways)
        self.solved, self._closure = point, problem.free
        return point

    def _attempt(self, route: str, start: Vector) -> Vector:
        problem = self.problem
        if problem.is_close(start, AIM) and problem.is_solution(start):
            return start
        if route == "newton":
            point = newton(problem, start)
            if problem.is_solution(point):
                return point
        elif route != "ipopt":
            return PyomoRoute(route)(problem.compiled, start, _EXECUTABLE_OPTIONS)[0]
        if self._ipopt is None:
            self._ipopt = SquareIpopt(problem.compiled)
        return self._ipopt(problem, start)

    def _approach(self, route: str, target: Vector, failed: Vector) -> Vector:
        """Walk the inputs from the last solution to the target, halving any step that fails."""
        problem = self.problem
        origin = point = self.solved
        if origin is None or point is None:
            # With no solution to walk from, a second start from where the route stopped is all
            # that can help: the equations are rescaled there.
            again = self._attempt(route, failed) if np.isfinite(failed).all() else target
            if problem.is_solution(again):
                return again
            raise self._failure(again, None, 0.0)
        reached, step = 0.0, 0.5
        while reached < 1:
            fraction = min(1.0, reached + step)
            start = target.copy() if fraction == 1 else origin + fraction * (target - origin)
            start[problem.unknowns] = point[problem.unknowns]
            trial = self._attempt(route, start)
            if problem.is_solution(trial):
                point, reached, step = trial, fraction, 1.5 * step
            elif (step := (fraction - reached) / 2) < _SMALLEST_STEP * max(reached, _SMALLEST_STEP):
                stopped = trial if np.isfinite(trial).all() else start
                raise self._failure(stopped, point, reached)
        return point

    def _failure(self, point: Vector, last_solved: Vector | None, reached: float) -> SolveError:
        problem = self.problem
        error = diagnosis.not_converged(problem, point, last_solved, reached)
        base = point if last_solved is None else last_solved
        is_defined = np.isfinite(problem.errors(base)).all()
        if reached == 0 and is_defined and problem.linearise(base, afresh=True).is_singular:
            cause = diagnosis.singular(problem, base)
            return SolveError(
                f"{cause}\n{error}",
                dict.fromkeys(cause.equations + error.equations),
                dict.fromkeys(cause.variables + error.variables),
            )
        return error
