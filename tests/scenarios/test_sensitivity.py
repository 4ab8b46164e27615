"""The ranges of a brief are those of runs made one at a time."""

import re

import pytest

import scotmod
from scotmod.scenarios.results.brief.whole import brief_of, swings
from support import one_sector_sam, polynomial, random_sam, run

SHOCK = {"variable": "labour_efficiency", "percent": 3}


def change(results):
    return results.path("gdp")["change"]["long_run"]


def test_each_case_is_the_run_that_it_names_and_the_range_spans_them(tmp_path):
    sam, own = random_sam(1), {"export_elasticity": {"s1": 4.0}}
    results = run(sam, SHOCK, sensitivity=True, parameters=own, periods=2)
    table = results.tables["Ranges"].query("figure == 'GDP' and when == 'Long run'")
    found = table.set_index(["input", "case"])["value"]
    for case, keys in {
        ("Who migrates", "nobody"): {"closure": {"migration": "none"}, "parameters": own},
        ("How exports respond to prices", "half as large"): {
            "parameters": {"export_elasticity": {"*": 1.0, "s1": 2.0}}
        },
    }.items():
        assert found[case] == pytest.approx(change(run(sam, SHOCK, periods=2, **keys)))
    brief = brief_of(results)
    assert brief.lines[0].values[1] == pytest.approx(change(run(sam, SHOCK, parameters=own)))
    assert brief.lines[0].ranges[1] == (found.min(), found.max())
    widest = swings(results, brief).index[0]
    assert f"depends most on {widest.lower()}" in results.brief
    scotmod.write_results(results, tmp_path)
    assert scotmod.read_results(tmp_path).brief == results.brief
    assert "What moves the result most" in (tmp_path / "report.html").read_text("utf-8")


def test_a_case_that_cannot_be_run_is_named_and_left_out():
    results = run(one_sector_sam(), SHOCK, sensitivity=True, parameters={"export_elasticity": 40})
    case = "How exports respond to prices (half as large again)"
    assert case in results.info["sensitivity"]["left_out"]
    assert f"The ranges leave out {case.lower()}" in results.brief
    assert any(case in note and "out of range" in note for note in results.notes)


@pytest.mark.parametrize(
    ("name", "keys", "input_", "higher_case"),
    [
        ("income-tax-costing", {}, "How far taxpayers respond", 0),
        ("generational-2022", {}, "Migration from abroad", 0),
        ("medium-term-baseline", {"periods": 3}, "Growth in the rest of the UK", 1),
        ("sfc-baseline", {"periods": 12}, "Growth of productivity", 1),
        ("ukmod-2025", {"periods": 2}, "Growth of world trade", 1),
    ],
)
def test_other_models_move_the_way_that_they_should(name, keys, input_, higher_case):
    results = scotmod.run(name, sensitivity=True, **keys)
    brief, table = brief_of(results), results.tables["Ranges"]
    rows = table[(table["figure"] == brief.lines[0].label) & (table["when"] == brief.columns[-1])]
    values = list(rows["value"][rows["input"] == input_])
    assert results.info["sensitivity"]["left_out"] == []
    assert values[1 - higher_case] < brief.lines[0].values[-1] < values[higher_case]


def test_the_command_prints_the_ranges(command, tmp_path):
    code, out, _ = command("run", "income-tax-costing", "--sensitivity", "--out", tmp_path)
    assert code == 0
    assert re.search(r"after taxpayers respond +\+£\d+m \(\+£\d+m to \+£\d+m\)", out)


def test_a_model_of_ones_own_is_pointed_to_sweeps(tmp_path):
    with pytest.raises(scotmod.InputError, match="scotmod sweep --vary"):
        scotmod.run(polynomial(tmp_path), sensitivity=True)
