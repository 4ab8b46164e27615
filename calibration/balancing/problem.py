"""A balancing problem: cells that may move, and linear conditions on them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scotmod.data.errors import InputError
from scotmod.data.sam.controls import Control
from scotmod.data.sam.matrix import Sam

Vector = NDArray[np.float64]
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Condition:
    """lower ≤ Σ sign × cell ≤ upper. With `trust`, the bounds are one target that may be missed."""

    name: str
    cells: Positions
    signs: Vector
    lower: float
    upper: float
    trust: float | None = None


@dataclass
class Problem:
    """The SAM's cells that are non-zero or unknown. A cell whose `trust` is zero is unknown.

    A cell keeps the sign of its `prior`, and an unknown zero is taken to be positive.
    """

    rows: Positions
    columns: Positions
    prior: Vector
    trust: Vector
    fixed: NDArray[np.bool_]
    conditions: list[Condition] = field(default_factory=list)

    def require(
        self, name: str, cells: Positions, lower: float, upper: float, trust: float | None = None
    ) -> None:
        """Put a condition on the sum of some cells."""
        self.conditions.append(Condition(name, cells, np.ones(len(cells)), lower, upper, trust))

    def with_zeros(self, cells: Positions) -> Problem:
        """The same problem with these cells held at zero."""
        prior, trust, fixed = self.prior.copy(), self.trust.copy(), self.fixed.copy()
        prior[cells], trust[cells], fixed[cells] = 0.0, 1.0, True
        return replace(self, prior=prior, trust=trust, fixed=fixed)

    def matrix(self, conditions: Sequence[Condition]) -> Any:
        """The conditions' signs, with a row a condition and a column a cell."""
        starts = np.cumsum([0, *[len(condition.cells) for condition in conditions]])
        signs = np.concatenate([[], *[condition.signs for condition in conditions]])
        cells = np.concatenate([[], *[condition.cells for condition in conditions]]).astype(int)
        return sparse.csr_array((signs, cells, starts), shape=(len(conditions), len(self.prior)))

    def lines(self, positions: Positions, count: int) -> list[Positions]:
        """The cells in each row, given `rows`, or in each column, given `columns`."""
        order = np.argsort(positions, kind="stable")
        return np.split(order, np.searchsorted(positions[order], np.arange(1, count)))


def sam_problem(sam: Sam, controls: Sequence[Control]) -> Problem:
    """Every account's receipts equal its payments, and each control holds."""
    table, position = sam.table.to_numpy(), {a: k for k, a in enumerate(sam.accounts)}
    trust, fixed = np.ones(table.shape), np.zeros(table.shape, dtype=bool)
    is_cell, blocks = table != 0, []
    for control in controls:
        try:
            rows, columns = (
                [position[a] for a in sam.select(s)] for s in (control.row, control.column)
            )
        except InputError as error:
            raise InputError(f"{control}: {error}") from None
        block, is_one = np.ix_(rows, columns), len(rows) == len(columns) == 1
        blocks.append((rows, columns))
        fixed[block] |= control.fixed
        if control.trust is not None and control.total is None:
            trust[block] = control.trust
        # Naming one empty cell, as unknown or with a value, is the only way to fill it.
        if is_one and not is_cell[block].all() and (control.trust == 0 or (control.total or 0) > 0):
            is_cell[block], trust[block] = True, 0.0
    down, across = np.nonzero(is_cell)
    problem = Problem(down, across, table[is_cell], trust[is_cell], fixed[is_cell])
    count = len(position)
    lines = zip(sam.accounts, problem.lines(down, count), problem.lines(across, count), strict=True)
    for account, received, paid in lines:
        cells = np.concatenate(
            [received[across[received] != down[received]], paid[across[paid] != down[paid]]]
        )
        if cells.size:
            signs = np.where(down[cells] == position[account], 1.0, -1.0)
            problem.conditions.append(Condition(f'the balance of "{account}"', cells, signs, 0, 0))
    for control, (rows, columns) in zip(controls, blocks, strict=True):
        cells = np.flatnonzero(np.isin(down, rows) & np.isin(across, columns))
        name = str(control).replace("The control", "the control")
        if control.total is not None:
            problem.require(name, cells, control.total, control.total, control.trust)
        if control.lower is not None or control.upper is not None:
            lower = -math.inf if control.lower is None else control.lower
            problem.require(
                name, cells, lower, math.inf if control.upper is None else control.upper
            )
    return problem
