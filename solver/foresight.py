"""A model with stocks and leads, solved over all its periods at once by Newton steps.

Each stock equals what the period before made it, and each lead what the next one finds.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from scotmod.solver.compiled import CompiledModel, Mask, Vector
from scotmod.solver.errors import SolveError
from scotmod.solver.factors import one_thread
from scotmod.solver.linearisation import equation_sizes, fading
from scotmod.solver.problem import TOLERANCE
from scotmod.solver.stacked import Links, Stacked
from scotmod.solver.system import Term

Ending: TypeAlias = Callable[[Vector], tuple[Vector, Any]]
"""A terminal condition: from the last period's point, its leads' values and their slopes."""

_AIM = 1e-12
"""The relative residual that the steps work towards."""
_MOST_STEPS, _MOST_FACTORS, _SMALLEST_SHARE = 100, 25, 1 / 64
_FAST = 0.2
"""A step that shrinks the residuals to this fraction keeps its factorisation."""


@dataclass(frozen=True)
class _Path:
    """A path to solve from `points`. Its equations' residuals and links' gaps must equal `aims`."""

    points: Vector
    free: Mask
    ending: Ending
    aims: tuple[Any, Any] = (0.0, 0.0)


class Foresight:
    """Solves a perfect-foresight path over all its periods at once.

    `stocks` and `leads` pair a fixed variable with the one whose value it takes, from the period
    before or the period after. The first period's stocks stay as they are given.
    """

    def __init__(
        self,
        compiled: CompiledModel,
        stocks: Sequence[tuple[Term, Term]],
        leads: Sequence[tuple[Term, Term]],
    ) -> None:
        self._compiled = compiled
        position = {id(variable): k for k, variable in enumerate(compiled.variables)}
        given, taken = np.array([[position[id(v)] for v in pair] for pair in (*stocks, *leads)]).T
        self._links = Links(given, taken, len(stocks))

    def solve(self, rest: Vector, points: Vector, final: Vector) -> tuple[Vector, float]:
        """The solved points, a row a period, and the largest relative residual.

        `points` hold each period's inputs. `rest` is a steady state with the first period's stocks,
        and `final` the one that follows the last period. A large shock is approached in steps.
        """
        links, free = self._links, self._compiled.free()
        is_input = np.ones(len(rest), dtype=bool)
        is_input[[*np.flatnonzero(free), *links.given]] = False
        ahead = links.taken[links.stocks :]
        none = sparse.csr_array((len(ahead), len(free)))

        def at(share: float, solved: Vector) -> _Path:
            ends = (rest + share * (final - rest))[ahead]
            trial = np.where(is_input, rest + share * (points - rest), solved)
            return _Path(trial, np.tile(free, (len(points), 1)), lambda last: (ends, none))

        return self._walk(at, np.tile(rest, (len(points), 1)))

    def solve_from(self, guess: Vector, free: Mask, ending: Ending) -> tuple[Vector, float]:
        """As `solve`, for a path with no steady state. `free` marks each period's unknowns.

        If the guess is far off, its residuals are taken away in steps.
        """
        path = _Path(guess, free, ending)
        residuals, gaps = self._gaps(path, guess)

        def at(share: float, solved: Vector) -> _Path:
            return replace(path, points=solved, aims=((1 - share) * residuals, (1 - share) * gaps))

        if not np.isfinite(residuals).all():
            raise self._failure(path, guess, 0.0)
        return self._walk(at, guess)

    def _walk(self, at: Callable[[float, Vector], _Path], solved: Vector) -> tuple[Vector, float]:
        reached, step, residual = 0.0, 1.0, 0.0
        while reached < 1:
            path = at(share := min(1.0, reached + step), solved)
            with one_thread():
                residual = self._judge(path, trial := self._newton(path))
            if residual <= TOLERANCE:
                solved, reached = trial, share
            elif (step := step / 2) < _SMALLEST_SHARE:
                raise self._failure(path, trial, reached)
        return solved, residual

    def _sizes(self, points: Vector) -> tuple[Vector, Vector]:
        """How large each equation is in each period, and each variable."""
        sizes = np.maximum(np.abs(points[:, : self._compiled.size]), 1.0)
        rows = [equation_sizes(self._compiled, *one) for one in zip(points, sizes, strict=True)]
        return np.array(rows), sizes

    def _gaps(self, path: _Path, points: Vector) -> tuple[Vector, Vector]:
        """The residuals of the equations, and of the links."""
        given, taken, stocks = self._links
        with np.errstate(all="ignore"):
            wanted = points[:, given]
            wanted[1:, :stocks] = points[:-1, taken[:stocks]]
            wanted[:, stocks:] = np.vstack([points[1:, taken[stocks:]], path.ending(points[-1])[0]])
            residuals = np.array([self._compiled.residuals(point) for point in points])
            return residuals - path.aims[0], points[:, given] - wanted - path.aims[1]

    def _error(self, gaps: tuple[Vector, Vector], rows: Vector, sizes: Vector) -> float:
        with np.errstate(all="ignore"):
            errors = np.abs(np.hstack([gaps[0] / rows, gaps[1] / sizes[:, self._links.given]]))
        return float(errors.max()) if np.isfinite(errors).all() else np.inf

    def _factors(
        self, path: _Path, points: Vector, scales: tuple[Vector, Vector]
    ) -> Stacked | None:
        try:
            with np.errstate(all="ignore"):
                ending = path.ending(points[-1])[1]
                return Stacked(self._compiled, self._links, points, path.free, ending, *scales)
        except RuntimeError:
            return None

    def _newton(self, path: _Path) -> Vector:
        """The best path reached. The equations are sized anew with each factorisation."""
        points, size = path.points, self._compiled.size
        gaps, steps = self._gaps(path, points), 0
        for _ in range(_MOST_FACTORS):
            scales = self._sizes(points)
            error = first = self._error(gaps, *scales)
            if not _AIM < error < np.inf or not (factors := self._factors(path, points, scales)):
                break
            lengths: tuple[float, ...] = (1, 0.5, 0.25, 0.1)
            while error > _AIM and (steps := steps + 1) <= _MOST_STEPS:
                with np.errstate(all="ignore"):
                    step = factors.step(*gaps)
                for length in lengths:
                    trial = points.copy()
                    trial[:, :size] += length * step
                    found = self._error(trial_gaps := self._gaps(path, trial), *scales)
                    # A first, whole step may raise the residuals on its way to a solution.
                    if found < error * (4 if length == 1 and error == first > TOLERANCE else 1):
                        break
                else:
                    break
                is_fast, lengths = found < _FAST * error, (1,)
                points, gaps, error = trial, trial_gaps, found
                if not is_fast:
                    break
            if error == first or first <= TOLERANCE:
                break
        return points

    def _judge(self, path: _Path, points: Vector) -> float:
        """The largest relative residual, with each period sized at its own answer.

        It is infinite if the path is singular there, or a variable is running away.
        """
        gaps, scales = self._gaps(path, points), self._sizes(points)
        if (error := self._error(gaps, *scales)) > TOLERANCE:
            return error
        if (factors := self._factors(path, points, scales)) is None:
            return np.inf
        periods = zip(points, factors.step(*gaps), scales[1], strict=True)
        return np.inf if any(fading(self._compiled, *one).any() for one in periods) else error

    def _failure(self, path: _Path, points: Vector, reached: float) -> SolveError:
        scales = self._sizes(points)
        errors = np.nan_to_num(np.abs(self._gaps(path, points)[0] / scales[0]), nan=np.inf)
        if np.isfinite(errors).all() and not reached and not self._factors(path, points, scales):
            return SolveError(
                "The forward-looking path is singular: its equations and terminal condition leave "
                "some variable free to take any level. Check them, or end the path in another way."
            )
        period, row = np.unravel_index(errors.argmax(), errors.shape)
        name = self._compiled.constraints[row].name
        return SolveError(
            f"The forward-looking path did not converge. Taken in steps, it solved up to "
            f"{reached:.0%} of the change. The worst equation is {name}, in period {period + 1}. "
            "Try a smaller shock.",
            [name],
        )
