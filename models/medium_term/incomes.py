"""Households' disposable income, which closes the circuit (sections II and V)."""

from scotmod.calibration.parameters import Range
from scotmod.models.medium_term.region import Region
from scotmod.solver.system import Equation, Term


def incomes(m: Region) -> None:
    """Households keep their base-year shares of pay and profits. Benefits grow with normal
    wages.
    """
    base, income = m.base, m.base.income
    gross = sum(amount for name, amount in income.items() if name != "tax")
    m.exogenous("income_tax_rate", value=income["tax"] / gross)
    m.shockable("income_tax_rate", m.income_tax_rate, "share of income", Range(-1, 1, "()"))
    active, rate = sum(m.workforce.values()), m.base_unemployment_rate.value
    a_claim = m.replacement_rate * float(base.wages.sum()) / (active * (1 - rate))
    others = income["benefits"] - a_claim * m.registered_share * active * rate
    uprating = m.grown(m.inflation) * m.grown(m.real_wage_growth)

    @m.expression()
    def pay(m: Region) -> Term:
        return m.wage_rate * sum(float(base.wages[j]) * m.hours[j] for j in m.sectors)

    @m.expression()
    def benefits(m: Region) -> Term:
        return m.benefit_rate * uprating * (a_claim * m.registered + others * m.residents)

    @m.expression()
    def disposable_income(m: Region) -> Term:
        earned = income["pay"] * m.pay / float(base.wages.sum())
        owned = income["profits"] * sum(m.profits.values()) / float(base.profits.sum())
        return (1 - m.income_tax_rate) * (
            earned + owned + m.benefits + income["from_outside"] * uprating
        )

    @m.equation(determines=m.real_income)
    def purchasing_power(m: Region) -> Equation:
        """Disposable income over consumer prices, as an index."""
        return m.real_income * m.cpi == m.disposable_income / (gross - income["tax"])
