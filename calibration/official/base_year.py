"""A SAM for any year that a folder of official files covers. docs/base-year.md has the method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from scotmod.calibration.building.build import Built, aggregate, sam_from_table, sector_groups
from scotmod.calibration.building.missing_lines import completed
from scotmod.calibration.official.figures import NATIONAL, Figures, read_figures
from scotmod.calibration.official.institutions.filling import filled
from scotmod.calibration.official.institutions.ledger import ACCOUNTS, BALANCING, KINDS
from scotmod.calibration.official.institutions.production import employment
from scotmod.calibration.official.rest_of_uk.both import with_rest_of_uk
from scotmod.calibration.official.rest_of_uk.table import RECONCILING
from scotmod.calibration.official.trade import Origin, with_trade
from scotmod.data.errors import InputError, some
from scotmod.data.io.employment import read_employment
from scotmod.data.io.reader import read_io_table
from scotmod.data.io.table import IoTable
from scotmod.data.official.folder import DataFolder, spans
from scotmod.data.official.trade.codes import classes
from scotmod.data.sam.bundled_sams import HOUSEHOLDS
from scotmod.data.sam.matrix import EXTERNAL, Sam, require_balanced
from scotmod.data.sheets.safe_files import PathLike

Sectors = PathLike | Mapping[str, str] | None
_OF_THE_YEAR = ("scottish_io", "scottish_imports", "scottish_exports", "qnas_supplementary")
_FINANCIAL = ("regional_revenue", "regional_spending")
_NEAR, _FAR = 0.01, 0.1
"""The gaps between a table's GDP and the official one that earn a warning, and a refusal."""


def build_sam(
    table: IoTable | None = None,
    accounts: PathLike | Mapping[str, float] | None = None,
    *,
    sectors: Sectors = None,
    split: bool = True,
    net_transfers: bool = True,
    wage_share: float | None = None,
    units: str | None = None,
    data: PathLike | DataFolder | None = None,
    year: int | None = None,
    regions: int = 1,
) -> Built:
    """Join an input-output table to income accounts. `sectors` is a mapping as for `aggregate`.

    With `data`, a folder of official files, the accounts are Scotland's in `year`: by default the
    table's, or the latest that the files cover. The table too is from there, if it is left out.
    `regions=2` adds the rest of the UK.

    Without `data`, items not in `accounts` are scaled from 2009's. `split` divides labour and
    households by 2009's shares. `net_transfers` nets transfers to the outside against those from
    it, so that AMOSKI does not take them for imports. `wage_share` divides value added, if the
    table does not. `units` are by default £m for a region.
    """
    if table is not None and year is not None:
        if table.year not in (None, year):
            raise InputError(f"{table.source}: is for {table.year}, not {year}. Give one year.")
        table = replace(table, year=year)
    if regions not in (1, 2):
        raise InputError(
            f"--regions is 1, or 2 for Scotland and the rest of the UK; not {regions}."
        )
    if data is None:
        if regions == 2:
            raise InputError(
                "--regions 2 needs the UK's tables too. Give their folder with --data."
            )
        if table is None:
            raise InputError("Give an input-output table, or a folder of official files (--data).")
        return sam_from_table(table, accounts, sectors, split, net_transfers, wage_share, units)
    unused = {
        "--accounts": accounts is not None,
        "--no-split": not split,
        "--no-net-transfers": not net_transfers,
        "--wage-share": wage_share is not None,
        "--units": units not in (None, "£m"),
    }
    if given := [option for option, is_given in unused.items() if is_given]:
        raise InputError(
            f"With --data, the income accounts are the official ones, in £m. Leave out "
            f"{' and '.join(given)}, or leave out --data."
        )
    return base_year(data, year, sectors, table, regions)


def base_year(
    data: PathLike | DataFolder,
    year: int | None = None,
    sectors: Sectors = None,
    table: IoTable | None = None,
    regions: int = 1,
) -> Built:
    """The SAM of one region or two in a year, by default the latest that the files cover.

    The result's `accounts` has the origin and the size of each entry.
    """
    folder = data if isinstance(data, DataFolder) else DataFolder(data)
    if table is not None and (year := year or table.year) is None:
        raise InputError(f"{table.source}: does not say what year it is for. Give --year.")
    year = latest_year(folder, regions) if year is None else year
    sam, origins, notes = folder.serving(partial(_detailed, folder, year, table, regions))
    if sectors is not None:
        sam = aggregate(sam, sectors)
    require_balanced(sam, "The built SAM")
    entries = pd.DataFrame(origins, columns=list(Origin._fields))
    return Built(replace(sam, notes=[*notes, *folder.notes()]), entries)


def balancing_items(origins: pd.DataFrame) -> pd.DataFrame:
    """The entries that are residuals: those that balance an account or reconcile two regions."""
    return origins[origins["source"].str.startswith((BALANCING, RECONCILING))]


def latest_year(folder: DataFolder, regions: int = 1) -> int:
    """The last calendar year that has a table, trade, national accounts and public finances."""
    covered = {}
    for kind in (*_OF_THE_YEAR, *["uk_io_industry"] * (regions - 1), *_FINANCIAL):
        if not (years := folder.years(kind)):
            raise InputError(folder.lacks(kind))
        covered[kind] = [y for y in years if kind not in _FINANCIAL or y - 1 in years]
    if common := set.intersection(*map(set, covered.values())):
        return max(common)
    held = "; ".join(f"{kind}, {spans(years)}" for kind, years in covered.items())
    raise InputError(f"{folder.path}: its files have no year in common ({held}). Add newer ones.")


def _detailed(
    folder: DataFolder, year: int, table: IoTable | None, regions: int
) -> tuple[Sam, list[Origin], list[str]]:
    """The SAM with the table's own industries, its origins, and notes for the user."""
    if regions == 2:
        folder.take("uk_io_industry", year)  # few years have one, so say so first
    if table is None:
        table = read_io_table(folder.take("scottish_io", year), year=year)
    table, notes = completed(replace(table, year=year))
    figures = read_figures(folder, year)
    notes += _checked(table, figures)
    if table.employment is None and folder.find("scottish_multipliers", year):
        table = read_employment(folder.take("scottish_multipliers", year), table)
    if table.employment is None:
        notes.append("There is no employment, so no results in jobs. Give it with --employment.")
    ledger = filled(table, figures, folder)
    sam = Sam(
        ledger.cells,
        dict.fromkeys(ledger.sectors, "sector") | {a: role for a, (role, _) in ACCOUNTS.items()},
        dict(table.names) | {account: name for account, (_, name) in ACCOUNTS.items()},
        employment(table),
        title=f"Scotland, {year}",
        groups=sector_groups(ledger.sectors),
        kinds=KINDS,
        population=dict.fromkeys(HOUSEHOLDS, figures.people / len(HOUSEHOLDS)),
        year=year,
    )
    traded = with_trade(sam, folder, year)
    about = (
        "Production and final use are as in the input-output table. Households' and government's "
        f"totals are the official ones for {year}; how they divide among groups, buyers and the "
        "two governments is estimated."
    )
    sam, origins = traded.sam, ledger.origins + traded.origins
    if regions == 2:
        sam, more = with_rest_of_uk(traded, figures, folder)
        origins += more
        notes.append(
            "The rest of the UK is the UK less Scotland, and has the offshore oil and gas. Its "
            "households' incomes other than pay, and its jobs, are assumed to be like Scotland's."
        )
    return sam, origins, [about, *notes]


def _checked(table: IoTable, figures: Figures) -> list[str]:
    """Refuse a table that is not Scotland's in that year. Warn if it is of another edition."""
    if uncoded := [sector for sector in table.industries if not classes(sector)]:
        raise InputError(
            f"{table.source}: official files are matched to industries by SIC 2007 code, and "
            f"{some(uncoded, 4)} have none. Use a table with the codes, or leave out --data."
        )
    if not all(table.input(kind).any() and table.use(kind).any() for kind in EXTERNAL):
        raise InputError(
            f"{table.source}: --data is for Scotland, and this table does not have trade with both "
            "the rest of the UK and the world. Use a Scottish table, or leave out --data."
        )
    gdp = table.input("wages", "surplus", "production_tax", "product_tax").sum()
    official = figures.accounts["gdp"]
    gap = (
        f"the table's GDP is {gdp:,.0f}, and the {NATIONAL} has {official:,.0f} for {figures.year}"
    )
    if abs(gdp / official - 1) > _FAR:
        raise InputError(f"{table.source}: {gap}. Use Scotland's table for that year, in £m.")
    return [
        f"Warning: {gap}. They are of different editions, and the gap falls on saving and on pay "
        "from work elsewhere. Use a pair that was published together."
    ] * bool(abs(gdp / official - 1) > _NEAR)
