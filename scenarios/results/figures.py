"""A run's figures, and finding one variable among them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotmod.data.errors import InputError, suggest
from scotmod.data.sam.matrix import Sam
from scotmod.scenarios.results.measures import (
    LONG_RUN,
    is_headline,
    percent_change,
)

COLUMNS = ["variable", "index", "period", "baseline", "value", "pct_change"]


@dataclass(frozen=True, eq=False, repr=False)
class Figures:
    """A run's numbers, for headlines and charts. Its subclass `Results` describes the fields."""

    table: pd.DataFrame
    info: Mapping[str, Any]
    sams: Mapping[str, Sam] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def periods(self) -> list[str]:
        """The periods of the path. The long run is not one of them."""
        return [period for period in self._periods if period != LONG_RUN]

    @cached_property
    def _periods(self) -> list[str]:
        return list(self.table["period"].unique())

    @cached_property
    def headline_keys(self) -> list[tuple[str, str]]:
        """The variable and index of each row of the summary."""
        layout = self.info["layout"]
        keys = [key for key in self._positions if is_headline(layout, *key)]
        return sorted(keys, key=lambda key: layout["headline"].index(key[0]))

    def indices(self, variable: str) -> list[str]:
        """A variable's indices. An empty one is a scalar or a total."""
        if found := [index for name, index in self._positions if name == variable]:
            return found
        raise InputError(f'No result "{variable}". {suggest(variable, self.info["variables"])}')

    def path(self, variable: str, index: str = "") -> pd.DataFrame:
        """One variable's baseline, value, change and per cent change, by period."""
        if (variable, index) not in self._positions:
            indices = self.indices(variable)
            hint = (
                "It takes no index." if indices == [""] else suggest(index, filter(None, indices))
            )
            raise InputError(f'{variable} has no index "{index}". {hint}')
        return self._by_period.take(self._positions[variable, index])

    @cached_property
    def _by_period(self) -> pd.DataFrame:
        rows = self.table.assign(change=self.table["value"] - self.table["baseline"])
        return rows.set_index("period")[["baseline", "value", "change", "pct_change"]]

    @cached_property
    def _positions(self) -> dict[tuple[str, str], list[int]]:
        positions: dict[tuple[str, str], list[int]] = {}
        for key, rows in runs_of(self.table):
            positions.setdefault(key, []).extend(range(rows.start, rows.stop))
        return positions


def runs_of(table: pd.DataFrame) -> Iterator[tuple[tuple[str, str], slice]]:
    """Each (variable, index) of a long table, with the slice of consecutive rows that it fills."""
    names, indices = (np.asarray(table[c], dtype=object) for c in ("variable", "index"))
    changes = np.flatnonzero((names[1:] != names[:-1]) | (indices[1:] != indices[:-1])) + 1
    for start, end in pairwise([0, *changes.tolist(), len(names)] if len(names) else []):
        yield (names[start], indices[start]), slice(start, end)


def tabulate(
    keys: Sequence[tuple[str, str]],
    periods: Sequence[str],
    baseline: NDArray[np.float64],
    value: NDArray[np.float64],
) -> pd.DataFrame:
    """The long table, from arrays with a row a key and a column a period.

    A value that has moved from a baseline of zero has no per cent change, and gets NA.
    """
    baseline, value = baseline.ravel(), value.ravel()
    change = percent_change(baseline, value)
    columns = [
        np.array([variable for variable, _ in keys], object).repeat(len(periods)),
        np.array([index for _, index in keys], object).repeat(len(periods)),
        np.tile(np.array(periods, object), len(keys)),
        baseline,
        value,
        pd.arrays.FloatingArray(change, np.isnan(change)),
    ]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
