"""The arc-flags algorithm itself: flags from a partition, and queries that use them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import TypeAlias

from ...instances.errors import InputError
from ...instances.graphs.labels import Label
from ...instances.graphs.network import Network
from ...instances.numbers import Number, common_unit, simplest
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint

Leaving: TypeAlias = Sequence[Sequence[tuple[int, int, int]]]
"""For each node, (head, length, flags) of the arcs that leave it. Flags are a bit set."""

ALL = -1
"""The bit set that holds everything."""


@dataclass(frozen=True)
class Query:
    """One query. `settled` is in order, and its length is S(source, target).

    Where the target is unreachable, `path` is empty and `distance` is None.
    """

    source: Label
    target: Label
    path: tuple[Label, ...]
    distance: Number | None
    settled: tuple[Label, ...]


class FlaggedGraph:
    """A problem's graph, preprocessed for a partition into any number of cells.

    Preprocessing takes one backward search a node. A query is exact: it returns a shortest path.
    Reference: Bauer, Baum, Rutter and Wagner, "On the Complexity of Partitioning Graphs for Arc-Flags".

    >>> import networkx as nx
    >>> flagged = FlaggedGraph(ArcFlags(nx.star_graph(4), k=2), [{0, 1, 2}, {3, 4}])
    >>> flagged.flags[0, 3], flagged.flags[3, 0]
    ((1,), (0, 1))
    >>> flagged.query(1, 4)
    Query(source=1, target=4, path=(1, 0, 4), distance=2, settled=(1, 0, 3, 4))
    >>> flagged.search_spaces()[1]
    [2, 1, 3, 3, 4]
    """

    def __init__(self, problem: ArcFlags, partition: object) -> None:
        self._network = problem.network
        self.partition: Partition = problem.interpret(partition)
        self._cell_of, faults = self.partition.locate(self._network)
        if faults:
            raise InputError(f"that is no partition of the nodes: {faults[0]}")
        self._leaving = flag_arcs(self._network, self._cell_of)

    @property
    def flags(self) -> dict[tuple[Label, Label], tuple[int, ...]]:
        """For each arc, the cells that it is flagged for, as positions in `partition`."""
        labels = self._network.nodes
        return {
            (labels[u], labels[v]): tuple(members(flags))
            for u, arcs in enumerate(self._leaving)
            for v, _, flags in arcs
        }

    def query(self, source: Label, target: Label) -> Query:
        """Search from the source until the target is settled."""
        network = self._network
        s, t = (network.index[network.find(label)] for label in (source, target))
        parent: dict[int, int] = {}
        for v, _, before in settle(self._leaving, s, 1 << self._cell_of[t]):
            parent[v] = before
            if v == t:
                break
        path = [t] if t in parent else []
        while path and path[-1] != s:
            path.append(parent[path[-1]])
        length = sum(dict(network.neighbours[parent[v]])[v] for v in path[:-1])
        return Query(
            network.nodes[s],
            network.nodes[t],
            tuple(network.nodes[v] for v in reversed(path)),
            simplest(length) if path else None,
            tuple(network.nodes[v] for v in parent),
        )

    def search_spaces(self) -> list[list[int]]:
        """The matrix S(s,t): a row for each source and a column for each target, both in node order."""
        rows: list[list[int]] = []
        for s in range(self._network.n):
            ranks = {cell: dijkstra_ranks(self._leaving, s, 1 << cell) for cell in set(self._cell_of)}
            rows.append([ranks[cell].get(t, len(ranks[cell])) for t, cell in enumerate(self._cell_of)])
        return rows

    def worst_query(self) -> Query:
        """A query that settles the most nodes: the one that reports name."""
        sizes = self.search_spaces()
        _, s, t = max((size, s, t) for s, row in enumerate(sizes) for t, size in enumerate(row))
        return self.query(self._network.nodes[s], self._network.nodes[t])


def flag_arcs(network: Network, cell_of: Sequence[int]) -> Leaving:
    """The arcs, with whole lengths, each flagged for the cells into which it starts a shortest path."""
    unit = common_unit(network.edge_weights)
    entering = [[(u, w // unit, ALL) for u, w in arcs] for arcs in network.predecessors]
    arcs = [(u, v, w) for v, found in enumerate(entering) for u, w, _ in found]
    flags = [0] * len(arcs)
    for t, cell in enumerate(cell_of):
        left, bit = [-1] * network.n, 1 << cell
        for v, distance, _ in settle(entering, t, ALL):
            left[v] = distance
        for a, (u, v, w) in enumerate(arcs):
            if left[u] - w == left[v] >= 0:
                flags[a] |= bit
    leaving: list[list[tuple[int, int, int]]] = [[] for _ in network.nodes]
    for (u, v, w), cells in zip(arcs, flags, strict=True):
        leaving[u].append((v, w, cells))
    return leaving


def settle(leaving: Leaving, source: int, wanted: int) -> Iterator[tuple[int, int, int]]:
    """Dijkstra over the arcs with a wanted flag: (node, distance, parent) in the order of settling."""
    checkpoint()
    best = {source: 0}
    queue = [(0, source, source)]
    while queue:
        distance, u, parent = heappop(queue)
        if distance == best[u]:
            yield u, distance, parent
            for v, w, flags in leaving[u]:
                if flags & wanted and (v not in best or distance + w < best[v]):
                    best[v] = distance + w
                    heappush(queue, (distance + w, v, u))


def dijkstra_ranks(leaving: Leaving, source: int, wanted: int) -> dict[int, int]:
    """For each node that `settle` reaches, how many are settled up to and including it."""
    return {v: rank for rank, (v, _, _) in enumerate(settle(leaving, source, wanted), start=1)}


def members(bits: int) -> list[int]:
    """The positions in a bit set, in rising order."""
    found: list[int] = []
    while bits:
        lowest = bits & -bits
        found.append(lowest.bit_length() - 1)
        bits ^= lowest
    return found
