"""The tables of a forecast that go with its results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from scotmod.data.series.dates import frequency_of, periods_a_year, written
from scotmod.models.timeseries import Forecast
from scotmod.models.timeseries.analysis import contributions_in
from scotmod.scenarios.studies.forecast.setup import Setup
from scotmod.scenarios.studies.study import About


def outlook(forecast: Forecast, about: Mapping[str, About], names: Sequence[str]) -> pd.DataFrame:
    """By calendar year: growth on the year before, or the year's mean of a rate or a balance."""
    periods, data = forecast.periods, forecast.data.loc[: forecast.periods[-1], list(names)]
    years = data.groupby(data.index.year)
    means = years.mean().where(years.count() == periods_a_year(frequency_of(periods)))
    rows = {}
    for name in names:
        is_level = about[name].kind in ("rate", "balance")
        figures = means[name] if is_level else 100 * (means[name] / means[name].shift() - 1)
        unit = about[name].units if is_level else "% growth"
        rows[name] = {
            "label": about[name].label,
            "in": unit,
            **figures.loc[periods[0].year :].rename(str),
        }
    table = pd.DataFrame.from_dict(rows, orient="index").dropna(axis="columns", how="all")
    return table.rename_axis("variable").reset_index()


def year_before(forecast: Forecast, about: Mapping[str, About]) -> dict[str, float]:
    """Each described series' mean in the calendar year before the forecast's first whole one."""
    data, year = forecast.data, (forecast.periods[0] - 1).year
    rows = data.loc[data.index.year == year, [name for name in about if name in data]]
    is_whole = rows.count() == periods_a_year(frequency_of(forecast.periods))
    return {str(name): float(mean) for name, mean in rows.mean()[is_whole].items()}


def add_factor_table(parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each kind of add-factor apart, with a row an equation that has any and a column a period."""
    stacked = pd.concat(
        {kind: table.rename(index=written).T for kind, table in parts.items()},
        names=["kind", "equation"],
    )
    return stacked[stacked.abs().max(axis=1) > 1e-12].fillna(0.0).reset_index()


def contribution_table(
    setup: Setup, names: Sequence[str], shocked: Forecast, baseline: Forecast | None
) -> pd.DataFrame:
    """What each term contributes in the estimated and the headline equations, by period."""
    equations = setup.model.equations
    chosen = [
        n for n, e in equations.items() if e.estimated or (n in names and len(e.right.terms()) > 1)
    ]
    found = contributions_in(shocked, baseline, setup.model, chosen)
    tables = {name: table.rename(index=written).T for name, table in found.items()}
    return pd.concat(tables, names=["equation", "term"]).reset_index() if tables else pd.DataFrame()


def describe_coefficients(setup: Setup) -> list[dict[str, Any]]:
    owners = {used: name for name, e in setup.model.equations.items() for used in e.names}
    return [
        {"name": name, "for": owners.get(name, ""), "value": value}
        | dict(zip(("origin", "source"), setup.origins.get(name, ("assumed", "")), strict=True))
        for name, value in setup.model.coefficients.items()
    ]
