"""All of a command's files, written together."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias
from warnings import warn

from scotmod.data.errors import InputError
from scotmod.data.sheets.excel_writer import Workbook
from scotmod.data.sheets.safe_files import (
    PathLike,
    keeping_inputs,
    leftovers,
    require_room,
    writing_into,
)
from scotmod.data.sheets.table_writer import Sheets, flat, write_csv, write_workbook
from scotmod.reports.page import chart_sections, drawing, results_page
from scotmod.reports.workbook import results_workbook
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.results.storage import store

RUN_FILES = ("results.xlsx", "report.html", "results.csv", "run.json")
SWEEP_FILES = ("sweep.csv", "importance.csv", "runs.csv")
ESTIMATE_FILES = ("estimates.xlsx", "estimates.csv")
_SWEEP_HEADINGS = (b"measure,in,central", b"input,share,direction", b"draw,")
"""Text in each sweep file's first line, to tell it from a user's file of the same name."""
_FROM_RESULTS = ("Summary", "Paths", "Levels", "Sectors", "Present values")

RunLines: TypeAlias = Callable[[], tuple[Sequence[str], Iterable[Sequence[Any]]]]
"""Gives the header and lines of runs.csv, which can be too many to hold in memory."""


class Written(NamedTuple):
    """The files that were written, and what the user should be told about them."""

    names: list[str]
    notes: list[str]


def about_to_write(
    folder: PathLike | None, names: Sequence[str]
) -> AbstractContextManager[set[Path]]:
    """A context for work that will write these files. It refuses a bad folder before any solve."""
    if folder is None:
        return keeping_inputs()
    require_room(Path(folder), names)
    return keeping_inputs(Path(folder, name) for name in names)


def write_estimates(tables: Sheets, folder: Path) -> Written:
    """Write estimates.xlsx, and its first table as estimates.csv: both, or neither.

    Any other table that Excel cannot hold gets a CSV file of its own.
    """
    first = next(iter(tables))
    files = {first: "estimates.csv"}
    workbook = Workbook(lambda name: files.setdefault(name, f"estimates-{name.lower()}.csv"))

    def save(path: Path) -> list[str]:
        write_workbook(path, tables, workbook)
        return workbook.notes

    with writing_into(folder, ESTIMATE_FILES) as scratch:
        notes = if_possible(scratch / "estimates.xlsx", save)
        for name, file in files.items():
            write_csv(scratch / file, *flat(tables[name]))
        names = [n for n in ("estimates.xlsx", *files.values()) if (scratch / n).exists()]
    return Written(names, notes + leftovers(folder))


def write_results(results: Results, folder: PathLike) -> None:
    """Write results.csv, run.json, results.xlsx and report.html, in place of any earlier run's.

    A sweep adds its own tables as CSV files. If the workbook or the report cannot be made, the rest
    are written, with a warning. If an earlier file is locked, the earlier run stays whole, this one
    goes in a folder inside, and the error says where. A file that the run read is never replaced.
    """
    for note in write_run(results, Path(folder)).notes:
        warn(note, stacklevel=2)


def write_run(results: Results, folder: Path, runs: RunLines | None = None) -> Written:
    """Write a run's files as `write_results` does, but return the warnings."""
    try:
        return _write_run(results, folder, runs)
    except InputError as error:
        if not (isinstance(error.__cause__, PermissionError) and folder.is_dir()):
            raise
        aside = next(p for k in count(1) if not (p := folder / f"new-{k}").exists())
        try:
            notes = _write_run(results, aside, runs).notes
        except InputError:
            raise error from None
        raise InputError(" ".join([f"{error} This run's files are in {aside}.", *notes])) from error


def _write_run(results: Results, folder: Path, runs: RunLines | None) -> Written:
    def elsewhere(sheet: str) -> str:
        name = f"{sheet.lower().removesuffix(' summary')}.csv"
        return (
            name if name in SWEEP_FILES else "results.csv" if sheet in _FROM_RESULTS else "run.json"
        )

    def save_workbook(path: Path) -> list[str]:
        workbook = results_workbook(results, elsewhere)
        workbook.save(path)
        return workbook.notes

    def save_page(path: Path) -> list[str]:
        page = results_page(results, drawn)
        path.write_text(page.html, encoding="utf-8")
        return page.notes

    with (
        keeping_inputs(inputs=results._inputs),
        writing_into(folder, RUN_FILES) as scratch,
        ThreadPoolExecutor(1) as background,
    ):
        # A second process draws the charts while this one writes the other files.
        drawn = drawing(lambda: chart_sections(results), background)
        store(results, scratch)
        for name in SWEEP_FILES:
            table = results.tables.get(Path(name).stem.capitalize())
            if name == "runs.csv" and runs:
                write_csv(scratch / name, *runs(), for_excel=False)
            elif table is not None:
                write_csv(scratch / name, *flat(table), for_excel=False)
        notes = if_possible(scratch / "results.xlsx", save_workbook)
        notes += if_possible(scratch / "report.html", save_page)
        names = [name for name in (*SWEEP_FILES, *RUN_FILES) if (scratch / name).exists()]
    return Written(names, notes + _earlier_sweep(folder, names) + leftovers(folder))


def if_possible(path: Path, save: Callable[[Path], list[str]]) -> list[str]:
    """Save a workbook or page, and return notes. A failure is a note, so the results survive."""
    try:
        return [f"{path.name}: {note}" for note in save(path)]
    except Exception as error:
        path.unlink(missing_ok=True)
        return [
            f"{path.name} could not be made ({type(error).__name__}: {error}). The results are in "
            "the other files."
        ]


def _earlier_sweep(folder: Path, written: Sequence[str]) -> list[str]:
    stale = []
    for name, heading in zip(SWEEP_FILES, _SWEEP_HEADINGS, strict=True):
        with suppress(OSError), (folder / name).open("rb") as file:
            if name not in written and heading in file.readline(100_000):
                stale.append(name)
    note = f"Left in {folder} from an earlier sweep, and not part of these results: "
    return [f"{note}{', '.join(stale)}."] if stale else []
