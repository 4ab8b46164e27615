"""The fiscal closures. A balanced budget keeps the base year's deficit, in real terms."""

from dataclasses import replace

from scotmod.data.errors import InputError
from scotmod.models.amoski.economy import Economy, Variant
from scotmod.models.amoski.policy.take_home import TAXES_ON_PAY
from scotmod.models.interface import indexed
from scotmod.solver.system import Equation, Rule, Term


def free_deficit(m: Economy) -> None:
    """Spending and tax rates are given, and the deficit is what is left."""


def balanced_by(m: Economy, instrument: Term) -> None:
    """Let the instrument move to balance the budget."""
    governments = m.with_role("government")
    usual = sum(m.benchmark.start["saving"][g] for g in governments)
    prices = m.central_price_level if "block_grant" in m.benchmark.policies else m.cpi

    @m.equation(determines=instrument)
    def budget_rule(m: Economy) -> Equation:
        """Government saving is fixed in real terms, or in money if there is a block grant."""
        return sum(m.saving[g] for g in governments) == usual * prices


def by_spending(m: Economy) -> None:
    """All of government's purchases move in proportion."""
    m.public_spending.unfix()
    m.replaceable(balanced_by)(m, m.public_spending)


def by_income_tax(m: Economy) -> None:
    """Every household's rate moves by the same number of points, on top of any shock to it."""
    rates = {h: m.income_tax_rate[h].value for h in m.households}
    m.exogenous("announced_tax_rate", m.households, value=rates)
    m.levers["income_tax_rate"] = replace(
        m.levers["income_tax_rate"], cells=indexed(m.announced_tax_rate)
    )
    m.variable("surcharge", start=0.0)
    for h in m.households:
        m.income_tax_rate[h].unfix()

    @m.equation(m.households, determines=m.income_tax_rate)
    def tax_with_surcharge(m: Economy, h: str) -> Equation:
        """The rate paid is the announced rate plus the surcharge that balances the budget."""
        return m.income_tax_rate[h] == m.announced_tax_rate[h] + m.surcharge

    m.replaceable(balanced_by)(m, m.surcharge)


def devolved(m: Economy) -> None:
    """The devolved government spends its budget. The central one lets its deficit move."""
    if not (m.with_kind("devolved") and m.with_kind("central")):
        raise InputError(
            'closure.budget = "devolved" needs a SAM with a devolved government and a central one. '
            'Use sam = "scotland-2019", or one from `scotmod sam build --data`, or give two '
            "governments those kinds in the Accounts sheet."
        )
    governments = m.with_kind("devolved")
    usual = sum(m.benchmark.start["saving"][g] for g in governments)
    m.public_spending.unfix()

    @m.equation(determines=m.public_spending)
    def budget_rule(m: Economy) -> Equation:
        """The devolved government's borrowing is a sum of money set outside the region."""
        return sum(m.saving[g] for g in governments) == usual * m.central_price_level


def spending_level(m: Economy, government: str) -> Term:
    return m.public_spending if government in m.with_kind("devolved") else 1


def _spending(*taxes: str) -> Rule:
    def taxes_spent_here(m: Economy) -> tuple[str, ...]:
        return taxes

    return taxes_spent_here


FISCAL_CLOSURES = {
    "deficit": Variant({"budget": free_deficit}),
    "spending": Variant({"budget": by_spending}, [_spending(*TAXES_ON_PAY)]),
    "income_tax": Variant({"budget": by_income_tax}, [_spending(*TAXES_ON_PAY)]),
    "devolved": Variant({"budget": devolved}, [_spending("income_tax"), spending_level]),
}
