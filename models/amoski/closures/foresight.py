"""Forward-looking firms and households (Ross 2017, eqs 6B.26 to 6B.30 and 6B.45 to 6B.49).

Their steady state, which is also the terminal condition (eqs 6B.62 to 6B.67), is the myopic one.
"""

from scotmod.models.amoski.economy import Economy, Variant
from scotmod.models.amoski.households import basket
from scotmod.models.amoski.investment import capital_goods
from scotmod.models.amoski.policy.corporation_tax import return_after_tax
from scotmod.solver.system import Equation


def firms(m: Economy) -> None:
    """Investment rises with the value of capital, and costs more when it is hurried."""
    rate, cost = m.interest_rate, m.adjustment_cost
    m.variable("net_investment_rate", m.capital_users, start=0.0)
    m.variable("capital_value", m.capital_users, start=1 + rate.value)
    ahead = {j: m.lead(m.capital_value[j]) for j in m.capital_users}

    @m.equation(m.capital_users, determines=m.net_investment_rate)
    def tobins_q(m: Economy, j: str) -> Equation:
        """The marginal cost of new capital equals its value next year, discounted (eq. 6B.46)."""
        return m.capital_price * (1 + cost[j] * m.net_investment_rate[j]) == ahead[j] / (1 + rate)

    @m.equation(m.capital_users, determines=m.capital_value)
    def value_of_capital(m: Economy, j: str) -> Equation:
        """Capital is worth its rental, the adjustment costs that it saves, and its discounted
        value next year after depreciation (eqs 6B.47 and 6B.49).
        """
        wear, net = m.depreciation_rate[j], m.net_investment_rate[j]
        saved = m.capital_price * cost[j] / 2 * net * (net + 2 * wear)
        left = (1 - wear) * ahead[j] / (1 + rate)
        return m.capital_value[j] == (rate + wear) * return_after_tax(m, j) + saved + left

    @m.equation(m.capital_users, determines=m.sector_investment)
    def investment_demand(m: Economy, j: str) -> Equation:
        """Goods bought: replacement, expansion, and the cost of adjusting (eq. 6B.45)."""
        net = m.net_investment_rate[j]
        return m.sector_investment[j] == m.sector_capital[j] * (
            m.depreciation_rate[j] + net + cost[j] / 2 * net**2
        )

    for j, capital in m.sector_capital.items():
        m.accumulate(
            capital, capital * (1 + m.net_investment_rate[j]), at_rest=m.net_investment_rate[j]
        )


def consumers(m: Economy) -> None:
    """Households smooth consumption by saving more or less than their usual share.

    Their rate of time preference equals the base interest rate. The interest that they earn falls
    as their extra wealth grows; otherwise a temporary shock would change consumption for ever.
    """
    (investor,) = m.with_role("investment")
    m.exogenous("wealth", m.households, value=0.0)
    m.variable("wealth_gained", m.households, start=0.0)
    m.variable("marginal_cost", m.households, lower=0)
    rise = {h: m.rise_to(m.lead(m.marginal_cost[h])) for h in m.households}
    extra_saving = {
        h: m.usual_spending[h] - m.consumer_price[h] * m.consumption[h] for h in m.households
    }

    @m.equation(m.households, determines=m.marginal_cost)
    def cost_of_utility(m: Economy, h: str) -> Equation:
        """The price over marginal utility, from eq. 6B.26."""
        level = m.consumption[h] / m.base_consumption[h]
        return m.marginal_cost[h] == m.consumer_price[h] * level**m.risk_aversion

    @m.equation(m.households, determines=m.wealth_gained)
    def wealth_account(m: Economy, h: str) -> Equation:
        """Interest and extra saving (eqs 6B.28 to 6B.30)."""
        return (
            m.wealth_gained[h]
            == m.interest_rate * m.wealth[h] + (1 + m.interest_rate) * extra_saving[h]
        )

    @m.equation(m.households, determines=m.consumption)
    def euler(m: Economy, h: str) -> Equation:
        """Spending now and next year are equally worth while (eq. 6B.27)."""
        held = (m.wealth[h] + m.wealth_gained[h]) / (m.consumer_price[h] * m.base_consumption[h])
        # Written as a ratio, because zero consumption in the long run would otherwise solve it.
        return rise[h] / m.marginal_cost[h] == -m.wealth_premium * held

    for h, wealth in m.wealth.items():
        m.typical_size[wealth] = m.typical_size[m.wealth_gained[h]] = m.base_consumption[h].value
        m.pay(h, investor, extra_saving[h])
        m.accumulate(wealth, wealth + m.wealth_gained[h], at_rest=m.wealth_gained[h])


def investment(m: Economy) -> None:
    capital_goods(m)
    firms(m)


def households(m: Economy) -> None:
    basket(m)
    consumers(m)


FORESIGHT = Variant({"investment": investment, "households": households})
