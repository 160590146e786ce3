"""Arc-flags as CNF.

Every node is in one of at most k cells, numbered as in `NumberedParts`; for ``min-cells``, in one of fewer
cells than the value to beat. An arc is flagged for t's cell if t is together with a node to which the arc
leads on a shortest path. For each query a literal says that a node is settled, and these are counted.

Which nodes does the query from s to t settle? Call (distance, position) a node's key.

* Call a node *sure* if it is settled when t is alone in its cell. Every shortest path to t is then flagged
  already. More flags only add nodes that are on no such path, and these offer no sure node its final key. So
  the sure nodes are settled under any flags, in the same order, and until t is settled the next of them waits
  in the queue with its final key.
* Any other node is settled exactly when a flagged path leads to it from a sure node a, such that every node
  after a has a key, by this path, below the *ceiling* of a: the largest key of the sure nodes after a. For if
  so, the path is followed to its end before the node with that largest key can be settled. Conversely, each
  node that is settled after a has a smaller key than the sure node that is waiting.

With positive lengths the ceiling is just t's key; with arcs of length 0 it need not be. If t is out of reach,
only s is sure and there is no ceiling. The clauses only force literals to hold, so the true search spaces
satisfy them and no assignment counts fewer nodes.
"""

import math
from collections.abc import Iterator
from functools import partial

from ....instances.graphs.network import Network
from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from .formula import TRUE, Formula
from .graphs import State, close_order, distances, walks, whole_lengths
from .parts import NumberedParts
from .sums import at_most, ones


def encode(formula: Formula, problem: ArcFlags, value: Number | None) -> None:
    n = problem.network.n
    below = None if value is None else math.ceil(value) - 1
    cells, largest = (below, problem.max_search) if problem.objective == "min-cells" else (problem.k, below)
    if cells is not None and cells < 1:
        formula.add()
    elif largest is not None:
        searches = _Searches(formula, problem.network, min(cells or n, n))
        queries = [(s, t) for t in searches.order for s in searches.order]
        if problem.objective == "total":
            at_most(formula, ones(x for s, t in queries for x in searches.settled(s, t)), largest)
            return
        for s, t in queries:
            if searches.most(s, t) > largest:
                at_most(formula, ones(searches.settled(s, t)), largest)


class _Searches:
    """The cells, the flags and the search spaces."""

    def __init__(self, formula: Formula, network: Network, cells: int) -> None:
        formula.spend(network.n**2 * (1 + network.n // 32))
        self.formula = formula
        self.order = close_order(formula, network)
        self.parts = NumberedParts(formula, self.order, cells)
        self.leaving, entering, _ = whole_lengths(network)
        self.to = [distances(formula, entering, t) for t in range(network.n)]
        self.own_arcs = [
            [
                [(v, w) for v, w in arcs if v in to and to[u] == w + to[v]]
                for u, arcs in enumerate(self.leaving)
            ]
            for to in self.to
        ]
        self.serves: dict[tuple[int, int], list[int]] = {}
        for t in self.order:
            for u, arcs in enumerate(self.own_arcs[t]):
                for v, _ in arcs:
                    self.serves.setdefault((u, v), []).append(t)
        self.flags: dict[tuple[int, int, int], int] = {}

    def flag(self, u: int, v: int, t: int) -> int:
        """The literal for "the arc uv is flagged for t's cell"."""
        if (u, v, t) not in self.flags:
            served = self.serves[u, v]
            mates = [TRUE] if t in served else [self.parts.together(t, other) for other in served]
            self.flags[u, v, t] = self.formula.any_of(mates)
        return self.flags[u, v, t]

    def most(self, s: int, t: int) -> int:
        """An upper bound on S(s,t): no node farther away than t is settled."""
        return sum(s in to and to[s] <= self.to[t].get(s, math.inf) for to in self.to)

    def settled(self, s: int, t: int) -> list[int]:
        """A literal for each node that the query may settle, which is forced if it does."""
        sure: list[State] = []
        for v, length in distances(self.formula, self.own_arcs[t], s).items():
            sure.append((length, v))
            if v == t:
                break
        starts: dict[State | None, list[State]] = {}
        if sure[-1][1] != t:
            starts[None] = sure
        else:
            ceiling = sure[-1]
            for key in reversed(sure[:-1]):
                starts.setdefault(ceiling, []).append(key)
                ceiling = max(ceiling, key)
        certain = {v for _, v in sure}
        ways: dict[int, list[int]] = {v: [TRUE] if v in certain else [] for v in self.order}
        for ceiling, keys in starts.items():
            for (_, v), literal in walks(
                self.formula, keys, partial(self._steps, t, certain, ceiling)
            ).items():
                ways[v].append(literal)
        return [self.formula.any_of(literals) for literals in ways.values() if literals]

    def _steps(
        self, t: int, sure: set[int], ceiling: State | None, state: State
    ) -> Iterator[tuple[State, int]]:
        """The steps to nodes that are not sure. Without a ceiling, lengths do not matter and are not kept."""
        length, u = state
        for v, w in self.leaving[u]:
            if v not in sure and (u, v) in self.serves and (ceiling is None or (length + w, v) < ceiling):
                yield (0 if ceiling is None else length + w, v), self.flag(u, v, t)


ENCODINGS = {1: encode}
