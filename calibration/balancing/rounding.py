"""What the rounding of a published SAM can explain."""

from __future__ import annotations

import numpy as np

from scotmod.calibration.balancing.problem import Vector

_NEVER, _ALWAYS = 1e-3, 1e-6
"""As shares of a SAM's sum: a gap above the first is never put down to rounding, and one below the
second always is.
"""


def rounding_allowance(table: Vector) -> float:
    """The largest gap in an account that is put down to rounding.

    Each of an account's 2n cells may be out by half of the last digit. Those errors add up to a
    standard deviation of 0.41 √n digits, and 1.5 √n is allowed.
    """
    total = float(np.abs(table).sum())
    explained = 1.5 * np.sqrt(len(table)) * _last_digit(table[table != 0])
    return float(np.clip(explained, _ALWAYS * total, _NEVER * total))


def _last_digit(cells: Vector) -> float:
    """The largest power of ten, up to 1, of which every cell is a multiple; or else 0."""
    for decimals in range(7):
        scaled = cells * 10**decimals
        if np.allclose(scaled, np.round(scaled), rtol=1e-12, atol=0):
            return 0.1**decimals
    return 0.0
