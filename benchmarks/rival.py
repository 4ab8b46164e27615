"""The same SAM and the nearest closure in cgelab, a NumPy CGE toolkit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cgelab
import numpy as np
import pandas as pd

from scotmod import Sam

_MERGED = {
    "labour": "f_lab",
    "surplus": "f_cap",
    "household": "hh_all",
    "corporation": "hh_all",
    "government": "gov",
    "tax": "gov",
    "direct_tax": "gov",
    "investment": "s_i",
    "stocks": "s_i",
    "tourism": "row",
    "rest_of_uk": "row",
    "rest_of_world": "row",
}


def converted(sam: Sam) -> pd.DataFrame:
    """cgelab's accounts: activities apart from commodities, and imports bought by commodities."""
    sectors = [j for j in sam.with_role("sector") if sam.table[j].sum() > 0]
    labels = {a: _MERGED.get(role, a) for a, role in sam.roles.items()}
    table = sam.table.groupby(labels).sum().T.groupby(labels).sum().T
    others = list(dict.fromkeys(_MERGED.values()))
    made, sold = [f"a_{j}" for j in sectors], [f"c_{j}" for j in sectors]
    new = pd.DataFrame(0.0, [*made, *sold, *others], [*made, *sold, *others])
    new.loc[sold + others, made + others] = table.loc[sectors + others, sectors + others].to_numpy()
    output = table[sectors].sum().to_numpy()
    new.loc[made, sold] = np.diag(output)
    for buyer in (*made, "hh_all", "gov", "s_i"):
        like = new.loc[sold, buyer].clip(lower=0).to_numpy()
        like = like if like.any() else output
        imports = new.loc["row", buyer] * like / like.sum()
        new.loc[sold, buyer] += imports
        new.loc["row", sold] += imports
        new.loc["row", buyer] = 0.0
    # A negative surplus becomes a subsidy, and negative investment an import.
    losses, run_down = new.loc["f_cap", made].clip(upper=0), new.loc[sold, "s_i"].clip(upper=0)
    new.loc["f_cap", made] -= losses
    new.loc["gov", made] += losses
    new.loc[sold, "s_i"] -= run_down
    new.loc["row", sold] -= run_down
    # It reads few flows between institutions, so only taxes and saving close their accounts.
    new.loc[others, others] = 0.0
    for factor in ("f_lab", "f_cap"):
        new.loc["hh_all", factor] = new.loc[factor].sum()
    new.loc["gov", "hh_all"] = max(new["gov"].sum() - new.loc["gov"].sum(), 0.0)
    for saver in ("hh_all", "gov", "row"):
        new.loc["s_i", saver] = new.loc[saver].sum() - new[saver].sum()
    return new


def calibrated(table: pd.DataFrame, *, export_demand: float | None) -> Any:
    """With no `export_demand` elasticity, the region sells all it likes at world prices."""
    spec = cgelab.ModelSpec(
        sigma_va=0.3,
        sigma_armington=2.0,
        export_rule="cet",
        export_demand=export_demand,
        numeraire_factor="f_cap",
    )
    return cgelab.calibrate(cgelab.SAM.from_square(table), spec)


def path(
    economy: Any, table: pd.DataFrame, sector: str | None, periods: int, tick: Callable[[], None]
) -> None:
    """With the world price of any `sector`'s exports 2% higher. `tick` is called a period."""
    prices = np.array([1 + 0.02 * (c == f"c_{sector}") for c in table.index if c.startswith("c_")])

    def shock(year: int, period: int) -> Any:
        if period:
            tick()
        return cgelab.Scenario(export_price=prices if sector else None)

    # The user cost of capital at which the base year is a steady state, as it is in AMOSKI.
    user_cost = 0.15 * table.loc["f_cap"].sum() / table["s_i"].sum()
    growth = cgelab.Growth(depreciation=0.15, discount=user_cost - 0.15)
    closure = cgelab.Closure(labour="wage_curve", natural_unemployment=0.06)
    cgelab.run_path(economy, closure, years=range(periods), scenario=shock, growth=growth)
    tick()
