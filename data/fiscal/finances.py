"""One financial year's receipts and spending, item by item, from the ONS's regional tables or
GERS."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from scotmod.data.errors import InputError
from scotmod.data.official.accounts.public_finances import (
    FUNCTIONS,
    named_lines,
    sheet_for,
    stacked_table,
)
from scotmod.data.official.trade.headings import require_sum
from scotmod.data.sheets.cells import Grid
from scotmod.data.sheets.numbers import is_number, read_numbers
from scotmod.data.sheets.safe_files import PathLike

NORTH_SEA = "North Sea revenue"
_SUBTOTAL = re.compile(
    r".*of which:?|taxes on (income and wealth|production)|other current (taxes|receipts)|total .*"
)
_SAME = {
    r"income tax.*": "Income tax",
    r"(compulsory )?social contributions|national insurance.*": "National insurance",
    r"vat( net of refunds)?|value added tax": "VAT",
    r"(onshore )?corporation tax.*": "Corporation tax",
    r".*(business|non-domestic) rates.*": "Business rates",
    r".*land (and|&) buildings? transactions? tax": "Land and buildings transaction tax",
    r"vehicle excise.*": "Vehicle excise duty",
    r"betting and gaming.*": "Betting and gaming duties",
    r"taxes on capital": "Inheritance tax",
    r"other( taxes.*)?|miscellaneous.*|taxes on income and wealth paid by pcs": "Other taxes",
    r"rent and other.*|other receipts": "Rent and other receipts",
    r"gross operating surplus": "Operating surplus",
}
"""One name for each receipt, whichever publication has it."""
_CAPITALS = re.compile(r"\b(vat|tv|ets)\b", re.IGNORECASE)
_ROUNDING, _PAST_YEARS = 12.0, 10


@dataclass(frozen=True)
class Finances:
    """£m in the financial year that starts in `year`, with a geographical share of the North Sea.

    `spending` is by the keys of `FUNCTIONS`. `usual` is each one's median share of all spending
    over the ten years before, where those are known.
    """

    year: int
    receipts: dict[str, float]
    spending: dict[str, float]
    usual: dict[str, float] = field(default_factory=dict)

    @property
    def deficit(self) -> float:
        return sum(self.spending.values()) - sum(self.receipts.values())


def by_name(lines: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Receipts added up under their usual names, without any that are zero."""
    found: dict[str, float] = {}
    for text, amount in lines:
        own = _CAPITALS.sub(lambda match: match[0].upper(), text.capitalize())
        name = next((name for words, name in _SAME.items() if re.fullmatch(words, text)), own)
        found[name] = found.get(name, 0.0) + amount
    return {name: amount for name, amount in found.items() if amount}


def read_regional(revenue: PathLike, spending: PathLike, year: int, area: str) -> Finances:
    """From the two workbooks of country and regional public sector finances."""
    grid = sheet_for(spending, area)
    years, labels = stacked_table(grid, "total managed expenditure")
    columns = [years[y] for y in range(year - _PAST_YEARS, year) if y in years]
    lines = FUNCTIONS | {"total": "total managed expenditure"}
    figures = named_lines(grid, labels, lines, [*columns, _column(grid, years, year)])
    parts, total = figures[:-1], figures[-1]
    require_sum(grid, f"the lines of spending in {year}", parts[:, -1].sum(), total[-1], _ROUNDING)
    usual = np.median(parts[:, :-1] / total[:-1], axis=1).tolist() if columns else []
    return Finances(
        year,
        _receipts(sheet_for(revenue, area), year),
        dict(zip(FUNCTIONS, parts[:, -1].tolist(), strict=True)),
        dict(zip(FUNCTIONS, usual, strict=False)),
    )


def _column(grid: Grid, years: dict[int, int], year: int) -> int:
    if year not in years:
        raise InputError(
            f"{grid.place}: covers the years that start from {min(years)} to {max(years)}, and "
            f"not {year}. Choose one of those."
        )
    return years[year]


def _receipts(grid: Grid, year: int) -> dict[str, float]:
    """The lines above the onshore total, without subtotals. They must add up to that total."""
    years, labels = stacked_table(grid, "")
    column = _column(grid, years, year)
    ends = {
        "North Sea revenue": r"north sea.*geographic area",
        "total receipts": r"total current receipts \(incl.*geographic.*",
    }
    north_sea, total = named_lines(grid, labels, ends, [column])[:, 0].tolist()
    first_total = min(row for row, text in labels.items() if text.startswith("total current"))
    rows = [
        row
        for row, text in labels.items()
        if row < first_total and not _SUBTOTAL.fullmatch(text) and is_number(grid.rows[row][column])
    ]
    amounts = read_numbers(grid, rows, [column])[:, 0].tolist()
    require_sum(grid, f"the receipts of {year}", sum(amounts) + north_sea, total, _ROUNDING)
    found = by_name(zip((labels[row] for row in rows), amounts, strict=True))
    return found | {NORTH_SEA: north_sea}
