"""An AMOSKI scenario from its settings to its results or its checks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from scotmod.calibration.amoski.benchmark import calibrate
from scotmod.data.errors import InputError
from scotmod.data.sam_files import GUESSED
from scotmod.models.amoski.model import Block, build
from scotmod.scenarios import storage
from scotmod.scenarios.amoski import checks
from scotmod.scenarios.amoski.cautions import cautions
from scotmod.scenarios.amoski.record import describe_outputs, describe_parameters
from scotmod.scenarios.amoski.schema import AmoskiScenario
from scotmod.scenarios.amoski.simulation import SetInputs, Simulation, Solution, unshocked
from scotmod.scenarios.checks import Check
from scotmod.scenarios.files import Source
from scotmod.scenarios.listing import Listing, list_system
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results import LONG_RUN, Results, tabulate
from scotmod.scenarios.sams import with_sam
from scotmod.scenarios.shocks import ShockPlan


class AmoskiStudy:
    """Making one reads the SAM, calibrates, builds the model and checks the shocks against it."""

    def __init__(self, source: Source, blocks: Mapping[str, Block]) -> None:
        self._source, self._blocks = source, blocks
        self.scenario, self.sam = scenario, _ = with_sam(AmoskiScenario, source)
        pooled = scenario.closure.households == "pooled"
        self.benchmark = calibrate(self.sam, scenario.parameters, pool_households=pooled)
        migrating = scenario.closure.migrating(self.benchmark.sam.with_role("labour"))
        model = build(self.benchmark, scenario.closure.wage, migrating, blocks)
        self.plan = ShockPlan(model.levers, scenario.shock, scenario.periods, self.sam.groups)
        self.simulation = Simulation(model, scenario.solver)

    def run(self, progress: Progress) -> Results:
        """Solve the baseline and the shocked economy."""
        baseline = self._solve(unshocked, progress, "Baseline")
        shocked = (
            self._solve(self.plan.apply, progress, "Shock") if self.scenario.shock else baseline
        )
        simulation = self.simulation
        before, after = (
            np.array([s.values for s in run.values()]).T for run in (baseline, shocked)
        )
        # A balance that is zero in the SAM comes out as rounding error, which is no base for a %.
        noise = 1e-12 * np.abs(baseline["1"].cells).sum()
        is_signed = np.isin(simulation.kinds, ["balance", "debt"])[:, None]
        before, after = (np.where(is_signed & (np.abs(v) < noise), 0.0, v) for v in (before, after))
        table = tabulate(simulation.keys, list(shocked), before, after)
        is_debt = np.repeat(simulation.kinds == "debt", len(shocked))
        table = table[~(is_debt & (table["period"] == LONG_RUN))].reset_index(drop=True)
        sams = {
            period: simulation.sam(shocked[period], f"After the shock: {when}")
            for period, when in (("1", "period 1"), (LONG_RUN, "the long run"))
        }
        return Results(table, self._record(baseline, shocked) | {"rows": len(table)}, sams)

    def check(self, progress: Progress) -> list[Check]:
        """Test the model's own consistency, on this scenario's SAM, parameters and shocks."""
        simulation, scenario = self.simulation, self.scenario
        shocked = self._solve(self.plan.apply, progress, "Shock")
        found = [checks.no_shock(simulation), checks.walras(simulation, shocked)]
        # Newton steps make hundreds of further periods quick, and are a second opinion.
        simulation.solver.route = "newton"
        try:
            progress("Checks", 2, 5)
            found.append(checks.homogeneity(simulation, self.plan, shocked))
            progress("Checks", 3, 5)
            found.append(checks.convergence(simulation, self.plan, shocked[LONG_RUN]))
        finally:
            simulation.solver.route = scenario.solver
        progress("Checks", 4, 5)
        skills = self.benchmark.sam.with_role("labour")
        blocks = {name: block for name, block in self._blocks.items() if name != "migration"}
        mobile = Simulation(build(self.benchmark, scenario.closure.wage, skills, blocks), "newton")
        found.append(checks.input_output(mobile, scenario.shock, scenario.periods))
        progress("Checks", 5, 5)
        return found

    def estimate(self) -> dict[str, Any]:
        raise InputError("AMOSKI is calibrated to a SAM, so it has nothing to estimate.")

    def equations(self) -> Listing:
        return list_system(self.simulation.model)

    def _solve(self, set_inputs: SetInputs, progress: Progress, stage: str) -> dict[str, Solution]:
        periods, solutions = self.scenario.periods, {}
        progress(stage, 0, periods + 1)
        for period, solution in enumerate(self.simulation.path(set_inputs, periods), 1):
            solutions[str(period)] = solution
            progress(stage, period, periods + 1)
        solutions[LONG_RUN] = self.simulation.long_run(set_inputs)
        progress(stage, periods + 1, periods + 1)
        return solutions

    def _record(
        self, baseline: Mapping[str, Solution], shocked: Mapping[str, Solution]
    ) -> dict[str, Any]:
        scenario, closure = self.scenario, self.scenario.closure
        resolved = scenario.model_dump(exclude_none=True) | {"parameters": self.benchmark.settings}
        notes = [*cautions(self.simulation, shocked, self.plan.settled), *self.benchmark.notes]
        if not scenario.shock:
            notes.insert(0, "The scenario has no shock.")
        if GUESSED in self.sam.detected:
            notes.append(f"The SAM's {GUESSED}.")
        if self._blocks:
            notes.append(f"Blocks supplied in Python: {', '.join(self._blocks)}.")
        mobile = f" ({', '.join(closure.mobile_skills)})" * (closure.mobile_skills != ["skilled"])
        residual = max(s.residual for s in (*baseline.values(), *shocked.values()))
        hashes = {"sam": self.sam.fingerprint()}
        return storage.provenance(self._source, scenario, hashes, residual) | {
            "scenario": resolved,
            "shocks": self.plan.describe(),
            "setting": {
                "SAM": scenario.sam,
                "Migration": closure.migration + mobile,
                "Wages": closure.wage,
                "Households": closure.households,
            },
            "notes": notes,
            "data_notes": [*self.sam.notes, *self.sam.detected],
            "parameters": describe_parameters(self.benchmark),
            **describe_outputs(self.simulation.model),
        }
