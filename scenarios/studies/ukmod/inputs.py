"""UKMOD's databank: from the files that a scenario names, or from bundled levels."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from scotmod.calibration import ukmod
from scotmod.data.bundled import uk_levels
from scotmod.data.errors import InputError, some
from scotmod.data.series.databank import as_databank, read_databank
from scotmod.data.series.pieces import joined
from scotmod.data.series.uk import read_uk
from scotmod.models.timeseries import Model
from scotmod.models.timeseries.analysis import complete
from scotmod.scenarios.studies.input_files import InputFiles
from scotmod.scenarios.studies.ukmod.schema import FILES, Data

_FIRST_YEAR = pd.Period("1987")
"""The ONS's sector accounts begin here."""
_SHARES = {"WORKING_AGE_SHARE": 0.78, "OLDER_SHARE": 0.035}
"""Population shares that are assumed if no file gives them."""
_LATER_TRADE_GROWTH = 3.0
_MOST_YEARS_FILLED = 2
_KINDS = ("Proxy", "Estimated", "Assumed", "Residual")
_REAL_SERIES = {
    "APPROVALS": "mortgage approvals",
    "FED_FUNDS": "the federal funds rate",
    "NET_MIGRATION": "net migration",
    "DWELLINGS": "the housing stock",
}
"""Series that have a stand-in for when the files lack the real one."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """`known` is the databank before any assumption, and is complete up to `last`."""

    known: pd.DataFrame
    last: pd.Period
    origins: dict[str, tuple[str, str]]
    own: list[str]
    notes: list[str]


def read_inputs(files: InputFiles, keys: Data, model: Model) -> Inputs:
    has_monitor = keys.trade_monitor or (files.folder and files.folder.find(FILES["trade_monitor"]))
    needed_files = ("blue_book", "millennium", *["world_trade"] * (not has_monitor))
    official = files.official(keys, FILES, needed_files)
    own = read_databank(files.paths("data.series", keys.series), "Y")
    recipe = Model(coefficients=model.coefficients).read(
        Path(ukmod.__file__).with_name("databank.txt")
    )
    identities = {n: e for n, e in model.equations.items() if e.is_identity}
    origins, notes = _origins(recipe), list[str]()
    year = keys.until or (keys.folder_until if files.folder else None)
    until = None if year is None else pd.Period(str(year))
    if official:
        rules = Model(identities | recipe.equations, model.coefficients)
        codes = [name for name in rules.exogenous if len(name) == 4]
        pieces = files.once(repr(official), lambda: read_uk(official, codes))
        # The recipe puts volumes at 2011 prices, whatever the last year.
        reach = until and max(until, pd.Period("2011"))
        raw = as_databank(pd.DataFrame(joined(pieces, reach).series)).loc[_FIRST_YEAR:]
        given, notes = _mended(raw, keys.world_trade_until, fills=bool(files.folder or has_monitor))
        given = given.reindex(columns=given.columns.union(rules.exogenous))
        if lacking := [words for name, words in _REAL_SERIES.items() if name not in raw]:
            notes.append(f"The files lack these, so stand-ins are used: {some(lacking)}.")
        notes += files.unread()
    else:
        rules, given = Model(identities, model.coefficients), uk_levels(keys.bundled).T
        given.index = pd.PeriodIndex(given.index, freq="Y")
    known = complete(rules, as_databank(own.combine_first(given)))
    known = known.reindex(columns=list(dict.fromkeys([*model.endogenous, *model.exogenous, *own])))
    known = known.loc[:until].copy()
    for name in own:
        origins[name] = ("given", "; ".join(["your own sheet", *origins.get(name, ())[1:]]))
    needed = known[[name for name in recipe.equations if name in known]]
    if empty := [name for name in needed if official and needed[name].isna().all()]:
        raise InputError(f"data: the files have no figures from which to make {some(empty)}.")
    ends = needed.dropna(axis="columns", how="all").apply(pd.Series.last_valid_index)
    last = ends.min()
    if last < ends["GDPV"]:
        notes.append(
            f"The accounts reach {ends['GDPV']}, but these end in {last}: "
            f"{some(list(ends.index[ends == last]), 6)}. Later files would let the run start later."
        )
    # Constants, tax rates and stand-ins would otherwise pass for data in later years.
    assumed = [name for name, (kind, _) in origins.items() if kind == "assumed" and name in known]
    known.loc[last + 1 :, assumed] = np.nan
    if "HB_OTHER" not in own:
        known.loc[ends["GDPV"] + 1 :, "HB_OTHER"] = np.nan
    if official and "USA_BR" not in own:
        real = raw["FED_FUNDS"].last_valid_index() if "FED_FUNDS" in raw else last
        known.loc[max(last, real) + 1 :, "USA_BR"] = np.nan
    return Inputs(known, last, origins, list(own.columns), notes)


def _origins(recipe: Model) -> dict[str, tuple[str, str]]:
    """Each series' origin and source, from the nearest comment above it in databank.txt."""
    origins, comment = {}, ""
    for name, equation in recipe.equations.items():
        comment = equation.comment or comment
        kind = comment.partition(":")[0]
        origins[name] = (
            kind.lower().replace("residual", "estimated") if kind in _KINDS else "published",
            f"{comment} {equation.text}",
        )
    return origins


def _mended(raw: pd.DataFrame, until: int | None, *, fills: bool) -> tuple[pd.DataFrame, list[str]]:
    """The raw series with gaps filled, and notes on what was assumed.

    With `fills`, slow-moving series and world trade are carried on to the end of the accounts.
    """
    last, notes = raw["YBHA"].last_valid_index(), []
    for name, usual in (_SHARES | {"OIL_OUTPUT": 100.0}).items():
        values = raw.get(name, pd.Series(usual, raw.index)).abs()
        raw = raw.assign(**{name: (values.ffill() if fills else values).bfill().loc[:last]})
    trade, end = raw["WORLD_TRADE"].copy(), raw["WORLD_TRADE"].last_valid_index()
    first = end if until is None else min(end, pd.Period(str(until)))
    end = last if fills and end < last <= end + _MOST_YEARS_FILLED else end
    if first < end:
        steps = np.arange(len(trade[first:end]))
        trade[first:end] = trade[first] * (1 + _LATER_TRADE_GROWTH / 100) ** steps
        notes.append(
            f"World trade is assumed to grow by {_LATER_TRADE_GROWTH:g}% a year from {first + 1} "
            f"to {end}."
        )
    is_odd = (trade / trade.shift() < 0.95) & (raw["KTMZ"] > raw["KTMZ"].shift())
    notes += [
        f"The world trade series falls by over 5% in {year}, when UK exports rose. Check it, or "
        "set data.world_trade_until."
        for year in raw.index[is_odd]
    ]
    return raw.assign(WORLD_TRADE=trade), notes
