"""Finding the input-output table in a sheet: by what adds up first, and by labels second."""

from __future__ import annotations

from dataclasses import replace

from scotmod.data.errors import InputError, suggest
from scotmod.data.io.describing import io_table_of
from scotmod.data.io.doubts import NoTableError, is_a_sam, refuse_doubtful, why_not
from scotmod.data.io.pairing import Pairs, by_labels, guesses, without_subtotals
from scotmod.data.io.proof import Proof, Roles, prove
from scotmod.data.io.table import INPUT_KINDS, USE_KINDS, IoTable
from scotmod.data.io.words import INPUTS, USES, kind_of
from scotmod.data.layouts.labelled import Labelled, Line
from scotmod.data.layouts.stated import Stated, is_named_by
from scotmod.data.sheets.cells import check_size
from scotmod.data.sheets.spelling import fold

_EITHER = ("output", "employment", "ignore")
_MOST_OTHER_LINES = 40


def find_table(table: Labelled, stated: Stated) -> tuple[IoTable, bool]:
    """The table, and whether both its costs and its sales were found to add up."""
    pairs = _stated_pairs(table, stated)
    if _is_turned(table, stated):
        note = "rows buy from columns here, so the table was turned round"
        table = replace(table.turned, notes=[*table.notes, note])
        pairs = pairs and {column: row for row, column in pairs.items()}
    roles = _stated_roles(table, stated, pairs or {})
    proof = _proof(table, pairs, roles)
    check_size(len(proof.pairs), table.place)
    refuse_doubtful(table, proof)
    if not stated.payers and _leaning(table, proof.pairs) <= 0:
        if not table.is_sure:
            raise InputError(
                f"{table.place}: nothing says which of its two columns of labels is the buyer. "
                "Give --payers first or --payers second."
            )
        note = "no label says who buys, so columns are taken to buy from rows (see --payers)"
        table = replace(table, notes=[*table.notes, note])
    return io_table_of(table, proof), proof.is_whole


def _proof(table: Labelled, stated: Pairs | None, roles: Roles) -> Proof:
    first: Pairs = {}
    partial = None
    for guess in [stated] if stated else guesses(table):
        pairs = {
            r: c for r, c in guess.items() if stated or (r not in roles[0] and c not in roles[1])
        }
        if not pairs or (not stated and _is_a_corner(table, pairs)):
            continue
        first = first or pairs
        if not stated and is_a_sam(table, pairs):
            continue
        proof = prove(table, pairs, roles, grow=not stated)
        if proof and not stated and len(proof.pairs) == 1 and _has_unknown_lines(proof):
            continue  # one row and one column add up in almost any table
        if proof and proof.is_whole:
            if not stated:
                _refuse_second_table(table, proof, roles)
            return proof
        # With nothing to check a side against, only the fullest guess can be trusted.
        partial = partial or (proof if pairs == first else None)
    if partial and _has_no_stray_lines(partial):
        return partial
    raise why_not(table, first, roles)


def _is_a_corner(table: Labelled, pairs: Pairs) -> bool:
    """Whether the industries are too few for the sheet, and so may add up only by chance.

    The limit leaves room for two blocks of imports.
    """
    rows, columns = (int(table.values.any(axis=axis).sum()) - len(pairs) for axis in (1, 0))
    return rows > 2 * len(pairs) + _MOST_OTHER_LINES or columns > len(pairs) + _MOST_OTHER_LINES


def _has_unknown_lines(proof: Proof) -> bool:
    sides = (proof.costs, proof.sales)
    return not proof.is_whole or any(s.kinds[k] == "other" for s in sides for k in s.likely())


def _has_no_stray_lines(proof: Proof) -> bool:
    """A side that does not add up must not hide an industry among lines of unknown kind."""
    sides = ((proof.costs, proof.inputs), (proof.sales, proof.uses))
    return not any(
        side.kinds[k] == "other" for side, keys in sides if keys is None for k in side.likely()
    )


def _refuse_second_table(table: Labelled, proof: Proof, roles: Roles) -> None:
    for pairs in by_labels(table, repeat=1)[:1]:
        pairs = without_subtotals(table, pairs)
        if len(pairs) > len(proof.pairs) / 2 and not pairs.keys() & proof.pairs.keys():
            other = prove(table, pairs, roles, grow=False)
            if other and other.is_whole:
                raise InputError(
                    f"{table.place}: holds a second table from {table.rows[min(pairs)].place}. "
                    "Keep one to a sheet, or give the square of flows with --cells."
                )


def _leaning(table: Labelled, industries: Pairs) -> int:
    """Above zero if labels suggest costs in rows and final uses in columns; below if reversed."""

    def count(rows: list[Line], columns: list[Line]) -> int:
        costs = [kind_of(line.texts, INPUTS, totals=False) for line in rows]
        uses = [kind_of(line.texts, USES, totals=False) for line in columns]
        return 2 * sum(kind in ("wages", "surplus", "value_added") for kind in costs) + sum(
            kind in ("household", "investment", "stocks", "rest_of_world") for kind in uses
        )

    rows = [line for r, line in enumerate(table.rows) if r not in industries]
    columns = [line for c, line in enumerate(table.columns) if c not in industries.values()]
    return count(rows, columns) - count(columns, rows)


def _is_turned(table: Labelled, stated: Stated) -> bool:
    return stated.payers == "rows" if stated.payers else _leaning(table, {}) < -1


def _stated_pairs(table: Labelled, stated: Stated) -> Pairs | None:
    if (square := stated.square()) is None:
        return None
    rows, columns = (
        {line.at: k for k, line in enumerate(lines)} for lines in (table.rows, table.columns)
    )
    pairs = {
        rows[r]: columns[c] for r, c in zip(*square, strict=True) if r in rows and c in columns
    }
    if len(pairs) < len(square[0]):
        raise NoTableError(
            f"{table.place}: --cells {stated.cells} takes in labels or blank lines. Give only the "
            "numbers of the square of flows.",
            is_near=True,
        )
    return pairs


def _stated_roles(table: Labelled, stated: Stated, pairs: Pairs) -> Roles:
    """A kind of cost applies to rows, and a kind of final use to columns."""
    rows: dict[int, str] = {}
    columns: dict[int, str] = {}
    axes = (
        (rows, table.rows, INPUT_KINDS, pairs),
        (columns, table.columns, USE_KINDS, pairs.values()),
    )
    valid = [*dict.fromkeys([*INPUT_KINDS, *USE_KINDS, *_EITHER])]
    for label, typed in stated.roles.items():
        role, is_used = fold(typed).replace(" ", "_"), False
        if role not in valid:
            problem = (
                f'a line of an input-output table has no role "{typed}". {suggest(role, valid)}'
            )
            raise NoTableError(f"{table.place}: --role: {problem}", is_near=True)
        for found, lines, kinds, industries in axes:
            for k, line in enumerate(lines):
                if (
                    role in (*kinds, *_EITHER)
                    and k not in industries
                    and is_named_by(label, [*line.texts, line.place])
                ):
                    found[k], is_used = role, True
        if not is_used:
            hint = suggest(label, [line.name for line in table.rows + table.columns])
            problem = f'no line that could be {role} is labelled "{label}". {hint}'
            raise NoTableError(f"{table.place}: --role: {problem}", is_near=True)
    return rows, columns
