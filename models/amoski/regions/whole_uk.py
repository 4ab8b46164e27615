"""What holds for the UK as a whole: its population, its budget rule, and its results."""

from itertools import chain

from pyomo.core import Reference

from scotmod.data.sam.regions import PREFIXES, SCOTLAND
from scotmod.models.amoski.policy.living_standards import a_head
from scotmod.models.amoski.regions.links import tied
from scotmod.models.amoski.regions.system import TwoRegions
from scotmod.models.interface import with_total
from scotmod.solver.system import Equation, Term

_ADDED_UP = (
    *("gdp", "nominal_gdp", "grp", "fte", "employment", "labour_force", "consumption"),
    *("investment", "government_consumption", "revenue", "fiscal_balance"),
)


def uk_migration(u: TwoRegions) -> None:
    """Each region's own block gives its migration rate as if the other were unchanged. The UK's
    mean rate is taken off both, so that one region's arrivals are the other's departures.
    """
    own = {
        (region, z): stock
        for region, m in u.parts.items()
        for z in m.skills
        for stock in m.stocks
        if stock.variable is m.migrants[z]
    }
    mobile = list(dict.fromkeys(z for _, z in own))
    flows = [(region, z) for region in u.parts for z in mobile]
    u.stocks = [stock for stock in u.stocks if not any(stock is old for old in own.values())]
    u.variable("mean_migration_rate", mobile, start=0.0)
    u.variable("arrival_rate", flows, start=0.0)
    people = {(r, z): u.parts[r].residents[z] + u.parts[r].migrants[z] for r, z in flows}
    next_year = {
        (r, z): u.parts[r].migrants[z] + u.arrival_rate[r, z] * people[r, z] for r, z in flows
    }

    @u.equation(flows, determines=u.arrival_rate)
    def net_arrivals(u: TwoRegions, region: str, z: str) -> Equation:
        """People move towards the region that is the more attractive."""
        m, stock = u.parts[region], own.get((region, z))
        wish = (stock.next_value - stock.variable) / people[region, z] if stock else 0
        return u.arrival_rate[region, z] == wish - m.is_linked * u.mean_migration_rate[z]

    is_counted = all(m.benchmark.sam.employment is not None for m in u.parts.values())

    @u.equation(mobile, determines=u.mean_migration_rate)
    def fixed_population(u: TwoRegions, z: str) -> Equation:
        """Net migrants sum to zero. If jobs are not counted, a worker earns the same in each."""
        size = {r: 1 if is_counted else m.pay_per_worker[z] for r, m in u.parts.items()}
        return sum(size[r] * next_year[r, z] for r in u.parts) == 0

    for region, z in flows:
        migrants = u.parts[region].migrants[z]
        u.accumulate(migrants, next_year[region, z], at_rest=u.arrival_rate[region, z])


def uk_budget(u: TwoRegions) -> None:
    """One instrument balances all governments' budgets together, and moves alike in each region."""
    moving = {r: m.budget_instruments[0] for r, m in u.parts.items() if m.budget_instruments}
    if not moving:
        return
    u.variable("budget_instrument", start=next(iter(moving.values())).value)

    @u.equation(determines=u.budget_instrument)
    def uk_budget_rule(u: TwoRegions) -> Equation:
        """The UK's deficit is the base year's, in real terms."""
        budgets = [(m, g) for m in u.parts.values() for g in m.with_role("government")]
        usual = sum(m.benchmark.start["saving"][g] * m.cpi for m, g in budgets)
        return sum(m.saving[g] for m, g in budgets) == usual

    @u.equation(list(moving), determines=Reference(moving))
    def shared_instrument(u: TwoRegions, region: str) -> Equation:
        """A region's spending, or its surcharge on income tax, moves as the UK's does."""
        return tied(u.parts[region], moving[region], u.budget_instrument)


def uk_results(u: TwoRegions) -> None:
    """The UK's totals. Its exports and imports leave out trade between the regions."""
    scotland = u.parts[SCOTLAND]

    def cells(name: str) -> list[dict[tuple[str, ...], Term]]:
        found = [u.outputs.get(prefix + name) for prefix in PREFIXES.values()]
        return [dict(output.cells) for output in found if output] if all(found) else []

    def total(name: str, index: tuple[str, ...] = ()) -> Term:
        return sum(part.get(index, 0) for part in cells(name))

    def report(name: str, value: Term) -> None:
        if cells(name):
            like = u.outputs[name]
            u.report(f"uk_{name}", value, f"{like.label}, UK", like.units, like.kind)

    for name in _ADDED_UP:
        indices = chain(*cells(name)) if name == "revenue" else [()]
        report(name, {index: total(name, index) for index in indices})
    for name in ("exports", "imports"):
        world = scotland.with_role("rest_of_world")
        report(name, with_total({r: total(name, (r,)) for r in world}))
    if cells("employment") and cells("labour_force"):
        report("unemployment_rate", 1 - total("employment") / total("labour_force"))
    if cells("population") and all(m.benchmark.sam.population for m in u.parts.values()):
        report("population", total("population"))
        report("gdp_per_head", a_head(scotland)[0] * total("gdp") / total("population"))
