"""What a back-test found."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

METHODS = {
    "model": "Model, nothing known",
    "model_given_uk": "Model, inputs known",
    "random_walk": "No change",
    "ar1": "AR(1)",
}
CALM = "Without the pandemic"


@dataclass(frozen=True, eq=False)
class Scores:
    """`tables` are "Backtest" and "Forecasts", and perhaps `CALM` and "Coverage".

    `about` has each variable's label and the unit of its errors, and `step` names a period.
    """

    title: str
    tables: dict[str, pd.DataFrame]
    about: dict[str, tuple[str, str]]
    step: str
    notes: list[str]

    @property
    def headline(self) -> str:
        """A sentence that compares the first variable's longest-horizon error with an AR(1)'s."""
        table = self.tables["Backtest"]
        rows = table[table["variable"] == table["variable"].iloc[0]]
        horizon, label = rows["horizon"].max(), self.about[rows["variable"].iloc[0]][0]
        rmse = rows[rows["horizon"] == horizon].set_index("method")["rmse"]
        start = f"{label}, {horizon} {self.step}{'s' * int(horizon > 1)} ahead:"
        if rmse["ar1"] < 1e-9:
            return f"{start} an AR(1) makes no error."
        ratios = rmse / rmse["ar1"]
        return (
            f"{start} the model's error is {ratios['model']:.2f} times an AR(1)'s with nothing "
            f"known, and {ratios['model_given_uk']:.2f} times with its inputs known."
        )
