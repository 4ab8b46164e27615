"""Finished runs on disk, each under a hash of all that made it, so that none is ever stale."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from scotmod.data.errors import InputError
from scotmod.scenarios.sweep.worker import Record

STORE_FILE = "finished.sqlite"
_TABLES = """
CREATE TABLE IF NOT EXISTS layouts (id INTEGER PRIMARY KEY, rows TEXT UNIQUE);
CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, layout, numbers, notes, error);
PRAGMA user_version = 1;
"""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def has_solved(self, key: str) -> bool:
        """Whether this run is stored with no error. A run that failed is tried again."""
        found = self._db.execute("SELECT 1 FROM runs WHERE key = ? AND error = ''", [key])
        return found.fetchone() is not None

    def keep(self, records: Iterable[tuple[str, Record]]) -> None:
        """Store finished runs in one transaction."""
        with self._db:
            for key, (rows, *rest) in records:
                self._db.execute("INSERT OR IGNORE INTO layouts (rows) VALUES (?)", [rows])
                self._db.execute(
                    "REPLACE INTO runs SELECT ?, id, ?, ?, ? FROM layouts WHERE rows = ?",
                    [key, *rest, rows],
                )

    def __getitem__(self, key: str) -> Record:
        query = "SELECT rows, numbers, notes, error FROM runs JOIN layouts ON id = layout"
        return Record(*self._db.execute(f"{query} WHERE key = ?", [key]).fetchone())


@contextmanager
def store_in(folder: Path) -> Iterator[Store]:
    path = folder / STORE_FILE
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made ({error.strerror}). Name a folder.") from error
    try:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(_TABLES)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(
            f"{path}: cannot keep the finished runs ({error}). Check the disk, delete that file "
            "to start again, or name another folder."
        ) from error
