from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import scotmod
from scotmod import Control, InputError, SolveError, balance
from scotmod.calibration.amoski.benchmark import calibrate
from scotmod.calibration.balancing import gras, nlp
from support import one_sector_sam, public, random_sam, sam_from

METHODS = ["gras", "entropy", "least-squares"]


def noisy(seed, spread=0.05, **options):
    sam = random_sam(seed, sparsity=0.15, **options)
    noise = np.random.default_rng(seed).lognormal(0, spread, sam.table.shape)
    return replace(sam, table=sam.table * noise)


def test_gras_matches_the_r_package_riot_by_iteration_and_as_an_nlp():
    prior = np.array([[7, 3, 5, -3], [2, 9, 8, 0], [-2, 0, 2, 0]], dtype=float)
    totals = np.array([15.0, 26, -1]), np.array([9.0, 16, 17, -2])
    answer = np.array(
        [
            [8.424341, 3.375237, 5.200422, -2],
            [3.000997, 12.624764, 10.374239, 0],
            [-2.425339, 0, 1.425339, 0],
        ]
    )
    problem = gras.margins_problem(prior, *totals)
    iterated = gras.iterate(problem, *totals)
    assert iterated == pytest.approx(answer[prior != 0], abs=1e-6)
    assert nlp.solve(problem, nlp.entropy) == pytest.approx(iterated, rel=1e-9)


def test_least_squares_matches_gams_sambal():
    cells = {
        "lab": {"h1": 15, "h2": 3, "p1": 130, "p2": 80},
        "p1": {"h1": 15, "h2": 130, "p2": 20},
        "p2": {"h1": 25, "h2": 40, "p1": 55},
    }
    sam = sam_from(cells, dict.fromkeys(["lab", "h1", "h2", "p1", "p2"], "other"))
    controls = [Control(h, "lab", trust=0) for h in ("h1", "h2")]
    controls += [
        Control(a, total=total, trust=1) for a, total in {"lab": 220, "p1": 190, "p2": 105}.items()
    ]
    assert balance(sam, "least-squares", controls).objective == pytest.approx(3.9682, abs=5e-5)


def test_the_netherlands_pair():
    given, expected = (
        scotmod.read_sam(public(f"sams/netherlands_macro_sam{end}.csv"))
        for end in ("", "_balanced")
    )
    found = balance(given, "gras", transpose_negatives=True).sam.table
    assert (found - expected.table).abs().max(axis=None) <= 0.051  # printed to one decimal


@pytest.mark.parametrize(
    ("method", "expected"), [("entropy", 6), ("least-squares", 72 / 13), ("gras", 6.5)]
)
def test_two_cells_meet_at_the_geometric_harmonic_or_arithmetic_mean(method, expected):
    sam = sam_from({"a": {"b": 4}, "b": {"a": 9}}, dict.fromkeys("ab", "other"))
    assert balance(sam, method).moves["after"].tolist() == pytest.approx([expected] * 2, rel=1e-9)


def test_entropy_with_trust_and_a_bound_matches_scipy():
    sam = one_sector_sam()
    sam = replace(sam, table=sam.table.replace({30: 34, 8: -3}))
    cells = sam.table.to_numpy()
    prior, weights = cells[cells != 0], np.where(np.nonzero(cells)[1] == 0, 5, 1)

    def table(z):
        filled = np.zeros(cells.shape)
        filled[cells != 0] = prior * z
        return filled

    best = minimize(
        lambda z: weights * np.abs(prior) @ (z * np.log(z) - z + 1),
        np.ones(len(prior)),
        bounds=[(1e-6, None)] * len(prior),
        constraints=[
            {"type": "eq", "fun": lambda z: (table(z).sum(0) - table(z).sum(1))[1:]},
            {"type": "ineq", "fun": lambda z: table(z)[4].sum() - 14},
        ],
        tol=1e-13,
    )
    found = balance(sam, "entropy", [Control(column="sector", trust=5), Control("state", lower=14)])
    assert found.sam.table.to_numpy() == pytest.approx(table(best.x), abs=1e-4)
    assert found.objective == pytest.approx(best.fun)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.sampled_from(METHODS[1:]), st.sampled_from([1e-6, 1, 1e9]))
def test_signs_and_zeros_are_kept_in_any_units(seed, method, scale):
    sam = noisy(seed)
    found = balance(replace(sam, table=sam.table * scale), method).sam
    assert found.imbalances()["relative_gap"].max() < 1e-10
    assert (np.sign(found.table) == np.sign(sam.table)).all(axis=None)
    assert found.table.to_numpy() / scale == pytest.approx(
        balance(sam, method).sam.table.to_numpy(), rel=1e-6
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_balanced_sam_stays_as_it_is(scotland, method):
    assert balance(scotland, method).moves["change"].abs().max() < 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_controls_hold(method):
    sam = noisy(1, 0.01)
    total, cap = sam.table.loc["s1"].sum() + 1, sam.table.loc["s0", "inv"] - 0.2
    controls = [
        Control("labour", "s0", fixed=True),
        Control("s1", total=total),
        Control("s0", "inv", upper=cap),
    ]
    table = balance(sam, method, controls).sam.table
    assert (
        table.loc[["skilled", "z1"], "s0"].tolist()
        == sam.table.loc[["skilled", "z1"], "s0"].tolist()
    )
    assert (table["s1"].sum(), table.loc["s0", "inv"]) == pytest.approx((total, cap))


def test_gras_on_a_sam_iterates_to_what_its_nlp_gives():
    sam, controls = (
        noisy(1, 0.01),
        [Control("ova", "s0", fixed=True), Control(column="s1", total=135)],
    )
    controls[1] = replace(controls[1], total=sam.table["s1"].sum() + 1)
    iterated = balance(sam, "gras", controls).sam.table
    solved = balance(sam, "gras", [*controls, Control("s0", "inv", upper=1e6)]).sam.table
    assert solved.to_numpy() == pytest.approx(iterated.to_numpy(), rel=1e-7)


def test_the_import_and_capital_matrices_follow():
    sam = random_sam(1, matrices=True)
    table = sam.table.copy()
    table.loc["s0", "RUK"] += 3
    found = balance(replace(sam, table=table)).sam
    assert found.imports["RUK"].sum().to_numpy() == pytest.approx(found.table.loc["RUK"].to_numpy())
    assert calibrate(found).parameters["destination_share"]


@pytest.mark.parametrize("method", METHODS)
def test_an_account_that_never_pays_is_named(method):
    sam = one_sector_sam()
    table = sam.table.copy()
    table["state"] = 0
    with pytest.raises(SolveError, match="receive but never pay back: state"):
        balance(replace(sam, table=table), method)


@pytest.mark.parametrize("method", METHODS)
def test_conflicting_controls_are_named(method):
    controls = [Control("skilled", "goods", fixed=True), Control("people", "skilled", total=45)]
    with pytest.raises(SolveError, match=r'conflict, by .*"skilled"'):
        balance(one_sector_sam(), method, controls)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: [Control("good", total=1)], 'Did you mean "goods"'),
        (lambda: [Control("goods")], "says nothing"),
        (lambda: [Control("goods", lower=2, upper=1)], "lower is above upper"),
        (lambda: [Control("goods", trust=-1)], "trust is 0 or more"),
        (
            lambda: [Control("goods", "abroad", trust=0), Control("abroad", "goods", trust=0)],
            "do not determine",
        ),
    ],
)
def test_bad_controls(make, message):
    with pytest.raises(InputError, match=message):
        balance(one_sector_sam(), "entropy", make())
