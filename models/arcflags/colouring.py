"""The worst case and the fewest cells, as colouring: can k cells keep every query within W?

A cell that breaks the limit still does when it grows, so each cell keeps the set of nodes that it could
still take, and a branch ends when some node has no place left. The search branches on the node with the
fewest places for the failures it has caused, and opens only the first empty cell. W or k rises from below,
so every refuted value is a proved bound, and the first that succeeds is optimal.
"""

from typing import Any

from ...heuristics.arcflags.flags import members
from ...heuristics.arcflags.lanes import partition_of
from ...instances.clock import checkpoint
from ...instances.problems.arcflags import ArcFlags
from ..run import Run
from .costs import CellCosts

_Cell = tuple[int, int]
"""The nodes of a cell and the nodes that it could still take, as bit sets."""

_REMEMBERED = 200_000


def minimise_worst(problem: ArcFlags, run: Run[Any]) -> None:
    search = _Colouring(problem)
    limit = max(search.alone)
    while True:
        run.prove_bound(limit)
        if (cells := search.colour(problem.most_cells, limit)) is not None:
            run.offer(partition_of(problem.network, cells))
            return
        limit = search.least_refused


def minimise_cells(problem: ArcFlags, run: Run[Any]) -> None:
    search, limit = _Colouring(problem), problem.max_search or 0
    if max(search.alone) > limit:
        label = problem.network.nodes[search.alone.index(max(search.alone))]
        run.prove_none_better(
            None, f"even in a cell of its own, a query to {label!r} settles {max(search.alone)} nodes"
        )
        return
    for k in range(1, problem.network.n + 1):
        run.prove_bound(k)
        if (cells := search.colour(k, limit)) is not None:
            run.offer(partition_of(problem.network, cells))
            return


class _Colouring:
    def __init__(self, problem: ArcFlags) -> None:
        self.costs, self.n = CellCosts(problem.network), problem.network.n
        self.alone = list(self.costs.measure([1 << v for v in range(self.n)]).worst)
        self.failures = [1] * self.n
        self.takes: dict[int, tuple[int, int]] = {}
        """For a cell: the nodes tried so far, and those of them that it can take."""
        self.limit = self.least_refused = self.nodes = 0

    def colour(self, k: int, limit: int) -> list[int] | None:
        """Cells within the limit. If there are none, there are none below `least_refused` either."""
        checkpoint()
        if limit != self.limit:
            self.takes.clear()
            self.limit, self.least_refused = limit, self.n
        everything = (1 << self.n) - 1
        if limit >= self.n:
            return [everything]
        budget = 100
        while True:
            stack: list[tuple[list[_Cell], int, int, int]] = [([], everything, *self._first())]
            for _ in range(budget):
                checkpoint()
                if not stack:
                    return None
                self.nodes += 1
                cells, free, node, place = stack.pop()
                cells, free = self._assign(cells, free, node, place)
                if not free:
                    return [nodes for nodes, _ in cells]
                node, places = self._choose(cells, free, k)
                if not places:
                    self.failures[node] += 1
                stack += [(cells, free, node, place) for place in reversed(places)]
            budget += budget // GROW

    def _first(self) -> tuple[int, int]:
        return max(range(self.n), key=lambda v: (self.failures[v], self.alone[v])), 0

    def _assign(self, cells: list[_Cell], free: int, node: int, place: int) -> tuple[list[_Cell], int]:
        free ^= 1 << node
        nodes, takes = cells[place] if place < len(cells) else (0, free)
        nodes |= 1 << node
        return [*cells[:place], (nodes, self._takes(nodes, takes & free)), *cells[place + 1 :]], free

    def _takes(self, cell: int, candidates: int) -> int:
        """Which of the candidates the cell can take, one at a time."""
        tried, takes = self.takes.get(cell, (0, 0))
        if new := members(candidates & ~tried):
            for v, worst in zip(new, self.costs.measure([cell | 1 << v for v in new]).worst, strict=True):
                if worst <= self.limit:
                    takes |= 1 << v
                else:
                    self.least_refused = min(self.least_refused, worst)
            if len(self.takes) >= _REMEMBERED:
                self.takes.clear()
            self.takes[cell] = tried | candidates, takes
        return takes & candidates

    def _choose(self, cells: list[_Cell], free: int, k: int) -> tuple[int, list[int]]:
        """The node to branch on, and the cells that can take it."""
        opening = [len(cells)] if len(cells) < k else []
        options = {v: [c for c, (_, takes) in enumerate(cells) if takes >> v & 1] for v in members(free)}

        def urgency(v: int) -> tuple[bool, float, int]:
            count = len(options[v]) + len(opening)
            return count > 1, count / self.failures[v], -self.alone[v]

        node = min(options, key=urgency)
        return node, options[node] + opening


GROW = 2
