"""The brief of a dated projection: its outlook or, with a shock, what the shock changes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from scotmod.scenarios.results.brief.parts import (
    Brief,
    Line,
    changes_in,
    higher,
    more,
    peak,
    plain_notes,
    sectors,
    span,
)
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.wording import amount, capital, listed, money_of, name_of


class _Names(NamedTuple):
    """What a model calls each of a brief's figures."""

    gdp: str
    jobs: str
    unemployment: str
    prices: str
    income: str
    spending: str
    deficit: str = ""
    debt: str = ""


MODELS = {
    "sfc": _Names("Y", "E", "UR", "CED", "RPDI", "C"),
    "ukmod": _Names(
        "GDPV", "LFSE", "UR", "CP_M", "RYD_HI", "CV_HI", "DEFICIT_GG_RATIO", "DEBT_GG_RATIO"
    ),
    "medium-term": _Names("gdp", "employment", "unemployment_rate", "cpi", "", "consumption"),
}
_INCOME, _SPENDING = "Household income after tax and inflation", "Household spending"
_DEFICIT, _DEBT = "Government deficit, share of GDP", "Government liabilities, share of GDP"
_MOST_NOTES = 4


def forecast_brief(results: Figures) -> Brief:
    names = MODELS[results.info["model"]]
    is_shocked = results.info["layout"]["shows"] == "changes"
    return _effects(results, names) if is_shocked else _outlook(results, names)


def _effects(results: Figures, names: _Names) -> Brief:
    about, last = results.info["variables"], results.periods[-1]
    gdp, jobs = changes_in(results, names.gdp), changes_in(results, names.jobs)["change"]
    jobs *= 1000 if about[names.jobs]["units"] == "thousands" else 1
    moved = gdp.index[gdp["change"] != 0]
    first = results.info["layout"].get("first_change") or [*moved, gdp.index[0]][0]
    ends = list(dict.fromkeys([first, last]))
    unit = money_of(about[names.gdp]["units"])
    unit += " a year" * (" a " not in unit)

    def line(label: str, name: str, unit: str) -> list[Line]:
        if name not in about:
            return []
        column = "percent" if unit == "%" else "change"
        return [Line(label, unit, changes_in(results, name)[column][ends].tolist())]

    def size(period: str) -> str:
        return higher(gdp["change"][period], unit, gdp["percent"][period])

    def effect(period: str) -> str:
        than = " than it would otherwise be" * (period == last and size(period) != "unchanged")
        work = f", with {more(jobs[period], 'people')} in work" * bool(jobs[period])
        return f"In {period}, GDP is {size(period)}{than}{work}."

    answer = list(map(effect, reversed(ends)))
    if top := peak(gdp, ends):
        answer.append(f"The change is largest in {top}, when GDP is {size(top)}.")
    prices = about[names.gdp]["units"].partition(" at ")[2] or "constant prices"
    return Brief(
        answer=answer,
        columns=ends,
        lines=[
            *line("GDP", names.gdp, unit),
            *line("GDP, per cent", names.gdp, "%"),
            Line("People in work", "people", jobs[ends].tolist()),
            *line("Unemployment rate", names.unemployment, "points"),
            *line(_INCOME, names.income, "%"),
            *line(_SPENDING, names.spending, "%"),
            *line("Consumer prices", names.prices, "%"),
            *line(_DEFICIT, names.deficit, "points"),
            *line(_DEBT, names.debt, "points"),
        ],
        footnote=[
            "Each figure is the difference from the projection without the change.",
            f"GDP is for{unit.partition(' ')[2].replace('a ', ' one ')}, at {prices}.",
        ],
        gains_heading=f"Who gains and who loses in {last}",
        gains=[*sectors(results, last), *_sexes(results, names, last)],
        assumptions=list(_assumptions(results)),
    )


def _sexes(results: Figures, names: _Names, period: str) -> Iterator[str]:
    if {"male", "female"} <= set(results.indices(names.jobs)):
        changes = {
            s: changes_in(results, names.jobs, s)["change"][period] for s in ("male", "female")
        }
        each = [f"{higher(change, 'people')} for {name_of(s, {})}" for s, change in changes.items()]
        yield f"Employment is {listed(each)}.".replace(" people", "").replace(" person", "")


def _by_year(results: Figures, name: str) -> pd.Series:
    """The mean of each calendar year that the projection covers in full."""
    values = results.path(name)["value"]
    years = values.groupby(values.index.str[:4])
    return years.mean()[years.count() == results.info["layout"].get("periods_a_year", 1)]


def _growth(results: Figures, name: str) -> pd.Series:
    """Yearly growth in per cent. The first whole year is compared with history."""
    years = _by_year(results, name)
    before = results.info["layout"].get("year_before", {}).get(name)
    return 100 * (years / years.shift(fill_value=before or np.nan) - 1)


def _outlook(results: Figures, names: _Names) -> Brief:
    about, growth = results.info["variables"], _growth(results, names.gdp).dropna()
    first, last = results.periods[0], results.periods[-1]
    jobless = results.path(names.unemployment)["value"]
    rates = [f"{jobless[period]:.1f}% in {period}" for period in dict.fromkeys([first, last])]
    answer = [f"Unemployment is {listed(rates)}."]
    if growth.empty:  # too short for a year's growth
        lines = [Line("Unemployment rate", "%", [jobless[last]], is_change=False)]
        return Brief(
            answer=answer, columns=[last], lines=lines, assumptions=list(_assumptions(results))
        )
    count = len(growth)
    years = list(dict.fromkeys(growth.index[[0, min(1, count - 1), count // 2, -1]]))

    def line(label: str, name: str, is_level: bool = False) -> list[Line]:
        if name not in about:
            return []
        values = (_by_year if is_level else _growth)(results, name).reindex(years)
        return [Line(label, "%", values.tolist(), is_change=False, is_shown=values.notna().any())]

    def average(name: str, verbs: str) -> str:
        rates = _growth(results, name).reindex(growth.index).dropna()
        mean = 100 * np.expm1(np.log1p(rates / 100).mean())
        if len(rates) < count:
            return ""
        return (
            f"{verbs.split()[int(mean < 0)]} by {amount(abs(mean), '%')}{' a year' * (count > 1)}"
        )

    when = f"Over the years {years[0]} to {years[-1]}" if count > 1 else f"In {years[0]}"
    prices = average(names.prices, "rise fall")
    lead = f"{when}, GDP {average(names.gdp, 'grows shrinks')}{' on average' * (count > 1)}"
    return Brief(
        answer=[
            lead + f", and prices {prices}" * bool(prices) + ".",
            *answer,
            *_fan(results, names),
        ],
        columns=years,
        lines=[
            *line("Growth of GDP", names.gdp),
            *line("Growth of employment", names.jobs),
            *line("Unemployment rate", names.unemployment, True),
            *line("Growth of real household income", names.income),
            *line("Growth of real household spending", names.spending),
            *line("Inflation", names.prices),
            *line(_DEFICIT, names.deficit, True),
            *line(_DEBT, names.debt, True),
        ],
        footnote=["Figures are for calendar years. Growth is on the year before."],
        assumptions=list(_assumptions(results)),
    )


def _fan(results: Figures, names: _Names) -> Iterator[str]:
    table, last = results.tables.get("Fan"), results.periods[-1]
    if table is not None and names.gdp in set(table["variable"]):
        band = table.set_index(["variable", "percentile"]).loc[names.gdp, last]
        central = results.path(names.gdp)["value"][last]
        low, high = (higher(100 * (band[p] / central - 1), "%") for p in (5, 95))
        yield f"In nine draws out of ten, GDP in {last} is between {low} and {high} than forecast."


def _assumptions(results: Figures) -> Iterator[str]:
    info, scenario = results.info, results.info["scenario"]
    if info["model"] == "medium-term":
        yield "This is a simulation from stated assumptions, and not a forecast."
        rates = {
            "output in the rest of the UK": "uk_growth",
            "public spending": "public_growth",
            "productivity": "productivity_growth",
        }
        each = [
            f"{span(scenario['parameters'][key], 100)} for {words}" for words, key in rates.items()
        ]
        yield f"Trend growth each year is {listed(each)}."
    if info["model"] == "sfc":
        is_fixed = info["layout"]["shows"] == "changes" and not scenario["feedback"]
        yield "The path of the UK's economy is taken as given." + is_fixed * (
            " Imports and competitiveness do not respond to the change, so its effects are on the "
            "large side and slow to fade."
        )
    if info["model"] == "ukmod":
        yield "Bank Rate, tax rates and world trade are taken as given, unless changed here."
    notes = [note for note in plain_notes(info["notes"]) if not note.startswith("Judgement")]
    yield from map(capital, notes[:_MOST_NOTES])
    if any(scenario.get(key) for key in ("judgement", "exogenise", "track")):
        yield "The projection includes judgement that overrides some equations. See Notes."
