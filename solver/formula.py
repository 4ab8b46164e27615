"""Algebra that thousands of terms share, such as one for each cell of a SAM."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from itertools import chain
from typing import Any, NoReturn

import pyomo.core as pyo
from pyomo.core.base.expression import ExpressionData
from pyomo.core.expr import SumExpression

_is_inside = ContextVar("is_inside", default=False)
"""Within a formula's rule, any other formula is an ordinary function."""


class Formula:
    """Wraps a function of terms. Each call gives a Pyomo expression, which is built only if read.

    The solver runs `rule` once, on stand-ins, and evaluates the result over all the calls. So the
    rule must do the same arithmetic whatever its arguments, and a formula belongs to one model.
    """

    def __init__(self, rule: Callable[..., Any]) -> None:
        self._rule = rule
        self._by_length: dict[int, Calls] = {}

    def __call__(self, *arguments: Any) -> Any:
        if _is_inside.get():
            return self._rule(*arguments)
        calls = self._by_length.get(len(arguments)) or self._new(len(arguments))
        call = Call.__new__(Call)
        call.calls, call.position = calls, len(calls.arguments) // len(arguments)
        calls.arguments += arguments
        return call

    def total(self, rows: Iterable[Sequence[Any]]) -> Any:
        """The sum of the formula over rows of arguments."""
        if len(rows := list(rows)) < 2 or _is_inside.get():
            return sum(self(*row) for row in rows)
        (length,) = set(map(len, rows))
        calls = self._by_length.get(length) or self._new(length)
        call = Total.__new__(Total)
        call.calls, call.position, call.count = calls, len(calls.arguments) // length, len(rows)
        calls.arguments += chain.from_iterable(rows)
        return call

    def _new(self, length: int) -> Calls:
        return self._by_length.setdefault(length, Calls(self._rule, length))


class Calls:
    """A formula's calls with one number of arguments. `shape` is its algebra in `stand_ins`.

    `arguments` has those of each call in turn.
    """

    def __init__(self, rule: Callable[..., Any], length: int) -> None:
        self._rule = rule
        self.arguments: list[Any] = []
        self.stand_ins = [pyo.Var(name=f"argument {k + 1}") for k in range(length)]
        for stand_in in self.stand_ins:
            stand_in.construct()
        self.shape = self._applied_to(self.stand_ins)

    def written_out(self, position: int) -> Any:
        length = len(self.stand_ins)
        return self._applied_to(self.arguments[position * length : (position + 1) * length])

    def _applied_to(self, arguments: Sequence[Any]) -> Any:
        token = _is_inside.set(True)
        try:
            return self._rule(*arguments)
        finally:
            _is_inside.reset(token)


class Call(ExpressionData):  # type: ignore[misc]
    """One call of a formula. Pyomo sees it as an ordinary named expression."""

    __slots__ = ("calls", "position")
    calls: Calls
    position: int

    def __getattr__(self, name: str) -> Any:
        """Build the Pyomo expression only when one of Pyomo's own fields is first read."""
        if hasattr(ExpressionData, name):
            super().__init__(self.written_out())
        return object.__getattribute__(self, name)

    def __str__(self) -> str:
        return str(self.written_out())

    def written_out(self) -> Any:
        return self.calls.written_out(self.position)

    def create_node_with_local_data(self, values: Any, classtype: Any = None) -> Any:
        return values[0]

    def set_value(self, expr: Any) -> NoReturn:
        raise TypeError("A formula's result cannot be changed in place. Put a new term instead.")


class Total(Call):
    """The sum of `count` calls in a row."""

    __slots__ = ("count",)
    count: int

    def written_out(self) -> Any:
        return total(map(self.calls.written_out, range(self.position, self.position + self.count)))


def total(terms: Iterable[Any]) -> Any:
    """As `sum`, and several times as fast for a long list of Pyomo terms."""
    parts = list(terms)
    return SumExpression(parts) if len(parts) > 2 else sum(parts)
