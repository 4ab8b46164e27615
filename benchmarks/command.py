"""The time and memory of whole commands. Needs Linux."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def measure(*arguments: str | Path) -> tuple[float, float]:
    """Seconds, and the peak megabytes of its largest process, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        start, quiet = time.perf_counter(), subprocess.DEVNULL
        command = [sys.executable, "-m", "scotmod", *map(str, arguments)]
        process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"failed: {arguments}")
        return time.perf_counter() - start, usage.ru_maxrss / 1024


def print_commands(sam_98: Path) -> None:
    print("| `scotmod` | Runs | Median, s | Range, s | Peak MB |\n|---|---|---|---|---|")
    large = "run export-fin --set sam=98.xlsx --set shock.index=ROW --set periods=100"
    for words, repeats in {
        "--help": 5,
        "run export-fin": 5,
        "check export-fin": 3,
        "run export-fin --set closure.expectations=forward": 3,
        large: 3,
        f"{large} --set solver=newton": 3,
        "sweep export-fin --set periods=1 --draws 1000 --out out": 3,
        "sweep export-fin --set periods=1 --draws 4000 --out out": 1,
    }.items():
        arguments = [word.replace("98.xlsx", str(sam_98)) for word in words.split()]
        times, sizes = zip(*[measure(*arguments) for _ in range(repeats)], strict=True)
        figures = f"{statistics.median(times):.2f} | {min(times):.1f} to {max(times):.1f}"
        print(f"| `{words}` | {repeats} | {figures} | {max(sizes):.0f} |", flush=True)
