"""The rest of the UK's input-output table: the UK's less Scotland's, on sectors common to both.

Output, value added, taxes and each buyer's total add up exactly. Cells move where they would not.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd
from scipy.sparse.csgraph import connected_components

from scotmod.calibration.balancing.gras import gras
from scotmod.calibration.official.imports import sparse_fit
from scotmod.calibration.official.trade import Origin
from scotmod.data.errors import InputError, some
from scotmod.data.io.table import IoTable
from scotmod.data.official.trade.codes import overlaps
from scotmod.data.sam.matrix import BUYERS, Sam

RECONCILING = "Reconciliation"
"""How the source of every entry that reconciles the two tables begins."""
_FINAL = ("household", "government", "investment", "stocks")
_ABROAD, _SCOTLAND = "rest_of_world", "rest_of_uk"
_OIL_AND_GAS = "06"
_FLOOR = 1e-6
"""Starting matrices get this share of an even spread, so any buyer may buy any product."""


@dataclass(frozen=True, eq=False)
class Remainder:
    """In `table`, the kind rest_of_uk is Scotland. `from_scotland` is product by buyer."""

    table: IoTable
    from_scotland: pd.DataFrame
    uk_output: pd.Series
    origins: list[Origin]


def common_sectors(scottish: list[str], uk: IoTable) -> tuple[dict[str, str], dict[str, str]]:
    """Each table's industries, mapped to the smallest groups that neither table cuts across."""
    shared = overlaps(scottish, uk.industries)
    alone = [*shared.index[~shared.any(axis=1)], *shared.columns[~shared.any()]]
    if alone:
        raise InputError(
            f"{uk.source}: the Scottish and UK tables are matched by SIC 2007 code, and "
            f"{some(alone)} are in only one. Use tables of the whole economy, with their codes."
        )
    group = pd.Series(connected_components((shared @ shared.T).to_numpy())[1], scottish)
    ours = {j: ", ".join(group.index[group == group[j]]) for j in scottish}
    return ours, {j: ours[str(shared[j].idxmax())] for j in uk.industries}


def remainder(uk: IoTable, scotland: Sam, into: dict[str, str]) -> Remainder:
    """`scotland` is on the common sectors already, and `into` maps the UK's industries to them."""
    sectors, (ruk,) = scotland.with_role("sector"), scotland.with_role("rest_of_uk")
    uses = {name: "government" if kind == "npish" else kind for name, kind in uk.uses.items()}
    whole = uk.cells.groupby(into | dict(uk.inputs)).sum().T.groupby(into | uses).sum().T
    own = _in_uk_terms(scotland)
    whole = whole.reindex_like(own).fillna(0.0)
    cells, output = whole - own, whole[sectors].sum() - scotland.table[sectors].sum()
    to_scotland = scotland.imports[ruk][scotland.with_role(*BUYERS)].sum(axis=1)
    sales = output - to_scotland - cells["stocks"][sectors]
    if short := list(sales.index[sales <= 0]):
        raise InputError(
            f"{uk.source}: the UK makes less of {some(short)} than Scotland makes and buys from "
            "the rest of the UK. Use tables of the same year and edition, both in £m."
        )
    origins = [_offshore(uk), *_passing_through(scotland, whole)]
    cells.loc[_ABROAD, _ABROAD] = 0.0

    buyers = [*sectors, *_FINAL[:-1]]
    made_in_uk = cells.loc[sectors, [*buyers, _ABROAD]]
    excess = -cells.loc[[_ABROAD], buyers].sum().clip(upper=0)
    cells.loc[_ABROAD, buyers] += excess
    bought = made_in_uk.sum().sub(excess, fill_value=0)[made_in_uk.columns].clip(lower=0)
    prior = made_in_uk.clip(lower=0) + _FLOOR * pd.DataFrame(
        sales.to_numpy()[:, None] * bought.to_numpy() / sales.sum(), sectors, bought.index
    )
    from_scotland = _from_scotland(scotland.table[ruk][sectors], prior[buyers], bought[buyers])
    scottish = from_scotland.reindex_like(prior).fillna(0.0)
    bought -= scottish.sum()
    local = (prior - scottish).clip(lower=_FLOOR * prior) * (bought > 0)
    local.loc[:] = gras(local, sales * bought.sum() / sales.sum(), bought)
    cells.loc[sectors, local.columns] = local
    cells[_SCOTLAND] = to_scotland
    cells.loc[_SCOTLAND] = from_scotland.sum()

    # Scotland's SAM has non-profit bodies within government, so the UK's share is used.
    share = uk.use("npish").sum() / uk.use("npish", "government").sum()
    cells["npish"], cells["government"] = (s * cells["government"] for s in (share, 1 - share))
    table = IoTable(
        cells.fillna(0.0),
        output,
        {kind: kind for kind in cells.index if kind not in sectors},
        {kind: kind for kind in cells.columns if kind not in sectors},
        year=uk.year,
        source=uk.source,
    )
    origins += _moved(made_in_uk, local + scottish, float(excess.sum()), from_scotland)
    return Remainder(table, from_scotland, whole[sectors].sum(), origins)


def visits_to_scotland(scotland: Sam) -> float:
    """What the rest of the UK's residents pay in Scotland: as visitors, and in taxes on goods."""
    (ruk,) = scotland.with_role("rest_of_uk")
    return float(scotland.table[ruk][scotland.with_role("tourism", "tax")].sum())


def _in_uk_terms(scotland: Sam) -> pd.DataFrame:
    """Scotland's part of each cell of the UK's table. Goods from either region are the UK's own.

    Visitors from the rest of the UK are among its households, and others' spending is exports.
    """
    table, sectors = scotland.table, scotland.with_role("sector")
    (ruk,) = scotland.with_role("rest_of_uk")
    lines = {
        "wages": scotland.with_role("labour"),
        "surplus": scotland.with_role("surplus"),
        "product_tax": scotland.with_kind("vat", "product_taxes"),
        "production_tax": scotland.with_kind("business_rates", "production_taxes"),
        _ABROAD: scotland.with_role(_ABROAD),
    }
    inputs = pd.DataFrame({kind: table.loc[accounts].sum() for kind, accounts in lines.items()}).T
    rows = pd.concat([table.loc[sectors] + scotland.imports[ruk], inputs])
    rows.loc[[*sectors, _ABROAD], ruk] = 0.0
    columns = rows[sectors].assign(
        **{role: rows[scotland.with_role(role)].sum(axis=1) for role in _FINAL}
    )
    columns["household"] += rows[ruk]
    columns[_ABROAD] = pd.concat([table.loc[sectors], inputs])[lines[_ABROAD]].sum(axis=1)
    for visitors in scotland.with_role("tourism"):
        at_home = table[ruk][visitors] / table[visitors].sum()
        columns["household"] += at_home * rows[visitors]
        columns[_ABROAD] += (1 - at_home) * rows[visitors]
    return columns


def _from_scotland(exports: pd.Series, prior: pd.DataFrame, bought: pd.Series) -> pd.DataFrame:
    """Every buyer of a product takes the same share of it from Scotland."""
    shares = prior.div(prior.sum(axis=1), axis="index").mul(exports.clip(lower=0), axis="index")
    if over := list(bought.index[shares.sum() > bought]):
        raise InputError(
            f"Scotland sells the rest of the UK more than {some(over)} buy there. Use tables of "
            "the same year and edition."
        )
    return sparse_fit(shares, shares.sum(axis=1), shares.sum())


def _offshore(uk: IoTable) -> Origin:
    wells = overlaps(uk.industries, [_OIL_AND_GAS])[_OIL_AND_GAS]
    added = uk.input("wages", "surplus", "production_tax")[uk.industries] @ wells
    how = (
        f"{RECONCILING}: the UK's table has it and Scotland's does not, so it is in the rest "
        f"of the UK. Its value added is {added:,.0f}. North Sea taxes are left out"
    )
    return Origin("Output of offshore oil and gas", "published", how, uk.output @ wells)


def _passing_through(scotland: Sam, whole: pd.DataFrame) -> list[Origin]:
    outside = scotland.with_role(_SCOTLAND, _ABROAD)
    return [
        Origin(entry, "published", f"{RECONCILING}: {how}", float(size))
        for entry, how, size in (
            (
                "The UK's re-exports",
                "imports that are sold on abroad are left out of both imports and exports",
                whole[_ABROAD][_ABROAD],
            ),
            (
                "Re-exports through Scotland",
                "left out of Scotland's trade; the rest of the UK deals with the seller directly",
                scotland.table.loc[outside, outside].to_numpy().sum(),
            ),
            (
                "Visits to Scotland",
                "taken off households' purchases in the rest of the UK, and off their incomes",
                visits_to_scotland(scotland),
            ),
        )
    ]


def _moved(
    before: pd.DataFrame, after: pd.DataFrame, imports: float, from_scotland: pd.DataFrame
) -> list[Origin]:
    over = -before.clip(upper=0)
    rows = (
        (
            "Scottish exports above the UK's",
            f"set to nothing for the rest of the UK; most in {over[_ABROAD].idxmax()}",
            over[_ABROAD].sum(),
        ),
        (
            "Scottish purchases above the UK's",
            "cells of UK-made goods that would be negative are set to nothing",
            over.drop(columns=_ABROAD).to_numpy().sum(),
        ),
        (
            "Scottish imports above the UK's",
            "set to nothing; that buyer takes fewer UK-made goods, which go into stocks",
            imports,
        ),
        (
            "Purchases moved to keep the totals",
            "by GRAS, so that each industry's sales and each buyer's purchases add up to the UK's",
            (after - before).abs().to_numpy().sum() / 2,
        ),
    )
    how = "Published by product; every buyer of a product takes the same share from Scotland"
    return [
        Origin("Purchases from Scotland", "assumed", how, float(from_scotland.to_numpy().sum())),
        *[Origin(entry, "estimated", f"{RECONCILING}: {h}", float(x)) for entry, h, x in rows],
    ]
