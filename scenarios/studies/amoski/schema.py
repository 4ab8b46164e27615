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
    """The closure: the rules for wages, migration, the budget and expectations."""

    migration: Annotated[Literal["free", "skilled", "none"], Keyword] = "skilled"
    """Who migrates: all workers (free), those in mobile_skills (skilled), or nobody."""
    mobile_skills: list[str] = Field(default=["skilled"], min_length=1)
    """The SAM's labour accounts that can migrate when migration = "skilled"."""
    wage: Annotated[Literal["bargaining", "take_home", "fixed_real", "fixed_nominal"], Keyword] = (
        "bargaining"
    )
    """How wages are set. take_home is bargaining over pay after tax."""
    expectations: Annotated[Literal["myopic", "forward"], Keyword] = "myopic"
    """Whether firms and households foresee the future (forward) or not (myopic)."""
    budget: Annotated[Literal["deficit", "income_tax", "spending", "devolved"], Keyword] = "deficit"
    """What adjusts when public finances change: the deficit, income tax or (devolved) spending."""
    prices: Annotated[Literal["regional", "composite"], Keyword] | None = None
    """Agents face regional prices or averages with imports; by default set by calibration."""
    production_tax: Annotated[Literal["proportional", "fixed"], Keyword] | None = None
    """Whether production tax grows with output or is fixed; by default set by calibration."""
    skill_shares: Annotated[Literal["sector", "economy"], Keyword] | None = None
    """Labour cost uses the sector's or the economy's skill mix; by default set by calibration."""
    households: Annotated[Literal["pooled", "groups"], Keyword] = "pooled"
    """Whether to pool the SAM's households into one, or to model each group separately."""

    def migrating(self, skills: Sequence[str]) -> list[str]:
        """The skills, among the SAM's, whose workers can migrate under this closure."""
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
    """The region that is shocked, with a two-region SAM. ruk is the rest of the UK."""

    @property
    def regions(self) -> list[str]:
        return list(NAMES) if self.region == "both" else [self.region]

    def lever_names(self) -> list[str]:
        return [lever_in(region, self.variable) for region in self.regions]

    def place(self) -> str:
        where = NAMES.get(self.region, "both regions")
        return f" in {where}" * (self.region != SCOTLAND)


class Instrument(Section):
    """A shock whose size the run finds, so as to meet a target."""

    variable: Annotated[str, Keyword]
    """The exogenous variable that is moved to meet the target."""
    index: str = ""
    """The sector or other label of the instrument to move; by default all."""
    start: int = Field(default=1, ge=1)
    """The first period in which the instrument moves."""
    end: int | None = Field(default=None, ge=1)
    """The last period in which the instrument moves; by default the change is permanent."""
    ramp: int = Field(default=1, ge=1)
    """The number of periods over which the instrument's change is phased in."""
    region: Region = "scotland"
    """The region in which the instrument moves, with a two-region SAM."""


class Target(Sized):
    """A result that is to move from its baseline by `add` or `percent`, or to be `set`."""

    variable: Annotated[str, Keyword]
    """The name of the result that has the target."""
    index: str = ""
    """The sector or other label of the targeted result; by default its total."""
    period: int | Literal["long_run"] = "long_run"
    """The period in which the target is to be met, or "long_run"."""
    add: float | None = None
    """The target as a change from the baseline, in the result's own units."""
    percent: float | None = None
    """The target as a per cent change from the baseline."""
    set: float | None = None
    """The target as a level of the result."""
    instrument: Annotated[
        Instrument, BeforeValidator(lambda v: {"variable": v} if isinstance(v, str) else v)
    ]
    """The shock whose size is found so as to meet the target: a variable's name, or a table."""

    def level(self, baseline: float) -> float:
        if self.set is not None:
            return self.set
        return baseline * (1 + (self.percent or 0) / 100) + (self.add or 0)


class AmoskiScenario(Scenario):
    """A run of AMOSKI: the path from period 1 to `periods`, and the long run."""

    model: Annotated[Literal["amoski"], Keyword]
    """The model to run."""
    sam: str = Field(default="scotland-2009", min_length=1)
    """The base data: scotland-2009, scotland-2019, scotland-ruk-2019 or a SAM workbook."""
    calibration: Annotated[Literal["standard", "thesis"], Keyword] = "standard"
    """standard uses the equations of Ross (2017); thesis adds changes inferred from its tables."""
    periods: int = Field(default=50, ge=1, le=MOST_PERIODS)
    """The number of years to simulate. The long run is solved as well."""
    closure: Closure = Closure()
    """The rules for wages, migration, the budget and expectations."""
    parameters: dict[str, Setting] = Field(default={})
    """Parameters by name: a number, or a table by sector or skill, with "*" for the rest."""
    shock: list[RegionalShock] = Field(default=[])
    """Changes to exogenous variables."""
    target: list[Target] = Field(default=[])
    """Targets for results. The run finds the size of shock that meets each."""
    explain: bool = False
    """Whether to report how much each shock contributes to the results."""
    money_year: int | None = Field(default=None, ge=1998, le=2050)
    """A year to whose Scottish GDP the brief also scales its sums of money."""
    blocks: str | None = None
    """A Python file of your own equation blocks. Naming it here runs its code."""
    import_mix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
    """Use the SAM's mix of imports or one fitted to Ross (2017); by default set by calibration."""
    capital_matrix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
    """Use the SAM's capital matrix or one fitted to Ross (2017); by default set by calibration."""

    @property
    def shocked(self) -> frozenset[str]:
        """The variables that the scenario's shocks and instruments move."""
        instruments = [target.instrument.variable for target in self.target]
        return frozenset([*(shock.variable for shock in self.shock), *instruments])
