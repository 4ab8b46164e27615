"""LU factors of a sparse matrix, by whichever of LAPACK and SuperLU is quicker for it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from scotmod.solver.groups import Vector

_FULL = 0.05
"""The share of non-zero entries above which LAPACK is quicker, as with an input-output block."""


def factorise(matrix: Any) -> Callable[[Vector], Vector] | None:
    """A function that solves with the matrix, or None if a pivot is exactly zero."""
    if matrix.nnz > _FULL * matrix.shape[0] ** 2:
        with one_thread():
            factors, pivots, failed = dgetrf(matrix.toarray(order="F"), overwrite_a=True)
        return None if failed else lambda right: dgetrs(factors, pivots, right)[0]
    try:
        solve: Callable[[Vector], Vector] = splu(matrix).solve
    except RuntimeError:
        return None
    return solve


def one_thread() -> AbstractContextManager[Any]:
    """Limit NumPy and SciPy to one thread. More would wait on each other and alter last digits."""
    if all(library.get_num_threads() == 1 for library in _libraries().lib_controllers):
        return nullcontext()
    limit: AbstractContextManager[Any] = _libraries().limit(limits=1)
    return limit


@cache
def _libraries() -> Any:
    return ThreadpoolController()
