"""OLS with the diagnostics of an error-correction equation, through statsmodels."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some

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


def regress(
    dependent: pd.Series, regressors: pd.DataFrame, levels: pd.DataFrame, left: pd.Series
) -> Regression:
    """`dependent` is the `left` side less the terms that are not estimated. `levels` may
    be empty.
    """
    from statsmodels.stats.stattools import durbin_watson

    fit = _ols(dependent, regressors)
    statistics = {
        "observations": len(dependent),
        "r_squared": 1 - fit.ssr / ((left - left.mean()) ** 2).sum(),
        "standard_error": np.sqrt(fit.scale),
        "sum_of_squares": fit.ssr,
        "durbin_watson": durbin_watson(fit.resid),
    }
    long_run = _table(pd.Series(dtype=float), pd.Series(dtype=float))
    tests: list[list[Any]] = []
    if len(levels.columns):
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
            if values.nunique() > len(values) / 2  # not a rate that changes in a few steps
        ] + tests
    return Regression(
        _table(fit.params, fit.bse),
        {name: float(value) for name, value in statistics.items()},
        long_run,
        pd.DataFrame(tests, columns=_TEST_COLUMNS).astype(
            dict.fromkeys(_TEST_COLUMNS[2:], "Float64")
        ),
        fit.resid,
    )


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
        warnings.simplefilter("ignore", FutureWarning)  # about its result type; both unpack so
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
