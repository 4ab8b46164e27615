"""EViews notation means what EViews means by it, and a mistake is found by line and column."""

import numpy as np
import pandas as pd
import pytest

from scotmod import InputError
from scotmod.models.timeseries import Forecaster, Model, call, dlog, log, residuals, series

QUARTERS = pd.period_range("2008Q1", "2010Q4", freq="Q")
X = np.array([3.0, 4, 6, 5, 7, 9, 8, 11, 10, 13, 12, 15])
DATA = pd.DataFrame({"X": X, "Y": 2.0, "A": 0.5}, QUARTERS)
NOW = 7  # 2009Q4, where X is 11


def solved(text, route="ipopt"):
    found = Forecaster(Model().parse(text), route).solve(DATA, "2009Q4", "2009Q4")
    return found.data.loc["2009Q4", "Y"]


@pytest.mark.parametrize(
    ("right", "expected"),
    [
        ("x(-1) + X(1) + x(+2) + x(0)", 8 + 10 + 13 + 11),
        ("2 + 3*4^2/8 - 1", 7),
        ("8/4/2 - 3 - 2", -4),
        ("2^3^2", 64),
        ("2^-1 + -x*-2", 22.5),
        ("1.5e1 + .5 + 2.", 17.5),
        ("d(x) + D(X,2) + d(x,0,4)", 3 + 4 + 6),
        ("dlog(x(-1)/a)", np.log(8 / 9)),
        ("@pc(x) + @PCH(x) + @pcy(x) + @pchy(x)", 37.5 + 0.375 + 120 + 1.2),
        ("@movav(x(-1), 2) + @movsum(x, 3) + @lag(x, 2)", 8.5 + 28 + 9),
        ("exp(log(x)) + abs(-2) + @sqrt(9) + sqr(4)", 18),
        ("@trend", NOW),
        ('@TREND(1979Q4) + @trend("2009Q1")', 120 + 3),
        ('@recode(@date = @dateval("2009:04"), 5, 6)', 5),
        ('@recode(@date >= @dateval("2010:01"), 5, 6)', 6),
        ("@recode(x > 10 and x <> 12, 1, 0) + 2*(x < 0 or x <= 11) + 4*(x = 3)", 3),
        ('x/@elem(x, "2008Q2") + @elem(X, 2010:1)', 2.75 + 10),
        ('@seas(4) + 2*@seas(1) + 4*@isperiod("2009Q4") + @year + @quarter', 5 + 2009 + 4),
        ('@before("2009Q4") + 2*@after("2009Q4") + 4*@during("2009 2009")', 6),
        ("@pmax(x, 20) + @pmin(x, 20)", 31),
        ("x − 1 ' typeset, with a comment: \"it's = 2", 10),
        ("x + _ ' goes on\n  1", 12),
    ],
)
def test_a_right_side_equals_its_hand_calculation(right, expected):
    assert solved(f"y = {right}") == pytest.approx(expected, abs=1e-9)
    direct = residuals(Model().parse(f"y = {right}"), DATA, "2009Q4", "2009Q4")
    assert 2 - direct.iloc[0, 0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("route", ["ipopt", "newton"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("d(y) = 1", 3),
        ("dlog(y) = 0.1", 2 * np.exp(0.1)),
        ("log(y/x) = 0", 11),
        ("y/y(-1) = x/x(-1)", 2.75),
        ("@pc(y) = 10", 2.2),
        ("@IDENTITY y = x - y", 5.5),
        ("dlog(y) = 0\n@add y a", 2 * np.exp(0.5)),
        ("dlog(y) = 0\n@ADD(V) y a", 2.5),
        ("y = 1\n@add(i) y not_in_the_data", 1),
        ("@coef b = -2, k = 1e1\ny = k + b*x", -12),
    ],
)
def test_a_left_side_is_solved_for_its_series(text, expected, route):
    assert solved(text, route) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y = x\n\nz = (x + 1", "line 3, column 11: the line ends before a closing bracket"),
        ("y = x + * 2", r'line 1, column 9: "\*" does not belong'),
        ("y = x + _\n  2 x", 'line 2, column 5: "x" does not belong'),
        ("y = @recoed(x, 1, 2)", "line 1, column 5: there is no function .*@recode"),
        ("y = @recode(x, 1)", "line 1, column 5: @recode takes"),
        ("y = a(x + 1)", "line 1, column 5: a is not a function"),
        ("y = -x^2", "line 1, column 5: programs differ"),
        ('y = @dateval("soon")', 'line 1, column 5: "soon" is not a year'),
        ("y = NA", "line 1, column 5: NA has no value"),
        (":eq01", "line 1, column 1: this links to an EViews object"),
        ("y = __import__('os')", "line 1, column"),
        ("y = 1\nY = 2", r"line 2: Y has an equation already \(The model, line 1\)"),
        ("y = y(1)", r"line 1: Y\(1\) is a lead of an endogenous series"),
        ("y(-1) = 2", "line 1: the left side needs a series"),
        ("y = b*x\n@estimate b", "line 1: B is to be estimated"),
        ("' nothing", "has no equations"),
    ],
)
def test_a_mistake_is_placed_and_explained(text, message):
    with pytest.raises(InputError, match=message):
        Model().parse(text).check()


def test_python_and_text_give_the_same_model():
    y, x = series("y x")
    model = Model()
    model.equation(dlog(y) == 0.5 * (log(x(-1)) - log(y(-1))) + call("recode", x > 9, 0.1, 0))
    text = Model().parse("DLOG(Y) = 0.5*(LOG(X(-1)) - LOG(Y(-1))) + @recode(X > 9, 0.1, 0)")
    ours, theirs = (Forecaster(m).solve(DATA, "2009Q4", "2010Q4").data for m in (model, text))
    assert ours.loc["2009Q4", "Y"] == pytest.approx(4 * np.exp(0.1))
    pd.testing.assert_frame_equal(ours, theirs)


def test_an_expression_prints_as_text_that_parses_back():
    text = (
        "y = -(a - (x - 1))/(x*(a/2)) + (-x)^2 - -(x^a) + 2^(a^2) + @recode(x > 1 or a < 0, 1, 2)"
    )
    again = f"y = {Model().parse(text).equations['Y'].right!r}"
    assert solved(again) == pytest.approx(solved(text), abs=1e-9)


def test_the_equations_command_counts(command, tmp_path):
    text = "' Demand, in £m\r\ny = c + g\r\nc = 0.5*y(-1) + t\r\n"
    (tmp_path / "model.prg").write_bytes(text.encode("cp1252"))
    code, out, _ = command("equations", "model.prg")
    assert code == 0
    assert "2 equations\n2 endogenous series: Y C\n2 exogenous series: G T" in out
    (tmp_path / "bad.txt").write_text("y = c +\n")
    code, _, error = command("equations", "bad.txt")
    assert code == 2
    assert "bad.txt, line 1, column 8" in error
