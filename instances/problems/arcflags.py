"""Arc-flags: cells that keep the search spaces of shortest-path queries small."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from ..definition.options import one_of, option, optional, positive_integer
from ..definition.problem import Evaluation, Problem, Remarks, Violation
from ..errors import InputError, NotApplicable, counted
from ..graphs.labels import Json
from ..graphs.network import Network
from ..graphs.snapshot import Reading
from ..numbers import common_unit
from ..solutions.partition import Partition, all_partitions, count_partitions
from ..support.clock import checkpoint

_Lists: TypeAlias = Sequence[Sequence[tuple[int, int]]]
"""For each node, the other end and the length of some arcs."""

MOST_NODES = 10_000
"""The largest graph whose partitions are scored. The time is quadratic, and minutes at this size."""


class _Queries(NamedTuple):
    """All queries into some cells: the largest S(s,t), a pair that has it, and the sum."""

    worst: int
    source: int
    target: int
    total: int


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

    def reading(self) -> Reading:
        return Reading(None, self.edge_weight, parallel="min", keeps_direction=True)

    def validate(self) -> None:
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
        require_scorable(self.network)
        index = self.network.index
        return [_queries_into(tuple(index[x] for x in part), self._entering) for part in partition if part]

    @cached_property
    def _entering(self) -> _Lists:
        """For each node the arcs that enter it. Scaling lengths to whole numbers changes no comparison."""
        unit = common_unit(self.network.edge_weights)
        return tuple(tuple([(u, w // unit) for u, w in arcs]) for arcs in self.network.predecessors)

    def candidates(self) -> Iterator[Partition]:
        return all_partitions(self.network, self.most_cells)

    def candidate_count(self) -> int:
        return count_partitions(self.network.n, self.most_cells)

    def remarks(self, solution: Partition) -> Remarks:
        cells = self._queries(solution)
        worst, total = max(cells), sum(cell.total for cell in cells)
        s, t = self.network.nodes[worst.source], self.network.nodes[worst.target]
        notes = (
            f"the worst query, from {s!r} to {t!r}, settles {worst.worst} "
            f"of {counted(self.network.n, 'node')}",
            f"all {self.network.n**2} queries together settle {total}"
            if self.network.n > 1
            else "it is the only query",
        )
        if order := self.network.origin.order:
            notes += (f"equal distances are settled in node order, and the nodes were taken {order}",)
        pair: list[Json] = [self.network.json_labels[s], self.network.json_labels[t]]
        return Remarks(notes, {"worst_query": pair, "worst_search": worst.worst, "total_search": total})


def require_scorable(network: Network) -> None:
    """Refuse at once what would take hours."""
    if network.n > MOST_NODES:
        raise NotApplicable(
            f"scoring arc-flags follows all n² queries, so it takes at most {MOST_NODES:,} nodes, not "
            f"{network.n:,}. Use a part of the graph; or, for the unscored cells of a tree, call "
            "optiproof.heuristics.arcflags.tree_approx(problem) in Python"
        )


@lru_cache(maxsize=1024)
def _queries_into(cell: tuple[int, ...], entering: _Lists) -> _Queries:
    """Every query into the cell. One search from s serves them all, as each is a prefix of it."""
    flagged: set[tuple[int, int, int]] = set()
    for t in cell:
        flagged.update(_arcs_towards(t, entering))
    leaving: list[list[tuple[int, int]]] = [[] for _ in entering]
    for u, v, w in flagged:
        leaving[u].append((v, w))
    worst, total = (0, 0, 0), 0
    for s in range(len(entering)):
        rank = dict(zip(_dijkstra(leaving, s), count(1)))
        everything = len(rank)
        for t in cell:
            size = rank.get(t, everything)
            total += size
            if size >= worst[0]:
                worst = max(worst, (size, s, t))
    return _Queries(*worst, total)


@lru_cache(maxsize=32)
def _arcs_towards(t: int, entering: _Lists) -> list[tuple[int, int, int]]:
    """The arcs uv with d(u,t) = w(u,v) + d(v,t) < ∞."""
    d = _dijkstra(entering, t)
    return [(u, v, w) for v in d for u, w in entering[v] if d[u] == w + d[v]]


def _dijkstra(leaving: _Lists, source: int) -> dict[int, int]:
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
