"""Tables, progress and errors in the terminal. Users' labels are never read as markup."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from scotmod.scenarios.progress import Progress

_LOG_SECONDS = 5


def fail(message: str, code: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(code)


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
    width = None if sys.stdout.isatty() else 200
    Console(markup=False, highlight=False, emoji=False, width=width).print(table)


def print_frame(frame: Any, number_format: str) -> None:
    """A pandas table of numbers, with its index."""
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
    """How a file was read: what it is, and then the details."""
    for number, note in enumerate(notes):
        print(f"  {note}" if number else f"Read {note}")


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """A bar in a terminal, and in a log a line a stage, with a count if it is slow."""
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
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total
        )
