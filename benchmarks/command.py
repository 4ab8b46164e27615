"""The time that `scotmod run export-fin` takes as a whole process, by each route."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time

REPEATS = 5


def seconds(*arguments: str) -> float:
    """The median time of a command, run in an empty folder."""
    times = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            command = [sys.executable, "-m", "scotmod", *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for words in (
        "--help",
        "run export-fin --out out",
        "run export-fin --out out --set solver=newton",
        "run export-fin --out out --set closure.expectations=forward",
        "check export-fin",
    ):
        print(f"| `scotmod {words}` | {seconds(*words.split()):.1f} s |")
