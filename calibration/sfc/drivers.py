"""The series that no equation of the Scottish forecast determines, and what they do by default.

The real defaults are near trend growth, and the nominal ones add 2% inflation, so that with no
other information the economy stays near trend.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.calibration.assumptions import Assumption, Driver, recent_growth
from scotmod.calibration.pandemic import touches_pandemic
from scotmod.calibration.sfc.databank import groups_in

_SFC = "The mean for 2023-24 to 2027-28 in the Commission's December 2022 forecast, Figure 3.11"
_REAL, _NOMINAL, _PAY = 1.15, 3.15, 2.25

DRIVERS = {
    "PROD": Driver("Trend productivity", 0.91, source=_SFC),
    "HOURSSTAR": Driver("Trend average hours", -0.01, source=_SFC),
    "URSTAR": Driver("Long-run unemployment rate", "last", is_level=True),
    "UKIR": Driver("Bank Rate", "last", is_level=True),
    "UKYD": Driver("UK output gap", "last", is_level=True),
    "UKCED": Driver("UK consumer expenditure deflator", 2.0, like="CED"),
    "UKPY": Driver("UK GDP deflator", 2.0, like="PY"),
    "UKY": Driver("UK real GDP", _REAL, like="Y"),
    "UKX": Driver("UK exports", _REAL, like="X"),
    "UKM": Driver("UK imports", _REAL, like="M"),
    "UKIB": Driver("UK business investment", _REAL, like="IB"),
    "XADJ": Driver("Scottish adjustment to exports", 0.0),
    "MADJ": Driver("Scottish adjustment to imports", 0.0),
    "IBADJ": Driver("Scottish adjustment to business investment", 0.0),
    "IHTREND": Driver("Housing investment's trend", _REAL, like="IH", is_recent=True),
    "IHADJ": Driver("Government support for housing", 0.0),
    "GLOCAL": Driver("Councils' real spending", _REAL, like="GC"),
    "GSCOT": Driver("The Scottish Government's real spending", _REAL, like="GC"),
    "GUK": Driver("UK departments' real spending in Scotland", _REAL, like="GC"),
    "GIPLAN": Driver("Planned real government investment", _REAL, like="GI"),
    "EPUTREND": Driver("Public employment's trend", 0.25, like="EPU", is_recent=True),
    "PAYSCOT": Driver("Devolved public pay awards", _PAY, like="EARNPU"),
    "PAYUK": Driver("Reserved public pay awards", _PAY, like="EARNPU"),
    "PAYDRIFT": Driver("Public pay progression", 0.5),
    "UKPOP": Driver("UK population aged 16 and over", 0.38, like="POP16"),
    "UKTRAN": Driver("UK social security spending", _NOMINAL, like="TRAN"),
    "UKMI": Driver("UK mixed income", _NOMINAL, like="OPI"),
    "UKNLI": Driver("UK non-labour income", _NOMINAL, like="OPI"),
    "UKNICSHARE": Driver("UK social contributions over pay", 0.0),
    "UKSDTAX": Driver("UK tax on savings and dividends", _NOMINAL, like="TAX"),
    "NSND": Driver("Scottish tax on other income", _NOMINAL, like="TAX"),
    "CTAX": Driver("Council tax", _NOMINAL, like="TAX"),
}
BY_GROUP = {
    "POP": Driver("Population", 0.38, like="POP16", source=_SFC),
    "PART": Driver("Participation rate", -0.13, source=_SFC),
}
"""These stand for POP_G and PART_G, for each age and sex group G."""

_TREND_YEARS, _POPULATION_YEARS, _FEWEST_YEARS = 10, 5, 4
_FADE = 0.9
"""Each year keeps this share of the trend in a group's participation."""
_INFLATION = 2.0


def drivers_of(known: pd.DataFrame, history: pd.PeriodIndex) -> dict[str, Driver]:
    """Trends in the history replace the fixed defaults, so a back-test uses no later knowledge."""
    groups = groups_in(known)
    found = DRIVERS | {f"{kind}_{g}": driver for kind, driver in BY_GROUP.items() for g in groups}
    if len(history) < 4 * _FEWEST_YEARS:
        return found
    past, year = known.loc[history], history[-1].year

    def follow(name: str, years: int, scale: Callable[[float], Assumption] = float) -> float:
        rate = recent_growth(past[name], 4, years) or 0.0
        source = f"Its growth over the last {years} years"
        found[name] = replace(found[name], default=scale(rate), source=source)
        return rate

    def fading(rate: float) -> Assumption:
        return {str(year + k): rate * _FADE**k for k in range(0, 41, 2)}

    people = active = 0.0
    last = past.ffill().iloc[-1]
    weights = {g: last[f"POP_{g}"] * last[f"PART_{g}"] for g in groups}
    for group, weight in weights.items():
        rate = follow(f"POP_{group}", _POPULATION_YEARS)
        people += rate * last[f"POP_{group}"] / sum(last[f"POP_{g}"] for g in groups)
        rate += follow(f"PART_{group}", _TREND_YEARS, fading)
        active += rate * weight / sum(weights.values())
    productivity = follow("PROD", _TREND_YEARS)
    trend = active + productivity + follow("HOURSSTAR", _TREND_YEARS)
    pay = productivity + _INFLATION - float(str(DRIVERS["PAYDRIFT"].default))
    rates = {_REAL: trend, _NOMINAL: trend + _INFLATION, _PAY: pay}
    for name, driver in DRIVERS.items():
        if isinstance(driver.default, float) and driver.default in rates and not driver.is_recent:
            source = "In line with the economy's trend"
            found[name] = replace(driver, default=rates[driver.default], source=source)
    found["UKPOP"] = replace(found["UKPOP"], default=people, source="In line with Scotland's")
    return found


def productivity_news(
    known: pd.DataFrame, periods: pd.PeriodIndex
) -> tuple[pd.Series, float] | None:
    """What the UK's known growth adds to the logarithm of trend productivity, and the share taken.

    The output gap is made to close, so lasting UK growth can only act through the trend.
    The share is the slope of Scotland's past growth on the UK's. It applies to UK growth, less
    its recent mean and less the change in the UK's output gap.
    """
    if "UKY" not in known or pd.isna(known["UKY"].get(periods[0])):
        return None
    growth = np.log(known[["Y", "UKY"]]).diff()
    past = growth.loc[: periods[0] - 1].dropna()
    past = past[~touches_pandemic(past.index)]
    if len(past) < 4 * _FEWEST_YEARS or past["UKY"].std() < 1e-9:
        return None
    share = float(np.clip(np.polyfit(past["UKY"], past["Y"], 1)[0], 0, 1))
    recent = recent_growth(known["UKY"][: periods[0] - 1], 4, _TREND_YEARS) or 0.0
    usual = np.log1p(recent / 100) / 4
    cycle = known.reindex(columns=["UKYD"])["UKYD"].diff().reindex(periods).fillna(0.0) / 100
    return share * (growth["UKY"].reindex(periods) - cycle - usual).fillna(0.0).cumsum(), share
