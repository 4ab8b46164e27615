"""Carrying exogenous series over a forecast, by data where there are any and else by assumption."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import is_pandemic
from scotmod.data.errors import InputError

Assumption: TypeAlias = float | str | Mapping[str, float]
"""A number, a number by year, "last" (stay as it is) or "recent" (grow as in the last five
years).
"""
_RECENT_YEARS, _FEWEST_YEARS, _MOST_LISTED = 5, 2, 12


@dataclass(frozen=True)
class Driver:
    """An exogenous series. Its assumption is growth in per cent a year, unless it `is_level`.

    `like` is the series whose history stands in for its own. If `is_recent`, it keeps that
    history's recent growth, and uses `default` only if there is too little history.
    """

    meaning: str
    default: Assumption
    is_level: bool = False
    like: str = ""
    is_recent: bool = False
    source: str = ""


def extend(
    data: pd.DataFrame, name: str, driver: Driver, periods: pd.PeriodIndex, given: Assumption | None
) -> tuple[pd.Series, str]:
    """A series up to the last period, and a phrase for how it goes on.

    An assumption that the user has `given` overrides any data in the forecast's periods.
    """
    index = pd.period_range(min(data.index[0], periods[0] - 1), max(data.index[-1], periods[-1]))
    values = data[name].reindex(index) if name in data else pd.Series(np.nan, index)
    if given is not None:
        values[periods[0] :] = np.nan
    origin, per_year = periods[0] - 1, 4 if periods.freqstr.startswith("Q") else 1
    assumption = given if given is not None else "recent" if driver.is_recent else driver.default
    if assumption == "recent" and not driver.is_level:
        recent = [
            recent_growth(data[n][:origin], per_year) for n in (name, driver.like) if n in data
        ]
        assumption = next((rate for rate in recent if rate is not None), driver.default)
    rates, phrase = _by_period(name, assumption, index, driver.is_level)
    last = values.last_valid_index()
    if last is not None and last >= periods[0]:
        phrase = "data throughout" if last >= periods[-1] else f"data to {last}, then {phrase}"
    if driver.is_level:
        if last is not None:
            values[last + 1 :] = values[last] if rates is None else rates[last + 1 :]
        return values, phrase
    growth = pd.Series(0.0, index) if rates is None else rates / 100
    path = ((1 + growth) ** (1 / per_year)).cumprod()
    if last is None:
        return (100 * path / path[origin])[origin:].reindex(index), phrase
    if last < origin:
        raise InputError(
            f"{name} ends in {last}, and is needed for {origin}. Supply it up to then."
        )
    first = values.first_valid_index()
    values[last:] = values[last] * path[last:] / path[last]
    if first > origin:
        values[origin:first] = values[first] * path[origin:first] / path[first]
    return values, phrase


def recent_growth(history: pd.Series, per_year: int, years: float = _RECENT_YEARS) -> float | None:
    """In per cent a year, between dates outside the pandemic. None if there is too little."""
    recent = history.iloc[-int(years * per_year) - 1 :].dropna()
    recent = recent[~is_pandemic(recent.index)]
    if len(recent) <= _FEWEST_YEARS * per_year or (recent <= 0).any():
        return None
    years = (recent.index[-1].ordinal - recent.index[0].ordinal) / per_year
    return float(100 * ((recent.iloc[-1] / recent.iloc[0]) ** (1 / years) - 1))


def _by_period(
    name: str, assumption: Assumption, index: pd.PeriodIndex, is_level: bool
) -> tuple[pd.Series | None, str]:
    unit = "" if is_level else "% a year"
    if assumption in ("last", "recent"):
        return None, "stays at its last value"
    if isinstance(assumption, str) or (
        isinstance(assumption, Mapping)
        and not (assumption and all(year.isdecimal() and len(year) == 4 for year in assumption))
    ):
        raise InputError(
            f"assumptions.{name}: give a number, a table by year such as "
            f'{{ 2025 = 1.5 }}, "last" or "recent".'
        )
    by_year = (
        {int(y): v for y, v in assumption.items()}
        if isinstance(assumption, Mapping)
        else {index[0].year: assumption}
    )
    if not is_level and min(by_year.values()) <= -100:
        raise InputError(
            f"assumptions.{name}: is growth in per cent a year, so it must be above -100."
        )
    known = pd.Series(by_year, dtype=float).sort_index()
    rates = known.iloc[
        np.maximum(known.index.searchsorted(index.year, side="right") - 1, 0)
    ].set_axis(index)
    steps = [
        f"{v:.3g}{unit}" + f" from {y}" * isinstance(assumption, Mapping) for y, v in known.items()
    ]
    listed = ", ".join(steps if len(steps) <= _MOST_LISTED else [*steps[:3], "...", steps[-1]])
    return rates, f"is {listed}" if is_level else f"grows by {listed}"
