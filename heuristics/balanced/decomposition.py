# pyright: reportUnknownMemberType=false
"""Räcke's decomposition of a graph into trees whose cuts, on average, resemble the graph's.

Each round gives the edges lengths that grow exponentially with their congestion so far, draws a
hierarchy of clusters of low stretch under these lengths, and routes each tree edge along a shortest path.
Floating point only guides that choice. Capacities, multipliers and congestion are exact.

Räcke, "Optimal hierarchical decompositions for congestion minimization in networks"; Fakcharoenphol, Rao
and Talwar, "A tight bound on approximating arbitrary metrics by tree metrics".
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import Number, simplest
from ...instances.problems.balanced import BalancedPartition
from ...instances.support.clock import checkpoint

_MOST_NODES = 2000
_WIDEST_RATIO = 10**250
"""Between two edge weights, so that all lengths are within the range of floating point."""
_DRAWS = 3
"""Hierarchies drawn in each round. Their stretch is low in expectation, and the lowest is kept."""

_Load = dict[tuple[int, int], Number]


@dataclass(frozen=True)
class DecompositionTree:
    """A tree whose nodes 0..n-1 are its leaves and stand for the graph's nodes, in node order.

    Inner nodes weigh 0. An edge weighs as much as the graph's cut around the leaves on one side of it.
    """

    tree: Network
    multiplier: Number


@dataclass(frozen=True)
class Decomposition:
    """Trees whose multipliers add up to 1.

    To separate groups of leaves costs, in each tree, at least their cut in the graph. Averaged with the
    multipliers it costs at most `congestion` times that cut.
    """

    trees: tuple[DecompositionTree, ...]
    congestion: Number


def decompose(problem: BalancedPartition, *, seed: int = 0) -> Decomposition:
    """The decomposition trees of the problem's graph. They do not depend on its options.

    The congestion is O(log n) with high probability. There are O(m log n) trees, and each takes one
    all-pairs shortest path computation.

    >>> import networkx as nx
    >>> family = decompose(BalancedPartition(nx.cycle_graph(5), k=2))
    >>> sum(item.multiplier for item in family.trees), family.congestion >= 1
    (Fraction(1, 1), True)
    """
    rounds = Rounds(problem.network, seed)
    return Decomposition(tuple(rounds), rounds.congestion)


class Rounds:
    """The trees one at a time. After the last, `congestion` is that of the whole family."""

    def __init__(self, network: Network, seed: int) -> None:
        if network.n > _MOST_NODES:
            raise NotApplicable(
                f"racke takes at most {_MOST_NODES} nodes, not {network.n}: each tree needs all distances"
            )
        self._network, self._rng = network, random.Random(seed)
        self._capacity = {(u, v): w for u, v, w in network.weighted_edges if w}
        if self._capacity and max(self._capacity.values()) > _WIDEST_RATIO * min(self._capacity.values()):
            raise NotApplicable(
                "racke takes no edge weights that are more than 250 orders of magnitude apart"
            )
        self._carried: _Load = dict.fromkeys(self._capacity, 0)
        self._degree = [sum(w for _, w in around) for around in network.neighbours]

    @property
    def congestion(self) -> Number:
        return simplest(max(self._carried.values(), default=1))

    def __iter__(self) -> Iterator[DecompositionTree]:
        left = Fraction(1)
        while left:
            lengths = self._lengths()
            distance, before = self._shortest_paths(lengths)
            drawn = [self._embed(self._hierarchy(distance), before) for _ in range(_DRAWS)]
            tree, load = min(
                drawn, key=lambda pair: sum(Fraction(lengths[e]) * x for e, x in pair[1].items())
            )
            relative = {edge: Fraction(amount, self._capacity[edge]) for edge, amount in load.items()}
            multiplier = min(left, Fraction(1, math.ceil(max(relative.values(), default=1))))
            for edge, amount in relative.items():
                self._carried[edge] += multiplier * amount
            left -= multiplier
            yield DecompositionTree(tree, multiplier)

    def _lengths(self) -> dict[tuple[int, int], float]:
        """exp(congestion) / capacity, scaled to at most 1. Logarithms keep any weight within range."""
        logs = {
            edge: float(self._carried[edge]) - math.log(w.numerator) + math.log(w.denominator)
            for edge, w in self._capacity.items()
        }
        longest = max(logs.values(), default=0.0)
        return {edge: math.exp(value - longest) for edge, value in logs.items()}

    def _shortest_paths(self, lengths: dict[tuple[int, int], float]) -> tuple[Any, Any]:
        n = self._network.n
        ends = np.array(list(lengths), np.int32).reshape(-1, 2)
        matrix: Any = csr_array((np.array(list(lengths.values())), (ends[:, 0], ends[:, 1])), shape=(n, n))
        distance, before = np.empty((n, n)), np.empty((n, n), np.int32)
        for start in range(0, n, 100):
            checkpoint()
            rows = np.arange(start, min(n, start + 100))
            distance[rows], before[rows] = dijkstra(matrix, False, rows, return_predecessors=True)
        return distance, before

    def _hierarchy(self, distance: Any) -> list[int]:
        """The parent of each tree node; -1 for the root. Inner nodes follow the leaves, parents first.

        The radius halves from level to level, and a cluster splits by the first centre within the radius
        of each node, in one random order of centres.
        """
        n = self._network.n
        to_centre = distance[:, self._rng.sample(range(n), n)]
        radius = distance[np.isfinite(distance)].max() * 2 ** self._rng.random()
        parent = [-1] * n
        pending = [(list(range(n)), -1, radius)]
        while pending:
            checkpoint()
            members, above, radius = pending.pop()
            if len(members) == 1:
                parent[members[0]] = above
                continue
            groups: dict[int, list[int]] = {}
            for v, centre in zip(members, (to_centre[members] <= radius).argmax(1).tolist(), strict=True):
                groups.setdefault(centre, []).append(v)
            if len(groups) > 1:
                parent.append(above)
                above = len(parent) - 1
            pending += ((group, above, radius / 2) for group in groups.values())
        return parent

    def _embed(self, parent: list[int], before: Any) -> tuple[Network, _Load]:
        """The weighted tree, and the load on the graph when each cluster sits at its best-connected node."""
        n = self._network.n
        clusters = [[v] for v in range(n)] + [list[int]() for _ in parent[n:]]
        lower_ends = [v for v in (*range(n), *reversed(range(n, len(parent)))) if parent[v] >= 0]
        for v in lower_ends:
            clusters[parent[v]] += clusters[v]
        seat = [max(cluster, key=self._degree.__getitem__) for cluster in clusters]
        capacities = [self._cut_around(set(clusters[v])) for v in lower_ends]
        load: _Load = {}
        for v, capacity in zip(lower_ends, capacities, strict=True):
            here, goal = seat[v], seat[parent[v]]
            while capacity and here != goal:
                step = int(before[goal, here])
                edge = min(here, step), max(here, step)
                load[edge] = load.get(edge, 0) + capacity
                here = step
        weights = [*self._network.node_weights, *[0] * (len(parent) - n)]
        edges = [(v, parent[v]) for v in lower_ends]
        return Network.of(len(parent), edges, edge_weights=capacities, node_weights=weights), load

    def _cut_around(self, cluster: set[int]) -> Number:
        checkpoint()
        return simplest(sum(w for u in cluster for v, w in self._network.neighbours[u] if v not in cluster))
