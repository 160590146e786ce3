"""Arc-flags: cells that keep the search spaces of shortest-path queries small."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

from ..clock import checkpoint
from ..errors import InputError
from ..labels import Json
from ..numbers import as_integers
from ..options import one_of, option, optional, positive_integer
from ..partition import Partition, all_partitions, count_partitions
from ..problem import Evaluation, Problem, Remarks, Violation, register
from ..snapshot import Reading

_Arcs: TypeAlias = tuple[tuple[int, int, int], ...]


class _Queries(NamedTuple):
    """All queries into some cells: the largest S(s,t), a pair that has it, and the sum."""

    worst: int
    source: int
    target: int
    total: int


@register
class ArcFlags(Problem[Partition]):
    """Split the nodes into cells of any shape so that arc-flags queries settle few nodes.

    An arc is flagged for a cell if it lies on a shortest path to some node of the cell. S(s,t) counts the
    nodes that Dijkstra settles from s up to t, over the arcs flagged for t's cell, equal keys in node order.
    If t is unreachable, all that those arcs reach is settled. The objective ``worst`` is the largest S(s,t)
    with at most k cells, ``total`` is their sum, and ``min-cells`` is the number of cells that it takes to
    keep every S(s,t) within `max_search`.

    >>> import networkx as nx
    >>> star = nx.star_graph(4)
    >>> ArcFlags(star, k=2).evaluate([{0, 1, 2}, {3, 4}]).value
    4
    >>> print(*ArcFlags(star, objective="min-cells", max_search=4).evaluate([{0, 1}, {2, 3, 4}]).violations)
    the query from 1 to 4 settles 5 nodes, above 4
    """

    name = "arcflags"
    shape = "parts"

    k: int | None = option(
        converter=optional(positive_integer),
        default=None,
        flag="-k",
        metavar="K",
        kw_only=False,
        help="The most cells. Required for worst and total.",
    )
    objective: str = option(
        converter=one_of("worst", "total", "min-cells"),
        default="worst",
        metavar="worst|total|min-cells",
        help="Minimise the largest search space, their sum, or the number of cells.",
    )
    max_search: int | None = option(
        converter=optional(positive_integer),
        default=None,
        metavar="W",
        help="For min-cells: the most nodes that a query may settle.",
    )

    def _reading(self) -> Reading:
        return Reading(None, self.edge_weight, parallel="min", keeps_direction=True)

    def _validate(self) -> None:
        if self.objective == "min-cells":
            if self.max_search is None:
                raise InputError("min-cells needs --max-search W, the most nodes that a query may settle")
            if self.k is not None:
                raise InputError("min-cells finds the number of cells itself: leave out -k")
        elif self.max_search is not None:
            raise InputError(f"--max-search goes with --objective min-cells, not with {self.objective}")
        elif self.k is None:
            raise InputError(f"the objective {self.objective} needs -k, the most cells")

    @property
    def most_cells(self) -> int:
        """How many non-empty cells a valid partition can have."""
        return min(self.k or self.network.n, self.network.n)

    def interpret(self, answer: object) -> Partition:
        return Partition.interpret(self.network, answer)

    def evaluate(self, solution: object) -> Evaluation:
        partition = self.interpret(solution)
        _, violations = partition.locate(self.network)
        if violations:
            return Evaluation(None, tuple(violations))
        cells = self._queries(partition)
        if self.k is not None and len(cells) > self.k:
            violations.append(Violation("too-many-parts", f"there are {len(cells)} cells, above {self.k}"))
        for cell in cells:
            if self.max_search is not None and cell.worst > self.max_search:
                s, t = self.network.nodes[cell.source], self.network.nodes[cell.target]
                message = f"the query from {s!r} to {t!r} settles {cell.worst} nodes, above {self.max_search}"
                violations.append(Violation("large-search", message, (s, t)))
        values = {"worst": max(cells).worst, "total": sum(c.total for c in cells), "min-cells": len(cells)}
        return Evaluation(values[self.objective], tuple(violations))

    def _queries(self, partition: Partition) -> list[_Queries]:
        cells = (frozenset(self.network.index[label] for label in part) for part in partition if part)
        return [_queries_into(cell, self.network.n, self._arcs) for cell in cells]

    @cached_property
    def _arcs(self) -> _Arcs:
        """The arcs with lengths scaled to whole numbers, which changes no comparison."""
        lengths, _ = as_integers(w for _, _, w in self.network.arcs)
        return tuple((u, v, w) for (u, v, _), w in zip(self.network.arcs, lengths, strict=True))

    def candidates(self) -> Iterator[Partition]:
        return all_partitions(self.network, self.most_cells)

    def candidate_count(self) -> int:
        return count_partitions(self.network.n, self.most_cells)

    def remarks(self, solution: Partition) -> Remarks:
        cells = self._queries(solution)
        worst, total = max(cells), sum(cell.total for cell in cells)
        s, t = self.network.nodes[worst.source], self.network.nodes[worst.target]
        notes = (
            f"the worst query, from {s!r} to {t!r}, settles {worst.worst} of {self.network.n} nodes",
            f"all {self.network.n**2} queries together settle {total}",
        )
        pair: list[Json] = [self.network.json_labels[s], self.network.json_labels[t]]
        return Remarks(notes, {"worst_query": pair, "worst_search": worst.worst, "total_search": total})


@lru_cache(maxsize=4096)
def _queries_into(cell: frozenset[int], n: int, arcs: _Arcs) -> _Queries:
    """Every query into the cell. One search from s serves them all, as each is a prefix of it."""
    backward = _adjacency(n, [(v, u, w) for u, v, w in arcs])
    flagged: set[tuple[int, int, int]] = set()
    for t in cell:
        d = _dijkstra(backward, t)
        flagged.update((u, v, w) for u, v, w in arcs if v in d and d[u] == w + d[v])
    forward = _adjacency(n, list(flagged))
    worst, total = (0, 0, 0), 0
    for s in range(n):
        settled = {v: count for count, v in enumerate(_dijkstra(forward, s), start=1)}
        sizes = [(settled.get(t, len(settled)), s, t) for t in cell]
        worst, total = max(worst, *sizes), total + sum([size for size, _, _ in sizes])
    return _Queries(*worst, total)


def _adjacency(n: int, arcs: Sequence[tuple[int, int, int]]) -> list[list[tuple[int, int]]]:
    leaving: list[list[tuple[int, int]]] = [[] for _ in range(n)]
    for u, v, w in arcs:
        leaving[u].append((v, w))
    return leaving


def _dijkstra(leaving: list[list[tuple[int, int]]], source: int) -> dict[int, int]:
    """The distance of every node that the source reaches, in the order of settling."""
    if len(leaving) > 300:  # Smaller graphs are scored in a moment, even when time is up.
        checkpoint()
    settled: dict[int, int] = {}
    queue = [(0, source)]
    while queue:
        distance, u = heappop(queue)
        if u not in settled:
            settled[u] = distance
            for v, w in leaving[u]:
                if v not in settled:
                    heappush(queue, (distance + w, v))
    return settled
