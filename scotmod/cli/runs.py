"""The commands that run, sweep and compare scenarios."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import scotmod
from scotmod.cli.options import DataOption, ScenarioArgument, SetOption, overrides
from scotmod.cli.terminal import (
    fail,
    print_paragraphs,
    print_table,
    print_warnings,
    print_written,
    showing_progress,
    table_width,
)
from scotmod.data.charts.svg import drawing_aside
from scotmod.scenarios.spec.overrides import parse_grid
from scotmod.scenarios.spec.source import find_scenario

if TYPE_CHECKING:
    from scotmod.reports.tables import Table

app = typer.Typer()


@app.command()
def run(
    scenario: ScenarioArgument,
    assignments: SetOption = None,
    data: DataOption = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results. Default: results/NAME.")
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Vary the main assumptions, to give ranges.")
    ] = False,
) -> None:
    """Run a scenario, print its main results, and write its report and other files."""
    folder = out or Path("results") / find_scenario(scenario).stem
    with showing_progress() as progress, drawing_aside():
        progress("Building the model", 0, 1)
        from scotmod import jobs

        settings = overrides(assignments, data) | ({"sensitivity": True} if sensitivity else {})
        results, written = jobs.run(scenario, settings, None, folder, progress)
    _print_results(results)
    print_written(*written, folder)
    _require_checks(results)


@app.command()
def sweep(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The results folder. A stopped sweep resumes from it.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=V1,V2", help="Run each of these values of a scenario key."),
    ] = None,
    draws: Annotated[
        int | None,
        typer.Option(help="The number of random draws from the scenario's [sweep.draw]."),
    ] = None,
    assignments: SetOption = None,
    data: DataOption = None,
    workers: Annotated[
        int | None, typer.Option(help="The number of worker processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, to use its workers.")
    ] = None,
) -> None:
    """Run a scenario over a grid of settings, or with inputs drawn from distributions."""
    with showing_progress() as progress, drawing_aside():
        progress("Starting", 0, 1)
        from scotmod import jobs

        settings, grid = overrides(assignments, data), parse_grid(vary or [])
        try:
            results, written = jobs.sweep(
                scenario,
                settings,
                None,
                out,
                progress,
                vary=grid,
                draws=draws,
                workers=workers,
                scheduler=scheduler,
            )
        except KeyboardInterrupt:
            typer.echo("Stopped. The same command goes on from the runs that finished.", err=True)
            raise
    _print_results(results)
    print(
        "{runs:,} runs: {failed:,} failed; {resumed:,} had finished before.".format(
            **results.info["sweep"]
        )
    )
    print_written(*written, out)
    _require_checks(results)


@app.command()
def backtest(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The folder for the scores.")],
    assignments: SetOption = None,
    data: DataOption = None,
) -> None:
    """Forecast from past dates, and compare the errors with a random walk's and an AR(1)'s."""
    with showing_progress() as progress, drawing_aside():
        progress("Building the model", 0, 1)
        from scotmod import jobs
        from scotmod.reports.backtest import summaries

        scores, written = jobs.backtest(scenario, overrides(assignments, data), None, out, progress)
    print(scores.title)
    for table in summaries(scores):
        _print(table)
    print(scores.headline, *scores.notes, sep="\n")
    print_written(*written, out)


@app.command()
def compare(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR DIR...", help="The results folders of the runs.")
    ],
    period: Annotated[
        list[str] | None, typer.Option(help="A period to show. Default: the first and the last.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A .xlsx, .csv or .html file to write.")] = None,
) -> None:
    """Put runs side by side, and say how their assumptions differ."""
    from scotmod import jobs
    from scotmod.reports.tables import comparison
    from scotmod.scenarios.results.comparison import differences

    runs, table, notes = jobs.compare(folders, period or [], out)
    _print(comparison(runs, table))
    if len(differing := differences(runs).reset_index()):
        print_table(list(differing), differing.to_numpy().tolist(), "l" * differing.shape[1])
    for name, results in runs.items():
        print(*[f"{name}: {n}\n" for n in results.notes if n.startswith("Warning")], sep="", end="")
    print_warnings(notes)
    if out:
        print(f"Wrote {out}")


def _require_checks(results: scotmod.Results) -> None:
    if failed := [f'"{check.name}"' for check in results.checks if not check.passed]:
        sys.stdout.flush()
        fail(
            f"The run failed its own check: {', '.join(failed)}. Its files are written so that you "
            "can see why. Do not rely on its results.",
            1,
        )


def _print_results(results: scotmod.Results) -> None:
    from scotmod.reports.tables import readable_summaries
    from scotmod.scenarios.results.brief.whole import brief_of

    info, brief = results.info, brief_of(results)
    print_paragraphs([brief.title, *brief.warnings, *brief.changes, " ".join(brief.answer)])
    rows = [[line.label, *[c.replace("\n", " ") for c in line.cells()]] for line in brief.shown]
    print_table(["The main figures", *brief.columns], rows, "l" + "r" * len(brief.columns))
    print_paragraphs(brief.assumptions[: "sensitivity" in info])
    print("In the model's terms", *[f"Shock: {shock}" for shock in info["shocks"]], sep="\n")
    print("; ".join(f"{key}: {value}" for key, value in info["setting"].items()))
    for table in readable_summaries(results):
        _print(table)
    print(results.headline, *results.notes, sep="\n")


def _print(table: Table) -> None:
    from scotmod.reports.tables import MOST_PERIODS, figure

    sides = [(table.heading, "in"), *[(row.label, row.unit) for row in table.rows]]
    texts = [*table.columns, *[figure(v, row.unit) for row in table.rows for v in row.figures]]
    room = table_width() - sum(max(map(len, side)) for side in zip(*sides, strict=True)) - 8
    table = table.thinned(min(max(room // (max(map(len, texts), default=0) + 3), 3), MOST_PERIODS))
    rows = [
        ["  " * is_part + label, unit, *[figure(value, unit) for value in figures]]
        for label, is_part, unit, figures in table.rows
    ]
    columns = [heading.replace(": ", "\n") for heading in table.columns]
    print_table([table.heading, "in", *columns], rows, "ll" + "r" * len(columns))
    if table.footnote:
        print(table.footnote)
