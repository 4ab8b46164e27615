"""What was devolved in each year, where the ONS's regional public finances do not say.

The shares are from Government Expenditure and Revenue Scotland (GERS) 2018-19.
"""

from __future__ import annotations

from collections.abc import Mapping

SPENDING = {
    "common_services": 0.68,
    "international": 0.0,
    "debt_interest": 0.0,
    "defence": 0.0,
    "public_order": 0.92,
    "enterprise": 0.62,
    "science": 0.0,
    "employment": 0.0,
    "agriculture": 0.99,
    "transport": 0.66,
    "environment": 0.79,
    "housing": 1.0,
    "health": 0.99,
    "recreation": 0.71,
    "education": 1.0,
    "social_protection": 1.0,
    "eu": 0.0,
    "adjustments": 0.92,
}
"""The share of each function that the Scottish Government, councils and their corporations spend
(Table 3.8). Social protection is without benefits, and the rest of it is taken to be councils'."""

_INCOME_TAX = {(2016, 4): 0.4, (2017, 4): 0.5}
"""What each step added to the devolved share, by its year and month. Tax on all but savings and
dividends is 90% of the whole (Table 4.1). The 10p of each rate in 2016-17 is assumed to be 40%."""
_BENEFITS = {(2013, 4): 0.005, (2018, 9): 0.013, (2020, 4): 0.13}
"""The same for benefits: councils' welfare fund and housing payments (Table 4.5), carer's
allowance, and disability benefits (Table 4.6), each over all benefits in 2018."""


def income_tax_share(year: int) -> float:
    return _in_force(_INCOME_TAX, year)


def benefits_share(year: int) -> float:
    return _in_force(_BENEFITS, year)


def _in_force(steps: Mapping[tuple[int, int], float], year: int) -> float:
    """The year's devolved share. A step within the year counts only for its remaining months."""
    return sum(
        share * min(max(year - start + (13 - month) / 12, 0.0), 1.0)
        for (start, month), share in steps.items()
    )
