"""The formulation behind `branch-cut`, and how its violated rows are found.

An extra root node, next to every allowed end, closes a path with at least one edge into a cycle.
A ball is the set of all nodes within some distance of one node.

Columns: ``x[e]``, the cycle uses edge e or a root edge; ``miss[B]``, it has no node in the ball B. A node
whose distances are 0 = d0 < d1 < ... pays its weight times d(i+1) - d(i) if its i-th ball is missed.
A root edge costs what its node's gain (see `kernel`) falls short of the largest.

* Degrees: x(δ(v)) + 2·miss[{v}] = 2 for each node, and the root has degree 2.
* Connection: x(δ(S)) + 2·miss[B] ≥ 2 for each set S of nodes that holds the ball B.
* Parity: a cycle crosses δ(S) an even number of times, so it never uses exactly an odd subset of δ(S).

Only degrees and single nodes are there at first. A node gets its next ball when its last is missed, and a
row is added when it is violated. Leaving out balls and rows can only lower the optimum.

Reference: M. Labbé, G. Laporte, I. Rodríguez Martín and J. J. Salazar González, "The ring star problem:
polyhedral analysis and exact algorithm".
"""

import heapq
from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import TypeAlias

from ...instances.support.clock import checkpoint
from .kernel import Kernel
from .relaxation import Row

Point: TypeAlias = Sequence[float]
_Support: TypeAlias = list[dict[int, float]]

TINY = 1e-6
_VIOLATION = 0.02


class CutModel:
    """Columns 0..m-1 are the edges, the next n the root edges, and the rest the balls, single nodes first."""

    def __init__(self, kernel: Kernel) -> None:
        network = kernel.problem.network
        self.problem, self.root, self._gains = kernel.problem, network.n, kernel.gains
        self.edges = [*network.edges, *((v, self.root) for v in range(network.n))]
        self.incident: list[list[tuple[int, int]]] = [[] for _ in range(network.n + 1)]
        for e, (u, v) in enumerate(self.edges):
            self.incident[u].append((v, e))
            self.incident[v].append((u, e))
        self._weights, self._lengths = [*map(int, network.node_weights)], [*map(int, network.edge_weights)]
        best_gain = max(kernel.gains)
        self.constant = kernel.constant - 2 * best_gain
        self.dearest = max(best_gain, sum(self._weights) * max(self._lengths))
        self.balls = [frozenset([v]) for v in range(network.n)]
        self.costs = {network.m + v: best_gain - gain for v, gain in enumerate(kernel.gains)}
        self._column = {ball: self.miss(i) for i, ball in enumerate(self.balls)}
        self._rings = {v: self._balls_around(v) for v, w in enumerate(self._weights) if w}
        self._outermost = dict.fromkeys(self._rings, -1)
        self._random = Random(0)

    def miss(self, ball: int) -> int:
        return len(self.edges) + ball

    def uppers(self) -> list[int]:
        """The upper bounds of the first columns: only allowed ends have a root edge."""
        network, ends = self.problem.network, self.problem.terminals
        return [1] * network.m + [int(not ends or v in ends) for v in range(network.n)] + [1] * network.n

    def degrees(self) -> Iterator[Row]:
        for v in range(self.root):
            yield Row(self._connection({v}, v).terms, 2, equal=True)
        yield Row({e: 1 for _, e in self.incident[self.root]}, 2, equal=True)

    def _border(self, nodes: Collection[int]) -> list[int]:
        return [e for v in nodes for u, e in self.incident[v] if u not in nodes]

    def _connection(self, nodes: Collection[int], ball: int) -> Row:
        return Row({**dict.fromkeys(self._border(nodes), 1), self.miss(ball): 2}, 2)

    def _balls_around(self, centre: int) -> Iterator[tuple[frozenset[int], int]]:
        """Each ball but the whole component, and how much farther the next node is."""
        queue, radius = [(0, centre)], 0
        inside: set[int] = set()
        while queue:
            distance, v = heapq.heappop(queue)
            if v in inside:
                continue
            if distance > radius:
                yield frozenset(inside), distance - radius
                radius = distance
            inside.add(v)
            for u, e in self.incident[v]:
                if u != self.root and u not in inside:
                    heapq.heappush(queue, (distance + self._lengths[e], u))

    def widen(self, point: Point | None) -> tuple[set[int], list[Row]]:
        """Add balls around nodes whose last is missed. Gives the columns that cost more, and new rows."""
        dearer: set[int] = set()
        rows: list[Row] = []
        for v, last in list(self._outermost.items()):
            if point is not None and point[last] <= TINY:
                continue
            checkpoint()
            for ball, step in self._rings[v]:
                if ball not in self._column:
                    self._column[ball] = self.miss(len(self.balls))
                    self.balls.append(ball)
                    rows.append(self._connection(ball, len(self.balls) - 1))
                column = self._outermost[v] = self._column[ball]
                self.costs[column] = self.costs.get(column, 0) + self._weights[v] * step
                dearer.add(column)
                if point is None or sum(point[e] for e in self._border(ball)) > 1:
                    break
            else:
                del self._outermost[v]
        return dearer, rows

    def support(self, point: Point) -> _Support:
        used: _Support = [{} for _ in self.incident]
        for (u, v), x in zip(self.edges, point, strict=False):
            if x > TINY:
                used[u][v] = used[v][u] = x
        return used

    def connections(self, point: Point) -> Iterator[Row]:
        """Violated connection rows, by a maximum flow from each ball to the root.

        The balls come by falling demand. So a node that has had its turn lies in no violated set that is
        still to be found, and can serve as a root for the others: that keeps the flows local.
        """
        support = self.support(point)
        demands = [(2 - 2 * miss, i) for i, miss in enumerate(point[len(self.edges) :]) if miss < 1]
        self._random.shuffle(demands)  # Scattered roots are nearer, on the whole, than clustered ones.
        demands.sort(key=lambda item: (-round(item[0], 4), item[1] >= self.root))
        sinks = {self.root}
        for demand, ball in demands:
            if demand > _VIOLATION and sinks.isdisjoint(self.balls[ball]):
                checkpoint()
                if nodes := _small_cut(support, self.balls[ball], sinks, demand - _VIOLATION):
                    yield self._connection(nodes, ball)
                if ball < self.root:
                    sinks.add(ball)

    def parities(self, point: Point) -> Iterator[Row]:
        """Violated parity rows for single nodes and for the components of the fractional edges."""
        support = self.support(point)
        seen: set[int] = set()
        for start in range(len(support)):
            if start in seen or not support[start]:
                continue
            seen.add(start)
            nodes = [start]
            for v in nodes:
                new = [u for u, x in support[v].items() if x < 1 - TINY and u not in seen]
                seen.update(new)
                nodes += new
            if len(nodes) > 1:
                border = self._border(set(nodes))
                if (teeth := sum(point[e] > 0.5 for e in border)) % 2:
                    yield Row({e: -1 if point[e] > 0.5 else 1 for e in border}, 1 - teeth)
        for v, used in enumerate(support[: self.root]):
            if used and 2 * (most := max(used.values())) > sum(used.values()) + _VIOLATION:
                tooth = next(e for _, e in self.incident[v] if point[e] == most)
                yield Row({tooth: -1, self.miss(v): -1}, -1)

    def improvement(self, path: Sequence[int]) -> Row:
        """What every cheaper path has: a node off this one, or another end with a larger gain."""
        ends, others = (path[0], path[-1]), set(range(self.root)).difference(path)
        least = min(self._gains[v] for v in ends)
        richer = {e: 1 for v, e in self.incident[self.root] if self._gains[v] > least and v not in ends}
        return Row({**richer, **{self.miss(v): -1 for v in others}}, 1 - len(others))

    def path(self, point: Point) -> list[int]:
        """The cycle through the root in a whole-numbered point, without the root."""
        support = self.support(point)
        walk = [self.root, min(support[self.root])]
        while walk[-1] != self.root:
            walk.append(next(u for u in support[walk[-1]] if u != walk[-2]))
        return walk[1:-1]


def _small_cut(support: _Support, sources: frozenset[int], sinks: set[int], demand: float) -> set[int] | None:
    """A set around the sources, without sinks, that less than `demand` can leave; None if there is none."""
    residual = support.copy()
    while demand > 0:
        came_from, end = _route(residual, sources, sinks)
        if end < 0:
            return set(came_from)
        arcs: list[tuple[int, int]] = []
        while came_from[end] >= 0:
            arcs.append((came_from[end], end))
            end = came_from[end]
        amount = min([residual[v][u] for v, u in arcs])
        demand -= amount
        for v, u in arcs if demand > 0 else ():
            if residual[v] is support[v]:
                residual[v] = support[v].copy()
            residual[v][u] -= amount
            if u not in sinks:  # Then it was copied as the tail of the arc before.
                residual[u][v] += amount
    return None


def _route(residual: _Support, sources: frozenset[int], sinks: set[int]) -> tuple[dict[int, int], int]:
    """A breadth-first tree from the sources, and the first sink that it meets, or -1."""
    came_from, queue = dict.fromkeys(sources, -1), list(sources)
    for v in queue:
        for u, room in residual[v].items():
            if room > TINY and u not in came_from:
                came_from[u] = v
                if u in sinks:
                    return came_from, u
                queue.append(u)
    return came_from, -1
