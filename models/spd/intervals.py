"""Branch and bound for complete and nearly complete graphs, on an interval of heights for every node.

A valid edge set has heights, its distances from the source, that rise along an arc by at most its length,
and only along uncovered arcs; see `potentials`. On a complete graph every pair of nodes at different heights
therefore costs one edge. A box gives each node an interval, closed under the distances. Forgetting that the
heights also constrain one another, `ties` finds the grouping with the most equal pairs: a lower bound.

* If no heights in the box realise that grouping, the box is cut at a height at which one of its groups pulls
  on another. Several cuts are tried, and the one that lifts both bounds most is taken.
* If some do, they give a solution. That closes the box unless edges are missing or the path needs edges of
  its own. Then heights are fixed, those at missing edges first and the rest from the lowest up, until the
  box is a single point.

Numbers are whole throughout, and Python integers where 64 bits are too few.
"""

from heapq import heappop, heappush
from itertools import count
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit, reserve
from ..run import Run
from .completion import cheapest_path, path_under, solution
from .lengths import Lengths
from .ties import Grouper

_CUTS_TRIED = 6
_NODE_BYTES = 100
"""For each node of each waiting box. At the memory limit the search goes depth first."""


class Box(NamedTuple):
    """`rising` bounds the edges that rise, by way of `group`, and `extra` those that the path adds.

    `cut` is the node and the height at which the box was parted from its other half.
    """

    low: Any
    high: Any
    group: Any
    rising: int
    extra: int
    cut: tuple[int, int] | None = None

    @property
    def bound(self) -> int:
        return self.rising + self.extra


def search_intervals(lengths: Lengths, run: Run[Any]) -> None:
    IntervalSearch(lengths, run).explore()


class IntervalSearch:
    def __init__(self, lengths: Lengths, run: Run[Any]) -> None:
        self.lengths, self.run = lengths, run
        self.n = n = lengths.network.n
        self.top = _highest_useful(lengths)
        self.distance, self.arc = _matrices(lengths, self.top + 1)
        self.gaps = np.nonzero(~(self.arc & self.arc.T) & ~np.eye(n, dtype=bool))
        self.one_way = self.arc[self.gaps]
        self.grouper = Grouper()

    @property
    def best(self) -> int:
        return self.lengths.network.m + 1 if self.run.value is None else int(self.run.value)

    def explore(self) -> None:
        """Best bound first, with ever rarer dives so that there is a good solution at any time."""
        root, ticket = self._root(), count()
        self.run.prove_bound(root.bound)
        self._offer(np.maximum(self._realise(self._least(root.high, root.group), root.group), root.low))
        waiting = [(root.bound, 0, root)]
        for visit in count():
            if not waiting or waiting[0][0] >= self.best:
                break
            self.run.prove_bound(waiting[0][0])
            diving = isqrt(visit) ** 2 == visit and isqrt(visit) % 4 == 0
            stack = [heappop(waiting)[2]]
            while stack:
                children = [box for box in self._split(stack.pop()) if box.bound < self.best]
                children.sort(key=lambda box: -box.bound)
                if len(waiting) * self.n * _NODE_BYTES > memory_limit():
                    stack += children
                    continue
                if diving and children:
                    stack.append(children.pop())
                for child in children:
                    heappush(waiting, (child.bound, -1 - next(ticket), child))
        self.run.prove_none_better(self.best)

    def _root(self) -> Box:
        low = np.maximum(self.lengths.needed - self.distance[:, self.lengths.target], 0)
        return self._box(low, np.minimum(self.distance[self.lengths.source], self.top), 0)

    def _box(self, low: Any, high: Any, extra: int) -> Box:
        checkpoint()
        ties, group = self.grouper.most_ties(low, high)
        rising = self.n * (self.n - 1) // 2 - ties
        u, v = self.gaps
        if len(u):  # A pair that lacks an arc was counted unless it is tied, but may cost nothing.
            tied = (high[u] <= low[v]) & (high[v] <= low[u])
            rising += int((self.one_way & (high[u] < low[v])).sum()) - int((~tied).sum()) // 2
        return Box(low, high, group, rising, extra)

    def _halves(self, box: Box, v: int, height: int) -> list[Box]:
        """The parts of a box in which node v lies at most at this height, and above it."""
        lower = self._box(box.low, np.minimum(box.high, height + self.distance[v]), box.extra)
        upper = self._box(np.maximum(box.low, height + 1 - self.distance[:, v]), box.high, box.extra)
        return [half._replace(cut=(v, int(height))) for half in (lower, upper)]

    def _split(self, box: Box) -> list[Box]:
        """Boxes that hold, between them, a solution as good as any in this one that beats the best so far."""
        if box.bound >= self.best:
            return []
        floor, ceiling = -self._least(-box.low, box.group), self._least(box.high, box.group)
        pull = floor[None, :] - ceiling[:, None] - self.distance
        if not (pull > 0).any():
            heights = self._realise(ceiling, box.group)
            self._offer(np.maximum(heights, box.low))
            if (heights >= box.low).all():
                if box.bound >= self.best:
                    return []
                return self._fix_gap(box, floor, ceiling) or self._fix_lowest(box)
            pull = ceiling[None, :] - ceiling[:, None] - self.distance

        def gain(halves: list[Box]) -> int:
            lower, upper = (10 * max(0, min(half.bound, self.best) - box.bound) + 1 for half in halves)
            return lower * upper

        return max((self._halves(box, *cut) for cut in self._cuts(box, pull, floor, ceiling)), key=gain)

    def _least(self, values: Any, group: Any) -> Any:
        """For each node, the least value in its group."""
        least = np.full(self.n, self.top, dtype=values.dtype)
        np.minimum.at(least, group, values)
        return least[group]

    def _realise(self, heights: Any, group: Any) -> Any:
        """The greatest heights below these that respect the distances and are equal within each group."""
        while True:
            checkpoint()
            lowered = self._least((heights[:, None] + self.distance).min(axis=0), group)
            if (lowered == heights).all():
                return heights
            heights = lowered

    def _cuts(self, box: Box, pull: Any, floor: Any, ceiling: Any) -> list[tuple[int, int]]:
        """Cuts that take a node out of its group on one side, for the nodes that strain large groups most."""
        size = np.bincount(box.group)[box.group]
        share: Any = np.sqrt((np.maximum(pull, 0) / (self.top + 1)).astype(float) + 1e-18 * (pull > 0))
        strain = share * np.minimum(size[:, None], size[None, :])
        down, up = strain.sum(axis=1) * (ceiling < box.high), strain.sum(axis=0) * (floor > box.low)
        scores = np.concatenate([down * size, up * size])
        heights: Any = np.concatenate([ceiling, floor - 1])
        return [
            (int(i) % self.n, heights[i])
            for i in np.argsort(-scores, kind="stable")[:_CUTS_TRIED]
            if scores[i] > 0
        ]

    def _offer(self, heights: Any) -> None:
        """Report heights that respect the distances, as the maximum of any two such do."""
        rising = int((self.arc & (heights[:, None] < heights[None, :])).sum())
        if rising < self.best:
            listed = heights.tolist()
            extra, path = path_under(self.lengths, listed, listed[self.lengths.target])
            if rising + extra < self.best:
                self.run.offer(solution(self.lengths, listed, path))

    def _fix_gap(self, box: Box, floor: Any, ceiling: Any) -> list[Box]:
        """Decide whether an end of a missing arc stays in its group, if that has one possible height."""
        u, v = self.gaps
        loose = u[(box.group[u] == box.group[v]) & (floor[u] == ceiling[u]) & (box.low[u] < box.high[u])]
        if not len(loose):
            return []
        w = int(loose[np.bincount(box.group)[box.group[loose]].argmax()])
        return self._halves(box, w, floor[w] - 1 if box.low[w] < floor[w] else floor[w])

    def _fix_lowest(self, box: Box) -> list[Box]:
        """Decide whether the lowest free node lies at a fixed node's height, or else lift all free nodes.

        Lifting them to the least of their upper ends passes no fixed node, so no further edge rises.
        """
        free = box.low < box.high
        box = box._replace(extra=self._path_bound(box))
        if not free.any() or box.bound >= self.best:
            return []
        v = min(np.flatnonzero(free).tolist(), key=lambda v: box.low[v])
        next_level = box.high[free].min()
        levels = box.low[~free & (box.low >= box.low[v]) & (box.low < next_level)]
        if len(levels):
            return self._halves(box, v, levels.min())
        return [self._box(np.where(free, np.maximum(box.low, next_level), box.low), box.high, box.extra)]

    def _path_bound(self, box: Box) -> int:
        """The fewest edges on a short enough path that rise nowhere in the box."""
        low, high, directed = box.low.tolist(), box.high.tolist(), self.lengths.network.directed

        def cannot_rise(u: int, v: int) -> bool:
            return high[v] <= low[u] and (directed or high[u] <= low[v])

        return cheapest_path(self.lengths, high[self.lengths.target], cannot_rise)[0]


def _highest_useful(lengths: Lengths) -> int:
    """No height need exceed the distance, nor what makes the direct edge a valid path."""
    direct = [lengths.length[e] for v, e in lengths.leaving[lengths.source] if v == lengths.target]
    return min([lengths.distance, *(-(-length // lengths.alpha) for length in direct)])


def _matrices(lengths: Lengths, cap: int) -> tuple[Any, Any]:
    """All distances, cut off at `cap`, by Floyd and Warshall; and which arcs exist."""
    n = lengths.network.n
    reserve(48 * n * n, "the tables of distances")
    distance: Any = np.full((n, n), cap, dtype=np.int64 if cap < 2**61 else object)
    arc = np.zeros((n, n), dtype=bool)
    for u, row in enumerate(lengths.leaving):
        checkpoint()
        heads = [v for v, _ in row]
        distance[u, heads], arc[u, heads] = [min(cap, lengths.length[e]) for _, e in row], True
        distance[u, u] = 0
    for via in range(n):
        checkpoint()
        np.minimum(distance, distance[:, via, None] + distance[None, via, :], out=distance)
    return distance, arc
