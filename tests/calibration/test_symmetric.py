"""Model D against a case worked by hand, its identities, and the published industry tables."""

import csv
import io
import runpy

import numpy as np
import pandas as pd
import pytest

import scotmod
from scotmod import InputError
from support import ROOT, public

SUPPLY = """\
Product,Farms,Shops,Domestic output,Imports,Trade margins,Taxes on products,Total supply
Crops,80,20,100,20,30,15,165
Trade,0,60,60,0,-30,0,30
Oil,0,0,0,12,0,0,12
Total,80,80,160,32,0,15,207
"""
USE = """\
Product,Farms,Shops,Total,Households,Exports,Total use
Crops,28,14,42,98,25,165
Trade,4,6,10,20,0,30
Oil,8,0,8,4,0,12
Total,40,20,60,122,25,207
Compensation of employees,25,40,65,,,
Gross operating surplus,15,20,35,,,
Output,80,80,160,,,
"""
# Crops, to Farms, Shops, Households and Exports:         28    14    98    25
#   less tax, 15 in 140 at home                            3   1.5  10.5     0
#   less margins, 30 in 150, which go to Trade             5   2.5  17.5     5
#   less imports, 20 in 100 at home                        4     2    14     0
#   leaves                                                16     8    56    20
# Trade is then 9, 8.5, 37.5 and 5. Farms make 80% of Crops; Shops the rest, and all Trade.
BY_HAND = [
    [12.8, 6.4, 44.8, 16],
    [12.2, 10.1, 48.7, 9],
    [12, 2, 18, 0],
    [3, 1.5, 10.5, 0],
    [25, 40, 0, 0],
    [15, 20, 0, 0],
]
DOMESTIC = """\
Product,Farms,Shops,Households,Exports
Crops,16,8,56,20
Trade,9,8.5,37.5,5
Imports,12,2,18,0
Taxes on products,3,1.5,10.5,0
Compensation of employees,25,40,,
Gross operating surplus,15,20,,
"""
MAKE = "Product,Farms,Shops\nCrops,80,20\nTrade,0,60\n"
BASIC = DOMESTIC.replace("16,8,56", "20,10,70").replace("Imports,12,2,18", "Oil,8,0,4")


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def turned(text):
    return text_of(zip(*rows_of(text), strict=True))


def long(text):
    header, *rows = rows_of(text)
    cells = [(r[0], c, v) for r in rows for c, v in zip(header[1:], r[1:], strict=True) if v]
    return text_of([("row", "column", "value"), *cells])


def stacked(text):
    header, *rows = rows_of(text)
    doubled = [[2020, r[0], *[v and 2 * float(v) for v in r[1:]]] for r in rows]
    return text_of([["Year", *header], *doubled, *[[2021, *r] for r in rows]])


@pytest.fixture
def convert(tmp_path):
    def convert(*texts, **options):
        paths = [tmp_path / name for name in ("supply.csv", "use.csv")[: len(texts)]]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return scotmod.symmetric_table(*paths, **options)

    return convert


@pytest.mark.parametrize(
    "texts",
    [
        pytest.param((SUPPLY, USE), id="purchasers-prices"),
        pytest.param((SUPPLY, BASIC), id="basic-prices"),
        pytest.param((SUPPLY, DOMESTIC), id="domestic-use"),
        pytest.param((turned(SUPPLY), USE), id="make"),
        pytest.param((turned(SUPPLY), turned(USE)), id="both-turned"),
        pytest.param((MAKE, turned(DOMESTIC)), id="would-balance-the-wrong-way-round"),
        pytest.param((long(SUPPLY), long(USE)), id="long"),
        pytest.param((f"{SUPPLY}\n{USE}",), id="one-sheet"),
        pytest.param((SUPPLY.replace("Trade margins", "Kate"), USE), id="margins-by-their-sum"),
        pytest.param((SUPPLY.replace("Total", "Razem"), USE.replace("Total", "Razem")), id="sums"),
        pytest.param(
            (MAKE + "Oil,0,0\n", turned(turned(BASIC) + "Imports,-20,0,-12,,,\n")),
            id="imports-as-a-negative-use",
        ),
    ],
)
def test_every_form_of_the_tables_gives_the_table_worked_by_hand(convert, texts):
    table = convert(*texts)
    assert table.industries == ["Farms", "Shops"]
    np.testing.assert_allclose(table.cells, BY_HAND)
    assert list(table.inputs.values()) == ["rest_of_world", "product_tax", "wages", "surplus"]
    assert list(table.uses.values()) == ["household", "rest_of_world"]


def test_stacked_years_need_a_choice(convert):
    table = convert(stacked(SUPPLY), stacked(USE), year=2020)
    np.testing.assert_allclose(table.cells / 2, BY_HAND)
    assert table.year == 2020
    with pytest.raises(InputError, match="--year"):
        convert(stacked(SUPPLY), stacked(USE))


def test_consumers_alone_pay_retail_margins(convert):
    table = convert(*[text.replace("Trade,", "Retail,") for text in (SUPPLY, USE)])
    # Households' 87.5 of crops carry all 30. Imports are again a fifth of home use, 95 now.
    crops = np.array([25, 12.5, 57.5]) * (1 - 20 / 95)
    np.testing.assert_allclose(table.cells.loc["Shops"], [*(0.2 * crops + [4, 6, 50]), 5])


def test_imports_beyond_home_use_are_exported_again(convert):
    supply = SUPPLY.replace("0,12,0,0,12", "0,19,0,0,19").replace("32,0,15,207", "39,0,15,214")
    use = USE.replace("4,0,12", "4,7,19").replace("25,207", "32,214")
    assert convert(supply, use).input("rest_of_world").tolist() == pytest.approx([12, 2, 18, 7])


def test_a_withheld_make_matrix_is_estimated_and_said_to_be(convert):
    supply = "Product,Output,Imports\nCrops,100,20\nTrade,60,0\n"
    use = BASIC.replace("Oil,", "Imports of oil,")
    table = convert(supply, use)
    np.testing.assert_allclose(table.cells.iloc[:2], BY_HAND[:2])
    assert any("assumed: each industry makes as much" in note for note in table.detected)
    # With 70 and 50 on the diagonal, Farms make 70% of Crops and a sixth of Trade.
    shares = "Product,Output,A,B,Imports\nCrops,100,70,87.5,20\nTrade,60,83.33333333,62.5,0\n"
    assert convert(shares, use).cells.iloc[0, 0] == pytest.approx(0.7 * 16 + 9 / 6)


def test_a_small_gap_is_closed_and_noted(convert):
    table = convert(SUPPLY, DOMESTIC.replace("56,20", "56.2,20"))
    assert table.use("stocks")[table.industries].tolist() == pytest.approx([-0.16, -0.04])
    assert "sales miss output by 0.2" in table.detected[-1]


@pytest.mark.parametrize(
    ("supply", "use", "message"),
    [
        (SUPPLY, DOMESTIC.replace("56,", "86,"), r'use exceeds supply for "Crops"'),
        (SUPPLY, DOMESTIC.replace("25,40", "25,60"), r'output exceeds costs for "Shops".* -20'),
        (SUPPLY, USE.replace("28,14", "[c],14"), r'cell B2: "\[c\]" is not a number'),
        (SUPPLY.replace("Imports", "Mewnforion"), USE, r'--role "Mewnforion=rest_of_world"'),
        (SUPPLY, USE.replace("Exports", "Allforion"), r'--role "Allforion=rest_of_world"'),
        (MAKE, ",Farms,Shops,A,B\nCrops,16,8,56,20\nTrade,9,9,37,5\nC,55,63,,\n", "either way"),
        (
            "Product,Output,Imports\nCrops,100,20\nTrade,60,0\n",
            ",Crops,Trade,Households\nCrops,16,8,76\nTrade,9,9,42\nWages,75,43,\n",
            "symmetric table already",
        ),
        (SUPPLY, SUPPLY, "do not balance"),
        (USE, SUPPLY, "do not balance"),
        (USE, USE, "do not balance"),
        ("Product,Output,Imports\nCrops,100,20\nTrade,60,0\nOil,0,12\n", BASIC, "pair off"),
        (SUPPLY, "a,b,c\nx,1,2\ny,3,4\n", "no products in common"),
    ],
)
def test_what_would_change_the_answer_is_refused(convert, supply, use, message):
    with pytest.raises(InputError, match=message):
        convert(supply, use)


@pytest.mark.parametrize("name", ["io.csv", "io.xlsx"])
def test_the_command_writes_a_table_that_reads_back_with_its_roles(command, tmp_path, name):
    supply, use, out = (tmp_path / file for file in ("supply.csv", "use.csv", name))
    supply.write_text(stacked(SUPPLY.replace("Imports", "Mewnforion")))
    use.write_text(stacked(USE.replace("Households", "Cartrefi")))
    words = ["sam", "symmetric", supply, use, "--year", 2021]
    words += ["--role", "Mewn*=rest_of_uk", "--role", "Cartrefi=household"]
    code, printed, _ = command(*words, "--out", out)
    assert code == 0
    assert "assumed: imports, 32," in printed
    assert "left out of uses as totals: Total, Total use" in printed
    table = scotmod.read_io_table(out)
    np.testing.assert_allclose(table.cells, BY_HAND)
    assert (table.year, table.input("rest_of_uk").sum(), table.use("household").sum()) == (
        pytest.approx((2021, 32, 122))
    )
    assert command(*words, "--out", use)[0] == 2


@pytest.mark.parametrize("seed", range(20))
def test_random_tables_in_random_layouts_give_the_right_flows(convert, seed):
    """Total use at basic prices, built from known domestic flows. No word names a total."""
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 7)
    m = n + rng.integers(0, 4)
    products = [f"{'pi'[int(m == n and seed % 2)]}{k}" for k in range(m)]
    industries = [f"i{k}" for k in range(n)]
    make = rng.uniform(0, 30, (m, n)) * (rng.random((m, n)) < 0.5)
    make[np.arange(m), np.arange(m) % n] += rng.uniform(200, 400, m)
    weights = rng.uniform(0, 1, (m, n + 2)) * [*[1 / n] * n, 2, 1]
    domestic = weights * (make.sum(axis=1) / weights.sum(axis=1))[:, None]
    imported = domestic * rng.uniform(0, 0.4, (m, 1)) * [*[1] * (n + 1), 0]
    supply = pd.DataFrame(make, products, industries).assign(Einfuhr=imported.sum(axis=1))
    use = pd.DataFrame(domestic + imported, products, [*industries, "Haushalte", "Ausfuhr"])
    added = make.sum(axis=0) - use[industries].sum()

    def dressed(table, below):
        table = table.iloc[rng.permutation(m)].copy()
        if rng.random() < 0.5:
            table["Razem"] = table.sum(axis=1)
        if rng.random() < 0.5:
            table.insert(n, "Krajowe", table[industries].sum(axis=1))
        group = table.iloc[:2].sum().to_frame("Grupa").T[: rng.integers(2)]
        total = table.sum().to_frame("Ogółem").T[: rng.integers(2)]
        table = pd.concat([part for part in (group, table, total, below) if len(part)])
        return "Tablica\n\n" * rng.integers(2) + (table.T if rng.random() < 0.5 else table).to_csv()

    share = rng.uniform(0.3, 0.7, n)
    below = pd.DataFrame({"Płace": share * added, "Zysk": (1 - share) * added}).T
    below.loc["Pracujący"] = rng.uniform(100, 900, n)
    table = convert(dressed(supply, []), dressed(use, below))
    shares = make.T / make.sum(axis=1)
    np.testing.assert_allclose(table.cells.loc[industries], shares @ domestic, atol=1e-8)
    np.testing.assert_allclose(table.cells[industries].sum(), make.sum(axis=0))


def test_scotland_2019_beside_the_published_table():
    """The gaps are those in docs/published.md. The totals must be the publisher's exactly."""
    path, measure = public("io/scotland/Scotland_IO_2019.xlsx"), benchmark()
    table, published = scotmod.symmetric_table(path), scotmod.read_io_table(path)
    assert table.industries == published.industries
    for totals in (table.cells.sum(), table.cells.sum(axis=1)):
        np.testing.assert_allclose(totals[table.industries], published.output, atol=1e-3)
    for kind in ("rest_of_uk", "rest_of_world", "product_tax", "wages", "surplus"):
        assert table.input(kind).sum() == pytest.approx(published.input(kind).sum())
    assert table.cells.loc[table.industries, table.industries].min().min() > -1e-6
    assert measure["gaps"](measure["flows"](table), published)["mean gap"] < 0.04
    corrected = measure["with_published"](table, published, *measure["LEAKS"])
    assert measure["gaps"](corrected, published)["mean gap"] < 0.004
    assert len(scotmod.build_sam(table, sectors="amos25").sam.with_role("sector")) == 25


def test_uk_tables_in_three_sheets_or_in_one_give_the_published_value_added():
    for name, roles, industries, value_added in (
        ("publicationtablesbb22", {}, 105, 2_000_157),
        ("bb25a10summarytables", {"Services": "rest_of_world"}, 10, 2_014_747),
    ):
        table = scotmod.symmetric_table(public(f"io/uk/{name}.xlsx"), year=2019, roles=roles)
        assert len(table.industries) == industries
        assert table.input("wages", "surplus", "production_tax").sum() == value_added


def test_the_uk_domestic_use_table_comes_close_to_the_published_table():
    measure = benchmark()
    table = scotmod.symmetric_table(
        public("io/uk/publicationtablesbb22.xlsx"),
        public("io/uk/nasu1719pr.xlsx"),
        year=2019,
        use_sheet="Use BP PxI",
    )
    published = scotmod.read_io_table(public("io/uk/nasu1719in.xlsx"))
    assert measure["gaps"](measure["flows"](table), published)["mean gap"] < 0.006


def benchmark():
    return runpy.run_path(str(ROOT / "benchmarks" / "supply_use.py"))
