"""The command line. Exit codes: 0 for success, 2 for bad input, 1 where a model fails."""

import gc
import io
import os
import sys
import warnings
from typing import Annotated, Any

import typer

import scotmod
from scotmod.cli import building, data, multipliers, runs, sams, scenarios, series, supply_use
from scotmod.cli.terminal import fail, naming_code, showing_life
from scotmod.data.errors import InputError
from scotmod.data.sheets.safe_files import keeping_inputs

__all__: list[str] = []

app = typer.Typer(
    help="Open models of the Scottish and UK economies.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(runs.app)
app.add_typer(scenarios.app)
sams.app.add_typer(building.app)
sams.app.add_typer(supply_use.app)
app.add_typer(sams.app, name="sam")
app.add_typer(data.app, name="data")
app.add_typer(multipliers.app)
app.add_typer(series.app)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"scotmod {scotmod.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    debug: Annotated[bool, typer.Option("--debug", help="Show a traceback on an error.")] = False,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def _show_warning(message: Warning | str, *where: Any, **more: Any) -> None:
    """Print a warning without the line of source that Python would add."""
    print(f"Warning: {message}", file=sys.stderr)


def program() -> None:
    """Run `main` as a program, with garbage collection and threads tuned for speed.

    A model's objects last until the end, and the collector would rescan them as they are made and
    again on exit. `run` makes little garbage, so it collects least often. The models' matrices are
    too small for threads, which spend more time waiting than they save.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would search every package for them
    gc.set_threshold(10_000_000 if sys.argv[1:2] == ["run"] else 200_000, 20, 20)
    try:
        with showing_life():
            main()
    finally:
        gc.freeze()


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit. --debug may come anywhere in the line."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may have no £ sign
    try:
        with keeping_inputs(), naming_code(), warnings.catch_warnings():
            if "--debug" not in arguments:
                warnings.showwarning = _show_warning
            app([word for word in arguments if word != "--debug"], prog_name="scotmod")
    except Exception as error:
        if "--debug" in arguments:
            import traceback

            traceback.print_exc()
        if isinstance(error, InputError):
            fail(str(error), 2)
        if isinstance(error, scotmod.ModelError):
            fail(str(error), 1)
        fail(f"Unexpected {type(error).__name__}: {error}\nRun with --debug to see where.", 1)
