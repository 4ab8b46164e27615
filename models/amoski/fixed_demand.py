"""Government, tourism and stock changes buy fixed quantities (Ross 2017, section 6.4)."""

from scotmod.models.amoski.economy import Economy
from scotmod.models.interface import NOT_NEGATIVE


def fixed_demand(m: Economy) -> None:
    """A quantity is of regional and imported goods together, before tax."""
    m.exogenous("public_spending", value=1.0)
    for role, name in (
        ("government", "government_demand"),
        ("tourism", "tourism_demand"),
        ("stocks", "stock_change"),
    ):
        buyers = m.with_role(role)
        base = {(i, a): m.base_purchase[i, a].value for a in buyers for i in m.bought_by[a]}
        demand = m.exogenous(name, list(base), value=base)
        scale = m.public_spending if role == "government" else 1
        m.purchases |= {basket: scale * amount for basket, amount in demand.items()}
        if role != "stocks":
            cells = demand if len(buyers) > 1 else {i: cell for (i, _), cell in demand.items()}
            m.shockable(name, cells, m.volume, NOT_NEGATIVE, is_amount=True)
