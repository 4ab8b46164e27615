"""Dotted keys and their values, as typed in a command or a workbook."""

from __future__ import annotations

import os
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from scotmod.data.errors import InputError

MODES = ("add", "percent", "set")
LISTS = ("shock", "judgement", "exogenise", "target")
"""The keys that hold a list of tables."""


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE texts as overrides."""
    overrides: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise InputError(
                f'--set "{assignment}": write KEY=VALUE, as in closure.migration=none.'
            )
        overrides.pop(key, None)
        overrides[key] = parse_value(text)
    return overrides


def parse_grid(assignments: Iterable[str]) -> dict[str, list[Any]]:
    """KEY=V1,V2 texts as the values of each key."""
    grid: dict[str, list[Any]] = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not key or not all(map(str.strip, text.split(","))) or key in grid:
            raise InputError(
                f'--vary "{assignment}": write KEY=V1,V2, as in closure.migration=free,none, '
                "once for each key."
            )
        values = parse_value(f"[{text}]")
        is_toml = isinstance(values, list)
        grid[key] = values if is_toml else [parse_value(v.strip()) for v in text.split(",")]
    return grid


def parse_value(text: str) -> Any:
    """Parse text as a TOML value, or return it unchanged if it is not one."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def straightened(text: str) -> str:
    """Replace the typographic spaces, quotation marks and minus signs of pasted text."""
    spaced = "".join(" " if unicodedata.category(c) == "Zs" else c for c in text)
    return spaced.replace("“", '"').replace("”", '"').replace("−", "-")


def plain(value: Any) -> Any:
    """A copy in the types that TOML gives, so that NumPy numbers, tuples and paths work too."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if getattr(value, "shape", None) == () else value


def texts_in(value: Any) -> Iterator[str]:
    """Every text among some settings' values, however deep in tables and lists."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)


def key_parts(key: str) -> list[str]:
    if re.fullmatch(r"[\w.]+", key, re.ASCII):
        return key.split(".")
    try:
        nested: Any = tomllib.loads(f"{key} = 0")
    except tomllib.TOMLDecodeError:
        return key.split(".")
    parts = []
    while isinstance(nested, dict) and len(nested) == 1:
        ((part, nested),) = nested.items()
        parts.append(part)
    return parts or [key]


def assign(table: dict[str, Any], parts: list[str], value: Any, key: str) -> None:
    """Set one dotted key in `table`. A table value is merged in, and any other value replaces."""
    head, *rest = parts
    old = table.get(head)
    if not rest and not isinstance(value, dict):
        table[head] = value
    elif not rest:
        for name, item in value.items():
            assign(table, [head, name], item, f"{key}.{name}")
    elif head in LISTS and (old is None or isinstance(old, list)):
        _assign_entry(table.setdefault(head, []), head, rest, value, key)
    else:
        if not isinstance(old, dict):
            # A single number stays in force for the labels that the override leaves out.
            table[head] = {"*": old} if isinstance(old, int | float) else {}
        assign(table[head], rest, value, key)


def _assign_entry(entries: list[Any], head: str, parts: list[str], value: Any, key: str) -> None:
    """Set a key in a list of tables. `shock.N.KEY` counts from 0, and a lone entry needs no N."""
    if parts[0].isdecimal():
        position, parts = int(parts[0]), parts[1:]
    elif len(entries) <= 1:
        position = 0
    else:
        raise InputError(f"{key}: there are {len(entries)}. Say which, as in {head}.0.{parts[0]}.")
    if position > len(entries):
        raise InputError(f"{key}: they count from 0, and the next is {head}.{len(entries)}.")
    if position == len(entries):
        entries.append({})
    if not parts or not isinstance(entries[position], dict):
        entries[position] = value
        return
    if parts[0] in MODES:
        entries[position] = {k: v for k, v in entries[position].items() if k not in MODES}
    assign(entries[position], parts, value, key)
