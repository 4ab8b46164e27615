"""Which runs a sweep makes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scotmod.data.errors import InputError
from scotmod.scenarios.spec.sweep_keys import Distribution, Sweep

_MOST_RUNS = 1_000_000
_TOGETHER = "+"


class Run(NamedTuple):
    """One run of a sweep. `case` counts grid points from 0; draw 0 keeps the scenario's values."""

    case: int
    draw: int
    values: dict[str, Any]

    @property
    def overrides(self) -> dict[str, Any]:
        """The run's values by dotted key. Keys joined by + each get the same value."""
        return {
            key.strip(): value
            for keys, value in self.values.items()
            for key in keys.split(_TOGETHER)
        }


class Design:
    """A sweep's grid and draws. Every case has the same draws, and more draws keep the first."""

    def __init__(self, keys: Sweep, overridden: Iterable[str] = ()) -> None:
        if keys.draws and not keys.draw:
            raise InputError(
                "draws: the scenario has no distribution to draw from. Under [sweep.draw], add one "
                'such as "parameters.NAME" = { uniform = [1, 3] }.'
            )
        if not keys.draws and not keys.vary:
            raise InputError("There is nothing to sweep. Give --vary KEY=V1,V2 or --draws N.")
        for key, values in keys.vary.items():
            if twice := [value for k, value in enumerate(values) if value in values[:k]]:
                raise InputError(f"sweep.vary: {key} has the value {twice[0]} twice. Remove one.")
        self.count = prod(map(len, keys.vary.values())) * (1 + keys.draws)
        if self.count > _MOST_RUNS:
            raise InputError(f"That is {self.count:,} runs, and the limit is {_MOST_RUNS:,}.")
        self.draws, self.varied = keys.draws, list(keys.vary)
        self.cases = [dict(zip(keys.vary, v, strict=True)) for v in product(*keys.vary.values())]
        self.distributions = (
            _not_given(keys.draw, [*self.varied, *overridden]) if keys.draws else {}
        )
        self._keys = keys

    @cached_property
    def quantiles(self) -> NDArray[np.float64]:
        return _quantiles(self._keys, len(self.distributions))

    @cached_property
    def _drawn(self) -> NDArray[np.float64]:
        """The drawn values, a row a draw. Made lazily, so workers start while SciPy loads."""
        columns = zip(self.distributions.items(), self.quantiles.T, strict=True)
        return np.array([_inverse(key, d, column) for (key, d), column in columns]).T

    def draw(self) -> None:
        """Make the draws now, and refuse a distribution that has none within its limits."""
        _ = self._drawn

    def runs(self, case: int | None = None) -> Iterator[Run]:
        """The runs of one case, or of every case."""
        for number in range(len(self.cases)) if case is None else [case]:
            yield Run(number, 0, self.cases[number])
            for draw, row in enumerate(self._drawn, 1):
                drawn = dict(zip(self.distributions, row.tolist(), strict=True))
                yield Run(number, draw, self.cases[number] | drawn)


def _not_given(draw: Mapping[str, Distribution], given: Sequence[str]) -> dict[str, Distribution]:
    """The distributions left once keys that are varied or overridden are taken out."""
    taken = Run(0, 0, dict.fromkeys(given)).overrides.keys()
    left = {
        keys: law
        for keys, law in draw.items()
        if not any(
            f"{t}.".startswith(f"{k.strip()}.") for t in taken for k in keys.split(_TOGETHER)
        )
    }
    if not left:
        raise InputError("draws: every key under [sweep.draw] is set or varied, so none is left.")
    return left


def _quantiles(keys: Sweep, count: int) -> NDArray[np.float64]:
    """Where in its distribution each value falls: a row a draw."""
    if not count:
        return np.empty((0, 0))
    generator = np.random.default_rng(keys.seed)
    if keys.sampling == "random":
        points = generator.random((keys.draws, count))
    else:
        from scipy.stats import qmc

        points = qmc.Sobol(count, seed=generator).random_base2((keys.draws - 1).bit_length())
    return np.asarray(points[: keys.draws].clip(1e-12, 1 - 1e-12))


def _inverse(key: str, keys: Distribution, quantiles: NDArray[np.float64]) -> NDArray[np.float64]:
    from scipy import stats

    if keys.normal:
        law = stats.norm(*keys.normal)
    elif keys.lognormal:
        law = stats.lognorm(keys.lognormal[1], scale=keys.lognormal[0])
    else:
        low, *mode, high = keys.triangular or keys.uniform or []
        span = {"loc": low, "scale": high - low}
        law = (
            stats.triang((mode[0] - low) / (high - low), **span) if mode else stats.uniform(**span)
        )
    first, last = law.cdf(keys.within or [-np.inf, np.inf])
    if last - first < 1e-6:
        raise InputError(
            f"sweep.draw.{key}: almost none of it is within {keys.within}. Widen that."
        )
    return np.asarray(law.ppf(first + quantiles * (last - first)))
