"""What a region's blocks see of the other region, beside its prices and its demand for exports.

These start as exogenous variables, so that each region is built alone. The links then free them.
"""

from scotmod.models.amoski.economy import Economy, Variant
from scotmod.models.amoski.policy.trade_barriers import pay_border_charges
from scotmod.solver.system import Term


def account_of_other(m: Economy) -> str:
    """The external account that stands for the other region."""
    return m.with_role("rest_of_uk")[0]


def neighbour(m: Economy) -> None:
    """With `is_linked` at 0, the other region's prices and demand stay as in the base year."""
    for name in ("is_linked", "price_level", "other_consumption", "other_revenue"):
        m.exogenous(name, value=1.0)
    for name in ("other_spending", "border_duty", "border_costs", "paid_to_other"):
        m.typical_size[m.exogenous(name, value=0.0)] = sum(x.value for x in m.base_output.values())
    m.money_inputs.append(m.price_level)
    m.budget_instruments = []

    other = account_of_other(m)
    pay_border_charges(m, other, m.border_duty, m.border_costs)
    for h in m.households:
        share = m.base_consumption[h] / sum(m.base_consumption.values())
        m.pay(other, h, -share * m.paid_to_other)


def visitor_numbers(m: Economy, visitors: str) -> Term:
    """Visits from the other region follow its households' consumption."""
    key = visitors, account_of_other(m)
    return 1 + m.funding_share[key] * (m.other_consumption - 1) if key in m.funding_share else 1


def revenue_elsewhere(m: Economy) -> Term:
    return m.other_revenue


def consequentials(m: Economy) -> Term:
    return m.other_spending


def balanced_by(m: Economy, instrument: Term) -> None:
    """Hand the instrument to the UK's budget rule. The region has no rule of its own."""
    m.budget_instruments.append(instrument)


NEIGHBOUR = Variant(
    {"neighbour": neighbour}, [visitor_numbers, revenue_elsewhere, consequentials, balanced_by]
)
