"""A run's main result in a sentence."""

from __future__ import annotations

import pandas as pd

from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.measures import LONG_RUN, decimals, ends, shown_measure
from scotmod.scenarios.results.sweep_cases import cases_of
from scotmod.scenarios.results.wording import in_sentence

_NOISE = 1e-9
_NOTABLE = 0.02
"""A peak is mentioned if it passes both ends by this share of the largest change."""


def headline(results: Figures, *, with_spread: bool = True) -> str:
    """A sentence on the summary's first result, followed by its range if this is a sweep."""
    info = results.info
    if not results.headline_keys:
        return ""
    variable, index = results.headline_keys[0]
    (column, unit), about = shown_measure(info, variable), info["variables"][variable]
    subject = info["layout"].get("subject") or about["label"] + f" ({index})" * bool(index)
    path, periods = results.path(variable, index)[column], ends(info["layout"])
    when = {t: _when(heading, t) if len(periods) > 1 else "" for heading, t in periods.items()}
    first, last = next(iter(when)), next(reversed(when))
    if column != "value":
        words = "is " + " and ".join(
            f"{_change(path[t], unit, 'its baseline' if t == first else 'it')}{text}"
            for t, text in when.items()
        )
    elif about["kind"] == "real" and last not in (first, LONG_RUN) and path.min() > 0:
        years = (len(path.loc[first:last]) - 1) / info["layout"].get("periods_a_year", 1)
        rate = (path[last] / path[first]) ** (1 / years) - 1
        words = (
            f"{'grows' if rate >= 0 else 'falls'} by {abs(rate):.1%} a year from {first} to "
            f"{last}, to {_amount(path[last], unit)}"
        )
    else:
        words = "is " + " and ".join(f"{_amount(path[t], unit)}{text}" for t, text in when.items())
    swept = _range(results, variable, index, last, when[last]) * with_spread
    peak = _peak(path, first, last, unit) if column != "value" else ""
    for name, text in info["layout"].get("beside", {}).items():
        peak += f" {text} {_amount(results.path(name, index)[column][last], unit)}."
    return f"{subject} {words}.{peak}{_through_rest(results, variable, last)}{swept}"


def spread(results: Figures) -> str:
    """The range of a sweep's first result, as a sentence that can stand alone."""
    if "sweep" not in results.info or not results.headline_keys:
        return ""
    (variable, index), periods = results.headline_keys[0], ends(results.info["layout"])
    heading, period = list(periods.items())[-1]
    label = in_sentence(results.info["variables"][variable]["label"])
    word = "of" if shown_measure(results.info, variable)[0] == "value" else "in"
    when = _when(heading, period) * (len(periods) > 1)
    return _range(results, variable, index, period, f" {word} {label}{when}").strip()


def _peak(path: pd.Series, first: str, last: str, unit: str) -> str:
    """A sentence on the path's peak above and below the baseline, unless that is at an end."""
    path, found = path.dropna().astype(float), []
    if not {first, last} <= set(path.index):
        return ""
    for sign in (1, -1):
        period, size = (sign * path).idxmax(), (sign * path).max()
        beyond_ends = size - max(sign * path[first], sign * path[last], 0.0)
        if size > _NOISE and beyond_ends > _NOTABLE * path.abs().max():
            when = f"year {period}" if period.isdecimal() and int(period) < 1000 else period
            found.append((size, f"{_change(path[period], unit, 'it')}, in {when}"))
    texts = [text for _, text in sorted(found, reverse=True)]
    return f" At its peak it is {', and '.join(texts)}." if texts else ""


def _through_rest(results: Figures, variable: str, period: str) -> str:
    """A sentence on how much of Scotland's change comes through the rest of the UK."""
    table = results.tables.get("Regions")
    if table is None or variable not in set(table["variable"]):
        return ""
    row = table.set_index(["variable", "period"]).loc[(variable, period)]
    whole, through = float(row["scotland"]), float(row["through_ruk"])
    if max(abs(whole), abs(through)) < _NOISE:
        return ""
    if 0 < through * whole <= whole**2:
        return f" Of that long-run change, {through / whole:.0%} comes through the rest of the UK."
    alone = _change(whole - through, str(row["unit"]), "its baseline")
    return f" With the rest of the UK held, it would be {alone} in the long run."


def _range(results: Figures, variable: str, index: str, period: str, when: str) -> str:
    found = [
        r.loc[period] for r in cases_of(results, variable, index).values() if period in r.index
    ]
    if not found:
        return ""
    rows, sweep = pd.DataFrame(found), results.info["sweep"]
    if sweep["draws"] and len(rows) == 1:
        start, span = f"In 90% of {rows['draws'].iloc[0]:,} draws", rows[["p5", "p95"]].iloc[0]
    else:
        start, span = f"Over {len(rows)} cases", [rows["central"].min(), rows["central"].max()]
    if pd.isna(span).any():
        return ""
    low, high = (_amount(value, rows["in"].iloc[0].partition(",")[0]) for value in span)
    what = "level" if rows["measure"].iloc[0] == "value" else "change"
    return f" {start}, the {what}{when} is {low if low == high else f'from {low} to {high}'}."


def _when(heading: str, period: str) -> str:
    if heading == period:
        return f" in {period}"
    return f" in the {heading.lower()}" if heading.endswith(" run") else ""


def _change(value: float, unit: str, base: str) -> str:
    if pd.isna(value):
        return "no longer zero"
    if abs(value) < _NOISE:
        return f"at {base}"
    return f"{_amount(abs(value), unit)} {'above' if value > 0 else 'below'} {base}"


def _amount(value: float, unit: str) -> str:
    """A number with its unit, as written in a sentence, and never rounded to zero."""
    is_tiny = _NOISE < abs(value) < 10 ** -decimals(unit)
    number = f"{value:.1g}" if is_tiny else f"{value:z,.{decimals(unit, value)}f}"
    if unit.startswith("£"):
        scale, _, rest = unit[1:].partition(" ")
        money = f"{'-' * number.startswith('-')}£{number.lstrip('-')}{scale.rstrip(',')}"
        return f"{money} ({rest})" if scale.endswith(",") else f"{money} {rest}".strip()
    return number + (unit if unit.startswith("%") else f" {unit}".rstrip())
