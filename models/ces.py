"""CES nests in calibrated share form: shares are base-year value shares, and base prices are 1."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain

from pyomo.core import exp, log

from scotmod.solver.system import EquationSystem, Rule, Term

_NEAR_ONE = 1e-4


def _price(elasticity: Term, *pairs: Term) -> Term:
    power, inputs = 1 - elasticity, zip(pairs[::2], pairs[1::2], strict=True)
    return sum(share * price**power for share, price in inputs) ** (1 / power)


def _price_near_one(elasticity: Term, *pairs: Term) -> Term:
    """A series around Cobb-Douglas, because the usual formula loses precision near σ = 1."""
    power, inputs = 1 - elasticity, list(zip(pairs[::2], pairs[1::2], strict=True))
    mean = sum(share * log(price) for share, price in inputs)
    spread, skew = (
        sum(share * (log(price) - mean) ** k for share, price in inputs) for k in (2, 3)
    )
    return exp(mean + power * spread / 2 + power**2 * skew / 6)


def _demand(elasticity: Term, share: Term, nest_price: Term, own_price: Term) -> Term:
    return share * (nest_price / own_price) ** elasticity


_ALGEBRA = (_price, _price_near_one, _demand)


class Ces:
    """The price index and demands of nests with one elasticity of substitution, σ."""

    def __init__(
        self, m: EquationSystem, elasticity: Term, algebra: Sequence[Rule] = _ALGEBRA
    ) -> None:
        usual, near_one, self._demand = algebra
        self._elasticity = elasticity
        self._price = near_one if m.branch(abs(1 - elasticity) <= _NEAR_ONE) else usual

    @classmethod
    def each(cls, m: EquationSystem, elasticities: Mapping[str, Term]) -> dict[str, Ces]:
        """A `Ces` for each elasticity. They share formulas, which are compiled only once."""
        formulas = [m.formula(rule) for rule in _ALGEBRA]
        return {key: cls(m, elasticity, formulas) for key, elasticity in elasticities.items()}

    def price(self, inputs: Sequence[tuple[Term, Term]]) -> Term:
        """P = (Σ θ p^(1−σ))^(1/(1−σ)), for inputs given as (θ, p)."""
        if len(inputs) == 1:
            return inputs[0][1]
        return self._price(self._elasticity, *chain.from_iterable(inputs))

    def demand(self, share: Term, nest_price: Term, own_price: Term) -> Term:
        """θ (P/p)^σ: the input that one unit of the nest needs."""
        if nest_price is own_price:
            return share
        return self._demand(self._elasticity, share, nest_price, own_price)
