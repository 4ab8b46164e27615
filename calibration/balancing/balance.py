"""Balancing a SAM, and reporting which cells moved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scotmod.calibration.balancing import dual, gras, nlp
from scotmod.calibration.balancing.faults import require_determined, stranded_cells
from scotmod.calibration.balancing.problem import Problem, Vector, sam_problem
from scotmod.calibration.balancing.rounding import rounding_allowance
from scotmod.data.errors import InputError, some, suggest
from scotmod.data.sam.controls import Control
from scotmod.data.sam.matrix import Sam, require_balanced
from scotmod.solver import SolveError

METHODS = {"entropy": nlp.entropy, "least-squares": nlp.squares, "gras": nlp.entropy}


@dataclass(frozen=True, eq=False)
class Balanced:
    """A balanced SAM. `moves` has a row a cell, largest change first; `totals` a row an account."""

    sam: Sam
    objective: float
    moves: pd.DataFrame
    totals: pd.DataFrame
    notes: Sequence[str]


def balance(
    sam: Sam,
    method: str = "entropy",
    controls: Sequence[Control] = (),
    *,
    transpose_negatives: bool = False,
) -> Balanced:
    """The nearest SAM that balances, in which zeros stay zero and no cell changes sign.

    "entropy" and "least-squares" let account totals settle where the change is least. "gras"
    takes each to the mean of its row and column totals, unless a control gives it.
    `transpose_negatives` first turns each negative payment into a positive one the other way.
    """
    if method not in METHODS:
        raise InputError(f'No balancing method "{method}". {suggest(method, METHODS)}')
    given, notes = replace(sam), []
    if transpose_negatives:
        cells = given.table.to_numpy()
        sam = replace(given, table=given.table.clip(lower=0) + np.maximum(-cells, 0).T)
        notes.append(
            f"{np.count_nonzero(cells < 0)} negative cells were moved to their transposes."
        )
    problem = sam_problem(sam, controls)
    if not problem.prior.size:
        raise InputError("The SAM has only zeros, so there is nothing to balance.")
    stranded = stranded_cells(problem, sam.accounts, rounding_allowance(sam.table.to_numpy()))
    solvable = problem.with_zeros(stranded)
    if method == "gras":
        values = _to_totals(solvable, sam, controls)
    else:
        require_determined(solvable, sam.accounts)
        values = dual.solve(solvable, METHODS[method])
    if dropped := [
        f'"{sam.accounts[problem.columns[k]]}" to "{sam.accounts[problem.rows[k]]}" '
        f"({problem.prior[k]:,.6g})"
        for k in stranded
        if problem.prior[k]
    ]:
        notes.append(
            "These payments were set to zero, because nothing carries the money on, as when "
            f"rounding leaves an account with one side: {some(dropped, 10)}."
        )
    table = np.zeros(sam.table.shape)
    table[problem.rows, problem.columns] = values
    moves = _moves(problem, values, np.array(sam.accounts))
    if cells_wiped := [
        f"{sam.accounts[problem.columns[k]]} to {sam.accounts[problem.rows[k]]}"
        for k in np.argsort(-np.abs(solvable.prior), kind="stable")
        if abs(values[k]) < 1e-6 * abs(solvable.prior[k])
    ]:
        notes.append(f"Cells that fell to nearly zero: {some(cells_wiped, 6)}.")
    balanced = _with_table(given, pd.DataFrame(table, sam.accounts, sam.accounts), notes)
    require_balanced(balanced, "The solver's result")
    totals = sam.imbalances()[["receipts", "payments", "gap"]].add_suffix(" before")
    totals["total after"] = balanced.table.sum()
    balanced = replace(balanced, notes=[*given.notes, f"Balanced by {method}."], detected=())
    objective = nlp.cost(problem, values, METHODS[method])
    return Balanced(balanced, objective, moves, totals.rename_axis("account"), notes)


def _to_totals(problem: Problem, sam: Sam, controls: Sequence[Control]) -> Vector:
    """Balance by GRAS, which can iterate if the controls only give account totals or fix cells."""
    sums = [np.bincount(p, problem.prior, len(sam.table)) for p in (problem.rows, problem.columns)]
    totals = pd.Series(np.mean(sums, axis=0), sam.accounts)
    stated: dict[str, float] = {}
    is_plain = bool((problem.trust == 1).all())
    for control in controls:
        sides = sorted((sam.select(control.row), sam.select(control.column)), key=len)
        is_firm_total = control.total is not None and control.trust is None
        is_account = len(sides[0]) == 1 and len(sides[1]) == len(totals)
        if is_account and control.total is not None:
            is_plain &= stated.setdefault(sides[0][0], control.total) == control.total
        has_bounds = control.lower is not None or control.upper is not None
        is_plain &= control.fixed or (is_account and is_firm_total and not has_bounds)
    totals.update(pd.Series(stated, dtype=float))
    if (
        is_plain
        and (values := gras.iterate(problem, totals.to_numpy(), totals.to_numpy())) is not None
    ):
        return values
    for account, cells in zip(sam.accounts, problem.lines(problem.rows, len(totals)), strict=True):
        if account not in stated:
            name = f'the total of "{account}" ({totals[account]:,.6g})'
            problem.require(name, cells, totals[account], totals[account])
    require_determined(problem, sam.accounts)
    try:
        return dual.solve(problem, nlp.entropy)
    except SolveError as error:
        advice = " GRAS holds every account's total; entropy lets totals move."
        raise SolveError(f"{error}{advice}", error.equations) from None


def _moves(problem: Problem, values: Vector, accounts: np.ndarray) -> pd.DataFrame:
    index = pd.MultiIndex.from_arrays(
        [accounts[problem.rows], accounts[problem.columns]], names=["row", "column"]
    )
    moves = pd.DataFrame(
        {"before": problem.prior, "after": values, "change": values - problem.prior}, index
    )
    moves["pct_change"] = (
        100 * moves["change"] / moves["before"].astype("Float64").replace(0, pd.NA)
    )
    return moves.sort_values("change", key=np.abs, ascending=False, kind="stable")


def _with_table(sam: Sam, table: pd.DataFrame, notes: list[str]) -> Sam:
    """The import and capital matrices move in proportion to the cells that they split."""

    def factors(old: pd.Series, new: pd.Series) -> pd.Series:
        return (new / old.where(old != 0)).fillna(1.0)

    imports = {r: m * factors(sam.table.loc[r], table.loc[r]) for r, m in sam.imports.items()}
    capital = sam.capital
    if capital is not None:
        old, new = (
            t.loc[capital.index, sam.with_role("investment")].sum(axis=1)
            for t in (sam.table, table)
        )
        capital = capital.mul(factors(old, new), axis="index")
    if imports or capital is not None:
        notes.append("The import and capital matrices were scaled with their cells of the SAM.")
    return replace(sam, table=table, imports=imports, capital=capital)
