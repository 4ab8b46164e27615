"""Running and checking a scenario of any model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import pandas as pd

from scotmod.data.errors import InputError, suggest
from scotmod.data.files import PathLike
from scotmod.data.text import fold
from scotmod.scenarios.amoski.study import AmoskiStudy
from scotmod.scenarios.checks import Check
from scotmod.scenarios.files import Source, open_scenario
from scotmod.scenarios.forecast.custom import custom_study
from scotmod.scenarios.generational.study import GenerationalStudy
from scotmod.scenarios.listing import Listing
from scotmod.scenarios.medium_term.study import MediumTermStudy
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results import Results
from scotmod.scenarios.sfc.study import SfcStudy
from scotmod.scenarios.ukmod.study import UkmodStudy


class Study(Protocol):
    """A scenario with its data read and its model built, but nothing solved."""

    def run(self, progress: Progress) -> Results: ...

    def check(self, progress: Progress) -> list[Check]: ...

    def estimate(self) -> dict[str, pd.DataFrame]: ...

    def equations(self) -> Listing: ...


MODELS: dict[str, Callable[[Source, Mapping[str, Any]], Study]] = {
    "amoski": AmoskiStudy,
    "sfc": SfcStudy,
    "ukmod": UkmodStudy,
    "generational": GenerationalStudy,
    "medium-term": MediumTermStudy,
    "equations": custom_study,
}


def prepare(
    scenario: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any],
    blocks: Mapping[str, Any] | None = None,
) -> Study:
    """Read and validate everything, so that bad input is refused before any solve."""
    source = open_scenario(scenario, overrides)
    try:
        if "model" not in source.settings:
            raise InputError(f"model: is missing. Add it. {suggest('', MODELS)}")
        model = fold(str(source.settings["model"])).replace(" ", "-")
        if model not in MODELS:
            raise InputError(f'model: "{model}" is not available. {suggest(model, MODELS)}')
        return MODELS[model](source, blocks or {})
    except InputError as error:
        raise InputError(f"{source.place}: {error}") from error
