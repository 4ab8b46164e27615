"""The commands that list, copy, run, check and estimate scenarios."""

from pathlib import Path
from typing import Annotated

import typer

import scotmod
from scotmod.cli.terminal import print_frame, print_table, showing_progress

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
def template(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The new workbook.")],
    assignments: SetOption = None,
) -> None:
    """Write the inputs of generational accounts to a workbook, to edit and name as `inputs`."""
    from scotmod.scenarios.files import parse_assignments

    print(f"Wrote {scotmod.template(scenario, out, **parse_assignments(assignments or []))}")


@app.command()
def run(
    scenario: ScenarioArgument,
    assignments: SetOption = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: results/NAME.")] = None,
) -> None:
    """Run a scenario, print its summary and write its files."""
    with showing_progress() as progress:
        progress("Building the model", 0, 1)
        from scotmod.reports.tables import figure, summaries
        from scotmod.scenarios.files import parse_assignments
        from scotmod.scenarios.runner import prepare

        results = prepare(scenario, parse_assignments(assignments or [])).run(progress)
        progress("Writing files", 0, 1)
        folder = out or Path("results") / results.info["name"]
        scotmod.write_results(results, folder)
    info = results.info
    print(info["title"], *[f"Shock: {shock}" for shock in info["shocks"]], sep="\n")
    print("; ".join(f"{key}: {value}" for key, value in info["setting"].items()))
    for heading, columns, lines in summaries(results):
        rows = [
            ["  " * is_part + label, unit, *[figure(value, unit) for value in figures]]
            for label, is_part, unit, figures in lines
        ]
        print_table([heading, "in", *columns], rows, "ll" + "r" * len(columns))
    for note in filter(None, (info["layout"]["footnote"], *results.notes)):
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


@app.command()
def estimate(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(help="The folder for the estimates.")],
    assignments: SetOption = None,
) -> None:
    """Estimate the behavioural equations, with diagnostics, beside any printed estimates."""
    from scotmod.reports.folder import write_estimates
    from scotmod.scenarios.files import parse_assignments
    from scotmod.scenarios.runner import prepare

    tables = prepare(scenario, parse_assignments(assignments or [])).estimate()
    write_estimates(tables, out)
    for name, table in tables.items():
        if name != "Residuals":
            print(name)
            print_frame(table, ".4g")
    print(f"Wrote estimates.xlsx and estimates.csv in {out}")


@app.command()
def equations(
    source: Annotated[str, typer.Argument(metavar="SCENARIO_OR_FILE")],
    assignments: SetOption = None,
) -> None:
    """List a scenario's equations, or parse a file in EViews notation."""
    from scotmod.api import listing
    from scotmod.scenarios.files import parse_assignments

    found, block = listing(source, parse_assignments(assignments or [])), None
    for row in found.table.itertuples():
        if row.block != block:
            print(f"\n[{(block := row.block)}]")
        about = "; ".join(filter(None, (row.about, row.kind)))
        print(f"{row.variable}: {row.equation}" + f"\n    {about}" * bool(about))
    print(f"\n{found.count} equations")
    for kind, names in (("endogenous", found.endogenous), ("exogenous", found.exogenous)):
        print(f"{len(names)} {kind} series: {' '.join(names)}")
