"""A costing's taxpayers, from the bundled figures and any files that the scenario names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from scotmod.calibration.income_tax.defaults import RESPONSE_LIMITS, RESPONSE_RANGES
from scotmod.calibration.income_tax.fitting import Fitted, fit_survey
from scotmod.calibration.income_tax.incomes import Evidence, bundled_evidence, years_between
from scotmod.calibration.income_tax.schedules import tax_years, year_name
from scotmod.data.fiscal.incomes import read_survey
from scotmod.data.fiscal.payrolls import Growth, read_payrolls
from scotmod.models.income_tax.costing import Response, Taxpayers
from scotmod.scenarios.studies.income_tax.schema import Data
from scotmod.scenarios.studies.input_files import InputFiles


@dataclass(frozen=True)
class Inputs:
    """A costing's data. `survey` is uprated to `year`; `origins` name the survey and pay files."""

    year: int
    surveys: Mapping[int, Fitted]
    growth: Mapping[int, Growth]
    survey: Fitted
    origins: tuple[str, str]

    def evidence(self, settings: Mapping[str, Any]) -> Evidence:
        assumed = Growth(settings["earnings_growth"], settings["employment_growth"])
        return Evidence(self.surveys, self.growth, assumed)

    def taxpayers(self, settings: Mapping[str, Any]) -> Taxpayers:
        rules = tax_years()[self.year]
        elasticities, factors = (
            settings["response_scale"] * np.array([settings[name][r] for r in RESPONSE_RANGES])
            for name in ("taxable_income_elasticity", "average_rate_factor")
        )
        response = Response(np.array([rules.nics.limit, *RESPONSE_LIMITS]), elasticities, factors)
        incomes = self.evidence(settings).incomes(self.year, self.survey)
        scaled = incomes.moved(settings["income_scale"])
        return Taxpayers(scaled, rules.schedule, rules.nics, response)

    def notes(self, settings: Mapping[str, Any]) -> list[str]:
        """Notes on where the rates, incomes and growth figures came from."""
        start, year = self.survey.year, self.year
        notes = [
            f"Rates and thresholds (published): {tax_years()[year].source}.",
            f"Incomes (estimated): HMRC's Survey of Personal Incomes for {year_name(start)} "
            f"({self.origins[0]}).",
        ]
        evidence = self.evidence(settings)
        if not self.survey.taxed:
            like = year_name(evidence.nearest(start, by_band=True).year)
            notes.append(f"Savings, dividends and reliefs are taken off as in {like} (assumed).")
        if start != year:
            pay, people = evidence.factors(start, year)
            notes.append(
                f"To reach {year_name(year)}, incomes move by {pay - 1:+.1%} and people by "
                f"{people - 1:+.1%}, with Scottish pay and employees in PAYE ({self.origins[1]})."
            )
        if guessed := [year_name(y) for y in years_between(start, year) if y not in self.growth]:
            notes.append(f"Growth in {', '.join(guessed)} is assumed: see the parameters.")
        return notes


def read_inputs(files: InputFiles, data: Data, year: int) -> Inputs:
    """Read the survey of incomes and the growth of pay.

    A survey that the scenario names is used. Otherwise the data folder's is, unless a bundled one
    is nearer to the tax year.
    """
    bundled, folder = bundled_evidence(), files.folder
    surveys, survey = dict(bundled.surveys), bundled.nearest(year)
    path = files.path("data.incomes", data.incomes) if data.incomes else None
    if folder and not path:
        near = [y for y in folder.years("hmrc_incomes") if abs(y - year) <= abs(survey.year - year)]
        if near:
            best = min(near, key=lambda y: (abs(y - year), -y))
            path = files.covering("hmrc_scottish_bands", best) or folder.take("hmrc_incomes", best)
    if path:
        survey = fit_survey(read_survey(path), str(path))
        if survey.taxed:
            surveys[survey.year] = survey
    is_moved = survey.year != year or not survey.taxed
    payrolls = None
    if is_moved or data.payrolls:
        payrolls = files.official(data, {"payrolls": "paye_rti"}).get("payrolls")
    growth = {**bundled.growth, **(read_payrolls(payrolls) if payrolls else {})}
    first, second = (file.name if file else "bundled" for file in (path, payrolls))
    return Inputs(year, surveys, growth, survey, (first, second))
