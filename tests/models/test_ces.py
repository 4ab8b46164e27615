from decimal import Decimal, getcontext

import pytest
from pyomo.environ import value

from scotmod.models.ces import Ces
from scotmod.solver import EquationSystem

INPUTS = [(0.25, 0.5), (0.75, 3.0)]


def nest(elasticity):
    m = EquationSystem()
    return Ces(m, m.parameter("elasticity", value=elasticity))


@pytest.mark.parametrize("elasticity", [0, 0.3, 1 - 2e-4, 1 - 9e-5, 1 + 1e-12, 1.01, 8])
def test_the_price_matches_sixty_digit_arithmetic(elasticity):
    getcontext().prec = 60
    power = 1 - Decimal(elasticity)
    exact = sum(Decimal(share) * Decimal(price) ** power for share, price in INPUTS) ** (1 / power)
    assert value(nest(elasticity).price(INPUTS)) == pytest.approx(float(exact), rel=1e-11)


def test_an_elasticity_of_one_is_cobb_douglas():
    ces = nest(1)
    price = value(ces.price(INPUTS))
    assert price == pytest.approx(0.5**0.25 * 3**0.75, rel=1e-14)
    assert 3.0 * value(ces.demand(0.75, price, 3.0)) / price == pytest.approx(0.75)
