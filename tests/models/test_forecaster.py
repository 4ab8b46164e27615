"""The forecaster's tools, on a multiplier model that can be solved by hand."""

import numpy as np
import pandas as pd
import pytest

from scotmod import InputError, SolveError
from scotmod.models.timeseries import Forecaster, Hold, Model, contributions, fan, residuals

YEARS = pd.period_range("2000", "2012", freq="Y")
AHEAD = YEARS[-3:]
TEXT = "@coef mpc = 0.5\nc = 10 + mpc*y + 0.1*c(-1)\n@identity y = c + g"


@pytest.fixture
def model():
    return Model().parse(TEXT)


@pytest.fixture
def data():
    c = 50 + np.random.default_rng(1).normal(size=len(YEARS))
    c[-4] = 50  # the steady state, where y is 70
    return pd.DataFrame({"c": c, "g": 20.0, "y": c + 20}, YEARS)


def solve(model, data, **options):
    return Forecaster(model).solve(data, 2010, 2012, **options)


def test_an_add_factor_is_multiplied_and_then_decays(model, data):
    found = solve(model, data, add_factors=pd.DataFrame({"c": [1.0]}, AHEAD[:1]))
    assert found.data.loc[AHEAD, "Y"].tolist() == pytest.approx([72, 70.4, 70.08])


def test_residuals_reproduce_the_data(model, data):
    errors = residuals(model, data, 2001, 2012)
    assert errors.loc["2010", "C"] == pytest.approx(0.5 * (data.c.iloc[-3] - 50))
    found = Forecaster(model).solve(data, 2001, 2012, add_factors=errors)
    assert found.data["Y"].tolist() == pytest.approx(data.y.tolist(), abs=1e-9)


def test_an_exogenised_series_is_released_afterwards(model, data):
    found = solve(model, data, holds=[Hold("c", pd.Series([60.0], AHEAD[:1]))])
    assert found.data.loc[AHEAD, "C"].tolist() == pytest.approx([60, 52, 50.4])
    assert found.add_factors["C"].tolist() == pytest.approx([5, 0, 0])


def test_an_instrument_meets_its_target(model, data):
    found = solve(model, data, holds=[Hold("y", pd.Series(80.0, AHEAD[:2]), "g")])
    assert found.data.loc[AHEAD, "G"].tolist() == pytest.approx([25, 24.5, 20])


def test_one_forecaster_follows_changes_to_its_model(model, data):
    forecaster = Forecaster(model)
    forecaster.solve(data, 2010, 2010, holds=[Hold("y", pd.Series(80.0, AHEAD), "g")])
    model.set_coefficients({"MPC": 0.75})
    assert forecaster.solve(data, 2010, 2010).data.loc["2010", "Y"] == pytest.approx(140)
    model.parse("c = 1", replace=True)
    assert forecaster.solve(data, 2010, 2010).data.loc["2010", "Y"] == pytest.approx(21)


def test_contributions_split_a_change(model, data):
    base, shocked = solve(model, data), solve(model, data.assign(g=[20] * 10 + [21] * 3))
    parts = contributions(model, "c", shocked, base)
    assert parts.loc["2011"].to_dict() == pytest.approx(
        {"10": 0, "MPC*Y": 1.1, "0.1*C(-1)": 0.1, "add-factor": 0, "total: C": 1.2}
    )


def test_a_fan_is_seeded_and_as_wide_as_its_residuals_imply(model, data):
    forecaster, errors = Forecaster(model, "newton"), pd.DataFrame({"c": [4.0, 6.0]})
    base = forecaster.solve(data, 2010, 2012)
    first, again, other = (fan(forecaster, base, errors, draws=60, seed=s) for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert first.loc["2010", "Y"][[5, 95]].tolist() == pytest.approx([68, 72])
    assert first.loc["2011", "Y"][[5, 95]].tolist() == pytest.approx([67.6, 72.4])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.assign(g=d.g.drop(AHEAD[1])), "needs G for 2011, and the data have no figure"),
        (lambda d: d.rename(columns={"g": "gg"}), "G for 2010 to 2012.* no such series.*GG"),
        (lambda d: d.assign(c=d.c[:"2008"]), "needs C for 2009"),
        (lambda d: d.reset_index(drop=True), "PeriodIndex"),
    ],
)
def test_missing_data_are_named_and_never_zero(model, data, spoil, message):
    with pytest.raises(InputError, match=message):
        solve(model, spoil(data))


def test_what_cannot_be_held_is_refused(model, data):
    path = pd.Series(1.0, AHEAD)
    with pytest.raises(InputError, match="Y is an identity"):
        solve(model, data, holds=[Hold("y", path)])
    with pytest.raises(InputError, match="both held by moving"):
        solve(model, data, holds=[Hold("y", path, "g"), Hold("c", path, "g")])


@pytest.mark.parametrize("route", ["ipopt", "newton"])
def test_a_period_with_no_solution_is_named(data, route):
    model = Model().parse("y = log(2011 - @year) + g")
    with pytest.raises(SolveError, match=r"(?s)In 2011: .*equation\[Y\]"):
        Forecaster(model, route).solve(data, 2010, 2012)
