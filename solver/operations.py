"""Each elementwise operation, with its derivative in each argument, in CasADi and in NumPy."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca
import numpy as np


class Operation(NamedTuple):
    """`value` takes the arguments. Each of `slopes` takes the result and then the arguments."""

    value: Callable[..., Any]
    slopes: tuple[Any, ...] = ()


def _operations(
    lib: Any, where: Callable[..., Any], power_slope: Callable[..., Any]
) -> dict[str, Operation]:
    def defined(result: Any, a: Any, b: Any) -> Any:
        """`result`, or NaN where `a` or `b` is NaN: a comparison alone would call that false."""
        return where(lib.fabs(a - b) <= math.inf, result, math.nan)

    def ones(a: Any) -> Any:
        return ca.SX.ones(a.shape) if lib is ca else 1.0

    return {
        "times": Operation(lambda a, b: a * b, (lambda f, a, b: b, lambda f, a, b: a)),
        "divide": Operation(lambda a, b: a / b, (lambda f, a, b: 1 / b, lambda f, a, b: -f / b)),
        "power": Operation(lib.power, (power_slope, lambda f, a, b: f * lib.log(a))),
        "negate": Operation(lambda a: -a, (lambda f, a: -ones(a),)),
        "exp": Operation(lib.exp, (lambda f, a: f,)),
        "log": Operation(lib.log, (lambda f, a: 1 / a,)),
        "log10": Operation(lib.log10, (lambda f, a: 1 / (a * math.log(10)),)),
        "sqrt": Operation(lib.sqrt, (lambda f, a: 0.5 / f,)),
        "sin": Operation(lib.sin, (lambda f, a: lib.cos(a),)),
        "cos": Operation(lib.cos, (lambda f, a: -lib.sin(a),)),
        "tan": Operation(lib.tan, (lambda f, a: 1 + f * f,)),
        "asin": Operation(lib.asin, (lambda f, a: 1 / lib.sqrt(1 - a * a),)),
        "acos": Operation(lib.acos, (lambda f, a: -1 / lib.sqrt(1 - a * a),)),
        "atan": Operation(lib.atan, (lambda f, a: 1 / (1 + a * a),)),
        "sinh": Operation(lib.sinh, (lambda f, a: lib.cosh(a),)),
        "cosh": Operation(lib.cosh, (lambda f, a: lib.sinh(a),)),
        "tanh": Operation(lib.tanh, (lambda f, a: 1 - f * f,)),
        "asinh": Operation(lib.asinh, (lambda f, a: 1 / lib.sqrt(a * a + 1),)),
        "acosh": Operation(lib.acosh, (lambda f, a: 1 / lib.sqrt(a * a - 1),)),
        "atanh": Operation(lib.atanh, (lambda f, a: 1 / (1 - a * a),)),
        "abs": Operation(lib.fabs, (lambda f, a: lib.sign(a),)),
        # Not fmax and fmin, which would hide an undefined argument by returning the other.
        "max": Operation(
            lambda a, b: (a >= b) * a + (a < b) * b, (lambda f, a, b: a >= b, lambda f, a, b: a < b)
        ),
        "min": Operation(
            lambda a, b: (a <= b) * a + (a > b) * b, (lambda f, a, b: a <= b, lambda f, a, b: a > b)
        ),
        "ceil": Operation(lib.ceil),
        "floor": Operation(lib.floor),
        "less": Operation(lambda a, b: defined(a < b, a, b)),
        "at_most": Operation(lambda a, b: defined(a <= b, a, b)),
        "equal": Operation(lambda a, b: defined(a == b, a, b)),
        # The second argument where the first is true, else zero, even if the second is undefined.
        # Its gradient is gated in the same way.
        "gate": Operation(
            lambda test, a: defined(where(test, a, 0), test, 0), (None, lambda f, test, a: ones(a))
        ),
    }


def _power_slope(f: Any, a: Any, b: Any) -> Any:
    return b * a ** (b - 1)


def _quick_power_slope(f: Any, a: Any, b: Any) -> Any:
    """The slope of a ** b, from the result `f` where that is safe, to save a second power."""
    return b * f / a if 0 < f.min() <= f.max() < math.inf and a.all() else _power_slope(f, a, b)


OPERATIONS = _operations(ca, ca.if_else, _power_slope)
ON_ARRAYS = _operations(np, np.where, _quick_power_slope)
