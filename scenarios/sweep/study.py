"""A sweep from its settings to its results."""

from __future__ import annotations

import hashlib
import json
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError, suggest
from scotmod.data.sam.matrix import Sam
from scotmod.data.sheets.safe_files import read_bytes
from scotmod.scenarios import runner
from scotmod.scenarios.progress import Progress
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.results import Results
from scotmod.scenarios.spec.schema import Scenario
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.spec.sweep_keys import Sweep
from scotmod.scenarios.spec.validation import validate
from scotmod.scenarios.studies.study import Study
from scotmod.scenarios.sweep.design import Design, Run
from scotmod.scenarios.sweep.pools import pool_of
from scotmod.scenarios.sweep.store import store_in
from scotmod.scenarios.sweep.summary import Summary
from scotmod.scenarios.sweep.worker import Job
from scotmod.solver import SolveError

_MOST_LISTED = 2000
"""With more runs than this, they are listed in runs.csv alone, so that memory stays flat."""
_MOST_TRIALS = 20


def with_design(source: Source, vary: Mapping[str, Iterable[Any]], draws: int | None) -> Source:
    """The scenario with the caller's grid and number of draws in place of its own."""
    if vary:
        grid = {k: [v] if isinstance(v, str | int | float) else list(v) for k, v in vary.items()}
        source = source.overriding({"sweep.vary": []}).overriding({"sweep.vary": grid})
    return source if draws is None else source.overriding({"sweep.draws": draws})


@contextmanager
def swept(
    source: Source,
    blocks: Mapping[str, Any],
    folder: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> Iterator[tuple[Results, Summary]]:
    """Run a sweep. Yield the scenario's own results with the sweep's tables, and the summary.

    `folder` keeps finished runs. The summary can list every run while this context is open.
    """
    with source.blamed():
        keys = validate(Scenario, {"sweep": source.settings.get("sweep", {})}).sweep or Sweep()
        design = Design(keys, source.overridden)
    if "solver" not in source.overridden and source.settings.get("solver", "ipopt") == "ipopt":
        source = source.overriding({"solver": "newton"})
    with ExitStack() as stack, ExitStack() as working:
        pool = working.enter_context(pool_of(workers, scheduler, design.count))
        with source.blamed():
            design.draw()
        progress("The scenario as it stands", 0, 1)
        study = runner.study_of(source, blocks)
        _try_inputs(study, blocks, design)
        central = runner.run(study)
        job = _job(source, blocks, keys, central)
        kept = folder or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        store = stack.enter_context(store_in(kept))

        def key_of(run: Run) -> str:
            return _hash([job.digest, list(run.overrides.items())])

        done = resumed = sum(store.has_solved(key_of(run)) for run in design.runs())
        progress("Runs", done, design.count)
        tasks = ((key_of(run), run.overrides) for run in design.runs())
        for records in pool.make(job, (task for task in tasks if not store.has_solved(task[0]))):
            store.keep(records)
            progress("Runs", done := done + len(records), design.count)
        working.close()
        progress("Summing up", 0, 1)
        periods = list(central.info["layout"]["columns"].values())
        summary = Summary(design, lambda run: store[key_of(run)], periods)
        if summary.failed.total() == design.count:
            raise SolveError(f"Every run failed. The first: {next(iter(summary.failed))}")
        tables = summary.tables()
        if design.count <= _MOST_LISTED or not folder:
            header, lines = summary.runs()
            tables["Runs"] = pd.DataFrame(list(lines), columns=header)
        about = {
            "varied": design.varied,
            "drawn": {k: d.model_dump(exclude_none=True) for k, d in design.distributions.items()},
            "draws": design.draws,
            "runs": design.count,
            "failed": summary.failed.total(),
            "resumed": resumed,
        }
        notes = [*central.info["notes"], *_notes(summary, design, central)]
        checks = [*central.info["checks"], *map(asdict, _checks(summary, design))]
        info = {**central.info, "sweep": about, "notes": notes, "checks": checks}
        yield replace(central, info=info, tables=tables | dict(central.tables)), summary


def _try_inputs(study: Study[Any], blocks: Mapping[str, Any], design: Design) -> None:
    """Refuse a key, word or file that no run could use, and so find the files that runs need.

    A number that is out of range is only a run that fails.
    """

    def needs(run: Run) -> set[tuple[str, str]]:
        return {(k, "" if type(v) in (int, float) else repr(v)) for k, v in run.values.items()}

    met: set[tuple[str, str]] = set()
    faults: dict[tuple[str, str], InputError] = {}
    for case in range(len(design.cases)):
        for run in islice(design.runs(case), min(design.draws, 1), _MOST_TRIALS):
            if needs(run) <= met:
                break
            try:
                if not study.accepts(source := study.files.source.overriding(run.overrides)):
                    runner.study_of(source, blocks)
                met |= needs(run)
            except InputError as error:
                faults = dict.fromkeys(needs(run), error) | faults
    for need in faults.keys() - met:
        raise faults[need]


def _job(source: Source, blocks: Mapping[str, Any], keys: Sweep, central: Results) -> Job:
    reported = central.info["variables"]
    for name in keys.report:
        if name not in reported:
            raise InputError(f'sweep.report: "{name}" is not a result. {suggest(name, reported)}')
    settings = {key: value for key, value in source.settings.items() if key != "sweep"}
    files = {k: (path.name, read_bytes(path)) for k, path in source.files.items() if path.is_file()}
    # A function cannot be hashed by what it does, so runs made with one are never used again.
    digest = _hash(
        [
            settings,
            sorted((k, hashlib.sha256(contents).hexdigest()) for k, (_, contents) in files.items()),
            *[[label, [held[1:] for held in tables]] for label, tables in source.folders.items()],
            central.info["versions"],
            _hash(central.table["value"].tolist()),
            keys.report,
            uuid.uuid4().hex * bool(blocks),
        ]
    )
    release = central.info["versions"]["scotmod"]
    folders = {
        label: [held._replace(path=held.path.absolute()) for held in tables]
        for label, tables in source.folders.items()
    }
    return Job(
        digest,
        release,
        source.name,
        settings,
        source.overridden,
        files,
        blocks,
        keys.report,
        folders,
    )


def _hash(value: Any) -> str:
    def otherwise(item: Any) -> Any:
        return [item.fingerprint(), item.groups] if isinstance(item, Sam) else str(item)

    return hashlib.sha256(json.dumps(value, default=otherwise).encode()).hexdigest()


def _checks(summary: Summary, design: Design) -> list[Check]:
    """A sweep fails if any of its runs fails a check. The gap is the share of runs that do."""
    if not (count := summary.unsound.total()):
        return []
    detail = (
        f'{count:,} of {design.count:,} runs fail "{next(iter(summary.unsound))}" or another, and '
        "are still in the results: see failed_checks in the table of runs"
    )
    return [Check("Every run of the sweep passes its checks", count / design.count, detail, 0.0)]


def _notes(summary: Summary, design: Design, central: Results) -> list[str]:
    notes = []
    if failed := summary.failed.total():
        notes.append(
            f"Warning: {failed:,} of {design.count:,} runs failed and are left out"
            f"{', which may bias the intervals' * bool(design.draws)}. The table of runs has "
            f"each reason. The first: {next(iter(summary.failed))}"
        )
    own = [(note, n) for note, n in summary.notes.most_common() if note not in central.notes]
    own.sort(key=lambda pair: not pair[0].startswith("Warning"))
    notes += [f"In {count:,} of {design.count:,} runs: {note}" for note, count in own[:5]]
    return notes + [f"Some runs have {len(own) - 5} other notes."] * (len(own) > 5)
