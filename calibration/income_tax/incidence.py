"""Which of a SAM's household groups and skills pay the tax on each income.

No table links taxpayers to either, so both links are assumed. Each matches the SAM's totals.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from scotmod.calibration.income_tax.incomes import bundled_evidence
from scotmod.calibration.income_tax.schedules import Schedule, tax_years, year_name
from scotmod.data.fiscal.incomes import Figures
from scotmod.data.sam.matrix import Sam
from scotmod.data.sam.regions import NEIGHBOURS, REST

_CUTS = np.concatenate([[1, 2e3, 4e3, 6e3], np.geomspace(7e3, 3e5, 48), [4e5, 6e5, 1e6]])
_CORRELATION = 0.7
"""Assumed, between a taxpayer's rank by income and the rank of their household."""
_SAME_ECONOMY = (0.9, 1.15)
"""A SAM whose tax is between these multiples of the costing's is taken to be Scotland's, in £m."""
_REST = (
    "The rest of the UK's incomes are assumed to be spread like Scotland's, which overstates the "
    "basic band and understates the top one. Its bands are the UK's for {}"
)


@dataclass(frozen=True)
class Incidence:
    """Weights that turn a change in the tax at each of `incomes`, in £, into a change in a rate.

    A household group's rate is on its whole income, and a skill's on its taxpayers' incomes.
    """

    schedule: Schedule
    incomes: Figures
    households: dict[str, Figures]
    skills: dict[str, Figures]
    note: str


def tax_by_household(sam: Sam) -> dict[str, float]:
    """What each group that pays any income tax pays."""
    paid = sam.table.loc[sam.with_kind("income_tax"), sam.with_role("household")].sum()
    return {str(h): float(amount) for h, amount in paid.items() if amount > 0}


def schedule_for(sam: Sam) -> Schedule:
    """Scotland's, or the UK's for the rest of the UK."""
    known = tax_years()[_tax_year(sam)]
    return known.rest_of_uk if _is_rest_of_uk(sam) else known.schedule


def _tax_year(sam: Sam) -> int:
    """The tax year that starts in the SAM's year, or else the nearest that is known."""
    return min(tax_years(), key=lambda known: abs(known - (sam.year or 0)))


def _is_rest_of_uk(sam: Sam) -> bool:
    return NEIGHBOURS[REST] in sam.with_role("rest_of_uk") and not sam.with_kind("devolved")


def incidence(sam: Sam) -> Incidence:
    year, schedule, is_rest = _tax_year(sam), schedule_for(sam), _is_rest_of_uk(sam)
    paid, devolved = tax_by_household(sam), sam.with_kind("devolved")
    people, incomes = _points(year, schedule)
    tax, payers = people * schedule.tax(incomes), people * (incomes > schedule.allowance)

    kept = float(sam.table.loc[devolved, sam.with_kind("income_tax")].to_numpy().sum())
    size = (kept if kept > 0 else sum(paid.values())) / (tax.sum() / 1e6)
    is_same = sam.year == year and _SAME_ECONOMY[0] < size < _SAME_ECONOMY[1]
    money = (1.0 if is_same else size) / 1e6
    groups = _household_shares(sam, payers, tax)
    return Incidence(
        schedule,
        incomes,
        {h: money * people * share / sam.table[h].sum() for h, share in groups.items()},
        {
            z: people * share / ((payers * share) @ incomes)
            for z, share in _skill_shares(sam, payers, incomes).items()
        },
        (_REST if is_rest else "Income tax bands are Scotland's for {}").format(year_name(year))
        + ", which is not the SAM's year" * (sam.year != year)
        + ", with yields scaled to the SAM's income tax" * (not is_same)
        + ". Which household groups and skills pay in each band is assumed.",
    )


def _points(year: int, schedule: Schedule) -> tuple[Figures, Figures]:
    """The people and mean income in about 60 ranges, none of which spans a threshold."""
    cuts = np.union1d(_CUTS, schedule.kinks)
    people, incomes = bundled_evidence().incomes(year).slices(cuts)
    ranges = np.searchsorted(cuts, incomes) - 1
    counts = np.bincount(ranges, people).astype(float)
    return counts, np.bincount(ranges, people * incomes) / counts


def _scores(weights: Figures) -> Figures:
    """For ranked groups of these sizes, the standard normal quantile at each one's midpoint."""
    return np.asarray(
        scipy.special.ndtri(((weights.cumsum() - weights / 2) / weights.sum()).clip(min=0.01))
    )


def _household_shares(sam: Sam, payers: Figures, tax: Figures) -> dict[str, Figures]:
    """Each group's share of the people at each income, so that its share of tax is the SAM's.

    Groups are ranked by income a head or, with no populations, by their rate of tax.
    """
    paid, income = tax_by_household(sam), sam.table.sum()
    heads = sam.population or dict.fromkeys(paid, 1.0)
    homes = sorted(
        paid, key=lambda h: income[h] / heads[h] if sam.population else paid[h] / income[h]
    )
    wanted = np.array([paid[h] for h in homes]) / sum(paid.values())
    ranks = np.outer(_scores(payers), _scores(np.array([heads[h] for h in homes], float)))
    shares = scipy.special.softmax(ranks * _CORRELATION / (1 - _CORRELATION**2), axis=1)
    for _ in range(500):
        shares *= wanted / (tax @ shares / tax.sum())
        shares /= shares.sum(axis=1, keepdims=True)
    return dict(zip(homes, shares.T, strict=True))


def _skill_shares(sam: Sam, payers: Figures, incomes: Figures) -> dict[str, Figures]:
    """Each skill's share of the people at each income: a logit in log income that gives the SAM's
    shares of jobs and of pay. With no count of jobs, every skill has the same incomes.
    """
    from scipy.optimize import least_squares

    skills = sam.with_role("labour")
    pay = sam.table.loc[skills, sam.with_role("sector")].sum(axis=1).to_numpy()
    jobs = pay if sam.employment is None else sam.employment[skills].sum().to_numpy()
    wanted = np.array([jobs / jobs.sum(), pay / pay.sum()])
    weights = np.array([payers / payers.sum(), payers * incomes / (payers @ incomes)])
    terms = np.column_stack([np.ones(len(incomes)), np.log(incomes / (weights[0] @ incomes))])

    def shares(unknowns: Figures) -> Figures:
        return np.asarray(scipy.special.softmax(terms @ unknowns.reshape(2, -1), axis=1))

    found = least_squares(
        lambda unknowns: np.append(weights @ shares(unknowns) / wanted - 1, 1e-4 * unknowns),
        np.zeros(wanted.size),
    )
    return dict(zip(skills, shares(found.x).T, strict=True))
