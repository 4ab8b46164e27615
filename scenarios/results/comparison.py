"""Runs side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.sheets.safe_files import PathLike
from scotmod.scenarios.results.measures import change_measure, ends
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.results.storage import read_results

Runs = Sequence[Results | PathLike] | Mapping[str, Results | PathLike]


def named_runs(runs: Runs) -> dict[str, Results]:
    """Load the runs to compare, each named by its key, its folder or its scenario."""
    if isinstance(runs, str | Path) or len(runs) < 2:
        raise InputError("Give two or more runs to compare: their folders, or their results.")
    given = list(runs.values() if isinstance(runs, Mapping) else runs)
    found = [run if isinstance(run, Results) else read_results(run) for run in given]
    names = [r.info["name"] if isinstance(r, Results) else Path(r).resolve().name for r in given]
    names = list(map(str, runs)) if isinstance(runs, Mapping) else names
    labels = [f"{n} ({k})" if names.count(n) > 1 else n for k, n in enumerate(names, 1)]
    return dict(zip(labels, found, strict=True))


def shows_levels(runs: Mapping[str, Results]) -> bool:
    """Whether to compare levels, because some run has no shock and so no changes."""
    return any(run.info["layout"]["shows"] == "levels" for run in runs.values())


def side_by_side(runs: Mapping[str, Results], periods: Sequence[str | int] = ()) -> pd.DataFrame:
    """The headline results, with a column for each run and period.

    Figures in different units never share a row.
    """
    is_level = shows_levels(runs)
    keys = dict.fromkeys(key for run in runs.values() for key in run.headline_keys)
    rows: dict[tuple[str, str, str], dict[str, Any]] = {}
    columns = []
    for name, run in runs.items():
        when = {str(t): str(t) for t in periods} or ends(run.info["layout"])
        for period in set(when.values()) - set(run.table["period"]):
            raise InputError(
                f'{name} has no period "{period}". Its path is {run.periods[0]} to '
                f"{run.periods[-1]}."
            )
        columns += [f"{name}: {heading}" for heading in when]
        for variable, index in keys:
            if variable in run.info["variables"] and index in run.indices(variable):
                about = run.info["variables"][variable]
                column, unit = ("value", about["units"]) if is_level else change_measure(about)
                path = run.path(variable, index)[column]
                row = {"label": about["label"], "in" if is_level else "change in": unit}
                row = rows.setdefault((variable, index, unit), row)
                row |= {f"{name}: {h}": path.get(t) for h, t in when.items()}
    order = sorted(rows, key=lambda key: list(keys).index(key[:2]))
    labels = pd.MultiIndex.from_tuples([key[:2] for key in order], names=["variable", "index"])
    header = ["label", "in" if is_level else "change in", *columns]
    return pd.DataFrame([rows[key] for key in order], labels, header)


def differences(runs: Mapping[str, Results]) -> pd.DataFrame:
    """The settings, shocks and parameters that are not the same in every run."""
    columns = {}
    for name, run in runs.items():
        info = run.info
        items = {"Model": info["model"], "Shocks": "; ".join(info["shocks"]), **info["setting"]}
        items |= {f"{p['name']} {p['for']}".strip(): f"{p['value']:g}" for p in info["parameters"]}
        items |= {f"Hash of {k}": v[:8] for k, v in info["hashes"].items() if k != "scenario"}
        columns[name] = items | {"Notes": " ".join(run.notes)}
    table = pd.DataFrame(columns).fillna("").rename_axis("What differs")
    return table[table.nunique(axis=1) > 1]
