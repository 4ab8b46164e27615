"""results.xlsx."""

from __future__ import annotations

from scotmod.data.excel import MONEY, PERCENT, Styled, Workbook
from scotmod.reports.tables import assumptions, decimals, present_values, sector_table, summaries
from scotmod.scenarios.results import LONG_RUN, Results


def results_workbook(results: Results) -> Workbook:
    """The summary, the paths, whatever else the model gives, and the assumptions."""
    workbook, layout = Workbook(), results.info["layout"]
    _summaries(workbook, results)
    _paths(workbook, results)
    if "sectors" in layout:
        _sectors(workbook, results)
    if len(sums := present_values(results)):
        rate = results.info["scenario"]["discount_rate"]
        title = [
            "Present values",
            f"Changes from baseline, discounted to the base year at {rate:.2%}",
        ]
        rows = sums.itertuples(name=None)
        workbook.add_table("Present values", ["Variable", *sums], rows, formats=MONEY, title=title)
    for heading, period in layout["columns"].items():
        if sam := results.sams.get(period):
            title = [sam.title, f"{sam.units} at that period's prices; columns pay rows"]
            workbook.add_matrix(f"SAM {heading.lower()}", "account", sam.table, title)
    for name, table in results.tables.items():
        if name != "Outlook":
            cells = table.astype(object).to_numpy().tolist()
            workbook.add_table(name, list(table.columns), cells, formats="#,##0.#####")
    workbook.add_table("Assumptions", ["Item", "Detail"], assumptions(results))
    parameters = [list(row.values()) for row in results.info["parameters"]]
    workbook.add_table("Parameters", ["Parameter", "For", "Value", "Origin", "Source"], parameters)
    return workbook


def _summaries(workbook: Workbook, results: Results) -> None:
    info = results.info
    setting = "; ".join(f"{key}: {value}" for key, value in info["setting"].items())
    title = [info["title"], *info["shocks"], setting, info["layout"]["footnote"], *info["notes"]]
    for name, (heading, columns, rows) in zip(
        ("Summary", "Outlook"), summaries(results), strict=False
    ):
        lines = [
            [
                Styled(label, indent=2 * is_part),
                unit,
                *[Styled(value, "#,##0." + "0" * decimals(unit)) for value in figures],
            ]
            for label, is_part, unit, figures in rows
        ]
        workbook.add_table(name, [heading, "in", *columns], lines, title=list(filter(None, title)))


def _paths(workbook: Workbook, results: Results) -> None:
    """A row a variable and a column a period, so that a row can be charted as it stands."""
    table, about = results.table, results.info["variables"]
    periods = list(table["period"].unique())
    headings = ["Long run" if period == LONG_RUN else period for period in periods]
    changes: dict[tuple[str, str], list[object]] = {}
    levels: dict[tuple[str, str], list[object]] = {}
    units = {variable: results.measure(variable)[1] for variable in about}
    rows = zip(*[table[column].tolist() for column in table], strict=True)
    for variable, index, period, baseline, value, percent in rows:
        key = (variable, index)
        if period == periods[0]:
            label = about[variable]["label"]
            changes[key] = [variable, index or None, label, units[variable]]
            levels[key] = [variable, index or None, label, about[variable]["units"], baseline]
        changes[key].append(percent if units[variable] == "%" else value - baseline)
        levels[key].append(value)
    header = ["Variable", "Index", "Description"]
    if results.info["layout"]["shows"] == "changes":
        workbook.add_table(
            "Paths",
            [*header, "Change in", *headings],
            changes.values(),
            labels=2,
            formats="0.000",
            title=["Change from baseline, by period"],
        )
    workbook.add_table(
        "Levels",
        [*header, "Units", "Baseline, period 1", *headings],
        levels.values(),
        labels=2,
        formats="#,##0.000",
        title=["Levels, by period"],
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
    workbook.add_table("Sectors", header, rows, labels=2, formats=PERCENT, title=title)
