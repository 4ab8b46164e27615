"""The input-output table's cells, with its wages split by skill and its taxes by kind."""

from __future__ import annotations

import pandas as pd

from scotmod.calibration.building.missing_lines import shares_like_2009
from scotmod.calibration.official.figures import FINANCES, NATIONAL, Figures
from scotmod.calibration.official.institutions.ledger import BALANCING, SCOTTISH, Ledger
from scotmod.calibration.official.trade import Origin
from scotmod.data.bundled import SKILLS
from scotmod.data.errors import InputError
from scotmod.data.io.table import IoTable
from scotmod.data.official.trade.codes import division
from scotmod.data.sam.bundled_sams import HOUSEHOLDS, scotland_2009

POOLED = HOUSEHOLDS[0]
"""The account that holds all households' purchases, until they are shared among the groups."""
_ROWS = {
    "wages": SKILLS[0],
    "surplus": "ova",
    "product_tax": "product_taxes",
    "production_tax": "production_taxes",
    "rest_of_uk": "RUK",
    "rest_of_world": "ROW",
}
_COLUMNS = {
    "household": POOLED,
    "npish": SCOTTISH,
    "government": SCOTTISH,
    "investment": "capital",
    "stocks": "stocks",
    "tourism": "tourism",
    "rest_of_uk": "RUK",
    "rest_of_world": "ROW",
}
_EXEMPT = (53, 64, 65, 66, 68, 90, 91, 92, 93, 94)
"""SIC divisions whose sales are largely exempt from VAT, so that they cannot reclaim it."""
_PUBLIC_SERVICES = (84, 85, 86, 87, 88)


def enter_table(ledger: Ledger, table: IoTable, figures: Figures) -> None:
    """Every cell of a completed table keeps its amount, though some are shared among accounts."""
    rows = {name: _ROWS.get(kind, "ova") for name, kind in table.inputs.items()}
    columns = {name: _COLUMNS.get(kind, "stocks") for name, kind in table.uses.items()}
    merged = table.cells.rename(index=rows, columns=columns).groupby(level=0).sum()
    merged = merged.T.groupby(level=0).sum().T
    ledger.cells.loc[merged.index, merged.columns] = merged
    ledger.note(Origin("Output", "published", "Input-output table", table.output.sum()))
    gaps = pd.Series({sector: ledger.left(sector) for sector in ledger.sectors})
    ledger.cells.loc[ledger.sectors, "stocks"] -= gaps
    how = f"{BALANCING}: industries' sales less their costs, unsigned, go into changes in stocks"
    ledger.note(Origin("The table's rounding", "estimated", how, gaps.abs().sum()))
    ledger.pay("capital", "stocks", _from_table("Changes in stocks", -ledger.left("stocks")))
    _fund_visitors(ledger, figures)
    _split_wages(ledger)
    _split_vat(ledger, figures)
    _split_rates(ledger, figures)


def employment(table: IoTable) -> pd.DataFrame | None:
    """Full-time equivalents by industry and skill, in the proportions of 2009."""
    if table.employment is None:
        return None
    jobs = scotland_2009().employment
    assert jobs is not None
    like = shares_like_2009(jobs, table.industries)[0]
    return like.mul(table.employment / like.sum(axis=1), axis="index")


def _from_table(entry: str, size: float) -> Origin:
    return Origin(entry, "published", "Input-output table", size)


def _fund_visitors(ledger: Ledger, figures: Figures) -> None:
    """The national accounts count visitors' spending in exports, and the table keeps it apart."""
    spent = -ledger.left("tourism")
    parts = {
        region: figures.accounts[f"exports_{region.lower()}"] - ledger.cells[region].sum()
        for region in ("RUK", "ROW")
    }
    if min(parts.values()) > 0 and abs(sum(parts.values()) - spent) < 0.1 * spent:
        status, how = "estimated", f"{NATIONAL}: exports, less those in the table"
    else:
        parts = {region: scotland_2009().table[region]["tourism"] for region in parts}
        status, how = "assumed", "Shares of 2009 (Ross 2017)"
    ledger.pay(parts, "tourism", Origin("Visitors' spending, by origin", status, how, spent))


def _split_wages(ledger: Ledger) -> None:
    base, cells = scotland_2009(), ledger.cells
    like = shares_like_2009(base.table.loc[SKILLS, base.with_role("sector")].T, ledger.sectors)[0]
    wages = cells.T[SKILLS[0]][ledger.sectors]
    cells.loc[SKILLS, ledger.sectors] = like.mul(wages / like.sum(axis=1), axis="index").T
    ledger.note(_from_table("Compensation of employees", wages.sum()))
    how = "Each industry's share in 2009 (Ross 2017), as for its jobs"
    ledger.note(Origin("Of which skilled", "assumed", how, ledger.received(SKILLS[0])))


def _split_vat(ledger: Ledger, figures: Figures) -> None:
    """Take VAT out of the taxes on products of the buyers who cannot reclaim it."""
    receipts, paid = figures.receipts, ledger.cells.T["product_taxes"].clip(lower=0)

    def sectors(divisions: tuple[int, ...]) -> list[str]:
        return [sector for sector in ledger.sectors if division(sector) in divisions]

    bearable = pd.Series(0.0, index=paid.index)
    unreclaimed = [*sectors(_EXEMPT), *sectors(_PUBLIC_SERVICES), "capital"]
    bearable[unreclaimed] = paid[unreclaimed]
    bearable["capital"] = max(paid["capital"] - receipts["land_taxes"], 0.0)
    refunded = [*sectors(_PUBLIC_SERVICES), "capital"]
    if before := bearable[refunded].sum():
        bearable[refunded] *= max(1 - receipts["vat_refunds"] / before, 0.0)
    consumers = paid[[POOLED, "tourism"]]
    rest = receipts["vat"] - bearable.sum()
    if not 0 < rest < consumers.sum():
        raise InputError(
            f"VAT of {receipts['vat']:,.0f} does not fit in the table's taxes on products: "
            f"consumers would pay {rest:,.0f} of it, and pay {consumers.sum():,.0f} in all. Use a "
            f"table for {figures.year} that has taxes on products for each final use."
        )
    ledger.note(_from_table("Taxes less subsidies on products", ledger.received("product_taxes")))
    ledger.note(Origin("Of which VAT", "published", f"{FINANCES}, net of refunds", receipts["vat"]))
    how = (
        "All the taxes on products of exempt sectors, public services and investment, less VAT "
        "refunds and the tax on land transactions"
    )
    ledger.note(Origin("VAT that firms cannot reclaim", "assumed", how, bearable.sum()))
    how = f"{BALANCING}: the rest of VAT, {rest / consumers.sum():.0%} of their taxes on products"
    ledger.note(Origin("VAT of households and visitors", "estimated", how, rest))
    bearable[consumers.index] = rest * consumers / consumers.sum()
    _move(ledger, bearable, "product_taxes", "vat")


def _split_rates(ledger: Ledger, figures: Figures) -> None:
    """A sector with a net subsidy, as farming has, is taken to pay no rates."""
    net, rates = ledger.cells.T["production_taxes"], figures.receipts["business_rates"]
    taxed = net[ledger.sectors].clip(lower=0)
    if not taxed.any():
        raise InputError(
            "The table has no taxes on production, so business rates have no place in it. "
            "Use a table that keeps them apart from the operating surplus."
        )
    ledger.note(_from_table("Taxes less subsidies on production", net.sum()))
    ledger.note(Origin("Of which business rates", "published", f"{FINANCES}, market bodies", rates))
    how = "In proportion to net taxes on production, among the sectors where those are positive"
    ledger.note(Origin("Business rates by sector", "assumed", how, rates))
    _move(ledger, rates * taxed / taxed.sum(), "production_taxes", "business_rates")


def _move(ledger: Ledger, amounts: pd.Series, old: str, new: str) -> None:
    ledger.cells.loc[old, amounts.index] -= amounts
    ledger.cells.loc[new, amounts.index] += amounts
