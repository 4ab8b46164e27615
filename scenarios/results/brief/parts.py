"""What a brief is made of, and what the briefs of all models share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.wording import amount, capital, listed, name_of, rounded

_NOISE = 1e-9
"""A change that is this small a share of its level is rounding error, and counts as none."""
_CODE = re.compile(r"\w_\w|[`=]|--|\b[A-Z]+\(|\w\.[a-z]{3,7}\b")
_FEW = 3


class Line(NamedTuple):
    """A row of a brief's table, with a value a column. NaN stands for none.

    `ranges` has the lowest and highest value over the sensitivity runs, for each column.
    """

    label: str
    unit: str
    values: Sequence[float]
    is_change: bool = True
    is_shown: bool = True
    ranges: Sequence[tuple[float, float]] = ()

    def text(self, value: float) -> str:
        """A value with its unit and, if it is a change, its sign."""
        if np.isnan(value):
            return ""
        if self.is_change and not value:
            return "no change"
        if not self.is_change and self.unit == "%":
            return f"{value:z.1f}%"
        if self.unit in ("jobs", "people") and abs(value) >= 1:
            value = round(value)
        unit = re.sub(r" (a year|a quarter|of GDP|of spending)$|^(jobs|people)$", "", self.unit)
        return "+" * bool(self.is_change and value > 0) + amount(value, unit)

    def cells(self) -> list[str]:
        """Each value, with its range in brackets on a second line."""
        texts = list(map(self.text, self.values))
        for k, (low, high) in enumerate(self.ranges):
            if texts[k]:
                ends = [self.text(end).replace("no change", "0").split()[0] for end in (low, high)]
                texts[k] += f"\n({' to '.join(dict.fromkeys(ends))})"
        return texts


@dataclass(frozen=True, kw_only=True)
class Brief:
    """A run in a page of plain English. Each field but the table's is a list of sentences.

    The first of the `lines`, in the column at `main`, is the figure that the brief leads with.
    """

    answer: Sequence[str]
    columns: Sequence[str]
    lines: Sequence[Line]
    main: int = -1
    footnote: Sequence[str] = ()
    gains: Sequence[str] = ()
    gains_heading: str = "Who gains and who loses"
    assumptions: Sequence[str] = ()
    title: str = ""
    changes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def shown(self) -> list[Line]:
        return [line for line in self.lines if line.is_shown]

    @property
    def sections(self) -> list[tuple[str, Sequence[str]]]:
        """The headed sections that follow the brief's table."""
        parts = [(self.gains_heading, self.gains), ("What the result rests on", self.assumptions)]
        return [part for part in parts if part[1]]

    def __str__(self) -> str:
        rows = [
            f"{line.label}: "
            + "; ".join(
                f"{' '.join(cell.split())} ({column})"
                for column, cell in zip(self.columns, line.cells(), strict=True)
                if cell
            )
            for line in self.shown
        ]
        parts = [[self.title], self.warnings, [" ".join(self.answer)]]
        parts += [["What was changed", *self.changes]] * bool(self.changes)
        parts += [[*rows, " ".join(self.footnote)], *[[h, *texts] for h, texts in self.sections]]
        return "\n\n".join("\n".join(part).strip() for part in parts if any(part))


def changes_in(
    results: Figures, variable: str, index: str = "", *, size: float = 0
) -> pd.DataFrame:
    """A result's `change` and `percent` change by period, with rounding error taken out.

    A balance may be near zero, so give it the `size` of the sums that it is the difference of.
    """
    path = results.path(variable, index)
    before, change = (path[column].to_numpy(float) for column in ("baseline", "change"))
    change = np.where(np.abs(change) <= _NOISE * np.maximum(np.abs(before), size), 0.0, change)
    percent = 100 * change / np.where(before > 0, before, np.nan)
    return pd.DataFrame({"change": change, "percent": percent}, path.index)


def higher(change: float, unit: str, percent: float | None = None, words: str = "") -> str:
    """A change in words, as in "£120m (0.07%) lower". `words` replace "higher lower"."""
    if not change:
        return "unchanged"
    share = "" if percent is None or np.isnan(percent) else f" ({amount(abs(percent), '%')})"
    return (
        f"{amount(abs(change), unit)}{share} {(words or 'higher lower').split()[int(change < 0)]}"
    )


def more(change: float, things: str) -> str:
    """A change in a count, in words, as in "1,200 fewer jobs"."""
    count = rounded(round(abs(change)) or abs(change))
    things = things.replace("jobs", "job").replace("people", "person") if count == "1" else things
    return f"{count} {'more' if change > 0 else 'fewer'} {things}"


def peak(path: pd.DataFrame, ends: Sequence[str]) -> str | None:
    """The period of the largest change, if that is clearly beyond those in the `ends`."""
    sizes = path["percent"].abs().dropna()
    if len(sizes) and sizes.max() > 1.05 * sizes.reindex(ends).max():
        return str(sizes.idxmax())
    return None


def span(setting: float | Mapping[str, float], scale: float = 1) -> str:
    """A parameter as text in per cent, or as a range if it differs by sector."""
    values = setting.values() if isinstance(setting, Mapping) else [setting]
    low, high = (amount(scale * pick(values), "%") for pick in (min, max))
    return low if low == high else f"{low} to {high}, by sector"


def sectors(results: Figures, period: str) -> list[str]:
    """How many sectors grow and shrink, and which most of all."""
    names = results.info["layout"].get("sectors", {})
    if len(names) < 2 or "output" not in results.info["variables"]:
        return []
    table = results.table
    rows = table[(table["period"] == period) & (table["variable"] == "output")].set_index("index")
    percent = rows["pct_change"].astype(float).reindex(list(names)).dropna()
    sides = {"rises": percent[percent > 100 * _NOISE], "falls": percent[percent < -100 * _NOISE]}
    found = []
    for verb, side in sides.items():
        largest = side.abs().nlargest(_FEW)
        which = listed([f"{name_of(j, names)} ({amount(v, '%')})" for j, v in largest.items()])
        count = (
            f"{'all' if len(side) == len(names) else f'{len(side)} of the'} {len(names)} sectors"
        )
        if len(side):
            found.append(f"{verb} in {count}{', most in' if len(side) > _FEW else ':'} {which}.")
    if not found:
        return ["No sector's output changes."]
    return [" ".join(f"{it} {text}" for it, text in zip(("Output", "It"), found, strict=False))]


def plain_notes(notes: Iterable[str]) -> list[str]:
    """The notes fit for a brief: no warnings, and none that names a key, command or file."""
    return [note for note in notes if not note.startswith("Warning") and not _CODE.search(note)]


def plain_warnings(info: Mapping[str, list[str]], has_failed: bool) -> list[str]:
    """Each warning without its remedy, which is for whoever made the run."""
    found = ["This run failed one of its own checks, so do not rely on its figures."] * has_failed
    for note in (note for note in info["notes"] if note.startswith("Warning")):
        first, *rest = re.split(r"(?<=[.]) (?=[A-Z`])", note.removeprefix("Warning: "))
        kept = [capital(re.sub(r"(?<=\w)_(?=\w)", " ", first).replace("`", ""))]
        found.append(" ".join(kept + plain_notes(rest)))
    return found
