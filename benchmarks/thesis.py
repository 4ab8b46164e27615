"""AMOSKI beside the results printed in Ross (2017). Prints the tables in docs/amoski-results.md."""

from pathlib import Path

import pandas as pd

import scotmod

PRINTED = Path(__file__).parent.parent / "tests" / "reference"


def compare(table: str) -> pd.DataFrame:
    """Each non-zero printed cell with ours, and |ours − printed| / max(|printed|, 0.2)."""
    cells = pd.read_csv(PRINTED / f"amoski_{table}_results.csv", keep_default_na=False)
    cells = cells[cells["pct_change"] != 0].rename(columns={"pct_change": "printed"})
    for (scenario, migration), rows in cells.groupby(["scenario", "migration"]):
        results = scotmod.run(scenario, closure={"migration": migration}, periods=1)
        cells.loc[rows.index, "ours"] = [
            results.pct_change(variable, index, period=period)
            for period, variable, index in rows[["period", "variable", "index"]].to_numpy()
        ]
    gap = (cells["ours"] - cells["printed"]).abs()
    return cells.assign(error=gap / cells["printed"].abs().clip(lower=0.2))


def markdown(macro: pd.DataFrame) -> str:
    """GRP in every scenario, and every variable in two of them, as ours / printed."""
    macro = macro.assign(
        column=macro["migration"].where(macro["period"] == "long_run", "short"),
        row=(macro["variable"] + " " + macro["index"]).str.strip(),
        text=[f"{a:z.2f} / {b:.2f}" for a, b in macro[["ours", "printed"]].to_numpy()],
    )
    parts = [("GRP", "scenario", macro[macro["variable"] == "grp"])]
    parts += [(s, "row", macro[macro["scenario"] == s]) for s in ("export-fin", "efficiency-all")]
    lines = []
    for title, label, cells in parts:
        lines += [f"| {title}, % | Short run | Free | Skilled | None |", "|---|---|---|---|---|"]
        for name, row in cells.groupby(label, sort=False):
            texts = dict(row[["column", "text"]].to_numpy())
            figures = [texts.get(column, "") for column in ("short", "free", "skilled", "none")]
            lines.append(f"| {name} | {' | '.join(figures)} |")
        lines.append("")
    return "\n".join(lines)


def errors(cells: pd.DataFrame) -> str:
    """A table row: the count of cells, and the median and 90th percentile of the error."""
    return f"{len(cells)} | {cells['error'].median():.1%} | {cells['error'].quantile(0.9):.1%} |"


if __name__ == "__main__":
    macro_cells = compare("macro")
    print("| Macro |", errors(macro_cells))
    print("| Sector |", errors(compare("sector")))
    print(f"Worst GRP cell: {macro_cells[macro_cells['variable'] == 'grp']['error'].max():.1%}\n")
    print(markdown(macro_cells))
