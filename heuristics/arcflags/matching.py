"""Few cells for a bound on the search space of a cycle, by matching.

Shortest paths to a node t use every edge but one, t's *cut edge*. Nodes with the same cut edge form a
*class*, and the other classes lie ahead of t or behind it. The largest search towards t from behind starts
at the cut edge. It stays on its shortest path unless t's cell has a node ahead of t, whose flags open the cut
edge; then it is a plain Dijkstra search. If that would be too large, t *bars* the classes ahead; likewise
those behind. So a cell can join barring nodes of one class, or those of two classes that bar opposite sides.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import networkx

from ...instances.errors import NotApplicable
from ...instances.problems.arcflags import ArcFlags, require_scorable
from ...instances.solutions.partition import Partition
from .flags import ALL, dijkstra_ranks, flag_arcs
from .shapes import around, require_positive

nx: Any = networkx


def cycle_matching(problem: ArcFlags) -> Partition | None:
    """At most one cell more than the fewest that keep an undirected cycle within ``max_search``.

    None if no partition does. For ``worst`` it takes the smallest bound that it can meet with k cells, which
    is at most the optimum for k − 1. Ties are handled: where two shortest paths join a pair of nodes, their
    query settles everything under any partition. O(n³) at most. Reference: Bauer, Baum, Rutter and Wagner,
    "On the Complexity of Partitioning Graphs for Arc-Flags", Theorem 5.

    >>> import networkx
    >>> cycle_matching(ArcFlags(nx.cycle_graph(5), objective="min-cells", max_search=4)).parts
    ((0, 3), (1,), (2,), (4,))
    >>> cycle_matching(ArcFlags(nx.cycle_graph(4), objective="min-cells", max_search=3)) is None
    True
    """
    if problem.objective == "total":
        raise NotApplicable("cycle-matching bounds the worst case; for the total there is cycle-dp")
    cycle = _Cycle(problem)
    limit = problem.max_search
    if limit is None:
        limits = range(cycle.least_limit, cycle.n + 1)
        limit = next(w for w in limits if len(cycle.cells(w)) <= problem.most_cells)
    if limit < cycle.least_limit:
        return None
    cell_of = {cycle.order[place]: c for c, cell in enumerate(cycle.cells(limit)) for place in cell}
    return Partition.of(problem.network, (cell_of[v] for v in range(cycle.n)))


class _Cycle:
    """Nodes go by their places along the cycle, and edge i joins the places i and i + 1."""

    def __init__(self, problem: ArcFlags) -> None:
        network = problem.network
        order = self.order = around(network, "cycle-matching")
        if network.directed:
            raise NotApplicable("cycle-matching needs an undirected cycle")
        require_positive(network, "cycle-matching")
        require_scorable(network)
        n = self.n = network.n
        lengths = [dict(network.neighbours[v])[order[(i + 1) % n]] for i, v in enumerate(order)]
        twice = [0, *accumulate(2 * w for w in lengths * 2)]
        whole = sum(lengths)
        past = [bisect_left(twice, twice[t] + whole) for t in range(n)]
        self.reach = [past[t] - 1 - t for t in range(n)]
        """How many nodes ahead of each lie before its cut edge."""
        tied = any(twice[past[t]] - twice[t] == whole for t in range(n))
        self.least_limit = n if tied else max(max(ahead + 1, n - ahead) for ahead in self.reach)
        leaving = flag_arcs(network, [0] * n)
        ranks = [dijkstra_ranks(leaving, v, ALL) for v in order]
        self.from_ahead = [ranks[self.cut(t)][v] for t, v in enumerate(order)]
        self.from_behind = [ranks[(self.cut(t) + 1) % n][v] for t, v in enumerate(order)]

    def cut(self, t: int) -> int:
        return (t + self.reach[t]) % self.n

    def cells(self, limit: int) -> list[list[int]]:
        barring = [(self.from_behind[t] > limit, self.from_ahead[t] > limit) for t in range(self.n)]

        def bars(t: int, w: int) -> bool:
            return self.cut(t) != self.cut(w) and barring[t][(w - t) % self.n > self.reach[t]]

        groups = list(self._groups(barring))
        pairs: Any = nx.empty_graph(len(groups))
        pairs.add_edges_from(
            (i, j)
            for i, one in enumerate(groups)
            for j, other in enumerate(groups[:i])
            if not bars(one[0], other[0]) and not bars(other[0], one[0])
        )
        mate = _match(pairs, {i for i, group in enumerate(groups) if barring[group[0]][0]})
        cells = [
            group + groups[mate[i]] if i in mate else group
            for i, group in enumerate(groups)
            if i <= mate.get(i, i)
        ]
        cells.append([])
        for w in range(self.n):  # A node that bars nothing needs the extra cell only if all others bar it.
            if not any(barring[w]):
                next(cell for cell in cells if not any(bars(t, w) for t in cell)).append(w)
        return [cell for cell in cells if cell]

    def _groups(self, barring: list[tuple[bool, bool]]) -> Iterator[list[int]]:
        """The barring nodes by class and side. A node that bars both sides leads its class as one group."""
        classes: dict[int, list[int]] = {}
        for t in sorted(range(self.n), key=lambda t: not all(barring[t])):
            if any(barring[t]):
                classes.setdefault(self.cut(t), []).append(t)
        for found in classes.values():
            sides = (
                [found]
                if all(barring[found[0]])
                else [[t for t in found if barring[t][side]] for side in (0, 1)]
            )
            yield from filter(None, sides)


def _match(pairs: Any, barring_ahead: set[int]) -> dict[int, int]:
    """A maximum matching. Groups that bar the same side exclude each other, so the graph is bipartite."""
    return nx.bipartite.hopcroft_karp_matching(pairs, barring_ahead)
