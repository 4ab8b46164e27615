"""Charts as SVG, drawn by Vega-Lite when the report is written, so that a page needs no script."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
import vl_convert

from scotmod.scenarios.results import Results

_COLOURS = ["#1f3a5f", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#777777"]
_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "title": {"anchor": "start", "fontSize": 13},
    "axis": {"gridColor": "#e8e8e8", "titleFontWeight": "normal", "labelFontSize": 11},
    "legend": {"orient": "bottom", "title": None, "labelFontSize": 11, "labelLimit": 260},
    "range": {"category": _COLOURS},
}


def path_chart(results: Results, variables: Sequence[str]) -> str:
    """Changes from baseline by period: a line a variable or, for one variable, a line an index."""
    about, table = results.info["variables"], results.table
    if len(variables) > 1:
        lines = {about[variable]["label"]: (variable, "") for variable in variables}
    else:
        indices = table[table["variable"] == variables[0]]["index"].unique()
        lines = {index or "Total": (variables[0], index) for index in indices}
    column, unit = results.measure(variables[0])
    points = [
        {"line": name, "period": number, "change": round(change, 6)}
        for name, key in lines.items()
        for number, change in enumerate(results.path(*key)[column][results.periods], 1)
        if not pd.isna(change)
    ]
    labels = [about[variable]["label"] for variable in variables]
    return _draw(
        points,
        title=textwrap.wrap(", ".join([labels[0], *[label.lower() for label in labels[1:]]]), 46),
        width=270,
        height=170,
        mark={"type": "line", "point": len(results.periods) < 3},
        encoding={
            "x": _axis("period", "Period (years)") | {"axis": {"tickMinStep": 1, "format": "d"}},
            "y": _axis("change", f"Change from baseline, {unit}"),
            "color": {
                "field": "line",
                "type": "nominal",
                "sort": list(lines),
                "legend": {"columns": 3 if len(variables) == 1 else 2},
            },
        },
    )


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
