"""Turning tables that balance into a `SupplyUse`, with a note of how each line was read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
import pandas as pd

from scotmod.data.errors import InputError, some
from scotmod.data.io.supply_use.balances import Extra, Proof
from scotmod.data.io.supply_use.tables import SUPPLY_KINDS, SupplyUse
from scotmod.data.io.supply_use.words import Kinds, is_retail
from scotmod.data.io.table import INPUT_KINDS, USE_KINDS
from scotmod.data.io.words import says
from scotmod.data.layouts.labelled import Line
from scotmod.data.sheets.table_finding import Matrix, key

_LISTED = 200
_EXTERNAL = ("rest_of_uk", "rest_of_world")


def supply_use_of(proof: Proof, kinds: Kinds) -> SupplyUse:
    """Raises where the kind of a line is in doubt, and would change the multipliers."""
    rows = [proof.use.rows[r] for r in proof.products.values()]
    columns = rows if proof.is_by_position else [proof.use.columns[c] for c in proof.industries]
    (products, _), (industries, names) = _codes(rows), _codes(columns)
    supplies, finals = _additions(proof, kinds), _final_uses(proof, kinds)
    _require_exports(proof, supplies, finals, kinds)
    across = [*proof.industries, *[e.at for e in finals]]
    inputs = _primary_inputs(proof, supplies, finals)
    proof.use.require_numbers([e.at for e in inputs], proof.industries)
    added, used, paid = (_named(extras, industries) for extras in (supplies, finals, inputs))
    buyers = [*industries, *used]
    primary = pd.DataFrame(
        [e.sign * proof.use.values[e.at, across] + 0.0 for e in inputs], list(paid), buyers
    )
    paid_kinds = {name: e.kind for name, e in paid.items()}
    is_value_added = [
        kind not in (*_EXTERNAL, "product_tax", "other") for kind in paid_kinds.values()
    ]
    primary.loc[is_value_added, list(used)] = 0.0
    notes = _split_value_added(proof, primary, paid_kinds)
    if not supplies and all(e.kind == "other" for e in (*finals, *inputs)):
        raise InputError(
            f"{proof.use.place}: no label tells its products from its industries, and the tables "
            f'balance either way. Give a line its role, as in --role "{inputs[0].name}=wages" or '
            f'--role "{finals[0].name}=household".'
        )
    jobs = [e for e in proof.inputs if e.kind == "employment" and not e.is_flow]
    jobs = [e for e in jobs if kinds.stated(e.line, "input")] or jobs
    notes += [f"employment is {e.line}, in its own units" for e in jobs if len(jobs) == 1]
    principal, shares = _principal(proof)
    year = proof.use.year or proof.supply.year
    detected = [
        f"{proof.place}: supply and use tables of {len(products)} products and "
        f"{len(industries)} industries" + (f", for {year}" if year else ""),
        *dict.fromkeys([*proof.supply.notes, *proof.use.notes]),
        *_make_notes(proof, shares),
        f"the use table's cells include: {_by_kind(added) if added else 'domestic output alone'}",
        f"final uses: {_by_kind(used)}",
        f"primary inputs: {_by_kind(paid)}",
        *[f"{e.line} is deducted" for e in (*supplies, *inputs) if e.sign < 0],
        *notes,
        *_left_out(proof, [*supplies, *finals, *inputs, *shares, *jobs[: len(jobs) == 1]]),
    ]
    return SupplyUse(
        pd.Series(proof.product_output, products),
        pd.Series(proof.industry_output, industries),
        pd.DataFrame(proof.make, products, industries) if proof.makers else None,
        None if principal is None else pd.Series(principal, products),
        pd.DataFrame({name: e.figures for name, e in added.items()}, products, dtype=float),
        pd.DataFrame(
            proof.use.values[np.ix_(list(proof.products.values()), across)], products, buyers
        ),
        primary,
        {name: e.kind for name, e in added.items()},
        {name: e.kind for name, e in used.items()},
        paid_kinds,
        [code for code, row in zip(products, rows, strict=True) if is_retail(row)],
        names,
        pd.Series(jobs[0].figures, industries) if len(jobs) == 1 else None,
        year,
        proof.place,
        detected,
    )


def _additions(proof: Proof, kinds: Kinds) -> list[Extra]:
    """The kind of each addition to supply. Margins sum to zero; imports and taxes need labels."""
    additions = [e for e in proof.supplies if e.is_flow]
    for extra in additions:
        figures = extra.figures
        room = proof.room(figures).rounding.max() + 0.002 * np.abs(figures).sum()
        is_netted = figures.min() < 0 < figures.max() and abs(figures.sum()) <= room
        if is_netted and extra.kind not in SUPPLY_KINDS:
            extra.kind = "margins"
        if extra.kind == "margins" and not is_netted:
            raise InputError(
                f"{proof.supply.place}: {extra.line} adds up to {figures.sum():,.6g}. "
                "Margins should add up to nothing, with a minus for the products that supply them."
            )
    if odd := [e.line for e in additions if e.kind not in SUPPLY_KINDS]:
        raise InputError(
            f"{proof.supply.place}: supply includes {some(list(map(str, odd)))}, which may be "
            f'imports or taxes. Say which, as in --role "{odd[0].name}=rest_of_world" or '
            f'--role "{odd[0].name}=product_tax".'
        )
    for extra in (e for e in proof.finals if e.is_flow and e.kind == "imports"):
        kind = "rest_of_uk" if kinds.of(extra.line, "supply") == "rest_of_uk" else "rest_of_world"
        additions.append(Extra(extra.at, extra.line, extra.name, kind, -extra.figures))
        if says(extra.line.labels, r"\bnet\b|balance") and not kinds.stated(extra.line, "use"):
            raise InputError(
                f"{proof.use.place}: {extra.line} nets imports against exports, so the domestic "
                "part of each use cannot be found. Give a table that has the two apart."
            )
    return additions


def _final_uses(proof: Proof, kinds: Kinds) -> list[Extra]:
    """With those that are empty for every product, as they may yet pay for imports or taxes."""
    finals = [
        e
        for e in proof.finals
        if (e.is_flow and e.kind != "imports")
        or (not e.figures.any() and not e.is_total and e.kind in USE_KINDS and e.kind != "other")
    ]
    for extra in finals:
        extra.kind = extra.kind if extra.kind in USE_KINDS else "other"
        is_large = extra.figures.sum() < -0.02 * proof.product_output.sum()
        if extra.kind == "other" and is_large and not kinds.stated(extra.line, "use"):
            raise InputError(
                f"{proof.use.place}: {extra.line} is negative, and may be imports. Say so with "
                f'--role "{extra.line.name}=imports", or else give it the role "stocks" or "other".'
            )
    return finals


def _require_exports(
    proof: Proof, supplies: list[Extra], finals: list[Extra], kinds: Kinds
) -> None:
    """A use of unknown kind may be exports, unless it comes before those that are known."""
    first = min((e.at for e in finals if e.kind in _EXTERNAL), default=-1)
    odd = [e.line for e in finals if e.kind == "other" and e.at > first]
    odd = [line for line in odd if not kinds.stated(line, "use")]
    if odd and any(e.kind != "margins" for e in supplies):
        raise InputError(
            f"{proof.use.place}: exports bear no imports or taxes, so it matters which of "
            f"{some(list(map(str, odd)))} are exports. Say, as in --role "
            f'"{odd[-1].name}=rest_of_world". If none is, give each its role, or "other".'
        )


def _primary_inputs(proof: Proof, supplies: list[Extra], finals: list[Extra]) -> list[Extra]:
    """With the rows that only final users pay, such as non-residents' purchases."""
    paid = proof.use.values[:, [e.at for e in finals]]
    inputs = [
        e
        for e in proof.inputs
        if e.is_flow
        or (not e.figures.any() and paid[e.at].any() and e.merit > 0 and e.kind != "ignore")
    ]
    is_taxed = any(e.kind == "product_tax" for e in supplies)
    for extra in inputs:
        if extra.kind == "product_tax" and is_taxed:  # those on products are in the cells above
            extra.kind = "production_tax"
        extra.kind = extra.kind if extra.kind in INPUT_KINDS else "other"
        if extra.kind == "other" and not extra.figures.any() and says(extra.line.texts, "resident"):
            extra.kind = "rest_of_world"  # it moves visitors' spending from households to exports
    return inputs


def _split_value_added(proof: Proof, primary: pd.DataFrame, kinds: dict[str, str]) -> list[str]:
    """Where wages are shown as a part of value added, the rest of it is the surplus."""
    whole = [name for name, kind in kinds.items() if kind == "value_added"]
    pay = [e for e in proof.inputs if e.kind == "wages"]
    if len(whole) != 1 or len(pay) != 1 or pay[0].is_flow:
        return []
    wages = np.pad(pay[0].figures, (0, primary.shape[1] - len(proof.industries)))
    primary.loc[pay[0].line.name] = wages
    primary.loc[whole[0]] -= wages
    kinds |= {pay[0].line.name: "wages", whole[0]: "surplus"}
    pay[0].is_flow = True
    return [f'{pay[0].line} is part of "{whole[0]}", and the rest is taken for the surplus']


def _principal(proof: Proof) -> tuple[Matrix | None, list[Extra]]:
    """The diagonal of the make matrix, from two columns of shares that agree on it.

    One is of each product's output, and the other of each industry's.
    """
    spare = [e for e in proof.supplies if not e.is_flow and not proof.makers]
    for whole in (1, 100):
        shares = [e for e in spare if whole / 2 < e.figures.max() <= whole * (1 + 1e-9)]
        found = [
            (float(np.abs(ours - theirs).sum()), np.minimum(ours, theirs), [first, second])
            for first, second in product(shares, shares)
            if first is not second
            for ours in [first.figures * proof.product_output / whole]
            for theirs in [second.figures * proof.industry_output / whole]
        ]
        if found and (best := min(found, key=lambda f: f[0]))[0] <= 0.005 * best[1].sum():
            return best[1], best[2]
    return None, []


def _make_notes(proof: Proof, shares: list[Extra]) -> list[str]:
    if proof.output_column is None:
        way = "rows" if proof.supply.rows[0].place.startswith("row") else "columns"
        return [f"the make matrix is published, with products as {way}"]
    pairing = "in their order" if proof.is_by_position else "by their labels"
    return [
        f"there is no make matrix. Each product's output is {proof.output_column.line}, and "
        f"products pair off with industries {pairing}",
        *[f"principal products' shares are {e.line} and {shares[1].line}" for e in shares[:1]],
    ]


def _left_out(proof: Proof, kept: list[Extra]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for what, extras in (
        ("supply", proof.supplies),
        ("uses", proof.finals),
        ("costs", proof.inputs),
    ):
        for extra in extras:
            if extra.is_flow or extra in kept or extra is proof.output_column:
                continue
            why = (
                "as stated"
                if extra.kind == "ignore"
                else "as totals"
                if extra.is_total
                else "as no part of the balance"
                if extra.figures.any()
                else "as empty"
            )
            groups.setdefault(f"left out of {what} {why}", []).append(extra.name)
    groups["left out of supply as totals or as no product of the use table"] = [
        line.name
        for r, line in enumerate(proof.supply.rows)
        if r not in proof.products and proof.supply.values[r].any()
    ]
    return [f"{why}: {some(names, _LISTED)}" for why, names in groups.items() if names]


def _by_kind(extras: dict[str, Extra]) -> str:
    groups: dict[str, list[str]] = {}
    for name, extra in extras.items():
        groups.setdefault(extra.kind, []).append(name)
    return "; ".join(f"{some(names, _LISTED)} ({kind})" for kind, names in groups.items()) or "none"


def _codes(lines: Sequence[Line]) -> tuple[list[str], dict[str, str]]:
    """The shortest level of labels that tells the lines apart, and their longest labels."""
    levels = [list(level) for level in zip(*[line.labels for line in lines], strict=False)]
    unique = [texts for texts in levels if all(texts) and len(set(map(key, texts))) == len(lines)]
    named = [texts for texts in unique if texts != [str(k + 1) for k in range(len(lines))]]
    codes = min(
        named or unique or [distinct(line.name for line in lines)],
        key=lambda texts: sum(map(len, texts)),
    )
    names = {code: line.name for code, line in zip(codes, lines, strict=True)}
    return codes, {code: name for code, name in names.items() if name != code}


def _named(extras: list[Extra], industries: list[str]) -> dict[str, Extra]:
    return dict(zip(distinct((e.name for e in extras), industries), extras, strict=True))


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with a number after any that is taken or has come before."""
    seen, found = set(map(key, taken)), []
    for name in names:
        numbered = (f"{name} ({n})" if n > 1 else name for n in range(1, len(seen) + 2))
        found.append(next(text for text in numbered if key(text) not in seen))
        seen.add(key(found[-1]))
    return found
