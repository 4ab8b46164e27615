"""The check that a run's path heads for its long run."""

from dataclasses import replace

import pytest

import scotmod
from support import ROOT, one_sector_sam, run, sam_from

EXPORTS = {"variable": "export_demand", "percent": 2}
SWINGING = {"closure": {"wage": "fixed_real"}, "parameters": {"base_unemployment_rate": 0.08}}


@pytest.mark.parametrize(
    ("shock", "settings"),
    [
        (EXPORTS, {"periods": 1}),
        (EXPORTS, {"parameters": {"capital_adjustment_speed": 0.002}}),
        (EXPORTS, {"parameters": {"capital_adjustment_speed": 0.002}, "periods": 1}),
        *[(EXPORTS, SWINGING | {"periods": periods}) for periods in (2, 3, 6, 9)],
        (EXPORTS | {"end": 2}, {}),
        (EXPORTS | {"end": 40}, {}),
        (EXPORTS | {"start": 3, "ramp": 30}, {}),
        ({"variable": "labour_force", "percent": 2}, {}),
        ({"variable": "export_demand", "add": 0}, {}),
    ],
)
def test_no_false_alarm(shock, settings):
    check = run(one_sector_sam(), shock, **settings).checks[-1]
    assert (check.name, check.gap) == ("The path heads for the long run", 0)


@pytest.mark.parametrize("periods", [1, 4])
def test_a_short_horizon_does_not_hide_a_diverging_path(periods):
    sam = ROOT / "tests" / "cases" / "tables" / "cge-diverging-path.csv"
    with pytest.warns(UserWarning, match="heads for the long run"):
        results = scotmod.run("export-fin", sam=str(sam), periods=periods)
    assert not results.checks[-1].passed


def with_a_utility(wages):
    """The only buyer of "grid" is government, so its rent is set by how it can use labour."""
    sam = one_sector_sam()
    cells = {account: row.to_dict() for account, row in sam.table.iterrows()}
    cells["grid"] = {"state": 10}
    cells["skilled"]["grid"], cells["profits"]["grid"] = wages, 10 - wages
    cells["people"] |= {"skilled": 40 + wages, "profits": 30 - wages}
    cells["state"]["people"] += 10
    return sam_from(cells, sam.roles | {"grid": "sector"})


def test_a_default_speed_that_would_overshoot_for_ever_is_lowered():
    """With fixed demand, the speed that closes a gap in a year is labour's share."""
    results = run(with_a_utility(1), EXPORTS, periods=12)
    speed = results.notes[0].partition("assumed lower there: grid ")[2].split()[0]
    assert float(speed.rstrip(".")) == pytest.approx(0.1, abs=0.002)  # noted to two figures
    assert results.checks[-1].passed
    with pytest.warns(UserWarning, match="heads for the long run"):
        chosen = run(with_a_utility(1), EXPORTS, parameters={"capital_adjustment_speed": 0.5})
    assert chosen.pct_change("grp", period="long_run") == pytest.approx(
        results.pct_change("grp", period="long_run")
    )


def test_a_speed_that_overshoots_and_settles_is_left():
    results = run(with_a_utility(3), EXPORTS, periods=12)
    assert (results.notes, results.checks[-1].passed) == ([], True)


def test_a_path_does_not_depend_on_the_unit_of_money():
    """Migrants are counted in people, so large sums of money must not make them look negligible."""
    small = one_sector_sam()
    large = replace(small, table=small.table * 1e9)
    shock, keys = {"variable": "export_demand", "percent": 1}, {"closure": {"migration": "free"}}
    ours, theirs = (
        run(sam, shock, periods=60, **keys).path("labour_force")["pct_change"].tolist()
        for sam in (small, large)
    )
    assert theirs == pytest.approx(ours, abs=1e-8)
