"""The keys of an AMOSKI scenario."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from scotmod.data.errors import InputError, suggest
from scotmod.data.records import Names
from scotmod.scenarios.schema import MODES, Keyword, Scenario, Section, Setting, Shock

MOST_PERIODS = 1000


class Closure(Section):
    """Which blocks close the model."""

    migration: Annotated[Literal["free", "skilled", "none"], Keyword] = "skilled"
    mobile_skills: list[str] = Field(default=["skilled"], min_length=1)
    wage: Annotated[Literal["bargaining", "fixed_real", "fixed_nominal"], Keyword] = "bargaining"
    expectations: Annotated[Literal["myopic", "forward"], Keyword] = "myopic"
    budget: Annotated[Literal["deficit", "income_tax", "spending"], Keyword] = "deficit"
    prices: Annotated[Literal["regional", "composite"], Keyword] | None = None
    production_tax: Annotated[Literal["proportional", "fixed"], Keyword] | None = None
    households: Annotated[Literal["pooled", "groups"], Keyword] = "pooled"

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


class Instrument(Section):
    """A shock with no size."""

    variable: Annotated[str, Keyword]
    index: str = ""
    start: int = Field(default=1, ge=1)
    end: int | None = Field(default=None, ge=1)
    ramp: int = Field(default=1, ge=1)


class Target(Section):
    """A result that is to move from its baseline by `add` or `percent`, or to be `set`."""

    variable: Annotated[str, Keyword]
    index: str = ""
    period: int | Literal["long_run"] = "long_run"
    add: float | None = None
    percent: float | None = None
    set: float | None = None
    instrument: Annotated[
        Instrument, BeforeValidator(lambda v: {"variable": v} if isinstance(v, str) else v)
    ]

    @model_validator(mode="after")
    def _has_one_mode(self) -> Self:
        if sum(getattr(self, mode) is not None for mode in MODES) != 1:
            raise ValueError("give exactly one of add, percent and set")
        return self

    def level(self, baseline: float) -> float:
        if self.set is not None:
            return self.set
        return baseline * (1 + (self.percent or 0) / 100) + (self.add or 0)


class AmoskiScenario(Scenario):
    """A run of AMOSKI: the path from period 1 to `periods`, and the long run."""

    model: Annotated[Literal["amoski"], Keyword]
    sam: str = Field(default="scotland-2009", min_length=1)
    calibration: Annotated[Literal["standard", "thesis"], Keyword] = "standard"
    periods: int = Field(default=50, ge=1, le=MOST_PERIODS)
    closure: Closure = Closure()
    parameters: dict[str, Setting] = Field(default={})
    shock: list[Shock] = Field(default=[])
    target: list[Target] = Field(default=[])
    explain: bool = False
    blocks: str | None = None
    import_mix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
    capital_matrix: Annotated[Literal["sam", "thesis"], Keyword] | None = None
