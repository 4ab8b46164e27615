"""A Pyomo model built from named blocks, each equation paired with the variable it determines."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import pyomo.core as pyo
from pyomo.common.collections import ComponentMap

from scotmod.solver.bulk import fill_expression, fill_parameter
from scotmod.solver.errors import ModelError
from scotmod.solver.formula import Formula
from scotmod.solver.memory import collection_paused

Term: TypeAlias = Any
"""A number, or a Pyomo variable, parameter or expression."""
Equation: TypeAlias = Any
"""What `left == right` gives for Pyomo terms."""
Values: TypeAlias = float | Mapping[Any, float]
Rule: TypeAlias = Callable[..., Any]
_MANY = 500


@dataclass(frozen=True)
class Stock:
    """An exogenous variable that takes `next_value` when the period ends."""

    variable: Term
    next_value: Term
    at_rest: Term | None
    is_lead: bool = False


class EquationSystem(pyo.ConcreteModel):  # type: ignore[misc]
    """An ordinary Pyomo model that also knows which variable each equation determines.

    A block is a function that takes the system and adds to it. Exogenous variables are fixed
    `Var`s, so any of them can trade places with an endogenous one: see `swap`.
    `typical_size` says how large a variable that starts at zero can be, if that is far from 1.
    """

    def __init__(self, name: str = "model") -> None:
        super().__init__(name=name)
        self.equation_of = ComponentMap()
        self.block_of: dict[str, str] = {}
        self.stocks: list[Stock] = []
        self.branches: list[tuple[Term, bool]] = []
        self.lags = ComponentMap()
        self.typical_size = ComponentMap()
        self.current_block = ""

    @collection_paused()
    def add_blocks(self, blocks: Mapping[str, Callable[[Any], None]]) -> None:
        """Run each block in turn, recording the name that its equations belong to."""
        for name, block in blocks.items():
            self.current_block = name
            block(self)
        self.current_block = ""

    def variable(
        self,
        name: str,
        *sets: Any,
        start: Values = 1.0,
        lower: float | None = None,
        upper: float | None = None,
    ) -> Term:
        """Declare an endogenous variable. Some equation must determine it."""
        return self._declare(name, pyo.Var(*sets, initialize=start, bounds=(lower, upper)))

    def exogenous(self, name: str, *sets: Any, value: Values) -> Term:
        """Declare an exogenous variable."""
        variable = self.variable(name, *sets, start=value)
        variable.fix()
        return variable

    def parameter(self, name: str, *sets: Any, value: Values) -> Term:
        """Declare a parameter. Its value can change between solves with no new translation."""
        if isinstance(value, dict) and len(sets) == 1 and _are_many(sets[0], value):
            parameter = self._declare(name, pyo.Param(*sets, mutable=True, within=pyo.Any))
            fill_parameter(parameter, value)
            return parameter
        return self._declare(name, pyo.Param(*sets, initialize=value, mutable=True, within=pyo.Any))

    def expression(self, *sets: Any) -> Callable[[Rule], Term]:
        """Decorate a rule to name an expression. It is translated once, however often used."""

        def declare(rule: Rule) -> Term:
            name, doc = rule.__name__, inspect.getdoc(rule)
            if len(sets) != 1 or not _are_many(sets[0], sets[0]):
                return self._declare(name, pyo.Expression(*sets, rule=rule, doc=doc))
            fill_expression(named := self._declare(name, pyo.Expression(*sets, doc=doc)), rule)
            return named

        return declare

    def formula(self, rule: Rule) -> Formula:
        """Decorate a function of terms that is called for many cells, to translate it only once.

        It must do the same arithmetic whatever its arguments are.
        """
        return Formula(rule)

    def equation(self, *sets: Any, determines: Term) -> Callable[[Rule], Term]:
        """Decorate a rule to add an equation that determines a variable with the same index."""

        def declare(rule: Rule) -> Term:
            name = rule.__name__
            equations = self._declare(
                name, pyo.Constraint(*sets, rule=rule, doc=inspect.getdoc(rule))
            )
            for index, equation in equations.items():
                if determines.is_indexed() and index not in determines:
                    raise ModelError(
                        f"{equation.name} cannot determine {determines.name}, which has no "
                        f"element {index!r}. Give both the same index sets.",
                        [equation.name],
                        [determines.name],
                    )
                self._pair(equation, determines[index] if determines.is_indexed() else determines)
            self.block_of[name] = self.current_block
            return equations

        return declare

    def swap(self, *, exogenous: Term, endogenous: Term) -> None:
        """Hold one variable at its current value, and let its equation determine another.

        A closure, an add-factor, exogenising a variable and hitting a target are all this.
        Indexed variables are swapped element by element.
        """
        held, freed = _elements(exogenous), _elements(endogenous)
        if len(held) != len(freed) or (len(held) > 1 and list(exogenous) != list(endogenous)):
            raise ModelError(
                f"{exogenous.name} and {endogenous.name} have different indices. "
                "Swap them one element at a time.",
                variables=[exogenous.name, endogenous.name],
            )
        for old, new in zip(held, freed, strict=True):
            if old not in self.equation_of:
                raise ModelError(f"{old.name} is exogenous already.", variables=[old.name])
            if not new.fixed:
                raise ModelError(f"{new.name} is endogenous already.", variables=[new.name])
        for old, new in zip(held, freed, strict=True):
            self.equation_of[new] = self.equation_of.pop(old)
            old.fix()
            new.unfix()

    def accumulate(self, stock: Term, next_value: Term, *, at_rest: Term | None = None) -> None:
        """Say what an exogenous variable becomes when `advance` ends the period.

        `at_rest` is the endogenous variable that is zero once the stock has stopped moving.
        """
        self.stocks.append(Stock(stock, next_value, at_rest))

    def lag(self, variable: Term, periods: int = 1) -> Term:
        """The exogenous variable that holds an earlier value of `variable`.

        It starts at the variable's current value; set its `value` to supply history.
        """
        if periods < 1:
            raise ModelError(f"A lag of {variable.name} must be 1 or more periods, not {periods}.")
        chain = self.lags.setdefault(variable, [variable])
        while len(chain) <= periods:
            earlier = self.exogenous(f"{variable.name}(-{len(chain)})", value=variable.value)
            self.accumulate(earlier, chain[-1])
            chain.append(earlier)
        return chain[periods]

    def lead(self, variable: Term) -> Term:
        """The exogenous variable that holds next period's value of an endogenous one.

        In a steady state the two are equal. A path with leads is solved over all periods at once.
        """
        ahead = self.exogenous(f"{variable.name}(+1)", value=variable.value)
        gap = self.variable(f"{variable.name}(+1) gap", start=0.0)
        defined = self._declare(
            f"{variable.name}(+1) change", pyo.Constraint(expr=gap == ahead - variable)
        )
        self._pair(defined, gap)
        self.block_of[defined.name] = self.current_block
        self.stocks.append(Stock(ahead, variable, gap, is_lead=True))
        return ahead

    def rise_to(self, lead: Term) -> Term:
        """The variable that is a lead less this period's value. A steady state holds it at zero."""
        return next(stock.at_rest for stock in self.stocks if stock.variable is lead)

    def advance(self, values: Sequence[float] | None = None) -> None:
        """End the period: move every stock and lag on, all at once.

        `values` are the stocks' next values, if they have been worked out already.
        """
        if values is None:
            values = [pyo.value(stock.next_value) for stock in self.stocks]
        for stock, value in zip(self.stocks, values, strict=True):
            stock.variable.set_value(value, skip_validation=True)

    @contextmanager
    def steady_state(self) -> Iterator[None]:
        """Within this, each stock with an `at_rest` variable is solved for, with that at zero."""
        resting = [stock for stock in self.stocks if stock.at_rest is not None]
        swapped: list[tuple[Term, Term]] = []
        try:
            for stock in resting:
                flow: Term = stock.at_rest
                self.swap(exogenous=flow, endogenous=stock.variable)
                swapped.append((stock.variable, flow))
                flow.set_value(0.0)
            yield
        finally:
            for variable, flow in swapped:
                self.swap(exogenous=variable, endogenous=flow)

    def branch(self, condition: Term) -> bool:
        """Whether a condition on parameters holds, for a block that picks its algebra by it.

        The solver refuses to go on if a later change of parameter alters the answer.
        """
        holds = bool(pyo.value(condition))
        self.branches.append((condition, holds))
        return holds

    def _declare(self, name: str, component: Term) -> Term:
        if hasattr(self, name):
            raise ModelError(f'The model already has something called "{name}". Use another name.')
        self.add_component(name, component)
        return component

    def _pair(self, equation: Equation, variable: Term) -> None:
        earlier = self.equation_of.get(variable)
        if earlier is not None and earlier.active:
            raise ModelError(
                f"{variable.name} is determined by both {earlier.name} and {equation.name}. "
                "Deactivate one, or pair it with another variable.",
                [earlier.name, equation.name],
                [variable.name],
            )
        self.equation_of[variable] = equation


def _are_many(indices: Any, keys: Any) -> bool:
    """Whether `indices` and `keys` are the same long list of tuples, such as a SAM's cells."""
    if not isinstance(indices, Sized) or len(indices) < _MANY:
        return False
    if set(map(type, keys)) != {tuple} or not (keys is indices or list(keys) == indices):
        return False
    first = next(iter(keys))  # Pyomo would flatten a nested tuple, and unwrap one of one part
    return len(first) > 1 and tuple not in map(type, first)


def _elements(variable: Term) -> list[Term]:
    return list(variable.values()) if variable.is_indexed() else [variable]
