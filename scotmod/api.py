"""The commands, as Python functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.safe_files import PathLike, require_ending, writing
from scotmod.scenarios.progress import Progress, quietly
from scotmod.scenarios.results.checks import Check, failures
from scotmod.scenarios.spec.source import BUNDLED

if TYPE_CHECKING:
    import pandas as pd

    from scotmod.scenarios.results.comparison import Runs
    from scotmod.scenarios.results.equation_listing import Listing
    from scotmod.scenarios.results.results import Results


def run(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    out: PathLike | None = None,
    blocks: Mapping[str, Callable[[Any], None]] | PathLike | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> Results:
    """Solve a scenario, and return its results beside the baseline.

    `scenario` is a bundled scenario's name, a .toml or .xlsx file, or a dictionary with the same
    keys as a file. Other keywords override those keys, as in `closure={"migration": "none"}`.
    Among them, `sam` may be a `Sam`, and `data` may be the path of a folder of official files.

    `out` is a folder to write the results and the report to; without it, nothing is written.
    `blocks` holds your own equations, as a dictionary of functions by block name or as a Python
    file. If one of the run's checks fails, you get the results and a warning.
    """
    from scotmod import jobs

    results, written = jobs.run(scenario, settings, blocks, out, progress)
    _warn([*failures(results.checks), *written.notes])
    return results


def sweep(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    draws: int | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    blocks: Mapping[str, Callable[[Any], None]] | PathLike | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> Results:
    """Run a scenario many times, to see how much its inputs matter.

    `vary` gives a list of values for each dotted key, and every combination is run. `draws` is the
    number of draws, for each combination, from the distributions in the scenario's `[sweep.draw]`.
    It returns the results of the scenario as written, with the extra `tables` "Sweep",
    "Importance" and "Runs".

    There is one worker process for each core, unless you give `workers` or the address of a Dask
    `scheduler`. With `out`, the files are written to that folder, and an interrupted sweep carries
    on from its finished runs. The other arguments are as for `run`.
    """
    from scotmod import jobs

    results, written = jobs.sweep(
        scenario,
        settings,
        blocks,
        out,
        progress,
        vary=vary or {},
        draws=draws,
        workers=workers,
        scheduler=scheduler,
    )
    _warn([*failures(results.checks), *written.notes])
    return results


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warn(note.removeprefix("Warning: "), stacklevel=3)


def compare(
    runs: Runs, /, *, periods: Sequence[str | int] = (), out: PathLike | None = None
) -> pd.DataFrame:
    """Put the main results of several runs side by side in one table.

    `runs` is a list of `Results` or of folders of results, or a dictionary that names them. By
    default the `periods` are the first and last of each run's summary. `out` is a .xlsx, .csv or
    .html file to write the table to.
    """
    from scotmod import jobs

    _, table, notes = jobs.compare(
        runs, [periods] if isinstance(periods, str | int) else periods, out
    )
    _warn(notes)
    return table


def check(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    blocks: Mapping[str, Callable[[Any], None]] | PathLike | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> list[Check]:
    """Run the model's consistency checks on a scenario. The arguments are as for `run`."""
    from scotmod.scenarios import runner

    return runner.check(runner.prepare(scenario, settings, blocks), progress)


def backtest(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    out: PathLike | None = None,
    blocks: Mapping[str, Callable[[Any], None]] | PathLike | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """Forecast from past dates with a time-series model, and score it against the outturns.

    It returns the tables of backtest.xlsx by name. The first, "Backtest", is the one in
    backtest.csv. The arguments are as for `run`.
    """
    from scotmod import jobs

    scores, written = jobs.backtest(scenario, settings, blocks, out, progress)
    _warn(written.notes)
    return scores.tables


def estimate(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    out: PathLike | None = None,
    blocks: Mapping[str, Callable[[Any], None]] | PathLike | None = None,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """Estimate the behavioural equations of a time-series model on the scenario's data.

    It returns the tables of estimates.xlsx by name. The arguments are as for `run`.
    """
    from scotmod import jobs

    tables, written = jobs.estimate(scenario, settings, blocks, out)
    _warn(written.notes)
    return tables


def equations(source: PathLike | Mapping[str, Any], /, **settings: Any) -> pd.DataFrame:
    """List a model's equations in a table, with the block that each belongs to.

    `source` is a scenario, an EViews workfile or a text file in EViews notation.
    """
    return listing(source, settings).table


def listing(source: PathLike | Mapping[str, Any], settings: Mapping[str, Any]) -> Listing:
    """List the equations of a scenario (bundled, .toml or .xlsx) or of any other equation file."""
    from scotmod.models.timeseries import Model
    from scotmod.scenarios.results.equation_listing import list_time_series
    from scotmod.scenarios.runner import prepare

    if isinstance(source, Mapping) or source in BUNDLED:
        return prepare(source, settings).equations()
    ending = Path(source).suffix.lower()
    if ending in (".toml", ".xlsx") or not (ending or Path(source).exists()):
        return prepare(source, settings).equations()
    return list_time_series(Model().read(source))


def template(scenario: PathLike | Mapping[str, Any], /, out: PathLike, **settings: Any) -> Path:
    """Write the inputs of generational accounts to a new workbook, for you to edit.

    They are the budget's items, their profiles by age and the population. To use the workbook,
    name it as a scenario's `inputs`.
    """
    from scotmod.data.fiscal.workbook import write_budget
    from scotmod.scenarios.runner import prepare
    from scotmod.scenarios.studies.generational.study import GenerationalStudy

    path = _new_file(out, ".xlsx")
    if not isinstance(study := prepare(scenario, settings), GenerationalStudy):
        raise InputError("Only generational accounts have a template. Try generational-baseline.")
    write_budget(study.inputs.budget, path)
    return path


def _new_file(name: PathLike, *endings: str) -> Path:
    path = Path(name)
    require_ending(path, *endings)
    if path.exists():
        raise InputError(f"{path}: exists already, and is left as it is. Choose another name.")
    return path


def bundled() -> dict[str, dict[str, str]]:
    """List the "scenarios" and "data" sets that come with scotmod, each with a description."""
    from scotmod.data.bundled import BUNDLED_LEVELS
    from scotmod.data.sam.bundled_sams import BUNDLED_SAMS

    return {
        "scenarios": {
            name: file.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
            for name, file in BUNDLED.items()
        },
        "data": {
            name: load.__doc__ or "" for name, load in (BUNDLED_SAMS | BUNDLED_LEVELS).items()
        },
    }


def _from_workfile(file: Path, out: PathLike | None, settings: Mapping[str, Any]) -> Path:
    from scotmod.data.series.workfile import read_workfile
    from scotmod.scenarios.studies.forecast.from_workfile import scenario_text

    path, workfile = _new_file(out or f"{file.stem}.toml", ".toml", ".txt"), read_workfile(file)
    assert workfile  # one with such an ending is read or refused
    if path.suffix.lower() == ".txt":
        text = workfile.model(settings.get("eviews_model"))[1].text.replace("\r\n", "\n")
    else:
        text = scenario_text(workfile, path.parent, settings)
    with writing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return path


def new(name: str, out: PathLike | None = None, **settings: Any) -> Path:
    """Copy a bundled scenario to a new .toml file (NAME.toml by default), or to a workbook.

    For a workbook, other keywords override the scenario's keys. If you give a `sam`, the
    workbook's drop-down lists offer its labels.

    `name` may instead be an EViews workfile. The new file is then a scenario that runs it or, if
    `out` ends in .txt, the text of its model.
    """
    if name not in BUNDLED and Path(name).suffix.lower() in (".wf1", ".wf2"):
        return _from_workfile(Path(name), out, settings)
    if name not in BUNDLED:
        raise InputError(f'No bundled scenario "{name}". {suggest(name, BUNDLED)}')
    path = _new_file(out or f"{name}.toml", ".toml", ".xlsx")
    if path.suffix.lower() == ".xlsx":
        from scotmod.scenarios.runner import prepare
        from scotmod.scenarios.spec.workbook_writer import write_scenario

        study = prepare(name, settings)
        write_scenario(study.files.source, study.choices(), path)
    elif settings:
        raise InputError(
            f"{path}: is a plain copy, so it takes no --set or --data. Edit it afterwards."
        )
    else:
        with writing(path) as scratch:
            scratch.write_bytes(BUNDLED[name].read_bytes())
    return path
