"""Guesses at which row goes with which column as an industry. `proof` accepts or rejects each."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from itertools import product

import numpy as np

from scotmod.data.io.adding_up import subtotals
from scotmod.data.io.words import INPUTS, USES, kind_of
from scotmod.data.layouts.labelled import Labelled, Line, squeezed, unprefixed
from scotmod.data.sheets.table_finding import adds_up, key, rounding, sums_a_run

Pairs = dict[int, int]
"""Each industry's column, by its row."""

_NUMBERED = re.compile(r"(.*?)0*(\d+)")
_LAST_LINES, _MOST_GUESSES = 30, 3


def guesses(table: Labelled) -> Iterator[Pairs]:
    """Guess the industries from labels, from totals that agree, and from numbering.

    Each is tried whole; then without the pairs that words put in doubt; then without its last few.
    """
    named = by_labels(table)
    rough = [*named, *_by_totals(table), *_by_numbering(table)]
    rough = [pairs for k, pairs in enumerate(rough) if pairs not in rough[:k]]
    most = max(map(len, rough), default=0)
    rough.sort(key=lambda pairs: len(pairs) < most / 2)
    least = max([1.0, *[0.6 * len(without_subtotals(table, _plain(table, p))) for p in named[:1]]])

    def tries() -> Iterator[Pairs]:
        whole = []
        for pairs in rough:
            whole.append(without_subtotals(table, pairs))
            yield whole[-1]
            if len(plain := _plain(table, whole[-1])) < len(whole[-1]):
                yield without_subtotals(table, plain)
        yield from (dict(sorted(pairs.items())[:-cut]) for cut in (1, 2) for pairs in whole)

    seen: list[Pairs] = []
    for pairs in tries():
        if len(pairs) >= least and pairs not in seen:
            seen.append(pairs)
            yield pairs


def _plain(table: Labelled, pairs: Pairs) -> Pairs:
    return {r: c for r, c in pairs.items() if not is_flow(table.rows[r], table.columns[c])}


def likeness(row: Line, column: Line) -> float:
    """From 0 to 1: how nearly two lines have the same label."""
    return max(
        (
            SequenceMatcher(None, spell(a), spell(b)).ratio()
            for a, b, spell in product(row.labels, column.labels, (squeezed, unprefixed))
            if spell(a) and spell(b)
        ),
        default=0.0,
    )


def is_flow(row: Line, column: Line) -> bool:
    """Whether the labels suggest a cost and a final use ("Rest of UK"), and not an industry."""
    if _is_sum(row, column):
        return True
    is_use = kind_of(column.labels, USES) != "other"
    return is_use and (kind_of(row.labels, INPUTS) != "other" or len(row.name.split()) == 1)


def _is_sum(row: Line, column: Line) -> bool:
    return any(kind_of(line.labels, INPUTS) in ("total", "output") for line in (row, column))


def by_labels(table: Labelled, repeat: int | None = None) -> list[Pairs]:
    """The best few matches of one level of labels with another.

    Where rows repeat the labels, as imports do under the domestic flows, `repeat` picks which.
    """
    found = []
    for spell, is_grouped in product((key, squeezed, unprefixed), (False, True)):
        downs, acrosses = (
            _levels(lines, spell, is_grouped) for lines in (table.rows, table.columns)
        )
        for down, across, k in product(downs, acrosses, (0, 1) if repeat is None else (repeat,)):
            pairs = {
                rows[k]: across[text][0]
                for text, rows in down.items()
                if text in across and rows[k:]
            }
            if pairs and pairs not in found:
                found.append(pairs)
    return sorted(found, key=len, reverse=True)[:_MOST_GUESSES]


def _levels(
    lines: list[Line], spell: Callable[[str], str], is_grouped: bool
) -> list[dict[tuple[str, ...], list[int]]]:
    """For each level of labels, the lines that have each label."""
    levels: dict[int, dict[tuple[str, ...], list[int]]] = defaultdict(lambda: defaultdict(list))
    for k, line in enumerate(lines):
        for level, text in enumerate(line.labels):
            if spell(text):
                levels[level][spell(text), *map(squeezed, line.headings[-1:] * is_grouped)].append(
                    k
                )
    return list(levels.values())


def _by_totals(table: Labelled) -> list[Pairs]:
    """Pair rows with columns in order, for as long as their totals agree.

    The totals are a row and a column of output, or running sums where output is not printed.
    """
    rows, columns = (np.flatnonzero(table.has_figure.any(axis=axis)) for axis in (1, 0))
    cells, runs = table.values[np.ix_(rows, columns)], []
    along, down = (
        np.vstack([side[-_LAST_LINES:], side[:1], side.cumsum(axis=0)[-_LAST_LINES:]])
        for side in (cells, cells.T)
    )
    slack = 3 * rounding(cells) * np.sqrt(len(cells))
    for top, left in ((0, 0), (0, 1), (1, 0), (1, 1), (0, 2)):
        count = min(len(rows) - top, len(columns) - left)
        for totals in along[:, left : left + count] if count > 1 else ():
            gaps = np.abs(down[:, top : top + count] - totals)
            agrees = (gaps <= np.minimum(slack, 0.1 * abs(totals)) + 0.01 * abs(totals)).cumprod(
                axis=1
            )
            length = len(np.trim_zeros(totals[: agrees.sum(axis=1).max()], "b"))
            if np.count_nonzero(totals[:length]) > 1:
                runs.append((-length, top, left))
    return [
        dict(zip(rows[top:][:-minus].tolist(), columns[left:].tolist(), strict=False))
        for minus, top, left in sorted(set(runs))[:_MOST_GUESSES]
    ]


def _by_numbering(table: Labelled) -> list[Pairs]:
    """Columns numbered from 1, as IOC_001 and IOC_002, go with the first rows."""
    series: dict[tuple[int, str], dict[int, int]] = defaultdict(dict)
    for column, line in enumerate(table.columns):
        for level, text in enumerate(line.labels):
            if match := _NUMBERED.fullmatch(text):
                series[level, match[1]].setdefault(int(match[2]), column)
    columns = max(series.values(), key=len, default={})
    if len(columns) < 2 or sorted(columns) != list(range(1, len(columns) + 1)):
        return []
    rows = np.flatnonzero(table.has_figure.any(axis=1)).tolist()
    return [{row: columns[k] for k, row in enumerate(rows[: len(columns)], 1)}]


def without_subtotals(table: Labelled, pairs: Pairs) -> Pairs:
    """Without the pairs that sum others on both axes, or whose labels say that they do."""
    pairs = {r: c for r, c in pairs.items() if not _is_sum(table.rows[r], table.columns[c])}
    pairs = {r: c for r, c in pairs.items() if not _is_output(table, pairs, r)}
    last = sorted(pairs)[-3:]
    pairs = {
        r: c for r, c in pairs.items() if r not in last or not _sums_those_before(table, pairs, r)
    }
    down, across = list(pairs), list(pairs.values())
    flows = table.values[np.ix_(down, across)]
    if len(pairs) < 3:
        return pairs
    half_digit = rounding(flows)
    # A few dozen of the largest lines across are enough to tell a sum, and keep this quick.
    wide, tall = (np.argsort(-np.abs(flows).sum(axis=axis))[:24] for axis in (0, 1))
    sums = set(subtotals(flows[:, wide], half_digit)) & set(subtotals(flows[tall].T, half_digit))
    leaves = [k for k in range(len(down)) if k not in sums]
    for k in list(leaves) if len(leaves) > 2 else ():  # a grand total, wherever it stands
        rest = [j for j in leaves if j != k]
        if all(
            abs(2 * side[k].sum() - side[leaves].sum()) <= 0.01 * side[k].sum()
            and adds_up(side[k], side[rest], half_digit)
            for side in (flows, flows.T)
        ):
            leaves = rest
    return {down[k]: across[k] for k in leaves}


def _is_output(table: Labelled, pairs: Pairs, row: int) -> bool:
    """Output is the same down its column as along its row, and exceeds the flows."""
    rows, columns = [r for r in pairs if r != row], [c for r, c in pairs.items() if r != row]
    along, down = table.values[row, columns], table.values[rows, pairs[row]]
    is_same = (np.abs(along - down) <= 0.02 * along) & (along > table.values[rows, columns])
    return bool(is_same.sum() > 0.6 * np.count_nonzero(along) and (len(rows) > 1 or along == down))


def _sums_those_before(table: Labelled, pairs: Pairs, row: int) -> bool:
    """Total intermediate use also sums any industry that the guess has missed."""
    sides = (
        (table.values[:, list(pairs.values())], row),
        (table.values[list(pairs)].T, pairs[row]),
    )
    return all(sums_a_run(cells[k], cells[:k], cells[:0], rounding(cells), 1) for cells, k in sides)
