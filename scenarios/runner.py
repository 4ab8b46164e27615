"""A run of any model, from top to bottom.

1. `prepare` opens the scenario and picks its model's study.
2. `Study.of` validates the keys, loads the data, calibrates and builds the model.
3. `run` solves it, and collects the results with a record of how they were made.
"""

from __future__ import annotations

import os
import platform
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from importlib import import_module
from importlib.metadata import version
from typing import Any

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.safe_files import PathLike
from scotmod.data.sheets.spelling import fold
from scotmod.scenarios.progress import Progress, quietly
from scotmod.scenarios.results import possible
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.results.storage import FORMAT_VERSION
from scotmod.scenarios.spec.source import Source, open_scenario
from scotmod.scenarios.studies.study import Findings, Study

MODELS = {
    "amoski": ("amoski.study", "AmoskiStudy"),
    "sfc": ("sfc.study", "SfcStudy"),
    "ukmod": ("ukmod.study", "UkmodStudy"),
    "generational": ("generational.study", "GenerationalStudy"),
    "medium-term": ("medium_term.study", "MediumTermStudy"),
    "income-tax": ("income_tax.study", "IncomeTaxStudy"),
    "blocks": ("static", "StaticStudy"),
    "equations": ("forecast.custom", "CustomStudy"),
}
"""The module and class of each model's study. A run imports only its own."""


def prepare(
    scenario: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any],
    blocks: Mapping[str, Any] | PathLike | None = None,
) -> Study[Any]:
    """Read and validate everything, so that bad input is refused before any solve."""
    return study_of(*opened(scenario, overrides, blocks))


def opened(
    scenario: PathLike | Mapping[str, Any],
    overrides: Mapping[str, Any],
    blocks: Mapping[str, Any] | PathLike | None,
) -> tuple[Source, Mapping[str, Any]]:
    """Open a scenario. Return its settings, and any blocks that were given as functions."""
    if isinstance(blocks, str | os.PathLike):
        overrides, blocks = {**overrides, "blocks": blocks}, None
    return open_scenario(scenario, overrides), blocks or {}


def study_of(source: Source, blocks: Mapping[str, Any]) -> Study[Any]:
    with source.blamed():
        if "model" not in source.settings:
            raise InputError(f"model: is missing. Add it. {suggest('', MODELS)}")
        model = fold(str(source.settings["model"])).replace(" ", "-")
        if model not in MODELS:
            raise InputError(f'model: "{model}" is not available. {suggest(model, MODELS)}')
        module, name = MODELS[model]
        study: type[Study[Any]] = getattr(
            import_module(f"scotmod.scenarios.studies.{module}"), name
        )
        return study.of(source, blocks)


def check(study: Study[Any], progress: Progress = quietly) -> list[Check]:
    """Run the model's own checks, and the check that no result is impossible."""
    return _with_possible(study.check(progress), lambda: study.solve(progress))


def _with_possible(checks: Sequence[Check], solve: Callable[[], Findings]) -> list[Check]:
    """The checks, with the one for impossible results put just before the last.

    `solve` is called only if the study has not made that check itself.
    """
    others = [each for each in checks if each.name != possible.NAME]
    made = [each for each in checks if each.name == possible.NAME]
    if not made:
        found = solve()
        made = [possible.possible(found.table, found.variables)]
    place = max(len(others) - 1, 1)
    return [*others[:place], *made, *others[place:]]


def run(study: Study[Any], progress: Progress = quietly) -> Results:
    """Solve the study, and record what was run, on which files and with which software."""
    found, scenario, name = study.solve(progress), study.scenario, study.files.source.name
    packages = ("scotmod", "pyomo", "casadi", "numpy", "scipy", "pandas")
    info = {
        "format_version": FORMAT_VERSION,
        "name": name,
        "title": scenario.title or name,
        "model": scenario.model,
        "hashes": dict(study.files.hashes),
        "versions": {p: version(p) for p in packages} | {"python": platform.python_version()},
        "solver": scenario.solver,
        "largest_residual": found.residual,
        "checks": [asdict(check) for check in _with_possible(found.checks, lambda: found)],
        "scenario": scenario.model_dump(exclude_none=True) | dict(found.resolved),
        "rows": len(found.table),
        "shocks": list(found.shocks),
        "changes": list(found.changes),
        "setting": found.setting,
        "notes": [*found.notes, *study.files.notes()],
        "data_notes": list(found.data_notes),
        "parameters": found.parameters,
        "variables": {variable: about._asdict() for variable, about in found.variables.items()},
        "layout": found.layout,
    }
    return Results(found.table, info, found.sams, found.tables)
