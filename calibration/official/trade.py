"""A SAM's trade in detail: an import matrix for each origin, and the world as three partners."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from scotmod.calibration.official.imports import (
    NEGLIGIBLE,
    RE_EXPORTS,
    prior_imports,
    sparse_fit,
)
from scotmod.calibration.official.partners import (
    PARTNERS,
    PartnerFigures,
    export_shares,
    import_shares,
    travel_shares,
)
from scotmod.data.errors import InputError, some
from scotmod.data.official.folder import DataFolder
from scotmod.data.official.trade.codes import classes, is_good, overlaps
from scotmod.data.official.trade.partners import read_export_statistics, read_regional_trade
from scotmod.data.official.trade.scottish import read_scottish_exports, read_scottish_imports
from scotmod.data.official.trade.uk import UkUse, read_uk_goods_trade, read_uk_use
from scotmod.data.sam.mappings import GOODS_SECTORS, amos25_spanned
from scotmod.data.sam.matrix import BUYERS, EXTERNAL, Sam, require_balanced

_MOST_SCALING = 0.25
"""Beyond this, the table and the imports by product cannot be of one year and place."""
_NOTHING = 1e-3
"""In £m. The published tables have tiny values, of either sign, where they mean zero."""
_ACCOMMODATION = "55"
_PLACES = {"rest_of_uk": "the rest of the UK", "rest_of_world": "the rest of the world"}


class Origin(NamedTuple):
    """An entry, whether it is published, estimated or assumed, how, and its size in £m."""

    entry: str
    status: str
    source: str
    size: float


@dataclass(frozen=True, eq=False)
class Traded:
    """A SAM with its trade in detail, and where each part of that came from.

    `figures` and `uk` are what was read on the way.
    """

    sam: Sam
    origins: list[Origin]
    figures: PartnerFigures
    uk: UkUse


def with_trade(sam: Sam, folder: DataFolder, year: int) -> Traded:
    """Split the world into EU, US and OTHER, and give them and the rest of the UK import matrices.

    The SAM's sectors must be labelled by SIC code. Merging the three again gives its own cells.
    """
    ruk, world = _externals(sam)
    detail = read_scottish_imports(folder.take("scottish_imports", year), year)
    detail = detail.where(detail > _NOTHING, 0.0)
    visitors = read_scottish_exports(folder.take("scottish_exports", year), year)
    uk = read_uk_use(folder.take_nearest("uk_io_product", year))
    figures = PartnerFigures(
        read_export_statistics(folder.take_nearest("scottish_export_statistics", year), year),
        read_uk_goods_trade(folder.take_nearest("uk_supply_use", year), year),
        read_regional_trade(folder.take_nearest("subnational_goods", year)),
        read_regional_trade(folder.take_nearest("subnational_services", year)),
    )
    origins: list[Origin] = []
    homes = _homes(sam, detail.sum(axis=1), origins)
    visits = homes @ visitors.filter(like="travel").sum(axis=1).reindex(detail.index).fillna(0)
    whole = pd.DataFrame({ruk: 1.0}, index=detail.index)
    matrices: dict[str, pd.DataFrame] = {}
    for region, column, shares, travel in (
        (ruk, "RUK", whole, whole.iloc[0]),
        (world, "ROW", import_shares(list(detail.index), figures), travel_shares(figures)),
    ):
        away = homes @ detail[f"{column} travel"]
        matrices |= _matrices(
            sam,
            region,
            prior_imports(sam, uk, visits, from_uk=region == ruk),
            homes @ shares.mul(detail[column], axis=0),
            pd.DataFrame({partner: away * share for partner, share in travel.items()}),
            origins,
        )
    sectors = sam.with_role("sector")
    exports = export_shares(sam.table[world][sectors], sam.table[sectors].sum(), figures)
    split = split_world(sam, world, matrices, exports)
    require_balanced(split, "The SAM with trade by partner")
    return Traded(split, origins + _methods(split, figures, uk.year), figures, uk)


def official_goods_imports(folder: DataFolder, year: int) -> float:
    """Scotland's imports of goods from everywhere, with what residents buy elsewhere, in £m."""
    detail = read_scottish_imports(folder.take("scottish_imports", year), year)
    return float(detail.loc[[code for code in detail.index if is_good(code)]].to_numpy().sum())


def goods_imports(sam: Sam) -> float | None:
    """A SAM's imports of goods on that definition, or None if its labels do not say which are.

    Without an import matrix, a buyer's imports are spread like its local purchases, as AMOSKI
    does. Re-exports, which are all goods, are what the external accounts pay each other.
    """
    sectors, regions = sam.with_role("sector"), sam.with_role(*EXTERNAL)
    if len(spanned := amos25_spanned(sectors)) < len(sectors) or not sectors:
        return None
    goods = [sector for sector in sectors if spanned[sector][0] in GOODS_SECTORS]
    buyers = sam.with_role(*BUYERS)
    local = sam.table.loc[sectors, buyers].clip(lower=0)
    goods_share = local.loc[goods].sum() / local.sum().where(local.sum() > 0, 1)
    used = sum(
        sam.imports[region].loc[goods, buyers].to_numpy().sum()
        if region in sam.imports
        else sam.table.loc[[region], buyers].to_numpy()[0] @ goods_share.to_numpy()
        for region in regions
    )
    return float(used + sam.table.loc[regions, regions].to_numpy().sum())


def _externals(sam: Sam) -> tuple[str, str]:
    ruk, world = sam.with_role("rest_of_uk"), sam.with_role("rest_of_world")
    if len(ruk) != 1 or len(world) != 1 or sam.imports:
        raise InputError(
            "Scotland's trade in detail needs a table with one account for the rest of the UK "
            "and one for the rest of the world, and no import matrices. Use a Scottish table."
        )
    if uncoded := [sector for sector in sam.with_role("sector") if not classes(sector)]:
        raise InputError(
            f"Trade by product is matched to industries by SIC code, and {some(uncoded, 4)} have "
            "none. Use a table whose industries have their codes."
        )
    return ruk[0], world[0]


def _homes(sam: Sam, imports: pd.Series, origins: list[Origin]) -> pd.DataFrame:
    """A 0-1 matrix that assigns each product to its own sector, or another if that is empty."""
    sectors = sam.with_role("sector")
    homes, output = overlaps(sectors, imports.index), sam.table[sectors].sum()
    if lost := [str(product) for product, count in homes.sum().items() if count != 1]:
        raise InputError(
            f"The products {some(lost)} of Scotland's imports do not each belong to one of the "
            "table's industries. Use a table and imports of the same edition."
        )
    spanned = amos25_spanned(sectors)
    for empty in (sector for sector in sectors if output[sector] <= 0):
        kin = [s for s in sectors if spanned.get(s) == spanned.get(empty) and output[s] > 0]
        host = str(output[kin or sectors].idxmax())
        if amount := float(homes.loc[[empty]].to_numpy()[0] @ imports.to_numpy()):
            how = f"Scotland makes none, so they are entered under {sam.names.get(host, host)}"
            origins.append(
                Origin(f"Imports of {sam.names.get(empty, empty)}", "assumed", how, amount)
            )
        homes.loc[host] += homes.loc[empty]
        homes.loc[empty] = 0.0
    return homes


def _matrices(
    sam: Sam,
    region: str,
    prior: pd.DataFrame,
    products: pd.DataFrame,
    travel: pd.DataFrame,
    origins: list[Origin],
) -> dict[str, pd.DataFrame]:
    """A matrix for each partner, which together meet the region's row of the SAM.

    `products` and `travel` are sector by partner. What the SAM's buyers do not take is re-exported.
    """
    row, place = sam.table.loc[region], _PLACES[sam.roles[region]]
    buyers, households = row[sam.with_role(*BUYERS)], sam.with_role("household")
    published = float(products.to_numpy().sum() + travel.to_numpy().sum())
    sold_on = min(max(published - buyers.sum(), 0), max(row[sam.with_role(*EXTERNAL)].sum(), 0))
    scale = (buyers.sum() + sold_on) / published
    if abs(scale - 1) > _MOST_SCALING:
        raise InputError(
            f"Imports from {place} are {buyers.sum():,.0f} in the table, but {published:,.0f} in "
            "the file of imports by product. Use a table of the same year, in £m."
        )
    by_product, away = (scale * table.T.stack() for table in (products, travel))
    fixed = pd.DataFrame(0.0, index=by_product.index, columns=[*buyers.index, RE_EXPORTS])
    for household in households:
        fixed[household] = away * buyers[household] / buyers[households].sum()
    goods = by_product.where([is_good(sector) for _, sector in by_product.index], 0)
    goods = goods.where(goods > NEGLIGIBLE * goods.max(), 0)
    for buyer in (b for b in buyers.index if b not in prior.columns or buyers[b] < 0):
        fixed[buyer] = buyers[buyer] * goods / goods.sum()  # stocks, which may fall
    left = pd.concat([buyers, pd.Series({RE_EXPORTS: sold_on})]) - fixed.sum()
    free = [buyer for buyer in prior.columns if left[buyer] > 0]
    stacked = pd.concat(dict.fromkeys(products.columns, prior[free]))
    rows = by_product - fixed.drop(columns=households).sum(axis=1)
    fixed[free] += sparse_fit(stacked, rows, left)
    origins += [
        Origin(f"Imports from {place}, by product", "published", "Imports detail", published),
        Origin(
            f"Residents' spending in {place}",
            "assumed",
            "Published by product; all taken for households', shared like their other imports",
            float(away.sum()),
        ),
        Origin(
            f"Re-exports of imports from {place}",
            "published",
            "Paid between external accounts, which have columns for them in the import matrices",
            float(sold_on),
        ),
    ]
    if abs(scale - 1) > 1e-4:
        how = f"Balancing item: every product is scaled by {scale:.4f} to meet the table's total"
        gap = float((scale - 1) * published)
        origins.append(Origin(f"Imports from {place}, not by product", "estimated", how, gap))
    return {partner: pd.DataFrame(fixed.loc[partner]) for partner in products.columns}


def split_world(
    sam: Sam, world: str, matrices: dict[str, pd.DataFrame], exports: pd.DataFrame
) -> Sam:
    """Split the world into partners.

    The EU and the US only trade, and lend their trade surplus. All other flows go to OTHER.
    """
    place = sam.accounts.index(world)
    order = [*sam.accounts[:place], *PARTNERS, *sam.accounts[place + 1 :]]
    table = sam.table.rename(index={world: "OTHER"}, columns={world: "OTHER"})
    table = table.reindex(index=order, columns=order, fill_value=0.0)
    sectors, buyers = list(exports.index), sam.with_role(*BUYERS)
    (ruk,), capital = sam.with_role("rest_of_uk"), sam.with_role("investment")[0]
    hotels = exports.loc[overlaps(sectors, [_ACCOMMODATION])[_ACCOMMODATION] > 0].mean()
    for partner in PARTNERS:
        table.loc[partner, buyers] = matrices[partner][buyers].sum()
        table.loc[sectors, partner] = exports[partner] * sam.table[world][sectors]
        for visitors in sam.with_role("tourism"):
            table.loc[visitors, partner] = hotels[partner] * sam.table[world][visitors]
    for partner in ("EU", "US"):
        table.loc[partner, ruk] = sold_on = matrices[partner][RE_EXPORTS].sum()
        table.loc["OTHER", ruk] = table[ruk]["OTHER"] - sold_on
        lent = table.loc[partner].sum() - table[partner].sum()
        table.loc[capital, [partner, "OTHER"]] += [lent, -lent]

    imports = {}
    for region, matrix in matrices.items():
        paid = table[[ruk, *PARTNERS]].T[region]
        onward = {to: matrix[RE_EXPORTS] * cell / paid.sum() for to, cell in paid.items() if cell}
        imports[region] = matrix[buyers].join(pd.DataFrame(onward))

    def kept(labels: Mapping[str, str]) -> dict[str, str]:
        return {account: text for account, text in labels.items() if account != world}

    return replace(
        sam,
        table=table,
        roles=kept(sam.roles) | dict.fromkeys(PARTNERS, "rest_of_world"),
        names=kept(sam.names) | PARTNERS,
        groups=kept(sam.groups) | dict.fromkeys(PARTNERS, "ROW"),
        imports=imports,
    )


def _methods(sam: Sam, figures: PartnerFigures, use_year: int) -> list[Origin]:
    table, sectors, partners = sam.table, sam.with_role("sector"), list(PARTNERS)
    survey, uk = f"Export Statistics Scotland for {figures.survey.year}", figures.uk.year
    regional = f"the ONS's subnational trade for {figures.goods.year}"
    bought = {region: float(matrix.to_numpy().sum()) for region, matrix in sam.imports.items()}
    sold = table.loc[sectors].sum()
    rows = [
        (
            "Imports by product and buyer",
            "estimated",
            f"The UK's use of imports in {use_year} (for the rest of the UK, of its own output "
            "too), moved to Scotland's totals by product and by buyer by GRAS",
            sum(bought.values()),
        ),
        (
            "Imports from the EU",
            "estimated",
            f"Goods by the UK's shares for each product in {uk}; services by {regional}",
            bought["EU"],
        ),
        (
            "Imports from the US",
            "assumed",
            f"Its share of non-EU imports in {regional}, the same for every good",
            bought["US"],
        ),
        (
            "Exports to the EU",
            "estimated",
            f"Shares by industry in {survey}; within one, goods differ as the UK's did in {uk}",
            sold["EU"],
        ),
        (
            "Exports to the US",
            "estimated",
            f"Its share of all non-EU exports in {survey}. Most goods have their shares of output "
            f"in Scottish Government (2025, Annex E); the rest is spread by {regional}",
            sold["US"],
        ),
        (
            "Visitors' spending, by partner",
            "assumed",
            "Shared like the exports of accommodation",
            table.loc[sam.with_role("tourism"), partners].to_numpy().sum(),
        ),
    ]
    rows += [
        (
            f"Net lending by the {partner}",
            "assumed",
            "Balancing item: its trade surplus with Scotland. Flows other than trade are OTHER's",
            table[partner][sam.with_role("investment")[0]],
        )
        for partner in ("EU", "US")
    ]
    return [Origin(entry, status, source, float(size)) for entry, status, source, size in rows]
