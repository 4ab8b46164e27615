"""What a model knows of time without data: each period's dates, and spans of dates in its text."""

from __future__ import annotations

import datetime as dt
import math
import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scotmod.data.errors import InputError
from scotmod.data.series.dates import MONTHS_IN, Span, periods_a_year, span_of
from scotmod.models.timeseries.expressions import Expr

CALENDAR = ("@DATE", "@PERIOD", "@TREND", "@YEAR", "@QUARTER", "@MONTH", "@SEASON", "@A_YEAR", "NA")
"""Series that need no data. @DATE counts days, as in EViews, and @A_YEAR is the periods in one."""
_SLASHED = re.compile(r"(\d\d?)/(\d\d?)/(\d{4})")
_OPEN_ENDS = {"@first": -math.inf, "@last": math.inf}


def calendar_series(name: str, ordinals: NDArray[np.int64], frequency: str, origin: float) -> Any:
    """A calendar series' values in these periods. @TREND is 0 in the period `origin`."""
    months = 12 * 1970 + ordinals * MONTHS_IN[frequency]
    if name == "@DATE":
        return _first_days(months)
    values: dict[str, Any] = {
        "@PERIOD": ordinals,
        "@TREND": ordinals - origin,
        "@YEAR": months // 12,
        "@QUARTER": months % 12 // 3 + 1,
        "@MONTH": months % 12 + 1,
        "@SEASON": months % 12 // MONTHS_IN[frequency] + 1,
        "@A_YEAR": periods_a_year(frequency),
        "NA": np.nan,
    }
    return values[name] + np.zeros(len(ordinals))


def _first_days(months: Any) -> Any:
    """Days since 1 January of the year 1."""
    days = (np.asarray(months) - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]")
    return (days - np.datetime64(dt.date.min)).astype(float)


def checked_date(text: str, form: str = "") -> str:
    """A date as `span_of` reads it. `form`, such as "dd/mm/yyyy", says where the day is."""
    if slashed := _SLASHED.fullmatch(text := text.strip()):
        month, day, year = map(int, slashed.groups())
        if not form and month != day and max(month, day) <= 12:
            raise InputError(
                f'in "{text}" the day and the month cannot be told apart. Write 2020-04-01.'
            )
        if form.lower().startswith("d") or (not form and month > 12):
            month, day = day, month
        text = f"{year}-{month:02}-{day:02}"
    _span(text, None)
    return text


def checked_span(text: str) -> str:
    """Pairs of first and last dates. One date is a span of its own, and @all is every date."""
    words = [text] if span_of(text) else text.lower().replace("@all", "@first @last").split()
    if len(words) != 1 and (len(words) % 2 or not words):
        raise InputError(f'"{text}" is not a span of dates. Give two, as in "2008Q3 2009Q2".')
    dates = [w if w in _OPEN_ENDS and len(words) > 1 else checked_date(w) for w in words]
    dates = [date if " " not in date else str(span_of(date)) for date in dates]
    if any(first >= last for first, last in _days_of(" ".join(dates), "M")):
        raise InputError(f'"{text}" ends before it starts.')
    return " ".join(dates)


def _span(text: str, frequency: str | None) -> Span:
    span = span_of(text, frequency)
    if span is None or (span.months > 1 and span.first % span.months):
        raise InputError(
            f'"{text}" is not a year, a quarter or a month. Write it as 2020, 2020Q1 or 2020M01.'
        )
    return span


def _ends(text: str, frequency: str) -> tuple[float, float]:
    """A date's first day, and the day after its last."""
    if text in _OPEN_ENDS:
        return _OPEN_ENDS[text], _OPEN_ENDS[text]
    span = _span(text, frequency)
    first = float(_first_days(span.first)) + max(span.day - 1, 0)
    return first, first + 1 if span.day else float(_first_days(span.first + span.months))


@lru_cache(maxsize=1024)
def _days_of(text: str, frequency: str) -> list[tuple[float, float]]:
    ends = [_ends(word, frequency) for word in text.split()]
    return [(first[0], last[1]) for first, last in zip(ends[::2], ends[1::2] or ends, strict=True)]


def date_value(leaf: Expr, frequency: str) -> float:
    if leaf.function == "period":
        return float(_span(leaf.date, frequency).ordinal(frequency))
    return _ends(leaf.date, frequency)[0]


def shares(text: str, ordinals: NDArray[np.int64], frequency: str) -> Any:
    """How much of each period, by days, lies in a span."""
    first, after = (_first_days(12 * 1970 + (ordinals + k) * MONTHS_IN[frequency]) for k in (0, 1))
    spans = _days_of(text, frequency)
    days = sum(np.maximum(np.minimum(after, b) - np.maximum(first, a), 0) for a, b in spans)
    return np.minimum(days / (after - first), 1.0)
