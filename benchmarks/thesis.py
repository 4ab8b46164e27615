"""AMOSKI beside the results printed in Ross (2017). Prints the tables in docs/amoski-results.md."""

from pathlib import Path
from typing import Any

import pandas as pd

import scotmod

PRINTED = Path(__file__).parent.parent / "tests" / "reference"
FITTED = ["export-fin", "efficiency-all"]


def compare(table: str, calibration: str) -> pd.DataFrame:
    """Each non-zero printed cell with ours, and |ours − printed| / max(|printed|, 0.2)."""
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
    gap = (cells["ours"] - cells["printed"]).abs()
    return cells.assign(error=gap / cells["printed"].abs().clip(lower=0.2))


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
    """Part of a table's row: the count of cells, and the median and 90th percentile of the
    error.
    """
    return f"{len(cells)} | {cells['error'].median():.1%} | {cells['error'].quantile(0.9):.1%} |"


if __name__ == "__main__":
    for calibration in ("standard", "thesis"):
        found = {table: compare(table, calibration) for table in ("macro", "sector", "sensitivity")}
        for table, cells in found.items():
            is_fitted = cells["scenario"].isin(FITTED)
            print(
                f"| {calibration} | {table} |", errors(cells[is_fitted]), errors(cells[~is_fitted])
            )
        print(markdown(found["macro"]), end="\n\n")
    print(
        *[markdown(found["macro"], name) for name in ("export-fdt", "efficiency-skilled")],
        sep="\n\n",
    )
