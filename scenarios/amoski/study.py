"""An AMOSKI scenario from its settings to its results or its checks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from scotmod.calibration.amoski.benchmark import calibrate
from scotmod.data.errors import InputError
from scotmod.data.sam_files import GUESSED
from scotmod.models.amoski.model import Block, build
from scotmod.scenarios import storage
from scotmod.scenarios.amoski import checks
from scotmod.scenarios.amoski.cautions import cautions
from scotmod.scenarios.amoski.explaining import shares
from scotmod.scenarios.amoski.forward import ForwardSimulation
from scotmod.scenarios.amoski.record import describe_outputs, describe_parameters
from scotmod.scenarios.amoski.schema import AmoskiScenario
from scotmod.scenarios.amoski.simulation import SetInputs, Simulation, Solution, unshocked
from scotmod.scenarios.amoski.targets import Targets
from scotmod.scenarios.amoski.thesis import chosen_calibration
from scotmod.scenarios.checks import Check
from scotmod.scenarios.files import Source
from scotmod.scenarios.listing import Listing, list_system
from scotmod.scenarios.own_blocks import read_blocks
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results import LONG_RUN, Results, tabulate
from scotmod.scenarios.sams import with_sam
from scotmod.scenarios.schema import Shock
from scotmod.scenarios.shocks import ShockPlan
from scotmod.solver.compiled import Vector

_BEYOND = 50
"""The periods that forward-looking agents see past the last one reported."""


class AmoskiStudy:
    """Making one reads the SAM, calibrates, builds the model and checks the shocks against it."""

    def __init__(self, source: Source, blocks: Mapping[str, Block]) -> None:
        self._source = source
        self.scenario, given = scenario, _ = with_sam(AmoskiScenario, source)
        self._own = own = read_blocks(source, scenario.blocks)
        self._blocks = own.blocks | dict(blocks)
        self._given, (self.sam, self._options, known) = given, chosen_calibration(scenario, given)
        self._known, pooled = known | own.parameters, scenario.closure.households == "pooled"
        self.benchmark = calibrate(
            self.sam, scenario.parameters, pool_households=pooled, known=self._known
        )
        migrating = scenario.closure.migrating(self.benchmark.sam.with_role("labour"))
        model = build(self.benchmark, scenario.closure.wage, migrating, self._blocks, self._options)
        self._base = [
            (cell, cell.value) for lever in model.levers.values() for cell in lever.cells.values()
        ]
        self._shocks = list(scenario.shock)
        is_forward = any(stock.is_lead for stock in model.stocks)
        self.simulation = (
            ForwardSimulation(model, scenario.solver, _BEYOND)
            if is_forward
            else Simulation(model, scenario.solver)
        )
        self.plan = self._plan_for(self._shocks)
        self._targets = Targets(scenario, self.simulation, self._plan_for)

    def run(self, progress: Progress) -> Results:
        """Solve the baseline and the shocked economy."""
        self._meet_targets(progress)
        baseline = self._solve(unshocked, progress, "Baseline")
        shocked = self._solve(self.plan.apply, progress, "Shock") if self._shocks else baseline
        simulation = self.simulation
        before, after = (
            np.array([s.values for s in run.values()]).T for run in (baseline, shocked)
        )
        # A balance that is zero in the SAM comes out as rounding error, which is no base for a %.
        noise = 1e-12 * np.abs(baseline["1"].cells).sum()
        is_signed = np.isin(simulation.kinds, ["balance", "debt", "gain"])[:, None]
        before, after = (np.where(is_signed & (np.abs(v) < noise), 0.0, v) for v in (before, after))
        table = tabulate(simulation.keys, list(shocked), before, after)
        is_debt = np.repeat(simulation.kinds == "debt", len(shocked))
        table = table[~(is_debt & (table["period"] == LONG_RUN))].reset_index(drop=True)
        sams = {
            period: simulation.sam(shocked[period], f"After the shock: {when}")
            for period, when in (("1", "period 1"), (LONG_RUN, "the long run"))
        }
        info: dict[str, Any] = self._record(baseline, shocked) | {"rows": len(table)}
        tables = {}
        if self.scenario.explain and self._shocks:
            tables["Shares"] = self._explained(info["layout"]["headline"], baseline, progress)
        return Results(table, info, sams, tables)

    def check(self, progress: Progress) -> list[Check]:
        """Test the model's own consistency, on this scenario's SAM, parameters and shocks."""
        simulation, scenario = self.simulation, self.scenario
        self._meet_targets(progress)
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
        options = replace(self._options, budget="deficit")
        mobile = Simulation(
            build(self.benchmark, scenario.closure.wage, skills, blocks, options), "newton"
        )
        found.append(checks.input_output(mobile, self._shocks, scenario.periods))
        progress("Checks", 5, 5)
        return found

    def estimate(self) -> dict[str, Any]:
        raise InputError("AMOSKI is calibrated to a SAM, so it has nothing to estimate.")

    def equations(self) -> Listing:
        return list_system(self.simulation.model)

    def _plan_for(self, shocks: Sequence[Shock]) -> ShockPlan:
        for cell, value in self._base:
            cell.set_value(value)
        return ShockPlan(
            self.simulation.model.levers, shocks, self.scenario.periods, self.sam.groups
        )

    def _meet_targets(self, progress: Progress) -> None:
        if self.scenario.target:
            progress("Targets", 0, 1)
            self._shocks = [*self.scenario.shock, *self._targets.shocks()]
            self.plan = self._plan_for(self._shocks)

    def _explained(
        self, names: list[str], baseline: Mapping[str, Solution], progress: Progress
    ) -> pd.DataFrame:
        """Each shock's part of the change in level, with a row a result and period."""

        def outcome(chosen: Sequence[int]) -> Vector:
            plan = self._plan_for([self._shocks[k] for k in chosen])
            solved = self._solve(plan.apply, progress, "Shares") if chosen else baseline
            return np.array([solution.values for solution in solved.values()]).T.ravel()

        parts, keys = shares(outcome, len(self._shocks)), self.simulation.keys
        rows = pd.MultiIndex.from_tuples(
            [(*key, t) for key in keys for t in baseline], names=["variable", "index", "period"]
        )
        labels = [f"{k}: {s.variable} {s.index}".strip() for k, s in enumerate(self._shocks)]
        table = pd.DataFrame(parts.T, rows, labels).assign(total=parts.sum(axis=0)).reset_index()
        return table[table["variable"].isin(names)].reset_index(drop=True)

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
        if not self._shocks:
            notes.insert(0, "The scenario has no shock.")
        if GUESSED in self.sam.detected:
            notes.append(f"The SAM's {GUESSED}.")
        if self._blocks:
            notes.append(f"Blocks supplied in Python: {', '.join(self._blocks)}.")
        notes += [
            f"The shock to {t.instrument.variable} was sized to meet the target for {t.variable}."
            for t in scenario.target
        ]
        mobile = f" ({', '.join(closure.mobile_skills)})" * (closure.mobile_skills != ["skilled"])
        residual = max(s.residual for s in (*baseline.values(), *shocked.values()))
        hashes = {"sam": self._given.fingerprint(), **self._source.hashes(self._own.files)}
        return storage.provenance(self._source, scenario, hashes, residual) | {
            "scenario": resolved,
            "shocks": self.plan.describe(),
            "setting": {
                "SAM": scenario.sam,
                "Migration": closure.migration + mobile,
                "Wages": closure.wage,
                "Households": closure.households,
                "Budget": closure.budget,
                "Expectations": closure.expectations,
                "Calibration": scenario.calibration,
            },
            "notes": notes,
            "data_notes": [*self.sam.notes, *self.sam.detected],
            "parameters": describe_parameters(self.benchmark, self._known),
            **describe_outputs(self.simulation.model),
        }
