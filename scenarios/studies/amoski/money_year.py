"""Scaling a base year's amounts to the size of Scotland's economy in another year."""

from __future__ import annotations

from typing import Any

import pandas as pd

from scotmod.data.bundled import FOLDER
from scotmod.data.errors import InputError
from scotmod.data.sam.matrix import Sam
from scotmod.scenarios.studies.input_files import InputFiles

_GROWTH = 0.035
"""Assumed for nominal GDP after the last published year: 2% inflation and 1.5% real growth."""


def size_in(year: int, sam: Sam, files: InputFiles) -> dict[str, Any]:
    """The `year`, its nominal `gdp` in £m, and the `source` of that figure."""
    if sam.units != "£m" or not ("scot" in sam.title.lower() or "RUK" in sam.accounts):
        raise InputError(
            "money_year: only Scotland's GDP by year is known, and this SAM is not Scotland's in "
            "£m. Leave the key out."
        )
    gdp = pd.read_csv(FOLDER / "scotland_gdp.csv", index_col=0)["gdp"].astype(float)
    if files.folder and files.folder.find("qnas"):
        from scotmod.data.series.scottish import nominal_gdp

        gdp = nominal_gdp(files.folder.take("qnas")).combine_first(gdp)
    last = min(year, int(gdp.index.max()))
    source = "onshore, from the Quarterly National Accounts Scotland"
    if year > last:
        source += f" for {last}, with {_GROWTH:.1%} a year of growth assumed after that"
    return {
        "year": year,
        "gdp": float(gdp[last] * (1 + _GROWTH) ** (year - last)),
        "source": source,
    }
