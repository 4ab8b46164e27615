"""Small models and files that are easily misread, each with a result worked out by hand."""

import math

import pandas as pd
import pytest

import scotmod
from scotmod import InputError
from support import ROOT, public

CASES = ROOT / "tests/cases/series"


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("trend-track", {"Y": [85, 84, 86]}),
        ("trend-shock", {"Y": [83, 85, 87]}),
        ("trend-blank-rows", {"Y": [82, 84, 86]}),
        ("estimate-two-lines", {"A": [13]}),
        ("elem-in-forecast", {"INDEX": [100, 110, 121]}),
        ("false-solution", {"Y": [math.log(20), math.log(25), math.log(30)]}),
        ("date-days", {"AGE": [0, 1, 2]}),
        ("column-x", {"Y": [65, 67, 69]}),
        ("column-time", {"W": [30.5, 31, 31.5]}),
        ("labels-above-names", {"Y": [80, 82, 84]}),
        ("recode-splice", {"P": [7, 8, 9]}),
        ("root-of-zero", {"SHIELD": [0, 0, 0.5]}),
        ("zero-start", {"Y": [50] * 3, "CONS": [30] * 3, "SHARE": [0.6] * 3}),
        ("elem-expression", {"R": [340 / 3, 425 / 3, 170]}),
        ("during-one-date", {"Y": [20, 30, 30]}),
        (
            "functions",
            {"A": [0.5, 0.622459, 0.731059], "B": [0, 1, 1], "M": [18] * 3, "N": [0] * 3},
        ),
        ("pca", {"R": [4.060401, 8.159184]}),
        ("ar-term", {"Y": [95, 107.5, 123.75]}),
        ("exclude-identity", {"Y": [40] * 3, "CONS": [24] * 3}),
        ("lead", {"P": [42.5, 45, 50]}),
        ("workfile", {"Y": [100, 104, 110]}),
    ],
)
def test_a_case_gives_its_figures(case, expected):
    results = scotmod.run(CASES / f"{case}.toml")
    assert all(check.passed for check in results.checks)
    for name, figures in expected.items():
        assert results.path(name)["value"].tolist() == pytest.approx(figures, abs=1e-6)


@pytest.mark.parametrize(("case", "name"), [("zero-start", "SHARE"), ("lead", "P")])
@pytest.mark.parametrize("route", ["newton", "pyomo:pounce"])
def test_every_route_agrees(case, name, route):
    ours, theirs = (scotmod.run(CASES / f"{case}.toml", solver=s) for s in ("ipopt", route))
    assert theirs.path(name)["value"].tolist() == pytest.approx(ours.path(name)["value"].tolist())


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("coef-twice", r"coef-twice-b.txt, line 1: the coefficient K .*coef-twice.txt, line 1"),
        ("coef-estimated-twice", "K is estimated twice .*line 2.*line 6"),
        ("coef-index", r"line 2: B is one coefficient, so B\(1\) has no meaning"),
        ("series-named-exp", "line 1: EXP is both a series and a function"),
        ("missing-times", 'line 1, column 11: "ORE" does not belong'),
    ],
)
def test_a_case_is_refused(case, message):
    with pytest.raises(InputError, match=message):
        scotmod.run(CASES / f"{case}.toml")


def test_elem_is_the_same_number_in_the_baseline_and_the_shock():
    shock = [{"variable": "Y", "add": 11, "equation": True}]
    results = scotmod.run(CASES / "elem-in-forecast.toml", shock=shock)
    assert results.path("INDEX")["change"].iloc[0] == pytest.approx(10)
    assert any('@elem(Y, "2022")' in note for note in results.notes)


def figures(name):
    table = scotmod.read_series(CASES / name)
    return {s: dict(zip(g["period"], g["value"], strict=True)) for s, g in table.groupby("series")}


def test_series_keep_their_names_and_dates():
    quarters = [f"2020Q{k}" for k in (1, 2, 3, 4)]
    assert figures("dates-second.csv") == {
        "JOBS": dict(zip(quarters, [2510, 2522, 2534, 2546], strict=True)),
        "G": dict(zip(quarters, [20.5, 21.5, 22.5, 23.5], strict=True)),
    }
    assert figures("column-x.csv")["X"] == {"2021": 30, "2022": 32, "2023": 34}
    assert figures("column-time.csv")["time"] == {"2021": 1, "2022": 2, "2023": 3}
    assert list(figures("colon-dates.csv")["Y"]) == [*[f"1990Q{k}" for k in (1, 2, 3, 4)], "1991Q1"]


def test_a_slip_in_the_growth_rates_leaves_the_levels(command):
    code, _, error = command("series", CASES / "year-typo.csv", "--out", "tidy.csv")
    assert code == 0
    assert "Warning" in error
    assert "row 10" in error
    table = pd.read_csv("tidy.csv")
    assert set(table["series"]) == {"Wages", "Profits"}
    assert table[table["series"] == "Wages"]["value"].tolist() == list(range(500, 526, 5))


def test_a_scenario_says_which_series_are_rates():
    plain, told = (scotmod.run(CASES / "rate-in-points.toml", **k) for k in ({}, {"rates": "r*"}))
    assert plain.summary().iloc[0, 1:3].tolist() == ["%", pytest.approx(50)]
    assert "in points" not in plain.info["layout"]["footnote"]
    assert told.summary().iloc[0, 1:3].tolist() == ["points", pytest.approx(1)]
    with pytest.raises(InputError, match=r'rates: no series is called "RAET".*RATE'):
        scotmod.run(CASES / "rate-in-points.toml", rates=["raet"])


@pytest.mark.parametrize("width", [80, 200])
def test_a_long_outlook_prints_whole(command, monkeypatch, width):
    for module in ("terminal", "runs"):
        monkeypatch.setattr(f"scotmod.cli.{module}.table_width", lambda: width)
    code, out, _ = command("run", CASES / "long-outlook.toml")
    lines = out.splitlines()
    heading, row = (next(x for x in lines if word in x) for word in ("Outlook", "% growth"))
    assert code == 0
    assert heading.split()[5 :: len(heading.split()) - 6] == ["2021", "2060"]
    assert row.split()[:4] == ["HOUSEHOLDSPENDING", "%", "growth", "2.00"]


def test_the_national_accounts_make_a_databank():
    file = public("series/scotland/QNAS_summary_2023Q1.xlsx")
    bank, tidy = scotmod.read_databank([file], "Q"), scotmod.read_series(file)
    last = tidy[tidy["period"] == "2023Q1"]
    for full_name, value in zip(last["series"].str.upper(), last["value"], strict=True):
        assert (
            bank.loc["2023Q1", full_name if full_name in bank else full_name.split(": ", 1)[1]]
            == value
        )
