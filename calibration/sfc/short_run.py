"""The first quarters of a forecast (Scottish Fiscal Commission 2021, paragraphs 2.7 and 2.8)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import touches_pandemic
from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.headed_tables import Names

PREDICTORS = {
    "Y": ("UKY", "E", "PAYROLLS", "REAL_PAYBILL"),
    "E": ("Y", "UKY", "UKE", "PAYROLLS"),
    "UR": ("Y", "UKY", "UKUR"),
}
"""For GDP, employment and the unemployment rate, unless a scenario names its own."""
FEWEST_QUARTERS = 24
_TRIAL_QUARTERS = 20
_RATES = ("UR", "UKUR", "UKIR", "UKYD")


def usual_predictors(data: pd.DataFrame, name: str, first: pd.Period) -> list[str]:
    """The predictors with enough history, or just those known for the `first` quarter, if any."""
    found = [
        other
        for other in PREDICTORS[name]
        if other in data and _shared_quarters(data[name], data[other], first) >= FEWEST_QUARTERS
    ]
    return [other for other in found if pd.notna(data[other].get(first))] or found


def from_indicators(
    series: pd.Series, indicators: pd.DataFrame, quarters: pd.PeriodIndex
) -> tuple[pd.Series, pd.DataFrame]:
    """The series' level in these quarters, and each indicator's model, error, weight and forecast.

    A model has growth, or a rate's change, on one indicator's, with ARMA errors. An indicator that
    is not yet known is forecast by an ARMA model of its own. The weight is inverse to the mean
    squared error one quarter ahead, over the last third of the history or five years if less, when
    fitted to the quarters before them.
    """
    from scotmod.calibration import arima

    history, rows = series.loc[: quarters[0] - 1].dropna(), {}
    dates, steps = pd.period_range(history.index[0], quarters[-1]), len(quarters)
    is_odd = touches_pandemic(dates[:-steps])
    y = np.where(is_odd, np.nan, _changes(history).reindex(dates[:-steps]))
    for name, levels in indicators.items():
        if (count := _shared_quarters(series, levels, quarters[0])) < FEWEST_QUARTERS:
            raise InputError(
                f"The indicator {name} and {series.name} need {FEWEST_QUARTERS} quarters up to "
                f"{quarters[0] - 1}, outside the pandemic, and have {count}."
            )
        x = _changes(levels.loc[: quarters[-1]]).reindex(dates).to_numpy(copy=True)
        if np.nanstd(x[:-steps]) < 1e-12:
            raise InputError(f"The indicator {name} never varies. Leave it out.")
        known = len(y) + int(np.append(np.isnan(x[-steps:]), True).argmax())
        surprises = np.zeros(len(y))
        if known < len(x):
            past = np.where(touches_pandemic(dates[:known]), np.nan, x[:known])
            own = arima.best(past)
            x[known:] = own.forecast(past, None, len(x) - known)
            surprises = own.errors(past, None) if known == len(y) else surprises
        model = arima.best(y, x[:-steps])
        trial = np.flatnonzero(~np.isnan(y + x[:-steps]))[-min(_TRIAL_QUARTERS, count // 3) :]
        earlier = arima.fit(y[: trial[0]], x[: trial[0]], model.ar, model.ma)[0]
        earlier = earlier if earlier.is_stable() else model
        errors = (earlier.errors(y, x[:-steps]) + earlier.slope * surprises)[trial]
        order = f"ARIMA({model.ar},1,{model.ma})"
        rows[name] = [order, np.sqrt(np.mean(errors**2)), *model.forecast(y, x, steps)]
    is_rate = series.name in _RATES
    labels = [f"change in {q}, points" if is_rate else f"growth in {q}, %" for q in quarters]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["model", "rmse", *labels])
    accuracy = np.maximum(table["rmse"], 1e-9) ** -2
    table.insert(2, "weight", accuracy / accuracy.sum())
    change = (table["weight"] @ table[labels]).cumsum().set_axis(quarters)
    level = history.iloc[-1] + change if is_rate else history.iloc[-1] * np.exp(change / 100)
    return level, table.rename_axis("indicator")


def _changes(levels: pd.Series) -> pd.Series:
    is_plain = levels.name in _RATES or (levels <= 0).any()
    return (levels if is_plain else 100 * np.log(levels)).diff()


def _shared_quarters(series: pd.Series, other: pd.Series, first: pd.Period) -> int:
    """Quarters outside the pandemic with both changes, or 0 if either series stops too soon."""
    both = (series.diff() + other.diff()).loc[: first - 1].dropna().index
    return int((~touches_pandemic(both)).sum()) if first - 1 in both else 0


def from_industries(
    indices: pd.DataFrame,
    weights: pd.Series,
    judgement: Mapping[str, float],
    quarters: pd.PeriodIndex,
) -> tuple[pd.Series, pd.DataFrame]:
    """Growth in logs, and what each industry adds to it, in points.

    `indices` are monthly. After its last figure, an industry grows by its `judgement`, in per cent
    a month, or by that for "*", or not at all.
    """
    months = pd.period_range(
        (quarters[0] - 1).asfreq("M", "start"), quarters[-1].asfreq("M", "end")
    )
    valid = Names("an industry", indices.columns)
    rates = dict.fromkeys(indices, judgement.get("*", 0.0))
    for name, rate in judgement.items():
        if name != "*" and valid.get(name) is None:
            raise InputError(
                f'short_run.growth: "{name}" is not an industry. {suggest(name, indices.columns)}'
            )
        rates[valid.get(name)] = rate
    path = indices.reindex(months)
    for name, values in path.items():
        count = int(values.notna().sum())
        if count < 3 or values.iloc[:count].isna().any():
            raise InputError(
                f'"{name}" has no monthly figure for {months[values.isna().argmax()]}. '
                "Supply a later file."
            )
        path.loc[months[count:], name] = values.iloc[count - 1] * (
            1 + rates[name] / 100
        ) ** np.arange(1, len(months) - count + 1)
    output = path.groupby(months.asfreq("Q")).mean() * weights
    total = output.sum(axis=1)
    points = 100 * output.diff().div(total.shift(), axis="index").loc[quarters]
    return np.log(total).diff()[quarters], points.rename(
        index=lambda q: f"points in {q}"
    ).T.rename_axis("industry")
