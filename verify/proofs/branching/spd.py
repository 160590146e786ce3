"""Shortest path discovery: a branch is an interval of heights for every node.

Under a valid edge set, a node's height is its distance from the source with hidden edges at 0, cut off at
`top`. Along an arc it rises by at most the arc's length, and only if the arc is uncovered. So the set holds
all edges that rise, and a path no longer than alpha times the target's height.
"""

import math
from bisect import bisect_left, bisect_right
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple

from ....instances.numbers import Number
from ....instances.problems.spd import ShortestPathDiscovery
from ....instances.support.clock import checkpoint
from ..cnf.graphs import whole_lengths
from ..tree.checker import require
from .dijkstra import settle


class Box(NamedTuple):
    low: list[int]
    high: list[int]


class Heights:
    unit: Number = 1

    def __init__(self, problem: ShortestPathDiscovery) -> None:
        network, (s, t) = problem.network, problem.ends
        self.nodes, self.ends, self.alpha = range(network.n), (s, t), problem.alpha
        self.leaving, _, _ = whole_lengths(network)
        self.directed = network.directed
        self.arcs = {(u, v) for u in self.nodes for v, _ in self.leaving[u]}
        self.gaps = [(u, v) for u, v in combinations(self.nodes, 2) if not {(u, v), (v, u)} <= self.arcs]
        found = [dict(settle(self.leaving, [v])) for v in self.nodes]
        shortest = found[s].get(t, 0)
        # Once the target is this high, the direct edge is uncovered and is a valid path.
        self.top = top = min(
            [shortest, *(-(-length // self.alpha) for v, length in self.leaving[s] if v == t)]
        )
        self.distance = [[min(row.get(v, top + 1), top + 1) for v in self.nodes] for row in found]
        needed = -(-shortest // self.alpha)
        low = [max(0, needed - row[t]) for row in self.distance]
        self.root = _lifted(low, [min(top, d) for d in self.distance[s]])

    def split(self, branch: Box, numbers: list[int]) -> list[Box]:
        """Node v is at most this high, or else higher."""
        require(len(numbers) == 2 and numbers[0] in self.nodes, "a split names a node and a height")
        (v, height), (low, high) = numbers, branch
        require(-1 <= height <= self.top, "the height is out of range")
        lowered = [min(high[u], height + self.distance[v][u]) for u in self.nodes]
        raised = [max(low[u], height + 1 - self.distance[u][v]) for u in self.nodes]
        return [_lifted(low, lowered), _lifted(raised, high)]

    def bound(self, branch: Box) -> float:
        if any(low > high for low, high in zip(*branch, strict=True)):
            return math.inf
        return self._rising(branch) + self._path(branch)

    def _rising(self, box: Box) -> int:
        """Edges that surely rise. Or all pairs of unequal height, less those that may lack the arc."""
        low, high = box
        sure = {(u, v) for u, v in self.arcs if high[u] < low[v]}
        spared = sum(
            (u, v) not in sure and (v, u) not in sure and not low[u] == high[u] == low[v] == high[v]
            for u, v in self.gaps
        )
        return max(len(sure), math.comb(len(low), 2) - _most_ties(box) - spared)

    def _path(self, box: Box) -> float:
        """The fewest edges that cannot rise on any path that may be short enough."""
        (low, high), (s, t) = box, self.ends
        longest = math.floor(self.alpha * high[t])
        shortest = [longest + 1 - row[t] for row in self.distance]  # A longer way to a node is of no use.
        queue = [(0, 0, s)]
        while queue:
            level_edges, length, u = heappop(queue)
            if length < shortest[u]:
                if u == t:
                    return level_edges
                checkpoint()
                shortest[u] = length
                for v, step in self.leaving[u]:
                    if length + step < shortest[v]:
                        may_rise = low[u] < high[v] or (not self.directed and low[v] < high[u])
                        heappush(queue, (level_edges + (not may_rise), length + step, v))
        return math.inf


def _lifted(low: list[int], high: list[int]) -> Box:
    """The first free node that Dijkstra settles lies at a fixed node's height, or at its own upper end."""
    while free := [v for v in range(len(low)) if low[v] < high[v]]:
        lowest = min(low[v] for v in free)
        fixed = [a for a, b in zip(low, high, strict=True) if lowest <= a == b]
        floor = min(fixed + [high[v] for v in free])
        if floor == lowest:
            break
        low = [max(a, floor) if a < b else a for a, b in zip(low, high, strict=True)]
    return Box(low, high)


def _most_ties(box: Box) -> int:
    """The most pairs of nodes that can be at one height, if only their intervals bind them.

    It is enough to use the first upper end from each lower end on. In some best choice the largest group
    takes every interval that holds its point, and the others lie wholly to its left or to its right.
    """
    tops = sorted(box.high)
    points = sorted({tops[bisect_left(tops, low)] for low in box.low})
    size = len(points) + 1
    # Entry [i][j] is for the intervals whose points are all among points[i:j].
    inside, best = ([[0] * size for _ in range(size)] for _ in range(2))
    for low, high in zip(*box, strict=True):
        inside[bisect_left(points, low)][bisect_right(points, high)] += 1
    for i in reversed(range(size - 1)):
        checkpoint()
        for j in range(i + 1, size):
            inside[i][j] += inside[i + 1][j] + inside[i][j - 1] - inside[i + 1][j - 1]
            best[i][j] = max(
                math.comb(inside[i][j] - inside[i][k] - inside[k + 1][j], 2) + best[i][k] + best[k + 1][j]
                for k in range(i, j)
            )
    return best[0][-1]
