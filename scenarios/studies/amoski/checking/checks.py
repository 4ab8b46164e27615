"""Properties that AMOSKI must have on any SAM, with any closure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from scotmod.data.errors import some
from scotmod.data.sam.matrix import EXTERNAL, gross_flows
from scotmod.data.sam.regions import NAMES, labels_in_both
from scotmod.scenarios.results.checks import TOLERANCE, Check
from scotmod.scenarios.results.measures import LONG_RUN
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.studies.amoski.checking.cautions import rigid_sectors
from scotmod.scenarios.studies.amoski.checking.input_output import DEMAND_SHOCKS, output_effects
from scotmod.scenarios.studies.amoski.forward import ForwardSimulation
from scotmod.scenarios.studies.amoski.simulation import Simulation, Solution, unshocked
from scotmod.solver import SolveError
from scotmod.solver.compiled import Vector
from scotmod.solver.system import Term

_LONGEST_PATH = 5000
_FORESEEN = 400
_PATIENCE = 150
"""A path that gets no closer to the long run in this many periods is given up."""


def no_shock(simulation: Simulation) -> Check:
    """With no shock, every variable keeps its calibrated value and the SAM is reproduced."""
    found = []

    def size_of(variable: Term, value: float) -> float:
        if variable.parent_component().local_name in ("saving", "income"):
            sam = variable.parent_block().benchmark.sam
            return float(gross_flows(sam.table.to_numpy())[sam.accounts.index(variable.index())])
        return float(simulation.model.typical_size.get(variable, abs(value) or 1.0))

    unknowns = [
        (variable, value, size_of(variable, value))
        for variable, value in simulation.calibrated
        if not variable.fixed and not variable.name.startswith("next_stock")
    ]

    def look(solution: Solution, when: str) -> None:
        found.append(_from_sam(simulation, solution, when))
        for variable, value, size in unknowns:
            found.append((abs(variable.value - value) / size, f"{variable.name}, {when}"))

    for period, solution in enumerate(simulation.path(unshocked, 3), 1):
        look(solution, f"period {period}")
    look(simulation.long_run(unshocked), "long run")
    return _worst("No shock moves nothing", found)


def still_baseline(simulation: Simulation, solutions: Mapping[str, Solution]) -> Check:
    """Every period of the baseline gives back the SAM."""
    found = [_from_sam(simulation, s, _when(period)) for period, s in solutions.items()]
    return _worst("The baseline reproduces the SAM", found)


def _from_sam(simulation: Simulation, solution: Solution, when: str) -> tuple[float, str]:
    sam = simulation.base
    gaps = np.abs(solution.cells - sam.table.to_numpy()) / simulation.sizes(sam.table.to_numpy())
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    return gaps.max(), f"{sam.accounts[column]} to {sam.accounts[row]}, {when}"


def walras(simulation: Simulation, solutions: Mapping[str, Solution]) -> list[Check]:
    """Every account of every period's SAM balances, investment too, which no equation imposes.

    With two regions there is a check for each, and one for the accounts that they share.
    """
    sam = simulation.base
    gaps = {period: simulation.imbalances(solution) for period, solution in solutions.items()}

    def over(name: str, accounts: list[str]) -> Check:
        rows = [sam.accounts.index(account) for account in accounts]
        found = [
            (gap[rows].max(), f"{accounts[gap[rows].argmax()]}, {_when(period)}")
            for period, gap in gaps.items()
        ]
        return _worst(name, found)

    if len(simulation.economies) == 1:
        return [over("The SAM of every solution balances", sam.accounts)]
    shared, made = sam.with_role(*EXTERNAL), []
    for region, m in simulation.economies.items():
        own = [a for a in labels_in_both(m.benchmark.sam, region).values() if a not in shared]
        made.append(over(f"The accounts of {NAMES[region]} balance in every solution", own))
    return [*made, over("The UK's accounts with itself and with the world balance", shared)]


def homogeneity(
    simulation: Simulation, plan: ShockPlan, solutions: Mapping[str, Solution]
) -> Check:
    """Doubling every external price and sum of money doubles prices and moves no quantity."""
    money = simulation.model.money_inputs
    base = {id(variable): value for variable, value in simulation.calibrated}

    def doubled(period: int | None) -> None:
        for variable in money:
            variable.set_value(base[id(variable)])
        plan.apply(period)
        for variable in money:
            variable.set_value(2 * variable.value)

    factor = np.where(np.isin(simulation.kinds, ["real", "rate", "gain"]), 1.0, 2.0)
    name = "Doubling external prices and money doubles prices only"
    try:
        again = [*simulation.path(doubled, len(solutions) - 1), simulation.long_run(doubled)]
    except SolveError as error:
        return Check(name, 1.0, f"the doubled economy has no solution. {error}")
    found = [
        _largest_gap(simulation, twice.values / factor, once, _when(period))
        for (period, once), twice in zip(solutions.items(), again, strict=True)
    ]
    return _worst(name, found)


def convergence(simulation: Simulation, plan: ShockPlan, long_run: Solution) -> Check:
    """The path, followed for as long as it takes, ends at the long run that is solved directly."""
    name = "The path ends at the long run"
    is_forward = isinstance(simulation, ForwardSimulation)
    if rigid := rigid_sectors(simulation):
        return Check(name, None, f"capital cannot adjust in {some(rigid, 3)}: its elasticity is 0")
    gap, where, closest, gained = np.inf, "", np.inf, 0
    try:
        for period, solution in enumerate(
            simulation.path(plan.apply, plan.settled + _FORESEEN if is_forward else _LONGEST_PATH),
            1,
        ):
            when = f"period {period}"
            gap, where = _largest_gap(simulation, solution.values, long_run, when, debts=False)
            if period <= plan.settled or gap < 0.99 * closest:
                closest, gained = gap, period
            if period >= plan.settled and (gap < TOLERANCE / 100 or period > gained + _PATIENCE):
                break
    except SolveError as error:
        return Check(name, 1.0, f"the path breaks down. {error}")
    return Check(name, float(gap), where)


def input_output(
    mobile: Simulation,
    shocks: Sequence[Shock],
    periods: int,
    groupings: Sequence[Mapping[str, str]],
) -> Check:
    """With free migration, a demand shock leaves long-run prices alone and acts as in an IO model.

    The shock is the scenario's own lasting change in demand or, failing that, extra exports
    worth 1% of output.
    """
    lasting = [s for s in shocks if s.variable in DEMAND_SHOCKS and s.end is None]
    name = "With free migration, demand acts as in an input-output model"
    (m,) = mobile.economies.values()
    if stuck := [z for z in m.skills if z not in m.migration_rate]:
        return Check(name, None, f"the migration elasticities of {some(stuck)} are 0")
    probe = [
        Shock(variable="export_demand", add=0.01 * sum(x.value for x in m.base_output.values()))
    ]
    plan = ShockPlan(m.levers, lasting or probe, periods, *groupings)
    mobile.long_run(plan.apply)
    prices = [*m.output_price.values(), *m.rental_rate.values(), *m.nominal_wage.values(), m.cpi]
    found = [(abs(price.value - 1), price.name) for price in prices]
    for j, effect in output_effects(
        m.benchmark, plan.changes(None), m.options.production_tax == "fixed"
    ).items():
        found.append(
            (abs(m.output[j].value / (m.base_output[j].value + effect) - 1), m.output[j].name)
        )
    return _worst(name, found)


def held_neighbour(
    held: Mapping[str, Solution], keys: list[tuple[str, str]], alone: Simulation, plan: ShockPlan
) -> Check:
    """With the rest of the UK `held`, Scotland's results are those of a model of it `alone`."""

    def same_shocks(period: int | None) -> None:
        for (name, index), value in plan.values(period).items():
            if name in alone.model.levers:
                alone.model.levers[name].cells[index].set_value(value)

    rows = [keys.index(key) for key in alone.keys]
    own = [*alone.path(same_shocks, len(held) - 1), alone.long_run(same_shocks)]
    found = [
        _largest_gap(alone, both.values[rows], one, _when(period))
        for (period, both), one in zip(held.items(), own, strict=True)
    ]
    return _worst("With the rest of the UK held, Scotland's results are one region's", found)


def _largest_gap(
    simulation: Simulation, values: Vector, reference: Solution, when: str, *, debts: bool = True
) -> tuple[float, str]:
    """The largest relative gap from a reference solution, and where it is.

    A balance can be near zero, so it is measured against the largest payment in the SAM.
    """
    is_signed = np.isin(simulation.kinds, ["balance", "debt", "gain"])
    floor = np.abs(reference.cells).max()
    sizes = np.maximum(np.abs(reference.values), np.where(is_signed, floor, 1e-9 * min(floor, 1.0)))
    gaps = np.abs(values - reference.values) / sizes * (debts | (simulation.kinds != "debt"))
    variable, index = simulation.keys[gaps.argmax()]
    return gaps.max(), f"{variable} {index}".strip() + f", {when}"


def _when(period: str) -> str:
    return "long run" if period == LONG_RUN else f"period {period}"


def _worst(name: str, found: Sequence[tuple[float, str]]) -> Check:
    gap, where = max(found, key=lambda pair: pair[0])
    return Check(name, float(gap), where)
