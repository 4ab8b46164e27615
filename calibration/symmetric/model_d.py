"""Eurostat's model D: a product is sold to the same buyers, whichever industry makes it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from scotmod.calibration.symmetric.basic_prices import domestic_use
from scotmod.calibration.symmetric.make_matrix import make_matrix
from scotmod.data.errors import InputError, some
from scotmod.data.io.supply_use.describing import distinct
from scotmod.data.io.supply_use.reader import read_supply_use
from scotmod.data.io.supply_use.tables import SupplyUse
from scotmod.data.io.supply_use.writing import INPUT_LABELS, USE_LABELS
from scotmod.data.io.table import IoTable
from scotmod.data.layouts.stated import Stated
from scotmod.data.sheets.safe_files import PathLike
from scotmod.data.sheets.spreadsheet import Book


def symmetric_table(
    supply: PathLike,
    use: PathLike | None = None,
    *,
    year: int | None = None,
    supply_sheet: str | None = None,
    use_sheet: str | Sequence[str] | None = None,
    roles: Mapping[str, str] | Iterable[str] | None = None,
    where: Mapping[str, str] | Iterable[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> IoTable:
    """An industry-by-industry table from supply and use tables, by Eurostat's model D.

    Leave out `use` if one file holds both. The table's `detected` says how they were read, and
    what was assumed. docs/supply-use.md has the method and the options.
    """
    first = Book(supply, decimal=decimal, encoding=encoding)
    second = first if use is None else Book(use, decimal=decimal, encoding=encoding)
    sheets = [use_sheet] if isinstance(use_sheet, str) else use_sheet or []
    stated = Stated.of(roles, where, year=year)
    return model_d(read_supply_use(first, second, stated, supply_sheet, sheets))


def model_d(tables: SupplyUse) -> IoTable:
    """Each product's domestic sales go to the industries that make it, by their market shares."""
    _require_work(tables)
    (make, make_notes), domestic = make_matrix(tables), domestic_use(tables)
    industries, output = list(make.columns), make.sum(axis=1)
    is_made = output != 0
    sales = make[is_made].div(output[is_made], axis=0).T @ domestic.cells[is_made]
    primary, inputs, uses = tables.primary.copy(), dict(tables.inputs), dict(tables.uses)
    taken = dict(domestic.taken)
    notes = [*tables.detected, *make_notes, *domestic.notes]
    unmade = domestic.cells[~is_made]
    if (is_used := unmade.abs().sum(axis=1) > 1e-9 * output.sum()).any():
        taken["rest_of_world"] = taken.get("rest_of_world", 0) + unmade.sum().to_numpy()
        notes.append(
            f"assumed: what is left of {some(list(unmade.index[is_used]))} is imported, as no "
            "industry makes any"
        )
    for kind, figures in taken.items():
        (name,) = distinct([INPUT_LABELS[kind]], [*industries, *inputs])
        primary.loc[name], inputs[name] = figures, kind
    order = sorted(inputs, key=lambda name: list(INPUT_LABELS).index(inputs[name]))
    inputs = {name: inputs[name] for name in order}
    cells = pd.concat([sales, primary.loc[order]])
    notes.append("model D: each product's sales are shared among its makers by their output of it")
    notes += _close_gaps(cells, tables.industry_output, inputs, uses)
    return IoTable(
        cells + 0.0,
        tables.industry_output,
        inputs,
        uses,
        tables.names,
        tables.employment,
        tables.year,
        tables.source,
        notes,
        _unknown(cells[industries], inputs),
    )


def _require_work(tables: SupplyUse) -> None:
    """Refuse a symmetric table given as the use table: it would pass the balance checks too."""
    if tables.make is not None or tables.supplies:
        return
    products, industries = tables.product_output.to_numpy(), tables.industry_output.to_numpy()
    if abs(products - industries).sum() <= 1e-4 * products.sum():
        raise InputError(
            f"{tables.source}: the second is a symmetric table already, as its rows and columns "
            "have the same outputs. Read it as it is, or give the use table."
        )


def _close_gaps(
    cells: pd.DataFrame, output: pd.Series, inputs: dict[str, str], uses: dict[str, str]
) -> list[str]:
    """Put what the published tables fail to balance by into stocks and the surplus."""
    industries, notes = list(output.index), []
    gaps = output - cells.loc[industries].sum(axis=1)
    if gaps.abs().sum() > 1e-9 * output.sum():
        stocks = [name for name, kind in uses.items() if kind == "stocks"]
        name, *_ = stocks or distinct([USE_LABELS["stocks"]], cells.columns)
        cells[name] = gaps.reindex(cells.index, fill_value=0.0) + cells.get(name, 0.0)
        uses[name] = "stocks"
        notes.append(_gap_note("sales", gaps, name))
    gaps = output - cells[industries].sum()
    if gaps.abs().sum() > 1e-9 * output.sum() and inputs:
        surplus = [name for name, kind in inputs.items() if kind in ("surplus", "value_added")]
        name = str(cells.loc[surplus or list(inputs), industries].sum(axis=1).idxmax())
        cells.loc[name, industries] += gaps
        notes.append(_gap_note("costs", gaps, name))
    return notes


def _gap_note(what: str, gaps: pd.Series, line: str) -> str:
    return (
        f'{what} miss output by {gaps.abs().sum():,.3g} in all, most in "{gaps.abs().idxmax()}" '
        f'({gaps.abs().max():,.3g}). The gaps are put in "{line}"'
    )


def _unknown(costs: pd.DataFrame, inputs: dict[str, str]) -> dict[str, str]:
    """Why GVA and income effects cannot be found, if a cost of unknown kind might be wages."""
    odd = [name for name, kind in inputs.items() if kind == "other" and costs.loc[name].any()]
    if not odd:
        return {}
    reason = f'the kind of {some(odd, 5)} is not known. Give it, as in --role "{odd[0]}=surplus"'
    return {"gva": reason, "income": reason}
