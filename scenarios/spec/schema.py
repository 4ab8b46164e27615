"""The keys that every model's scenario shares."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import (
    Field,
    field_validator,
    model_validator,
)

from scotmod.scenarios.spec.overrides import MODES
from scotmod.scenarios.spec.sweep_keys import Sweep
from scotmod.scenarios.spec.validation import Keyword, Section

FORMAT_VERSION = 1


class Sized(Section):
    """A table whose size is given in just one way: by add, percent or set."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        *others, last = modes = [mode for mode in MODES if mode in type(self).model_fields]
        if sum(getattr(self, mode) is not None for mode in modes) != 1:
            raise ValueError(f"give exactly one of {', '.join(others)} and {last}")
        return self


class Shock(Sized):
    """A change to an exogenous variable, from period `start` to `end`, phased in over `ramp`."""

    variable: Annotated[str, Keyword]
    """The name of the exogenous variable to shock."""
    index: str = ""
    """The sector or other label to shock, as in FIN or FIN.skilled; by default all."""
    add: float | None = None
    """The amount to add. A sum of money is shared among the cells; each rate gets it in full."""
    percent: float | None = None
    """The per cent change in each shocked value."""
    set: float | None = None
    """The variable's new level. For a sum of money, this is the total over the shocked cells."""
    start: int = Field(default=1, ge=1)
    """The first period of the shock, counting from 1."""
    end: int | None = Field(default=None, ge=1)
    """The last period of the shock; by default it is permanent."""
    ramp: int = Field(default=1, ge=1)
    """The number of periods over which the shock is phased in, in equal steps."""

    def lever_names(self) -> list[str]:
        """The model's own names for the variables that this shock moves."""
        return [self.variable]

    def place(self) -> str:
        """Words that name the shock's region, to follow its variable in a sentence."""
        return ""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self


class FolderKeys(Section):
    """The part of [data] that every model shares."""

    folder: str | None = Field(default=None, min_length=1)
    """A folder of official files, under any names. A file named by another key overrides it."""


class Scenario(Section):
    """The keys that every model takes."""

    format_version: int = FORMAT_VERSION
    """The version of the scenario format."""
    title: str = ""
    """The title of the reports; by default the scenario file's name."""
    solver: str = "ipopt"
    """The solver to use: ipopt, newton or pyomo:NAME."""
    discount_rate: float = Field(default=0.035, ge=0, lt=1)
    """The discount rate for present values, as a fraction a year."""
    sensitivity: bool = False
    """Whether `run` also varies the main assumptions, to give each figure of the brief a range."""
    sweep: Sweep | None = None
    """The settings that `scotmod sweep` varies over a grid or draws at random."""
    data: FolderKeys = FolderKeys()
    """Where to find the official data files."""

    @field_validator("format_version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(
                f"this scotmod reads version {FORMAT_VERSION}, not {version}. "
                "Upgrade scotmod to read a later format"
            )
        return version

    @field_validator("solver")
    @classmethod
    def _is_available(cls, route: str) -> str:
        from scotmod.solver import ModelError
        from scotmod.solver.routes import check_route

        try:
            check_route(route.strip().lower())
        except ModelError as error:
            raise ValueError(str(error).removesuffix(".")) from None
        return route.strip().lower()
