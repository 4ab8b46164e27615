"""Estimate the thesis calibration's import mix and capital matrix, and write them to the package.

A regularised least-squares fit to the printed results of three scenarios. The matrices meet the
SAM's margins by construction, and the prior is the standard calibration.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import scotmod
from scotmod.calibration.amoski.benchmark import Benchmark, calibrate
from scotmod.calibration.amoski.matrices import BUYER_GROUPS, WEIGHTS_FILE, with_matrices
from scotmod.models.amoski.economy import Options
from scotmod.models.amoski.model import build
from scotmod.scenarios.spec.schema import Shock
from scotmod.scenarios.spec.shocks import ShockPlan
from scotmod.scenarios.spec.source import open_scenario
from scotmod.scenarios.studies.amoski.simulation import Simulation, unshocked
from scotmod.solver.compiled import Vector

FITTED = ("export-fin", "export-fdt", "efficiency-all")
FREE = [*BUYER_GROUPS.values(), "capital"]
PENALTY, OUTLIER, ROUNDS = 0.04, 0.05, 5
"""The cost of a log weight of 1, the error beyond which a cell counts for less, and the
Jacobians.
"""
SAM = scotmod.read_sam("scotland-2009")
SECTORS = SAM.with_role("sector")
REFERENCE = Path(__file__).parent.parent / "tests" / "reference"
PRINTED = (
    pd.concat(
        pd.read_csv(
            REFERENCE / f"amoski_{table}_results.csv", keep_default_na=False, dtype={"period": str}
        ).assign(weight=weight)
        for table, weight in (("macro", 3.0), ("sector", 1.0))
    )
    .query("scenario in @FITTED")
    .sort_values(["migration", "scenario", "period"], kind="stable")
)


def weights_of(logs: Vector) -> pd.DataFrame:
    return pd.DataFrame(np.exp(logs).reshape(len(FREE), -1).T, SECTORS, FREE)


def benchmark_of(logs: Vector) -> Benchmark:
    return calibrate(with_matrices(SAM, weights_of(logs)), {"input_elasticity": 0.3})


@cache
def simulation(migration: str) -> Simulation:
    mobile = {"free": ["skilled", "unskilled"], "skilled": ["skilled"], "none": []}[migration]
    options = Options(
        prices="composite",
        production_tax="fixed",
        skill_shares="economy",
        capital_weights="surplus",
    )
    return Simulation(
        build(
            benchmark_of(np.zeros(len(FREE) * len(SECTORS))), "bargaining", mobile, None, options
        ),
        "newton",
    )


def recalibrated(migration: str, benchmark: Benchmark) -> Simulation:
    """The same translation, with what the matrices change."""
    found, values = simulation(migration), benchmark.parameters
    m = found.model
    for name in (
        "base_purchase",
        "source_share",
        "base_investment",
        "base_capital",
        "destination_share",
    ):
        m.component(name).store_values(values[name], check=False)
    sources = dict.fromkeys(
        ("government_demand", "tourism_demand", "stock_change"), "base_purchase"
    )
    sources |= {"sector_capital": "base_capital", "sector_investment": "base_investment"}
    found.start_from(
        {
            id(v): values[source][v.index()]
            for v, _ in found.calibrated
            if (source := sources.get(v.parent_component().name))
        }
    )
    return found


def errors(logs: Vector) -> Vector:
    benchmark, ours = benchmark_of(logs), []
    for migration, cells in PRINTED.groupby("migration"):
        model = recalibrated(migration, benchmark)
        base, rows = (
            next(model.path(unshocked, 1)).values,
            {key: k for k, key in enumerate(model.keys)},
        )
        plans = {
            name: ShockPlan(
                model.model.levers,
                [Shock(**s) for s in open_scenario(name, {}).settings["shock"]],
                1,
            )
            for name in FITTED
        }
        for (name, period), part in cells.groupby(["scenario", "period"]):
            apply = plans[name].apply
            after = model.long_run(apply) if period == "long_run" else next(model.path(apply, 1))
            chosen = [rows[key] for key in zip(part["variable"], part["index"], strict=True)]
            ours.append(100 * (after.values[chosen] / base[chosen] - 1))
    printed = PRINTED["pct_change"].to_numpy()
    return np.asarray((np.concatenate(ours) - printed) / np.abs(printed).clip(min=0.2))


def main() -> None:
    """Levenberg-Marquardt steps on a soft absolute loss, four to each Jacobian."""
    logs, weight = np.zeros(len(FREE) * len(SECTORS)), PRINTED["weight"].to_numpy()

    def loss(missed: Vector, at: Vector) -> float:
        return float(
            2 * OUTLIER * weight @ (np.hypot(missed, OUTLIER) - OUTLIER) + PENALTY**2 * at @ at
        )

    missed, damping = errors(logs), 0.3
    with ProcessPoolExecutor() as pool:
        for _ in range(ROUNDS):
            slopes = (
                np.array(list(pool.map(errors, logs + 1e-3 * np.eye(len(logs))))) - missed
            ).T / 1e-3
            for _ in range(4):
                weighted = slopes.T * weight * OUTLIER / np.hypot(missed, OUTLIER)
                for _ in range(5):
                    curvature = weighted @ slopes + (PENALTY**2 + damping) * np.eye(len(logs))
                    trial = logs - np.linalg.solve(curvature, weighted @ missed + PENALTY**2 * logs)
                    if loss(found := errors(trial), trial) < loss(missed, logs):
                        logs, missed, damping = trial, found, damping / 2
                        break
                    damping *= 4
            print(
                f"Loss {loss(missed, logs):.3f}; median error "
                f"{np.median(np.abs(missed[PRINTED['pct_change'] != 0])):.1%}",
                flush=True,
            )
            weights_of(logs).rename_axis("sector").to_csv(
                WEIGHTS_FILE, float_format="%.4g", lineterminator="\n"
            )


if __name__ == "__main__":
    main()
