"""results.xlsx."""

from __future__ import annotations

from openpyxl import Workbook
from openpyxl.styles import Alignment

from scotmod.data.excel import MONEY, PERCENT, add_matrix, add_table, new_workbook
from scotmod.reports.tables import assumptions, headline_rows, present_values, sector_table
from scotmod.scenarios.results import LONG_RUN, Results


def results_workbook(results: Results) -> Workbook:
    """The summary, paths, sectors, present values, SAMs after the shock, and assumptions."""
    workbook = new_workbook()
    _summary(workbook, results)
    _paths(workbook, results)
    _sectors(workbook, results)
    sums = present_values(results)
    rate = results.info["scenario"]["discount_rate"]
    title = ["Present values", f"Changes from baseline, discounted to the base year at {rate:.2%}"]
    rows = sums.itertuples(name=None)
    add_table(workbook, "Present values", ["Variable", *sums], rows, formats=MONEY, title=title)
    for heading, period in results.info["layout"]["columns"].items():
        if sam := results.sams.get(period):
            title = [sam.title, f"{sam.units} at that period's prices; columns pay rows"]
            add_matrix(workbook, f"SAM {heading.lower()}", "account", sam.table, title)
    add_table(workbook, "Assumptions", ["Item", "Detail"], assumptions(results))
    parameters = [list(row.values()) for row in results.info["parameters"]]
    add_table(workbook, "Parameters", ["Parameter", "For", "Value", "Origin", "Source"], parameters)
    return workbook


def _summary(workbook: Workbook, results: Results) -> None:
    info, rows = results.info, list(headline_rows(results))
    setting = "; ".join(f"{key}: {value}" for key, value in info["setting"].items())
    title = [info["title"], *info["shocks"], setting, *info["notes"]]
    header = ["Change from baseline", "in", *info["layout"]["columns"]]
    lines = [[label, unit, *figures] for label, _, unit, figures in rows]
    sheet = add_table(workbook, "Summary", header, lines, formats=PERCENT, title=title)
    for cells, (_, is_part, unit, _) in zip(list(sheet.rows)[-len(rows) :], rows, strict=False):
        cells[0].alignment = Alignment(indent=2 * is_part)
        for cell in cells[2:]:
            cell.number_format = PERCENT if unit == "%" else MONEY


def _paths(workbook: Workbook, results: Results) -> None:
    """A row a variable and a column a period, so that a row can be charted as it stands."""
    table, about = results.table, results.info["variables"]
    periods = list(table["period"].unique())
    headings = ["Long run" if period == LONG_RUN else period for period in periods]
    changes: dict[tuple[str, str], list[object]] = {}
    levels: dict[tuple[str, str], list[object]] = {}
    units = {variable: results.measure(variable)[1] for variable in about}
    for variable, index, period, baseline, value, percent in table.itertuples(index=False):
        key = (variable, index)
        if period == periods[0]:
            label = about[variable]["label"]
            changes[key] = [variable, index or None, label, units[variable]]
            levels[key] = [variable, index or None, label, about[variable]["units"], baseline]
        changes[key].append(percent if units[variable] == "%" else value - baseline)
        levels[key].append(value)
    header = ["Variable", "Index", "Description"]
    add_table(
        workbook,
        "Paths",
        [*header, "Change in", *headings],
        changes.values(),
        labels=2,
        formats="0.000",
        title=["Change from baseline, by period"],
    )
    add_table(
        workbook,
        "Levels",
        [*header, "Units", "Baseline, period 1", *headings],
        levels.values(),
        labels=2,
        formats="#,##0.000",
        title=["Levels after the shock, by period"],
    )


def _sectors(workbook: Workbook, results: Results) -> None:
    layout = results.info["layout"]
    tables = {
        heading: sector_table(results, period) for heading, period in layout["columns"].items()
    }
    rows = [
        [heading, sector, layout["sectors"][sector] or None, *figures]
        for heading, table in tables.items()
        for sector, *figures in table.itertuples(name=None)
    ]
    header = ["Period", "Sector", "Name", *next(iter(tables.values()))]
    title = ["Sectors: % change from baseline"]
    add_table(workbook, "Sectors", header, rows, labels=2, formats=PERCENT, title=title)
