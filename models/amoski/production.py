"""Output: Leontief in value added and intermediates (Ross 2017, eqs 6B.6 and 6B.14 to 6B.16)."""

from scotmod.calibration.parameters import Range
from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Equation


def production(m: Economy) -> None:
    """Inputs move with output, and prices just cover costs and taxes."""
    m.shockable("production_tax_rate", m.production_tax_rate, "share of output", Range(-5, 1, "()"))
    owners = m.with_role("surplus")

    @m.equation(m.sectors, determines=m.output_price)
    def zero_profit(m: Economy, j: str) -> Equation:
        """The price net of tax equals unit cost (eq. 6B.6)."""
        losses = sum(m.loss_rate[owner, j] for owner in owners if (owner, j) in m.loss_rate)
        goods = sum(m.base_purchase[i, j] * m.purchase_price[i, j] for i in m.bought_by[j])
        factors = m.value_added_share[j] * m.value_added_price[j] if j in m.producers else 0
        net_price = m.output_price[j] * (1 - m.production_tax_rate[j] - losses)
        return net_price == factors + goods / m.base_output[j]

    for j in m.sectors:
        growth = m.output[j] / m.base_output[j]
        for i in m.bought_by[j]:
            m.purchases[i, j] = m.base_purchase[i, j] * growth
        m.pay_tax(j, "production_tax", m.output_price[j] * m.output[j])
    for (owner, j), rate in m.loss_rate.items():
        m.pay(j, owner, rate * m.output_price[j] * m.output[j])
