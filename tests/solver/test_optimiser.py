import pyomo.environ as pyo
import pytest

from scotmod.solver import ModelError, SolveError, Solver, optimise

ROUTES = ["ipopt", "newton", "pyomo:pounce"]


def consumer():
    """Cobb-Douglas utility: a quarter of the budget goes on x and the rest on y."""
    m = pyo.ConcreteModel()
    m.x, m.y = (pyo.Var(initialize=1, domain=pyo.NonNegativeReals) for _ in range(2))
    m.income = pyo.Param(initialize=40, mutable=True)
    m.budget = pyo.Constraint(expr=2 * m.x + 3 * m.y <= m.income)
    m.utility = pyo.Objective(expr=m.x**0.25 * m.y**0.75, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("route", ROUTES)
def test_maximises_under_an_inequality(route):
    m = consumer()
    assert optimise(m, route) == pytest.approx(5**0.25 * 10**0.75)
    assert (m.x.value, m.y.value) == pytest.approx((5, 10))


@pytest.mark.parametrize("limit", ["bound", "range", "fixed", "equation"])
def test_every_way_to_ration_a_good(limit):
    m = consumer()
    if limit == "bound":
        m.x.setub(2)
    elif limit == "range":
        m.ration = pyo.Constraint(expr=pyo.inequality(1, m.x, 2))
    elif limit == "fixed":
        m.x.fix(2)
    else:
        m.ration = pyo.Constraint(expr=m.income / 20 == m.x)
    optimise(m)
    assert (m.x.value, m.y.value) == pytest.approx((2, 12))


def test_an_infeasible_problem_names_its_constraints():
    m = consumer()
    m.x.setlb(30)
    with pytest.raises(SolveError, match="furthest from holding are budget"):
        optimise(m)
    assert m.x.value == 1


def test_an_unbounded_problem_is_an_error():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.gain = pyo.Objective(expr=-(m.x**2))
    with pytest.raises(SolveError, match="objective is bounded"):
        optimise(m)


def test_crossed_bounds_are_named():
    m = consumer()
    m.x.setlb(3), m.x.setub(2)
    with pytest.raises(ModelError, match="above the upper for x"):
        optimise(m)


def test_an_nlp_is_not_taken_for_a_square_system():
    with pytest.raises(ModelError, match="utility, budget"):
        Solver(consumer()).solve()
