"""Benefits, which are fixed in real terms for each person who draws them."""

from collections import defaultdict

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.people import population_growth, workforce
from scotmod.models.interface import NOT_NEGATIVE
from scotmod.solver.system import Term


def benefits(m: Economy) -> None:
    """Out-of-work benefits follow unemployment, pensions are fixed, and others follow population.

    Governments pay for each in their base-year shares. A shock to `benefits` is a new payment, by
    the devolved government if there is one.
    """
    sam, paid = m.benchmark.sam, m.benchmark.flows["benefit"]
    spent: dict[str, Term] = defaultdict(float)
    jobless, jobless_residents = _unemployed(m)
    for (h, account), amount in paid.items():
        more = migrants = 0
        if sam.kinds[account] == "out_of_work_benefits":
            more = m.benefits_follow_unemployment * (jobless - 1)
            migrants = m.benefits_follow_unemployment * (jobless - jobless_residents)
        elif sam.kinds[account] == "other_benefits":
            more = migrants = m.benefits_follow_population * population_growth(m, h)
        m.pay(account, h, m.cpi * amount * (1 + more))
        spent[account] += m.cpi * amount * (1 + more)
        m.tax_system.to_migrants[h] += m.cpi * amount * migrants
    funding = m.benchmark.flows["benefit_funding"]
    for (account, government), amount in funding.items():
        m.pay(government, account, amount / m.benchmark.start["income"][account] * spent[account])

    base = {h: sum(v for (to, _), v in paid.items() if to == h) for h in m.households}
    m.exogenous("benefits_set", m.households, value=base)
    m.shockable("benefits", m.benefits_set, m.volume, NOT_NEGATIVE, is_amount=True)
    account = [*[a for a in m.with_kind("other_benefits") if a in spent], *spent][0]
    government = [*m.with_kind("devolved"), *m.with_role("government")][0]
    for h in m.households:
        new = m.cpi * (m.benefits_set[h] - base[h])
        m.pay(government, account, new)
        m.pay(account, h, new)


def _unemployed(m: Economy) -> tuple[Term, Term]:
    """The number unemployed, and the number without net migrants, each over the base year's."""
    base = {
        z: m.base_employment[z] / m.pay_per_worker[z] * rate / (1 - rate)
        for z, rate in m.base_unemployment_rate.items()
    }
    now = {z: m.unemployment_rate[z] * m.labour_force[z] / m.pay_per_worker[z] for z in base}
    residents = sum(count / workforce(m, z) for z, count in now.items())
    return sum(now.values()) / sum(base.values()), residents / sum(base.values())
