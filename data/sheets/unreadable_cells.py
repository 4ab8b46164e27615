"""Faults in an xlsx or ods sheet that calamine, the library that reads it, does not report.

It reads an error cell, or a formula with no stored value, as blank, and it allocates the whole
rectangle that a sheet spans. So each sheet's XML is looked over first.
"""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from scotmod.data.sheets.cells import (
    LARGE_SHEET,
    NO_STORED_VALUE,
    Extent,
    Unreadable,
    error_cell,
)

Faults = dict[tuple[int, int], Unreadable]

_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[ >/]|\st=["']e["']""")
_COLUMN_LETTERS = re.compile(rb"""\sr=["']([A-Z]+)""")
_ROW_NUMBER = re.compile(rb"""row\s[^>]*?\br=["'](\d+)""")
_ADDRESS = re.compile(r"([A-Z]+)(\d+)")


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _rows(xml: bytes, row_tag: str) -> Iterator[tuple[str, Element]]:
    """Each row, with the name of the table that it is in, if it has one."""
    table = ""
    for event, element in iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start":
            if element.tag.endswith("}table"):
                table = _attributes(element).get("name", "")
        elif _local(element.tag) == row_tag:
            yield table, element
            element.clear()


def xlsx_faults(archive: ZipFile, sheet: str, place: str) -> Faults:
    """The unreadable cells of a sheet. Raises if the sheet spans too many cells."""
    xml = _sheet_xml(archive, sheet)
    if not _FORMULA_OR_ERROR.search(xml) and _is_small(xml):
        return {}
    faults: Faults = {}
    stored: dict[tuple[int, int], str] = {}
    extent = Extent(place)
    for row, column, cell in _xlsx_cells(xml):
        extent.add(row, column)
        parts = {_local(part.tag): part.text or "" for part in cell}
        if cell.get("t") == "e":
            faults[row, column] = error_cell(parts.get("v", ""))
        elif "f" in parts and "is" not in parts:
            stored[row, column] = parts.get("v", "")
            if "v" not in parts or not (parts["v"] or cell.get("t") == "str"):
                faults[row, column] = NO_STORED_VALUE
    extent.check()
    # Some libraries store 0 for every formula and ask Excel to recalculate on opening.
    is_stale = any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in _workbook(archive))
    if is_stale and set(stored.values()) == {"0"}:
        faults |= dict.fromkeys(stored, NO_STORED_VALUE)
    return faults


def _is_small(xml: bytes) -> bool:
    """Whether the addresses in a sheet show, without parsing it, that it spans few cells."""
    rows = max(map(int, _ROW_NUMBER.findall(xml)), default=LARGE_SHEET)
    columns = [column_number(letters.decode()) for letters in set(_COLUMN_LETTERS.findall(xml))]
    return rows * (1 + max(columns, default=16383)) <= LARGE_SHEET


@lru_cache(maxsize=16_384)
def column_number(letters: str) -> int:
    """A is 0."""
    return sum((ord(c) - 64) * 26**k for k, c in enumerate(reversed(letters))) - 1


def xlsx_percentages(archive: ZipFile, sheet: str) -> set[tuple[int, int]]:
    """The numbers that are shown as percentages, and so are a hundredth of what they look."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    parts = {_local(part.tag): part for part in fromstring(archive.read("xl/styles.xml"))}
    formats = {"9", "10"} | {
        own.get("numFmtId")
        for own in parts.get("numFmts", [])
        if "%" in re.sub(r'"[^"]*"|\\.', "", own.get("formatCode", ""))
    }
    styles = [style.get("numFmtId") for style in parts.get("cellXfs", [])]
    shown = {str(k) for k, number in enumerate(styles) if number in formats}
    cells = _xlsx_cells(_sheet_xml(archive, sheet))
    return {(r, c) for r, c, cell in cells if cell.get("s") in shown and cell.get("t", "n") == "n"}


def _workbook(archive: ZipFile) -> list[tuple[str, dict[str, str]]]:
    elements = fromstring(archive.read("xl/workbook.xml")).iter()
    return [(_local(element.tag), _attributes(element)) for element in elements]


def _sheet_xml(archive: ZipFile, sheet: str) -> bytes:
    link = next(a["id"] for tag, a in _workbook(archive) if tag == "sheet" and a["name"] == sheet)
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(e.attrib["Target"] for e in links if e.attrib["Id"] == link)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _xlsx_cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    row = -1
    for _, element in _rows(xml, "row"):
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column += 1
            if match := _ADDRESS.fullmatch(cell.get("r", "")):
                row, column = int(match[2]) - 1, column_number(match[1])
            if len(cell):
                yield row, column, cell


def ods_faults(archive: ZipFile, place: str) -> dict[str, Faults]:
    """The unreadable cells of every sheet. Raises if the sheets span too many cells."""
    faults: dict[str, Faults] = {}
    next_row: dict[str, int] = {}
    extents: dict[str, Extent] = {}
    for table, element in _rows(archive.read("content.xml"), "table-row"):
        row, column = next_row.get(table, 0), 0
        next_row[table] = row + int(_attributes(element).get("number-rows-repeated", 1))
        extent = extents.setdefault(table, Extent(f'{place}, sheet "{table}"'))
        for cell in element:
            attributes = _attributes(cell)
            start, column = column, column + int(attributes.get("number-columns-repeated", 1))
            if "value-type" not in attributes and "formula" not in attributes:
                continue
            extent.add_block(range(row, next_row[table]), range(start, column))
            kinds = {value for name, value in cell.attrib.items() if name.endswith("value-type")}
            if "error" in kinds or not kinds:
                fault = error_cell("".join(cell.itertext())) if kinds else NO_STORED_VALUE
                cells = ((r, c) for r in range(row, next_row[table]) for c in range(start, column))
                faults.setdefault(table, {}).update(dict.fromkeys(cells, fault))
    for extent in extents.values():
        extent.check()
    return faults
