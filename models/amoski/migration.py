"""Migration (Ross 2017, eqs 6.5 to 6.8 and 6.14). The three closures differ in who migrates."""

from collections.abc import Callable, Sequence

from pyomo.core import log

from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Equation, Term


def attraction_of_pay(m: Economy, z: str) -> Term:
    """The log of the real wage that a migrant looks at."""
    return log(m.nominal_wage[z] / m.cpi)


def migration_of(skills: Sequence[str]) -> Callable[[Economy], None]:
    """The block in which these skills migrate. The labour force of any other is fixed."""

    def migration(m: Economy) -> None:
        mobile = [
            z
            for z in skills
            if m.branch(m.migration_unemployment_elasticity[z] + m.migration_wage_elasticity[z] > 0)
        ]
        m.variable("migration_rate", mobile, start=0.0)

        @m.equation(mobile, determines=m.migration_rate)
        def net_migration(m: Economy, z: str) -> Equation:
            """People move towards high real wages and low unemployment (eq. 6.14)."""
            slack = m.unemployment_rate[z] / m.base_unemployment_rate[z]
            push = m.migration_unemployment_elasticity[z] * log(slack)
            pull = m.migration_wage_elasticity[z] * m.replaceable(attraction_of_pay)(m, z)
            return m.migration_rate[z] == pull - push

        jobs = m.benchmark.sam.employment  # without it, each skill's people count as 1
        for z in mobile:
            m.typical_size[m.migrants[z]] = 1.0 if jobs is None else float(jobs[z].sum())
            arrivals = m.migration_rate[z] * (m.residents[z] + m.migrants[z])
            m.accumulate(m.migrants[z], m.migrants[z] + arrivals, at_rest=m.migration_rate[z])

    return migration
