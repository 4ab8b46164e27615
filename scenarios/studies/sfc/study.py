"""A Scottish forecast, set up from its scenario."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from scotmod.calibration.sfc.databank import groups_in
from scotmod.calibration.sfc.drivers import drivers_of, productivity_news
from scotmod.calibration.sfc.filling import INDICATORS
from scotmod.data.errors import InputError
from scotmod.data.series.dates import period
from scotmod.models.population import read_population
from scotmod.models.population.bundled import projected
from scotmod.models.sfc.model import AROUND, FEEDBACKS, PRINTED_ESTIMATES, WEIGHTS, build
from scotmod.models.timeseries import Forecast, Hold, residuals
from scotmod.scenarios.studies.forecast.coefficients import (
    add_equations,
    reestimate,
    sample_of,
    set_parameters,
)
from scotmod.scenarios.studies.forecast.inputs import account, refuse_unused, undated
from scotmod.scenarios.studies.forecast.setup import Setup, covered
from scotmod.scenarios.studies.forecast.study import ForecastStudy
from scotmod.scenarios.studies.sfc.inputs import Inputs, read_inputs, with_assumptions
from scotmod.scenarios.studies.sfc.labels import ABOUT, CHARTS, HEADLINE
from scotmod.scenarios.studies.sfc.link import Link
from scotmod.scenarios.studies.sfc.population import group_paths
from scotmod.scenarios.studies.sfc.schema import SfcScenario, ShortRun
from scotmod.scenarios.studies.sfc.steering import first_quarters, steered
from scotmod.scenarios.studies.study import About, Variant

_BEHAVIOUR = ("UD", "RWPR", "C")
_PAPER = "Scottish Fiscal Commission (2021), Figures 3.2 to 3.4"
_PAPERS_SAMPLE_ENDS = pd.Period("2019Q4")
_SHORTEST_HISTORY = 8
_DISCLAIMER = (
    "This is not the Scottish Fiscal Commission's forecast. It is that body's published equations, "
    "with the data, proxies and assumptions listed under Inputs."
)


class SfcStudy(ForecastStudy[SfcScenario]):
    """A study of the SFC model. Setting it up extends the data and calibrates the intercepts."""

    schema = SfcScenario
    varied_coefficients = (
        ("How fast spending follows income", "C_A"),
        ("How spending responds to interest rates", "C_D1"),
        ("How unemployment follows output", "UD_B"),
    )
    varied_growth = (("Growth of productivity", "PROD", 0.5), ("Growth in the UK", "UKY", 0.5))
    backtest_notes = (
        "Trends, intercepts and the short-run models use only those data. The printed slopes and "
        "the weights around the core model were set later, and the pandemic's dates are known.",
        "With inputs known (model_given_uk), the model has the UK's outturns, and no Scottish one.",
    )

    def build(self, blocks: Mapping[str, Any]) -> None:
        super().build(blocks)
        if self._link:
            self.plan.add_shocks(self._link.description, self._link.words, self._link.shocks())

    def variants(self) -> list[Variant]:
        found = super().variants()
        if self.plan.is_shocked:
            is_on = not self.scenario.feedback
            case = "they do" if is_on else "they do not"
            found.append(Variant("Whether imports and prices respond", case, {"feedback": is_on}))
        return found

    def set_up(self, blocks: Mapping[str, Any]) -> Setup:
        scenario, files = self.scenario, self.files
        inputs = read_inputs(files, scenario.data, knows_uk=self.knows_inputs)
        periods, self._known = _periods(scenario, inputs.history), inputs.known
        drivers = drivers_of(inputs.known, inputs.history[inputs.history < periods[0]])
        data, ahead = with_assumptions(inputs, drivers, scenario.assumptions, periods)
        is_judged = {"PROD", "UKY"} & set(scenario.assumptions) or periods[0] <= inputs.history[-1]
        is_judged = is_judged or inputs.known["PROD"].reindex(periods).notna().any()
        if not is_judged and (news := productivity_news(inputs.published_gdp(), periods)):
            data.loc[periods, "PROD"] *= np.exp(news[0])
            ahead["PROD"] += f", and by {news[1]:.2f} of UK trend growth above its recent mean"
        self._link = link = Link(files, scenario.uk, periods) if scenario.uk else None
        supplied_paths: list[tuple[str, dict[str, pd.Series]]] = []
        if link and scenario.uk and scenario.uk.supplies == "all":
            supplied_paths.append(("UKMOD's baseline", link.baseline(data)))
        if name := scenario.population or self._usual_population(periods):
            file = (
                files.covering("population_projection", (periods[0] - 1).year, periods[-1].year)
                if name == "projection"
                else files.path("population", name)
            )
            people = read_population(file) if file else projected("scotland", periods[-1].year)
            origin = name if name != "projection" else file.name if file else "our own projection"
            supplied_paths.append(
                (origin, group_paths(people, groups_in(inputs.known), data, periods))
            )
        for origin, paths in supplied_paths:
            for name, path in paths.items():
                if not {name, name.partition("_")[0]} & set(scenario.assumptions):
                    data.loc[periods, name], ahead[name] = path, f"from {origin}"
        model = build(groups_in(inputs.known))
        supplied = [
            n for n, e in model.equations.items() if e.block in AROUND and n not in FEEDBACKS
        ]
        core = [name for name in model.equations if name not in (*supplied, *FEEDBACKS)]
        add_equations(model, files.paths("equations", scenario.equations), blocks, replace=True)
        keys = scenario.short_run or ShortRun()
        indicators = [*keys.indicators, *keys.labour_indicators, *INDICATORS]
        refuse_unused(inputs.own, [*model.series, "ASHEPU", "ASHEPR", *indicators])
        history = inputs.history
        if len(history) < _SHORTEST_HISTORY:
            self.history_files = "qnas, labour and obr (see docs/sfc.md)"
        sample = sample_of(
            scenario.sample,
            history[0],
            inputs.published
            if history[0] > _PAPERS_SAMPLE_ENDS - 20
            else min(inputs.published, _PAPERS_SAMPLE_ENDS),
        )
        about = {name: About(d.meaning, "index") for name, d in drivers.items()} | ABOUT
        about |= {
            n: About(
                f"{about[n].label}, {n.partition('_')[2]}", "thousands" if n[1] == "O" else "%"
            )
            for n in about
            if "_" in n
        }
        setup = Setup(
            model,
            data,
            periods,
            core,
            sample,
            about,
            HEADLINE,
            CHARTS,
            supplied,
            printed=PRINTED_ESTIMATES,
        )
        setup.feedbacks = () if scenario.feedback else FEEDBACKS
        setup.origins = self._set_coefficients(setup, scenario, history)
        setup.tables = {"Inputs": account(inputs.origins, ahead, about), **inputs.tables}
        setup.notes, setup.outturns = [_DISCLAIMER, *inputs.notes], inputs.outturns
        setup.steady, setup.skips_pandemic = ["COMPETE"], True
        setup.setting = {
            "Coefficients": scenario.coefficients,
            "History": f"{history[0]} to {history[-1]}" if len(history) > 1 else str(history[0]),
        }
        _track_known(setup, inputs)
        self._first = first_quarters(setup, inputs, scenario.short_run, files)
        return setup

    def _steering(self, solve: Callable[[Sequence[Hold]], Forecast]) -> dict[str, pd.DataFrame]:
        years, uk = self.scenario.gap_closes_in, self._known.get("UKYD", pd.Series(dtype=float))
        return steered(solve, self.setup, self._first, self.plan.fixed, years, uk)

    def _as_at(self, origin: pd.Period) -> dict[str, Any]:
        scenario = self.scenario
        keys = scenario.short_run or ShortRun()
        return {
            "data": scenario.data.model_copy(update={"until": str(origin)}),
            "assumptions": undated(scenario.assumptions, given="UK" if self.knows_inputs else None),
            "short_run": keys.model_copy(update={"industries": None, "growth": {}}),
            "uk": None,
            "population": None,
        }

    def _usual_population(self, periods: pd.PeriodIndex) -> str | None:
        """Return "projection" if the data folder's population projection should be the default.

        It is not used with `until`, since it may have been made after that date.
        """
        years = (periods[0] - 1).year, periods[-1].year
        is_wanted = self.scenario.data.until is None and "POP" not in self.scenario.assumptions
        groups = "POP_ALL" in self._known or "POP_M16_24" in self._known
        is_held = is_wanted and groups and self.files.covering("population_projection", *years)
        return "projection" if is_held else None

    def _set_coefficients(
        self, setup: Setup, scenario: SfcScenario, history: pd.PeriodIndex
    ) -> dict[str, tuple[str, str]]:
        model, data = setup.model, setup.data
        origins = {
            n: ("published", f"{_PAPER}: calibrated")
            for n in model.coefficients
            if n.partition("_")[0] in _BEHAVIOUR
        }
        origins |= WEIGHTS | {"EESHARE_MEAN": ("estimated", "The mean over the history")}
        model.coefficients["EESHARE_MEAN"] = float(data.loc[history, "EESHARE"].mean())
        model.coefficients["EPU_METHOD"] = float(scenario.public_employment == "productivity")
        if scenario.coefficients == "estimated":
            model.set_coefficients({name: value for name, (value, _) in PRINTED_ESTIMATES.items()})
            origins |= dict.fromkeys(PRINTED_ESTIMATES, ("published", f"{_PAPER}: estimated"))
        own = set_parameters(model, scenario.parameters)
        if scenario.coefficients == "reestimated":
            self._require_history()
            origins |= reestimate(model, data, setup.sample)
            set_parameters(model, scenario.parameters)
        for name in _BEHAVIOUR:
            intercept = f"{name}_K"
            if intercept not in own and intercept in {
                leaf.name for leaf in model.equations[name].leaves()
            }:
                error, how = self._mean_error(setup, name, history)
                model.coefficients[intercept] += error
                origins[intercept] = ("estimated", how)
        return origins | own

    def _mean_error(self, setup: Setup, name: str, history: pd.PeriodIndex) -> tuple[float, str]:
        """An equation's mean error, which is added to its intercept, and a phrase on its basis.

        The mean is over the sample. With no history, it is the last quarter's error after steady
        growth.
        """
        model = setup.model.only([name])
        if not self.history_files:
            span = covered(model, setup.data, *setup.sample)
            if not len(span):
                residuals(
                    model, setup.data, setup.sample[1], setup.sample[1]
                )  # names what is missing
            return float(
                residuals(model, setup.data, span[0], span[-1])[name].mean()
            ), f"No mean error over {span[0]} to {span[-1]}"
        last = history[-1]
        if name == "UD":
            setup.data = _backcast(setup.data, last, model.coefficients["RWPR_B"])
            return 0.0, "Zero: no gap in output means none in unemployment"
        return float(
            residuals(model, setup.data, last, last)[name].iloc[0]
        ), f"No error in {last}, after steady growth"

    def _cautions(self, baseline: Forecast) -> list[str]:
        gap = baseline.data.loc[baseline.periods[-1], "YD"]
        return [
            f"The baseline ends with an output gap of {gap:.1f}%. The Commission usually closes "
            "the gap in five years: see gap_closes_in."
        ] * bool(abs(gap) > 1)


def _periods(scenario: SfcScenario, history: pd.PeriodIndex) -> pd.PeriodIndex:
    start = history[-1] + 1 if scenario.start is None else period(scenario.start, "Q")
    if not min(history[0] + 2, history[-1] + 1) <= start <= history[-1] + 1:
        raise InputError(
            f"start: the data are complete from {history[0]} to {history[-1]}, so the forecast "
            f"cannot start in {start}. It needs the quarters just before."
        )
    return pd.period_range(start, periods=scenario.periods)


def _backcast(data: pd.DataFrame, last: pd.Period, wage_elasticity: float) -> pd.DataFrame:
    """Fill the two quarters before `last` for the lags, assuming that growth was on trend."""
    growth = data.loc[last + 1] / data.loc[last]
    people = [name for name in data if name.startswith("POP_")]
    active = [
        (
            data.loc[t, people].to_numpy() * data.loc[t, [n.replace("POP", "PART") for n in people]]
        ).sum()
        for t in (last, last + 1)
    ]
    wages = growth["PROD"] ** wage_elasticity
    trend = growth["PROD"] * growth["HOURSSTAR"] * active[1] / active[0]
    rates = {"C": trend, "RPDI": trend, "RWPR": wages, "PROD": growth["PROD"], "PY": growth["UKPY"]}
    for name, rate in (rates | dict.fromkeys(("UD", "YD", "UKYD", "UKIR"), 1.0)).items():
        for back in (1, 2):
            if last - back not in data.index or np.isnan(data.loc[last - back, name]):
                data.loc[last - back, name] = data.loc[last, name] / rate**back
    return data.sort_index()


def _track_known(setup: Setup, inputs: Inputs) -> None:
    """Hold the series that the paper's Annex A calls exogenous to any data within the forecast."""
    ahead = inputs.known.reindex(setup.periods)
    known = {name: values for name in setup.supplied if len(values := ahead[name].dropna())}
    for name, values in known.items():
        for date in pd.period_range(setup.periods[0], values.index[-1]).difference(values.index)[
            :1
        ]:
            raise InputError(f"{name} has no figure for {date}, and has later ones. Supply it.")
        setup.tracking.append(Hold(name, values))
    if known:
        ends = ", ".join(f"{name} to {values.index[-1]}" for name, values in known.items())
        setup.notes.append(f"These follow the data, and not an assumption: {ends}.")
        table = setup.tables["Inputs"]
        dates = table["series"].map({name: str(values.index[-1]) for name, values in known.items()})
        table["forecast"] = table["forecast"].where(
            dates.isna(), "data to " + dates + ", then from the model"
        )
