"""Balancing by Newton steps on the conditions' multipliers, of which there is one an account.

Given the multipliers, each cell's best ratio to its prior has a closed form. So the work grows
with the accounts, and hardly with the cells. Unknown cells and bounds that bind need the NLP.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from scotmod.calibration.balancing import nlp
from scotmod.calibration.balancing.problem import Problem, Vector
from scotmod.solver import SolveError

_AIM, _MOST_STEPS = 1e-13, 60
_RIDGE = 1e-12
"""Added to the scaled Hessian, because one account's balance follows from the others'."""

_RATIOS: dict[nlp.Penalty, Callable[[Vector], tuple[Vector, Vector]]] = {
    nlp.entropy: lambda pull: (np.exp(pull),) * 2,
    nlp.squares: lambda pull: (np.maximum(1 + pull / 2, 0), (pull > -2) / 2),
}
"""By penalty: the ratio at which its slope equals the pull on a cell, and that ratio's slope."""


def solve(problem: Problem, penalty: nlp.Penalty) -> Vector:
    """Like `nlp.solve`, to which it falls back when Newton steps do not solve the problem."""
    with suppress(SolveError, LinAlgError), np.errstate(all="ignore"):
        if (values := by_multipliers(problem, penalty)) is not None:
            nlp.verify(problem, values)
            return values
    return nlp.solve(problem, penalty)


def by_multipliers(problem: Problem, penalty: nlp.Penalty) -> Vector | None:
    """The best values that meet the equations, whatever the bounds; or None."""
    moving = np.flatnonzero(~problem.fixed)
    equations = [each for each in problem.conditions if each.lower == each.upper]
    totals, soft = (np.array([getattr(e, f) or 0.0 for e in equations]) for f in ("lower", "trust"))
    doubted = np.flatnonzero(soft)
    # A total that may be missed is one more cell, on the other side of its equation.
    priors = np.append(problem.prior[moving], totals[doubted])
    trust = np.append(problem.trust[moving], soft[doubted])
    if not (equations and moving.size and (priors * trust).all()):
        return None
    whole = problem.matrix(equations)
    held = np.where(problem.fixed, problem.prior, 0.0)
    others = -sparse.eye_array(len(equations), format="csc")[:, doubted]
    matrix = sparse.hstack([whole[:, moving], others], format="csr")
    wanted, settled = np.where(soft, 0.0, totals) - whole @ held, abs(whole) @ np.abs(held)
    magnitudes, reach = abs(matrix), np.sign(priors) / trust
    sizes = np.maximum(magnitudes @ np.abs(priors) + settled, 1e-300)

    def at(multipliers: Vector) -> tuple[Vector, Vector, Vector]:
        ratios, slopes = _RATIOS[penalty](reach * (matrix.T @ multipliers))
        return priors * ratios, priors * reach * slopes, matrix @ (priors * ratios) - wanted

    cells, slopes, gaps = at(multipliers := np.zeros(len(equations)))
    for _ in range(_MOST_STEPS):
        if (np.abs(gaps) <= _AIM * (magnitudes @ np.abs(cells) + settled)).all():
            held[moving] = cells[: len(moving)]
            return held
        hessian = (matrix.multiply(slopes) @ matrix.T).toarray()
        scale = np.sqrt(np.where(hessian.diagonal() > 0, hessian.diagonal(), sizes))
        hessian /= np.outer(scale, scale)
        hessian[np.diag_indices_from(hessian)] += _RIDGE
        factors = cho_factor(hessian, overwrite_a=True, check_finite=False)
        step = cho_solve(factors, -gaps / scale, check_finite=False) / scale
        for length in 0.5 ** np.arange(20):
            trial = at(multipliers + length * step)
            if np.linalg.norm(trial[2] / sizes) < np.linalg.norm(gaps / sizes):
                break
        else:
            return None
        multipliers, (cells, slopes, gaps) = multipliers + length * step, trial
    return None
