"""Distances for the rules alone: no solver and no `evaluate` shares them."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from ....instances.support.clock import checkpoint
from ..cnf.graphs import Arcs


def settle(arcs: Arcs, sources: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Each node that the sources reach, with its distance from them, the nearest first."""
    checkpoint()
    settled: set[int] = set()
    queue = sorted((0, v) for v in sources)
    while queue:
        distance, u = heappop(queue)
        if u not in settled:
            settled.add(u)
            yield u, distance
            for v, length in arcs[u]:
                if v not in settled:
                    heappush(queue, (distance + length, v))
