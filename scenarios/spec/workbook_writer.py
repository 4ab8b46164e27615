"""A bundled scenario as a workbook to edit, with the model's own labels in drop-down lists."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, get_origin

from pydantic.fields import FieldInfo

from scotmod.data.errors import InputError
from scotmod.data.sheets.cells import address
from scotmod.data.sheets.excel_writer import Workbook
from scotmod.data.sheets.safe_files import writing
from scotmod.scenarios.spec.choices import Choices, fields_of, keys_of, words_of
from scotmod.scenarios.spec.source import BUNDLED, Source
from scotmod.scenarios.spec.validation import subsections
from scotmod.scenarios.spec.workbook_reader import SHEETS

_TOP, _LAST = 4, 300
"""The first and last rows, from 0, that can be filled in under a title of two lines."""


def write_scenario(source: Source, choices: Choices, path: Path) -> None:
    """Write a bundled scenario, with any overrides, as a workbook."""
    settings = _with_paths_from(path.parent, source)
    workbook = Workbook()
    _settings(workbook, settings, choices)
    for key, sheet in SHEETS.items():
        if key in choices.schema.model_fields:
            _entries(workbook, sheet, key, settings.get(key, []), choices)
    if choices.parameters:
        _parameters(workbook, settings.get("parameters", {}), choices)
    _lists(workbook, choices)
    text = BUNDLED[source.name].read_text(encoding="utf-8").split("\n")
    workbook.add_table(
        "Notes", [f"{source.name}, as it is bundled"], [[line] for line in text], labels=0
    )
    with writing(path) as scratch:
        workbook.save(scratch)


def _with_paths_from(folder: Path, source: Source) -> dict[str, Any]:
    """The settings, with relative file paths rewritten to start from the workbook's `folder`."""

    def moved(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(moved, value))
        if isinstance(value, dict):
            return {key: moved(inner) for key, inner in value.items()}
        if not isinstance(value, str | int | float):
            raise InputError("A workbook can only name a SAM. Write it with write_sam first.")
        if not isinstance(value, str) or (file := Path(value).expanduser()) not in files:
            return value
        return (
            file.as_posix()
            if file.is_absolute()
            else Path(os.path.relpath(file, folder)).as_posix()
        )

    files = {file for file in source.files.values() if file.exists()}
    return dict(moved(source.settings))


def _settings(workbook: Workbook, settings: Mapping[str, Any], choices: Choices) -> None:
    """Add the Settings sheet: every key that takes one value, and any others that are set."""
    apart = {*SHEETS, "parameters"}
    fields = {k: about for k, about in keys_of(choices.schema) if k.split(".")[0] not in apart}
    given = dict(_flat({k: v for k, v in settings.items() if k not in apart}))
    plain = [
        key
        for key, about in fields.items()
        if "NAME" not in key
        and get_origin(about.annotation) is not dict
        and not any(other.startswith(f"{key}.") for other in fields)
    ]
    keys = sorted(dict.fromkeys([*plain, *given]), key=lambda key: key.startswith("sweep."))

    def nearest(key: str) -> FieldInfo:
        return fields[max((k for k in fields if f"{key}.".startswith(f"{k}.")), key=len)]

    rows = [
        [key, _cell(given.get(key)), _default(nearest(key)), nearest(key).description]
        for key in keys
    ]
    title = ["Settings", "A blank value keeps the default. Add a row for any other dotted key."]
    sheet = workbook.add_table(
        "Settings", ["key", "value", "default", "description"], rows, title=title
    )
    for row, key in enumerate(keys, _TOP):
        if key in plain and get_origin(fields[key].annotation) is not list:
            words = ["ipopt", "newton"] if key == "solver" else words_of(fields[key].annotation)
            _offer(sheet, row, row, 1, words)


def _entries(
    workbook: Workbook, name: str, key: str, entries: Sequence[Mapping[str, Any]], choices: Choices
) -> None:
    fields = fields_of(subsections(choices.schema)[key])
    rows = [[_cell(entry.get(column)) for column in fields] for entry in entries]
    title = [name, f"{fields_of(choices.schema)[key].description} Use a row for each."]
    sheet = workbook.add_table(name, list(fields), rows, title=title)
    count = len(choices.variables)
    is_result = key == "target" and bool(choices.indices)
    for column, (heading, about) in enumerate(fields.items()):
        offered: Sequence[str] | str = words_of(about.annotation)
        if heading == "instrument" or (heading == "variable" and not is_result):
            offered = offered or f"=Lists!$A$2:$A${count + 1}"
        elif heading == "index" and not is_result:
            offered = _within("C", "D", sum(map(len, choices.indices.values())))
        _offer(sheet, _TOP, _LAST, column, offered, about.description)
        if heading in ("variable", "index", "instrument"):
            workbook.keep_text(sheet, column, 26)


def _parameters(workbook: Workbook, given: Mapping[str, Any], choices: Choices) -> None:
    values = {
        (name, "" if label == "*" else label): value
        for name, setting in given.items()
        for label, value in (setting if isinstance(setting, dict) else {"": setting}).items()
    }
    rows = []
    for p in choices.parameters:
        for label in p["for"].split(", "):
            value = values.pop((p["name"], label), None)
            rows.append([p["name"], label or None, value, p["value"], p["origin"], p["source"]])
    rows += [[name, label or None, value] for (name, label), value in values.items()]
    header = ["parameter", "for", "value", "default", "origin", "source"]
    title = ["Parameters", "A blank value keeps the default. Add a row to set one label apart."]
    sheet = workbook.add_table("Parameters", header, rows, title=title)
    last = len(rows) + _LAST
    _offer(
        sheet, _TOP, last, 0, f"=Lists!$G$2:$G${len({p['name'] for p in choices.parameters}) + 1}"
    )
    _offer(sheet, _TOP, last, 1, _within("E", "F", sum(map(len, choices.labels.values()))))
    workbook.keep_text(sheet, 1, 20)


def _lists(workbook: Workbook, choices: Choices) -> None:
    indices, labels = (
        [(name, label) for name, among in table.items() for label in among]
        for table in (choices.indices, choices.labels)
    )
    columns = {
        "Can be shocked": list(choices.variables),
        "What it is": list(choices.variables.values()),
        "Shock": [name for name, _ in indices],
        "Its indices": [label for _, label in indices],
        "Parameter by label": [name for name, _ in labels],
        "Its labels": [label for _, label in labels],
        "All parameters": list(dict.fromkeys(p["name"] for p in choices.parameters)),
    }
    if choices.variables or choices.parameters:
        workbook.add_table("Lists", list(columns), zip_longest(*columns.values()), labels=0)


def _within(names: str, labels: str, count: int) -> str:
    """An Excel formula for a drop-down of the labels that go with the row's first cell."""
    name, column = f"${address(_TOP, 0)}", f"Lists!${names}$2:${names}${count + 1}"
    size = f"COUNTIF({column},{name})"
    return f"=OFFSET(Lists!${labels}$1,MATCH({name},{column},0),0,{size},1)" if count else ""


def _offer(
    sheet: Any,
    first: int,
    last: int,
    column: int,
    words: Sequence[str] | str,
    tip: str | None = None,
) -> None:
    """Give cells a drop-down list and a tip. Other values can be typed, since a run checks them."""
    rule = (
        {"validate": "list", "source": words, "show_error": False} if words else {"validate": "any"}
    )
    if words or tip:
        sheet.data_validation(first, column, last, column, rule | {"input_message": tip or ""})


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        key = prefix + (name if re.fullmatch(r"[\w-]+", name, re.ASCII) else json.dumps(name))
        yield from _flat(value, f"{key}.") if isinstance(value, dict) else [(key, value)]


def _default(about: FieldInfo) -> Any:
    is_plain = isinstance(about.default, str | int | float | list) and about.default != []
    return _cell(about.default) if is_plain else None


def _cell(value: Any) -> Any:
    """A setting as a cell's value. A list, a table or a truth value is written as in TOML."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {json.dumps(inner)}' for key, inner in _flat(value))} }}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | bool) else value
