"""A scenario's judgements, fixes, shocks and targets, as add-factors and holds by period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, suggest
from scotmod.data.series.dates import frequency_of, period, written
from scotmod.models.timeseries import Forecast, Hold
from scotmod.scenarios.results.wording import amount, in_sentence, money_of, phasing
from scotmod.scenarios.spec.overrides import MODES
from scotmod.scenarios.studies.forecast.schema import Change, ForecastScenario, Span
from scotmod.scenarios.studies.forecast.setup import Setup
from scotmod.scenarios.studies.study import About


@dataclass(frozen=True, eq=False)
class Move:
    """A change to a series: its `amounts` and how much of each is in force, by period."""

    variable: str
    mode: str
    amounts: pd.Series
    strength: pd.Series
    instrument: str | None = None
    is_lasting: bool = False

    def carried_on(self, last: pd.Period) -> Move:
        """This move extended to `last`, so that an equation with a lead does not see it stop."""
        dates = pd.period_range(self.amounts.index[0], last)
        amounts, strength = (s.reindex(dates).ffill() for s in (self.amounts, self.strength))
        return replace(self, amounts=amounts, strength=strength)

    def applied_to(self, base: pd.Series) -> pd.Series:
        base = base[self.amounts.index]
        change = {
            "add": self.amounts,
            "percent": base * self.amounts / 100,
            "set": self.amounts - base,
        }
        return base + self.strength * change[self.mode]

    def in_words(self, setup: Setup, *, is_equation: bool = False) -> str:
        """The move as a plain sentence. A series with no description is called by its name."""

        def about(name: str) -> About:
            return setup.about.get(name, About(name, ""))

        label, dates = about(self.variable).label, self.amounts.index
        if is_equation:
            what = (
                f"The equation for {in_sentence(label)} is adjusted by {_sizes(self.amounts, '')}"
            )
        else:
            switch = "The switch for whether" + label.removeprefix("Whether")
            verb = self._verb(about(self.variable), setup)
            what = f"{switch if label.startswith('Whether') else label} {verb}"
        first, last = written(dates[0]), written(dates[-1])
        span = f"from {first} to {last}" if len(dates) > 1 else f"in {first}"
        steps = {"Q": "quarters", "M": "months"}.get(frequency_of(dates), "years")
        ramp = phasing(round(1 / self.strength.iloc[0]), steps, self.strength.max())
        by = f", by changing {in_sentence(about(self.instrument).label)}" if self.instrument else ""
        return f"{what} {span}{ramp}{by}."

    def _verb(self, about: About, setup: Setup) -> str:
        amounts, unit = self.amounts, money_of(about.units).removeprefix("index")
        if self.mode == "set":
            return f"is held at {_sizes(amounts, unit)}"
        if self.mode == "percent":
            unit = "% of its level" if about.kind == "rate" else "%"
            if about.kind == "rate" and self.variable in setup.model.exogenous:
                amounts, unit = amounts * setup.data[self.variable][amounts.index] / 100, "points"
        elif about.kind == "rate":
            unit = "points"
        if amounts.min() < 0 < amounts.max():
            return f"changes by {_sizes(amounts, unit)}"
        if not amounts.any():
            return "does not change"
        return f"{'rises' if amounts.max() > 0 else 'falls'} by {_sizes(amounts.abs(), unit)}"

    def __str__(self) -> str:
        dates, amounts = self.amounts.index, self.amounts.unique()
        size = ", ".join(
            f"{amount:g}" for amount in (amounts if len(amounts) == 1 else self.amounts[:6])
        )
        size += ", ..." * (len(amounts) > 1 and len(dates) > 6)
        verb = {"add": f"changes by {size}", "percent": f"changes by {size}%", "set": f"is {size}"}[
            self.mode
        ]
        ramp = f", phased in over {round(1 / self.strength.iloc[0])} periods" * bool(
            self.strength.iloc[0] < 1
        )
        by = f", by moving {self.instrument}" if self.instrument else ""
        return f"{self.variable} {verb} from {dates[0]} to {dates[-1]}{ramp}{by}"


def _sizes(amounts: pd.Series, unit: str) -> str:
    low, high = (amount(value, unit) for value in (amounts.min(), amounts.max()))
    return low if low == high else f"between {low} and {high}"


class Plan:
    """A scenario's judgements, fixes, shocks and targets, checked before any solve."""

    def __init__(self, scenario: ForecastScenario, setup: Setup) -> None:
        self._setup, self._periods, self._model = setup, setup.periods, setup.model
        self.tracking, self.fixed = list(setup.tracking), list[Hold]()
        self.judgement: list[Move] = []
        self.shocks: list[Move] = []
        self.equation_shocks: list[Move] = []
        self.targets: list[Move] = []
        self.baseline_notes: list[str] = []
        self._from_outside: dict[str, list[Move]] = {}
        self._outside_words: list[str] = []
        if scenario.track:
            self._track()
        for key, add in (
            ("exogenise", self._exogenise),
            ("judgement", self._judge),
            ("shock", self._shock),
            ("target", self._target),
        ):
            for number, item in enumerate(getattr(scenario, key)):
                try:
                    add(item)
                except InputError as error:
                    raise InputError(f"{key}.{number}: {error}") from None

    @property
    def is_shocked(self) -> bool:
        return bool(self.shocks or self.equation_shocks or self.targets)

    @property
    def first_change(self) -> pd.Period | None:
        moves = [*self.shocks, *self.equation_shocks, *self.targets]
        return min((move.amounts.index[0] for move in moves), default=None)

    def describe(self) -> list[str]:
        outside = [move for moves in self._from_outside.values() for move in moves]
        return [
            *self._from_outside,
            *[str(move) for move in self.shocks + self.targets if move not in outside],
            *[f"the equation for {move}" for move in self.equation_shocks],
        ]

    def in_words(self) -> list[str]:
        """What `describe` says, in plain English."""
        setup = self._setup
        outside = [move for moves in self._from_outside.values() for move in moves]
        return [
            *self._outside_words,
            *[move.in_words(setup) for move in self.shocks + self.targets if move not in outside],
            *[move.in_words(setup, is_equation=True) for move in self.equation_shocks],
        ]

    def add_shocks(self, description: str, words: str, moves: Sequence[Move]) -> None:
        """Shocks that another model gives to exogenous series. The scenario's own apply after."""
        if moves := [move for move in moves if move.variable in self._model.exogenous]:
            self._outside_words.append(words)
            self._from_outside[description] = moves
            self.shocks[:0] = moves

    def add_factors(self, moves: Sequence[Move]) -> pd.DataFrame:
        """What these moves add to each equation, by period."""
        table = pd.DataFrame(
            0.0, self._periods, list(dict.fromkeys(move.variable for move in moves))
        )
        for move in moves:
            table.loc[move.amounts.index, move.variable] += move.amounts * move.strength
        return table

    def against(self, baseline: Forecast) -> tuple[pd.DataFrame, list[Hold]]:
        """The data and the holds of the shocked run."""
        data, held = baseline.data.copy(), dict[str, pd.Series]()
        levers = [(str(move.instrument), move) for move in self.targets]
        # A supplied series keeps to its baseline outside a shock, as an exogenous one would.
        for name, move in [(move.variable, move) for move in self.shocks] + levers:
            if name in self._setup.supplied:
                rest = data.loc[move.amounts.index[0] : self._periods[-1], name]
                held[name] = rest.combine_first(held.get(name, rest))
        for move in self.shocks:
            values = move.applied_to(data[move.variable])
            if move.is_lasting and move.variable not in self._model.equations:
                values = move.carried_on(data.index[-1]).applied_to(data[move.variable])
            data.loc[values.index, move.variable] = values
            if move.variable in self._model.equations:
                held[move.variable] = values.combine_first(held.get(move.variable, values))
        feedbacks = [
            Hold(name, baseline.data.loc[self._periods, name]) for name in self._setup.feedbacks
        ]
        holds = [*self.fixed, *feedbacks, *[Hold(name, values) for name, values in held.items()]]
        targets = [
            Hold(m.variable, m.applied_to(baseline.data[m.variable]), m.instrument)
            for m in self.targets
        ]
        return data, with_priority(holds, targets)

    def _track(self) -> None:
        given = self._setup.data.reindex(self._periods)
        names = [
            n
            for n, e in self._model.equations.items()
            if not e.is_identity and n in given and n not in self._setup.feedbacks
        ]
        holds = [Hold(name, given[name].dropna()) for name in names if given[name].notna().any()]
        if not holds:
            raise InputError(f"track: the data have nothing to follow from {self._periods[0]} on.")
        self.tracking = with_priority(self.tracking, holds)
        self.baseline_notes.append(
            f"The baseline tracks the data for {', '.join(h.variable for h in holds)}"
        )

    def _exogenise(self, item: Any) -> None:
        self._require_adjustable(item.variable)
        dates = self._dates(item, item.set)
        given = self._setup.data.reindex(index=dates, columns=[item.variable])[item.variable]
        values = given if item.set is None else pd.Series(item.set, dates, float)
        for date in dates[values.isna()][:1]:
            raise InputError(
                f"the data have no {item.variable} for {date}. Supply it, or give set."
            )
        self.fixed.append(Hold(item.variable, values))
        self.baseline_notes.append(f"{item.variable} is exogenous from {dates[0]} to {dates[-1]}")

    def _judge(self, item: Any) -> None:
        self.judgement.append(self._adjustment(item))
        self.baseline_notes.append(f"Judgement: the equation for {self.judgement[-1]}")

    def _adjustment(self, item: Any) -> Move:
        self._require_adjustable(item.variable)
        move = self._move(item)
        if move.mode != "add":
            raise InputError("an equation is adjusted with add, in the units of its left side.")
        for hold in self.fixed:
            if hold.variable == move.variable and len(
                both := hold.values.index.intersection(move.amounts.index)
            ):
                raise InputError(
                    f"{move.variable} is exogenised in {both[0]}, so this would do "
                    "nothing. Remove one."
                )
        return move

    def _shock(self, item: Any) -> None:
        if item.equation:
            self.equation_shocks.append(self._adjustment(item))
            return
        if item.variable not in self._model.exogenous:
            self._require_adjustable(item.variable)
        self.shocks.append(self._move(item))

    def _target(self, item: Any) -> None:
        if item.variable not in self._model.equations:
            hint = suggest(item.variable, self._model.equations)
            raise InputError(f'a target must be endogenous, and "{item.variable}" is not. {hint}')
        if item.instrument not in self._model.exogenous:
            self._require_adjustable(item.instrument)
        move = self._move(item)
        if not item.baseline:
            self.targets.append(move)
        elif move.mode != "set" or item.ramp > 1:
            raise InputError(
                "a target in the baseline takes set, as one number or a list, and no ramp."
            )
        else:
            self.tracking = with_priority(
                self.tracking, [Hold(move.variable, move.amounts, move.instrument)]
            )
            self.baseline_notes.append(f"In the baseline, {move}")

    def _require_adjustable(self, name: str) -> None:
        equation = self._model.equations.get(name)
        if equation is None:
            hint = suggest(name, [*self._model.equations, *self._model.exogenous])
            kind = (
                "is exogenous, so it has no equation."
                if name in self._model.exogenous
                else f"is not in the model. {hint}"
            )
            raise InputError(f'"{name}" {kind}')
        if equation.is_identity:
            raise InputError(
                f"{name} is an identity: {equation.text}. Change one of its parts, or make it a "
                "[[target]] with an instrument."
            )

    def _move(self, item: Change) -> Move:
        mode = next(mode for mode in MODES if getattr(item, mode, None) is not None)
        dates = self._dates(item, getattr(item, mode))
        strength = pd.Series(np.minimum(1.0, np.arange(1, len(dates) + 1) / item.ramp), dates)
        amounts = pd.Series(getattr(item, mode), dates, float)
        is_lasting = item.end is None and dates[-1] == self._periods[-1]
        return Move(
            item.variable, mode, amounts, strength, getattr(item, "instrument", None), is_lasting
        )

    def _dates(self, item: Span, amounts: Any) -> pd.PeriodIndex:
        """The periods that an entry covers.

        A whole number up to 1000 counts periods from 1. A list of amounts sets the end.
        """
        periods, frequency = self._periods, frequency_of(self._periods)

        def resolve(date: Any, *, last: bool) -> pd.Period:
            is_count = isinstance(date, int) and date <= 1000
            return periods[0] + (date - 1) if is_count else period(date, frequency, last=last)

        first = periods[0] if item.start is None else resolve(item.start, last=False)
        last = periods[-1] if item.end is None else min(resolve(item.end, last=True), periods[-1])
        if not periods[0] <= first <= last:
            raise InputError(
                f"it runs from {first} to {last}, and must start within the forecast, "
                f"{periods[0]} to {periods[-1]}."
            )
        dates = pd.period_range(first, last)
        if not isinstance(amounts, list):
            return dates
        if len(amounts) > len(dates) or (item.end is not None and len(amounts) < len(dates)):
            raise InputError(
                f"it lists {len(amounts)} numbers, and {first} to {last} is {len(dates)} periods."
            )
        return dates[: len(amounts)]


def with_priority(holds: Sequence[Hold], overriding: Sequence[Hold]) -> list[Hold]:
    """Merge two lists of holds. `overriding` wins where both use a series or an instrument."""
    kept = []
    for hold in holds:
        values, own = hold.values, {hold.variable, hold.instrument or hold.variable}
        for other in overriding:
            if own & {other.variable, other.instrument}:
                values = values.drop(other.values.index, errors="ignore")
        kept.append(Hold(hold.variable, values, hold.instrument))
    return [*kept, *overriding]
