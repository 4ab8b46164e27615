"""The Scottish Government's own budget (section 4.4 and Appendix C)."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from scotmod.data.population.people import Array
from scotmod.models.generational.flows import Flow

BLOCK_GRANT, OTHER_FUNDING = "Block grant", "Other funding"


@dataclass(frozen=True, eq=False)
class Place:
    """Scotland's or the UK's taxes and spending, and its people by year and age."""

    flows: Mapping[str, Flow]
    people: Array


@dataclass(frozen=True, eq=False)
class Settlement:
    """What is devolved, and how it is paid for.

    `shares` are of each item, by year. `grant` is the base year's, before its adjustment for those
    items that are `adjusted` already; with None, it is what balances that year.
    """

    shares: Mapping[str, Array]
    grant: float | None
    inflation: float
    is_indexed: bool
    adjusted: Collection[str] = ()


def devolved(scotland: Place, uk: Place, terms: Settlement, productivity: float) -> dict[str, Flow]:
    """The devolved items, the block grant, and other funding that balances the base year.

    The Barnett formula adds, in cash, a population share of the change in the rest of the UK's
    spending on what the grant first paid for. The grant is then cut for each further tax that is
    devolved, and raised for each benefit. The adjustment is the item's actual value or, with
    `is_indexed`, its value when devolved, grown with the rest of the UK's amount a head.
    """
    shares, heads = terms.shares, scotland.people.sum(axis=1)
    own = {name: scotland.flows[name].scaled(share) for name, share in shares.items()}
    elsewhere = {name: uk.flows[name].totals - scotland.flows[name].totals for name in shares}
    ratio = heads / (uk.people.sum(axis=1) - heads)
    prices = (1 + terms.inflation) ** np.arange(len(ratio))
    first = {name: share[0] * (name not in terms.adjusted) for name, share in shares.items()}
    spending = [name for name in shares if own[name].kind == "spending"]
    comparable = sum(first[name] * elsewhere[name] for name in spending)
    needed = -sum(
        own[name].sign * share * scotland.flows[name].totals[0] for name, share in first.items()
    )
    start = needed if terms.grant is None else terms.grant
    rest = Flow("receipt", scotland.people, productivity)
    unallocated = [own[n].totals for n in spending if own[n].amounts.ndim == 1] or [heads]
    other = (needed - start) * sum(unallocated) / sum(totals[0] for totals in unallocated)
    # Barnett leaves out the part of spending that the other funding pays for.
    covered = 1 - (needed - start) / sum(first[n] * scotland.flows[n].totals[0] for n in spending)
    increases = covered * np.diff(comparable * prices) * ratio[1:]
    grant = (start + np.append(0, increases.cumsum())) / prices
    for name, share in shares.items():
        # A tax that only Scotland levies has no figure for the rest of the UK to follow.
        is_indexed = terms.is_indexed and elsewhere[name][0] > scotland.flows[name].totals[0]
        index = elsewhere[name] * ratio if is_indexed else scotland.flows[name].totals
        newly = np.diff(share, prepend=first[name]) * scotland.flows[name].totals
        grant -= own[name].sign * index * (newly / index).cumsum()
    # The grant is borne by those who pay the reserved taxes.
    reserved = sum(
        flow.scaled(1 - shares.get(name, 0.0)).amounts
        for name, flow in scotland.flows.items()
        if flow.kind == "tax" and flow.amounts.ndim == 2
    )
    shape = Flow("tax", np.asarray(reserved), productivity)
    funding = {
        BLOCK_GRANT: shape.scaled(grant / shape.totals),
        OTHER_FUNDING: rest.scaled(other / heads),
    }
    return {name: _shared_out(flow, scotland.people) for name, flow in own.items()} | funding


def _shared_out(flow: Flow, people: Array) -> Flow:
    """Devolved services are used by people, so an item with no profile falls on all ages alike."""
    if flow.amounts.ndim == 2:
        return flow
    return Flow(flow.kind, people * (flow.totals / people.sum(axis=1))[:, None], flow.growth)
