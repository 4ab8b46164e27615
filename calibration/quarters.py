"""Annual figures as smooth quarterly ones."""

from __future__ import annotations

import numpy as np
import pandas as pd


def to_quarters(annual: pd.Series, before: float | None = None) -> pd.Series:
    """The quarters with the least squared changes whose means are the years' (Denton's method).

    `before` is the value of the quarter before the first, if that is known.
    """
    count = 4 * len(annual)
    changes = (np.eye(count) - np.eye(count, k=-1))[before is None :]
    means = np.kron(np.eye(len(annual)), np.full(4, 0.25))
    system = np.block([[changes.T @ changes, means.T], [means, np.zeros((len(annual),) * 2)]])
    known = np.concatenate([[before or 0.0], np.zeros(count - 1), annual.to_numpy()])
    quarters = pd.period_range(annual.index[0].asfreq("Q", "start"), periods=count)
    return pd.Series(np.linalg.solve(system, known)[:count], quarters)
