"""The medium-term model's base year, from a SAM. All prices are 1 in it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from scotmod.calibration.amoski.payments import classify, modelled_accounts
from scotmod.calibration.medium_term import defaults
from scotmod.data.errors import InputError
from scotmod.data.sam.matrix import EXTERNAL, Sam, require_balanced

USES = ("household", "government", "investment", "stocks", "tourism")
_PUBLIC = ("tax", "direct_tax", "transfer", "government")


@dataclass(frozen=True, eq=False)
class Base:
    """`bought` has a row a sector and region, and a column a sector and final use; `taxes` are each
    buyer's. The four tables of shares have a row a sector.
    """

    sam: Sam
    output: pd.Series
    bought: pd.DataFrame
    taxes: pd.Series
    exports: pd.DataFrame
    wages: pd.Series
    profits: pd.Series
    jobs: pd.Series
    income: dict[str, float]
    categories: pd.DataFrame
    investment_types: pd.DataFrame
    occupations: pd.DataFrame
    women: pd.DataFrame

    @property
    def sectors(self) -> list[str]:
        return list(self.output.index)

    @property
    def regions(self) -> list[str]:
        return list(self.exports.columns)

    @property
    def technology(self) -> pd.DataFrame:
        """Inputs from each sector and region, per unit of output."""
        return self.bought[self.sectors] / self.output


def calibrate(sam: Sam, shares: Mapping[str, pd.DataFrame]) -> Base:
    """`shares` are any of the four tables, in place of the defaults."""
    sam = replace(sam)
    require_balanced(sam)
    try:
        sam = modelled_accounts(sam, pool_households=True)
        cells = classify(sam)
    except InputError as error:
        raise InputError(str(error).replace("AMOSKI", "The medium-term model")) from None
    table, sectors, regions = sam.table, sam.with_role("sector"), sam.with_role(*EXTERNAL)
    if clash := set(sectors) & set(USES):
        raise InputError(f'A sector cannot be called "{clash.pop()}" in this model. Rename it.')

    def paid(receivers: tuple[str, ...], payers: list[str]) -> pd.Series:
        return table.loc[sam.with_role(*receivers), payers].sum()

    uses = {use: table.loc[sectors + regions, sam.with_role(use)].sum(axis=1) for use in USES}
    taxes = paid(("tax", "government"), sectors).to_dict() | {
        use: sum(v for (_, payer), v in cells["spending_tax"].items() if sam.roles[payer] == use)
        for use in USES
    }
    (household,) = sam.with_role("household")
    receipts = table.loc[household].groupby(dict(sam.roles)).sum()
    income = {
        "pay": receipts.get("labour", 0.0),
        "profits": receipts.get("surplus", 0.0) + receipts.get("corporation", 0.0),
        "benefits": sum(receipts.get(role, 0.0) for role in _PUBLIC),
        "from_outside": sum(receipts.get(role, 0.0) for role in EXTERNAL),
        "tax": sum(v for (_, payer), v in cells["income_tax"].items() if payer == household),
    }
    wages = paid(("labour",), sectors)
    by_skill = (
        table.loc[sam.with_role("labour"), sectors].T if sam.employment is None else sam.employment
    )
    base = Base(
        sam,
        table[sectors].sum(),
        table.loc[sectors + regions, sectors].join(pd.DataFrame(uses)),
        pd.Series(taxes),
        table.loc[sectors, regions],
        wages,
        paid(("surplus",), sectors),
        by_skill.sum(axis=1),
        {name: float(value) for name, value in income.items()},
        **_shares(sam, by_skill, shares),
    )
    totals = {f'The output of "{j}"': x for j, x in base.output.items()} | {
        "Profit": base.profits.sum()
    }
    totals |= {f"What {use} buys in the region": uses[use][sectors].sum() for use in USES[:3]}
    for what in (what for what, total in totals.items() if total <= 0):
        raise InputError(f"{what} is not above zero, as the medium-term model needs.")
    return base


def _shares(
    sam: Sam, by_skill: pd.DataFrame, given: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """The default shares. Each skill has the same mix of occupations in every sector."""
    codes = {j: sam.groups.get(j, j) for j in by_skill.index}
    category = {code: name for name, members in defaults.CATEGORIES.items() for code in members}
    counts = pd.DataFrame(defaults.OCCUPATIONS, ["skilled", "unskilled", "women"])
    by_occupation = counts.iloc[:2].reindex(by_skill.columns).fillna(counts.iloc[:2].sum())
    jobs = (by_skill + 1e-9) @ by_occupation.div(by_occupation.sum(axis=1), axis="index")
    rows = {
        "categories": {
            j: {category.get(c, defaults.OTHER_CATEGORY): 1.0} for j, c in codes.items()
        },
        "investment_types": {
            j: defaults.INVESTMENT_TYPES.get(c, {defaults.PLANT: 1.0}) for j, c in codes.items()
        },
    }
    tables = {name: pd.DataFrame(table).T.fillna(0.0) for name, table in rows.items()}
    tables["occupations"] = jobs.div(jobs.sum(axis=1), axis="index")
    tables |= {name: table.loc[list(codes)] for name, table in given.items()}
    names = tables["occupations"].columns
    usual = counts.loc["women"].reindex(names).fillna(0.5)
    women = tables.setdefault("women", pd.DataFrame([usual] * len(codes), list(codes)))
    if odd := set(women.columns) ^ set(names):
        raise InputError(f'women: needs a column for each occupation, and differs in "{min(odd)}".')
    return tables
