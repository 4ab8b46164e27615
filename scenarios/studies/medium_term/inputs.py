"""What a medium-term scenario's files give: shares, population, technology and estimates."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from scotmod.calibration.medium_term import defaults
from scotmod.calibration.medium_term.base import Base, calibrate
from scotmod.calibration.medium_term.estimates import estimate_parameters
from scotmod.calibration.parameters import Parameter
from scotmod.calibration.updating import Margins, extrapolate, update
from scotmod.data.errors import InputError, some
from scotmod.data.io.reader import io_tables_in
from scotmod.data.population.people import Population
from scotmod.data.sam.matrix import Sam
from scotmod.data.sam.read_write import read_sam
from scotmod.data.sam.sector_shares import read_by_sector, read_shares
from scotmod.data.series.coded import means, read_coded
from scotmod.data.series.jobs import SECTIONS, read_jobs
from scotmod.data.sheets.spreadsheet import Book
from scotmod.models.population import read_population, recent
from scotmod.models.population.bundled import BASE_YEAR, OUTLINES, projected
from scotmod.models.population.outline import Outline
from scotmod.scenarios.studies.input_files import InputFiles
from scotmod.scenarios.studies.medium_term.schema import MediumTermScenario

_KINDS = {
    "tables": "scottish_io",
    "multipliers": "scottish_multipliers",
    "uk_accounts": "uk_accounts",
}
"""The kind of official file that each key under [data] names."""


class Inputs:
    """A medium-term scenario's data. `notes` collects caveats about them for the report."""

    def __init__(self, files: InputFiles, scenario: MediumTermScenario, sam: Sam) -> None:
        self._path, self._scenario, self.notes = files.path, scenario, list[str]()
        self._files = files
        dated = re.findall(r"\b(?:19|20)\d\d\b", sam.title)
        if scenario.year is None and len(dated) != 1:
            raise InputError("year: is missing, and the SAM's title does not give it. Add it.")
        self.year = scenario.year or int(dated[0])
        shares = {
            name: read_shares(
                files.path(f"shares.{name}", file), sam.with_role("sector"), whole=name != "women"
            )
            for name, file in scenario.shares.model_dump(exclude_none=True).items()
        }
        self.base: Base = self._with_real_jobs(calibrate(sam, shares))
        if "occupations" not in shares:
            self.notes.append("Occupations are estimated from each sector's mix of skills.")
        if "women" not in shares:
            self.notes.append("The share of women in each occupation is assumed.")

    def population(self) -> Population:
        """The base year's population by age and sex.

        From 2019, figures revised after the 2022 census replace the estimates made at the time.
        """
        year = self.year
        if file := self._population_file():
            return read_population(file, year=year).between(year, year)
        if year in recent.TOTALS:
            self.notes.append(f"The population is worked back from the ONS's for {recent.YEAR}.")
            return recent.earlier(year)
        if year >= recent.YEAR:
            return recent.projected("scotland", year).between(year, year)
        if year < BASE_YEAR:
            self.notes.append(f"Scotland's population in {BASE_YEAR} stands in for that of {year}.")
        return Population(year, projected("scotland", max(year, BASE_YEAR)).people[-1:])

    def _population_file(self) -> Path | None:
        if name := self._scenario.population:
            return self._path("population", name)
        covering, year = self._files.covering, self.year
        if year in recent.TOTALS:
            return None
        return covering("population_by_age", year) or covering("population_projection", year)

    @property
    def outline(self) -> Outline:
        """Fertility, deaths and usual migration, as projections assumed near the base year."""
        return (recent.OUTLINES if self.year >= min(recent.TOTALS) else OUTLINES)["scotland"]

    def defaults(self) -> dict[str, Parameter]:
        """The parameters, with those that depend on the base year."""
        known = defaults.UNEMPLOYMENT
        values = {
            "base_unemployment_rate": known[min(known, key=lambda y: abs(y - self.year))] / 100,
            "migration_uk": self.outline.migration_uk,
            "migration_world": self.outline.migration_world,
        }
        usual = defaults.PARAMETERS
        return usual | {name: replace(usual[name], default=v) for name, v in values.items()}

    def workers(self) -> dict[str, float] | None:
        """People in work by sex, if the year's are known."""
        return None if self._scenario.population else defaults.WORKERS.get(self.year)

    def _with_real_jobs(self, base: Base) -> Base:
        """Rescale the SAM's full-time equivalents to the ONS's workforce jobs, where known.

        The SAM still shares out the jobs within each group of industry sections.
        """
        folder, jobs = self._files.folder, defaults.JOBS.get(self.year)
        by_section = dict(zip(SECTIONS, jobs, strict=True)) if jobs else None
        if set(base.sectors) != {j for group in defaults.SECTIONS.values() for j in group}:
            return base
        if folder and folder.find("workforce_jobs"):
            by_section = read_jobs(folder.take("workforce_jobs"), self.year) or by_section
        if by_section is None:
            return base
        counts = base.jobs.copy()
        for letters, sectors in defaults.SECTIONS.items():
            if own := counts[list(sectors)].sum():
                counts[list(sectors)] *= 1000 * sum(by_section[letter] for letter in letters) / own
        self.notes.append(
            "Jobs by industry are the ONS's workforce jobs, scaled to people in work."
        )
        return replace(base, jobs=counts)

    def technology(self) -> Callable[[int], pd.DataFrame]:
        """A function that gives each period's input-output coefficients.

        What a sector stops buying in the region, it imports.
        """
        keys, base = self._scenario.technology, self.base
        start, sectors = base.technology, base.sectors
        if keys.year is None:
            return lambda period: start
        regional, span = start.loc[sectors].to_numpy(), keys.year - self.year
        if span == 0 or (span < 0) != (keys.method == "trend"):
            when = "before" if keys.method == "trend" else "after"
            raise InputError(f"technology.year: must be {when} the SAM's, {self.year}.")
        if keys.earlier:
            earlier = calibrate(read_sam(self._path("technology.earlier", keys.earlier)), {})
            if odd := sorted(set(earlier.sectors) ^ set(sectors)):
                raise InputError(f"technology.earlier: the two SAMs differ in {some(odd)}.")
            other = earlier.technology.loc[sectors, sectors].to_numpy()
        else:
            headings = ["output", "sales", "purchases"]
            path = self._path("technology.margins", str(keys.margins))
            table = read_by_sector(path, sectors, headings)
            try:
                other = update(
                    regional,
                    Margins(sectors, *table.loc[sectors, headings].to_numpy().T),
                    keys.method,
                )
            except InputError as error:
                raise InputError(f"technology.margins: {error}") from None

        def matrix(period: int) -> pd.DataFrame:
            now = (
                extrapolate(other, regional, -period / span)
                if span < 0
                else regional + min(1, period / span) * (other - regional)
            )
            imports = start.loc[base.regions]
            scale = (
                1 + (regional - now).sum(axis=0) / imports.sum().where(imports.sum() > 0)
            ).clip(lower=0)
            return pd.concat([pd.DataFrame(now, sectors, sectors), imports * scale.fillna(1)])

        return matrix

    def estimates(self) -> pd.DataFrame:
        return self._files.reading(self._estimates)

    def _estimates(self) -> pd.DataFrame:
        found = self._files.official(self._scenario.data, _KINDS, _KINDS)
        if len(found) < len(_KINDS):
            raise InputError(
                "Estimation needs a data folder, or the tables, multipliers and uk_accounts files "
                "under [data]: see docs/medium-term.md."
            )
        tables, jobs, uk = found.values()
        by_year = io_tables_in(Book(tables), Book(jobs))
        if len(by_year) < 2:
            raise InputError(
                f"{tables}: estimation needs many years' tables, stacked in one sheet. "
                "Use the file of all years."
            )
        gdp = read_coded(uk, "the ONS's quarterly national accounts", ["ABMI", "YBHA"])
        return estimate_parameters(
            by_year, pd.DataFrame({code: means(f, "Y") for code, f in gdp.items()})
        )
