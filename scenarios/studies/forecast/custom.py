"""A scenario for the user's own equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from scotmod.calibration.rules_of_thumb import autoregression
from scotmod.data.errors import InputError, some, suggest
from scotmod.data.series.databank import series_for
from scotmod.data.series.dates import frequency_of, period, written
from scotmod.data.series.workfile import read_workfile
from scotmod.models.timeseries import Forecast, Model
from scotmod.scenarios.spec.validation import Keyword
from scotmod.scenarios.studies.forecast.coefficients import (
    add_equations,
    reestimate,
    sample_of,
    set_parameters,
)
from scotmod.scenarios.studies.forecast.schema import (
    Date,
    Files,
    ForecastScenario,
    Name,
    Uncertainty,
    listed,
)
from scotmod.scenarios.studies.forecast.setup import Setup
from scotmod.scenarios.studies.forecast.study import ForecastStudy
from scotmod.scenarios.studies.study import About

_HEADLINE_LENGTH, _LABEL_LENGTH = 12, 60
_AS_EVIEWS = 1e-5
"""A gap from EViews' solution that its own tolerance of 1e-8 a period could add up to."""


class CustomScenario(ForecastScenario):
    """A run of the user's own time-series equations, at the frequency that `start` implies."""

    model: Annotated[Literal["equations"], Keyword]
    """The model to run."""
    equations: Files = Field(min_length=1)
    """The model's equations: text files in EViews notation, or EViews workfiles."""
    data: Files = Field(min_length=1)  # type: ignore[assignment]
    """The model's data: files of time series, or EViews workfiles."""
    start: Date
    """The first year, quarter or month to solve, which also sets the model's frequency."""
    coefficients: Annotated[Literal["given", "reestimated"], Keyword] = "given"
    """Whether to use the coefficients given in the equations, or re-estimate them on the data."""
    rates: Annotated[list[Name], BeforeValidator(listed)] = Field(default=[])
    """Series whose changes are shown in points. A * stands for any letters."""
    not_negative: Annotated[list[Name], BeforeValidator(listed)] = Field(default=[])
    """Series that fail the run's checks if they go below zero. A * stands for any letters."""
    uncertainty: Uncertainty = Field(default=["errors"], min_length=1)
    """The sources of uncertainty in the fan charts: equation errors, inputs or coefficients."""
    eviews_model: str | None = None
    """Which of a workfile's models to run; by default the longest."""


def _matching(model: Model, key: str, patterns: list[str]) -> list[str]:
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in model.series):
            raise InputError(
                f'{key}: no series is called "{pattern}". {suggest(pattern, model.series)}'
            )
    return [name for name in model.series if any(fnmatchcase(name, p) for p in patterns)]


def _as_known(
    data: pd.DataFrame, model: Model, periods: pd.PeriodIndex, *, knows_inputs: bool
) -> pd.DataFrame:
    """The data as a back-test may see them, with exogenous series extrapolated past their end.

    Add-factors after the origin are removed, because they would give the outturns away.
    """
    lead = max(0, *[-leaf.lag for e in model.equations.values() for leaf in e.leaves()])
    found = data.reindex(pd.period_range(data.index[0], periods[-1] + 4 * lead))
    inputs = [name for name in model.exogenous if name in data and name not in model.add_factors]
    found.loc[periods[0] :, found.columns.difference(inputs if knows_inputs else [])] = np.nan
    for name in inputs:
        if (last := found[name].last_valid_index()) is not None and last >= periods[0] - 1:
            past, steps = found[name][:last].to_numpy(), len(found[last:]) - 1
            if (np.abs(np.diff(past)) > 0).sum() < (~np.isnan(past)).sum() / 3:
                found.loc[last + 1 :, name] = past[-1]
            elif np.nanmin(past) > 0:
                found.loc[last + 1 :, name] = np.exp(autoregression(np.log(past), steps))
            else:
                found.loc[last + 1 :, name] = autoregression(past, steps)
    return found


class CustomStudy(ForecastStudy[CustomScenario]):
    schema = CustomScenario
    backtest_notes = (
        "With nothing known, each exogenous series follows an AR(1) in its changes, or stays put "
        "if it seldom changed. With inputs known (model_given_uk), each has its outturn.",
        'Coefficients are as given, and may reflect later data, unless they are "reestimated".',
    )

    def set_up(self, blocks: Mapping[str, Any]) -> Setup:
        scenario, model = self.scenario, Model()
        periods = pd.period_range(period(scenario.start), periods=scenario.periods)
        self._labels, self._alias, notes = dict[str, str](), "", list[str]()
        paths = self.files.paths("data", scenario.data)
        for workfile in filter(None, map(read_workfile, paths)):
            for page in reversed(workfile.dated(frequency_of(periods))):
                model.take_numbers(page)
                self._labels |= page.labels
        for path in self.files.paths("equations", scenario.equations):
            notes += self._read(model, path)
        add_equations(model, [], blocks)
        data = self.files.once(
            "data", lambda: series_for(model.series, paths, frequency_of(periods))
        )
        if self.origin is not None:
            data = _as_known(data, model, periods, knows_inputs=self.knows_inputs)
        scalars = [name for name in model.coefficients if name not in model.declared]
        for name in (name for name in scalars if name in model.numbers and name in data):
            raise InputError(
                f"{name} is a scalar in the workfile and a series in the data. Rename one."
            )
        sample = sample_of(scenario.sample, data.index[0], periods[0] - 1)
        origins = dict.fromkeys(model.coefficients, ("assumed", "As in the equations"))
        origins |= {
            name: ("assumed", "As in the workfile") for name in scalars if name in model.numbers
        }
        if scenario.coefficients == "reestimated":
            origins |= reestimate(model, data, sample)
        origins |= set_parameters(model, scenario.parameters)
        _matching(model, "rates", scenario.rates)
        for name in dict.fromkeys(item.variable for item in scenario.exogenise):
            if name in model.equations and model.equations[name].is_identity:
                model.equations[name] = replace(model.equations[name], is_identity=False)
                notes.append(f"The identity for {name} does not hold while it is exogenous.")
        if absent := sorted(model.add_factors - set(data.columns)):
            notes.append(f"These add-factors are not in the data, and are zero: {some(absent)}.")
        headline = model.endogenous[:_HEADLINE_LENGTH]
        setup = Setup(model, data, periods, model.endogenous, sample, {}, headline, origins=origins)
        setup.notes = notes
        never_below = _matching(model, "not_negative", scenario.not_negative)
        setup.bounds = dict.fromkeys(never_below, (0.0, np.inf))
        setup.setting = {
            "Equations": ", ".join(scenario.equations),
            "Data": ", ".join(scenario.data),
        }
        return setup

    def _as_at(self, origin: pd.Period) -> dict[str, Any]:
        return {"terminal": self.scenario.terminal.replace("data", "level")}

    def _read(self, model: Model, path: Path) -> list[str]:
        """Add a file's equations, and give any note on which were taken."""
        name, workfile = self.scenario.eviews_model, read_workfile(path)
        if workfile is None:
            model.read(path)
            return []
        model.read_workfile(workfile, name)
        taken = workfile.model(name)[1]
        self._alias = taken.baseline
        others = [m.name for page in workfile.pages for m in page.models if m.text != taken.text]
        return [
            f"Warning: {path.name} holds several models, and the longest, {taken.name}, was run. "
            f"For {some(others, between=' or ')}, set eviews_model."
        ] * bool(others and name is None)

    def _about(self, name: str, baseline: pd.Series) -> About:
        about, label = super()._about(name, baseline), self._labels.get(name, "")
        label = label if len(label) <= _LABEL_LENGTH else f"{label[: _LABEL_LENGTH - 3]}..."
        is_rate = any(fnmatchcase(name, pattern) for pattern in self.scenario.rates)
        return About(f"{label} ({name})" if label else name, "", "rate" if is_rate else about.kind)

    def _footnote(self) -> str:
        if self.scenario.rates:
            return super()._footnote()
        return "A series above zero throughout is shown in per cent. For points, list it in rates."

    def _cautions(self, baseline: Forecast) -> list[str]:
        """A note on how near the baseline is to the solution that EViews left in the workfile."""
        data, alias = self.setup.data, self._alias
        names = [name for name in self.setup.model.equations if alias and name + alias in data]
        theirs = data.reindex(baseline.periods)[[name + alias for name in names]].set_axis(
            names, axis=1
        )
        ours = baseline.data.loc[baseline.periods, names]
        gaps = ((ours - theirs).abs() / theirs.abs().max().clip(lower=1.0)).stack().dropna()
        if gaps.empty:
            return []
        (date, name), own = gaps.idxmax(), f"EViews' own solution (the series ending {alias})"
        if gaps.max() <= _AS_EVIEWS:
            return [f"The baseline is within {max(gaps.max(), 1e-15):.0e} of {own}."]
        return [
            f"The baseline differs from {own}, most in {name} for {written(date)}: "
            f"{ours.loc[date, name]:.6g} against {theirs.loc[date, name]:.6g}. EViews may have had "
            "another start, other data, or excluded series, which are [[exogenise]] here."
        ]
