"""The arithmetic that proves two tables to be a supply table and its use table.

Each product's supply equals its use, and each industry's costs equal its output. The lines that
make both hold are the tables' flows. They also show how the use table is valued: its cells include
just those imports, margins and taxes that the first balance needs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from scotmod.data.errors import InputError, some
from scotmod.data.io.adding_up import Room, parts_of
from scotmod.data.io.supply_use.matching import Twins, sums_among, twins
from scotmod.data.io.supply_use.words import Kinds
from scotmod.data.io.words import says
from scotmod.data.layouts.labelled import Labelled, Line
from scotmod.data.sheets.table_finding import Matrix, adds_up, mentions_total, rounding

_MOST_TESTED = 40
_NOT_FLOWS = ("memo", "employment", "output")
_DEDUCTED = r"^\W*(less\b|minus\b|(other )?subsid)"


class MisfitError(InputError):
    """These two are not a supply table and its use table.

    `reached` ranks how near they came, to choose which refusal to show: below 1 for labels, from 1
    for the products' balance, and from 2 for the industries'.
    """

    def __init__(self, message: str, reached: float) -> None:
        super().__init__(message)
        self.reached = reached


@dataclass(eq=False)
class Extra:
    """A line beside the products or the industries. `sign` is -1 if it is to be deducted."""

    at: int
    line: Line
    name: str
    kind: str
    figures: Matrix
    sign: int = 1
    is_total: bool = False
    is_flow: bool = False

    @property
    def merit(self) -> float:
        return -1.0 if self.is_total or self.kind in _NOT_FLOWS else 1.0


@dataclass(eq=False)
class Proof:
    """`products` pairs the two tables' rows. `makers` are the industries' columns in the supply
    table, if it has them, and `industries` those in the use table.
    """

    supply: Labelled
    use: Labelled
    products: Twins
    makers: list[int]
    industries: list[int]
    is_by_position: bool
    supplies: list[Extra] = field(default_factory=list)
    finals: list[Extra] = field(default_factory=list)
    inputs: list[Extra] = field(default_factory=list)
    product_output: Matrix = field(default_factory=lambda: np.zeros(0))
    industry_output: Matrix = field(default_factory=lambda: np.zeros(0))
    output_column: Extra | None = None
    gap: float = 0.0

    @property
    def place(self) -> str:
        return f"{self.supply.place} and {self.use.place}"

    @property
    def make(self) -> Matrix:
        return self.supply.values[np.ix_(list(self.products), self.makers)]

    @property
    def intermediate(self) -> Matrix:
        return self.use.values[np.ix_(list(self.products.values()), self.industries)]

    def room(self, sizes: Matrix) -> Room:
        digit = max(rounding(self.supply.values), rounding(self.use.values))
        return Room(sizes, digit, sum(self.use.values.shape))


def prove(supply: Labelled, use: Labelled, kinds: Kinds) -> Proof:
    """Both tables have products as rows. Raises `MisfitError` unless both balances hold."""
    proof = _outline(supply, use, kinds)
    ours, theirs = list(proof.products), list(proof.products.values())
    supply.require_numbers(ours, proof.makers)
    use.require_numbers(theirs, proof.industries)
    block = proof.intermediate
    proof.supplies = _extras(supply, ours, proof.makers, "supply", kinds)
    proof.finals = _extras(use, theirs, proof.industries, "use", kinds)
    proof.inputs = _extras(use.turned, proof.industries, theirs, "input", kinds)
    _require_right_way_round(proof, kinds)
    _balance_products(proof)
    if proof.makers:
        proof.product_output, proof.industry_output = proof.make.sum(1), proof.make.sum(0)
    else:
        _find_outputs(proof, block.sum(axis=0))
    _balance_industries(proof)
    return proof


def _outline(supply: Labelled, use: Labelled, kinds: Kinds) -> Proof:
    """The products, and the industries: from both tables if the make matrix is there."""
    place = f"{supply.place} and {use.place}"
    rows = _plain(twins(supply.rows, use.rows), supply.rows, use.rows, "input", kinds)
    rows = _above_pay(rows, use, kinds)
    rows = {a: b for a, b in rows.items() if _is_filled(supply, a) or _is_filled(use, b)}
    columns = _plain(twins(supply.columns, use.columns), supply.columns, use.columns, "use", kinds)
    products = _without_sums(rows, supply.values[:, list(columns)], use.values)
    if len(products) < 2:
        raise MisfitError(
            f"{place}: have no products in common. A supply table and its use table need the "
            "same codes or names for them.",
            0,
        )
    made, used = supply.values[list(products)].T, use.values[list(products.values())].T
    columns = {
        a: b
        for a, b in _without_sums(columns, made, used).items()
        if supply.has_figure[:, a].any() and _may_produce(use, b, list(products.values()), kinds)
    }
    if len(columns) > 1:
        return Proof(supply, use, products, list(columns), list(columns.values()), False)
    own = twins([use.rows[r] for r in products.values()], use.columns)
    if len(own) == len(products):
        return Proof(supply, use, products, [], list(own.values()), False)
    sums = sums_among(used)
    first = [c for c in range(len(used)) if c not in sums and use.has_figure[:, c].any()]
    if len(first) <= len(products):
        raise _no_make_matrix(place, len(products))
    return Proof(supply, use, products, [], first[: len(products)], True)


def _above_pay(rows: Twins, use: Labelled, kinds: Kinds) -> Twins:
    """Keep the rows above wages. Those below may be kinds of output, and are not products."""
    shared = set(rows.values())
    for r in range(min(shared, default=0), len(use.rows)):
        if r not in shared and kinds.of(use.rows[r], "input") == "wages":
            return {a: b for a, b in rows.items() if b < r}
    return rows


def _may_produce(use: Labelled, column: int, products: list[int], kinds: Kinds) -> bool:
    """Whether a column has value added, or nothing. One label may head imports and exports too."""
    figures = use.values[:, column]
    bought = figures[products].sum()
    rest = [r for r in np.flatnonzero(figures) if r not in products]
    if kinds.of(use.columns[column], "use") in ("rest_of_uk", "rest_of_world", "imports"):
        return any(kinds.of(use.rows[r], "input") in ("wages", "value_added") for r in rest)
    return not figures.any() or any(abs(figures[r] - bought) > 1e-3 * abs(bought) for r in rest)


def _no_make_matrix(place: str, products: int) -> MisfitError:
    return MisfitError(
        f"{place}: have no industries in common, and the {products} products do not pair off with "
        "the use table's industries. Give a supply table with a line for each industry, labelled "
        "as in the use table.",
        0.5,
    )


def _is_filled(table: Labelled, row: int) -> bool:
    return bool(table.has_figure[row].any())


def _plain(
    pairs: Twins, ours: Sequence[Line], theirs: Sequence[Line], side: str, kinds: Kinds
) -> Twins:
    """Drop the lines that are labelled as totals or memoranda, or that the user leaves out."""
    return {
        a: b
        for a, b in pairs.items()
        if not any(
            any(map(mentions_total, line.labels))
            or kinds.stated(line, side)
            or says(line.labels, r"^of which|^memo")
            for line in (ours[a], theirs[b])
        )
    }


def _without_sums(pairs: Twins, ours: Matrix, theirs: Matrix) -> Twins:
    """Drop the lines that are sums in either table. One column is too few to recognise a sum."""
    here, there = (sums_among(lines) if lines.shape[1] > 1 else set() for lines in (ours, theirs))
    return {a: b for a, b in pairs.items() if a not in here and b not in there}


def _extras(
    table: Labelled, rows: list[int], block: list[int], side: str, kinds: Kinds
) -> list[Extra]:
    """The columns outside the block, each marked if it is a sum of the block and the others."""
    extras = []
    for c, line in enumerate(table.columns):
        if c in block or not table.has_figure[:, c].any():
            continue
        kind, figures = kinds.of(line, side), table.values[rows, c]
        is_deducted = kind == "imports" or says(line.labels, _DEDUCTED)
        sign = -1 if is_deducted and figures.sum() > 0 else 1
        name, is_total = kinds.name(line, side), kinds.is_total(line, side)
        extras.append(Extra(c, line, name, kind, sign * figures + 0.0, sign, is_total))
    digit, cells = rounding(table.values), table.values[np.ix_(rows, block)].T
    parts = [e for e in extras if e.figures.any() and e.kind != "ignore"]
    if len(parts) > _MOST_TESTED:
        for k in sums_among(np.array([e.figures for e in parts])):
            parts[k].is_total = True
        return extras
    for extra in sorted(parts, key=lambda e: (not e.is_total, -np.abs(e.figures).sum(), -e.at)):
        if kinds.stated(extra.line, side):
            continue
        others = [e for e in parts if e is not extra]
        lines = np.array([cells.sum(axis=0), *[e.figures for e in others]])
        room = Room(np.abs(extra.figures), digit, len(block) + len(lines))
        found = parts_of(extra.figures, lines, room, [1.0, *[e.merit for e in others]]) or []
        terms = np.vstack([cells[:0], *[lines[k] if k else cells for k in found]])
        if found and adds_up(extra.figures, terms, digit):
            extra.is_total = True
            parts.remove(extra)
    return extras


def _choose(
    target: Matrix, extras: list[Extra], signs: list[int], room: Room
) -> tuple[bool, Matrix]:
    """Mark the lines that add up to the target. Says whether any do, and what gaps are left."""
    signed = [(e, sign) for e, sign in zip(extras, signs, strict=True) if e.kind != "ignore"]
    lines = np.array([sign * e.figures for e, sign in signed]).reshape(-1, len(target))
    merits = [e.merit for e, _ in signed]
    found = parts_of(target, lines, room, merits)
    for k in found or ():
        signed[k][0].is_flow = True
    likely = [k for k, merit in enumerate(merits) if merit > 0]
    return found is not None, target - lines[likely if found is None else found].sum(axis=0)


def _require_right_way_round(proof: Proof, kinds: Kinds) -> None:
    """Refuse tables whose labels show that industries were taken for products.

    Tables of domestic output balance either way round.
    """
    added = ("wages", "value_added")
    is_swapped = any(
        e.kind == "other" and kinds.of(e.line, side) in wrong
        for extras, side, wrong in (
            (proof.finals, "input", added),
            (proof.inputs, "use", ("household",)),
        )
        for e in extras
    )
    if is_swapped and not any(e.kind in added for e in proof.inputs):
        raise MisfitError(f"{proof.use.place}: has no value added beside its products.", 0.6)


def _balance_products(proof: Proof) -> None:
    used, extras = proof.intermediate.sum(axis=1), [*proof.supplies, *proof.finals]
    if not proof.makers:  # then output is a column, and may well be headed "Total output"
        for extra in proof.supplies:
            if says(extra.line.labels, r"output|production") and extra.kind == "other":
                extra.is_total = False
    sizes = np.abs(used) + sum(np.abs(e.figures) for e in proof.finals if e.merit > 0)
    sizes = np.maximum(sizes, proof.make.sum(axis=1))
    signs = [1] * len(proof.supplies) + [-1] * len(proof.finals)
    target, room = used - proof.make.sum(axis=1), proof.room(sizes)
    is_met, gaps = _choose(target, extras, signs, room)
    if not is_met and proof.makers:  # a table of domestic use needs nothing beside output
        is_met = _choose(target, proof.finals, [-1] * len(proof.finals), room)[0]
    rows = [proof.use.rows[r] for r in proof.products.values()]
    for table, lines, beside in (
        (proof.supply, list(proof.products), proof.supplies),
        (proof.use, list(proof.products.values()), proof.finals),
    ):
        table.require_numbers(lines, [e.at for e in beside if e.is_flow])
    if not is_met or not any(e.is_flow for e in proof.finals):
        faults = [*proof.supply.faults.values(), *proof.use.faults.values()]
        raise _unbalanced(proof, "use exceeds supply", rows, gaps, sizes, 1, faults)
    proof.gap += float(np.abs(gaps).sum())


def _find_outputs(proof: Proof, purchases: Matrix) -> None:
    """With no make matrix: the column of supply and the row of costs that have the same sum."""
    costs = purchases + sum(e.figures for e in proof.inputs if e.merit > 0 and e.kind != "ignore")
    options = [
        (abs(column.figures.sum() - row.sum()), column, row)
        for column in proof.supplies
        if column.is_flow
        for row in [*[e.figures for e in proof.inputs if e.is_total], costs]
    ]
    gap, column, row = min(options, key=lambda option: option[0], default=(np.inf, None, costs))
    if column is None or gap > 0.002 * row.sum() + proof.room(row).rounding.max():
        raise _no_make_matrix(proof.place, len(proof.products))
    if np.minimum(column.figures, row).sum() < 0.7 * row.sum():
        raise _no_make_matrix(proof.place, len(proof.products))
    column.is_flow = False
    proof.output_column, proof.product_output, proof.industry_output = column, column.figures, row


def _balance_industries(proof: Proof) -> None:
    output = proof.industry_output
    rest = output - proof.intermediate.sum(axis=0)
    is_met, gaps = _choose(rest, proof.inputs, [1] * len(proof.inputs), proof.room(output))
    proof.use.require_numbers([e.at for e in proof.inputs if e.is_flow], proof.industries)
    if not is_met or not any(e.is_flow for e in proof.inputs):
        columns = [proof.use.columns[c] for c in proof.industries]
        faults = list(proof.use.faults.values())
        raise _unbalanced(proof, "output exceeds costs", columns, gaps, output, 2, faults)
    proof.gap += float(np.abs(gaps).sum())


def _unbalanced(
    proof: Proof,
    what: str,
    lines: list[Line],
    gaps: Matrix,
    sizes: Matrix,
    reached: int,
    faults: list[InputError],
) -> MisfitError:
    rounded = proof.room(sizes).rounding
    worst = [k for k in np.argsort(-np.abs(gaps)) if abs(gaps[k]) > rounded[k]]
    listed = some([f"{lines[k]} by {gaps[k]:+,.6g}" for k in worst], 4)
    needs = "final uses, imports, margins and taxes" if reached == 1 else "value added"
    advice = (
        f"This may be why: {faults[0]}"
        if faults
        else f"Check that they are for the same year, prices and units, and hold all {needs}. "
        'Leave a line out with --role "LABEL=ignore".'
    )
    miss = np.abs(gaps).sum() / max(np.abs(sizes).sum(), 1e-300)
    return MisfitError(
        f"{proof.place}: do not balance, whichever lines are counted"
        + f": {what} for {listed}" * bool(worst)
        + f". {advice}",
        reached + 1 / (2 + miss) + 0.1 * proof.use.rows[0].place.startswith("row"),
    )
