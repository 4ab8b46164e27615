"""From an equation and its specification to a regression."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.calibration.regression import Regression, regress
from scotmod.data.errors import InputError
from scotmod.models.timeseries.analysis import equation_of
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.model import Model
from scotmod.models.timeseries.workspace import Date, Vector, Workspace


def estimate(
    model: Model,
    variable: str,
    data: pd.DataFrame,
    start: Date | None = None,
    end: Date | None = None,
) -> Regression:
    """OLS for the coefficients that an equation lists under @estimate, with the others held.

    The sample is the part of `start` to `end` that the data cover. A gap inside it is an error.
    """
    listed = equation_of(model, variable)
    if not listed.estimated:
        raise InputError(
            f"{listed.place}: names no coefficients to estimate. List them under it with @estimate."
        )
    space = Workspace(model.only([listed.variable]), data, start, end)
    equation, coefficients = space.model.equations[listed.variable], space.model.coefficients
    names = list(dict.fromkeys(equation.estimated))

    def gap(values: Vector) -> Vector:
        coefficients.update(zip(names, values.tolist(), strict=True))
        return space.values(equation.left) - space.values(equation.right)

    known = np.flatnonzero(~np.isnan(gap(np.zeros(len(names)))))
    if known.size:
        space.rows = space.rows[known[0] : known[-1] + 1]
    space.require([equation])
    dependent = gap(np.zeros(len(names)))
    regressors = np.column_stack([dependent - gap(unit) for unit in np.eye(len(names))])
    for row in space.rows[np.isnan(dependent + regressors.sum(axis=1))][:1]:
        raise InputError(
            f"{equation.place}: is undefined for {space.periods[row]} on the data, or divides by "
            "a coefficient. Look for a logarithm of zero or less."
        )
    trial = np.random.default_rng(0).uniform(0.5, 1.5, len(names))
    if not np.allclose(
        gap(trial), dependent - regressors @ trial, atol=1e-9 * np.abs(regressors).max(), rtol=1e-9
    ):
        raise InputError(
            f"{equation.place}: is not linear in {', '.join(names)}, so OLS cannot estimate it. "
            "Where two multiply, hold one: leave it out of @estimate."
        )
    periods = space.periods[space.rows]
    levels = {
        repr(level): space.values(level.at_frequency(space.frequency)) for level in equation.levels
    }
    try:
        return regress(
            pd.Series(dependent, periods),
            pd.DataFrame(regressors, periods, names),
            pd.DataFrame(levels, periods),
            pd.Series(space.values(equation.left), periods),
        )
    except InputError as error:
        raise InputError(f"{equation.place}: {error}") from None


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
