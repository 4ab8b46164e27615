"""A folder of publishers' files, under any names, from which a command takes what it needs."""

from __future__ import annotations

import os
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from scotmod.data.errors import InputError
from scotmod.data.official.cache import recognise_all
from scotmod.data.official.candidate import Edition
from scotmod.data.official.kinds import KINDS, members
from scotmod.data.official.routes import ROUTES
from scotmod.data.official.trade.headings import nearest
from scotmod.data.sheets.safe_files import MOST_BYTES, PathLike, count_as_input, refuse_escapes

USUAL_FOLDER = Path("official-data")
"""Where files are fetched to, unless a folder is named."""
_NOT_DATA = (".scotmod-", "~$", ".~lock.", "._", ".git", ".Trash", "$RECYCLE.BIN")
"""How the names begin of unfinished writing, lock files, and what systems keep for themselves."""
_Read = TypeVar("_Read")


class Held(NamedTuple):
    """An official table, and the file that it is in. `name` is its path within the folder.

    `fault` is why a reader could not use it, once one has tried.
    """

    path: Path
    name: str
    edition: Edition
    fault: str = ""

    def covers(self, year: int | None) -> bool:
        """A file that does not state its years is taken to cover those up to its date."""
        years = self.edition.years
        return year is None or (year in years if years else year <= self.edition.latest)

    @property
    def vintage(self) -> str:
        """Such as "1998 to 2019, published 2022-10-26"."""
        dated = self.edition.published and f"published {self.edition.published}"
        return ", ".join(filter(None, (spans(self.edition.years), dated)))


class DataFolder:
    """The official files in a folder and its subfolders. Nothing is ever written there.

    `kind` is a name in `kinds.KINDS` or `kinds.GROUPS`. A financial year counts as the year in
    which it starts. `taken` has each file that was taken, with a line that describes it.
    """

    def __init__(self, path: PathLike, contents: Iterable[Held] | None = None) -> None:
        """`contents` are those of the same folder, if it has been looked through already."""
        self.path = Path(path)
        self.taken: dict[Path, str] = {}
        self.contents = list(_look_through(self.path) if contents is None else contents)

    def held(self, kind: str, year: int | None = None) -> list[Held]:
        """The tables of this kind that cover the year, newest vintage first."""
        kinds = members(kind)
        return [
            h for h in self.contents if h.edition.kind in kinds and h.covers(year) and not h.fault
        ]

    def all(self, kind: str, year: int | None = None) -> list[Path]:
        """The paths of the files that `held` gives. Call `use` on any that is then read."""
        return list(dict.fromkeys(held.path for held in self.held(kind, year)))

    def find(self, kind: str, year: int | None = None) -> Path | None:
        """The newest such file, if there is one. It is not counted as taken."""
        return next(iter(self.all(kind, year)), None)

    def years(self, kind: str) -> list[int]:
        """The years that the files of this kind cover between them."""
        return sorted({year for held in self.held(kind) for year in held.edition.years})

    def take(self, kind: str, year: int | None = None) -> Path:
        """The newest such file, counted as taken. The error for none says where to get one."""
        if (path := self.find(kind, year)) is None:
            raise InputError(self.lacks(kind, year))
        return self.use(path, kind)

    def take_nearest(self, kind: str, year: int) -> Path:
        """As `take`, for a file that only gives shares, so that the nearest year will serve."""
        years = self.years(kind)
        return self.take(kind, nearest(years, year) if years else None)

    def use(self, path: Path, kind: str) -> Path:
        """Count a file that `all` or `find` gave as taken, and as an input of the command."""
        held = next(held for held in self.held(kind) if held.path == path)
        count_as_input(path)
        line = f"{held.name}: {KINDS[held.edition.kind].title} ({held.vintage})"
        self.taken.setdefault(path, line)
        return path

    def name(self, path: Path) -> str:
        """A file's path within the folder."""
        return next(held.name for held in self.contents if held.path == path)

    def serving(self, read: Callable[[], _Read]) -> _Read:
        """Call `read`, and call it again with the next vintage whenever it rejects a file.

        If no vintage works, raise the newest one's error.
        """
        before, errors, replaced = dict(self.taken), list[InputError](), list[set[str]]()
        while True:
            try:
                found = read()
            except InputError as error:
                errors.append(error)
                if not (kinds := self._pass_over(str(error), self.taken.keys() - before)):
                    break
                replaced.append(kinds)
                self.taken = dict(before)
            else:
                if all(kinds & self._kinds_in(self.taken) for kinds in replaced):
                    return found
                break  # it did without the file, which is not what the user asked for
        raise errors[0]

    def _kinds_in(self, paths: Container[Path]) -> set[str]:
        return {held.edition.kind for held in self.contents if held.path in paths}

    def _pass_over(self, message: str, taken: Iterable[Path]) -> set[str]:
        """Set aside the file that an error begins by naming, if there is one. Gives its kinds."""
        for path in taken:
            if message.startswith((f"{path}:", f"{path},")):
                fault = message.removeprefix(str(path))
                self.contents = [
                    held._replace(fault=fault) if held.path == path else held
                    for held in self.contents
                ]
                return self._kinds_in([path])
        return set()

    def notes(self) -> list[str]:
        """A line for each file that was taken, and a warning for each that did not serve."""
        faults = dict.fromkeys(held.name + held.fault for held in self.contents if held.fault)
        return [f"From the data folder, {line}." for line in self.taken.values()] + [
            f"Warning: a file in the data folder was passed over for an older one. {fault}"
            for fault in faults
        ]

    def has_parquet(self) -> bool:
        return any(path.suffix.lower() == ".parquet" for path in _files_in(self.path))

    def lacks(self, kind: str, year: int | None = None) -> str:
        """A message that names a missing file, and says where to get it."""
        wanted = [KINDS[member] for member in members(kind)]
        titles = " or ".join(f'"{each.title}"' for each in wanted)
        others = f" It has {spans(years)}." if (years := self.years(kind)) else ""
        command = f", or run `scotmod data fetch {kind}`" * any(m in ROUTES for m in members(kind))
        places = "; or ".join(dict.fromkeys(each.where for each in wanted))
        return (
            f"{self.path}: has no {titles}{f' for {year}' if year else ''} ({kind}).{others} "
            f"Get it from {places} and put it in the folder, under any name{command}."
        )


def _look_through(folder: Path) -> list[Held]:
    """Every official table in the folder, newest vintage first."""
    refuse_escapes(folder)
    try:
        os.scandir(folder).close()
    except NotADirectoryError:
        raise InputError(f"{folder}: is a file. Name the folder that it is in.") from None
    except FileNotFoundError:
        raise InputError(f"{folder}: no such folder. Check the name.") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from None
    held = [
        Held(path, os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace"), each)
        for path, editions in recognise_all(folder, _files_in(folder)).items()
        for each in editions
    ]
    return sorted(held, key=lambda table: table.edition.newness, reverse=True)


def spans(years: tuple[int, ...] | list[int]) -> str:
    """Such as "1998 to 2019, 2023"."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(f"{a} to {b}" if a < b else f"{a}" for a, b in zip(firsts, lasts, strict=True))


def _files_in(folder: Path) -> list[Path]:
    """Ordinary files small enough to read. Links are followed, but nothing is seen twice."""
    files, seen, waiting = [], {os.path.realpath(folder)}, [folder]
    while waiting:
        with suppress(OSError):
            inside = sorted(waiting.pop(0).iterdir(), key=lambda p: (os.path.islink(p), p))  # noqa: PTH114
            for path in (path for path in inside if not path.name.startswith(_NOT_DATA)):
                with suppress(OSError):
                    if (real := os.path.realpath(path)) in seen or _is_above(real, folder):
                        continue
                    seen.add(real)
                    if path.is_dir():
                        waiting.append(path)
                    elif path.is_file() and 0 < path.stat().st_size <= MOST_BYTES:
                        files.append(path)
    return files


def _is_above(real: str, folder: Path) -> bool:
    """A link to a folder that holds this one would bring in all of its neighbours."""
    return Path(real) in Path(os.path.realpath(folder)).parents
