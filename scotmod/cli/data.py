"""The commands that list and download official files."""

from typing import Annotated

import typer

from scotmod.cli.options import DataOption
from scotmod.cli.terminal import fail, print_table, showing_progress

app = typer.Typer(help="List and download the official files.", no_args_is_help=True)


@app.command("list")
def list_files(data: DataOption = None) -> None:
    """List the official files that the models use, and which of them a folder holds."""
    from scotmod.data.official.listing import folder_named, rows_of

    folder, last = folder_named(data), ""
    held, lacking = [], []
    for name, title, source, can_fetch, file, vintage in rows_of(folder):
        if file:
            held.append([name * (name != last), title * (name != last), file, vintage])
        else:
            lacking.append(f"{name}: {title}{' (by hand only)' * (not can_fetch)}\n    {source}")
        last = name
    if folder and held:
        print(f"{folder.path} holds these, newest first. A financial year is given by its start.")
        print_table(["Name", "What it is", "File", "Vintage"], held, "llll")
    if folder and lacking:
        print("It lacks these:" if held else f"{folder.path} holds none of these:")
    if lacking:
        print(
            *lacking, "`scotmod data fetch NAME` downloads any that is not by hand only.", sep="\n"
        )


@app.command()
def fetch(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...",
            help="Names from `data list`. Default: every file that can be downloaded.",
        ),
    ] = None,
    data: DataOption = None,
) -> None:
    """Download the latest of each file, by default into official-data. Exit with 1 if one fails."""
    from scotmod.data.official.download.fetching import fetch_each
    from scotmod.data.official.folder import USUAL_FOLDER

    failed = []
    with showing_progress() as progress:
        for name, path, message in fetch_each(names or [], data or USUAL_FOLDER, progress):
            print(f"{name}: {message}", flush=True)
            failed += [name] * (path is None)
    if failed:
        fail(f"Not fetched: {', '.join(failed)}. Any earlier copy is left as it was.", 1)
