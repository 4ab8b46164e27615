"""A scenario's targets, as the shocks that meet them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.headed_tables import Names
from scotmod.models.interface import Output
from scotmod.scenarios.results.wording import amount, in_sentence, money_of, name_of
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.studies.amoski.explaining import sizes_that_meet
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario, RegionalShock, Target
from scotmod.scenarios.studies.amoski.simulation import SetInputs, Simulation, unshocked
from scotmod.solver.compiled import Vector


class Targets:
    """Finds the size of each target's instrument: in per cent, or in points for a rate."""

    def __init__(
        self,
        scenario: AmoskiScenario,
        simulation: Simulation,
        plan_for: Callable[[Sequence[RegionalShock]], ShockPlan],
    ) -> None:
        self._scenario, self._simulation, self._plan_for = scenario, simulation, plan_for
        self._rows = []
        for number, target in enumerate(scenario.target):
            try:
                self._rows.append(self._row(target))
                plan_for([_shock(target, 0.01)])
            except InputError as error:
                raise InputError(
                    f"target.{number}: {str(error).removeprefix('shock.0: ')}"
                ) from None

    def shocks(self) -> list[RegionalShock]:
        """The instruments as shocks, sized to meet the targets alongside the other shocks."""
        targets = self._scenario.target
        if not targets:
            return []
        base = self._values(unshocked)
        wanted = np.array(
            [target.level(value) for target, value in zip(targets, base, strict=True)]
        )
        scale = np.maximum(np.abs(base), np.abs(wanted)).clip(min=1e-6)

        def instruments(sizes: Vector) -> list[RegionalShock]:
            return list(map(_shock, targets, sizes.tolist()))

        def misses(sizes: Vector) -> Vector:
            plan = self._plan_for([*self._scenario.shock, *instruments(sizes)])
            return np.asarray((self._values(plan.apply) - wanted) / scale)

        return instruments(sizes_that_meet(misses, len(targets)))

    def _values(self, set_inputs: SetInputs) -> Vector:
        simulation, when = self._simulation, [target.period for target in self._scenario.target]
        last = self._scenario.periods if any(period != "long_run" for period in when) else 0
        found = dict(enumerate(simulation.path(set_inputs, last), 1)) if last else {}
        final = simulation.long_run(set_inputs)
        return np.array(
            [
                (final if t == "long_run" else found[int(t)]).values[row]
                for t, row in zip(when, self._rows, strict=True)
            ]
        )

    def _row(self, target: Target) -> int:
        keys = self._simulation.keys
        indices = [index for name, index in keys if name == target.variable]
        if not indices:
            raise InputError(
                f'"{target.variable}" is not a result. {suggest(target.variable, dict(keys))}'
            )
        index = Names("an index", indices).get(target.index)
        if index is None:
            raise InputError(
                f'{target.variable} has no index "{target.index}". {suggest(target.index, indices)}'
            )
        if target.period != "long_run" and not 1 <= target.period <= self._scenario.periods:
            raise InputError(f'period must be from 1 to {self._scenario.periods}, or "long_run".')
        return keys.index((target.variable, index))


def _shock(target: Target, size: float) -> RegionalShock:
    keys = target.instrument.model_dump()
    is_rate = target.instrument.variable.endswith(("_rate", "_tariff", "_cost"))
    return RegionalShock.model_validate(
        keys | ({"add": size / 100} if is_rate else {"percent": size})
    )


def aim_of(target: Target, outputs: Mapping[str, Output], names: Mapping[str, str]) -> str:
    """What a target is to do, as in "keep government consumption unchanged in the long run"."""
    output = outputs[target.variable]
    what = in_sentence(output.label) + f" ({name_of(target.index, names)})" * bool(target.index)
    unit, scale = money_of(output.units), 1.0
    if unit.startswith(("share", "index")):
        unit, scale = "%" + " of its base level" * unit.startswith("index"), 100.0
    when = "the long run" if target.period == "long_run" else f"year {target.period}"
    if target.set is not None:
        return f"bring {what} to {amount(scale * target.set, unit)} in {when}"
    change = target.percent or scale * (target.add or 0)
    if unit == "%":
        unit = "% of its level" if target.percent else "points"
    elif target.percent:
        unit = "%"
    if not change:
        return f"keep {what} unchanged in {when}"
    return f"{'raise' if change > 0 else 'lower'} {what} by {amount(abs(change), unit)} in {when}"
