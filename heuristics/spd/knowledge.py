"""What a lazy search knows: two trees of shortest paths to the target, mended after every query."""

import math
from fractions import Fraction
from heapq import heapify, heappop, heappush

from ...instances.numbers import simplest
from ...instances.problems.length_oracle import Length, LengthOracle
from ...instances.support.clock import checkpoint


class Knowledge:
    """The hopeful tree counts unknown edges at 0, and the sure tree leaves them out.

    All costs are whole. An unknown edge costs 1 and a known one its length times `scale`, where `scale` is n
    times a common denominator, so that the cheapest path is the shortest with the fewest unknown edges.
    """

    def __init__(self, oracle: LengthOracle) -> None:
        self.n = self.scale = n = len(oracle.nodes)
        self.source, self.target = oracle.ends
        self.directed = oracle.directed
        self.leaving = [dict.fromkeys(oracle.heads(u), 1) for u in range(n)]
        self.entering = (
            [dict.fromkeys(oracle.tails(v), 1) for v in range(n)] if self.directed else self.leaving
        )
        self.known_entering: list[dict[int, int]] = [{} for _ in range(n)]
        self.hopeful, self.sure = _Tree(n, self.target), _Tree(n, self.target)
        self.hopeful.grow([self.target], self.entering)

    def knows(self, u: int, v: int) -> bool:
        return u in self.known_entering[v]

    def bounds(self) -> tuple[Length, Length]:
        """The distance with unknown edges at 0, and without them."""
        costs = self.hopeful.cost[self.source], self.sure.cost[self.source]
        lower, upper = (
            math.inf if isinstance(cost, float) else simplest(Fraction(cost - cost % self.n, self.scale))
            for cost in costs
        )
        return lower, upper

    def hopeful_path(self) -> list[int]:
        """The first cheapest path in node order. Edges of length 0 can lead astray, so it backtracks."""
        cost, seen = self.hopeful.cost, {self.source}
        path, choices = [self.source], [iter(self.leaving[self.source].items())]
        while path[-1] != self.target:
            here = cost[path[-1]]
            v = next((v for v, step in choices[-1] if cost[v] == here - step and v not in seen), None)
            if v is None:
                del path[-1], choices[-1]
            else:
                seen.add(v)
                path.append(v)
                choices.append(iter(self.leaving[v].items()))
        return path

    def uncovered_path(self) -> list[int]:
        """A shortest path of known edges; empty if there is none."""
        path = [] if self.sure.cost[self.source] == math.inf else [self.source]
        while path and path[-1] != self.target:
            path.append(self.sure.parent[path[-1]])
        return path

    def learn(self, u: int, v: int, length: Length) -> None:
        arcs = [(u, v)] if self.directed else [(u, v), (v, u)]
        if isinstance(length, float):
            del self.leaving[u][v], self.entering[v][u]
        else:
            self._rescale(length.denominator // math.gcd(length.denominator, self.scale // self.n))
            cost = self.leaving[u][v] = self.entering[v][u] = int(length * self.scale)
            for tail, head in arcs:
                self.known_entering[head][tail] = cost
            self.sure.shorten(arcs, cost, self.known_entering)
            if cost == 0:
                self.hopeful.shorten(arcs, cost, self.entering)
                return
        for tail, head in arcs:
            if self.hopeful.parent[tail] == head:
                self._reattach(tail)

    def _reattach(self, root: int) -> None:
        """Mend the hopeful tree below a node whose arc to its parent has become dearer."""
        tree = self.hopeful
        cost, parent = tree.cost, tree.parent
        children: dict[int, list[int]] = {}
        for v, above in enumerate(parent):
            children.setdefault(above, []).append(v)
        loose: list[int] = []
        queue = [(cost[root], root)]
        while queue:  # Cheapest first, so a node that has an equally good way round keeps its subtree.
            before, u = heappop(queue)
            ways = (v for v, step in self.leaving[u].items() if step and cost[v] == before - step)
            parent[u] = next(ways, -1)
            if parent[u] < 0:
                cost[u] = math.inf
                loose.append(u)
                for v in children.get(u, ()):
                    heappush(queue, (cost[v], v))
        for u in loose:
            offers = [(cost[v] + step, v) for v, step in self.leaving[u].items() if cost[v] != math.inf]
            cost[u], parent[u] = min(offers, default=(math.inf, -1))
        tree.grow(loose, self.entering)

    def _rescale(self, factor: int) -> None:
        """Make room for a new denominator."""
        if factor == 1:
            return
        self.scale *= factor
        for v, known in enumerate(self.known_entering):
            for u in known:
                known[u] = self.leaving[u][v] = self.entering[v][u] = known[u] * factor
        for tree in (self.hopeful, self.sure):
            tree.cost = [c if c == math.inf else (c - c % self.n) * factor + c % self.n for c in tree.cost]


class _Tree:
    def __init__(self, n: int, root: int) -> None:
        self.cost: list[int | float] = [0 if v == root else math.inf for v in range(n)]
        self.parent = [-1] * n

    def shorten(self, arcs: list[tuple[int, int]], step: int, entering: list[dict[int, int]]) -> None:
        """Take in arcs that are new or cheaper."""
        for u, v in arcs:
            if self.cost[v] != math.inf and self.cost[v] + step < self.cost[u]:
                self.cost[u], self.parent[u] = self.cost[v] + step, v
                self.grow([u], entering)

    def grow(self, starts: list[int], entering: list[dict[int, int]]) -> None:
        """Dijkstra, from nodes whose costs have changed."""
        cost, parent = self.cost, self.parent
        queue = [(cost[v], v) for v in starts if cost[v] != math.inf]
        heapify(queue)
        while queue:
            here, v = heappop(queue)
            if here == cost[v]:
                checkpoint()
                for u, step in entering[v].items():
                    if here + step < cost[u]:
                        cost[u], parent[u] = here + step, v
                        heappush(queue, (here + step, u))
