"""One equation of a time-series model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from scotmod.data.errors import InputError
from scotmod.models.timeseries.expressions import Expr, lift


@dataclass(frozen=True, eq=False)
class Equation:
    """left = right. An identity takes no add-factor.

    `estimated` are the coefficients that regression finds, with any `instruments`. `levels` are the
    lagged levels of an error-correction equation, its own first.
    """

    variable: str
    left: Expr
    right: Expr
    text: str
    place: str
    block: str = ""
    comment: str = ""
    is_identity: bool = False
    estimated: tuple[str, ...] = ()
    levels: tuple[Expr, ...] = ()
    origin: str = ""
    instruments: tuple[Expr, ...] = ()

    def leaves(self) -> list[Expr]:
        """The leaves of its two sides."""
        return self._leaves

    @cached_property
    def _leaves(self) -> list[Expr]:
        return [*self.left.leaves(), *self.right.leaves()]

    @cached_property
    def names(self) -> list[str]:
        """Every name on either side, even if only inside a statistic such as @elem."""
        inner = [n for x in self._leaves if x.inner is not None for n in x.all_nodes()]
        named = (x for x in (*self._leaves, *inner) if x.kind in ("series", "missing"))
        return list(dict.fromkeys(x.name for x in named))

    @cached_property
    def doubts(self) -> list[Expr]:
        """Nodes that stay ambiguous until the whole model is read: B(1), exp(-1), stray texts."""
        sides = (self.left, self.right, *self.levels, *self.instruments)
        return [
            node
            for side in sides
            for node in side.all_nodes()
            if node.kind in ("text", "errors")
            or (node.number and node.kind in ("series", "missing", "call"))
        ]

    def changed(self, change: Callable[[Expr], Expr]) -> Equation:
        """A copy with `change` applied to each expression, or this equation if nothing changes."""
        old = (self.left, self.right, *self.levels, *self.instruments)
        new = tuple(map(change, old))
        if all(a is b for a, b in zip(old, new, strict=True)):
            return self
        split = 2 + len(self.levels)
        return replace(
            self, left=new[0], right=new[1], levels=new[2:split], instruments=new[split:]
        )


def with_errors_written_out(left: Expr, right: Expr, place: str) -> Expr:
    """A right side with + [AR(1)=r] has r times the last period's error in its place.

    Seasonal terms, SAR, multiply the others.
    """
    terms = right.arguments if right.kind == "sum" else (right,)
    given = [error for term in terms if term.kind == "errors" for error in term.arguments]
    if not any(term.kind == "errors" for term in terms):
        return right
    if len({(error.function, error.number) for error in given}) < len(given):
        raise InputError(f"{place}: has the same AR term twice. Keep one.")
    rest = [term for term in terms if term.kind != "errors"]
    error = left - (Expr("sum", tuple(rest)) if rest else lift(0))
    plain, seasonal = (
        [(term.arguments[0], int(term.number)) for term in given if term.function == kind]
        for kind in ("AR", "SAR")
    )
    both = [(-a * b, i + j) for a, i in plain for b, j in seasonal]
    try:
        carried = [weight * error(-lag) for weight, lag in (*plain, *seasonal, *both)]
    except InputError as mistake:
        raise InputError(f"{place}: {mistake}") from None
    return Expr("sum", (*rest, *carried)) if rest or carried else lift(0)
