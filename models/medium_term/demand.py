"""The macro part: each kind of spending, and its conversion to demand by industry (section III)."""

from collections.abc import Mapping

import pandas as pd

from scotmod.calibration.medium_term.defaults import BUILDINGS, HOUSING
from scotmod.calibration.parameters import Range
from scotmod.models.interface import NOT_NEGATIVE
from scotmod.models.medium_term.region import Region
from scotmod.solver.system import Equation, Term


def _conversion(m: Region, use: str, shares: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """What a unit of each kind buys from each source, and each kind's base-year total before tax.

    Every kind has the same share of imports.
    """
    bought = m.base.bought[use]
    regional = shares.mul(bought[m.base.sectors], axis="index")
    regional = regional.loc[:, regional.sum() > 0]
    imports = (
        bought[m.base.regions].to_frame(0)
        @ (regional.sum() / regional.to_numpy().sum()).to_frame(0).T
    )
    flows = pd.concat([regional, imports])
    return flows / flows.sum(), flows.sum()


def _convert(m: Region, use: str, matrix: pd.DataFrame, amounts: Mapping[str, Term]) -> None:
    for source, row in matrix.iterrows():
        m.final[source, use] = sum(share * amounts[kind] for kind, share in row.items() if share)


def consumption(m: Region) -> None:
    """Consumption closes part of its gap from real disposable income each year."""
    matrix, totals = _conversion(m, "household", m.base.categories)
    total, rate = float(totals.sum()), float(m.base.taxes["household"] / totals.sum())
    m.variable("consumption", start=total, lower=0)
    m.exogenous("consumption_tax_rate", value=rate)
    m.shockable(
        "consumption_tax_rate", m.consumption_tax_rate, "rate on spending", Range(-1, 1, "()")
    )
    cost = {c: sum(share * m.price[i] for i, share in matrix[c].items() if share) for c in matrix}
    basket = sum(float(totals[c]) / total * cost[c] for c in matrix)

    @m.equation(determines=m.cpi)
    def consumer_prices(m: Region) -> Equation:
        """The base year's basket, with tax."""
        return m.cpi == basket * (1 + m.consumption_tax_rate) / (1 + rate)

    last = m.lag(m.consumption)

    @m.equation(determines=m.consumption)
    def spending_income(m: Region) -> Equation:
        """A weighted mean of last year's consumption, grown normally, and its share of income."""
        if "consumption" not in m.feedbacks:
            return m.consumption == total * m.grown(m.normal_growth)
        usual, speed = last * m.normal_step, m.consumption_speed
        return m.consumption == (total * m.real_income) ** speed * usual ** (1 - speed)

    m.variable("category", list(matrix), start=totals.to_dict(), lower=0)
    wanted = {
        c: float(totals[c])
        * (m.consumption / total) ** m.income_elasticity[c]
        * (cost[c] / basket) ** -m.price_elasticity
        for c in matrix
    }
    everything = sum(wanted.values())

    @m.equation(list(matrix), determines=m.category)
    def allocation(m: Region, c: str) -> Equation:
        """Shares move with income and relative prices."""
        return m.category[c] == m.consumption * wanted[c] / everything

    _convert(m, "household", matrix, m.category)


def investment(m: Region) -> None:
    """Housing follows income. Other investment follows each sector's output and its change."""
    base = m.base
    matrix, totals = _conversion(m, "investment", base.investment_types)
    business = totals.drop(HOUSING, errors="ignore")
    weights = base.profits.clip(lower=0) if base.sam.capital is None else base.sam.capital.sum()
    usual = weights / weights.sum() * business.sum()
    m.exogenous("public_investment", value=0.0)
    m.shockable("public_investment", m.public_investment, m.volume, Range(), is_amount=True)
    m.variable("sector_investment", m.sectors, start=usual.to_dict())
    responds, lagged = "investment" in m.feedbacks, {j: m.lag(m.output[j]) for j in m.sectors}

    @m.equation(m.sectors, determines=m.sector_investment)
    def accelerated(m: Region, j: str) -> Equation:
        """Equations 5 and 6: a share of output; more when output grows fast, or labour is dear."""
        extra = m.accelerator * (m.output[j] - m.normal_step * lagged[j])
        scale = (
            (m.output[j] + extra) / float(base.output[j]) if responds else m.grown(m.normal_growth)
        )
        if responds and "prices" in m.feedbacks:
            scale *= (m.wage * m.wage_pressure) ** m.labour_share(j)
        return m.sector_investment[j] == float(usual[j]) * scale

    firms = sum(m.sector_investment.values())
    public = BUILDINGS if BUILDINGS in matrix else totals.idxmax()

    @m.expression(list(matrix))
    def investment_type(m: Region, kind: str) -> Term:
        homes = m.real_income if responds else m.grown(m.normal_growth)
        private = float(totals[kind]) * (
            homes if kind == HOUSING else firms / float(business.sum())
        )
        return private + (m.public_investment if kind == public else 0)

    _convert(m, "investment", matrix, m.investment_type)


def capital(m: Region) -> None:
    """Each stock is an index, and the base year's investment is what makes it grow normally."""
    for j, stock in m.capital.items():
        usual = m.sector_investment[j].value
        effort = m.sector_investment[j] / usual if usual else m.output[j] / float(m.base.output[j])
        m.accumulate(
            stock, (1 - m.depreciation) * stock + (m.depreciation + m.normal_growth) * effort
        )


def outside_demand(m: Region) -> None:
    """Public spending, exports and visitors' spending. Stock changes stay as in the base year."""
    base, bought = m.base, m.base.bought
    public = m.index("public_spending") * m.grown(m.public_growth)
    m.exogenous("government_demand", m.sectors, value=bought["government"][base.sectors].to_dict())
    m.shockable("government_demand", m.government_demand, m.volume, NOT_NEGATIVE, is_amount=True)
    cells = base.exports.stack()
    m.exogenous("export_demand", list(cells.index), value=cells.to_dict())
    m.shockable("export_demand", m.export_demand, m.volume, NOT_NEGATIVE, is_amount=True)
    uk = m.index("uk_output") * m.grown(m.uk_growth)
    world = m.index("world_output") * m.grown(m.world_growth)

    # A margin is 1 under a mark-up. A traded sector sells less when its costs outrun its price.
    costs = (bought[base.sectors].sum() + base.wages) / base.output
    margins = {j: m.price[j] * cost / m.unit_cost[j] for j, cost in costs.items() if cost}
    if has_margins := "prices" in m.feedbacks and bool(margins):
        m.gradual("margin", margins)

    @m.expression(m.sectors, m.regions)
    def sector_exports(m: Region, j: str, r: str) -> Term:
        is_uk = base.sam.roles[r] == "rest_of_uk"
        market = uk ** m.uk_elasticity[j] if is_uk else world ** m.world_elasticity[j]
        supply = m.margin[j] ** m.supply_elasticity if has_margins and j in margins else 1
        price = (m.felt(j) / m.felt(r)) ** -m.export_elasticity[j]
        return m.export_demand[j, r] * market * price * supply

    for i in m.price:
        demand = m.government_demand[i] if i in m.sectors else float(bought["government"][i])
        m.final[i, "government"] = demand * public
        m.final[i, "tourism"] = float(bought["tourism"][i]) * (uk * world) ** 0.5
        m.final[i, "stocks"] = float(bought["stocks"][i])


def final_imports(m: Region) -> None:
    """Final buyers turn to imports when those are cheaper, as sectors do."""
    for use in ("household", "government", "investment", "tourism"):
        for i, amount in m.sourced({i: m.final[i, use] for i in m.price}, use).items():
            m.final[i, use] = amount
