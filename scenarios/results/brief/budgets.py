"""The briefs of the generational accounts and of an income tax costing."""

from __future__ import annotations

from collections.abc import Iterator

from scotmod.scenarios.results.brief.parts import Brief, Line, changes_in, higher, plain_notes
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.wording import amount, listed, name_of

_GAP, _ONCE = "intertemporal", "tax_rise_debt_once_pct_gdp"
_AGES = {"20": "someone aged 20", "65": "someone aged 65"}


def accounts_brief(results: Figures) -> Brief:
    about, scenario = results.info["variables"], results.info["scenario"]
    year, last = results.periods[0], results.periods[-1]

    def level(name: str, index: str = "", period: str = year) -> float:
        return float(results.path(name, index)["value"][period])

    def line(label: str, unit: str, value: float) -> Line:
        return Line(label, unit, [round(value, 9)], is_change=False)  # drop rounding error

    def pays(index: str) -> str:
        net = level("account", index)
        return f"pays {higher(net, '£', words='more less')} in tax than they receive"

    rise, cut = level("tax_rise_pct_gdp", _GAP), level("spending_cut_pct", _GAP)
    money = rise * level("gdp") / 100
    budget = "the devolved budget" if scenario["budget"] == "devolved" else "the public finances"
    must, verb = ("would have to", "fall") if rise > 0 else ("could", "rise")
    answer = [
        f"For {budget} to balance over all future years, taxes {must} be "
        f"{higher(rise, '% of GDP')} for ever. That is {amount(abs(money), '£m a year')} at the "
        f"economy's size in {year}.",
        f"Or all public spending {must} {verb} by {amount(abs(cut), '%')}.",
    ]
    lines = [
        line("Permanent tax rise needed, share of GDP", "% of GDP", rise),
        line(f"The same, at {year}'s size", "£m a year", money),
        line("Or the cut needed, share of spending", "% of spending", cut),
    ]
    if _ONCE in about:
        once = level(_ONCE, _GAP)
        answer.append(
            "Those figures count debt twice, as a sum owed and as interest. With interest left out "
            f"of all the accounts, taxes {'would have to' if once > 0 else 'could'} be "
            f"{higher(once, '% of GDP')}."
        )
        lines.append(line("Tax rise with the debt counted once, share of GDP", "% of GDP", once))
    deficit, before = "deficit_pct_gdp", ""
    if f"primary_{deficit}" in about:
        deficit, before = f"primary_{deficit}", " before interest"
    lines += [
        line(f"Deficit{before} in {t}, share of GDP", "% of GDP", level(deficit, period=t))
        for t in (year, last)
    ]
    lines += [
        line(f"Lifetime tax less benefits: born in {year}", "£", level("account", "0")),
        line("Lifetime tax less benefits: born later", "£", level("account", "future")),
    ]
    is_changed, notes = bool(results.info.get("changes")), plain_notes(results.info["notes"])[:2]
    known = set(results.indices("account"))
    return Brief(
        answer=answer,
        columns=["With these changes" if is_changed else "On present policies"],
        lines=lines,
        footnote=[
            f"Money is at {year}'s prices, and lifetime sums are discounted. Benefits include the "
            "public services that are shared out by age. A negative rise is room for a cut."
        ],
        gains_heading="Who pays",
        gains=[
            f"Over a lifetime, someone born in {year} {pays('0')}.",
            f"If later generations close the gap alone, each person in them {pays('future')}.",
            *[f"From now on, {who} {pays(age)}." for age, who in _AGES.items() if age in known],
        ],
        assumptions=[
            f"Productivity grows by {amount(100 * scenario['productivity'], '%')} a year, and the "
            f"future is discounted at {amount(100 * scenario['discount_rate'], '%')} a year above "
            "inflation. Nobody changes their behaviour when taxes or spending change.",
            *[f"Apart from the changes above: {note}" if is_changed else note for note in notes],
        ],
    )


def costing_brief(results: Figures) -> Brief:
    year, (period,) = results.info["scenario"]["year"], results.periods
    total = float(results.path("revenue")["baseline"][period])
    assumptions = [
        "These are the direct effects on Scottish income tax alone. They leave out any effect on "
        "the economy, on other taxes and on the block grant.",
        *plain_notes([*results.info["notes"], *results.info["data_notes"]])[:3],
    ]
    if results.info["layout"]["shows"] == "levels":
        people = float(results.path("taxpayers")["value"][period])
        return Brief(
            answer=[
                f"In {year}, Scottish income tax raises {amount(total, '£m')} from "
                f"{amount(people, 'people')}."
            ],
            columns=[year],
            lines=[
                Line("Revenue", "£m", [total], is_change=False),
                Line("Taxpayers", "people", [people], is_change=False),
            ],
            assumptions=assumptions,
        )

    def change(name: str, index: str) -> float:
        return float(changes_in(results, name, index, size=total)["change"][period])

    net, static, response = (change("revenue_change", k) for k in ("net", "static", "behaviour"))
    losers, winners = (change("people_affected", k) for k in ("pay_more", "pay_less"))
    answer = [f"In {year}, Scottish income tax revenue is {higher(net, '£m')}."]
    if response:
        answer.append(
            f"That allows for taxpayers' changing how much they earn and declare. Without that, it "
            f"would be {higher(static, '£m')}."
        )
    return Brief(
        answer=answer,
        columns=[year],
        lines=[
            Line("Revenue, after taxpayers respond", "£m", [net]),
            Line("Revenue, if nobody responds", "£m", [static]),
            Line("Revenue from their response", "£m", [response]),
            Line("People who pay more", "people", [losers], is_change=False),
            Line("People who pay less", "people", [winners], is_change=False),
        ],
        footnote=["Money is at that year's prices. Who pays is before any response."],
        gains=list(_by_income(results, period)),
        assumptions=[
            "People on high incomes respond far more than others, and by how much is uncertain.",
            *assumptions,
        ],
    )


def _by_income(results: Figures, period: str) -> Iterator[str]:
    ranges = results.indices("tax_per_person")
    changes = {r: changes_in(results, "tax_per_person", r)["change"][period] for r in ranges}
    extremes = [pick(ranges, key=changes.__getitem__) for pick in (min, max)]
    shown = [r for r in ranges if r in (*ranges[::3], *extremes)]
    each = [f"{higher(changes[r], '£')} on incomes {_range(r)}" for r in shown]
    yield f"The average taxpayer's bill for the year is {listed(each)}."


def _range(index: str) -> str:
    name = name_of(index, {})
    return f"of {name}" if name.startswith("£") else name
