"""Results as the page and the terminal show them, which are for people and not for programs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from scotmod.data.sam.regions import PREFIXES, REST
from scotmod.scenarios.results.results import Results

_SHARE = "share of the labour force"
_COLUMNS = {"scotland": "", "through_ruk": "", "ruk": PREFIXES[REST], "uk": "uk_"}


def in_points(results: Results) -> Results:
    """The results with AMOSKI's unemployment rates in per cent, so that changes are in points.

    The rates are stored as shares, whose changes are in per cent, as Ross (2017) prints them. A
    sweep keeps that measure, because it has not kept each draw's baseline.
    """
    info = results.info
    shares = [name for name, about in info["variables"].items() if about["units"] == _SHARE]
    if not shares or "sweep" in info:
        return results
    table, tables = results.table, dict(results.tables)
    scale = np.where(table["variable"].isin(shares), 100.0, 1.0)
    table = table.assign(baseline=table["baseline"] * scale, value=table["value"] * scale)
    if "Regions" in tables:
        regions = tables["Regions"] = tables["Regions"].copy()
        for name in set(shares) & set(regions["variable"]):
            rows = regions["variable"] == name
            regions.loc[rows, "unit"] = "points"
            for column, prefix in _COLUMNS.items():
                if prefix + name in shares:
                    base = results.path(prefix + name)["baseline"][regions.loc[rows, "period"]]
                    regions.loc[rows, column] *= base.to_numpy()
    rates = {name: {**info["variables"][name], "units": "%", "kind": "rate"} for name in shares}
    footnote = info["layout"]["footnote"].partition("A change in unemployment")[0].strip()
    info = {**info, "variables": info["variables"] | rates}
    info["layout"] = {**info["layout"], "footnote": footnote}
    return replace(results, table=table, info=info, tables=tables)
