"""The `sam` commands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import scotmod
from scotmod.cli.options import (
    Out,
    Reading,
    SamArgument,
    check_out,
    reads_table,
)
from scotmod.cli.terminal import print_detected, print_frame
from scotmod.data.errors import InputError, some

if TYPE_CHECKING:
    from scotmod.data.sam.matrix import Sam
    from scotmod.data.sheets.table_writer import Sheets

app = typer.Typer(
    help="Check, convert, balance, aggregate, build and split SAMs.", no_args_is_help=True
)
_MOST_MOVES = 2000


def read_and_say(source: str, reading: Reading) -> Sam:
    sam = scotmod.read_sam(source, **reading)
    print_detected(sam.detected)
    return sam


def write_and_say(
    sam: Sam, out: Path, sheets: Sheets | None = None, notes: Sequence[str] = ()
) -> None:
    from scotmod.data.sam.read_write import write_sam_with
    from scotmod.data.sheets.table_writer import is_workbook

    write_sam_with(sam, out, sheets or {})
    for note in notes:
        print(note)
    alone = (
        "" if is_workbook(out) else ": the table alone. A workbook keeps roles and employment too"
    )
    print(f"Wrote {len(sam.accounts)} accounts to {out}{alone}")


@app.command()
@reads_table
def check(
    reading: Reading,
    sam: SamArgument,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 if the SAM does not balance.")
    ] = False,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="A folder of official files to compare the SAM's totals with."
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="With --data: the SAM's year, if the SAM does not give it.")
    ] = None,
) -> None:
    """Show a SAM's imbalances, negative cells and empty accounts."""
    from scotmod.data.sam.matrix import BALANCE_TOLERANCE

    if year is not None and data is None:
        raise InputError("--year chooses the official figures to compare with. Give --data too.")
    found = read_and_say(sam, reading)
    gaps, cells = found.imbalances(), found.table.to_numpy()
    print(f"{len(gaps)} accounts, whose cells sum to {cells.sum():,.10g}")
    for role in dict.fromkeys(found.roles.values()):
        print(f"  {role}: {some(found.with_role(role), 8)}")
    if len(bad := gaps[gaps["relative_gap"] > BALANCE_TOLERANCE]):
        print(f"Not balanced: receipts and payments differ in {len(bad)} accounts. The worst:")
        print_frame(bad.drop(columns="relative_gap").head(10).rename_axis("account"), ",.8g")
    else:
        print("Balanced: every account's receipts equal its payments.")
    accounts = found.accounts
    negative = sorted((cells[i, j], i, j) for i, j in zip(*(cells < 0).nonzero(), strict=True))
    listed = [f"{accounts[j]} to {accounts[i]} ({value:,.6g})" for value, i, j in negative]
    print(f"Negative cells: {some(listed, 10) or 'none'}")
    print(f"Empty accounts: {some(found.empty_accounts()) or 'none'}")
    if data is not None:
        _print_comparison(found, data, year)
    if strict and len(bad):
        raise typer.Exit(1)


def _print_comparison(sam: Sam, data: Path, year: int | None) -> None:
    from scotmod.calibration.official.comparison import remarks, year_of
    from scotmod.data.official.folder import DataFolder

    folder = DataFolder(data)
    totals = scotmod.check_sam(sam, folder, year)
    print(f"\nBeside Scotland's official figures for {year_of(sam, year)}, in £m:")
    print_frame(totals, ",.1f")
    print(*remarks(sam), *folder.notes(), sep="\n")


@app.command()
@reads_table
def convert(
    reading: Reading,
    sam: SamArgument,
    out: Out,
    amoski: Annotated[
        bool, typer.Option("--amoski", help="Convert the SAM to the accounts that AMOSKI needs.")
    ] = False,
) -> None:
    """Write a SAM as a workbook with roles to edit, or as a plain CSV square."""
    check_out(out, sam)
    found, notes = read_and_say(sam, reading), list[str]()
    if amoski:
        from scotmod.calibration.amoski.conversion.convert import for_amoski

        found, notes = for_amoski(found)
    write_and_say(replace(found, notes=[*found.notes, *notes]), out, notes=notes)


@app.command()
@reads_table
def balance(
    reading: Reading,
    sam: SamArgument,
    out: Out,
    method: Annotated[
        str, typer.Option(help="The balancing method: gras, entropy or least-squares.")
    ] = "entropy",
    controls: Annotated[
        Path | None,
        typer.Option(
            help="A file of fixed cells, totals, bounds and trust in each cell. "
            "Default: the SAM's Controls sheet."
        ),
    ] = None,
    transpose_negatives: Annotated[
        bool,
        typer.Option(
            "--transpose-negatives",
            help="Turn each negative payment into a positive one in the other direction.",
        ),
    ] = False,
) -> None:
    """Balance a SAM: make each account's receipts equal its payments, with the least change."""
    from scotmod.data.sam.controls import read_controls
    from scotmod.data.sheets.spreadsheet import Book

    check_out(out, sam, controls)
    found = read_and_say(sam, reading)
    book = (
        Book(controls, decimal=reading["decimal"], encoding=reading["encoding"])
        if controls
        else None
    )
    if (
        book is None
        and Path(sam).is_file()
        and Path(sam).suffix.lower() not in (".csv", ".txt", ".tsv")
    ):
        own = Book(sam, decimal=reading["decimal"])
        book = own if own.find("Controls") else None
    given = read_controls(book) if book else []
    balanced = scotmod.balance(found, method, given, transpose_negatives=transpose_negatives)
    print(
        f"Balanced by {method} with {len(given)} controls; objective "
        f"{balanced.objective:,.6g}. Largest moves:"
    )
    print_frame(balanced.moves.head(8), ",.6g")
    sheets = {"Moves": balanced.moves.head(_MOST_MOVES), "Totals": balanced.totals}
    write_and_say(balanced.sam, out, sheets, balanced.notes)


@app.command()
@reads_table
def aggregate(
    reading: Reading,
    sam: SamArgument,
    mapping: Annotated[str, typer.Option("--map", help="A file of old and new labels, or amos25.")],
    out: Out,
) -> None:
    """Merge a SAM's accounts into fewer, larger ones."""
    check_out(out, sam, mapping)
    found = read_and_say(sam, reading)
    merged = scotmod.aggregate(found, mapping)
    kept = [account for account in merged.accounts if account in found.roles]
    write_and_say(merged, out, notes=[f"Labels kept: {some(kept, 20) or 'none'}"])


@app.command()
@reads_table
def split(
    reading: Reading,
    sam: SamArgument,
    out: Out,
    skills: Annotated[
        Path | None, typer.Option(help="A file of employment by sector and skill, with pay.")
    ] = None,
    households: Annotated[
        Path | None, typer.Option(help="A file of income and spending by household group.")
    ] = None,
    balancing: Annotated[
        str | None,
        typer.Option(help="The payment that balances each household group. Default: saving."),
    ] = None,
) -> None:
    """Split labour by skill, households by group, or both."""
    from scotmod.data.sam.splits import read_household_split, read_skill_split

    check_out(out, sam, skills, households)
    if skills is None and households is None:
        raise InputError("Say what to split: give --skills FILE, --households FILE, or both.")
    found = read_and_say(sam, reading)
    if skills:
        found = scotmod.split_labour(
            found, **read_skill_split(skills, found.with_role("sector"), found.accounts)
        )
    if households:
        found = scotmod.split_households(
            found, **read_household_split(households), balancing=balancing
        )
    write_and_say(found, out)
