"""Scotland's figures in HMRC's Survey of Personal Incomes."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scotmod.data.errors import InputError
from scotmod.data.sheets.cells import Grid, label
from scotmod.data.sheets.numbers import is_number, read_numbers, settle_decimal
from scotmod.data.sheets.safe_files import PathLike
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book

Figures = NDArray[np.float64]
_BAND = re.compile(r"(starter|basic|intermediate|higher|advanced|top) rate")
_YEAR = re.compile(r"tax year (\d{4})")
_RESTORE = "Restore the table as it was published."


@dataclass(frozen=True)
class Survey:
    """The tax year that starts in `year`. People are in thousands, and amounts in £m.

    Table 3.11 gives the `people` and total `income` in the range above each of `limits`, and the
    share of income that is `earned`: pay, profits and pensions. Table 3.16, if the file has it,
    gives the people whose top band is each one, and the tax charged in each.
    """

    year: int
    limits: Figures
    people: Figures
    income: Figures
    earned: float
    band_people: dict[str, float]
    band_tax: dict[str, float]


def rounding(figures: Figures) -> Figures:
    """Each figure's largest rounding error. HMRC prints whole numbers to three figures."""
    return np.asarray(0.5 * 10 ** np.floor(np.log10(figures.clip(min=100)) - 2))


def read_survey(path: PathLike) -> Survey:
    """From the workbook of collated tables, or from Table 3.11 alone."""
    book = Book(path)
    ranges = _table(book, "3.11", "^range of total income")
    if ranges is None:
        raise InputError(
            f"{path}: has no Table 3.11, of income and tax by region. Is it HMRC's workbook of "
            "collated tables from the Survey of Personal Incomes?"
        )
    year = _YEAR.search(" ".join(ranges.title))
    if year is None:
        raise InputError(f"{ranges.grid.place}: its title gives no tax year. {_RESTORE}")
    bands = _table(book, "3.16", "^tax band")
    return Survey(int(year[1]), *_ranges(ranges), *(_bands(bands) if bands else ({}, {})))


class _Table:
    """The rows below one row of headings."""

    def __init__(self, grid: Grid, top: int) -> None:
        self.grid, self.rows = grid, range(top + 1, len(grid.rows))
        self.title = [fold(label(cell)) for row in grid.rows[:top] for cell in row if cell]
        self.headings = [fold(label(cell)) for cell in grid.rows[top]]
        settle_decimal(grid, self.rows, range(grid.width))

    def column(self, start: str) -> int:
        for column, heading in enumerate(self.headings):
            if heading.startswith(start):
                return column
        raise InputError(f'{self.grid.place}: has no column "{start}". {_RESTORE}')

    def text(self, row: int, start: str) -> str:
        return fold(self.grid.text(row, self.column(start)))

    def figures(self, rows: list[int], columns: list[int]) -> Figures:
        found = read_numbers(self.grid, rows, columns)
        for i, j in np.argwhere(found <= 0):
            raise self.grid.error(rows[i], columns[j], f"must be above zero. {_RESTORE}")
        return found

    def parts(self, figures: Figures, what: str) -> Figures:
        """All but the last of these, which is their total."""
        parts, total = figures[:-1], figures[-1]
        if abs(parts.sum() - total) > rounding(figures).sum():
            raise InputError(
                f"{self.grid.place}: Scotland's {what} sum to {parts.sum():,.0f}, and their total "
                f"is {total:,.0f}. {_RESTORE}"
            )
        return parts


def _table(book: Book, number: str, heading: str) -> _Table | None:
    """Sheets that are named after the table are tried first."""
    for sheet in sorted(book.sheets, key=lambda s: number.replace(".", " ") not in fold(s)):
        grid = book.grid(sheet)
        for top, row in enumerate(grid.rows[:20]):
            if sum(map(bool, row)) > 2 and any(re.search(heading, fold(label(c))) for c in row):
                table = _Table(grid, top)
                if any(text.startswith(f"table {number}") for text in table.title):
                    book.warn_if_hidden(sheet)
                    return table
                break
    return None


def _ranges(table: _Table) -> tuple[Figures, Figures, Figures, float]:
    grid, limit = table.grid, table.column("range of total income")
    scottish = [r for r in table.rows if table.text(r, "region") == "scotland"]
    everyone = [r for r in scottish if table.text(r, "population") == "all"]
    totals = [r for r in everyone if table.text(r, "range of total income").startswith("all")]
    rows = [r for r in everyone if r not in totals]
    if len(rows) < 5 or len(totals) != 1:
        raise InputError(f"{grid.place}: lacks Scotland's ranges of income or total. {_RESTORE}")
    limits = table.figures(rows, [limit])[:, 0]
    rows, limits = [rows[k] for k in limits.argsort()], np.sort(limits)
    columns = [table.column("total income (number"), table.column("total income (amount")]
    found = table.figures(rows + totals, columns)
    people, income = table.parts(found[:, 0], "taxpayers"), table.parts(found[:, 1], "incomes")
    least, most = (1000 * (income + s * rounding(income)) for s in (-1, 1))
    is_low = most / (people - rounding(people)) < limits
    is_high = least / (people + rounding(people)) > np.append(limits[1:], np.inf)
    for k in np.flatnonzero(is_low | is_high):
        raise grid.error(rows[k], columns[1], f"the mean income is outside its range. {_RESTORE}")
    kinds = ("self-employment", "employment", "pension", "property")
    sources = [
        next((c for c, h in enumerate(table.headings) if h.startswith(k) and "(amount" in h), -1)
        for k in kinds
    ]
    if -1 in sources:
        raise InputError(f"{grid.place}: lacks the amount of a kind of income. {_RESTORE}")
    amounts = table.parts(table.figures(totals, [*sources, columns[1]])[0], "kinds of income")
    return limits, people, income, float(amounts[:-1].sum() / amounts.sum())


def _bands(table: _Table) -> tuple[dict[str, float], dict[str, float]]:
    grid, everyone = table.grid, table.column("all taxpayers")
    scottish = {r: t for r in table.rows if (t := table.text(r, "taxpayer")).startswith("scottish")}
    counts = [r for r, text in scottish.items() if "number" in text]
    totals = [r for r in scottish if table.text(r, "tax band") == "all rates"]
    rows = {band[1]: r for r in scottish if (band := _BAND.search(table.text(r, "tax band")))}
    columns = {band[1]: c for c, text in enumerate(table.headings) if (band := _BAND.search(text))}
    if len(counts) != 1 or len(totals) != 1 or not rows:
        raise InputError(f"{grid.place}: lacks Scottish taxpayers or their tax. {_RESTORE}")
    columns = {band: c for band, c in columns.items() if is_number(grid.rows[counts[0]][c])}
    people = table.parts(table.figures(counts, [*columns.values(), everyone])[0], "taxpayers")
    tax = table.parts(table.figures([*rows.values(), *totals], [everyone])[:, 0], "liabilities")
    return dict(zip(columns, people.tolist(), strict=True)), dict(
        zip(rows, tax.tolist(), strict=True)
    )
