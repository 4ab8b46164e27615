"""The `sam` commands that make a SAM from an input-output table."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import scotmod
from scotmod.cli.options import (
    Employment,
    Out,
    Reading,
    Year,
    check_out,
    reads_table,
)
from scotmod.cli.sams import write_and_say
from scotmod.cli.terminal import print_detected
from scotmod.data.errors import InputError

app = typer.Typer()
TableArgument = Annotated[Path, typer.Argument(metavar="IO_TABLE", help="An input-output table.")]


@app.command()
@reads_table
def build(
    reading: Reading,
    out: Out,
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="IO_TABLE", help="An input-output table. Default: the one in --data."
        ),
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder of Scotland's official files.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="The SAM's year. Default with --data alone: the latest.")
    ] = None,
    sectors: Annotated[
        str | None, typer.Option(help="Merge sectors: amos25, or a file of old and new labels.")
    ] = None,
    regions: Annotated[
        int,
        typer.Option(help="The number of regions. 2 adds the rest of the UK, and needs --data."),
    ] = 1,
    accounts: Annotated[
        Path | None, typer.Option(help="Your income accounts, on the form from `sam accounts`.")
    ] = None,
    employment: Employment = None,
    split: Annotated[
        bool, typer.Option(help="Split labour and households in the 2009 Scottish SAM's shares.")
    ] = True,
    net_transfers: Annotated[
        bool, typer.Option(help="Record transfers net, not gross in each direction.")
    ] = True,
    wage_share: Annotated[
        float | None,
        typer.Option(help="Wages as a share of value added, if the table does not give them."),
    ] = None,
    units: Annotated[
        str | None, typer.Option(help="The table's unit of money, such as $m.")
    ] = None,
) -> None:
    """Turn an input-output table into a SAM that AMOSKI runs on."""
    from scotmod.calibration.official.base_year import balancing_items, latest_year
    from scotmod.data.official.folder import DataFolder

    check_out(out, table, sectors, accounts, employment)
    folder, found = DataFolder(data) if data else None, None
    if table is None and folder is not None and (employment or any(reading.values())):
        year = latest_year(folder, regions) if year is None else year
        table = folder.take("scottish_io", year)
    if table is not None:
        found = scotmod.read_io_table(table, year=year, employment=employment, **reading)
        print_detected(found.detected)
    built = scotmod.build_sam(
        found,
        accounts,
        sectors=sectors,
        split=split,
        net_transfers=net_transfers,
        wage_share=wage_share,
        units=units,
        data=folder,
        year=year if folder else None,
        regions=regions,
    )
    notes = list(built.sam.notes)
    if folder is not None:
        items = balancing_items(built.accounts)
        what = "Balancing items" + " and reconciliations" * (regions > 1)
        notes.append(f"{what}, in £m. The sheet Origins has these and every other entry:")
        notes += [
            f"{size:>z10,.0f}  {entry}" for entry, size in items[["entry", "size"]].to_numpy()
        ]
    sheet = "Income accounts" if folder is None else "Origins"
    write_and_say(built.sam, out, {sheet: built.accounts}, notes)


@app.command()
@reads_table
def accounts(
    reading: Reading,
    table: TableArgument,
    out: Out,
    year: Year = None,
) -> None:
    """Write a form for the items of the income accounts, for you to fill in."""
    from scotmod.calibration.building.income_accounts import items_template
    from scotmod.data.sheets.table_writer import write_tables

    check_out(out, table)
    if out.exists():
        raise InputError(f"{out}: exists already, and is left as it is. Choose another name.")
    found = scotmod.read_io_table(table, year=year, **reading)
    write_tables(out, {"Items": items_template(found)})
    print(f"Wrote {out}. Fill it in, and give it to `sam build --accounts`.")
