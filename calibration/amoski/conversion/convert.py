"""The steps from a published SAM to AMOSKI's, in order. One that fits already is left as it is.

Every step keeps each account balanced, and keeps GDP. Each says what it did.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from scotmod.calibration.amoski.conversion.commodities import (
    give_value_added_to_makers,
    merge_commodities,
)
from scotmod.calibration.amoski.conversion.draft import Draft
from scotmod.calibration.amoski.payments import FACTORS, MEANINGS, TAXES
from scotmod.calibration.balancing.rounding import rounding_allowance
from scotmod.data.errors import some
from scotmod.data.sam.matrix import BALANCE_TOLERANCE, EXTERNAL, Sam, require_balanced
from scotmod.data.sam.regions import NAMES, has_two_regions, join, separate

_PRODUCERS = ("sector", "commodity")
_INSTITUTIONS = ("household", "corporation", "government")
_FINAL_BUYERS = ("household", "government", "investment", "stocks", "tourism")


def for_amoski(sam: Sam) -> tuple[Sam, list[str]]:
    """The SAM in AMOSKI's shape, and a note for each change."""
    sam, notes = without_rounding(sam)
    if has_two_regions(sam):
        parts = {}
        for region, part in separate(sam).items():
            parts[region], changes = for_amoski(part)
            notes += [f"In {NAMES[region]}: {change}" for change in changes]
        return replace(join(parts), title=sam.title), notes
    draft = Draft(sam)
    for step in (
        _drop_idle_commodities,
        _merge_investment,
        _net_transfers_abroad,
        _pass_on_transfers,
        _turn_subsidies,
        _turn_backward_payments,
        give_value_added_to_makers,
        _reroute,
        merge_commodities,
        _employ_for_final_buyers,
        _move_negative_wages,
        _close_idle_accounts,
    ):
        step(draft)
    if not draft.notes:
        return sam, notes
    converted = draft.finished()
    require_balanced(converted, "The SAM as converted for AMOSKI")
    return converted, notes + draft.notes


def require_nearly_balanced(sam: Sam, where: str) -> None:
    """Raise if an account's gap is more than rounding explains."""
    if sam.imbalances()["gap"].abs().max() > rounding_allowance(sam.table.to_numpy()):
        require_balanced(sam, where)


def without_rounding(sam: Sam) -> tuple[Sam, list[str]]:
    """The SAM balanced exactly, with a note if it was not. A larger gap is an error."""
    require_nearly_balanced(sam, "The SAM")
    gaps = sam.imbalances()
    gaps = gaps["gap"][gaps["relative_gap"] > BALANCE_TOLERANCE].abs()
    if gaps.empty:
        return sam, []
    from scotmod.calibration.balancing.balance import balance  # slow to load, and seldom needed

    balanced = balance(sam)
    note = (
        f"Receipts and payments differ in {len(gaps)} accounts, by no more than rounding explains "
        f'({gaps.max():.3g} in "{gaps.idxmax()}"). The SAM is balanced by entropy, which moves no '
        f"cell by more than {balanced.moves['change'].abs().max():.3g}."
    )
    return balanced.sam, [note, *balanced.notes]


def _drop_idle_commodities(draft: Draft) -> None:
    """Give empty commodities no role, so that the notes list them as empty accounts."""
    for account in draft.given.empty_accounts():
        if draft.roles[account] == "commodity":
            draft.roles[account] = "other"


def _merge_investment(draft: Draft) -> None:
    empty = draft.given.empty_accounts()
    accounts = [a for a in draft.with_role("investment") if a not in empty]
    for account in accounts[1:]:
        draft.merge(account, accounts[0])
    if accounts[1:]:
        draft.notes.append(f"The saving accounts are merged into the first: {some(accounts)}.")


def _net_transfers_abroad(draft: Draft) -> None:
    """Where commodities carry the imports, what an institution pays abroad is not for goods."""
    regions = [
        region
        for region in draft.with_role(*EXTERNAL)
        if draft.payments(draft.with_role("commodity"), [region])
        and region not in draft.given.imports
    ]
    paid = draft.payments(draft.with_role("household", "government", "investment"), regions)
    draft.say("Payments abroad are taken for transfers or lending, and netted off receipts", paid)
    draft.turn(paid)
    if draft.between(["commodity"], (*TAXES, "government")):
        borrowed = draft.between(["investment"], ["government"])
        draft.say("Government's borrowing counts as negative saving", borrowed)
        draft.turn(borrowed)


def _pass_on_transfers(draft: Draft) -> None:
    """An account with no role that has nothing to do with goods only carries transfers."""
    goods = draft.with_role(*_PRODUCERS, "stocks", "tourism")
    unknown = [a for a in draft.with_role("other") if draft.table[a].any()]
    if not goods or any(draft.payments(goods, [a]) or draft.payments([a], goods) for a in unknown):
        return  # the roles are too uncertain to go on, and the SAM is refused for them
    if passed := [account for account in unknown if _pass_through(draft, account)]:
        draft.notes.append(
            f"Accounts with no role are taken to carry transfers: {some(passed)}. Each payer pays "
            "their receivers in proportion, and what goes abroad is netted off receipts."
        )


def _pass_through(draft: Draft, account: str) -> bool:
    """Have an account's payers pay its receivers, unless its payments cancel out."""
    paid = draft.table[account].where(draft.table.index != account, 0.0)
    if abs(paid.sum()) <= 1e-9 * paid.abs().sum():
        return False
    flows = pd.DataFrame(
        np.outer(paid / paid.sum(), draft.table.loc[account]), paid.index, paid.index
    )
    for buyer in draft.with_role(*_FINAL_BUYERS):
        for region in draft.with_role(*EXTERNAL):
            flows.loc[buyer, region] -= flows[buyer][region]
            flows.loc[region, buyer] = 0.0
    draft.table += flows
    draft.close([account])
    return True


def _turn_subsidies(draft: Draft) -> None:
    subsidies = draft.between(TAXES, _PRODUCERS)
    payers = list(dict.fromkeys(payer for payer, _ in subsidies))
    draft.say("Subsidies count as negative taxes", subsidies)
    draft.turn(subsidies + draft.payments(draft.with_role("government"), payers))


def _turn_backward_payments(draft: Draft) -> None:
    """Reverse payments that run the wrong way, such as borrowing or supplies out of stocks."""
    goods = draft.with_role("commodity")
    backward = [
        *draft.between(FACTORS, _PRODUCERS),
        *draft.between(["commodity"], ("investment", "stocks", "tourism")),
        *draft.between(["sector"], ("stocks", "tourism")),
        *draft.between(["investment"], ("household", "corporation", "direct_tax")),
        *draft.between(["stocks"], ("investment", "household", "corporation")),
        *[pair for pair in draft.payments(goods, goods) if draft.paid(*pair) < 0],
    ]
    draft.say("These count as payments the other way, with the sign changed", backward)
    draft.turn(backward)


def _employ_for_final_buyers(draft: Draft) -> None:
    """Move wages that a final buyer pays into a new sector, whose output that buyer then buys.

    National accounts do the same. A sector that was mostly capital, and sold a fixed quantity,
    would have nothing to set its rent. So a surplus that is larger than the wages joins the sector
    that the buyer buys most from.
    """
    for role in _FINAL_BUYERS:
        wages, surplus = (draft.between([role], [factor]) for factor in FACTORS)
        pay, profit = (sum(draft.paid(*pair) for pair in side) for side in (wages, surplus))
        if abs(profit) > pay and (bought := draft.between([role], ["sector"])):
            draft.say(f'This surplus is added to the output of "{bought[0][1]}"', surplus)
            draft.route(surplus, bought[0][1])
            surplus = []
        if paid := wages + surplus:
            sector = draft.open(f"{role} services", "sector")
            draft.own_account.append(sector)
            draft.say(f'A new sector, "{sector}", pays these incomes and sells the work', paid)
            draft.route(paid, sector)


def _reroute(draft: Draft) -> None:
    """Send a payment that has no equation through a third account, so that both legs have one."""
    for payers, receivers, role, what in (
        (["sector"], ("household", "corporation", "investment"), "surplus", "are surplus"),
        (["commodity"], ("government", "direct_tax"), "tax", "are taxes on products"),
        (("sector", "stocks", "tourism"), ["direct_tax"], "tax", "are taxes on products"),
        (["corporation"], (*_PRODUCERS, "labour"), "household", "are made on households' behalf"),
        ((*_INSTITUTIONS, *EXTERNAL, *FACTORS, *TAXES), ["stocks"], "investment", "are saving"),
        (_INSTITUTIONS, ["tourism"], "rest_of_world", "are spent abroad"),
    ):
        if not (paid := draft.between(payers, receivers)):
            continue
        if role in ("surplus", "tax"):  # a new account keeps who gets the money
            through = draft.open(f"other {role}", role)
        elif (found := draft.largest(role)) is None:
            continue
        else:
            through = found
        draft.say(f'These payments {what}, and go by way of "{through}"', paid)
        draft.route(paid, through)
    for account, role in draft.roles.items():
        if role in MEANINGS and role not in MEANINGS[role] and draft.paid(account, account):
            draft.say("A payment to itself is left out", [(account, account)])
            draft.take(account, account)


def _move_negative_wages(draft: Draft) -> None:
    paid = [pair for pair in draft.between(["sector"], ["labour"]) if draft.paid(*pair) < 0]
    if paid and (surplus := draft.largest("surplus")):
        draft.say(f'Negative wages are taken off the surplus "{surplus}"', paid)
        draft.route(paid, surplus)


def _close_idle_accounts(draft: Draft) -> None:
    """Remove skills that no sector employs, and taxes or surpluses whose receipts sum to zero."""
    sectors = draft.with_role("sector")
    idle = [z for z in draft.with_role("labour") if not draft.payments(sectors, [z])]
    if len(idle) < len(draft.with_role("labour")) and (
        passed := [z for z in idle if _pass_through(draft, z)]
    ):
        draft.notes.append(f"No sector employs {some(passed)}, whose pay counts as a transfer.")
    for account in draft.with_role("surplus", *TAXES):
        receipts = draft.table.loc[account]
        if not receipts.any() or abs(receipts.sum()) > 1e-9 * receipts.abs().sum():
            continue
        into = draft.largest(draft.roles[account])
        if into == account and draft.roles[account] in TAXES:
            into = draft.largest("government")
        if into not in (None, account):
            draft.notes.append(f'The receipts of "{account}" cancel out, so it joins "{into}".')
            draft.merge(account, str(into))
