"""Solving a square system in block order: recursive equations directly, and cores by a route.

A core is a set of equations that must be solved together. Only the cores need starting values, so
a ratio of two series that both start at zero does no harm once those are known.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

from scotmod.solver import diagnosis
from scotmod.solver.compiled import CompiledModel, Vector
from scotmod.solver.errors import SolveError
from scotmod.solver.groups import Indices
from scotmod.solver.inversion import nodes_under, solved_for
from scotmod.solver.parts import Formulas, Part
from scotmod.solver.problem import SquareProblem
from scotmod.solver.search import Search
from scotmod.solver.system import EquationSystem

_MOST_APART = 2
"""With more cores than this, one call of the route for all is tried first, as it is quicker."""
_SWEEPS = (3, 30, 300)
"""The numbers of Gauss-Seidel sweeps after which a core's values are tried as a start."""


class Blocks:
    """A compiled model split into blocks, with the formulas and cores that its closures share.

    It solves points (vectors of all variables and parameters), and reads only the closure from the
    Pyomo model.
    """

    def __init__(self, model: EquationSystem) -> None:
        self.compiled = compiled = CompiledModel(model, with_steps=True, is_symbolic=True)
        operations = compiled.symbols.graph.tape.operation
        self._leaves = [
            node
            for kind in ("variable", "parameter")
            for node, operation in enumerate(operations)
            if operation == kind
        ]
        position = {node: k for k, node in enumerate(self._leaves)}
        self._nodes = [nodes_under(compiled.symbols.graph, top) for top in compiled.row_nodes]
        self._inputs = [[position[n] for n in nodes if n in position] for nodes in self._nodes]
        column = {id(variable): k for k, variable in enumerate(compiled.variables)}
        own = {id(equation): column[id(v)] for v, equation in model.equation_of.items()}
        self.own = [own[id(equation)] for equation in compiled.constraints]
        self._formulas: dict[tuple[int, int], Any] = {}
        self._cores: dict[tuple[tuple[int, ...], tuple[int, ...]], _Core] = {}
        self._orders: dict[bytes, Order] = {}

    def order(self) -> Order:
        """The order for the closure that the model has now."""
        if (closure := self.compiled.free().tobytes()) not in self._orders:
            self._orders[closure] = Order(self)
        return self._orders[closure]

    def restart(self) -> None:
        """Forget the cores' scaling, so that a new path is scaled by its own first period."""
        for core in self._cores.values():
            core.is_sized = False

    def inputs(self, rows: Iterable[int]) -> Indices:
        """The positions in a point that these equations use, in a condition or anywhere else."""
        return np.array(sorted({k for row in rows for k in self._inputs[row]}), dtype=np.int64)

    def formula(self, row: int, unknown: int) -> Any:
        """The equation solved for that variable, or None if it cannot be."""
        if (row, unknown) not in self._formulas:
            self._formulas[row, unknown] = self.turned(row, unknown, is_exact=True)
        return self._formulas[row, unknown]

    def turned(self, row: int, unknown: int, *, is_exact: bool) -> Any:
        graph, leaf = self.compiled.symbols.graph, self._leaves[unknown]
        return solved_for(graph, self._nodes[row], leaf, is_exact=is_exact)

    def core(self, rows: Iterable[int], unknowns: Iterable[int]) -> _Core:
        key = tuple(sorted(rows)), tuple(sorted(unknowns))
        if key not in self._cores:
            self._cores[key] = _Core(self, *key)
        return self._cores[key]


class _Block(NamedTuple):
    """Equations solved in one step.

    `needs` are the earlier blocks that they use, and `level` is one more than any of those.
    """

    rows: list[int]
    unknowns: list[int]
    is_core: bool
    needs: set[int]
    level: int


class Order:
    """The steps that solve one closure. `free` marks its unknowns."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks, self.free = blocks, blocks.compiled.free()
        self._all = found = _triangularised(blocks)
        self._together: list[_Core | _Level] = []
        if len(cores := {k for k, block in enumerate(found) if block.is_core}) > _MOST_APART:
            after, before = set(cores), set(cores)
            for k, block in enumerate(found):
                after |= set() if block.needs.isdisjoint(after) else {k}
            for k in reversed(range(len(found))):
                before |= found[k].needs if k in before else set()
            middle = [found[k] for k in after & before]
            self._together = [
                *self._steps(block for k, block in enumerate(found) if k not in after),
                blocks.core(
                    [row for block in middle for row in block.rows],
                    [unknown for block in middle for unknown in block.unknowns],
                ),
                *self._steps(found[k] for k in after - before),
            ]

    @cached_property
    def _apart(self) -> list[_Core | _Level]:
        return self._steps(self._all)

    def solve(self, route: str, point: Vector, other: Vector) -> float:
        """Put the solution in `point`, and give the largest relative residual of any core.

        The unknowns start from their values in `point`, or failing that in `other`. Either may
        have NaN where there is no guess.
        """
        compiled, guess = self._blocks.compiled, point.copy()
        point[:] = np.where(np.isnan(point), np.nan_to_num(other, nan=1.0), point)
        start, residuals = point.copy(), []
        with suppress(SolveError):
            residuals = [step.solve(route, point, None) for step in self._together]
        if not residuals:
            point[:], self._together = start, []
            residuals = [step.solve(route, point, (guess, other)) for step in self._apart]
        if not (is_defined := np.isfinite(compiled.residuals(point))).all():
            raise diagnosis.undefined(compiled, np.flatnonzero(~is_defined))
        return max(residuals)

    def _steps(self, found: Iterable[_Block]) -> list[_Core | _Level]:
        steps: list[_Core | _Level] = []
        ordered = sorted(found, key=lambda block: (block.level, block.is_core, block.rows))
        for (_, is_core), group in groupby(ordered, lambda block: (block.level, block.is_core)):
            if is_core:
                steps += [self._blocks.core(block.rows, block.unknowns) for block in group]
            else:
                steps.append(_Level(self._blocks, [(b.rows[0], b.unknowns[0]) for b in group]))
        return steps


def _triangularised(blocks: Blocks) -> list[_Block]:
    from pyomo.contrib.incidence_analysis.triangularize import block_triangularize

    diagnosis.check_structure(problem := SquareProblem(blocks.compiled))
    unknowns, count = problem.unknowns, len(problem.unknowns)
    # An equation is matched to a variable that it has a slope in, but comes after all that it uses.
    slopes = sparse.csr_array(blocks.compiled.incidence()[:, unknowns])
    matched = maximum_bipartite_matching(slopes, perm_type="column").tolist()
    matching = {row: count + column for row, column in enumerate(matched)}
    used = [np.flatnonzero(np.isin(unknowns, blocks.inputs([row]))) for row in range(count)]
    rows = np.repeat(np.arange(count), list(map(len, used)))
    incidence = sparse.coo_matrix(
        (np.ones(len(rows)), (rows, np.concatenate(used))), (count, count)
    )
    partitions = block_triangularize(incidence, matching | {c: r for r, c in matching.items()})
    found: list[_Block] = []
    block_of: dict[int, int] = {}
    for own_rows, columns in zip(*partitions, strict=True):
        needs = {block_of[c] for row in own_rows for c in used[row].tolist() if c in block_of}
        block_of |= dict.fromkeys(columns, len(found))
        own = unknowns[columns].tolist()
        is_core = len(own) > 1 or blocks.formula(own_rows[0], own[0]) is None
        level = 1 + max((found[k].level for k in needs), default=0)
        found.append(_Block(own_rows, own, is_core, needs, level))
    return found


class _Level:
    """Recursive equations that do not use each other."""

    def __init__(self, blocks: Blocks, pairs: Sequence[tuple[int, int]]) -> None:
        self._blocks, self._pairs = blocks, pairs
        rows, unknowns = zip(*pairs, strict=True)
        formulas = [blocks.formula(*pair) for pair in pairs]
        self._work_out = Formulas(
            blocks.compiled, formulas, np.array(unknowns), blocks.inputs(rows)
        )

    def solve(self, route: str, point: Vector, guesses: tuple[Vector, Vector] | None) -> float:
        """Evaluate the formulas into `point`, and return the largest relative residual.

        Where a formula has no value, search for a root, which may exist, as for y^3 = -8.
        """
        values, residual = self._work_out(point), 0.0
        for k in np.flatnonzero(~np.isfinite(values)).tolist():
            (row, unknown), compiled = self._pairs[k], self._blocks.compiled
            try:
                found = self._blocks.core([row], [unknown]).solve(route, point, guesses)
            except SolveError:
                if np.isfinite(compiled.residuals(point)[row]):
                    raise
                raise diagnosis.undefined(compiled, [row]) from None
            values[k], residual = point[unknown], max(residual, found)
        point[self._work_out.unknowns] = values
        return residual


class _Core:
    """Equations that are solved together."""

    def __init__(self, blocks: Blocks, rows: Sequence[int], unknowns: Sequence[int]) -> None:
        self._blocks, self._rows, self._unknowns = blocks, rows, np.array(unknowns)
        self._inputs = blocks.inputs(rows)
        part = Part(blocks.compiled, rows, self._unknowns, self._inputs)
        self._search = Search(SquareProblem(part))
        self.is_sized = False

    def solve(self, route: str, point: Vector, guesses: tuple[Vector, Vector] | None) -> float:
        """Solve the core into `point`, and return its largest relative residual.

        With no `guesses`, only the values in `point` are tried as a start.
        """
        problem, target = self._search.problem, point[self._inputs]
        if not self.is_sized:
            problem.restart(target)
        starts = [target] if guesses is None else self._starts(point, *guesses)
        solved = self._search.solve(route, target, starts, in_steps=guesses is not None)
        point[self._inputs], self.is_sized = solved, True
        return problem.largest_error(solved)

    def _starts(self, point: Vector, guess: Vector, other: Vector) -> Iterator[Vector]:
        """Starting points to try: `guess`, `other`, and then the results of Gauss-Seidel sweeps.

        The sweeps start from `point`, and again with its zeros replaced by ones. A guess is skipped
        if it has gaps, or leaves an equation undefined.
        """
        own, residuals = self._unknowns, self._search.problem.compiled.residuals
        for values in (guess[own], other[own]):
            trial = point.copy()
            trial[own] = values
            if np.isfinite(values).all() and np.isfinite(residuals(trial[self._inputs])).all():
                yield trial[self._inputs]
        first = point[own]
        for values in [first] if first.all() else [first, np.where(first == 0, 1.0, first)]:
            trial = point.copy()
            trial[own] = values
            for sweep in range(1, _SWEEPS[-1] + 1):
                for formula in self._sweep:
                    if np.abs(value := formula(trial)[0]) < 1e100:
                        trial[formula.unknowns] = value
                if sweep in _SWEEPS:
                    yield trial[self._inputs]
            trial[own] = values
            yield trial[self._inputs]

    @cached_property
    def _sweep(self) -> list[Formulas]:
        """One Gauss-Seidel sweep: each equation rearranged for its own variable, in order."""
        blocks, unknowns = self._blocks, set(self._unknowns.tolist())
        pairs = [(row, blocks.own[row]) for row in self._rows if blocks.own[row] in unknowns]
        return [
            Formulas(blocks.compiled, [formula], np.array([unknown]), blocks.inputs([row]))
            for row, unknown in pairs
            if (formula := blocks.turned(row, unknown, is_exact=False)) is not None
        ]
