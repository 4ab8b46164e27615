"""Charts of pandas tables, in one style. They are Vega-Lite, drawn to SVG with no browser."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from scotmod.data.charts.svg import draw, pictures
from scotmod.data.sheets.safe_files import PathLike, require_ending, writing

COLOURS = ["#1f3a5f", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#777777", "#7b3294"]
_DASHES = [[1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [14, 4], [1, 5], [7, 2, 1, 2, 1, 2]]
_DASHES += [[3, 8], [12, 2, 4, 2], [1, 1], [2, 2, 2, 7]]
FILLS = ["#1f3a5f", "#f6c58f", "#5b93c7", "#ffffff", "#9c4400", "#c2c2c2", "#000000", "#3f8f6b"]
"""So that a chart reads without colour, lines differ in their dashes and bars in their darkness."""
_LONGEST_LABEL = 46
_SMALL = {"width": 260, "height": 170}
_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "padding": {"left": 5, "top": 5, "right": 12, "bottom": 5},
    "title": {"anchor": "start", "fontSize": 13},
    "axis": {
        "gridColor": "#e8e8e8",
        "titleFontWeight": "normal",
        "titlePadding": 8,
        "labelLimit": 0,
        "labelFontSize": 11,
    },
    "legend": {"orient": "bottom", "title": None, "labelFontSize": 11, "labelLimit": 0},
    "range": {"category": COLOURS},
    "aria": False,  # it would repeat every data point as text
}


@dataclass(frozen=True, eq=False, repr=False)
class Chart:
    """A chart that displays in a notebook. `spec` is its Vega-Lite specification."""

    spec: dict[str, Any]

    def save(self, path: PathLike) -> None:
        """Write the chart as .svg, .png or .pdf."""
        ending = require_ending(path, ".svg", ".png", ".pdf")
        with writing(Path(path)) as scratch:
            scratch.write_bytes(pictures([self.spec], ending[1:])[0])

    def _repr_svg_(self) -> str:
        return draw([self.spec])[0]

    def __repr__(self) -> str:
        return f"<Chart: {' '.join(self.spec['title']['text'])}>"


def lines(table: pd.DataFrame, title: str, units: str, *, from_zero: bool = True) -> Chart:
    """A line chart with a line for each column. The index and its name give the x axis."""
    points, up = _points(table), _axis("y", units, from_zero)
    if len(levels := {point["y"] for point in points}) == 1:
        # Vega would label a flat line with its level rounded to a whole number.
        (level,) = levels
        up["scale"] = {"domain": [level - 1, level + 1], "zero": False}
    return _chart(
        points,
        title,
        **_SMALL,
        mark={"type": "line", "point": len(table) < 3},
        encoding={"x": _along(table), "y": up, **_strokes(table)},
    )


def pyramid(table: pd.DataFrame, title: str, units: str) -> Chart:
    """A population pyramid: the index runs upwards, and columns alternate left and right."""
    sides = table * [1 if k % 2 else -1 for k in range(table.shape[1])]
    across = _axis("y", units) | {"axis": {"labelExpr": "format(abs(datum.value), ',')"}}
    encoding = {"x": across, "y": _along(table), **_strokes(table), "order": {"field": "x"}}
    return _chart(_points(sides), title, **_SMALL, mark="line", encoding=encoding)


def fan(table: pd.DataFrame, title: str, units: str, *, from_zero: bool = True) -> Chart:
    """A fan chart of the column `central`, in bands from `p5` to `p95` and `p25` to `p75`."""
    layers = [
        {
            "mark": {"type": "area", "color": COLOURS[0], "opacity": 0.2},
            "encoding": {"y": _axis(low, units, from_zero), "y2": {"field": high}},
        }
        for low, high in (("p5", "p95"), ("p25", "p75"))
    ]
    line = {"type": "line", "color": COLOURS[0]}
    layers.append({"mark": line, "encoding": {"y": _axis("central", units, from_zero)}})
    return _chart(_rows(table), title, **_SMALL, encoding={"x": _along(table)}, layer=layers)


def ranges(table: pd.DataFrame, title: str, units: str, *, from_zero: bool = True) -> Chart:
    """The bands of `fan` as horizontal bars, for rows that are not a path over time."""
    layers = [
        {
            "mark": {"type": "bar", "color": COLOURS[0], "opacity": 0.25, "height": 14},
            "encoding": {"x": _axis(low, units, from_zero), "x2": {"field": high}},
        }
        for low, high in (("p5", "p95"), ("p25", "p75"))
    ]
    mark = {"type": "tick", "color": COLOURS[0], "thickness": 2, "opacity": 1}
    layers.append({"mark": mark, "encoding": {"x": _axis("central", units, from_zero)}})
    size = {"width": 220, "height": {"step": 24}}
    return _chart(_rows(table), title, **size, encoding={"y": _labels(table)}, layer=layers)


def bars(table: pd.DataFrame, title: str, units: str) -> Chart:
    """A group of bars for each row, with a bar a column."""
    is_long = len(table) > 12
    return _chart(
        _points(table),
        title,
        width=240 if is_long else 200,
        height={"step": (16 if is_long else 30) / min(table.shape[1], 2), "for": "offset"},
        mark={"type": "bar", "stroke": COLOURS[0], "strokeWidth": 0.5},
        encoding={
            "x": _axis("y", units),
            "y": _labels(table),
            "yOffset": {"field": "series", "sort": None},
            "color": _colour(table, FILLS),
        },
    )


def swings(table: pd.DataFrame, central: float, title: str, units: str) -> Chart:
    """A tornado chart: a bar for each row from `low` to `high`, and a line at `central`."""
    across = _axis("low", units, from_zero=False) | {"axis": {"tickCount": 4}}
    layers = [
        {
            "mark": {"type": "bar", "color": FILLS[2], "stroke": COLOURS[0], "height": 14},
            "encoding": {"y": _labels(table), "x": across, "x2": {"field": "high"}},
        },
        {"mark": {"type": "rule", "strokeWidth": 1.5}, "encoding": {"x": {"datum": central}}},
    ]
    return _chart(_rows(table), title, width=200, height={"step": 24}, layer=layers)


def heat(table: pd.DataFrame, title: str, units: str) -> Chart:
    """A heat map of the cells that are not zero. A negative cell is outlined."""
    step = max(3, min(14, 700 // len(table)))
    labels = {"labelFontSize": min(10, step), "ticks": False}

    def side(field: str, index: pd.Index, **axis: Any) -> dict[str, Any]:
        scale = {"domain": list(map(str, index))}
        return {"field": field, "title": index.name, "scale": scale, "axis": labels | axis}

    return _chart(
        [point | {"size": abs(point["y"])} for point in _points(table) if point["y"]],
        title,
        width={"step": step},
        height={"step": step},
        mark="rect",
        encoding={
            "x": side("series", table.columns, orient="top"),
            "y": side("x", table.index),
            "color": {
                **_axis("size", units),
                "scale": {"type": "symlog", "scheme": "blues"},
                "legend": {
                    "orient": "right",
                    "title": [f"{units}, log scale;", "outlined if negative"],
                },
            },
            "stroke": {"condition": {"test": "datum.y < 0", "value": COLOURS[1]}, "value": None},
        },
    )


def _rounded(value: Any) -> float | None:
    """Round a value, so that rounding error cannot fill the axis of a result that is flat."""
    return None if pd.isna(value) else float(f"{round(value, 9):.7g}")


def _points(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"series": str(name), "x": x, "y": _rounded(value)}
        for name, column in table.items()
        for x, value in zip(table.index.tolist(), column.tolist(), strict=True)
        if not pd.isna(value)
    ]


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"x": x, **dict(zip(table, map(_rounded, row), strict=True))}
        for x, row in zip(table.index.tolist(), table.to_numpy().tolist(), strict=True)
    ]


def _axis(field: str, title: str, from_zero: bool = True) -> dict[str, Any]:
    wrapped = textwrap.wrap(title, 38)
    return {"field": field, "type": "quantitative", "title": wrapped, "scale": {"zero": from_zero}}


def _along(table: pd.DataFrame) -> dict[str, Any]:
    is_dated = table.index.min() > 1000
    scale = {"zero": not is_dated, "nice": not is_dated}
    axis = {"tickMinStep": 1, "format": "d"}
    return _axis("x", table.index.name) | {"scale": scale, "axis": axis}


def _labels(table: pd.DataFrame) -> dict[str, Any]:
    """An axis of row labels, given room by their length since a reader's font may be wider."""
    longest = min(max((len(str(label)) for label in table.index), default=0), _LONGEST_LABEL)
    cut = f"truncate(datum.label, {_LONGEST_LABEL}, 'center', '…')"
    axis = {"labelExpr": cut, "minExtent": 6 * longest + 10, "maxExtent": 400}
    return {"field": "x", "sort": None, "title": None, "axis": axis}


def _colour(table: pd.DataFrame, colours: list[str] = COLOURS) -> dict[str, Any]:
    names = list(map(str, table))
    columns = max(1, 46 // (7 + max(map(len, names))))
    legend = {"columns": columns, "columnPadding": 20} if len(names) > 1 else None
    scale = {"domain": names, "range": colours}
    return {"field": "series", "type": "nominal", "scale": scale, "legend": legend}


def _strokes(table: pd.DataFrame) -> dict[str, Any]:
    colour = _colour(table)
    if not colour["legend"]:
        return {"color": colour}
    colour["legend"] |= {"symbolType": "stroke", "symbolSize": 900, "clipHeight": 12}
    return {"color": colour, "strokeDash": colour | {"scale": colour["scale"] | {"range": _DASHES}}}


def _chart(points: list[dict[str, Any]], title: str, **spec: Any) -> Chart:
    heading = {"text": textwrap.wrap(title, 36) or [""]}
    return Chart({"data": {"values": points}, "config": _STYLE, "title": heading, **spec})
