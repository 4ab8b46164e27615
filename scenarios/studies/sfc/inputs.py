"""A Scottish forecast's databank, from the files that its scenario names or the bundled levels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from scotmod.calibration.assumptions import Assumption, Driver
from scotmod.calibration.sfc.databank import OBSERVED, TRENDS, derive
from scotmod.calibration.sfc.drivers import BY_GROUP
from scotmod.calibration.sfc.filling import filled
from scotmod.data.bundled import scotland_2023q1
from scotmod.data.series.databank import as_databank, read_databank
from scotmod.data.series.dates import period
from scotmod.data.series.pieces import Collected, Piece, joined
from scotmod.data.series.scottish import read_pieces
from scotmod.scenarios.studies.forecast.inputs import carry_forward, refuse_unknown
from scotmod.scenarios.studies.input_files import InputFiles
from scotmod.scenarios.studies.sfc.schema import Data

_TIMELY = {
    "uk_labour": "uk_labour",
    "employment_by_age": "employment_by_age",
    "public_employment": "public_employment",
    "payrolls": "paye_rti",
}
"""The files that are published soonest. With any, other series are filled to their last date."""
_KINDS = {
    "qnas": "qnas",
    "labour": "scottish_labour",
    "obr": "obr_economy",
    "uk_accounts": "uk_accounts",
    "bank_rate": "bank_rate",
    "hours": "regional_hours",
} | _TIMELY
"""The kind of official file that each key under [data] names."""
_FIRST_YEAR = 1997
_OUTTURNS = {
    **{name: (name,) for name in OBSERVED},
    **dict.fromkeys(("U", "UR"), ("E", "LF")),
    **dict.fromkeys(("COMP", "PDI", "RPDI", "SAVRAT", "YNOM"), ("Y", "WS", "TAX")),
    **dict.fromkeys(("EE", "EARN"), ("E", "EESHARE", "WS")),
}
"""The series that have outturns, each with the published ones that it comes from."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """A Scottish forecast's data.

    `known` is the databank before any assumption, and `own` names the series in the user's sheets.
    `outturns` leave out what was filled in. The national accounts end at `published`.
    """

    known: pd.DataFrame
    history: pd.PeriodIndex
    published: pd.Period
    origins: dict[str, tuple[str, str]]
    own: list[str]
    outturns: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def published_gdp(self) -> pd.DataFrame:
        """The databank, without the GDP that was filled in."""
        return self.known.assign(Y=self.known["Y"][: self.published])


def read_inputs(files: InputFiles, keys: Data, *, knows_uk: bool = False) -> Inputs:
    """Read the databank, starting from the bundled levels if there is no history of Scottish GDP.

    With `knows_uk`, the UK's series go on past `until`.
    """
    official, sheets = _official(files, keys), files.paths("data.series", keys.series)
    own, pieces = files.once(
        repr([official, sheets]), lambda: (read_databank(sheets, "Q"), read_pieces(official))
    )
    until = None if keys.until is None else period(keys.until, "Q", last=True)
    found = Collected()
    for is_uk in (False, True):
        last = None if is_uk and knows_uk else until
        for name in (name for name in own if name.startswith("UK") == is_uk):
            found.add(Piece(name, own[name].loc[:last], "your own sheet", "given"))
        found.take(joined((p for p in pieces if p.name.startswith("UK") == is_uk), last))
    levels = scotland_2023q1()
    start = pd.Period(levels["period"].iloc[0])
    if not {"qnas", "labour"} & set(official) and not (
        "Y" in own and own["Y"][:start].notna().any()
    ):
        for name, row in levels.iterrows():
            value = pd.Series({start: row["value"]}).loc[:until]
            found.add(Piece(name, value, row["source"], row["origin"], "level"))
    data = as_databank(pd.DataFrame(found.series))
    if "Y" in data and data["Y"].notna().any():
        data = data.loc[data["Y"].first_valid_index() - 8 :]
    how, models = dict[str, str](), None
    published = data["Y"].last_valid_index() if "Y" in data else None
    if set(_TIMELY) & set(official) or (files.folder and "qnas" in official):
        data, how, models = filled(data)
    known, history = derive(data)
    inputs = Inputs(
        known,
        history,
        min(published or history[-1], history[-1]),
        _origins(found, how, history),
        list(own.columns),
        _outturns(known, found),
        files.unread() + _filled_notes(how, published, history[-1]),
    )
    if models is not None:
        inputs.tables["Filled GDP"] = models.reset_index()
    return inputs


def _official(files: InputFiles, keys: Data) -> dict[str, Path]:
    found = files.official(keys, _KINDS, () if keys.series else ("qnas", "labour", "obr"))
    if not keys.bank_rate and (early := files.covering("bank_rate", _FIRST_YEAR)):
        found |= {"early_bank_rate": early} if early != found["bank_rate"] else {}
    return found


def _origins(
    found: Collected, how: Mapping[str, str], history: pd.PeriodIndex
) -> dict[str, tuple[str, str]]:
    origins = {
        name: (f"{origin}, then estimated", f"{source}; {how[name]}")
        if name in how
        else (origin, source)
        for name, (origin, source) in found.origins.items()
    }
    trend = ("estimated", "Hodrick-Prescott trend of the history, without the pandemic")
    for name in TRENDS:
        origins.setdefault(
            name, trend if len(history) > 11 else ("assumed", "The start is taken to be on trend")
        )
    if not {"EARNPU", "ASHEPU", "PAY_RATIO"} & set(origins):
        origins["EARNPU"] = ("assumed", "Equal to private earnings, for want of survey data")
    return origins


def _outturns(known: pd.DataFrame, found: Collected) -> pd.DataFrame:
    firm = {name: known.index.isin(dates) for name, dates in found.firm.items()}
    return pd.DataFrame(
        {
            name: known[name].where(pd.DataFrame(firm, known.index)[list(parts)].all(axis=1))
            for name, parts in _OUTTURNS.items()
            if set(parts) <= set(firm)
        }
    )


def _filled_notes(how: Mapping[str, str], published: pd.Period, last: pd.Period) -> list[str]:
    notes = []
    if "Y" in how:
        notes.append(
            f"Scotland's accounts end in {published}. From then to {last} they are our estimates, "
            "from what is known of jobs, pay and the UK."
        )
    if "LF" in how:
        notes.append(
            "The Labour Force Survey's figures end before the other data. For the rest, "
            "unemployment moves as the UK's. Add the ONS's labour market time series to avoid this."
        )
    return notes


def with_assumptions(
    inputs: Inputs,
    drivers: Mapping[str, Driver],
    own: Mapping[str, Assumption],
    periods: pd.PeriodIndex,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The databank extended over the forecast, and a phrase on how each driver is extended."""
    refuse_unknown(own, [*drivers, *BY_GROUP])
    given = {name: own.get(name, own.get(name.partition("_")[0])) for name in drivers}
    return carry_forward(inputs.known, drivers, given, periods)
