"""Incomes and saving, from the payments that the other blocks record."""

from collections import defaultdict

from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Equation, Term


def accounts(m: Economy) -> None:
    """Firms, government and the outside world save what they do not spend.

    No equation makes saving equal investment. That follows from the rest, by Walras's law.
    """
    (investor,) = m.with_role("investment")
    receipts: dict[str, list[Term]] = defaultdict(list)
    outgoings: dict[str, list[Term]] = defaultdict(list)
    for (receiver, payer), amount in m.payments.items():
        receipts[receiver].append(amount)
        outgoings[payer].append(amount)

    @m.equation(m.income.index_set(), determines=m.income)
    def income_received(m: Economy, account: str) -> Equation:
        """An account's income is all that it is paid (Ross 2017, eq. 6B.31)."""
        return m.income[account] == sum(receipts[account])

    @m.equation(m.saving.index_set(), determines=m.saving)
    def saving_left(m: Economy, account: str) -> Equation:
        """Saving is receipts less outgoings (Ross 2017, eqs 6B.37 and 6B.58)."""
        received = m.income[account] if account in m.income else sum(receipts[account])
        return m.saving[account] == received - sum(outgoings[account])

    for account, amount in m.saving.items():
        m.pay(account, investor, amount)
