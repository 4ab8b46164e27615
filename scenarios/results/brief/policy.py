"""The brief of an AMOSKI run: what a policy does at once and in the long run."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scotmod.scenarios.results.brief.parts import (
    Brief,
    Line,
    changes_in,
    higher,
    more,
    peak,
    sectors,
    span,
)
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.measures import LONG_RUN
from scotmod.scenarios.results.wording import amount, capital, listed, money_of, name_of

_WAGES = {
    "bargaining": "Real wages rise when unemployment falls, and take no account of taxes on pay.",
    "take_home": "Workers bargain over pay after tax.",
    "fixed_real": "Wages keep up with consumer prices, and do not respond to unemployment.",
    "fixed_nominal": "Wages are set outside the region, and do not respond to its jobs or prices.",
}
_MIGRANTS = {"free": "All workers can", "skilled": "Only {} can"}
_BUDGETS = {
    "deficit": "Government borrows or saves any change in its finances.",
    "spending": "Government changes its purchases so that its deficit stays as it was.",
    "income_tax": "Government changes income tax so that its deficit stays as it was.",
    "devolved": (
        "The devolved government spends all of any change in its budget. The central government "
        "borrows or saves any change in its own."
    ),
}
_MOST_GROUPS = 6


class _Run:
    """The changes that the brief is made from. `first` is the period of the earliest shock."""

    def __init__(self, results: Figures) -> None:
        self.results, info = results, results.info
        self.about, self.layout, self.scenario = info["variables"], info["layout"], info["scenario"]
        self.names = {**self.layout.get("sectors", {}), **self.layout.get("names", {})}
        timed = [*self.scenario["shock"], *[t["instrument"] for t in self.scenario["target"]]]
        self.first = str(min((each["start"] for each in timed), default=1))
        self.ends = [self.first, LONG_RUN]
        self.gdp = "gdp" if "gdp" in self.about else "grp"
        self.money = money_of(self.about[self.gdp]["units"])
        self._size = abs(results.path(self.gdp)["baseline"].iloc[0])
        self._found: dict[tuple[str, str], pd.DataFrame] = {}
        self.is_two = "regions" in self.layout

    def of(self, variable: str, index: str = "") -> pd.DataFrame:
        if (variable, index) not in self._found:
            size = self._size * (self.about[variable]["kind"] == "balance")
            self._found[variable, index] = changes_in(self.results, variable, index, size=size)
        return self._found[variable, index]

    def at(self, variable: str, period: str, unit: str, index: str = "") -> str:
        change, percent = self.of(variable, index).loc[period]
        return higher(change, unit, percent) if unit else higher(percent, "%")

    def when(self, period: str) -> str:
        return {LONG_RUN: "in the long run", "1": "in the first year"}.get(
            period, f"in year {period}"
        )

    def a_head(self, variable: str) -> str:
        """The unit of a per-person variable, or "" if the SAM has no population."""
        units = self.about[variable]["units"]
        return "" if "population" in units else units.removesuffix(" a person") + " a year"


def policy_brief(results: Figures) -> Brief:
    run = _Run(results)
    moves = run.of("output", next(iter(run.layout["sectors"]))), run.of(run.gdp)
    lasts = any(path["change"][LONG_RUN] for path in moves)
    period = LONG_RUN if lasts else run.first
    return Brief(
        answer=list(_answer(run)),
        columns=[capital(run.when(t).removeprefix("in ").removeprefix("the ")) for t in run.ends],
        lines=list(_lines(run)),
        main=int(lasts),
        footnote=list(_footnote(run)),
        gains_heading=f"Who gains and who loses {run.when(period)}",
        gains=[*_households(run, period), *sectors(results, period), _regions(run, period)],
        assumptions=list(_assumptions(run)),
    )


def _answer(run: _Run) -> Iterator[str]:
    gdp, unit = run.of(run.gdp), f"{run.money} a year"
    subject = "Scotland's GDP" if run.is_two else "GDP"
    for period in reversed(run.ends):
        size = run.at(run.gdp, period, unit)
        than = " than it would otherwise be" * (period == LONG_RUN and size != "unchanged")
        jobs = _jobs(run, period)
        yield f"{capital(run.when(period))}, {subject} is {size}{than}{jobs}."
        subject = "it"
    final, path = gdp["change"][LONG_RUN], gdp["change"].drop(LONG_RUN)
    if top := peak(gdp, run.ends):
        yield (
            f"Over the first {len(path)} years, the change is largest {run.when(top)}, when GDP is "
            f"{run.at(run.gdp, top, unit)}."
        )
    elif final and len(path) > 1:
        short = np.flatnonzero(path.to_numpy() / final < 0.5)
        if short.size and short[-1] == len(path) - 1:
            yield f"Less than half of the long-run change has come by year {len(path)}."
        elif short.size and short[-1] + 1 >= int(run.first):
            yield f"Half of the long-run change has come by year {short[-1] + 2}."


def _jobs(run: _Run, period: str) -> str:
    if "fte" not in run.about:
        return f", and employment is {run.at('employment', period, '')}"
    change = run.of("fte")["change"][period]
    return f", with {more(change, 'jobs') if change else 'the same number of jobs'}"


def _lines(run: _Run) -> Iterator[Line]:
    def line(
        label: str, name: str, unit: str, scale: float = 1, *, is_shown: bool = True
    ) -> Iterator[Line]:
        if name in run.about:
            column = "percent" if unit == "%" else "change"
            changes = run.of(name)[column]
            yield Line(
                label, unit, [scale * float(changes[t]) for t in run.ends], is_shown=is_shown
            )

    def money(label: str, name: str) -> Iterator[Line]:
        yield from line(label, name, f"{run.money} a year")
        if later := run.layout.get("money_year"):
            label = f"{label}, at {later['year']}'s size"
            yield from line(label, name, f"{run.money} a year", later["scale"])

    gdp = "GDP" if run.gdp == "gdp" else "GDP at factor cost"
    yield from money(gdp, run.gdp)
    yield from line(f"{gdp}, per cent", run.gdp, "%")
    if "fte" in run.about:
        yield from line("Jobs, full-time equivalent", "fte", "jobs")
    else:
        yield from line("Employment", "employment", "%")
    is_share = run.about.get("unemployment_rate", {}).get("units", "").startswith("share")
    yield from line("Unemployment rate", "unemployment_rate", "points", 100 if is_share else 1)
    if "income_per_head" in run.about:
        unit = run.a_head("income_per_head") or "%"
        yield from line("Income a head, after tax and inflation", "income_per_head", unit)
        label = "The same, without those who move"
        yield from line(label, "resident_income_per_head", unit, is_shown=_migrating(run))
    yield from line("Consumer prices", "cpi", "%")
    yield from line("Tax revenue", "revenue", f"{run.money} a year")
    yield from line("Devolved budget", "scottish_budget", f"{run.money} a year")
    if run.scenario["closure"]["budget"] == "income_tax":
        yield from line("Share of household income paid in tax", "income_tax_rate", "points")
    elif run.scenario["closure"]["budget"] != "deficit":
        label = "Government purchases, after inflation"
        yield from line(label, "government_consumption", f"{run.money} a year")
    balance = "fiscal_balance" if "fiscal_balance" in run.about else "budget_balance"
    yield from money("Public finances: revenue less spending", balance)


def _migrating(run: _Run) -> bool:
    return "population" in run.about and bool(run.of("population")["change"][run.ends].any())


def _footnote(run: _Run) -> Iterator[str]:
    title = run.layout.get("economy", "")
    economy = f" ({title})" if title and "_" not in title else ""  # with _, it is a file's name
    yield "Each figure is the difference from an economy without the change."
    yield f"Money is for one year, at the size of the economy in the base data{economy}."
    yield "GDP and incomes are at that year's prices, and the public finances are in cash."
    yield "The long run is when capital and migration have fully adjusted."
    if {"fte", "unemployment_rate"} <= run.about.keys():
        jobs, jobless = (run.of(name)["change"][run.first] for name in ("fte", "unemployment_rate"))
        if jobs * jobless > 0:
            yield "The unemployment rate weights workers by pay, and follows the labour force too."
    if later := run.layout.get("money_year"):
        yield (
            f"Amounts at {later['year']}'s size are scaled to a GDP of "
            f"{amount(later['gdp'] / 1000, '£bn')} ({later['source']})."
        )


def _households(run: _Run, period: str) -> Iterator[str]:
    name = "resident_income_per_head"
    groups = [h for h in run.results.indices(name) if h] if name in run.about else []
    if groups:
        unit = run.a_head(name)
        if is_many := len(groups) > _MOST_GROUPS:
            groups.sort(key=lambda h: -run.of(name, h)["percent"][period])
            groups = [groups[0], groups[-1]]
        each = [
            f"{run.at(name, period, unit.removesuffix(' a year'), h)} for {name_of(h, run.names)}"
            for h in groups
        ]
        who = " of those who do not move" * _migrating(run)
        ends = ", which are the groups that do best and worst" * is_many
        yield f"The yearly income a head{who} is {listed(each)}{ends}."
        return
    pay = "take_home_wage" if "take_home_wage" in run.about else "real_wage"
    skills = [z for z in run.results.indices(pay) if z] if pay in run.about else []
    each = [f"{run.at(pay, period, '', z)} for {name_of(z, run.names)}" for z in skills]
    real = f" Real {'take-home ' * (pay != 'real_wage')}pay is {listed(each)}."
    yield "This run treats all households as one group." + real * (1 < len(skills) <= _MOST_GROUPS)


def _regions(run: _Run, period: str) -> str:
    if not run.is_two:
        return "Only one economy is modelled, so the run says nothing of other regions."
    rest, unit = f"ruk_{run.gdp}", f"{run.money} a year"
    jobs = ""
    if "ruk_fte" in run.about and (change := run.of("ruk_fte")["change"][period]):
        jobs = f", with {more(change, 'jobs')}"
    return (
        f"GDP is {run.at(run.gdp, period, '')} in Scotland. In the rest of the UK it is "
        f"{run.at(rest, period, unit)}{jobs}."
    )


def _assumptions(run: _Run) -> Iterator[str]:
    closure, parameters = run.scenario["closure"], run.scenario["parameters"]
    own = run.layout.get("own_blocks") or run.scenario.get("blocks")
    if own:
        yield "Some of the model's equations are the user's own, and may override what follows."
    valued = _valuation(run) if closure["wage"] == "take_home" else ""
    who = listed([name_of(z, run.names) for z in closure["mobile_skills"]])
    place = "between the two regions" if run.is_two else "in and out"
    movers = _MIGRANTS.get(closure["migration"], "").format(who)
    moving = f"{movers} move {place} as pay and jobs change." if movers else "Nobody migrates."
    yield f"{_WAGES[closure['wage']]}{valued} {moving}"
    is_shared = run.is_two and closure["budget"] in ("spending", "income_tax")
    yield _BUDGETS[closure["budget"]] + " That is for the UK as a whole." * is_shared
    if "export_elasticity" in parameters:
        outside = " Prices abroad are fixed." if run.is_two else " Prices elsewhere are fixed."
        yield (
            f"A 1% rise in the price of exports{' abroad' * run.is_two} cuts their volume by "
            f"about {span(parameters['export_elasticity'])}.{outside}"
        )
    if closure["expectations"] == "forward":
        yield "Firms and households foresee the change and all its effects."
    if run.scenario["calibration"] == "thesis":
        yield "The model is set up to repeat the results of Ross (2017), and not for policy work."
    if run.layout.get("is_estimated"):
        yield "The base data are partly estimated, so results by sector and group are rough."


def _valuation(run: _Run) -> str:
    value, share = (run.scenario["parameters"].get(f"amenity_{n}") for n in ("value", "in_bargain"))
    if not value or run.scenario["closure"]["budget"] == "deficit":
        return " They put no value on what tax buys, so a rise in tax on pay pushes wages up."
    return (
        f" They value what tax buys at {amount(100 * value, '%')} of its cost, and allow for "
        f"{amount(100 * share, '%') if share else 'none'} of that value in their wage claims."
    )
