"""The names of the solution routes, and the route through a Pyomo solver's executable."""

from __future__ import annotations

import importlib
import io
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import pyomo.core as pyo
from pyomo.common.errors import ApplicationError
from pyomo.opt import check_optimal_termination

from scotmod.solver.compiled import CompiledModel, Vector
from scotmod.solver.errors import ModelError

_PLUGINS = {"pounce": "pyomo_pounce", "ipopt": "idaes"}
"""Importing these registers a solver with Pyomo, or puts its executable on the path."""
_HOW_TO_INSTALL = {
    "pounce": "Install it with `pip install pyomo-pounce`",
    "ipopt": "Put an ipopt executable on PATH, or install idaes-pse and run `idaes get-extensions`",
}


def check_route(route: str) -> None:
    """Raise `ModelError` unless the route exists on this machine."""
    if route.startswith("pyomo:"):
        PyomoRoute(route)
    elif route not in ("ipopt", "newton"):
        raise ModelError(f'Unknown solver "{route}". Use "ipopt", "newton" or "pyomo:NAME".')


@contextmanager
def _silenced() -> Iterator[None]:
    """Silence Pyomo's log, which would repeat with a traceback the errors that are raised here."""
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


@cache
def _teach_comparisons() -> None:
    """Have Pyomo's NL writer meet each kind of comparison first with a variable in it.

    It settles how to treat a kind when it first meets one, and fails if that one has parameters
    alone, as a dummy for a date does. Once it has settled, it can write those too.
    """
    from pyomo.repn.plugins.nl_writer import NLWriter

    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    tests = m.x <= 1, m.x == 1, pyo.inequality(0, m.x, 1)
    m.equation = pyo.Constraint(expr=m.x == sum(pyo.Expr_if(test, 1, 0) for test in tests))
    NLWriter().write(m, io.StringIO())


class PyomoRoute:
    """`pyomo:NAME`: the Pyomo model itself goes to `SolverFactory(NAME)`."""

    def __init__(self, route: str) -> None:
        from pyomo.environ import SolverFactory  # with every plug-in, which no other route needs

        name = route.removeprefix("pyomo:")
        self._is_ipopt = name in _PLUGINS
        if self._is_ipopt:
            with suppress(ImportError):
                importlib.import_module(_PLUGINS[name])
        with _silenced():
            # Pyomo runs any unregistered name as a program, which a scenario file must not choose.
            self._solver: Any = SolverFactory(name) if name in SolverFactory else None
            if self._solver is None or not self._solver.available(exception_flag=False):
                advice = _HOW_TO_INSTALL.get(name, "Install it and register it with Pyomo")
                raise ModelError(
                    f'Pyomo cannot find the solver "{name}". {advice}, or use solver "ipopt", '
                    "which needs no installation."
                )

    def __call__(
        self, compiled: CompiledModel, start: Vector, ipopt_options: Mapping[str, Any]
    ) -> tuple[Vector, bool, str]:
        """The point reached, whether the solver calls it optimal, and its own word for it.

        The model is left as it was found.
        """
        _teach_comparisons()
        found = compiled.read()
        compiled.write(start)
        compiled.write_parameters(start)
        options = dict(ipopt_options) if self._is_ipopt else {}
        try:
            with _silenced(), compiled.alone():
                results = self._solver.solve(compiled.model, options=options, load_solutions=False)
                compiled.model.solutions.load_from(results)
            status = str(results.solver.termination_condition)
            return compiled.read(), check_optimal_termination(results), status
        except (ApplicationError, ArithmeticError, ValueError, ModelError) as error:
            return start, False, str(error)
        finally:
            compiled.write(found)
            compiled.write_parameters(found)
