"""The equation system that the medium-term model's blocks add to, and what they share."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from pyomo.core import Any, Expression, Set

from scotmod.calibration.medium_term.base import Base
from scotmod.calibration.parameters import Setting
from scotmod.data.population.people import SEXES
from scotmod.models.interface import Reporting
from scotmod.solver.system import Equation, Term


class Region(Reporting):
    """`year` counts from the base year. `normal_step` is a normal year's growth factor, or 1
    in the base year, when `moves` is 0. `final` is each use's demand, by source and use.

    `potential` is the labour force by sex at base-year participation rates, and `residents` the
    population. Both come from the projection, between one year's solve and the next.
    `wage_pressure` and each sector's `capital` are indices that later blocks move on each year.
    """

    def __init__(
        self,
        base: Base,
        settings: Mapping[str, Setting],
        feedbacks: Collection[str],
        workforce: Mapping[str, float],
    ) -> None:
        super().__init__("medium-term")
        self.base, self.feedbacks, self.workforce = base, feedbacks, workforce
        self.final: dict[tuple[str, str], Term] = {}
        self.money = base.sam.units or "SAM units"
        self.volume = f"{self.money} at base-year prices"
        self.sectors, self.regions = Set(initialize=base.sectors), Set(initialize=base.regions)
        self.sexes = Set(initialize=SEXES)
        for name, value in settings.items():
            self.parameter(
                name, *([list(value)] if isinstance(value, Mapping) else []), value=value
            )
        self.parameter("year", value=0.0)
        self.parameter("moves", value=0.0)
        self.normal_step = Expression(expr=1 + self.moves * self.normal_growth)
        self.exogenous("potential", self.sexes, value=workforce)
        self.exogenous("residents", value=1.0)
        self.exogenous("wage_pressure", value=1.0)
        self.exogenous("capital", self.sectors, value=1.0)
        self.variable("output", self.sectors, start=base.output.to_dict(), lower=0)
        self.shared = Expression(Any)
        self.variable("output_price", self.sectors, lower=0)
        self.variable("real_income", lower=0)
        self.variable("cpi", lower=0)
        self.variable("unemployment_rate", start=self.base_unemployment_rate.value)

    def grown(self, rate: Term) -> Term:
        """An index that is 1 in the base year, and grows at this rate."""
        return (1 + rate) ** self.year

    def labour_share(self, j: str) -> Term:
        """The exponent of labour in a sector's Cobb-Douglas production function."""
        wages, profits = float(self.base.wages[j]), max(float(self.base.profits[j]), 0.0)
        share = wages / (wages + profits) if wages > 0 else 1.0
        return self.least_labour_share if self.branch(self.least_labour_share > share) else share

    def felt(self, source: str) -> Term:
        """The price that trade has adjusted to so far. Only its ratio to another's matters."""
        return (
            self.price[source] if self.component("felt_price") is None else self.felt_price[source]
        )

    def gradual(self, name: str, terms: Mapping[str, Term]) -> None:
        """Declare indices that close `trade_speed` of their gaps from these terms each year."""
        slow = self.variable(name, list(terms), lower=0)
        lagged = {key: self.lag(slow[key]) for key in terms}

        def rule(m: Region, key: str) -> Equation:
            return slow[key] == terms[key] ** m.trade_speed * lagged[key] ** (1 - m.trade_speed)

        rule.__name__, rule.__doc__ = f"{name}_adjusts", "Trade responds over several years."
        self.equation(list(terms), determines=slow)(rule)

    def sourced(self, usual: Mapping[str, Term], name: str) -> dict[str, Term]:
        """A buyer's purchases by source, after it has turned to the cheaper of the region's goods
        and each kind of import. Their total volume stays the same.
        """
        base = self.base
        bought = base.bought[name]
        groups = {"": base.sectors} | {region: [region] for region in base.regions}
        groups = {key: group for key, group in groups.items() if bought[group].sum() > 0}
        if "prices" not in self.feedbacks or len(groups) < 2:
            return dict(usual)

        def appeal(group: list[str]) -> Term:
            shares = bought[group] / bought[group].sum()
            return sum(w * self.felt(i) for i, w in shares.items() if w) ** -self.import_elasticity

        pulls = {key: self._named(appeal(group)) for key, group in groups.items()}
        volumes = {key: self._named(sum(usual[i] for i in group)) for key, group in groups.items()}
        mean = self._named(sum(volumes[k] * pulls[k] for k in groups) / sum(volumes.values()))
        factors = {key: self._named(pulls[key] / mean) for key in groups}
        return dict(usual) | {
            i: usual[i] * factors[k] for k, group in groups.items() for i in group
        }

    def _named(self, term: Term) -> Term:
        """The term as a named expression, which is translated once however often it is used."""
        return self.shared.add(len(self.shared), term)

    def index(self, name: str, *sets: Term) -> Term:
        """Declare an index that is 1 unless a scenario shocks it."""
        cells = self.exogenous(name, *sets, value=1.0)
        self.shockable(name, cells, "index")
        return cells
