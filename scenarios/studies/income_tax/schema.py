"""The keys of an income tax costing."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from scotmod.calibration.income_tax.schedules import tax_years, year_name
from scotmod.data.sheets.spelling import fold
from scotmod.scenarios.spec.schema import FolderKeys, Scenario, Shock, Sized
from scotmod.scenarios.spec.validation import Keyword, Section, Setting

_YEAR = re.compile(r"(\d{4})(?: ?(?:[-/\u2010-\u2015]|to) ?(\d\d|\d{4}))?")


class Instrument(Section):
    """A change in a rate or a threshold whose size the run finds, so as to meet a target."""

    variable: Annotated[str, Keyword]
    """What is moved to meet the target: income_tax_band_rate or income_tax_threshold."""
    index: str = ""
    """The tax band whose rate or threshold is moved; by default every band."""


class Target(Sized):
    """A result that is to move from its baseline by `add` or `percent`, or to be `set`."""

    variable: Annotated[str, Keyword]
    """The name of the result that has the target, such as revenue_change."""
    index: str = ""
    """The part of the result to target, such as a band. For revenue_change, net by default."""
    add: float | None = None
    """The target as a change from the baseline, in the result's own units."""
    percent: float | None = None
    """The target as a per cent change from the baseline."""
    set: float | None = None
    """The target as a level of the result."""
    instrument: Annotated[
        Instrument, BeforeValidator(lambda v: {"variable": v} if isinstance(v, str) else v)
    ]
    """The rate or threshold whose change is found so as to meet the target."""


class Data(FolderKeys):
    """Files to use in place of the bundled figures."""

    incomes: str | None = None
    """HMRC's Survey of Personal Incomes, collated tables."""
    payrolls: str | None = None
    """Earnings and employment from PAYE Real Time Information."""


def _any_spelling(name: Any) -> Any:
    return fold(name).replace(" ", "-") if isinstance(name, str) else name


class IncomeTaxScenario(Scenario):
    """A costing for one tax year. Its shocks take no start, end or ramp."""

    model: Annotated[Literal["income-tax"], BeforeValidator(_any_spelling)]
    """The model to run."""
    year: str
    """The tax year, such as "2023-24". One number is the year in which it starts."""
    parameters: dict[str, Setting] = Field(default={})
    """Parameters by name: a number, or a table by range of income, with "*" for the rest."""
    shock: list[Shock] = Field(default=[])
    """Changes to income_tax_band_rate and income_tax_threshold."""
    target: list[Target] = Field(default=[])
    """Results to reach, each by moving a rate or a threshold."""
    explain: bool = False
    """Whether to report how much each shock contributes to the change in revenue."""
    data: Data = Data()
    """Official files to use in place of the bundled figures."""

    @field_validator("year", mode="before")
    @classmethod
    def _is_a_tax_year(cls, year: Any) -> str:
        found = _YEAR.fullmatch(fold(f"{year:g}" if isinstance(year, float) else str(year)))
        start, known = int(found[1]) if found else 0, tax_years()
        if not found or start not in known or not str(start + 1).endswith(found[2] or ""):
            raise ValueError(
                f'give a tax year from "{year_name(min(known))}" to "{year_name(max(known))}", '
                f'not "{year}"'
            )
        return year_name(start)
