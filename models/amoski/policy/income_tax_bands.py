"""Income tax by band and threshold."""

from __future__ import annotations

from itertools import accumulate

from pyomo.core import exp, log, sqrt, value

from scotmod.calibration.income_tax.incidence import incidence, schedule_for
from scotmod.calibration.income_tax.schedules import TAPER, TAPER_START
from scotmod.models.amoski.economy import Economy
from scotmod.models.income_tax.levers import RATE, THRESHOLD, add_levers
from scotmod.solver.system import Term

_SPREAD = 0.02
"""How widely the people at an income point are spread about it, as a share of their income."""


def income_tax_bands(m: Economy) -> None:
    """A change of schedule is costed on base-year incomes, and becomes a rate for each household
    group and skill. The cost is static, since this model has its own responses.
    """
    add_levers(m, schedule_for(m.benchmark.sam))
    if not m.may_move(RATE, THRESHOLD):
        return
    found, (account,) = incidence(m.benchmark.sam), m.with_kind("income_tax")
    schedule, incomes = found.schedule, found.incomes.tolist()
    bands, points = schedule.bands, range(len(incomes))
    rates, allowance = m.income_tax_band_rate, m.income_tax_threshold[bands[0]]
    starts = dict(zip(bands, accumulate(m.income_tax_threshold.values(), _larger), strict=True))

    def taxable(income: Term) -> Term:
        """Income less the tapered allowance. It is negative below the allowance."""
        return income - _larger(allowance - TAPER * _larger(income - TAPER_START, 0), 0)

    @m.expression(bands)
    def band_start(m: Economy, band: str) -> Term:
        """Where a band starts, in taxable income. A threshold pushes up any that it passes."""
        return taxable(starts[band])

    usual_starts = [value(start) for start in m.band_start.values()]

    @m.expression(points)
    def extra_income_tax(m: Economy, k: int) -> Term:
        """For each person at an income point, in £: exact for rates, smoothed for thresholds."""
        own, spread = taxable(incomes[k]), _SPREAD * incomes[k]
        exact = schedule.in_bands(found.incomes[[k]])[0].tolist()
        extra = sum((rates[b] - rates[b].value) * x for b, x in zip(bands, exact, strict=True))
        if not m.may_move(THRESHOLD):
            return extra

        def above(excess: Term) -> Term:
            return spread * log(1 + exp(excess / spread))

        usual, pairs = value(own), zip(m.band_start.values(), usual_starts, strict=True)
        moved = [*(above(own - start) - above(usual - was) for start, was in pairs), 0]
        return extra + sum(rates[band] * (moved[b] - moved[b + 1]) for b, band in enumerate(bands))

    weights = found.households | found.skills

    @m.expression(list(weights))
    def band_surtax(m: Economy, payer: str) -> Term:
        """The change in a household group's or a skill's average rate."""
        return sum(w * m.extra_income_tax[k] for k, w in enumerate(weights[payer].tolist()))

    for h in found.households:
        m.tax_system.surtax("income_tax", h, account, m.band_surtax[h])
    for z in found.skills:
        m.tax_system.surtax("pay", ("income_tax", z), account, m.band_surtax[z])


def _larger(a: Term, b: Term) -> Term:
    """The larger of two sums in £, with the corner rounded by 5p."""
    return (a + b + sqrt((a - b) ** 2 + 0.01)) / 2
