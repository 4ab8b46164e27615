"""The commands that list, copy, check and estimate scenarios."""

from pathlib import Path
from typing import Annotated

import typer

import scotmod
from scotmod.cli.options import DataOption, ScenarioArgument, SetOption, overrides
from scotmod.cli.terminal import (
    print_frame,
    print_table,
    print_written,
    showing_progress,
)
from scotmod.scenarios.results.checks import CHECK_COLUMNS

app = typer.Typer()


@app.command("list")
def list_bundled() -> None:
    """List the bundled scenarios and data sets."""
    for heading, entries in zip(("Scenario", "Data set"), scotmod.bundled().values(), strict=True):
        print_table([heading, "What it is"], entries.items(), "ll")


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="A bundled scenario, or an EViews workfile.")],
    out: Annotated[
        Path | None, typer.Option(help="The new .toml or .xlsx file. Default: NAME.toml.")
    ] = None,
    assignments: SetOption = None,
    data: DataOption = None,
) -> None:
    """Copy a bundled scenario to edit: as text with comments, or as a workbook.

    For a workfile, write a scenario that runs it or, to a .txt file, its model's text.
    """
    print(f"Wrote {scotmod.new(name, out, **overrides(assignments, data))}")


@app.command()
def template(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The new workbook.")],
    assignments: SetOption = None,
    data: DataOption = None,
) -> None:
    """Write the inputs of generational accounts to a workbook, to edit and name as `inputs`."""
    print(f"Wrote {scotmod.template(scenario, out, **overrides(assignments, data))}")


@app.command()
def check(
    scenario: ScenarioArgument, assignments: SetOption = None, data: DataOption = None
) -> None:
    """Run the model's own consistency checks. Exit with 1 if one fails."""
    with showing_progress() as progress:
        progress("Building the model", 0, 1)
        from scotmod.scenarios import runner

        study = runner.prepare(scenario, overrides(assignments, data))
        checks = runner.check(study, progress)
    print_table(CHECK_COLUMNS, [check.row for check in checks], "llrl")
    for note in study.files.notes():
        print(note)
    if not all(c.passed for c in checks):
        raise typer.Exit(1)


@app.command()
def estimate(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The folder for the estimates.")],
    assignments: SetOption = None,
    data: DataOption = None,
) -> None:
    """Estimate the behavioural equations, with diagnostics, beside any published estimates."""
    from scotmod import jobs

    tables, written = jobs.estimate(scenario, overrides(assignments, data), None, out)
    for name, table in tables.items():
        if name != "Residuals":
            print(name)
            print_frame(table, ".4g")
    print_written(*written, out)


@app.command()
def equations(
    source: Annotated[str, typer.Argument(metavar="SCENARIO_OR_FILE")],
    assignments: SetOption = None,
    data: DataOption = None,
) -> None:
    """List a scenario's equations, or those of a workfile or a file in EViews notation."""
    from scotmod.api import listing

    found, block = listing(source, overrides(assignments, data)), None
    for row in found.table.itertuples():
        if row.block != block:
            print(f"\n[{(block := row.block)}]")
        about = "; ".join(filter(None, (row.about, row.kind)))
        print(f"{row.variable}: {row.equation}" + f"\n    {about}" * bool(about))
    print(f"\n{found.count} equations")
    for kind, names in (("endogenous", found.endogenous), ("exogenous", found.exogenous)):
        print(f"{len(names)} {kind} series: {' '.join(names)}")
