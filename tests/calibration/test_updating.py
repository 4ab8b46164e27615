"""Updating a technology matrix."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from scotmod import InputError
from scotmod.calibration.updating import Margins, extrapolate, update

START = np.array([[0.1, 0.3], [0.2, 0.1]])
OUTPUT = np.array([100.0, 400])


def margins_of(coefficients):
    flows = coefficients * OUTPUT
    return Margins(["a", "b"], OUTPUT, flows.sum(axis=1), flows.sum(axis=0))


def test_ras_recovers_a_change_of_rows_and_columns():
    later = START * [[1.2], [0.9]] * [0.8, 1.1]
    np.testing.assert_allclose(update(START, margins_of(later), "ras"), later)


def test_entropy_is_the_nearest_in_coefficients():
    """With its margins given, a two-by-two table has one degree of freedom."""
    later = np.array([[0.2, 0.25], [0.15, 0.2]])

    def moved(amount):
        return later + amount * np.array([[1, -1], [-1, 1]]) / OUTPUT

    best = minimize_scalar(
        lambda x: (moved(x) * np.log(moved(x) / START)).sum(),
        bounds=(-19, 14),
        options={"xatol": 1e-9},
    )
    np.testing.assert_allclose(
        update(START, margins_of(later), "entropy"), moved(best.x), atol=1e-6
    )


def test_a_trend_stops_at_zero_and_bad_margins_are_refused():
    assert extrapolate(np.array([0.1, 0.3]), np.array([0.2, 0.1]), 2).tolist() == pytest.approx(
        [0.4, 0]
    )
    with pytest.raises(InputError, match="They must agree"):
        update(START, Margins(["a", "b"], OUTPUT, OUTPUT / 2, OUTPUT / 3), "ras")
