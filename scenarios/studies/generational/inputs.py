"""The budget that a scenario describes."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

from scotmod.data.errors import InputError, suggest
from scotmod.data.fiscal.budget import Budget
from scotmod.data.fiscal.gers import read_gers
from scotmod.data.fiscal.workbook import read_budget
from scotmod.data.population.people import Population
from scotmod.data.sheets.headed_tables import Names
from scotmod.data.sheets.spreadsheet import Book
from scotmod.models.population import project, read_life_table, read_population, recent
from scotmod.models.population.bundled import (
    BASE_YEAR,
    OUTLINES,
    base_population,
    death_chances,
    projected,
)
from scotmod.scenarios.studies.generational import cases, itemised, sources
from scotmod.scenarios.studies.generational.schema import GenerationalScenario, Projection
from scotmod.scenarios.studies.input_files import InputFiles

BUNDLED = {"scotland-2013": "scotland", "uk-2013": "uk"}
"""The two cases of Lisenkova, Sanchez-Martinez and Sefton (2015)."""
_NAMED_YEAR = re.compile(r"(scotland|uk)-((?:19|20)\d\d)")
_FEWEST_YEARS = 10
COUNTED_TWICE = (
    "Spending includes debt interest, as in the paper's deficits, so the debt weighs twice. Set "
    "debt_interest = false to count it once."
)
_RECENT = (
    "Policy stays as in the base year, but for pension ages. North Sea revenue falls by a tenth a "
    "year, and other items grow with productivity and the population.",
    "Age profiles are the UK's, from the OBR and HMRC. Social protection is split as in GERS "
    "2018-19.",
)


@dataclass(frozen=True, eq=False)
class Inputs:
    """A scenario's `budget` and, if that is Scotland's, the UK's too where it is known.

    `source` names the publication, if the budget has an item for each of its lines.
    """

    budget: Budget
    uk: Budget | None
    source: str = ""


class _Reader:
    def __init__(self, files: InputFiles, scenario: GenerationalScenario) -> None:
        self.path, self.files, self._scenario = files.path, files, scenario
        self.notes: list[str] = []

    def last_year(self, base: int) -> int:
        last = self._scenario.steady_state
        if last is not None and last < base + _FEWEST_YEARS:
            raise InputError(
                f"steady_state: is a year, and must be {base + _FEWEST_YEARS} or later."
            )
        return last or base + cases.STEADY_AFTER

    def official_population(self, base: int, economy: str, keys: Projection) -> Path | None:
        """The data folder's population file: a projection, or estimates to project from."""
        covering, last = self.files.covering, self.last_year(base)
        if economy == "uk":
            # A UK projection from before the 2022 census has far more births than Scotland's.
            held = self.files.folder.held("uk_population_projection") if self.files.folder else []
            is_dated = base >= recent.YEAR and all(h.edition.latest < recent.YEAR for h in held)
            return None if is_dated else covering("uk_population_projection", base, last)
        if keys == Projection():
            return covering("population_projection", base, last) or covering(
                "population_by_age", base
            )
        return covering("population_by_age", base) or covering("population_projection", base)

    def population(
        self, base: int, economy: str, own: Population | None = None, *, is_own: bool = True
    ) -> Population:
        """The population by year: a file's projection, or a projection of one year's people.

        The scenario's population keys apply only with `is_own`, which marks its own economy.
        """
        keys, last = self._scenario.projection if is_own else Projection(), self.last_year(base)
        if is_own and (name := self._scenario.population):
            own = read_population(self.path("population", name), year=base)
        elif own is None and (file := self.official_population(base, economy, keys)):
            own = read_population(file, year=base)
            own = own if keys == Projection() else own.between(base, base)
        elif own is None and base != BASE_YEAR:
            own = self._bundled_population(base, economy, last if keys == Projection() else base)
        if own is not None and len(own.years) > 1:
            if keys != Projection():
                raise InputError("projection: the population is a projection already. Remove one.")
            try:
                return own.between(base, last)
            except InputError as error:
                raise InputError(
                    f"population: {error} Give another, or set steady_state."
                ) from None
        chances = death_chances(economy)
        if keys.life_table:
            chances = read_life_table(self.path("projection.life_table", keys.life_table), base)
        is_recent = base >= recent.YEAR and _NAMED_YEAR.fullmatch(self._scenario.inputs)
        outline = replace(
            (recent.OUTLINES if is_recent else OUTLINES)[economy],
            **keys.model_dump(exclude_none=True, exclude={"life_table"}),
        )
        start = base_population(economy) if own is None else own.between(base, base)
        return project(start, outline.rates(chances, last), last).between(base, last)

    def _bundled_population(self, base: int, economy: str, last: int) -> Population:
        """The built-in projection. For a base year before 2013, the ages of 2013 stand in."""
        place = "the UK" if economy == "uk" else "Scotland"
        if base >= recent.YEAR:
            how = (
                "our own projection"
                if economy == "uk"
                else "the ONS's 2022-based projection, in summary"
            )
            self.notes.append(f"The population of {place} is {how}.")
            return recent.projected(economy, last).between(base, last)
        self.notes.append(f"The population of {place} is our own projection from {BASE_YEAR}.")
        shift = max(0, BASE_YEAR - base)
        people = projected(economy, last + shift).between(base + shift, last + shift)
        return Population(base, people.people)


def read_inputs(files: InputFiles, scenario: GenerationalScenario) -> Inputs:
    reader, uk, interest, source = _Reader(files, scenario), None, scenario.debt_interest, ""
    named, is_given = _NAMED_YEAR.fullmatch(scenario.inputs), "inputs" in files.source.settings
    if (files.folder and not is_given) or (named and (scenario.year or named[0] not in BUNDLED)):
        economy, year = (named[1], int(named[2])) if named and is_given else ("scotland", None)
        budget, uk, source = _itemised(reader, scenario, economy, scenario.year or year)
    elif scenario.year:
        raise InputError("year: the file named as inputs has its own. Remove one of the two.")
    elif economy := BUNDLED.get(scenario.inputs, ""):
        people = reader.population(BASE_YEAR, economy)
        if economy == "uk":
            budget = cases.uk_2013(people, interest=interest)
        else:
            uk = cases.uk_2013(projected("uk", people.years[-1]), interest=interest)
            if "population" in scenario.like_uk:
                share = people.people[0].sum() / uk.population.people[0].sum()
                people = Population(BASE_YEAR, share * uk.population.people)
            budget = cases.scotland_2013(people, uk, interest=interest)
    elif not Path(scenario.inputs).suffix:
        hint = suggest(scenario.inputs, [*BUNDLED, "scotland-2022", "uk-2022"])
        raise InputError(f'inputs: "{scenario.inputs}" is not bundled. {hint}')
    else:
        budget = _from_file(reader, scenario)
    if scenario.like_uk and (uk is None or source):
        raise InputError('like_uk needs inputs = "scotland-2013".')
    if uk is None and scenario.budget == "devolved":
        raise InputError(
            "The devolved budget needs the UK's figures beside Scotland's. Use scotland-2013, "
            "scotland-2022, or a folder with the ONS's regional public finances."
        )
    if interest:
        budget = replace(budget, notes=(*budget.notes, COUNTED_TWICE))
    people = recent.with_migrants(budget.population, scenario.extra_migration)
    return Inputs(_edited(replace(budget, population=people), scenario), uk, source)


def _itemised(
    reader: _Reader, scenario: GenerationalScenario, economy: str, year: int | None
) -> tuple[Budget, Budget | None, str]:
    """The budget from published lines, the UK's budget if known, and the source's name.

    Scotland is given a population share of the UK's net debt.
    """
    folder = reader.files.folder
    if folder is None and year != recent.YEAR:
        raise InputError(
            f"inputs: only {recent.YEAR} and {BASE_YEAR} are bundled. For {year}, give a folder of "
            "official files with --data."
        )
    found = sources.bundled() if folder is None else sources.from_folder(folder, year)
    year, twice = found.scotland.year, scenario.debt_interest
    everyone = reader.population(year, "uk", is_own=economy == "uk")
    scots = reader.population(year, "scotland", is_own=economy != "uk")
    share = scots.people[0].sum() / everyone.people[0].sum()
    if (totals := sources.uk_totals(year)) is None:
        if scenario.debt is None:
            raise InputError(f"debt: the UK's is not bundled for {year}. Give it, in £m.")
        totals = (scenario.debt / (1 if economy == "uk" else share), found.gdp / share)
    shapes = found.uk or sources.bundled_finances("uk")
    profiles = itemised.profiles_of(found.obr, found.incomes, shapes, everyone)
    uk = None
    if found.uk:
        uk = itemised.budget_of(
            found.uk, profiles, everyone, totals[1], totals[0], counts_twice=twice
        )
    if economy == "uk":
        if uk is None:
            raise InputError(f"inputs: the folder has no figures for the UK in {year}.")
        return replace(uk, notes=(*_RECENT, *uk.notes)), None, found.source
    own = itemised.budget_of(
        found.scotland, profiles, scots, found.gdp, share * totals[0], counts_twice=twice
    )
    return replace(own, notes=(*_RECENT, *own.notes, *reader.notes)), uk, found.source


def _from_file(reader: _Reader, scenario: GenerationalScenario) -> Budget:
    path = reader.path("inputs", scenario.inputs)
    if Book(path).find("Items"):
        if scenario.debt_interest:
            raise InputError(
                "debt_interest: your workbook's items say what counts. Remove this key."
            )
        budget, uk = read_budget(path)
        own = budget.population
        budget = replace(budget, population=reader.population(own.first_year, "scotland", own))
        return cases.following_uk(budget, uk.totals, uk.population) if uk else budget
    return _from_gers(reader, scenario, path)


def _from_gers(reader: _Reader, scenario: GenerationalScenario, path: Path) -> Budget:
    gers = read_gers(path)
    if scenario.debt is None:
        raise InputError("debt: is missing, and GERS does not give it. Add Scotland's share in £m.")
    has_people = scenario.population or reader.official_population(
        gers.year, "scotland", scenario.projection
    )
    if not has_people and gers.year != BASE_YEAR:
        folder = reader.files.folder
        raise InputError(
            f"population: is missing. Name a projection, or estimates for {gers.year}."
            + (f" {folder.lacks('population_projection', gers.year)}" if folder else "")
        )
    return cases.from_gers(
        gers,
        reader.population(gers.year, "scotland"),
        scenario.debt,
        interest=scenario.debt_interest,
    )


def _edited(budget: Budget, scenario: GenerationalScenario) -> Budget:
    items, valid = dict(budget.items), Names("an item", budget.items)
    for given, keys in scenario.items.items():
        if not (name := valid.get(given)):
            raise InputError(f'items: there is no item "{given}". {suggest(given, items)}')
        item, changes = items[name], keys.model_dump(exclude_none=True)
        if item.profile and keys.per_head is False:
            raise InputError(f"items.{given}: has a profile, so it always grows a head.")
        scale = keys.total / item.total if keys.total is not None and item.total else 1.0
        changes["path"] = tuple(changes.get("path", [scale * total for total in item.path]))
        items[name] = replace(item, **changes)
    if scenario.debt is not None and budget.interest and budget.debt:
        budget = replace(budget, interest=budget.interest * scenario.debt / budget.debt)
    return replace(
        budget, items=items, debt=budget.debt if scenario.debt is None else scenario.debt
    )
