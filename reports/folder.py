"""All of a run's files, written together."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scotmod.data.files import PathLike, writing_into
from scotmod.data.tables import Sheets, write_tables
from scotmod.reports.page import results_page
from scotmod.reports.workbook import results_workbook
from scotmod.scenarios.results import Results
from scotmod.scenarios.storage import store


def write_estimates(tables: Sheets, folder: PathLike) -> None:
    """Write estimates.xlsx, and its first table as estimates.csv: both, or neither."""
    with writing_into(Path(folder)) as scratch:
        for name in ("estimates.xlsx", "estimates.csv"):
            write_tables(scratch / name, tables)


def write_results(results: Results, folder: PathLike) -> None:
    """Write results.csv, run.json, results.xlsx and report.html: all four, or none."""
    with writing_into(Path(folder)) as scratch, ThreadPoolExecutor(1) as background:
        page = background.submit(results_page, results)  # charts are drawn outside Python
        store(results, scratch)
        results_workbook(results).save(scratch / "results.xlsx")
        (scratch / "report.html").write_text(page.result(), encoding="utf-8")
