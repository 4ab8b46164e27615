"""Matching the lines of two tables by their labels, and telling sums from their parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from scotmod.data.io.adding_up import subtotals
from scotmod.data.layouts.labelled import Labelled, Line, squeezed, unprefixed
from scotmod.data.sheets.table_finding import Matrix, key, rounding

Twins = dict[int, int]
"""Positions in one table's lines, and those of the same lines in another's."""


def twins(ours: Sequence[Line], theirs: Sequence[Line]) -> Twins:
    """Match lines by the level of labels that agrees most, and those in between by position."""
    found: Twins = {}
    for spell in (key, squeezed, unprefixed):
        for here, there in product(_levels(ours, spell), _levels(theirs, spell)):
            shared = [text for text in here if text in there]
            pairs = {a: b for text in shared for a, b in zip(here[text], there[text], strict=False)}
            found = max(found, pairs, key=len)
    taken = set(found.values())
    for (a, b), (next_a, next_b) in pairwise([(-1, -1), *sorted(found.items())]):
        if next_a - a == next_b - b and not taken & set(range(b + 1, next_b)):
            found |= {a + step: b + step for step in range(1, min(next_a - a, len(taken)))}
    return dict(sorted(found.items()))


def _levels(lines: Sequence[Line], spell: Callable[[str], str]) -> list[dict[str, list[int]]]:
    """For each level of labels, the lines that have each label. Mere numbering comes last."""
    levels: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for k, line in enumerate(lines):
        for level, text in enumerate(line.labels):
            if spell(text):
                levels[level][spell(text)].append(k)
    counted = [str(k + 1) for k in range(len(lines))]
    return [level for level in levels.values() if list(level) != counted or len(levels) == 1]


def sums_among(lines: Matrix) -> set[int]:
    """The lines that add up their neighbours, or repeat one, as a group with one member does."""
    sums = set(subtotals(lines, rounding(lines)))
    for k in range(1, len(lines)):
        is_repeat = np.count_nonzero(lines[k]) > 2 and np.array_equal(lines[k], lines[k - 1])
        if is_repeat and k - 1 not in sums:
            sums.add(k)
    return sums


def with_figures(table: Labelled) -> Labelled:
    """Without the rows and columns that are neither labelled nor filled in."""
    rows, columns = (
        [k for k, line in enumerate(lines) if any(line.labels) or filled[k].any()]
        for lines, filled in ((table.rows, table.has_figure), (table.columns, table.has_figure.T))
    )
    down, across = ({old: new for new, old in enumerate(kept)} for kept in (rows, columns))
    return replace(
        table,
        rows=[table.rows[r] for r in rows],
        columns=[table.columns[c] for c in columns],
        values=table.values[np.ix_(rows, columns)],
        has_figure=table.has_figure[np.ix_(rows, columns)],
        faults={
            (down[r], across[c]): fault
            for (r, c), fault in table.faults.items()
            if r in down and c in across
        },
    )


def side_by_side(left: Labelled, right: Labelled) -> Labelled | None:
    """A use table that was cut between its intermediate and final uses, if the rows allow it."""
    pairs = twins(right.rows, left.rows)
    if len(pairs) < max(2, len(right.rows) / 2):
        return None
    extra = [r for r in range(len(right.rows)) if r not in pairs]
    pairs |= {r: len(left.rows) + k for k, r in enumerate(extra)}
    (height, width), places = left.values.shape, [pairs[r] for r in range(len(right.rows))]
    values = np.zeros((height + len(extra), width + len(right.columns)))
    has_figure = np.zeros(values.shape, dtype=bool)
    values[:height, :width], has_figure[:height, :width] = left.values, left.has_figure
    values[places, width:], has_figure[places, width:] = right.values, right.has_figure
    return replace(
        left,
        place=f"{left.place}, with {right.place.rpartition(', ')[2]} to its right",
        rows=[*left.rows, *[right.rows[r] for r in extra]],
        columns=[*left.columns, *right.columns],
        values=values,
        has_figure=has_figure,
        faults=left.faults | {(pairs[r], width + c): f for (r, c), f in right.faults.items()},
        notes=[*left.notes, *right.notes],
    )
