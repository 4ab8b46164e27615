"""What `scotmod check` asks of AMOSKI, beyond the quick checks of every run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scotmod.calibration.amoski.benchmark import with_parameters
from scotmod.calibration.amoski.policy_defaults import FOLLOWING
from scotmod.data.sam.regions import NAMES, SCOTLAND
from scotmod.models.amoski.closures.budget import free_deficit
from scotmod.models.amoski.economy import Block
from scotmod.models.amoski.model import build
from scotmod.models.amoski.regions.model import blocks_for
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.amoski.calibration import Calibration
from scotmod.scenarios.studies.amoski.checking import checks
from scotmod.scenarios.studies.amoski.forward import simulation_of
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario, RegionalShock
from scotmod.scenarios.studies.amoski.simulation import Simulation


def as_input_output(
    scenario: AmoskiScenario,
    calibration: Calibration,
    blocks: Mapping[str, Block],
    shocks: Sequence[RegionalShock],
) -> list[Check]:
    """Check each region against an input-output model, which needs free migration.

    The regions are checked one at a time, since the UK as a whole has no migration.
    """
    found = []
    for region, benchmark in calibration.benchmarks.items():
        known = calibration.known[region]
        # An input-output model has no people, so nothing may follow their number.
        fixed = {name: 0.0 for name in FOLLOWING if name in known}
        m = build(
            with_parameters(benchmark, {**benchmark.settings, **fixed}, known),
            scenario.closure.wage,
            benchmark.sam.with_role("labour"),
            {n: block for n, block in blocks_for(region, blocks).items() if n != "migration"},
            replace(calibration.options, budget="deficit"),
        )
        own = [s.model_copy(update={"region": SCOTLAND}) for s in shocks if region in s.regions]
        check = checks.input_output(
            Simulation(m, "newton"), own, scenario.periods, calibration.groupings
        )
        where = f", in {NAMES[region]} alone" * (len(calibration.benchmarks) > 1)
        found.append(replace(check, name=check.name + where))
    return found


def scotland_alone(
    scenario: AmoskiScenario, calibration: Calibration, blocks: Mapping[str, Block]
) -> Simulation:
    """A model of Scotland alone, without any budget rule that applies to the whole UK."""
    benchmark, options = calibration.benchmarks[SCOTLAND], calibration.options
    no_rule: dict[str, Block] = {} if options.budget == "devolved" else {"budget": free_deficit}
    migrating = scenario.closure.migrating(benchmark.sam.with_role("labour"))
    own = no_rule | blocks_for(SCOTLAND, blocks)
    return simulation_of(build(benchmark, scenario.closure.wage, migrating, own, options), "newton")
