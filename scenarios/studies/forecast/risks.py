"""What history says of a forecast's uncertainty: its equations' errors, its inputs' surprises
and its coefficients' precision.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from scotmod.calibration.pandemic import touches_pandemic
from scotmod.data.errors import InputError
from scotmod.data.series.dates import frequency_of, periods_a_year
from scotmod.models.timeseries import estimate
from scotmod.models.timeseries.fan import Risks
from scotmod.models.timeseries.workspace import Workspace
from scotmod.scenarios.studies.forecast.setup import Setup, covered
from scotmod.scenarios.studies.study import About

WORDS = {"errors": "the equations' past errors", "inputs": "inputs", "coefficients": "coefficients"}
_FEWEST_RESIDUALS = 8
_BLOCK_YEARS = 2


class Past(NamedTuple):
    errors: pd.DataFrame
    risks: Risks


def past_risks(
    setup: Setup, kinds: Collection[str], about: Callable[[str, pd.Series], About]
) -> Past:
    """The past errors and other risks that a fan chart draws from.

    With "inputs", every equation with a history has errors, and not only the estimated ones. One
    past period gives all its errors and surprises together, so they offset as they did.
    """
    model, equations = setup.model, setup.model.equations
    names = [n for n in setup.core if equations[n].estimated] or [
        n for n in setup.core if not equations[n].is_identity
    ]
    history = covered(model.only(names), setup.data, *setup.sample) if names else []
    if len(history) < _FEWEST_RESIDUALS:
        raise InputError(
            f"draws: a fan chart needs residuals for {_FEWEST_RESIDUALS} periods, and the data "
            f"give {len(history)}. Name files with more history."
        )
    data, changes, in_logs = setup.data, pd.DataFrame(), list[str]()
    if "inputs" in kinds:
        data, changes, in_logs = _inputs(setup, history, about)
        exact = {*setup.feedbacks, *setup.exact}
        names = [n for n, e in equations.items() if not e.is_identity and n not in exact]
    space = Workspace(model, data, history[0], history[-1])
    found = space.model.equations
    gaps = {n: space.values(found[n].left) - space.values(found[n].right) for n in names}
    errors = pd.DataFrame(gaps, history).drop(columns=setup.steady, errors="ignore")
    errors = errors.dropna(axis="columns", how="all")
    errors = errors.fillna(errors.mean()) * ("errors" in kinds)
    # An intercept that was just reset has taken up the error so far. What is left is its drift.
    persistence = {
        name: float(np.clip(np.nan_to_num(errors[name].autocorr()), 0, 1))
        for name in setup.reset
        if name in errors and errors[name].std() > 0
    }
    for name, share in persistence.items():
        errors[name] -= share * errors[name].shift().bfill()
    kept = ~(touches_pandemic(history) & setup.skips_pandemic)
    block = _BLOCK_YEARS * periods_a_year(frequency_of(history)) if "inputs" in kinds else 1
    covariances = _covariances(setup) if "coefficients" in kinds else []
    changes = changes[kept] if len(changes) else changes
    return Past(
        errors[kept], Risks(changes, in_logs, covariances, min(block, kept.sum() // 2), persistence)
    )


def _inputs(
    setup: Setup, history: pd.PeriodIndex, about: Callable[[str, pd.Series], About]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The data with inputs backcast, the inputs' past changes, and which of them are in logs.

    An input with no history is taken to have grown steadily. One that seldom changes, such as a tax
    rate or a dummy, is taken as certain.
    """
    data, changes, in_logs = setup.data.copy(), {}, []
    for name in (name for name in setup.model.exogenous if name in data):
        known = data[name].dropna()
        if not len(known) or name in setup.model.add_factors:
            continue
        is_log = about(name, known).kind in ("real", "nominal") and bool((known > 0).all())
        scaled = np.log(data[name]) if is_log else data[name]
        steps = scaled.diff()[history]
        mean, first = np.nan_to_num(steps.mean()), known.index[0]
        before = scaled[first] + mean * (data.index.asi8 - first.ordinal)
        data[name] = data[name].mask(data.index < first, np.exp(before) if is_log else before)
        if name not in setup.steady and (steps.abs() > 1e-12).sum() > steps.count() / 3:
            changes[name] = steps.fillna(mean)
            in_logs += [name] * is_log
    return data, pd.DataFrame(changes, history), in_logs


def _covariances(setup: Setup) -> list[pd.DataFrame]:
    """Each equation's coefficient covariance, from a fit to the data even if a paper's are used."""
    found = []
    for name, equation in setup.model.equations.items():
        if equation.estimated:
            with suppress(InputError):  # it has too little history, and so stays certain
                sample = setup.samples.get(name, setup.sample)
                covariance = estimate(setup.model, name, setup.data, *sample).covariance
                found.append(
                    _pivoted(setup, name, covariance) if name in setup.reset else covariance
                )
    return found


def _pivoted(setup: Setup, name: str, covariance: pd.DataFrame) -> pd.DataFrame:
    """The covariance for an equation whose intercept is reset, and so offsets its slopes."""
    intercept, periods = setup.reset[name]
    space = Workspace(setup.model.only([name]), setup.data, periods[0], periods[-1])
    right, values = space.model.equations[name].right, space.model.coefficients
    given, base = dict(values), space.values(right).mean()
    moves = pd.DataFrame(np.eye(len(covariance)), covariance.index, covariance.columns)
    for slope in covariance if intercept in covariance else ():
        values[slope] += 1
        moves.loc[intercept, slope] -= space.values(right).mean() - base
        values.update(given)
    return moves @ covariance @ moves.T
