"""Households' incomes and direct taxes: Scotland's totals, shared as the UK's are."""

from __future__ import annotations

import pandas as pd

from scotmod.calibration.balancing.gras import gras
from scotmod.calibration.official.figures import FINANCES, NATIONAL, Figures
from scotmod.calibration.official.institutions.ledger import Ledger
from scotmod.calibration.official.trade import Origin
from scotmod.data.bundled import SKILLS
from scotmod.data.official.accounts.incomes import Incomes
from scotmod.data.sam.bundled_sams import HOUSEHOLDS, scotland_2009

BENEFITS = {
    "pensions": ("State pension, pension credit and bereavement benefits", 0.449),
    "out_of_work_benefits": ("Jobseeker's allowance, income support and universal credit", 0.036),
    "other_benefits": ("Other benefits", 0.515),
}
"""What each account holds, and its share of Scotland's benefits in 2017-18 (GERS 2018-19, detailed
expenditure database). Sickness benefits are among the others: they do not follow unemployment."""
_EMPLOYERS_SHARE = 0.58
"""Of the UK's national insurance, in each year from 2007 to 2012 (ONS Blue Book 2014, series CEAN,
GCSE and NMDE)."""


def enter_households(
    ledger: Ledger, figures: Figures, incomes: Incomes, home_owning: pd.Series
) -> None:
    """Enter households' flows, apart from purchases and saving.

    `home_owning` gives each group's share of the imputed rent of owned homes.
    """
    keys = incomes.amounts.set_axis(HOUSEHOLDS, axis="columns").T.clip(lower=0)
    keys["upkeep_of_dwellings"] = home_owning.to_numpy()
    account, receipts = figures.accounts, figures.receipts
    employers = _EMPLOYERS_SHARE * receipts["nics"]

    def origin(entry: str, source: str, size: float, key: str, status: str) -> Origin:
        return Origin(entry, status, f"{source}; groups by {key.replace('_', ' ')}", size)

    def receive(entry: str, payer: str, size: float, key: str, source: str = "") -> None:
        status = "estimated" if source else "published"
        ledger.pay(payer, keys[key], origin(entry, source or NATIONAL, size, key, status))

    def pay(entry: str, receiver: str, size: float, key: str, source: str) -> None:
        status = "published" if source in (NATIONAL, FINANCES) else "estimated"
        ledger.pay(keys[key], receiver, origin(entry, source, size, key, status))

    how = (
        f"UK effects of taxes and benefits in {incomes.years}: Scotland's groups are taken to "
        "share each line below as the UK's do"
    )
    ledger.note(
        Origin("Households' incomes by group", "assumed", how, account["disposable_income"])
    )
    wages = pd.Series({skill: ledger.received(skill) for skill in SKILLS})
    how = f"{FINANCES}: {_EMPLOYERS_SHARE:.0%} of contributions, as in the UK; one rate for all"
    ledger.pay(
        wages, "employer_nics", Origin("Employers' national insurance", "estimated", how, employers)
    )
    _pay_wages(ledger, keys["wages"])
    how = f"{NATIONAL}: residents' pay, less the table's"
    receive(
        "Net pay from work elsewhere", "RUK", account["compensation"] - wages.sum(), "wages", how
    )
    receive("Mixed income", "ova", account["mixed_income"], "self_employment")
    receive("Rent of owned homes", "ova", account["operating_surplus"], "upkeep_of_dwellings")
    receive("Property income", "corporations", account["property_income"], "investment")
    receive("Occupational pensions", "corporations", account["other_insurance"], "private_pensions")
    transfers = account["transfers_received"] + account["imputed_contributions"]
    receive("Other transfers to households", "corporations", transfers, "other_income")
    for benefit, (entry, share) in BENEFITS.items():
        how = f"{NATIONAL}: {share:.1%} of all benefits, as in 2017-18 (GERS 2018-19)"
        receive(entry, benefit, share * figures.benefits, benefit, how)

    pay("Income tax", "income_tax", receipts["income_tax"], "income_tax", FINANCES)
    how = f"{FINANCES}: the rest of contributions"
    pay(
        "Employees' national insurance",
        "employee_nics",
        receipts["nics"] - employers,
        "employee_nics",
        how,
    )
    pay("Council tax", "council_tax", receipts["council_tax"], "council_tax", FINANCES)
    on_wealth = receipts["capital_gains"] + receipts["capital_taxes"]
    pay(
        "Capital gains and inheritance tax", "other_direct_taxes", on_wealth, "investment", FINANCES
    )
    licences = figures.licences
    pay("Vehicle duty, licences and fees", "other_direct_taxes", licences, "council_tax", FINANCES)
    how = f"{NATIONAL}: social contributions, less national insurance"
    pay(
        "Pension contributions",
        "corporations",
        account["contributions"] - receipts["nics"],
        "wages",
        how,
    )
    pay("Interest paid", "corporations", account["interest"], "wages", NATIONAL)
    pay(
        "Other transfers from households",
        "corporations",
        account["transfers_paid"],
        "vat",
        NATIONAL,
    )


def _pay_wages(ledger: Ledger, key: pd.Series) -> None:
    """Each group's mix of skills starts as in 2009, and moves just enough to meet both totals."""
    by_skill = pd.Series({skill: ledger.left(skill) for skill in SKILLS})
    prior = scotland_2009().table.loc[HOUSEHOLDS, SKILLS]
    ledger.cells.loc[HOUSEHOLDS, SKILLS] = gras(prior, by_skill.sum() * key / key.sum(), by_skill)
    how = "Groups by wages; their mix of skills is 2009's (Ross 2017), moved to the totals by GRAS"
    ledger.note(Origin("Pay by group and skill", "estimated", how, by_skill.sum()))
