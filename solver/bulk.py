"""Filling and reading large Pyomo components, without the checks that Pyomo makes on each element.

This is the one place that uses Pyomo's private fields.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from operator import attrgetter, ne
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.expression import ExpressionData

from scotmod.solver.formula import Call

_VALUE = attrgetter("_value")


def fill_parameter(parameter: Any, values: Mapping[Any, float]) -> None:
    """Fill an empty, mutable Pyomo parameter whose indices are the keys of `values`."""
    parameter.store_values(values, check=False)
    for index, element in parameter._data.items():
        element._index = index


def values_of(elements: Sequence[Any]) -> NDArray[np.float64]:
    """The values of parameters or variables, with NaN for any that has none."""
    try:
        return np.fromiter(map(_VALUE, elements), float, len(elements))
    except (AttributeError, TypeError, ValueError):
        return np.array([element(exception=False) for element in elements], dtype=float)


def are_fixed(variables: Sequence[Any]) -> NDArray[np.bool_]:
    return np.fromiter(map(attrgetter("_fixed"), variables), bool, len(variables))


def restore(variables: Sequence[Any], values: Sequence[float]) -> None:
    """Give the variables these values. It is quick when most have them already."""
    for k in compress(range(len(values)), map(ne, map(_VALUE, variables), values)):
        variables[k].set_value(values[k], skip_validation=True)


def fill_expression(expression: Any, rule: Callable[..., Any]) -> None:
    """Fill an empty Pyomo expression, whose indices are tuples, by calling `rule` for each."""
    m, elements = expression.parent_block(), expression._data
    for index in expression.index_set():
        if isinstance(body := rule(m, *index), Call):
            elements[index] = element = ExpressionData(body, expression)
            element._index = index
        else:
            expression[index] = body
