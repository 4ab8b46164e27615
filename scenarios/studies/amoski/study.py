"""An AMOSKI scenario from its settings to its results or its checks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some
from scotmod.data.sam.read_write import GUESSED
from scotmod.data.sam.regions import PREFIXES, SCOTLAND
from scotmod.models.amoski.economy import Block
from scotmod.models.amoski.regions.model import build_regions
from scotmod.models.income_tax.levers import THRESHOLD, schedule_in
from scotmod.scenarios.progress import Progress, quietly
from scotmod.scenarios.results.checks import Check, failures
from scotmod.scenarios.results.equation_listing import Listing, list_system
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.results.measures import LONG_RUN
from scotmod.scenarios.results.outcome import Outcome, Row
from scotmod.scenarios.results.possible import bounds, is_within, possible
from scotmod.scenarios.spec.choices import Choices, system_choices
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.studies.amoski.base_year import sam_of
from scotmod.scenarios.studies.amoski.calibration import Calibration
from scotmod.scenarios.studies.amoski.checking import checks, stability
from scotmod.scenarios.studies.amoski.checking.cautions import cautions
from scotmod.scenarios.studies.amoski.checking.full_check import as_input_output, scotland_alone
from scotmod.scenarios.studies.amoski.checking.policy_notes import assumptions, jobs_against_pay
from scotmod.scenarios.studies.amoski.explaining import shares
from scotmod.scenarios.studies.amoski.forward import ForwardSimulation, simulation_of
from scotmod.scenarios.studies.amoski.layout import layout_of
from scotmod.scenarios.studies.amoski.money_year import size_in
from scotmod.scenarios.studies.amoski.overshooting import SPEED, slower_speeds
from scotmod.scenarios.studies.amoski.regions import require_possible, side_by_side, with_rest_held
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario, RegionalShock
from scotmod.scenarios.studies.amoski.simulation import SetInputs, Solution, unshocked
from scotmod.scenarios.studies.amoski.targets import Targets, aim_of
from scotmod.scenarios.studies.amoski.variants import variants_of
from scotmod.scenarios.studies.own_blocks import read_blocks
from scotmod.scenarios.studies.study import Findings, Study, Variant, about_outputs
from scotmod.solver.compiled import Mask, Vector
from scotmod.solver.errors import BranchError
from scotmod.solver.memory import collection_paused

_NUMBERS = ("parameters", "shock", "target", "periods")
_OFFSET_BY = {"government_demand": ("spending", "devolved"), "income_tax_rate": ("income_tax",)}
"""For each shockable variable, the budget rules that move it too and so offset a shock."""


class AmoskiStudy(Study[AmoskiScenario]):
    schema = AmoskiScenario

    @collection_paused()
    def build(self, blocks: Mapping[str, Block]) -> None:
        scenario, given = self.scenario, sam_of(self.scenario, self.files)
        own = read_blocks(self.files, scenario.blocks)
        self._blocks = own.blocks | dict(blocks)
        self.calibration = found = Calibration(scenario, given, own.parameters)
        self.sam, closure = found.sam, scenario.closure
        self._later = scenario.money_year and size_in(scenario.money_year, self.sam, self.files)
        migrating = closure.migrating(found.benchmarks[SCOTLAND].sam.with_role("labour"))
        if not self._blocks:  # a user's block may move anything
            found.options = replace(found.options, shocked=scenario.shocked)
        model = build_regions(
            found.benchmarks, closure.wage, migrating, self._blocks, found.options
        )
        self.simulation = simulation_of(model, scenario.solver)
        self._slow_down_overshooting()
        self._read_shocks()
        self._shapes: dict[tuple[str, ...], tuple[Mask, list[Row], dict[str, Any]]] = {}

    def accepts(self, source: Source) -> bool:
        if not self._differs_only_in(source, ["parameters"]):
            return False
        trial = copy(self.calibration)
        trial.benchmarks = dict(trial.benchmarks)
        try:
            trial.change(self.keys_in(source).parameters, {})
        except InputError:
            return False
        return True

    def _differs_only_in(self, source: Source, keys: Sequence[str]) -> bool:
        """Whether another scenario differs from this one only in `keys`.

        Always False with a user's blocks, which may build a parameter's value into their algebra.
        """
        mine, theirs = (
            {key: value for key, value in s.settings.items() if key not in keys}
            for s in (self.files.source, source)
        )
        return mine == theirs and not self._blocks

    def outcome_of(self, source: Source) -> Outcome | None:
        """Solve another scenario on this model, or return None if it needs a rebuild."""
        is_forward = isinstance(self.simulation, ForwardSimulation)
        if is_forward or not self._differs_only_in(source, _NUMBERS):
            return None
        if (scenario := self.keys_in(source)).shocked != self.scenario.shocked:
            return None
        self.scenario = scenario
        self._recalibrate({})
        try:
            with ExitStack() as settled:
                settled.enter_context(self.simulation.solver.settled(afresh=True))
                if self._slow_down_overshooting():
                    settled.close()
                    settled.enter_context(self.simulation.solver.settled(afresh=True))
                self._read_shocks()
                baseline, shocked = self._both(quietly)
        except BranchError:
            return None
        m, periods = self.simulation.model, tuple(shocked)
        if periods not in self._shapes:
            kept = self._has_value(list(periods))
            rows = [(*key, period) for key in self.simulation.keys for period in periods]
            variables = {name: about._asdict() for name, about in about_outputs(m.outputs).items()}
            info = {"variables": variables, "layout": layout_of(m)}
            self._shapes[periods] = kept, list(compress(rows, kept)), info
        kept, rows, about = self._shapes[periods]
        levels = self._levels(baseline, shocked)
        before, after = (each.ravel()[kept] for each in levels)
        heading = Check(stability.NAME, None, "a sweep of the two ends has no path")
        if self.scenario.periods > 1:
            heading = stability.heading(self.simulation, self.plan, baseline, shocked)
        notes = [*failures([heading]), *self._cautions(shocked, heading)]
        if not is_within(np.hstack(levels), self._limits):
            table = tabulate(self.simulation.keys, list(shocked), *levels)
            notes += failures([possible(table, about_outputs(m.outputs))])
        return Outcome(rows, before, after, about, notes)

    def solve(self, progress: Progress) -> Findings:
        baseline, shocked = self._both(progress)
        simulation, scenario, closure = self.simulation, self.scenario, self.scenario.closure
        table = tabulate(simulation.keys, list(shocked), *self._levels(baseline, shocked))
        sams = {
            period: simulation.sam(shocked[period], f"After the shock: {when}")
            for period, when in (("1", "period 1"), (LONG_RUN, "the long run"))
        }
        made = checks.walras(simulation, shocked)
        if not self._blocks:  # a user's block may give the baseline a trend
            made.append(checks.still_baseline(simulation, baseline))
        heading = stability.heading(simulation, self.plan, baseline, shocked)
        made += [heading] * bool(self._shocks)
        layout, tables = layout_of(simulation.model) | self._about_data(baseline["1"]), {}
        if scenario.explain and self._shocks:
            tables["Shares"] = self._explained(layout["headline"], baseline, progress)
        variables = about_outputs(simulation.model.outputs)
        if "regions" in layout:
            held = self._held(scenario.periods if isinstance(simulation, ForwardSimulation) else 1)
            ends = [{t: run[t] for t in ("1", LONG_RUN)} for run in (baseline, held)]
            alone = tabulate(simulation.keys, list(ends[0]), *self._levels(*ends))
            about = {name: each._asdict() for name, each in variables.items()}
            tables["Regions"] = side_by_side(table, alone, layout["regions"], about)
        is_built = self.files.folder is not None and bool(self.files.folder.taken)
        mobile = f" ({', '.join(closure.mobile_skills)})" * (closure.mobile_skills != ["skilled"])
        return Findings(
            table=table[self._has_value(list(shocked))].reset_index(drop=True),
            sams=sams,
            tables=tables,
            variables=variables,
            layout=layout,
            setting={
                "SAM": f"{self.sam.title}, built from the data folder"
                if is_built
                else scenario.sam,
                "Migration": closure.migration + mobile,
                "Wages": closure.wage,
                "Households": closure.households,
                "Budget": closure.budget,
                "Expectations": closure.expectations,
                "Calibration": scenario.calibration,
            },
            parameters=self.calibration.rows(),
            shocks=self.plan.describe(),
            changes=self._changes(),
            checks=made,
            residual=max(s.residual for s in (*baseline.values(), *shocked.values())),
            resolved={"parameters": self.calibration.settings()},
            notes=[
                *self._notes(shocked, heading),
                *jobs_against_pay(simulation, baseline, shocked),
            ],
            data_notes=[*self.sam.notes, *self.sam.detected],
        )

    def check(self, progress: Progress) -> list[Check]:
        simulation, scenario = self.simulation, self.scenario
        self._meet_targets(progress)
        shocked = self._solve(self.plan.apply, progress, "Shock")
        found = [checks.no_shock(simulation), *checks.walras(simulation, shocked)]
        # Newton steps make hundreds of further periods quick, and are a second opinion.
        with simulation.by_newton():
            progress("Checks", 2, 5)
            found.append(checks.homogeneity(simulation, self.plan, shocked))
            progress("Checks", 3, 5)
            found.append(checks.convergence(simulation, self.plan, shocked[LONG_RUN]))
        progress("Checks", 4, 5)
        if len(simulation.economies) > 1:
            alone = scotland_alone(scenario, self.calibration, self._blocks)
            with alone.settled():
                held = self._held(scenario.periods)
                found.append(checks.held_neighbour(held, simulation.keys, alone, self.plan))
        found += as_input_output(scenario, self.calibration, self._blocks, self._shocks)
        table = tabulate(simulation.keys, list(shocked), *self._levels(shocked, shocked))
        found.append(possible(table, about_outputs(simulation.model.outputs)))
        progress("Checks", 5, 5)
        return found

    def variants(self) -> list[Variant]:
        return list(variants_of(self.scenario, self.calibration))

    def equations(self) -> Listing:
        return list_system(self.simulation.model)

    def choices(self) -> Choices:
        m, known = self.simulation.economies[SCOTLAND], self.calibration.known[SCOTLAND]
        return system_choices(self.scenario, m, known, m.benchmark.sets)

    def _about_data(self, base_year: Solution) -> dict[str, Any]:
        """What the brief says of the base data."""
        sam = self.sam
        found: dict[str, Any] = {
            "economy": sam.title,
            "names": {a: name for a, name in sam.names.items() if sam.roles.get(a) != "sector"},
            "is_estimated": any("estimated" in note.lower() for note in sam.notes),
            "own_blocks": bool(self._blocks),
        }
        if self._later:
            gdp = base_year.values[self.simulation.keys.index(("nominal_gdp", ""))]
            found["money_year"] = self._later | {"scale": self._later["gdp"] / gdp}
        return found

    def _changes(self) -> list[str]:
        found, outputs = self.plan.in_words(self.sam.names), self.simulation.model.outputs
        for k, shock in enumerate(self._shocks):
            if self.scenario.closure.budget in _OFFSET_BY.get(shock.variable, ()):
                found[k] += " The budget rule works against this, and may undo most or all of it."
        for k, target in enumerate(self.scenario.target, len(self.scenario.shock)):
            found[k] += f" That is the size needed to {aim_of(target, outputs, self.sam.names)}."
        return found

    def _slow_down_overshooting(self) -> bool:
        """Lower the speed of investment where it would overshoot, and return whether any was.

        Nothing is lowered if the user set the speed or supplied blocks.
        """
        simulation = self.simulation
        if self._blocks or isinstance(simulation, ForwardSimulation):
            return False
        slower = {
            region: slower_speeds(simulation, m)
            for region, m in simulation.economies.items()
            if SPEED not in self.calibration.given_for(region)
        }
        if any(slower.values()):
            self._recalibrate(slower)
        return any(slower.values())

    def _recalibrate(self, slower: Mapping[str, dict[str, float]]) -> None:
        self.calibration.change(self.scenario.parameters, slower)
        self.simulation.recalibrate(self.calibration.benchmarks)

    def _read_shocks(self) -> None:
        self._shocks = list(self.scenario.shock)
        self.plan = self._plan_for(self._shocks)
        if any(shock.variable == THRESHOLD for shock in self._shocks):
            for period in (*range(1, self.plan.settled + 1), None):
                self.plan.apply(period)
                for m in (m for m in self.simulation.economies.values() if THRESHOLD in m.levers):
                    schedule_in(m)  # refuses thresholds that cross
            self.simulation.reset()
        self._targets = Targets(self.scenario, self.simulation, self._plan_for)

    def _both(self, progress: Progress) -> tuple[dict[str, Solution], dict[str, Solution]]:
        with self.simulation.settled():
            self._meet_targets(progress)
            baseline = self._solve(unshocked, progress, "Baseline")
            if not self._shocks:
                return baseline, baseline
            return baseline, self._solve(self.plan.apply, progress, "Shock")

    def _held(self, periods: int) -> dict[str, Solution]:
        with self.simulation.by_newton():
            held = with_rest_held(self.simulation, self.plan.apply)
            return self._solve(held, quietly, "", periods)

    def _levels(self, *runs: Mapping[str, Solution]) -> list[Vector]:
        """For each run, an array with a row a result and a column a period."""
        # A balance that is zero in the SAM comes out as rounding error, which is no base for a %.
        noise = 1e-12 * np.abs(runs[0]["1"].cells).sum()
        levels = (np.array([solution.values for solution in run.values()]).T for run in runs)
        return [np.where(self._is_signed & (np.abs(each) < noise), 0.0, each) for each in levels]

    @cached_property
    def _is_signed(self) -> Mask:
        return np.isin(self.simulation.kinds, ["balance", "debt", "gain"])[:, None]

    @cached_property
    def _limits(self) -> Vector:
        outputs = self.simulation.model.outputs
        limits = {name: bounds(name, each) or (-np.inf, np.inf) for name, each in outputs.items()}
        return np.array([limits[name] for name, _ in self.simulation.keys])

    def _has_value(self, periods: list[str]) -> Mask:
        """A mask of the (result, period) pairs that exist. A debt has no long-run value."""
        return ~np.outer(self.simulation.kinds == "debt", np.array(periods) == LONG_RUN).ravel()

    def _plan_for(self, shocks: Sequence[RegionalShock]) -> ShockPlan:
        self.simulation.reset()
        require_possible(self.simulation, shocks)
        levers, groupings = self.simulation.model.levers, self.calibration.groupings
        return ShockPlan(levers, shocks, self.scenario.periods, *groupings)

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
        labels = [
            f"{k}: {s.variable} {s.index}".strip() + s.place() for k, s in enumerate(self._shocks)
        ]
        table = pd.DataFrame(parts.T, rows, labels).assign(total=parts.sum(axis=0)).reset_index()
        return table[table["variable"].isin(names)].reset_index(drop=True)

    def _solve(
        self, set_inputs: SetInputs, progress: Progress, stage: str, periods: int | None = None
    ) -> dict[str, Solution]:
        periods, solutions = periods or self.scenario.periods, {}
        progress(stage, 0, periods + 1)
        with self.simulation.settled():
            for period, solution in enumerate(self.simulation.path(set_inputs, periods), 1):
                solutions[str(period)] = solution
                progress(stage, period, periods + 1)
            solutions[LONG_RUN] = (
                self.simulation.baseline_long_run()
                if set_inputs is unshocked
                else self.simulation.long_run(set_inputs)
            )
        progress(stage, periods + 1, periods + 1)
        return solutions

    def _cautions(self, shocked: Mapping[str, Solution], heading: Check) -> list[str]:
        notes = [
            *cautions(self.simulation, shocked, self.plan.settled),
            *stability.warning(heading),
        ]
        if slower := self.calibration.slower:
            speeds = some([f"{PREFIXES[r]}{j} {v}" for r in slower for j, v in slower[r].items()])
            notes.append(
                f"At the default {SPEED}, investment would overshoot for ever in sectors that are "
                f"nearly all capital. It is assumed lower there: {speeds}. "
                "The long run is the same."
            )
        return notes

    def _notes(self, shocked: Mapping[str, Solution], heading: Check) -> list[str]:
        notes = self._cautions(shocked, heading)
        notes += [note for note in self.sam.notes if note.startswith("Warning")]
        notes += [
            *assumptions(self.scenario, self.simulation, self._shocks),
            *self.calibration.notes,
        ]
        if not self._shocks:
            notes.insert(0, "The scenario has no shock.")
        if GUESSED in self.sam.detected:
            notes.append(f"The SAM's {GUESSED}.")
        if self._blocks:
            notes.append(f"Blocks supplied in Python: {', '.join(self._blocks)}.")
        return notes + [
            f"The shock to {t.instrument.variable} was sized to meet the target for {t.variable}."
            for t in self.scenario.target
        ]
