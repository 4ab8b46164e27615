import math

import pyomo.environ as pyo
import pytest

from scotmod.solver import EquationSystem, ModelError, SolveError, Solver, square

ROUTES = ["ipopt", "newton", "pyomo:pounce"]


def market(units=1.0):
    """Demand a/p² meets supply p, so p is the cube root of a."""
    m = EquationSystem()
    m.variable("price", start=1.5, lower=0)
    m.variable("quantity", start=units)
    m.exogenous("income", value=8.0)
    m.parameter("elasticity", value=2.0)

    def demand(m):
        @m.equation(determines=m.quantity)
        def demanded(m):
            return m.quantity == units * m.income * m.price**-m.elasticity

    def supply(m):
        @m.equation(determines=m.price)
        def supplied(m):
            return m.quantity == units * m.price

    m.add_blocks({"demand": demand, "supply": supply})
    return m


@pytest.mark.parametrize("route", ROUTES)
def test_solves_and_follows_new_inputs(route):
    m = market()
    solver = Solver(m, route)
    assert solver.solve() < 1e-10
    assert m.price.value == pytest.approx(2, rel=1e-10)
    m.income.value, m.elasticity.value = 81, 3
    solver.solve()
    assert m.price.value == pytest.approx(3, rel=1e-10)
    assert m.block_of == {"demanded": "demand", "supplied": "supply"}


@pytest.mark.parametrize("route", ["ipopt", "newton"])
@pytest.mark.parametrize("units", [1e-12, 1e12])
def test_accuracy_does_not_depend_on_units(route, units):
    m = market(units)
    Solver(m, route).solve()
    assert m.price.value == pytest.approx(2, rel=1e-10)


@pytest.mark.parametrize("route", ROUTES)
def test_a_swap_hits_a_target_with_one_translation(route, monkeypatch):
    translations = []
    compile_model = square.CompiledModel
    monkeypatch.setattr(
        square, "CompiledModel", lambda *a: translations.append(1) or compile_model(*a)
    )
    m = market()
    solver = Solver(m, route)
    solver.solve()
    m.swap(exogenous=m.price, endogenous=m.income)
    m.price.value = 4
    solver.solve()
    assert m.income.value == pytest.approx(64)
    assert len(translations) == 1


def test_swaps_that_make_no_sense_are_refused():
    m = market()
    with pytest.raises(ModelError, match="income is exogenous already"):
        m.swap(exogenous=m.income, endogenous=m.price)
    with pytest.raises(ModelError, match="quantity is endogenous already"):
        m.swap(exogenous=m.price, endogenous=m.quantity)


def test_an_edited_equation_is_translated_again():
    m = market()
    solver = Solver(m)
    solver.solve()
    m.supplied.set_value(m.quantity == 8 * m.price)
    solver.solve()
    assert m.price.value == pytest.approx(1)
    m.supplied.deactivate()

    @m.equation(determines=m.price)
    def rationed(m):
        return m.quantity == 0.5

    solver.solve()
    assert m.price.value == pytest.approx(4)


@pytest.mark.parametrize("route", ROUTES)
def test_a_shock_that_cannot_be_taken_at_once_is_taken_in_steps(route):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.floor = pyo.Param(initialize=0, mutable=True)
    m.c = pyo.Constraint(expr=pyo.log(m.x - m.floor) == 0)
    solver = Solver(m, route)
    solver.solve()
    m.floor.value = 6  # the logarithm is undefined at the old solution
    solver.solve()
    assert (m.x.value, m.floor.value) == (pytest.approx(7), 6)


def test_a_missing_equation_names_its_variable():
    m = market()
    m.variable("forgotten")
    with pytest.raises(ModelError, match="2 equations and 3 unknowns") as caught:
        Solver(m).solve()
    assert caught.value.variables == ("forgotten",)


def test_fixing_a_variable_without_a_swap_names_its_equation():
    m = market()
    m.price.fix()
    with pytest.raises(ModelError, match="not square") as caught:
        Solver(m).solve()
    assert caught.value.equations == ("supplied",)


def test_two_equations_for_one_variable_are_refused():
    m = market()
    with pytest.raises(ModelError, match="price is determined by both supplied and pegged"):

        @m.equation(determines=m.price)
        def pegged(m):
            return m.price == 1


def plain(*rules):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (pyo.Var(initialize=1) for _ in range(3))
    for name, rule in zip("abc", rules, strict=True):
        m.add_component(name, pyo.Constraint(rule=rule))
    return m


def test_structural_singularity_names_both_parts():
    m = plain(lambda m: m.x == 1, lambda m: m.x**2 == 1, lambda m: m.y + m.z == 3)
    with pytest.raises(ModelError, match="structurally singular") as caught:
        Solver(m).solve()
    assert (set(caught.value.equations), set(caught.value.variables)) == ({"a", "b"}, {"y", "z"})


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("total", [2, 3])
def test_one_of_many_solutions_is_never_returned(route, total):
    m = plain(
        lambda m: m.x + m.y == total,
        lambda m: 0.1 * m.x + 0.1 * m.y == 0.1 * total,
        lambda m: m.z == 1,
    )
    with pytest.raises(SolveError, match="singular") as caught:
        Solver(m, route).solve()
    assert (set(caught.value.equations), set(caught.value.variables)) == ({"a", "b"}, {"x", "y"})


def test_a_parameter_that_falls_to_zero_is_seen_to_make_the_model_singular():
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(initialize=2), pyo.Param(initialize=1, mutable=True)
    m.c = pyo.Constraint(expr=m.p * (m.x - 1) == 0)
    solver = Solver(m, "newton")
    solver.solve()
    m.p.value = 0
    with pytest.raises(SolveError, match="singular"):
        solver.solve()


@pytest.mark.parametrize("route", ROUTES)
def test_no_solution_names_the_equation_and_leaves_the_model_alone(route):
    m = plain(lambda m: m.x**2 == -1, lambda m: m.y == 2, lambda m: m.z == 3)
    with pytest.raises(SolveError, match="did not converge") as caught:
        Solver(m, route).solve()
    assert (caught.value.equations[0], caught.value.variables[0]) == ("a", "x")
    assert (m.x.value, m.y.value) == (1, 1)


@pytest.mark.parametrize("route", ["ipopt", "newton"])
def test_a_bound_that_stops_a_shock_is_named(route):
    m = EquationSystem()
    m.variable("slack", start=1.0, lower=0)
    m.exogenous("demand", value=0.0)

    @m.equation(determines=m.slack)
    def capacity(m):
        return m.slack == 1 - m.demand

    solver = Solver(m, route)
    solver.solve()
    m.demand.value = 4
    with pytest.raises(SolveError, match=r"(?s)up to (24\.9|25)% .* near a bound: slack"):
        solver.solve()


def test_an_undefined_equation_is_named():
    m = plain(lambda m: m.x == pyo.log(m.y - 5), lambda m: m.y == 2, lambda m: m.z == 3)
    with pytest.raises(SolveError, match=r"a, in x, y: undefined"):
        Solver(m).solve()


def test_an_input_that_is_not_a_number_is_named():
    m = market()
    m.income.value = math.nan
    with pytest.raises(ModelError, match="No finite value for income"):
        Solver(m).solve()


def test_an_undefined_observation_is_an_error():
    m = market()
    solver = Solver(m)
    observe = solver.observer([m.price * m.quantity, pyo.log(m.price - 5)])
    solver.solve()
    with pytest.raises(SolveError, match="Undefined at the solution: log"):
        observe()


def test_algebra_chosen_for_one_parameter_value_is_not_used_for_another():
    m = market()
    assert not m.branch(m.elasticity <= 1)
    solver = Solver(m)
    solver.solve()
    m.elasticity.value = 0.5
    with pytest.raises(ModelError, match="Build the model again"):
        solver.solve()


@pytest.mark.parametrize("route", ["ipoptt", "pyomo:no_such_solver", "pyomo:"])
def test_unknown_routes_are_refused(route):
    with pytest.raises(ModelError, match='"ipopt"'):
        Solver(market(), route)


@pytest.mark.parametrize("route", ROUTES)
def test_lags_give_the_multiplier_accelerator_recursion(route):
    m = EquationSystem()
    m.variable("income", start=10.0)
    m.exogenous("spending", value=3.0)

    @m.equation(determines=m.income)
    def demand(m):
        last, before = m.lag(m.income), m.lag(m.income, 2)
        return m.income == m.spending + 0.8 * last + 0.4 * (last - before)

    solver = Solver(m, route)
    history = [10.0, 10.0]
    for _ in range(5):
        solver.solve()
        history.append(3 + 0.8 * history[-1] + 0.4 * (history[-1] - history[-2]))
        assert m.income.value == pytest.approx(history[-1], rel=1e-10)
        m.advance()


def test_the_steady_state_of_a_growth_model():
    m = EquationSystem()
    m.exogenous("capital", value=1.0)
    m.variable("net_investment", start=0.0)

    @m.equation(determines=m.net_investment)
    def saving(m):
        return m.net_investment == 0.3 / m.capital**0.5 - 0.1

    m.accumulate(m.capital, m.capital * (1 + m.net_investment), at_rest=m.net_investment)
    solver = Solver(m)
    solver.solve()
    with m.steady_state():
        solver.solve()
    assert m.capital.value == pytest.approx(9)
    assert m.capital.fixed
    assert not m.net_investment.fixed
