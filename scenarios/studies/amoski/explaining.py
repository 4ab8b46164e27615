"""What each shock adds to a result, and the size of shock that meets a target."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb

import numpy as np

from scotmod.data.errors import InputError
from scotmod.solver import SolveError
from scotmod.solver.compiled import Vector

MOST_SHOCKS = 6
_TOLERANCE, _MOST_STEPS, _PROBE = 1e-10, 20, 1e-2


def shares(outcome: Callable[[Sequence[int]], Vector], count: int) -> Vector:
    """Shapley values, a row a shock: its mean effect over every order in which they could come.

    They sum to the effect of all the shocks together. `outcome` solves with some of them.
    """
    if count > MOST_SHOCKS:
        raise InputError(
            f"explain: takes up to {MOST_SHOCKS} shocks, since it runs every combination."
        )
    found = {
        some: outcome(some)
        for size in range(count + 1)
        for some in combinations(range(count), size)
    }
    return np.array(
        [
            sum(
                (found[tuple(sorted((*some, k)))] - values) / (count * comb(count - 1, len(some)))
                for some, values in found.items()
                if k not in some
            )
            for k in range(count)
        ]
    )


def sizes_that_meet(misses: Callable[[Vector], Vector], count: int) -> Vector:
    """Find by Newton steps, from zero, the instrument sizes at which every target is met."""
    sizes = np.zeros(count)
    missed = misses(sizes)
    for _ in range(_MOST_STEPS):
        if np.abs(missed).max() <= _TOLERANCE:
            return sizes
        slopes = np.column_stack(
            [(misses(sizes + _PROBE * unit) - missed) / _PROBE for unit in np.eye(count)]
        )
        if np.linalg.svd(slopes, compute_uv=False).min() < 1e-11:
            raise SolveError(
                "The instruments do not move the targets, or not separately. Choose others."
            )
        step = -np.linalg.solve(slopes, missed)
        for halvings in range(8):
            try:
                trial = misses(sizes + step / 2**halvings)
            except (InputError, SolveError):
                continue  # beyond what the instrument allows, or the model can solve
            if np.abs(trial).max() < np.abs(missed).max():
                sizes, missed = sizes + step / 2**halvings, trial
                break
        else:
            break
    raise SolveError(
        "No size of the instruments meets the targets. The nearest misses by "
        f"{np.abs(missed).max():.2%} "
        "of the baseline. Try a smaller target, or another instrument."
    )
