"""Solving a square system again and again, by any route, with every answer verified."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from scotmod.solver import diagnosis
from scotmod.solver.compiled import CompiledModel, Vector
from scotmod.solver.errors import ModelError, SolveError, listing
from scotmod.solver.newton import newton
from scotmod.solver.prediction import Predictor
from scotmod.solver.problem import SquareProblem
from scotmod.solver.routes import check_route
from scotmod.solver.search import Search
from scotmod.solver.system import Term

_CLOSE = 1e-5
"""The relative residual below which a predicted start is taken without trying another.

Newton steps finish it with the existing factorisation, since IPOPT would factorise afresh.
"""


class Solver:
    """Solves a square Pyomo model in place. `route` is "ipopt", "newton" or "pyomo:NAME".

    The equations are translated at the first solve. New values and closure swaps need no new
    translation; a change to the equations themselves is noticed and translated.
    """

    def __init__(self, model: Any, route: str = "ipopt") -> None:
        check_route(route)
        self.model = model
        self.route = route
        self._observed: list[Sequence[Term]] = []
        self._search: Search | None = None
        self._sound_closures: set[bytes] = set()
        self._predictor = Predictor()
        self._parameters: Vector | None = None
        self._residual = 0.0

    def solve(self) -> float:
        """Solve for the unknowns, store them in the model, and give the largest relative residual.

        If the direct attempt fails, the inputs move in steps from the last solution. On an error
        the model keeps the values that it had.
        """
        search = self._prepare()
        problem = search.problem
        target = problem.compiled.read(self._parameters)
        if search.is_solved_already(target):
            search.solved = target
            return self._residual
        point = search.solve(self.route, target, [self._start(problem, target)])
        problem.compiled.write(point, problem.unknowns)
        self._predictor.learn(point, problem.free)
        self._residual = problem.largest_error(point)
        return self._residual

    @contextmanager
    def settled(self, *, afresh: bool = False) -> Iterator[None]:
        """A context for quick repeated solves, in which only values and closure swaps may change.

        Parameters, bounds and equations are not read again. Use `afresh` if only parameters and
        values have changed since the last solve: the answers then do not depend on earlier solves.
        """
        outer = self._parameters
        if outer is None:
            search = self._search if afresh and self._search else self._prepare()
            problem = search.problem
            point = problem.compiled.read()
            self._parameters = point[problem.compiled.size :]
            if afresh:
                problem.restart(point)
                search.solved, self._predictor = None, Predictor()
        try:
            yield
        finally:
            self._parameters = outer

    def observer(self, terms: Sequence[Term]) -> Callable[[], Vector]:
        """A fast function that gives the values of `terms` at the latest solution."""
        position = len(self._observed)
        self._observed.append(terms)
        self._search = None

        def observe() -> Vector:
            if self._search is None or self._search.solved is None:
                raise ModelError("Solve the model before observing it.")
            values = self._search.problem.compiled.observers[position](self._search.solved)
            if not np.isfinite(values).all():
                names = [str(terms[k])[:80] for k, v in enumerate(values) if not np.isfinite(v)]
                raise SolveError(f"Undefined at the solution: {listing(names)}.", variables=names)
            return values

        return observe

    def slopes(self, variables: Sequence[Term], inputs: Sequence[Term]) -> Vector:
        """The derivative of each variable, by row, in each fixed input, at the latest solution."""
        if self._search is None or self._search.solved is None:
            raise ModelError("Solve the model before asking for its slopes.")
        problem = self._search.problem
        rows, columns = map(problem.compiled.positions, (variables, inputs))
        return problem.linearise(self._search.solved, afresh=True).responses(columns)[rows]

    def compiled(self) -> CompiledModel:
        """The translation that the next solve will use."""
        return self._prepare().problem.compiled

    def _prepare(self) -> Search:
        search = self._search
        if search is not None and self._parameters is not None:
            search.problem.read_closure()
        elif search is None or not search.problem.compiled.is_current():
            search = self._search = Search(SquareProblem(CompiledModel(self.model, self._observed)))
            self._sound_closures = set()
        else:
            search.problem.read_bounds()
        if (closure := search.problem.free.tobytes()) not in self._sound_closures:
            diagnosis.check_structure(search.problem)
            self._sound_closures.add(closure)
        return search

    def _start(self, problem: SquareProblem, target: Vector) -> Vector:
        """The model's own values or, along a path, a prediction that is nearer a solution."""
        guess = None if self._parameters is None else self._predictor.guess(problem, target)
        if guess is None:
            return target
        if problem.is_close(guess, _CLOSE):
            return newton(problem, guess) if self.route == "ipopt" else guess
        return guess if problem.is_close(guess, problem.errors(target).max()) else target
