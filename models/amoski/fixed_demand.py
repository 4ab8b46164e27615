"""Government, tourism and stock changes buy fixed quantities (Ross 2017, section 6.4)."""

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.people import population_growth
from scotmod.models.interface import NOT_NEGATIVE
from scotmod.solver.system import Term


def fixed_demand(m: Economy) -> None:
    """Each quantity covers regional and imported goods together, valued before tax."""
    m.exogenous("public_spending", value=1.0)
    scales = {"government": _public_scale, "tourism": m.replaceable(visitor_numbers)}
    for role, name in (
        ("government", "government_demand"),
        ("tourism", "tourism_demand"),
        ("stocks", "stock_change"),
    ):
        buyers = m.with_role(role)
        base = {(i, a): m.base_purchase[i, a].value for a in buyers for i in m.bought_by[a]}
        demand = m.exogenous(name, list(base), value=base)
        scale = {a: scales[role](m, a) if role in scales else 1 for a in buyers}
        m.purchases |= {(i, a): scale[a] * amount for (i, a), amount in demand.items()}
        if role != "stocks":
            cells = demand if len(buyers) > 1 else {i: cell for (i, _), cell in demand.items()}
            m.shockable(name, cells, m.volume, NOT_NEGATIVE, is_amount=True)


def visitor_numbers(m: Economy, visitors: str) -> Term:
    """What visitors' purchases are multiplied by. The two-region model lets it vary."""
    return 1


def spending_level(m: Economy, government: str) -> Term:
    """What a government's purchases are multiplied by. A budget rule may move it."""
    return m.public_spending


def _public_scale(m: Economy, government: str) -> Term:
    level = m.replaceable(spending_level)(m, government)
    if not m.branch(m.services_follow_population > 0):
        return level
    return level * (1 + m.services_follow_population * population_growth(m))
