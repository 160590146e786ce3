"""The arc-flags total: a branch puts some of the nodes into cells.

The queries to a node depend on its cell alone, and none settles fewer nodes when the cell grows. So they cost
at least what they do in the cell so far, or for a free node, in the cheapest cell that it could join.

The n queries from one source run as one Dijkstra. A set of nodes is an integer with a 1 in the field of each,
and the fields are wide enough that a sum of such sets counts for every node at once.
"""

from functools import lru_cache
from heapq import heappop, heappush
from typing import TypeAlias

from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from ....instances.support.clock import checkpoint
from ..cnf.graphs import whole_lengths
from ..tree.checker import require
from .dijkstra import settle

Placed: TypeAlias = tuple[int, ...]
"""The cells that are not empty, in the order in which they were opened."""


class Cells:
    unit: Number = 1

    def __init__(self, problem: ArcFlags) -> None:
        self.nodes, self.k = range(problem.network.n), problem.most_cells
        self.root: Placed = ()
        self.width = (len(self.nodes) ** 2).bit_length()
        self.field = [1 << self.width * v for v in self.nodes]
        leaving, entering, _ = whole_lengths(problem.network)
        to = [dict(settle(entering, [t])) for t in self.nodes]

        def targets(u: int, v: int, length: int) -> int:
            return sum(self.field[t] for t in self.nodes if v in to[t] and to[t][u] == length + to[t][v])

        self.arcs = [[(v, length, targets(u, v, length)) for v, length in leaving[u]] for u in self.nodes]
        self.shares = lru_cache(maxsize=1 << 15)(self._shares)

    def split(self, branch: Placed, numbers: list[int]) -> list[Placed]:
        """A free node joins each cell in turn, and then opens a new one if there are fewer than k."""
        require(len(numbers) == 1 and numbers[0] in self.nodes, "a split names a node")
        node = self.field[numbers[0]]
        require(not node & sum(branch), "the node is in a cell already")
        return [(*branch[:i], cell | node, *branch[i + 1 :]) for i, cell in enumerate(self._choices(branch))]

    def bound(self, branch: Placed) -> float:
        shares = {cell: self.shares(cell) for cell in self._choices(branch)}
        homes = ([cell for cell in branch if cell & field] or shares for field in self.field)
        return sum(min(shares[cell][t] for cell in cells) for t, cells in enumerate(homes))

    def _choices(self, branch: Placed) -> Placed:
        return (*branch, 0)[: self.k]

    def _shares(self, cell: int) -> list[int]:
        """For each node t, the sum of S(s,t) over all s if t's cell is this one with t added."""
        everyone, total = sum(self.field), 0
        flagged = [[(v, w, everyone if ts & cell else ts) for v, w, ts in arcs] for arcs in self.arcs]
        for s in self.nodes:
            checkpoint()
            searching, unsettled = everyone, [everyone] * len(self.nodes)
            queue = [(0, s, everyone)]
            while queue and searching:
                distance, u, queries = heappop(queue)
                if queries := queries & searching & unsettled[u]:
                    total += queries
                    unsettled[u] ^= queries
                    searching ^= queries & self.field[u]
                    for v, length, allowed in flagged[u]:
                        if onward := queries & allowed & unsettled[v]:
                            heappush(queue, (distance + length, v, onward))
        return [total >> self.width * t & (1 << self.width) - 1 for t in self.nodes]
