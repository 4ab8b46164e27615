"""Whether an expression has no value, as algebra that any solver can take.

No solver accepts a missing figure, so @isna and @nan test what would make one: a gap in the data,
a division by zero, or a logarithm or root of a negative number.
"""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

from scotmod.models.timeseries.expressions import Expr, bottom_up, lift

_NEVER, _ALWAYS = lift(0), lift(1)


def is_missing(x: Expr) -> Expr:
    """1 where `x` has no value, and otherwise 0."""
    for node in bottom_up(x, lambda node: () if "_test" in vars(node) else node.parts):
        if "_test" not in vars(node):
            vars(node)["_test"] = _test(node, [vars(part)["_test"] for part in node.parts])
    found: Expr = vars(x)["_test"]
    return found


def _test(node: Expr, parts: list[Expr]) -> Expr:
    """`parts` are the tests of its arguments. Each node keeps its own, so nesting repeats none."""
    if node.kind == "series":
        return replace(node, kind="missing", shifted_from=None)
    if node.kind == "statistic":
        return Expr("statistic", function="isna", inner=node)
    if node.kind == "year earlier" and parts[0] is not _NEVER:
        return Expr("year earlier", (parts[0],))
    if node.kind == "recode":
        return _either(parts[0], Expr("recode", (node.arguments[0], parts[1], parts[2])))
    return reduce(_either, [*parts, _out_of_range(node)])


def _out_of_range(node: Expr) -> Expr:
    if node.kind == "log":
        return Expr("<=", (node.arguments[0], _NEVER))
    if node.kind == "sqrt":
        return Expr("<", (node.arguments[0], _NEVER))
    if node.kind == "/":
        return Expr("=", (node.arguments[1], _NEVER))
    if node.kind == "^":
        base, power = node.arguments
        at_zero = Expr("and", (Expr("=", (base, _NEVER)), power < 0))
        return Expr("recode", (base < 0, Expr("<>", (Expr("floor", (power,)), power)), at_zero))
    return _NEVER


def _either(first: Expr, second: Expr) -> Expr:
    """Logical or. The second test is skipped where the first holds, as it may be undefined."""
    if first is _NEVER or second is _NEVER:
        return second if first is _NEVER else first
    return Expr("recode", (first, _ALWAYS, second))
