"""SAMs in and out of files."""

from __future__ import annotations

import csv
from pathlib import Path

from scotmod.data.book import Book
from scotmod.data.bundled import BUNDLED_SAMS
from scotmod.data.delimited import guard
from scotmod.data.errors import InputError, suggest
from scotmod.data.files import PathLike, writing
from scotmod.data.records import Names, find_records
from scotmod.data.sam import Sam
from scotmod.data.sam_workbook import sam_workbook, with_sheets


def read_sam(source: PathLike, *, sheet: str | None = None) -> Sam:
    """A bundled SAM by its name, such as "scotland-2009", or a SAM from a file."""
    if isinstance(source, str) and source in BUNDLED_SAMS:
        return BUNDLED_SAMS[source]()
    if not Path(source).suffix and not Path(source).exists():
        raise InputError(f'No file or bundled SAM "{source}". {suggest(source, BUNDLED_SAMS)}')
    book = Book(source)
    table = find_records(book.grid(sheet or book.find("SAM") or book.sheets[0]), ["account"])
    accounts = Names("an account", [table.text(row, "account") for row in table.rows])
    return with_sheets(Sam(table.matrix(table.unique("account", accounts), accounts)), book)


def write_sam(sam: Sam, path: PathLike) -> None:
    """Write a SAM as a workbook (.xlsx), which keeps everything, or its bare table as .csv."""
    path = Path(path)
    ending = path.suffix.lower()
    if ending not in (".csv", ".xlsx"):
        raise InputError(f"{path}: end the name with .xlsx or .csv.")
    with writing(path) as scratch:
        if ending == ".xlsx":
            sam_workbook(sam).save(scratch)
            return
        with scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["account", *map(guard, sam.accounts)])
            for account, values in zip(sam.accounts, sam.table.to_numpy().tolist(), strict=True):
                writer.writerow([guard(account), *[value or 0 for value in values]])
