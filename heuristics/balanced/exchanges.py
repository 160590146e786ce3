"""Meeting tight limits on node weights, which single moves miss, by exchanges between two parts."""

import random
from bisect import bisect_left
from typing import TypeAlias

import numpy as np

from ...instances.support.clock import checkpoint
from .levels import FREE, Array, Graph

_MOST_EXCHANGED = 9
_MOST_OFFERED = 300

_Exchange: TypeAlias = tuple[int, float, list[tuple[int, int]]]
"""A weight, about what the moves add to the cut, and the moves as (node, target)."""


class Exchanges:
    """Changes `part` until each part p weighs from `low` to `high[p]`, or no exchange helps."""

    def __init__(self, graph: Graph, low: int, high: Array, part: Array) -> None:
        self.graph, self.low, self.high, self.part = graph, low, high.tolist(), part
        self.weight: list[int] = graph.weight.tolist()
        self.load = [int(graph.weight[part == p].sum()) for p in range(len(high))]
        self.tail: Array = np.repeat(np.arange(len(part)), np.diff(graph.start).astype(int))
        self.head: Array = graph.head.astype(int)
        self.work = 0

    def excess(self, p: int, change: int = 0) -> int:
        return max(0, self.load[p] + change - self.high[p], self.low - self.load[p] - change)

    def repair(self, rng: random.Random, most_work: int) -> None:
        n, k = len(self.part), len(self.load)
        kicks = min(n, 20)
        for _ in range(100 + 2 * k if k > 1 else 0):
            faulty = [p for p in range(k) if self.excess(p)]
            if not faulty or self.work > most_work:
                return
            p = rng.choice(faulty)
            others = [q for q in rng.sample(range(k), min(k, 8)) if q != p]
            change, _, moves = min(self._best_exchange(p, q, 0) for q in others)
            if change >= 0:
                q = max(others, key=lambda q: abs(self._surplus(p, q)))
                change, _, moves = self._best_exchange(p, q, _MOST_EXCHANGED)
            if change >= 0:
                if not kicks:
                    return
                kicks, moves = kicks - 1, [(rng.randrange(n), rng.randrange(k))]
            for v, target in moves:
                if self.graph.fixed[v] == FREE:
                    self.load[self.part[v]] -= self.weight[v]
                    self.load[target] += self.weight[v]
                    self.part[v] = target

    def _surplus(self, p: int, q: int) -> int:
        """The weight that p must give to q for both to have the same room."""
        return (self.load[p] - self.high[p] - self.load[q] + self.high[q]) // 2

    def _offers(self, source: int, target: int, several: int) -> list[_Exchange]:
        """By weight, the cheapest to move of any one node or any set of the `several` cheapest nodes."""
        checkpoint()
        side: Array = (self.part == source).astype(float) - (self.part == target)
        losses: Array = np.bincount(self.tail, side[self.head] * self.graph.cost.astype(float), len(side))
        members: Array = np.flatnonzero((side > 0) & (self.graph.fixed == FREE))
        members = members[np.argsort(losses[members], kind="stable")[:_MOST_OFFERED]]
        found: dict[int, _Exchange] = {0: (0, 0, [])}
        cheapest: list[tuple[float, int]] = list(zip(losses[members].tolist(), members.tolist(), strict=True))
        for rank, (loss, v) in enumerate(cheapest):
            for weight, earlier, moves in list(found.values()) if rank < several else [found[0]]:
                total = weight + self.weight[v]
                if total and (total not in found or earlier + loss < found[total][1]):
                    found[total] = total, earlier + loss, [*moves, (v, target)]
        self.work += self.graph.size + 200 * len(found)
        return sorted(found.values())

    def _best_exchange(self, p: int, q: int, several: int) -> _Exchange:
        """The offers of two parts that even them out best, with the change in excess."""
        back, before = self._offers(q, p, several), self.excess(p) + self.excess(q)
        exchanges: list[_Exchange] = []
        for weight, loss, moves in self._offers(p, q, several):
            even = bisect_left(back, (weight - self._surplus(p, q),))
            for other, other_loss, other_moves in back[max(0, even - 1) : even + 1]:
                after = self.excess(p, other - weight) + self.excess(q, weight - other)
                exchanges.append((after - before, loss + other_loss, moves + other_moves))
        return min(exchanges)
