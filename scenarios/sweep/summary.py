"""A sweep's runs as tables: intervals, and how much each drawn input matters."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scotmod.scenarios.results.checks import failed_in
from scotmod.scenarios.results.measures import percent_change
from scotmod.scenarios.sweep.design import Design, Run
from scotmod.scenarios.sweep.worker import Record

Array = NDArray[np.float64]
PERCENTILES = (5, 25, 50, 75, 95)
_KEYS = ["variable", "index", "period", "measure", "in"]
_AT_ONCE = 1_000_000
"""The most figures held in memory. Beyond that, a case is read again for each part of its rows."""
_RUNS_A_TERM = 5


class Summary:
    """A sweep's tables. Each run's figures, and each input's share, are given for `periods`."""

    def __init__(
        self, design: Design, record_of: Callable[[Run], Record], periods: Sequence[str]
    ) -> None:
        self._design, self._record_of, self._periods = design, record_of, periods
        self.failed: Counter[str] = Counter()
        self.notes: Counter[str] = Counter()
        self.unsound: Counter[str] = Counter()
        """Runs that solved but failed a check, counted by the checks' names."""
        self._rows: list[str] = []
        self._frames: list[pd.DataFrame] = []
        for case in range(len(design.cases)):
            records = (record_of(run) for run in design.runs(case))
            self._rows.append(next((r.rows for r in records if not r.error), "[]"))
            self._frames.append(pd.DataFrame(json.loads(self._rows[-1]), columns=_KEYS))
        for _, record in self._records():
            self.failed.update([record.error] * bool(record.error))
            self.notes.update(json.loads(record.notes))
            self.unsound.update(filter(None, [_failed_checks(record)]))

    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables "Sweep", with a row for each result and case, and "Importance".

        The column `central` is the result with no draw.
        """
        intervals, shares = [], []
        for case, values in enumerate(self._design.cases):
            labels = {key: _plain(value) for key, value in values.items()}
            step = max(1, _AT_ONCE // (1 + self._design.draws))
            for first in range(0, len(self._frames[case]), step):
                rows = self._frames[case].iloc[first : first + step]
                figures = np.array([f[rows.index] for _, _, f in self._figures(case)])
                rows = pd.concat([pd.DataFrame(labels, rows.index), rows], axis=1)
                intervals.append(rows.assign(central=figures[0], **_spread(figures[1:])))
                shown = rows["period"].isin(self._periods).to_numpy()
                shares.append(self._importance(rows[shown], figures[1:, shown]))
        found = {"Sweep": intervals, "Importance": shares}
        tables = {name: pd.concat(parts, ignore_index=True) for name, parts in found.items()}
        return {name: table for name, table in tables.items() if len(table)}

    def runs(self) -> tuple[list[str], Iterable[list[Any]]]:
        """A header, and a line a run: its inputs, why it failed if it did, and its figures."""
        inputs = [*self._design.varied, *self._design.distributions]
        shown = [
            {
                f"{' '.join(filter(None, row[:3]))} ({row[3]})": k
                for k, row in enumerate(frame.to_numpy().tolist())
                if row[2] in self._periods
            }
            for frame in self._frames
        ]
        names = list(dict.fromkeys(name for positions in shown for name in positions))

        def lines() -> Iterator[list[Any]]:
            for case, positions in enumerate(shown):
                for run, error, figures in self._figures(case):
                    cells = figures.tolist()
                    given = [_plain(run.values.get(key)) for key in inputs]
                    found = [cells[positions[n]] if n in positions else None for n in names]
                    checks = [_failed_checks(self._record_of(run))] if self.unsound else []
                    yield [run.draw, *given, error, *found, *checks]

        return ["draw", *inputs, "error", *names, *["failed_checks"] * bool(self.unsound)], lines()

    def _records(self, case: int | None = None) -> Iterator[tuple[Run, Record]]:
        for run in self._design.runs(case):
            record = self._record_of(run)
            if not record.error and record.rows != self._rows[run.case]:
                record = Record(error="Its results are not of the same kind as the other draws'.")
            yield run, record

    def _figures(self, case: int) -> Iterator[tuple[Run, str, Array]]:
        """Each run's figures in their own measure. NaN stands for none."""
        measures = self._frames[case]["measure"].to_numpy()
        is_level, is_percent = measures == "value", measures == "pct_change"
        for run, record in self._records(case):
            if record.error:
                yield run, record.error, np.full(len(measures), np.nan)
                continue
            before, after = np.frombuffer(record.numbers, "<f8").reshape(2, -1)
            change = np.where(is_percent, percent_change(before, after), after - before)
            yield run, "", np.where(is_level, after, change) + 0.0

    def _importance(self, rows: pd.DataFrame, figures: Array) -> pd.DataFrame:
        """Each input's own share of a result's variance: its first-order Sobol index.

        The result is regressed on Legendre polynomials in each input's quantile, which are
        uncorrelated. What they leave is the inputs acting together, and any roughness.
        """
        inputs, solved = list(self._design.distributions), ~np.isnan(figures).all(axis=1)
        degree = min(3, int(solved.sum()) // (_RUNS_A_TERM * len(inputs))) if inputs else 0
        if not degree:
            return pd.DataFrame()
        figures = figures[solved]
        moves = figures.std(axis=0) > 1e-9 * (1 + np.abs(figures).max(axis=0))
        centred = figures[:, moves] - figures[:, moves].mean(axis=0)
        terms = np.polynomial.legendre.legvander(2 * self._design.quantiles[solved] - 1, degree)
        terms = terms[:, :, 1:] - terms[:, :, 1:].mean(axis=0)
        slopes = np.linalg.lstsq(terms.reshape(len(terms), -1), centred)[0]
        slopes = slopes.reshape(len(inputs), degree, -1)
        parts = np.array([(terms[:, k] @ slopes[k]).var(axis=0) for k in range(len(inputs))])
        rest = (centred - np.einsum("nkd,kdr->nr", terms, slopes, optimize=True)).var(axis=0)
        shares = np.vstack([parts, rest])
        ways = np.vstack([np.where(slopes[:, 0] > 0, "raises", "lowers"), [[""] * len(rest)]])
        table = rows[moves].drop(columns=["measure", "in"])
        return table.loc[table.index.repeat(len(shares))].assign(
            input=[*inputs, "(together)"] * len(table),
            share=(shares / shares.sum(axis=0)).T.ravel(),
            direction=ways.T.ravel(),
        )


def _failed_checks(record: Record) -> str:
    return "; ".join(failed_in(json.loads(record.notes)))


def _spread(figures: Array) -> dict[str, Any]:
    """The count, mean, standard deviation and percentiles of the draws that solved."""
    if not len(figures):
        return {}
    table = pd.DataFrame(figures)
    found = {"draws": table.count(), "mean": table.mean(), "sd": table.std()}
    found |= {f"p{p}": table.quantile(p / 100) for p in PERCENTILES}
    return {name: column.to_numpy() for name, column in found.items()}


def _plain(value: Any) -> Any:
    """A list, a table or a truth value goes in one cell, as text."""
    return json.dumps(value) if isinstance(value, list | dict | bool) else value
