"""The commands, as Python functions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scotmod.data.errors import InputError, suggest
from scotmod.data.files import PathLike, writing
from scotmod.scenarios.files import BUNDLED
from scotmod.scenarios.progress import Progress, quietly

if TYPE_CHECKING:
    from scotmod.scenarios.checks import Check
    from scotmod.scenarios.results import Results


def run(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    out: PathLike | None = None,
    blocks: Mapping[str, Callable[[Any], None]] | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> Results:
    """Run a scenario: a bundled name, a TOML file, or a mapping with a file's keys.

    Other keywords override the scenario's keys, as in `closure={"migration": "none"}`; `sam` may
    be a `Sam`. `blocks` replace or add equation blocks by name. With `out`, the files are written.
    """
    from scotmod.scenarios.runner import prepare

    results = prepare(scenario, settings, blocks).run(progress)
    if out is not None:
        from scotmod.reports.folder import write_results

        write_results(results, out)
    return results


def check(
    scenario: PathLike | Mapping[str, Any],
    /,
    *,
    blocks: Mapping[str, Callable[[Any], None]] | None = None,
    progress: Progress = quietly,
    **settings: Any,
) -> list[Check]:
    """Run the model's own consistency checks on a scenario, given as for `run`."""
    from scotmod.scenarios.runner import prepare

    return prepare(scenario, settings, blocks).check(progress)


def bundled() -> dict[str, dict[str, str]]:
    """The bundled "scenarios" and "data" sets: a description of each, by its name."""
    from scotmod.data.bundled import BUNDLED_SAMS

    return {
        "scenarios": {
            name: file.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
            for name, file in BUNDLED.items()
        },
        "data": {name: load.__doc__ or "" for name, load in BUNDLED_SAMS.items()},
    }


def new(name: str, out: PathLike | None = None) -> Path:
    """Copy a bundled scenario, with its comments, to a new file (NAME.toml by default)."""
    if name not in BUNDLED:
        raise InputError(f'No bundled scenario "{name}". {suggest(name, BUNDLED)}')
    path = Path(out or f"{name}.toml")
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: end the name with .toml.")
    if path.exists():
        raise InputError(f"{path}: exists already, and is left as it is. Choose another name.")
    with writing(path) as scratch:
        scratch.write_bytes(BUNDLED[name].read_bytes())
    return path
