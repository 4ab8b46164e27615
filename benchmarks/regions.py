"""The cost of two regions beside one, and the tables of docs/trade-policy.md, docs/published.md.

    python benchmarks/regions.py [speed] [full-size] [results]

Times are medians of runs taken in turn. `full-size` needs SCOTMOD_PUBLIC_DATA.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

from command import measure

import scotmod

ONE_REGION = {"sam": "scotland-2019", "shock.0.region": "scotland"}
MEASURES = (
    *("gdp", "exports", "imports", "employment", "real_wage", "consumption", "investment"),
    "government_consumption",
)
US_GOODS = {"index": "goods.US", "add": 0.1, "region": "both"}
CASES: dict[str, dict[str, Any]] = {
    "As bundled": {},
    "Export elasticity 0.4": {"parameters.export_elasticity": 0.4},
    "Export elasticity 4": {"parameters.export_elasticity": 4},
    "Both elasticities 4": {"parameters.export_elasticity": 4, "parameters.import_elasticity": 4},
    "Deficit": {"closure.budget": "deficit"},
    "Fixed real wage": {"closure.wage": "fixed_real"},
    "Services too": {"shock.0.index": "US"},
    "Retaliation": {"shock": [{"variable": f"{f}port_tariff", **US_GOODS} for f in ("ex", "im")]},
}


def in_process(settings: dict[str, Any]) -> float:
    start = time.perf_counter()
    scotmod.run("us-tariff", **settings)
    return time.perf_counter() - start


def speed(folder: Path) -> None:
    def whole(settings: dict[str, Any]) -> float:
        keys = [f"--set={key}={value}" for key, value in settings.items()]
        return measure("run", "us-tariff", *keys)[0]

    in_process(ONE_REGION)  # loads the modules
    ways: dict[str, Callable[[dict[str, Any]], float]] = {"In Python": in_process, "Command": whole}
    for name, seconds in ways.items():
        one, two = map(
            median, zip(*[(seconds(ONE_REGION), seconds({})) for _ in range(3)], strict=True)
        )
        print(f"{name}: one region {one:.1f} s, two {two:.1f} s, {two / one:.2f} times")


def full_size(folder: Path) -> None:
    sam, data = folder / "two.xlsx", os.environ["SCOTMOD_PUBLIC_DATA"]
    for words in (
        ("sam", "build", "--data", data, "--regions", "2", "--out", sam),
        ("run", "us-tariff", f"--set=sam={sam}", "--out", folder / "full"),
    ):
        print("{}: {:.0f} s, {:.0f} MB".format(words[0], *measure(*words)))
    print(scotmod.read_results(folder / "full").headline)


def results(folder: Path) -> None:
    runs = {name: ("us-tariff", keys) for name, keys in CASES.items()}
    for name, (scenario, keys) in (runs | {"EU": ("eu-trade-costs", {})}).items():
        run = scotmod.run(scenario, periods=1, solver="newton", **keys)
        gdp = run.tables["Regions"].set_index(["variable", "period"]).loc[("gdp", "long_run")]
        changes = [f"{m} {run.pct_change(m, period='long_run'):.3f}" for m in MEASURES]
        print(f"{name}: {', '.join(changes)}; {gdp.to_dict()}")


if __name__ == "__main__":
    parts = {"speed": speed, "full-size": full_size, "results": results}
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or parts:
            parts[part](Path(scratch))
