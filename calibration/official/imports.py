"""Imports by product and buyer. Only the totals by product and by buyer are published."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.calibration.balancing.gras import gras, iterate, margins_problem
from scotmod.data.official.trade.codes import is_good, overlaps
from scotmod.data.official.trade.uk import UkUse
from scotmod.data.sam.matrix import Sam

RE_EXPORTS = "re-exports"
"""The column for imports that are sold on unchanged, which no buyer in Scotland uses."""
NEGLIGIBLE = 0.01
"""A cell is dropped if it is below this share of both its row's and its column's total."""
_FLOOR = 1e-4
"""Starting matrices get this share of an even spread, so any buyer may buy any product."""
_UK_BUYER = {"household": "households", "government": "government", "investment": "investment"}


def prior_imports(sam: Sam, uk: UkUse, visitors: pd.Series, *, from_uk: bool) -> pd.DataFrame:
    """The UK's pattern on the SAM's sectors and buyers, but for stocks. Only its shape counts.

    What comes from the rest of the UK includes much that the UK does not import, such as building
    work, so it follows the UK's purchases from all sources. Government's imports are goods, from
    either origin. `visitors` is visitors' spending by product, imported at households' rates.
    """
    sectors, households = sam.with_role("sector"), sam.with_role("household")
    products = overlaps(sectors, uk.imported.index)
    imported, domestic = (products @ use.clip(lower=0) for use in (uk.imported, uk.domestic))
    use = imported + domestic if from_uk else imported
    industries = overlaps(use.columns, sectors)
    prior = use @ industries
    for role, column in _UK_BUYER.items():
        for buyer in sam.with_role(role):
            prior[buyer] = (imported if role == "government" else use)[column]
    prior[households] *= _tastes(sam.table.loc[sectors, households])
    bought = imported["households"] + domestic["households"]
    for buyer in sam.with_role("tourism"):
        prior[buyer] = visitors * imported["households"] / bought.where(bought > 0, 1)
    goods = pd.Series(map(is_good, sectors), index=sectors)
    prior /= prior.sum().where(prior.sum() > 0, 1)
    prior += _FLOOR / len(sectors)
    prior[RE_EXPORTS] = goods * (use["exports"] / use["exports"].sum() + _FLOOR)
    return prior


def _tastes(purchases: pd.DataFrame) -> pd.DataFrame:
    """Each household group's share of a local product, or of them all if none buys that one."""
    purchases = purchases.clip(lower=0)
    purchases.loc[purchases.sum(axis=1) == 0] = purchases.sum().to_numpy()
    return purchases.div(purchases.sum(axis=1), axis=0)


def sparse_fit(prior: pd.DataFrame, rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    """The prior moved to these totals by GRAS, and again without its negligible cells.

    If the totals cannot be met with so few cells, fewer are dropped.
    """
    totals = rows[prior.index].to_numpy(), columns[prior.columns].to_numpy()
    names = list(map(str, prior.index)), list(map(str, prior.columns))
    full = gras(prior * np.outer(totals[0] > 0, totals[1] > 0), *totals, names)
    smaller_total = np.minimum.outer(*totals)
    for share in NEGLIGIBLE / 2.0 ** np.arange(6):
        kept = np.where(full >= share * smaller_total, full, 0.0)
        problem = margins_problem(kept, *totals)
        if (values := iterate(problem, *totals)) is not None:
            kept[problem.rows, problem.columns] = values
            return pd.DataFrame(kept, index=prior.index, columns=prior.columns)
    return pd.DataFrame(full, index=prior.index, columns=prior.columns)
