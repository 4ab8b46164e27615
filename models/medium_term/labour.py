"""The labour market: jobs and hours, occupations, supply, unemployment and migration
(section V).
"""

from pyomo.core import Set

from scotmod.models.medium_term.region import Region
from scotmod.solver.system import Equation, Term

_ROUNDED = 0.01
"""Keeps the wage curve defined if unemployment goes below zero, which a check then reports."""


def labour_demand(m: Region) -> None:
    """Output fixes the hours needed. Jobs follow with a lag, and average hours make up the rest."""
    m.variable("jobs", m.sectors, lower=0)
    lagged = {j: m.lag(m.jobs[j]) for j in m.sectors}

    @m.expression(m.sectors)
    def hours(m: Region, j: str) -> Term:
        """Hours needed, as an index: output over output an hour (the paper's equation 7a)."""
        return m.output[j] / float(m.base.output[j]) / m.efficiency[j]

    @m.equation(m.sectors, determines=m.jobs)
    def hiring(m: Region, j: str) -> Equation:
        """The index of jobs moves part of the way from last year's to the hours needed."""
        speed = m.employment_speed[j]
        return m.jobs[j] == m.hours[j] ** speed * lagged[j] ** (1 - speed)


def labour_supply(m: Region) -> None:
    """Men's participation is given. Women's has a trend, falls when unemployment rises, and is
    settled together with births.
    """
    m.index("participation", m.sexes)
    m.index("fertility")
    m.variable("birth_rate", lower=0)
    m.variable("labour_force", m.sexes, start=m.workforce, lower=0)

    @m.equation(m.sexes, determines=m.labour_force)
    def participating(m: Region, s: str) -> Equation:
        """The population by age, times its participation rates."""
        cycle = 1 - m.female_cycle * (m.unemployment_rate - m.base_unemployment_rate)
        women = m.grown(m.female_trend) * cycle * m.birth_rate**-m.births_effect
        response = women if s == "female" else 1
        return m.labour_force[s] == m.potential[s] * m.participation[s] * response

    @m.equation(determines=m.birth_rate)
    def childbearing(m: Region) -> Equation:
        """Births a woman, over the projection's: fewer when more women are in the labour force."""
        active = m.labour_force["female"] / m.potential["female"]
        return m.birth_rate == m.fertility * active**-m.births_response


def occupations(m: Region) -> None:
    """Jobs by occupation and sex (equation 8), scaled to the base year's unemployment rate.

    Each sector's mix of occupations has a trend, and moves away from those whose pay has risen. A
    shortage raises next year's pay in that occupation, and so the general wage. While unemployment
    stays below its base, the general wage keeps rising.
    """
    base, employed = m.base, 1 - m.base_unemployment_rate.value
    m.occupations = Set(initialize=list(base.occupations.columns))
    jobs = base.occupations.mul(base.jobs, axis="index")
    people = {"male": jobs * (1 - base.women), "female": jobs * base.women}
    people = {s: n * employed * m.workforce[s] / n.to_numpy().sum() for s, n in people.items()}
    pull = {s: (m.labour_force[s] / m.workforce[s]) ** m.sex_substitution for s in m.sexes}

    m.exogenous("occupation_pay", m.occupations, value=1.0)
    both = people["male"] + people["female"]

    @m.expression(m.occupations)
    def favour(m: Region, o: str) -> Term:
        return m.grown(m.occupation_trend[o]) * m.occupation_pay[o] ** -m.occupation_elasticity

    @m.expression([j for j in m.sectors if both.loc[j].any()])
    def mixed_jobs(m: Region, j: str) -> Term:
        mix = both.loc[j] / both.loc[j].sum()
        return m.jobs[j] / sum(share * m.favour[o] for o, share in mix.items() if share)

    @m.expression(m.occupations, m.sexes)
    def usual_jobs(m: Region, o: str, s: str) -> Term:
        return m.favour[o] * sum(n * m.mixed_jobs[j] for j, n in people[s][o].items() if n)

    @m.expression(m.occupations, m.sexes)
    def employment(m: Region, o: str, s: str) -> Term:
        """An occupation's jobs shift towards the sex whose labour force has grown more."""
        if not people[s][o].any():
            return 0.0
        total = sum(m.usual_jobs[o, t] for t in m.sexes)
        return (
            total
            * m.usual_jobs[o, s]
            * pull[s]
            / sum(m.usual_jobs[o, t] * pull[t] for t in m.sexes)
        )

    @m.expression(m.sectors)
    def sector_employment(m: Region, j: str) -> Term:
        return float(sum(n.loc[j].sum() for n in people.values())) * m.jobs[j]

    counts = both.sum()
    m.exogenous("trained_share", m.occupations, value=(counts / counts.sum()).to_dict())
    filled = {o: sum(m.employment[o, s] for s in m.sexes) for o in m.occupations}
    everyone = sum(m.sector_employment.values())
    for o, share in m.trained_share.items():
        m.accumulate(share, share + m.retraining * (filled[o] / everyone - share))

    @m.expression(m.occupations)
    def surplus(m: Region, o: str) -> Term:
        """People beyond normal unemployment. Below zero, it is a shortage."""
        return m.trained_share[o] * employed * sum(m.labour_force.values()) - filled[o]

    if "prices" in m.feedbacks:
        usual = everyone / (employed * sum(m.labour_force.values()))
        # A point less unemployment raises tightness by 1% when the rate is 5%, and more near zero.
        rates = (m.base_unemployment_rate, m.unemployment_rate)
        base_rate, rate = ((u + (u**2 + _ROUNDED**2) ** 0.5) / 2 for u in rates)
        tightness = (base_rate / rate) ** 0.05
        # Pay moves more slowly where it moves demand more, or it would overshoot.
        speed = m.wage_speed / (1 + m.wage_speed * m.wage_response * m.occupation_elasticity)
        rise = 0
        for o in (o for o in m.occupations if counts[o]):
            wanted = (filled[o] / (filled[o] + m.surplus[o]) / usual) ** m.wage_response
            step = (wanted / m.occupation_pay[o]) ** speed
            m.accumulate(m.occupation_pay[o], m.occupation_pay[o] * step)
            rise += filled[o] / everyone * step
        curve = m.exogenous("wage_curve", value=1.0)
        general = (tightness**m.wage_response / curve) ** m.wage_speed
        m.accumulate(curve, curve * general)
        m.accumulate(m.wage_pressure, m.wage_pressure * rise * general * tightness**m.wage_drift)


def unemployment(m: Region) -> None:
    """More of the unemployed register when benefits are higher. Migration follows the rate."""
    m.index("benefit_rate")
    active = sum(m.labour_force.values())

    @m.equation(determines=m.unemployment_rate)
    def jobless(m: Region) -> Equation:
        """Unemployment is the labour force less employment."""
        return active * (1 - m.unemployment_rate) == sum(m.sector_employment.values())

    @m.expression()
    def registered(m: Region) -> Term:
        share = m.registered_share * (m.benefit_rate / m.wage) ** m.registration_elasticity
        return share * active * m.unemployment_rate

    pull = m.migration_response * active * (m.base_unemployment_rate - m.unemployment_rate)
    pull *= float("migration" in m.feedbacks)

    @m.expression(["rest_of_uk", "rest_of_world"])
    def net_migration(m: Region, place: str) -> Term:
        if place == "rest_of_uk":
            return m.migration_uk + m.migration_to_uk * pull
        return m.migration_world + (1 - m.migration_to_uk) * pull
