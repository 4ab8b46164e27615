"""The files that a scenario names: where each is, and its hash for the record of the run."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from scotmod.data.errors import InputError
from scotmod.data.sam.bundled_sams import BUNDLED_SAMS
from scotmod.data.sam.matrix import Sam
from scotmod.data.sam.read_write import read_sam
from scotmod.data.sheets.safe_files import read_bytes
from scotmod.scenarios.spec.source import Source
from scotmod.scenarios.spec.validation import Section

if TYPE_CHECKING:
    from scotmod.data.official.folder import DataFolder

_Read = TypeVar("_Read")


class InputFiles:
    """A study asks here for every file that it reads, so `hashes` cannot miss one.

    `folder` is the scenario's data folder, if it has one. Take files from it within `reading`, as
    a study's `build` does, and they are hashed and listed too.
    """

    def __init__(self, source: Source, folder: str | None = None) -> None:
        self.source = source
        self.hashes = {"scenario": source.sha256}
        self.linked_notes: list[str] = []
        self.folder: DataFolder | None = None
        self._kept: dict[str, Any] = {}
        if folder is not None:
            from scotmod.data.official.folder import DataFolder

            self._label = source.label("data.folder", folder)
            known = source.folders.get(self._label)
            self.folder = DataFolder(source.path("data.folder", folder), known)

    def reading(self, read: Callable[[], _Read]) -> _Read:
        """Call `read` with the newest usable files in the data folder, and record those it took."""
        if (folder := self.folder) is None:
            return read()
        found = folder.serving(read)
        self.source.folders.setdefault(self._label, folder.contents)
        for path in folder.taken:
            name = folder.name(path)
            self.source.files[self._label + name] = path  # for a sweep to send to its workers
            self._hash(path, f"data.folder: {name}")
        return found

    def once(self, key: str, read: Callable[[], _Read]) -> _Read:
        """Call `read` once and cache the result, since a back-test's studies share these files."""
        if key not in self._kept:
            self._kept[key] = read()
        kept: _Read = self._kept[key]
        return kept

    def notes(self) -> list[str]:
        """Notes on which files were taken from data folders."""
        if self.folder is None:
            return self.linked_notes
        nothing = ["This scenario took nothing from the data folder."]
        return [*(self.folder.notes() or nothing), *self.linked_notes]

    def unread(self) -> list[str]:
        """A warning if the data folder has Parquet files and pyarrow is not there to read them."""
        from scotmod.data.series.coded import NEEDS_PYARROW, can_read_parquet

        if self.folder and not can_read_parquet() and self.once("parquet", self.folder.has_parquet):
            return [f"Warning: the data folder's Parquet files were passed over. {NEEDS_PYARROW}"]
        return []

    def path(self, key: str, name: str) -> Path:
        """The file that the dotted `key` names."""
        path = self.source.path(key, name)
        self._hash(path, f"{key}: {name}")
        return path

    def _hash(self, path: Path, full_name: str) -> None:
        digest = hashlib.sha256(read_bytes(path)).hexdigest()
        if self.hashes.setdefault(path.name, digest) != digest:  # a namesake in another folder
            self.hashes[full_name] = digest

    def paths(self, key: str, names: Iterable[str]) -> list[Path]:
        return [self.path(key, name) for name in names]

    def official(
        self, data: Section, kinds: Mapping[str, str], needed: Collection[str] = ()
    ) -> dict[str, Path]:
        """The file of each key under [data]: the one named, or else the folder's of that kind.

        It is an error for the folder to lack one of the `needed` keys.
        """
        found, folder, lacking = {}, self.folder, []
        for key, kind in kinds.items():
            if name := getattr(data, key):
                found[key] = self.path(f"data.{key}", name)
            elif folder and folder.find(kind):
                found[key] = folder.take(kind)
            elif folder and key in needed:
                lacking.append(folder.lacks(kind))
        if lacking:
            raise InputError("\n".join(lacking))
        return found

    def covering(self, kind: str, first: int, last: int | None = None) -> Path | None:
        """The folder's newest file of a kind that covers these years, if it has one."""
        if self.folder:
            for path in self.folder.all(kind, first):
                if path in self.folder.all(kind, last):
                    return self.folder.use(path, kind)
        return None

    def sam(self, name: str) -> Sam:
        """The scenario's SAM: a bundled one, a file, or one that was given in Python."""
        sam = self.source.settings.get("sam")
        if not isinstance(sam, Sam):
            from scotmod.calibration.amoski.conversion.convert import require_nearly_balanced

            path = self.source.path("sam", name)
            is_name = name in BUNDLED_SAMS or not (path.suffix or path.exists())
            sam = read_sam(name if is_name else path)
            require_nearly_balanced(sam, name)
        self.hashes["sam"] = sam.fingerprint()
        return sam
