"""Corporation tax: its yield, and its place in the user cost of capital."""

from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Term


def corporation_tax(m: Economy) -> None:
    """The yield is in proportion to the statutory rate, weighted by incorporated profits."""
    paid = m.benchmark.tax_rates["corporation_tax"]
    profits = {j: m.incorporated_share[j] * m.base_profits[j] for j in m.capital_users}
    if not m.branch(sum(profits.values()) > 0):
        return
    rates = m.statutory_rate("statutory_corporation_tax", m.base_corporation_tax, profits)
    change = sum(profits[j] * (rates[j] / m.base_corporation_tax - 1) for j in rates)
    for (receiver, firm), rate in paid.items():
        m.tax_system.surtax("income_tax", firm, receiver, rate * change / sum(profits.values()))


def return_after_tax(m: Economy, j: str) -> Term:
    """A sector's rental rate, divided by the factor by which tax changes move its user cost.

    At the statutory rate τ, the user cost is Pk (r + δ)(1 − τA)/(1 − τ), where A is the present
    value of capital allowances. A change in the share of firms' income that is taxed has no
    allowance to set against it.
    """

    def cost(rate: Term) -> Term:
        return (1 - rate * m.allowance_value) / (1 - rate)

    rental, start = m.rental_rate[j], m.benchmark.start
    if (rates := m.component("statutory_corporation_tax")) is not None:
        change = cost(rates[j]) / cost(m.base_corporation_tax) - 1
        rental = rental / (1 + m.incorporated_share[j] * change)
    firms = {c: start["income"][c] for c in m.with_role("corporation")}
    usual = sum(income * (1 - start["income_tax_rate"][c]) for c, income in firms.items())
    if usual <= 0:
        return rental
    return rental * sum(income * (1 - m.income_tax_rate[c]) for c, income in firms.items()) / usual
