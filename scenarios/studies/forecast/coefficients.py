"""A time-series model's equations and coefficients, as a scenario changes or estimates them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.series.dates import frequency_of, period
from scotmod.models.timeseries import Model, estimate

Origins = dict[str, tuple[str, str]]
"""For each coefficient: whether it is published, estimated or assumed, and its source."""


def add_equations(
    model: Model, paths: Sequence[Path], blocks: Mapping[str, Any], *, replace: bool = False
) -> None:
    """Read the user's files of equations, and then run their Python blocks."""
    for path in paths:
        model.read(path, replace=replace)
    for block in blocks.values():
        block(model)
    model.check()


def sample_of(
    dates: Sequence[Any] | None, first: pd.Period, last: pd.Period
) -> tuple[pd.Period, pd.Period]:
    """The estimation sample: the scenario's two dates, or else `first` and `last`."""
    if dates is None:
        return first, last
    start, end = (period(date, frequency_of(first), last=bool(k)) for k, date in enumerate(dates))
    if end < start:
        raise InputError(f"sample: it ends ({end}) before it starts ({start}).")
    return start, end


def reestimate(
    model: Model, data: pd.DataFrame, sample: tuple[pd.Period, pd.Period], only: str | None = None
) -> Origins:
    """Put estimates into the model, for one equation or for all that list coefficients."""
    origins = Origins()
    _refuse_namesakes(model)
    for name in [n for n, e in model.equations.items() if e.estimated and only in (None, n)]:
        fit = estimate(model, name, data, *sample)
        model.set_coefficients(fit.coefficients["estimate"])
        how = f"{fit.method}, {fit.residuals.index[0]} to {fit.residuals.index[-1]}"
        origins |= dict.fromkeys(fit.coefficients.index, ("estimated", how))
    return origins


def _refuse_namesakes(model: Model) -> None:
    """Refuse a coefficient name used twice, since one estimate would overwrite the other."""
    listed = [
        (name, e.place) for e in model.equations.values() for name in dict.fromkeys(e.estimated)
    ]
    for name in dict.fromkeys(name for name, _ in listed):
        estimated = [place for own, place in listed if own == name]
        for places, verb in ((estimated, "estimated"), (model.declared.get(name, []), "given")):
            if len(places) > 1:
                raise InputError(
                    f"The coefficient {name} is {verb} twice ({places[0]}; {places[1]}), and can "
                    "take only one estimate. Give each equation's coefficients names of their own."
                )


def set_parameters(model: Model, parameters: Mapping[str, float]) -> Origins:
    """Put the scenario's own coefficients into the model."""
    try:
        model.set_coefficients(parameters)
    except InputError as error:
        raise InputError(f"parameters: {error}") from None
    return {name.upper(): ("assumed", "Set in the scenario") for name in parameters}
