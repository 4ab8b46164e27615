"""Checks on a time-series model, each against arithmetic that does not use the solver."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scotmod.models.timeseries import Forecast, Forecaster, Model, residuals
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.workspace import Vector, Workspace
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.forecast.setup import Setup, covered

_TOLERANCE = 1e-8
_ROUNDING = 1e-6
"""Times `_TOLERANCE`, this allows rounding error of 1e-14 of the figures being subtracted."""


def equations_hold(model: Model, forecasts: Sequence[Forecast]) -> Check:
    """Every equation and identity, worked out directly on the results with their add-factors."""
    gaps = pd.concat([_gaps(f.workspace(model), f.add_factors) for f in dict.fromkeys(forecasts)])
    return worst("Every equation and identity holds in the results", gaps)


def history_adds_up(setup: Setup) -> Check:
    """The data obey the model's identities."""
    name = "The history obeys every identity"
    identities = [n for n in setup.core if setup.model.equations[n].is_identity]
    if not identities:
        return Check(name, None, "the model has no @identity")
    model = setup.model.only(identities)
    history = covered(model, setup.data, setup.data.index[0], setup.periods[0] - 1)
    if not len(history):
        return Check(name, None, "the data do not cover the identities")
    return worst(name, _gaps(Workspace(model, setup.data, history[0], history[-1]), pd.DataFrame()))


def history_is_reproduced(setup: Setup, solver: str) -> Check:
    """Solved dynamically with its residuals, the model gives back the data."""
    name, model = "With its residuals, the model reproduces history", setup.model.only(setup.core)
    history = covered(model, setup.data, setup.data.index[0], setup.periods[0] - 1)
    if len(history) < 2:
        return Check(name, None, "the data hold too little history")
    span = history[0], history[-1]
    solved = Forecaster(model, solver).solve(
        setup.data, *span, add_factors=residuals(model, setup.data, *span)
    )
    return worst(
        name,
        _differences(solved.data, setup.data, history, model.endogenous),
        f"; {span[0]} to {span[1]}",
    )


def add_factors_suffice(forecaster: Forecaster, forecast: Forecast) -> Check:
    """The add-factors and instruments that were solved for give the same result with
    nothing held.
    """
    periods = forecast.periods
    again = forecaster.solve_in(forecast.workspace(forecaster.model), forecast.add_factors, [])
    gaps = _differences(again.data, forecast.data, periods, forecaster.model.endogenous)
    return worst("The add-factors alone reproduce the scenario", gaps)


def _gaps(space: Workspace, add_factors: pd.DataFrame) -> pd.DataFrame:
    gaps = {}
    for name, equation in space.model.equations.items():
        terms = [space.values(term) for term in equation.right.terms()]
        terms += [add_factors[name].to_numpy()] if name in add_factors else []
        left = space.values(equation.left)
        gap, size = np.abs(left - sum(terms)), np.maximum(sum(map(np.abs, [left, *terms])), 1.0)
        if (gap > _TOLERANCE * size).any():
            size = np.fmax(size, _ROUNDING * _gross(space, equation.left - equation.right))
        gaps[name] = gap / size
    return pd.DataFrame(gaps, space.periods[space.rows])


def _gross(space: Workspace, expression: Expr) -> Vector:
    """An expression's size if none of its terms cancelled, as a large stock and its lag do."""
    values, sizes = space.by_node(expression, space.rows), dict[int, Vector]()
    with np.errstate(all="ignore"):
        for node in expression.nodes:
            parts, size = [sizes[id(part)] for part in node.parts], np.abs(values[id(node)])
            if node.kind in ("sum", "negate", "call"):
                size = sum(parts)
            elif node.kind in ("*", "/"):
                size = parts[0] * (
                    parts[1] if node.kind == "*" else 1 / np.abs(values[id(node.parts[1])])
                )
            sizes[id(node)] = size
    return sizes[id(expression)]


def _differences(
    found: pd.DataFrame, expected: pd.DataFrame, periods: pd.PeriodIndex, names: list[str]
) -> pd.DataFrame:
    found, expected = found.loc[periods, names], expected.loc[periods, names]
    return (found - expected).abs() / expected.abs().clip(lower=1.0)


def worst(name: str, gaps: pd.DataFrame, extra: str = "") -> Check:
    sizes = np.nan_to_num(gaps.to_numpy(), nan=1.0)
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    return Check(
        name, float(sizes.max()), f"{gaps.columns[column]}, {gaps.index[row]}{extra}", _TOLERANCE
    )
