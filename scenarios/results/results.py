"""The results of a run."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scotmod.data.charts.kinds import Chart
from scotmod.data.errors import InputError, some, suggest
from scotmod.scenarios.results.brief.whole import brief_of
from scotmod.scenarios.results.checks import Check, failures
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.headline import headline
from scotmod.scenarios.results.measures import (
    LONG_RUN,
    change_measure,
    shown_measure,
)
from scotmod.scenarios.results.plots import plot


@dataclass(frozen=True, eq=False, repr=False)
class Results(Figures):
    """Every reported variable in every period, beside its baseline.

    `table` has the columns of results.csv, and `info` holds what run.json does. `sams` are the
    SAMs after the shock, by period, and `tables` are a model's own, such as a forecast's "Outlook".
    """

    _inputs: frozenset[Path] = field(default=frozenset(), kw_only=True)
    """The files that the run read, so that `write_results` cannot replace one."""

    @property
    def notes(self) -> list[str]:
        """What a reader of these results should know."""
        return [*failures(self.checks), *self.info["notes"]]

    @property
    def checks(self) -> list[Check]:
        """The quick checks that every run makes."""
        return [Check(**check) for check in self.info["checks"]]

    @property
    def headline(self) -> str:
        """The main result in a sentence."""
        return headline(self)

    @property
    def brief(self) -> str:
        """The page of plain English that the report opens with, as text."""
        return str(brief_of(self))

    def value(self, variable: str, index: str = "", *, period: int | str) -> float:
        """A variable's level in a period, or in "long_run"."""
        return float(self._at(variable, index, period)["value"])

    def pct_change(self, variable: str, index: str = "", *, period: int | str) -> float:
        """A variable's per cent change from its baseline in a period, or in "long_run"."""
        change = self._at(variable, index, period)["pct_change"]
        if pd.isna(change):
            raise InputError(f"The baseline of {variable} is zero, so it has no per cent change.")
        return float(change)

    def present_value(
        self,
        variable: str,
        index: str = "",
        *,
        rate: float | None = None,
        periods: int | None = None,
    ) -> float:
        """Σ (value − baseline) / (1 + rate)^years, over the first `periods`, in the variable's
        units.

        By default the sum covers the whole path, at the scenario's `discount_rate`.
        """
        changes = self.path(variable, index)["change"].drop(LONG_RUN, errors="ignore").to_numpy()
        rate = self.info["scenario"]["discount_rate"] if rate is None else rate
        if not 0 <= rate < 1:
            raise InputError(
                f"A discount rate is at least 0 and below 1, such as 0.035, not {rate}."
            )
        if periods is not None and not 1 <= periods <= len(changes):
            raise InputError(
                f"The path has {len(changes)} periods, so it has no sum over {periods}."
            )
        changes = changes[:periods]
        years = np.arange(1.0, len(changes) + 1) / self.info["layout"].get("periods_a_year", 1)
        return float(changes @ (1 + rate) ** -years)

    def summary(self) -> pd.DataFrame:
        """The headline table in a few periods: changes from the baseline or, with no
        shock, levels.
        """
        layout, rows = self.info["layout"], []
        for variable, index in self.headline_keys:
            column, unit = shown_measure(self.info, variable)
            path = self.path(variable, index)[column]
            rows.append(
                {
                    "label": self.info["variables"][variable]["label"],
                    "in" if column == "value" else "change in": unit,
                    **{heading: path.get(period) for heading, period in layout["columns"].items()},
                }
            )
        keys = pd.MultiIndex.from_tuples(self.headline_keys, names=["variable", "index"])
        return pd.DataFrame(rows, index=keys)

    def frame(self, variable: str, column: str | None = None) -> pd.DataFrame:
        """One variable with a row a period and a column an index, the total as "total".

        `column` is one of `path`'s. By default it is what the summary shows.
        """
        paths = {index or "total": self.path(variable, index) for index in self.indices(variable)}
        column = column or shown_measure(self.info, variable)[0]
        if column not in self._by_period:
            raise InputError(f'No column "{column}". {suggest(column, self._by_period)}')
        return pd.DataFrame({name: path[column] for name, path in paths.items()})

    def plot(self, variable: str | None = None, index: str | None = None) -> Chart:
        """Chart a variable's path, or bars for its sectors, or a fan where there are draws.

        By default the variable is the first in the summary.
        """
        return plot(self, variable or self.headline_keys[0][0], index)

    def measure(self, variable: str) -> tuple[str, str]:
        """The column of `path` that a variable's change is best read from, and its unit."""
        return change_measure(self.info["variables"][variable])

    def __repr__(self) -> str:
        return f"<Results of {self.info['name']}: {some(list(self.info['variables']), 6)}>"

    def _repr_html_(self) -> str:
        brief = brief_of(self)
        words = [*brief.changes, " ".join(brief.answer), *self.notes]
        table = self.summary().to_html(float_format="{:z,.3f}".format, na_rep="")
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in words)
        title = f"<h4>{escape(self.info['title'])}</h4>"
        return f'<div class="tex2jax_ignore">{title}{paragraphs}{table}</div>'

    def _at(self, variable: str, index: str, period: int | str) -> Any:
        path = self.path(variable, index)
        if str(period) not in path.index:
            raise InputError(f'{variable} has no period "{period}". {suggest(period, path.index)}')
        return path.loc[str(period)]
