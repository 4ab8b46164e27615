"""The tables that the terminal, the workbook and the page share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd

from scotmod.scenarios.results import Results

_HORIZONS = (5, 10, 20, 30)


def figure(value: Any, unit: str = "%") -> str:
    """A figure as text, to suit its unit, and with no negative zero."""
    return "" if pd.isna(value) else f"{value:z,.{decimals(unit)}f}"


def decimals(unit: str) -> int:
    """Three for an index or no unit, two for per cent and points, and one for most amounts."""
    if unit.startswith("%") or unit == "points":
        return 2
    return {"": 3, "index": 3, "£": 0, "people": 0}.get(unit, 1)


def outlook_rows(results: Results) -> tuple[list[str], list[tuple[str, bool, str, list[Any]]]]:
    """A forecast's years, and its rows in the form of `headline_rows`."""
    table = results.tables["Outlook"]
    rows = [
        (label, False, unit, figures) for _, label, unit, *figures in table.itertuples(index=False)
    ]
    return list(table.columns[3:]), rows


def summaries(
    results: Results,
) -> list[tuple[str, list[str], list[tuple[str, bool, str, list[Any]]]]]:
    """The tables that a run leads with, as (heading, columns, rows)."""
    layout, found = results.info["layout"], []
    if layout["shows"] == "changes":
        found.append(
            ("Change from baseline", list(layout["columns"]), list(headline_rows(results)))
        )
    elif "Outlook" not in results.tables:
        found.append(("Result", list(layout["columns"]), list(headline_rows(results))))
    if "Outlook" in results.tables:
        found.append(("Outlook, by calendar year", *outlook_rows(results)))
    return found


def headline_rows(results: Results) -> Iterator[tuple[str, bool, str, list[Any]]]:
    """The summary's rows as (label, is it a part of the row above, unit, figures)."""
    summary = results.summary()
    for (variable, index), label, unit, *figures in summary.itertuples(name=None):
        is_part = bool(index) and (variable, "") in summary.index
        yield index if is_part else f"{label}: {index}".strip(": "), is_part, unit, figures


def shown_tables(results: Results) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    """The model's own tables that belong on the page, as text, with every nth row."""
    for name, step in results.info["layout"].get("shown_tables", {}).items():
        table = results.tables[name].iloc[::step]
        units = [
            "£" if (column.abs().max() > 200 or column.dtype.kind == "i") else "%"
            for _, column in table.items()
        ]
        rows = [list(map(figure, row, units)) for row in table.itertuples(index=False)]
        yield name, list(table.columns), rows


def sector_table(results: Results, period: str) -> pd.DataFrame:
    """Per cent changes in a period, with a row a sector and a column a variable."""
    layout, table = results.info["layout"], results.table
    changes = (
        table[table["period"] == period].set_index(["variable", "index"])["pct_change"].to_dict()
    )
    columns: dict[str, dict[str, Any]] = {}
    for variable, indices in layout["by_sector"].items():
        for sector, *rest in indices:
            heading = ", ".join([results.info["variables"][variable]["label"], *rest])
            columns.setdefault(heading, {})[sector] = changes[variable, ".".join([sector, *rest])]
    return pd.DataFrame(columns, index=list(layout["sectors"]), dtype="Float64")


def present_values(results: Results) -> pd.DataFrame:
    """Discounted sums of the changes from baseline, over several horizons."""
    last = len(results.periods)
    horizons = [horizon for horizon in _HORIZONS if horizon < last] + [last]
    rows = {}
    for variable in results.info["layout"].get("present_values", []):
        about = results.info["variables"][variable]
        units = "job-years" if about["units"] == "jobs" else about["units"]
        sums = {f"Periods 1–{h}": results.present_value(variable, periods=h) for h in horizons}
        rows[about["label"]] = {"Units": units, **sums}
    return pd.DataFrame.from_dict(rows, orient="index")


def assumptions(results: Results) -> list[tuple[str, str]]:
    """What was run, on what, and how."""
    info = results.info
    return [
        *[("Shock", shock) for shock in info["shocks"]],
        *info["setting"].items(),
        *[("Data", note) for note in info["data_notes"]],
        *[("Note", note) for note in info["notes"]],
        ("Solver", f"{info['solver']}; largest relative residual {info['largest_residual']:.0e}"),
        ("Software", ", ".join(f"{name} {number}" for name, number in info["versions"].items())),
    ]
