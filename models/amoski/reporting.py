"""The reported variables. Totals over skills are weighted by base-year pay, as in Ross (2017)."""

from collections.abc import Mapping

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.living_standards import income_after_tax, residents_gain
from scotmod.models.interface import with_total
from scotmod.solver.system import Term

_INDEX = "index, base year = 1"

HEADLINE = [
    *("grp", "cpi", "unemployment_rate", "employment", "nominal_wage", "real_wage"),
    *("labour_force", "consumption", "investment", "capital_stock", "capital_price"),
    *("exports", "imports", "fte", "budget_balance", "trade_balance"),
]
"""The rows of the summary table, in the order that Ross (2017) uses."""


def reporting(m: Economy) -> None:
    """Report the economy as a whole, its labour market, and its sectors."""
    _economy(m)
    _labour(m)
    _sectors(m)


def reported_consumption(m: Economy, h: str) -> Term:
    """The quantity that a household buys."""
    return m.consumption[h]


def reported_investment(m: Economy) -> Term:
    """Investment by all sectors."""
    return m.investment


def capital_weight(m: Economy, j: str) -> Term:
    """What a unit of a sector's capital or investment counts for in the results."""
    return 1


def _weighted(m: Economy, amounts: Mapping[str, Term]) -> dict[str, Term]:
    return {j: m.replaceable(capital_weight)(m, j) * amount for j, amount in amounts.items()}


def _economy(m: Economy) -> None:
    added = sum(m.real_value_added.values())
    losses = sum(rate * m.output[j] for (_, j), rate in m.loss_rate.items())
    factors = set(m.with_role("labour", "surplus"))
    earned = sum(paid for (f, j), paid in m.payments.items() if f in factors and j in m.sectors)
    exports = {r: sum(m.sector_exports[i, r] for i in m.sectors) for r in m.regions}

    def by_household(parts: Mapping[str, Term]) -> Term:
        return with_total(parts) if len(parts) > 1 else sum(parts.values())

    real_income = {h: income_after_tax(m, h) / m.cpi for h in m.households}
    m.report("grp", added + losses, "Gross regional product at factor cost", m.volume)
    m.report(
        "nominal_grp", earned, "Gross regional product at factor cost, in money", m.money, "nominal"
    )
    m.report("cpi", m.cpi, "Consumer prices", _INDEX, "nominal")
    bought = {h: m.replaceable(reported_consumption)(m, h) for h in m.households}
    m.report("consumption", by_household(bought), "Household consumption", m.volume)
    m.report("disposable_income", by_household(real_income), "Real income after tax", m.volume)
    if len(m.households) > 1:  # for one household it is the change in consumption
        gains = with_total({h: residents_gain(m, h) for h in m.households})
        m.report("equivalent_variation", gains, "Residents' equivalent variation", m.volume, "gain")
    paid = sum(m.rate_paid("income_tax", h) * m.income[h] for h in m.households)
    m.report(
        "income_tax_rate",
        100 * paid / sum(m.income[h] for h in m.households),
        "Income tax rate",
        "%",
        "rate",
    )
    public = sum(m.purchase[i, g] for g in m.with_role("government") for i in m.bought_by[g])
    m.report("government_consumption", public, "Government consumption", m.volume)
    m.report("investment", m.replaceable(reported_investment)(m), "Investment", m.volume)
    capital = sum(_weighted(m, m.sector_capital).values())
    m.report("capital_stock", capital, "Capital stock", m.volume)
    m.report("capital_price", m.capital_price, "Replacement cost of capital", _INDEX, "nominal")
    m.report("exports", with_total(exports), "Exports", m.volume)
    m.report("imports", with_total(m.import_volume), "Imports", m.volume)


def _labour(m: Economy) -> None:
    pay = f"{m.money} at base-year pay"
    mean_wage = sum(m.base_employment[z] * m.nominal_wage[z] for z in m.skills)
    wages = with_total(m.nominal_wage, mean_wage / sum(m.base_employment.values()))
    jobless = 1 - sum(m.employment.values()) / sum(m.labour_force.values())
    rates = with_total(m.unemployment_rate, jobless)
    m.report("unemployment_rate", rates, "Unemployment rate", "share of the labour force")
    m.report("employment", with_total(m.employment), "Employment", pay)
    m.report("nominal_wage", wages, "Nominal wage", _INDEX, "nominal")
    m.report("real_wage", {z: wage / m.cpi for z, wage in wages.items()}, "Real wage", _INDEX)
    m.report("labour_force", with_total(m.labour_force), "Labour force", pay)
    m.report("sector_employment", m.sector_employment, "Employment", pay)
    if m.benchmark.sam.employment is None:
        return
    jobs = {key: count for key, count in m.base_fte.items() if count.value}
    for j, z in jobs:
        if (j, z) in m.jobs:
            base_pay = m.skill_share[j, z] * m.labour_share[j] * m.value_added_share[j]
            jobs[j, z] = jobs[j, z] * m.sector_employment[j, z] / (base_pay * m.base_output[j])
    by_skill = {z: sum(n for (_, skill), n in jobs.items() if skill == z) for z in m.skills}
    m.report("fte", with_total(by_skill), "Full-time equivalent jobs", "jobs")
    m.report("sector_fte", jobs, "Full-time equivalent jobs", "jobs")


def _sectors(m: Economy) -> None:
    exports = {i: sum(m.sector_exports[i, r] for r in m.regions) for i in m.sectors}
    m.report("output", m.output, "Output", m.volume)
    m.report("output_price", m.output_price, "Output price", _INDEX, "nominal")
    m.report("composite_price", m.composite_price, "Price with imports", _INDEX, "nominal")
    m.report("sector_exports", exports, "Exports", m.volume)
    m.report("sector_capital", _weighted(m, m.sector_capital), "Capital stock", m.volume)
    m.report("sector_investment", _weighted(m, m.sector_investment), "Investment", m.volume)
    m.report("rental_rate", m.rental_rate, "Rental rate of capital", _INDEX, "nominal")
