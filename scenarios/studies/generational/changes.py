"""How a generational scenario departs from its inputs, in plain English."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from scotmod.data.fiscal.budget import Item
from scotmod.data.sheets.spelling import fold
from scotmod.scenarios.results.wording import amount, capital, listed, name_of
from scotmod.scenarios.studies.generational.schema import GenerationalScenario, ItemKeys

_FOLLOWS = {
    "none": "keeps its pattern by age",
    "pension_age": "shifts to later ages as the pension age rises",
    "life_expectancy": "shifts to later ages as people live longer",
}


def changes_in_words(scenario: GenerationalScenario, items: Mapping[str, Item]) -> Iterator[str]:
    a_head = {fold(name) for name, item in items.items() if item.profile or item.per_head}
    for name, keys in scenario.items.items():
        if changes := list(_of_item(keys, fold(name) in a_head)):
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


def _of_item(keys: ItemKeys, is_a_head: bool) -> Iterator[str]:
    if keys.total is not None:
        yield f"starts at {amount(keys.total, '£m')}"
    if keys.path:
        yield "follows a given path at first"
    if keys.growth is not None:
        way = "grows" if keys.growth > 0 else "shrinks"
        rate = f"{way} by {amount(100 * abs(keys.growth), '%')} a year"
        each = " for each person" * is_a_head
        yield f"{rate if keys.growth else 'stays the same'} in real terms{each}"
    if keys.per_head is not None:
        yield f"{'follows' if keys.per_head else 'does not follow'} the size of the population"
    if keys.follows:
        yield _FOLLOWS[keys.follows]
