"""Writing formatted sheets in which text stays text and numbers keep every digit."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from types import NoneType
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError

MONEY = "#,##0.0;-#,##0.0;0"
PERCENT = "0.00"
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "text_wrap": True}
_WIDEST, _LONG_RUN_OF_NUMBERS = 90, 16
_A4, _MOST_PRINTED = 9, 20
_MOST_ROWS, _MOST_COLUMNS, _MOST_TEXT = 1_048_576, 16_384, 32_767
"""Excel's limits: on a sheet, and on the characters in a cell."""
_CUT = "… (cut short)"
Sections = Sequence[tuple[str, Sequence[str]]]
"""Headings, which may be empty, each with its paragraphs."""


def _start_of_numbers(row: Sequence[Any]) -> int:
    """Where a long run of plain numbers that ends the row starts, or else the row's length."""
    count = len(list(takewhile({float, NoneType}.__contains__, map(type, reversed(row)))))
    return len(row) - count * (count >= _LONG_RUN_OF_NUMBERS)


@dataclass(frozen=True)
class Styled:
    """A cell with its own number format or indent."""

    value: Any
    number_format: str = "General"
    indent: int = 0


class Workbook:
    """An xlsx file, built a table at a time.

    What Excel cannot hold is an error, unless `elsewhere` can say, for a sheet's name, where else
    its table is. Then such a table is `left_out`, such text is cut short, and `notes` say so.
    """

    def __init__(self, elsewhere: Callable[[str], str] | None = None) -> None:
        import xlsxwriter  # here, since most that import this module only read

        self._elsewhere = elsewhere
        self.left_out: set[str] = set()
        self.notes: list[str] = []
        self._bytes = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def save(self, path: Path) -> None:
        self._book.close()
        if any(sheet.rows_waiting for sheet in self._book.worksheets()):
            raise RuntimeError("This version of XlsxWriter left figures out. Install an older one.")
        path.write_bytes(self._bytes.getvalue())

    def add_sheet(self, name: str) -> Any:
        """An empty sheet, which prints one page wide."""
        from scotmod.data.sheets.number_rows import Sheet

        sheet = self._book.add_worksheet(name, Sheet)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        return sheet

    def keep_text(self, sheet: Any, column: int, width: float) -> None:
        """Format a column as text, so that Excel keeps a code such as 01 as it is typed."""
        sheet.set_column(column, column, width, self._style(num_format="@"))

    def add_chart(self, kind: str) -> Any:
        return self._book.add_chart({"type": kind})

    def fill_contents(self, sheet: Any, title: Sequence[str], about: Mapping[str, str]) -> None:
        """List the other sheets with a link to each, and then the rest of the `title` lines."""
        heading, lead, *notes = title
        names = [s.name for s in self._book.worksheets() if s is not sheet and not s.hidden]
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 1, _WIDEST)
        self._text(sheet, 0, 0, heading, bold=True, font_size=13)
        for line, text in [(1, lead), *enumerate(notes, len(names) + 5)]:
            self._paragraph(sheet, line, 1, 115, text)
        for column, text in enumerate(("Sheet", "Holds")):
            self._text(sheet, 3, column, text, **_HEADER)
        for line, name in enumerate(names, 4):
            sheet.write_url(line, 0, f"internal:'{name}'!A1", string=name)
            self._text(sheet, line, 1, about.get(name, ""))

    def add_page(
        self,
        name: str,
        title: str,
        above: Sections,
        header: Sequence[str],
        rows: Sequence[Sequence[Any]],
        below: Sections,
    ) -> None:
        """Add a sheet to be read: a small table of two labels and `Styled` numbers, amid text."""
        sheet, last = self.add_sheet(name), len(header) - 1
        sheet.hide_gridlines(2)
        sheet.set_portrait()
        sheet.set_column(0, 0, 46)
        sheet.set_column(1, last, 14)
        self._text(sheet, 0, 0, title, bold=True, font_size=13)

        def write(line: int, sections: Sections) -> int:
            for heading, texts in sections:
                self._text(sheet, line + 1, 0, heading, bold=True)
                line += 1 + bool(heading)
                for text in filter(None, texts):
                    self._paragraph(sheet, line, last, 46 + 14 * last, text)
                    line += 1
            return line

        top = write(1, above) + 1
        sheet.set_row(top, 30)
        for column, text in enumerate(header):
            self._text(sheet, top, column, text, **_HEADER, align="right" if column > 1 else "left")
        for line, row in enumerate(rows, top + 1):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    self._text(sheet, line, column, cell)
                elif math.isfinite(cell.value):
                    style = self._style(num_format=cell.number_format)
                    sheet.write_exactly(line, column, cell.value, style)
        write(top + len(rows) + 1, below)

    def _paragraph(self, sheet: Any, line: int, last: int, width: int, text: str) -> None:
        """Write wrapped text across columns 0 to `last`, which hold about `width` characters."""
        sheet.merge_range(line, 0, line, last, "")
        sheet.set_row(line, min(400, 15 * (1 + len(text) // width)))
        self._text(sheet, line, 0, text, text_wrap=True, valign="top")

    def add_table(
        self,
        name: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        *,
        labels: int = 1,
        formats: str | Sequence[str] = "General",
        title: Sequence[str] = (),
    ) -> Any:
        """Add a sheet: `title` lines, a header and rows, with the first `labels` columns frozen.

        `formats` is one number format, or one for each column.
        """
        sheet, rows = self.add_sheet(name), list(rows)
        top = len(title) + 1 if title else 0
        if top + 1 + len(rows) > _MOST_ROWS or len(header) > _MOST_COLUMNS:
            size = f"has {len(rows):,} rows and {len(header):,} columns"
            self._text(sheet, 0, 0, self._too_much(name, size, "is left out"))
            self.left_out.add(name)
            return sheet
        if len(header) > _MOST_PRINTED:
            sheet.set_print_scale(70)
        for line, text in enumerate(title):
            self._text(sheet, line, 0, text, **({} if line else {"bold": True, "font_size": 13}))
        column_formats = [formats] * len(header) if isinstance(formats, str) else formats
        styles = [self._style(num_format=number_format) for number_format in column_formats]
        widths = [max([9, *map(len, text.split())]) for text in header]
        is_text = [column < labels for column in range(len(header))]
        large: list[tuple[int, float]] = []
        for line, row in enumerate(rows, top + 1):
            first = _start_of_numbers(row)
            if numbers := row[first:]:
                sheet.end_row_with(line, first, numbers, styles[first : len(row)])
                large += [(k, v) for k, v in enumerate(numbers, first) if v and abs(v) >= 1e5]
            for column, cell in enumerate(row[:first]):
                if cell is None:
                    continue
                value, style, indent = cell, styles[column], 0
                if isinstance(cell, Styled):
                    value, indent = cell.value, cell.indent
                    style = self._style(num_format=cell.number_format)
                if isinstance(value, str):
                    widths[column], is_text[column] = max(widths[column], len(value)), True
                    indent += column > 0 and not is_text[column - 1]  # clear of the number before
                    wraps = len(value) > _WIDEST
                    self._text(sheet, line, column, value, indent=indent, text_wrap=wraps)
                    if wraps:
                        sheet.set_row(line, min(400, 15 * (1 + len(value) // (_WIDEST - 5))))
                elif value is not None and value is not pd.NA and math.isfinite(value):
                    sheet.write_exactly(line, column, value, style)
                    large += [(column, value)] * bool(abs(value) >= 1e5)
        for column, value in large:
            widths[column] = max(widths[column], len(f"{value:,.3f}"))
        for column, text in enumerate(header):
            align = "left" if is_text[column] else "right"
            indent = int(is_text[column] and column > 0 and not is_text[column - 1])
            self._text(sheet, top, column, text, **_HEADER, align=align, indent=indent)
            sheet.set_column(column, column, min(widths[column], _WIDEST) + 2)
        lines = [-(-len(text) // (widths[k] + 2)) for k, text in enumerate(header)]
        sheet.set_row(top, 15 * max(1, *lines))
        sheet.freeze_panes(top + 1, labels)
        return sheet

    def add_matrix(
        self, name: str, corner: str, matrix: pd.DataFrame, title: Sequence[str] = ()
    ) -> Any:
        """Add a sheet with labelled rows and columns. Zeros are left blank."""
        rows = (
            [label, *[value or None for value in values.tolist()]]
            for label, values in zip(matrix.index, matrix.to_numpy(), strict=True)
        )
        return self.add_table(name, [corner, *matrix.columns], rows, formats=MONEY, title=title)

    def _style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def _text(self, sheet: Any, row: int, column: int, text: str, **properties: Any) -> None:
        # The quote prefix keeps a label as text even after its cell is edited in Excel.
        style = self._style(**properties, quote_prefix=text.startswith(("=", "+", "-", "@")))
        most = _MOST_TEXT  # Excel counts an emoji as two
        if len(text) > most // 2 and len(units := text.encode("utf-16-le")) > 2 * most:
            self._too_much(sheet.name, f"has over {most:,} characters in a cell", "is cut short")
            text = units[: 2 * (most - len(_CUT))].decode("utf-16-le", "ignore") + _CUT
        if text.startswith("<r>") and text.endswith("</r>"):
            # Some XlsxWriter versions take this for their own XML; in pieces, it is escaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        elif text:
            sheet.write_string(row, column, text, style)

    def _too_much(self, sheet: str, size: str, outcome: str) -> str:
        fault = f'The sheet "{sheet}" {size}. That is more than Excel allows'
        if self._elsewhere is None:
            raise InputError(f"{fault}. Write a CSV file, or less.")
        note = f"{fault}, so it {outcome}. It is whole in {self._elsewhere(sheet)}."
        if note not in self.notes:
            self.notes.append(note)
        return note
