"""Writing formatted sheets in which text stays text and numbers keep every digit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

MONEY = "#,##0.0;-#,##0.0;0"
PERCENT = "0.00"
_HEADER_FONT = Font(bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", start_color="1F3A5F")
_WIDEST = 90


def new_workbook() -> Workbook:
    """A workbook with no sheets."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    return workbook


def put(sheet: Worksheet, row: int, column: int, value: Any, number_format: str = "General") -> Any:
    """Write one cell, counting from 1. Text is never taken for a formula or an error."""
    cell: Any = sheet.cell(row, column)
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    elif value is not None and value is not pd.NA and math.isfinite(value):
        # openpyxl prints 16 digits, and a float can need 17.
        cell.value = repr(float(value)).removesuffix(".0")
        cell.data_type = "n"
        cell.number_format = number_format
    return cell


def add_table(
    workbook: Workbook,
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    labels: int = 1,
    formats: str | Sequence[str] = "General",
    title: Sequence[str] = (),
) -> Worksheet:
    """Add a sheet: `title` lines, then a header and rows, with the first `labels` columns frozen.

    `formats` is one number format, or one for each column.
    """
    sheet: Worksheet = workbook.create_sheet(name)
    for line, text in enumerate(title, 1):
        put(sheet, line, 1, text).font = Font(bold=line == 1, size=13 if line == 1 else 10)
    top = len(title) + 2 if title else 1
    column_formats = [formats] * len(header) if isinstance(formats, str) else formats
    widths = [max([9, *map(len, text.split())]) for text in header]
    is_text = [column < labels for column in range(len(header))]
    wrapped = Alignment(wrap_text=True, vertical="top")
    for line, row in enumerate(rows, top + 1):
        for column, value in enumerate(row):
            if value is None:
                continue
            cell = put(sheet, line, column + 1, value, column_formats[column])
            if isinstance(value, str):
                widths[column], is_text[column] = max(widths[column], len(value)), True
                if len(value) > _WIDEST:
                    cell.alignment = wrapped
            elif cell.value is not None and abs(value) >= 1e5:
                widths[column] = max(widths[column], len(f"{value:,.3f}"))
    for column, text in enumerate(header):
        cell = put(sheet, top, column + 1, text)
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        cell.alignment = Alignment("left" if is_text[column] else "right", "bottom", wrap_text=True)
        letter = get_column_letter(column + 1)
        sheet.column_dimensions[letter].width = min(widths[column], _WIDEST) + 3
    sheet.freeze_panes = f"{get_column_letter(labels + 1)}{top + 1}"
    return sheet


def add_matrix(
    workbook: Workbook, name: str, corner: str, matrix: pd.DataFrame, title: Sequence[str] = ()
) -> Worksheet:
    """Add a sheet with labelled rows and columns. Zeros are left blank."""
    rows = (
        [label, *[value or None for value in values]]
        for label, values in zip(matrix.index, matrix.to_numpy().tolist(), strict=True)
    )
    return add_table(workbook, name, [corner, *matrix.columns], rows, formats=MONEY, title=title)
