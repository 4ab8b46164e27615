"""The `multipliers` command."""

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
from scotmod.cli.terminal import print_detected, print_frame
from scotmod.data.errors import InputError

app = typer.Typer()


@app.command()
@reads_table
def multipliers(
    reading: Reading,
    source: Annotated[str, typer.Argument(metavar="SAM_OR_IO_TABLE")],
    out: Out,
    year: Year = None,
    household_income: Annotated[
        float | None, typer.Option(help="Total household income, for the type2_batey2 multipliers.")
    ] = None,
    employment: Employment = None,
    shock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SECTOR=AMOUNT", help="Also show the effects of this extra final demand."
        ),
    ] = None,
    endogenous: Annotated[
        list[str] | None,
        typer.Option(help="An account or role to make endogenous, besides production. Repeatable."),
    ] = None,
) -> None:
    """Compute Type I, Type II and SAM multipliers for output, income, GVA and employment."""
    import pandas as pd

    from scotmod.data.sam.read_write import read_sam_or_io_table
    from scotmod.data.sheets.table_writer import write_tables

    check_out(out, source, employment)
    demand = _demand(shock or [])
    data = read_sam_or_io_table(source, year=year, employment=employment, **reading)
    print_detected(data.detected)
    chosen = endogenous or None
    found = scotmod.multipliers(data, household_income=household_income, endogenous=chosen)
    sheets = {"Multipliers": found.table, "Comparison": found.comparison}
    print("Output multipliers:")
    print_frame(found.comparison, ".3f")
    if demand:
        effects = scotmod.demand_effects(
            data, demand, household_income=household_income, endogenous=chosen
        )
        sheets["Demand effects"] = effects
        print_frame(effects.xs("total", level="account"), ",.1f")
    if isinstance(data, scotmod.Sam) and data.with_role("labour"):
        sheets["Skill intensity"] = scotmod.skill_intensity(data, endogenous=chosen)
    sheets["Notes"] = pd.DataFrame({"note": [f"From {source}", *data.detected, *found.notes]})
    write_tables(out, sheets)
    print(*found.notes, f"Wrote {out}", sep="\n")


def _demand(shocks: list[str]) -> dict[str, float]:
    demand: dict[str, float] = {}
    for shock in shocks:
        account, _, amount = shock.rpartition("=")
        try:
            demand[account] = demand.get(account, 0.0) + float(amount)
        except ValueError:
            raise InputError(f'--shock "{shock}": write SECTOR=AMOUNT, as in FIN=500.') from None
    return demand
