"""A back-test's files: its errors as CSV, a workbook of every forecast, and a page."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from scotmod.data.charts import kinds as charts
from scotmod.data.sheets.safe_files import leftovers, writing_into
from scotmod.data.sheets.table_writer import flat, write_csv, write_workbook
from scotmod.reports.folder import Written, if_possible
from scotmod.reports.page import Section, drawing, render
from scotmod.reports.tables import Row, Table
from scotmod.scenarios.results.scores import CALM, METHODS, Scores

BACKTEST_FILES = ("backtest.csv", "backtest.xlsx", "backtest.html")
_MOST_HORIZONS, _MOST_CHARTS = 8, 9


def summaries(scores: Scores) -> list[Table]:
    """The back-test's summary tables, with a row a variable and method, and a column a horizon."""
    found = []
    for name, heading in (("Backtest", "Root mean squared error"), (CALM, CALM)):
        if (table := scores.tables.get(name)) is not None:
            found.append(_by_horizon(scores, heading, table, "rmse", METHODS))
    if (table := scores.tables.get("Coverage")) is not None:
        bands = {"inside_50": "inside the 50% band", "inside_90": "inside the 90% band"}
        shares = table.melt(["variable", "horizon"], list(bands), "method", "share")
        shares["share"] *= 100
        found.append(_by_horizon(scores, "Outturns in the fan", shares, "share", bands))
    return found


def _by_horizon(
    scores: Scores, heading: str, table: pd.DataFrame, column: str, words: dict[str, str]
) -> Table:
    wide = table.pivot(index=["variable", "method"], columns="horizon", values=column)
    rows = [
        Row(f"{label}: {text}", False, unit if column == "rmse" else "%", wide.loc[key].tolist())
        for name, (label, unit) in scores.about.items()
        for method, text in words.items()
        if (key := (name, method)) in wide.index
    ]
    note = f"Each column is so many {scores.step}s ahead."
    made = Table(heading, heading, list(map(str, wide.columns)), rows, note, by_date=True)
    return made.thinned(_MOST_HORIZONS)


def _charts(scores: Scores) -> list[Section]:
    drawn = []
    for name, rows in scores.tables["Backtest"].groupby("variable", sort=False):
        wide = rows.pivot(index="horizon", columns="method", values="rmse")[list(METHODS)]
        wide = wide.rename(columns=METHODS).rename_axis(f"{scores.step.capitalize()}s ahead")
        label, unit = scores.about[name]
        drawn.append(charts.lines(wide, label, f"Root mean squared error, {unit}".strip(", ")))
    return [("Errors by horizon", "", drawn[:_MOST_CHARTS])]


def write_backtest(scores: Scores, folder: Path) -> Written:
    def save_workbook(path: Path) -> list[str]:
        notes = pd.DataFrame({"note": [scores.headline, *scores.notes]})
        write_workbook(path, scores.tables | {"Notes": notes})
        return []

    def save_page(path: Path) -> list[str]:
        values = {"title": scores.title, "scores": scores, "summaries": summaries(scores)}
        page = render("backtest.html.jinja", drawing(lambda: _charts(scores)), **values)
        path.write_text(page.html, encoding="utf-8")
        return page.notes

    table, workbook, report = BACKTEST_FILES
    with writing_into(folder, BACKTEST_FILES) as scratch:
        write_csv(scratch / table, *flat(scores.tables["Backtest"]), for_excel=False)
        notes = if_possible(scratch / workbook, save_workbook)
        notes += if_possible(scratch / report, save_page)
        names = [name for name in BACKTEST_FILES if (scratch / name).exists()]
    return Written(names, notes + leftovers(folder))
