"""The jobs that read, solve and write, shared by the command line and the Python functions.

Each returns its warnings, which the command line prints and the Python functions raise.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from scotmod.data.sheets.safe_files import PathLike, keeping_inputs
from scotmod.reports import folder
from scotmod.reports.comparison_file import write_comparison
from scotmod.reports.folder import Written, about_to_write
from scotmod.scenarios import runner
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.comparison import Runs, named_runs, side_by_side
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.results.scores import Scores

Given: TypeAlias = PathLike | Mapping[str, Any]


def run(
    scenario: Given,
    settings: Mapping[str, Any],
    blocks: Given | None,
    out: PathLike | None,
    progress: Progress,
) -> tuple[Results, Written]:
    with about_to_write(out, folder.RUN_FILES) as inputs:
        source, functions = runner.opened(scenario, settings, blocks)
        study = runner.study_of(source, functions)
        if study.scenario.sensitivity:
            from scotmod.scenarios.sensitivity import run_with_ranges

            results = run_with_ranges(study, functions, progress)
        else:
            results = runner.run(study, progress)
        return _finish(replace(results, _inputs=frozenset(inputs)), out, progress)


def sweep(
    scenario: Given,
    settings: Mapping[str, Any],
    blocks: Given | None,
    out: PathLike | None,
    progress: Progress,
    *,
    vary: Mapping[str, Iterable[Any]],
    draws: int | None,
    workers: int | None,
    scheduler: str | None,
) -> tuple[Results, Written]:
    from scotmod.scenarios.sweep.store import STORE_FILE
    from scotmod.scenarios.sweep.study import swept, with_design

    with about_to_write(out, [*folder.RUN_FILES, *folder.SWEEP_FILES, STORE_FILE]) as inputs:
        source, functions = runner.opened(scenario, settings, blocks)
        source, kept = with_design(source, vary, draws), None if out is None else Path(out)
        with swept(source, functions, kept, workers, scheduler, progress) as (results, summary):
            results = replace(results, _inputs=frozenset(inputs))
            return _finish(results, out, progress, summary.runs)


def estimate(
    scenario: Given, settings: Mapping[str, Any], blocks: Given | None, out: PathLike | None
) -> tuple[dict[str, pd.DataFrame], Written]:
    with about_to_write(out, folder.ESTIMATE_FILES):
        study = runner.prepare(scenario, settings, blocks)
        tables = study.estimate()
        if notes := study.files.notes():
            numbers = pd.RangeIndex(1, len(notes) + 1, name="number")
            tables["Files"] = pd.DataFrame({"note": notes}, numbers)
        return tables, Written([], []) if out is None else folder.write_estimates(tables, Path(out))


def backtest(
    scenario: Given,
    settings: Mapping[str, Any],
    blocks: Given | None,
    out: PathLike | None,
    progress: Progress,
) -> tuple[Scores, Written]:
    from scotmod.reports.backtest import BACKTEST_FILES, write_backtest
    from scotmod.scenarios.backtest import backtest

    with about_to_write(out, BACKTEST_FILES):
        scores = backtest(runner.prepare(scenario, settings, blocks), progress)
        return scores, Written([], []) if out is None else write_backtest(scores, Path(out))


def compare(
    runs: Runs, periods: Sequence[str | int], out: PathLike | None
) -> tuple[dict[str, Results], pd.DataFrame, list[str]]:
    """The runs by name, their table, and notes on the file."""
    with keeping_inputs() as inputs:
        named = named_runs(runs)
        inputs.update(*[results._inputs for results in named.values()])
        table = side_by_side(named, periods)
        return named, table, [] if out is None else write_comparison(named, table, Path(out))


def _finish(
    results: Results, out: PathLike | None, progress: Progress, runs: folder.RunLines | None = None
) -> tuple[Results, Written]:
    if out is None:
        return results, Written([], [])
    progress("Writing files", 0, 1)
    return results, folder.write_run(results, Path(out), runs)
