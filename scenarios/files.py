"""Finding and reading scenario files, and laying a user's overrides over them."""

from __future__ import annotations

import hashlib
import os
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scotmod.data.errors import InputError, suggest
from scotmod.data.files import PathLike, read_bytes
from scotmod.data.text import decode
from scotmod.scenarios.schema import LISTS, MODES

BUNDLED = {file.stem: file for file in sorted((Path(__file__).parent / "bundled").glob("*.toml"))}


@dataclass
class Source:
    """A scenario's settings before validation, and where they came from.

    A relative path is from `folder` if the file gave it, and from the working folder if an
    override did.
    """

    name: str
    place: str
    settings: dict[str, Any]
    folder: Path = Path()
    sha256: str | None = None
    overridden: set[str] = field(default_factory=set)

    def path(self, key: str, value: str) -> Path:
        """The file that a dotted `key` names."""
        path = Path(value.replace("\\", "/")).expanduser()
        return path if key in self.overridden else self.folder / path

    @staticmethod
    def hashes(files: Iterable[Path]) -> dict[str, str]:
        """The SHA-256 of each input file, by its name."""
        return {file.name: hashlib.sha256(read_bytes(file)).hexdigest() for file in files}


def open_scenario(scenario: PathLike | Mapping[str, Any], overrides: Mapping[str, Any]) -> Source:
    """A bundled scenario, a TOML file or a mapping, with overrides by plain or dotted key."""
    if isinstance(scenario, Mapping):
        source = Source("scenario", "The scenario", _plain(scenario))
    else:
        path = find_scenario(scenario)
        raw = read_bytes(path)
        settings = _parse(decode(raw, str(path))[0], str(path))
        digest = hashlib.sha256(raw).hexdigest()
        source = Source(path.stem, str(scenario), settings, path.parent, digest)
    for key, value in _plain(overrides).items():
        parts = _key_parts(key)
        source.overridden |= (
            {".".join([*parts, name]) for name in value}
            if isinstance(value, dict)
            else {".".join(parts)}
        )
        _assign(source.settings, parts, value, key)
    return source


def find_scenario(scenario: PathLike) -> Path:
    """The file of a bundled name or a path."""
    if isinstance(scenario, str) and scenario in BUNDLED:
        return BUNDLED[scenario]
    path = Path(scenario)
    if not path.suffix and not path.is_file():
        raise InputError(f'No file or bundled scenario "{scenario}". {suggest(scenario, BUNDLED)}')
    return path


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE texts as overrides. A value that is not valid TOML is a string."""
    overrides: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise InputError(
                f'--set "{assignment}": write KEY=VALUE, as in closure.migration=none.'
            )
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        overrides.pop(key, None)
        overrides[key] = value
    return overrides


def _parse(text: str, place: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        # Text pasted from a page or a word processor has other spaces and quotation marks.
        plain = "".join(" " if unicodedata.category(c) == "Zs" else c for c in text)
        try:
            return tomllib.loads(plain.replace("“", '"').replace("”", '"').replace("−", "-"))
        except tomllib.TOMLDecodeError:
            raise InputError(
                f"{place}: not valid TOML: {error}. Put text in quotation marks, write numbers as "
                "1500.5, and use / in paths."
            ) from error


def _plain(value: Any) -> Any:
    """A copy in the types that TOML gives, so that NumPy numbers, tuples and paths work too."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if getattr(value, "shape", None) == () else value


def _key_parts(key: str) -> list[str]:
    try:
        nested: Any = tomllib.loads(f"{key} = 0")
    except tomllib.TOMLDecodeError:
        return key.split(".")
    parts = []
    while isinstance(nested, dict) and len(nested) == 1:
        ((part, nested),) = nested.items()
        parts.append(part)
    return parts or [key]


def _assign(table: dict[str, Any], parts: list[str], value: Any, key: str) -> None:
    """Set one key. A table is merged into the one that it meets, and anything else replaces."""
    head, *rest = parts
    old = table.get(head)
    if not rest and not isinstance(value, dict):
        table[head] = value
    elif not rest:
        for name, item in value.items():
            _assign(table, [head, name], item, f"{key}.{name}")
    elif head in LISTS and (old is None or isinstance(old, list)):
        _assign_entry(table.setdefault(head, []), head, rest, value, key)
    else:
        if not isinstance(old, dict):
            # One number for all labels goes on holding for those that the override leaves out.
            table[head] = {"*": old} if isinstance(old, int | float) else {}
        _assign(table[head], rest, value, key)


def _assign_entry(entries: list[Any], head: str, parts: list[str], value: Any, key: str) -> None:
    """`shock.N.KEY` counts from 0, and `shock.KEY` will do where there is only one."""
    if parts[0].isdecimal():
        position, parts = int(parts[0]), parts[1:]
    elif len(entries) <= 1:
        position = 0
    else:
        raise InputError(f"{key}: there are {len(entries)}. Say which, as in {head}.0.{parts[0]}.")
    if position > len(entries):
        raise InputError(f"{key}: they count from 0, and the next is {head}.{len(entries)}.")
    if position == len(entries):
        entries.append({})
    if not parts or not isinstance(entries[position], dict):
        entries[position] = value
        return
    if parts[0] in MODES:
        entries[position] = {k: v for k, v in entries[position].items() if k not in MODES}
    _assign(entries[position], parts, value, key)
