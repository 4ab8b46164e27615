"""Tables, progress and errors in the terminal. Users' labels are never read as markup."""

from __future__ import annotations

import math
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from scotmod.scenarios.progress import Progress
from scotmod.scenarios.spec.consent import may_run

_PATIENCE_SECONDS, _LOG_SECONDS = 2.0, 5.0
_spoken_for = threading.Event()
_bars: list[Any] = []
"""The progress bar on show, which has to make way for a question."""


def fail(message: str, code: int) -> NoReturn:
    _spoken_for.set()
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(code)


def table_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 200


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
    """`align` has an l or an r for each column."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD)
    for heading, side in zip(header, align, strict=True):
        table.add_column(heading, justify="left" if side == "l" else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False, width=table_width()).print(table)


def print_paragraphs(texts: Iterable[str]) -> None:
    """Print paragraphs, wrapped at word breaks in a terminal and left whole in a log."""
    for text in texts:
        print(textwrap.fill(text, min(table_width(), 100)) if sys.stdout.isatty() else text)


def print_frame(frame: Any, number_format: str) -> None:
    """Print a pandas table of numbers, with its index."""
    labels = [str(name) for name in frame.index.names]
    rows = [
        [
            *map(str, row[: len(labels)]),
            *[
                f"{v:z{number_format}}" if isinstance(v, float) else v if isinstance(v, str) else ""
                for v in row[len(labels) :]
            ],
        ]
        for row in frame.reset_index().astype(object).to_numpy().tolist()
    ]
    print_table([*labels, *frame.columns], rows, "l" * len(labels) + "r" * frame.shape[1])


def print_detected(notes: Sequence[str]) -> None:
    """Print how a file was read: what kind of file it is, and then the details."""
    for number, note in enumerate(notes):
        print(f"  {note}" if number else f"Read {note}")


def print_written(names: Sequence[str], notes: Sequence[str], folder: Path) -> None:
    *others, last = names
    print_warnings(notes)
    print(f"Wrote {' and '.join(filter(None, (', '.join(others), last)))} in {folder}")


def print_warnings(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"Warning: {note}")


@contextmanager
def naming_code() -> Iterator[None]:
    """Name each Python file before it is run. At a terminal, ask first if a workbook named it."""
    screens = [stream for stream in (sys.stderr, sys.stdout) if stream and stream.isatty()]
    can_ask = bool(screens and sys.stdin and sys.stdin.isatty())
    answers: dict[tuple[str, bytes], bool] = {}

    def agrees(path: Path) -> bool:
        _spoken_for.set()
        for bar in _bars:
            bar.stop()
        question = f"The workbook names the Python file {path}, which can do anything that you can."
        print(question, "Run it? [y/N] ", sep="\n", end="", file=screens[0], flush=True)
        answer = sys.stdin.readline().strip().lower()
        for bar in _bars:
            bar.start()
        return answer in ("y", "yes")

    def ask(path: Path, is_from_workbook: bool) -> bool:
        key = path.name, path.read_bytes()  # a sweep runs it many times, and runs copies of it
        if key not in answers:
            answers[key] = agrees(path) if can_ask and is_from_workbook else True
            if answers[key]:
                print(f"Running the Python file {path}", file=sys.stderr, flush=True)
        return answers[key]

    token = may_run.set(ask)
    try:
        yield
    finally:
        may_run.reset(token)


@contextmanager
def showing_life() -> Iterator[None]:
    """Say that a slow command is still at work, unless it shows its own progress or a question."""
    _spoken_for.clear()
    start = time.monotonic()

    def tell() -> None:
        wait = _PATIENCE_SECONDS
        while not _spoken_for.wait(wait):
            print(f"Working... {time.monotonic() - start:.0f} s", file=sys.stderr, flush=True)
            wait = _LOG_SECONDS

    with suppress(RuntimeError):  # a cluster's limits may allow no more threads
        threading.Thread(target=tell, daemon=True).start()
    try:
        yield
    finally:
        _spoken_for.set()


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """Show progress: a bar in a terminal, or in a log a line a stage, with a count if slow."""
    _spoken_for.set()
    if not sys.stderr.isatty():
        shown: dict[str, float] = {}

        def log(stage: str, done: int, total: int) -> None:
            if time.monotonic() - shown.get(stage, -math.inf) > _LOG_SECONDS:
                count = f" {done:,} of {total:,}" if stage in shown else ""
                shown[stage] = time.monotonic()
                print(f"{stage}...{count}", file=sys.stderr, flush=True)

        yield log
        return

    from rich import progress
    from rich.console import Console

    with progress.Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        _bars.append(bar)
        try:
            yield lambda stage, done, total: bar.update(
                task, description=stage, completed=done, total=total
            )
        finally:
            _bars.pop()
