"""From an equation and its specification to a regression."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.calibration.regression import Regression, linearised, regress
from scotmod.data.errors import InputError
from scotmod.models.timeseries.analysis import equation_of
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.model import Model
from scotmod.models.timeseries.needs import require
from scotmod.models.timeseries.workspace import Date, Vector, Workspace


def estimate(
    model: Model,
    variable: str,
    data: pd.DataFrame,
    start: Date | None = None,
    end: Date | None = None,
) -> Regression:
    """Least squares for an equation's @estimate coefficients. The others keep their values.

    It is in two stages if the equation has @instruments, and nonlinear if the coefficients multiply
    or sit inside a function; their present values are then the start. The sample is the part of
    `start` to `end` that the data cover. A gap inside it is an error.
    """
    listed = equation_of(model, variable)
    if not listed.estimated:
        raise InputError(
            f"{listed.place}: names no coefficients to estimate. List them under it with @estimate."
        )
    space = Workspace(model.only([listed.variable]), data, start, end)
    equation, coefficients = space.model.equations[listed.variable], space.model.coefficients
    names = list(dict.fromkeys(equation.estimated))
    given = np.array([coefficients[name] for name in names])

    def gap(values: Vector) -> Vector:
        coefficients.update(zip(names, values.tolist(), strict=True))
        return space.values(equation.left) - space.values(equation.right)

    # Zeros stand for no guess, and can leave an equation undefined or flat in some coefficient.
    starts = [
        given,
        *[np.where(given == 0, guess, given) for guess in (0.1, 0.5) if not given.all()],
    ]
    is_known = ~np.isnan([gap(values) for values in starts]).all(axis=0)
    for instrument in equation.instruments:
        is_known &= ~np.isnan(space.values(instrument))
    if (known := np.flatnonzero(is_known)).size:
        space.rows = space.rows[known[0] : known[-1] + 1]
    require(space, [equation, *[replace(equation, right=x) for x in equation.instruments]])
    periods = space.periods[space.rows]

    def table(terms: Sequence[Expr]) -> pd.DataFrame:
        return pd.DataFrame({repr(term): space.values(term) for term in terms}, periods)

    instruments = table(equation.instruments).assign(constant=1.0) if equation.instruments else None
    extra = 0.0 if instruments is None else instruments.to_numpy().sum(axis=1)
    defined = [values for values in starts if not np.isnan(gap(values) + extra).any()]
    if not defined:
        raise InputError(
            f"{equation.place}: is undefined for {periods[np.isnan(gap(given) + extra)][0]} on the "
            "data. Look for a logarithm of zero or less, or give its coefficients other starts."
        )
    try:
        if linear := _linear(gap, len(names)):
            (dependent, regressors), levels = linear, table(equation.levels)
        else:
            (dependent, regressors), levels = linearised(gap, defined, instruments), table([])
        return regress(
            pd.Series(dependent, periods),
            pd.DataFrame(regressors, periods, names),
            levels,
            pd.Series(space.values(equation.left), periods),
            instruments,
            is_linear=bool(linear),
        )
    except InputError as error:
        raise InputError(f"{equation.place}: {error}") from None


def _linear(gap: Callable[[Vector], Vector], count: int) -> tuple[Vector, Vector] | None:
    """What is to be explained and the regressors, if the equation is linear in its coefficients."""
    dependent = gap(np.zeros(count))
    regressors = np.column_stack([dependent - gap(unit) for unit in np.eye(count)])
    trials = np.random.default_rng(0).uniform(0.5, 1.5, count) * [[1], [-1]]
    tolerance = 1e-9 * np.nan_to_num(np.abs(regressors).max())
    is_linear = all(
        np.allclose(gap(trial), dependent - regressors @ trial, atol=tolerance, rtol=1e-9)
        for trial in trials
    )
    return (dependent, regressors) if is_linear else None


def hold_unidentified(
    model: Model, variable: str, data: pd.DataFrame, start: Date, end: Date, held: Collection[str]
) -> None:
    """Stop estimating the coefficients `held`, and those of terms that never vary in the sample."""
    equation = model.equations[variable]
    space = Workspace(model.only([variable]), data, start, end)
    rows = space.rows[~np.isnan(space.values(equation.left - equation.right))]

    def varies(term: Expr) -> bool:
        values = space.values(term, rows)
        return not rows.size or bool(np.ptp(values) > 1e-9 * max(np.abs(values).max(), 1.0))

    terms = [term.arguments for term in equation.right.terms() if term.kind == "*"]
    fixed = {*held, *[coefficient.name for coefficient, term in terms if not varies(term)]}
    model.equations[variable] = replace(
        equation,
        estimated=tuple(name for name in equation.estimated if name not in fixed),
        levels=tuple(filter(varies, equation.levels)),
    )
