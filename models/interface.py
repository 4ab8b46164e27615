"""What a model shows to scenarios: the inputs that shocks can move, and the outputs reported."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from scotmod.calibration.parameters import Range
from scotmod.solver.system import EquationSystem, Term

Index: TypeAlias = tuple[str, ...]
Kind: TypeAlias = Literal["real", "nominal", "balance", "debt", "rate", "gain"]
"""How a result behaves and how its change is shown.

A real result ignores the price level and a nominal one moves with it. A balance or a debt moves
with it, can have either sign, and is read as a difference. A debt has no long-run value. A change
in a rate is read in points. A gain is real, and is read as a difference.
"""
POSITIVE = Range(0, brackets="()")
NOT_NEGATIVE = Range(0)


@dataclass(frozen=True)
class Lever:
    """Exogenous variables that a shock can move, by index.

    For amounts, a shock's `add` or `set` is the total over the cells that it selects. For rates
    and index numbers, it applies to each.
    """

    cells: Mapping[Index, Term]
    units: str
    allowed: Range
    is_amount: bool = False
    percent_only: bool = False


@dataclass(frozen=True)
class Output:
    """A reported variable, by index. The empty index is a scalar or a total."""

    cells: Mapping[Index, Term]
    label: str
    units: str
    kind: Kind


def indexed(cells: Term) -> dict[Index, Term]:
    """A Pyomo component, a mapping or one term, with every index as a tuple."""
    if not hasattr(cells, "items"):
        return {(): cells}
    return {
        () if key is None else key if isinstance(key, tuple) else (str(key),): term
        for key, term in cells.items()
    }


def with_total(parts: Mapping[Any, Term], total: Term | None = None) -> dict[Any, Term]:
    """The parts, with their sum or a given `total` first, under the empty index."""
    return {(): sum(parts.values()) if total is None else total, **dict(parts.items())}


class Reporting(EquationSystem):
    """An equation system that says what can be shocked and what is reported."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.levers: dict[str, Lever] = {}
        self.outputs: dict[str, Output] = {}

    def shockable(
        self,
        name: str,
        cells: Term,
        units: str,
        allowed: Range = POSITIVE,
        *,
        is_amount: bool = False,
        percent_only: bool = False,
    ) -> None:
        """Let a scenario shock these exogenous variables under `name`."""
        if indexed(cells):
            self.levers[name] = Lever(indexed(cells), units, allowed, is_amount, percent_only)

    def report(self, name: str, cells: Term, label: str, units: str, kind: Kind = "real") -> None:
        """Put a term, or a mapping of terms by index, in the results under `name`."""
        self.outputs[name] = Output(indexed(cells), label, units, kind)
