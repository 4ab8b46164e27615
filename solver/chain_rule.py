"""How to get a tape's exact sparse Jacobian, as a plan that NumPy or CasADi then follows.

Most nodes are used once, so the graph falls into trees, whose roots are the rows and the nodes
that are used more often. Slopes are multiplied down each tree, from its root to the other roots and
variables that it ends in. A root's gradient is then the sum of theirs, weighted by those products.

So the work grows with the non-zero derivatives. CasADi's own Jacobian needs a sweep of the whole
graph for each column of a dense block, such as an input-output matrix.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from scotmod.solver.groups import Group, Indices, Mask, selector
from scotmod.solver.operations import ON_ARRAYS


class Edges(NamedTuple):
    """Links from the nodes of one `group` to one of their arguments, or to all those of a sum.

    The products of slopes down to these links go in `place`. `above` locates the products of the
    links that lead to them.
    """

    group: int
    argument: int
    place: slice
    above: Indices | slice


class Layer(NamedTuple):
    """Gradient entries that can be computed together from earlier ones, and stored in `place`.

    Each sums entries at `sources` times products at `edges`, and `starts` marks where each sum
    begins. An entry at `gated` is zero unless the matching node in `tests` is true.
    """

    place: slice
    starts: Any
    sources: Any
    edges: Indices
    gated: Indices
    tests: Indices


class Plan:
    """The steps that compute the Jacobian of the nodes `rows` by the chain rule.

    `groups` compute the nodes that the rows need and that depend on a variable. `products` and
    `entries` are the lengths of two work arrays, which start as ones. The Jacobian is the entries
    at `wanted`, column by column. `pattern` is their rows and the columns' starts.
    """

    def __init__(
        self, groups: Sequence[Group], variables: Indices, varies: Mask, rows: Sequence[int]
    ) -> None:
        nodes, size, count = np.array(rows, dtype=np.int64), len(varies), len(variables)
        # Each root's gradient is a run of entries, each for one variable. A variable's own is 1.
        self._first, self._length = np.zeros(size, np.int32), np.zeros(size, np.int32)
        self._first[variables], self._length[variables] = np.arange(count), 1
        self._columns, self._width = np.arange(count), count
        self.layers: list[Layer] = []
        tests = np.full(size, -1, np.int32)
        for group in groups:
            if group.operation == "gate":
                tests[group.nodes] = group.columns[0]
        shared = np.concatenate([nodes, nodes, variables])
        roots, ends, edges = self._plant_trees(groups, varies, shared, tests)
        is_waiting = np.zeros(size, dtype=bool)
        is_waiting[roots] = True
        while roots.size:
            is_waiting[:] = np.bincount(roots[is_waiting[ends]], minlength=size) > 0
            later = is_waiting[roots]
            self.layers.append(self._layer(roots[~later], ends[~later], edges[~later], tests))
            roots, ends, edges = roots[later], ends[later], edges[later]
        owners, entries = self._entries(nodes)
        self.wanted = entries[order := np.argsort(self._columns[entries], kind="stable")]
        starts = np.searchsorted(self._columns[self.wanted], np.arange(count + 1))
        self.pattern = owners[order].astype(np.int32), starts.astype(np.int32)
        self.entries = len(self._columns)
        del self._first, self._length, self._columns

    def _plant_trees(
        self, groups: Sequence[Group], varies: Mask, shared: Indices, tests: Any
    ) -> tuple[Indices, Indices, Indices]:
        """For each link at which a tree ends: its root, its end, and where its product is."""
        size = len(varies)
        links = [
            (position, argument, owners, ends)
            for position in reversed(range(len(groups)))
            for argument, owners, ends in _links_of(groups[position])
            if varies[ends].any()
        ]
        uses = [shared, *[ends for *_, ends in links]]
        is_root = (np.bincount(np.concatenate(uses), minlength=size) > 1) | (tests >= 0)
        root, above = np.arange(size, dtype=np.int32), np.zeros(size, np.int32)
        is_reached = is_root.copy()  # all but what lies under a comparison, which has no slope
        self.edges: list[Edges] = []
        found, used = [np.zeros((3, 0), np.int32)], 1  # the first product stands above every root
        for position, argument, owners, ends in links:
            places, weights = above[owners], groups[position].weights
            if weights is None or (weights != 1).any():  # a plain sum changes nothing
                source = selector(places) if places.any() else slice(0, 1)
                place, used = slice(used, used + len(ends)), used + len(ends)
                self.edges.append(Edges(position, argument, place, source))
                places = np.arange(place.start, used, dtype=np.int32)
            is_live = varies[ends] & is_reached[owners]
            inner, last = is_live & ~is_root[ends], is_live & is_root[ends]
            root[ends[inner]], above[ends[inner]] = root[owners[inner]], places[inner]
            is_reached[ends[inner]] = True
            found.append(np.array([root[owners[last]], ends[last], places[last]], np.int32))
        self.products = used
        roots, ends, edges = np.concatenate(found, axis=1)
        return roots, ends, edges

    def _entries(self, nodes: Indices) -> tuple[Indices, Indices]:
        """For each entry of these nodes' gradients: its node's position in `nodes`, and its own."""
        lengths = self._length[nodes]
        owners = np.repeat(np.arange(len(nodes)), lengths)
        offsets = self._first[nodes] - (lengths.cumsum() - lengths)
        return owners, offsets[owners] + np.arange(len(owners))

    def _layer(self, roots: Indices, ends: Indices, edges: Indices, tests: Any) -> Layer:
        links, sources = self._entries(ends)
        width, known = self._width, len(self._columns)
        keys = roots[links].astype(np.int64) * width + self._columns[sources]
        keys = keys[order := np.argsort(keys, kind="stable")]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        owners, columns = np.divmod(keys[starts], width)
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        self._first[owners[firsts]] = known + firsts
        self._length[owners[firsts]] = np.diff(firsts, append=len(owners))
        self._columns = np.concatenate([self._columns, columns])
        gated = np.flatnonzero(tests[owners] >= 0)
        return Layer(
            place=slice(known, known + len(starts)),
            starts=np.append(starts, len(keys)).astype(np.int32),
            sources=sources[order].astype(np.int32),
            edges=edges.astype(np.intp)[links[order]],
            gated=known + gated,
            tests=tests[owners[gated]],
        )


def _links_of(group: Group) -> list[tuple[int, Indices, Indices]]:
    """For each argument that a group has a slope in: its position, the nodes, their arguments."""
    if group.operation == "sum":
        return [(0, group.nodes[group.owners], group.arguments)]
    slopes = ON_ARRAYS[group.operation].slopes
    return [(k, group.nodes, group.columns[k]) for k, s in enumerate(slopes) if s is not None]
