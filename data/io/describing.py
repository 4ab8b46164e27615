"""Turning a table that adds up into an `IoTable`, with a note of how each line was read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.data.errors import some
from scotmod.data.io.adding_up import parts_of
from scotmod.data.io.proof import NOT_FLOWS, VALUE_ADDED, Proof, Side
from scotmod.data.io.table import IoTable
from scotmod.data.io.words import WHOLE_PAY, kind_of, says
from scotmod.data.layouts.labelled import Labelled, Line
from scotmod.data.sheets.table_finding import key

_LISTED = 200


def io_table_of(table: Labelled, proof: Proof) -> IoTable:
    pairs, costs, sales = proof.pairs, proof.costs, proof.sales
    codes, names = _codes(
        [table.rows[r] for r in pairs], [table.columns[c] for c in pairs.values()]
    )
    named = [[k for k in s.likely() if s.kinds[k] != "other"] for s in (costs, sales)]
    inputs = _kinds(costs, named[0] if proof.inputs is None else proof.inputs, proof)
    uses = _kinds(sales, proof.uses or [], proof)
    _add_lines_of_final_users(table, proof, inputs, uses)
    rows, columns = [*pairs, *inputs], [*pairs.values(), *uses]
    table.require_numbers(rows + named[0], list(pairs.values()))
    table.require_numbers(list(pairs), columns + named[1])
    table.require_numbers([r for r in inputs if inputs[r] not in VALUE_ADDED], columns)
    signs = [
        [side.signs.get(k, 1) for k in keys] for side, keys in ((costs, rows), (sales, columns))
    ]
    cells = pd.DataFrame(
        table.values[np.ix_(rows, columns)] * np.outer(signs[0], signs[1]) + 0.0,
        _unique(codes, [table.rows[r] for r in inputs]),
        _unique(codes, [table.columns[c] for c in uses]),
    )
    kinds = dict(zip(cells.index[len(codes) :], inputs.values(), strict=True))
    final = dict(zip(cells.columns[len(codes) :], uses.values(), strict=True))
    notes = [*_pairing_notes(table, proof), *_gap_notes(proof, codes)]
    notes += [f"{table.rows[k]} is taken off the costs" for k in costs.signs]
    cells = _with_wages_apart(cells, kinds, proof, inputs, notes)
    unknown = _unknown(proof, inputs, kinds, final, cells[codes])
    jobs = _employment(proof, inputs, uses, notes)
    first, last = (
        (table.rows[pick(pairs)].place, table.columns[pick(pairs.values())].place)
        for pick in (min, max)
    )
    where = f", from {', '.join(first)} to {', '.join(last)}" if all(first) else ""
    detected = [
        f"{table.place}: an input-output table of {len(codes)} industries{where}"
        + (f", for {table.year}" if table.year else ""),
        *table.notes,
        f"output is {proof.stated or 'the sum of each column'}",
        f"primary inputs: {_by_kind(kinds)}",
        f"final uses: {_by_kind(final)}",
        *_left_out(costs, inputs, proof, "rows"),
        *_left_out(sales, uses, proof, "columns"),
        *notes,
    ]
    return IoTable(
        cells,
        pd.Series(proof.output, index=codes),
        kinds,
        final,
        names,
        None if jobs is None else pd.Series(jobs, index=codes),
        table.year,
        table.place,
        detected,
        unknown,
    )


def _plain_kind(side: Side, k: int) -> str:
    return side.roles.get(k) or kind_of(side.lines[k].texts, side.words, totals=False)


def _kinds(side: Side, keys: list[int], proof: Proof) -> dict[int, str]:
    """Each line's kind, from its own label or else that of a subtotal that includes it."""
    kinds = {k: _plain_kind(side, k) for k in keys}
    kinds = {k: "other" if kind in (*NOT_FLOWS, "imports") else kind for k, kind in kinds.items()}
    unsure = [
        k
        for k in keys
        if k not in side.roles
        and (
            kinds[k] == "other"
            or (
                kinds[k] == "product_tax"
                and not says(side.lines[k].texts, r"products|^txs|tlsprds|d\.?21")
            )
        )
    ]
    sums = [
        k
        for k in side.figures
        if k not in keys and _plain_kind(side, k) not in (*NOT_FLOWS, "other", "imports")
    ]
    lines = np.array([side.signs.get(k, 1) * side.figures[k] for k in keys])
    has_pay = any(says(side.lines[k].texts, WHOLE_PAY) for k in side.figures)
    for total in sorted(sums, key=lambda k: np.abs(side.figures[k]).sum()) if unsure else ():
        kind = _plain_kind(side, total)
        merits = [1.0 if kinds[k] in (kind, "other", *VALUE_ADDED) else -1.0 for k in keys]
        found = parts_of(side.figures[total], lines, proof.room, merits) or []
        if not proof.room.is_rounding(side.figures[total] - lines[found].sum(axis=0)):
            continue
        for k in (keys[n] for n in found if keys[n] in unsure):
            unsure.remove(k)
            if kind == "value_added" and kinds[k] == "product_tax":
                kinds[k] = "production_tax"
            elif kinds[k] == "other":
                kinds[k] = (
                    "surplus"
                    if kind == "value_added" and has_pay and "wages" in kinds.values()
                    else kind
                )
    return kinds


def _add_lines_of_final_users(
    table: Labelled, proof: Proof, inputs: dict[int, str], uses: dict[int, str]
) -> None:
    """Lines that are empty for the industries, such as imports that only households buy."""
    for side, kinds in ((proof.costs, inputs), (proof.sales, uses)):
        empty = [k for k, figures in side.figures.items() if not figures.any() and k not in kinds]
        kinds |= {
            k: side.kinds[k]
            for k in empty
            if side.kinds[k] not in (*NOT_FLOWS, "other", "imports", "value_added")
        }
        for k in sorted(kinds):
            kinds[k] = kinds.pop(k)


def _with_wages_apart(
    cells: pd.DataFrame,
    kinds: dict[str, str],
    proof: Proof,
    inputs: dict[int, str],
    notes: list[str],
) -> pd.DataFrame:
    """Where wages are shown as a part of value added, the rest of it is the surplus."""
    costs, whole = proof.costs, [row for row, kind in kinds.items() if kind == "value_added"]
    pay = [k for k in costs.figures if k not in inputs and _is_pay(costs, k)]
    if len(whole) != 1 or not pay or "wages" in kinds.values():
        return cells
    row = max(pay, key=lambda k: costs.figures[k].sum())
    wages = pd.Series(costs.figures[row], cells.columns[: len(proof.pairs)]).reindex(
        cells.columns, fill_value=0.0
    )
    if wages.sum() > cells.loc[whole[0]].sum():
        return cells
    name, rest = costs.lines[row].name, f"{whole[0]}, less wages"
    notes.append(
        f'{costs.lines[row]} is part of "{whole[0]}", and the rest is taken for the surplus'
    )
    cells = pd.concat(
        [cells.drop(whole), pd.DataFrame({name: wages, rest: cells.loc[whole[0]] - wages}).T]
    )
    del kinds[whole[0]]
    kinds |= {name: "wages", rest: "surplus"}
    return cells


def _is_pay(costs: Side, k: int) -> bool:
    texts = [text.lower().replace("of which", "").strip(" :,") for text in costs.lines[k].texts]
    return (costs.roles.get(k) or kind_of(texts, costs.words, totals=False)) == "wages"


def _unknown(
    proof: Proof,
    inputs: dict[int, str],
    kinds: dict[str, str],
    final: dict[str, str],
    costs: pd.DataFrame,
) -> dict[str, str]:
    """The measures that a line of unknown kind could change, each with the reason."""
    side, unknown = proof.costs, {}
    odd = [row for row, kind in kinds.items() if kind == "other" and costs.loc[row].any()]
    odd = [row for row in odd if not any(side.lines[k].name == row for k in side.roles)]
    added = costs.loc[[row for row, kind in kinds.items() if kind in VALUE_ADDED]].sum().to_numpy()
    is_stated = any(
        _plain_kind(side, k) == "value_added" and proof.room.allows(figures - added)
        for k, figures in side.figures.items()
    )
    is_pay_whole = any(
        says(side.lines[k].texts, WHOLE_PAY) or side.roles.get(k) == "wages" for k in side.figures
    )
    if not is_stated and (odd or proof.inputs is None or not added.any()):
        unknown["gva"] = (
            _reason(odd, "surplus") if odd else "the table does not list all of value added"
        )
    vague = odd * (not is_stated) + [row for row, kind in kinds.items() if kind == "value_added"]
    if vague and not is_pay_whole and "wages" in kinds.values():
        unknown["income"] = _reason(vague, "wages")
    return unknown


def _reason(rows: list[str], example: str) -> str:
    return f'the kind of {some(rows, 5)} is not known. Give it, as in --role "{rows[0]}={example}"'


def _employment(
    proof: Proof, inputs: dict[int, str], uses: dict[int, str], notes: list[str]
) -> np.ndarray | None:
    """The line of jobs. Among several: the one stated, their total, or full-time equivalents."""
    lines = [
        (side, k)
        for side, flows in ((proof.costs, inputs), (proof.sales, uses))
        for k in side.figures
        if k not in flows and _plain_kind(side, k) == "employment" and side.figures[k].any()
    ]
    for chosen in (
        [(side, k) for side, k in lines if k in side.roles],
        lines,
        [
            (side, k)
            for side, k in lines
            if says(side.lines[k].texts, r"\bfte|full.time equiv") and len(lines) == 2
        ],
        [(side, k) for side, k in lines if k in side.sums or side.kinds[k] == "total"],
    ):
        if len(chosen) == 1:
            ((side, k),) = chosen
            notes.append(f"employment is {side.lines[k]}, in its own units")
            return side.figures[k]
    if lines:
        first = lines[0][0].lines[lines[0][1]].name
        notes.append(
            f'several lines count jobs, so none is used: choose, as in --role "{first}=employment"'
        )
    return None


def _pairing_notes(table: Labelled, proof: Proof) -> list[str]:
    both = [(table.rows[r], table.columns[c]) for r, c in proof.pairs.items()]
    unlike = [
        f'"{column.name}" with "{row.name}"'
        for row, column in both
        if not set(map(key, row.labels)) & set(map(key, column.labels)) - {""}
    ]
    most = 3 if len(unlike) == len(both) else _LISTED
    return [
        f"columns matched with rows of another label, whose totals agree: {some(unlike, most)}"
    ] * bool(unlike)


def _gap_notes(proof: Proof, codes: list[str]) -> list[str]:
    notes = []
    for what, side, keys in (
        ("costs", proof.costs, proof.inputs),
        ("sales", proof.sales, proof.uses),
    ):
        if keys is None:
            notes.append(
                f"the table does not list all {what}, so they cannot be checked against output"
            )
            continue
        gaps = side.total(keys) - proof.output
        odd = [k for k in np.argsort(-np.abs(gaps)) if abs(gaps[k]) > proof.room.rounding[k]]
        listed = [f'"{codes[k]}" by {gaps[k]:+,.3g} in {proof.output[k]:,.6g}' for k in odd]
        notes += [f"small gaps, where {what} differ from output: {some(listed, 5)}"] * bool(odd)
    return notes


def _left_out(side: Side, flows: dict[int, str], proof: Proof, what: str) -> list[str]:
    groups: dict[str, list[str]] = {}
    for k, figures in side.figures.items():
        if k in flows or side.lines[k] is proof.stated:
            continue
        is_total = (
            k in side.sums
            or proof.room.allows(figures - side.block)
            or proof.room.allows(figures - proof.output)
        )
        why = (
            "as stated"
            if side.roles.get(k) == "ignore"
            else "as totals of others"
            if is_total
            else "as no part of output"
            if figures.any()
            else "as empty for every industry"
        )
        groups.setdefault(why, []).append(side.lines[k].name)
    return [f"{what} left out {why}: {some(names, _LISTED, '; ')}" for why, names in groups.items()]


def _by_kind(kinds: dict[str, str]) -> str:
    groups: dict[str, list[str]] = {}
    for name, kind in kinds.items():
        groups.setdefault(kind, []).append(name)
    return "; ".join(f"{some(names, _LISTED)} ({kind})" for kind, names in groups.items()) or "none"


def _codes(rows: list[Line], columns: list[Line]) -> tuple[list[str], dict[str, str]]:
    """The industries' labels: the shortest level that tells them apart, but not a mere count."""
    levels = [list(level) for level in zip(*[row.labels for row in rows], strict=False)]
    above = {key(text) for column in columns for text in column.labels}
    count = [str(k + 1) for k in range(len(rows))]
    unique = [texts for texts in levels if all(texts) and len(set(map(key, texts))) == len(rows)]
    telling = [texts for texts in unique if list(map(key, texts)) != count or set(count) <= above]
    joined = [".".join(filter(None, (*row.headings, *row.labels))) for row in rows]
    codes = min(
        telling or unique or [_unique([], [Line((text,)) for text in joined])],
        key=lambda texts: sum(map(len, texts)),
    )
    names = {
        code: [t for t in row.texts if t in row.labels and t != code and not t.isdigit()]
        for code, row in zip(codes, rows, strict=True)
    }
    return codes, {code: texts[0] for code, texts in names.items() if texts}


def _unique(codes: list[str], lines: list[Line]) -> list[str]:
    names = list(codes)
    for line in lines:
        names.append(
            f"{line.name} ({len(names) + 1})" if key(line.name) in map(key, names) else line.name
        )
    return names
