"""Making runs, in this process or in one that shares no disk with it."""

from __future__ import annotations

import json
import tempfile
import threading
import time
from collections.abc import Hashable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from scotmod.data.errors import InputError
from scotmod.data.official.folder import Held
from scotmod.scenarios.results.measures import is_headline, shown_measure
from scotmod.scenarios.results.outcome import Outcome, Row, outcome_of
from scotmod.scenarios.runner import run, study_of
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.studies.study import Study
from scotmod.solver import ModelError
from scotmod.solver.translation import Translation, keeping


@dataclass(frozen=True)
class Job:
    """All that a worker needs. `files` are each input's name and contents, as in `Source.files`.
    `folders` are as in `Source.folders`: the files that runs took from them are among `files`.

    `digest` is a hash of whatever could change a result.
    """

    digest: str
    version: str
    name: str
    settings: dict[str, Any]
    overridden: set[str]
    files: dict[str, tuple[str, bytes]]
    blocks: Mapping[str, Any]
    report: list[str]
    folders: dict[str, list[Held]] = field(default_factory=dict)


class Record(NamedTuple):
    """One run: its rows as JSON, their baselines and then their values, and its notes as JSON.

    A row is (variable, index, period, measure, unit). A run that failed has only its `error`.
    """

    rows: str = "[]"
    numbers: bytes = b""
    notes: str = "[]"
    error: str = ""


class Worker:
    """Makes a job's runs, reusing the built model or else its compiled equations."""

    def __init__(self, job: Job) -> None:
        if job.version != version("scotmod"):
            raise InputError(
                f"A worker has scotmod {version('scotmod')}, and this is {job.version}. "
                "Install the same on every machine."
            )
        self.job, self._folders = job, ExitStack()
        self._source = Source(job.name, job.name, job.settings, overridden=job.overridden)
        for label, (name, contents) in job.files.items():
            folder = self._folders.enter_context(tempfile.TemporaryDirectory(prefix="scotmod-"))
            copy = self._source.files[label] = Path(folder, name)
            copy.write_bytes(contents)
        for label, tables in job.folders.items():
            self._source.folders[label] = [
                held._replace(path=self._source.files.get(label + held.name, held.path))
                for held in tables
            ]
        self._study: Study[Any] | None = None
        self._translations: dict[Hashable, Translation] = {}
        self._chosen: tuple[list[Row], list[int], str] = [], [], "[]"

    def close(self) -> None:
        self._folders.close()

    def make(self, batch: Sequence[Mapping[str, Any]]) -> tuple[list[Record], float]:
        """A record for each set of overrides, and the seconds that the last one took."""
        records = []
        for overrides in batch:
            start = time.perf_counter()
            try:
                with keeping(self._translations):
                    records.append(self._record(self._outcome(self._source.overriding(overrides))))
            except (InputError, ModelError) as error:
                records.append(Record(error=str(error).removeprefix(f"{self.job.name}: ")))
            except Exception as error:  # such as a division by zero in a user's block
                records.append(Record(error=f"{type(error).__name__}: {error}"))
        return records, time.perf_counter() - start

    def _outcome(self, source: Source) -> Outcome:
        if self._study and (found := self._study.outcome_of(source)):
            return found
        study = study_of(source, self.job.blocks)
        if found := study.outcome_of(source):
            self._study = study
            return found
        return outcome_of(run(study))

    def _record(self, outcome: Outcome) -> Record:
        if outcome.rows is not self._chosen[0]:  # a study that is used again gives the same list
            self._chosen = outcome.rows, *self._choose(outcome)
        _, kept, rows = self._chosen
        numbers = np.concatenate([outcome.baseline[kept], outcome.value[kept]]).astype("<f8")
        return Record(rows, numbers.tobytes(), json.dumps(outcome.notes))

    def _choose(self, outcome: Outcome) -> tuple[list[int], str]:
        """The positions of the rows that the sweep reports, and those rows as JSON."""
        info, named = outcome.info, self.job.report
        wanted = {*(named or info["layout"]["headline"])}
        kept = [
            k
            for k, (variable, index, _) in enumerate(outcome.rows)
            if variable in wanted and (named or is_headline(info["layout"], variable, index))
        ]
        measures = {name: shown_measure(info, name) for name in wanted & info["variables"].keys()}
        return kept, json.dumps([(*outcome.rows[k], *measures[outcome.rows[k][0]]) for k in kept])


_one_at_a_time = threading.Lock()
_resident: list[Worker] = []


def work(job: Job, batch: Sequence[Mapping[str, Any]]) -> tuple[list[Record], float]:
    """Make a batch of runs in a worker process. Threads take turns, since they share one model."""
    with _one_at_a_time:
        if _resident and _resident[0].job.digest != job.digest:
            _resident.pop().close()
        if not _resident:
            _resident.append(Worker(job))
        return _resident[0].make(batch)
