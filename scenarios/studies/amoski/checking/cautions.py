"""Warnings about a solution that meets every equation but could still mislead."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from scotmod.data.errors import some
from scotmod.data.sam.regions import PREFIXES, REST
from scotmod.scenarios.results.checks import TOLERANCE
from scotmod.scenarios.results.measures import LONG_RUN
from scotmod.scenarios.studies.amoski.simulation import Simulation, Solution


def rigid_sectors(simulation: Simulation) -> list[str]:
    """The sectors whose desired capital always equals their actual capital."""
    return [
        PREFIXES[region] + j
        for region, m in simulation.economies.items()
        for j in m.capital_users
        if m.options.expectations != "forward" and m.value_added_elasticity[j].value == 0
    ]


def zigzags(simulation: Simulation, solutions: Mapping[str, Solution], settled: int) -> str:
    """The stock, if any, that ends the path in the widest zigzag whose steps do not shrink."""
    path = np.array([s.values for period, s in solutions.items() if period != LONG_RUN])
    is_stock = simulation.rows_of("labour_force", "sector_capital")
    stocks = path[max(settled - 2, 0) :, is_stock][-5:]
    if len(stocks) < 5:
        return ""
    moves = np.diff(stocks, axis=0) / np.abs(stocks).max(axis=0)
    zigzag = (moves[1:] * moves[:-1] < 0).all(axis=0) & (np.abs(moves[-1]) > 1e-7)
    widths = np.abs(moves[-1]) * (zigzag & (np.abs(moves[-1]) > 0.95 * np.abs(moves[-3])))
    widest = simulation.keys[np.flatnonzero(is_stock)[widths.argmax()]]
    return " ".join(widest).strip() if widths.any() else ""


def cautions(
    simulation: Simulation, solutions: Mapping[str, Solution], settled: int
) -> Iterator[str]:
    """Warn of unbalanced accounts, negative investment, zigzags and capital that cannot move.

    `solutions` are by period, and `settled` is the period by which the shocks stop changing.
    """
    gaps = np.array([simulation.imbalances(s) for s in solutions.values()], dtype=float).max(axis=0)
    if gaps.max() > TOLERANCE:
        accounts = simulation.base.accounts
        leaking = [accounts[k] for k in np.argsort(-gaps) if gaps[k] > TOLERANCE]
        yield (
            f"Warning: receipts and payments differ in {some(leaking)}, so a block loses or "
            "creates money. Do not use these results."
        )
    path = np.array([s.values for period, s in solutions.items() if period != LONG_RUN])
    negative = simulation.rows_of("sector_investment") & (path.min(axis=0) < 0)
    if negative.any():
        keys = [simulation.keys[k] for k in np.flatnonzero(negative)]
        sectors = [name.removesuffix("sector_investment") + j for name, j in keys]
        yield (
            f"Gross investment is negative for a time in {some(sectors)}: the model lets a sector "
            "sell its capital back. A smaller or ramped shock avoids this."
        )
    if stock := zigzags(simulation, solutions, settled):
        remedy = (
            "Investment overshoots: try --set parameters.capital_adjustment_speed=0.15."
            if stock.removeprefix(PREFIXES[REST]).startswith("sector_capital")
            else "Lower the migration elasticities or capital_adjustment_speed."
        )
        yield (
            f"Warning: the path zigzags without settling, most of all in {stock}, so it does not "
            f"lead to the long run. {remedy}"
        )
    if rigid := rigid_sectors(simulation):
        yield (
            f"With a value_added_elasticity of 0, capital stays at its base along the path in "
            f"{some(rigid)}. The long run shown is the one in which capital earns its user cost."
        )
