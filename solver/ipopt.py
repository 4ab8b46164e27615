"""IPOPT, run in process from the casadi wheel."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import casadi as ca
import numpy as np

from scotmod.solver.compiled import CompiledModel, Vector
from scotmod.solver.problem import AIM, TOLERANCE, SquareProblem
from scotmod.solver.translation import Evaluator, Function

_QUIET = {
    "print_time": False,
    "show_eval_warnings": False,
    "error_on_fail": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
    "ipopt.option_file_name": "",
}
SQUARE_OPTIONS = {
    "tol": AIM,
    "constr_viol_tol": AIM,
    "acceptable_tol": TOLERANCE / 10,
    "acceptable_iter": 2,
    "max_iter": 60,
    "mu_init": 1e-9,
    "bound_push": 1e-10,
    "bound_frac": 1e-10,
    "bound_relax_factor": 0.0,
    "nlp_scaling_method": "none",
}
_IN_PROCESS = {"constr_mult_init_max": 0.0, "mumps_permuting_scaling": 0, "mumps_scaling": 0}
"""IPOPT options that skip multipliers, which are unused, and scaling, which is already done."""


def _options(ipopt: Mapping[str, Any]) -> dict[str, Any]:
    return _QUIET | {f"ipopt.{name}": value for name, value in ipopt.items()}


class _Callback(ca.Callback):  # type: ignore[misc]
    """A Python function of a point, as a CasADi function of its variables and its parameters.

    IPOPT would take an error, or Ctrl-C, for an undefined point. So it is kept to be raised after.
    """

    def __init__(self, function: Function, sizes: tuple[int, int], pattern: Any) -> None:
        super().__init__()
        self._function, self._sizes, self._pattern = function, sizes, pattern
        self._error: BaseException | None = None
        self.construct("callback", {})

    def get_n_in(self) -> int:
        return 2

    def get_sparsity_in(self, position: int) -> Any:
        return ca.Sparsity.dense(self._sizes[position])

    def get_sparsity_out(self, position: int) -> Any:
        return self._pattern

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        try:
            if self._error is None and results[0] is not None:
                point = np.concatenate([np.frombuffer(given or b"") for given in arguments])
                np.frombuffer(results[0])[:] = self._function(point)
        except BaseException as error:
            self._error = error
        return int(self._error is not None)

    def raise_any_error(self) -> None:
        error, self._error = self._error, None
        if error is not None:
            raise error


def _functions(compiled: CompiledModel) -> tuple[Any, Any]:
    """The residuals and the Jacobian, as CasADi functions."""
    residuals, slopes = compiled.residuals, compiled.derivatives
    if isinstance(residuals, Evaluator) and isinstance(slopes, Evaluator):
        return residuals.function, slopes.function
    places, sizes = compiled.incidence(), (compiled.size, len(compiled.parameters))
    pattern = ca.Sparsity(*places.shape, places.indptr.tolist(), places.indices.tolist())
    column = ca.Sparsity.dense(len(compiled.constraints))
    return _Callback(residuals, sizes, column), _Callback(slopes, sizes, pattern)


class SquareIpopt:
    """One IPOPT set-up for every closure: a fixed variable is one whose bounds meet.

    A square system's steps follow from its Jacobian alone, so the Hessian is empty.
    """

    def __init__(self, compiled: CompiledModel) -> None:
        rows, columns = len(compiled.constraints), compiled.size
        x = ca.MX.sym("x", columns)
        inputs = ca.MX.sym("p", len(compiled.parameters) + rows)
        parameters, weights = ca.vertsplit(inputs, [0, len(compiled.parameters), inputs.numel()])
        self._functions = residuals, slopes = _functions(compiled)
        g = weights * residuals(x, parameters)
        jacobian = ca.mtimes(ca.diag(weights), slopes(x, parameters))
        multipliers = [ca.MX.sym("objective"), ca.MX.sym("rows", rows)]
        derivatives = {
            "grad_f": ca.Function("grad_f", [x, inputs], [ca.MX(0), ca.MX.zeros(columns)]),
            "jac_g": ca.Function("jac_g", [x, inputs], [g, jacobian]),
            "hess_lag": ca.Function("hess_l", [x, inputs, *multipliers], [ca.MX(columns, columns)]),
        }
        nlp = {"x": x, "p": inputs, "f": ca.MX(0), "g": g}
        solver = ca.nlpsol(
            "square", "ipopt", nlp, _options(SQUARE_OPTIONS | _IN_PROCESS) | derivatives
        )
        # Through buffers, since converting a long list of parameters takes longer than a solve.
        self._buffer, self._run = solver.buffer()
        self._arrays = {name: np.zeros(solver.nnz_in(name)) for name in solver.name_in()}
        for position, array in enumerate(self._arrays.values()):
            self._buffer.set_arg(position, array.data)
        self._found = np.zeros(columns)
        self._buffer.set_res(solver.index_out("x"), self._found.data)

    def __call__(self, problem: SquareProblem, start: Vector) -> Vector:
        """The point that IPOPT stops at. The caller judges whether it is a solution."""
        size, unknowns, given = problem.compiled.size, problem.unknowns, self._arrays
        given["x0"][:] = given["lbx"][:] = given["ubx"][:] = self._found[:] = start[:size]
        given["lbx"][unknowns], given["ubx"][unknowns] = problem.lower, problem.upper
        given["p"][:] = np.concatenate([start[size:], 1 / problem.linearise(start).row_sizes])
        self._run()
        for function in self._functions:
            if isinstance(function, _Callback):
                function.raise_any_error()
        point = start.copy()
        point[unknowns] = self._found[unknowns]
        return point


def _nlp_solver(compiled: CompiledModel, options: Mapping[str, Any]) -> Any:
    """IPOPT gets the constraints and their Jacobian as already compiled, and an exact Hessian."""
    variables, parameters = compiled.symbols.graph.variables, compiled.symbols.graph.parameters
    goal = (
        compiled.symbols.goals * int(compiled.objectives[0].sense)
        if compiled.objectives
        else ca.SX(0)
    )
    gradient = ca.densify(ca.gradient(goal, variables))
    scale, prices = ca.SX.sym("objective"), ca.SX.sym("rows", len(compiled.constraints))
    slopes = scale * gradient
    if ca.depends_on(compiled.symbols.slopes, variables):
        slopes += ca.mtimes(compiled.symbols.slopes.T, prices)
    hessian = ca.triu(ca.jacobian(slopes, variables, {"symmetric": True}))
    x, p = ca.MX.sym("x", compiled.size), ca.MX.sym("p", parameters.numel())
    residuals, jacobian = _functions(compiled)
    g = residuals(x, p)
    derivatives = {
        "grad_f": ca.Function("grad_f", [variables, parameters], [goal, gradient]),
        "jac_g": ca.Function("jac_g", [x, p], [g, jacobian(x, p)]),
        "hess_lag": ca.Function("hess_l", [variables, parameters, scale, prices], [hessian]),
    }
    nlp = {"x": x, "p": p, "f": derivatives["grad_f"](x, p)[0], "g": g}
    return ca.nlpsol("nlp", "ipopt", nlp, _options(options) | derivatives)


def minimise(
    compiled: CompiledModel, start: Vector, options: Mapping[str, Any]
) -> tuple[Vector, bool, str]:
    """Solve an NLP: the point, whether IPOPT calls it optimal, and IPOPT's own word for it."""
    solver, size = _nlp_solver(compiled, options), compiled.size
    free = compiled.free()
    lower, upper = (np.where(free, bound, start[:size]).tolist() for bound in compiled.bounds())
    row_lower, row_upper = (bound.tolist() for bound in compiled.row_bounds())
    found = solver(
        x0=start[:size].tolist(),
        p=start[size:].tolist(),
        lbx=lower,
        ubx=upper,
        lbg=row_lower,
        ubg=row_upper,
    )
    status = solver.stats()
    point = np.concatenate([found["x"].nonzeros(), start[size:]])
    return point, bool(status["success"]), str(status["return_status"])
