"""The income and expenditure accounts, which turn an IO table into a SAM (Ross 2017, chapter 2).

Each transfer is one cell, so its payer's and its receiver's corresponding figures always agree.
Balancing items close each account in turn: households, corporations, government, the outside.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from scotmod.calibration.building.missing_lines import completed
from scotmod.data.errors import InputError, suggest
from scotmod.data.io.table import IoTable
from scotmod.data.sam.bundled_sams import INSTITUTIONS
from scotmod.data.sam.income_items import COLUMNS, ITEMS, UK_SHARES, Figure
from scotmod.data.sam.matrix import Sam

_ROLES = {"labour": "labour", "ova": "surplus", "taxes": "tax", "households": "household"} | {
    account: role
    for account, (role, _) in INSTITUTIONS.items()
    if role not in ("labour", "household")
}
_INPUTS = {
    "wages": "labour",
    "surplus": "ova",
    "product_tax": "taxes",
    "production_tax": "taxes",
    "rest_of_uk": "RUK",
    "rest_of_world": "ROW",
}
_USES = {
    "household": "households",
    "npish": "households",
    "investment": "capital",
    "rest_of_uk": "RUK",
    "rest_of_world": "ROW",
    **{name: name for name in ("government", "stocks", "tourism")},
}
_GVA_2009, _OVA_2009, _TOURISM_2009 = 63_561 + 38_441, 38_441, 2_921
_INSTEAD = {
    "household_saving": "households_to_corporations",
    "government_spending": "government_to_corporations",
}
"""If the user gives a key, its value becomes the balancing item, as in the thesis.

Otherwise the key is the balancing item.
"""
SCALED = "assumed: scaled from 2009"


@dataclass(frozen=True, eq=False)
class IncomeAccounts:
    """A SAM with one labour and one household account, and where each of its cells came from."""

    sam: Sam
    entries: pd.DataFrame
    scaled: list[str]


def is_region(table: IoTable) -> bool:
    """Whether the economy buys from and sells to the rest of its country."""
    return "rest_of_uk" in table.inputs.values() and "rest_of_uk" in table.uses.values()


def scaled_items(table: IoTable) -> dict[str, Figure]:
    """2009's items: profits as shares of the surplus, and transfers as shares of value added.

    Scotland's transfers across its border say nothing about a country's, so a country has none.
    """
    growth = table.input("wages", "surplus").sum() / _GVA_2009
    bases = dict.fromkeys(
        ("household_profits", "government_profits"), table.input("surplus").sum() / _OVA_2009
    )
    bases["ruk_to_tourism"] = table.use("tourism").sum() / _TOURISM_2009
    return {
        name: Figure(float(item.in_2009 * bases.get(name, growth)), SCALED)
        for name, item in ITEMS.items()
        if name != "household_income" and name not in _INSTEAD
        if is_region(table) or not ({"ruk", "row"} & set(name.split("_")) or "saving" in name)
    }


def items_template(table: IoTable) -> pd.DataFrame:
    """A blank form with a line for each item. It shows the default, which is scaled from 2009."""
    scaled = scaled_items(completed(table)[0])
    rows = [
        [
            name,
            *[None] * 5,
            f"{item.meaning} (cell {item.cell})"
            + (f". If left blank, {scaled[name].value:,.0f}" if name in scaled else ". Optional"),
        ]
        for name, item in ITEMS.items()
    ]
    rows += [
        [
            f"{basis}_share",
            *[None] * 5,
            f"Scotland's share of the UK. If left blank, {share}, as in 2009",
        ]
        for basis, share in UK_SHARES.items()
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def income_accounts(table: IoTable, given: Mapping[str, float | Figure]) -> IncomeAccounts:
    """Join a completed table to these items, or to 2009's scaled where they are not given."""
    figures = scaled_items(table)
    for name, figure in given.items():
        if name not in ITEMS:
            raise InputError(f'No item "{name}" in the income accounts. {suggest(name, ITEMS)}')
        figures[name] = figure if isinstance(figure, Figure) else Figure(float(figure), "given")
        if not math.isfinite(figures[name].value):
            raise InputError(f'The item "{name}" is not a finite number.')
    for control, balancing in _INSTEAD.items():
        if control in figures and figures.pop(balancing).source != SCALED:
            raise InputError(
                f'With "{control}" given, "{balancing}" is the balancing item. Leave one '
                "of them out."
            )
    ledger = _Ledger(table, figures)
    _close(ledger, "RUK" if is_region(table) else "ROW")
    sam = Sam(ledger.cells, dict.fromkeys(table.industries, "sector") | _ROLES, table.names)
    scaled = [name for name, figure in figures.items() if figure.source == SCALED]
    return IncomeAccounts(sam, ledger.entries(), scaled)


class _Ledger:
    """The SAM as it fills, with the origin of each cell that is not from the IO table."""

    def __init__(self, table: IoTable, figures: Mapping[str, Figure]) -> None:
        self.figures, self.industries = figures, table.industries
        rows = {name: _INPUTS.get(kind, "ova") for name, kind in table.inputs.items()}
        columns = {name: _USES.get(kind, "stocks") for name, kind in table.uses.items()}
        merged = (
            table.cells.rename(index=rows, columns=columns)
            .groupby(level=0)
            .sum()
            .T.groupby(level=0)
            .sum()
            .T
        )
        accounts = [*table.industries, *_ROLES]
        self.cells = merged.reindex(index=accounts, columns=accounts, fill_value=0.0)
        self._origins: dict[tuple[str, str], list[str]] = {}

    def gap(self, account: str) -> float:
        return float(self.cells.loc[account].sum() - self.cells[account].sum())

    def post(self, payer: str, receiver: str, amount: float, origin: str) -> None:
        self.cells.loc[receiver, payer] += amount
        self._origins.setdefault((receiver, payer), []).append(origin)

    def enter(self, payer: str, receiver: str, item: str) -> None:
        self.post(payer, receiver, self.figures[item].value, f"{item}, {self.figures[item].source}")

    def pay_rest(self, payer: str, receiver: str, origin: str = "balancing item") -> None:
        self.post(payer, receiver, self.gap(payer), origin)

    def entries(self) -> pd.DataFrame:
        """Each institution's income and expenditure, with industries taken together."""
        pooled = dict.fromkeys(self.industries, "industries")
        cells = (
            self.cells.rename(index=pooled, columns=pooled)
            .groupby(level=0, sort=False)
            .sum()
            .T.groupby(level=0, sort=False)
            .sum()
            .T
        )
        rows = []
        for account in ("households", "corporations", "government", "capital", "RUK", "ROW"):
            for side, line in (("income", cells.loc[account]), ("expenditure", cells[account])):
                for other, amount in line[line != 0].items():
                    cell = (account, other) if side == "income" else (other, account)
                    rows.append(
                        (
                            account,
                            side,
                            other,
                            amount,
                            "; ".join(self._origins.get(cell, ["IO table"])),
                        )
                    )
                rows.append((account, side, "total", line.sum(), ""))
        return pd.DataFrame(rows, columns=["account", "side", "with", "amount", "origin"])


def _close(ledger: _Ledger, funder: str) -> None:
    """Balance each account. `funder` covers government's gap if its saving is given."""
    figures, cells = ledger.figures, ledger.cells
    slack = "stocks" if cells["stocks"].any() else "capital"
    for industry in ledger.industries:
        cells.loc[industry, slack] -= ledger.gap(industry)  # the table's own rounding
    ledger.pay_rest("labour", "households", "IO table")
    ledger.pay_rest("taxes", "government", "IO table")
    ledger.post("capital", "stocks", -ledger.gap("stocks"), "IO table")
    ledger.enter("ova", "households", "household_profits")
    ledger.enter("ova", "government", "government_profits")
    for item in figures:
        if "_to_" in item:
            payer, receiver = (a.upper() if a in ("ruk", "row") else a for a in item.split("_to_"))
            ledger.enter(payer, receiver, item)
    ledger.post("ROW", "tourism", -ledger.gap("tourism"), "the rest of visitors' spending")

    if "household_income" in figures:
        unallocated = figures["household_income"].value - cells.loc["households"].sum()
        ledger.post("ova", "households", unallocated, f"balancing item of {unallocated:,.1f}")
    if "household_saving" in figures:
        ledger.enter("households", "capital", "household_saving")
    ledger.pay_rest("households", "corporations" if "household_saving" in figures else "capital")

    if "government_saving" in figures:
        ledger.enter("government", "capital", "government_saving")
    if "government_spending" in figures:
        rest = figures["government_spending"].value - cells["government"].sum()
        ledger.post("government", "corporations", rest, "balancing item")
    if "government_saving" in figures:
        ledger.post(funder, "government", -ledger.gap("government"), "balancing item")
    else:
        ledger.pay_rest("government", "capital")

    ledger.pay_rest("ova", "corporations", "the rest of the surplus")
    for saver in ("corporations", "RUK", "ROW"):
        ledger.pay_rest(saver, "capital")
