"""A costing as results: the figures, their labels, and how the report lays them out."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from scotmod.calibration.income_tax.schedules import Schedule
from scotmod.models.income_tax.costing import Taxpayers
from scotmod.scenarios.studies.study import About

Figures = dict[tuple[str, str], float]
_LIMITS = (15, 20, 30, 40, 50, 70, 100, 150, 200)
"""HMRC's ranges of income, in £000."""
RANGES = [
    f"under_{_LIMITS[0]}k",
    *(f"{low}k_to_{high}k" for low, high in pairwise(_LIMITS)),
    f"over_{_LIMITS[-1]}k",
]
VARIABLES = {
    "revenue_change": About("Change in revenue", "£m", "balance"),
    "revenue": About("Revenue, after taxpayers respond", "£m", "balance"),
    "response": About("Revenue from each response", "£m", "balance"),
    "liabilities": About("Tax charged in each band, before any response", "£m", "balance"),
    "taxpayers": About("Taxpayers by highest band, before any response", "people", "gain"),
    "tax_by_income": About("Tax by range of income, before any response", "£m", "balance"),
    "tax_per_person": About("Tax a person, by income", "£", "balance"),
    "people_by_income": About("People who pay under either schedule, by income", "people", "gain"),
    "people_affected": About("People whose tax changes", "people", "gain"),
    "income_tax_band_rate": About("Rate", "%", "rate"),
    "income_tax_threshold": About("Income at which the band starts", "£", "balance"),
}
PERIOD = "1"
"""The label of the only period. It is the same in every tax year, so sweeps can compare years."""
_HALF_PENNY = 0.005


def figures(taxpayers: Taxpayers, new: Schedule) -> tuple[Figures, Figures]:
    """Every result before the change and after it, by variable and index."""
    limits = 1e3 * np.array(_LIMITS)
    cost = taxpayers.cost(new, limits)
    people, incomes = cost.people, cost.incomes
    pays = incomes > min(taxpayers.schedule.allowance, new.allowance)
    in_range = np.eye(len(RANGES))[np.searchsorted(limits, incomes)] * (people * pays)[:, None]
    counts = in_range.sum(axis=0)

    def results(schedule: Schedule, changed: float) -> Figures:
        static, behaviour = changed * cost.total(cost.static), changed * cost.total(cost.behaviour)
        bands, paid = schedule.bands, schedule.tax(incomes) @ in_range
        by_band = people @ schedule.in_bands(incomes) * schedule.rates / 1e6
        tops = people @ schedule.is_top_band(incomes)
        parts: dict[str, Any] = {
            "revenue_change": {"net": static + behaviour, "static": static, "behaviour": behaviour},
            "revenue": {"": cost.total(cost.tax) + static + behaviour},
            "response": {
                "marginal": changed * cost.total(cost.marginal),
                "average": changed * cost.total(cost.average),
            },
            "liabilities": zip(("", *bands), (by_band.sum(), *by_band), strict=True),
            "taxpayers": zip(("", *bands), (tops.sum(), *tops), strict=True),
            "tax_by_income": zip(RANGES, paid / 1e6, strict=True),
            "tax_per_person": zip(RANGES, paid / counts.clip(min=1e-9), strict=True),
            "people_by_income": zip(RANGES, counts, strict=True),
            "people_affected": {
                "pay_more": changed * people @ (cost.static > _HALF_PENNY),
                "pay_less": changed * people @ (cost.static < -_HALF_PENNY),
            },
            "income_tax_band_rate": zip(bands, 100 * schedule.rates, strict=True),
            "income_tax_threshold": zip(bands, schedule.thresholds, strict=True),
        }
        return {
            (name, index): float(value) + 0.0
            for name, part in parts.items()
            for index, value in dict(part).items()
        }

    return results(taxpayers.schedule, 0.0), results(new, 1.0)


def tables(before: Figures, after: Figures, bands: tuple[str, ...]) -> dict[str, pd.DataFrame]:
    """The two schedules side by side, and who pays."""

    def column(found: Figures, name: str, labels: Any) -> Any:
        return np.array([found[name, label] for label in labels])

    sides = {"before": before, "after": after}
    named = {"income_tax_threshold": "Starts at, £", "income_tax_band_rate": "Rate, %"}
    named |= {"taxpayers": "Taxpayers", "liabilities": "Tax, £m"}
    by_band = {
        f"{heading} ({side})": column(found, name, bands)
        for name, heading in named.items()
        for side, found in sides.items()
    }
    by_income = {"People": column(before, "people_by_income", RANGES)}
    for name, heading in {"tax_by_income": "tax, £m", "tax_per_person": "tax a person, £"}.items():
        by_income[heading.capitalize()] = column(before, name, RANGES)
        by_income[f"Change in {heading}"] = column(after, name, RANGES) - column(
            before, name, RANGES
        )
    return {
        "Bands": pd.DataFrame({"Band": bands} | by_band),
        "Who pays": pd.DataFrame({"Income": RANGES} | by_income),
    }


def layout(year: str, bands: tuple[str, ...], *, is_shocked: bool) -> dict[str, Any]:
    changes = ["revenue_change", "people_affected", "tax_per_person"]
    return {
        "columns": {"Tax year": PERIOD},
        "shows": "changes" if is_shocked else "levels",
        "subject": f"Scottish income tax in {year}" + ", after taxpayers respond," * is_shocked,
        "headline": changes if is_shocked else ["revenue", "taxpayers"],
        "footnote": "Direct effects on Scottish income tax alone. Who pays is before any response.",
        "charts": [],
        "breakdowns": {
            "Who pays": {"tax_per_person": RANGES, "tax_by_income": RANGES},
            "Bands": {"liabilities": list(bands)},
        },
    }
