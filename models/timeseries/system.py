"""One period of a time-series model, as a Pyomo square system."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import NumericExpression

from scotmod.models.timeseries.calendar import CALENDAR, date_value
from scotmod.models.timeseries.expressions import Expr
from scotmod.models.timeseries.model import Model
from scotmod.models.timeseries.workspace import ARITHMETIC, COMPARISONS
from scotmod.solver.memory import collection_paused
from scotmod.solver.system import EquationSystem, Term


def _choose(test: Term, then: Term, otherwise: Term) -> Term:
    return (
        (then if test else otherwise)
        if isinstance(test, bool)
        else pyo.Expr_if(test, then, otherwise)
    )


def _indicator(name: str) -> Callable[[Term, Term], Term]:
    if name == "<>":
        return lambda a, b: _choose(a == b, 0.0, 1.0)
    return lambda a, b: _choose(COMPARISONS[name](a, b), 1.0, 0.0)


def _recode(test: Term, then: Term, otherwise: Term) -> Term:
    return _choose(test == 0, otherwise, then)


def _or_number(kind: str, algebra: Callable[..., Term]) -> Callable[..., Term]:
    """Use NumPy on plain numbers, so that an undefined value in an unused branch is no error."""

    def apply(*terms: Term) -> Term:
        if all(term.__class__ is float for term in terms):
            return float(ARITHMETIC[kind](*terms))
        return algebra(*terms)

    return apply


_TERMS: dict[str, Callable[..., Term]] = {
    "sum": lambda *terms: sum(terms),
    "negate": operator.neg,
    "*": operator.mul,
    "/": lambda a, b: a * math.nan if isinstance(b, float) and not b else a / b,
    "^": operator.pow,
    "abs": abs,
    **{
        f: getattr(pyo, f)
        for f in ("log", "exp", "sqrt", "floor", "ceil", "sin", "cos", "tan", "atan")
    },
    "recode": _recode,
    **{name: _indicator(name) for name in COMPARISONS},
    "and": lambda a, b: _recode(a, _recode(b, 1.0, 0.0), 0.0),
    "or": lambda a, b: _recode(a, 1.0, _recode(b, 1.0, 0.0)),
}
_ALGEBRA = {kind: _or_number(kind, algebra) for kind, algebra in _TERMS.items()}


class PeriodSystem:
    """`m.value` holds this period's series, and `m.add_factor` is added to each right side.

    Lags, leads, statistics and the calendar are the parameters `m.known`, and `sources` has the
    leaf that gives each. For the `linked` series, which a path solves for in all periods at once,
    every lag and lead is instead a fixed variable of `m.other`, by the series and the lag.
    """

    @collection_paused()
    def __init__(self, model: Model, frequency: str, linked: Collection[str] = ()) -> None:
        self.m = m = EquationSystem("period")
        equations, self.sources = model.equations, dict[str, Expr]()
        current, lags = dict.fromkeys(equations), {name: {0} for name in linked}
        for leaf in (leaf for equation in equations.values() for leaf in equation.leaves()):
            is_series = leaf.kind == "series" and leaf.name not in CALENDAR
            if leaf.kind == "date" or (is_series and leaf.name in model.coefficients):
                continue
            if is_series and leaf.name in lags:
                # A terminal condition carries on the last change, and so needs a lag too.
                lags[leaf.name] |= {leaf.lag, int(leaf.lag < 0)}
            if is_series and (not leaf.lag or leaf.name in lags):
                current[leaf.name] = None
            else:
                self.sources[leaf.key] = leaf
        m.variable("value", list(current))
        for name in current.keys() - equations.keys():
            m.value[name].fix()
        m.exogenous("add_factor", [n for n, e in equations.items() if not e.is_identity], value=0.0)
        others = [(n, k) for n, own in lags.items() for k in range(min(own), max(own) + 1) if k]
        m.exogenous("other", pyo.Set(initialize=others, dimen=2), value=1.0)
        m.parameter("known", list(self.sources), value=1.0)
        m.parameter("coefficient", list(model.coefficients), value=model.coefficients)
        m.shared = pyo.Expression(pyo.Any)

        def term_of(leaf: Expr) -> Any:
            if leaf.kind == "date":
                return date_value(leaf, frequency)
            if leaf.key in self.sources:
                return m.known[leaf.key]
            if leaf.name in model.coefficients:
                return m.coefficient[leaf.name]
            return m.other[leaf.name, leaf.lag] if leaf.lag else m.value[leaf.name]

        def share(term: Term) -> Term:
            """A term with a name is translated once, however often it is used."""
            if not isinstance(term, NumericExpression):
                return term
            m.shared[index := len(m.shared)] = term
            return m.shared[index]

        @m.equation(list(equations), determines=m.value)
        def equation_for(m: EquationSystem, name: str) -> Term:
            sides = equations[name].left, equations[name].right
            with np.errstate(all="ignore"):
                left, right = (x.evaluate(term_of, _ALGEBRA, share)[id(x)] for x in sides)
            return left - (right + (0 if equations[name].is_identity else m.add_factor[name])) == 0
