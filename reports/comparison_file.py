"""The file that puts runs side by side."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.sheets.safe_files import peeking, require_ending, writing
from scotmod.data.sheets.spreadsheet import Book
from scotmod.data.sheets.table_writer import write_tables
from scotmod.reports.folder import RUN_FILES, SWEEP_FILES
from scotmod.reports.page import comparison_page
from scotmod.reports.workbook import comparison_workbook
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.spec.overrides import texts_in


def write_comparison(runs: Mapping[str, Results], table: pd.DataFrame, path: Path) -> list[str]:
    """Write a comparison as .xlsx, .csv or .html, and return notes on what the file lacks."""
    ending, notes = require_ending(path, ".xlsx", ".csv", ".html"), []
    if path.is_file() and (what := _worth_keeping(path, runs)):
        raise InputError(f"{path}: is {what}, and is left as it is. Choose another name.")
    with writing(path) as scratch:
        if ending == ".csv":
            write_tables(scratch, {"Comparison": table})
        elif ending == ".xlsx":
            workbook = comparison_workbook(runs, table)
            workbook.save(scratch)
            notes = workbook.notes
        else:
            html, notes = comparison_page(runs, table)
            scratch.write_text(html, encoding="utf-8")
    return notes


def _worth_keeping(path: Path, runs: Mapping[str, Results]) -> str:
    """Say why `path` must not be overwritten, as a run's input or output, or return "".

    A stored run has the names and hashes of its inputs, but not their folders. They may have been
    edited or renamed since, so either is taken for a match.
    """
    names, digest = {path.name.casefold(), path.resolve().name.casefold()}, None
    if names & {*RUN_FILES} or (names & {*SWEEP_FILES} and (path.parent / "run.json").exists()):
        return "a run's own file"
    with suppress(OSError), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    for label, run in runs.items():
        hashes = run.info["hashes"]
        given = [*texts_in(run.info["scenario"]), *[key.rpartition(": ")[2] for key in hashes]]
        if digest and digest in hashes.values():
            return f'an input of the run "{label}"'
        if names & {PureWindowsPath(text).name.casefold() for text in given}:
            return f'named as an input of the run "{label}"'
    return "a scenario workbook" if path.suffix.lower() == ".xlsx" and _is_scenario(path) else ""


def _is_scenario(path: Path) -> bool:
    with suppress(InputError), peeking():
        return Book(path).find("Settings") is not None
    return False
