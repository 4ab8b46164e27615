"""Carrying a bundled model's exogenous series over its forecast, and accounting for each input."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import pandas as pd

from scotmod.calibration.assumptions import Assumption, Driver, extend
from scotmod.data.errors import InputError, some, suggest
from scotmod.scenarios.studies.study import About


def refuse_unknown(assumptions: Collection[str], valid: Collection[str]) -> None:
    for name in assumptions:
        if name not in valid:
            raise InputError(f"assumptions.{name}: no such assumption. {suggest(name, valid)}")


def refuse_unused(own: Collection[str], used: Collection[str]) -> None:
    """Refuse a user's series that the model does not use, which is probably misspelt."""
    if unused := [name for name in own if name not in used]:
        raise InputError(
            f"data.series: the model does not use {some(unused)}. Correct the heading, or take the "
            f"column out. {suggest(unused[0], used)}"
        )


def undated(assumptions: Mapping[str, Assumption], given: str | None) -> dict[str, Assumption]:
    """The assumptions that a back-test can use: not by year, nor named with the prefix `given`."""
    return {
        name: value
        for name, value in assumptions.items()
        if not isinstance(value, Mapping) and (given is None or not name.startswith(given))
    }


def carry_forward(
    known: pd.DataFrame,
    drivers: Mapping[str, Driver],
    given: Mapping[str, Assumption | None],
    periods: pd.PeriodIndex,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The databank with each exogenous driver extended over `periods`, and a phrase on how."""
    paths, ahead = {}, {}
    for name, driver in drivers.items():
        paths[name], phrase = extend(known, name, driver, periods, given.get(name))
        basis = "the scenario" if given.get(name) is not None else driver.source or "the default"
        ahead[name] = phrase if phrase == "data throughout" else f"assumed: {phrase} ({basis})"
    rest = known.drop(columns=list(paths), errors="ignore")
    return pd.concat([rest, pd.DataFrame(paths)], axis=1).sort_index(), ahead


def account(
    origins: Mapping[str, tuple[str, str]], ahead: Mapping[str, str], about: Mapping[str, About]
) -> pd.DataFrame:
    """A row a series: where its history comes from, and how it is forecast."""
    rows = [
        (
            name,
            about[name].label if name in about else "",
            *origins.get(name, ("assumed", "An index: 100 at the start")),
            ahead.get(name, "from the model" if name in about else ""),
        )
        for name in dict.fromkeys([*origins, *ahead])
    ]
    return pd.DataFrame(rows, columns=["series", "meaning", "history", "source", "forecast"])
