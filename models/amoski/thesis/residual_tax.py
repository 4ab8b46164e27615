"""Balancing the accounts when a sector's price differs from the cost of its inputs."""

from scotmod.models.amoski import production as standard
from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Term


def pay_difference(m: Economy, j: str, amount: Term) -> None:
    """Whoever collects the sector's tax on production takes the difference."""
    m.pay(j, m.benchmark.collectors["production_tax", j][0], amount)


def production(m: Economy) -> None:
    standard.production(m)
    for j in m.sectors:
        kept = 1 - m.rate_paid("production_tax", j) - standard.loss_rate(m, j)
        added = m.real_value_added[j] * m.value_added_price[j] if j in m.producers else 0
        goods = sum(m.purchase_price[i, j] * m.purchases[i, j] for i in m.bought_by[j])
        pay_difference(m, j, kept * m.output_price[j] * m.output[j] - added - goods)
