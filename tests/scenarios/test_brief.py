"""The brief says what the results say, in plain English, whatever their sign and size."""

import re
from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scotmod
from scotmod.reports.tables import readable_summaries
from scotmod.scenarios.results.brief.whole import brief_of
from scotmod.scenarios.results.wording import amount
from scotmod.scenarios.runner import prepare
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.spec.source import BUNDLED
from support import ROOT, one_sector_sam, run

RAW = re.compile(
    r"[A-Za-z0-9]_[A-Za-z0-9]|\bhh\d|\b(nan|inf|None|RUK|ROW|FIN|UKIR|GDPV)\b|\de[-+]\d"
)
ONE_A_MODEL = ["income-tax-penny", "us-tariff", "sfc-rate-rise", "ukmod-2025", "generational-2022"]
ONE_A_MODEL += ["medium-term-participation", "income-tax-costing"]
EXPORTS = {"variable": "export_demand", "add": 3}


@cache
def bundled(name):
    return scotmod.run(name)


def line(results, label):
    return next(each for each in brief_of(results).lines if each.label.startswith(label))


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n not in ONE_A_MODEL)) for n in BUNDLED]
)
def test_every_bundled_scenario_has_its_own_models_brief_with_no_raw_name(name):
    results = bundled(name)
    assert not RAW.search(results.brief), RAW.search(results.brief)
    assert results.brief.replace("£", "").isascii(), "a console could lose a sign"
    assert "What the result rests on" in results.brief
    assert len(brief_of(results).changes) >= bool(results.info["shocks"])
    assert len(results.brief.split()) < 520


def test_a_case_worked_by_hand():
    """With free migration, 3 more exports on 40 of outside demand add 7.5% to 60 of GDP and to
    employment, and leave unemployment as it was.
    """
    results = run(one_sector_sam(), EXPORTS, closure={"migration": "free"})
    assert "In the long run, GDP is £4.5m a year (7.5%) higher than it would" in results.brief
    assert "and employment is 7.5% higher" in results.brief
    assert "Demand for exports rises by £3m a year, from £30m." in results.brief
    assert line(results, "Unemployment").cells()[1] == "no change"


def test_rates_change_in_points_for_people_and_stay_as_released_for_programs():
    results = bundled("us-tariff")
    rate = results.path("unemployment_rate").loc["long_run"]
    points = 100 * (rate["value"] - rate["baseline"])
    assert line(results, "Unemployment").values[1] == pytest.approx(points)
    summary, regions, _ = (
        next(row for row in table.rows if row.label == "Unemployment rate")
        for table in readable_summaries(results)
    )
    rest = 100 * results.path("ruk_unemployment_rate")["change"]["long_run"]
    assert (summary.unit, regions.unit) == ("points", "points")
    shown = [summary.figures[1], regions.figures[0], regions.figures[2]]
    assert shown == pytest.approx([points, points, rest])
    assert results.summary().loc[("unemployment_rate", ""), "Long run"] == rate["pct_change"]


def times(results, factor):
    """The same run, with every change multiplied."""
    table = results.table
    value = table["baseline"] + factor * (table["value"] - table["baseline"])
    return replace(
        results, table=table.assign(value=value, pct_change=factor * table["pct_change"])
    )


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.sampled_from([-1, 1]), st.floats(-4, 1.5))
@pytest.mark.parametrize(
    ("name", "gdp", "last"),
    [("income-tax-penny", "gdp", "long_run"), ("sfc-rate-rise", "Y", "2028Q1")],
)
def test_the_answer_is_true_for_any_sign_and_size(name, gdp, last, sign, power):
    results = times(bundled(name), sign * 10**power)
    change, percent = results.path(gdp).loc[last, ["change", "pct_change"]]
    pattern = r"GDP is £([\d,.]+)m a \w+ \(([\d,.]+)%\) (higher|lower) .* with [\d,.]+ (more|fewer)"
    money, share, way, jobs = re.search(pattern, brief_of(results).answer[0]).groups()
    assert (way, jobs) == (("higher", "more") if change > 0 else ("lower", "fewer"))
    for text, value in ((money, change), (share, percent)):
        number = float(text.replace(",", ""))
        assert number > 0
        assert number == pytest.approx(abs(value), rel=0.005, abs=min(0.005, abs(value) / 2))
    assert not RAW.search(results.brief)


def test_the_opposite_change_swaps_the_winners_and_losers():
    results = bundled("income-tax-penny")
    ours, opposite = (" ".join(brief_of(times(results, k)).gains) for k in (1, -1))
    assert re.search(r"lower for the richest.*rises in 1 of .*public administration", ours)
    assert re.search(r"higher for the richest.*falls in 1 of .*public administration", opposite)


@pytest.mark.parametrize("name", ["income-tax-penny", "sfc-rate-rise", "income-tax-costing"])
def test_rounding_error_is_no_change(name):
    brief = brief_of(times(bundled(name), 1e-12))
    said = " ".join([*brief.answer, *brief.gains])
    assert "unchanged" in said
    assert not re.search(r"higher|lower|\d more|fewer|rises|falls", said)


def test_a_late_and_passing_shock_is_told_as_such():
    results = run(one_sector_sam(), EXPORTS | {"start": 3, "end": 6}, periods=12)
    brief = brief_of(results)
    assert brief.columns == ["Year 3", "Long run"]
    assert brief.answer[0].startswith("In the long run, GDP is unchanged")
    assert brief.answer[2].startswith("Over the first 12 years, the change is largest in year ")
    assert brief.changes[0].endswith("from year 3 to year 6.")
    assert brief.gains_heading.endswith("in year 3")


def case(name, shock, said, **keys):
    return pytest.param(name, keys | ({"shock": [shock]} if shock else {}), said, id=said[:30])


PENNY, UK, ACCOUNTS = "income-tax-penny", "ukmod-2025", "generational-2022"
SPEND = {"variable": "government_demand", "add": 100}


@pytest.mark.parametrize(
    ("name", "keys", "said"),
    [
        case(PENNY, SPEND, "The budget rule works against this", periods=1),
        case(PENNY, SPEND | {"end": 2, "ramp": 10}, "only 20% of that change", periods=2),
        case(PENNY, {"variable": "income_tax_band_rate", "set": 0.3}, "is set to 30%", periods=1),
        case(UK, {"variable": "VATRATES", "percent": 10}, "rises by 2 points", periods=1),
        case(UK, {"variable": "BR", "add": [1, -2]}, "between -2 points and 1 point", periods=2),
        case(UK, None, "In 2025, GDP grows", periods=1, report=["UR"]),
        case(ACCOUNTS, None, "real terms for each person", items={"Health": {"growth": 0}}),
        case("generational-devolved", None, "Deficit in 2013, share of GDP: 0% "),
        case(
            "income-tax-costing",
            {"variable": "income_tax_threshold", "index": "higher", "add": 1000},
            "lower on incomes",
        ),
    ],
)
def test_it_does_not_mislead(name, keys, said):
    assert said in scotmod.run(name, **keys).brief


def test_room_for_a_tax_cut_is_not_called_a_rise():
    results = scotmod.run("generational-2022", budget="devolved")
    assert results.value("tax_rise_pct_gdp", "intertemporal", period=2022) < 0
    assert re.search(r"taxes could be [\d.]+% of GDP lower .* spending could rise", results.brief)


def test_a_failed_check_and_a_warning_come_first():
    results = bundled("us-tariff")
    checks = [results.info["checks"][0] | {"gap": 1.0}]
    notes = ["Warning: sector_capital zigzags. Try --set parameters.a_b=1. Do not publish it."]
    brief = replace(results, info={**results.info, "checks": checks, "notes": notes}).brief
    assert brief.split("\n\n")[1].splitlines() == [
        "This run failed one of its own checks, so do not rely on its figures.",
        "Sector capital zigzags. Do not publish it.",
    ]


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1234.5, "£m a year", "£1,230m a year"),
        (999.7, "£m", "£1,000m"),
        (-0.00042, "£m", "-£0.0004m"),
        (4.2, "£", "£4.20"),
        (43.48, "£", "£43"),
        (1.0004, "points", "1 point"),
        (7.11, "jobs", "7 jobs"),
        (0.3, "jobs", "0.3 jobs"),
        (12.34, "KES billion", "12.3 KES billion"),
    ],
)
def test_amounts(value, unit, text):
    assert amount(value, unit) == text


def test_every_lever_has_plain_words():
    for name in ("income-tax-penny", "medium-term-2019"):
        study = prepare(name, {})
        m = getattr(study.simulation, "model", None) or study.simulation.m
        for variable, lever in m.levers.items():
            size = {"percent": 1} if lever.percent_only else {"add": 0.01}
            for index in ("", ".".join(next(iter(lever.cells)))):
                plan = ShockPlan(m.levers, [Shock(variable=variable, index=index, **size)], 1)
                (text,) = plan.in_words(study.sam.names)
                assert " rises by " in text
                assert not RAW.search(text), text
                assert not re.search("AGR|index|base-year", text), text


def test_amounts_at_another_years_size():
    results = scotmod.run("income-tax-penny", periods=1, money_year=2022)
    plain, later = brief_of(results).lines[:2]
    # The Quarterly National Accounts Scotland give £187.3bn for 2022, and £168.1bn for 2019.
    assert later.values[1] / plain.values[1] == pytest.approx(187.3 / 168.1, rel=1e-3)
    assert "assumed after that" not in results.brief
    assert "assumed after that" in scotmod.run("export-fin", periods=1, money_year=2030).brief
    with pytest.raises(scotmod.InputError, match=r"money_year: .* not Scotland's"):
        run(one_sector_sam(), EXPORTS, money_year=2022)


def test_results_of_the_first_release_get_a_brief():
    results = scotmod.read_results(ROOT / "tests" / "stored" / "1" / "results")
    assert "(7.5%) higher" in results.brief


def test_the_terminal_and_the_workbook_open_on_it(command, tmp_path):
    _, out, _ = command("run", "income-tax-costing", "--out", tmp_path)
    net = scotmod.read_results(tmp_path).value("revenue_change", "net", period=1)
    assert out.index(f"+£{net:.0f}m") < out.index("Shock:")
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx").active
    rows = {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}
    assert (sheet.title, rows["Revenue, after taxpayers respond"]) == ("Brief", ("£m", net))


def test_the_readme_quotes_todays_brief():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert brief_of(bundled("income-tax-penny")).answer[0] in readme
