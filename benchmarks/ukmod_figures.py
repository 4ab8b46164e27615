"""UKMOD's figures in docs/ukmod.md and docs/published.md. It reads SCOTMOD_PUBLIC_DATA."""

from typing import Any

import pandas as pd
from ukmod_bundles import DATA, PUBLIC

import scotmod
from scotmod.data.series.coded import means
from scotmod.data.series.titled import Tables
from scotmod.scenarios.progress import quietly
from scotmod.scenarios.spec.source import open_scenario
from scotmod.scenarios.studies.ukmod.study import UkmodStudy

_VOLUMES = "expenditure components.*chain"
OBR = {
    "GDPV": (_VOLUMES, "real gdp"),
    "CV_HI": (_VOLUMES, "private consumption"),
    "DKV_NFCPC": (_VOLUMES, "business investment"),
    "CP_M": ("inflation", "= ?100 / consumer expenditure deflator"),
    "LFSE": ("labour market", r"^employment \("),
    "UR": ("labour market", "unemployment rate"),
}
SHOCKS = {
    "VAT up 2.5 points": {"variable": "VATRATES", "add": 2.5},
    "Bank Rate up a point": {"variable": "BR", "add": 1},
    "Sterling down 10%": {"variable": "EFXI", "percent": -10},
}
GROWING = ["GDPV", "CV_HI", "DKV_HI", "DKV_NFCPC", "CV_GG", "CP_M", "LFSE"]


def compared(start: int, end: int, **keys: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Predicted and actual. As in the paper, estimation ends in 2012 and loans are known."""
    settings = {
        "model": "ukmod",
        "data": DATA[2014] | {"until": 2016},
        "start": start,
        "periods": end - start + 1,
        "sample": [1987, 2012],
        "assumptions": {"PROD_GG": 1.8},
        "exogenise": [{"variable": "NUMLOANS"}],
    }
    study = UkmodStudy.of(open_scenario(settings, keys), {})
    predicted, actual = (
        (100 * (data[GROWING] / data[GROWING].shift() - 1)).join(data["UR"])[str(start) : str(end)]
        for data in (study.forecasts(quietly).baseline.data, study.setup.data)
    )
    return predicted, actual


def line(name: str, values: Any, decimals: int = 1) -> None:
    print(f"| {name} |", " | ".join(f"{value:z.{decimals}f}" for value in values), "|")


def beside_the_obr() -> None:
    ours = scotmod.run("ukmod-2025", periods=30)
    tables = Tables(PUBLIC / "series/uk/obr_efo_march_2026_economy.xlsx", "the OBR's tables")
    outlook = ours.tables["Outlook"].set_index("variable").loc[:, "2025":"2029"]
    for name, place in OBR.items():
        theirs = means(tables.find(*place).values, "Y")
        theirs = theirs if name == "UR" else 100 * theirs.pct_change()
        line(name, [*outlook.loc[name], *theirs["2025":"2029"]])
    for name in ("UR", "INFLATION", "GROWTH", "DEBT_GG_RATIO"):
        line(f"{name} over 30 years", ours.path(name)["value"].agg(["min", "max"]))


def shocks() -> None:
    for title, shock in SHOCKS.items():
        for scenario in ("ukmod-2025", "ukmod-baseline"):
            results = scotmod.run(scenario, shock=[shock], periods=10)
            paths = [results.path(n)["pct_change"].iloc[[0, 1, 2, 9]] for n in ("GDPV", "CP_M")]
            line(f"{title}, {scenario}", [*paths[0], *paths[1]], 2)


def multipliers() -> None:
    """The change in real GDP over the measure's direct cost, in real terms and at the baseline."""
    base = scotmod.run("ukmod-2025")

    def level(name: str) -> pd.Series:
        return base.path(name)["value"]

    coefficients = {row["name"]: row["value"] for row in base.info["parameters"]}
    income = sum(map(level, ("COMPN_PRIV", "COMPN_GG", "GOSN_HI", "PIR_HI")))
    vat = level("TAXIND") * (1 - (19 / 20) ** (-coefficients["VAT_2"] / coefficients["VAT_1"]))
    measures = {
        "Government consumption": ("CN_GG_PLAN", "percent", 1, level("CN_GG") / 100),
        "Government investment": ("DKV_GG", "percent", 10, level("DKN_GG") / 10),
        "Benefits": ("SB_GG", "percent", 1, level("SB_GG") / 100),
        "Income tax": (
            "TAX_INC_BASIC_RAT",
            "add",
            -1,
            coefficients["BASIC_RATE_BASE"] * income / 100,
        ),
        "VAT": ("VATRATES", "add", -1, vat),
    }
    for title, (name, mode, size, cost) in measures.items():
        results = scotmod.run("ukmod-2025", shock=[{"variable": name, mode: size}])
        ratio = results.path("GDPV")["pct_change"] / (100 * cost / level("GDPN"))
        line(title, ratio.iloc[[0, 2, 9]], 2)


def the_papers_tests() -> None:
    predicted, actual = compared(2013, 2015)
    for name in predicted:
        line(name, [*predicted[name], *actual[name]])
    for coefficients in ("printed", "reestimated"):
        predicted, actual = compared(2007, 2014, coefficients=coefficients)
        line(coefficients, [*predicted["GDPV"], (predicted - actual)["GDPV"].abs().mean()])
    line("Outturn", actual["GDPV"])


if __name__ == "__main__":
    for part in (beside_the_obr, shocks, multipliers, the_papers_tests):
        print(f"\n{part.__name__.replace('_', ' ').capitalize()}")
        part()
