"""Each elementwise operation on CasADi vectors, with its derivative in each argument."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca


class Operation(NamedTuple):
    """`value` takes the arguments. Each of `slopes` takes the result and then the arguments."""

    value: Callable[..., Any]
    slopes: tuple[Callable[..., Any], ...] = ()


OPERATIONS = {
    "times": Operation(ca.times, (lambda f, a, b: b, lambda f, a, b: a)),
    "divide": Operation(ca.rdivide, (lambda f, a, b: 1 / b, lambda f, a, b: -f / b)),
    "power": Operation(ca.power, (lambda f, a, b: b * a ** (b - 1), lambda f, a, b: f * ca.log(a))),
    "negate": Operation(lambda a: -a, (lambda f, a: -ca.SX.ones(a.shape),)),
    "exp": Operation(ca.exp, (lambda f, a: f,)),
    "log": Operation(ca.log, (lambda f, a: 1 / a,)),
    "log10": Operation(ca.log10, (lambda f, a: 1 / (a * math.log(10)),)),
    "sqrt": Operation(ca.sqrt, (lambda f, a: 0.5 / f,)),
    "sin": Operation(ca.sin, (lambda f, a: ca.cos(a),)),
    "cos": Operation(ca.cos, (lambda f, a: -ca.sin(a),)),
    "tan": Operation(ca.tan, (lambda f, a: 1 + f * f,)),
    "asin": Operation(ca.asin, (lambda f, a: 1 / ca.sqrt(1 - a * a),)),
    "acos": Operation(ca.acos, (lambda f, a: -1 / ca.sqrt(1 - a * a),)),
    "atan": Operation(ca.atan, (lambda f, a: 1 / (1 + a * a),)),
    "sinh": Operation(ca.sinh, (lambda f, a: ca.cosh(a),)),
    "cosh": Operation(ca.cosh, (lambda f, a: ca.sinh(a),)),
    "tanh": Operation(ca.tanh, (lambda f, a: 1 - f * f,)),
    "asinh": Operation(ca.asinh, (lambda f, a: 1 / ca.sqrt(a * a + 1),)),
    "acosh": Operation(ca.acosh, (lambda f, a: 1 / ca.sqrt(a * a - 1),)),
    "atanh": Operation(ca.atanh, (lambda f, a: 1 / (1 - a * a),)),
    "abs": Operation(ca.fabs, (lambda f, a: ca.sign(a),)),
    # Not fmax and fmin, which would hide an undefined argument by returning the other.
    "max": Operation(
        lambda a, b: (a >= b) * a + (a < b) * b, (lambda f, a, b: a >= b, lambda f, a, b: a < b)
    ),
    "min": Operation(
        lambda a, b: (a <= b) * a + (a > b) * b, (lambda f, a, b: a <= b, lambda f, a, b: a > b)
    ),
    "ceil": Operation(ca.ceil),
    "floor": Operation(ca.floor),
    "less": Operation(lambda a, b: _defined(a < b, a, b)),
    "at_most": Operation(lambda a, b: _defined(a <= b, a, b)),
    "equal": Operation(lambda a, b: _defined(ca.eq(a, b), a, b)),
    # The second argument where the first is true, else zero, even if the second is undefined.
    "gate": Operation(lambda test, a: _defined(ca.if_else(test, a, 0), test, 0)),
}


def _defined(result: Any, a: Any, b: Any) -> Any:
    """`result`, or NaN where `a` or `b` is NaN: a comparison alone would call that false."""
    return ca.if_else(ca.fabs(a - b) <= math.inf, result, math.nan)
