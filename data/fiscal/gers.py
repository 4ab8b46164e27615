"""Government Expenditure and Revenue Scotland (GERS), whose tables are found by what they hold."""

from __future__ import annotations

import re
from dataclasses import dataclass

from scotmod.data.errors import InputError
from scotmod.data.fiscal.finances import NORTH_SEA, Finances, by_name
from scotmod.data.official.accounts.public_finances import FUNCTIONS
from scotmod.data.sheets.cells import Grid, label
from scotmod.data.sheets.numbers import is_number, read_numbers
from scotmod.data.sheets.safe_files import PathLike
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book

_YEAR = re.compile(r"(\d{4}) ?- ?\d\d")
_TOLERANCE = 1e-3
_NOT_TAXES = "interest and dividends|gross operating surplus|other receipts"


@dataclass(frozen=True)
class Gers:
    """Scotland's figures in £m for the financial year that begins in `year`.

    `totals` has a geographical share of the North Sea. It splits social protection only if the
    edition does. `finances` has the same, item by item.
    """

    year: int
    gdp: float
    totals: dict[str, float]
    finances: Finances


class _Table:
    """Labels down the side, and one column of figures."""

    def __init__(self, grid: Grid, column: int) -> None:
        self.grid = grid
        rows = [r for r, cells in enumerate(grid.rows) if cells[0] and is_number(cells[column])]
        labels = [re.sub(r"[ ,]*\d$", "", fold(label(grid.rows[r][0]))) for r in rows]
        self.lines = list(
            zip(labels, read_numbers(grid, rows, [column])[:, 0].tolist(), strict=True)
        )

    def position(self, pattern: str) -> int:
        for position, (text, _) in enumerate(self.lines):
            if re.search(pattern, text):
                return position
        raise InputError(f'{self.grid.place}: has no line "{pattern.split("|")[0].strip("^$")}".')

    def __getitem__(self, pattern: str) -> float:
        return float(self.lines[self.position(pattern)][1])

    def total(self, pattern: str) -> float:
        """A stated total, checked against the sum of the lines above it."""
        above = [v for text, v in self.lines[: self.position(pattern)]]
        if abs(sum(above) / self[pattern] - 1) > _TOLERANCE:
            raise InputError(
                f"{self.grid.place}: the lines sum to {sum(above):,.0f}, and their total is "
                f"{self[pattern]:,.0f}. Restore the table as it was published."
            )
        return self[pattern]


def _find(book: Book, title: str, line: str, year: int | None = None) -> tuple[_Table, int] | None:
    """With no `year`, a table for one year, which its title gives. Otherwise that year's column."""
    for sheet in book.sheets:
        grid = book.grid(sheet)
        heading = next((fold(label(cell)) for row in grid.rows[:3] for cell in row if cell), "")
        if not re.search(title, heading) or not any(
            re.search(line, fold(label(r[0]))) for r in grid.rows
        ):
            continue
        years = _YEAR.findall(heading)
        if year is None and len(years) == 1:
            return _Table(grid, 1), int(years[0])
        for column, cell in ((c, x) for row in grid.rows[:5] for c, x in enumerate(row)):
            if (match := _YEAR.fullmatch(label(cell))) and int(match[1]) == year:
                return _Table(grid, column), int(match[1])
    return None


def read_gers(path: PathLike) -> Gers:
    book = Book(path)

    def table(what: str, title: str, line: str, year: int | None = None) -> tuple[_Table, int]:
        if not (found := _find(book, title, line, year)):
            raise InputError(f"{path}: has no table of {what}. Is it the main workbook of GERS?")
        return found

    revenue, year = table("revenue by tax", "revenue: scotland", "^council tax")
    spending, same = table("spending by function", "total expenditure: scotland", "^health")
    if same != year:
        raise InputError(f"{path}: revenue is for {year} and spending for {same}. They must agree.")
    gdp = table("GDP", "scottish gdp", "geographical", year)[0]["geographical"]
    revenue.total("^total.*north sea")
    totals = {
        "Income tax": revenue["^income tax"],
        "National insurance": revenue["^national insurance"],
        "VAT": revenue["^vat$|^value added tax"],
        "Council tax and rates": revenue["^council tax"] + revenue["^non-domestic"],
        "Rent and other receipts": revenue["^rent and other|^other receipts"],
        "Operating surplus": revenue["^gross operating surplus"],
        "North Sea revenue": revenue["^geographical share"],
    }
    everything = [value for text, value in revenue.lines if "geographical share" in text][-1]
    totals["Other taxes"] = everything - sum(totals.values())
    spent = {
        "Health": spending["^health"],
        "Education": spending["^education"],
        "Social protection": spending["^social protection"],
        "Debt interest": spending["debt interest"],
    }
    spent["Other spending"] = spending.total("^total") - sum(spent.values())
    if found := _find(book, "social protection", "^state pension", year):
        parts = ("^housing benefit", "^other dwp", "^scottish government social")
        spent |= {
            "Pensions": found[0]["^state pension"],
            "Welfare": sum(found[0][p] for p in parts),
        }
    return Gers(year, gdp, totals | spent, _itemised(year, revenue, spending, everything))


def _itemised(year: int, revenue: _Table, spending: _Table, everything: float) -> Finances:
    """Some editions list the receipts that are not taxes below the North Sea."""
    last = revenue.position("^total.*north sea")
    others = [line for line in revenue.lines[last:] if re.fullmatch(_NOT_TAXES, line[0])]
    receipts = by_name(revenue.lines[:last] + others) | {NORTH_SEA: revenue["^geographical share"]}
    receipts["Other taxes"] = receipts.get("Other taxes", 0.0) + everything - sum(receipts.values())
    lines = spending.lines[: spending.position("^total")]
    spent = {n: sum(v for text, v in lines if re.fullmatch(p, text)) for n, p in FUNCTIONS.items()}
    spent["adjustments"] += spending["^total"] - sum(spent.values())
    return Finances(year, receipts, spent)
