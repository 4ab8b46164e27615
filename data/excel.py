"""Writing formatted sheets in which text stays text and numbers keep every digit."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from scotmod.data.errors import InputError

MONEY = "#,##0.0;-#,##0.0;0"
PERCENT = "0.00"
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "text_wrap": True}
_WIDEST = 90


class _Exact(float):
    """XlsxWriter prints 16 digits, and a float can need 17."""

    def __format__(self, specification: str) -> str:
        return float.__repr__(self).removesuffix(".0")


@dataclass(frozen=True)
class Styled:
    """A cell with its own number format or indent."""

    value: Any
    number_format: str = "General"
    indent: int = 0


class Workbook:
    """An xlsx file, built a table at a time."""

    def __init__(self) -> None:
        self._bytes = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def save(self, path: Path) -> None:
        self._book.close()
        path.write_bytes(self._bytes.getvalue())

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
        sheet = self._book.add_worksheet(name)
        for line, text in enumerate(title):
            self._text(sheet, line, 0, text, **({} if line else {"bold": True, "font_size": 13}))
        top = len(title) + 1 if title else 0
        column_formats = [formats] * len(header) if isinstance(formats, str) else formats
        styles = [self._style(num_format=number_format) for number_format in column_formats]
        widths = [max([9, *map(len, text.split())]) for text in header]
        is_text = [column < labels for column in range(len(header))]
        for line, row in enumerate(rows, top + 1):
            for column, cell in enumerate(row):
                if cell is None:
                    continue
                value, style, indent = cell, styles[column], 0
                if isinstance(cell, Styled):
                    value, indent = cell.value, cell.indent
                    style = self._style(num_format=cell.number_format)
                if isinstance(value, str):
                    widths[column], is_text[column] = max(widths[column], len(value)), True
                    self._text(
                        sheet, line, column, value, indent=indent, text_wrap=len(value) > _WIDEST
                    )
                elif value is not None and value is not pd.NA and math.isfinite(value):
                    _require_fit(sheet.write_number(line, column, _Exact(value), style), sheet)
                    if abs(value) >= 1e5:
                        widths[column] = max(widths[column], len(f"{value:,.3f}"))
        for column, text in enumerate(header):
            self._text(
                sheet, top, column, text, **_HEADER, align="left" if is_text[column] else "right"
            )
            sheet.set_column(column, column, min(widths[column], _WIDEST) + 2)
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
        if text.startswith("<r>") and text.endswith("</r>"):
            # Some XlsxWriter versions take this for their own XML; in pieces, it is escaped.
            _require_fit(
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], style), sheet
            )
        elif text:
            _require_fit(sheet.write_string(row, column, text, style), sheet)


def _require_fit(status: int, sheet: Any) -> None:
    if status:
        raise InputError(
            f'Sheet "{sheet.name}" has more rows, columns or text in a cell than Excel allows. '
            "Write a CSV file, or less."
        )
