"""A publisher's workbook, in which series are found by their tables' titles and their headings."""

from __future__ import annotations

import re
from pathlib import Path

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.series.databank import at_frequency
from scotmod.data.series.sheet import SheetSeries, read_sheet
from scotmod.data.sheets.cells import label
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book


class Tables:
    """Sheets' numbers change between editions, so none is relied on. `kind` is for errors."""

    def __init__(self, path: Path, kind: str) -> None:
        self.book, self._kind = Book(path), kind
        self._titles: dict[str, list[str]] = {}
        self._read: dict[str, list[SheetSeries]] = {}
        self.name = path.name

    def all(self, title: str, heading: str, block: str = "") -> list[SheetSeries]:
        """The series under this heading, in the first sheet with this title to have any.

        A title that begins with "=" is looked for in the sheet's name.
        """
        for sheet in (sheet for sheet in self.book.sheets if self._is_titled(sheet, title)):
            if sheet not in self._read:
                self._read[sheet] = read_sheet(self.book.grid(sheet))
            if found := [
                series
                for series in self._read[sheet]
                if re.search(heading, fold(" / ".join(series.path)))
                and re.fullmatch(block, fold(series.block))
            ]:
                return found
        return []

    def find(self, title: str, heading: str, block: str = "") -> SheetSeries:
        """The first series that `all` gives. Raises if there is none."""
        for series in self.all(title, heading, block):
            return series
        wanted = [
            re.sub(r"[\\^$=]|\(.*?\)[?*]?|\.\*", " ", text).strip() for text in (heading, title)
        ]
        raise InputError(
            f'{self.book.path}: has no series "{wanted[0]}" in a table titled "{wanted[1]}". '
            f"Is it {self._kind}? `scotmod series` shows what it holds."
        )

    def quarters(self, title: str, heading: str, block: str = "") -> pd.Series:
        return at_frequency(self.find(title, heading, block).values, "Q")

    def years_ending(self, title: str, heading: str, block: str) -> pd.Series:
        """Twelve-month figures, each put in its last quarter."""
        values = self.find(title, heading, block).values
        return at_frequency(
            {
                span._replace(first=span.first + 9, months=3): v
                for span, v in values.items()
                if span.months == 12 and v
            },
            "Q",
        )

    def _is_titled(self, sheet: str, title: str) -> bool:
        if title.startswith("="):
            return bool(re.search(title[1:], fold(sheet)))
        if sheet not in self._titles:
            rows = self.book.grid(sheet).rows[:2]
            self._titles[sheet] = [fold(label(cell)) for row in rows for cell in row[:3]]
        return any(re.search(title, text) for text in self._titles[sheet])
