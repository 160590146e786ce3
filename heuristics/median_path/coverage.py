"""The cost of a set of nodes, kept up to date as nodes come and go."""

import heapq
from collections.abc import Iterable

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import as_integers
from ...instances.problems.median_path import MedianPath


class Coverage:
    """Every node's distance to the nearest held node, and their weighted sum `cost`, in whole units."""

    def __init__(self, network: Network) -> None:
        self.weights = as_integers(network.node_weights)[0]
        lengths = as_integers(network.edge_weights)[0]
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
        for (u, v), length in zip(network.edges, lengths, strict=True):
            self.arcs[u].append((v, length))
            self.arcs[v].append((u, length))
        self._far = sum(lengths) + 1
        self._distance = [self._far] * network.n
        self._via = [-1] * network.n  # The next node on the way to a held one, which names itself.
        self._journal: list[tuple[int, int, int]] = []
        self.cost = self._far * sum(self.weights)

    def change(self, added: Iterable[int], removed: Iterable[int] = ()) -> int:
        """Hold other nodes, and give the new cost. Only the nodes whose distance may change are visited."""
        distance, via, arcs = self._distance, self._via, self.arcs
        self._journal.clear()
        orphans = list(removed)
        for v in orphans:
            orphans += (u for u, _ in arcs[v] if via[u] == v)
            self._move(v, self._far, -1)
        queue = [(distance[u] + length, v, u) for v in orphans for u, length in arcs[v] if via[u] >= 0]
        for v in added:
            self._move(v, 0, v)
            queue += ((length, u, v) for u, length in arcs[v])
        heapq.heapify(queue)
        while queue:
            d, v, step = heapq.heappop(queue)
            if d < distance[v]:
                self._move(v, d, step)
                for u, length in arcs[v]:
                    if d + length < distance[u]:
                        heapq.heappush(queue, (d + length, u, v))
        return self.cost

    def undo(self) -> None:
        """Take back the last change."""
        for entry in self._journal[::-1]:
            self._move(*entry)
        self._journal.clear()

    def cost_with(self, v: int) -> int:
        """What the cost would be if v were held too."""
        cost = self.change([v])
        self.undo()
        return cost

    def _move(self, v: int, distance: int, via: int) -> None:
        self._journal.append((v, self._distance[v], self._via[v]))
        self.cost += self.weights[v] * (distance - self._distance[v])
        self._distance[v], self._via[v] = distance, via


def anchor(problem: MedianPath) -> int:
    """A node in the component where the path must lie: the first fixed end, or else the heaviest node."""
    if (obstacle := problem.obstacle()) is not None:
        raise NotApplicable(obstacle)
    weights = problem.network.node_weights
    return problem.terminals[0] if problem.terminals else weights.index(max(weights))
