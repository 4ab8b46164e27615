"""The keys of a sweep."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    model_validator,
)

from scotmod.scenarios.spec.validation import Keyword, Section

_Pair = Annotated[list[float], Field(min_length=2, max_length=2)]


class Distribution(Section):
    """The distribution of one drawn input: one of four kinds, truncated to any `within`."""

    uniform: _Pair | None = None
    """A uniform distribution, as [lowest, highest]."""
    normal: _Pair | None = None
    """A normal distribution, as [mean, standard deviation]."""
    lognormal: _Pair | None = None
    """A lognormal distribution, as [median, standard deviation of the logarithm]."""
    triangular: Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    """A triangular distribution, as [lowest, most likely, highest]."""
    within: _Pair | None = None
    """The range to which the distribution is truncated, as [lowest, highest]."""

    @model_validator(mode="after")
    def _is_proper(self) -> Self:
        if len(self.model_dump(exclude_none=True, exclude={"within"})) != 1:
            raise ValueError("give exactly one of uniform, normal, lognormal and triangular")
        for ends in filter(None, (self.uniform, self.triangular, self.within)):
            if ends != sorted(ends) or ends[0] == ends[-1]:
                raise ValueError(f"{ends} must rise from its lowest value to its highest")
        if (self.normal and self.normal[1] <= 0) or (self.lognormal and min(self.lognormal) <= 0):
            raise ValueError("a standard deviation, and a lognormal's median, must be above zero")
        return self


def _dotted(table: Any) -> Any:
    """Flatten nested tables to dotted keys, since TOML nests a dotted key that is unquoted."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_nested = (
            isinstance(value, dict)
            and not value.keys() & Distribution.model_fields.keys()
            and any(isinstance(inner, dict | list) for inner in value.values())
        )
        flat |= {f"{key}.{k}": v for k, v in _dotted(value).items()} if is_nested else {key: value}
    return flat


class Sweep(Section):
    """What `scotmod sweep` varies and draws. `scotmod run` ignores this table."""

    vary: Annotated[
        dict[str, Annotated[list[Any], Field(min_length=1)]], BeforeValidator(_dotted)
    ] = Field(default={})
    """The grid: a list of values for each dotted scenario key. Every combination is run."""
    draw: Annotated[dict[str, Distribution], BeforeValidator(_dotted)] = Field(default={})
    """The uncertain inputs: a distribution to draw from for each dotted scenario key."""
    draws: int = Field(default=0, ge=0, le=1_000_000)
    """The number of random draws for each combination of values in the grid."""
    seed: int = Field(default=0, ge=0)
    """The random seed. The same seed gives the same draws."""
    sampling: Annotated[Literal["sobol", "random"], Keyword] = "sobol"
    """How draws are made: from a scrambled Sobol sequence, or by plain Monte Carlo."""
    report: list[str] = Field(default=[])
    """The variables to keep from each run; by default those in the summary table."""
