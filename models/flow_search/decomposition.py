"""Splitting the search on a large graph with a small cut into searches on contracted graphs.

Take q sets of edges such that an edge of cost c lies in at most c/a of them. A partition that cuts an edge
of every set costs at least q·a. If that reaches the best cut known, every better partition leaves some set
uncut, so it is enough to search the q graphs in which one set is contracted. Any such sets are correct; long
paths are good ones, since they contract to nodes of high degree, and placing those lifts the bound quickly.

Reference: Delling and Werneck, "Better bounds for graph bisection".
"""

import random
from typing import TypeAlias

from ...instances.support.clock import checkpoint
from .instance import Instance

_PATHS = 12
"""How many paths each set tries to take. None is longer than a third of a set's share of the edges."""

_Incidence: TypeAlias = list[list[tuple[int, int]]]
"""For each node, its neighbours and the edges that lead to them."""


def edge_sets(instance: Instance, edge_cost: int, best: int, seed: int) -> list[list[int]]:
    """Sets of edges, of which every cut that costs less than `best` misses one. `edge_cost` is a, above."""
    rng = random.Random(seed)
    count = -(-best // edge_cost)
    uses = [min(cost // edge_cost, count) for cost in instance.costs]
    incidence: _Incidence = [[] for _ in instance.weights]
    for e in rng.sample(range(len(uses)), len(uses)):
        u, v = instance.edges[e]
        incidence[u].append((v, e))
        incidence[v].append((u, e))
    sets = [_EdgeSet(incidence) for _ in range(count)]
    longest = max(2, sum(uses) // count // 3)
    for _ in range(_PATHS):
        for edge_set in sorted(sets, key=lambda edge_set: len(edge_set.edges)):
            edge_set.add_path(uses, longest, rng)
    growing = sets
    while growing:
        checkpoint()
        growing = [edge_set for edge_set in growing if edge_set.add_edge(uses)]
    return [edge_set.edges for edge_set in sets]


class _EdgeSet:
    """One set of edges, and each node's distance from it. An edge that it takes loses one of its `uses`."""

    def __init__(self, incidence: _Incidence) -> None:
        self.incidence = incidence
        self.edges: list[int] = []
        self.distance = [len(incidence)] * len(incidence)
        self.members: list[int] = []

    def add_path(self, uses: list[int], longest: int, rng: random.Random) -> None:
        """Take a shortest path from a distant node: to the set if it is in reach, else as far as it goes."""
        checkpoint()
        tried = rng.sample(range(len(self.distance)), min(len(self.distance), 10))
        start = max(tried, key=lambda v: self.distance[v] * any(uses[e] for _, e in self.incidence[v]))
        came_by: dict[int, tuple[int, int]] = {start: (start, -1)}
        layer, end = [start], start
        for _ in range(longest):
            following: list[int] = []
            for v in layer:
                for u, e in self.incidence[v]:
                    if uses[e] and u not in came_by:
                        came_by[u] = v, e
                        following.append(u)
            if not following or not self.distance[end]:
                break
            layer = following
            end = min(layer, key=self.distance.__getitem__)
        path = [end]
        while end != start:
            end, e = came_by[end]
            self._take(e, uses)
            path.append(end)
        if len(path) > 1:
            self._cover(path)

    def add_edge(self, uses: list[int]) -> bool:
        """Extend the set by one edge, if there is one left beside it."""
        while self.members:
            for u, e in self.incidence[self.members[-1]]:
                if uses[e] and self.distance[u]:
                    self._take(e, uses)
                    self.distance[u] = 0  # From here on only the members' distances matter.
                    self.members.append(u)
                    return True
            self.members.pop()
        return False

    def _take(self, e: int, uses: list[int]) -> None:
        uses[e] -= 1
        self.edges.append(e)

    def _cover(self, nodes: list[int]) -> None:
        self.members += nodes
        queue, distance = list(nodes), self.distance
        for v in nodes:
            distance[v] = 0
        for v in queue:
            for u, _ in self.incidence[v]:
                if distance[u] > distance[v] + 1:
                    distance[u] = distance[v] + 1
                    queue.append(u)
