"""The cheapest way to cut a tree into pieces of bounded weight, however they would pack.

Every balanced partition cuts the tree into such pieces, so this bounds its cost from below. The piece that
holds the top of a subtree is *open*: it may still grow. Only the best trade-offs between the open weight
and the cost are kept (Lukes, "Efficient algorithm for the partitioning of trees").
"""

from bisect import bisect_right
from collections.abc import Callable
from operator import itemgetter
from typing import TypeAlias

from .budget import Budget
from .rooted import RootedTree

Trace: TypeAlias = "int | tuple[Trace, Trace] | None"
"""A set of cut edges that shares its memory with others: one edge, a union, or none."""

_Front: TypeAlias = list[tuple[int, int, Trace]]
"""(open weight, cost, cut), by rising weight and falling cost."""


def union(first: Trace, second: Trace) -> Trace:
    return second if first is None else first if second is None else (first, second)


def edges_of(trace: Trace) -> set[int]:
    edges: set[int] = set()
    pending = [trace]
    while pending:
        item = pending.pop()
        if isinstance(item, tuple):
            pending += item
        elif item is not None:
            edges.add(item)
    return edges


class LightCuts:
    """`cut` is a cheapest set of edges that leaves no piece above `capacity`, and it costs `cost`.

    No node may weigh more than `capacity`. Takes O(n·capacity) steps with unit node weights.
    With `charge`, a function that never falls, each piece adds the charge for its weight to the cost.
    """

    def __init__(
        self, tree: RootedTree, capacity: int, budget: Budget, charge: Callable[[int], int] | None = None
    ) -> None:
        self._tree, self._capacity, self._budget, self._charge = tree, capacity, budget, charge
        self._offered: dict[int, _Front] = {}
        self._remaining: dict[int, _Front] = {}
        self._stored = 0
        front: _Front = []
        for v in reversed(tree.order):
            front = [(tree.weight[v], 0, None)]
            for child in tree.children[v]:
                front = self._join(front, self._offered[child])
            self._offered[v] = self._keep(self._across(front, v))
        self.cost, trace = self._closed(front)
        self.cut = edges_of(trace)

    def still_to_pay(self, child: int, open_weight: int) -> int:
        """The least cost of all other edges, once a node has taken in its children up to `child`."""
        if not self._remaining:
            self._look_outward()
        front = self._remaining[child]
        return front[bisect_right(front, self._capacity - open_weight, key=itemgetter(0)) - 1][1]

    def _look_outward(self) -> None:
        tree = self._tree
        above: dict[int, _Front] = {tree.root: [(0, 0, None)]}
        for v in filter(tree.children.__getitem__, tree.order):
            before: list[_Front] = [[(tree.weight[v], 0, None)]]
            for child in tree.children[v][:-1]:
                before.append(self._keep(self._join(before[-1], self._offered[child])))
            rest = above.pop(v)
            for child in reversed(tree.children[v]):
                self._remaining[child] = self._keep(rest)
                earlier = before.pop()
                if tree.children[child]:
                    above[child] = self._across(self._join(earlier, rest), child)
                if before:
                    rest = self._join(rest, self._offered[child])

    def _keep(self, front: _Front) -> _Front:
        self._stored += len(front)
        self._budget.spend(len(front), entries=self._stored // 4)
        return front

    def _closed(self, front: _Front) -> tuple[int, Trace]:
        """The cheapest way to end the open piece here."""
        if self._charge is None:
            return front[-1][1:]
        return min(((cost + self._charge(weight), trace) for weight, cost, trace in front), key=itemgetter(0))

    def _across(self, front: _Front, edge: int) -> _Front:
        """What the other end of an edge sees: the open piece, or nothing at the price of the edge."""
        cost, trace = self._closed(front)
        price = cost + self._tree.cost[edge]
        kept = [entry for entry in front if entry[1] < price]
        return kept if kept and kept[0][0] == 0 else [(0, price, union(trace, edge)), *kept]

    def _join(self, first: _Front, second: _Front) -> _Front:
        if len(first) > len(second):
            first, second = second, first
        best: dict[int, tuple[int, Trace, Trace]] = {}
        for weight, cost, trace in first:
            self._budget.spend(2 + len(second) // 2, entries=len(best))
            for more, extra, other in second:
                if (total := weight + more) > self._capacity:
                    break
                if total not in best or cost + extra < best[total][0]:
                    best[total] = (cost + extra, trace, other)
        front: _Front = []
        for weight in sorted(best):
            cost, trace, other = best[weight]
            if not front or cost < front[-1][1]:
                front.append((weight, cost, union(trace, other)))
        return front
