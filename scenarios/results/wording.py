"""Numbers and labels as they stand in an English sentence."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

_USUAL = {
    "RUK": "the rest of the UK",
    "ROW": "the rest of the world",
    "EU": "the EU",
    "US": "the US",
    "OTHER": "other countries",
    "scottish_government": "the Scottish Government",
    "uk_government": "the UK Government",
    "skilled": "skilled workers",
    "unskilled": "unskilled workers",
    "male": "men",
    "female": "women",
    "rest_of_uk": "the rest of the UK",
    "rest_of_world": "the rest of the world",
    "vat": "VAT",
}
_PROPER = ("Scot", "Brit", "Bank Rate", "Brent", "Europe", "United", "North Sea")
_INCOMES = re.compile(r"(?:(under|over)_|(\d+)k_to_)(\d+)k")


def rounded(value: float) -> str:
    """A number to three significant figures, with at most two decimals unless it would show 0."""
    if not value or not math.isfinite(value):
        return f"{value:z.0f}"
    first = math.floor(math.log10(abs(value)))
    places = max(min(2 - first, 2), -first)
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, unit: str) -> str:
    """A rounded number in its unit, as in "£120m a year", "0.5%", "1 point" or "300 jobs"."""
    if unit == "thousands":
        value, unit = 1000 * value, ""
    number = rounded(round(value) if unit in ("jobs", "people") and abs(value) >= 1 else value)
    if unit.startswith(("£", "$")):
        scale, _, rest = unit[1:].partition(" ")
        if not scale and "." in number and abs(value) >= 0.01:  # pence, for a small sum alone
            number = f"{value:.{2 * (abs(value) < 9.995)}f}"
        sign = "-" * number.startswith("-")
        return f"{sign}{unit[0]}{number.lstrip('-')}{scale.replace('000', ',000')} {rest}".strip()
    if number.lstrip("-") == "1":
        unit = re.sub(r"^(point|job)s", r"\1", unit).replace("people", "person")
    return number + (unit if unit.startswith("%") else f" {unit}".rstrip())


def money_of(units: str) -> str:
    """Units of money without the words that say at what prices."""
    return re.split(r" at | since |, ", units)[0]


def name_of(index: str, names: Mapping[str, str]) -> str:
    """An account's or a group's long name, as it would stand in the middle of a sentence."""
    if index in _USUAL and not (index == "OTHER" and index in names):  # which may be a sector
        return _USUAL[index]
    if name := names.get(index):
        is_group = name.endswith(("fifth of people", "tenth of people"))
        return "the " * is_group + in_sentence(name.removesuffix(" of people" * is_group))
    if incomes := _INCOMES.fullmatch(index):
        side, low, high = incomes.groups()
        return f"{side or f'£{low},000 to'} £{high},000"
    return index.replace("_", " ")


def in_sentence(label: str) -> str:
    """A label without its initial capital, unless it starts with a name or an abbreviation."""
    first, _, rest = label.partition(" ")
    is_name = not first[1:].islower() or label.startswith(_PROPER) or rest[:1].isupper()
    return label if is_name else label[0].lower() + label[1:]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: Sequence[str]) -> str:
    """Join items as "a, b and c", with semicolons if the items contain commas."""
    if len(items) < 2:
        return "".join(items)
    between = "; " if any(", " in item for item in items) else ", "
    return f"{between.join(items[:-1])}{';' * (between == '; ')} and {items[-1]}"


def moves_by(change: float, unit: str) -> str:
    """What a change in an input does, as in "rises by 1 point"."""
    if not change:
        return "does not change"
    return f"{'rises' if change > 0 else 'falls'} by {amount(abs(change), unit)}"


def phasing(count: int, periods: str, reached: float) -> str:
    """Words to end a shock's sentence. `reached` is the share of it that ever comes into force."""
    cut = (
        f", so only {amount(100 * reached, '%')} of that change is ever made" if reached < 1 else ""
    )
    return f", phased in over {count} {periods}{cut}" * (count > 1)
