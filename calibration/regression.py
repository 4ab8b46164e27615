"""Least squares, with the diagnostics of an error-correction equation, by statsmodels and SciPy."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotmod.data.errors import InputError, some

_Vector = NDArray[np.float64]
_TEST_COLUMNS = ["test", "of", "statistic", "p_value", "lower_5pct", "upper_5pct"]


@dataclass(frozen=True, eq=False)
class Regression:
    """`coefficients` and `long_run` have an estimate, a standard error and a t-ratio a row.

    `long_run` and the bounds tests come from the same equation with its levels unrestricted.
    `tests` gives a p-value for an ADF test, and the 5% bounds of an F test.
    """

    coefficients: pd.DataFrame
    statistics: dict[str, float]
    long_run: pd.DataFrame
    tests: pd.DataFrame
    residuals: pd.Series
    method: str = "OLS"
    covariance: pd.DataFrame | None = None


def regress(
    dependent: pd.Series,
    regressors: pd.DataFrame,
    levels: pd.DataFrame,
    left: pd.Series,
    instruments: pd.DataFrame | None = None,
    *,
    is_linear: bool = True,
) -> Regression:
    """`dependent` is the `left` side less the terms that are not estimated.

    `levels` may be empty, and only OLS uses them. `instruments` make it two-stage least squares.
    """
    from statsmodels.stats.stattools import durbin_watson

    if instruments is None:
        fit = _ols(dependent, regressors)
    else:
        fitted = _projection(instruments, regressors.shape[1])(regressors.to_numpy())
        fit = _ols(dependent, pd.DataFrame(fitted, regressors.index, regressors.columns))
    residuals = dependent - regressors @ fit.params
    squares = residuals @ residuals
    variance = squares / fit.df_resid
    statistics = {
        "observations": len(dependent),
        "r_squared": 1 - squares / ((left - left.mean()) ** 2).sum(),
        "standard_error": np.sqrt(variance),
        "sum_of_squares": squares,
        "durbin_watson": durbin_watson(residuals),
    }
    long_run = _table(pd.Series(dtype=float), pd.Series(dtype=float))
    tests: list[list[Any]] = []
    if len(levels.columns) and instruments is None:
        in_levels = [
            name
            for name in regressors
            if _is_spanned(regressors[name], levels) and regressors[name].std() > 0
        ]
        free = left if _is_spanned(left - dependent, levels) else dependent
        long_run, tests = _unrestricted(free, levels, regressors.drop(columns=in_levels))
        gap = regressors[in_levels] @ fit.params[in_levels] + (free - dependent)
        tests = [
            _adf(name, values)
            for name, values in (*levels.items(), ("the long-run gap", gap))
            if values.nunique() > len(values) / 2  # skip a rate that seldom changes
        ] + tests
    return Regression(
        _table(fit.params, np.sqrt(variance * np.diag(fit.normalized_cov_params))),
        {name: float(value) for name, value in statistics.items()},
        long_run,
        pd.DataFrame(tests, columns=_TEST_COLUMNS).astype(
            dict.fromkeys(_TEST_COLUMNS[2:], "Float64")
        ),
        residuals,
        ("OLS" if is_linear else "NLS")
        if instruments is None
        else "nonlinear " * (not is_linear) + "2SLS",
        variance * fit.normalized_cov_params,
    )


def linearised(
    gap: Callable[[_Vector], _Vector], starts: Sequence[_Vector], instruments: pd.DataFrame | None
) -> tuple[_Vector, _Vector]:
    """A nonlinear equation at its best fit, as a linear one with the same estimates and errors.

    `gap` gives its residuals for any coefficients. The best of the fits from `starts` is taken.
    """
    from scipy.optimize import least_squares

    count = len(starts[0])
    project = np.asarray if instruments is None else _projection(instruments, count)

    def slopes(values: _Vector) -> _Vector:
        steps = 1e-5 * np.where(np.abs(values) > 1e-8, np.abs(values), 1.0)
        changes = [gap(values + move) - gap(values - move) for move in np.diag(steps)]
        return np.nan_to_num(np.column_stack(changes) / (2 * steps))

    tight = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-15)
    with np.errstate(all="ignore"):
        fits = [
            least_squares(
                lambda b: project(gap(b)),
                start,
                lambda b: project(slopes(b)),
                x_scale="jac",
                max_nfev=1000,
                **tight,
            )
            for start in starts
        ]
    best = min(fits, key=lambda fit: fit.cost).x
    regressors, residuals = -slopes(best), gap(best)
    # At a minimum, a further Gauss-Newton step would explain none of the residuals.
    scaled = project(regressors) / np.maximum(np.linalg.norm(regressors, axis=0), 1e-300)
    further = np.linalg.norm(scaled @ np.linalg.lstsq(scaled, residuals, rcond=1e-10)[0])
    if further > 1e-4 * np.linalg.norm(residuals) + 1e-10 * np.linalg.norm(regressors @ best):
        raise InputError(
            "nonlinear least squares did not converge. Give its coefficients other starting "
            "values with @coef, or hold some."
        )
    return residuals + regressors @ best, regressors


def _projection(instruments: pd.DataFrame, coefficients: int) -> Callable[[_Vector], _Vector]:
    """The first stage: the part of anything that the instruments explain."""
    from scipy.linalg import orth

    basis = orth(instruments / np.maximum(np.linalg.norm(instruments, axis=0), 1e-300), 1e-10)
    if basis.shape[1] < coefficients:
        raise InputError(
            f"{basis.shape[1]} independent instruments, with the constant, are too few for "
            f"{coefficients} coefficients. List the exogenous terms of the equation among them."
        )
    return lambda values: basis @ (basis.T @ values)


def _ols(dependent: pd.Series, regressors: pd.DataFrame) -> Any:
    from statsmodels.regression.linear_model import OLS

    count, size = regressors.shape
    if count < size + 4:
        raise InputError(
            f"{count} periods of data are too few for {size} coefficients. Supply more history."
        )
    scaled = regressors.to_numpy() / np.maximum(np.linalg.norm(regressors, axis=0), 1e-300)
    _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
    if sizes[-1] < 1e-10 * sizes[0]:
        names = [str(name) for name in regressors.columns[np.abs(directions[-1]) > 1e-4]]
        raise InputError(
            f"the terms of {some(names)} are zero or collinear in this sample. Drop one, "
            "or hold it."
        )
    return OLS(dependent, regressors).fit(method="qr")


def _table(estimates: pd.Series, errors: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"estimate": estimates, "std_error": errors, "t_ratio": estimates / errors})


def _is_spanned(values: pd.Series, levels: pd.DataFrame) -> bool:
    miss = values - levels @ np.linalg.lstsq(levels, values, rcond=None)[0]
    return bool(np.linalg.norm(miss) <= 1e-9 * np.linalg.norm(values))


def _adf(name: str, values: pd.Series) -> list[Any]:
    """With a constant, and lags chosen by AIC."""
    from statsmodels.tsa.stattools import adfuller

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # its result type will change
        statistic, p_value, *_ = adfuller(values.to_numpy(), autolag="AIC")
    return ["ADF", name, statistic, p_value, None, None]


def _unrestricted(
    dependent: pd.Series, levels: pd.DataFrame, others: pd.DataFrame
) -> tuple[pd.DataFrame, list[list[Any]]]:
    """Long-run coefficients by the delta method, and the tests of Pesaran, Shin and Smith
    (2001).
    """
    from statsmodels.tsa.ardl.pss_critical_values import crit_vals

    fit = _ols(dependent, pd.concat([levels, others], axis=1))
    (own, *drivers), covariance = levels.columns, fit.cov_params()
    slopes = -fit.params[drivers] / fit.params[own]
    gradients = {x: -np.array([1.0, slopes[x]]) / fit.params[own] for x in drivers}
    errors = {x: np.sqrt(g @ covariance.loc[[x, own], [x, own]] @ g) for x, g in gradients.items()}
    steps = others.diff().iloc[1:]
    steady = [name for name in others if np.ptp(steps[name]) <= 1e-9 * others[name].abs().max()]
    trend = [name for name in steady if np.ptp(others[name]) > 1e-9 * others[name].abs().max()]
    constant = [name for name in steady if name not in trend]
    cases = (
        {5: [], 4: trend} if trend and constant else {3: [], 2: constant} if constant else {1: []}
    )
    tests: list[list[Any]] = []
    for case, restricted in cases.items():
        kept = others.drop(columns=restricted)
        squares = _ols(dependent, kept).ssr if len(kept.columns) else dependent @ dependent
        statistic = (squares - fit.ssr) / (len(levels.columns) + len(restricted)) / fit.scale
        bounds = [
            crit_vals.get((len(drivers), case, is_upper), [None] * 2)[1]
            for is_upper in (False, True)
        ]
        tests.append([f"Bounds F, case {case}", "the levels", statistic, None, *bounds])
    tests.append([f"Bounds t, case {next(iter(cases))}", own, fit.tvalues[own], None, None, None])
    return _table(slopes, pd.Series(errors, dtype=float)), tests
