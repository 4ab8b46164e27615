"""An age profile, and its growth over the medium term, from present values at a few ages."""

from __future__ import annotations

import numpy as np
import pyomo.core as pyo

from scotmod.data.population.people import Array
from scotmod.solver import optimise

_BENDS, _SLOPES = 0.3, 0.03
"""The weights of the profile's second and first differences, beside errors in the present
values.
"""
_MOST_SLOPE = 0.01
"""The steepest slope of an `is_level` profile: a share of the mean amount per year of age."""


def fit_profile(
    weights: Array, values: Array, people: Array, total: float, *, is_level: bool = False
) -> tuple[Array, float]:
    """Smooth amounts a head by age, none negative, that sum to `total` over `people`.

    Each of `values` is fitted by Σ weights[value, years, age] × amount[age] × (1 + growth)^years.
    One that `is_level`, as a pension is, lies on a straight line with a gentle slope.
    """
    mean, scale, ages = total / people.sum(), np.abs(values).mean(), range(len(people))
    m = pyo.ConcreteModel()
    m.amount = pyo.Var(ages, bounds=(0, None), initialize=1.0)
    m.growth = pyo.Var(bounds=(-0.2, 0.2), initialize=0.0)
    m.error = pyo.Var(range(len(values)), initialize=0.0)

    def weighted(row: Array) -> object:
        return pyo.quicksum(float(row[age]) * m.amount[age] for age in np.flatnonzero(row).tolist())

    m.total = pyo.Constraint(expr=weighted(people / people.sum()) == 1)
    m.value = pyo.Constraint(
        range(len(values)),
        rule=lambda m, k: (
            m.error[k] + values[k] / scale
            == sum(
                (1 + m.growth) ** t * weighted(w * mean / scale) for t, w in enumerate(weights[k])
            )
        ),
    )
    bends = [m.amount[a - 1] - 2 * m.amount[a] + m.amount[a + 1] for a in ages[1:-1]]
    if is_level:
        m.straight = pyo.Constraint(range(len(bends)), rule=lambda m, k: bends[k] == 0)
        m.gentle = pyo.Constraint(expr=(-_MOST_SLOPE, m.amount[1] - m.amount[0], _MOST_SLOPE))
    m.misfit = pyo.Objective(
        expr=sum(e**2 for e in m.error.values())
        + _BENDS * sum(b**2 for b in bends)
        + _SLOPES * sum((m.amount[a] - m.amount[a - 1]) ** 2 for a in ages[1:])
    )
    optimise(m)
    return mean * np.array([m.amount[age].value for age in ages]).clip(0), float(m.growth.value)
