"""The equations that tie one region to the other. Each block runs once for each region."""

from dataclasses import replace

from scotmod.data.sam.matrix import BUYERS, EXTERNAL
from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.people import population_growth
from scotmod.models.amoski.policy.trade_barriers import border_charges, wedge
from scotmod.models.amoski.regions.neighbour import account_of_other
from scotmod.solver.system import Equation, Term

ENDOGENOUS = ("external_price", "export_demand")
"""These cannot be shocked for the other region, because the model solves for them."""


def tied(m: Economy, variable: Term, linked: Term) -> Equation:
    """Unfix a variable and equate it to `linked`, or to its base value when `is_linked` is 0."""
    variable.unfix()
    return variable == m.is_linked * linked + (1 - m.is_linked) * variable.value


def trade_link(m: Economy, other: Economy) -> None:
    """Each region's imports from the other are the other's exports."""
    them, us = account_of_other(m), account_of_other(other)

    @m.expression([(i, buyer) for i, buyer, source in other.sourcing if source == us])
    def sold_to_other(m: Economy, i: str, buyer: str) -> Term:
        """What each of the other region's buyers takes of a commodity."""
        return other.purchase[i, buyer] * other.sourcing[i, buyer, us]

    wanted: dict[str, Term] = {}
    for (i, _), quantity in m.sold_to_other.items():
        wanted[i] = wanted.get(i, 0) + quantity

    @m.equation([(i, them) for i in m.sectors], determines=m.external_price)
    def price_of_other(m: Economy, i: str, r: str) -> Equation:
        """The other region's goods cost its price, with any barriers to its exports."""
        return tied(
            m, m.external_price[i, r], other.output_price[i] * wedge(other, "export", i, us)
        )

    @m.equation([(i, them) for i in wanted], determines=m.export_demand)
    def demand_of_other(m: Economy, i: str, r: str) -> Equation:
        """Exports to the other region are what its buyers choose to import."""
        demand = m.export_demand[i, r]
        demand.unfix()
        linked, held = m.sector_exports[i, r] - wanted[i], demand - demand.value
        return m.is_linked * linked + (1 - m.is_linked) * held == 0

    sold = {i: other.output_price[i] * other.sector_exports[i, us] for i in m.sectors}
    duty, costs = border_charges(other, "export", us, sold)

    @m.equation(determines=m.border_duty)
    def duty_on_other(m: Economy) -> Equation:
        """A tariff on the other region's exports to this one is collected here."""
        return tied(m, m.border_duty, duty)

    @m.equation(determines=m.border_costs)
    def costs_of_other(m: Economy) -> Equation:
        """The non-tariff costs of those exports are paid abroad."""
        return tied(m, m.border_costs, costs)

    m.money_inputs = [variable for variable in m.money_inputs if variable.fixed]
    for name in ENDOGENOUS:
        if lever := m.levers.get(name):
            cells = {index: cell for index, cell in lever.cells.items() if them not in index}
            m.levers[name] = replace(lever, cells=cells)


def income_link(m: Economy, other: Economy) -> None:
    """Visitors' spending, and shares of income, that pass between the regions."""
    us, sam = account_of_other(other), other.benchmark.sam
    visits = [(a, us) for a in other.with_role("tourism")]
    shares = [(us, a) for a, role in sam.roles.items() if role not in (*BUYERS, *EXTERNAL)]

    def change(cells: list[tuple[str, str]]) -> Term:
        return sum(
            other.payments.get((to, by), 0) - sam.table[by][to] * m.price_level for to, by in cells
        )

    @m.equation(determines=m.other_consumption)
    def consumption_of_other(m: Economy) -> Equation:
        """The other region's real consumption, over the base year's."""
        level = sum(other.consumption.values()) / sum(other.base_consumption.values())
        return tied(m, m.other_consumption, level)

    @m.equation(determines=m.paid_to_other)
    def payments_to_other(m: Economy) -> Equation:
        """Households pay for their visits there, and get any share of its incomes."""
        return tied(m, m.paid_to_other, change(visits) - change(shares))


def grant_link(m: Economy, other: Economy) -> None:
    """The block grant follows the other region's spending, and its adjustment follows revenue."""
    if "block_grant" not in m.benchmark.policies:
        return
    taxes, governments = other.with_kind("income_tax"), other.with_role("government")

    @m.equation(determines=m.other_revenue)
    def revenue_of_other(m: Economy) -> Equation:
        """The other region's income tax a head, over the base year's."""
        if not taxes:
            return tied(m, m.other_revenue, m.price_level)
        revenue = other.income[taxes[0]] / other.benchmark.start["income"][taxes[0]]
        return tied(m, m.other_revenue, revenue / (1 + population_growth(other)))

    def usual(economy: Economy, accounts: list[str]) -> Term:
        return sum(economy.base_spending[g] for g in accounts)

    @m.equation(determines=m.other_spending)
    def barnett_formula(m: Economy) -> Equation:
        """The grant gains a population share of the change in comparable spending there.

        The share that is comparable is the devolved share of government's purchases here.
        """
        comparable = usual(m, m.with_kind("devolved")) / usual(m, m.with_role("government"))
        here, there = (sum(e.benchmark.sam.population.values()) for e in (m, other))
        if here and there:
            share = here * (1 + population_growth(m)) / (there * (1 + population_growth(other)))
        else:
            share = usual(m, m.with_role("government")) / usual(other, governments)
        spent = sum(other.spending[g] for g in governments)
        more = spent - usual(other, governments) * m.price_level
        return tied(m, m.other_spending, comparable * share * more)
