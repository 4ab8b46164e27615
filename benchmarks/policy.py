"""The tables on tax and spending policy in docs/tax-policy.md and docs/published.md.

python benchmarks/policy.py

Nothing in the model is fitted to the published figures.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import scotmod
from scotmod import Results

Row = tuple[str, str, float, float]
"""A study and its shock, a measure, our figure and theirs."""


def run(name: str, **settings: Any) -> Results:
    return scotmod.run(name, **{"periods": 1, "solver": "newton", **settings})


def shocked(variable: str, size: dict[str, float], periods: int = 1, **closure: str) -> Results:
    """One shock on scotland-2019, with take-home bargaining and the deficit free."""
    settings = {
        "model": "amoski",
        "sam": "scotland-2019",
        "closure": {"wage": "take_home", "migration": "none", **closure},
        "shock": [{"variable": variable, **size}],
    }
    return scotmod.run(settings, periods=periods, solver="newton")


def change(results: Results, name: str, index: str = "", period: str = "long_run") -> float:
    return float(results.path(name, index)["change"][period])


def table(head: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(
        f"| {' | '.join(line)} |".replace(" -", " −").replace(" −--", " ---") for line in lines
    )


def scenarios() -> str:
    names = ("income-tax-penny", "corporation-tax-cut", "child-payment", "migration-inflow")
    runs = [run(name) for name in names]

    def percent(name: str, period: str = "long_run") -> list[str]:
        return [f"{r.pct_change(name, period=period):+z.2f}" for r in runs]

    def amount(name: str, index: str = "") -> list[str]:
        return [f"{change(r, name, index):+z,.0f}" for r in runs]

    rows = {
        "GDP in the first year, %": percent("gdp", "1"),
        "GDP, %": percent("gdp"),
        "GDP a head, %": percent("gdp_per_head"),
        "Jobs": amount("fte"),
        "Government consumption, %": percent("government_consumption"),
        "Devolved budget, £m": amount("scottish_budget"),
        "UK government's balance, £m": amount("fiscal_balance", "uk_government"),
        "Poorest fifth's gain, £ a resident": amount("welfare_per_head", "hh1"),
        "Richest fifth's gain, £ a resident": amount("welfare_per_head", "hh5"),
    }
    head = ["Long run, unless stated", *[f"`{name}`" for name in names]]
    return table(head, ([label, *cells] for label, cells in rows.items()))


def amenity() -> str:
    cases = ((0, 0), (0, 1), (0.5, 0.5), (1, 0.5), (1, 0.8), (1, 1))
    runs = [
        run("income-tax-penny", parameters={"amenity_in_bargain": a, "amenity_value": b})
        for a, b in cases
    ]
    found = [f"{results.pct_change('gdp', period='long_run'):+.2f}" for results in runs]
    return table(["α, β", *[f"{a}, {b}" for a, b in cases]], [["Long-run GDP, %", *found]])


def published() -> Iterator[Row]:
    cut, study = run("corporation-tax-cut", periods=20), "Corporation tax from 23% to 20%"
    for name, index, label, theirs in (
        ("gdp", "", "GDP", 1.4),
        ("fte", "", "Jobs", 1.1),
        ("investment", "", "Investment", 1.9),
        ("exports", "RUK", "Exports to the rest of the UK", 1.4),
    ):
        ours = cut.pct_change(name, index, period=20)
        yield f"{study} (Scottish Government 2011)", f"{label} after 20 years, %", ours, theirs
    closure, rates = {"migration": "none"}, {"base_corporation_tax": 0.28}
    uk = {"sam": "scotland-ruk-2019", "shock.0.region": "both"}
    cut = run("corporation-tax-cut", periods=20, closure=closure, parameters=rates, **uk)
    study = "The UK's from 28% to 20% (HMRC and HM Treasury 2013)"
    yield (
        study,
        "GDP after 20 years, %; theirs is 0.6 to 0.8",
        cut.pct_change("uk_gdp", period=20),
        0.7,
    )

    fall = shocked("income_tax_rate", {"add": 0.01}, migration="free")
    kept = (
        fall.path("disposable_income")["baseline"]["1"] / fall.sams["1"].table["households"].sum()
    )
    study = "Households' real income down 1% (Allan and others 2008)"
    yield study, "Long-run GDP, %", kept * fall.pct_change("gdp", period="long_run"), -1.63

    inflow, study = run("migration-inflow"), "7,800 more workers (Scottish Government 2017)"
    for name, label, theirs in (("gdp", "GDP", 34.4), ("revenue", "Revenue", 10.4)):
        ours = 1000 * change(inflow, name) / 7800
        yield study, f"{label} for each extra worker, £000", ours, theirs
    fewer = shocked("labour_force", {"add": -8500 * 24 / 1.8, "ramp": 24}, periods=24)
    study = "8,500 fewer migrants a year for 24 years (Scottish Government 2018)"
    yield study, "GDP at the end, %", fewer.pct_change("gdp", period=24), -4.5
    more = shocked("participation", {"percent": 4})
    study = "Women's activity rate up 6 points (Scottish Government 2014)"
    yield study, "Long-run GDP, %", more.pct_change("gdp", period="long_run"), 1.7

    for variable, step, label, theirs in (
        ("vat_rate", -0.001, "VAT", 0.35),
        ("income_tax_rate", -0.001, "Income tax", 0.3),
        ("benefits", 100, "Benefits", 0.6),
        ("government_demand", 100, "Public services", 0.6),
    ):
        loosened = shocked(variable, {"add": step}, wage="fixed_nominal")
        sam = scotmod.read_sam("scotland-2019").table
        cost = {
            "vat_rate": sam.loc["vat"].sum() / 0.20,
            "income_tax_rate": sam.filter(like="hh").sum().sum(),
        }.get(variable, 1) * abs(step)
        ours = change(loosened, "gdp", period="1") / cost
        yield (
            "A fiscal loosening (OBR 2010, for the UK)",
            f"{label}: first-year multiplier",
            ours,
            theirs,
        )


def beside_published() -> str:
    rows, last = [], ""
    for study, measure, ours, theirs in published():
        rows.append([study * (study != last), measure, f"{ours:.2f}", f"{theirs:g}"])
        last = study
    return table(["Shock and study", "Measure", "Ours", "Published"], rows)


if __name__ == "__main__":
    print(scenarios(), amenity(), beside_published(), sep="\n\n")
