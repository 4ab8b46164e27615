"""An income tax costing, from its settings to its results or its checks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from scotmod.calibration.income_tax.defaults import PARAMETERS, SETS
from scotmod.calibration.income_tax.schedules import Schedule
from scotmod.calibration.parameters import describe, resolve_parameters
from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.headed_tables import Names
from scotmod.models.income_tax.costing import EQUATIONS
from scotmod.models.income_tax.levers import RATE, THRESHOLD, add_levers, schedule_in
from scotmod.models.interface import Reporting
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.equation_listing import Listing
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.results.wording import in_sentence
from scotmod.scenarios.spec.choices import Choices, system_choices
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.studies.amoski.explaining import shares, sizes_that_meet
from scotmod.scenarios.studies.income_tax import checks, record
from scotmod.scenarios.studies.income_tax.inputs import read_inputs
from scotmod.scenarios.studies.income_tax.schema import IncomeTaxScenario, Target
from scotmod.scenarios.studies.study import Findings, Study, Variant, scaled
from scotmod.solver.compiled import Vector

_LARGE = 0.05
"""A change in a rate beyond which the response is in doubt."""


class IncomeTaxStudy(Study[IncomeTaxScenario]):
    schema = IncomeTaxScenario

    def build(self, blocks: Mapping[str, Any]) -> None:
        if blocks:
            raise InputError("An income tax costing has no equation blocks. Leave them out.")
        scenario = self.scenario
        for number, shock in enumerate(scenario.shock):
            if (shock.start, shock.ramp, shock.end or 1) != (1, 1, 1):
                raise InputError(
                    f"shock.{number}: a costing is for one year. Leave out start, end and ramp, "
                    "and choose the year with the key year."
                )
        self.settings: dict[str, Any] = resolve_parameters(PARAMETERS, scenario.parameters, SETS)
        self.inputs = read_inputs(self.files, scenario.data, int(scenario.year[:4]))
        self.taxpayers = self.inputs.taxpayers(self.settings)
        self._before = self._figures([])[0]
        self._aims = [self._aim(number, target) for number, target in enumerate(scenario.target)]
        self._schedule(scenario.shock, may_cross=bool(scenario.target))

    def solve(self, progress: Progress) -> Findings:
        scenario, old, shocks = self.scenario, self.taxpayers.schedule, self._shocks()
        new = self._schedule(shocks)
        before, after = record.figures(self.taxpayers, new)
        tables = record.tables(before, after, old.bands)
        if scenario.explain and shocks:
            tables["Shares"] = self._explained(shocks)
        levels = (np.array(list(found.values())) for found in (before, after))
        return Findings(
            table=tabulate(list(before), [record.PERIOD], *levels),
            tables=tables,
            variables=record.VARIABLES,
            layout=record.layout(scenario.year, old.bands, is_shocked=bool(shocks)),
            setting={"Tax year": scenario.year},
            parameters=describe(PARAMETERS, self.settings, SETS),
            shocks=_in_words(old, new),
            changes=[f"{text}." for text in _in_words(old, new)]
            + [_aim_in_words(t) for t in scenario.target],
            checks=[checks.adding_up(before, after)],
            resolved={"parameters": self.settings},
            notes=_cautions(old, new),
            data_notes=self.inputs.notes(self.settings),
        )

    def check(self, progress: Progress) -> list[Check]:
        """Run the checks. A scenario with no shock is checked with a penny on every rate."""
        new = self._schedule(self._shocks() or [Shock(variable=RATE, add=0.01)])
        before, after = record.figures(self.taxpayers, new)
        return [
            checks.adding_up(before, after),
            checks.one_at_a_time(self.taxpayers, new, after),
            checks.against_survey(self.inputs.evidence(self.settings), self.inputs.year),
            checks.against_outturn(before, self.inputs.year, self.settings["income_scale"]),
        ]

    def variants(self) -> list[Variant]:
        response = {"response_scale": self.settings["response_scale"]}
        return scaled("How far taxpayers respond", response) + [
            Variant("The level of incomes", case, {"parameters.income_scale": value})
            for case, factor in (("2% lower", 0.98), ("2% higher", 1.02))
            for value in [factor * self.settings["income_scale"]]
        ]

    def equations(self) -> Listing:
        rows = [("costing", name, "identity", *text) for name, text in EQUATIONS.items()]
        table = pd.DataFrame(rows, columns=["block", "variable", "kind", "equation", "about"])
        return Listing(table, len(rows), list(EQUATIONS), [RATE, THRESHOLD])

    def choices(self) -> Choices:
        return system_choices(self.scenario, self._levers(), PARAMETERS, SETS)

    def _levers(self) -> Reporting:
        m = Reporting("income tax")
        add_levers(m, self.taxpayers.schedule)
        return m

    def _schedule(self, shocks: Sequence[Shock], *, may_cross: bool = False) -> Schedule:
        m = self._levers()
        ShockPlan(m.levers, shocks, 1).apply(1)
        return schedule_in(m, may_cross=may_cross)

    def _figures(
        self, shocks: Sequence[Shock], *, may_cross: bool = False
    ) -> tuple[record.Figures, record.Figures]:
        return record.figures(self.taxpayers, self._schedule(shocks, may_cross=may_cross))

    def _aim(self, number: int, target: Target) -> tuple[tuple[str, str], float]:
        """The result that a target names, and the level that it wants."""
        try:
            self._schedule([_instrument(target, 0.0)])
            indices = [index for name, index in self._before if name == target.variable]
            if not indices:
                hint = suggest(target.variable, record.VARIABLES)
                raise InputError(f'"{target.variable}" is not a result. {hint}')
            typed = target.index or "net" * ("net" in indices)
            if (index := Names("an index", indices).get(typed)) is None:
                hint = suggest(typed, indices)
                raise InputError(f'{target.variable} has no index "{typed}". {hint}')
            base = self._before[target.variable, index]
            if target.percent and not base:
                raise InputError(f"{target.variable} is zero with no shock. Use add or set.")
        except InputError as error:
            raise InputError(f"target.{number}: {str(error).removeprefix('shock.0: ')}") from None
        moved = base * (1 + (target.percent or 0) / 100) + (target.add or 0)
        return (target.variable, index), moved if target.set is None else target.set

    def _shocks(self) -> list[Shock]:
        """The scenario's shocks, followed by the instruments sized to meet its targets."""
        own, targets = self.scenario.shock, self.scenario.target

        def with_instruments(sizes: Vector) -> list[Shock]:
            return [*own, *map(_instrument, targets, sizes.tolist())]

        def misses(sizes: Vector) -> Vector:
            after = self._figures(with_instruments(sizes), may_cross=True)[1]
            return np.array([(after[k] - aim) / max(abs(aim), 100) for k, aim in self._aims])

        return with_instruments(sizes_that_meet(misses, len(targets))) if targets else own

    def _explained(self, shocks: Sequence[Shock]) -> pd.DataFrame:
        """Each shock's part of the change in revenue."""
        keys = [key for key in self._before if key[0] == "revenue_change"]

        def outcome(chosen: Sequence[int]) -> Vector:
            after = self._figures([shocks[k] for k in chosen], may_cross=True)[1]
            return np.array([after[key] for key in keys])

        parts = shares(outcome, len(shocks))
        rows = pd.MultiIndex.from_tuples(
            [(*key, record.PERIOD) for key in keys], names=["variable", "index", "period"]
        )
        labels = [f"{k}: {s.variable} {s.index}".strip() for k, s in enumerate(shocks)]
        return pd.DataFrame(parts.T, rows, labels).assign(total=parts.sum(axis=0)).reset_index()


def _instrument(target: Target, size: float) -> Shock:
    """A target's instrument as a shock of `size`: points for a rate, per cent for a threshold."""
    keys = target.instrument.model_dump()
    is_rate = target.instrument.variable == RATE
    return Shock.model_validate(keys | ({"add": size / 100} if is_rate else {"percent": size}))


def _in_words(old: Schedule, new: Schedule) -> list[str]:
    rates = zip(old.bands, 100 * old.rates, 100 * new.rates, strict=True)
    starts = zip(old.bands, old.thresholds, new.thresholds, strict=True)
    return [f"The {band} rate goes from {a:.4g}% to {b:.4g}%" for band, a, b in rates if a != b] + [
        f"The start of the {band} band goes from £{a:,.0f} to £{b:,.0f}"
        for band, a, b in starts
        if a != b
    ]


def _aim_in_words(target: Target) -> str:
    lever, label = target.instrument, record.VARIABLES[target.variable].label
    what = "rate" if lever.variable == RATE else "threshold"
    which = f"The {lever.index} {what} is" if lever.index else f"The {what}s are"
    return f"{which} set so as to meet a target for {in_sentence(label)}."


def _cautions(old: Schedule, new: Schedule) -> list[str]:
    notes = []
    if new.allowance != old.allowance:
        notes.append(
            "The starter band starts at the personal allowance, so that has moved too. The UK "
            "sets it, and any change in the block grant is not counted."
        )
    if np.abs(new.rates - old.rates).max() > _LARGE + 1e-9:
        notes.append(
            "A rate changes by more than five points. The response is drawn in a straight line "
            "from evidence on smaller changes, so try a range for response_scale."
        )
    return notes
