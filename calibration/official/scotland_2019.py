"""The bundled 2019 SAMs: official totals by sector and institution, with cells from 2009 by GRAS.

`quote` writes the totals of a region's SAM that was built from the official files, and `estimate`
makes a SAM from those totals alone. `benchmarks/scotland_2019.py --remake` runs both.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from scotmod.calibration.balancing.balance import balance
from scotmod.calibration.balancing.gras import gras
from scotmod.calibration.official.imports import sparse_fit
from scotmod.data.sam.bundled_sams import SCOTLAND_2019, label_2019, scotland_2009
from scotmod.data.sam.mappings import GOODS_SECTORS
from scotmod.data.sam.matrix import BUYERS, EXTERNAL, Sam
from scotmod.data.sam.read_write import write_sam

_POOLED = {"sector": "sectors", "household": "households", "government": "governments"}
"""A sector's sales are quoted to all the accounts of each of these roles together."""
_FLOOR = 1e-3
"""Starting matrices get this share of an even spread, so 2009's zeros need not stay zero."""


def quote(sam: Sam, folder: Path) -> None:
    """Write a SAM's accounts, and its totals by sector and by institution in whole £m."""
    sectors, table = sam.with_role("sector"), sam.table
    pools = {account: _POOLED.get(role, account) for account, role in sam.roles.items()}
    merged = dict.fromkeys(sectors, "sectors")
    imported = sum(matrix.loc[list(GOODS_SECTORS)].sum() for matrix in sam.imports.values())
    goods = pd.Series(imported)
    jobs = pd.DataFrame(sam.employment)
    by_sector = [
        table[sectors]
        .rename(index=merged)
        .groupby(level=0, sort=False)
        .sum()
        .T.add_prefix("pays_"),
        table.loc[sectors].T.groupby(pools, sort=False).sum().T.add_prefix("sells_"),
        pd.DataFrame({f"product_from_{r}": m.sum(axis=1) for r, m in sam.imports.items()}),
        goods[sectors].to_frame("imported_goods"),
        jobs.add_prefix("fte_"),
    ]
    totals = pd.concat(by_sector, axis=1).round().astype(int)
    _write(totals.loc[:, totals.any()].rename_axis("sector"), folder / "sector_totals.csv")
    flows = sam.aggregate(merged).table.drop(columns="sectors").T.stack().round().astype(int)
    flows = flows[flows != 0].rename_axis(["payer", "receiver"])
    _write(pd.Series(flows).to_frame("amount"), folder / "institution_totals.csv")
    final = [buyer for buyer in sam.with_role(*BUYERS, *EXTERNAL) if buyer not in sectors]
    accounts = {
        "role": sam.roles,
        "kind": sam.kinds,
        "group": sam.groups,
        "name": sam.names,
        "population": {h: f"{people:.0f}" for h, people in sam.population.items()},
        "imported_goods": {buyer: f"{goods[buyer]:.0f}" for buyer in final},
    }
    _write(
        pd.DataFrame(accounts).reindex(sam.accounts).rename_axis("account"), folder / "accounts.csv"
    )


def estimate(folder: Path = SCOTLAND_2019) -> Sam:
    """The SAM that meets the quoted totals, but for their rounding, and is nearest 2009's."""
    accounts = pd.read_csv(folder / "accounts.csv", index_col=0)
    totals = pd.read_csv(folder / "sector_totals.csv", index_col=0).astype(float)
    flows = pd.read_csv(folder / "institution_totals.csv", index_col=[1, 0])["amount"]
    sectors, old = list(totals.index), scotland_2009().table
    table = flows.unstack().reindex(index=accounts.index, columns=accounts.index).fillna(0.0)
    for account in accounts.index:
        if f"pays_{account}" in totals:
            table.loc[account, sectors] = totals[f"pays_{account}"]
        if f"sells_{account}" in totals:
            table.loc[sectors, account] = totals[f"sells_{account}"]
    spent = pd.concat([totals["pays_sectors"], flows.xs("sectors")])
    for role, pool in _POOLED.items():
        buyers = list(accounts.index[accounts["role"] == role])
        prior = old.loc[sectors, [b if b in old else "government" for b in buyers]]
        bought = spent.reindex(buyers, fill_value=0)
        table.loc[sectors, buyers] = _fit(prior, totals[f"sells_{pool}"], bought).to_numpy()
    table = table.rename_axis(index=None, columns=None)
    sam = balance(label_2019(table, {}, folder)).sam
    goods = pd.concat([totals["imported_goods"], accounts["imported_goods"].dropna()])
    return label_2019(sam.table, _imports(sam, totals, goods), folder)


def store(sam: Sam, folder: Path) -> None:
    """Write the estimated cells, so that loading them needs no solver."""
    write_sam(sam, folder / "cells.csv")
    lines = pd.concat(sam.imports, names=["origin", "product"])[sam.with_role(*BUYERS, *EXTERNAL)]
    lines.to_csv(folder / "imports.csv", float_format="%.12g", lineterminator="\n")


def _imports(sam: Sam, totals: pd.DataFrame, goods_bought: pd.Series) -> dict[str, pd.DataFrame]:
    """Goods and services each start like local purchases. Their sum is then split by origin.

    A fall in stocks of imports is spread over all imported goods.
    """
    products = totals.filter(like="product_from_").rename(
        columns=lambda name: name.removeprefix("product_from_")
    )
    sectors, goods = list(totals.index), list(GOODS_SECTORS)
    spread = products.loc[goods] / products.loc[goods].sum()
    falls = {
        origin: pd.DataFrame(
            {
                b: spread[origin] * sam.table[b][origin]
                for b in goods_bought.index[goods_bought < 0]
            },
            sectors,
        ).fillna(0.0)
        for origin in products
    }
    products -= pd.DataFrame({origin: fall.sum(axis=1) for origin, fall in falls.items()})
    goods_bought = goods_bought[goods_bought >= 0]
    buyers = list(goods_bought.index)
    services = [sector for sector in sectors if sector not in goods]
    local, bought = sam.table.loc[sectors, buyers].abs(), sam.table.loc[products.columns, buyers]
    services_bought = (bought.sum() - goods_bought).round().clip(lower=0)
    everywhere = pd.concat(
        _fit(local.loc[rows], products.loc[rows].sum(axis=1), columns)
        for rows, columns in ((goods, goods_bought), (services, services_bought))
    )
    matrices = {}
    for origin, rows in products.items():
        columns = bought.loc[origin].squeeze()
        matrices[str(origin)] = sparse_fit(
            _floored(everywhere, rows, columns), rows * columns.sum() / rows.sum(), columns
        ).join(falls[origin])
    return matrices


def _fit(prior: pd.DataFrame, rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    """GRAS, with the rows scaled to take up what rounding leaves between the two sets of totals."""
    cells = gras(_floored(prior, rows, columns), rows * columns.sum() / rows.sum(), columns)
    return pd.DataFrame(cells, index=rows.index, columns=columns.index)


def _floored(prior: pd.DataFrame, rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    even = np.outer(rows, columns) / rows.sum()
    cells = np.where(even > 0, prior.to_numpy() + _FLOOR * even, 0.0)
    return pd.DataFrame(cells, index=rows.index, columns=columns.index)


def _write(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path, lineterminator="\n")
