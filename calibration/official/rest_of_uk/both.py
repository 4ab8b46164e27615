"""The two regions' SAMs, made to agree and joined."""

from __future__ import annotations

from dataclasses import replace

from scotmod.calibration.building.missing_lines import completed
from scotmod.calibration.official.comparison import sam_totals
from scotmod.calibration.official.figures import Figures
from scotmod.calibration.official.rest_of_uk.accounts import own_sam
from scotmod.calibration.official.rest_of_uk.table import RECONCILING, common_sectors, remainder
from scotmod.calibration.official.trade import Origin, Traded
from scotmod.data.io.reader import read_io_table
from scotmod.data.official.folder import DataFolder
from scotmod.data.sam.matrix import EXTERNAL, Sam
from scotmod.data.sam.regions import NEIGHBOURS, REST, SCOTLAND, join, settled


def with_rest_of_uk(
    traded: Traded, figures: Figures, folder: DataFolder
) -> tuple[Sam, list[Origin]]:
    """The SAM of both regions, from Scotland's (unchanged) and the UK's table for that year."""
    uk, _ = completed(read_io_table(folder.take("uk_io_industry", figures.year), year=figures.year))
    detailed = traded.sam
    ours, theirs = common_sectors(detailed.with_role("sector"), uk)
    scotland = detailed.aggregate(ours)
    names = {
        label: "; ".join(detailed.names.get(j, j) for j in ours if ours[j] == label)
        for label in ours.values()
    }
    scotland = replace(scotland, names={**scotland.names, **names})
    left = remainder(uk, scotland, theirs)
    rest, origins = own_sam(left, replace(traded, sam=scotland), figures, folder)
    agreed = matched(scotland, rest)

    us = NEIGHBOURS[REST]
    gdp = uk.input("wages", "surplus", "production_tax", "product_tax").sum()
    origins += [
        Origin(
            "Interest from Scotland",
            "assumed",
            f"{RECONCILING}: Scotland's share of net debt interest goes to corporations",
            float(agreed.table[us]["corporations"]),
        ),
        Origin(
            "The UK's GDP less the two regions'",
            "estimated",
            f"{RECONCILING}: the UK's table has {gdp:,.0f}",
            float(gdp - sum(sam_totals(part)["gdp"] for part in (scotland, agreed))),
        ),
    ]
    found = [o._replace(entry=f"Rest of the UK: {o.entry}") for o in [*left.origins, *origins]]
    return join({SCOTLAND: scotland, REST: agreed}), found


def matched(scotland: Sam, rest: Sam) -> Sam:
    """The rest of the UK's SAM, with just the flows that Scotland's has with it.

    Gaps in trade, which should be no more than rounding, go into changes in stocks. Corporations
    receive what is left of the other flows.
    """
    scotland, rest = settled(scotland), settled(rest)
    them, us, sectors = NEIGHBOURS[SCOTLAND], NEIGHBOURS[REST], rest.with_role("sector")
    table, before = rest.table.copy(), rest.imports[us]
    totals = before.sum(axis=1)
    after = before.mul(scotland.table[them][sectors] / totals.where(totals != 0, 1.0), axis="index")
    table.loc[sectors] -= after - before
    table.loc[us] += (after - before).sum()
    table.loc[sectors, us] = scotland.imports[them].sum(axis=1)
    gaps = table.loc[sectors].sum(axis=1) - table[sectors].sum()
    table.loc[sectors, "stocks"] -= gaps
    table.loc["stocks", "capital"] -= gaps.sum()

    def received(sam: Sam, payer: str) -> float:
        return float(sam.table[payer].drop(sam.with_role("sector", "investment", *EXTERNAL)).sum())

    unpaid = received(scotland, them) + received(rest, us)
    table.loc["corporations", us] -= unpaid
    table.loc["capital", "corporations"] -= unpaid
    return settled(replace(rest, table=table, imports={**rest.imports, us: after}))
