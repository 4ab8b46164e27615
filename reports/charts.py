"""Charts as SVG, drawn by Vega-Lite when the report is written, so that a page needs no script."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
import vl_convert

from scotmod.scenarios.results import Results

_COLOURS = ["#1f3a5f", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#777777"]
_SMALL = {"width": 270, "height": 170}
_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "title": {"anchor": "start", "fontSize": 13},
    "axis": {"gridColor": "#e8e8e8", "titleFontWeight": "normal", "labelFontSize": 11},
    "legend": {"orient": "bottom", "title": None, "labelFontSize": 11, "labelLimit": 260},
    "range": {"category": _COLOURS},
}


def path_chart(results: Results, variables: Sequence[str]) -> str:
    """Changes from baseline, or levels: a line a variable or, for one variable, a line an index."""
    about, table = results.info["variables"], results.table
    if len(variables) > 1:
        lines = {about[variable]["label"]: (variable, "") for variable in variables}
    else:
        indices = table[table["variable"] == variables[0]]["index"].unique()
        lines = {index or "Total": (variables[0], index) for index in indices}
    column, unit = results.measure(variables[0])
    side = _axis("y", f"Change from baseline, {unit}".strip(", "))
    if results.info["layout"]["shows"] == "levels":
        column, side = "value", _level_axis("y", about[variables[0]]["units"])
    points = [
        {"line": name, "x": _time(period), "y": round(value, 6)}
        for name, key in lines.items()
        for period, value in results.path(*key)[column][results.periods].items()
        if not pd.isna(value)
    ]
    labels = [about[variable]["label"] for variable in variables]
    legend = {"columns": 3 if len(variables) == 1 else 2} if len(lines) > 1 else None
    return _draw(
        points,
        title=textwrap.wrap(
            ", ".join([labels[0], *[t[0].lower() + t[1:] for t in labels[1:]]]), 46
        ),
        **_SMALL,
        mark={"type": "line", "point": len(results.periods) < 3},
        encoding={
            "x": _time_axis(results),
            "y": side,
            "color": {"field": "line", "type": "nominal", "sort": list(lines), "legend": legend},
        },
    )


def table_chart(results: Results, table: str, title: str, units: str, kind: str) -> str:
    """A line a column against the first. A pyramid is upright, with alternate columns to
    the left.
    """
    frame = results.tables[table].set_index(results.tables[table].columns[0])
    is_pyramid = kind == "pyramid"
    points = [
        {"line": name, "x": x, "y": round(-value if is_pyramid and k % 2 == 0 else value, 6)}
        for k, (name, column) in enumerate(frame.items())
        for x, value in column.items()
    ]
    along, across = _axis("x", frame.index.name), _axis("y", units)
    if is_pyramid:
        along, across = across | {"axis": {"labelExpr": "format(abs(datum.value), ',')"}}, along
    colour = {"field": "line", "type": "nominal", "sort": list(frame), "legend": {"columns": 2}}
    encoding = {"x": along, "y": across, "color": colour, "order": _axis("x", "")}
    return _draw(points, title=title, width=250, height=230, mark="line", encoding=encoding)


def fan_chart(results: Results, variable: str) -> str:
    """The forecast, with the middle 50% and 90% of the draws around it."""
    about, bands = results.info["variables"][variable], results.tables["Fan"]
    bands = bands[bands["variable"] == variable].set_index("percentile")
    points = [
        {"x": _time(period), "y": value, **{f"p{p}": bands[period][p] for p in bands.index}}
        for period, value in results.path(variable)["value"].items()
    ]
    areas = [
        {
            "mark": {"type": "area", "color": _COLOURS[0], "opacity": 0.2},
            "encoding": {"y": _level_axis(low, about["units"]), "y2": {"field": high}},
        }
        for low, high in (("p5", "p95"), ("p25", "p75"))
    ]
    line = {
        "mark": {"type": "line", "color": _COLOURS[0]},
        "encoding": {"y": _level_axis("y", about["units"])},
    }
    return _draw(
        points,
        title=about["label"],
        **_SMALL,
        encoding={"x": _time_axis(results)},
        layer=[*areas, line],
    )


def _time(period: str) -> float:
    year, _, quarter = period.partition("Q")
    return int(year) + (int(quarter or 1) - 1) / 4


def _time_axis(results: Results) -> dict[str, Any]:
    is_dated = results.periods[0] != "1"
    extra = {
        "axis": {"tickMinStep": 1, "format": "d"},
        "scale": {"zero": not is_dated, "nice": not is_dated},
    }
    return _axis("x", "Year" if is_dated else "Period (years)") | extra


def _level_axis(field: str, units: str) -> dict[str, Any]:
    return _axis(field, units) | {"scale": {"zero": False}}


def sector_chart(results: Results, variable: str) -> str:
    """A bar a sector, for each column of the summary."""
    layout = results.info["layout"]
    names = {code: f"{name} ({code})" if name else code for code, name in layout["sectors"].items()}
    points = [
        {
            "sector": names[j],
            "when": when,
            "change": round(results.pct_change(variable, j, period=t), 6),
        }
        for j in names
        for when, t in layout["columns"].items()
    ]
    order = list(layout["columns"])
    return _draw(
        points,
        title=f"{results.info['variables'][variable]['label']} by sector",
        width=520,
        height={"step": 8},
        mark="bar",
        encoding={
            "x": _axis("change", "Change from baseline, %"),
            "y": {"field": "sector", "sort": None, "title": None, "axis": {"labelLimit": 300}},
            "yOffset": {"field": "when", "sort": order},
            "color": {"field": "when", "type": "nominal", "sort": order},
        },
    )


def _axis(field: str, title: str) -> dict[str, Any]:
    return {"field": field, "type": "quantitative", "title": title}


def _draw(points: list[dict[str, Any]], **spec: Any) -> str:
    # `aria` off: it would repeat every data point as text in the SVG.
    config = _STYLE | {"aria": False}
    return vl_convert.vegalite_to_svg({"data": {"values": points}, "config": config, **spec})
