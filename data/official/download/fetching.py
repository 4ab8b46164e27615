"""Downloading the latest official files into a data folder."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from datetime import UTC, date, datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar
from warnings import warn
from zipfile import BadZipFile, ZipFile

from scotmod.data.errors import InputError
from scotmod.data.official.candidate import Edition
from scotmod.data.official.download.record import RECORD, Download, read_record
from scotmod.data.official.download.web import AbsentError, DownloadError, Web
from scotmod.data.official.folder import USUAL_FOLDER, DataFolder, Held
from scotmod.data.official.kinds import KINDS, members
from scotmod.data.official.recognising import recognise
from scotmod.data.official.routes import ROUTES
from scotmod.data.sheets.safe_files import (
    LEGACY,
    MOST_BYTES,
    ZIPPED,
    PathLike,
    peeking,
    require_room,
    writing_into,
)
from scotmod.data.sheets.spreadsheet import Book

_Progress = Callable[[str, int, int], None]
_Answer = TypeVar("_Answer")
_MOST_WRONG_FILES = 4


class Fetched(NamedTuple):
    """What became of one kind of file. `path` is None if it failed, and `message` says why."""

    name: str
    path: Path | None
    message: str


def fetch_data(
    names: str | Iterable[str] = (),
    /,
    *,
    data: PathLike = USUAL_FOLDER,
    progress: _Progress = lambda stage, done, total: None,
) -> dict[str, Path | None]:
    """Download the latest of these official files into the folder `data`; by default, all that can
    be. It gives each one's path. A failure gives None, and a warning that has the address.
    """
    paths = {}
    for name, path, message in fetch_each(names, Path(data), progress):
        paths[name] = path
        if path is None:
            warn(f"{name}: {message}", stacklevel=2)
    return paths


def fetch_each(names: str | Iterable[str], folder: Path, progress: _Progress) -> Iterator[Fetched]:
    """Yield each file's outcome once it is saved. One failure does not stop the others."""
    wanted = [k for name in ([names] if isinstance(names, str) else names) for k in members(name)]
    require_room(folder, [RECORD])
    read_record(folder)
    with closing(Web(progress)) as web, tempfile.TemporaryDirectory(prefix="scotmod-") as scratch:
        fetcher = _Fetcher(web, Path(scratch))
        for kind in dict.fromkeys(wanted or [kind for kind in KINDS if kind in ROUTES]):
            progress(f"Looking for {kind}", 0, 1)
            try:
                address, held = fetcher.latest(kind)
            except DownloadError as error:
                advice = f"Get it in a browser from {KINDS[kind].where} and put it in {folder}."
                yield Fetched(kind, None, f"{error} {advice}")
            else:
                path, outcome = _keep(held, web.routed(address), folder)
                yield Fetched(kind, path, f"{outcome} {path} ({held.vintage})")


class _Fetcher:
    """Nothing is asked for twice, though several kinds share a page or a file."""

    def __init__(self, web: Web, scratch: Path) -> None:
        self._web, self._scratch, self.resolve = web, scratch, web.resolve
        self._pages: dict[str, str | None] = {}
        self._files: dict[str, list[Held]] = {}
        self._failures: dict[str, DownloadError] = {}

    def page(self, address: str) -> str | None:
        if address not in self._pages:
            try:
                self._pages[address] = self._once(address, lambda: self._web.page(address))
            except AbsentError:
                self._pages[address] = None
        return self._pages[address]

    def _once(self, address: str, ask: Callable[[], _Answer]) -> _Answer:
        if address not in self._failures:
            try:
                return ask()
            except DownloadError as error:
                self._failures[address] = error
        raise self._failures[address]

    def latest(self, kind: str) -> tuple[str, Held]:
        """The address of the latest file of a kind, and a copy that is whole and of that kind."""
        if kind not in ROUTES:
            raise DownloadError("It has no address that a program can work out.")
        wrong: list[str] = []
        for address in ROUTES[kind](self, date.today()):
            try:
                if address not in self._files:
                    self._files[address] = self._once(address, partial(self._save, address, kind))
            except AbsentError:
                continue
            if found := [held for held in self._files[address] if held.edition.kind == kind]:
                return address, max(found, key=lambda held: held.edition.newness)
            wrong.append(address)
            if len(wrong) == _MOST_WRONG_FILES or KINDS[kind].publisher == "obr":
                break  # the OBR's next address would be an older edition
        if wrong:
            raise DownloadError(f'{wrong[0]}: is not recognised as "{KINDS[kind].title}".')
        raise DownloadError("It was not found where it used to be.")

    def _save(self, address: str, kind: str) -> list[Held]:
        path = Path(tempfile.mkdtemp(dir=self._scratch), "download")
        is_whole = self._web.save(address, path, f"Downloading {kind}")
        raw = path.read_bytes()
        if raw.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise DownloadError(f"{address}: gave a web page in place of the file.")
        try:
            if not (is_whole or raw.startswith((ZIPPED, LEGACY)) or raw.endswith(b"\n")):
                raise EOFError
            files = _unpacked(path) if raw.startswith(ZIPPED) else [path]
            if raw.startswith(LEGACY):
                with peeking():
                    Book(path)
        except (BadZipFile, EOFError, InputError, RuntimeError, zlib.error):
            raise DownloadError(f"{address}: the file came damaged or cut short.") from None
        return [Held(file, file.name, edition) for file in files for edition in recognise(file)]


def _unpacked(path: Path) -> list[Path]:
    """A workbook itself; or an archive's files, under names of our own."""
    with ZipFile(path) as archive:
        parts = [part for part in archive.infolist() if not part.is_dir()]
        if sum(part.file_size for part in parts) > MOST_BYTES or archive.testzip():
            raise BadZipFile
        if {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            return [path]
        files = [path.with_name(str(number)) for number in range(len(parts))]
        for part, file in zip(parts, files, strict=True):
            file.write_bytes(archive.read(part))
        return files


def _keep(new: Held, address: str, folder: Path) -> tuple[Path, str]:
    """Put a download in the folder, together with its record, and say what was done.

    Older editions stay, since they may cover other years. The only file that is ever replaced is
    our own earlier download of the same edition, and only if nobody has changed it.
    """
    record, digest = read_record(folder), _sha256(new.path)
    held = DataFolder(folder).held(new.edition.kind) if folder.exists() else []
    same = next((h for h in held if h.edition == new.edition and _sha256(h.path) == digest), None)
    if same and same.name in record.files and record.files[same.name].sha256 == digest:
        return same.path, "already have"

    def is_free(name: str) -> bool:
        earlier = record.files.get(name)
        is_ours = earlier is not None and _sha256(folder / name) == earlier.sha256
        return is_ours or not os.path.lexists(folder / name)

    name = same.name if same else next(filter(is_free, _names(new.path, new.edition)))
    outcome = "already have" if same else "replaced" if (folder / name).exists() else "saved"
    now = datetime.now(UTC).isoformat(timespec="seconds")
    record.files[name] = Download(address=address, date=now, sha256=digest)
    with writing_into(folder) as scratch:
        (scratch / RECORD).write_text(record.model_dump_json(indent=2) + "\n", encoding="utf-8")
        if not same:
            shutil.copyfile(new.path, scratch / name)
    return folder / name, outcome


def _names(path: Path, edition: Edition) -> Iterator[str]:
    """Such as qnas_2022_2023-07-26.xlsx, and then the same with (2) and so on."""
    raw, kinds = path.read_bytes(), {each.kind for each in recognise(path)}
    zipped = ".ods" if b"opendocument" in raw[:200] else ".xlsx"
    ending = {ZIPPED: zipped, LEGACY: ".xls"}.get(raw[:4], ".csv")
    kind = next(kind for kind in KINDS if kind in kinds)
    stem = "_".join(filter(None, (kind, str(edition.latest), edition.published)))
    return (stem + f" ({number})" * (number > 1) + ending for number in count(1))


def _sha256(path: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""
