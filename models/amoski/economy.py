"""The equation system that AMOSKI's blocks add to."""

from __future__ import annotations

from collections import defaultdict

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.calibration.parameters import Range
from scotmod.models.interface import Kind, Lever, Output, indexed
from scotmod.solver.system import EquationSystem, Term

POSITIVE = Range(0, brackets="()")
NOT_NEGATIVE = Range(0)


class Economy(EquationSystem):
    """An equation system with a benchmark, a ledger of payments, and its shocks and results.

    Blocks put what each buyer demands in `purchases`, and record each payment with `pay`. The
    markets and accounts blocks add these up. `money_inputs` are the exogenous prices and sums of
    money: doubling them all must change nothing real.
    """

    def __init__(self, benchmark: Benchmark) -> None:
        super().__init__("AMOSKI")
        self.benchmark = benchmark
        self.purchases: dict[tuple[str, str], Term] = {}
        self.payments: dict[tuple[str, str], Term] = {}
        self.levers: dict[str, Lever] = {}
        self.outputs: dict[str, Output] = {}
        self.money_inputs: list[Term] = []
        self.bought_by: dict[str, list[str]] = defaultdict(list)
        self.sources: dict[tuple[str, str], list[str]] = defaultdict(list)
        for commodity, buyer in benchmark.purchases.amount:
            self.bought_by[buyer].append(commodity)
        for commodity, buyer, source in benchmark.purchases.source_share:
            self.sources[commodity, buyer].append(source)

    @property
    def money(self) -> str:
        """The SAM's unit of money."""
        return self.benchmark.sam.units or "SAM units"

    @property
    def volume(self) -> str:
        """The unit of a quantity."""
        return f"{self.money} at base-year prices"

    def with_role(self, *roles: str) -> list[str]:
        """The accounts that have any of these roles."""
        return self.benchmark.sam.with_role(*roles)

    def pay(self, payer: str, receiver: str, amount: Term) -> None:
        """Record a payment in money: a cell of the SAM."""
        earlier = self.payments.get((receiver, payer))
        self.payments[receiver, payer] = amount if earlier is None else earlier + amount

    def pay_tax(self, payer: str, kind: str, base: Term) -> None:
        """Record a tax on `base`. Any change in its rate goes to the payer's main collector."""
        main, *others = self.benchmark.collectors[kind, payer]
        rate = self.component(f"{kind}_rate")[payer]
        for receiver in others:
            self.pay(payer, receiver, self.minor_tax_rate[receiver, payer] * base)
            rate = rate - self.minor_tax_rate[receiver, payer]
        self.pay(payer, main, rate * base)

    def shockable(
        self,
        name: str,
        cells: Term,
        units: str,
        allowed: Range = POSITIVE,
        *,
        is_amount: bool = False,
        percent_only: bool = False,
    ) -> None:
        """Let a scenario shock these exogenous variables under `name`."""
        if indexed(cells):
            self.levers[name] = Lever(indexed(cells), units, allowed, is_amount, percent_only)

    def report(self, name: str, cells: Term, label: str, units: str, kind: Kind = "real") -> None:
        """Put a term, or a mapping of terms by index, in the results under `name`."""
        self.outputs[name] = Output(indexed(cells), label, units, kind)
