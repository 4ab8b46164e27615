"""Headlines, comparisons, charts and notebook tables."""

import subprocess
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import scotmod
from scotmod import InputError
from scotmod.data.charts import svg as drawing
from scotmod.reports.page import chart_sections
from support import polynomial, random_sam, run, scenario

SHOCK = {"variable": "export_demand", "percent": 5}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    found = {m: run(random_sam(1), SHOCK, closure={"migration": m}) for m in ("free", "none")}
    for name, results in found.items():
        scotmod.write_results(results, folder / name)
    return folder, found


def test_the_headline_quotes_the_results(runs):
    results = runs[1]["free"]
    short, long = (results.pct_change("grp", period=t) for t in (1, "long_run"))
    assert results.headline == (
        "Gross regional product at factor cost is "
        f"{short:.2f}% above its baseline in the short run and "
        f"{long:.2f}% above it in the long run."
    )
    assert "below its baseline" in run(random_sam(1), SHOCK | {"percent": -5}).headline
    assert "is at its baseline" in run(random_sam(1)).headline


def test_a_baselines_headline_gives_growth_a_year():
    results = scotmod.run("sfc-baseline", periods=5, solver="newton")
    path = results.path("Y")["value"]
    assert f"grows by {path.iloc[4] / path.iloc[0] - 1:.1%} a year from 2023Q2" in results.headline


def test_a_check_that_fails_in_a_run_is_a_warning():
    def leak(m):
        m.pay("gov", "RUK", m.output["s0"])
        m.pay("s0", "gov", m.output["s0"])

    with pytest.warns(UserWarning, match="The SAM of every solution balances"):
        results = scotmod.run(scenario(random_sam(1), SHOCK, periods=1), blocks={"leak": leak})
    assert sum(not check.passed for check in results.checks) == 1
    assert results.notes[0].startswith('Warning: the check "The SAM of every solution balances"')


def test_compare_sets_folders_side_by_side(runs, command):
    folder, found = runs
    for name in ("a.csv", "a.xlsx", "a.html"):
        code, out, _ = command("compare", folder / "free", folder / "none", "--out", name)
        assert code == 0
    assert "Migration" in out
    expected = [found[m].pct_change("grp", period=t) for m in found for t in (1, "long_run")]
    assert list(pd.read_csv("a.csv").iloc[0, 4:]) == pytest.approx(expected)
    assert list(list(openpyxl.load_workbook("a.xlsx").active.values)[3][2:]) == expected
    assert command("compare", folder / "free")[0] == 2
    assert 'no period "9"' in command("compare", folder / "free", folder / "none", "--period", 9)[2]
    own = folder / "free" / "results.csv"
    assert "left as it is" in command("compare", folder / "free", folder / "none", "--out", own)[2]


def test_compare_never_mixes_levels_with_changes_or_units(runs):
    other = run(replace(random_sam(1), units="$bn"), SHOCK)
    table = scotmod.compare({"a": runs[1]["free"], "b": other}, periods=[2])
    assert table.loc[["budget_balance"]].count(axis=1).tolist() == [3, 3]
    keys = {"periods": 2, "solver": "newton"}
    both = [scotmod.run(name, **keys) for name in ("sfc-baseline", "sfc-rate-rise")]
    levels = scotmod.compare(both, periods=["2023Q3"]).loc["C", ""]
    assert list(levels.iloc[2:]) == [r.value("C", period="2023Q3") for r in both]


def test_native_charts_point_at_the_right_cells(runs):
    book, results = openpyxl.load_workbook(runs[0] / "none" / "results.xlsx"), runs[1]["none"]

    def cells(reference):
        sheet, span = reference.replace("$", "").split("!")
        return [cell.value for row in book[sheet][span] for cell in row]

    first, *_, sectors = book["Charts"]._charts
    assert cells(first.series[2].val.numRef.f) == list(results.frame("investment")["total"][:3])
    assert cells(sectors.series[1].val.numRef.f) == list(results.frame("output").loc["long_run"])
    listed = [cell.value for cell in book["Contents"]["A"] if cell.hyperlink]
    assert listed == [name for name in book.sheetnames if name != "Contents"]
    assert all(book[name].freeze_panes for name in listed if name not in ("Brief", "Charts"))


def test_plots_hold_the_results(runs, tmp_path):
    results = runs[1]["none"]
    points = results.plot("employment", "z1").spec["data"]["values"]
    assert [p["y"] for p in points] == pytest.approx(list(results.frame("employment")["z1"][:3]))
    for ending, start in (("svg", b"<svg"), ("png", b"\x89PNG"), ("pdf", b"%PDF")):
        results.plot().save(tmp_path / f"a.{ending}")
        assert (tmp_path / f"a.{ending}").read_bytes().startswith(start)
    with pytest.raises(InputError, match='mean "grp"'):
        results.plot("grpp")
    with pytest.raises(InputError, match="No column"):
        results.frame("grp", "level")


def test_notebook_tables_keep_labels_as_text():
    sam = replace(random_sam(1).aggregate({"skilled": "<b>x"}), title="<i>")
    results = run(sam, SHOCK, title="<i>", closure={"migration": "none"})
    for page in (sam._repr_html_(), results._repr_html_(), sam.plot()._repr_svg_()):
        assert "&lt;b&gt;x" in page
        assert "<b>" not in page
        assert "<i>" not in page


def test_the_process_that_draws_is_started_again_if_it_has_died(runs, monkeypatch):
    spec, started, start = runs[1]["none"].plot().spec, [], subprocess.Popen
    expected = drawing.draw([spec])
    monkeypatch.setattr(drawing, "_drawers", {})
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1]
    )
    with drawing.drawing_aside():
        started[0].kill()
        started[0].wait()
        assert drawing.draw([spec]) == expected
    assert [process.poll() is None for process in started] == [False, False]


def test_the_sweep_command_writes_its_files(command, tmp_path):
    polynomial(tmp_path)
    (tmp_path / "a.toml").write_text(
        'model = "blocks"\nblocks = "polynomial.py"\n[sweep.draw]\nparameters.a.uniform = [0, 1]\n'
    )
    words = ["sweep", "a.toml", "--vary", "parameters.b=0,1", "--draws", 8, "--workers", 1]
    code, out, _ = command(*words, "--out", "out")
    assert (code, "18 runs: 0 failed; 0 had" in out) == (0, True)
    assert list(pd.read_csv("out/sweep.csv").query("variable == 'y'")["central"]) == [2, -1]
    assert len(pd.read_csv("out/runs.csv")) == 18
    assert "Over 2 cases" in scotmod.read_results("out").headline
    assert "What matters most" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert command("sweep", "a.toml", "--vary", "parameters.b=1,,2", "--out", "out")[0] == 2


def test_a_chart_of_many_sectors_keeps_those_that_change_most():
    results = run(random_sam(1, sectors=40), {"variable": "export_demand", "percent": 3}, periods=1)
    (chart,) = next(made for heading, _, made in chart_sections(results) if heading == "Sectors")
    largest = results.frame("output").loc["long_run"].astype(float).abs().nlargest(25)
    assert {point["x"] for point in chart.spec["data"]["values"]} == set(largest.index)
    assert "25 of 40" in " ".join(chart.spec["title"]["text"])
