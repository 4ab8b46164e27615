"""Expressions in series and their lags: what the text parser and Python blocks both build."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from scotmod.data.errors import InputError

_BINDING = {
    "or": 0,
    "and": 0,
    "=": 1,
    "<>": 1,
    "<": 1,
    "<=": 1,
    ">": 1,
    ">=": 1,
    "sum": 2,
    "negate": 3,
    "*": 4,
    "/": 4,
    "^": 5,
}


def _operator(kind: str, *, swapped: bool = False) -> Callable[[Expr, Any], Any]:
    def apply(own: Expr, other: Any) -> Expr:
        return combine(kind, *([lift(other), own] if swapped else [own, lift(other)]))

    return apply


@dataclass(frozen=True, eq=False, repr=False)
class Expr:
    """A node of an expression.

    The leaves are "number", "series" (a `name` at a `lag`), "date" (its text as `name`) and
    "element" (a series at the `date`). A "call" is a function as it was written, with what it
    expands to as its first argument. The other kinds are operations.
    """

    kind: str
    arguments: tuple[Expr, ...] = ()
    name: str = ""
    number: float = 0.0
    lag: int = 0
    date: str = ""

    __add__, __radd__ = _operator("+"), _operator("+", swapped=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", swapped=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", swapped=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", swapped=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", swapped=True)
    __lt__, __le__, __gt__, __ge__ = map(_operator, ("<", "<=", ">", ">="))
    __eq__, __ne__ = _operator("="), _operator("<>")
    __hash__ = object.__hash__
    __array_ufunc__ = None

    def __neg__(self) -> Expr:
        return Expr("negate", (self,))

    def __bool__(self) -> bool:
        raise InputError('An expression has no truth value. For a choice, use call("recode", ...).')

    def __call__(self, offset: int) -> Expr:
        """The expression in another period: -1 is the one before."""
        if self.kind == "series":
            return replace(self, lag=self.lag - offset)
        return replace(self, arguments=tuple(argument(offset) for argument in self.arguments))

    def __repr__(self) -> str:
        if self.kind == "number":
            return f"{self.number:.15g}"
        if self.kind == "series":
            return f"{self.name}({-self.lag})" if self.lag else self.name
        if self.kind in ("date", "element"):
            return f'@elem({self.name}, "{self.date}")' if self.name else f'@dateval("{self.date}")'
        if self.kind == "call":
            return f"{self.name}({', '.join(map(repr, self.arguments[1:]))})"
        if self.kind not in _BINDING:
            return f"{self.kind}({', '.join(map(repr, self.arguments))})"
        binding = _BINDING[self.kind]
        texts = [
            f"({a!r})"
            if _BINDING.get(a.kind, 9) < binding + (k > 0 and self.kind != "sum") or a.number < 0
            else repr(a)
            for k, a in enumerate(self.arguments)
        ]
        if self.kind == "negate":
            return f"-({texts[0]})" if self.arguments[0].kind == "^" else f"-{texts[0]}"
        if self.kind == "sum":
            return " + ".join(texts).replace("+ -", "- ")
        return (f" {self.kind} " if binding < 2 else self.kind).join(texts)

    @property
    def parts(self) -> tuple[Expr, ...]:
        """The arguments that its value depends on."""
        return self.arguments[:1] if self.kind == "call" else self.arguments

    def leaves(self) -> Iterator[Expr]:
        """Every series, date and element in it, from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            if node.kind in ("series", "date", "element"):
                yield node
            waiting.extend(reversed(node.parts))

    def terms(self) -> list[Expr]:
        """The parts that add up to it, with brackets opened."""
        if self.kind == "sum":
            return [term for argument in self.arguments for term in argument.terms()]
        if self.kind == "negate":
            return [t.arguments[0] if t.kind == "negate" else -t for t in self.arguments[0].terms()]
        return [self]

    def substitute(self, name: str, new: Expr) -> Expr:
        """With `new` wherever the series stands unlagged."""
        if self.kind == "series":
            return new if (self.name, self.lag) == (name, 0) else self
        return replace(self, arguments=tuple(a.substitute(name, new) for a in self.arguments))

    def at_frequency(self, frequency: str) -> Expr:
        """With each "by frequency" choice made: its first argument if quarterly, else its
        second.
        """
        if self.kind == "by frequency":
            return self.arguments[frequency == "Y"].at_frequency(frequency)
        if not self.arguments:
            return self
        return replace(self, arguments=tuple(a.at_frequency(frequency) for a in self.arguments))

    def evaluate(
        self, leaf: Callable[[Expr], Any], operations: Mapping[str, Callable[..., Any]]
    ) -> Any:
        """Its value in some algebra: arrays of data, or Pyomo terms."""
        if self.kind == "number":
            return self.number
        if not self.arguments:
            return leaf(self)
        values = [part.evaluate(leaf, operations) for part in self.parts]
        return values[0] if self.kind == "call" else operations[self.kind](*values)


def combine(kind: str, left: Expr, right: Expr) -> Expr:
    """A binary operation. A long sum stays flat."""
    if kind in ("+", "-"):
        earlier = left.arguments if left.kind == "sum" else (left,)
        return Expr("sum", (*earlier, right if kind == "+" else -right))
    return Expr(kind, (left, right))


def lift(value: Expr | float) -> Expr:
    return value if isinstance(value, Expr) else Expr("number", number=float(value))


def series(names: str) -> list[Expr]:
    """A series for each name in the text, as in `C, Y = series("C Y")`."""
    return [Expr("series", name=name.upper()) for name in names.replace(",", " ").split()]
