"""A sheet of Excel's own charts, which follow the cells that they are drawn from."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from scotmod.data.charts.kinds import COLOURS, FILLS
from scotmod.data.sheets.excel_writer import Workbook

_WIDTH, _HEIGHT, _ACROSS = 560, 320, 2
_LONGEST_TITLE = 255
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "square_dot", "long_dash_dot")


class Span(NamedTuple):
    """The cell that names a series, and its first and last cells, as rows and columns from 0."""

    sheet: str
    name: tuple[int, int]
    cells: tuple[int, int, int, int]

    @classmethod
    def across(cls, sheet: str, row: int, name: int, first: int, count: int) -> Span:
        return cls(sheet, (row, name), (row, first, row, first + count - 1))

    @classmethod
    def down(cls, sheet: str, header: int, column: int, count: int) -> Span:
        return cls(sheet, (header, column), (header + 1, column, header + count, column))


class ChartSheet:
    """A workbook's Charts sheet, which is hidden until a chart is added."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook, self._sheet, self._count = workbook, workbook.add_sheet("Charts"), 0
        self._sheet.hide_gridlines(2)
        self._sheet.hide()

    def add(
        self,
        kind: str,
        title: str,
        axes: tuple[str, str],
        labels: Span,
        series: Sequence[Span],
        *,
        is_zero: bool = False,
    ) -> None:
        """Add a chart. `kind` is "line" or "column", and `axes` are the x and y titles.

        `is_zero` fixes the scale of a chart of zeros, which rounding error would otherwise fill.
        """
        if labels.sheet in self._workbook.left_out:
            return
        chart = self._workbook.add_chart(kind)
        looks = zip(cycle(COLOURS), cycle(_DASHES), cycle(FILLS))
        for span, (colour, dash, fill) in zip(series, looks, strict=False):
            chart.add_series(
                {
                    "name": [span.sheet, *span.name],
                    "categories": [labels.sheet, *labels.cells],
                    "values": [span.sheet, *span.cells],
                }
                | (
                    {"line": {"color": colour, "width": 1.75, "dash_type": dash}}
                    if kind == "line"
                    else {"fill": {"color": fill}, "border": {"color": COLOURS[0]}}
                )
            )
        # XlsxWriter takes a title such as "Sheet!A1" for a reference to a cell.
        heading, along, up = (text.replace("!", "")[:_LONGEST_TITLE] for text in (title, *axes))
        plain, grid = {"bold": False}, {"visible": True, "line": {"color": "#E8E8E8"}}
        chart.set_title({"name": heading, "name_font": {"size": 12}})
        top, left, bottom, right = labels.cells
        step = 1 + (bottom - top + right - left) // 10 if kind == "line" else 1
        spacing = {"label_position": "low", "interval_unit": step, "interval_tick": step}
        chart.set_x_axis({"name": along, "name_font": plain, **spacing})
        chart.set_y_axis(
            {"name": up, "name_font": plain, "major_gridlines": grid, "num_format": "General"}
            | ({"min": -1, "max": 1} if is_zero else {})
        )
        chart.set_legend({"position": "bottom", "none": len(series) == 1})
        chart.set_size({"width": _WIDTH, "height": _HEIGHT})
        row, column = divmod(self._count, _ACROSS)
        self._sheet.insert_chart(1 + 17 * row, 9 * column, chart, {"x_offset": 10})
        self._sheet.set_h_pagebreaks(list(range(35, 17 * row + 2, 34)))
        self._sheet.hidden, self._count = 0, self._count + 1
