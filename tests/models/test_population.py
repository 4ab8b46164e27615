"""The projection against the ONS's, and the readers of population files."""

import numpy as np
import pytest

from scotmod import InputError
from scotmod.models.population import (
    Population,
    Rates,
    labour_force,
    life_table,
    project,
    read_life_table,
    read_population,
    read_rates,
)
from scotmod.models.population.bundled import base_population, death_chances, projected
from support import public


def by_fives(people):
    return people[:, :90].reshape(2, -1, 5).sum(axis=2)


def test_a_year_by_hand():
    start = Population(2020, np.array([[[10.0, 20, 30], [10, 100, 30]]]))
    rates = Rates(
        np.array([[0, 4.1, 0]]),
        np.array([[[0.1, 0, 0.5]] * 2]),
        {"abroad": np.array([[[0, 0, 4.0], [0, 0, 0]]])},
    )
    after = project(start, rates, 2021)
    births = 4.1 * (100 + 10) / 2
    expected = [[births * 105 / 205 * 0.9, 10, 25 + 3], [births * 100 / 205 * 0.9, 10, 65]]
    np.testing.assert_allclose(after.people[1], expected)
    assert labour_force(after, np.array([0, 0.5, 1]))[0].tolist() == [40, 80]


def test_with_its_assumptions_the_ons_projection_is_reproduced():
    path = public("population/ew_ppp_opendata2016.xlsx")
    official = read_population(path)
    ours = project(official, read_rates(path), 2041)
    np.testing.assert_allclose(by_fives(ours.people[25]), by_fives(official.people[25]), rtol=0.005)


def test_life_expectancy_is_the_published_one():
    chances = read_life_table(public("population/singleyearlifetablesscotland1.xls"), 2013)
    for table, within in ((chances, 0.03), (death_chances("scotland"), 0.2)):
        assert life_table(table[0]).ex[[0, 65]].tolist() == pytest.approx(
            [77.02, 17.25], abs=within
        )
        assert life_table(table[1]).ex[0] == pytest.approx(81.04, abs=within)


def test_official_files_give_their_published_totals():
    old = read_population(public("population/cae8114-single-year-of-age.xlsx"), year=2013)
    assert old.people.sum() == pytest.approx(5_327_700)
    assert old.people[0, :, 90:].sum() == pytest.approx(37_685)
    np.testing.assert_allclose(
        by_fives(base_population("scotland").people[0]), by_fives(old.people[0]), atol=50
    )
    new = read_population(public("population/mid-year-pop-est-19-data.xlsx"))
    assert (new.first_year, new.people[0, 0].sum()) == (2019, pytest.approx(2_663_003, abs=5))
    uk = read_population(public("population/uk_ppp_opendata2014.txt"))
    assert uk.people[0, 1, 105:110].sum() == pytest.approx(692)
    assert uk.people[0, 1, 110] == 14


@pytest.mark.parametrize(("economy", "file"), [("scotland", "sc"), ("uk", "uk")])
def test_our_own_projection_is_near_the_official_one(economy, file):
    official = read_population(public(f"population/{file}_ppp_opendata2014.txt")).between(
        2039, 2039
    )
    for ages in (slice(16, 65), slice(65, None)):
        ours = projected(economy, 2039).people[-1, :, ages].sum()
        assert ours == pytest.approx(official.people[0, :, ages].sum(), rel=0.05)


SHEET = "Sex,Age,2020\n" + "".join(
    f"{s},0-14,15\n{s},15 to 89,75\n{s},90+,3\n{s},All ages,93\n" for s in ("M", "Females")
)


def test_grouped_and_open_ages_keep_their_totals(tmp_path):
    (tmp_path / "p.csv").write_text(SHEET)
    people = read_population(tmp_path / "p.csv").people[0]
    np.testing.assert_allclose(people[:, :90], 1)
    np.testing.assert_allclose(people[:, 90:].sum(axis=1), 3)
    assert (np.diff(people[:, 89:]) < 0).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("M,0-14,15", "M,0-14,-15", "cell C2: a population cannot be negative"),
        ("M,0-14,15", "M,0-14,", "cell C2: a population cannot be negative or blank"),
        ("M,0-14", "M,0-13", "males: age 14 is missing"),
        ("M,0-14", "M,0-15", "males: age 15 comes twice"),
        ("Females,90+,3\n", "", "females: ages from 90 are missing"),
        ("M,0-14", "M,child", 'cell B2: "child" is not an age'),
    ],
)
def test_a_bad_population_is_refused(old, new, message, tmp_path):
    (tmp_path / "p.csv").write_text(SHEET.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_population(tmp_path / "p.csv")
