"""The dates that say little about normal times, and so are left out of trends and fits."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FIRST, LAST = 2020, 2021


def is_pandemic(dates: pd.PeriodIndex) -> NDArray[np.bool_]:
    return np.asarray((dates.year >= FIRST) & (dates.year <= LAST))


def touches_pandemic(dates: pd.PeriodIndex) -> NDArray[np.bool_]:
    """Whether the change since the period before begins or ends in the pandemic."""
    return is_pandemic(dates) | is_pandemic(dates - 1)
