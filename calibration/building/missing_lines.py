"""Assumptions that stand in for the lines that an input-output table lacks or does not name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from scotmod.data.bundled import SKILLS
from scotmod.data.errors import InputError, some
from scotmod.data.io.table import IoTable
from scotmod.data.sam.bundled_sams import INSTITUTIONS, scotland_2009
from scotmod.data.sam.mappings import amos25_spanned
from scotmod.data.sam.matrix import EXTERNAL
from scotmod.data.sheets.spelling import fold

_MATERIAL = 0.01
"""The share of output from which a gap is a missing line, and a guess earns a warning."""
_RESERVED = {fold(label) for label in (*INSTITUTIONS, "labour", "households")}
_WORDS = {
    "wages": "wages",
    "surplus": "surplus",
    "household": "households' consumption",
    "government": "government's consumption",
    "investment": "investment",
    "stocks": "changes in stocks",
}


def completed(table: IoTable, wage_share: float | None = None) -> tuple[IoTable, list[str]]:
    """The table with a known kind for every line and with wages apart, and what was assumed."""
    if wage_share is not None and not 0 < wage_share < 1:
        raise InputError(f"The wage share is {wage_share:g}. Give a fraction, such as 0.55.")
    notes: list[str] = []
    table = _with_unlisted_lines(_with_free_labels(table, notes))
    table = _with_known_uses(_with_known_inputs(table, notes), notes)
    return _with_wages(table, wage_share, notes), notes


def shares_like_2009(rows: pd.DataFrame, industries: Sequence[str]) -> tuple[pd.DataFrame, str]:
    """For each industry, the sum of the `rows` of the 25 sectors that it spans; and a phrase.

    An industry whose label is no SIC 2007 code spans them all.
    """
    spanned = amos25_spanned(industries)
    sums = [rows.loc[spanned.get(industry, list(rows.index))].sum() for industry in industries]
    whole = [industry for industry in industries if industry not in spanned]
    phrase = (
        "the same in every industry, since the labels are not SIC 2007 codes"
        if not spanned
        else "by each industry's SIC 2007 code"
        + f", and the whole economy's for {some(whole, 6)}" * bool(whole)
    )
    return pd.DataFrame(sums, list(industries)), phrase


def _with_free_labels(table: IoTable, notes: list[str]) -> IoTable:
    new = {j: f"{j} (industry)" for j in table.industries if fold(j) in _RESERVED}
    if not new:
        return table
    notes.append(f"To keep them apart from other accounts: {some(list(new.values()))}.")
    return replace(
        table,
        cells=table.cells.rename(index=new, columns=new),
        output=table.output.rename(new),
        names={new.get(j, j): name for j, name in table.names.items()},
        employment=None if table.employment is None else table.employment.rename(new),
    )


def _with_unlisted_lines(table: IoTable) -> IoTable:
    """Add a line for any output that the listed costs or sales miss by more than rounding."""
    cells, inputs, uses, own = (
        table.cells.copy(),
        dict(table.inputs),
        dict(table.uses),
        table.output,
    )
    costs, sales = own - cells[own.index].sum(), own - cells.loc[own.index].sum(axis=1)
    if costs.abs().sum() > _MATERIAL * own.sum():
        cells.loc["the rest of output"], inputs["the rest of output"] = costs, "other"
    if sales.abs().sum() > _MATERIAL * own.sum():
        cells["the rest of sales"], uses["the rest of sales"] = sales, "other"
    return replace(table, cells=cells.fillna(0.0), inputs=inputs, uses=uses)


def _with_known_inputs(table: IoTable, notes: list[str]) -> IoTable:
    unknown = [
        r for r, kind in table.inputs.items() if kind == "other" and table.cells.loc[r].any()
    ]
    if not unknown:
        return table
    base = scotland_2009()
    costs = base.table[base.with_role("sector")].sum(axis=1)
    usual = (
        ("rest_of_world", EXTERNAL, base.with_role(*EXTERNAL)),
        ("wages", ("wages", "value_added"), SKILLS),
        ("surplus", ("surplus", "value_added"), ["ova"]),
    )
    lacking = {
        kind: costs[list(accounts)].sum()
        for kind, alike, accounts in usual
        if not table.input(*alike).any()
    }
    line = table.cells.loc[unknown].sum()
    shares = _shares(lacking or {"surplus": 1.0})
    notes.append(_guess(table, unknown, line, shares, "imports"))
    is_industry = line.index.isin(table.industries)
    parts = {kind: share * line * is_industry for kind, share in shares.items()}
    final = "rest_of_world" if "rest_of_world" in lacking else "product_tax"
    parts[final] = parts.get(final, 0.0) + line * ~is_industry  # final uses add no value
    return _with_rows(table, unknown, parts)


def _with_known_uses(table: IoTable, notes: list[str]) -> IoTable:
    unknown = [c for c, kind in table.uses.items() if kind == "other" and table.cells[c].any()]
    if not unknown:
        return table
    base = scotland_2009()
    sales = base.table.loc[base.with_role("sector")].sum()
    usual = {kind: (kind,) for kind in ("household", "government", "investment")}
    lacking = {
        kind: sales[base.with_role(*alike)].sum()
        for kind, alike in (usual | {"rest_of_world": EXTERNAL}).items()
        if not table.use(*alike).any()
    }
    line = table.cells[unknown].sum(axis=1)
    shares = _shares(lacking or {"stocks": 1.0})
    notes.append(_guess(table, unknown, line, shares, "exports"))
    parts = pd.DataFrame({f"assumed {kind}": share * line for kind, share in shares.items()})
    uses = {c: kind for c, kind in table.uses.items() if c not in unknown}
    return replace(
        table,
        cells=table.cells.drop(columns=unknown).join(parts),
        uses=uses | dict(zip(parts.columns, shares, strict=True)),
    )


def _with_wages(table: IoTable, share: float | None, notes: list[str]) -> IoTable:
    has_wages = table.input("wages").any()
    if has_wages and share is not None:
        raise InputError(f"{table.source}: gives wages already, so leave out the wage share.")
    kinds = ["value_added"] if has_wages or table.input("value_added").any() else ["surplus"]
    whole = [row for row, kind in table.inputs.items() if kind in kinds]
    added = table.cells.loc[whole].sum()
    if not added.any():
        return table
    if has_wages or (share is None and kinds != ["surplus"] and table.input("surplus").any()):
        rest = "surplus" if has_wages else "wages"
        notes.append(f"{some(whole)} is taken for {rest}, the part of value added not given.")
        return _with_rows(table, whole, {rest: added})
    if share is not None:
        wages, origin = share * added.clip(lower=0), "as given"
    else:
        base = scotland_2009()
        paid = base.table.loc[[*SKILLS, "ova"], base.with_role("sector")].T
        like, phrase = shares_like_2009(paid, table.industries)
        like = like.reindex(added.index).fillna(paid.sum())
        wages = like[SKILLS].sum(axis=1) / like.sum(axis=1) * added.clip(lower=0)
        origin = f"assumed to be as in Scotland in 2009, {phrase}. Set it with --wage-share"
    notes.append(
        f"The table does not split value added. Wages are {wages.sum() / added.sum():.0%} of it, "
        f"{origin}."
    )
    return _with_rows(table, whole, {"wages": wages, "surplus": added - wages})


def _with_rows(table: IoTable, old: Sequence[str], parts: Mapping[str, pd.Series]) -> IoTable:
    """Rows of these kinds take the place of the old ones."""
    new = {f"{kind} from {old[0]}": kind for kind in parts}
    rows = pd.DataFrame(list(parts.values()), list(new))
    inputs = {row: kind for row, kind in table.inputs.items() if row not in old}
    return replace(table, cells=pd.concat([table.cells.drop(old), rows]), inputs=inputs | new)


def _shares(amounts: Mapping[str, float]) -> dict[str, float]:
    return {kind: amount / sum(amounts.values()) for kind, amount in amounts.items()}


def _guess(
    table: IoTable, lines: list[str], line: pd.Series, shares: Mapping[str, float], trade: str
) -> str:
    parts = [
        _WORDS.get(kind, trade) + f" ({share:.0%})" * (len(shares) > 1)
        for kind, share in shares.items()
    ]
    is_large = line.abs().sum() > _MATERIAL * table.output.sum()
    return ("Warning: it" if is_large else "It") + (
        f" is not known what these lines of the table are: {some(lines)}. Their {line.sum():,.6g} "
        f"is assumed to be {', '.join(parts)}"
        + ", in the proportions of Scotland in 2009" * (len(shares) > 1)
        + ". Say what each is with `sam build --role LABEL=ROLE`."
    )
