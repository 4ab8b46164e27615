"""A scenario on two regions: what its shocks may name, and the regions side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.data.sam.regions import NEIGHBOURS, PREFIXES, REST, SCOTLAND
from scotmod.data.sheets.spelling import fold
from scotmod.models.amoski.regions.links import ENDOGENOUS
from scotmod.scenarios.results.measures import change_measure
from scotmod.scenarios.studies.amoski.schema import RegionalShock
from scotmod.scenarios.studies.amoski.simulation import SetInputs, Simulation


def require_possible(simulation: Simulation, shocks: Sequence[RegionalShock]) -> None:
    """Refuse a shock to a region that is not there, or to what the other region decides."""
    for number, shock in enumerate(shocks):
        has_two, labels = len(simulation.economies) > 1, set(map(fold, shock.index.split(".")))
        if shock.region != SCOTLAND and not has_two:
            raise InputError(
                f'shock.{number}: region = "{shock.region}" needs a SAM of two regions. Use '
                f'sam = "scotland-ruk-2019", or set shock.{number}.region to "scotland".'
            )
        if has_two and shock.variable in ENDOGENOUS and labels & {*map(fold, NEIGHBOURS.values())}:
            raise InputError(
                f"shock.{number}: with two regions, the model finds {shock.variable} for the other "
                'region. Shock what drives it, with region = "ruk", or use a SAM of one region.'
            )


def with_rest_held(simulation: Simulation, set_inputs: SetInputs) -> SetInputs:
    """Wrap `set_inputs` so that Scotland sees the rest of the UK as it was in the base year."""

    def held(period: int | None) -> None:
        set_inputs(period)
        simulation.economies[SCOTLAND].is_linked.set_value(0.0)

    return held


def side_by_side(
    table: pd.DataFrame, held: pd.DataFrame, names: Sequence[str], about: Mapping[str, Any]
) -> pd.DataFrame:
    """Each result's change in each region and in the UK, by period.

    `through_ruk` is the part of Scotland's that is missing from the `held` results, in the periods
    that they have.
    """
    linked, alone = (t[t["index"] == ""].set_index(["variable", "period"]) for t in (table, held))

    def change(rows: pd.DataFrame, name: str) -> pd.Series:
        if name not in about:
            return pd.Series(dtype=float)
        own, is_percent = rows.xs(name), change_measure(about[name])[0] == "pct_change"
        return pd.Series(own["pct_change"] if is_percent else own["value"] - own["baseline"])

    frames = {
        name: pd.DataFrame(
            {
                "unit": change_measure(about[name])[1],
                SCOTLAND: (own := change(linked, name)),
                "through_ruk": own - change(alone, name),
                REST: change(linked, PREFIXES[REST] + name),
                "uk": change(linked, f"uk_{name}"),
            },
            index=own.index,
        )
        for name in names
    }
    found = pd.concat(frames, names=["variable", "period"]).reset_index()
    return found.astype(dict.fromkeys(found.columns[3:], "Float64"))
