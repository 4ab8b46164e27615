"""The sheets of a file that could be a supply table or a use table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from scotmod.data.io.supply_use.matching import with_figures
from scotmod.data.layouts.labelled import Labelled, read_wide
from scotmod.data.layouts.long import find_long, read_long
from scotmod.data.layouts.stated import Stated
from scotmod.data.layouts.years import YEAR, choose_year, year_in
from scotmod.data.sheets.cells import Cell, Grid, label
from scotmod.data.sheets.numbers import is_number
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book

SUPPLY_SHEET = r"supply|\bmake\b|\bsup\b|aufkommen|ressources|oferta|origen|aanbod|tarjonta"
USE_SHEET = r"\buses?\b|demand|\bint con|intermediate|verwendung|emplois|destino|gebruik|käyttö"


def tables_in(book: Book, sheets: list[str], words: str, stated: Stated) -> list[Labelled]:
    """The tables in `sheets`; or else in the year's sheets, preferring names that match `words`."""
    names = sheets or book.sheets
    years = {name: year_in(name.replace("_", " ")) for name in names}
    dated = sorted({year for year in years.values() if year})
    if len(dated) > 1:
        chosen = choose_year(str(book.path), dated, stated.year)
        names = [name for name in names if years[name] == chosen]
    telling = [] if sheets else [name for name in names if re.search(words, fold(name))]
    return [
        replace(with_figures(table), year=table.year or years[name])
        for name in telling or names
        for table in _tables(book.grid(name), stated)
        if min(table.values.shape) > 1
    ]


def _tables(grid: Grid, stated: Stated) -> list[Labelled]:
    if layout := find_long(grid):
        return [read_long(grid, layout, stated)]
    return [table for part in _stacked(grid) if (table := read_wide(part, stated.year))]


def _stacked(grid: Grid) -> list[Grid]:
    """Each table of a sheet, if headers start again below some figures. Cells keep their places."""
    starts, count, last = [0], 0, 0
    for r, row in enumerate(grid.rows):
        if _holds_figures(row):
            count, last = count + 1, r
        elif count > 1 and len(_texts(row)) > 3:
            starts.append(last + 1)
            count = 0
    starts = starts[: len(starts) - (count < 2)]  # or else the last are notes
    if len(starts) < 2:
        return [grid]
    blank: list[Cell] = [None] * grid.width
    return [
        replace(
            grid,
            place=f"{grid.place}, rows {start + 1} to {end}",
            rows=[blank] * start + _with_one_header(grid.rows[start:end]),
        )
        for start, end in pairwise([*starts, len(grid.rows)])
    ]


def _texts(cells: Iterable[Cell]) -> list[str]:
    return [label(cell) for cell in cells if isinstance(cell, str) and not is_number(cell)]


def _holds_figures(row: list[Cell]) -> bool:
    """Whether a row has a label and some numbers that are not just a year."""
    numbers = [label(cell) for cell in row if is_number(cell)]
    is_year = len(set(numbers)) == 1 and YEAR.fullmatch(numbers[0])
    return len(numbers) > 1 and not is_year and len(numbers) >= len(_texts(row)) - 3 > -3


def _with_one_header(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Labels that are typed down many rows, a few words to a row, as one row."""
    first = next(r for r, row in enumerate(rows) if _holds_figures(row))
    headers = [row for row in rows[:first] if len(_texts(row)) > 1]
    if len(headers) < 4:
        return rows
    joined: list[Cell] = [" ".join(_texts(cells)) or None for cells in zip(*headers, strict=True)]
    blank: list[Cell] = [None] * len(joined)
    return [*[blank] * (first - 1), joined, *rows[first:]]
