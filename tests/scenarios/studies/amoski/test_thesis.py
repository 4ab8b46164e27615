"""The bundled scenarios against the printed results. The one-skill scenarios are in no fit."""

import runpy
from functools import cache

import numpy as np
import pandas as pd
import pytest

import scotmod
from support import REFERENCE, ROOT

THESIS = runpy.run_path(str(ROOT / "benchmarks" / "thesis.py"))


@cache
def macro(calibration):
    return THESIS["compare"]("macro", calibration)


@pytest.mark.parametrize("calibration", ["standard", "thesis"])
def test_the_macro_results_are_near_the_printed_ones_and_as_the_docs_say(calibration):
    cells = macro(calibration)
    assert len(cells) == 290
    assert cells["error"].median() <= 0.13
    assert cells[cells["variable"] == "grp"]["error"].max() <= 0.20
    page = (ROOT / "docs" / "published.md").read_text("utf-8")
    for part in ("markdown", "errors", "headline"):
        assert THESIS[part](cells) in page


def test_the_thesis_calibration_predicts_the_one_skill_scenarios():
    cells = macro("thesis").query("scenario in ['efficiency-skilled', 'efficiency-unskilled']")
    assert len(cells) == 120
    assert cells["error"].median() <= 0.045
    assert cells["error"].quantile(0.9) <= 0.20
    assert cells[cells["variable"] == "investment"]["error"].max() <= 0.15


def test_the_fit_never_sees_the_one_skill_scenarios():
    seen = runpy.run_path(str(ROOT / "benchmarks" / "thesis_fit.py"))["PRINTED"]
    assert set(seen["scenario"]) == {"export-fin", "export-fdt", "efficiency-all"}


def test_printed_investment_is_the_sectors_weighted_by_surplus_and_so_is_ours(scotland):
    surplus = scotland.table.loc[scotland.with_role("surplus"), scotland.with_role("sector")].sum()
    weights, keys = surplus / surplus.sum(), ["scenario", "migration", "period"]
    totals, sectors = (
        pd.read_csv(REFERENCE / f"amoski_{table}_results.csv", index_col=keys)
        for table in ("macro", "sector")
    )
    totals = totals.query("variable == 'investment'")["pct_change"]
    sectors = sectors.query("variable == 'sector_investment'")
    added = (sectors["pct_change"] * sectors["index"].map(weights)).groupby(keys).sum()
    assert len(added) == 6
    np.testing.assert_allclose(added, totals.reindex(added.index), atol=0.005)

    results = scotmod.run("export-fdt", capital_matrix="thesis", periods=1, solver="newton")
    for total, part in (("investment", "sector_investment"), ("capital_stock", "sector_capital")):
        changes = [results.pct_change(part, j, period="long_run") for j in weights.index]
        assert results.pct_change(total, period="long_run") == pytest.approx(weights @ changes)
        levels = [results.value(part, j, period="long_run") for j in weights.index]
        assert results.value(total, period="long_run") == pytest.approx(sum(levels))


def test_the_gradual_scenario_follows_appendix_8b():
    gradual = scotmod.run("efficiency-gradual", solver="newton")
    sudden = scotmod.run("efficiency-all", periods=1)
    assert gradual.pct_change("grp", period=1) == pytest.approx(0.05, abs=0.005)
    assert gradual.value("grp", period="long_run") == pytest.approx(
        sudden.value("grp", period="long_run")
    )
    assert gradual.pct_change("grp", period=100) == pytest.approx(
        sudden.pct_change("grp", period="long_run"), abs=0.01
    )


@pytest.mark.parametrize("name", ["export-fin", "efficiency-all"])
def test_the_three_routes_agree(name):
    ipopt, *others = (
        scotmod.run(name, periods=3, solver=s).table for s in ("ipopt", "newton", "pyomo:pounce")
    )
    for other in others:
        np.testing.assert_allclose(other["value"], ipopt["value"], rtol=1e-6)


@pytest.mark.parametrize("solver", ["ipopt", "newton"])
def test_a_very_large_shock(solver):
    results = scotmod.run(
        "export-fin", periods=1, solver=solver, shock={"add": 60_000}, closure={"migration": "free"}
    )
    small = scotmod.run("export-fin", periods=1, solver=solver, closure={"migration": "free"})
    assert results.pct_change("grp", period="long_run") == pytest.approx(
        120 * small.pct_change("grp", period="long_run")
    )
    assert 0 < results.value("unemployment_rate", period=1) < 0.06
