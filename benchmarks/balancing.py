"""Time and peak memory of `scotmod sam balance`, as a whole process, against non-zero cells."""

import tempfile
from pathlib import Path

import numpy as np
from command import measure

SIZES = [(200, 1.0), (632, 1.0), (2000, 0.1)]
"""Accounts, and the share of cells that are not zero."""


def write_unbalanced(path: Path, accounts: int, density: float) -> int:
    """A random SAM with cells of very different sizes, 1% of them negative, and 10% errors."""
    rng = np.random.default_rng(0)
    shape = (accounts, accounts)
    cells = np.triu(rng.lognormal(0, 2, shape) * (rng.random(shape) < density))
    cells *= np.where(rng.random(shape) < 0.01, -0.1, 1)
    cells = (cells + cells.T) * rng.lognormal(0, 0.1, shape)
    lines = [",".join(["account", *[f"a{k}" for k in range(accounts)]])]
    lines += [
        ",".join([f"a{k}", *[f"{v:.8g}" if v else "" for v in row]]) for k, row in enumerate(cells)
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return int(np.count_nonzero(cells))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "sam.csv"), Path(folder, "out.xlsx")
        for size, share in SIZES:
            count = write_unbalanced(source, size, share)
            costs = [
                "{:.1f} s, {:,.0f} MB".format(
                    *measure("sam", "balance", source, "--method", method, "--out", out)
                )
                for method in ("gras", "entropy", "least-squares")
            ]
            print(f"| {size:,} | {count:,} | {' | '.join(costs)} |", flush=True)
