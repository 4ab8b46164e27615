"""The `sam` command that makes an input-output table from supply and use tables."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import scotmod
from scotmod.cli.options import Decimal, Encoding, Out, Year, check_out
from scotmod.cli.terminal import print_detected

app = typer.Typer()


@app.command()
def symmetric(
    supply: Annotated[Path, typer.Argument(metavar="SUPPLY", help="A supply or make table.")],
    out: Out,
    use: Annotated[
        Path | None, typer.Argument(metavar="[USE]", help="The use table, if in another file.")
    ] = None,
    year: Year = None,
    supply_sheet: Annotated[str | None, typer.Option(help="The supply table's sheet.")] = None,
    use_sheet: Annotated[
        list[str] | None, typer.Option(help="The use table's sheet. Repeat if it spans two sheets.")
    ] = None,
    roles: Annotated[
        list[str] | None,
        typer.Option(
            "--role", metavar="LABEL=ROLE", help="The role of a row or column. * matches any text."
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING=VALUE", help="In a long table, read only the rows with this value."
        ),
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Turn supply and use tables into an industry-by-industry table, by Eurostat's model D."""
    from scotmod.data.io.supply_use.writing import write_io_table

    check_out(out, supply, use)
    table = scotmod.symmetric_table(
        supply,
        use,
        year=year,
        supply_sheet=supply_sheet,
        use_sheet=use_sheet,
        roles=roles,
        where=where,
        decimal=decimal,
        encoding=encoding,
    )
    print_detected(table.detected)
    write_io_table(table, out)
    print(f"Wrote {out}: {len(table.industries)} industries, output {table.output.sum():,.1f}.")
