"""A scenario's shocks, resolved to the value of each exogenous variable in each period."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, product

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.spelling import fold
from scotmod.models.interface import Index, Lever
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shock_words import in_words

Cell = tuple[str, Index]
"""A shockable variable's name and one of its indices."""


@dataclass(frozen=True)
class _Resolved:
    shock: Shock
    lever: Lever
    changes: dict[Cell, float]

    def strength(self, period: int | None) -> float:
        """How much of the change is in force: from 0 to 1. No period means the long run."""
        shock = self.shock
        if period is None:
            return float(shock.end is None)
        if period < shock.start or (shock.end is not None and period > shock.end):
            return 0.0
        return min(1.0, (period - shock.start + 1) / shock.ramp)


class ShockPlan:
    """Shocks checked against a model at its base year. Changes to one cell add up.

    Each of `groupings` gives labels a group, by which an index can name them together.
    """

    def __init__(
        self,
        levers: Mapping[str, Lever],
        shocks: Sequence[Shock],
        periods: int,
        *groupings: Mapping[str, str],
    ) -> None:
        self._levers, self._groupings = levers, groupings
        self._base: dict[Cell, float] = {}
        self._resolved: list[_Resolved] = []
        for number, shock in enumerate(shocks):
            try:
                self._resolved.append(self._resolve(shock, periods))
            except InputError as error:
                raise InputError(f"shock.{number}: {error}") from None
        # Values are linear in time between these periods, so their extremes are among them.
        turns = {1}
        for shock in shocks:
            marks = [shock.start, shock.start + shock.ramp - 1, *([shock.end] if shock.end else [])]
            turns |= {mark + offset for mark in marks for offset in (-1, 0, 1)}
        self.settled = max(turns)
        for period in (*sorted(turns - {0}), None):
            self._check_ranges(period)

    def values(self, period: int | None) -> dict[Cell, float]:
        """Each shocked cell's value in a period or, for None, in the long run."""
        values = dict(self._base)
        for resolved in self._resolved:
            if strength := resolved.strength(period):
                for cell, change in resolved.changes.items():
                    values[cell] += strength * change
        return values

    def changes(self, period: int | None) -> dict[Cell, float]:
        """Each shocked cell's distance from its base."""
        return {cell: value - self._base[cell] for cell, value in self.values(period).items()}

    def apply(self, period: int | None) -> None:
        """Put a period's values into the model."""
        for (name, index), value in self.values(period).items():
            self._levers[name].cells[index].set_value(value)

    def describe(self) -> list[str]:
        """A sentence a shock, with the levels that it moves between."""
        return [self._describe(resolved) for resolved in self._resolved]

    def in_words(self, names: Mapping[str, str], year: int | None = None) -> list[str]:
        """A plain sentence a shock. `names` are accounts' long names; period 1 follows `year`."""
        return [
            in_words(
                each.shock,
                each.lever,
                {cell[1]: (self._base[cell], change) for cell, change in each.changes.items()},
                names,
                year,
            )
            for each in self._resolved
        ]

    def _resolve(self, shock: Shock, periods: int) -> _Resolved:
        names = shock.lever_names()
        for name in (name for name in names if name not in self._levers):
            hint = suggest(name, self._levers)
            raise InputError(f'"{name}" cannot be shocked in this model. {hint}')
        lever = self._levers[names[0]]
        if shock.start > periods:
            raise InputError(
                f"start ({shock.start}) is after the last period ({periods}). Periods count from 1."
            )
        if lever.percent_only and shock.percent is None:
            raise InputError(f"{shock.variable} has no natural unit with this SAM. Use percent.")
        cells = [
            (name, index)
            for name in names
            for index in _select(name, shock.index, self._levers[name], self._groupings)
        ]
        base = {(n, index): float(self._levers[n].cells[index].value) for n, index in cells}
        for earlier in self._resolved:
            _refuse_two_levels(shock, cells, earlier)
        self._base |= base
        return _Resolved(shock, lever, _changes(shock, base, lever.is_amount))

    def _check_ranges(self, period: int | None) -> None:
        for (name, index), value in self.values(period).items():
            lever = self._levers[name]
            if value not in lever.allowed and self._base[name, index] in lever.allowed:
                when = "the long run" if period is None else f"period {period}"
                is_rate = name.endswith("rate") or "rate" in lever.units.split()
                hint = " A rate is a fraction: one point is 0.01." * is_rate
                raise InputError(
                    f"The shocks take {name} for {'.'.join(index)} to {value:.6g} in {when}. "
                    f"It must be {lever.allowed} ({lever.units}).{hint}"
                )

    def _describe(self, resolved: _Resolved) -> str:
        shock, lever = resolved.shock, resolved.lever
        before = [self._base[cell] for cell in resolved.changes]
        count = 1 if lever.is_amount else len(before)
        old, change = sum(before) / count, sum(resolved.changes.values()) / count
        what = shock.variable + (f" for {shock.index}" if shock.index else "") + shock.place()
        if len(before) > 1:
            what += f" ({'total' if lever.is_amount else 'mean'} of {len(before)} cells)"
        when = (
            f"in periods {shock.start} to {shock.end}"
            if shock.end
            else f"from period {shock.start}"
        )
        ramp = f", phased in over {shock.ramp} periods" if shock.ramp > 1 else ""
        return f"{what} goes from {old:,.6g} to {old + change:,.6g} ({lever.units}) {when}{ramp}"


def _select(
    name: str, wanted: str, lever: Lever, groupings: Sequence[Mapping[str, str]]
) -> list[Index]:
    """The cells that an index names: all, one, or those with a label, as in FIN or *.ROW."""
    if not wanted.strip():
        return list(lever.cells)
    labels = [label for labels in zip(*lever.cells, strict=True) for label in labels]
    # A group stands for its members, unless an account has the same label.
    taken = set(map(fold, set(labels)))
    groups = {
        a: [of[a] for of in groupings if a in of and fold(of[a]) not in taken] for a in set(labels)
    }
    folded = fold(wanted)
    # Only a name that is part of what was typed can help to match it.
    usable = {a: [n for n in (a, *groups[a], "*") if fold(n) in folded] for a in groups}

    def is_named(index: Index) -> bool:
        names = [usable[label] for label in index]
        alone = [name for name in chain(*names) if name != "*"]
        return any(fold(text) == folded for text in (*alone, *map(".".join, product(*names))))

    if found := list(filter(is_named, lever.cells)):
        return found
    valid = [*labels, *chain(*map(groups.__getitem__, labels))]
    valid += [".".join(index) for index in lever.cells] * ("." in wanted)
    raise InputError(f'{name} has no index "{wanted}". {suggest(wanted, valid)}')


def _changes(shock: Shock, base: dict[Cell, float], is_amount: bool) -> dict[Cell, float]:
    if shock.percent is not None:
        if shock.percent and not any(base.values()):
            raise InputError(
                f"{shock.variable} is zero here in the base year, so percent would change "
                "nothing. Use add or set."
            )
        return {cell: value * shock.percent / 100 for cell, value in base.items()}
    if not is_amount:
        return {
            c: shock.set - v if shock.set is not None else shock.add or 0.0 for c, v in base.items()
        }
    change = shock.set - sum(base.values()) if shock.set is not None else shock.add or 0.0
    weights = {cell: max(value, 0.0) for cell, value in base.items()}
    if not (total := sum(weights.values())):
        return dict.fromkeys(base, change / len(base))
    # Dividing first makes a cut of the whole amount exactly -1 times each cell.
    return {cell: change / total * weight for cell, weight in weights.items()}


def _refuse_two_levels(shock: Shock, cells: list[Cell], earlier: _Resolved) -> None:
    other = earlier.shock
    if shock.set is None and other.set is None:
        return
    is_apart = any(
        a.end is not None and a.end < b.start for a, b in ((shock, other), (other, shock))
    )
    shared = [index for name, index in cells if (name, index) in earlier.changes]
    if shared and not is_apart:
        raise InputError(
            f"an earlier shock also moves {shock.variable} for {'.'.join(shared[0])} in the same "
            "periods, and one of the two uses set. Give the earlier an end, or use add or percent."
        )
