"""One series from several files, each of which has a part of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

Joins = Literal["growth", "change", "level"]


class Piece(NamedTuple):
    """`origin` is published, proxy, estimated, assumed or given.

    Beyond a better piece's dates, it `joins` on by its "growth", its "change" or its own "level".
    """

    name: str
    values: pd.Series
    source: str
    origin: str = "published"
    joins: Joins = "growth"


@dataclass
class Collected:
    """Series by name, each with its origin and source. `firm` has the dates of those figures that
    were published or given.
    """

    series: dict[str, pd.Series] = field(default_factory=dict)
    origins: dict[str, tuple[str, str]] = field(default_factory=dict)
    firm: dict[str, pd.PeriodIndex] = field(default_factory=dict)

    def add(self, piece: Piece) -> None:
        """Add a piece. Where it overlaps the series so far, the existing figures are kept."""
        name, values = piece.name, piece.values.dropna()
        own = self.series.get(name)
        if not len(values):
            return
        if own is None:
            added, self.origins[name] = values, (piece.origin, piece.source)
        else:
            added = _beyond(own, values, piece.joins)
            if len(added):
                span = (
                    f"before {own.index[0]}, "
                    if added.index[-1] < own.index[0]
                    else f"after {own.index[-1]}, "
                    if added.index[0] > own.index[-1]
                    else "otherwise, "
                )
                origin, source = self.origins[name]
                kind = f" ({piece.origin})" * (piece.origin != origin)
                self.origins[name] = (origin, f"{source}; {span}{piece.source}{kind}")
        self.series[name] = added if own is None else own.combine_first(added)
        if piece.origin in ("published", "given"):
            self.firm[name] = added.index.union(self.firm.get(name, added.index))

    def take(self, other: Collected) -> None:
        """Add another collection, whose figures fill gaps as they stand."""
        for name, values in other.series.items():
            firm = self.firm.get(name)
            self.add(Piece(name, values, other.origins[name][1], other.origins[name][0], "level"))
            self.firm.pop(name, None)
            if dates := [d for d in (firm, other.firm.get(name)) if d is not None]:
                self.firm[name] = dates[0].union(dates[-1])


def joined(pieces: Iterable[Piece], until: pd.Period | None = None) -> Collected:
    """Join pieces, preferring published figures to proxies, and then the one that ends later.

    Figures after `until` are dropped first, so that they cannot even set a level.
    """
    found = Collected()
    filled = [piece for piece in pieces if piece.values.notna().any()]
    for piece in sorted(
        filled, key=lambda p: (p.origin != "published", -p.values.last_valid_index().ordinal)
    ):
        if (values := piece.values.loc[:until]).notna().any():
            found.add(piece._replace(values=values))
    return found


def _beyond(own: pd.Series, other: pd.Series, joins: str) -> pd.Series:
    if joins == "level":
        return other.drop(own.index, errors="ignore")
    parts = [other.iloc[:0]]
    for end, part in (
        (own.index[0], other[: own.index[0]]),
        (own.index[-1], other[own.index[-1] :]),
    ):
        if end in part.index:
            moved = (
                part * own[end] / part[end] if joins == "growth" else part + own[end] - part[end]
            )
            parts.append(moved.drop(end))
    return pd.concat(parts)
