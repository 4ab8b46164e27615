"""A model's data as one array, with a row a period, and expressions evaluated on it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotmod.data.errors import InputError
from scotmod.data.series.databank import as_databank
from scotmod.data.series.dates import MONTHS_IN, frequency_of, period
from scotmod.models.timeseries.calendar import CALENDAR, calendar_series, date_value, shares
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.model import Model

Vector = NDArray[np.float64]
Rows = NDArray[np.int64]
Date: TypeAlias = str | int | pd.Period

COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _test(decide: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a + b), np.nan, decide(a, b))


ARITHMETIC: dict[str, Callable[..., Any]] = {
    "sum": lambda *terms: reduce(np.add, terms),
    "negate": np.negative,
    "*": np.multiply,
    "/": lambda a, b: np.divide(a, np.where(b == 0, np.nan, b)),
    "^": lambda a, b: np.where(np.isnan(a + b) | ((a == 0) & (b < 0)), np.nan, np.power(a, b)),
    "log": lambda a: np.log(np.where(a == 0, np.nan, a)),
    "atan": np.arctan,
    **{
        name: getattr(np, name)
        for name in ("exp", "abs", "sqrt", "floor", "ceil", "sin", "cos", "tan")
    },
    **{name: _test(decide) for name, decide in COMPARISONS.items()},
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
    "recode": lambda test, a, b: np.where(np.isnan(test), np.nan, np.where(test != 0, a, b)),
}
_STATISTICS: dict[str, Callable[[Vector], Any]] = {
    **{name: getattr(np, name) for name in ("mean", "median", "sum", "max", "min")},
    "stdev": lambda values: np.std(values, ddof=1) if len(values) > 1 else np.nan,
}


class Workspace:
    """`table` has every series of the model over `periods`, and `rows` are those from start to end.

    A missing figure is NaN. With no dates given, `rows` are all of the data's. With `actuals`, the
    lags and leads of endogenous series come from those, as in a static solution. While a model is
    being solved, `unknown` is the rows in which its endogenous series are to be found.
    """

    def __init__(
        self,
        model: Model,
        data: pd.DataFrame,
        start: Date | None = None,
        end: Date | None = None,
        actuals: pd.DataFrame | None = None,
    ) -> None:
        data = as_databank(data)
        self.frequency, self.known = frequency_of(data.index), list(data.columns)
        self.model = model = model.at_frequency(self.frequency, set(self.known))
        if not len(data) and (start is None or end is None):
            raise InputError("The databank is empty.")
        first = data.index[0] if start is None else period(start, self.frequency)
        last = data.index[-1] if end is None else period(end, self.frequency, last=True)
        if last < first:
            raise InputError(f"The end ({last}) is before the start ({first}).")
        equations = model.equations.values()
        lags = [1, 0, *{leaf.lag for e in equations for leaf in e.leaves()}]
        ends = [first - max(lags), last - min(lags), *data.index[:1], *data.index[-1:]]
        self.periods = pd.period_range(min(ends), max(ends))
        self._first = int(self.periods[0].ordinal)
        self.rows = np.arange(self.row(first), self.row(last) + 1)
        self._opening = data.index[0] if len(data) else first
        model.anchors.setdefault("@TREND", self._opening.ordinal * MONTHS_IN[self.frequency])
        self.names = model.series
        self.column = {name: k for k, name in enumerate(self.names)}
        self.table: Vector = data.reindex(index=self.periods, columns=self.names).to_numpy(
            float, True
        )
        zeroed = [
            self.column[n] for n in model.add_factors - set(model.equations) if n in self.column
        ]
        self.table[:, zeroed] = np.nan_to_num(self.table[:, zeroed])
        self.unknown = range(0)
        self.actuals = actuals
        self._lagged: Vector | None = None
        if actuals is not None:
            given = as_databank(actuals).reindex(index=self.periods, columns=model.endogenous)
            self._lagged = given.to_numpy(float)

    def row(self, date: pd.Period) -> int:
        return int(date.ordinal) - self._first

    def values(self, expression: Expr, rows: Any = None) -> Vector:
        """An expression in each period. It is NaN where data are missing or it is undefined."""
        rows = self.rows if rows is None else rows
        found = self.by_node(expression, rows)[id(expression)] + np.zeros(len(rows))
        return np.where(np.isfinite(found), found, np.nan)

    def by_node(self, expression: Expr, rows: Rows) -> dict[int, Any]:
        with np.errstate(all="ignore"):
            return expression.evaluate(partial(self._leaf, rows), ARITHMETIC)

    def is_unknown(self, leaf: Expr, rows: Rows) -> Any:
        """The periods in which the solution gives this leaf, so that it needs no data."""
        if leaf.name not in self.model.equations or self.is_actual(leaf):
            return np.zeros(len(rows), dtype=bool)
        return (rows - leaf.lag >= self.unknown.start) & (rows - leaf.lag < self.unknown.stop)

    def is_actual(self, leaf: Expr) -> bool:
        return self._lagged is not None and leaf.lag != 0 and leaf.name in self.model.equations

    def _leaf(self, rows: Rows, leaf: Expr) -> Any:
        if leaf.kind == "series":
            return self._series(leaf, rows)
        if leaf.kind == "missing":
            return 1.0 * (np.isnan(self._series(leaf, rows)) & ~self.is_unknown(leaf, rows))
        if leaf.kind == "share":
            return shares(leaf.date, self._first + rows - leaf.lag, self.frequency)
        return date_value(leaf, self.frequency) if leaf.kind == "date" else self._statistic(leaf)

    def _series(self, leaf: Expr, rows: Rows) -> Any:
        if leaf.name in self.model.coefficients:
            return self.model.coefficients[leaf.name]
        rows = rows - leaf.lag
        if leaf.name in CALENDAR:
            origin = self.model.anchors["@TREND"] // MONTHS_IN[self.frequency]
            return calendar_series(leaf.name, self._first + rows, self.frequency, origin)
        table = self.table if self._lagged is None or not self.is_actual(leaf) else self._lagged
        found = table[:, self.column[leaf.name]].take(rows, mode="clip")
        found[(rows < 0) | (rows >= len(table))] = np.nan
        return found

    def _statistic(self, leaf: Expr) -> float:
        """Missing figures are left out of a mean and the like, as in EViews."""
        assert leaf.inner is not None
        if leaf.key in self.model.anchors:
            return self.model.anchors[leaf.key]
        values = self.values(leaf.inner, self.rows_of(leaf))
        if leaf.function in ("elem", "isna"):
            return float(values[0] if leaf.function == "elem" else np.isnan(values[0]))
        values = values[~np.isnan(values)]
        return float(_STATISTICS[leaf.function](values)) if len(values) else np.nan

    def rows_of(self, statistic: Expr) -> Rows:
        """The rows that a statistic is taken over."""
        if statistic.function == "elem":
            return np.array([self.row(period(statistic.date, self.frequency))])
        if statistic.function == "isna":
            return self.rows[:1]
        rows = np.arange(self.row(self._opening), len(self.table))
        inside: Rows = rows[shares(statistic.date, self._first + rows, self.frequency) > 0]
        return inside

    def anchor(self) -> dict[str, float]:
        """Fix each statistic, such as @elem, at its present value. Gives the model's `anchors`."""
        leaves = [leaf for e in self.model.equations.values() for leaf in e.leaves()]
        self.model.anchors |= {x.key: self._statistic(x) for x in leaves if x.kind == "statistic"}
        return self.model.anchors

    def frame(self) -> pd.DataFrame:
        """The series, from the data's first period, where @trend is zero, to the last figure."""
        frame = pd.DataFrame(self.table, self.periods, self.names, copy=True)
        filled = self.periods[~np.isnan(self.table).all(axis=1)].union([self._opening])
        return frame.loc[filled.min() : filled.max()]
