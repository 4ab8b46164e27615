"""Wages, given traded prices, mark-up prices for the rest, and what those do to inputs (section
II)."""

from scotmod.models.medium_term.region import Region
from scotmod.solver.system import Equation, Term


def prices(m: Region) -> None:
    """`recipe` is the technology matrix at base-year prices, as parameters that change by year."""
    base = m.base
    recipe = base.technology.stack()
    m.parameter("recipe", list(recipe.index), value=recipe.to_dict())
    m.index("wage")
    m.index("traded_price", m.sectors)
    m.index("external_price", m.regions)
    m.index("productivity", m.sectors)
    trend = m.grown(m.inflation)

    @m.expression()
    def wage_rate(m: Region) -> Term:
        return m.wage * m.wage_pressure * trend * m.grown(m.real_wage_growth)

    @m.expression(m.sectors)
    def efficiency(m: Region, j: str) -> Term:
        """Output an hour. By the inverted Cobb-Douglas function (equation 7), it rises with
        capital over output."""
        technical = m.productivity[j] * m.grown(m.productivity_growth[j])
        if "investment" not in m.feedbacks:
            return technical
        share = m.labour_share(j)
        return technical * (m.capital[j] * float(base.output[j]) / m.output[j]) ** (1 / share - 1)

    @m.expression(base.sectors + base.regions)
    def price(m: Region, source: str) -> Term:
        return m.output_price[source] if source in m.sectors else m.external_price[source] * trend

    if "prices" in m.feedbacks:
        m.gradual("felt_price", {i: m.price[i] / trend for i in m.price})
    inputs = {j: m.sourced({i: m.recipe[i, j] for i in m.price}, j) for j in m.sectors}

    @m.expression(list(recipe.index))
    def technology(m: Region, i: str, j: str) -> Term:
        return inputs[j][i]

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
