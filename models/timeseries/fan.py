"""Fan charts: forecasts with past errors, and other risks, drawn at random."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some
from scotmod.models.timeseries.forecaster import Forecast, Forecaster, Hold, leads_of
from scotmod.models.timeseries.workspace import Rows, Vector, Workspace
from scotmod.solver import SolveError

PERCENTILES = (5, 25, 50, 75, 95)
_MOST_FAILED = 0.1
"""The share of draws of inputs or coefficients that may have no solution, and be drawn again."""


@dataclass(frozen=True, eq=False)
class Risks:
    """What a fan draws beside the residuals.

    `changes` are exogenous series' past changes, in the residuals' periods, and in logarithms for
    those `in_logs`. `covariances` are of each equation's coefficients. Past periods are drawn in
    runs of `block`, so that good and bad times last as they did. An equation with a `persistence`
    keeps that share of last period's error too.
    """

    changes: pd.DataFrame = field(default_factory=pd.DataFrame)
    in_logs: Collection[str] = ()
    covariances: Sequence[pd.DataFrame] = ()
    block: int = 1
    persistence: Mapping[str, float] = field(default_factory=dict)


def fan(
    forecaster: Forecaster,
    forecast: Forecast,
    residuals: pd.DataFrame,
    *,
    draws: int = 200,
    seed: int = 0,
    holds: Sequence[Hold] = (),
    on_draw: Callable[[int], None] | None = None,
    risks: Risks | None = None,
) -> pd.DataFrame:
    """Percentiles around a forecast, with a column for each endogenous series and percentile.

    Each period takes all the residuals of one past period, less their means, so that their
    correlation across equations is kept. Without `risks`, all else is taken as certain.
    """
    if draws < 2 or len(residuals) < 2 or residuals.isna().any(axis=None):
        raise InputError(
            "A fan chart needs two draws or more, and complete residuals for two periods or more."
        )
    periods, names, risks = forecast.periods, forecaster.model.endogenous, risks or Risks()
    space = forecast.workspace(forecaster.model)
    if space.actuals is None and (leads := leads_of(space.model, names)):
        raise InputError(
            f"A fan chart cannot be drawn for a model with leads ({some(list(leads))}), as its "
            "agents would foresee every error."
        )
    table, columns = space.table.copy(), [space.column[name] for name in names]
    centred, rng = (
        (residuals - residuals.mean()).rename(columns=str.upper),
        np.random.default_rng(seed),
    )
    models, paths, failed = (forecaster.model, space.model), list[Vector](), 0
    kept = np.array([risks.persistence.get(name, 0.0) for name in centred])
    central = dict(forecaster.model.coefficients)
    try:
        while len(paths) < draws:
            starts = rng.integers(len(centred), size=-(-len(periods) // risks.block))
            past = (starts[:, None] + np.arange(risks.block)).ravel()[: len(periods)] % len(centred)
            space.table[:] = table
            _move_inputs(space, risks, past)
            drawn = _coefficients(central, risks, rng)
            for model in models:
                model.coefficients.update(drawn)
            noise = centred.to_numpy()[past]
            for step in range(1, len(periods) * bool(risks.persistence)):
                noise[step] += kept * noise[step - 1]
            drawn_errors = pd.DataFrame(noise, periods, centred.columns)
            factors = forecast.add_factors.add(drawn_errors, fill_value=0.0)
            try:
                forecaster.solve_in(space, factors, holds)
            except SolveError as error:
                failed += 1
                if not (risks.covariances or len(risks.changes)) or failed > _MOST_FAILED * draws:
                    message = f"Draw {len(paths) + failed} of the fan chart failed. {error}"
                    raise SolveError(message, error.equations, error.variables) from error
                continue
            paths.append(space.table[space.rows][:, columns])
            if on_draw:
                on_draw(len(paths))
    finally:
        forecaster.model.coefficients.update(central)
    bands = np.percentile(paths, PERCENTILES, axis=0).transpose(1, 2, 0).reshape(len(periods), -1)
    found = pd.DataFrame(
        bands,
        periods,
        pd.MultiIndex.from_product([names, PERCENTILES], names=["variable", "percentile"]),
    )
    found.attrs["failed"] = failed
    return found


def _move_inputs(space: Workspace, risks: Risks, past: Rows) -> None:
    """Add the drawn changes, cumulated, to the exogenous series. Leads keep the last total."""
    if not len(risks.changes.columns):
        return
    changes, first = risks.changes.to_numpy(), space.rows[0]
    drift = (changes - changes.mean(axis=0))[past].cumsum(axis=0)
    drift = drift[np.minimum(np.arange(len(space.table) - first), len(drift) - 1)]
    for name, moves in zip(risks.changes, drift.T, strict=True):
        values = space.table[first:, space.column[name]]
        values[:] = values * np.exp(moves) if name in risks.in_logs else values + moves


def _coefficients(
    central: dict[str, float], risks: Risks, rng: np.random.Generator
) -> dict[str, float]:
    drawn: dict[str, float] = {}
    for covariance in risks.covariances:
        sizes = np.sqrt(np.diag(covariance))
        scale = np.where(sizes > 0, sizes, 1.0)  # their units can differ by many powers of ten
        correlation = covariance.to_numpy() / np.outer(scale, scale)
        errors = scale * rng.multivariate_normal(0 * scale, correlation, check_valid="ignore")
        drawn |= {name: central[name] + e for name, e in zip(covariance, errors, strict=True)}
    return drawn
