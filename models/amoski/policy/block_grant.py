"""The block grant and its adjustment, under the fiscal framework of 2016."""

from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.policy.people import population_growth
from scotmod.models.interface import NOT_NEGATIVE
from scotmod.solver.system import Term


def revenue_elsewhere(m: Economy) -> Term:
    """Income tax a head in the rest of the country, over the base year's."""
    return m.central_price_level


def consequentials(m: Economy) -> Term:
    """What changes in spending in the rest of the country add to the grant."""
    return 0


def block_grant(m: Economy) -> None:
    """The adjustment starts at devolved income tax, and grows with the region's population.

    It also follows revenue a head in the rest of the country. So the budget gains only if the
    region's revenue a head grows faster than that.
    The SAM's cell is the grant less the adjustment. Both are sums of money, set outside the region.
    """
    sam, start = m.benchmark.sam, m.benchmark.start
    devolved, central = (m.with_kind(kind)[0] for kind in ("devolved", "central"))
    taxes = m.with_kind("income_tax")
    devolved_tax = float(sam.table.loc[devolved, taxes].sum())
    m.exogenous("central_price_level", value=1.0)
    m.money_inputs.append(m.central_price_level)
    m.exogenous("block_grant", value=sam.table[central][devolved] + devolved_tax)
    m.shockable("block_grant", m.block_grant, m.money, NOT_NEGATIVE, is_amount=True)
    adjustment = m.replaceable(revenue_elsewhere)(m) * devolved_tax * (1 + population_growth(m))
    grant = m.central_price_level * m.block_grant + m.replaceable(consequentials)(m)
    m.pay(central, devolved, grant - adjustment)

    # Income tax is split between the governments in fixed shares, but the devolved one keeps the
    # whole yield of a change in its rates.
    for account in taxes[:1]:
        changed = sum(
            (m.rate_paid("income_tax", h) - start["income_tax_rate"][h]) * m.income[h]
            for h in m.households
        )
        if (central, account) in m.income_share:
            m.pay(account, central, -m.income_share[central, account] * changed)
            m.pay(account, devolved, m.income_share[central, account] * changed)

    # A government's surplus is mostly depreciation, which does not move with the economy's profits.
    budget = m.income[devolved]
    for account in (a for a in m.with_role("surplus") if (devolved, a) in m.income_share):
        usual = m.central_price_level * sam.table[account][devolved]
        excess = m.income_share[devolved, account] * m.income[account] - usual
        m.pay(account, devolved, -excess)
        m.pay(account, central, excess)
        budget -= usual

    m.report("scottish_budget", budget, "Devolved budget", m.money, "balance")
    m.report("block_grant", grant, "Block grant, before its adjustment", m.money, "balance")
    m.report("block_grant_adjustment", adjustment, "Block grant adjustment", m.money, "balance")
