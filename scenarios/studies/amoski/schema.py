"""The keys of an AMOSKI scenario."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from scotmod.data.errors import InputError, suggest
from scotmod.data.sam.regions import NAMES, SCOTLAND
from scotmod.data.sheets.headed_tables import Names
from scotmod.models.amoski.regions.system import lever_in
from scotmod.scenarios.spec.schema import Scenario, Shock, Sized
from scotmod.scenarios.spec.validation import Keyword, Section, Setting

MOST_PERIODS = 1000
Region = Annotated[Literal["scotland", "ruk", "both"], Keyword]


class Closure(Section):
    """Which blocks close the model."""

    migration: Annotated[Literal["free", "skilled", "none"], Keyword] = "skilled"
    """Who migrates."""
    mobile_skills: list[str] = Field(default=["skilled"], min_length=1)
    """The skills that migration = "skilled" means."""
    wage: Annotated[Literal["bargaining", "take_home", "fixed_real", "fixed_nominal"], Keyword] = (
        "bargaining"
    )
    """How wages are set. take_home is bargaining over pay after tax."""
    expectations: Annotated[Literal["myopic", "forward"], Keyword] = "myopic"
    """Whether firms and households look ahead."""
    budget: Annotated[Literal["deficit", "income_tax", "spending", "devolved"], Keyword] = "deficit"
    """What moves with the budget."""
    prices: Annotated[Literal["regional", "composite"], Keyword] | None = None
    """The prices that agents respond to; by default as the calibration has it."""
    production_tax: Annotated[Literal["proportional", "fixed"], Keyword] | None = None
    """Whether it grows with output; by default as the calibration has it."""
    skill_shares: Annotated[Literal["sector", "economy"], Keyword] | None = None
    """Whose mix of skills prices a sector's labour; by default as the calibration has it."""
    households: Annotated[Literal["pooled", "groups"], Keyword] = "pooled"
    """One household, or the SAM's groups apart."""

    def migrating(self, skills: Sequence[str]) -> list[str]:
        """Which of a SAM's skills migrate."""
        if self.migration != "skilled":
            if self.mobile_skills != ["skilled"]:
                raise InputError(
                    f'closure.mobile_skills has no effect with migration = "{self.migration}". '
                    'Remove it, or use migration = "skilled".'
                )
            return list(skills) if self.migration == "free" else []
        valid = Names("skill", skills)
        for typed in self.mobile_skills:
            if valid.get(typed) is None:
                raise InputError(
                    f'closure.migration = "skilled", and the SAM has no skill "{typed}". '
                    'Use "free" or "none", or list skills in closure.mobile_skills. '
                    + suggest(typed, skills)
                )
        return [skill for skill in skills if skill in map(valid.get, self.mobile_skills)]


class RegionalShock(Shock):
    """A change to an exogenous variable, from period `start` to `end`, phased in over `ramp`."""

    region: Region = "scotland"
    """Where it falls, in a SAM of two regions. ruk is the rest of the UK."""

    @property
    def regions(self) -> list[str]:
        return list(NAMES) if self.region == "both" else [self.region]

    def lever_names(self) -> list[str]:
        return [lever_in(region, self.variable) for region in self.regions]

    def place(self) -> str:
        where = NAMES.get(self.region, "both regions")
        return f" in {where}" * (self.region != SCOTLAND)


class Instrument(Section):
    """A shock with no size."""

    variable: Annotated[str, Keyword]
    """What is shocked."""
    index: str = ""
    """Which of its cells."""
    start: int = Field(default=1, ge=1)
    """The first period."""
    end: int | None = Field(default=None, ge=1)
    """The last period."""
    ramp: int = Field(default=1, ge=1)
    """The periods over which it is phased in."""
    region: Region = "scotland"
    """Where it falls, in a SAM of two regions."""


class Target(Sized):
    """A result that is to move from its baseline by `add` or `percent`, or to be `set`."""

    variable: Annotated[str, Keyword]
    """A result."""
    index: str = ""
    """Its index."""
    period: int | Literal["long_run"] = "long_run"
    """A period, or "long_run"."""
    add: float | None = None
    """Its change from the baseline."""
    percent: float | None = None
    """Its per cent change."""
    set: float | None = None
    """Its level."""
    instrument: Annotated[
        Instrument, BeforeValidator(lambda v: {"variable": v} if isinstance(v, str) else v)
    ]
    """The shock whose size is found."""

    def level(self, baseline: float) -> float:
        if self.set is not None:
            return self.set
        return baseline * (1 + (self.percent or 0) / 100) + (self.add or 0)


class AmoskiScenario(Scenario):
    """A run of AMOSKI: the path from period 1 to `periods`, and the long run."""

    model: Annotated[Literal["amoski"], Keyword]
    """Which model."""
    sam: str = Field(default="scotland-2009", min_length=1)
    """scotland-2009, scotland-2019, scotland-ruk-2019 or a SAM workbook; see also data.folder."""
    calibration: Annotated[Literal["standard", "thesis"], Keyword] = "standard"
    """The thesis's equations, or the changes inferred from its tables."""
    periods: int = Field(default=50, ge=1, le=MOST_PERIODS)
    """Years in the path; the long run is solved too."""
    closure: Closure = Closure()
    """Which blocks close the model."""
    parameters: dict[str, Setting] = Field(default={})
    """One number, or a table by sector or skill in which "*" is all the others."""
    shock: list[RegionalShock] = Field(default=[])
    """Changes to exogenous variables."""
    target: list[Target] = Field(default=[])
    """Results to reach by sizing a shock."""
    explain: bool = False
    """Whether to give each shock's share of the results."""
    money_year: int | None = Field(default=None, ge=1998, le=2050)
    """The brief also gives amounts at the size of Scotland's economy in this year."""
    blocks: str | None = None
    """A Python file of your own equations, which is run."""
    import_mix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
    """Whose import matrices; by default as the calibration has it."""
    capital_matrix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
    """Whose capital matrix; by default as the calibration has it."""

    @property
    def shocked(self) -> frozenset[str]:
        """What its shocks and its targets' instruments move."""
        instruments = [target.instrument.variable for target in self.target]
        return frozenset([*(shock.variable for shock in self.shock), *instruments])
