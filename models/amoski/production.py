"""Output from value added and intermediates (Ross 2017, eqs 6B.6 and 6B.14 to 6B.16)."""

from operator import mul

from scotmod.calibration.parameters import Range
from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.imports import price_weighed
from scotmod.models.ces import Ces
from scotmod.solver.system import Equation, Term


def input_mix(m: Economy) -> None:
    """Each sector's inputs grow in proportion to its output.

    Value added and intermediates substitute only where `input_elasticity` is above 0.
    """
    m.variable(
        "input_price",
        [j for j in m.producers if m.bought_by[j] and m.branch(m.input_elasticity[j] > 0)],
        lower=0,
    )

    @m.expression(m.sectors)
    @m.replaceable
    def activity(m: Economy, j: str) -> Term:
        """The level of production that a sector buys its inputs for."""
        return m.output[j]


def price_of_mix(m: Economy, j: str) -> Term:
    """The price of the mix of value added and intermediates, when they can substitute."""
    return m.input_price[j]


def loss_rate(m: Economy, j: str) -> Term:
    """A sector with no positive surplus loses a fixed share of its sales."""
    return sum(m.loss_rate[o, j] for o in m.with_role("surplus") if (o, j) in m.loss_rate)


def production(m: Economy) -> None:
    """Inputs move with output, and prices just cover costs and taxes."""
    m.shockable("production_tax_rate", m.production_tax_rate, "share of output", Range(-5, 1, "()"))
    price, mix_price = m.replaceable(price_weighed), m.replaceable(price_of_mix)
    goods_share = {
        j: sum(m.base_purchase[i, j] for i in m.bought_by[j]) / m.base_output[j]
        for j in m.input_price
    }
    cost_of, needed = m.formula(mul), m.formula(mul)

    @m.expression(m.sectors)
    def goods_cost(m: Economy, j: str) -> Term:
        """The cost of the intermediates in a unit of output, at their base-year quantities."""
        cost = cost_of.total((m.base_purchase[i, j], price(m, i, j)) for i in m.bought_by[j])
        return cost / m.base_output[j]

    @m.equation(m.input_price.index_set(), determines=m.input_price)
    def least_cost(m: Economy, j: str) -> Equation:
        """The price of a CES mix of value added and intermediates."""
        goods, added = goods_share[j], m.value_added_share[j]
        mix = [
            (goods / (goods + added), m.goods_cost[j] / goods),
            (added / (goods + added), m.value_added_price[j]),
        ]
        return m.input_price[j] == Ces(m, m.input_elasticity[j]).price(mix)

    @m.expression(m.sectors)
    def goods_use(m: Economy, j: str) -> Term:
        if j not in m.input_price:
            return m.activity[j]
        relative_price = mix_price(m, j) * goods_share[j] / m.goods_cost[j]
        return m.activity[j] * relative_price ** m.input_elasticity[j]

    @m.equation(m.sectors, determines=m.output_price)
    def zero_profit(m: Economy, j: str) -> Equation:
        """The price net of tax equals unit cost (eq. 6B.6)."""
        if j in m.input_price:
            cost = (goods_share[j] + m.value_added_share[j]) * m.input_price[j]
        else:
            cost = m.goods_cost[j] + (
                m.value_added_share[j] * m.value_added_price[j] if j in m.producers else 0
            )
        return m.output_price[j] * (1 - m.rate_paid("production_tax", j) - loss_rate(m, j)) == cost

    for j in m.sectors:
        growth = m.goods_use[j] / m.base_output[j]
        m.purchases |= {(i, j): needed(m.base_purchase[i, j], growth) for i in m.bought_by[j]}
        m.pay_tax(j, "production_tax", m.output_price[j] * m.output[j])
    for (owner, j), rate in m.loss_rate.items():
        m.pay(j, owner, rate * m.output_price[j] * m.output[j])
