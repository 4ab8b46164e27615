"""A first scenario for an EViews workfile."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scotmod.data.errors import InputError
from scotmod.data.series.dates import frequency_of, period, written
from scotmod.data.series.workfile import Workfile
from scotmod.models.timeseries import Model

_KEYS = ("start", "periods", "eviews_model")
_TEXT = """\
# {name}, an EViews model, on the series in its workfile.
model = "equations"
equations = {file}
eviews_model = "{name}"
data = {file}
start = "{start}"
periods = {periods}

# report = ["{endogenous}"]  # the series that the summary leads with
# rates = []  # the series whose changes are shown in points

# [[shock]]
# variable = "{exogenous}"
# percent = 1
"""


def scenario_text(workfile: Workfile, folder: Path, settings: Mapping[str, Any]) -> str:
    """The text of a scenario that runs a workfile's model to the end of the workfile.

    It starts at `start`, which by default is where the endogenous series end.
    """
    if others := [key for key in settings if key not in _KEYS]:
        raise InputError(
            f"{others[0]}: only {', '.join(_KEYS)} can be set here. Edit the new file."
        )
    page, found = workfile.model(settings.get("eviews_model"))
    model, data = Model().read_workfile(workfile, found.name), page.data
    if data is None:
        raise InputError(
            f"{workfile.path}: {found.name} is not on a page of years, quarters or months."
        )
    model.check(data.columns)
    lags = [leaf.lag for equation in model.equations.values() for leaf in equation.leaves()]
    last = data.index[-1] + min(0, *lags)
    if "start" in settings:
        start = period(settings["start"], frequency_of(data.index))
    else:
        history = data.reindex(columns=model.endogenous).loc[:last].dropna(axis=1, how="all")
        complete = history.dropna().index
        if not len(complete) or complete[-1] == last:
            raise InputError(
                f"{workfile.path}: does not show where history ends. Give the first period to "
                f"solve, as in --set start={written(data.index[len(data) // 2])}."
            )
        start = complete[-1] + 1
    try:
        file = Path(os.path.relpath(workfile.path, folder))
    except ValueError:  # on another drive
        file = workfile.path.absolute()
    levers = [name for name in model.exogenous if name not in model.add_factors]
    return _TEXT.format(
        name=found.name,
        file=json.dumps(file.as_posix(), ensure_ascii=False),
        start=written(start),
        periods=settings.get("periods", max(last.ordinal - start.ordinal + 1, 1)),
        endogenous=model.endogenous[0],
        exogenous=(levers or model.endogenous)[0],
    )
