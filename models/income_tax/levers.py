"""The rates and thresholds as things to shock, in the costing and in AMOSKI alike."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from scotmod.calibration.income_tax.schedules import Schedule
from scotmod.calibration.parameters import Range
from scotmod.data.errors import InputError
from scotmod.models.interface import Reporting

RATE, THRESHOLD = "income_tax_band_rate", "income_tax_threshold"


def add_levers(m: Reporting, schedule: Schedule) -> None:
    """Declare `m.income_tax_band_rate` and `m.income_tax_threshold`, by band."""
    for name, values, units, allowed in (
        (RATE, schedule.rates, "share of income in the band", Range(0, 1, "[)")),
        (THRESHOLD, schedule.thresholds, "£ of income at which the band starts", Range(0, 1e8)),
    ):
        base = dict(zip(schedule.bands, values.tolist(), strict=True))
        m.shockable(name, m.exogenous(name, schedule.bands, value=base), units, allowed)


def schedule_in(m: Reporting, *, may_cross: bool = False) -> Schedule:
    """The schedule after any shocks. A band may shrink to nothing, but thresholds may not cross.

    `may_cross` allows it in an intermediate step, where a threshold pushes up those that it passes.
    """
    starts, rates = (
        {band: float(cell.value) for (band,), cell in m.levers[name].cells.items()}
        for name in (THRESHOLD, RATE)
    )
    for lower, upper in pairwise(starts):
        if starts[lower] > starts[upper] + 1e-6 and not may_cross:
            raise InputError(
                f"The shocks start the {lower} band at £{starts[lower]:,.0f}, above the {upper} "
                f"band at £{starts[upper]:,.0f}. Move both. To abolish a band, set its "
                f"{THRESHOLD} to that of the next."
            )
    thresholds = np.maximum.accumulate(list(starts.values()))
    return Schedule(tuple(starts), thresholds, np.array(list(rates.values())))
