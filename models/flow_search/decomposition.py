"""Splitting the search on a large graph with a small cut into searches on contracted graphs.

Take q sets of edges such that an edge of cost c lies in at most c/a of them. A partition that cuts an edge
of every set costs at least q·a. If that reaches the best cut known, every better partition leaves some set
uncut, so it is enough to search the q graphs in which one set is contracted. Any such sets are correct; long
paths are good ones, since they contract to nodes of high degree, and placing those lifts the bound quickly.

Reference: Delling and Werneck, "Better bounds for graph bisection".
"""

import random
from typing import NamedTuple

import numpy as np

from ...instances.support.clock import checkpoint
from .arrays import Array, kernel
from .instance import Instance

_PATHS = 12
"""How many paths each set tries to take. None is longer than a third of a set's share of the edges."""


class _Supply(NamedTuple):
    """The arcs, sorted by tail, and how many more sets may use each edge."""

    first: Array
    tail: Array
    head: Array
    edge: Array
    uses: Array

    def arcs(self, v: int) -> range:
        return range(self.first[v], self.first[v + 1])


def edge_sets(instance: Instance, edge_cost: int, best: int, seed: int) -> list[list[int]]:
    """Sets of edges, of which every cut that costs less than `best` misses one. `edge_cost` is a, above."""
    rng, count, m = random.Random(seed), -(-best // edge_cost), len(instance.edges)
    uses = [min(cost // edge_cost, count) for cost in instance.costs]
    ends: Array = np.array(instance.edges, np.int64).ravel()
    arcs: Array = np.array(sorted(rng.sample(range(2 * m), 2 * m), key=ends.tolist().__getitem__), np.int64)
    first = np.searchsorted(ends[arcs], np.arange(len(instance.weights) + 1))
    supply = _Supply(first, ends[arcs], ends[arcs ^ 1], arcs // 2, np.array(uses, np.int64))
    sets = [_EdgeSet(supply) for _ in range(count)]
    longest = max(2, sum(uses) // count // 3)
    for _ in range(_PATHS):
        for edge_set in sorted(sets, key=lambda edge_set: len(edge_set.edges)):
            edge_set.add_path(longest, rng)
    growing = sets
    while growing:
        checkpoint()
        growing = [edge_set for edge_set in growing if edge_set.add_edge()]
    return [edge_set.edges for edge_set in sets]


class _EdgeSet:
    """One set of edges, and each node's distance from it. An edge that it takes loses one of its uses."""

    def __init__(self, supply: _Supply) -> None:
        n = len(supply.first) - 1
        self.supply = supply
        self.edges: list[int] = []
        self.distance: Array = np.full(n, n, np.int32)
        self.members: list[int] = []

    def add_path(self, longest: int, rng: random.Random) -> None:
        """Take a shortest path from a distant node: to the set if it is in reach, else as far as it goes."""
        checkpoint()
        supply, n = self.supply, len(self.distance)
        tried = rng.sample(range(n), min(n, 10))
        start = max(tried, key=lambda v: self.distance[v] * supply.uses[supply.edge[supply.arcs(v)]].any())
        came_by: Array = np.full(n, -1)
        queue: Array = np.empty(n, np.int64)
        path: list[int] = [_reach(supply, self.distance, start, longest, came_by, queue)]
        while path[-1] != start:
            self._take(came_by[path[-1]])
            path.append(int(supply.tail[came_by[path[-1]]]))
        if len(path) > 1:
            self.members += path
            self.distance[path], queue[: len(path)] = 0, path
            _lower_distances(supply, self.distance, queue, len(path))

    def add_edge(self) -> bool:
        """Extend the set by one edge, if there is one left beside it. Only distances of 0 are kept right."""
        supply = self.supply
        while self.members:
            for arc in supply.arcs(self.members[-1]):
                if supply.uses[supply.edge[arc]] and self.distance[supply.head[arc]]:
                    self._take(arc)
                    self.members.append(supply.head[arc])
                    self.distance[supply.head[arc]] = 0
                    return True
            self.members.pop()
        return False

    def _take(self, arc: int) -> None:
        self.edges.append(int(self.supply.edge[arc]))
        self.supply.uses[self.edges[-1]] -= 1


@kernel()
def _reach(supply: _Supply, distance: Array, start: int, longest: int, came_by: Array, queue: Array) -> int:
    """Search breadth-first along usable edges, and give the last layer's node nearest to the set."""
    queue[0], done, size, end = start, 0, 1, start
    for _ in range(longest):
        if not distance[end]:
            break
        following = size
        while done < following:
            for arc in range(supply.first[queue[done]], supply.first[queue[done] + 1]):
                u = supply.head[arc]
                if supply.uses[supply.edge[arc]] and came_by[u] < 0 and u != start:
                    if size == following or distance[u] < distance[end]:
                        end = u
                    came_by[u], queue[size] = arc, u
                    size += 1
            done += 1
    return end


@kernel()
def _lower_distances(supply: _Supply, distance: Array, queue: Array, size: int) -> None:
    """Search breadth-first from the first `size` nodes of the queue, as far as that brings nodes nearer."""
    done = 0
    while done < size:
        v = queue[done]
        done += 1
        for arc in range(supply.first[v], supply.first[v + 1]):
            u = supply.head[arc]
            if distance[u] > distance[v] + 1:
                distance[u], queue[size] = distance[v] + 1, u
                size += 1
