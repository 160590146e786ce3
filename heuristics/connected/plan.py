"""The local search behind `recombine`."""

import heapq
import random
from collections.abc import Sequence
from typing import NamedTuple

from ...instances.numbers import as_integers
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.clock import checkpoint
from .task import Task

_MOST_ROUNDS = 6000
_MOST_VISITS = 1_500_000
"""The search ends after about this many rounds, or this many nodes in all its rounds."""


class _Part(NamedTuple):
    nodes: list[int]
    excess: int
    size: int
    border: int


class Plan:
    """Connected parts, which may break their limits, under local search."""

    def __init__(
        self, problem: ConnectedPartition, regions: list[tuple[list[int], int]], chooser: random.Random
    ) -> None:
        network = problem.network
        self.task, self.objective, self.chooser = Task.of(problem), problem.objective, chooser
        self.sizes = None if network.node_sizes is None else as_integers(network.node_sizes)[0]
        self.around = [
            [(u, self.task.edges[v, u]) for u, _ in row] for v, row in enumerate(network.neighbours)
        ]
        # Twice a node's share of a part's weight, if none of its edges is cut.
        self.shares = [
            sum(c for _, c in row) if self.task.weighs_edges else 2 * weight
            for row, weight in zip(self.around, self.task.weights, strict=True)
        ]
        self.part_of = [0] * network.n
        self.parts: list[_Part] = []
        self.best: list[int] | None = None
        self._best_score = 0
        self._divide(regions)

    def _divide(self, regions: list[tuple[list[int], int]]) -> None:
        """Split each connected region into its number of parts, by halving it in proportion."""
        while regions:
            nodes, quota = regions.pop()
            if quota == 1:
                self.parts.append(self._measure(nodes))
                self._place(len(self.parts) - 1)
                continue
            order, length, load = self._tree(nodes, loyalty=0)
            total = load[0]
            splits: list[tuple[int, int, int, int]] = []
            for i in range(1, len(order)):
                fair = (2 * load[i] * quota + total) // (2 * total or 1)
                share = min(max(fair, 1, quota - len(order) + length[i]), quota - 1, length[i])
                miss = abs(load[i] * quota - share * total) // min(share, quota - share)
                splits.append((miss, abs(2 * share - quota), i, share))
            _, _, i, share = min(splits)
            inner, outer = _sides(order, i, length[i])
            regions += [(inner, share), (outer, quota - share)]

    def improve(self, haste: int) -> None:
        """Search for the usual effort divided by `haste`."""
        n, visits = len(self.part_of), 0
        self._remember()
        for _ in range(min(_MOST_ROUNDS + 4 * n, 3 * n + n * n // 2) // haste):
            checkpoint()
            if visits * haste**2 > _MOST_VISITS or (
                self.best is not None and self.objective.endswith("parts")
            ):
                return
            broken = [p for p, part in enumerate(self.parts) if part.excess]
            urgent = broken and self.chooser.random() < 0.6
            p = self.chooser.choice(broken) if urgent else self.chooser.randrange(len(self.parts))
            across = [
                q for v in self.parts[p].nodes for u, _ in self.around[v] if (q := self.part_of[u]) != p
            ]
            if across:
                q = self.chooser.choice(across)
                self._resplit(p, q, stuck=bool(broken))
                visits += len(self.parts[p].nodes) + len(self.parts[q].nodes) + len(self.parts) // 50

    def _resplit(self, p: int, q: int, *, stuck: bool) -> None:
        old = self.parts[p], self.parts[q]
        order, length, load = self._tree(old[0].nodes + old[1].nodes, self.chooser.choice((0, 0.5, 0.9)))
        total, excess = load[0], self._excess

        def promise(i: int) -> tuple[int, int]:
            return excess(load[i] // 2) + excess((total - load[i]) // 2), abs(2 * load[i] - total)

        cuts = sorted(range(1, len(order)), key=promise)
        fitting = [i for i in cuts if promise(i)[0] == 0] if promise(cuts[0])[0] == 0 else []
        tried = {cuts[0], *self.chooser.sample(fitting, min(3, len(fitting)))}
        splits = [tuple(map(self._measure, _sides(order, i, length[i]))) for i in sorted(tried)]
        new = min(splits, key=self._rate)
        before, after = self._rate(old), self._rate(new)
        # A little tolerance lets the search leave a local optimum.
        if after <= before or ((stuck or not after[0]) and self.chooser.random() < (0.1 if stuck else 0.02)):
            self.parts[p], self.parts[q] = new
            self._place(p)
            self._place(q)
            self._remember()

    def _tree(self, nodes: Sequence[int], loyalty: float) -> tuple[list[int], list[int], list[int]]:
        """A random spanning tree in preorder, with the node count and the shares of each subtree.

        With high `loyalty` it crosses the present border seldom, so its cuts differ little from that.
        """
        waiting, part_of, draw = set(nodes), self.part_of, self.chooser.random
        children: dict[int, list[int]] = {-1: []}
        queue = [(0.0, nodes[0], -1)]
        while waiting:
            _, v, parent = heapq.heappop(queue)
            if v in waiting:
                waiting.remove(v)
                children[parent].append(v)
                children[v] = []
                for u, _ in self.around[v]:
                    if u in waiting:
                        heapq.heappush(queue, (draw() + loyalty / 2 * (part_of[u] != part_of[v]), u, v))
        checkpoint()
        order: list[int] = []
        above: list[int] = []
        stack = [(nodes[0], 0)]
        while stack:
            v, place = stack.pop()
            stack += [(u, len(order)) for u in children[v]]
            order.append(v)
            above.append(place)
        length, load = [1] * len(order), [self.shares[v] for v in order]
        for i in range(len(order) - 1, 0, -1):
            length[above[i]] += length[i]
            load[above[i]] += load[i]
        return order, length, load

    def _measure(self, nodes: list[int]) -> _Part:
        task, members = self.task, set(nodes)
        border = sum(c for v in nodes for u, c in self.around[v] if u not in members)
        weight = (sum(self.shares[v] for v in nodes) - border * task.weighs_edges) // 2
        overload = 0 if task.capacity is None else max(0, border - task.capacity)
        size = weight if self.sizes is None else sum(self.sizes[v] for v in nodes)
        return _Part(nodes, self._excess(weight) + overload, size, border)

    def _excess(self, weight: int) -> int:
        return max(0, self.task.lower - weight, weight - self.task.upper)

    def _rate(self, parts: Sequence[_Part]) -> tuple[int, int]:
        """Less is better. Excess is squared, so that it spreads towards parts with room."""
        if self.objective == "min-max":
            score = max(part.size for part in parts)
        elif self.objective == "max-min":
            score = -min(part.size for part in parts)
        else:
            score = sum(part.border for part in parts)
        return sum(part.excess**2 for part in parts), score

    def _place(self, p: int) -> None:
        for v in self.parts[p].nodes:
            self.part_of[v] = p

    def _remember(self) -> None:
        excess, score = self._rate(self.parts)
        if not excess and (self.best is None or score < self._best_score):
            self.best, self._best_score = list(self.part_of), score


def _sides(order: list[int], first: int, length: int) -> tuple[list[int], list[int]]:
    """A subtree of a tree in preorder, and the rest."""
    return order[first : first + length], order[:first] + order[first + length :]
