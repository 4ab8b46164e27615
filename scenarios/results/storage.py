"""Results on disk: results.csv and run.json, which together hold all of a run."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Mapping
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

from scotmod.data.errors import InputError
from scotmod.data.sam.matrix import Sam
from scotmod.data.sheets.delimited import guard, unguard
from scotmod.data.sheets.safe_files import PathLike, read_bytes
from scotmod.data.sheets.spelling import decode
from scotmod.scenarios.results.figures import COLUMNS
from scotmod.scenarios.results.results import Results

FORMAT_VERSION = 1
_LABELS = ("variable", "index", "period")
_ROWS_AT_ONCE = 20_000
_NEEDS_QUOTES = re.compile('[",\r\n]')


def store(results: Results, folder: Path) -> None:
    """Write results.csv and run.json."""
    with (folder / "results.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(COLUMNS) + "\n")
        for start in range(0, len(results.table), _ROWS_AT_ONCE):
            file.write(_csv(results.table.iloc[start : start + _ROWS_AT_ONCE]))
    sams = {period: _sam_record(sam) for period, sam in results.sams.items()}
    tables = {name: _table_record(table) for name, table in results.tables.items()}
    # Compact JSON for these two, which would take a line a cell if indented.
    rest = [
        f'  "{key}": {json.dumps(value, allow_nan=False)}'
        for key, value in (("sams", sams), ("tables", tables))
    ]
    # JSON has no infinity, and a check with no gap would read as one that does not apply.
    checks = [c | {"gap": _finite(c["gap"], sys.float_info.max)} for c in results.info["checks"]]
    head = json.dumps(_finite({**results.info, "checks": checks}), indent=2).removesuffix("\n}")
    text = ",\n".join([head, *rest]) + "\n}\n"
    (folder / "run.json").write_text(text, encoding="utf-8")


def _csv(table: pd.DataFrame) -> str:
    """The table's rows as CSV. Pydantic writes exact numbers ten times as fast as `repr`."""

    def quoted(label: str) -> str:
        return '"{}"'.format(label.replace('"', '""')) if _NEEDS_QUOTES.search(label) else label

    columns = []
    for name in _LABELS:
        labels = np.asarray(table[name], dtype=object).tolist()
        texts = {label: quoted(guard(label)) for label in set(labels)}
        columns.append([texts[label] for label in labels])
    for name in COLUMNS[len(_LABELS) :]:
        figures = table[name].to_numpy(float, na_value=np.nan) + 0.0  # no negative zero
        columns.append(to_json(figures.tolist())[1:-1].decode().replace("NaN", "").split(","))
    return "\n".join([*map(",".join, zip(*columns, strict=True)), ""])


def read_results(folder: PathLike) -> Results:
    """The results that a run wrote into a folder."""
    record, numbers = Path(folder) / "run.json", Path(folder) / "results.csv"
    try:
        info = json.loads(_text(record))
        if info["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{record}: format_version is {info['format_version']}, and this scotmod reads "
                f"version {FORMAT_VERSION}. Upgrade scotmod to read a later format."
            )
        sams = {period: _sam_from(stored) for period, stored in info.pop("sams").items()}
        tables = {
            n: pd.DataFrame(t["rows"], columns=t["columns"]) for n, t in info.pop("tables").items()
        }
        rows = info["rows"]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{record}: not a record of a run ({error!r}). Run it again.") from error
    text = _text(numbers)
    try:
        table = pd.read_csv(StringIO(text), dtype=str, keep_default_na=False)[COLUMNS]
        changes = [float(cell) if cell else None for cell in table["pct_change"]]
        table = table.assign(
            **{key: table[key].map(unguard) for key in _LABELS},
            baseline=[float(cell) for cell in table["baseline"]],
            value=[float(cell) for cell in table["value"]],
            pct_change=pd.array(changes, dtype="Float64"),
        )
        if len(table) != rows or not table[["baseline", "value"]].abs().lt(float("inf")).all(
            axis=None
        ):
            raise ValueError("rows or numbers are missing")
    except (ValueError, KeyError) as error:
        raise InputError(
            f"{numbers}: no longer as the run wrote it ({error}). Restore it, or run again."
        ) from error
    return Results(table, info, sams, tables)


def _text(path: Path) -> str:
    return decode(read_bytes(path), str(path))[0]


def _finite(value: Any, otherwise: float | None = None) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return otherwise if isinstance(value, float) and not math.isfinite(value) else value


def _table_record(table: pd.DataFrame) -> dict[str, Any]:
    cells = table.astype(object).where(table.notna() & ~table.isin([math.inf, -math.inf]), None)
    return {"columns": list(table.columns), "rows": cells.to_numpy().tolist()}


def _sam_record(sam: Sam) -> dict[str, Any]:
    employment = None if sam.employment is None else sam.employment.to_numpy().tolist()
    about = {"title": sam.title, "units": sam.units, "roles": sam.roles, "names": sam.names}
    about |= (
        {"kinds": sam.kinds, "population": sam.population} if sam.kinds or sam.population else {}
    )
    return about | {"cells": sam.table.to_numpy().tolist(), "employment": employment}


def _sam_from(record: Mapping[str, Any]) -> Sam:
    roles, jobs = record["roles"], record["employment"]
    sectors, skills = ([a for a in roles if roles[a] == role] for role in ("sector", "labour"))
    return Sam(
        pd.DataFrame(record["cells"], index=list(roles), columns=list(roles)),
        roles,
        record["names"],
        employment=None if jobs is None else pd.DataFrame(jobs, index=sectors, columns=skills),
        title=record["title"],
        units=record["units"],
        kinds=record.get("kinds", {}),
        population=record.get("population", {}),
    )
