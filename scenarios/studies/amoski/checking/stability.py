"""Whether a path leads to the long run that is reported beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from scotmod.scenarios.results.checks import TOLERANCE, Check
from scotmod.scenarios.results.measures import LONG_RUN
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.studies.amoski.checking.cautions import rigid_sectors, zigzags
from scotmod.scenarios.studies.amoski.forward import ForwardSimulation
from scotmod.scenarios.studies.amoski.simulation import Simulation, Solution
from scotmod.solver import SolveError
from scotmod.solver.compiled import Vector

NAME = "The path heads for the long run"
_NEAR = 0.01
"""A path has arrived when its distance from the long run is this share of the greatest so far."""
_FURTHER, _PATIENCE, _FURTHEST = 20, 150, 1000
"""The fewest periods that a path in doubt is followed for, the most in which it may get no
closer, and the most in all.
"""


def heading(
    simulation: Simulation,
    plan: ShockPlan,
    baseline: Mapping[str, Solution],
    shocked: Mapping[str, Solution],
) -> Check:
    """Check that the shocked path heads for the long run.

    It passes at once if GRP, the stocks and everything else end the path closer than ever. Any
    other path may be overshooting, or still in a shock, so it is followed further. The gap is 0 for
    a pass, and otherwise the distance that remains.
    """
    if isinstance(simulation, ForwardSimulation):
        return Check(NAME, None, "a forward-looking path is solved to end there")
    if rigid_sectors(simulation):
        return Check(NAME, None, "capital cannot adjust where its elasticity is 0")
    ruler, periods = _Ruler(simulation, shocked[LONG_RUN]), len(shocked) - 1
    if ruler.gaps(baseline[str(periods)], baseline[LONG_RUN]).max() > TOLERANCE:
        return Check(NAME, None, "the baseline itself moves")
    distances = [ruler.distances(shocked[str(period + 1)]) for period in range(periods)]
    is_zigzag = bool(zigzags(simulation, shocked, plan.settled))
    if periods >= plan.settled and not is_zigzag and _is_closing(distances, plan.settled):
        return Check(NAME, 0.0, f"period {periods}")
    route = simulation.solver.route
    try:
        with simulation.settled():
            return _followed(simulation, plan, ruler, periods, is_zigzag)
    finally:
        simulation.solver.route = route


def warning(check: Check) -> list[str]:
    """The note for a run whose path does not head for the long run."""
    text = (
        "Warning: the path moves away from the long run, or never settles, so do not use these "
        "results. Lower capital_adjustment_speed or the migration elasticities, or look in the SAM "
        "for households that spend far more than their income."
    )
    return [] if check.passed else [text]


class _Ruler:
    """Measures how far a solution's quantities and prices are from the long run."""

    def __init__(self, simulation: Simulation, long_run: Solution) -> None:
        self.long_run, self._counts = long_run, np.isin(simulation.kinds, ["real", "nominal"])
        is_stock = simulation.rows_of("labour_force", "sector_capital")
        self._groups = np.array([simulation.rows_of("grp"), is_stock, self._counts])

    def gaps(self, solution: Solution, other: Solution) -> Vector:
        """The difference in each result between two solutions, as a share of the larger value."""
        sizes = np.maximum(np.abs(solution.values), np.abs(other.values))
        sizes = np.where(self._counts & (sizes > 0), sizes, np.inf)
        return np.asarray(np.abs(solution.values - other.values) / sizes)

    def distances(self, solution: Solution) -> Vector:
        """Three gaps from the long run: GRP's, the largest of any stock, and the largest of all."""
        return np.asarray((self.gaps(solution, self.long_run) * self._groups).max(axis=1))


def _is_closing(distances: Sequence[Vector], settled: int) -> bool:
    """Whether each distance is nearly gone, or is the least since the shocks stopped changing."""
    path = np.array(distances)
    is_near = path[-1] <= np.maximum(_NEAR * path.max(axis=0), TOLERANCE / 100)
    return bool((is_near | (path[-1] < path[max(settled - 2, 0) : -1]).all(axis=0)).all())


def _followed(
    simulation: Simulation, plan: ShockPlan, ruler: _Ruler, periods: int, is_zigzag: bool
) -> Check:
    """Solve further periods to see whether the path reaches the long run.

    A zigzag can grow while its trend converges, so it has to be followed all the way.
    """
    start, distances = max(periods, plan.settled), []
    period, gained, closest = 0, 0, np.inf
    try:
        for period, solution in enumerate(simulation.path(plan.apply, start + _FURTHEST), 1):
            if period == periods:  # the same path so far, and quick Newton steps from here on
                simulation.solver.route = "newton"
            distances.append(ruler.distances(solution))
            distance = float(distances[-1].max())
            if period <= start or distance < 0.9999 * closest:
                closest, gained = distance, period
            if period >= start and distance <= TOLERANCE / 100:
                break
            if (
                period >= start + _FURTHER
                and not is_zigzag
                and _is_closing(distances, plan.settled)
            ):
                break
            if period > gained + _PATIENCE:
                worst = simulation.keys[ruler.gaps(solution, ruler.long_run).argmax()]
                where = f"{' '.join(worst).strip()} is {distance:.2%} off in period {period}"
                return Check(NAME, distance, where)
    except SolveError:
        if periods <= period < plan.settled - 1:
            return Check(NAME, None, f"period {period + 1}, while a shock lasts, has no solution")
        return Check(NAME, 1.0, f"followed on, it has no solution in period {period + 1}")
    return Check(NAME, 0.0, f"followed to period {period}")
