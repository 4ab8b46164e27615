"""The Scottish and UK governments: who gets each tax, who spends what, and the block grant."""

from __future__ import annotations

from collections.abc import Mapping

from scotmod.calibration.official.figures import FINANCES, Figures
from scotmod.calibration.official.institutions import devolution
from scotmod.calibration.official.institutions.households import BENEFITS
from scotmod.calibration.official.institutions.ledger import BALANCING, SCOTTISH, UK, Ledger
from scotmod.calibration.official.trade import Origin
from scotmod.data.errors import InputError
from scotmod.data.official.trade.codes import division

_GERS = "GERS 2018-19"
_ADMINISTRATION = 84
_NOT_SERVICES = ("international", "debt_interest", "eu")


def enter_governments(ledger: Ledger, figures: Figures, non_profit: float) -> None:
    """Enter both governments' flows, after households'.

    `non_profit` is the part of the Scottish government's purchases that non-profit bodies make.
    """
    current = {name: total - figures.capital[name] for name, total in figures.spending.items()}
    current["social_protection"] -= figures.benefits
    services = _by_government({n: x for n, x in current.items() if n not in _NOT_SERVICES})
    consumption = _share_purchases(ledger, services, non_profit)
    subsidies = figures.receipts["production"] - sum(
        ledger.received(tax)
        for tax in ("vat", "product_taxes", "business_rates", "production_taxes")
    )
    how = f"{FINANCES}: taxes on production, less the table's net taxes. They stay netted in those"
    ledger.note(Origin("Subsidies", "estimated", how, subsidies))
    _enter_receipts(ledger, figures)
    _enter_transfers(ledger, figures, current)

    how = f"{BALANCING}: published spending, less all that is entered under other headings"
    rest = sum(services.values()) - consumption - subsidies
    ledger.pay(services, "corporations", Origin("Other current spending", "estimated", how, rest))
    how = "Corporations meet their purchases; netted from what the Scottish government pays those"
    ledger.pay(
        SCOTTISH,
        "corporations",
        Origin("Funding of non-profit bodies", "assumed", how, -non_profit),
    )
    how = (
        f"{BALANCING}: all that the Scottish government lacks, so it borrows nothing. Net of the "
        "adjustment for devolved taxes"
    )
    ledger.pay(UK, SCOTTISH, Origin("Block grant", "estimated", how, -ledger.left(SCOTTISH)))
    ledger.pass_on(UK, "capital", "Fiscal balance", "published", f"{FINANCES}, onshore")


def _by_government(amounts: Mapping[str, float]) -> dict[str, float]:
    devolved = sum(devolution.SPENDING[name] * amount for name, amount in amounts.items())
    return {SCOTTISH: devolved, UK: sum(amounts.values()) - devolved}


def _devolved(share: float) -> dict[str, float]:
    return {SCOTTISH: share, UK: 1 - share}


def _share_purchases(ledger: Ledger, services: Mapping[str, float], non_profit: float) -> float:
    """Give the UK government its share of consumption, and return both governments' together."""
    cells = ledger.cells
    total, share = cells[SCOTTISH].sum() - non_profit, services[UK] / sum(services.values())
    moved = share * cells[SCOTTISH].where(~cells.index.isin(ledger.sectors), 0.0)
    bought = cells[SCOTTISH][[s for s in ledger.sectors if division(s) == _ADMINISTRATION]]
    local = share * total - moved.sum()
    if not 0 < local < bought.sum():
        raise InputError(
            f"The UK government's purchases of {local:,.0f} do not fit in the {bought.sum():,.0f} "
            "that government buys of public administration and defence (SIC 84). Use a table "
            "that has that industry, and a column for government."
        )
    moved[bought.index] = local * bought / bought.sum()
    cells[SCOTTISH] -= moved
    cells[UK] += moved
    ledger.note(Origin("Government's consumption", "published", "Input-output table", total))
    how = f"Its share of spending on services, by function ({_GERS}); all on SIC 84 and imports"
    ledger.note(Origin("Of which the UK government's", "estimated", how, moved.sum()))
    how = "Input-output table; entered among the Scottish government's purchases"
    ledger.note(Origin("Non-profit bodies' consumption", "published", how, non_profit))
    return float(total)


def _enter_receipts(ledger: Ledger, figures: Figures) -> None:
    receipts = figures.receipts

    def published(entry: str, size: float, remark: str = "") -> Origin:
        return Origin(entry, "published", FINANCES + remark, size)

    tax = receipts["corporation_tax"]
    ledger.pay("corporations", "corporation_tax", published("Onshore corporation tax", tax))
    rest = receipts["income_and_wealth"] - receipts["income_tax"] - receipts["capital_gains"] - tax
    rest += receipts["bank_levy"] + receipts["non_profit_rates"]
    ledger.pay("corporations", "other_direct_taxes", published("Bank levy and other taxes", rest))

    devolved = devolution.income_tax_share(figures.year) * receipts["income_tax"]
    how = f"The share that was devolved in {figures.year} ({_GERS})"
    ledger.pay("income_tax", SCOTTISH, Origin("Devolved income tax", "estimated", how, devolved))
    devolved = receipts["devolved_land_tax"] + receipts["devolved_landfill_tax"]
    ledger.pay("product_taxes", SCOTTISH, published("Devolved land and landfill taxes", devolved))
    for account in ("council_tax", "business_rates"):
        ledger.cells.loc[SCOTTISH, account] = ledger.left(account)
    for account in (
        *("vat", "product_taxes", "production_taxes", "income_tax", "employee_nics"),
        *("employer_nics", "corporation_tax", "other_direct_taxes"),
    ):
        ledger.cells.loc[UK, account] = ledger.left(account)

    # The surplus is mostly depreciation, as the accounting adjustments to spending are.
    owners = _devolved(devolution.SPENDING["adjustments"])
    remark = "; shared between the governments like the accounting adjustments"
    ledger.pay("ova", owners, published("Public operating surplus", receipts["surplus"], remark))
    remark = "; netted from what the UK government pays corporations"
    ledger.pay(UK, "corporations", published("Public rents and fees", -receipts["rent"], remark))


def _enter_transfers(ledger: Ledger, figures: Figures, current: Mapping[str, float]) -> None:
    devolved = devolution.benefits_share(figures.year) * figures.benefits
    how = f"The share that was devolved in {figures.year} ({_GERS})"
    ledger.pay(SCOTTISH, "other_benefits", Origin("Devolved benefits", "estimated", how, devolved))
    for benefit in BENEFITS:
        ledger.cells.loc[benefit, UK] = -ledger.left(benefit)

    invested = _by_government(figures.capital)
    how = f"{FINANCES}, with capital grants; shared between the governments by function ({_GERS})"
    origin = Origin("Public capital spending", "published", how, sum(invested.values()))
    ledger.pay(invested, "public_investment", origin)
    ledger.cells.loc["capital", "public_investment"] = origin.size

    # What a government pays an external account counts as imports, so these are negative receipts.
    interest = figures.receipts["interest"] - current["debt_interest"]
    how = f"{FINANCES}: interest and dividends, less debt interest; all with the rest of the UK"
    ledger.pay("RUK", UK, Origin("Government's net interest", "published", how, interest))
    abroad = -current["international"] - current["eu"]
    how = f"{FINANCES}: current spending on international services and the EU"
    ledger.pay(
        "ROW", UK, Origin("Government's net transfers from abroad", "published", how, abroad)
    )
