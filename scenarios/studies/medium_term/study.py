"""A medium-term scenario from its settings to its results, its checks or its estimates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from scotmod.calibration.medium_term.defaults import PARAMETERS
from scotmod.calibration.parameters import Setting, describe, resolve_parameters
from scotmod.data.errors import InputError
from scotmod.data.sam.regions import require_one_region
from scotmod.models.medium_term.model import build
from scotmod.models.medium_term.region import Region
from scotmod.models.medium_term.reporting import HEADLINE
from scotmod.models.population.bundled import death_chances
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.equation_listing import Listing, list_system
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.results.wording import moves_by
from scotmod.scenarios.spec.choices import Choices, system_choices
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shock_words import lever_words
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.studies.medium_term import checks
from scotmod.scenarios.studies.medium_term.inputs import Inputs
from scotmod.scenarios.studies.medium_term.schema import MediumTermScenario, Target
from scotmod.scenarios.studies.medium_term.simulation import PEOPLE, Path, Simulation, workforce
from scotmod.scenarios.studies.study import (
    About,
    Findings,
    Study,
    Variant,
    about_outputs,
    by_units,
    scaled,
)

_Timed = TypeVar("_Timed", Shock, Target)
_CHARTS = [
    *(["gdp"], ["consumption"], ["investment"], ["exports"], ["labour_force"]),
    *(["unemployment"], ["net_migration"], ["population"]),
]
_VARIED = {
    "Growth in the rest of the UK": "uk_growth",
    "Growth of productivity": "productivity_growth",
    "Growth of public spending": "public_growth",
    "How exports respond to prices": "export_elasticity",
    "How imports respond to prices": "import_elasticity",
    "How wages respond to unemployment": "wage_response",
}


class MediumTermStudy(Study[MediumTermScenario]):
    schema = MediumTermScenario

    def build(self, blocks: Mapping[str, Any]) -> None:
        scenario, self._blocks = self.scenario, blocks
        self.sam = sam = self.files.sam(scenario.sam)
        require_one_region(sam, "The medium-term model")
        self.inputs = Inputs(self.files, scenario, sam)
        base, self._people = self.inputs.base, self.inputs.population()
        self._sets = {"sector": base.sectors, "category": list(base.categories.columns)}
        self._sets["occupation"], self._known = (
            list(base.occupations.columns),
            self.inputs.defaults(),
        )
        self.settings = resolve_parameters(self._known, scenario.parameters, self._sets)
        self.simulation = self._simulation(
            self.settings, scenario.feedbacks, self.inputs.technology()
        )
        shocks = [self._in_periods(f"shock.{k}", shock) for k, shock in enumerate(scenario.shock)]
        self.plan = ShockPlan(self.simulation.m.levers, shocks, scenario.periods, sam.groups)
        self._targets: dict[int, Target] = {}
        for k, given in enumerate(scenario.target):
            target = self._in_periods(f"target.{k}", given)
            for period in range(target.start, (target.end or scenario.periods) + 1):
                if self._targets.setdefault(period, target) is not target:
                    raise InputError(f"target.{k}: overlaps an earlier target. Give that an end.")

    def solve(self, progress: Progress) -> Findings:
        baseline, shocked = self._solve(progress)
        scenario, year = self.scenario, self.inputs.year
        years = [str(year + period) for period in range(1, scenario.periods + 1)]
        levels = (path.values.iloc[:, 1:].to_numpy() for path in (baseline, shocked))
        start = shocked.values[0].rename(str(year)).rename_axis(["variable", "index"])
        shocks = [f"{text}, before its trend" for text in self.plan.describe()] + [
            "Unemployment "
            f"{f'is {t.set:g}%' if t.set else f'changes by {t.add:g} points'} from "
            f"{t.start}, by moving {t.instrument}"
            for t in scenario.target
        ]
        targets = [self._in_periods("target", target) for target in scenario.target]
        starts = [self._in_periods("shock", shock).start for shock in scenario.shock]
        starts += [target.start for target in targets]
        variables = about_outputs(self.simulation.m.outputs) | by_units(
            {("people", "real"): PEOPLE}
        )
        return Findings(
            table=tabulate(list(shocked.values.index), years, *levels),
            tables={"Base year": start.reset_index()},
            variables=variables,
            layout=self._layout(years, variables, is_shocked=bool(shocks))
            | {"first_change": years[min(starts, default=1) - 1]}
            | {"year_before": start.xs("", level="index").to_dict()},
            setting={
                "SAM": scenario.sam,
                "Feedbacks": ", ".join(scenario.feedbacks) or "none",
                "Technology": scenario.technology.method,
            },
            parameters=describe(self._known, self.settings, self._sets),
            shocks=shocks,
            changes=self.plan.in_words(self.sam.names, year) + [_aim(t, year) for t in targets],
            checks=checks.adding_up((baseline, shocked), year),
            residual=max(baseline.residual, shocked.residual),
            resolved={"parameters": self.settings, "year": year},
            notes=[*_cautions(shocked, year), *self.inputs.notes],
            data_notes=[*self.sam.notes, *self.sam.detected],
        )

    def check(self, progress: Progress) -> list[Check]:
        paths, base = self._solve(progress), self.inputs.base
        still = {name: 0.0 for name in PARAMETERS if name.endswith("growth")}
        settings = resolve_parameters(PARAMETERS, {**self.settings, **still}, self._sets)
        plain = self._simulation(settings, [], lambda period: base.technology)
        plan = ShockPlan(plain.m.levers, [Shock(variable="export_demand", percent=10)], 1)
        both = plain.path(1, lambda period: None, {}), plain.path(1, plan.apply, {})
        return [
            checks.base_year(base.sam, paths[0]),
            *checks.adding_up(paths, self.inputs.year),
            checks.type_one(base.sam, *both, 0.1 * base.exports.sum(axis=1)),
        ]

    def estimate(self) -> dict[str, pd.DataFrame]:
        table = self.inputs.estimates()
        return {
            "Coefficients": table.assign(default=[PARAMETERS[name].default for name in table.index])
        }

    def variants(self) -> list[Variant]:
        return [v for label, k in _VARIED.items() for v in scaled(label, {k: self.settings[k]})]

    def equations(self) -> Listing:
        return list_system(self.simulation.m)

    def choices(self) -> Choices:
        return system_choices(self.scenario, self.simulation.m, self._known, self._sets)

    def _simulation(
        self, settings: Mapping[str, Setting], feedbacks: Sequence[str], technology: Any
    ) -> Simulation:
        active = workforce(self._people.people[0])
        if workers := self.inputs.workers():
            employed = 1 - float(str(settings["base_unemployment_rate"]))
            active = {sex: count / employed for sex, count in workers.items()}
        m = build(Region(self.inputs.base, settings, feedbacks, active), self._blocks)
        rates = self.inputs.outline.rates(death_chances("scotland"), self.scenario.periods + 1)
        return Simulation(m, self.scenario.solver, self._people, rates, technology)

    def _in_periods(self, key: str, item: _Timed) -> _Timed:
        """A shock or target with any calendar years in `start` and `end` turned into periods."""
        year, periods = self.inputs.year, self.scenario.periods
        start, end = (t - year if t and t > 1000 else t for t in (item.start, item.end))
        if not start or not 1 <= start <= min(periods, periods if end is None else end):
            raise InputError(
                f"{key}: must start from {year + 1} to {year + periods}, and before it ends."
            )
        return item.model_copy(update={"start": start, "end": end})

    def _solve(self, progress: Progress) -> tuple[Path, Path]:
        periods = self.scenario.periods
        progress("Baseline", 0, 1)
        baseline = self.simulation.path(periods, lambda period: None, {})
        if not self.scenario.shock and not self._targets:
            return baseline, baseline
        progress("Shock", 0, 1)
        rates = baseline.values.loc["unemployment_rate", ""]
        targets = {
            period: (t.instrument, t.set or rates[period] + (t.add or 0.0))
            for period, t in self._targets.items()
            if period <= periods
        }
        return baseline, self.simulation.path(periods, self.plan.apply, targets)

    def _layout(
        self, years: list[str], variables: Mapping[str, About], *, is_shocked: bool
    ) -> dict[str, Any]:
        base = self.inputs.base
        by_sector = {
            name: [[j] for j in base.sectors]
            for name in ("output", "output_price", "sector_employment")
            if name in variables
        }
        breakdowns = {
            "Sectors": {"output": base.sectors},
            "Occupations": {
                name: list(self.simulation.m.occupations) for name in ("employment", "surplus")
            },
            "Households": {"consumption": self._sets["category"]},
        }
        return {
            "columns": {year: year for year in dict.fromkeys([years[0], *years[4::5], years[-1]])},
            "shows": "changes" if is_shocked else "levels",
            "headline": [name for name in HEADLINE if name in variables],
            "headline_indices": {"employment": ["", "male", "female"], "consumption": [""]},
            "footnote": "This is a simulation from stated assumptions, and not a forecast.",
            "charts": [chart for chart in _CHARTS if chart[0] in variables],
            "sectors": {j: base.sam.names.get(j, "") for j in base.sectors},
            "breakdowns": {
                heading: {name: labels for name, labels in parts.items() if name in variables}
                for heading, parts in breakdowns.items()
            },
            **({"by_sector": by_sector} if is_shocked else {}),
        }


def _aim(target: Target, year: int) -> str:
    what = f"is held at {target.set:g}%" if target.set else moves_by(target.add or 0, "points")
    until = f" to {year + target.end}" if target.end else ""
    lever = lever_words(target.instrument)
    return f"The unemployment rate {what} from {year + target.start}{until}, by changing {lever}."


def _cautions(path: Path, year: int) -> list[str]:
    """Notes on values that fall below zero, as a large shock can cause while wages lag a year."""
    notes = []
    for name in ("unemployment", "sector_investment", "public_spending", "benefit_rate"):
        if (
            name in path.values.index
            and (is_negative := (path.values.loc[name] < -1e-9).any()).any()
        ):
            notes.append(
                f"Some {name} is below zero in {year + is_negative.idxmax()}, so this "
                "path is not possible."
            )
    return notes
