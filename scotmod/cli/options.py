"""Arguments and options that several commands take, and the checks on them."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from scotmod.data.sheets.safe_files import count_as_input, count_as_output
from scotmod.scenarios.spec.overrides import parse_assignments

ScenarioArgument = Annotated[
    str, typer.Argument(help="A .toml or .xlsx scenario file, or a name from `scotmod list`.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a scenario key, as in closure.migration=none."
    ),
]
DataOption = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="A folder of official files, under any names."),
]
SamArgument = Annotated[
    str, typer.Argument(metavar="SAM", help="A SAM file, or a bundled SAM such as scotland-2009.")
]
Out = Annotated[Path, typer.Option(help="The file to write: .xlsx or .csv.")]
Sheet = Annotated[str | None, typer.Option(help="The sheet to read, if the workbook has several.")]
Decimal = Annotated[str | None, typer.Option(help='The decimal mark, "." or ",", if in doubt.')]
Encoding = Annotated[str | None, typer.Option(help="A text file's code page, such as cp1251.")]
Year = Annotated[int | None, typer.Option(help="The year to read, if the file holds several.")]
Employment = Annotated[
    Path | None, typer.Option(help="A file of jobs by industry, or of the published multipliers.")
]


Reading: TypeAlias = dict[str, Any]
"""The options that say how to read a table, as keywords for `read_sam` or `read_io_table`."""
_READING = {
    "sheet": Sheet,
    "decimal": Decimal,
    "encoding": Encoding,
    "payers": Annotated[
        str | None,
        typer.Option(
            help="Which side pays: columns or rows; in a long table, the first or second label."
        ),
    ],
    "cells": Annotated[
        str | None,
        typer.Option(
            metavar="C5:F8", help="The cells that hold the flows, if they are not detected."
        ),
    ],
    "roles": Annotated[
        list[str] | None,
        typer.Option(
            "--role", metavar="LABEL=ROLE", help="The role of a row or column. * matches any text."
        ),
    ],
    "where": Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING=VALUE", help="In a long table, read only the rows with this value."
        ),
    ],
}


def overrides(assignments: list[str] | None, data: Path | None) -> dict[str, Any]:
    """What --set and --data change in a scenario."""
    return parse_assignments(assignments or []) | ({"data.folder": data} if data else {})


def reads_table(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every option for reading a table. It gets them in its first argument."""
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in _READING.items()
    ]

    @functools.wraps(command)
    def with_options(**given: Any) -> None:
        command({name: given.pop(name) for name in _READING}, **given)

    with_options.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    with_options.__annotations__ = {p.name: p.annotation for p in (*own, *shared)}
    return with_options


def check_out(out: Path, *inputs: str | Path | None) -> None:
    """Refuse, before any work, a wrong ending or an output that would replace an input.

    Every file counts as an input once it is read. Naming it here only refuses it sooner.
    """
    from scotmod.data.sheets.table_writer import is_workbook

    is_workbook(out)
    count_as_output(out)
    for name in filter(None, inputs):
        count_as_input(name)
