"""A scenario workbook as the settings that a TOML file would give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from scotmod.data.errors import InputError, suggest
from scotmod.data.sheets.cells import Grid, label
from scotmod.data.sheets.headed_tables import Records, find_records
from scotmod.data.sheets.numbers import is_number, read_numbers
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.spreadsheet import Book
from scotmod.scenarios.spec.overrides import MODES, assign, key_parts, parse_value, straightened

SHEETS = {
    "shock": "Shocks",
    "judgement": "Judgement",
    "exogenise": "Exogenise",
    "target": "Targets",
}
TEXT = ("variable", "index", "title")
"""The keys whose values are labels, even if they look like numbers."""
_COLUMNS = [
    *("index", *MODES, "start", "end", "ramp", "region"),
    *("period", "equation", "instrument", "baseline"),
]
_READ = ["Settings", "Parameters", *SHEETS.values()]
_PERCENTAGE = (
    "it is shown as a percentage, so it holds a hundredth of that. Format the cell as General, "
    "and type the number with no % sign."
)


def read_scenario(path: Path) -> dict[str, Any]:
    """Read a scenario workbook's settings. A blank value leaves its key at the default."""
    book, settings = Book(path), dict[str, Any]()
    if book.find("Settings") is None:
        raise InputError(
            f'{path}: has no sheet "Settings", so it is not a scenario. Start from '
            "`scotmod new NAME --out FILE.xlsx`."
        )
    _refuse_stray_sheets(book)
    seen: dict[str, int] = {}
    for table, row, parts in (*_settings(book), *_parameters(book)):
        key = ".".join(parts)
        if fold(key) in seen:
            problem = f"{key} is given twice, here and in row {seen[fold(key)] + 1}. Keep one."
            raise table.grid.error(row, table.columns["value"], problem)
        seen[fold(key)] = row
        assign(settings, parts, _value(table, row, "value", parts[-1]), key)
    for key, sheet in SHEETS.items():
        if book.find(sheet):
            table = _table(book, sheet, ["variable"], _COLUMNS)
            if entries := [_entry(table, row) for row in table.rows]:
                settings[key] = [*settings.get(key, []), *filter(None, entries)]
    return settings


def _refuse_stray_sheets(book: Book) -> None:
    """Refuse a renamed or copied sheet of shocks or parameters, which would be ignored."""
    for sheet in book.sheets:
        if fold(sheet) not in map(fold, _READ):
            for row in book.grid(sheet).rows[:10]:
                headings = {fold(label(cell)) for cell in row}
                if {"parameter", "value"} <= headings or (
                    "variable" in headings and headings & {*MODES}
                ):
                    raise InputError(
                        f'{book.path}: the sheet "{sheet}" looks like part of the scenario, and '
                        f"is not one that is read. Rename it or delete it. {suggest(sheet, _READ)}"
                    )


def _table(book: Book, sheet: str, required: Sequence[str], optional: Sequence[str]) -> Records:
    table = find_records(grid := book.grid(sheet), required, optional)
    table.refuse_other_columns()
    for row, column in sorted(book.percentages(sheet)):
        if row in table.rows and column in table.columns.values():
            raise grid.error(row, column, _PERCENTAGE)
    return table


def _given(table: Records, name: str) -> Iterator[int]:
    for row in table.rows:
        if table.text(row, "value"):
            if not table.text(row, name):
                raise table.grid.error(row, table.columns[name], f"the {name} is blank. Name it.")
            yield row


def _settings(book: Book) -> Iterator[tuple[Records, int, list[str]]]:
    table = _table(book, "Settings", ["key", "value"], ["default"])
    for row in _given(table, "key"):
        first, *rest = key_parts(table.text(row, "key"))
        yield table, row, [first.lower(), *rest]


def _parameters(book: Book) -> Iterator[tuple[Records, int, list[str]]]:
    """The Parameters sheet's rows, those for all labels first so that others can refine them."""
    if book.find("Parameters"):
        table = _table(book, "Parameters", ["parameter", "value"], ["for", "default", "origin"])
        for row in sorted(_given(table, "parameter"), key=lambda r: bool(table.text(r, "for"))):
            names = [table.text(row, "parameter"), table.text(row, "for")]
            yield table, row, ["parameters", *filter(None, names)]


def _entry(table: Records, row: int) -> dict[str, Any]:
    entry = {
        name: _value(table, row, name, name) for name in table.columns if table.text(row, name)
    }
    if entry and "variable" not in entry:
        raise table.grid.error(row, table.columns["variable"], "the variable is blank. Name it.")
    return entry


def _value(table: Records, row: int, heading: str, key: str) -> Any:
    grid, column, text = table.grid, table.columns[heading], table.text(row, heading)
    if key in TEXT:
        return text
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if is_number(grid.rows[row][column]) or (key in MODES and not text.startswith("[")):
        return _number(grid, row, column)
    return parse_value(straightened(text))


def _number(grid: Grid, row: int, column: int) -> float:
    if "%" in label(grid.rows[row][column]):
        raise grid.error(row, column, "type the number with no % sign.")
    number = float(read_numbers(grid, [row], [column])[0, 0])
    return int(number) if number.is_integer() else number
