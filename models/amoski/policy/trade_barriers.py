"""Tariffs and non-tariff costs, which are changes from the base year's.

Each is a wedge between what the seller gets and what the buyer pays. A tariff on imports goes to
the central government. A non-tariff cost uses nothing that the UK makes, and is paid abroad.
"""

from collections.abc import Mapping

from scotmod.calibration.parameters import Range
from scotmod.models.amoski.economy import Economy
from scotmod.solver.system import Term

_ALLOWED = Range(-1, 5, "()")


def declare_barriers(m: Economy, flow: str) -> None:
    """Declare a tariff and a cost by sector and partner. `flow` is "export" or "import"."""
    for barrier in ("tariff", "cost"):
        rates = m.exogenous(f"{barrier}_on_{flow}s", m.sectors, m.regions, value=0.0)
        m.shockable(f"{flow}_{barrier}", rates, "rate on the price", _ALLOWED)


def _has_barriers(m: Economy, flow: str) -> bool:
    """False if they are never shocked, or if a user's own trade block declares none."""
    is_declared = m.component(f"tariff_on_{flow}s") is not None
    return is_declared and m.may_move(f"{flow}_tariff", f"{flow}_cost")


def _barriers(m: Economy, flow: str, i: str, r: str) -> tuple[Term, Term]:
    return m.component(f"tariff_on_{flow}s")[i, r], m.component(f"cost_on_{flow}s")[i, r]


def wedge(m: Economy, flow: str, i: str, r: str) -> Term:
    """What the buyer pays over what the seller gets. The tariff is on the price with the cost."""
    tariff, cost = _barriers(m, flow, i, r) if _has_barriers(m, flow) else (0, 0)
    return (1 + tariff) * (1 + cost)


def landed_price(m: Economy, i: str, r: str) -> Term:
    """What the region's buyers pay for an import."""
    prices = m.component("price_at_border")
    return m.external_price[i, r] if prices is None else prices[i, r]


def border_charges(m: Economy, flow: str, r: str, values: Mapping[str, Term]) -> tuple[Term, Term]:
    """The duty and the non-tariff costs on trade of these values, by sector, with a partner."""
    rates = {i: _barriers(m, flow, i, r) for i in values if _has_barriers(m, flow)}
    duty = sum(tariff * (1 + cost) * values[i] for i, (tariff, cost) in rates.items())
    return duty, sum(cost * values[i] for i, (_, cost) in rates.items())


def pay_border_charges(m: Economy, r: str, duty: Term, costs: Term) -> None:
    """Buyers pay the partner the whole price, so it passes on the duty and non-tariff costs."""
    m.pay(r, [*m.with_kind("central"), *m.with_role("government")][0], duty)
    m.tax_system.duties[r] += duty
    world = m.with_role("rest_of_world")
    if world and r not in world:
        m.pay(r, world[-1], costs)
