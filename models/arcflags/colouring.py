"""The worst case and the fewest cells, as colouring: can k cells keep every query within W?

A cell that breaks the limit still does when it grows, so each cell keeps the set of nodes that it could
still take, and a branch ends when some node has no place left. It also ends when the cells lack room: from
any source, a cell's longest query settles every shortest path to the cell, and at most W nodes.

The search branches on the node with the fewest places for the failures it has caused, opens only the first
empty cell, and restarts with a larger budget. W or k rises from below, so every refuted value is a proved
bound, and the first that succeeds is optimal.
"""

from typing import Any, NamedTuple

from ...heuristics.arcflags.flags import ALL, members, settle
from ...heuristics.arcflags.lanes import partition_of
from ...instances.problems.arcflags import ArcFlags
from ...instances.support.clock import checkpoint
from ..run import Run
from .costs import CellCosts

_REMEMBERED = 200_000
_SOURCES = 64


def minimise_worst(problem: ArcFlags, run: Run[Any], costs: CellCosts) -> None:
    search = _Colouring(costs)
    for limit in range(max(search.alone), costs.n + 1):
        run.prove_bound(limit)
        if (cells := search.colour(problem.most_cells, limit)) is not None:
            run.offer(partition_of(problem.network, cells))
            return


def minimise_cells(problem: ArcFlags, run: Run[Any], costs: CellCosts) -> None:
    search, limit = _Colouring(costs), problem.max_search or 0
    if (least := max(search.alone)) > limit:
        label = problem.network.nodes[search.alone.index(least)]
        run.prove_none_better(None, f"even in a cell of its own, a query to {label!r} settles {least} nodes")
        return
    for k in range(1, costs.n + 1):
        run.prove_bound(k)
        if (cells := search.colour(k, limit)) is not None:
            run.offer(partition_of(problem.network, cells))
            return


class _Cell(NamedTuple):
    """Bit sets of nodes: the cell, what it could still take, and the shortest paths to it from each source.

    It can take `room` more nodes, not counting those in `gratis`.
    """

    nodes: int
    takes: int
    paths: list[int]
    room: int
    gratis: int


class _Colouring:
    def __init__(self, costs: CellCosts) -> None:
        self.costs, self.n = costs, costs.n
        self.everything = (1 << self.n) - 1
        self.alone = costs.measure([1 << v for v in range(self.n)]).worst
        self.failures = [1] * self.n
        self.sources = range(0, self.n, 1 + (self.n - 1) // _SOURCES)
        paths = [self._shortest_paths(s) for s in self.sources]
        self.paths_to = list(zip(*paths, strict=True))
        self.unreachable = [sum(1 << v for v, path in enumerate(row) if not path) for row in paths]
        self.limit = 0
        self.takes: dict[int, tuple[int, int]] = {}
        """For a cell: the nodes tried so far, and those of them that it can take within the limit."""

    def colour(self, k: int, limit: int) -> list[int] | None:
        """At most k cells within a limit that single nodes meet, or None if there are none."""
        checkpoint()
        if limit >= self.n:
            return [self.everything]
        if limit != self.limit:
            self.limit, self.takes = limit, {}
        empty = self._cell(0, self.everything, [1 << s for s in self.sources])
        budget = 100
        while True:
            stack = [([empty] * k, self.everything, *self._choose([empty], self.everything))]
            for _ in range(budget):
                checkpoint()
                if not stack:
                    return None
                cells, free, node, places = stack.pop()
                if len(places) > 1:
                    stack.append((cells, free, node, places[1:]))
                cells, free = list(cells), free ^ 1 << node
                cells[places[0]] = self._grown(cells[places[0]], node, free)
                if not free:
                    return [cell.nodes for cell in cells]
                if not self._have_room(cells, free):
                    self.failures[node] += 1
                    continue
                node, places = self._choose(cells, free)
                if places:
                    stack.append((cells, free, node, places))
                else:
                    self.failures[node] += 1
            budget *= 4

    def _shortest_paths(self, source: int) -> list[int]:
        """For each node, those on a shortest path to it that are settled no later; none if out of reach."""
        leaving, paths = self.costs.lanes.leaving, [0] * self.n
        distance = {v: d for v, d, _ in settle(leaving, source, ALL)}
        for u, here in distance.items():
            paths[u] |= 1 << u
            for v, w, _ in leaving[u]:
                if not paths[v] >> v & 1 and distance.get(v) == here + w:
                    paths[v] |= paths[u]
        return paths

    def _cell(self, nodes: int, takes: int, paths: list[int]) -> _Cell:
        """The cell, with its room as seen from the source that leaves least."""
        seen, unreachable = max(
            zip(paths, self.unreachable, strict=True),
            key=lambda pair: pair[0].bit_count() - pair[1].bit_count(),
        )
        return _Cell(nodes, takes, paths, self.limit - seen.bit_count(), seen | unreachable)

    def _grown(self, cell: _Cell, node: int, free: int) -> _Cell:
        nodes = cell.nodes | 1 << node
        paths = [old | new for old, new in zip(cell.paths, self.paths_to[node], strict=True)]
        return self._cell(nodes, self._takes(nodes, cell.takes & free), paths)

    def _takes(self, cell: int, candidates: int) -> int:
        """Which of the candidates the cell can take, one at a time."""
        tried, takes = self.takes.get(cell, (0, 0))
        if new := members(candidates & ~tried):
            found = self.costs.measure([cell | 1 << v for v in new]).worst
            takes |= sum(1 << v for v, worst in zip(new, found, strict=True) if worst <= self.limit)
            if len(self.takes) >= _REMEMBERED:
                self.takes.clear()
            self.takes[cell] = tried | candidates, takes
        return takes & candidates

    @staticmethod
    def _have_room(cells: list[_Cell], free: int) -> bool:
        for cell in cells:
            free &= ~(cell.gratis & cell.takes)
        return free.bit_count() <= sum(min(cell.room, (cell.takes & free).bit_count()) for cell in cells)

    def _choose(self, cells: list[_Cell], free: int) -> tuple[int, list[int]]:
        """The node to branch on, and the cells that can take it."""
        usable = cells[: 1 + sum(cell.nodes != 0 for cell in cells)]
        options = {v: [c for c, cell in enumerate(usable) if cell.takes >> v & 1] for v in members(free)}

        def urgency(v: int) -> tuple[int, float, int]:
            return min(2, len(options[v])), len(options[v]) / self.failures[v], -self.alone[v]

        node = min(options, key=urgency)
        return node, options[node]
