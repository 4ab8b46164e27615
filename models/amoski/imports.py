"""Imports: each buyer's mix of regional, UK and world goods (Ross 2017, eqs 6B.19 to 6B.22)."""

from collections import defaultdict
from operator import mul

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.trade_barriers import declare_barriers, wedge
from scotmod.models.ces import Ces
from scotmod.solver.formula import total
from scotmod.solver.system import Term


def imports(m: Economy) -> None:
    """Regional goods compete with the rest of the UK's, and that national mix with the world's."""
    m.exogenous("external_price", m.sectors, m.regions, value=1.0)
    m.shockable("external_price", m.external_price, "index, base year = 1")
    m.money_inputs += m.external_price.values()
    declare_barriers(m, "import")

    @m.expression(m.sectors, m.regions)
    def price_at_border(m: Economy, i: str, r: str) -> Term:
        return m.external_price[i, r] * wedge(m, "import", i, r)

    world, fixed_mix = m.with_role("rest_of_world"), m.benchmark.purchases.fixed_mix
    within_uk = Ces.each(m, m.import_elasticity)
    with_world = Ces.each(m, m.world_import_elasticity)
    # If the two elasticities are equal, one nest gives the same answer with half the algebra.
    is_nested = {
        i: not m.branch(m.import_elasticity[i] == m.world_import_elasticity[i]) for i in m.sectors
    }
    national = {
        basket: [s for s in m.sources[basket] if s not in world] if is_nested[basket[0]] else ()
        for basket in m.baskets
    }
    shares = dict(m.source_share.items())  # a plain dictionary is several times as quick
    prices = {(i, i): own for i, own in m.output_price.items()} | dict(m.price_at_border.items())

    def national_share(i: str, buyer: str) -> Term:
        return sum(shares[i, buyer, source] for source in national[i, buyer])

    @m.expression([basket for basket in m.baskets if national[basket] and basket not in fixed_mix])
    def national_price(m: Economy, i: str, buyer: str) -> Term:
        whole = national_share(i, buyer)
        return within_uk[i].price(
            [(shares[i, buyer, s] / whole, prices[i, s]) for s in national[i, buyer]]
        )

    @m.expression(m.baskets)
    def purchase_price(m: Economy, i: str, buyer: str) -> Term:
        """What a buyer pays for a unit of a commodity from all sources, before tax."""
        if (i, buyer) in fixed_mix:
            return sum(shares[i, buyer, s] * prices[i, s] for s in m.sources[i, buyer])
        mix = [
            (shares[i, buyer, s], prices[i, s])
            for s in m.sources[i, buyer]
            if s not in national[i, buyer]
        ]
        if national[i, buyer]:
            mix.append((national_share(i, buyer), m.national_price[i, buyer]))
        return with_world[i].price(mix)

    @m.expression(m.source_share.index_set())
    def sourcing(m: Economy, i: str, buyer: str, source: str) -> Term:
        """The quantity from one source in a unit of the buyer's mix."""
        share = shares[i, buyer, source]
        if (i, buyer) in fixed_mix:
            return share
        if source not in national[i, buyer]:
            return with_world[i].demand(share, m.purchase_price[i, buyer], prices[i, source])
        share = within_uk[i].demand(share, m.national_price[i, buyer], prices[i, source])
        return with_world[i].demand(share, m.purchase_price[i, buyer], m.national_price[i, buyer])

    buyers, cost = defaultdict(list), m.formula(mul)
    for (i, buyer), amount in m.benchmark.purchases.amount.items():
        if amount > 0 and (i, buyer) not in fixed_mix:
            buyers[i].append(buyer)

    @m.expression(m.sectors)
    def composite_price(m: Economy, i: str) -> Term:
        """A commodity's price from all sources, averaged over its buyers."""
        if not buyers[i]:
            return m.output_price[i]
        spent = cost.total((m.base_purchase[i, b], m.purchase_price[i, b]) for b in buyers[i])
        return spent / total(m.base_purchase[i, b] for b in buyers[i])


def price_weighed(m: Economy, i: str, buyer: str) -> Term:
    """The price of a commodity that counts in a buyer's costs: the one that the buyer pays."""
    return m.purchase_price[i, buyer]
