"""The bundled scenarios of trade policy, at their full size."""

import re

import openpyxl
import pytest

import scotmod
from support import ROOT, assert_checks_pass

MEASURES = {
    "GDP": "gdp",
    "Exports": "exports",
    "Imports": "imports",
    "Employment": "employment",
    "Real wage": "real_wage",
    "Household consumption": "consumption",
    "Investment": "investment",
    "Government spending": "government_consumption",
}


def test_the_us_tariff_gives_the_manuals_figures_and_shows_both_regions(tmp_path):
    """The published falls have the same signs, and are two to three times as large."""
    results = scotmod.run("us-tariff", periods=2, solver="newton")
    page = (ROOT / "docs" / "published.md").read_text("utf-8").replace("−", "-")
    page = page.partition("## Trade policy")[2]
    for label, name in MEASURES.items():
        ours, published = map(float, re.search(rf"\| {label} \| (\S+) \| (\S+) \|", page).groups())
        assert results.pct_change(name, period="long_run") == pytest.approx(ours, abs=0.005)
        assert published < ours < 0
    # The Scottish Government has about a third.
    assert "31% comes through the rest of the UK" in results.headline

    scotmod.write_results(results, tmp_path)
    rows = list(openpyxl.load_workbook(tmp_path / "results.xlsx")["Regions, long run"].values)
    _, _, scotland, _, rest, uk = next(row for row in rows if row[0] == "GDP at market prices")
    assert scotland == pytest.approx(results.pct_change("gdp", period="long_run"))
    assert rest == pytest.approx(results.pct_change("ruk_gdp", period="long_run"))
    assert scotland < uk < rest
    assert "The two regions" in (tmp_path / "report.html").read_text("utf-8")
    assert scotmod.read_results(tmp_path).headline == results.headline


@pytest.mark.slow
def test_the_us_tariff_passes_the_checks():
    assert_checks_pass(scotmod.check("us-tariff", periods=2), count=9)
