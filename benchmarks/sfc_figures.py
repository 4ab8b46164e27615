"""The Scottish forecast's figures in docs/sfc.md and docs/published.md that no one command gives.

It reads the files under SCOTMOD_PUBLIC_DATA.
"""

import os
from pathlib import Path

import scotmod
from scotmod.scenarios.runner import prepare

PUBLIC = Path(os.environ["SCOTMOD_PUBLIC_DATA"])


def gdp_growth(qnas: str) -> float:
    """In the year to 2023Q1, with the accounts of this edition."""
    data = {"folder": str(PUBLIC), "qnas": str(PUBLIC / "series" / "scotland" / qnas)}
    gdp = prepare("sfc-baseline", {"data": data}).setup.data["Y"]  # type: ignore[attr-defined]
    return float(100 * (gdp["2023Q1"] / gdp["2022Q1"] - 1))


if __name__ == "__main__":
    filled, published = (gdp_growth(f"QNAS_summary_{date}.xlsx") for date in ("2022Q1", "2023Q1"))
    print(f"Growth in the year to 2023Q1: {filled:.1f}% filled in, {published:.1f}% as published")
    shock = [{"variable": "XADJ", "percent": 1}]
    for feedback in (False, True):
        results = scotmod.run("sfc-baseline", shock=shock, feedback=feedback)
        gap = results.path("YD")["change"]
        print(f"Exports up 1%, feedback {feedback}: gap {gap.iloc[0]:.2f}, then {gap.iloc[-1]:.2f}")
