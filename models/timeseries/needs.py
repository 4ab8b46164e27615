"""The figures that some equations need and the data lack."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from scotmod.data.errors import InputError, suggest
from scotmod.models.timeseries.equation import Equation
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.workspace import Workspace


def require(space: Workspace, equations: Iterable[Equation]) -> list[str]:
    """Raise, naming series and periods, at missing data. Give the names of any other gaps.

    Those are in a branch of @recode that is not taken, or not known yet to be taken.
    """
    lacking: dict[str, tuple[Equation, Expr, set[int]]] = {}
    spared: dict[str, None] = {}
    gaps_of: dict[str, Any] = {}
    for equation in equations:
        for leaf in equation.leaves():
            if leaf.key not in gaps_of:
                gaps = np.isnan(space.values(leaf)) & ~space.is_unknown(leaf, space.rows)
                is_absent = leaf.kind == "missing" and _is_absent(space, leaf.name)
                gaps_of[leaf.key] = gaps | is_absent if is_absent or gaps.any() else None
        if all(gaps_of[leaf.key] is None for leaf in equation.leaves()):
            continue
        for leaf, is_used in _in_use(space, equation):
            if (gaps := gaps_of[leaf.key]) is not None:
                spared[name := leaf.name or leaf.key] = None
                if (rows := space.rows[gaps & is_used] - leaf.lag).size:
                    lacking.setdefault(name, (equation, leaf, set()))[2].update(rows.tolist())
    if lacking:
        lines = [_lack(space, e, leaf, sorted(rows)) for e, leaf, rows in [*lacking.values()][:8]]
        more = [f"... and {len(lacking) - 8} more series."] * (len(lacking) > 8)
        raise InputError("\n".join([*lines, *more]))
    return list(spared)


def _is_absent(space: Workspace, name: str) -> bool:
    """Whether a series is unknown. Without this check, @isna of a misspelt name is always true."""
    model = space.model
    return name in space.column and not any(
        name in names for names in (model.equations, model.add_factors, space.known)
    )


def _in_use(space: Workspace, equation: Equation) -> list[tuple[Expr, Any]]:
    """Each leaf, with the periods in which the equation's value is known to depend on it."""
    found = []
    for side in (equation.left, equation.right):
        values = space.by_node(side, space.rows)
        used = {id(side): np.ones(len(space.rows), dtype=bool)}
        for node in reversed(side.nodes):
            masks = [used[id(node)]] * len(node.parts)
            if node.kind == "recode":
                test = values[id(node.parts[0])]
                masks[1:] = masks[0] & (np.abs(test) > 0), masks[0] & (test == 0)
            for part, mask in zip(node.parts, masks, strict=True):
                used[id(part)] = used.get(id(part), False) | mask
        found += [(leaf, used[id(leaf)]) for leaf in side.leaves()]
    return found


def _lack(space: Workspace, equation: Equation, leaf: Expr, rows: list[int]) -> str:
    name, start = leaf.name, f"The equation for {equation.variable}"
    if leaf.kind == "statistic":
        return (
            f"{start} needs {leaf!r}, which the data do not give. It is always taken from the "
            "data, and not from the solution. Supply its series for those dates."
        )
    dates = f"{space.periods[rows[0]]}"
    if len(rows) > 1:
        is_run = rows[-1] - rows[0] == len(rows) - 1
        dates += (
            f" to {space.periods[rows[-1]]}" if is_run else f" and {len(rows) - 1} later periods"
        )
    if name == "NA":
        return f"{start} gives NA for {dates}, and a result may not be missing. Give a number."
    need = f"{start} needs {name} for {dates}"
    if name in space.model.equations and space.is_actual(leaf):
        return f"{need}, and the data have no figure. A static solution takes lags from the data."
    if name in space.model.equations and space.unknown and rows[0] > space.rows[-1]:
        return (
            f"{need}, after the last period, and the data have no figure. Supply it, or set "
            'terminal to "level", "difference" or "growth".'
        )
    if name in space.known:
        return f"{need}, and the data have no figure. Supply it."
    hint = suggest(name, [known for known in space.known if known not in space.column])
    if leaf.number:
        hint = f"If it is a vector, give its elements, as in @coef {name}({leaf.number:g}) = 0.5."
    elif not hint.startswith("Did"):
        hint = "Add it."
    return f"{need}, and the data have no such series. {hint}"
