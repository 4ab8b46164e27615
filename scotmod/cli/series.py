"""The `series` command."""

from pathlib import Path
from typing import Annotated

import typer

from scotmod.cli.options import Decimal, Encoding, Out, Sheet, check_out
from scotmod.cli.terminal import print_detected

app = typer.Typer()


@app.command()
def series(
    file: Annotated[
        Path, typer.Argument(help="An official file, your own sheet, or an EViews workfile.")
    ],
    out: Out,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Write a file's time series as a tidy table: series, period, value."""
    from scotmod.data.series.databank import tidy_series
    from scotmod.data.sheets.table_writer import write_tables

    check_out(out)
    table, detected = tidy_series(file, sheet, decimal, encoding)
    print_detected(detected)
    write_tables(out, {"Series": table})
    print(f"Wrote {len(table):,} figures to {out}")
