"""Checks on a costing: against HMRC's figures, and against taxpayers taken one at a time."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from scotmod.calibration.income_tax.incomes import Evidence
from scotmod.calibration.income_tax.schedules import Schedule, tax_years, year_name
from scotmod.models.income_tax.costing import Taxpayers
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.studies.income_tax.record import RANGES, Figures

_FIT, _OUTTURN = 0.01, 0.05
"""The relative gaps allowed from HMRC's survey, which is fitted, and from the outturn."""
_RICHEST = 1e60
"""Where the sum over a Pareto tail stops."""


def adding_up(before: Figures, after: Figures) -> Check:
    by_income = sum(after["tax_by_income", r] - before["tax_by_income", r] for r in RANGES)
    by_band = after["liabilities", ""] - before["liabilities", ""]
    static = after["revenue_change", "static"]
    gap = max(abs(by_income - static), abs(by_band - static)) / max(abs(static), 1)
    return Check("The changes by band and by income sum to the static yield", gap, "static")


def against_survey(evidence: Evidence, year: int) -> Check:
    survey = evidence.nearest(year, by_band=True)
    assert survey.taxed
    assert survey.liabilities
    schedule = tax_years()[survey.year].schedule
    people, incomes = survey.taxed.slices(schedule.kinks)
    ours = float(people @ schedule.tax(incomes)) / 1e6
    detail = f"£{ours:,.0f}m against £{survey.liabilities:,.0f}m in {year_name(survey.year)}"
    name = "The fitted incomes give HMRC's liabilities, within 1%"
    return Check(name, abs(ours / survey.liabilities - 1), detail, _FIT)


def against_outturn(before: Figures, year: int, income_scale: float) -> Check:
    name, outturn = "Revenue is within 5% of HMRC's outturn", tax_years()[year].outturn
    if outturn is None or income_scale != 1:
        why = "incomes are scaled" if outturn else f"none is bundled for {year_name(year)}"
        return Check(name, None, why)
    ours = before["revenue", ""]
    return Check(name, abs(ours / outturn - 1), f"£{ours:,.0f}m against £{outturn:,.0f}m", _OUTTURN)


def one_at_a_time(taxpayers: Taxpayers, new: Schedule, after: Figures) -> Check:
    """Check the yield against thousands of single tax bills, summed by Gaussian quadrature."""
    old, shape = taxpayers.schedule, taxpayers.incomes
    breaks = [*old.kinks, *new.kinks, *taxpayers.response.limits, *shape.knots, _RICHEST]
    nodes, weights = np.polynomial.legendre.leggauss(4)
    totals = np.zeros(2)
    for low, high in pairwise(np.unique(np.log(np.clip(breaks, 1, None)).round(9))):
        for start, end in pairwise(np.linspace(low, high, 2 + int(2 * (high - low)))):
            incomes = np.exp(start + (end - start) * (nodes + 1) / 2)
            people = shape.at(incomes) * incomes * weights * (end - start) / 2
            totals += people @ [_changes(taxpayers, new, income) for income in incomes.tolist()]
    gaps = {
        part: abs(total / 1e6 - after["revenue_change", part]) / max(abs(total) / 1e6, 1)
        for part, total in zip(("static", "behaviour"), totals.tolist(), strict=True)
    }
    worst = max(gaps, key=gaps.__getitem__)
    return Check("Taxpayers taken one at a time give the same yield", gaps[worst], worst, 1e-5)


def _changes(taxpayers: Taxpayers, new: Schedule, income: float) -> tuple[float, float]:
    """One person's static change in tax, and the change from their response."""
    old, nics, response = taxpayers.schedule, taxpayers.nics, taxpayers.response
    static, step = _bill(new, income) - _bill(old, income), 1e-9 * income
    before, after = ((_bill(s, income + step) - _bill(s, income)) / step for s in (old, new))
    kept = 1 - (nics.main_rate if income <= nics.limit else nics.upper_rate)
    which = bisect_left(response.limits.tolist(), income)
    growth = response.elasticities[which] * ((kept - after) / (kept - before) - 1)
    (old_start, old_rate), (new_start, new_rate) = _top_band(old, income), _top_band(new, income)
    in_top_band = _taxable(old, income) - _taxable(old, max(old_start, new_start))
    lost = response.factors[which] * (static - (new_rate - old_rate) * in_top_band)
    return static, max(growth, -1) * _taxable(old, income) * after - lost


def _top_band(schedule: Schedule, income: float) -> tuple[float, float]:
    bands = zip(schedule.thresholds, schedule.rates, strict=True)
    return [(0.0, 0.0), *(band for band in bands if income > band[0])][-1]


def _taxable(schedule: Schedule, income: float) -> float:
    allowance = max(schedule.allowance - max(income - 100_000, 0) / 2, 0)
    return max(income - allowance, 0)


def _bill(schedule: Schedule, income: float) -> float:
    """One person's tax bill, worked out from the top band down."""
    left, tax = _taxable(schedule, income), 0.0
    for threshold, rate in zip(schedule.thresholds[::-1], schedule.rates[::-1], strict=True):
        in_band = max(left - _taxable(schedule, threshold), 0)
        left, tax = left - in_band, tax + rate * in_band
    return tax
