"""Improving a partition by moving nodes, where parts may be out of their limits for a while.

Reference: Fiduccia and Mattheyses, "A linear-time heuristic for improving network partitions".
"""

import random
from bisect import bisect_left
from collections import defaultdict
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

from ...instances.support.clock import checkpoint

_ANYWHERE = -1
"""Stands for a part that the node has no edge to."""
_MOST_EXCHANGED = 9

_Exchange: TypeAlias = tuple[int, int, list[tuple[int, int]]]
"""A weight, about what the moves add to the cut, and the moves as (node, target)."""


class Graph(NamedTuple):
    """The weight of each node, and the positive cost of the edge to each of its neighbours."""

    weights: list[int]
    links: list[dict[int, int]]


class Limits(NamedTuple):
    """Each of k parts should weigh from `low` to `high`."""

    k: int
    low: int
    high: int

    def excess(self, load: int) -> int:
        return load - self.high if load > self.high else self.low - load if load < self.low else 0


class Placement:
    """A part for each node. `excess` is the weight by which the parts miss their limits in all."""

    def __init__(self, graph: Graph, limits: Limits, part_of: list[int]) -> None:
        self.graph, self.limits, self.part_of = graph, limits, part_of
        self.load = [0] * limits.k
        self.pull: list[dict[int, int]] = [{} for _ in part_of]
        """For each node, the cost of its edges into each part."""
        for v, p in enumerate(part_of):
            self.load[p] += graph.weights[v]
            for u, cost in graph.links[v].items():
                self.pull[u][p] = self.pull[u].get(p, 0) + cost
        self.cut = sum(sum(to.values()) - to.get(p, 0) for to, p in zip(self.pull, part_of, strict=True)) // 2
        self.excess = sum(map(limits.excess, self.load))
        self.faulty = {p for p, load in enumerate(self.load) if limits.excess(load)}

    @property
    def score(self) -> tuple[int, int]:
        return self.excess, self.cut

    def loss(self, v: int, target: int) -> int:
        """What moving v adds to the cut."""
        return self.pull[v].get(self.part_of[v], 0) - self.pull[v].get(target, 0)

    def move(self, v: int, target: int) -> None:
        source, weight = self.part_of[v], self.graph.weights[v]
        self.cut += self.loss(v, target)
        self.part_of[v] = target
        for p, change in ((source, -weight), (target, weight)):
            excess = self.limits.excess(self.load[p] + change)
            self.excess += excess - self.limits.excess(self.load[p])
            self.load[p] += change
            (self.faulty.add if excess else self.faulty.discard)(p)
        for u, cost in self.graph.links[v].items():
            pull = self.pull[u]
            pull[target] = pull.get(target, 0) + cost
            if left := pull.pop(source) - cost:
                pull[source] = left

    def improve(self, rng: random.Random) -> None:
        """Run passes while they help."""
        for _ in range(8 if self.limits.k > 1 else 0):
            before = self.score
            _Pass(self, rng).run()
            if self.score == before:
                return

    def repair(self, rng: random.Random) -> None:
        """Look for parts within the limits by the exchanges that fit best, for tight node weights."""
        n, k = len(self.part_of), self.limits.k
        kicks = min(n, 20)
        for _ in range(100 + 2 * k if k > 1 else 0):
            if not self.excess:
                return
            checkpoint()
            p = rng.choice(sorted(self.faulty))
            others = [q for q in rng.sample(range(k), min(k, 8)) if q != p]
            change, _, moves = min(self._best_exchange(p, q, 0) for q in others)
            if change >= 0:
                q = max(others, key=lambda q: abs(self.load[q] - self.load[p]))
                change, _, moves = self._best_exchange(p, q, _MOST_EXCHANGED)
            if change >= 0:
                if not kicks:
                    return
                kicks, moves = kicks - 1, [(rng.randrange(n), rng.randrange(k))]
            for v, target in moves:
                if self.part_of[v] != target:
                    self.move(v, target)

    def _offers(self, source: int, target: int, several: int) -> list[_Exchange]:
        """By weight, the cheapest to move of any one node or any set of the `several` cheapest nodes."""
        members = sorted((self.loss(v, target), v) for v, part in enumerate(self.part_of) if part == source)
        found: dict[int, _Exchange] = {0: (0, 0, [])}
        for rank, (loss, v) in enumerate(members):
            for weight, earlier, moves in list(found.values()) if rank < several else [found[0]]:
                total = weight + self.graph.weights[v]
                if total and (total not in found or earlier + loss < found[total][1]):
                    found[total] = total, earlier + loss, [*moves, (v, target)]
        return sorted(found.values())

    def _best_exchange(self, p: int, q: int, several: int) -> _Exchange:
        """The offers of two parts that even them out best, with the change in excess."""
        excess, load = self.limits.excess, self.load
        back, before = self._offers(q, p, several), excess(load[p]) + excess(load[q])
        exchanges: list[_Exchange] = []
        for weight, loss, moves in self._offers(p, q, several):
            even = bisect_left(back, (weight - (load[p] - load[q]) // 2,))
            for other, other_loss, other_moves in back[max(0, even - 1) : even + 1]:
                after = excess(load[p] - weight + other) + excess(load[q] + weight - other)
                exchanges.append((after - before, loss + other_loss, moves + other_moves))
        return min(exchanges)


class _Pass:
    """Moves each node at most once, always mending a faulty part first, and goes back to the best state."""

    def __init__(self, placement: Placement, rng: random.Random) -> None:
        self.placement, self.rng = placement, rng
        self.moved: dict[int, int] = {}
        self.queues: list[defaultdict[int, list[tuple[int, float, int]]]] = [
            defaultdict(list) for _ in placement.load
        ]
        """By source and target, the loss of each move. Entries go stale and are dropped when met."""
        for v, p in enumerate(placement.part_of):
            self._queue(v)
            heappush(self.queues[p][_ANYWHERE], (placement.loss(v, _ANYWHERE), rng.random(), v))

    def run(self) -> None:
        placement = self.placement
        best, kept = placement.score, 0
        stall_limit = 12 + min(len(placement.part_of) // 8, 150)
        while len(self.moved) < kept + stall_limit and (move := self._choose()) is not None:
            checkpoint()
            v, target = move
            self.moved[v] = placement.part_of[v]
            placement.move(v, target)
            for u in placement.graph.links[v]:
                if u not in self.moved:
                    self._queue(u)
            if placement.score <= best:
                best, kept = placement.score, len(self.moved)
        while len(self.moved) > kept:
            placement.move(*self.moved.popitem())

    def _queue(self, v: int) -> None:
        p, pull = self.placement.part_of[v], self.placement.pull[v]
        inside = pull.get(p, 0)
        for q, cost in pull.items():
            if q != p:
                heappush(self.queues[p][q], (inside - cost, self.rng.random(), v))

    def _choose(self) -> tuple[int, int] | None:
        """The cheapest move that mends a faulty part, if any is faulty. A target with room is preferred."""
        placement, (k, _, high) = self.placement, self.placement.limits
        load, weights = placement.load, placement.graph.weights
        parts = range(k) if k <= 8 else self.rng.sample(range(k), 8)
        part = next(iter(placement.faulty), None)
        if part is not None and load[part] < high:
            routes = [(p, q) for p in range(k) if p != part for q in (part, _ANYWHERE) if q in self.queues[p]]
        else:
            routes = [(p, q) for p in (parts if part is None else [part]) for q in self.queues[p]]
            part = load.index(min(load))
        options: list[tuple[int, bool, float, int, int]] = []
        for p, q in routes:
            queue, target = self.queues[p][q], part if q == _ANYWHERE else q
            while queue and (queue[0][2] in self.moved or queue[0][0] != placement.loss(queue[0][2], q)):
                heappop(queue)
            if queue and target != p:
                loss, tie, v = queue[0]
                full = load[target] + weights[v] > high
                options.append((loss + full * (abs(loss) // 2 + (tie < 0.5)), full, tie, v, target))
        return min(options)[3:] if options else None
