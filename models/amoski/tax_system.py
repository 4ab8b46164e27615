"""What policy blocks add to the SAM's own taxes, for the standard blocks to charge."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TypeAlias

from scotmod.solver.errors import ModelError
from scotmod.solver.system import Term

Base: TypeAlias = str | tuple[str, str]
"""What a surtax falls on. It is usually a payer's name, but is (sector, skill) for "payroll",
(commodity, household) for "goods", and (tax, skill) for the kind "pay"."""


@dataclass
class TaxSystem:
    """A surtax is an extra rate that is zero in the base year, and goes to an account of its own.

    Its kind is "production_tax", "spending_tax", "income_tax", "payroll" or "goods". The kind
    "pay" is never charged: it tells the take-home wage what those taxes take from a skill.
    A levy is a household's tax that is not a share of its whole income.

    `to_migrants` and `from_migrants` are the parts of each household group's benefits and levies
    that belong to people who have come since the base year. `duties` are the yield of tariffs, by
    partner.
    """

    surtaxes: dict[tuple[str, Base], list[tuple[str, Term]]] = field(default_factory=dict)
    levies: dict[str, Term] = field(default_factory=lambda: defaultdict(float))
    to_migrants: dict[str, Term] = field(default_factory=lambda: defaultdict(float))
    from_migrants: dict[str, Term] = field(default_factory=lambda: defaultdict(float))
    duties: dict[str, Term] = field(default_factory=lambda: defaultdict(float))
    _charged: set[tuple[str, Base]] = field(default_factory=set)

    def surtax(self, kind: str, base: Base, receiver: str, rate: Term) -> None:
        """Add a rate, before the block that charges it has run."""
        if (kind, base) in self._charged:
            raise ModelError(
                f"The surtax on {base} ({kind}) comes after the block that would charge it, and so "
                "would do nothing. Add it in a block that runs earlier."
            )
        self.surtaxes.setdefault((kind, base), []).append((receiver, rate))

    def charges(self, kind: str, base: Base) -> list[tuple[str, Term]]:
        """Each surtax on this base: who receives it, and its rate."""
        self._charged.add((kind, base))
        return self.surtaxes.get((kind, base), [])

    def extra(self, kind: str, base: Base) -> Term:
        """The sum of those rates, which is a plain 0 if there are none."""
        return sum(rate for _, rate in self.charges(kind, base))
