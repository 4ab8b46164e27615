"""The linear algebra of a path: every period's Jacobian, joined by its stocks and leads.

A sweep forward writes each period's stocks in terms of the leads of the period before, and those
in terms of its own. The terminal condition then gives the last leads, and a sweep back the rest
(Laffargue 1990; Juillard 1996). The work grows with the number of leads, not of lags.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from scotmod.solver.compiled import CompiledModel, Mask, Vector
from scotmod.solver.groups import Indices

_SINGULAR = 1e11


class Links(NamedTuple):
    """The links between periods: the variables at `given` equal those at `taken`.

    The first `stocks` of them are taken from the period before. The rest, the leads, are taken from
    the period after.
    """

    given: Indices
    taken: Indices
    stocks: int


class _Period:
    """How one period's variables move with its given ones. RuntimeError says it is singular."""

    def __init__(self, jacobian: Any, free: Mask, given: Indices, rows: Vector) -> None:
        slopes = np.where(np.isfinite(jacobian.data), jacobian.data, 0.0) / rows[jacobian.indices]
        scaled = sparse.csc_array((slopes, jacobian.indices, jacobian.indptr), jacobian.shape)
        self._free, self._given, self._rows = free, given, rows
        self._factors, self._slopes = splu(scaled[:, np.flatnonzero(free)]), scaled[:, given]

    def moves(self, given: Vector, residuals: Vector | None = None) -> Vector:
        """How every variable moves with this change in the given ones, and these residuals."""
        right = self._slopes @ given + (0.0 if residuals is None else residuals / self._rows)
        moves = np.zeros((len(self._free), *given.shape[1:]))
        moves[self._given] = given
        if right.size:
            moves[self._free] = -self._factors.solve(right)
        return moves


class Stacked:
    """A path's Jacobian, factorised. RuntimeError says that it is singular.

    `free`, `rows` and `sizes` have a row a period: its unknowns, and the sizes of its equations and
    variables. `ending` is the slopes of the terminal values in the last period's variables.
    """

    def __init__(
        self,
        compiled: CompiledModel,
        links: Links,
        points: Vector,
        free: Mask,
        ending: Any,
        rows: Vector,
        sizes: Vector,
    ) -> None:
        self._links, self._ending = links, ending
        made, ahead = np.split(links.taken, [links.stocks])
        count, leads = len(ahead), links.given[links.stocks :]
        self._periods: list[_Period] = []
        # By period: the stocks' slopes in the earlier leads, how those leads answer to a push on
        # their own links, and their slopes in this period's leads.
        self._sweep: list[tuple[Vector, Vector, Vector]] = []
        stocks = np.zeros((links.stocks, count))
        for t, point in enumerate(points):
            period = _Period(compiled.jacobian(point), free[t], links.given, rows[t])
            given = np.zeros((len(links.given), 2 * count))
            given[: links.stocks, :count], given[links.stocks :, count:] = stocks, np.eye(count)
            earlier, own = np.hsplit(period.moves(given), [count])
            inverse = _inverse(earlier[ahead], sizes[max(t - 1, 0), leads])
            back = inverse @ own[ahead]
            self._periods.append(period)
            self._sweep.append((stocks, inverse, back))
            stocks = own[made] + earlier[made] @ back
        self._last = _inverse(ending @ own + (ending @ earlier) @ back, sizes[-1, leads])

    def step(self, residuals: Vector, gaps: Vector) -> Vector:
        """The Newton step in each period's variables that removes these residuals and link gaps."""
        split = self._links.stocks
        made, ahead = np.split(self._links.taken, [split])
        none, pushes = np.zeros(len(ahead)), []
        stocks = -gaps[0, :split]
        for t, (period, (slopes, inverse, _)) in enumerate(
            zip(self._periods, self._sweep, strict=True)
        ):
            moves = period.moves(np.append(stocks, none), residuals[t])
            leads = inverse @ (moves[ahead] - gaps[t - 1, split:]) if t else none
            pushes.append((stocks, leads))
            moves = period.moves(np.append(stocks + slopes @ leads, none), residuals[t])
            stocks = moves[made] - gaps[(t + 1) % len(gaps), :split]
        steps, own = [], self._last @ (self._ending @ moves - gaps[-1, split:])
        for t in reversed(range(len(gaps))):
            (slopes, _, back), (stocks, leads) = self._sweep[t], pushes[t]
            earlier = back @ own + leads
            steps.append(
                self._periods[t].moves(np.append(stocks + slopes @ earlier, own), residuals[t])
            )
            own = earlier
        return np.array(steps[::-1])


def _inverse(feedback: Vector, sizes: Vector) -> Vector:
    """The inverse of (I - `feedback`), where `feedback` is the leads' effect on themselves."""
    scale = sizes / sizes[:, None]
    try:
        inverse = np.linalg.inv(np.eye(len(sizes)) - feedback * scale)
    except np.linalg.LinAlgError as error:
        raise RuntimeError from error
    if not np.abs(inverse).max(initial=0.0) < _SINGULAR:
        raise RuntimeError
    return inverse / scale
