"""The equation system that AMOSKI's blocks add to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.calibration.parameters import Range
from scotmod.models.amoski.tax_system import TaxSystem
from scotmod.models.interface import Reporting
from scotmod.solver.system import Rule, Term


@dataclass(frozen=True)
class Options:
    """The choices of model that a scenario makes beside wages and migration.

    `model.build` turns them into blocks. A user's block may read them; no standard block does.
    `shocked` names all the shocks that will be used, if that is known.
    """

    budget: str = "deficit"
    expectations: str = "myopic"
    prices: str = "regional"
    production_tax: str = "proportional"
    skill_shares: str = "sector"
    capital_weights: str = "investment"
    shocked: frozenset[str] | None = None


Block: TypeAlias = Callable[["Economy"], None]


@dataclass(frozen=True)
class Variant:
    """Replacements for parts of the standard model: whole blocks, and terms within blocks.

    Each has the same name as the part that it replaces.
    """

    blocks: Mapping[str, Block] = field(default_factory=dict)
    terms: Sequence[Rule] = ()


class Economy(Reporting):
    """An equation system with a benchmark, a ledger of payments, and its shocks and results.

    Blocks put what each buyer demands in `purchases`, and record each payment with `pay`. The
    markets and accounts blocks add these up. `money_inputs` are the exogenous prices and sums of
    money: doubling them all must change nothing real.
    """

    def __init__(self, benchmark: Benchmark, options: Options, terms: Iterable[Rule] = ()) -> None:
        super().__init__("AMOSKI")
        self.benchmark, self.options = benchmark, options
        self._terms = {rule.__name__: rule for rule in terms}
        self.purchases: dict[tuple[str, str], Term] = {}
        self.payments: dict[tuple[str, str], Term] = {}
        self.money_inputs: list[Term] = []
        self.tax_system = TaxSystem()
        self.started_from: list[tuple[Term, Term]] = []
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

    def with_kind(self, *kinds: str) -> list[str]:
        """The accounts that are any of these kinds."""
        return self.benchmark.sam.with_kind(*kinds)

    def may_move(self, *levers: str) -> bool:
        """Whether any of these may be shocked. If not, a block can leave out costly algebra."""
        return self.options.shocked is None or not self.options.shocked.isdisjoint(levers)

    def statutory_rate(self, name: str, base: Term, sectors: Iterable[str]) -> Term:
        """Declare a shockable tax rate for each sector, starting at the parameter `base`."""
        rates = self.exogenous(name, list(sectors), value=base.value)
        self.started_from += [(rate, base) for rate in rates.values()]
        self.shockable(name, rates, "statutory rate", Range(0, 1, "[)"))
        return rates

    def rate_paid(self, kind: str, payer: str) -> Term:
        """A payer's rate of this kind of tax, with any surtaxes."""
        return self.component(f"{kind}_rate")[payer] + self.tax_system.extra(kind, payer)

    def replaceable(self, rule: Rule) -> Rule:
        """This rule, unless a variant has one of the same name to use in its place."""
        return self._terms.get(rule.__name__, rule)

    def pay(self, payer: str, receiver: str, amount: Term) -> None:
        """Record a payment in money: a cell of the SAM."""
        earlier = self.payments.get((receiver, payer))
        self.payments[receiver, payer] = amount if earlier is None else earlier + amount

    def pay_tax(self, payer: str, kind: str, base: Term) -> None:
        """Record a tax on `base`. The account that collects most of it gets any change in rate."""
        main, *others = self.benchmark.collectors[kind, payer]
        rate = self.component(f"{kind}_rate")[payer]
        for receiver in others:
            self.pay(payer, receiver, self.minor_tax_rate[receiver, payer] * base)
            rate = rate - self.minor_tax_rate[receiver, payer]
        self.pay(payer, main, rate * base)
        for receiver, extra in self.tax_system.charges(kind, payer):
            self.pay(payer, receiver, extra * base)
