"""Which of AMOSKI's results go in which table or chart of its reports."""

from __future__ import annotations

from typing import Any

from scotmod.data.sam.regions import PREFIXES, REST
from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.regions.system import TwoRegions, economies
from scotmod.models.amoski.reporting import HEADLINE
from scotmod.scenarios.results.measures import LONG_RUN

_CHARTS = [
    ["grp", "consumption", "investment"],
    *(["employment"], ["real_wage"], ["unemployment_rate"], ["labour_force"]),
    *(["cpi", "capital_price"], ["exports"], ["imports"], ["budget_balance", "trade_balance"]),
]
_POLICY_HEADLINE = [
    *("gdp", "gdp_per_head", "population", "fte", "unemployment_rate", "take_home_wage", "cpi"),
    *("income_per_head", "welfare_per_head", "consumption", "investment", "government_consumption"),
    *("exports", "imports", "revenue", "scottish_budget", "block_grant_adjustment"),
    *("fiscal_balance", "grp", "employment", "real_wage", "labour_force", "capital_stock"),
]
_POLICY_CHARTS = [
    ["gdp", "gdp_per_head", "population"],
    *(["consumption", "investment", "government_consumption"], ["fte"], ["take_home_wage"]),
    *(["unemployment_rate"], ["cpi", "capital_price"], ["exports"], ["imports"]),
    *(["scottish_budget", "block_grant_adjustment"], ["fiscal_balance"]),
]
_POLICY_BREAKDOWNS = {
    "Sectors": ["output"],
    "Skills": ["fte", "take_home_wage", "unemployment_rate"],
    "Households": ["resident_income_per_head", "welfare_per_head", "population"],
    "Taxes": ["revenue"],
}
"""The report's breakdowns for a policy SAM: one that gives its taxes and governments kinds."""
_BREAKDOWNS = {
    "Sectors": ["output"],
    "Skills": ["employment", "real_wage", "unemployment_rate"],
    "Households": ["disposable_income", "consumption", "equivalent_variation"],
}
_BY_SECTOR = [
    *("output", "output_price", "composite_price", "sector_employment", "sector_exports"),
    *("sector_capital", "sector_investment", "rental_rate"),
]
_SIDE_BY_SIDE = [
    *("gdp", "population", "fte", "unemployment_rate", "real_wage", "cpi", "consumption"),
    *("investment", "government_consumption", "exports", "imports", "fiscal_balance"),
]


def layout_of(model: Economy | TwoRegions) -> dict[str, Any]:
    """The report's layout: Scotland's results, and the rest of the UK's if it is modelled."""
    found, *others = map(_of_one_region, economies(model).values())
    for rest in others:
        prefix = PREFIXES[REST]
        shown = dict.fromkeys([found["headline"][0], *_SIDE_BY_SIDE])
        found["regions"] = [name for name in shown if name in model.outputs]
        found["subject"] = "Scotland's " + ("GDP" if found["headline"][0] == "gdp" else "GRP")
        found["footnote"] = f"These are Scotland's results. {found['footnote']}"
        found["by_sector"] |= {prefix + name: cells for name, cells in rest["by_sector"].items()}
        found["breakdowns"]["The rest of the UK"] = {
            prefix + name: parts
            for heading in ("Sectors", "Households")
            for name, parts in list(rest["breakdowns"][heading].items())[:1]
        }
    return found


def _of_one_region(m: Economy) -> dict[str, Any]:
    def present(names: list[str]) -> list[str]:
        return [name for name in names if name in m.outputs]

    def parts(name: str) -> list[str]:
        return [".".join(index) for index in m.outputs[name].cells if index] or [""]

    sam = m.benchmark.sam
    extra = ["disposable_income", "equivalent_variation"] * (len(m.households) > 1)
    extra += ["government_consumption", "income_tax_rate"] * (m.options.budget != "deficit")
    headline, charts, breakdowns = (
        (_POLICY_HEADLINE, _POLICY_CHARTS, _POLICY_BREAKDOWNS)
        if sam.kinds
        else (HEADLINE + extra, _CHARTS, _BREAKDOWNS)
    )
    valued = ["grp", "consumption", "disposable_income", "investment", "fte", "budget_balance"]
    in_parts = ("welfare_per_head", "fiscal_balance")
    totals = {"headline_indices": {name: [""] for name in headline if name not in in_parts}}
    return (totals if sam.kinds else {}) | {
        "columns": {"Short run": "1", "Long run": LONG_RUN},
        "shows": "changes",
        "headline": present(headline),
        "footnote": (
            "A change in unemployment is in per cent, not points: 6% to 5.4% shows as -10."
        ),
        "charts": [present(chart) for chart in charts if present(chart)],
        "sectors": {j: sam.names.get(j, "") for j in m.sectors},
        "by_sector": {name: list(map(list, m.outputs[name].cells)) for name in present(_BY_SECTOR)},
        "breakdowns": {
            heading: {name: parts(name) for name in present(names)}
            for heading, names in breakdowns.items()
        },
        "present_values": present(["gdp", *valued, "fiscal_balance"] if sam.kinds else valued),
    }
