"""The series that Annex A derives from the data, and the trends that the Commission judges."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import is_pandemic
from scotmod.data.errors import InputError, some, suggest

OBSERVED = [
    *("Y", "PY", "C", "CED", "GC", "GI", "IB", "IH", "X", "M"),
    *("WS", "EMPSC", "TRAN", "OPI", "TAX", "EQ"),
    *("POP16", "LF", "E", "EPU", "EESHARE", "HOURS"),
]
"""Every other Scottish series in Annex A is derived from these."""
TRENDS = ("URSTAR", "LFSTAR", "HOURSSTAR", "PROD", "YSTAR")
WEEKS = 13
_SMOOTHING = 1600
_FEWEST_TO_FILTER = 12


def groups_in(data: pd.DataFrame) -> list[str]:
    """The age and sex groups that have both a population and a participation rate."""
    people, rates = (
        {n.removeprefix(p) for n in data if n.startswith(p)} for p in ("POP_", "PART_")
    )
    if odd := sorted(people ^ rates):
        raise InputError(
            f"The groups {some(odd)} need both series: POP_{odd[0]} and PART_{odd[0]}."
        )
    return sorted(people)


def derive(observed: pd.DataFrame) -> tuple[pd.DataFrame, pd.PeriodIndex]:
    """The databank, and the quarters in which it is complete. A series that is given is kept."""
    data = observed.copy()

    def fill(name: str, values: pd.Series) -> None:
        data[name] = data[name].combine_first(values) if name in data else values

    if "E" in data and "UR" in data:
        fill("LF", data.E / (1 - data.UR / 100))
    if "E" in data and "U" in data:
        fill("LF", data.E + data.U)
    if groups := groups_in(data):
        fill("POP16", data[[f"POP_{group}" for group in groups]].sum(axis=1, skipna=False))
    history = _complete_quarters(data)
    fill("U", data.LF - data.E)
    fill("UR", 100 * data.U / data.LF)
    fill("EPR", data.E - data.EPU)
    fill("EE", data.E * data.EESHARE)
    fill("EEPR", data.EE - data.EPU)

    # Surveyed pay gives the sectors' shares, and the national accounts the total (paragraph 3.16).
    if ("ASHEPU" in data) != ("ASHEPR" in data):
        raise InputError(
            "Give both ASHEPU and ASHEPR, the surveyed public and private pay, or neither."
        )
    if "ASHEPU" in data:
        _require(data.loc[history], ["ASHEPU", "ASHEPR"])
    ratio = data.PAY_RATIO.ffill().bfill().fillna(1.0) if "PAY_RATIO" in data else 1.0
    public = data.EPU * (data.ASHEPU / data.ASHEPR if "ASHEPU" in data else ratio)
    if "EARNPU" in data:
        fill("WSPU", data.EARNPU * data.EPU / 1000)
    fill("WSPU", data.WS * public / (public + data.EEPR))
    fill("WSPR", data.WS - data.WSPU)
    fill("EARNPU", 1000 * data.WSPU / data.EPU)
    fill("EARNPR", 1000 * data.WSPR / data.EEPR)
    fill("EARN", 1000 * data.WS / data.EE)
    fill("WPR", data.EARNPR / (data.HOURS * WEEKS))
    fill("WAGE", data.EARN / (data.HOURS * WEEKS))
    fill("RWPR", 100 * data.WPR / data.CED)

    fill("COMP", data.WS + data.EMPSC)
    fill("PDI", data.COMP + data.TRAN + data.OPI + data.EQ - data.TAX)
    fill("RPDI", 100 * data.PDI / data.CED)
    fill("SAVRAT", 100 * (1 - data.C / data.RPDI))
    fill("YNOM", data.Y * data.PY / 100)
    fill("YRES", data.Y - (data.C + data.GC + data.GI + data.IB + data.IH + data.X - data.M))

    past = data.loc[history]
    fill("URSTAR", _trend(past.UR))
    fill("LFSTAR", past.POP16 * _trend(past.LF / past.POP16))
    fill("HOURSSTAR", _trend(past.HOURS))
    fill("PROD", np.exp(_trend(np.log(1000 * past.Y / (past.E * past.HOURS * WEEKS)))))
    hours = data.LFSTAR * (1 - data.URSTAR / 100) * data.HOURSSTAR * WEEKS
    fill("YSTAR", (hours * data.PROD / 1000)[history])
    fill("UD", (data.UR - data.URSTAR)[history])
    fill("YD", (100 * (data.Y / data.YSTAR - 1))[history])
    data["YFORECAST"], data["COMPFORECAST"] = data.Y, data.COMP
    fill("COMPETE", pd.Series(100.0, history))
    if not groups:
        data["POP_ALL"], data["PART_ALL"] = data.POP16, (100 * data.LFSTAR / data.POP16)[history]
    return data, history


def _trend(values: pd.Series) -> pd.Series:
    """The Hodrick-Prescott trend, with no weight on the pandemic. A short series is on trend."""
    weights = 1.0 - is_pandemic(values.index)
    if weights.sum() < _FEWEST_TO_FILTER:
        return values
    bends = np.diff(np.eye(len(values)), 2, axis=0)
    system = np.diag(weights) + _SMOOTHING * bends.T @ bends
    return pd.Series(np.linalg.solve(system, weights * values.to_numpy()), values.index)


def _complete_quarters(data: pd.DataFrame) -> pd.PeriodIndex:
    if missing := [name for name in OBSERVED if name not in data or data[name].isna().all()]:
        hint = suggest(missing[0], [name for name in data if name not in OBSERVED])
        raise InputError(
            f"The data have no series {some(missing, 22)}. Name the qnas and labour files under "
            "[data], or give these in a sheet of your own." + f" {hint}" * hint.startswith("Did")
        )
    first = max(data[name].first_valid_index() for name in OBSERVED)
    last, shortest = min((data[name].last_valid_index(), name) for name in OBSERVED)
    if last < first:
        raise InputError(
            f"{shortest} ends in {last}, and the other data are complete only from {first}."
        )
    past = data.loc[first:last]
    _require(past, OBSERVED)
    for name in (n for n in OBSERVED if n not in ("EQ", "OPI")):
        for date in past.index[past[name] <= 0][:1]:
            raise InputError(f"{name} is {past[name][date]:g} in {date}, and must be above zero.")
    for date in past.index[(past.EESHARE > 1) | (past.EPU >= past.E * past.EESHARE)][:1]:
        raise InputError(
            f"In {date}, EESHARE must be a fraction, and public employment (EPU) less than all "
            "employees. Give people in thousands."
        )
    return past.index


def _require(past: pd.DataFrame, names: list[str]) -> None:
    for name in names:
        if gaps := [str(date) for date in past.index[past[name].isna()]]:
            raise InputError(
                f"{name} has no figure for {some(gaps, 4)}, inside the history. Supply it."
            )
