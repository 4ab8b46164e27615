"""The tables that the terminal, the workbook and the page share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from scotmod.reports.reading import in_points
from scotmod.scenarios.results.measures import LONG_RUN, REGION_COLUMNS, decimals, ends
from scotmod.scenarios.results.plots import label_of
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.results.sweep_cases import cases_of

Naming = Callable[[str], str]
"""Gives the words by which an index is shown."""

_HORIZONS = (5, 10, 20, 30)
_MOST_COLUMNS = 18
MOST_PERIODS = 12
"""The most periods that a table shows on the page or in the terminal."""


class Row(NamedTuple):
    """A row of a table. `is_part` marks one that belongs under the total above it."""

    label: str
    is_part: bool
    unit: str
    figures: list[Any]


class Table(NamedTuple):
    """A table to show. `name` names its sheet, and `by_date` says that its columns are periods."""

    name: str
    heading: str
    columns: list[str]
    rows: list[Row]
    footnote: str = ""
    by_date: bool = False

    def thinned(self, most: int) -> Table:
        """The table cut to `most` periods: the first few, then evenly spaced to the last."""
        if not self.by_date or (count := len(self.columns)) <= most:
            return self
        first = (most + 1) // 2
        later = [
            first - 1 + (count - first) * k // (most - first) for k in range(1, most - first + 1)
        ]
        kept = [*range(first), *later]
        return self._replace(
            columns=[self.columns[k] for k in kept],
            rows=[row._replace(figures=[row.figures[k] for k in kept]) for row in self.rows],
            footnote=f"{self.footnote} The workbook has every period.".strip(),
        )


def figure(value: Any, unit: str = "%") -> str:
    """A figure as text, to suit its unit, and with no negative zero."""
    return "" if pd.isna(value) else f"{value:z,.{decimals(unit, value)}f}"


def table_of(name: str, frame: pd.DataFrame, footnote: str = "", naming: Naming = str) -> Table:
    """A `Table` from a frame in the form of `Results.summary`."""
    rows, keys = [], set(frame.index)
    for (variable, index), label, unit, *figures in frame.itertuples(name=None):
        is_part = bool(index) and (variable, "") in keys
        part = index and naming(index)
        rows.append(
            Row(part if is_part else f"{label}: {part}".strip(": "), is_part, unit, figures)
        )
    heading = "Level" if frame.columns[1] == "in" else "Change from baseline"
    return Table(name, heading, list(frame.columns[2:]), rows, footnote)


def comparison(runs: Mapping[str, Results], frame: pd.DataFrame) -> Table:
    """Runs side by side, with the first one's long names and any footnote that they all share."""
    footnotes = {results.info["layout"]["footnote"] for results in runs.values()}
    naming = partial(label_of, next(iter(runs.values())))
    return table_of("Comparison", frame, footnotes.pop() if len(footnotes) == 1 else "", naming)


def readable_summaries(results: Results) -> list[Table]:
    """`summaries`, with rates in points and long names in place of accounts' labels."""
    return summaries(in_points(results), partial(label_of, results))


def summaries(results: Results, naming: Naming = str) -> list[Table]:
    """The tables that a run or a sweep leads with."""
    return [_sweep(results, naming)] if "sweep" in results.info else own_summaries(results, naming)


def own_summaries(results: Results, naming: Naming = str) -> list[Table]:
    """The summary tables of the scenario as written, leaving aside any sweep."""
    layout, found = results.info["layout"], []
    if layout["shows"] == "changes" or "Outlook" not in results.tables:
        summary = table_of("Summary", results.summary(), layout["footnote"], naming)
        found.append(summary._replace(by_date="Outlook" in results.tables))
    if "Regions" in results.tables:
        found += [_regions(results, *when) for when in reversed(ends(layout).items())]
    if (outlook := results.tables.get("Outlook")) is not None:
        rows = [Row(label, False, u, v) for _, label, u, *v in outlook.itertuples(index=False)]
        name = "Outlook" if layout["shows"] == "changes" else "Summary"
        found.append(
            Table(name, "Outlook, by calendar year", list(outlook.columns[3:]), rows, by_date=True)
        )
    return found


def _regions(results: Results, heading: str, period: str) -> Table:
    table, about = results.tables["Regions"], results.info["variables"]
    shown = table[table["period"] == period][["variable", "unit", *REGION_COLUMNS]]
    rows = [Row(about[name]["label"], False, u, v) for name, u, *v in shown.itertuples(index=False)]
    note = (
        "The second column is the part of Scotland's change that is gone when the rest of the UK's "
        "prices and demand are held. The UK's trade is with the world alone."
    )
    when = heading.lower()
    columns = list(REGION_COLUMNS.values())
    return Table(
        f"Regions, {when}", f"Change in the {when}", columns, rows, note * (period == LONG_RUN)
    )


def _sweep(results: Results, naming: Naming) -> Table:
    """A sweep's summary table: a column for each case, period and end of its interval."""
    sweep, when, rows = results.info["sweep"], ends(results.info["layout"]), {}
    parts = {"central": "", "p5": "5%", "p95": "95%"} if sweep["draws"] else {"central": ""}
    swept = results.tables["Sweep"]
    # Each result is searched for in turn, so drop the periods that are not shown.
    is_first = ~swept.duplicated(["variable", "index", *sweep["varied"]])
    swept = swept[is_first | swept["period"].isin(list(when.values()))]
    shown = replace(results, tables={"Sweep": swept})
    for variable, index in dict.fromkeys(zip(swept["variable"], swept["index"], strict=True)):
        cases = cases_of(shown, variable, index)
        first = next(iter(cases.values())).iloc[0]
        about = results.info["variables"].get(variable, {"label": variable})
        rows[variable, index] = {"label": about["label"], "unit": first["in"]} | {
            " ".join(filter(None, (f"{case}:" * bool(case), heading, text))): found[part][period]
            for case, found in cases.items()
            for heading, period in when.items()
            for part, text in parts.items()
            if period in found.index and found["measure"].iloc[0] == first["measure"]
        }
    order = [key for key in results.headline_keys if key in rows]
    order += [key for key in rows if key not in order]
    frame = pd.DataFrame([rows[key] for key in order], pd.MultiIndex.from_tuples(order))
    is_level = (swept["measure"] == "value").all()
    frame = frame.rename(columns={"unit": "in" if is_level else "change in"})
    notes = [
        f"The cases are by {', '.join(sweep['varied'])}." * bool(sweep["varied"]),
        f"5% and 95% are percentiles of {sweep['draws']:,} draws." * bool(sweep["draws"]),
        "The other cases are in sweep.csv." * (frame.shape[1] > 2 + _MOST_COLUMNS),
        results.info["layout"]["footnote"],
    ]
    return table_of(
        "Sweep summary", frame.iloc[:, : 2 + _MOST_COLUMNS], " ".join(filter(None, notes)), naming
    )


def shown_tables(results: Results) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    """The model's own tables that belong on the page, as text, with every nth row."""
    for name, step in results.info["layout"].get("shown_tables", {}).items():
        table = results.tables[name].iloc[::step]
        columns = [_as_text(column) for _, column in table.items()]
        rows = [list(row) for row in zip(*columns, strict=True)]
        rows = [[first.replace("_", " "), *rest] for first, *rest in rows]
        yield name, list(table.columns), rows


def _as_text(column: pd.Series) -> list[str]:
    if column.dtype.kind not in "if" or column.name == "Year":
        return list(map(str, column))
    unit = "£" if column.abs().max() > 200 or column.dtype.kind == "i" else "%"
    return [figure(value, unit) for value in column]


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


def present_values(results: Results) -> Table | None:
    """Discounted sums of the changes from baseline, over several horizons."""
    last, rows = len(results.periods), []
    horizons = [horizon for horizon in _HORIZONS if horizon < last] + [last]
    for variable in results.info["layout"].get("present_values", []):
        about = results.info["variables"][variable]
        units = "job-years" if about["units"] == "jobs" else about["units"]
        sums = [results.present_value(variable, periods=h) for h in horizons]
        rows.append(Row(about["label"], False, units, sums))
    rate = 100 * results.info["scenario"]["discount_rate"]
    note = f"Changes from baseline, discounted to the base year at {rate:g}% a year."
    columns = [f"Periods 1–{horizon}" for horizon in horizons]
    return Table("Present values", "Present value", columns, rows, note) if rows else None


def assumptions(results: Results) -> list[tuple[str, str]]:
    """What was run, on what, and how."""
    info, sweep = results.info, results.info.get("sweep", {"drawn": {}})
    drawn = [
        f"{key}: {'; '.join(f'{name} {numbers}' for name, numbers in law.items())} (assumed)"
        for key, law in sweep["drawn"].items()
    ]
    return [
        *[("Shock", shock) for shock in info["shocks"]],
        *info["setting"].items(),
        *[("Drawn", text) for text in drawn],
        *[("Data", note) for note in info["data_notes"]],
        *[("Note", note) for note in results.notes],
        ("Solver", f"{info['solver']}; largest relative residual {info['largest_residual']:.0e}"),
        ("Software", ", ".join(f"{name} {number}" for name, number in info["versions"].items())),
    ]
