"""From an instance in numbers of any size to the kernels' arrays, and back."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...instances.support.native import run_native
from .arrays import Array, Graph, Guide, Scratch, Stack
from .bounding import MOST_TOTAL_COST, MOST_TOTAL_WEIGHT
from .dive import dive
from .instance import Instance
from .primal_dual import FLOW_STEP
from .twins import twin_classes

_ROUND_WORK = 10_000_000
"""The most steps times flows in one round of the first-order method."""
_DIVE_WORK = 4_000_000
"""The steps times flows in the first rounds of all visits of one dive, which cannot be interrupted."""
_MOST_ROWS = 64


class Rounding:
    """An instance in numbers that fit in 64 bits, for the partitions that cut less than `ceiling`.

    A cost is lowered to the ceiling, which no partition of interest can tell, scaled by a power of two and
    rounded down. Node weights are rounded down and the limits widened to match. No partition is lost and no
    cut grows, so a bound holds for the true numbers too.
    """

    def __init__(self, instance: Instance, ceiling: int) -> None:
        self.instance, self.ceiling = instance, ceiling
        costs = [min(cost, ceiling) for cost in instance.costs]
        shift = MOST_TOTAL_COST.bit_length() - 1 - (sum(costs) + ceiling).bit_length()
        self._left, self._right = max(shift, 0), max(-shift, 0)
        self.exact_costs = shift > 0
        self.ends: Array = np.array(instance.edges, np.int64).reshape(-1, 2)
        self.half: Array = np.array([self.down(cost) // 2 for cost in costs], np.int64)
        coarse = instance.coarser(MOST_TOTAL_WEIGHT).narrowed().told_apart(instance.narrowed())
        self.weight, self.low, self.high = (
            np.array(numbers, np.int64) for numbers in (coarse.weights, coarse.low, coarse.high)
        )

    def down(self, cost: int) -> int:
        """The scaled cost, rounded down."""
        return cost << self._left >> self._right

    def back(self, bound: int) -> int:
        """The least whole cost that a lower bound on sums of scaled costs leaves possible."""
        return -(-bound << self._right >> self._left)


class Dive(NamedTuple):
    """A dive's outcome: the branches left open, the deepest last, and a better partition if it met one."""

    branches: list[Stack]
    visits: int
    part_of: list[int] | None


class Relaxation:
    """The search on one graph: the instance with some edges contracted, and so uncut.

    A contracted edge joins its ends, so a part is connected here exactly if it is in the instance. A branch
    is a `Stack` of one row.
    """

    def __init__(self, rounding: Rounding, contracted: Sequence[int] = ()) -> None:
        self.rounding, instance = rounding, rounding.instance
        self._image = _groups(len(instance.weights), [instance.edges[e] for e in contracted])
        n = int(self._image.max()) + 1
        ends, half = _merged_edges(self._image[rounding.ends], rounding.half, n, instance.connected)
        weight = np.zeros(n, np.int64)
        np.add.at(weight, self._image, rounding.weight)
        order = ends.ravel().argsort(kind="stable")
        first = np.searchsorted(ends.ravel()[order], np.arange(n + 1))
        twin = np.arange(n) if contracted else np.array(twin_classes(instance))
        self.graph = Graph(
            ends,
            half,
            weight,
            rounding.low,
            rounding.high,
            instance.connected,
            first,
            ends.ravel()[order ^ 1],
            twin,
        )
        self._shape = instance.k, n, len(half)
        self.guide = self._guide()

    def _guide(self) -> Guide:
        """Pock and Chambolle's diagonal step sizes, for prices of about the cut per unit of weight."""
        graph, (k, n, m) = self.graph, self._shape
        total = max(1, int(graph.weight.sum()))
        rate = self.rounding.down(self.rounding.ceiling) / total
        degree: Array = np.bincount(graph.ends.ravel(), np.repeat(2.0 * graph.half, 2), n)
        return Guide(
            capacity=graph.half.astype(np.float32),
            mass=graph.weight.astype(np.float32),
            node_step=(1 / (FLOW_STEP * degree + rate * (graph.weight + 1e-6) + 1)).astype(np.float32),
            price_step=rate / total,
            steps=min(8 + int(n**0.5 / 2), 1 + _ROUND_WORK // (k * (n + m))),
            guessed=0.1 * degree + 1,
            gained=0.1 * degree + 1,
        )

    def root(self) -> Stack:
        """The branch that holds every partition."""
        root = Stack.empty(1, *self._shape)
        for array in root:
            array.fill(0)
        root.allowed[:], root.share[:], root.node[0], root.pending[0, 0] = True, 1 / self._shape[0], -1, True
        for node, part in self.rounding.instance.fixed:
            root.allowed[0, :part, self._image[node]] = root.allowed[0, part + 1 :, self._image[node]] = False
        return root

    def dive(self, branch: Stack, best: int) -> Dive:
        """Search a branch for a few milliseconds, for partitions that cut less than `best`."""
        rounding, (k, n, m) = self.rounding, self._shape
        goal = rounding.down(best - 1)
        if branch.bound[0] > goal or (not rounding.exact_costs and self._is_tied(branch, goal, best)):
            return Dive([], 0, None)
        most_visits = 1 + _DIVE_WORK // (k * (n + m) * self.guide.steps)
        if not rounding.exact_costs and branch.bound[0] > 0.99 * goal:
            most_visits = 1
        stack, scratch = Stack.empty(min(most_visits + 1, _MOST_ROWS), k, n, m), Scratch.empty(k, n, m)
        for rows, row in zip(stack, branch, strict=True):
            rows[0] = row[0]
        used, visits, found = dive(self.graph, self.guide, stack, goal, most_visits, scratch)
        still_open: list[int] = np.flatnonzero(stack.pending[:used].any(axis=1)).tolist()
        branches = [Stack(*(rows[i : i + 1].copy() for rows in stack)) for i in still_open]
        if found:
            part_of: list[int] = scratch.rounded.argmax(axis=0)[self._image].tolist()
            if rounding.instance.fits(part_of) and rounding.instance.cut(part_of) < best:
                return Dive(branches, visits, part_of)
        return Dive(branches, visits, None)

    def _is_tied(self, branch: Stack, goal: int, best: int) -> bool:
        """Whether the edges that are certainly cut reach `best`, which rounded costs may hide."""
        if branch.bound[0] <= 0.99 * goal:
            return False
        allowed, ends = branch.allowed[0], self._image[self.rounding.ends]
        apart: list[int] = np.flatnonzero(
            ~(allowed[:, ends[:, 0]] & allowed[:, ends[:, 1]]).any(axis=0)
        ).tolist()
        return sum(self.rounding.instance.costs[e] for e in apart) >= best


def _groups(n: int, edges: Sequence[tuple[int, int]]) -> Array:
    """For each of n nodes, the number of its component under these few edges."""
    group: Array = np.arange(n)
    ends: Array = np.array(edges, np.int64).reshape(-1, 2)
    while (group[ends[:, 0]] != group[ends[:, 1]]).any():
        np.minimum.at(group, group[ends], group[ends[:, ::-1]])
        while (group[group] != group).any():
            group = group[group]
    return np.unique(group, return_inverse=True)[1]


def _merged_edges(ends: Array, half: Array, n: int, connected: bool) -> tuple[Array, Array]:
    """Without loops, and with parallel edges added up. A free edge matters only to contiguity."""
    kept = (ends[:, 0] != ends[:, 1]) & ((half > 0) | connected)
    low, high = ends[kept].min(axis=1), ends[kept].max(axis=1)
    keys: Any = np.unique((high - low) * n + low, return_inverse=True)  # Faster: edges in a row share no end.
    merged = np.zeros(len(keys[0]), np.int64)
    np.add.at(merged, keys[1], half[kept])
    return np.column_stack([keys[0] % n, keys[0] % n + keys[0] // n]).astype(np.uint32), merged


@cache
def compile_kernels() -> None:
    """Have the kernels compiled, or loaded from Numba's cache, without holding up a time limit or Ctrl-C."""
    relaxation = Relaxation(Rounding(Instance([1, 1], [(0, 1)], [1], [1, 1], [1, 1]), 2))
    run_native(lambda: relaxation.dive(relaxation.root(), 2), lambda: None)
