"""A best guess at each account's role, and at which way a SAM pays, from words and payments."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import pandas as pd

from scotmod.data.sheets.spelling import fold

_WORDS = {
    "commodity": (
        r"^(home.consumed )?commodit|^products?\b|^[ix]$|^com$|^trc|transaction costs|margins?$|"
        r"^goods and services$|^produits?\b|^productos?\b|^güter$"
    ),
    "sector": r"^activi[td]|^industr(y|ies)$|^j$|^branches?$",
    "direct_tax": (
        r"\bdirect\b.*tax|tax.*\bdirect\b|income tax|^(dtax|dtx|td|dirtax)$|imp\w+ direct"
    ),
    "tax": (
        r"\btax(es|ation)?\b|tariff|subsid|\bvat\b|\bdut(y|ies)\b|^([a-z]{1,3}tax|[a-z]tx|idt|trf?f|ti|tm)$|"
        r"steuer|\bimp[ôo]ts?\b|impuesto|imposto|belasting"
    ),
    "labour": (
        r"labou?r|wage|compensation|skilled|^f?lab\b|^l$|^coe$|\barbeit\b|travail|trabajo|trabalho|"
        r"lavoro|\barbeid\b"
    ),
    "stocks": r"\bstocks?\b|inventor|^(dstk|vstk)$",
    "investment": (
        r"saving|investment|accumulation|capital (account|formation)|^(s-?i|inv|gfcf|i.s)$|"
        r"investi[tsm]|épargne|ahorro|inversión"
    ),
    "surplus": r"[ck]apital|surplus|profit|\bland\b|value added|^(f?cap|flnd|ova|gos|k)$",
    "household": (
        r"household|^(hh|hoh)|^people$|npish|haushalt|ménages|hogares|fam[ií]g?li|huishoud"
    ),
    "corporation": (
        r"corporat|enterprise|\bfirms?\b|compan|^(ent|corp)$|unternehmen|entreprises|empresas"
    ),
    "government": (
        r"government|^(gov|govt|gvt|state|staat|état)$|gouvernement|"
        r"^administrations?( publiques)?$|gobierno|governo|overheid"
    ),
    "tourism": r"touris|visitor|non.?resident",
    "rest_of_uk": r"rest of (the )?(uk|country)|^ruk$",
    "rest_of_world": (
        r"rest of (the )?world|foreign|external|abroad|^(row|ext|world|rdm|imports)$|ausland|"
        r"übrige welt|rest[eo] d\w+ m[ou]nd[eo]|buitenland"
    ),
}
_OUTSIDE = {"rest_of_uk", "rest_of_world"}
_FACTORS, _TAXES = {"labour", "surplus"}, {"tax", "direct_tax"}
_INSTITUTIONS = {"household", "corporation", "government"}
_PRODUCERS = {"sector", "commodity"}


def roles_by_words(
    accounts: Collection[str], names: Mapping[str, str], headings: Mapping[str, str]
) -> dict[str, str]:
    """A heading such as "Commodity" outranks the label under it."""

    def role_of(account: str) -> str:
        heading = headings.get(account, "")
        own = account.removeprefix(f"{heading}.") if heading else account
        top = account.partition(".")[0] if "." in account else ""
        texts = map(fold, (heading or top, names.get(account, ""), own))
        found = (role for text in texts for role, words in _WORDS.items() if re.search(words, text))
        return next(found, "other")

    return {account: role_of(account) for account in accounts}


def columns_pay(table: pd.DataFrame, roles: Mapping[str, str]) -> bool | None:
    """Labour pays households, and taxes go to government. None if those payments do not tell."""

    def paid(payers: set[str], receivers: set[str]) -> float:
        down, across = ([a for a in roles if roles[a] in side] for side in (receivers, payers))
        return float(table.loc[down, across].abs().to_numpy().sum())

    for flows in (
        [({"labour"}, {"household"}), (_TAXES, {"government"})],
        [({"sector"}, {"labour"})],
        [({"household"}, {"government", *_TAXES})],
    ):
        usual = sum(paid(payers, receivers) for payers, receivers in flows)
        turned = sum(paid(receivers, payers) for payers, receivers in flows)
        whole = sum(paid(payers, set(roles.values())) for payers, _ in flows)
        # Households may pay some wages, but labour passes on nearly all that it gets.
        is_most = max(usual, turned) > 0.8 * whole and abs(usual - turned) > 0.1 * whole
        if is_most or max(usual, turned) > 3 * min(usual, turned):
            return usual > turned
    return None


class _Guess:
    """Roles that start from words, and are corrected in turn by who pays whom."""

    def __init__(
        self, table: pd.DataFrame, words: Mapping[str, str], stated: Mapping[str, str]
    ) -> None:
        self.cells, self.words, self.roles = table.abs(), words, dict(words) | dict(stated)
        self.free = [account for account in words if account not in stated]
        self._buyers: set[str] = set()
        paid = table != 0
        self._payees = {a: [b for b in paid.index[paid[a]] if b != a] for a in words}
        self._payers = {a: [b for b in paid.columns[paid.loc[a]] if b != a] for a in words}

    def pays(self, account: str) -> set[str]:
        return set(map(self._seen_as, self._payees[account]))

    def paid_by(self, account: str) -> set[str]:
        return set(map(self._seen_as, self._payers[account]))

    def _seen_as(self, account: str) -> str:
        """The account's role, or "other" if it is named like a factor or tax but buys goods."""
        is_misnamed = account in self._buyers and self.roles[account] in _FACTORS | _TAXES
        return "other" if is_misnamed else self.roles[account]

    def share(self, receivers: list[str]) -> pd.Series:
        """How much of each account's spending goes to these."""
        return self.cells.loc[receivers].sum() / self.cells.sum().clip(lower=1e-300)

    def with_role(self, *roles: str) -> list[str]:
        return [account for account, role in self.roles.items() if role in roles]

    def is_institution(self, a: str) -> bool:
        """Whether an account named like an institution earns, saves or borrows like one.

        Industries such as "Government services" do not.
        """
        if self.roles[a] in _OUTSIDE:
            is_alone = len(self.with_role(*_OUTSIDE)) == 1
            return (
                is_alone
                or "investment" in self.pays(a) | self.paid_by(a)
                or not self.pays(a) >= _FACTORS
            )
        is_earner = bool(self.paid_by(a) & (_FACTORS | _TAXES)) or bool(
            self.pays(a) & {"investment", "household"}
        )
        return self.roles[a] in _INSTITUTIONS and is_earner

    def namesakes(self) -> None:
        """ "Investment funds" is a sector if it pays factors, earns nothing, and has a namesake."""
        to_factors = self.share(self.with_role(*_FACTORS))
        factors = [
            a
            for a in self.with_role(*_FACTORS)
            if to_factors[a] < 0.05 and self.pays(a) & _INSTITUTIONS
        ]
        to_factors, to_state = self.share(factors), self.share(self.with_role("government"))
        sources = {*factors, *[a for a in self.with_role(*_TAXES) if to_state[a] > 0.8]}
        makers = [
            a
            for a in self.free
            if to_factors[a] >= 0.1
            and not sources & {a, *self._payers[a]}
            and self.roles[a] not in _OUTSIDE
            and set(self._payees[a]) - sources
        ]
        kept = {self.roles[a] for a in self.roles if a not in makers}
        makers = [a for a in makers if self.roles[a] in {*kept, "other", "sector"} - {"commodity"}]
        self.roles |= dict.fromkeys(makers, "sector")
        bought = self.share(makers)
        self._buyers = {a for a in self.free if bought[a] > 0.2}

    def employers(self) -> None:
        """Whatever pays wages produces, even if it is named like a factor, as "Labour hire" is."""
        for a in sorted(self.free, key=lambda a: self.roles[a] != "labour"):
            passes_on = self.roles[a] in _FACTORS and not self.pays(a) - _FACTORS - _TAXES - {
                "household"
            }
            if "labour" in self.pays(a) and not (passes_on or self.is_institution(a)):
                self.roles[a] = "sector"

    def savings(self) -> None:
        """ "Capital" is the saving account if it buys goods and pays no factor."""
        for a in (a for a in self.free if self.roles[a] == "surplus" and self._payers[a]):
            is_saved_into = self.paid_by(a) & _INSTITUTIONS
            buys = self.pays(a) & _PRODUCERS or not self.pays(a) & _INSTITUTIONS
            is_alone = not self.with_role("investment") or "sector" not in self.paid_by(a)
            if is_saved_into and buys and is_alone and "surplus" not in self.pays(a):
                self.roles[a] = "investment"

    def factors_and_taxes(self) -> None:
        for a in (a for a in self.free if self.roles[a] in ("other", "surplus")):
            is_from_production = (
                bool(self.paid_by(a) & _PRODUCERS) and not self.paid_by(a) - _PRODUCERS - _OUTSIDE
            )
            if is_from_production and self.pays(a) == {"government"}:
                self.roles[a] = "tax"
            elif self.roles[a] == "other" and "labour" in self.paid_by(a):
                self.roles[a] = "household"
            elif self.roles[a] == "other" and is_from_production and not self.pays(a) & _PRODUCERS:
                is_imported = not self.pays(a) - _OUTSIDE - _TAXES
                self.roles[a] = "commodity" if is_imported else "surplus"

    def owners(self) -> None:
        """A sector such as dwellings pays only a surplus, and may be named like a factor."""
        for a in self.free:
            buys = self.pays(a) & {*_PRODUCERS, "other"} or self.roles[a] == "other"
            is_saving = self.roles[a] == "investment" and len(self.with_role("investment")) == 1
            is_commodity = self.roles[a] == "commodity" and self.words[a] == "commodity"
            is_earner = self.roles[a] in _FACTORS and "household" in self.pays(a)
            if (
                "surplus" in self.pays(a)
                and buys
                and not (is_saving or is_commodity or is_earner or self.is_institution(a))
            ):
                self.roles[a] = "sector"

    def commodities(self) -> None:
        """Where activities and commodities are apart, a commodity buys an activity's output."""
        shares = self.share([a for a in self.with_role(*_FACTORS) if a not in self._buyers])
        makers = [
            a for a in self.with_role("sector") if shares[a] >= 0.1 or self.words[a] == "sector"
        ]
        lean = [
            a for a in self.free if a not in makers and shares[a] < 0.1 and self._could_be_goods(a)
        ]
        sold = self.cells.loc[makers].sum().sum()
        if self.cells.loc[makers, lean + self.with_role("commodity")].sum().sum() < 0.6 * sold:
            return
        if self.cells.loc[makers, makers].sum().sum() > 0.02 * sold:
            return
        for a in lean:
            share = self.cells.loc[makers, a].sum() / max(self.cells[a].sum(), 1e-300)
            if share > (0.2 if self.roles[a] == "sector" else 0):
                self.roles[a] = "commodity"
        for a in lean * 2:  # margins, and goods that are all imported
            pays, paid_by, is_unknown = self.pays(a), self.paid_by(a), self.roles[a] == "other"
            is_margin = pays == {"commodity"} and "commodity" in paid_by
            is_imported = is_unknown and paid_by & {"household", "sector"} and pays & _OUTSIDE
            is_made = "sector" in pays and (is_unknown or "commodity" in pays | paid_by)
            is_open = is_unknown or self.roles[a] in ("stocks", "tourism")
            if is_open and (is_margin or is_imported or is_made):
                self.roles[a] = "commodity"

    def _could_be_goods(self, a: str) -> bool:
        """A commodity neither earns nor saves, and is not the one account of its kind."""
        role = self.roles[a]
        if role in _OUTSIDE or self.is_institution(a) or self.paid_by(a) & (_FACTORS | _TAXES):
            return False
        is_needed = role in ("investment", "stocks", "tourism") and len(self.with_role(role)) == 1
        is_needed &= role == "investment" or not self.paid_by(a) & {"household", "sector"}
        return (
            not is_needed
            and not self.pays(a) & {"household", "corporation"}
            and not ("investment" in self.pays(a) and role == "other")
        )


def guess_roles(
    table: pd.DataFrame, words: Mapping[str, str], stated: Mapping[str, str]
) -> dict[str, str]:
    """Words decide, unless the payments contradict them. What stays unknown is "other"."""
    guess = _Guess(table, words, stated)
    guess.namesakes()
    guess.employers()
    guess.savings()
    guess.owners()
    guess.commodities()
    guess.factors_and_taxes()
    guess.owners()
    guess.commodities()
    return guess.roles
