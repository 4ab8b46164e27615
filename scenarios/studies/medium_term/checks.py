"""Checks on the medium-term model, against the SAM and plain arithmetic."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scotmod.data.sam.matrix import EXTERNAL, Sam
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.medium_term.simulation import Path

_TOLERANCE = 1e-8


def _check(name: str, found: pd.Series, expected: pd.Series) -> Check:
    gaps = ((found - expected).abs() / expected.abs().clip(lower=1)).fillna(1)
    return Check(name, float(gaps.max()), str(gaps.idxmax()), _TOLERANCE)


def base_year(sam: Sam, path: Path) -> Check:
    sectors, regions, table = sam.with_role("sector"), sam.with_role(*EXTERNAL), sam.table
    first = path.values[0]
    expected = table[sectors].sum().to_dict() | {r: table.loc[sectors, r].sum() for r in regions}
    expected["profits"] = table.loc[sam.with_role("surplus"), sectors].to_numpy().sum()
    found = (
        first["output"].to_dict()
        | first["exports"][regions].to_dict()
        | {"profits": first["profits", ""]}
    )
    return _check("The base year is reproduced", pd.Series(found), pd.Series(expected))


def adding_up(paths: Sequence[Path], first_year: int) -> list[Check]:
    def total(name: str, shift: int = 0) -> pd.Series:
        rows = [
            p.values.loc[name, ""].shift(shift).iloc[1:].rename(lambda t: first_year + t)
            for p in paths
        ]
        return pd.concat(rows).rename(str)

    moved = (
        total("population", 1) + total("births", 1) - total("deaths", 1) + total("net_migration", 1)
    )
    return [
        _check(
            "GDP by income equals GDP by expenditure", total("gdp_income"), total("gdp_expenditure")
        ),
        _check("The population adds up from year to year", total("population"), moved),
    ]


def type_one(sam: Sam, baseline: Path, shocked: Path, extra: pd.Series) -> Check:
    """Check that, with growth and feedbacks off, output responds as in a Type I input-output model.

    `extra` is the final demand that is added in the last period.
    """
    sectors = sam.with_role("sector")
    coefficients = sam.table.loc[sectors, sectors] / sam.table[sectors].sum()
    expected = np.linalg.solve(np.eye(len(sectors)) - coefficients.to_numpy(), extra[sectors])
    before, after = (path.values.iloc[:, -1]["output"][sectors] for path in (baseline, shocked))
    return _check("With the feedbacks off, it is the Type I model", after, before + expected)
