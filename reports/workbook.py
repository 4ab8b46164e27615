"""results.xlsx, and the workbook that compares runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from scotmod.data.charts.excel import ChartSheet, Span
from scotmod.data.sheets.excel_writer import PERCENT, Styled, Workbook
from scotmod.reports import tables
from scotmod.reports.captions import CAPTIONS
from scotmod.scenarios.results import plots
from scotmod.scenarios.results.brief.parts import Brief
from scotmod.scenarios.results.brief.whole import brief_of
from scotmod.scenarios.results.checks import CHECK_COLUMNS
from scotmod.scenarios.results.comparison import differences
from scotmod.scenarios.results.figures import runs_of
from scotmod.scenarios.results.measures import LONG_RUN, axis_title, decimals, ends
from scotmod.scenarios.results.results import Results

_MOST_FIGURES, _MOST_PARTS = 60_000, 20


def results_workbook(results: Results, elsewhere: Callable[[str], str]) -> Workbook:
    """The brief, the summary, the paths, whatever else the model gives, and the assumptions.

    `elsewhere` names the file that has a sheet's table, in case Excel cannot hold it.
    """
    workbook, info, layout = Workbook(elsewhere), results.info, results.info["layout"]
    _brief(workbook, brief_of(results))
    contents = workbook.add_sheet("Contents")
    central = tables.own_summaries(results) if "sweep" in info else []
    for table in (*tables.summaries(results), *central):
        _figures(workbook, table, [info["title"], *results.notes])
    drawn = ChartSheet(workbook)
    _paths(workbook, results, drawn)
    if "by_sector" in layout:
        _sectors(workbook, results, drawn)
    if sums := tables.present_values(results):
        _figures(workbook, sums, ["Present values"])
    for heading, period in layout["columns"].items():
        if sam := results.sams.get(period):
            title = [sam.title, f"{sam.units} at that period's prices; columns pay rows"]
            workbook.add_matrix(f"SAM {heading.lower()}", "account", sam.table, title)
    for name, frame in results.tables.items():
        if name != "Outlook":
            _frame(workbook, name, frame)
    for spec in layout.get("figures", []):
        frame = results.tables[spec["table"]]
        ages, *series = (Span.down(spec["table"], 0, k, len(frame)) for k in range(frame.shape[1]))
        drawn.add("line", spec["title"], ("Age (years)", spec["units"]), ages, series)
    workbook.add_table("Checks", CHECK_COLUMNS, [check.row for check in results.checks])
    workbook.add_table("Assumptions", ["Item", "Detail"], tables.assumptions(results))
    parameters = [list(row.values()) for row in info["parameters"]]
    workbook.add_table("Parameters", ["Parameter", "For", "Value", "Origin", "Source"], parameters)
    setting = "; ".join(f"{key}: {value}" for key, value in info["setting"].items())
    title = [info["title"], results.headline, *info["shocks"], setting, *results.notes]
    workbook.fill_contents(contents, [*title, *workbook.notes], CAPTIONS)
    return workbook


def comparison_workbook(runs: Mapping[str, Results], table: pd.DataFrame) -> Workbook:
    workbook = Workbook(lambda sheet: "the page that an .html ending gives")
    _figures(workbook, tables.table_of("Comparison", table), ["Runs side by side"])
    _frame(workbook, "Differences", differences(runs).reset_index())
    return workbook


def _brief(workbook: Workbook, brief: Brief) -> None:
    """Add the Brief sheet. Figures are stored as numbers, with any range in two more columns."""
    has_ranges = any(line.ranges for line in brief.lines)
    parts = ["", ": lowest", ": highest"] if has_ranges else [""]
    header = ["The main figures", "in", *[c + part for c in brief.columns for part in parts]]
    rows = []
    for line in brief.shown:
        spans: Sequence[Sequence[float]] = line.ranges or [()] * len(line.values)
        figures = [
            x for value, span in zip(line.values, spans, strict=True) for x in (value, *span)
        ]
        digits = _digits("people" if line.unit == "jobs" else line.unit.removesuffix(" a year"))
        shown = f"+{digits};-{digits};0" if line.is_change else digits
        rows.append([line.label, line.unit, *[Styled(value, shown) for value in figures]])
    above = [("", [*brief.warnings, " ".join(brief.answer)])]
    above += [("What was changed", list(brief.changes))] * bool(brief.changes)
    below = [("", [" ".join(brief.footnote)]), *brief.sections]
    workbook.add_page("Brief", brief.title, above, header, rows, below)


def _digits(unit: str) -> str:
    """Excel's number format for a figure in this unit."""
    return f"#,##0.{'0' * decimals(unit)}".rstrip(".")


def _frame(workbook: Workbook, name: str, frame: pd.DataFrame) -> None:
    """Add a frame as a sheet, with each column's number format chosen by its largest figure."""
    formats = []
    for _, column in frame.items():
        size = column.abs().max() if column.dtype.kind == "f" else None
        formats.append("General" if size is None else "#,##0" if size >= 1e4 else "#,##0.0000")
    rows = frame.astype(object).to_numpy().tolist()
    workbook.add_table(name, list(frame.columns), rows, formats=formats)


def _figures(workbook: Workbook, table: tables.Table, title: Sequence[str]) -> None:
    rows = [
        [
            Styled(label, indent=2 * is_part),
            unit,
            *[Styled(value, _digits(unit)) for value in figures],
        ]
        for label, is_part, unit, figures in table.rows
    ]
    lines = [*title[:1], *filter(None, [table.footnote, *title[1:]])]
    workbook.add_table(table.name, [table.heading, "in", *table.columns], rows, title=lines)


def _readable(results: Results) -> tuple[pd.DataFrame, str]:
    """The rows for the paths' sheets, and words for their titles if that is not all of them."""
    table, layout = results.table, results.info["layout"]
    if len(table) <= _MOST_FIGURES:
        return table, ""
    shown = {*layout["headline"], *[name for chart in layout["charts"] for name in chart]}
    counts = table["variable"].value_counts()
    long = set(counts.index[counts > _MOST_PARTS * (len(results.periods) + 1)]) - shown
    words = f". Results with over {_MOST_PARTS} parts, such as sectors, are in results.csv"
    return table[~table["variable"].isin(long)], words * bool(long)


def _paths(workbook: Workbook, results: Results, drawn: ChartSheet) -> None:
    """Add the Paths and Levels sheets, with a row a variable and a column a period, and charts."""
    (table, left_out), about = _readable(results), results.info["variables"]
    periods = list(table["period"].unique())
    headings = ["Long run" if period == LONG_RUN else period for period in periods]
    changes: dict[tuple[str, str], list[Any]] = {}
    levels: dict[tuple[str, str], list[Any]] = {}
    units = {variable: results.measure(variable)[1] for variable in about}
    before, after, percent = (
        table[column].to_numpy(float, na_value=np.nan)
        for column in ("baseline", "value", "pct_change")
    )
    for key, own in runs_of(table):
        variable, index = key
        label = f"{about[variable]['label']}: {index}".removesuffix(": ")
        change = percent[own] if units[variable] == "%" else after[own] - before[own]
        changes[key] = [variable, index or None, label, units[variable], *change.tolist()]
        levels[key] = [variable, index or None, label, about[variable]["units"]]
        levels[key] += [float(before[own.start]), *after[own].tolist()]
    header, title = ["Variable", "Index", "Description"], "Change from baseline, by period"
    is_change = results.info["layout"]["shows"] == "changes"
    if is_change:
        columns = [*header, "Change in", *headings]
        workbook.add_table(
            "Paths",
            columns,
            changes.values(),
            labels=2,
            formats="#,##0.000",
            title=[title + left_out],
        )
    columns = [*header, "Units", f"Baseline in {periods[0]}", *headings]
    workbook.add_table(
        "Levels",
        columns,
        levels.values(),
        labels=2,
        formats="#,##0.000",
        title=["Levels, by period" + left_out],
    )
    sheet, first = ("Paths", 4) if is_change else ("Levels", 5)
    line = {key: row for row, key in enumerate(levels, 3)}
    count, along = len(results.periods), "Period (years)" if periods[0] == "1" else "Date"
    for variables in results.info["layout"]["charts"]:
        keys = plots.lines_of(results, variables)
        times, *series = (
            Span.across(sheet, r, 2, first, count) for r in (2, *[line[key] for key in keys])
        )
        axes = (along, axis_title(results.info, variables[0]))
        shown = np.abs([(changes if is_change else levels)[key][first:] for key in keys])
        is_zero = not (shown >= 1e-9).any()
        kind, title = "line" if count > 1 else "column", plots.title_of(results, keys)
        drawn.add(kind, title, axes, times, series, is_zero=is_zero)


def _sectors(workbook: Workbook, results: Results, drawn: ChartSheet) -> None:
    layout = results.info["layout"]
    found = {h: tables.sector_table(results, period) for h, period in layout["columns"].items()}
    rows = [
        [heading, sector, layout["sectors"][sector] or None, *figures]
        for heading, table in found.items()
        for sector, *figures in table.itertuples(name=None)
    ]
    header, count = (
        ["Period", "Sector", "Name", *next(iter(found.values()))],
        len(layout["sectors"]),
    )
    title = ["Sectors: % change from baseline"]
    workbook.add_table("Sectors", header, rows, labels=2, formats=PERCENT, title=title)
    tops = [3 + count * list(found).index(heading) for heading in ends(layout)]
    series = [Span("Sectors", (top, 0), (top, 3, top + count - 1, 3)) for top in tops]
    axes = ("Sector", "Change from baseline, %")
    drawn.add("column", f"{header[3]} by sector", axes, Span.down("Sectors", 2, 1, count), series)
