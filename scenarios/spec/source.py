"""Finding and reading scenario files."""

from __future__ import annotations

import hashlib
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.safe_files import LEGACY, ZIPPED, PathLike, read_bytes, refuse_escapes
from scotmod.data.sheets.spelling import decode, fold
from scotmod.scenarios.spec.overrides import assign, key_parts, plain, straightened, texts_in

if TYPE_CHECKING:
    from scotmod.data.official.folder import Held

BUNDLED = {
    file.stem: file for file in sorted((Path(__file__).parents[1] / "bundled").glob("*.toml"))
}


@dataclass
class Source:
    """A scenario's settings before validation, and where they came from.

    A relative path is from `folder` if the file gave it, and from the working folder if an
    override did. `files` holds each path that was asked for, and can be given copies beforehand.
    `from_workbook` says that a workbook is or names this scenario, and `typed` is every text that
    the user gave beside it. `folders` holds what each data folder was found to contain.
    """

    name: str
    place: str
    settings: dict[str, Any]
    folder: Path = Path()
    sha256: str | None = None
    overridden: set[str] = field(default_factory=set)
    files: dict[str, Path] = field(default_factory=dict)
    linked_as: str = ""
    from_workbook: bool = False
    typed: frozenset[str] = frozenset()
    folders: dict[str, list[Held]] = field(default_factory=dict)

    def path(self, key: str, value: str) -> Path:
        """The file that a dotted `key` names."""
        path, is_override = Path(value.replace("\\", "/")).expanduser(), key in self.overridden
        found = self.files.setdefault(
            self.label(key, value), path if is_override else self.folder / path
        )
        refuse_escapes(found)
        return found

    def label(self, key: str, value: str) -> str:
        """The key of a path in `files` and `folders`, which is the same on every machine."""
        return repr((self.linked_as, key, value, key in self.overridden))

    def linked(self, key: str, name: str) -> Source:
        """Another scenario that this one names."""
        other = open_scenario(name if name in BUNDLED else self.path(key, name), {})
        other.from_workbook |= self.from_workbook and name not in self.typed
        return replace(other, files=self.files, folders=self.folders, linked_as=f"{key} = {name}")

    def overriding(self, overrides: Mapping[str, Any]) -> Source:
        """A copy with these values, by plain or dotted key. A path as `data` is the data folder."""
        source = replace(self, settings=plain(self.settings), overridden=set(self.overridden))
        for key, value in plain(overrides).items():
            parts = key_parts(key)
            lists_files = fold(str(source.settings.get("model"))) == "equations"
            if parts == ["data", "folder"] and lists_files:
                raise InputError(
                    f"{self.place}: your own equations read the files listed as data, and take "
                    "no data folder. Leave it out."
                )
            if parts == ["data"] and isinstance(value, str) and not lists_files:
                parts.append("folder")
            inner = [[*parts, name] for name in value] if isinstance(value, dict) else [parts]
            source.overridden |= set(map(".".join, inner))
            assign(source.settings, parts, value, key)
        return source

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A context that prefixes any `InputError` with the scenario's name or path."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from error


def open_scenario(scenario: PathLike | Mapping[str, Any], overrides: Mapping[str, Any]) -> Source:
    """A bundled scenario, a TOML file, a workbook or a mapping, with any overrides."""
    if isinstance(scenario, Mapping):
        source = Source("scenario", "The scenario", plain(scenario))
    else:
        path = find_scenario(scenario)
        raw = read_bytes(path)
        if is_workbook := raw.startswith((ZIPPED, LEGACY)):
            from scotmod.scenarios.spec.workbook_reader import read_scenario

            settings = read_scenario(path)
        else:
            settings = _parse(decode(raw, str(path))[0], str(path))
        digest = hashlib.sha256(raw).hexdigest()
        source = Source(path.stem, str(scenario), settings, path.parent, digest)
        source.from_workbook = is_workbook
    source.typed = frozenset(texts_in(plain(overrides)))
    return source.overriding(overrides)


def find_scenario(scenario: PathLike) -> Path:
    """The file of a bundled name or a path."""
    if isinstance(scenario, str) and scenario in BUNDLED:
        return BUNDLED[scenario]
    path = Path(scenario)
    if not path.suffix and not path.is_file():
        raise InputError(f'No file or bundled scenario "{scenario}". {suggest(scenario, BUNDLED)}')
    return path


def _parse(text: str, place: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        try:
            return tomllib.loads(straightened(text))
        except tomllib.TOMLDecodeError:
            raise InputError(
                f"{place}: not valid TOML: {error}. Put text in quotation marks, write numbers as "
                "1500.5, and use / in paths."
            ) from error
