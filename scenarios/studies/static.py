"""A scenario for a static model that is all the user's own blocks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from pyomo.core import Var

from scotmod.calibration.parameters import describe, resolve_parameters
from scotmod.data.errors import InputError
from scotmod.models.interface import Reporting
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.equation_listing import Listing, list_system
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.spec.choices import Choices, system_choices
from scotmod.scenarios.spec.schema import Scenario, Shock
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.spec.validation import Keyword
from scotmod.scenarios.studies.own_blocks import read_blocks
from scotmod.scenarios.studies.study import Findings, Study, about_outputs
from scotmod.solver import Solver


class StaticScenario(Scenario):
    """A run of a static model whose equations are all in the user's Python file."""

    model: Annotated[Literal["blocks"], Keyword]
    """The model to run."""
    blocks: str
    """A Python file of the model's equation blocks. Naming it here runs its code."""
    parameters: dict[str, float] = Field(default={})
    """Values that override the PARAMETERS in the blocks file."""
    shock: list[Shock] = Field(default=[])
    """Changes to the variables that the blocks declare with `shockable`."""


class StaticStudy(Study[StaticScenario]):
    """A study of a static model, solved once without the shocks and once with them."""

    schema = StaticScenario

    def build(self, blocks: Mapping[str, Any]) -> None:
        self._own = own = read_blocks(self.files, self.scenario.blocks)
        self._settings = resolve_parameters(own.parameters, self.scenario.parameters, {})
        self.m = m = Reporting(self.files.source.name)
        for name, value in self._settings.items():
            m.parameter(name, value=value)
        m.add_blocks(own.blocks | dict(blocks))
        if not m.outputs:
            raise InputError(
                f"{self.scenario.blocks}: reports nothing. Call m.report for each result."
            )
        self.plan, self._solver = (
            ShockPlan(m.levers, self.scenario.shock, 1),
            Solver(m, self.scenario.solver),
        )

    def solve(self, progress: Progress) -> Findings:
        scenario, outputs = self.scenario, self.m.outputs
        observe = self._solver.observer(
            [term for o in outputs.values() for term in o.cells.values()]
        )
        first, before = self._solver.solve(), observe()
        self.plan.apply(1)
        residual = max(first, self._solver.solve())
        keys = [
            (name, ".".join(map(str, index))) for name, o in outputs.items() for index in o.cells
        ]
        indexed = [name for name, output in list(outputs.items())[:12] if len(output.cells) > 1]
        return Findings(
            table=tabulate(keys, ["1"], before, observe()),
            variables=about_outputs(outputs),
            layout={
                "columns": {"Result": "1"},
                "shows": "changes" if scenario.shock else "levels",
                "headline": list(outputs),
                "footnote": "",
                "charts": [],
                "breakdowns": {"By index": {n: [i for v, i in keys if v == n] for n in indexed}},
            },
            setting={"Blocks": scenario.blocks},
            parameters=describe(self._own.parameters, self._settings, {}),
            shocks=self.plan.describe(),
            changes=self.plan.in_words({}),
            residual=residual,
        )

    def check(self, progress: Progress) -> list[Check]:
        unknowns = [(v, v.value) for v in self.m.component_data_objects(Var) if not v.fixed]
        self._solver.solve()
        gaps = [abs(v.value - start) / (abs(start) or 1) for v, start in unknowns]
        return [
            Check(
                "With no shock, the starting values solve it",
                max(gaps),
                unknowns[int(np.argmax(gaps))][0].name,
            )
        ]

    def equations(self) -> Listing:
        return list_system(self.m)

    def choices(self) -> Choices:
        return system_choices(self.scenario, self.m, self._own.parameters, {})
