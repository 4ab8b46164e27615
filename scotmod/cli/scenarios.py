"""The commands that list, copy, run and check scenarios."""

from pathlib import Path
from typing import Annotated

import typer

import scotmod
from scotmod.cli.terminal import print_table, showing_progress

app = typer.Typer()

ScenarioArgument = Annotated[str, typer.Argument(help="A TOML file or a bundled name.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key of the scenario."),
]


@app.command("list")
def list_bundled() -> None:
    """List the bundled scenarios and data sets."""
    for heading, entries in zip(("Scenario", "Data set"), scotmod.bundled().values(), strict=True):
        print_table([heading, "What it is"], entries.items(), "ll")


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="A bundled scenario.")],
    out: Annotated[Path | None, typer.Option(help="The new file. Default: NAME.toml.")] = None,
) -> None:
    """Copy a bundled scenario, with comments, to edit."""
    print(f"Wrote {scotmod.new(name, out)}")


@app.command()
def run(
    scenario: ScenarioArgument,
    assignments: SetOption = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: results/NAME.")] = None,
) -> None:
    """Run a scenario, print its summary and write its files."""
    with showing_progress() as progress:
        progress("Building the model", 0, 1)
        from scotmod.reports.tables import figure, headline_rows
        from scotmod.scenarios.files import parse_assignments
        from scotmod.scenarios.runner import prepare

        results = prepare(scenario, parse_assignments(assignments or [])).run(progress)
        progress("Writing files", 0, 1)
        folder = out or Path("results") / results.info["name"]
        scotmod.write_results(results, folder)
    info = results.info
    print(info["title"], *[f"Shock: {shock}" for shock in info["shocks"]], sep="\n")
    print("; ".join(f"{key}: {value}" for key, value in info["setting"].items()))
    rows = [
        ["  " * is_part + label, unit, *[figure(value, unit) for value in figures]]
        for label, is_part, unit, figures in headline_rows(results)
    ]
    columns = list(info["layout"]["columns"])
    print_table(["Change from baseline", "in", *columns], rows, "ll" + "r" * len(columns))
    for note in (info["layout"]["footnote"], *results.notes):
        print(note)
    print(f"Wrote results.xlsx, report.html, results.csv and run.json in {folder}")


@app.command()
def check(scenario: ScenarioArgument, assignments: SetOption = None) -> None:
    """Run the model's own consistency checks. Exit with 1 if one fails."""
    with showing_progress() as progress:
        progress("Building the model", 0, 1)
        from scotmod.scenarios.files import parse_assignments
        from scotmod.scenarios.runner import prepare

        checks = prepare(scenario, parse_assignments(assignments or [])).check(progress)
    rows = [
        [c.name, "does not apply", "", c.detail]
        if c.gap is None
        else [c.name, "passed" if c.passed else "FAILED", f"{c.gap:.0e}", c.detail]
        for c in checks
    ]
    print_table(["Check", "Result", "Largest gap", "Where"], rows, "llrl")
    if not all(c.passed for c in checks):
        raise typer.Exit(1)
