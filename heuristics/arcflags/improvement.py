"""Local search for general graphs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from random import Random

from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from ...instances.support.clock import at_most, checkpoint, remaining
from .flags import members
from .lanes import Lanes, partition_of

_MOST_WORK = 3_000_000
"""Queue entries that one call may spend: a few seconds, and the same on every machine."""


def local_search(problem: ArcFlags, *, seed: int = 0) -> Partition | None:
    """Good cells for any graph and objective, with no guarantee. None only if there is no valid partition.

    Recursive bisection groups the nodes whose own flags are alike. Then pairs of cells trade nodes, singly,
    in groups and in swaps, while the exact costs improve, and all starts again as long as the work allows.
    For ``min-cells`` the number of cells is bisected. Each trade takes one search from every node.

    >>> import networkx as nx
    >>> local_search(ArcFlags(nx.path_graph(6), k=2, objective="total")).parts
    ((0, 1, 2), (3, 4, 5))
    """
    search = _Search(problem, Random(seed))
    if problem.max_search is not None and search.worst(search.best) > problem.max_search:
        return None
    with at_most(0.75 * remaining()):
        if problem.max_search is None:
            search.restart(problem.most_cells, max(1, problem.network.n // 2))
        else:
            search.fewest_cells(problem.max_search)
    return partition_of(problem.network, search.best)


class _WorkLimit(Exception):
    """The work is used up."""


class _Search:
    def __init__(self, problem: ArcFlags, random: Random) -> None:
        self.problem, self.random, self.lanes = problem, random, Lanes(problem.network)
        n = self.lanes.n
        self.budget = min(_MOST_WORK, 200 * n * n)
        self.flags = [0] * n
        """For each node, its own flags as a bit set of arcs."""
        for a, (_, _, targets) in enumerate(arc for arcs in self.lanes.leaving for arc in arcs):
            checkpoint()
            for t in members(targets):
                self.flags[t] |= 1 << a
        self.costs: dict[int, tuple[int, int]] = {0: (0, 0)}
        self.best = self._bisect(list(range(n)), problem.most_cells)

    def worst(self, cells: Sequence[int]) -> int:
        self._measure(cells)
        return max(self.costs[cell][0] for cell in cells)

    def restart(self, k: int, times: int) -> None:
        with suppress(_WorkLimit):
            for _ in range(times):
                for cells in self._descend(k):
                    self._measure(self.best)
                    self.best = min(self.best, cells, key=self._score)

    def fewest_cells(self, limit: int) -> None:
        failed = 0
        while failed + 1 < len(self.best):
            k = min(2 * failed + 1, (failed + len(self.best)) // 2)
            self.budget, failed_before, failed = self.lanes.work + self.budget // 2, failed, k
            with suppress(_WorkLimit):
                for cells in self._descend(k):
                    if self.worst(cells) <= limit:
                        self.best, failed = [cell for cell in cells if cell], failed_before
                        break

    def _bisect(self, nodes: list[int], k: int) -> list[int]:
        """k cells of equal size, split along the line between two nodes whose flags differ most."""
        if k == 1:
            return [sum(1 << v for v in nodes)]
        flags, start = self.flags, self.flags[self.random.choice(nodes)]
        far = flags[max(nodes, key=lambda v: (flags[v] ^ start).bit_count())]
        nodes = sorted(nodes, key=lambda v: (flags[v] ^ start).bit_count() - (flags[v] ^ far).bit_count())
        first = self.random.choice([k // 2, k - k // 2])
        cut = len(nodes) * first // k
        return self._bisect(nodes[:cut], first) + self._bisect(nodes[cut:], k - first)

    def _descend(self, k: int) -> Iterator[list[int]]:
        """A new start, and each improvement of it."""
        cells = self._bisect(list(range(self.lanes.n)), k)
        self._measure(cells)
        yield list(cells)
        changed = set(range(k))
        while changed:
            a = max(changed, key=lambda c: self._score([cells[c]]))
            changed.remove(a)
            for b in self._neighbours(cells, a):
                if self.lanes.work > self.budget:
                    raise _WorkLimit
                pairs = [(cells[a] ^ trade, cells[b] ^ trade) for trade in self._trades(cells[a], cells[b])]
                self._measure([cell for pair in pairs for cell in pair])
                if (best := min(pairs, key=self._score)) != pairs[0]:
                    cells[a], cells[b] = best
                    changed |= {a, b}
                    yield list(cells)

    def _neighbours(self, cells: Sequence[int], a: int) -> list[int]:
        """The few cells whose flags are most like those of cell a."""
        flags = [self._flags_of(cell) for cell in cells]
        others = (b for b in range(len(cells)) if b != a)
        return sorted(others, key=lambda b: (flags[a] ^ flags[b]).bit_count())[:6]

    def _trades(self, one: int, other: int) -> list[int]:
        """Sets of nodes to change sides, the empty set first."""
        here, there = self._nearest(one, other), self._nearest(other, one)
        groups = [sum(side[:size]) for side in (here, there) for size in (2, 3, 5, 8, 13, 24)]
        return [0, *here, *there, *groups, *(u | v for u in here[:4] for v in there[:4])]

    def _nearest(self, cell: int, other: int) -> list[int]:
        """The nodes of a cell that would add the fewest flags to the other, each as a bit set."""
        missing = ~self._flags_of(other)
        return [
            1 << v for v in sorted(members(cell), key=lambda v: (self.flags[v] & missing).bit_count())[:24]
        ]

    def _flags_of(self, cell: int) -> int:
        return reduce(lambda union, v: union | self.flags[v], members(cell), 0)

    def _measure(self, cells: Sequence[int]) -> None:
        checkpoint()
        if new := [cell for cell in dict.fromkeys(cells) if cell not in self.costs]:
            found = self.lanes.measure(new)
            self.costs.update(zip(new, zip(found.worst, found.total, strict=True), strict=True))

    def _score(self, cells: Sequence[int]) -> tuple[int, int]:
        """The objective, and the total to break its ties."""
        worst, total = zip(*(self.costs[cell] for cell in cells), strict=True)
        return 0 if self.problem.objective == "total" else max(worst), sum(total)
