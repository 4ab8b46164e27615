"""What kind of line each one is, from the user's --role or else the publisher's label."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scotmod.data.errors import InputError, suggest
from scotmod.data.io.supply_use.tables import SUPPLY_KINDS
from scotmod.data.io.table import INPUT_KINDS, USE_KINDS
from scotmod.data.io.words import INPUTS, USES, kind_of, says
from scotmod.data.layouts.labelled import Line
from scotmod.data.layouts.stated import is_named_by

_SUPPLIES = {
    "memo": rf"{INPUTS['memo']}|^perc\b|per ?cent",
    "margins": r"margin|^o?ttm$|^trade$|^trans$|spannen|marges?\b|m[aá]rgen|margens",
    "product_tax": rf"{INPUTS['product_tax']}|\btls\b|\bduty|^(top|sub|mdty)$|subvent|subsidi",
    "rest_of_uk": INPUTS["rest_of_uk"],
    "rest_of_world": rf"{INPUTS['rest_of_world']}|\bc\.?i\.?f\b|^m(cif|adj)$",
}
_WORDS = {"supply": _SUPPLIES, "use": USES, "input": INPUTS}
_ROLES = {
    "supply": (*SUPPLY_KINDS, "ignore"),
    "use": (*USE_KINDS, "imports", "ignore"),
    "input": (*INPUT_KINDS, "employment", "ignore"),
}


def is_retail(product: Line) -> bool:
    """Whether a product is retail trade alone, by its name or its code in the CPA."""
    retail = r"retail|einzelhandel|d[eé]tail|por menor|dettaglio|varej|^(cpa )?g ?47$"
    wholesale = r"wholesale|gro(ss|ß)|\bgros\b|por mayor|groothandel|atacad"
    return says(product.labels, retail) and not says(product.labels, wholesale)


@dataclass(frozen=True)
class Kinds:
    """A line's `side` is "supply" or "use" for a column of that table, or "input" for a row."""

    roles: Mapping[str, str]

    def __post_init__(self) -> None:
        known = dict.fromkeys(role for roles in _ROLES.values() for role in roles)
        for label, role in self.roles.items():
            if role not in known:
                raise InputError(f'--role "{label}={role}": no such role. {suggest(role, known)}')

    def stated(self, line: Line, side: str) -> str | None:
        named = (role for label, role in self.roles.items() if is_named_by(label, line.labels))
        return next((role for role in named if role in _ROLES[side]), None)

    def of(self, line: Line, side: str) -> str:
        return self.stated(line, side) or kind_of(line.texts, _WORDS[side], totals=False)

    def name(self, line: Line, side: str) -> str:
        """The longest of a line's labels that tells its kind, if any does."""
        own = [text for text in line.texts if text in line.labels]
        return next((t for t in own if kind_of([t], _WORDS[side]) != "other"), line.name)

    def is_total(self, line: Line, side: str) -> bool:
        is_worded = kind_of(line.labels, _WORDS[side]) in ("total", "output")
        return is_worded and not self.stated(line, side)

    def require_used(self, lines: list[Line]) -> None:
        for label, role in self.roles.items():
            if not any(is_named_by(label, line.labels) for line in lines):
                hint = suggest(label, [line.name for line in lines])
                raise InputError(f'--role "{label}={role}": no line has that label. {hint}')
