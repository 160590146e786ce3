"""The graphs of a multilevel search, and the kernels that make the next level and the first partition.

A kernel is plain Python over arrays. A small graph holds Python's integers and is interpreted, which spares
it the wait for Numba. A large one holds 64-bit integers and is compiled.
"""

from collections.abc import Callable
from functools import cache
from heapq import heappop, heappush
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...instances.support.clock import checkpoint
from ...instances.support.native import kernel

Array: TypeAlias = Any

FREE = -1
"""In place of the part that a node is fixed to."""

_compiled = cache(kernel())


class Graph(NamedTuple):
    """`Rows` with a positive cost for each arc, and for each node a weight and the part it is fixed to."""

    start: Array
    head: Array
    cost: Array
    weight: Array
    fixed: Array

    @property
    def size(self) -> int:
        return len(self.weight) + len(self.head)

    def array(self, values: Any) -> Array:
        return np.array(values, self.weight.dtype)

    def apply(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a kernel, interpreted or compiled as suits this graph."""
        checkpoint()
        return (function if self.weight.dtype == object else _compiled(function))(self, *arguments)


def match(graph: Graph, group: Array, heaviest: int, order: Array, noise: Array) -> tuple[Array, Array]:
    """Pair nodes of one group along heavy edges. Gives each node's partner, or itself, and coarse node."""
    start, head, cost, weight, fixed = graph
    partner, image = np.zeros_like(weight), np.zeros_like(weight)
    for v in range(len(weight)):
        partner[v] = -1
    for v in order:
        if partner[v] >= 0:
            continue
        best, mate = 0.0, v
        for arc in range(start[v], start[v + 1]):
            u = head[arc]
            apart = group[u] != group[v] or (fixed[u] != fixed[v] and min(fixed[u], fixed[v]) != FREE)
            if partner[u] < 0 and weight[u] + weight[v] <= heaviest and not apart:
                rating = 1.0 * cost[arc] * cost[arc] * noise[(u + v) % len(noise)] / (start[u + 1] - start[u])
                if rating > best:
                    best, mate = rating, u
        partner[v], partner[mate] = mate, v
    pairs = 0
    for v in range(len(weight)):
        if v <= partner[v]:
            image[v] = image[partner[v]] = pairs
            pairs += 1
    return partner, image


def contract(graph: Graph, partner: Array, image: Array, coarse: Graph) -> int:
    """Fill `coarse`, which is all zeros, with one node for each pair. Gives the number of its arcs."""
    start, head, cost, weight, fixed = graph
    after = np.zeros_like(coarse.weight)  # One past the latest arc into each coarse node.
    arcs = 0
    for first in range(len(weight)):
        if first > partner[first]:
            continue
        a = image[first]
        for v in range(first, partner[first] + 1, max(1, partner[first] - first)):
            coarse.weight[a] += weight[v]
            for arc in range(start[v], start[v + 1]):
                b = image[head[arc]]
                if b != a:
                    if after[b] <= coarse.start[a]:
                        coarse.head[arcs] = b
                        arcs += 1
                        after[b] = arcs
                    coarse.cost[after[b] - 1] += cost[arc]
        coarse.start[a + 1] = arcs
        coarse.fixed[a] = max(fixed[first], fixed[partner[first]])
    return arcs


def grow(graph: Graph, high: Array, order: Array) -> Array:
    """Fill one part after another with the node that adds least to the cut, up to its share of the weight."""
    start, head, cost, weight, fixed = graph
    n, last = len(weight), len(high) - 1
    part, loss, seen = np.zeros_like(weight), np.zeros_like(weight), np.zeros_like(weight)
    left, room, seeds = 0, 0, n
    for v in range(n):
        part[v] = last
        left += weight[v]
    for p in range(last + 1):
        room += high[p]
    pinned = [v for v in range(n) if fixed[v] != FREE]
    for p in range(last):
        share, load = high[p] - (room - left) // (last + 1 - p), 0
        room -= high[p]
        own = [v for v in pinned if fixed[v] == p]
        frontier = [(0, 0, 0, 0) for _ in range(0)]
        while len(own) > 0 or (load < share and len(frontier) + seeds > 0):
            if own:
                v = own.pop()
            elif frontier:
                v = heappop(frontier)[2]
            else:
                seeds -= 1
                v = order[seeds]
            if part[v] != last or (fixed[v] != FREE and fixed[v] != p):
                continue
            part[v] = p
            load += weight[v]
            for arc in range(start[v], start[v + 1]):
                u = head[arc]
                if part[u] == last:
                    if seen[u] <= p:
                        seen[u], loss[u] = p + 1, 0
                        for other in range(start[u], start[u + 1]):
                            loss[u] += cost[other]
                    loss[u] -= 2 * cost[arc]
                    heappush(frontier, (loss[u], order[u], u, p))
        left -= load
    return part
