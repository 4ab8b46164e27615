"""The series of the Scottish forecast, picked out of official files."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.series import scottish_labour
from scotmod.data.series.coded import means, read_bank_rate, read_coded
from scotmod.data.series.databank import at_frequency
from scotmod.data.series.pieces import Piece
from scotmod.data.series.titled import Tables

_VOLUMES, _INCOME = "expenditure components.*chain", r"household disposable income \(£"
_OBR = {
    "UKCED": ("inflation", "= ?100 / consumer expenditure deflator"),
    "UKPY": ("inflation", "= ?100 / gdp deflator"),
    "UKIR": ("market.derived", "bank rate"),
    "UKYD": ("estimate of the output gap", ""),
    "UKY": (_VOLUMES, "real gdp"),
    "UKX": (_VOLUMES, "exports$"),
    "UKM": (_VOLUMES, "imports$"),
    "UKIB": (_VOLUMES, "business investment"),
    "UKMI": (_INCOME, "mixed income"),
    "UKNLI": (_INCOME, "non-labour income"),
}
_OBR_INDICATORS = {
    "UKC": (_VOLUMES, "private consumption"),
    "UKGC": (_VOLUMES, "government consumption"),
    "UKGI": (_VOLUMES, "general government"),
    "UKIH": (_VOLUMES, "private dwellings"),
    "UKE": ("labour market", r"^employment \("),
    "UKUR": ("labour market", "unemployment rate"),
    "UKHOURS": ("labour market", "average hours"),
    "UKCOMP": ("labour market", "^compensation of employees"),
    "UKPDI": (_INCOME, "^household disposable income"),
}
"""These only help to fill gaps and to forecast the first quarters, so an edition may lack them."""
_UK_CODES = {
    "UKY": "ABMI",
    "UKX": "IKBK",
    "UKM": "IKBL",
    "UKIB": "NPEL",
    "UKC": "ABJR",
    "UKGC": "NMRY",
    "UKGI": "DLWF",
    "UKIH": "L636",
    "UKCOMP": "DTWM",
}
_RATES = ("UKIR", "UKYD", "UKUR")


def _qnas(path: Path) -> Iterator[Piece]:
    tables = Tables(path, "the summary tables of Quarterly National Accounts Scotland")
    volumes, prices = (
        "expenditure approach.*chained volume",
        "expenditure approach at current prices",
    )
    income, pay = "households sector", "subcomponents of earnings"

    def total(title: str, *headings: str) -> pd.Series:
        return sum(tables.quarters(title, rf"(^|/ ){heading}[^/]*$") for heading in headings)

    gdp, consumption = total(volumes, "gross domestic product"), total(volumes, "households")
    trade = [f"{{0}} (to|from) the rest of the {place}" for place in ("uk", "world")]
    # Uses of income, and imports, are printed as negatives.
    other = [
        "mixed income",
        "gross operating surplus",
        "gross property income",
        "total primary uses",
    ]
    found = {
        "Y": gdp,
        "PY": 100 * total(prices, "gross domestic product") / gdp,
        "C": consumption,
        "CED": 100 * total(prices, "households") / consumption,
        "GC": total(volumes, "general government"),
        "GI": total(volumes, "of which: government"),
        "IB": total(volumes, "of which: business"),
        "IH": total(volumes, "of which: dwellings"),
        "X": total(volumes, *[text.format("exports") for text in trade]),
        "M": total(volumes, *[text.format("imports") for text in trade]).abs(),
        "WS": total(pay, "wages and salaries"),
        "EMPSC": total(pay, "emp.* social contrib"),
        "TRAN": total(income, "social benefits"),
        "OPI": total(
            income, *other, "other current transfer resources", "other current transfer uses"
        ),
        "TAX": -total(income, "total taxes", "social contributions"),
        "EQ": total(income, "adj.* net.equity"),
    }
    resources = (
        found["WS"] + found["EMPSC"] + found["TRAN"] + found["OPI"] + found["EQ"] - found["TAX"]
    )
    gaps = (resources / total(income, "total resources") - 1).abs()
    if gaps.max() > 1e-3:
        raise InputError(
            f"{path}: households' incomes less outgoings miss their Total Resources by "
            f"{gaps.max():.1%} "
            f"in {gaps.idxmax()}. This edition's signs or columns differ: give the series "
            "in a sheet of your own."
        )
    for name, values in found.items():
        yield Piece(name, values, tables.name)


def nominal_gdp(path: Path) -> pd.Series:
    """Scotland's onshore GDP in £m at current prices, for each whole year of these accounts."""
    pieces = {piece.name: piece.values for piece in _qnas(path)}
    quarters = (pieces["Y"] * pieces["PY"] / 100).dropna()
    years = quarters.groupby(quarters.index.year)
    return years.sum()[years.count() == 4]


def _obr(path: Path) -> Iterator[Piece]:
    tables = Tables(path, "the OBR's detailed economy tables")
    for name, place in (_OBR | _OBR_INDICATORS).items():
        if name in _OBR or tables.all(*place):
            values = at_frequency(tables.find(*place).values, "Q")
            yield Piece(name, values, tables.name, joins="level" if name in _RATES else "growth")
    for potential in tables.all("potential output forecast", r"^potential output.*£m")[:1]:
        gap = 100 * (1000 * tables.quarters(*_OBR["UKY"]) / at_frequency(potential.values, "Q") - 1)
        yield Piece("UKYD", gap, "its forecast of GDP over potential output", "estimated", "level")


def _uk_accounts(path: Path) -> Iterator[Piece]:
    needed, kind = ("ABJQ", "ABJR", "YBHA", "ABMI"), "the ONS's quarterly national accounts"
    found = {
        c: means(v, "Q") for c, v in read_coded(path, kind, needed, _UK_CODES.values()).items()
    }
    for name, (money, volume) in {"UKCED": needed[:2], "UKPY": needed[2:]}.items():
        yield Piece(name, 100 * found[money] / found[volume], f"{path.name}: {money} over {volume}")
    for name, code in _UK_CODES.items():
        if code in found:
            yield Piece(name, found[code], f"{path.name}: {code}")


def _bank_rate(path: Path) -> Iterator[Piece]:
    source = f"{path.name}: the mean over each quarter's days"
    yield Piece("UKIR", read_bank_rate(path), source, joins="level")


_READERS: dict[str, Callable[[Path], Iterator[Piece]]] = {
    "qnas": _qnas,
    "obr": _obr,
    "uk_accounts": _uk_accounts,
    "bank_rate": _bank_rate,
    "early_bank_rate": _bank_rate,
    "labour": scottish_labour.regional_workbook,
    "uk_labour": scottish_labour.labour_force_survey,
    "employment_by_age": scottish_labour.employment_by_age,
    "public_employment": scottish_labour.public_employment,
    "payrolls": scottish_labour.payrolls,
}


def read_pieces(files: Mapping[str, Path]) -> list[Piece]:
    """What these files give. The keys are those under a scenario's [data]."""
    found = [p for kind, read in _READERS.items() if kind in files for p in read(files[kind])]
    if "hours" in files:
        found.append(scottish_labour.annual_hours(files["hours"], found))
    return found
