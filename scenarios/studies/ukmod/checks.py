"""Stock-flow consistency. No equation imposes it: each sector's accounts are written on
their own.
"""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from scotmod.models.timeseries import Forecast
from scotmod.models.ukmod.model import SECTORS
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.forecast.checks import worst


def stocks_and_flows(forecasts: Sequence[Forecast]) -> list[Check]:
    """Check that net lending sums to zero and explains net assets. Gaps are shares of GDP."""
    flows, stocks = list[pd.DataFrame](), list[pd.DataFrame]()
    for forecast in forecasts:
        data, years = forecast.data, forecast.periods
        lending = data[[f"NL_{s}" for s in SECTORS.values()]].set_axis(list(SECTORS), axis=1)
        assets = data[[f"NFASN_{s}" for s in SECTORS.values()]].set_axis(list(SECTORS), axis=1)
        gains = {
            "households": data["REVAL_HI"],
            "government": data["OFA_GG"] - data["ODEBT_GG"],
            "rest_of_world": data["REVAL_ROW"],
        }
        unexplained = (
            assets.diff() - lending - pd.DataFrame(gains | {"companies": -sum(gains.values())})
        )
        unexplained["their sum"] = assets.diff().sum(axis=1, skipna=False)
        for gaps, found in (
            (flows, lending.sum(axis=1).to_frame("their sum")),
            (stocks, unexplained),
        ):
            gaps.append(found.div(data["GDPN"], axis="index").abs().loc[years])
    return [
        worst("The four sectors' net lending sums to zero", pd.concat(flows)),
        worst("Each sector's net assets add up its flows", pd.concat(stocks)),
    ]
