"""From a height for every node to a solution: uncover the arcs that rise, and what a path needs besides."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from ...instances.solutions.edge_set import EdgeSet
from ...instances.support.clock import checkpoint
from .lengths import Lengths


def cheapest_path(
    lengths: Lengths, proved: int, is_extra: Callable[[int, int], bool]
) -> tuple[int, tuple[int, ...]]:
    """The fewest extra arcs on a path no longer than alpha times `proved`, and that path's nodes.

    Labels are settled by (extra arcs, length), and one is kept only if it is shorter than all before it at
    its node. `proved` is at least ``lengths.needed``, so there is such a path.
    """
    budget = lengths.alpha.numerator * proved // lengths.alpha.denominator
    shortest = [budget + 1] * lengths.network.n
    queue: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, (lengths.source,))]
    while True:
        extra, here, path = heappop(queue)
        u = path[-1]
        if u == lengths.target:
            return extra, path
        if here < shortest[u]:
            checkpoint()
            shortest[u] = here
            for v, e in lengths.leaving[u]:
                there = here + lengths.length[e]
                if there < shortest[v] and there + lengths.to_target[v] <= budget:
                    heappush(queue, (extra + is_extra(u, v), there, (*path, v)))


def path_under(lengths: Lengths, height: Sequence[int], proved: int) -> tuple[int, tuple[int, ...]]:
    """`cheapest_path`, where the edges that rise under these heights are uncovered already."""
    if lengths.network.directed:
        return cheapest_path(lengths, proved, lambda u, v: height[u] >= height[v])
    return cheapest_path(lengths, proved, lambda u, v: height[u] == height[v])


def solution(lengths: Lengths, height: Sequence[int], path: Sequence[int]) -> EdgeSet:
    """The edges that rise, and those of the path."""
    network, steps = lengths.network, set(pairwise(path))
    nodes, undirected = network.nodes, not network.directed
    edges = [
        (nodes[u], nodes[v])
        for u, v in network.edges
        if height[u] < height[v]
        or (u, v) in steps
        or (undirected and (height[u] > height[v] or (v, u) in steps))
    ]
    return EdgeSet(tuple(edges), tuple(nodes[v] for v in path))
