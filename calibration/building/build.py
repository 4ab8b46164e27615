"""From an input-output table to a SAM that AMOSKI runs on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from scotmod.calibration.building.income_accounts import income_accounts, is_region
from scotmod.calibration.building.missing_lines import completed, shares_like_2009
from scotmod.calibration.splitting import split_households, split_wages
from scotmod.data.bundled import SKILLS, thesis_table
from scotmod.data.errors import InputError, some
from scotmod.data.io.table import IoTable
from scotmod.data.sam.bundled_sams import HOUSEHOLDS, INSTITUTIONS, scotland_2009
from scotmod.data.sam.income_items import Figure, read_income_items
from scotmod.data.sam.mappings import AMOS25, amos25, amos25_spanned, read_mapping
from scotmod.data.sam.matrix import EXTERNAL, Sam, require_balanced
from scotmod.data.sam.regions import (
    PREFIXES,
    REST,
    SCOTLAND,
    has_two_regions,
    in_each_region,
    separate,
)
from scotmod.data.sheets.safe_files import PathLike

_WITHOUT_DATA = (
    "Warning: without official files, this SAM may be far from the economy's. Built this way from "
    "its table alone, Scotland in 2019 has a third of its imports of goods, households "
    "that borrow where they saved, and a balanced budget where there was a deficit of £16bn. For "
    "Scotland, give --data DIR; `sam check SAM --data DIR` shows the gaps."
)


@dataclass(frozen=True, eq=False)
class Built:
    """A SAM, and in `accounts` the size and the origin of each entry of its income accounts."""

    sam: Sam
    accounts: pd.DataFrame


def aggregate(sam: Sam, mapping: PathLike | Mapping[str, str]) -> Sam:
    """Merge accounts by a mapping of old labels to new, by a file of one, or by "amos25".

    In a SAM of two regions the labels are those within a region, and it applies to both.
    """
    if has_two_regions(sam):
        if mapping != AMOS25 and not isinstance(mapping, Mapping):
            mapping = read_mapping(mapping, separate(sam)[SCOTLAND].accounts)
        return in_each_region(sam, lambda part: aggregate(part, _for_region(mapping, part, sam)))
    if mapping != AMOS25:
        return sam.aggregate(
            mapping if isinstance(mapping, Mapping) else read_mapping(mapping, sam.accounts)
        )
    if not sam.with_role("sector"):
        raise InputError("The SAM has no sectors. Set roles in its workbook's Accounts sheet.")
    merged, names = sam.aggregate(amos25(sam.with_role("sector"))), thesis_table("sectors")["name"]
    sectors = [code for code in names.index if code in merged.with_role("sector")]
    order = sectors + [account for account in merged.accounts if account not in sectors]
    return replace(
        merged,
        table=merged.table.loc[order, order],
        names=dict(merged.names) | names[sectors].to_dict(),
    )


def _for_region(
    mapping: PathLike | Mapping[str, str], part: Sam, both: Sam
) -> PathLike | Mapping[str, str]:
    """The mapping for the rest of the UK, without the accounts that only Scotland has."""
    if not isinstance(mapping, Mapping):
        return mapping
    if twins := [old for old in mapping if old.startswith(PREFIXES[REST])]:
        raise InputError(
            f"A mapping applies to both regions, so leave out {some(twins)}, and give only "
            "Scotland's labels."
        )
    return {old: new for old, new in mapping.items() if old in part.roles or old not in both.roles}


def sam_from_table(
    table: IoTable,
    accounts: PathLike | Mapping[str, float] | None,
    sectors: PathLike | Mapping[str, str] | None,
    split: bool,
    net_transfers: bool,
    wage_share: float | None,
    units: str | None,
) -> Built:
    """`build_sam` without official files: items not in `accounts` are scaled from 2009's."""
    table, assumed = completed(table, wage_share)
    given: Mapping[str, float | Figure] = (
        accounts
        if isinstance(accounts, Mapping)
        else read_income_items(accounts)
        if accounts
        else {}
    )
    joined = income_accounts(table, given)
    sam, notes = (
        joined.sam,
        ["Production and final use are as in the input-output table.", *assumed],
    )
    if table.employment is not None:
        sam = replace(sam, employment=table.employment.to_frame("labour"))
    if joined.scaled:
        which = (
            f"These items are not given: {some(joined.scaled, 30)}. They"
            if given
            else "Transfers and the shares of profits"
        )
        notes.append(f"{which} are assumed: Scotland's in 2009 (Ross 2017), scaled to this table.")
    notes.append(_WITHOUT_DATA if is_region(table) else _as_a_country(sam))
    if net_transfers and (is_region(table) or given):
        sam = _netted(sam, table)
        notes.append(
            "Transfers to the rest of the UK and the world are netted against those from them."
        )
    if split:
        sam, phrase = _split_as_in_2009(sam)
        notes.append(
            "The shares of skills and of household groups are assumed: those of scotland-2009, "
            f"{phrase}."
        )
    if sectors is not None:
        sam = aggregate(sam, sectors)
    if table.employment is None:
        notes.append("There is no employment, so no results in jobs. Give it with --employment.")
    sam = sam.without([a for a in sam.empty_accounts() if sam.roles[a] != "sector"])
    require_balanced(sam, "The built SAM")
    names = {a: name for a, (_, name) in INSTITUTIONS.items() if a in sam.accounts} | dict(
        sam.names
    )
    title = f"SAM for {table.year}" if table.year else "SAM"
    if units is None:
        units = sam.units if is_region(table) else ""
    return Built(replace(sam, names=names, title=title, notes=notes, units=units), joined.entries)


def _as_a_country(sam: Sam) -> str:
    saved, income = sam.table.loc["capital"], sam.table.sum()
    rates = [
        f"{saved[account] / income[account]:.1%} for {account}"
        for account in ("households", "government")
        if income[account]
    ]
    return (
        "The table has no trade with the rest of the UK, so it is taken for a country's. Transfers "
        "abroad that are not given are assumed to be zero. As a share of income, saving comes to "
        f"{' and '.join(rates)}: if that is far out, give your own figures with --accounts."
    )


def _netted(sam: Sam, table: IoTable) -> Sam:
    cells = sam.table.copy()
    for payer, uses in {
        "households": ("household", "npish"),
        "government": ("government",),
        "corporations": (),
    }.items():
        for kind in EXTERNAL:
            (region,) = sam.with_role(kind)
            imports = table.use(*uses)[[row for row, k in table.inputs.items() if k == kind]].sum()
            cells.loc[payer, region] -= cells.loc[region, payer] - imports
            cells.loc[region, payer] = imports
    return replace(sam, table=cells)


def _split_as_in_2009(sam: Sam) -> tuple[Sam, str]:
    """An industry takes the shares of those among the 25 sectors that it spans."""
    base, industries = scotland_2009(), sam.with_role("sector")
    sectors = base.with_role("sector")

    def by_industry(table: pd.DataFrame) -> pd.DataFrame:
        return shares_like_2009(table.loc[sectors], industries)[0]

    wages, phrase = shares_like_2009(base.table.loc[SKILLS, sectors].T, industries)
    income, spending = base.table.loc[HOUSEHOLDS].T, base.table[HOUSEHOLDS]
    others = [account for account in sam.accounts if account in INSTITUTIONS]
    sam = split_wages(sam, wages, by_industry(base.employment), None, None)
    bought, overall = by_industry(spending), spending.loc[sectors].sum()
    bought.loc[~bought.any(axis=1)] = overall.to_numpy()
    sam = split_households(
        sam,
        income.loc[[*SKILLS, *others]],
        pd.concat([bought, spending.loc[others], overall.to_frame("*").T]),
    )
    return replace(sam, groups=sector_groups(industries)), phrase


def sector_groups(industries: Sequence[str]) -> dict[str, str]:
    """The one of the 25 sectors that each industry is in, so that a shock can name it."""
    spanned = amos25_spanned(industries)
    return {j: codes[0] for j, codes in spanned.items() if len(codes) == 1 and codes != [j]}
