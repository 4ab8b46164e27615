"""Where runs are made: this process, this machine's cores, or a Dask cluster."""

from __future__ import annotations

import atexit
import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any, NamedTuple

from scotmod.data.errors import InputError
from scotmod.scenarios.sweep.worker import Job, Record, Worker, work
from scotmod.solver import ModelError

Task = tuple[str, Mapping[str, Any]]
"""One run to make: its key in the store of finished runs, and its overrides."""
_Made = Future[tuple[list[Record], float]]

_BATCH_SECONDS, _LARGEST_BATCH = 0.25, 50
_PATIENCE = 20
"""Seconds to wait for a scheduler, and for its first worker."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool(NamedTuple):
    """Workers to `submit` batches of runs to. `size` gives how many can be under way at once."""

    submit: Callable[[Job, Sequence[Mapping[str, Any]]], _Made]
    size: Callable[[], int]

    def make(self, job: Job, tasks: Iterator[Task]) -> Iterator[list[tuple[str, Record]]]:
        """Make the runs, and yield their records in batches of about a quarter of a second."""
        running: dict[_Made, list[str]] = {}
        length = 1
        while True:
            while len(running) < self.size() and (batch := dict(islice(tasks, length))):
                running[self.submit(job, list(batch.values()))] = list(batch)
            if not running:
                return
            # The timeout lets Ctrl-C through on Windows, and finds workers that have joined.
            finished = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
            for future in sorted(finished, key=lambda f: f.cancelled() or bool(f.exception())):
                records, seconds = _result(future)
                length = max(1, min(_LARGEST_BATCH, int(_BATCH_SECONDS / max(seconds, 1e-3))))
                yield list(zip(running.pop(future), records, strict=True))


def _result(future: _Made) -> tuple[list[Record], float]:
    try:
        return future.result()
    except InputError:
        raise
    except Exception as error:
        raise ModelError(
            f"A worker stopped ({type(error).__name__}: {error}). If memory ran out, use fewer "
            "workers. Sweep into the same folder again to go on from the runs that finished."
        ) from error


@contextmanager
def pool_of(workers: int | None, scheduler: str | None, runs: int) -> Iterator[Pool]:
    """A pool on a Dask scheduler, on local cores or in this process. The default is every core."""
    from loky import cpu_count

    if workers is not None and (scheduler or workers < 1):
        raise InputError("workers: give 1 or more, or else a scheduler, which has its own.")
    count = min(workers or cpu_count(), runs)
    with _cluster(scheduler) if scheduler else _cores(count) if count > 1 else _here() as pool:
        yield pool


@contextmanager
def _here() -> Iterator[Pool]:
    workers: list[Worker] = []

    def submit(job: Job, batch: Sequence[Mapping[str, Any]]) -> _Made:
        if not workers:
            workers.append(Worker(job))
        made = _Made()
        made.set_result(workers[0].make(batch))
        return made

    try:
        yield Pool(submit, lambda: 1)
    finally:
        for worker in workers:
            worker.close()


@contextmanager
def _cores(count: int) -> Iterator[Pool]:
    """A pool of local processes. Loky takes a notebook's functions, with no __main__ guard."""
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(count, env=_ONE_THREAD, initializer=_start_worker)
    try:
        executor.submit(int)  # start the workers while the central scenario runs
        yield Pool(lambda job, batch: executor.submit(work, job, batch), lambda: 2 * count)
    except BaseException:
        executor.shutdown(kill_workers=True)
        raise
    executor.shutdown()


def _start_worker() -> None:
    """Set up a worker process to ignore Ctrl-C, and to exit when the sweep's process has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)  # spares a garbage collection of the whole model on exit
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the scotmod folder, run pip install ".[dask]".'
        ) from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from error
    with closing(client):
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(
                f"The scheduler at {address} has no worker. Start one with `dask worker {address}`."
            ) from None
        executor = client.get_executor(pure=False)
        yield Pool(
            lambda job, batch: executor.submit(work, job, batch),
            lambda: 2 * max(1, len(client.nthreads())),
        )
