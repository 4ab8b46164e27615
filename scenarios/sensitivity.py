"""A range for each figure of a brief, from runs that change one assumption at a time."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.scenarios import runner
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.brief.whole import RANGES, figures_of
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.studies.study import Study
from scotmod.solver import ModelError

_COLUMNS = ["input", "case", "figure", "in", "when", "value"]


def run_with_ranges(study: Study[Any], blocks: Mapping[str, Any], progress: Progress) -> Results:
    """The study's own results, with the table "Ranges".

    A case that has no solution, or fails a check, is left out and named.
    """
    source = study.files.source
    with source.blamed():
        variants = study.variants()
    central = runner.run(study, progress)
    columns, rows, left_out = figures_of(central).columns, [], {}
    quick = _quick(source)
    for done, (name, case, overrides) in enumerate(variants):
        progress("Sensitivity", done, len(variants))
        try:
            found = figures_of(_sound(quick.overriding(overrides), blocks))
            if len(found.columns) != len(columns):
                raise ModelError("Its results are for other periods.")
        except (InputError, ModelError) as error:
            left_out[f"{name} ({case})"] = str(error).removeprefix(f"{source.place}: ")
            continue
        rows += [
            (name, case, line.label, line.unit, when, value)
            for line in found.lines
            for when, value in zip(columns, line.values, strict=True)
        ]
    notes = [f"Left out of the ranges: {case}. {why}" for case, why in left_out.items()]
    about = {"runs": len(variants) - len(left_out), "left_out": list(left_out)}
    info = {**central.info, "sensitivity": about, "notes": [*central.info["notes"], *notes]}
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"value": float})
    return replace(central, info=info, tables={**central.tables, RANGES: table})


def _quick(source: Source) -> Source:
    """The scenario without `explain` and `draws`, which are slow and not used in a brief."""
    needless = {"explain": False, "draws": 0}
    return source.overriding({k: v for k, v in needless.items() if k in source.settings})


def _sound(source: Source, blocks: Mapping[str, Any]) -> Results:
    results = runner.run(runner.study_of(source, blocks))
    if failed := [check.name for check in results.checks if not check.passed]:
        raise ModelError(f'It fails the check "{failed[0]}".')
    return results
