"""A time-series scenario forecast from each of many past dates, and scored against outturns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import FIRST, LAST, is_pandemic
from scotmod.calibration.rules_of_thumb import autoregression
from scotmod.data.errors import InputError, some
from scotmod.data.series.dates import PERIOD_NAMES, frequency_of, period, written
from scotmod.scenarios.progress import Progress, quietly
from scotmod.scenarios.results.scores import CALM, METHODS, Scores
from scotmod.scenarios.studies.forecast.study import ForecastStudy
from scotmod.scenarios.studies.study import Study
from scotmod.solver import SolveError

_HORIZONS = {"Y": 3, "Q": 8, "M": 12}
_FEWEST_PERIODS = 8
_BANDS = {"inside_50": (25, 75), "inside_90": (5, 95)}
_KEYS = ["variable", "horizon", "method"]


def backtest(study: Study[Any], progress: Progress) -> Scores:
    """Score forecasts from each past origin, rebuilding the model on the data up to that date."""
    if not isinstance(study, ForecastStudy):
        raise InputError("A back-test is for time-series models: sfc, ukmod and equations.")
    if study.history_files:
        raise InputError(
            "A back-test needs a history. Give a folder of official files with --data, or name "
            f"these under [data]: {study.history_files}."
        )
    trial = _Trial(study)
    rows: list[dict[str, Any]] = []
    for done, origin in enumerate(trial.origins):
        progress("Back-test", done, len(trial.origins))
        rows += trial.rows(origin)
    forecasts = pd.DataFrame(rows).dropna(subset=["error"])
    if not len(forecasts):
        raise InputError("backtest: the data have no outturns after these origins. Start sooner.")
    order = {"variable": list(trial.outturns), "method": list(METHODS)}
    forecasts = forecasts.sort_values(
        [*_KEYS, "origin"],
        key=lambda column: column.map(order[column.name].index) if column.name in order else column,
        ignore_index=True,
    )
    is_calm = forecasts.pop("is_calm")
    tables = {"Backtest": _errors(forecasts)}
    if is_calm.any() and not is_calm.all():
        tables[CALM] = _errors(forecasts[is_calm])
    if study.scenario.draws:
        fanned = forecasts[forecasts["method"] == "model"].dropna(subset=list(_BANDS))
        groups = fanned.astype(dict.fromkeys(_BANDS, float)).groupby(_KEYS[:2], sort=False)
        tables["Coverage"] = (
            groups[list(_BANDS)].mean().assign(forecasts=groups.size()).reset_index()
        )
    tables["Forecasts"] = forecasts
    title = f"Back-test: {study.scenario.title or study.files.source.name}"
    return Scores(title, tables, trial.about, PERIOD_NAMES[trial.frequency], trial.notes(tables))


def _errors(forecasts: pd.DataFrame) -> pd.DataFrame:
    squares = (forecasts["error"] ** 2).groupby([forecasts[key] for key in _KEYS], sort=False)
    return pd.DataFrame(
        {"rmse": np.sqrt(squares.mean()), "forecasts": squares.size()}
    ).reset_index()


class _Trial:
    """The origins and outturns of one back-test.

    Real and nominal series are scored on 100 times their logarithm, so errors are in per cent.
    """

    def __init__(self, study: ForecastStudy[Any]) -> None:
        setup, keys = study.setup, study.scenario.backtest
        self._study, self.frequency = study, frequency_of(setup.periods)
        self._horizon = keys.horizon or _HORIZONS[self.frequency]
        known = (setup.data if setup.outturns is None else setup.outturns).dropna(axis=1, how="all")
        names = [n for n in study.headline if n in known and n in setup.model.equations]
        lacking = [name for name in study.scenario.report if name not in names]
        if lacking or not names:
            raise InputError(
                f"report: {some(lacking or study.headline)} cannot be scored. List series that the "
                "model forecasts, and that have outturns."
            )
        self.outturns = known[names]
        about = {name: study.about(name, known[name].dropna()) for name in names}
        self._in_logs = [name for name in names if about[name].kind in ("real", "nominal")]
        self.about = {
            n: (a.label, "%" if n in self._in_logs else "points" if a.kind == "rate" else a.units)
            for n, a in about.items()
        }
        self.origins = self._origins(keys.first, keys.last)

    def _origins(self, *given: Any) -> pd.PeriodIndex:
        dates = self.outturns.iloc[:, 0].dropna().index
        if len(dates) <= _FEWEST_PERIODS:
            raise InputError(f"A back-test needs outturns for more than {_FEWEST_PERIODS} periods.")
        first, last = (
            usual if date is None else period(date, self.frequency, last=bool(k))
            for k, (date, usual) in enumerate(
                zip(
                    given,
                    (dates[max(len(dates) // 2, _FEWEST_PERIODS - 1)], dates[-2]),
                    strict=True,
                )
            )
        )
        first = min(first, last) if given[0] is None else first
        if not dates[0] < first <= last < dates[-1]:
            raise InputError(
                f"backtest: the origins run from {written(first)} to {written(last)}. They must be "
                f"in that order, after {written(dates[0])} and before {written(dates[-1])}, when "
                "the outturns end."
            )
        return pd.period_range(first, last)

    def _scaled(self, levels: pd.DataFrame) -> pd.DataFrame:
        logs = levels[self._in_logs]
        return levels[list(self.outturns)].assign(**(100 * np.log(logs.where(logs > 0))))

    def rows(self, origin: pd.Period) -> Iterator[dict[str, Any]]:
        ahead = pd.period_range(origin + 1, periods=self._horizon)
        past, actual = self._scaled(self.outturns.loc[:origin]), self.outturns.reindex(ahead)
        paths, bands = self._model_paths(origin, ahead)
        paths["random_walk"] = past.reindex(ahead, method="ffill")
        paths["ar1"] = pd.DataFrame(
            {name: autoregression(past[name].to_numpy(), len(ahead)) for name in past}, ahead
        )
        is_calm = ~np.maximum.accumulate(is_pandemic(ahead.insert(0, origin)))[1:]
        # Every method is scored on the same forecasts.
        scored = self._scaled(actual) + 0 * sum(paths.values())
        for method, path in paths.items():
            errors = path - scored
            levels = path.assign(**np.exp(path[self._in_logs] / 100))
            for name in path:
                for step, date in enumerate(ahead):
                    row = {"variable": name, "horizon": step + 1, "method": method}
                    row |= {"origin": written(origin), "forecast": levels[name][date]}
                    row |= {"outturn": actual[name][date], "error": errors[name][date]}
                    for column, (low, high) in _BANDS.items() if bands is not None else ():
                        ends = bands[name].loc[date]  # type: ignore[index]
                        is_inside = float(ends[low] <= row["outturn"] <= ends[high])
                        row[column] = is_inside if method == "model" else np.nan
                    yield row | {"is_calm": is_calm[step]}

    def _model_paths(
        self, origin: pd.Period, ahead: pd.PeriodIndex
    ) -> tuple[dict[str, pd.DataFrame], pd.DataFrame | None]:
        paths, bands = {}, None
        for method in ("model", "model_given_uk"):
            try:
                then = self._study.at(origin, len(ahead), knows_inputs=method != "model")
                solved = then.forecasts(quietly)
                if then.scenario.draws and method == "model":
                    bands = then.fan(solved, then.risks(), quietly)
            except (InputError, SolveError) as error:
                error.args = (f"backtest, from {written(origin)}: {error}", *error.args[1:])
                raise
            paths[method] = self._scaled(solved.baseline.data.loc[ahead])
        return paths, bands

    def notes(self, tables: dict[str, pd.DataFrame]) -> list[str]:
        first, last = (written(self.origins[k]) for k in (0, -1))
        return [
            f"Forecasts are made from each date from {first} to {last}, with the data up to then, "
            "as since revised.",
            *self._study.backtest_notes,
            "The scenario's shocks, targets, judgement and dated assumptions are left out.",
            *[f"A forecast counts as in the pandemic if it spans any of {FIRST} or {LAST}."]
            * (CALM in tables),
            *[note for note in self._study.setup.notes if note.startswith("Warning: the data f")],
            *self._study.files.notes(),
        ]
