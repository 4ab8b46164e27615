"""How a generational scenario departs from its inputs, in plain English."""

from __future__ import annotations

from collections.abc import Iterator

from scotmod.scenarios.results.wording import amount, capital, listed, name_of
from scotmod.scenarios.studies.generational.schema import GenerationalScenario, ItemKeys

_FOLLOWS = {
    "none": "keeps its pattern by age",
    "pension_age": "shifts to later ages as the pension age rises",
    "life_expectancy": "shifts to later ages as people live longer",
}


def changes_in_words(scenario: GenerationalScenario) -> Iterator[str]:
    for name, keys in scenario.items.items():
        if changes := list(_of_item(keys)):
            yield f'The item "{capital(name)}" {listed(changes)}.'
    if scenario.debt is not None:
        yield f"The opening debt is {amount(scenario.debt, '£m') if scenario.debt else 'zero'}."
    if extra := scenario.extra_migration:
        way = "higher" if extra > 0 else "lower"
        yield f"Net migration from abroad is {amount(abs(extra), 'people')} a year {way}."
    for sex, ages in scenario.pension_age.items():
        steps = listed([f"{age:g} in {year}" for year, age in ages.items()])
        yield from [f"The pension age for {name_of(sex, {})} is {steps}."] * bool(ages)
    for part in scenario.like_uk:
        what = "population changes" if part == "population" else "deficits are"
        yield f"The {what} like the UK's."
    if scenario.projection.model_dump(exclude_none=True):
        yield "The population is projected with the user's own births, deaths or migration."


def _of_item(keys: ItemKeys) -> Iterator[str]:
    if keys.total is not None:
        yield f"starts at {amount(keys.total, '£m')}"
    if keys.path:
        yield "follows a given path at first"
    if keys.growth is not None:
        way = "grows" if keys.growth >= 0 else "shrinks"
        yield f"{way} by {amount(100 * abs(keys.growth), '%')} a year in real terms"
    if keys.per_head is not None:
        yield f"{'follows' if keys.per_head else 'does not follow'} the size of the population"
    if keys.follows:
        yield _FOLLOWS[keys.follows]
