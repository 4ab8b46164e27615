"""Equation systems and the routes that solve them. Nothing here knows any economics."""

import scotmod.solver.imports  # noqa: F401
from scotmod.solver.errors import ModelError, SolveError
from scotmod.solver.optimiser import optimise
from scotmod.solver.square import Solver
from scotmod.solver.system import EquationSystem

__all__ = ["EquationSystem", "ModelError", "SolveError", "Solver", "optimise"]
