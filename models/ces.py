"""CES nests in calibrated share form: shares are base-year value shares, and base prices are 1."""

from __future__ import annotations

from collections.abc import Sequence

from pyomo.core import exp, log

from scotmod.solver.system import EquationSystem, Term

_NEAR_ONE = 1e-4


class Ces:
    """The price index and demands of nests with one elasticity of substitution, σ."""

    def __init__(self, m: EquationSystem, elasticity: Term) -> None:
        self._elasticity = elasticity
        self._power = 1 - elasticity
        self._is_near_one = m.branch(abs(self._power) <= _NEAR_ONE)

    def price(self, inputs: Sequence[tuple[Term, Term]]) -> Term:
        """P = (Σ θ p^(1−σ))^(1/(1−σ)), for inputs given as (θ, p)."""
        if len(inputs) == 1:
            return inputs[0][1]
        power = self._power
        if not self._is_near_one:
            return sum(share * price**power for share, price in inputs) ** (1 / power)
        # That formula loses its digits near σ = 1. Its series there starts with Cobb-Douglas.
        mean = sum(share * log(price) for share, price in inputs)
        spread, skew = (
            sum(share * (log(price) - mean) ** k for share, price in inputs) for k in (2, 3)
        )
        return exp(mean + power * spread / 2 + power**2 * skew / 6)

    def demand(self, share: Term, nest_price: Term, own_price: Term) -> Term:
        """θ (P/p)^σ: the input that one unit of the nest needs."""
        if nest_price is own_price:
            return share
        return share * (nest_price / own_price) ** self._elasticity
