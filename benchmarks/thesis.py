"""AMOSKI beside the results printed in Ross (2017). Prints the tables in docs/published.md."""

from pathlib import Path
from typing import Any

import pandas as pd

import scotmod
from scotmod.solver.translation import keeping

PRINTED = Path(__file__).parent.parent / "tests" / "reference"
ONE_SKILL = ["efficiency-skilled", "efficiency-unskilled"]
"""The scenarios that nothing is fitted to. thesis_fit.py uses the other three."""
FLOOR = 0.2
"""A smaller cell is measured against this, because its two decimals are mostly rounding."""


def compare(table: str, calibration: str) -> pd.DataFrame:
    """Each non-zero printed cell with ours, and |ours − printed| / max(|printed|, FLOOR)."""
    cells = pd.read_csv(
        PRINTED / f"amoski_{table}_results.csv", keep_default_na=False, dtype={"period": str}
    )
    cells = cells[cells["pct_change"] != 0].rename(columns={"pct_change": "printed"})
    cells["skill_elasticity"] = cells.get("skill_elasticity", 1.01)
    for (scenario, migration, sigma), rows in cells.groupby(
        ["scenario", "migration", "skill_elasticity"]
    ):
        keys: dict[str, Any] = {
            "closure": {"migration": migration},
            "parameters": {"skill_elasticity": sigma},
        }
        results = scotmod.run(scenario, calibration=calibration, periods=1, solver="newton", **keys)
        cells.loc[rows.index, "ours"] = [
            results.pct_change(variable, index, period=period)
            for period, variable, index in rows[["period", "variable", "index"]].to_numpy()
        ]
    gap, size = (cells["ours"] - cells["printed"]).abs(), cells["printed"].abs()
    return cells.assign(error=gap / size.clip(lower=FLOOR), unfloored=gap / size)


def markdown(macro: pd.DataFrame, scenario: str = "") -> str:
    """GRP in every scenario, or every variable in one, as ours / printed."""
    macro = macro.assign(
        column=macro["migration"].where(macro["period"] == "long_run", "short"),
        row=(macro["variable"] + " " + macro["index"]).str.strip(),
        text=[f"{a:z.2f} / {b:.2f}" for a, b in macro[["ours", "printed"]].to_numpy()],
    )
    cells = macro[macro["scenario"] == scenario] if scenario else macro[macro["variable"] == "grp"]
    lines = [
        f"| {scenario or 'GRP'}, % | Short run | Free | Skilled | None |",
        "|---|---|---|---|---|",
    ]
    for name, row in cells.groupby("row" if scenario else "scenario", sort=False):
        texts = dict(row[["column", "text"]].to_numpy())
        figures = [texts.get(column, "") for column in ("short", "free", "skilled", "none")]
        lines.append(f"| {name} | {' | '.join(figures)} |")
    return "\n".join(lines)


def errors(cells: pd.DataFrame) -> str:
    """Cells, median and 90th percentile: for the fitted scenarios, then the one-skill ones."""
    is_test = cells["scenario"].isin(ONE_SKILL)
    return " ".join(
        f"{len(part)} | {part.median():.1%} | {part.quantile(0.9):.1%} |"
        if len(part)
        else "0 | | |"
        for part in (cells["error"][~is_test], cells["error"][is_test])
    )


def headline(macro: pd.DataFrame) -> str:
    """The median, the one-skill median and the worst for GRP: with the floor, and without."""
    parts = macro, macro[macro["scenario"].isin(ONE_SKILL)], macro[macro["variable"] == "grp"]
    return " ".join(
        f"{part['error'].agg(how):.1%} ({part['unfloored'].agg(how):.1%}) |"
        for part, how in zip(parts, ("median", "median", "max"), strict=True)
    )


def main() -> None:
    for calibration in ("standard", "thesis"):
        found = {table: compare(table, calibration) for table in ("macro", "sector", "sensitivity")}
        print(f"| {calibration} |", headline(found["macro"]), end="\n\n")
        for table, cells in found.items():
            print(f"| {calibration} | {table} |", errors(cells))
        print("", markdown(found["macro"]), sep="\n", end="\n\n")
    for name in ("export-fdt", "efficiency-skilled"):
        print(markdown(found["macro"], name), end="\n\n")


if __name__ == "__main__":
    with keeping({}):  # runs with the same algebra share one translation
        main()
