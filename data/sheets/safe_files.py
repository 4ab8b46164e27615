"""Reading files with clear errors, and writing them whole or not at all, never over an input."""

import json
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple, TypeAlias

from scotmod.data.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MOST_BYTES = 500_000_000
"""The largest file, and the largest workbook once unzipped, that is read."""
ZIPPED, LEGACY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How an xlsx or ods file starts, and how an xls file does."""
_SCRATCH = ".scotmod-"
_CONTROL = re.compile("[\x00-\x1f]")


class _Command(NamedTuple):
    """The files that a command has read so far, and those that it is going to write."""

    inputs: set[Path]
    outputs: list[Path]


_command: ContextVar[_Command | None] = ContextVar("command", default=None)


@contextmanager
def keeping_inputs(
    outputs: Iterable[Path] = (), inputs: Iterable[Path] = ()
) -> Iterator[set[Path]]:
    """Within this, no file that has been read can be replaced. It gives the set of those files.

    Name the `outputs` that are to come, and a clash is refused as soon as the file is read, not
    after the work. `inputs` were read earlier. Outside this, a program may edit a file in place.
    """
    outer = _command.get() or _Command(set(), [])
    command = _Command(outer.inputs, [*outer.outputs, *outputs])
    command.inputs.update(inputs)
    _refuse_clash(command.outputs, command.inputs)
    token = _command.set(command)
    try:
        yield command.inputs
    finally:
        _command.reset(token)


@contextmanager
def peeking() -> Iterator[None]:
    """Files opened within this are not inputs. Give any that is then used to `count_as_input`."""
    token = _command.set(None)
    try:
        yield
    finally:
        _command.reset(token)


def count_as_input(path: PathLike) -> None:
    """Keep this file from being replaced by the command. `read_bytes` does so for every file."""
    if command := _command.get():
        _refuse_clash(command.outputs, [real := Path(os.path.realpath(path))])
        command.inputs.add(real)


def count_as_output(path: Path) -> None:
    """Say what the command is going to write, so that a clash is refused before the work."""
    if command := _command.get():
        _refuse_clash([path], command.inputs)
        command.outputs.append(path)


def _refuse_clash(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """The system says which names are one file, so links and letter case cannot hide it."""
    for output in outputs:
        real = Path(os.path.realpath(output))
        for read in inputs:
            with suppress(OSError):
                if real.samefile(read):
                    alias = f" (as {read})" * (output.absolute() != read)
                    raise InputError(
                        f"{output}: is an input of this command{alias}, and is left as it is. "
                        "Write somewhere else."
                    )


def require_ending(path: PathLike, *endings: str) -> str:
    """The name's ending in lower case, which must be one of these."""
    if (ending := Path(path).suffix.lower()) not in endings:
        listed = " or ".join(filter(None, (", ".join(endings[:-1]), endings[-1])))
        raise InputError(f"{path}: end the name with {listed}.")
    return ending


def refuse_escapes(path: Path) -> None:
    """In quotation marks, TOML and Python read the \\r of a Windows path as a control character."""
    if _CONTROL.search(str(path)) and not os.path.lexists(path):
        typed = _CONTROL.sub(lambda found: json.dumps(found[0])[1:-1], str(path))
        raise InputError(
            f"{typed}: no such file. In quotation marks, a backslash and the letter after it "
            "stand for another character. Use / in paths, on Windows too."
        )


def read_bytes(path: Path) -> bytes:
    """A file's contents. It must exist and not be empty."""
    refuse_escapes(path)
    count_as_input(path)
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path}: larger than the limit of {MOST_BYTES // 10**6} MB.")
        raw = path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    if not raw.strip():
        raise InputError(f"{path}: the file is empty. Save or export it again.")
    return raw


def require_room(folder: Path, names: Iterable[str]) -> None:
    """Refuse a file where the folder should be, or a folder where one of its files should."""
    for place in (folder, *folder.parents):
        if os.path.isfile(place):  # noqa: PTH113 (Path raises on a closed folder)
            raise InputError(f"{place}: is a file. Name a folder to write into.")
    for name in names:
        if os.path.isdir(folder / name):  # noqa: PTH112
            raise InputError(f"{folder / name}: is a folder. Move it, or write somewhere else.")


@contextmanager
def writing_into(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """A scratch folder whose files all move into `folder` at the end, or none of them do.

    Files of the same names are replaced. Those named in `outdated` go even if nothing replaces
    them, and other files are left alone.
    """
    require_room(folder, [])
    is_new, name = not folder.exists(), _SCRATCH + uuid.uuid4().hex[:8]
    scratch = folder.parent / (name + _tag(folder)) if is_new else folder / name
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir(parents=True)
        yield new
        if is_new and not folder.exists():
            new.rename(folder)
        else:
            _exchange(new, folder, old, outdated)
    except OSError as error:
        name = Path(error.filename).name if error.filename else ""
        culprit = folder / name if name and (folder / name).is_file() else folder
        raise InputError(
            f"{culprit}: cannot be written ({error.strerror or error}). If it is open in another "
            "program, close it; or write somewhere else. Nothing was changed."
        ) from error
    finally:
        # If putting the old files back failed too, they are the only copy.
        if not old.exists():
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A scratch path that becomes `path` at the end, unless writing it fails."""
    with writing_into(path.parent) as scratch:
        yield scratch / path.name


def leftovers(folder: Path) -> list[str]:
    """A note on each scratch folder that a killed command left, in writing to `folder`.

    None is deleted: it may hold the only copy of some results, or be another command's at work.
    """
    found = list(folder.glob(f"{_SCRATCH}*"))
    found += [p for p in folder.parent.glob(f"{_SCRATCH}*") if p.name.endswith(_tag(folder))]
    notes = []
    for scratch in sorted(found):
        held = "It holds only files that the command had not finished with."
        if earlier := sorted(file.name for file in scratch.glob("old/*")):
            held = f"The earlier {', '.join(earlier)} had been moved to {scratch / 'old'}."
        notes.append(
            f"The hidden folder {scratch} is from a command that was stopped as it wrote its "
            f"files, or is writing them still. {held} Delete it when you no longer need them."
        )
    return notes


def _tag(folder: Path) -> str:
    """A suffix that says which folder a scratch folder is for, when it is made beside it."""
    return f"-for-{folder.name[:40]}"


def _exchange(new: Path, folder: Path, old: Path, outdated: Iterable[str]) -> None:
    names = sorted(file.name for file in new.iterdir())
    going = sorted(name for name in {*names, *outdated} if (folder / name).exists())
    require_room(folder, going)
    if command := _command.get():
        _refuse_clash([folder / name for name in going], command.inputs)
    if len(names) == 1 and going in ([], names):
        (new / names[0]).replace(folder / names[0])  # in one step, so that a kill cannot hide it
        return
    old.mkdir()
    moves = [(folder / name, old / name) for name in going]
    moves += [(new / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        old.rmdir()
        raise
    shutil.rmtree(old, ignore_errors=True)
