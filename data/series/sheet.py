"""The series in one sheet: dates down the side, under one or more headers.

Offices stack blocks under one header: levels and then growth rates, or people, men and women. A
block ends at a heading, at a new header, or where a date comes round again.
"""

from __future__ import annotations

import re
import warnings
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

from scotmod.data.errors import InputError
from scotmod.data.series.calendar import Calendar, find_calendar
from scotmod.data.series.dates import Span
from scotmod.data.series.figures import is_figure, is_missing, with_errors
from scotmod.data.sheets.cells import Cell, Grid, address, label
from scotmod.data.sheets.numbers import is_number, read_numbers, settle_decimal
from scotmod.data.sheets.spelling import fold
from scotmod.data.sheets.table_finding import filled_rows

_ABOUT = re.compile(
    r"title|(pre)?units?:?|(next )?release.*|important notes|source.*|(esa|sic).*(code|section)s?"
)
_FREQUENCY = re.compile(
    r"(annual|quarterly|monthly|(calendar |financial )?years?|quarters?|months?|outturn|"
    r"forecast|history)( data)?:?"
)
_DATE_HEADING = re.compile(r"(year|quarter|month|qtr|period|date|time|obs|cdid)s?")
_CODE = re.compile(r"[A-Z][A-Z0-9]{3}")
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")


class LeftOutWarning(UserWarning):
    """A file has a mistake in a part that may not be needed, and the rest of it was read."""


@dataclass
class SheetSeries:
    """One column of one block. `path` is its headers from the top, and `block` tells it
    from its twins. With a `fault` in its dates, it has no `values`.
    """

    grid: Grid
    column: int
    rows: dict[Span, int]
    path: tuple[str, ...]
    block: str = ""
    title: str = ""
    name: str = ""
    fault: InputError | None = None

    @cached_property
    def values(self) -> dict[Span, float]:
        """The figures that are there. A blank, a dash or a mark such as .. is missing, not zero."""
        if self.fault:
            raise self.fault
        rows = {
            s: r for s, r in self.rows.items() if not is_missing(self.grid.rows[r][self.column])
        }
        numbers = read_numbers(self.grid, list(rows.values()), [self.column])[:, 0]
        return dict(zip(rows, numbers.tolist(), strict=True))


@dataclass
class _Block:
    header: list[int]
    heading: str
    rows: list[int] = field(default_factory=list)
    fault: InputError | None = None


def _holds_figures(cells: list[Cell]) -> bool:
    """Errors count as figures, unless all else in the column is text."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not any(map(is_number, filled)) and any(isinstance(cell, str) for cell in filled):
        return False
    kinds = [is_figure(cell) for cell in filled]
    return any(kinds) and sum(kinds) >= len(kinds) / 4


def _words(cell: Cell) -> str:
    """A cell as a heading. X marks a missing figure, but as a heading it is a name."""
    text = label(cell)
    if not _NAME.fullmatch(text) and (is_missing(cell) or is_number(cell)):
        return ""
    return re.sub(r"\s*\[notes? [^]]*\]", "", text)


def read_sheet(grid: Grid) -> list[SheetSeries]:
    """Every series in the sheet, with names of their own. A sheet with no dates has none.

    A mistyped date in the first block is an error. In a later one, such as growth rates under
    levels, it is a warning until that block's figures are asked for.
    """
    calendar = find_calendar(with_errors(grid))
    if calendar is None:
        return []
    grid = calendar.grid
    columns = [c for c in range(grid.width) if c not in calendar.columns]
    body = list(calendar.spans)
    settle_decimal(grid, body, columns)
    figures = [c for c in columns if _holds_figures([grid.rows[r][c] for r in body])]
    keys = _key_columns(calendar, [c for c in columns if c not in figures])
    _refuse_unreadable_names(calendar, figures, keys)
    found: list[SheetSeries] = []
    blocks = _blocks(calendar, figures, split=not keys)
    for block in blocks:
        headers = _headers(grid, block.header, figures, calendar.columns)
        sides = {
            _words(grid.rows[r][c])
            for r in block.rows
            for c in columns
            if c < min(calendar.columns) and c not in figures
        } - {""}
        side = sides.pop() if len(sides) == 1 and not keys else ""
        groups: dict[str, dict[Span, int]] = {}
        for row in block.rows:
            name = " / ".join(filter(None, [label(grid.rows[row][c]) for c in keys]))
            groups.setdefault(name, {})[calendar.spans[row]] = row
        for name, rows in groups.items():
            for column, (path, title) in headers.items():
                if any(is_figure(grid.rows[r][column]) for r in rows.values()):
                    own = (
                        path
                        if not name
                        else (name,)
                        if len(headers) == 1
                        else (*path[:-1], f"{name} / {path[-1]}")
                    )
                    about = ", ".join(filter(None, [block.heading, side]))
                    found.append(
                        SheetSeries(grid, column, rows, own, about, title, fault=block.fault)
                    )
    whole = _named(found)
    first = set(blocks[0].rows)
    for series in whole:
        if series.fault and not first.isdisjoint(series.rows.values()):
            raise series.fault
    for fault in {s.block: s.fault for s in whole if s.fault}.values():
        warnings.warn(f"{fault} That block is left out.", LeftOutWarning, stacklevel=1)
    return whole


def _refuse_unreadable_names(calendar: Calendar, figures: list[int], keys: list[int]) -> None:
    """An error in a heading would give a series another name, or join it to another's."""
    grid, spans = calendar.grid, calendar.spans
    headings: list[int] = []
    first, last = min(spans), max(spans)
    for row in (r for r in filled_rows(grid) if r <= last):
        if row not in spans:
            headings += [] if any(is_number(grid.rows[row][c]) for c in figures) else [row]
            continue
        named = figures if row == first else [*calendar.columns, *figures]
        # Where several columns name a series, #N/A is a part that does not apply.
        parts = [c for c in keys if len(keys) == 1 or not is_missing(grid.rows[row][c])]
        for place in (*product(headings, named), *product([row], parts)):
            grid.text(*place)  # raises, naming the cell
        headings = []


def _key_columns(calendar: Calendar, candidates: list[int]) -> list[int]:
    """In a long table, the columns of text that say which series a line belongs to."""
    grid, spans = calendar.grid, calendar.spans
    full = [c for c in candidates if all(grid.rows[r][c] is not None for r in spans)]
    headed = [
        c for c in full if any(fold(label(grid.rows[r][c])) == "series" for r in range(min(spans)))
    ]
    if len(set(spans.values())) == len(spans):
        return headed[:1]
    for keys in [[c] for c in headed + full] + [candidates] if full else []:
        if len({(span, *[grid.rows[r][c] for c in keys]) for r, span in spans.items()}) == len(
            spans
        ):
            return keys
    return []


def _blocks(calendar: Calendar, figures: list[int], *, split: bool) -> list[_Block]:
    grid, last = calendar.grid, max(calendar.spans)
    blocks: list[_Block] = []
    header: list[int] = []
    between: list[int] = []
    heading, seen = "", set[Span]()
    for row in (r for r in filled_rows(grid) if r <= last):
        span = calendar.spans.get(row)
        if span is None:
            between.append(row)
            continue
        is_new = not blocks or (split and span in seen)
        if not blocks or any(_is_header(grid, r, figures) for r in between):
            header, heading, is_new = between, "", True
        if blocks and header is not between:
            lone = [
                text for r in between for text in _texts(grid, r)[:1] if not _CODE.fullmatch(text)
            ]
            if headings := [text for text in lone if not _FREQUENCY.fullmatch(fold(text))]:
                heading, is_new = headings[-1], True
        earlier = blocks[-1] if blocks else None
        if earlier and split and not between and (jump := _jump(calendar, earlier.rows, row)):
            if len(blocks) > 1:
                earlier.fault = earlier.fault or jump
            elif not is_new and span.first < calendar.spans[earlier.rows[-1]].first:
                warnings.warn(str(jump), stacklevel=1)
        if is_new:
            blocks.append(_Block(header, heading))
            seen = set()
        for line in between:
            owner = earlier if earlier and line - 1 in calendar.spans else blocks[-1]
            owner.fault = owner.fault or _bad_date(calendar, line, figures)
        blocks[-1].rows.append(row)
        seen.add(span)
        between = []
    if last + 1 < len(grid.rows):
        blocks[-1].fault = blocks[-1].fault or _bad_date(calendar, last + 1, figures)
    if blocks[0].fault:
        raise blocks[0].fault
    return blocks


def _jump(calendar: Calendar, above: list[int], row: int) -> InputError | None:
    """An error if quarters or months jump out of order, as when their year is mistyped."""
    grid, spans, column = calendar.grid, calendar.spans, calendar.columns[0]
    before, now = spans[above[-1]], spans[row]
    if len(calendar.columns) < 2 or before.months != now.months or now.months == 12:
        return None
    alike = [spans[r].first for r in above[-2:] if spans[r].months == now.months]
    step = now.first - before.first
    if abs(step) <= 12 and step * (alike[-1] - alike[0]) >= 0:
        return None
    given = next((r for r in reversed(above) if grid.rows[r][column] is not None), above[-1])
    problem = f"{now} follows {before}. Check the year here and in {_line(grid, given)}."
    return grid.error(row, column, problem)


def _line(grid: Grid, row: int) -> str:
    return f"column {address(0, row)[:-1]}" if grid.is_turned else f"row {row + 1}"


def _texts(grid: Grid, row: int) -> list[str]:
    """A row's different texts, if it has no figures."""
    cells = grid.rows[row]
    return (
        [] if any(map(is_figure, cells)) else list(dict.fromkeys(filter(None, map(_words, cells))))
    )


def _is_header(grid: Grid, row: int, figures: list[int]) -> bool:
    words = [
        text for c in figures if (text := _words(grid.rows[row][c])) and not _CODE.fullmatch(text)
    ]
    return len(set(words)) > 1 and not any(is_figure(grid.rows[row][c]) for c in figures)


def _bad_date(calendar: Calendar, row: int, figures: list[int]) -> InputError | None:
    """A line of figures beside the dates, labelled with digits or nothing, is a mistyped date."""
    grid, column = calendar.grid, calendar.columns[0]
    follows, precedes = row - 1 in calendar.spans, row + 1 in calendar.spans
    if not (follows or precedes) or not any(is_figure(grid.rows[row][c]) for c in figures):
        return None
    text = " ".join(filter(None, [label(grid.rows[row][c]) for c in calendar.columns[:2]]))
    is_summary = re.search(r"[A-Za-z]{5}|^\d{4} ?(-|to) ?\d+$", text)
    if re.search(r"\d", text) and not is_summary:
        problem = f'"{text}" is not a date. Write it as 2020, 2020Q1 or Jan-Mar 2020.'
        return grid.error(row, column, problem)
    if not text and follows and precedes:
        return grid.error(row, column, "these figures have no date. Give one, or delete the line.")
    if not text:
        line = _line(grid, row)
        grid.notes.append(f"{grid.place}: {line} has figures and no date, and was left out")
    return None


def _headers(
    grid: Grid, rows: list[int], figures: list[int], dates: list[int]
) -> dict[int, tuple[tuple[str, ...], str]]:
    """Each column's headers from the top, and its title if its name is an ONS code."""

    def corner(row: int) -> str:
        return fold(" ".join(label(cell) for cell in grid.rows[row][: dates[0] + 1]))

    def is_dated(row: int) -> bool:
        """Whether it heads the dates too, as a user's own row of names does."""
        heading = _DATE_HEADING.fullmatch(fold(label(grid.rows[row][dates[0]])))
        return bool(heading) and count(row) >= len(figures) / 2

    def count(row: int) -> int:
        return sum(bool(_words(grid.rows[row][c])) for c in figures)

    labelled = {corner(row): row for row in rows}
    named = [r for r in rows if count(r) and not _ABOUT.fullmatch(corner(r))]
    worded = [
        r
        for r in named
        if is_dated(r)
        or not all(_CODE.fullmatch(_words(grid.rows[r][c]) or "CODE") for c in figures)
    ]
    if "cdid" in labelled:
        titles = grid.rows[labelled.get("title", labelled["cdid"])]
        return {c: ((label(grid.rows[labelled["cdid"]][c]),), label(titles[c])) for c in figures}
    if not named:
        titles_above = [text for r in rows for text in _texts(grid, r)[:1]]
        lone = titles_above[-1] if titles_above and len(figures) == 1 else ""
        return {c: ((lone or f"column {address(0, c)[:-1]}",), "") for c in figures}

    def rank(row: int) -> tuple[bool, int, int, int]:
        """Rank candidate rows of names: fullest, then most varied, then highest in the sheet."""
        return is_dated(row), count(row), len({_words(grid.rows[row][c]) for c in figures}), -row

    main = max(worded or named, key=rank)
    levels = [
        r for r in (worded or named) if r == main or (not corner(r) and main - 3 <= r <= main + 1)
    ]
    texts = {row: [_words(cell) for cell in grid.rows[row]] for row in levels}
    for row in (r for r in levels if r < main):
        texts[row] = _at_group_starts(texts[row], texts[main])
    paths: dict[int, tuple[tuple[str, ...], str]] = {}
    above = dict.fromkeys(levels, "")
    # A wide table may give its dates again on the right.
    repeated = set(
        filter(_DATE_HEADING.fullmatch, [fold(t[c]) for t in texts.values() for c in dates])
    )
    for column in range(grid.width):
        for position, row in enumerate(levels):
            if texts[row][column]:
                above |= dict.fromkeys(levels[position:], "") | {row: texts[row][column]}
        own = [row for row in levels if texts[row][column]]
        last = main if main in own else max(own, default=-1)
        path = tuple(dict.fromkeys(above[row] for row in levels if row <= last and above[row]))
        if column in figures and not (path and fold(path[-1]) in repeated):
            paths[column] = (path or (f"column {address(0, column)[:-1]}",), "")
    return paths


def _at_group_starts(upper: list[str], names: list[str]) -> list[str]:
    """Where the names repeat in groups with one heading each, it may be anywhere above its
    group.
    """
    first = next(filter(None, names))
    starts = [column for column, name in enumerate(names) if name == first]
    groups = [list(filter(None, upper[a:b])) for a, b in pairwise([*starts, len(names)])]
    if len(starts) < 2 or any(len(group) != 1 for group in groups):
        return upper
    headings = {start: group[0] for start, group in zip(starts, groups, strict=True)}
    return [headings.get(column, "") for column in range(len(names))]


def _named(found: list[SheetSeries]) -> list[SheetSeries]:
    """Join the parts of each series, and give each the shortest name that is its alone."""
    whole: dict[tuple[tuple[str, ...], str, int], SheetSeries] = {}
    for part in found:
        series = whole.setdefault((part.path, part.block, part.column), part)
        series.fault = series.fault or part.fault
        if series is not part and (both := series.rows.keys() & part.rows.keys()):
            span = min(both, key=part.rows.__getitem__)
            line = _line(part.grid, series.rows[span])
            problem = f'"{part.path[-1]}" has {span} in {line} too. Keep one.'
            series.fault = series.fault or part.grid.error(part.rows[span], part.column, problem)
        series.rows = series.rows | {s: r for s, r in part.rows.items() if s not in series.rows}
    endings = Counter(
        path[-n:] for path in {s.path for s in whole.values()} for n in range(1, len(path) + 1)
    )
    twins = Counter((s.path, s.block) for s in whole.values())
    # A short heading, such as All or £m, needs those above it, unless every heading is a name.
    are_names = all(_NAME.fullmatch(path[-1]) and endings[path[-1:]] == 1 for path, _ in twins)
    for series in whole.values():
        tails = (series.path[-n:] for n in range(1, len(series.path) + 1))
        clear = (t for t in tails if endings[t] == 1 and (are_names or len("".join(t)) > 3))
        name = " / ".join(next(clear, series.path))
        place = f" (column {address(0, series.column)[:-1]})" * (
            twins[series.path, series.block] > 1
        )
        series.name = name + place + (f" [{series.block}]" if series.block else "")
    return list(whole.values())
