"""Pyomo expressions flattened to one list of operations, in which nothing is computed twice."""

from __future__ import annotations

import sys
from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import chain, compress, repeat
from typing import Any

import numpy as np
from pyomo.core.expr import numeric_expr as numeric
from pyomo.core.expr import relational_expr as relational
from pyomo.core.expr.numvalue import native_numeric_types

from scotmod.solver.errors import ModelError
from scotmod.solver.formula import Call, Calls, Total
from scotmod.solver.groups import Group, Indices
from scotmod.solver.operations import OPERATIONS
from scotmod.solver.system import Term

_BINARY = {
    numeric.ProductExpression: "times",
    numeric.DivisionExpression: "divide",
    numeric.PowExpression: "power",
    relational.EqualityExpression: "equal",
}
_PRODUCTS = (numeric.MonomialTermExpression, numeric.ProductExpression)
_LONG_SUM = 8
_DEEPEST = 100_000


class _UntranslatableError(Exception):
    pass


class Tape:
    """Nodes in the order first met. A node's arguments come before it.

    `level` is a node's distance from the leaves, so nodes of one level and one operation can be
    computed together as a vector. `varies` says whether a node depends on any `Var`. A sum in
    `weights` multiplies each of its arguments by a number. A variable can be rounded only
    `with_steps`, since that hides its effect from a solver.

    The calls of a formula are recorded together, as groups. Their nodes have no `operation` or
    `arguments` of their own.
    """

    def __init__(self, *, with_steps: bool = False) -> None:
        self._with_steps = with_steps
        self.operation: list[str] = []
        self.arguments: list[tuple[int, ...]] = []
        self.level = array("i")
        self.varies = bytearray()
        self.variables: list[Term] = []
        self.parameters: list[Term] = []
        self.constants: list[float] = []
        self.weights: dict[int, list[float]] = {}
        self.named: list[Term] = []
        self.bodies: list[Term] = []
        self._formula_groups: list[Group] = []
        self._calls: dict[Calls, Sequence[int]] = {}
        self._by_identity: dict[int, int] = {}
        self._by_content: dict[Any, int] = {}
        self._handlers: dict[type, Callable[[Term], int]] = defaultdict(
            lambda: self._first_of_its_class
        )
        self._binary = {kind: self._binary_handler(name) for kind, name in _BINARY.items()}

    def record(self, terms: Sequence[Term], owners: Sequence[Term] | None = None) -> list[int]:
        """The node of each term. An error names the term's owner, such as its constraint."""
        nodes: list[int] = []
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, _DEEPEST))
        try:
            for term in terms:
                nodes.append(self._visit(term))
        except _UntranslatableError as error:
            name = owners[len(nodes)].name if owners else str(terms[len(nodes)])
            raise ModelError(
                f"{name} uses {error}, which cannot be translated for the solver. "
                "Write it with arithmetic, powers and smooth functions of continuous variables.",
                [name],
            ) from None
        finally:
            sys.setrecursionlimit(limit)
        return nodes

    @cached_property
    def groups(self) -> list[Group]:
        """Every node, in an order in which they can be computed. Record nothing after this."""
        index: dict[Any, Any]
        for index in (self._by_identity, self._by_content, self._calls, self._handlers):
            index.clear()
        self._handlers, self._binary = {}, {}  # break a reference cycle, to free the tape
        alike, groups = defaultdict(list), list(self._formula_groups)
        is_single = np.ones(len(self.level), dtype=bool)
        for group in groups:
            is_single[group.nodes] = False
        for node in np.flatnonzero(is_single).tolist():
            alike[self.level[node], self.operation[node]].append(node)
        for (level, operation), nodes in alike.items():
            lists, weights = [self.arguments[node] for node in nodes], None
            if operation == "sum":
                given = [self.weights.get(n) or [1.0] * len(self.arguments[n]) for n in nodes]
                weights = np.fromiter(chain.from_iterable(given), float)
            flat, counts = (np.fromiter(i, np.int64) for i in (chain(*lists), map(len, lists)))
            groups.append(Group(level, operation, np.array(nodes), flat, counts, weights))
        return sorted(groups, key=lambda group: group[:2])

    def _visit(self, term: Term) -> int:
        return self._handlers[term.__class__](term)

    def _first_of_its_class(self, term: Term) -> int:
        handler = self._handlers[term.__class__] = self._handler_for(term)
        return handler(term)

    def _handler_for(self, term: Term) -> Callable[[Term], int]:
        if term.__class__ in native_numeric_types or isinstance(term, bool):
            return self._constant
        if not hasattr(term, "is_expression_type"):
            raise _UntranslatableError(f"a value of type {type(term).__name__}")
        if isinstance(term, Call):
            return self._call
        if term.is_named_expression_type():
            return self._named
        if term.is_variable_type():
            return self._variable
        if term.is_parameter_type():
            return self._parameter
        if not term.is_expression_type() and term.is_numeric_type() and term.is_fixed():
            return lambda constant: self._constant(constant())
        for kind, handler in (
            *self._binary.items(),
            (numeric.NegationExpression, self._negation),
            (numeric.SumExpression, self._sum),
            (numeric.UnaryFunctionExpression, self._function),
            (numeric.Expr_ifExpression, self._choice),
            ((numeric.MaxExpression, numeric.MinExpression), self._extreme),
            ((relational.InequalityExpression, relational.RangedExpression), self._comparison),
        ):
            if isinstance(term, kind):
                return handler
        if isinstance(term, numeric.ExternalFunctionExpression):
            raise _UntranslatableError(f"the external function {term.getname()}")
        raise _UntranslatableError(f"a {type(term).__name__}")

    def _append(self, operation: str, arguments: tuple[int, ...], level: int, varies: bool) -> int:
        self.operation.append(operation)
        self.arguments.append(arguments)
        self.level.append(level)
        self.varies.append(varies)
        return len(self.level) - 1

    def _node(self, operation: str, arguments: tuple[int, ...], *, shared: bool = True) -> int:
        key = (operation, arguments) if shared else object()
        node = self._by_content.get(key)
        if node is None:
            level = max(map(self.level.__getitem__, arguments))
            varies = any(map(self.varies.__getitem__, arguments))
            node = self._by_content[key] = self._append(operation, arguments, level + 1, varies)
        return node

    def _binary_handler(self, operation: str) -> Callable[[Term], int]:
        """`_node` for two arguments, written out: nine nodes in ten come through here."""
        handlers, level, varies = self._handlers, self.level, self.varies
        add_operation, add_arguments = self.operation.append, self.arguments.append
        seen: dict[tuple[int, int], int] = {}

        def handle(term: Term) -> int:
            left, right = term.args
            a, b = pair = handlers[left.__class__](left), handlers[right.__class__](right)
            node = seen.setdefault(pair, len(level))
            if node == len(level):
                add_operation(operation)
                add_arguments(pair)
                level.append((level[a] if level[a] > level[b] else level[b]) + 1)
                varies.append(varies[a] or varies[b])
            return node

        return handle

    def _negation(self, negation: Term) -> int:
        return self._node("negate", (self._visit(negation.args[0]),))

    def _sum(self, total: Term) -> int:
        """A long sum keeps its terms' numeric factors as weights, which saves two nodes a term."""
        terms, handlers = total.args, self._handlers
        if len(terms) < _LONG_SUM:
            nodes = tuple([handlers[term.__class__](term) for term in terms])
            return self._node("sum", nodes) if nodes else self._constant(0.0)
        pairs = [
            term.args
            if term.__class__ in _PRODUCTS and term.args[0].__class__ is float
            else (1.0, term)
            for term in terms
        ]
        node = self._node("sum", tuple([handlers[t.__class__](t) for _, t in pairs]), shared=False)
        self.weights[node] = [weight for weight, _ in pairs]
        return node

    def _constant(self, value: float) -> int:
        number = float(value)
        if number not in self._by_content:
            self.constants.append(number)
            self._by_content[number] = self._append("constant", (), 0, False)
        return self._by_content[number]

    def _variable(self, variable: Term) -> int:
        node = self._by_identity.get(id(variable))
        if node is None:
            self.variables.append(variable)
            node = self._by_identity[id(variable)] = self._append("variable", (), 0, True)
        return node

    def _parameter(self, parameter: Term) -> int:
        node = self._by_identity.get(id(parameter))
        if node is None:
            self.parameters.append(parameter)
            node = self._by_identity[id(parameter)] = self._append("parameter", (), 0, False)
        return node

    def _named(self, expression: Term) -> int:
        node = self._by_identity.get(id(expression))
        if node is None:
            if (body := expression.arg(0)) is None:
                raise _UntranslatableError(f"the empty expression {expression.name}")
            self.named.append(expression)
            self.bodies.append(body)
            node = self._by_identity[id(expression)] = self._handlers[body.__class__](body)
        return node

    def _call(self, call: Call) -> int:
        calls = call.calls
        if (nodes := self._calls.get(calls)) is None:
            self._calls[calls] = []
            nodes = self._calls[calls] = self._record_together(calls)
        # A formula that is given its own results meets them before it is recorded.
        if not nodes:
            return self._named(call)
        if not isinstance(call, Total):
            return nodes[call.position]
        return self._node("sum", tuple(nodes[call.position : call.position + call.count]))

    def _record_together(self, calls: Calls) -> Sequence[int]:
        """Record all of a formula's calls, as a group for each operation. Return their nodes."""
        shape = Tape(with_steps=self._with_steps)
        shape._handlers[Call] = shape._handlers[Total] = shape._named  # written out within a shape
        top, length = shape._visit(calls.shape), len(calls.stand_ins)
        count = len(calls.arguments) // length
        given = {
            id(stand_in): self._nodes_of(calls.arguments[k::length])
            for k, stand_in in enumerate(calls.stand_ins)
        }
        self.named += shape.named
        self.bodies += shape.bodies
        terms: dict[str, Any] = {
            "variable": iter(shape.variables),
            "parameter": iter(shape.parameters),
            "constant": iter(shape.constants),
        }
        copies: list[Indices] = []
        facts: list[tuple[int, bool]] = []
        for node, (operation, arguments) in enumerate(
            zip(shape.operation, shape.arguments, strict=True)
        ):
            if arguments:
                level = 1 + max(facts[k][0] for k in arguments)
                facts.append((level, any(facts[k][1] for k in arguments)))
                columns, weights = [copies[k] for k in arguments], shape.weights.get(node)
                copies.append(self._append_group(operation, columns, weights, *facts[-1]))
                continue
            term = next(terms[operation])
            copies.append(
                given[id(term)] if id(term) in given else np.full(count, self._visit(term))
            )
            deepest = int(np.frombuffer(self.level, np.intc)[copies[-1]].max())
            facts.append((deepest, bool(np.frombuffer(self.varies, bool)[copies[-1]].any())))
        return array("q", copies[top].astype(np.int64).tobytes())

    def _nodes_of(self, terms: list[Term]) -> Indices:
        """The node of each term, looking up in bulk the many that are already recorded."""
        handlers, known = self._handlers, self._by_identity
        nodes = np.fromiter(map(known.get, map(id, terms), repeat(-1)), np.int64, len(terms))
        new = nodes < 0
        nodes[new] = [handlers[term.__class__](term) for term in compress(terms, new.tolist())]
        return nodes

    def _append_group(
        self,
        operation: str,
        columns: list[Indices],
        weights: list[float] | None,
        level: int,
        varies: bool,
    ) -> Indices:
        """The node of each row of arguments. Rows of one or two that repeat share a node."""
        start, table = len(self.level), np.column_stack(columns)
        places = np.arange(len(table))
        if len(columns) <= 2:
            _, first, which = np.unique(columns[0] * start + columns[-1], True, True)
            if len(first) < len(table):
                table, places = table[first], which
        count = len(table)
        factors = np.tile(weights or [1.0] * len(columns), count) if operation == "sum" else None
        nodes, counts = start + np.arange(count), np.broadcast_to(len(columns), count)
        self._formula_groups.append(Group(level, operation, nodes, table.ravel(), counts, factors))
        self.operation += [""] * count
        self.arguments += [()] * count
        self.level += array("i", [level]) * count
        self.varies += bytes([varies]) * count
        return start + places

    def _function(self, call: Term) -> int:
        name, argument = call.getname(), self._visit(call.args[0])
        is_step = name in ("ceil", "floor") and self.varies[argument]
        if name not in OPERATIONS or (is_step and not self._with_steps):
            raise _UntranslatableError(f"the function {name}")
        return self._node(name, (argument,))

    def _choice(self, choice: Term) -> int:
        condition, then, otherwise = [self._visit(a) for a in choice.args]
        opposite = self._node("equal", (condition, self._constant(0.0)))
        gates = self._node("gate", (condition, then)), self._node("gate", (opposite, otherwise))
        return self._node("sum", gates)

    def _extreme(self, extreme: Term) -> int:
        name = "max" if isinstance(extreme, numeric.MaxExpression) else "min"
        return reduce(lambda a, b: self._node(name, (a, b)), [self._visit(a) for a in extreme.args])

    def _comparison(self, comparison: Term) -> int:
        sides = [self._visit(a) for a in comparison.args]
        strict = comparison.strict if len(sides) == 3 else (comparison.strict,)
        tests = [
            self._node("less" if is_strict else "at_most", (sides[k], sides[k + 1]))
            for k, is_strict in enumerate(strict)
        ]
        return reduce(lambda a, b: self._node("times", (a, b)), tests)
