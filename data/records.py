"""Small tables with a header row, such as a workbook's list of accounts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from scotmod.data.errors import InputError, suggest
from scotmod.data.grid import Grid, label
from scotmod.data.numbers import read_numbers
from scotmod.data.text import fold


class Names:
    """The valid labels for some cells, matched in any letter case."""

    def __init__(self, kind: str, labels: Iterable[str]) -> None:
        self.kind = kind
        self._labels = {fold(name): name for name in labels}

    def get(self, text: str) -> str | None:
        return self._labels.get(fold(text))

    def at(self, grid: Grid, row: int, column: int) -> str:
        """The valid label that a cell spells."""
        text = grid.text(row, column)
        found = self.get(text)
        if found is None:
            problem = f'"{text}" is not' if text else "the cell is blank, and should name"
            hint = suggest(text, self._labels.values())
            raise grid.error(row, column, f"{problem} {self.kind}. {hint}")
        return found


@dataclass(frozen=True)
class Records:
    """A header row, the column of each heading in it, and the rows below that are not blank."""

    grid: Grid
    header: int
    columns: Mapping[str, int]
    rows: Sequence[int]

    def text(self, row: int, heading: str) -> str:
        """A cell's text, or nothing if the table has no such column."""
        return self.grid.text(row, self.columns[heading]) if heading in self.columns else ""

    def name(self, row: int, heading: str, valid: Names) -> str:
        return valid.at(self.grid, row, self.columns[heading])

    def unique(
        self, heading: str, valid: Names, rows: Sequence[int] | None = None
    ) -> dict[str, int]:
        """The row of each label in a column. No label may come twice."""
        found: dict[str, int] = {}
        for row in self.rows if rows is None else rows:
            name = self.name(row, heading, valid)
            if found.setdefault(name, row) != row:
                problem = f'"{name}" is in row {found[name] + 1} too. Keep one.'
                raise self.grid.error(row, self.columns[heading], problem)
        return found

    def matrix(self, rows: Mapping[str, int], valid: Names) -> pd.DataFrame:
        """The numbers in these rows, under every heading that was not asked for by name."""
        columns: dict[str, int] = {}
        for column in range(self.grid.width):
            is_used = any(self.grid.rows[r][column] is not None for r in (self.header, *self.rows))
            if is_used and column not in self.columns.values():
                name = valid.at(self.grid, self.header, column)
                if columns.setdefault(name, column) != column:
                    raise self.grid.error(self.header, column, f'"{name}" heads two columns.')
        cells = read_numbers(self.grid, list(rows.values()), list(columns.values()))
        return pd.DataFrame(cells, index=list(rows), columns=list(columns))


def find_records(grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> Records:
    """The table under the first row that has all the required headings."""
    for header, cells in enumerate(grid.rows):
        texts = [fold(label(cell)) for cell in cells]
        if all(fold(heading) in texts for heading in required):
            columns = {h: texts.index(fold(h)) for h in (*required, *optional) if fold(h) in texts}
            below = range(header + 1, len(grid.rows))
            rows = [r for r in below if any(cell is not None for cell in grid.rows[r])]
            return Records(grid, header, columns, rows)
    wanted = " and ".join(f'"{heading}"' for heading in required)
    raise InputError(f"{grid.place}: no header row was found. Head the columns {wanted}.")
