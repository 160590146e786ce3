"""One multilevel cycle: contract matchings, partition the smallest graph, and improve on the way back.

Reference: Hendrickson and Leland, "A multilevel algorithm for partitioning graphs".
"""

import random
from typing import NamedTuple

import numpy as np

from .exchanges import Exchanges
from .levels import Array, Graph, contract, grow, match
from .moves import move_pass

_MOST_PASSES = 8
_MOST_LEVEL_WORK = 30_000_000


class Placement(NamedTuple):
    """A part for each node. `excess` is the weight by which the parts miss their limits in all."""

    excess: int
    cut: int
    part: Array

    @property
    def score(self) -> tuple[int, int]:
        return self.excess, self.cut


class Multilevel:
    """Partitions a graph so that part p weighs from `low` to `high[p]`, and counts its `work` in steps."""

    def __init__(self, graph: Graph, low: int, high: list[int], seed: int) -> None:
        self.graph, self.low, self.high = graph, low, graph.array(high)
        self.rng, self.work = random.Random(seed), 0
        self._draws = np.random.default_rng(seed)

    def fresh(self) -> Placement:
        """A cycle from grown parts."""
        return self._cycle(np.zeros_like(self.graph.weight), None)

    def crossed(self, better: Array, other: Array) -> Placement:
        """A cycle from the better partition, which contracts no edge that either of the two cuts."""
        return self._cycle(better * len(self.high) + other, better)

    def scored(self, part: Array) -> Placement:
        """A partition as it stands."""
        graph, load = self.graph, np.zeros_like(self.high)
        np.add.at(load, part, graph.weight)
        excess = np.maximum(0, np.maximum(load - self.high, self.low - load)).sum()
        cut = graph.cost[np.repeat(part, np.diff(graph.start)) != part[graph.head]].sum() // 2
        return Placement(int(excess), int(cut), part)

    def _cycle(self, group: Array, given: Array | None) -> Placement:
        graph, rng = self.graph, self.rng
        heaviest = max(1, int(max(self.high)) // rng.choice((3, 6, 12)))
        levels: list[tuple[Graph, Array]] = []
        while True:
            self.work += 3 * graph.size
            noise = graph.array(self._draws.integers(2**20, 2**21, len(group)))
            partner, image = graph.apply(match, group, heaviest, self._order(graph), noise)
            firsts: Array = np.flatnonzero(partner >= np.arange(len(partner)))
            if len(firsts) > 0.9 * len(partner):
                break
            levels.append((graph, image.astype(int)))
            graph, group = _contracted(graph, partner, image, len(firsts)), group[firsts]
            given = None if given is None else given[firsts]
        part: Array = graph.apply(grow, self.high, self._order(graph)) if given is None else given.copy()
        # Looser limits on the coarse levels let a cut pass through places where it would be unbalanced.
        looseness, spare = rng.choice((0, 1, 2)), int(min(self.high)) * rng.choice((0, 1, 5)) // 100
        for level, (finer, image) in reversed(list(enumerate(levels, 1))):
            self._improved(
                graph, part, int(graph.weight.max()) * looseness // 3 + spare * level // len(levels)
            )
            graph, part = finer, part[image]
        found = self._improved(graph, part)
        if found.excess:
            exchanges = Exchanges(graph, self.low, self.high, part)
            exchanges.repair(rng, _MOST_LEVEL_WORK)
            self.work += exchanges.work
            found = self._improved(graph, part)
        return found

    def _improved(self, graph: Graph, part: Array, slack: int = 0) -> Placement:
        """Change `part` by passes of moves while they help, within limits that are wider by `slack`."""
        limits, order = (self.low - slack, self.high + slack), self._order(graph)
        score, enough = list[int](), self.work + _MOST_LEVEL_WORK
        for _ in range(_MOST_PASSES):
            before, (*score, work) = score, graph.apply(move_pass, *limits, part, order)
            self.work += work
            if score == before or self.work > enough:
                break
            order = np.roll(order, len(order) // 3)
        return Placement(score[0], score[1], part)

    def _order(self, graph: Graph) -> Array:
        return graph.array(self._draws.permutation(len(graph.weight)))


def _contracted(graph: Graph, partner: Array, image: Array, n: int) -> Graph:
    arcs = len(graph.head)
    coarse = Graph(*(np.zeros(size, graph.weight.dtype) for size in (n + 1, arcs, arcs, n, n)))
    arcs = graph.apply(contract, partner, image, coarse)
    return coarse._replace(head=coarse.head[:arcs].copy(), cost=coarse.cost[:arcs].copy())
