"""Where a recent year's accounts come from: a folder of official files, or the summary figures that
are bundled for 2022-23.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from scotmod.data.bundled import FOLDER
from scotmod.data.errors import InputError
from scotmod.data.fiscal.age_profiles import read_incomes_by_age, read_obr_profiles
from scotmod.data.fiscal.finances import Finances, read_regional
from scotmod.data.fiscal.gers import read_gers
from scotmod.data.official.folder import DataFolder
from scotmod.data.series.titled import Tables
from scotmod.models.population.recent import YEAR

BUNDLE = FOLDER / "finances_2022"
_AREAS = {"scotland": "Scotland", "uk": "United Kingdom"}
_GDP_2022 = 212_910.0
"""Scotland's GDP in 2022-23, £m, with a geographical share of the North Sea.

From Quarterly National Accounts Scotland, 2023 Q1.
"""


@dataclass(frozen=True, eq=False)
class Sources:
    """One year's published finances and age profiles. `uk` is None if they are from GERS."""

    scotland: Finances
    uk: Finances | None
    gdp: float
    source: str
    obr: pd.DataFrame
    incomes: pd.DataFrame


def bundled_finances(economy: str) -> Finances:
    table = pd.read_csv(BUNDLE / "finances.csv", index_col=[0, 1])[economy].dropna()
    return Finances(YEAR, *(table[part].to_dict() for part in ("receipts", "spending", "usual")))


def bundled() -> Sources:
    source = "ONS, country and regional public sector finances, 2022-23"
    obr = pd.read_csv(BUNDLE / "obr_profiles.csv", index_col=0)
    incomes = pd.read_csv(BUNDLE / "incomes_by_age.csv", index_col=[0, 1])
    scotland, uk = map(bundled_finances, _AREAS)
    return Sources(scotland, uk, _GDP_2022, source, obr, incomes)


def uk_totals(year: int) -> tuple[float, float] | None:
    """The UK's net debt at the start of a financial year, and its GDP, in £m."""
    table = 1000 * pd.read_csv(BUNDLE / "uk_debt.csv", index_col=0)
    return (table["debt"][year], table["gdp"][year]) if year in table.index else None


def from_folder(folder: DataFolder, year: int | None) -> Sources:
    """Read a year's finances from the ONS's regional tables, which cover the UK too, or GERS.

    Bundled age profiles stand in for any that the folder lacks.
    """
    regional = set(folder.years("regional_revenue")) & set(folder.years("regional_spending"))
    editions = {held.edition.latest: held.path for held in reversed(folder.held("gers"))}
    year = year or max([*regional, *editions], default=None)
    if year in regional:
        files = [folder.take(f"regional_{side}", year) for side in ("revenue", "spending")]
        scotland, uk = (read_regional(files[0], files[1], year, area) for area in _AREAS.values())
        gdp, source = (
            _scottish_gdp(folder, year),
            "ONS, country and regional public sector finances",
        )
    elif year in editions:
        gers = read_gers(folder.use(editions[year], "gers"))
        scotland, uk, gdp, source = gers.finances, None, gers.gdp, "GERS"
    else:
        raise InputError(f"{folder.lacks('regional_finances', year)}\n{folder.lacks('gers', year)}")
    report, survey = "obr_sustainability", "hmrc_incomes"
    return Sources(
        scotland,
        uk,
        gdp,
        f"{source}, {year}-{(year + 1) % 100:02}",
        read_obr_profiles(folder.take(report)) if folder.find(report) else bundled().obr,
        read_incomes_by_age(folder.take_nearest(survey, year))
        if folder.find(survey)
        else bundled().incomes,
    )


def _scottish_gdp(folder: DataFolder, year: int) -> float:
    """Scotland's GDP in a financial year: the four-quarter sum published for its last quarter."""
    if year == YEAR and not folder.find("qnas"):
        return _GDP_2022
    path = folder.take("qnas")
    tables = Tables(path, "the summary tables of Quarterly National Accounts Scotland")
    sums = tables.quarters("including extra-regio", "£ million.*geographical", "annualised.*")
    if (end := pd.Period(f"{year + 1}Q1")) not in sums.index:
        raise InputError(f"{path}: has no GDP for the year to {end}. Supply a later edition.")
    return float(sums[end])
