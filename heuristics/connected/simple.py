"""The simple DP: one entry for each weight that the open part can have.

These are Algorithms 1 and 2 of the paper with all of its section 5 at once. A quantity that the task does not
use stays 0, so it costs nothing. With p parts and upper bound u a table has O(u·p) entries; each further
quantity beyond the first adds a Pareto front.
"""

import math
from collections.abc import Sequence
from operator import sub
from typing import TypeAlias

from ...instances.support.clock import checkpoint
from .traversal import Algebra, OpenPart, Step, in_order

Point: TypeAlias = tuple[int, int, int, int, int]
"""Closed parts, the score, and the open part's weight, cut edges and size."""

_BATCH = 100_000


class Simple(Algebra[Point]):
    def start(self, node: int | None) -> list[Point]:
        if node is None:
            return [(0, 0, 0, 0, 0)]
        sizes = self.task.sizes
        return self._within([(0, 0, self.task.weights[node], 0, sizes[node] if sizes else 0)])

    def join(self, first: Sequence[Point], second: Sequence[Point]) -> list[Point]:
        sums: set[Point] = set()
        for at in range(0, len(second), _BATCH):
            batch = second[at : at + _BATCH]
            for k, s, x, c, y in first:
                checkpoint()
                sums.update(self._within([(k + K, s + S, x + X, c + C, y + Y) for K, S, X, C, Y in batch]))
        return list(sums)

    def inside(self, table: Sequence[Point], weight: int) -> list[Point]:
        return self._within([(k, s, x + weight, c, y) for k, s, x, c, y in table])

    def border(self, table: Sequence[Point], weight: int) -> list[Point]:
        price, load = weight * self.task.priced, 0 if self.task.capacity is None else weight
        return self._within([(k, s + price, x, c + load, y) for k, s, x, c, y in table])

    def close(self, table: Sequence[Point], border: int) -> list[Point]:
        task = self.task
        return [
            (k + task.counted, s + task.part_score, 0, 0, 0)
            for k, s, x, _, y in self.border(table, border)
            if x >= task.lower and y <= task.size_limit
        ]

    def _within(self, table: list[Point]) -> list[Point]:
        """The entries that respect the limits which growing can only make worse."""
        upper, capacity, size = self.task.upper, self.task.capacity or 0, max(self.task.size_limit, 0)
        return [point for point in table if point[2] <= upper and point[3] <= capacity and point[4] <= size]

    def reduce(self, table: list[Point], mass: int) -> list[Point]:
        """Keep the Pareto front of each count and weight. From `lower` up, less weight is better."""
        task = self.task
        enough = min(task.size_limit, 0)
        ranked = in_order((p[0], *self._standing(p[2]), p[1], p[3], max(p[4], enough), p) for p in table)
        kept: list[Point] = []
        front: list[tuple[int, int, int]] = []
        group, least, most, cheapest = None, 0, 0, math.inf
        for count, weight, _, score, load, size, point in ranked:
            if group != (count, weight):
                group, front, cheapest = (count, weight), [], math.inf
                least, most = task.open_weights(count, mass)
            if len(front) > 30:
                checkpoint()
            for s, c, y in reversed(front) if score >= cheapest else ():
                if s <= score and c <= load and y <= size:
                    break
            else:
                if least <= point[2] <= most:
                    front.append((score, load, size))
                    kept.append(point)
                    cheapest = min(cheapest, score)
        return kept

    def _standing(self, weight: int) -> tuple[int, int]:
        """A class of weights that can be compared, and a rank in it that is lower for the better one."""
        filled = min(weight, self.task.lower)
        return (0, -filled) if self.task.upper >= self.task.total else (filled, weight)

    def explain(self, step: Step[Point], entry: Point, part: OpenPart) -> list[tuple[Step[Point], Point]]:
        if step.operation == "union":
            return [(next(operand for operand in step.operands if entry in operand.table), entry)]
        if step.operation == "join":
            first, second = step.operands
            others: dict[tuple[int, ...], Point] = {point: point for point in second.table}
            pairs = ((point, others.get(tuple(map(sub, entry, point)))) for point in first.table)
            return next([(first, one), (second, other)] for one, other in pairs if other is not None)
        (operand,), apply = step.operands, getattr(self, step.operation)
        return [(operand, next(point for point in operand.table if entry in apply([point], step.amount)))]
