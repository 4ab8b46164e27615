"""A tape's nodes as arrays: those that can be computed together are a group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Vector = NDArray[np.float64]


class Group(NamedTuple):
    """Nodes with one operation, none of which depends on another.

    `arguments` has those of each node in turn, and `counts` says how many each has. Only a sum
    has `weights`, one for each argument.
    """

    level: int
    operation: str
    nodes: Indices
    arguments: Indices
    counts: Indices
    weights: Vector | None

    @property
    def owners(self) -> Indices:
        """For each argument, the position in `nodes` that it belongs to."""
        return np.repeat(np.arange(len(self.nodes)), self.counts)

    @property
    def columns(self) -> Indices:
        """The first arguments, and then the second, of an operation that is not a sum."""
        return self.arguments.reshape(len(self.nodes), -1).T

    def only(self, kept: Mask) -> Group:
        if kept.all():
            return self
        theirs = np.repeat(kept, self.counts)
        return self._replace(
            nodes=self.nodes[kept],
            arguments=self.arguments[theirs],
            counts=self.counts[kept],
            weights=None if self.weights is None else self.weights[theirs],
        )

    def key(self) -> tuple[Any, ...]:
        """A hashable key that is equal for groups that compute the same thing."""
        return self.operation, *[array.tobytes() for array in self[2:] if array is not None]


def among(groups: Sequence[Group], chosen: Mask) -> list[Group]:
    """The groups, cut down to the nodes that are `chosen`."""
    return [group.only(kept) for group in groups if (kept := chosen[group.nodes]).any()]


def needed_for(groups: Sequence[Group], nodes: Sequence[int] | Indices) -> Mask:
    """A mask of `nodes` and all that they depend on. `groups` must cover the whole tape."""
    needed = np.zeros(sum(len(group.nodes) for group in groups), dtype=bool)
    needed[np.asarray(nodes, dtype=np.int64)] = True
    for group in reversed(groups):
        needed[group.arguments[np.repeat(needed[group.nodes], group.counts)]] = True
    return needed


def depending_on(groups: Sequence[Group], nodes: Indices) -> Mask:
    """A mask of `nodes` and all the nodes that depend on them."""
    depends = np.zeros(sum(len(group.nodes) for group in groups), dtype=bool)
    depends[nodes] = True
    for group in groups:
        depends[group.nodes[group.owners[depends[group.arguments]]]] = True
    return depends


def leaves(groups: Sequence[Group], kind: str) -> Indices:
    """The nodes of the variables, the parameters or the constants, in the tape's order."""
    return next((g.nodes for g in groups if g.operation == kind), np.zeros(0, dtype=np.int64))


def selector(positions: NDArray[np.integer[Any]]) -> Indices | slice:
    """The positions as a slice if they are consecutive, since a slice needs no copy."""
    if len(positions) and (np.diff(positions) == 1).all():
        return slice(int(positions[0]), int(positions[-1]) + 1)
    return np.ascontiguousarray(positions, dtype=np.int64)
