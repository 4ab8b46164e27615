"""Exogenous wages and traded prices, and mark-up prices for the rest (section II)."""

from scotmod.models.medium_term.region import Region
from scotmod.solver.system import Equation, Term


def prices(m: Region) -> None:
    """The technology matrix is declared here, as parameters that change by year."""
    base = m.base
    technology = base.technology.stack()
    m.parameter("technology", list(technology.index), value=technology.to_dict())
    m.index("wage")
    m.index("traded_price", m.sectors)
    m.index("external_price", m.regions)
    m.index("productivity", m.sectors)
    trend = m.grown(m.inflation)

    @m.expression()
    def wage_rate(m: Region) -> Term:
        return m.wage * trend * m.grown(m.real_wage_growth)

    @m.expression(m.sectors)
    def efficiency(m: Region, j: str) -> Term:
        return m.productivity[j] * m.grown(m.productivity_growth[j])

    @m.expression(base.sectors + base.regions)
    def price(m: Region, source: str) -> Term:
        return m.output_price[source] if source in m.sectors else m.external_price[source] * trend

    @m.expression(m.sectors)
    def unit_cost(m: Region, j: str) -> Term:
        pay = float(base.wages[j] / base.output[j]) * m.wage_rate / m.efficiency[j]
        return pay + sum(m.technology[i, j] * m.price[i] for i in m.price)

    @m.equation(m.sectors, determines=m.output_price)
    def pricing(m: Region, j: str) -> Equation:
        """A traded good's price is given. Any other is its cost with a constant mark-up."""
        is_traded = m.branch(m.traded_above < float(base.exports.loc[j].sum() / base.output[j]))
        cost = float((base.bought[j].sum() + base.wages[j]) / base.output[j])
        if is_traded or not cost or "prices" not in m.feedbacks:
            return m.output_price[j] == m.traded_price[j] * trend
        return m.output_price[j] == m.unit_cost[j] / cost
