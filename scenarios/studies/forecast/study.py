"""A time-series scenario from its setup to its results, its checks or its estimates."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some, suggest
from scotmod.data.series.dates import frequency_of, periods_a_year, written
from scotmod.models.timeseries import Forecast, Forecaster, Hold, estimate, fan
from scotmod.models.timeseries.forecaster import leads_of
from scotmod.models.timeseries.workspace import Workspace
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.equation_listing import Listing, list_time_series
from scotmod.scenarios.results.figures import tabulate
from scotmod.scenarios.results.possible import possible
from scotmod.scenarios.spec.choices import Choices
from scotmod.scenarios.studies.forecast import checks, record
from scotmod.scenarios.studies.forecast.plan import Plan, with_priority
from scotmod.scenarios.studies.forecast.risks import WORDS, Past, past_risks
from scotmod.scenarios.studies.forecast.schema import ForecastScenario
from scotmod.scenarios.studies.forecast.setup import Setup
from scotmod.scenarios.studies.study import About, Findings, Study, Variant, scaled

Keys = TypeVar("Keys", bound=ForecastScenario)


class _Solved(NamedTuple):
    factors: dict[str, pd.DataFrame]
    baseline: Forecast
    shocked: Forecast
    holds: list[Hold]


def _total(parts: Iterable[pd.DataFrame], like: pd.DataFrame) -> pd.DataFrame:
    return sum((part.reindex_like(like).fillna(0.0) for part in parts), 0.0 * like)


class ForecastStudy(Study[Keys]):
    """A study of a time-series model. Its baseline includes any tracking, judgement and fixes."""

    history_files = ""
    """The keys under [data] that estimation needs, for as long as the data have no history."""
    origin: pd.Period | None = None
    knows_inputs = False
    """In a back-test: the last date with data, and whether outside inputs are known after it."""
    backtest_notes: Sequence[str] = ()
    """Notes for the back-test's report, on what the model knows at each origin."""
    varied_coefficients: Sequence[tuple[str, str]] = ()
    varied_growth: Sequence[tuple[str, str, float]] = ()
    """The coefficients and inputs that `sensitivity` varies, each as (meaning, name).

    An input also has the points a year by which its growth is moved from its forecast mean.
    """

    @abstractmethod
    def set_up(self, blocks: Mapping[str, Any]) -> Setup:
        """The model's equations and coefficients, with their data."""

    def build(self, blocks: Mapping[str, Any]) -> None:
        scenario, self._blocks = self.scenario, blocks
        self.setup = setup = self.set_up(blocks)
        self.plan = Plan(scenario, setup)
        self.forecaster = Forecaster(setup.model, scenario.solver, terminal=scenario.terminal)
        self.names = [*setup.model.endogenous, *setup.model.exogenous]
        self.headline = scenario.report or [n for n in setup.headline if n in self.names]
        for name in self.headline:
            if name not in self.names:
                raise InputError(
                    f'report: "{name}" is not in the model. {suggest(name, self.names)}'
                )

    def solve(self, progress: Progress) -> Findings:
        setup, scenario, periods = self.setup, self.scenario, self.setup.periods
        past = self.risks() if scenario.draws else None
        solved, notes = self.forecasts(progress), []
        table, about = self._table(solved)
        headline = [name for name in self.headline if name in about]
        base_factors, parts = solved.baseline.add_factors, dict(solved.factors)
        parts["exogenising"] = base_factors - _total(parts.values(), base_factors)
        parts["shock"] = (solved.shocked.add_factors - base_factors).drop(
            columns=list(setup.feedbacks)
        )
        against = solved.baseline if self.plan.is_shocked else None
        tables = {
            "Outlook": record.outlook(solved.shocked, about, headline),
            "Add-factors": record.add_factor_table(parts),
            "Contributions": record.contribution_table(setup, headline, solved.shocked, against),
            **setup.tables,
        }
        if past is not None:
            bands = self.fan(solved, past, progress)
            shown = bands[[name for name in headline if name in bands]]
            tables["Fan"] = shown.rename(index=written).T.reset_index()
            if failed := bands.attrs["failed"]:
                notes.append(f"{failed} draws for the fans had no solution, and were made again.")
        both = [solved.baseline, solved.shocked]
        span = "Forecast" if scenario.solution == "dynamic" else "One step ahead"
        return Findings(
            table=table,
            tables={name: t for name, t in tables.items() if len(t)},
            variables=about,
            layout=self._layout(about, headline)
            | {"year_before": record.year_before(solved.shocked, setup.about)},
            setting={span: f"{written(periods[0])} to {written(periods[-1])}", **setup.setting},
            parameters=record.describe_coefficients(setup),
            shocks=self.plan.describe(),
            changes=self.plan.in_words(),
            checks=[
                checks.equations_hold(setup.model, both),
                *self._own_checks(both),
                possible(table, about, setup.bounds),
            ],
            residual=max(forecast.largest_residual for forecast in both),
            resolved={"start": written(periods[0])},
            notes=[
                *setup.notes,
                *[f"{note}." for note in self.plan.baseline_notes],
                *self._conventions(),
                *self._cautions(solved.baseline),
                *notes,
            ],
        )

    def check(self, progress: Progress) -> list[Check]:
        solved = self.forecasts(progress)
        progress("Checks", 0, 1)
        return [
            checks.equations_hold(self.setup.model, [solved.baseline, solved.shocked]),
            checks.add_factors_suffice(self.forecaster, solved.shocked),
            *self._own_checks([solved.baseline, solved.shocked]),
            checks.history_adds_up(self.setup),
            checks.history_is_reproduced(self.setup, self.scenario.solver),
            possible(*self._table(solved), self.setup.bounds),
        ]

    def variants(self) -> list[Variant]:
        if not self.varied_coefficients:
            return super().variants()
        model, periods, found = self.setup.model, self.setup.periods, []
        for label, name in self.varied_coefficients:
            if name in model.coefficients:  # a user's own equation may have replaced it
                found += scaled(label, {name: model.coefficients[name]})
        years = len(periods) / periods_a_year(frequency_of(periods))
        for label, name, step in self.varied_growth:
            if name in model.exogenous:
                start, end = self.setup.data.loc[[periods[0] - 1, periods[-1]], name]
                mean = 100 * ((end / start) ** (1 / years) - 1)
                found += [
                    Variant(label, f"{rate:z.1f}% a year", {f"assumptions.{name}": float(rate)})
                    for rate in (mean - step, mean + step)
                ]
        return found

    def estimate(self) -> dict[str, pd.DataFrame]:
        self._require_history()
        setup = self.setup
        names = [name for name, equation in setup.model.equations.items() if equation.estimated]
        if not names:
            raise InputError("No equation lists coefficients under @estimate.")
        fits = {
            name: estimate(setup.model, name, setup.data, *setup.samples.get(name, setup.sample))
            for name in names
        }

        def stacked(part: str, row: str) -> pd.DataFrame:
            return pd.concat(
                {n: getattr(fit, part) for n, fit in fits.items()}, names=["equation", row]
            )

        coefficients = stacked("coefficients", "coefficient")
        symbols = coefficients.index.get_level_values("coefficient")
        if setup.printed:
            printed = [setup.printed.get(symbol, (None, None)) for symbol in symbols]
            coefficients[["printed", "printed_t_ratio"]] = pd.DataFrame(
                printed, coefficients.index, dtype="Float64"
            )
        coefficients["in_use"] = [setup.model.coefficients[symbol] for symbol in symbols]
        statistics = {
            n: {"sample": f"{f.residuals.index[0]} to {f.residuals.index[-1]}", **f.statistics}
            | {"method": f.method}
            for n, f in fits.items()
        }
        tables = {
            "Coefficients": coefficients,
            "Fit": pd.DataFrame.from_dict(statistics, orient="index").rename_axis("equation"),
            "Long run": stacked("long_run", "level"),
            "Tests": stacked("tests", "row")
            .droplevel("row")
            .set_index(["test", "of"], append=True),
            "Residuals": pd.DataFrame({n: f.residuals for n, f in fits.items()})
            .rename(index=written)
            .rename_axis("period"),
        }
        return {name: table for name, table in tables.items() if len(table)}

    def equations(self) -> Listing:
        return list_time_series(self.setup.model)

    def choices(self) -> Choices:
        about = {name: self.setup.about.get(name) or About(name, "", "real") for name in self.names}
        series = {name: ", ".join(filter(None, (a.label, a.units))) for name, a in about.items()}
        coefficients = [row | {"for": ""} for row in record.describe_coefficients(self.setup)]
        return Choices(type(self.scenario), series, parameters=coefficients)

    def forecasts(self, progress: Progress) -> _Solved:
        """The baseline and the shocked run, with their history."""
        plan, data, periods = self.plan, self.setup.data, self.setup.periods
        span = periods[0], periods[-1]
        actuals = data if self.scenario.solution == "static" else None
        space = Workspace(self.setup.model, data, *span, actuals)
        # Every solve takes @trend and @elem from the data as they were read.
        model = replace(self.setup.model, anchors=space.anchor())
        tracking = pd.DataFrame(
            0.0, periods, [n for n, e in space.model.equations.items() if not e.is_identity]
        )
        parts = self._steering(
            lambda holds: self.forecaster.solve_in(
                Workspace(model, data, *span, actuals), None, holds
            )
        )
        if plan.tracking:
            progress("Tracking", 0, 1)
            holds = with_priority(plan.tracking, plan.fixed)
            steering = _total(parts.values(), tracking)
            tracked = self.forecaster.solve_in(space, steering, holds)
            data, found = tracked.data, tracked.add_factors - steering
            for hold in holds[: len(plan.tracking)]:
                if (lever := hold.instrument or hold.variable) in tracking:
                    tracking.loc[hold.values.index, lever] = found[lever]
        progress("Baseline", 0, 1)
        parts |= {"tracking": tracking, "judgement": plan.add_factors(plan.judgement)}
        factors = _total(parts.values(), tracking)
        space = Workspace(model, data, *span, actuals)
        baseline = shocked = self.forecaster.solve_in(space, factors, plan.fixed)
        data, holds = plan.against(baseline)
        if plan.is_shocked:
            progress("Shock", 0, 1)
            factors = baseline.add_factors.add(
                plan.add_factors(plan.equation_shocks), fill_value=0.0
            )
            shocked = self.forecaster.solve_in(
                Workspace(model, data, *span, actuals), factors, holds
            )
        return _Solved(parts, baseline, shocked, holds)

    def at(self, origin: pd.Period, horizon: int, *, knows_inputs: bool) -> Self:
        """The same model as it stood at an earlier date, with no shock and no judgement."""
        scenario, study = self.scenario, type(self)(self.scenario, self.files)
        study.origin, study.knows_inputs = origin, knows_inputs
        sample = None if scenario.sample is None else self.setup.sample
        study.scenario = scenario.model_copy(
            update={key: [] for key in ("judgement", "exogenise", "shock", "target")}
            | {"start": written(origin + 1), "periods": horizon, "track": False}
            | {"solution": "dynamic", "solver": "newton"}
            | {"sample": sample and [written(sample[0]), written(min(sample[1], origin))]}
            | study._as_at(origin)
        )
        study.build(self._blocks)
        study.forecaster.share_translation(self.forecaster)
        return study

    @abstractmethod
    def _as_at(self, origin: pd.Period) -> dict[str, Any]:
        """The keys that keep later data, and anything made with them, out of a back-test."""

    def _steering(self, solve: Callable[[Sequence[Hold]], Forecast]) -> dict[str, pd.DataFrame]:
        """Add-factors of the model's own, by kind. The scenario's tracking and judgement follow."""
        return {}

    def risks(self) -> Past:
        return past_risks(self.setup, self.scenario.uncertainty, self.about)

    def fan(self, solved: _Solved, past: Past, progress: Progress) -> pd.DataFrame:
        """Percentiles of stochastic simulations around the shocked forecast.

        A target's instrument keeps its solved path, so that the fan shows the risk around it.
        """
        scenario, setup, forecast = self.scenario, self.setup, solved.shocked
        holds = [
            h for h in solved.holds if h.instrument is None and h.variable not in setup.feedbacks
        ]
        holds += [
            Hold(name, forecast.data.loc[setup.periods, name])
            for name in setup.steady
            if name in setup.model.equations
        ]
        self.forecaster.solver = "newton"
        try:
            return fan(
                self.forecaster,
                forecast,
                past.errors,
                draws=scenario.draws,
                seed=scenario.seed,
                holds=holds,
                on_draw=lambda done: progress("Fan chart", done, scenario.draws),
                risks=past.risks,
            )
        finally:
            self.forecaster.solver = scenario.solver

    def about(self, name: str, values: pd.Series) -> About:
        return self.setup.about.get(name) or self._about(name, values)

    def _table(self, solved: _Solved) -> tuple[pd.DataFrame, dict[str, About]]:
        """The long table of results, and what each variable in it is."""
        setup, periods = self.setup, self.setup.periods
        before, after = (
            f.data.reindex(index=periods, columns=self.names)
            for f in (solved.baseline, solved.shocked)
        )
        # An exogenous series that only ever appears lagged need not reach the last period.
        about = {n: self.about(n, before[n]) for n in self.names if after[n].notna().all()}
        keys = {(name, ""): name for name in about} | {
            (name, index): part
            for name, parts in setup.indexed.items()
            for index, part in parts.items()
        }
        levels = (frame[list(keys.values())].to_numpy().T for frame in (before, after))
        table = tabulate(list(keys), list(map(written, periods)), *levels)
        return table, about | {name: setup.about[name] for name in setup.indexed}

    def _layout(self, about: Mapping[str, About], headline: list[str]) -> dict[str, Any]:
        setup, scenario, periods = self.setup, self.scenario, self.setup.periods
        per_year = periods_a_year(frequency_of(periods))
        shown = sorted(
            {
                0,
                len(periods) - 1,
                *[per_year * n - 1 for n in (1, 2, 3, 5, 10) if per_year * n <= len(periods)],
            }
        )
        charts = (
            [[n for n in chart if n in about] for chart in setup.charts]
            if setup.charts and not scenario.report
            else [[n] for n in headline]
        )
        return {
            "columns": {written(periods[k]): written(periods[k]) for k in shown},
            "headline": headline,
            "footnote": self._footnote() if self.plan.is_shocked else "",
            "charts": charts,
            "periods_a_year": per_year,
            "first_change": self.plan.first_change and written(self.plan.first_change),
            "drawn": " and of ".join(WORDS[kind] for kind in scenario.uncertainty),
            "shows": "changes" if self.plan.is_shocked else "levels",
        }

    def _about(self, name: str, baseline: pd.Series) -> About:
        """Describe a series that has no label. Changes are in per cent if it is always positive."""
        return About(name, "", "real" if np.all(baseline > 0) else "balance")

    def _footnote(self) -> str:
        return "A change in a rate is in points."

    def _conventions(self) -> list[str]:
        """Notes on how @trend, sample statistics and leads depend on the run's dates."""
        setup, terminal = self.setup, self.scenario.terminal
        space = Workspace(setup.model, setup.data, setup.periods[0], setup.periods[-1])
        leaves = {x.key: x for e in space.model.equations.values() for x in e.leaves()}.values()
        notes = []
        if any(leaf.name == "@TREND" for leaf in leaves):
            origin = pd.Period(ordinal=int(space.model.anchors["@TREND"]), freq="M")
            notes.append(f"@trend is 0 in {written(origin.asfreq(space.frequency))}.")
        statistics = [x for x in leaves if x.kind == "statistic" and x.date]
        if ahead := [x.key for x in statistics if (space.rows_of(x) >= space.rows[0]).any()]:
            notes.append(
                f"These reach into the forecast, and stay as in the data: {some(ahead, 4)}."
            )
        leads = leads_of(space.model, space.model.endogenous)
        if leads and self.scenario.solution == "dynamic":
            rule = "are as in the data" if terminal == "data" else f"keep their last {terminal}"
            notes.append(
                f"After {written(setup.periods[-1])}, the leads of {some(list(leads), 6)} {rule}. "
                "The last periods depend on that, so solve for more than you report."
            )
        return notes

    def _require_history(self) -> None:
        if self.history_files:
            raise InputError(
                "Estimation needs a history, and these data have next to none. Name these under "
                f"[data]: {self.history_files}."
            )

    def _own_checks(self, forecasts: Sequence[Forecast]) -> list[Check]:
        return []

    def _cautions(self, baseline: Forecast) -> list[str]:
        """The model's own notes on a baseline, for the report."""
        return []
