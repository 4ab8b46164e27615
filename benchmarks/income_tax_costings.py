"""Our income tax costings beside published ones. Nothing is fitted to them.

docs/published.md gives the sources.
"""

from typing import Any

import scotmod
from scotmod.calibration.income_tax.schedules import tax_years, year_name


def rate(band: str, points: float = 1) -> dict[str, Any]:
    return {"variable": "income_tax_band_rate", "index": band, "add": points / 100}


def threshold(band: str, pounds: float) -> dict[str, Any]:
    return {"variable": "income_tax_threshold", "index": band, "add": pounds}


# The year, the change, its shocks, and the published static and net yields in £m. A measure that
# is already in the year's schedule is costed by undoing it, and has the sign -1. A freeze is undone
# by adding the inflation of the September before: 1.7% and 3.1%.
COSTINGS = [
    (2023, "1p on every rate", [rate("")], 1, None, 529),
    (2023, "1p on the starter rate", [rate("starter")], 1, None, 58),
    (2023, "1p on the basic rate", [rate("basic")], 1, None, 213),
    (2023, "1p on the intermediate rate", [rate("intermediate")], 1, None, 164),
    (2023, "1p on the higher rate", [rate("higher")], 1, None, 88),
    (2023, "1p on the top rate", [rate("top")], 1, None, 5),
    (2023, "1p off the top rate", [rate("top", -1)], 1, None, -7),
    (2023, "Basic threshold up £100", [threshold("basic", 100)], 1, None, -3),
    (2023, "Intermediate threshold up £1,000", [threshold("intermediate", 1000)], 1, None, -14),
    (2023, "Higher threshold up £1,000", [threshold("higher", 1000)], 1, None, -94),
    (2023, "Higher threshold down £1,000", [threshold("higher", -1000)], 1, None, 108),
    (2024, "1p on every rate", [rate("")], 1, None, 583),
    (2025, "1p on the starter rate", [rate("starter")], 1, None, 80),
    (2019, "The starter rate, 19p for 20p", [rate("starter")], -1, -48, -48),
    (2019, "The intermediate rate, 21p for 20p", [rate("intermediate", -1)], -1, 138, 133),
    (2019, "The higher rate, 41p for 40p", [rate("higher", -1)], -1, 84, 61),
    (2019, "The top rate, 46p for 45p", [rate("top", -1)], -1, 26, 4),
    (2020, "Higher threshold frozen", [threshold("higher", 745)], -1, 59, 54),
    (2022, "Higher threshold frozen", [threshold("higher", 1355)], -1, None, 106),
    (2024, "The advanced rate, 45p for 42p", [rate("advanced", -3)], -1, 147, 74),
    (2024, "The top rate, 48p for 47p", [rate("top", -1)], -1, 52, 8),
]


def run(year: int, shocks: list[dict[str, Any]]) -> scotmod.Results:
    return scotmod.run({"model": "income-tax", "year": year_name(year), "shock": shocks})


def yields(results: scotmod.Results) -> list[float]:
    return [results.path("revenue_change", part)["value"].item() for part in ("static", "net")]


def main() -> None:
    print("| Year | Change | Static: ours | Published | Net: ours | Published |")
    for year, change, shocks, sign, *published in COSTINGS:
        ours = [sign * value for value in yields(run(year, shocks))]
        cells = [f"{a:.0f} | {b or ''}" for a, b in zip(ours, published, strict=True)]
        print(f"| {year_name(year)} | {change} | {' | '.join(cells)} |")
    print("\n| Year | Revenue | Outturn | Gap | Taxpayers, 000 | A penny: static | Net |")
    for year, rules in tax_years().items():
        results = run(year, [rate("")])
        revenue, people = (results.path(n)["baseline"].item() for n in ("revenue", "taxpayers"))
        gap = f"{rules.outturn:,} | {revenue / rules.outturn - 1:+.1%}" if rules.outturn else " | "
        penny = " | ".join(f"{value:.0f}" for value in yields(results))
        print(f"| {year_name(year)} | {revenue:,.0f} | {gap} | {people / 1e3:,.0f} | {penny} |")


if __name__ == "__main__":
    main()
