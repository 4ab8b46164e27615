"""The rest of the UK's own SAM, with its incomes entered round its table as Scotland's are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from scotmod.calibration.official.figures import FINANCES, Figures
from scotmod.calibration.official.imports import RE_EXPORTS, prior_imports, sparse_fit
from scotmod.calibration.official.institutions.filling import filled
from scotmod.calibration.official.institutions.ledger import (
    ACCOUNTS,
    BALANCING,
    KINDS,
    SCOTTISH,
    UK,
)
from scotmod.calibration.official.partners import PARTNERS, import_shares, rest_of_uk_export_shares
from scotmod.calibration.official.rest_of_uk.table import Remainder, visits_to_scotland
from scotmod.calibration.official.trade import Origin, Traded, split_world
from scotmod.data.official.accounts.people import read_people
from scotmod.data.official.accounts.public_finances import read_receipts, read_spending
from scotmod.data.official.folder import DataFolder
from scotmod.data.official.trade.partners import read_regional_trade
from scotmod.data.sam.bundled_sams import HOUSEHOLDS
from scotmod.data.sam.matrix import BUYERS, Sam
from scotmod.data.sam.regions import NEIGHBOURS, REST

_UK = "United Kingdom"


def own_sam(
    left: Remainder, traded: Traded, scottish: Figures, folder: DataFolder
) -> tuple[Sam, list[Origin]]:
    """`traded` holds Scotland's SAM, on the common sectors."""
    scotland = traded.sam
    figures = _figures(left, scotland, scottish, folder)
    ledger = filled(left.table, figures, folder)
    cells, interest = ledger.cells, -ledger.cells["RUK"][UK]
    cells.loc[UK, "RUK"] = 0.0
    cells.loc["corporations", UK] += interest
    cells.loc["capital", ["corporations", "RUK"]] += [interest, -interest]
    sam = Sam(
        cells,
        dict.fromkeys(ledger.sectors, "sector") | {a: role for a, (role, _) in ACCOUNTS.items()},
        population=dict.fromkeys(HOUSEHOLDS, figures.people / len(HOUSEHOLDS)),
    ).aggregate({SCOTTISH: UK})
    sam.table.loc[UK, UK] = 0.0
    sam = (
        _with_trade(sam, left, traded, folder)
        .without(["tourism"])
        .aggregate({"RUK": NEIGHBOURS[REST]})
    )

    def kept(labels: Mapping[str, str]) -> dict[str, str]:
        return {account: text for account, text in labels.items() if account in sam.roles}

    sam = replace(
        sam,
        names=kept(scotland.names)
        | {UK: "Government, councils and non-profit bodies", NEIGHBOURS[REST]: "Scotland"},
        groups=kept(scotland.groups),
        kinds=kept(KINDS),
        employment=_jobs(sam, scotland),
        year=scotland.year,
    )
    closing = [o for o in ledger.origins if o.source.startswith(BALANCING) and o.entry in _CLOSING]
    return sam, [*_methods(sam, figures), *closing]


_CLOSING = (
    *("The table's rounding", "VAT of households and visitors", "Households' saving"),
    *("Other current spending", "Corporations' surplus"),
)
"""The ledger's balancing items that still stand once its two governments are one."""


def _figures(left: Remainder, scotland: Sam, scottish: Figures, folder: DataFolder) -> Figures:
    """Public finances and people are the UK's less Scotland's. Other incomes are scaled
    from Scotland's, and profits then give households the same saving ratio.
    """

    def less(whole: Mapping[str, float], part: Mapping[str, float]) -> dict[str, float]:
        return {name: whole[name] - part[name] for name in whole}

    year, table = scottish.year, left.table
    receipts = read_receipts(folder.take("regional_revenue", year), year, _UK)
    spending, capital = read_spending(folder.take("regional_spending", year), year, _UK)
    spending = less(spending, scottish.spending)
    size = table.use("household").sum() / scottish.accounts["household_consumption"]
    accounts = {name: size * amount for name, amount in scottish.accounts.items()}
    protection = spending["social_protection"] / scottish.spending["social_protection"]
    for name in ("social_security", "social_assistance"):
        accounts[name] = protection * scottish.accounts[name]
    commuters = scotland.table["RUK"][HOUSEHOLDS].sum()
    accounts["compensation"] = table.input("wages").sum() - commuters - visits_to_scotland(scotland)
    people = read_people(folder.take("uk_population", year), year, _UK) - scottish.people
    receipts, capital = less(receipts, scottish.receipts), less(capital, scottish.capital)
    found = Figures(year, accounts, receipts, spending, capital, people)

    def known(figures: Figures) -> float:
        return figures.accounts["compensation"] + figures.benefits - figures.household_taxes

    lacking, profits = size * known(scottish) - known(found), ("mixed_income", "operating_surplus")
    scale = 1 + lacking / sum(accounts[name] for name in profits)
    return replace(found, accounts=accounts | {name: scale * accounts[name] for name in profits})


def _with_trade(sam: Sam, left: Remainder, traded: Traded, folder: DataFolder) -> Sam:
    """Households, and governments, each buy one mix of Scottish goods."""
    sectors, table = sam.with_role("sector"), sam.table
    mix = left.from_scotland / left.from_scotland.sum().where(left.from_scotland.any(), 1.0)
    buyers = sam.with_role(*BUYERS)
    columns = {b: b if b in sectors else sam.roles[b] for b in buyers}
    scottish = {b: mix.get(column, 0.0) * table[b]["RUK"] for b, column in columns.items()}
    matrices = {"RUK": pd.DataFrame(scottish).assign(**{RE_EXPORTS: 0.0})}

    prior = prior_imports(sam, traded.uk, pd.Series(0.0, sectors), from_uk=False)
    bought = table.T["ROW"]
    free = [b for b in buyers if b in prior and bought[b] > 0]
    amounts = prior[free] / prior[free].sum() * bought[free]
    of_goods, of_services = (
        read_regional_trade(folder.take_nearest(kind, left.table.year or 0), rest_of_uk=True)
        for kind in ("subnational_goods", "subnational_services")
    )
    figures = replace(traded.figures, goods=of_goods, services=of_services)
    shares = import_shares(sectors, figures)
    stacked = pd.concat({r: amounts.mul(shares[r], axis="index") for r in PARTNERS})
    stacked = sparse_fit(stacked, stacked.sum(axis=1), stacked.sum())
    goods = pd.concat({r: prior[RE_EXPORTS] * shares[r] for r in PARTNERS})
    for buyer in (b for b in buyers if b not in free):  # stocks, which may fall
        stacked[buyer] = bought[buyer] * goods / goods.sum()
    matrices |= {r: pd.DataFrame(stacked.loc[r]).assign(**{RE_EXPORTS: 0.0}) for r in PARTNERS}
    sold = traded.sam.table["US"][sectors]
    exports = rest_of_uk_export_shares(table["ROW"][sectors], sold, left.uk_output, figures)
    return split_world(sam, "ROW", matrices, exports)


def _jobs(sam: Sam, scotland: Sam) -> pd.DataFrame | None:
    """Jobs, assuming Scotland's relative pay by sector and skill, and its jobs per person."""
    if scotland.employment is None:
        return None
    jobs, sectors, skills = scotland.employment, sam.with_role("sector"), sam.with_role("labour")
    ours, theirs = (s.table.loc[skills, sectors].T for s in (sam, scotland))
    rates = (jobs / theirs).where((jobs > 0) & (theirs > 0)).fillna(jobs.sum() / theirs.sum())
    people = sum(sam.population.values()) / sum(scotland.population.values())
    found = ours * rates
    return pd.DataFrame(found * people * jobs.to_numpy().sum() / found.to_numpy().sum())


def _methods(sam: Sam, figures: Figures) -> list[Origin]:
    table, sectors, partners = sam.table, sam.with_role("sector"), list(PARTNERS)
    less = "the UK's less Scotland's"
    rows = [
        ("Output", "published", f"Input-output tables: {less}", table[sectors].sum().sum()),
        ("Receipts", "published", f"{FINANCES}: {less}", figures.receipts["total"]),
        ("Fiscal balance", "published", f"{FINANCES}: {less}", figures.fiscal_balance),
        (
            "Benefits",
            "estimated",
            "The same share of spending on social protection as in Scotland",
            figures.benefits,
        ),
        (
            "Households' profits, property income and private transfers",
            "assumed",
            "Scaled from Scotland's by consumption, with profits that give the same saving ratio",
            table.loc[HOUSEHOLDS, ["ova", "corporations"]].to_numpy().sum(),
        ),
        (
            "Exports to the US",
            "estimated",
            "Most goods by the UK's shares of output in Scottish Government (2025, Annex E), less "
            "Scotland's; the rest by the ONS's subnational trade",
            table["US"][sectors].sum(),
        ),
        (
            "Exports to the EU",
            "estimated",
            "Goods by the UK's shares for each product; services by the ONS's subnational trade",
            table["EU"][sectors].sum(),
        ),
        (
            "Imports by product and partner",
            "estimated",
            "Products as in the UK's use of imports; partners by the same method as for Scotland",
            table.loc[partners].to_numpy().sum(),
        ),
    ]
    return [Origin(entry, status, source, float(size)) for entry, status, source, size in rows]
