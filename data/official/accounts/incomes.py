"""Incomes, taxes and benefits by fifth of people, from the ONS's effects of taxes and benefits."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.official.trade.headings import YEAR, Headed, heading, nearest, require_sum, tables
from scotmod.data.sheets.cells import label
from scotmod.data.sheets.numbers import read_numbers
from scotmod.data.sheets.safe_files import PathLike
from scotmod.data.sheets.spreadsheet import Book

_HEADINGS = {
    "year": "financial year.*|year",
    "group": "household (group|type)",
    "component": "component",
    "item": "sub.?component",
    "tenth": "decile( group)?",
    "amount": "£ per year|value|amount",
}
_TENTHS = ("bottom", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_RANKS = {
    spelling: rank
    for rank, name in enumerate((*_TENTHS, "top"))
    for spelling in (name, str(rank + 1), f"{rank + 1}{['st', 'nd', 'rd', 'th'][min(rank, 3)]}")
}
_ITEMS = {
    "wages": "wages and salaries|imputed income from benefits in kind",
    "self_employment": "self-employment income",
    "private_pensions": "private pensions.*",
    "investment": "investment income",
    "other_income": "other income",
    "pensions": "state pension|pension credit|widows?['’]? benefits|bereavement.*",
    "out_of_work_benefits": "job ?seeker.*|income support|universal credit",
    "benefits": "total cash benefits",
    "income_tax": "income tax",
    "employee_nics": "employees?['’]? (ni|national insurance) contributions",
    "council_tax": "council tax and.*|less:? council tax.*",
    "vat": "vat",
    "duties": "duty on .*|betting taxes|insurance premium tax|air passenger duty",
    "original_income": "total original income",
}
"""The lines that each item adds up. One that begins with "less" is taken off."""
_ORIGINAL = ["wages", "self_employment", "private_pensions", "investment", "other_income"]
_NOTHING = re.compile(r"na|n/a|\[\w+\]|\.\.|:")
"""What stands for a payment that nobody in the sample had."""


@dataclass(frozen=True, eq=False)
class Incomes:
    """UK households' `amounts` a year, item by fifth of people, and the survey `years` used."""

    amounts: pd.DataFrame
    years: str


def read_incomes(path: PathLike, year: int) -> Incomes:
    """A calendar year's figures, from the financial years nearest to the two that overlap it."""
    book = Book(path)
    table = next(tables(book, _HEADINGS), None)
    if table is None:
        raise InputError(
            f"{book.path}: has no table headed financial year, household group, component, sub "
            "component, decile group and £ per year. Give the historical data set by decile."
        )
    rows: dict[int, list[int]] = {}
    for row in table.body:
        if ending := _year_ending(label(table.grid.rows[row][table.columns["year"]])):
            rows.setdefault(ending, []).append(row)
    if not rows:
        raise InputError(f"{table.grid.place}: has no years below its headings.")
    first, second = (nearest(list(rows), ending) for ending in (year, year + 1))
    fifths = {ending: _fifths(table, rows[ending], ending) for ending in sorted({first, second})}
    years = " and ".join(f"{ending - 1}-{ending % 100:02}" for ending in fifths)
    return Incomes(0.25 * fifths[first] + 0.75 * fifths[second], years)


def _year_ending(text: str) -> int | None:
    """2019, 2018/19 and 2018 to 2019 all end in 2019."""
    match = YEAR.search(text)
    return match and int(match[0]) + bool(re.match(r" ?(to|[-–/]) ?\d", text[match.end() :]))


def _fifths(table: Headed, rows: list[int], ending: int) -> pd.DataFrame:
    grid, columns = table.grid, table.columns
    tenths = {item: np.zeros(10) for item in _ITEMS}
    seen: dict[tuple[str, str], set[int]] = {}
    for row in rows:
        group, component, line, tenth = (
            heading(grid, row, columns[name]) for name in ("group", "component", "item", "tenth")
        )
        # Duties that firms pay are listed again, as intermediate taxes.
        if not group.startswith("all") or tenth not in _RANKS or "intermediate" in component:
            continue
        item = next((name for name, pattern in _ITEMS.items() if re.fullmatch(pattern, line)), None)
        if item is None:
            continue
        if _RANKS[tenth] in seen.setdefault((item, line), set()):
            raise grid.error(row, columns["item"], f'"{line}" is given twice for this decile.')
        seen[item, line].add(_RANKS[tenth])
        if not _NOTHING.fullmatch(heading(grid, row, columns["amount"])):
            amount = read_numbers(grid, [row], [columns["amount"]])[0, 0]
            tenths[item][_RANKS[tenth]] += -abs(amount) if line.startswith("less") else amount
    lost = [item.replace("_", " ") for item, amounts in tenths.items() if amounts.sum() <= 0]
    if lost := lost + [line for (_, line), ranks in seen.items() if len(ranks) < 10]:
        raise InputError(
            f"{grid.place}: for the year ending {ending}, all households lack some decile of "
            f"{', '.join(lost)}. Use the file as it was published."
        )
    fifths = pd.DataFrame(
        {item: amounts.reshape(5, 2).mean(axis=1) for item, amounts in tenths.items()}
    )
    parts, stated = fifths[_ORIGINAL].to_numpy().sum(), fifths.pop("original_income").sum()
    require_sum(grid, f"the original incomes of {ending}", parts, stated, 0.005 * stated)
    fifths["other_benefits"] = (
        fifths.pop("benefits") - fifths["pensions"] - fifths["out_of_work_benefits"]
    )
    return fifths.T
