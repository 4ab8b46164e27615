"""What a model shows to scenarios: the inputs that shocks can move, and the outputs reported."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from scotmod.calibration.parameters import Range
from scotmod.solver.system import Term

Index: TypeAlias = tuple[str, ...]
Kind: TypeAlias = Literal["real", "nominal", "balance", "debt"]
"""Whether a result ignores the price level or moves with it. A balance or a debt moves with it,
can have either sign, and is best read as a difference. A debt has no long-run value."""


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
