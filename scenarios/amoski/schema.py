"""The keys of an AMOSKI scenario."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from scotmod.data.errors import InputError, suggest
from scotmod.data.records import Names
from scotmod.scenarios.schema import Keyword, Scenario, Section, Setting, Shock

MOST_PERIODS = 1000


class Closure(Section):
    """Which blocks close the model."""

    migration: Annotated[Literal["free", "skilled", "none"], Keyword] = "skilled"
    mobile_skills: list[str] = Field(default=["skilled"], min_length=1)
    wage: Annotated[Literal["bargaining", "fixed_real", "fixed_nominal"], Keyword] = "bargaining"
    expectations: Annotated[Literal["myopic"], Keyword] = "myopic"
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


class AmoskiScenario(Scenario):
    """A run of AMOSKI: the path from period 1 to `periods`, and the long run."""

    model: Annotated[Literal["amoski"], Keyword]
    sam: str = Field(default="scotland-2009", min_length=1)
    calibration: Annotated[Literal["standard"], Keyword] = "standard"
    periods: int = Field(default=50, ge=1, le=MOST_PERIODS)
    closure: Closure = Closure()
    parameters: dict[str, Setting] = Field(default={})
    shock: list[Shock] = Field(default=[])
