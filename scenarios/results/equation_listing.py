"""A model's equations, as a table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from scotmod.models.timeseries import Model
    from scotmod.solver import EquationSystem


@dataclass(frozen=True, eq=False)
class Listing:
    """A model's equations: a `table` row for each equation or indexed family, and their `count`."""

    table: pd.DataFrame
    count: int
    endogenous: list[str]
    exogenous: list[str]


def list_time_series(model: Model) -> Listing:
    model.check()
    rows = [
        (e.block, name, "identity" if e.is_identity else e.origin, e.text, e.comment)
        for name, e in model.equations.items()
    ]
    table = pd.DataFrame(rows, columns=["block", "variable", "kind", "equation", "about"])
    return Listing(table, len(rows), model.endogenous, model.exogenous)


def list_system(m: EquationSystem) -> Listing:
    from pyomo.core import Var

    pairs = [
        (v.parent_component(), e.parent_component()) for v, e in m.equation_of.items() if e.active
    ]
    rows = [
        (m.block_of[e.name], v.name, f"{len(e)} of these", e.name, e.doc or "") for v, e in pairs
    ]
    table = pd.DataFrame(
        dict.fromkeys(rows).keys(), columns=["block", "variable", "kind", "equation", "about"]
    )
    fixed = [v.parent_component().name for v in m.component_data_objects(Var) if v.fixed]
    return Listing(table, len(pairs), list(table["variable"].unique()), list(dict.fromkeys(fixed)))
