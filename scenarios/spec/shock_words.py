"""A shock in plain English, for a reader who has never seen the model's names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean

from scotmod.data.sheets.spelling import fold
from scotmod.models.interface import Index, Lever
from scotmod.scenarios.results.wording import (
    amount,
    capital,
    listed,
    money_of,
    moves_by,
    name_of,
    phasing,
)
from scotmod.scenarios.spec.schema import Shock

_LEVERS = {
    "benefit_rate": "the level of benefits",
    "benefits": "spending on benefits",
    "block_grant": "the block grant",
    "consumption_tax_rate": "the tax rate on household spending",
    "corporation_tax_rate": "the share of corporations' income that is paid in tax",
    "council_tax": "council tax",
    "employee_nics_rate": "the rate of employees' national insurance",
    "employer_nics_rate": "the rate of employers' national insurance",
    "export_cost": "the non-tariff cost of exports",
    "export_demand": "demand for exports",
    "export_tariff": "the tariff on exports",
    "external_price": "the outside price",
    "fertility": "the birth rate",
    "government_demand": "government spending",
    "import_cost": "the non-tariff cost of imports",
    "import_tariff": "the tariff on imports",
    "income_tax_rate": "the share of household income that is paid in tax",
    "investment_tax_rate": "the tax rate on investment",
    "labour_efficiency": "labour efficiency",
    "labour_force": "the labour force",
    "national_wage": "the wage that is set nationally",
    "participation": "the share of people who are in the labour force",
    "production_tax_rate": "the tax rate on production",
    "statutory_corporation_tax": "the rate of corporation tax",
    "total_factor_productivity": "productivity",
    "tourism_demand": "spending by visitors",
    "tourism_tax_rate": "the tax rate on visitors' spending",
    "traded_price": "the price of traded goods",
    "uk_output": "the UK's output",
    "vat_rate": "the rate of VAT",
    "wage": "the general wage",
    "world_output": "world output",
}
"""Plain words for each shockable variable. Any other is called by its name, with spaces."""
_BY_BAND = {
    "income_tax_band_rate": ("every rate of income tax", "the {} rate of income tax"),
    "income_tax_threshold": ("every income tax threshold", "the start of the {} band"),
}
_PARTNERS = ("ruk", "row", "eu", "us", "other")


def in_words(
    shock: Shock,
    lever: Lever,
    moved: Mapping[Index, tuple[float, float]],
    names: Mapping[str, str],
    year: int | None,
) -> str:
    """A shock as an English sentence.

    `moved` has each cell's base and change. `year` is the year before period 1, if known.
    """
    what = capital(_what(shock, lever, list(moved), names))
    how = _how(shock, lever, *zip(*moved.values(), strict=True))
    return f"{what}{shock.place()} {how}{_when(shock, year)}."


def lever_words(name: str) -> str:
    return _LEVERS.get(name, name.replace("_", " "))


def _what(shock: Shock, lever: Lever, cells: Sequence[Index], names: Mapping[str, str]) -> str:
    known = {fold(label): label for index in lever.cells for label in index}
    known |= {word: word.upper() for word in _PARTNERS if word not in known}
    typed = [shock.index] if fold(shock.index) in known else shock.index.split(".")
    labels = [known.get(fold(part), part) for part in typed if part.strip() not in ("", "*")]
    if shock.variable in _BY_BAND:
        every, one = _BY_BAND[shock.variable]
        return one.format(labels[0]) if labels else every

    def name(label: str) -> str:
        """A label's long name. A group's code, such as FIN, gives its members' names."""
        if fold(label) in known or not label.isupper():
            return name_of(label, names)
        members = list(dict.fromkeys(name_of(index[0], names) for index in cells))
        return listed(members if len(members) < 4 else [*members[:2], f"{len(members) - 2} others"])

    what = lever_words(shock.variable)
    side = shock.variable.partition("_")[0]
    if side not in ("export", "import", "external"):
        return what + f" for {listed(list(map(name, labels)))}" * bool(labels)
    sectors = {index[0] for index in lever.cells if len(index) > 1}
    partners = {index[-1] for index in lever.cells} | {word.upper() for word in _PARTNERS}
    towards = {"export": "to", "import": "from", "external": "in"}[side]
    return what + "".join(
        f" {towards if a in partners and a not in sectors else 'of'} {name(a)}" for a in labels
    )


def _how(shock: Shock, lever: Lever, before: Sequence[float], changes: Sequence[float]) -> str:
    units = lever.units
    if lever.is_amount:
        unit = money_of(units) + " a year" * ("equivalents" not in units)
        start = f", from {amount(sum(before), money_of(units))}" * bool(
            sum(before) and sum(changes)
        )
        return moves_by(sum(changes), unit) + start.replace(" full-time equivalents", "")
    if "rate" in units.split() or units.startswith("share"):
        scale, unit, level = 100.0, "points", "%"
    elif units.startswith("£"):
        scale, unit, level = 1.0, money_of(units).partition(" of ")[0], ""
    elif (units.startswith("index") or shock.percent is not None) and all(before):
        changes = [change / base for change, base in zip(changes, before, strict=True)]
        scale, unit, level = 100.0, "%", ""
    else:
        scale, unit, level = 1.0, units, ""
    if shock.set is not None and len(set(before)) > 1 and unit != "%":
        return f"is set to {amount(scale * shock.set, level or unit)}"
    is_even = max(changes) - min(changes) <= 1e-9 * abs(changes[0])
    text = moves_by(scale * fmean(changes), unit) + " on average" * (not is_even)
    if level and is_even and changes[0] and len(set(before)) == 1:
        old, new = (round(scale * value, 2) for value in (before[0], before[0] + changes[0]))
        text += f", from {old:zg}% to {new:zg}%" * (old != new)
    return text


def _when(shock: Shock, year: int | None) -> str:
    def date(period: int) -> str:
        return f"year {period}" if year is None else str(year + period)

    if shock.end == shock.start:
        span = f", in {date(shock.start)} alone"
    elif shock.end:
        span = f", from {date(shock.start)} to {date(shock.end)}"
    else:
        span = f", starting in {date(shock.start)}" * (shock.start > 1 or year is not None)
    reached = min(1, (shock.end - shock.start + 1) / shock.ramp) if shock.end else 1
    return span + phasing(shock.ramp, "years", reached)
