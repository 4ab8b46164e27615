"""Files as each version of each format wrote them. They are never rewritten, only added to."""

import pytest

import scotmod
from scotmod.data.official.download.record import read_record
from support import ROOT, one_sector_sam, random_sam
from surface import surface

FIRST, SECOND = (ROOT / "tests" / "stored" / release for release in "12")
# With free migration prices do not move, so output is exports times a fixed multiplier. Every
# final demand but government's 10 grows with output, so 3 more on 30 + 10 adds 7.5%.
LONG_RUN_GROWTH = 7.5


def test_a_sam_workbook():
    sam = scotmod.read_sam(FIRST / "sam.xlsx")
    assert sam.table.equals(one_sector_sam().table)
    assert sam.roles == one_sector_sam().roles
    assert (sam.title, sam.notes) == ("One sector", ("Made up for tests",))
    assert (sam.names, sam.groups) == ({"goods": "Café goods"}, {"goods": "all"})
    assert sam.employment.loc["goods", "skilled"] == 1000
    assert (sam.capital.iloc[0, 0], sam.imports["abroad"].loc["goods", "people"]) == (10, 10)


@pytest.mark.parametrize("name", ["scenario.toml", "scenario.xlsx"])
def test_a_scenario(name):
    results = scotmod.run(FIRST / name)
    assert results.pct_change("grp", period="long_run") == pytest.approx(LONG_RUN_GROWTH)
    assert results.info["scenario"]["parameters"]["export_elasticity"] == {"goods": 2.5}
    assert (results.info["title"], results.periods) == ("A stored scenario", ["1", "2"])


def test_the_results_of_a_sweep(tmp_path):
    results = scotmod.read_results(FIRST / "results")
    assert results.pct_change("grp", period="long_run") == pytest.approx(LONG_RUN_GROWTH)
    assert results.sams["long_run"].table["goods"].sum() == pytest.approx(107.5)
    runs = results.tables["Runs"][1:]
    assert list(runs["grp long_run (pct_change)"]) == pytest.approx(list(2.5 * runs["shock.add"]))
    scotmod.write_results(results, tmp_path)
    assert scotmod.read_results(tmp_path).table.equals(results.table)


def test_the_inputs_of_generational_accounts():
    """The figure is what it gave when it was stored."""
    keys = {"steady_state": 2025, "inputs": FIRST / "generational.xlsx"}
    results = scotmod.run({"model": "generational"}, **keys)
    assert results.value("gap", "intertemporal", period=2013) == pytest.approx(491.81419)


def test_a_sam_workbook_of_version_2():
    sam = scotmod.read_sam(SECOND / "sam.xlsx")
    assert sam.table.equals(one_sector_sam().table)
    assert (sam.year, sam.population, sam.kinds) == (2019, {"people": 2000}, {"state": "central"})


def test_a_scenario_and_its_results_with_ranges():
    stored, again = scotmod.read_results(SECOND / "results"), scotmod.run(SECOND / "scenario.toml")
    assert stored.pct_change("gdp", period="long_run") == pytest.approx(LONG_RUN_GROWTH)
    assert "GDP is £4.5m a year (7.5%) higher" in stored.brief
    then, now = (r.tables["Ranges"].query("figure == 'GDP'")["value"] for r in (stored, again))
    assert (then.min(), then.max()) == pytest.approx((now.min(), now.max()))


def test_a_record_of_downloads():
    (download,) = read_record(SECOND).files.values()
    assert (download.date[:10], len(download.sha256)) == ("2026-12-24", 64)


def test_the_citation_is_for_this_version():
    assert f"\nversion: {scotmod.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=["0.1.0", "0.2.0"])
def test_every_released_name_argument_command_and_flag_remains(release):
    released, now = set((release / "surface.txt").read_text("utf-8").splitlines()), surface()
    assert {line for line in released - now if " requires " not in line} == set()
    newly_required = [line for line in now - released if " requires " in line]
    assert [line for line in newly_required if line.partition(" requires ")[0] in released] == []


@pytest.mark.parametrize("block", ["production", "households", "investment"])
def test_a_users_copy_of_a_released_block_gives_what_ours_does(block):
    keys = {"calibration": "thesis", "periods": 1, "solver": "newton", "sam": random_sam(1)}
    keys |= {"import_mix": "sam", "capital_matrix": "sam"}
    keys["closure"] = {"expectations": "myopic" if block == "production" else "forward"}
    ours, theirs = (
        scotmod.run("efficiency-skilled", blocks=blocks, **keys)
        for blocks in (None, FIRST / "blocks" / f"{block}.py")
    )
    assert theirs.table["value"].tolist() == pytest.approx(ours.table["value"].tolist(), rel=1e-8)
    assert all(check.passed for check in theirs.checks)
