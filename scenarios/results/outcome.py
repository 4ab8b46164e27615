"""The bare numbers of a run, which is all that a sweep keeps of it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scotmod.scenarios.results.results import Results

Row = tuple[str, str, str]
"""A variable, an index and a period."""


class Outcome(NamedTuple):
    """A run's baseline and shocked values by row. `info` has its "variables" and "layout"."""

    rows: list[Row]
    baseline: NDArray[np.float64]
    value: NDArray[np.float64]
    info: Mapping[str, Any]
    notes: list[str]


def outcome_of(results: Results) -> Outcome:
    table = results.table
    rows = list(zip(*[table[key].tolist() for key in ("variable", "index", "period")], strict=True))
    before, after = table["baseline"].to_numpy(), table["value"].to_numpy()
    return Outcome(rows, before, after, results.info, results.notes)
