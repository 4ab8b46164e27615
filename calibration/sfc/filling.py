"""Bringing Scotland's series up to one date, since the accounts lag jobs and pay. We chose
the rules, and each filled series records which rule filled it.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import touches_pandemic
from scotmod.calibration.sfc import short_run

_EVIDENCE = ("Y", "E", "PAYROLLS")
_WITH_UK = {"C": "UKC", "GC": "UKGC", "GI": "UKGI", "IB": "UKIB", "IH": "UKIH", "X": "UKX"}
INDICATORS = (
    *_WITH_UK.values(),
    *("PAYROLLS", "PAYBILL", "PAY_RATIO", "UKE", "UKUR", "UKHOURS", "UKCOMP", "UKPDI"),
)
"""Series that no equation has, but that a user's sheet may give."""
_RECENT_QUARTERS = 20


def filled(observed: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str], pd.DataFrame | None]:
    """The data up to the last quarter with any Scottish figure for GDP or jobs; how each series
    was filled; and the models that gave GDP, if it needed any.
    """
    if not {"Y", "E", "LF", "WS"} <= set(observed.dropna(axis="columns", how="all")):
        return observed, {}, None  # `derive` says what is lacking
    ends = [observed[name].last_valid_index() for name in _EVIDENCE if name in observed]
    filler = _Filler(observed, max(filter(None, ends)))
    filler.labour()
    models = filler.accounts()
    return filler.data, filler.how, models


class _Filler:
    def __init__(self, observed: pd.DataFrame, last: pd.Period) -> None:
        self.data, self.last, self.how = observed.copy(), last, dict[str, str]()

    def labour(self) -> None:
        data = self.data
        rate = (100 * (1 - data.E / data.LF)).rename("UR")
        if "E_UNADJUSTED" in data:
            for date in (dates := self._lacking("E", data.E_UNADJUSTED.last_valid_index())):
                growth = data.E_UNADJUSTED[date] / data.E_UNADJUSTED[date - 4]
                data.loc[date, "E"] = data.E[date - 4] * growth
            self._record("E", dates, "grows on a year earlier as in table X01")
        self._follow("E", "PAYROLLS", "grows with payrolled employees")
        self._follow("E", "UKE", "grows with the UK's")
        self._follow("HOURS", "UKHOURS", "moves with the UK's")
        for name in [n for n in data if n in ("E", "POP16", "EPU") or n.startswith("POP_")]:
            self._go_on(name)
        for name in [n for n in data if n in ("HOURS", "EESHARE") or n.startswith("PART_")]:
            self._set(name, data[name].ffill(), "stays as it was")
        uk = data["UKUR"] if "UKUR" in data else 0.0 * data.E
        gap = (rate - uk).ffill()
        rate = (uk + gap).clip(lower=1.0).combine_first(rate).ffill()
        self._set("LF", data.E / (1 - rate / 100), "employment, with the UK's changes in the rate")

    def accounts(self) -> pd.DataFrame | None:
        data, quarters = self.data, self._lacking("Y")
        before = data.copy()
        for name in ("PY", "CED"):
            self._follow(name, f"UK{name}", "rises with the UK's")
            self._go_on(name)
        if "PAYBILL" in data:
            data["REAL_PAYBILL"] = data.PAYBILL / data.CED
        if not len(quarters):
            return None
        models = None
        if names := short_run.usual_predictors(data, "Y", quarters[0]):
            gdp, models = short_run.from_indicators(data.Y, data[names], quarters)
            self._set("Y", gdp, f"ARIMA models on {', '.join(names)}")
        self._go_on("Y")
        for name, uk in _WITH_UK.items():
            if {uk, "UKY"} <= set(data):
                self._follow(
                    name, data.Y * data[uk] / data.UKY, "its share of GDP moves as the UK's"
                )
            self._follow(name, "Y", "keeps its share of GDP")
        uses = data[list(_WITH_UK)].sum(axis=1, skipna=False)
        other = ((before.Y + before.M - uses) / before.Y).ffill() * data.Y
        self._set("M", uses + other - data.Y, "what the other parts of GDP leave")
        self._incomes()
        return models

    def _incomes(self) -> None:
        data = self.data
        self._follow("WS", "PAYBILL", "grows with the pay on payrolls")
        self._follow("WS", data.Y * data.PY, "keeps its share of GDP")
        for name in ("EMPSC", "TRAN", "OPI", "EQ"):
            self._follow(name, "WS", "grows with wages and salaries")
        pay = data.WS + data.EMPSC
        gross = pay + data.TRAN + data.OPI + data.EQ
        if {"UKPDI", "UKCOMP"} <= set(data):
            uk = pay * data.UKPDI / data.UKCOMP
            tax = gross - uk * ((gross - data.TAX) / uk).ffill()
            self._set("TAX", tax, "keeps disposable income over pay moving as the UK's")
        self._follow("TAX", "WS", "grows with wages and salaries")

    def _lacking(self, name: str, last: pd.Period | None = None) -> pd.PeriodIndex:
        own = self.data[name].last_valid_index() if name in self.data else None
        last = min(self.last, last or self.last)
        return pd.period_range((own or last) + 1, last, freq="Q")

    def _follow(self, name: str, guide: str | pd.Series, how: str) -> None:
        values = self.data.get(guide) if isinstance(guide, str) else guide
        if values is not None and len(dates := self._lacking(name)):
            origin = dates[0] - 1
            self._set(name, self.data[name][origin] * values / values[origin], how)

    def _go_on(self, name: str) -> None:
        if name in self.data:
            growth = np.log(self.data[name]).diff().dropna()
            rate = growth[~touches_pandemic(growth.index)].iloc[-_RECENT_QUARTERS:].mean()
            steps = pd.Series(np.arange(len(self.data)), self.data.index)
            self._follow(name, np.exp(np.nan_to_num(rate) * steps), "grows as in recent years")

    def _set(self, name: str, values: pd.Series, how: str) -> None:
        dates = self._lacking(name)
        dates = dates[values.reindex(dates).notna().cummin()]
        self.data.loc[dates, name] = values[dates]
        self._record(name, dates, how)

    def _record(self, name: str, dates: pd.PeriodIndex, how: str) -> None:
        if len(dates):
            text = f"{dates[0]} to {dates[-1]} estimated: {how}"
            self.how[name] = "; ".join(filter(None, (self.how.get(name), text)))
