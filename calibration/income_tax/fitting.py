"""From HMRC's tables to distributions of total income, and of the income that Scotland taxes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scotmod.calibration.income_tax.distribution import Distribution
from scotmod.calibration.income_tax.schedules import tax_years, year_name
from scotmod.data.errors import InputError
from scotmod.data.fiscal.incomes import Figures, Survey, rounding

_SAMPLING_ERROR = 0.005
"""Assumed for each published figure, as a share of it. It is added to the figure's rounding."""
_TURN = 1.0
"""Assumed: the usual change, from knot to knot, in the slope of the density in logs."""
_BEND = 0.05
"""Assumed: the usual change, from knot to knot, in the log of the ratio of the two densities."""
_THINNEST_TAIL, _FATTEST_TAIL = 5.0, 1.1


class Fitted(NamedTuple):
    """One survey. `taxed` leaves out savings, dividends and reliefs, and needs Table 3.16.

    `earned` is the share of pay, profits and pensions in total income, and `liabilities` is
    Table 3.16's tax, in £m.
    """

    year: int
    total: Distribution
    earned: float
    taxed: Distribution | None = None
    liabilities: float | None = None


def fit_survey(survey: Survey, place: str) -> Fitted:
    total = _fit_total(survey)
    if not survey.band_tax or survey.year not in tax_years():
        return Fitted(survey.year, total, survey.earned)
    bands = tax_years()[survey.year].schedule.bands
    if not set(survey.band_tax) == set(survey.band_people) == set(bands):
        raise InputError(
            f"{place}: Table 3.16 does not have the bands of {year_name(survey.year)}, which are "
            f"{', '.join(bands)}. Restore the table as it was published."
        )
    taxed = _fit_taxed(survey, total)
    return Fitted(survey.year, total, survey.earned, taxed, sum(survey.band_tax.values()))


def _fit_total(survey: Survey) -> Distribution:
    """Fit the people and the income in each range, with a penalty on roughness.

    There is a knot at each end of a range, and one within it.
    """
    limits = survey.limits
    knots = np.sort(np.append(limits, np.sqrt(limits[:-1] * limits[1:]).round()))

    def misses(found: Distribution) -> Figures:
        people, incomes = found.slices(limits)
        ranges = np.arange(len(knots)) // 2
        fitted = [np.bincount(ranges, part) for part in (people / 1e3, people * incomes / 1e6)]
        slopes = np.diff(np.log(found.density)) / np.diff(np.log(knots))
        errors = _errors(np.ravel(fitted), np.append(survey.people, survey.income))
        return np.append(errors, np.diff(slopes) / _TURN)

    level = 1e3 * survey.people / np.diff(limits, append=2 * limits[-1])
    return _nearest(Distribution(knots, np.interp(knots, limits, level), 2.0), misses)


def _fit_taxed(survey: Survey, total: Distribution) -> Distribution:
    """Fit the people and the tax in each band, staying close to the shape of total income."""
    schedule = tax_years()[survey.year].schedule
    published = [part[b] for part in (survey.band_people, survey.band_tax) for b in schedule.bands]

    def misses(found: Distribution) -> Figures:
        people, incomes = found.slices(schedule.kinks)
        tax = people @ schedule.in_bands(incomes) * schedule.rates / 1e6
        fitted = np.append(people @ schedule.is_top_band(incomes) / 1e3, tax)
        bends = np.append(np.diff(np.log(found.density / total.density)), found.tail - total.tail)
        return np.append(_errors(fitted, np.array(published)), bends / _BEND)

    return _nearest(total, misses)


def _errors(fitted: Figures, published: Figures) -> Figures:
    """The gaps from the published figures, in standard errors."""
    spread = np.hypot(rounding(published) / np.sqrt(3), _SAMPLING_ERROR * published)
    return np.asarray((fitted - published) / spread)


def _nearest(start: Distribution, misses: Callable[[Distribution], Figures]) -> Distribution:
    from scipy.optimize import least_squares

    def shaped(unknowns: Figures) -> Distribution:
        return Distribution(start.knots, np.exp(unknowns[:-1]), float(unknowns[-1]))

    free = np.full(len(start.knots), np.inf)
    found = least_squares(
        lambda unknowns: misses(shaped(unknowns)),
        np.append(np.log(start.density), start.tail),
        bounds=(np.append(-free, _FATTEST_TAIL), np.append(free, _THINNEST_TAIL)),
    )
    return shaped(found.x)
