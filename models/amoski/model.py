"""AMOSKI put together from its blocks."""

from collections.abc import Mapping, Sequence

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.calibration.income_tax.incidence import tax_by_household
from scotmod.models.amoski.accounts import accounts
from scotmod.models.amoski.balances import balances
from scotmod.models.amoski.closures.budget import FISCAL_CLOSURES
from scotmod.models.amoski.closures.foresight import FORESIGHT
from scotmod.models.amoski.closures.wages import TAKE_HOME, WAGE_CLOSURES
from scotmod.models.amoski.declarations import declarations
from scotmod.models.amoski.economy import Block, Economy, Options, Variant
from scotmod.models.amoski.exports import exports
from scotmod.models.amoski.fixed_demand import fixed_demand
from scotmod.models.amoski.households import households
from scotmod.models.amoski.imports import imports
from scotmod.models.amoski.investment import investment
from scotmod.models.amoski.labour_market import labour_market
from scotmod.models.amoski.markets import markets
from scotmod.models.amoski.migration import migration_of
from scotmod.models.amoski.policy.benefits import benefits
from scotmod.models.amoski.policy.block_grant import block_grant
from scotmod.models.amoski.policy.corporation_tax import corporation_tax
from scotmod.models.amoski.policy.council_tax import council_tax
from scotmod.models.amoski.policy.income_tax_bands import income_tax_bands
from scotmod.models.amoski.policy.living_standards import living_standards
from scotmod.models.amoski.policy.national_accounts import national_accounts
from scotmod.models.amoski.policy.national_insurance import employee_nics, employer_nics
from scotmod.models.amoski.policy.vat import vat
from scotmod.models.amoski.production import input_mix, production
from scotmod.models.amoski.reporting import reporting
from scotmod.models.amoski.thesis.composite_prices import COMPOSITE_PRICES
from scotmod.models.amoski.thesis.economy_wide_skills import ECONOMY_WIDE_SKILLS
from scotmod.models.amoski.thesis.fixed_tax import FIXED_TAX
from scotmod.models.amoski.thesis.surplus_weights import SURPLUS_WEIGHTS
from scotmod.models.amoski.transfers import transfers
from scotmod.models.amoski.value_added import value_added

_VARIANTS = {
    ("expectations", "forward"): FORESIGHT,
    ("prices", "composite"): COMPOSITE_PRICES,
    ("production_tax", "fixed"): FIXED_TAX,
    ("skill_shares", "economy"): ECONOMY_WIDE_SKILLS,
    ("capital_weights", "surplus"): SURPLUS_WEIGHTS,
}
"""Each variant, keyed by the option and value that select it."""


def build(
    benchmark: Benchmark,
    wage: str,
    migrating_skills: Sequence[str],
    blocks: Mapping[str, Block] | None = None,
    options: Options | None = None,
    setting: Variant | None = None,
) -> Economy:
    """The model at its base year.

    Each of `blocks` replaces the standard block of the same name. A block with a new name runs
    just before the accounts are closed. `setting` adapts the model to be one region of a larger
    one, and its blocks run first.
    """
    options, setting = options or Options(), setting or Variant()

    def if_in_sam(*policies: Block) -> dict[str, Block]:
        return {block.__name__: block for block in policies if block.__name__ in benchmark.policies}

    behaviour: dict[str, Block] = {
        "declarations": declarations,
        **setting.blocks,
        **({"income_tax_bands": income_tax_bands} if tax_by_household(benchmark.sam) else {}),
        **if_in_sam(corporation_tax, employer_nics, vat),
        "imports": imports,
        "input_mix": input_mix,
        "value_added": value_added,
        "production": production,
        "labour_market": labour_market,
        **if_in_sam(employee_nics, council_tax, benefits),
        "wages": WAGE_CLOSURES[wage],
        "migration": migration_of(migrating_skills),
        **if_in_sam(block_grant),
        "households": households,
        "investment": investment,
        "fixed_demand": fixed_demand,
        "exports": exports,
        "markets": markets,
        "transfers": transfers,
    }
    closing: dict[str, Block] = {"accounts": accounts, "reporting": reporting, "balances": balances}
    closing |= {"national_accounts": national_accounts, "living_standards": living_standards}
    variants = [v for (key, value), v in _VARIANTS.items() if getattr(options, key) == value]
    variants += [FISCAL_CLOSURES[options.budget], *[TAKE_HOME] * (wage == "take_home"), setting]
    for variant in variants:
        behaviour |= variant.blocks
    for name, block in (blocks or {}).items():
        (closing if name in closing else behaviour)[name] = block
    m = Economy(benchmark, options, [term for v in variants for term in v.terms])
    m.add_blocks(behaviour | closing)
    return m
