"""The check, made for every model, that no result is one that cannot happen."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotmod.scenarios.results.checks import Check

NAME = "No rate of unemployment, number of people or price is impossible"
_SHARES = re.compile(r"(unemployment|participation) rate(?! gap)", re.IGNORECASE)
_PEOPLE = ("people", "jobs", "thousands", "number", "£m at base-year pay")
_PRICES = re.compile(r"index|£( |000|$)|\$")
_ALWAYS_COUNTS = ("population", "unemployment")
_ROUNDING = 1e-9


def bounds(name: str, about: Any) -> tuple[float, float] | None:
    """The least and most that a result can be, going by its label, units and kind."""
    if _SHARES.search(about.label) and (about.units == "%" or about.units.startswith("share")):
        return 0.0, 100.0 if about.units == "%" else 1.0
    is_level = about.kind in ("real", "nominal")
    if name in _ALWAYS_COUNTS and about.units in _PEOPLE:
        return 0.0, np.inf
    return (
        (0.0, np.inf)
        if is_level and (about.units in _PEOPLE or _PRICES.match(about.units))
        else None
    )


def is_within(values: NDArray[np.float64], limits: NDArray[np.float64]) -> bool:
    """A quick form of `possible`: whether each row of `values` is within its row of `limits`."""
    return not ((values < limits[:, :1] - _ROUNDING) | (values > limits[:, 1:] + _ROUNDING)).any()


def possible(
    table: pd.DataFrame,
    variables: Mapping[str, Any],
    own: Mapping[str, tuple[float, float]] | None = None,
) -> Check:
    """Check that each result in a run's long `table` is within its bounds.

    `own` has further bounds, which the scenario gives.
    """
    limits = {n: found for n, about in variables.items() if (found := bounds(n, about))}
    limits |= own or {}
    rows = table[table["variable"].isin(list(limits))]
    if not len(rows):
        return Check(NAME, None, "no result is known to have bounds")
    low, high = (
        rows["variable"].map({n: pair[k] for n, pair in limits.items()}).to_numpy(float)[:, None]
        for k in (0, 1)
    )
    values = rows[["value", "baseline"]].to_numpy(float)
    beyond = np.nan_to_num(np.maximum(low - values, values - high)).clip(min=0.0)
    if not (wrong := np.argwhere(beyond > _ROUNDING)).size:
        return Check(NAME, 0.0, f"{len(set(rows['variable']))} results", _ROUNDING)
    row, column = wrong[0]
    variable, index, period = rows.iloc[row][["variable", "index", "period"]]
    what = variables[variable].label + f" ({index})" * bool(index)
    when = period.replace("long_run", "the long run") + " of the baseline" * bool(column)
    detail = f"{what} is {values[row, column]:.3g} in {when}"
    return Check(NAME, float(beyond.max()), detail, _ROUNDING)
