"""An instance in whole numbers, with the distances from which ``search`` and ``ilp`` start."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import TypeAlias

from ...instances.numbers import as_integers
from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.support.clock import checkpoint

Arcs: TypeAlias = Sequence[Sequence[tuple[int, int]]]
"""For each node, (other end, position of the edge) of some arcs."""


class Lengths:
    """Scaling all lengths alike changes no answer.

    `distance` is the true distance. A valid edge set proves at least `needed`, which is distance / alpha
    rounded up. `from_source` and `to_target` are distances too, and `far` where there is no path.
    """

    def __init__(self, problem: ShortestPathDiscovery) -> None:
        self.network = network = problem.network
        self.alpha = problem.alpha
        self.source, self.target = problem.ends
        self.length, _ = as_integers(network.edge_weights)
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
        self.entering = [list[tuple[int, int]]() for _ in network.nodes] if network.directed else self.leaving
        for e, (u, v) in enumerate(network.edges):
            self.leaving[u].append((v, e))
            self.entering[v].append((u, e))
        self.far = sum(self.length) + 1
        self.from_source, _ = tree(self.leaving, self.length, self.source, self.far)
        self.to_target, _ = tree(self.entering, self.length, self.target, self.far)
        self.distance = self.from_source[self.target]
        self.needed: int = -(-self.distance // self.alpha)

    def is_forced(self, u: int, v: int) -> bool:
        """Whether a path through the arc would be too short if only that arc were unknown."""
        return self.from_source[u] + self.to_target[v] < self.needed

    def arcs(self) -> list[tuple[int, int, int]]:
        """Each arc as (tail, head, position of its edge)."""
        return [(u, v, e) for u, row in enumerate(self.leaving) for v, e in row]

    def short_arcs(self) -> list[tuple[int, int, int]]:
        """The arcs that could lie on a path within alpha of the shortest."""
        budget = min(self.alpha * self.distance // 1, self.far - 1)
        return [
            (u, v, e)
            for u, v, e in self.arcs()
            if u != self.target
            and v != self.source
            and self.from_source[u] + self.length[e] + self.to_target[v] <= budget
        ]


def tree(arcs: Arcs, length: Sequence[int], root: int, far: int) -> tuple[list[int], list[tuple[int, int]]]:
    """Dijkstra: each node's distance, at most `far`, and the (node, edge) through which it is reached."""
    distance, parent = [far] * len(arcs), [(-1, -1)] * len(arcs)
    distance[root] = 0
    queue = [(0, root)]
    while queue:
        here, u = heappop(queue)
        if here == distance[u]:
            if len(arcs) > 50:
                checkpoint()
            for v, e in arcs[u]:
                if here + length[e] < distance[v]:
                    distance[v], parent[v] = here + length[e], (u, e)
                    heappush(queue, (distance[v], v))
    return distance, parent
