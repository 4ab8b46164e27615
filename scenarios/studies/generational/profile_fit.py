"""Age profiles estimated from Table 2 of Lisenkova, Sanchez-Martinez and Sefton (2015).

Run this module to write the bundled profiles again.
"""

import numpy as np
import pandas as pd

from scotmod.calibration.profiles import fit_profile
from scotmod.data.bundled import FOLDER
from scotmod.data.population.people import AGES, Population
from scotmod.models.generational.flows import PENSION_AGES, entitled
from scotmod.models.population.bundled import BASE_YEAR, projected
from scotmod.scenarios.studies.generational.cases import STEADY_AFTER, items_of, quoted
from scotmod.scenarios.studies.generational.profiles import FILE, MEDIUM_TERM

_OLDEST = 100
_RATE, _PRODUCTIVITY = 0.03, 0.015


def estimate_profiles(population: Population, totals: pd.Series) -> pd.DataFrame:
    """Fit age profiles to the paper's present values and to each profile's total in £m."""
    printed, found = pd.read_csv(FOLDER / "lisenkova_2015_table_2.csv", index_col=0), {}
    years = np.arange(len(AGES))
    rows = np.minimum(years, len(population.people) - 1)
    factors = (1 + _PRODUCTIVITY) ** (years - MEDIUM_TERM).clip(0) / (1 + _RATE) ** years
    for name, values in printed.items():
        shares = entitled(population, PENSION_AGES) if name == "Pensions" else 1.0
        people = (population.people * shares).sum(axis=1)
        weights = np.zeros((len(printed), MEDIUM_TERM + 1, _OLDEST + 1))
        for k, age in enumerate(printed.index):
            t = years[: len(AGES) - age]
            each = people[rows[t], age + t] * factors[t] / population.people[0, :, age].sum()
            np.add.at(weights[k], (t.clip(max=MEDIUM_TERM), (age + t).clip(max=_OLDEST)), each)
        base = np.append(people[0, :_OLDEST], people[0, _OLDEST:].sum())
        amounts, growth = fit_profile(
            weights, values.to_numpy(float), base, 1e6 * totals[name], is_level=name == "Pensions"
        )
        found[name] = [*amounts.round(1), round(growth, 5)]
    return pd.DataFrame(found, [*range(_OLDEST + 1), "growth"]).rename_axis("age")


def rebuild() -> pd.DataFrame:
    """Estimate the table that the bundled file of profiles should hold."""
    items = pd.DataFrame([vars(item) for item in items_of(quoted("scotland")).values()])
    return estimate_profiles(
        projected("scotland", BASE_YEAR + STEADY_AFTER), items.groupby("profile")["total"].sum()
    )


if __name__ == "__main__":
    rebuild().to_csv(FILE, lineterminator="\n")
