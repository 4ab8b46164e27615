"""A UKMOD run, set up from its scenario."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from scotmod.calibration.pandemic import FIRST, touches_pandemic
from scotmod.calibration.ukmod.drivers import DRIVERS, LATER_DRIVERS, PLANNED_INFLATION
from scotmod.data.bundled import uk_coefficients
from scotmod.data.errors import InputError
from scotmod.data.series.dates import period
from scotmod.models.timeseries import Forecast, Model, residuals
from scotmod.models.timeseries.analysis import long_run
from scotmod.models.timeseries.estimating import hold_unidentified
from scotmod.models.timeseries.workspace import Workspace
from scotmod.models.ukmod.model import SECTORS, amend, build, printed_estimates
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.forecast.coefficients import (
    add_equations,
    reestimate,
    sample_of,
    set_parameters,
)
from scotmod.scenarios.studies.forecast.inputs import (
    account,
    carry_forward,
    refuse_unknown,
    refuse_unused,
    undated,
)
from scotmod.scenarios.studies.forecast.setup import Setup
from scotmod.scenarios.studies.forecast.study import ForecastStudy
from scotmod.scenarios.studies.ukmod.checks import stocks_and_flows
from scotmod.scenarios.studies.ukmod.inputs import read_inputs
from scotmod.scenarios.studies.ukmod.labels import ABOUT, CHARTS, HEADLINE
from scotmod.scenarios.studies.ukmod.schema import UkmodScenario

_PAPER = "Gudgin, Coutts and Gibson (2015)"
_STATED = ("DEPRECIATION", "RULC_FX", "LOANS_SPEED")
_INTERCEPT_YEARS = 5
_BEFORE_RATIONING = pd.Period("2007")
_PAPERS_START, _BEFORE_PANDEMIC = pd.Period("2015"), pd.Period(str(FIRST - 1))
_LEVEL_INTERCEPTS = ("FTSE_K", "HPI_K", "LOANS_K", "PIR_K", "ST_K", "VAT_K")
"""Intercepts of scotmod's own level equations, which are reset for a later start.

Resetting the intercept of a growth equation would make its series drift.
"""
_BOOKKEEPING = (
    *("REVAL_ROW", "ODEBT_GG", "OFA_GG", "REPAY_RATE", "SBFN_GG_RATES", "COMPHN_GG_RATES"),
    *("NATINCPOPW", "HB_OTHER", "PLANNED_INFLATION", "PAY_RATIO"),
)
"""Inputs that fan charts hold at their forecast, since they are flows or growth rates."""
_AMENDED = "Some printed equations are amended by us: `scotmod equations` marks them."
_AS_PRINTED = (
    "Warning: as printed, prices leave VAT out and rise with interest rates, wages and cash plans "
    "lag prices for ever, and unemployment can go below zero. So shocks to VAT, Bank Rate "
    "or sterling, and runs beyond ten years, mislead. Use ukmod-2025, which amends these."
)
_DISCLAIMER = (
    f"This is not the authors' forecast. Ten equations are from {_PAPER}; the rest are "
    "estimated or "
    "assumed here, on the data and proxies listed under Inputs."
)


class UkmodStudy(ForecastStudy[UkmodScenario]):
    """A study of UKMOD. With data files, it estimates added equations and resets intercepts."""

    schema = UkmodScenario
    varied_coefficients = (
        ("How spending responds at once to income", "CV_9"),
        ("How imports respond at once to demand", "MV_4"),
        ("How exports respond at once to costs", "XV_7"),
    )
    varied_growth = (("Growth of world trade", "WTI", 1.0),)
    backtest_notes = (
        "Our equations and all intercepts are estimated up to each origin. The printed slopes, the "
        "amendments and the assumed slopes were set later.",
        "With inputs known (model_given_uk), the model has the outturns of its exogenous series: "
        "policy, world trade, oil and population.",
    )

    def set_up(self, blocks: Mapping[str, Any]) -> Setup:
        scenario, files, model = self.scenario, self.files, build()
        self._printed = printed = printed_estimates(model)
        if not (scenario.data.blue_book or scenario.data.folder):
            self.history_files = "blue_book, millennium and world_trade (see docs/ukmod.md)"
        tables = {"Long run": _long_run_table(model)}
        inputs = read_inputs(files, scenario.data, model)
        periods = self._periods(scenario, inputs.last)
        is_later = self.origin is not None or periods[0] > _PAPERS_START
        self.is_amended = is_later if scenario.amended is None else scenario.amended
        if self.is_amended:
            amend(model)
        add_equations(model, files.paths("equations", scenario.equations), blocks, replace=True)
        own = set_parameters(model, scenario.parameters)
        refuse_unused(inputs.own, model.series)
        usual = LATER_DRIVERS if is_later else DRIVERS
        drivers = {name: d for name, d in usual.items() if name not in model.equations}
        known, assumptions = inputs.known, dict(scenario.assumptions)
        if "CN_GG_PLAN" in model.exogenous:
            drivers["CN_GG_PLAN"] = usual["CN_GG"]
            drivers["PLANNED_INFLATION"] = PLANNED_INFLATION
            inflation = 100 * (known["CP_GG"] / known["CP_GG"].shift() - 1)
            known = known.assign(
                CN_GG_PLAN=known["CN_GG"], GG_UPLIFT=1.0, PLANNED_INFLATION=inflation
            )
            assumptions = {
                n.replace("CN_GG", "CN_GG_PLAN") if n == "CN_GG" else n: v
                for n, v in assumptions.items()
            }
        refuse_unknown(assumptions, drivers)
        # Business investment looks a year ahead.
        years = pd.period_range(periods[0], periods[-1] + 1)
        data, ahead = carry_forward(known, drivers, assumptions, years)
        last = min(self.origin or inputs.last, inputs.last, _BEFORE_PANDEMIC)
        sample = sample_of(scenario.sample, data.index[0], last)
        setup = Setup(model, data, periods, model.endogenous, sample, ABOUT, HEADLINE, CHARTS)
        setup.printed, setup.origins = printed, _origins(model, printed)
        setup.samples = {"NUMLOANS_D": (sample[0], min(sample[1], _BEFORE_RATIONING))}
        setup.indexed = {"net_lending": {sector: f"NL_{s}" for sector, s in SECTORS.items()}}
        setup.outturns, setup.skips_pandemic = data.loc[: inputs.last], True
        # Unestimated equations rest on proxy data, so fans draw no errors for them, except EFXI.
        setup.exact = [n for n, e in model.equations.items() if not e.estimated and n != "EFXI"]
        setup.steady = _BOOKKEEPING
        if scenario.coefficients == "reestimated":
            self._require_history()
        setup.origins |= self._calibrate(setup, own, is_later=is_later) | own
        setup.tables = tables | {"Inputs": account(inputs.origins, ahead, ABOUT)}
        setup.notes = [_DISCLAIMER, _AMENDED if self.is_amended else _AS_PRINTED, *inputs.notes]
        if followed := [ABOUT[n].label for n, phrase in ahead.items() if "data" in phrase.split()]:
            setup.notes.append(
                f"These follow the data, or the OBR, at first: {'; '.join(followed)}."
            )
        setup.setting = {"Coefficients": scenario.coefficients, "Data to": str(inputs.last)}
        return setup

    def _as_at(self, origin: pd.Period) -> dict[str, Any]:
        data, knows = self.scenario.data, self.knows_inputs
        return {
            "data": data if knows else data.model_copy(update={"until": origin.year}),
            "assumptions": undated(self.scenario.assumptions, given="" if knows else None),
            "amended": self.is_amended if self.scenario.amended is None else self.scenario.amended,
        }

    def _periods(self, scenario: UkmodScenario, last: pd.Period) -> pd.PeriodIndex:
        start = last + 1 if scenario.start is None else period(scenario.start, "Y")
        earliest = last + 1 if self.history_files else pd.Period("1995")
        if not earliest <= start <= last + 1:
            raise InputError(
                f"start: the data are complete to {last}, so the forecast cannot start in {start}. "
                f"It can start from {earliest} to {last + 1}."
            )
        return pd.period_range(start, periods=scenario.periods)

    def _calibrate(
        self, setup: Setup, own: Mapping[str, Any], *, is_later: bool
    ) -> dict[str, tuple[str, str]]:
        """Estimate or load the coefficients, reset intercepts, and return each one's origin.

        A later start is far from the sample, so `_LEVEL_INTERCEPTS` are reset too.
        """
        model, scenario, origins = setup.model, self.scenario, dict[str, tuple[str, str]]()
        recent = _recent_years(setup.periods[0], is_later=is_later)
        how = ("estimated", f"No mean error over {', '.join(map(str, recent))}")
        if self.history_files:
            stored = uk_coefficients(scenario.data.bundled, is_amended=self.is_amended)
            model.set_coefficients({n: v for n, v in stored.items() if n not in own})
            _offset_changed_slopes(setup, own, amend(build()).coefficients | dict(stored))
            fitted = ("estimated", f"OLS on the Blue Book, to {setup.sample[1]}")
            is_reset = {n: self._is_reset(n, is_later=is_later) for n in stored.index}
            return {name: how if reset else fitted for name, reset in is_reset.items()}
        for name, equation in list(model.equations.items()):
            if not equation.estimated:
                continue
            sample = setup.samples.get(name, setup.sample)
            is_printed = equation.origin in ("printed", "amended")
            hold_unidentified(model, name, setup.data, *sample, held=own)
            if not is_printed or scenario.coefficients == "reestimated":
                origins |= reestimate(model, setup.data, sample, only=name)
            intercept = equation.right.terms()[0].name
            if self._is_reset(intercept, is_later=is_later) and intercept not in own:
                errors = residuals(model.only([name]), setup.data, recent[0], recent[-1])[name]
                model.coefficients[intercept] += float(errors[recent].mean())
                origins[intercept], setup.reset[name] = how, (intercept, recent)
        return origins

    def _is_reset(self, name: str, *, is_later: bool) -> bool:
        is_printed = name.endswith("_K") and name in self._printed
        return is_printed or (is_later and name in _LEVEL_INTERCEPTS)

    def _own_checks(self, forecasts: Sequence[Forecast]) -> list[Check]:
        return stocks_and_flows(forecasts)

    def _cautions(self, baseline: Forecast) -> list[str]:
        """Notes on any stock-flow check that fails, as it can if the user edits an equation."""
        return [
            f"The accounts do not add up. This fails: {check.name} ({check.detail})."
            for check in stocks_and_flows([baseline])
            if not check.passed
        ]


def _recent_years(start: pd.Period, *, is_later: bool) -> pd.PeriodIndex:
    """The years whose errors set the intercepts.

    Errors have drifted since the paper's sample, so a later start takes only the last year that the
    pandemic did not disturb.
    """
    years = pd.period_range(end=start - 1, periods=_INTERCEPT_YEARS)
    return years[~touches_pandemic(years)][-1:] if is_later else years


def _offset_changed_slopes(
    setup: Setup, own: Mapping[str, Any], standard: Mapping[str, float]
) -> None:
    """Adjust intercepts so that a user's new slope on a lagged term leaves the first year alone.

    This stands in for recalibration when there is no history.
    """
    model, first = setup.model, setup.periods[0]
    if not own:
        return
    space = Workspace(model, setup.data, first, first)
    for equation in space.model.equations.values():
        intercept, *terms = equation.right.terms()
        if intercept.name.endswith("_K") and intercept.name not in own:
            for slope, term in (t.arguments for t in terms if t.kind == "*"):
                if slope.name in own and slope.name in standard:
                    change = model.coefficients[slope.name] - standard[slope.name]
                    is_lagged = all(leaf.lag > 0 for leaf in term.leaves())
                    model.coefficients[intercept.name] -= (
                        change * space.values(term)[0] if is_lagged else 0
                    )


def _origins(model: Model, printed: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    ours = [name for equation in model.equations.values() for name in equation.estimated]
    return (
        dict.fromkeys(ours, ("estimated", "OLS on the Blue Book"))
        | dict.fromkeys(printed, ("published", f"{_PAPER}, Annex A"))
        | dict.fromkeys(_STATED, ("published", f"{_PAPER}, section 3"))
    )


def _long_run_table(model: Model) -> pd.DataFrame:
    """The long-run coefficients that the paper's printed equations imply."""
    keys = [name for name, equation in model.equations.items() if equation.origin == "printed"]
    found = pd.concat({name: long_run(model, name) for name in keys}, names=["equation", "level"])
    return found.rename("printed_long_run").reset_index()
