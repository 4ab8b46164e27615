"""Checking a guess at the industries: each one's costs, and its sales, must sum to its output."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scotmod.data.io.adding_up import Room, parts_of, subtotals
from scotmod.data.io.pairing import Pairs, is_flow, likeness
from scotmod.data.io.words import INPUTS, USES, kind_of, says
from scotmod.data.layouts.labelled import Labelled, Line
from scotmod.data.sheets.table_finding import Matrix, rounding, sums_a_run

VALUE_ADDED = ("wages", "surplus", "production_tax", "value_added")
NOT_FLOWS = ("total", "output", "memo", "employment", "ignore")
Roles = tuple[Mapping[int, str], Mapping[int, str]]
"""What the user stated for rows, and for columns."""


class Side:
    """The costs below the square of flows, or the final uses beside it: a vector a line."""

    def __init__(
        self, table: Labelled, pairs: Pairs, words: Mapping[str, str], roles: Mapping[int, str]
    ) -> None:
        own, across = list(pairs), list(pairs.values())
        self.lines, self.roles, self.words = table.rows, roles, words
        self.block = table.values[np.ix_(own, across)].sum(axis=0)
        others = [k for k in range(len(table.rows)) if k not in pairs and table.has_figure[k].any()]
        self.figures = {k: table.values[k, across] for k in others}
        self.kinds = {k: roles.get(k) or kind_of(self.lines[k].texts, words) for k in others}
        stack = np.array([self.block, *self.figures.values()])
        self.half_digit = rounding(stack[1:]) if others else 0.0
        stated = [n for n, k in enumerate(others, 1) if roles.get(k, "ignore") not in NOT_FLOWS]
        self.sums = {others[n - 1] for n in subtotals(stack, self.half_digit, [0, *stated])}
        self.sums |= {k for k in others if k not in roles and self._is_a_group(table, pairs, k)}
        self.signs: dict[int, float] = {}

    def _is_a_group(self, table: Labelled, pairs: Pairs, k: int) -> bool:
        """Whether a line among the industries is the sum of some, as "Manufacturing" may be."""
        if not min(pairs) - 3 < k < max(pairs) + 3 or not self.figures[k].any():
            return False
        before, after = (
            table.values[np.ix_(rows, list(pairs.values()))]
            for rows in (sorted(r for r in pairs if r < k), sorted(r for r in pairs if r > k))
        )
        return sums_a_run(self.figures[k], before, after, self.half_digit, 2)

    def candidates(
        self, output: Matrix | None, room: Room
    ) -> tuple[list[int], Matrix, list[float]]:
        """The lines that could be parts of output, and how likely their labels make each."""
        keys = [
            k
            for k, line in self.figures.items()
            if k not in self.sums
            and self.roles.get(k) not in NOT_FLOWS
            and not room.is_rounding(line - self.block)
            and (output is None or not room.allows(line - output))
        ]
        merits = [
            9.0 if k in self.roles else -1.0 if self.kinds[k] in NOT_FLOWS else 1.0 for k in keys
        ]
        lines = np.array([self.figures[k] for k in keys]).reshape(len(keys), len(self.block))
        return keys, lines, merits

    def parts(self, output: Matrix, room: Room) -> list[int] | None:
        """The lines that bring the flows up to output. Imports and subsidies may be taken off."""
        keys, lines, merits = self.candidates(output, room)
        less = np.array(
            [
                says(self.lines[k].texts, r"subsid|^less|^minus") or self.kinds[k] == "imports"
                for k in keys
            ],
            dtype=bool,
        )
        less &= (lines >= 0).all(axis=1)
        for signs in [np.ones(len(keys))] + [np.where(less, -1.0, 1.0)] * bool(less.any()):
            found = parts_of(output - self.block, lines * signs[:, None], room, merits)
            if found is not None:
                self.signs = {keys[n]: signs[n] for n in found if signs[n] < 0}
                return [keys[n] for n in found]
        return None

    def total(self, keys: list[int]) -> Matrix:
        return np.asarray(self.block + sum(self.signs.get(k, 1) * self.figures[k] for k in keys))

    def likely(self) -> list[int]:
        """The lines that look like flows, judging only by labels and subtotals."""
        room = Room(self.block, self.half_digit, 1)
        keys, _, merits = self.candidates(None, room)
        return [k for k, merit in zip(keys, merits, strict=True) if merit > 0]

    def says_output(self, k: int) -> bool:
        return (self.roles.get(k) or kind_of(self.lines[k].texts, INPUTS)) == "output"


@dataclass(eq=False)
class Proof:
    """`inputs` and `uses` are the rows and columns that add up, or None for a side that is short.

    `stated` is the line that gives output, if any does.
    """

    pairs: Pairs
    costs: Side
    sales: Side
    output: Matrix
    room: Room
    inputs: list[int] | None
    uses: list[int] | None
    stated: Line | None = None

    @property
    def is_whole(self) -> bool:
        return self.inputs is not None and self.uses is not None


def sides_of(table: Labelled, pairs: Pairs, roles: Roles) -> tuple[Side, Side]:
    turned = {column: row for row, column in pairs.items()}
    return Side(table, pairs, INPUTS, roles[0]), Side(table.turned, turned, USES, roles[1])


def prove(table: Labelled, pairs: Pairs, roles: Roles, *, grow: bool = True) -> Proof | None:
    """Check that these industries add up, and add any others that their totals reveal."""
    proof = _balance(table, pairs, roles)
    if proof and grow and _has_an_institution(table, proof):
        return None
    if proof and grow and (more := _missed_industries(table, proof, roles)):
        proof = prove(table, dict(sorted((pairs | more).items())), roles)
    return proof


def _has_an_institution(table: Labelled, proof: Proof) -> bool:
    """A pair named like a cost and a final use is an industry only if it pays value added."""
    doubtful = [c for r, c in proof.pairs.items() if is_flow(table.rows[r], table.columns[c])]
    rows = proof.costs.likely() if proof.inputs is None else proof.inputs
    added = [r for r in rows if proof.costs.kinds[r] in VALUE_ADDED]
    added = added or value_added_rows(table, proof.pairs, rows, proof.uses or [])
    return any(table.values[:, c].any() and not table.values[added, c].any() for c in doubtful)


def _balance(table: Labelled, pairs: Pairs, roles: Roles) -> Proof | None:
    costs, sales = sides_of(table, pairs, roles)
    half_digit = max(
        costs.half_digit,
        sales.half_digit,
        rounding(table.values[np.ix_(list(pairs), list(pairs.values()))]),
    )
    terms, partial = max(table.values.shape), None

    for side, k in _possible_outputs(costs, sales):
        output = side.figures[k]
        room = Room(output, half_digit, terms)
        uses = sales.parts(output, room)
        inputs = costs.parts(output, room) if uses or side.says_output(k) else None
        proof = Proof(
            pairs, costs, sales, output, room, inputs or None, uses or None, side.lines[k]
        )
        if proof.is_whole:
            return proof
        if side.says_output(k) and _is_only_short(proof):
            partial = partial or proof
    # With no line for output, the costs and the final uses must balance each other.
    room = Room(costs.total(costs.likely()), half_digit, terms)
    (rows, below, merits), (columns, beside, more) = (
        s.candidates(None, room) for s in (costs, sales)
    )
    costs.signs, sales.signs = {}, {}
    found = parts_of(sales.block - costs.block, np.vstack([below, -beside]), room, merits + more)
    inputs = [rows[n] for n in found or () if n < len(rows)]
    uses = [columns[n - len(rows)] for n in found or () if n >= len(rows)]
    is_plain = all(
        s.kinds[k] not in NOT_FLOWS for s, keys in ((costs, inputs), (sales, uses)) for k in keys
    )
    if (
        inputs
        and uses
        and is_plain
        and 2 * len(inputs) > len(rows) - 4
        and 2 * len(uses) > len(columns)
        and not any(s.says_output(k) for s in (costs, sales) for k in s.figures)
    ):
        output = costs.total(inputs)
        room = Room(output, half_digit, terms)
        if room.allows(output - sales.total(uses)) and room.total > 1.01 * abs(costs.block.sum()):
            return Proof(pairs, costs, sales, output, room, inputs, uses)
    return partial


def _possible_outputs(costs: Side, sales: Side) -> list[tuple[Side, int]]:
    """Lines that exceed the flows: first those stated, then those on both axes, then by words."""
    ranked = []
    for side, other in ((costs, sales), (sales, costs)):
        for k, line in side.figures.items():
            room = Room(line, side.half_digit, 4)
            is_above = (
                np.minimum(line - side.block, line - other.block) >= -room.small
            ).mean() > 0.6
            if (
                side.roles.get(k, "output") == "output"
                and is_above
                and line.sum() > 1.01 * side.block.sum()
            ):
                has_twin = any(room.allows(line - twin) for twin in other.figures.values())
                is_sum = k in side.sums or side.kinds[k] == "total"
                rank = (k in side.roles, has_twin, side.says_output(k), side is costs, is_sum, k)
                ranked.append((rank, side, k))
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    return [(side, k) for rank, side, k in ranked if rank[0] or not ranked[0][0][0]][:10]


def _is_only_short(proof: Proof) -> bool:
    """Whether each side that does not add up just leaves things out, for nearly every industry."""
    is_active = proof.output > 0
    if proof.uses is None and proof.sales.likely():
        return False
    if proof.inputs is None:
        known = [k for k in proof.costs.likely() if proof.costs.kinds[k] != "other"]
        left = proof.output - proof.costs.total(known)
        return bool(
            (left >= -proof.room.small).all() and (left > proof.room.small)[is_active].mean() > 0.7
        )
    return True


def value_added_rows(table: Labelled, pairs: Pairs, rows: list[int], uses: list[int]) -> list[int]:
    """The rows that nearly every industry pays, and that none of these final uses does."""
    paid = table.values[:, list(pairs.values())] != 0
    active = paid.any(axis=0)
    return [r for r in rows if paid[r, active].mean() >= 0.7 and not table.values[r, uses].any()]


def _missed_industries(table: Labelled, proof: Proof, roles: Roles) -> Pairs:
    """A cost and a final use are one industry if their totals agree and it pays value added."""
    pairs, values = proof.pairs, table.values
    rows = proof.costs.likely() if proof.inputs is None else proof.inputs
    columns = proof.sales.likely() if proof.uses is None else proof.uses
    rows, columns = (
        keys
        + [
            k
            for k, line in side.figures.items()
            if not line.any() and side.kinds[k] not in ("total", "output", "ignore")
        ]
        for keys, side in ((rows, proof.costs), (columns, proof.sales))
    )
    sold = values[:, [*pairs.values(), *columns]].sum(axis=1)
    spent = values[[*pairs, *rows]].sum(axis=0)
    free_rows, free_columns = (
        [
            k
            for k in range(len(lines))
            if k not in taken and k not in stated and (k in chosen or not totals[k])
        ]
        for lines, taken, stated, chosen, totals in (
            (table.rows, pairs, roles[0], rows, sold),
            (table.columns, set(pairs.values()), roles[1], columns, spent),
        )
    )
    options = []
    for r in free_rows:
        gaps = np.abs(spent[free_columns] - sold[r])
        room = Room(np.full(1, sold[r]), proof.room.half_digit, proof.room.terms)
        is_near = gaps <= room.small + 1e-4 * proof.room.total
        for c, gap in zip(np.array(free_columns)[is_near].tolist(), gaps[is_near], strict=True):
            row, column = table.rows[r], table.columns[c]
            like = likeness(row, column)
            is_unknown = kind_of(row.texts, INPUTS) == "other"
            if like >= 0.75 or (
                is_unknown and sold[r] and gap <= room.rounding[0] + 1e-3 * sold[r]
            ):
                options.append((-like, gap, r, c))
    more: Pairs = {}
    for *_, r, c in sorted(options):
        if r not in more and c not in more.values():
            more[r] = c
    costs = [r for r in rows if r not in more]
    uses = [c for c in columns if c not in more.values()]
    added = value_added_rows(table, pairs, costs, uses) if uses else []

    def is_industry(r: int, c: int) -> bool:
        row, column = table.rows[r], table.columns[c]
        if says(row.labels, r"^(households?|labou?r)$"):
            return False
        paid = np.count_nonzero(values[added, c])
        if paid and np.allclose(
            values[added, c], values[np.ix_(added, list(pairs.values()))].sum(1)
        ):
            return False  # the industries' total
        if likeness(row, column) < 0.75:  # two totals can agree by chance
            return bool(costs and uses and 2 * paid > len(added))
        return bool(costs and uses and (paid or not is_flow(row, column)))

    return {r: c for r, c in more.items() if is_industry(r, c)}
