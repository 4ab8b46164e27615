"""The annual series behind UKMOD, picked out of public files."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.series.coded import means, read_bank_rate, read_coded, whole_means
from scotmod.data.series.databank import at_frequency, series_in
from scotmod.data.series.pieces import Joins, Piece
from scotmod.data.series.titled import Tables
from scotmod.data.sheets.cells import label
from scotmod.data.sheets.numbers import read_numbers
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book

_MILLENNIUM = {
    "BOE_BANK_RATE": "bank-rate",
    "BOE_GILT_YIELD": "10-year-medium-term-government-bond-yields",
    "BOE_EXCHANGE_RATE": "nominal-eri",
    "BOE_DOLLAR": "usd-gbp-exchange-rate",
    "BOE_REAL_DOLLAR": "real-usd-gbp-exchange-rate",
    "BOE_PRICES": "consumer-price-index",
    "BOE_OIL": "usd-oil-prices",
    "BOE_SHARES": "share-prices",
    "BOE_HOUSES": "house-price-index",
}
_MARKETS, _HOUSING = "market.derived", "housing market"
_OBR = {
    "BOE_BANK_RATE": (_MARKETS, "bank rate"),
    "BOE_GILT_YIELD": (_MARKETS, "long-term interest"),
    "BOE_EXCHANGE_RATE": (_MARKETS, "effective exchange"),
    "BOE_DOLLAR": (_MARKETS, r"\$/£"),
    "BOE_OIL": (_MARKETS, r"oil prices \(\$"),
    "BOE_SHARES": (_MARKETS, "equity prices"),
    "BOE_HOUSES": (_HOUSING, "house price index.*= ?100"),
    "PLANNED_CONSUMPTION": ("expenditure components.*current prices", "^government consumption"),
    "PLANNED_INVESTMENT": ("expenditure components.*chain", "general government"),
    "COMPLETIONS": (_HOUSING, "private enterprise housing completions"),
    "DWELLINGS": (_HOUSING, "^housing stock"),
}
_LEVELS = ("BOE_BANK_RATE", "BOE_OIL", "BOE_DOLLAR")
_OIL_OUTPUT = ("K7MS", "MU4G")
"""Editions of the Blue Book have it under one code or the other."""
_REGIONS = 12


def _blue_book(codes: Collection[str], path: Path) -> Iterator[Piece]:
    for code, figures in read_coded(path, "the Blue Book dataset", codes, _OIL_OUTPUT).items():
        name = "OIL_OUTPUT" if code in _OIL_OUTPUT else code
        yield Piece(name, at_frequency(figures, "Y"), path.name)


def _millennium(path: Path) -> Iterator[Piece]:
    found = read_coded(path, "the Bank of England's millennium", _MILLENNIUM.values())
    for name, code in _MILLENNIUM.items():
        joins: Joins = "level" if name in (*_LEVELS, "BOE_GILT_YIELD") else "growth"
        yield Piece(name, at_frequency(found[code], "Y"), path.name, joins=joins)


def _obr(path: Path) -> Iterator[Piece]:
    """The OBR's series only extend the Bank's, so that history keeps one base and one maturity."""
    tables = Tables(path, "the OBR's detailed economy tables")
    for name, place in _OBR.items():
        for series in tables.all(*place)[:1]:
            joins: Joins = "level" if name in _LEVELS else "change" if "GILT" in name else "growth"
            origin = "proxy" if name in _MILLENNIUM else "published"
            years = whole_means(at_frequency(series.values, "Q"), "Y")
            yield Piece(name, years, path.name, origin, joins)


def _only_series(name: str, what: str, path: Path) -> Iterator[Piece]:
    first, *others = series_in(Book(path)).series.values()
    if others:
        raise InputError(f"{path}: should hold one series, {what}.")
    yield Piece(name, means(first.values, "Y"), path.name)


def _trade_monitor(path: Path) -> Iterator[Piece]:
    """Months run along a row, and the volume of world trade has a code of its own."""
    book = Book(path)
    for grid in map(book.grid, book.sheets):
        texts = [[fold(label(cell)) for cell in row] for row in grid.rows]
        rows = [r for r, row in enumerate(texts) if "tgz w1 qnmi sn" in row]
        dates = ({c: t for c, t in enumerate(r) if re.fullmatch(r"\d{4}m\d\d", t)} for r in texts)
        if rows and (months := next(filter(None, dates), None)):
            index = pd.PeriodIndex([text.replace("m", "-") for text in months.values()], freq="M")
            values = pd.Series(read_numbers(grid, rows[:1], list(months))[0], index)
            yield Piece("WORLD_TRADE", whole_means(values[values > 0], "Y"), path.name)
            return
    raise InputError(f"{path}: has no row tgz_w1_qnmi_sn. Is it the CPB's World Trade Monitor?")


def _bank_rate(path: Path) -> Iterator[Piece]:
    yield Piece("BOE_BANK_RATE", whole_means(read_bank_rate(path), "Y"), path.name, joins="level")


def _bank_series(name: str, code: str, path: Path) -> Iterator[Piece]:
    figures = read_coded(path, f"the Bank of England's series {code}", [code])[code]
    yield Piece(name, means(figures, "Y"), path.name, joins="level")


def _labour(path: Path) -> Iterator[Piece]:
    codes = ("LF2O", "MGSL", "LF2G", "MGRZ")
    found = read_coded(path, "the ONS's labour market time series", codes)
    young, adults, young_workers, workers = (means(found[code], "Y") for code in codes)
    yield Piece("WORKING_AGE_SHARE", young / adults, path.name)
    yield Piece("OLDER_SHARE", 1 - young_workers / workers, path.name)


def _working_age(path: Path) -> Iterator[Piece]:
    """Table X01 gives each region's employment and its rate, and so its population."""
    book = Book(path)
    sheets = [sheet for sheet in book.sheets if sheet.lower().endswith("_p")]
    people = {"^all aged 16": 0.0, "^16 ?- ?64": 0.0}
    jobs = dict(people)
    for sheet in sheets:
        found = series_in(book, sheet).series.values()
        for ages in people:
            pair = [at_frequency(s.values, "Q") for s in found if re.search(ages, s.path[-1], re.I)]
            people[ages] += pair[0] / pair[1] if len(pair) == 2 else float("nan")
            jobs[ages] += pair[0] if pair else float("nan")
    (adults, young), (workers, young_workers) = people.values(), jobs.values()
    if len(sheets) != _REGIONS or not isinstance(young, pd.Series):
        raise InputError(f"{path}: should be the ONS's table X01, with all {_REGIONS} regions.")
    shares = {"WORKING_AGE_SHARE": young / adults, "OLDER_SHARE": 1 - young_workers / workers}
    for name, share in pd.DataFrame(shares).dropna().items():
        yield Piece(name, share.groupby(share.index.asfreq("Y")).mean(), path.name, "estimated")


def _migration(path: Path) -> Iterator[Piece]:
    """Net migration of all nationalities in the years to December, in thousands."""
    book = Book(path)
    for grid in map(book.grid, book.sheets):
        texts = [[fold(label(cell)) for cell in row] for row in grid.rows]
        headed = (
            c for row in texts for c, t in enumerate(row) if t.startswith("all nationalities")
        )
        years = {
            r: f"20{found[1]}"
            for r, row in enumerate(texts)
            if "net migration" in row
            for found in filter(None, (re.match(r"ye dec (?:20)?(\d\d)\b", text) for text in row))
        }
        if years and (column := next(headed, None)) is not None:
            values = read_numbers(grid, list(years), [column])[:, 0] / 1000
            index = pd.PeriodIndex(list(years.values()), freq="Y")
            if index.is_unique:
                flows = pd.Series(values, index).sort_index()
                yield Piece("NET_MIGRATION", flows[flows != 0], path.name)  # a blank reads as zero
                return
    raise InputError(
        f"{path}: has no net migration of all nationalities by year. Is it the ONS's workbook of "
        "long-term international migration?"
    )


def read_uk(files: Mapping[str, Path], codes: Collection[str]) -> list[Piece]:
    """The Blue Book's series with these `codes`, and what the other files give."""
    readers: dict[str, Callable[[Path], Iterator[Piece]]] = {
        "blue_book": partial(_blue_book, codes),
        "millennium": _millennium,
        "obr": _obr,
        "world_trade": partial(_only_series, "WORLD_TRADE", "the volume of world trade by year"),
        "trade_monitor": _trade_monitor,
        "bank_rate": _bank_rate,
        "early_bank_rate": _bank_rate,
        "gilt_yield": partial(_bank_series, "BOE_GILT_YIELD", "IUMAMNPY"),
        "mortgages": partial(_bank_series, "APPROVALS", "LPMVTVX"),
        "us_rate": partial(_only_series, "FED_FUNDS", "the federal funds rate by month"),
        "labour": _labour,
        "working_age": _working_age,
        "migration": _migration,
    }
    return [piece for kind, read in readers.items() if kind in files for piece in read(files[kind])]
