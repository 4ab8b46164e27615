"""The time and memory of whole commands. Needs Linux."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""
"""A small process starts the command, which would otherwise inherit this one's peak memory."""


def measure(*arguments: str | Path) -> tuple[float, float]:
    """Seconds, and the peak megabytes of its largest process, in an empty folder."""
    command = [sys.executable, "-c", _WATCHER, sys.executable, "-m", "scotmod", *arguments]
    with tempfile.TemporaryDirectory() as folder:
        seconds, size = subprocess.check_output(command, cwd=folder).split()
    return float(seconds), float(size)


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
