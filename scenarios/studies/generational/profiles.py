"""The bundled age profiles of taxes and spending. `profile_fit` estimates them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.data.bundled import FOLDER
from scotmod.data.population.people import AGES, Array, Population
from scotmod.models.generational.flows import PENSION_AGES, entitled

MEDIUM_TERM = 7
"""The years from 2013 to 2020."""
FILE = FOLDER / "profiles_2013.csv"


def stored() -> tuple[pd.DataFrame, pd.Series]:
    """The bundled profiles in £ a head in 2013 by age, and each one's yearly growth to 2020."""
    table = pd.read_csv(FILE, index_col=0)
    amounts = table.drop("growth").rename(index=int).reindex(AGES).ffill()
    return amounts, table.loc["growth"]


def by_sex(population: Population) -> dict[str, Array]:
    """The bundled profiles by sex. Only pensions differ, by the age at which they start."""
    profiles = {name: np.tile(amounts, (2, 1)) for name, amounts in stored()[0].items()}
    return profiles | {"Pensions": profiles["Pensions"] * entitled(population, PENSION_AGES)[0]}
