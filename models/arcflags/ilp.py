"""Arc-flags as an integer program over the paths that settle nodes.

Variables: binary ``x_v_c``, node v lies in cell c; continuous ``same_t_u``, t and u share a cell;
``flag_t_u_v``, the arc uv is flagged for t's cell; ``y_s_t_v``, the query from s to t settles v.

* Each node lies in exactly one cell, and the i-th node in one of the first i.
* ``same_t_u >= x_t_c + x_u_c - 1``, and k cells hold at least as many pairs as k equal ones.
* ``flag_t_a >= same_t_u`` for each u to which the arc a starts a shortest path.
* A *witness* is a path from s to v that, with t's own flags, makes the query settle v. For each,
  ``y_s_t_v >= 1 - sum(1 - flag_t_a)`` over its arcs.
* Where queries are bounded, so is ``sum(z_s_c_v)``, with ``z_s_c_v >= x_t_c`` if t's own flags settle v: the
  longest query from s into a cell contains all the others. These rows only tighten the relaxation.

More flags never unsettle a node, so these rows are valid; and the path by which a query reaches a settled
node is a witness, so they force every y that should be 1. The model starts with the shortest paths, and adds
the detours that its solutions take. `build_compact` lists all witnesses at once.
"""

from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from itertools import combinations, pairwise, product
from math import comb
from typing import Any

import networkx

from ...instances.numbers import as_integers
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..backends.base import Formulation, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run

nx: Any = networkx


_Arc = tuple[int, int]
_Path = tuple[int, ...]


def admit(problem: ArcFlags) -> None:
    n = problem.network.n
    Milp.reserve(10 * n * n * (n + len(problem.network.arcs)))


def solve(problem: ArcFlags, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp), run)


def build(problem: ArcFlags, milp: Milp) -> Formulation:
    model = _Model(problem, milp)
    return Formulation(model.objective(), model.decode, separate=model.separate)


def build_compact(problem: ArcFlags, milp: Milp) -> Formulation:
    model = _Model(problem, milp)
    for s, t in model.y:
        for path in model.graph.witnesses(s, t):
            model.require(t, path)
    return Formulation(model.objective(), model.decode)


class _Graph:
    def __init__(self, problem: ArcFlags) -> None:
        network = problem.network
        whole, _ = as_integers(w for _, _, w in network.arcs)
        self.graph: Any = nx.empty_graph(network.n, nx.DiGraph)
        self.length = {(u, v): w for (u, v, _), w in zip(network.arcs, whole, strict=True)}
        self.graph.add_weighted_edges_from((*arc, w) for arc, w in self.length.items())
        self.towards: list[set[_Arc]] = []
        """For each node, the arcs that start a shortest path to it."""
        for t in range(network.n):
            d = nx.shortest_path_length(self.graph, target=t, weight="weight")
            self.towards.append({(u, v) for (u, v), w in self.length.items() if v in d and d[u] == w + d[v]})
        self.useful = set[_Arc]().union(*self.towards)

    def query(self, s: int, t: int, arcs: Collection[_Arc]) -> dict[int, _Path]:
        """The path by which each settled node is first reached at its final distance."""
        checkpoint()
        paths: dict[int, _Path] = {}
        queue: list[tuple[int, int, int, _Path]] = [(0, s, 0, (s,))]
        while queue and t not in paths:
            distance, u, _, path = heappop(queue)
            if u not in paths:
                paths[u] = path
                for v in self.graph[u]:
                    if (u, v) in arcs and v not in paths:
                        heappush(queue, (distance + self.length[u, v], v, len(paths), (*path, v)))
        return paths

    def witnesses(self, s: int, t: int) -> Iterator[_Path]:
        """Every simple path that is the query's own way to its last node, once its arcs are flagged."""
        stack: list[_Path] = [(s,)]
        while stack:
            path = stack.pop()
            if self.query(s, t, self.towards[t].union(pairwise(path))).get(path[-1]) == path:
                yield path
                stack += [
                    (*path, v) for v in self.graph[path[-1]] if v not in path and (path[-1], v) in self.useful
                ]


class _Model:
    def __init__(self, problem: ArcFlags, milp: Milp) -> None:
        n, k = problem.network.n, problem.most_cells
        admit(problem)
        self.problem, self.milp, self.graph = problem, milp, _Graph(problem)
        self.x = [[milp.binary(f"x_{v}_{c}") for c in range(min(k, v + 1))] for v in range(n)]
        self.same: dict[tuple[int, int], Variable] = {}
        self.flag: dict[tuple[int, _Arc], Variable] = {}
        self.y: dict[tuple[int, int], dict[int, Variable]] = {}
        self.sizes: list[Linear] = []
        self.known: set[tuple[int, int, int, frozenset[_Arc]]] = set()
        self._assignment()
        self._pairs()
        for s, t in product(range(n), repeat=2):
            self._query(s, t)

    def _assignment(self) -> None:
        for row in self.x:
            self.milp.add(self.milp.sum(row) == 1)

    def _pairs(self) -> None:
        n, milp = len(self.x), self.milp
        for t, u in combinations(range(n), 2):
            same = self.same[t, u] = self.same[u, t] = milp.continuous(0, 1, f"same_{t}_{u}")
            for one, other in zip(self.x[t], self.x[u], strict=False):
                milp.add(same >= one + other - 1)
        size, larger = divmod(n, self.problem.most_cells)
        fewest = self.problem.most_cells * comb(size, 2) + larger * size
        milp.at_least([(1, self.same[pair]) for pair in combinations(range(n), 2)], fewest)

    def _query(self, s: int, t: int) -> None:
        """A y for each node that all flags settle and t's own do not, with its shortest path as a witness."""
        certain = self.graph.query(s, t, self.graph.towards[t])
        possible = {
            v: path for v, path in self.graph.query(s, t, self.graph.useful).items() if v not in certain
        }
        y = self.y[s, t] = {v: self.milp.continuous(0, 1, f"y_{s}_{t}_{v}") for v in possible}
        self.sizes.append(Linear([(1, settled) for settled in y.values()], len(certain)))
        for v, path in possible.items():
            self.require(t, path)
            self.milp.add(y[v] >= self.same[t, v])  # The node's own flags complete its shortest path.

    def _flag(self, t: int, arc: _Arc) -> Variable:
        if (t, arc) not in self.flag:
            flag = self.flag[t, arc] = self.milp.continuous(0, 1, f"flag_{t}_{arc[0]}_{arc[1]}")
            for u, arcs in enumerate(self.graph.towards):
                if arc in arcs:
                    self.milp.add(flag >= self.same[t, u])
        return self.flag[t, arc]

    def require(self, t: int, path: _Path) -> bool:
        """Add the row of a witness, and say whether it is new."""
        s, v = path[0], path[-1]
        needed = frozenset(pairwise(path)) - self.graph.towards[t]
        if v not in self.y[s, t] or (s, t, v, needed) in self.known:
            return False
        self.known.add((s, t, v, needed))
        self.milp.reserve(10 * len(self.known))
        flags = self.milp.sum(self._flag(t, arc) for arc in sorted(needed))
        self.milp.add(self.y[s, t][v] >= flags + 1 - len(needed))
        return True

    def objective(self) -> list[Linear]:
        sizes, limit = self.sizes, self.problem.max_search
        if self.problem.objective == "total":
            return [
                Linear([term for size in sizes for term in size.terms], sum(size.constant for size in sizes))
            ]
        sizes = [*sizes, *self._spans()]
        if limit is None:
            return sizes
        for size in sizes:
            self.milp.at_most(size.terms, limit - size.constant)
        return [self._opened_cells()]

    def _spans(self) -> Iterator[Linear]:
        """For each source and cell, the nodes that some query into the cell is certain to settle."""
        n = len(self.x)
        for s in range(n):
            certain = [self.graph.query(s, t, arcs) for t, arcs in enumerate(self.graph.towards)]
            for c in range(self.problem.most_cells):
                z = [self.milp.continuous(0, 1, f"z_{s}_{c}_{v}") for v in range(n)]
                for t in range(c, n):
                    for v in certain[t]:
                        self.milp.add(z[v] >= self.x[t][c])
                yield Linear([(1, passed) for passed in z])

    def _opened_cells(self) -> Linear:
        """Cell c is open exactly if node c, its first, lies in it."""
        for row in self.x:
            for c, here in enumerate(row[:-1]):
                self.milp.add(here <= self.x[c][c])
        return Linear([(1, row[-1]) for row in self.x])

    def _cells(self, value: Values) -> list[int]:
        return [sum(c * value(here) for c, here in enumerate(row)) for row in self.x]

    def decode(self, value: Values) -> Partition:
        return Partition.of(self.problem.network, self._cells(value))

    def separate(self, value: Values) -> bool:
        cell_of = self._cells(value)
        flagged: dict[int, set[_Arc]] = {}
        for cell, arcs in zip(cell_of, self.graph.towards, strict=True):
            flagged.setdefault(cell, set()).update(arcs)
        taken = [
            (t, path) for s, t in self.y for path in self.graph.query(s, t, flagged[cell_of[t]]).values()
        ]
        return sum(self.require(t, path) for t, path in taken) > 0
