"""How a result is best read: as a level, a difference or a per cent change."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

LONG_RUN = "long_run"
REGION_COLUMNS = {
    "scotland": "Scotland",
    "through_ruk": "Of which: through the rest",
    "ruk": "Rest of the UK",
    "uk": "UK",
}
"""The figures of a two-region run's table "Regions", with their headings."""


def percent_change(
    baseline: NDArray[np.float64], value: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The per cent change from the baseline, or NaN where a value has moved from zero."""
    base = np.where(baseline != 0, baseline, np.where(value == 0, 1.0, np.nan))
    return 100 * (value - baseline) / base + 0.0


def change_measure(about: Mapping[str, str]) -> tuple[str, str]:
    """The column and unit for a change in the variable that `about` describes."""
    if about["kind"] == "rate":
        return "change", "points"
    is_signed = about["kind"] in ("balance", "debt", "gain")
    return ("change", about["units"]) if is_signed else ("pct_change", "%")


def shown_measure(info: Mapping[str, Any], variable: str) -> tuple[str, str]:
    """The column and unit that a run leads with: a change or, with no shock, the level."""
    about, is_level = info["variables"][variable], info["layout"]["shows"] == "levels"
    return ("value", about["units"]) if is_level else change_measure(about)


def axis_title(info: Mapping[str, Any], variable: str) -> str:
    column, unit = shown_measure(info, variable)
    return (unit or "Level") if column == "value" else f"Change from baseline, {unit}".strip(", ")


def is_headline(layout: Mapping[str, Any], variable: str, index: str) -> bool:
    indices = layout.get("headline_indices", {}).get(variable, [index])
    return variable in layout["headline"] and index in indices


def ends(layout: Mapping[str, Any]) -> dict[str, str]:
    """The first and last of the summary's periods, by their headings."""
    columns = list(layout["columns"].items())
    return dict([columns[0], columns[-1]])


def decimals(unit: str, value: float = 0.0) -> int:
    """The decimal places to show: 3 for an index, 2 for per cent or points, 1 for most amounts."""
    if not unit and abs(value) >= 1e5:
        return 0
    if unit.startswith("%") or unit == "points":
        return 2
    return 3 if unit.startswith("index") else {"": 3, "£": 0, "people": 0}.get(unit, 1)
