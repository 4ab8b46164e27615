"""A SAM that is being converted, and the edits to it that leave every account balanced."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.calibration.amoski.purchases import spread_imports
from scotmod.data.errors import some
from scotmod.data.sam.matrix import BUYERS, EXTERNAL, Sam
from scotmod.data.sheets.spelling import fold

Payment = tuple[str, str]
"""A payer and a receiver."""
NOISE = 1e-12
"""A sum smaller than this share of its parts is rounding error, and counts as zero."""


class Draft:
    """`imports` holds, by external account, those imports whose competing sector is known.

    `own_account` lists the sectors added to employ the factors that final buyers pay.
    """

    def __init__(self, sam: Sam) -> None:
        self.given = sam
        self.table, self.roles = sam.table.copy(), dict(sam.roles)
        self.imports: dict[str, pd.DataFrame] = {}
        self.own_account: list[str] = []
        self.notes: list[str] = []

    def with_role(self, *roles: str) -> list[str]:
        return [account for account, role in self.roles.items() if role in roles]

    def paid(self, payer: str, receiver: str) -> float:
        return float(self.table[payer][receiver])

    def payments(self, payers: Sequence[str], receivers: Sequence[str]) -> list[Payment]:
        """The cells between these accounts that are not zero, largest first."""
        sizes = np.abs(self.table.loc[list(receivers), list(payers)].to_numpy())
        found = sorted(np.argwhere(sizes).tolist(), key=lambda cell: -sizes[cell[0], cell[1]])
        return [(payers[column], receivers[row]) for row, column in found]

    def between(self, payers: Sequence[str], receivers: Sequence[str]) -> list[Payment]:
        """The same as `payments`, with payers and receivers given by role."""
        return self.payments(self.with_role(*payers), self.with_role(*receivers))

    def largest(self, *roles: str) -> str | None:
        """The account with the most receipts among these roles."""
        receipts = self.table.loc[self.with_role(*roles)].abs().sum(axis=1)
        return str(receipts.idxmax()) if len(receipts) else None

    def say(self, what: str, payments: Sequence[Payment]) -> None:
        """Note what is about to be done to these payments, if there are any."""
        if payments:
            listed = [f'"{p}" to "{r}" ({self.paid(p, r):,.6g})' for p, r in payments]
            self.notes.append(f"{what}: {some(listed, 4)}.")

    def add(self, payer: str, receiver: str, amount: float) -> None:
        total = self.paid(payer, receiver) + amount
        self.table.loc[receiver, payer] = total if abs(total) > NOISE * abs(amount) else 0.0

    def take(self, payer: str, receiver: str) -> float:
        """Empty a cell, and give what it held."""
        amount = self.paid(payer, receiver)
        self.table.loc[receiver, payer] = 0.0
        return amount

    def turn(self, payments: Sequence[Payment]) -> None:
        """Make each payment a negative one the other way."""
        for payer, receiver in payments:
            self.add(receiver, payer, -self.take(payer, receiver))

    def route(self, payments: Sequence[Payment], through: str) -> None:
        """Have each payment go by way of another account."""
        for payer, receiver in payments:
            amount = self.take(payer, receiver)
            self.add(payer, through, amount)
            self.add(through, receiver, amount)

    def open(self, label: str, role: str) -> str:
        """Add an empty account, and give its label, which is numbered if it was taken."""
        taken = set(map(fold, [*self.roles, *self.given.accounts]))
        labels = (label, *(f"{label} {k}" for k in range(2, len(taken) + 3)))
        label = next(free for free in labels if fold(free) not in taken)
        self.roles[label] = role
        accounts = list(self.roles)
        self.table = self.table.reindex(index=accounts, columns=accounts, fill_value=0.0)
        return label

    def close(self, accounts: Sequence[str]) -> None:
        """Take out accounts whose cells have been carried elsewhere."""
        self.table = self.table.drop(index=list(accounts), columns=list(accounts))
        self.roles = {a: role for a, role in self.roles.items() if a not in accounts}

    def merge(self, account: str, into: str) -> None:
        """Give one account's cells to another. What they pay each other drops out."""
        own = self.paid(into, into)
        self.table.loc[into] += self.table.loc[account]
        self.table[into] += self.table[account]
        self.table.loc[into, into] = own
        self.close([account])

    def finished(self) -> Sam:
        """The SAM as it now stands."""
        given = self.given
        kept = given.without([a for a in given.accounts if a not in self.roles])
        imports = dict(kept.imports)
        for region in self.with_role(*EXTERNAL):
            if region in self.imports or (self.own_account and region not in imports):
                imports[region] = self._import_matrix(region, imports.get(region))
        return replace(kept, table=self.table, roles=self.roles, imports=imports)

    def _import_matrix(self, region: str, given: pd.DataFrame | None) -> pd.DataFrame:
        """Imports of unknown goods are spread over all sectors but those in `own_account`."""
        sectors = [j for j in self.with_role("sector") if j not in self.own_account]
        buyers = self.with_role(*BUYERS)
        matrix = pd.DataFrame(0.0, sectors, buyers)
        for part in (given, self.imports.get(region)):
            if part is not None:
                matrix += part.reindex(index=sectors, columns=buyers, fill_value=0.0)
        output = self.table[sectors].sum().to_numpy()
        for buyer in buyers:
            known = matrix[buyer].to_numpy()
            rest = self.paid(buyer, region) - known.sum()
            if abs(rest) > NOISE * np.abs(known).sum():
                like = self.table[buyer][sectors].to_numpy() + known
                matrix[buyer] = known + spread_imports(rest, like, output)
        return matrix
