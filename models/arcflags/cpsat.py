"""Arc-flags in CP-SAT, as Horn clauses that follow every query.

Variables: ``x[v][c]``, node v lies in cell c; ``mate[t, u]``, t and u share a cell; ``flag[t, T]``, t's cell
meets T, the targets to which some arc starts a shortest path; for each query, ``at[state]``, flagged arcs
lead to a node at a distance that settles it before the target; and ``settled[v]``.

* Each node lies in exactly one cell, and a node may open only the next cell.
* Nodes in one cell are mates, and a mate in T sets the flag.
* A state and a flagged arc imply the next state, and a state implies that its node is settled.

States carry their distance because a pruned search can settle a node over a detour. The least solution of
the clauses is exactly the set that the query settles, and the objective presses every count down to it.

The nodes on shortest s-t paths are settled in the same order under any flags. Another node at exactly the
target's distance is settled only if it comes before one of those that are still waiting: its state carries
the last of them in node order, its *rival*. Without zero lengths, that is always the target.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import combinations
from typing import Any, NamedTuple

import networkx

from ...instances.numbers import as_integers
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..backends.base import Formulation, Linear, Values, Variable
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run

nx: Any = networkx


class _State(NamedTuple):
    distance: int
    node: int
    rival: int


_Step = tuple[_State, frozenset[int], _State]
"""From a state to the next, over an arc that starts shortest paths to these targets."""


def admit(problem: ArcFlags) -> None:
    network = problem.network
    CpSat.reserve(network.n**2 * (network.n + 3 * len(network.arcs)))


def solve(problem: ArcFlags, run: Run[Any]) -> None:
    sat = CpSat(run.settings, linearization_level=0)
    known = run.value if problem.objective == "min-cells" else None
    optimise(sat, build(problem, sat, int(known or problem.most_cells)), run)


def build(problem: ArcFlags, sat: CpSat, k: int) -> Formulation:
    network = problem.network
    admit(problem)
    x = [[sat.binary() for _ in range(k)] for _ in network.nodes]
    _one_cell_each(sat, x)
    sizes = list(_search_spaces(sat, _Routes(problem), _Flags(sat, x)))

    def decode(value: Values) -> Partition:
        return Partition.of(network, (next(c for c in range(k) if value(row[c])) for row in x))

    if problem.max_search is not None:
        for size in sizes:
            sat.at_most(size.terms, problem.max_search - size.constant)
        return Formulation([_used_cells(sat, x)], decode)
    if problem.objective == "total":
        sizes = [
            Linear([term for size in sizes for term in size.terms], sum(size.constant for size in sizes))
        ]
    return Formulation(sizes, decode)


def _one_cell_each(sat: CpSat, x: list[list[Variable]]) -> None:
    for v, row in enumerate(x):
        sat.model.add_exactly_one(row)
        for c in range(1, len(row)):
            sat.clause(~row[c], *(earlier[c - 1] for earlier in x[:v]))


def _used_cells(sat: CpSat, x: list[list[Variable]]) -> Linear:
    used = [sat.binary() for _ in x[0]]
    for row in x:
        for here, counted in zip(row, used, strict=True):
            sat.clause(~here, counted)
    return Linear([(1, counted) for counted in used])


class _Flags:
    """The mates, and the flags as they are asked for."""

    def __init__(self, sat: CpSat, x: list[list[Variable]]) -> None:
        self._sat = sat
        self._flag: dict[tuple[int, frozenset[int]], Variable] = {}
        self._mate: dict[tuple[int, int], Variable] = {}
        for t, u in combinations(range(len(x)), 2):
            mate = self._mate[t, u] = self._mate[u, t] = sat.binary()
            for one, other in zip(x[t], x[u], strict=True):
                sat.clause(~one, ~other, mate)

    def unset(self, t: int, targets: frozenset[int]) -> list[Variable]:
        """The literal for "t's cell misses these targets", or none if that cannot be."""
        if t in targets:
            return []
        if (t, targets) not in self._flag:
            flag = self._flag[t, targets] = self._sat.binary()
            for u in targets:
                self._sat.clause(~self._mate[t, u], flag)
        return [~self._flag[t, targets]]


def _search_spaces(sat: CpSat, routes: "_Routes", flags: _Flags) -> Iterator[Linear]:
    """S(s,t) for each query."""
    entries = 0
    for s in range(routes.n):
        for t in range(routes.n):
            certain = routes.certain(s, t)
            steps = routes.steps(s, t, certain)
            entries += 20 * len(steps)  # A clause takes as long to add as a row of that many entries.
            sat.reserve(entries)
            at = {state: sat.binary() for state in dict.fromkeys(state for _, _, state in steps)}
            for state, targets, onward in steps:
                sat.clause(*([~at[state]] if state in at else []), *flags.unset(t, targets), at[onward])
            yield Linear([(1, settled) for settled in _settled(sat, at)], len(certain))


def _settled(sat: CpSat, at: Mapping[_State, Variable]) -> Iterator[Variable]:
    ways: dict[int, list[Variable]] = {}
    for state, reached in at.items():
        ways.setdefault(state.node, []).append(reached)
    for found in ways.values():
        settled = found[0] if len(found) == 1 else sat.binary()
        for reached in found if len(found) > 1 else ():
            sat.clause(~reached, settled)
        yield settled


class _Routes:
    """What the graph alone says about each query."""

    def __init__(self, problem: ArcFlags) -> None:
        network = problem.network
        self.n = network.n
        lengths, _ = as_integers(w for _, _, w in network.arcs)
        graph: Any = nx.empty_graph(self.n, nx.DiGraph)
        arcs = [(u, v, w) for (u, v, _), w in zip(network.arcs, lengths, strict=True)]
        graph.add_weighted_edges_from(arcs)
        d = self.d = dict[int, dict[int, int]](nx.all_pairs_dijkstra_path_length(graph))
        self.leaving: list[list[tuple[int, int, frozenset[int]]]] = [[] for _ in range(self.n)]
        for u, v, w in arcs:
            if targets := frozenset(t for t in d[v] if d[u][t] == w + d[v][t]):
                self.leaving[u].append((v, w, targets))

    def certain(self, s: int, t: int) -> list[_State]:
        """The states of the nodes that t's own flags settle, in order."""
        order: list[tuple[int, int]] = []
        queue, seen = [(0, s)], {s}
        while queue and (not order or order[-1][1] != t):
            order.append(heappop(queue))
            for v, _, targets in self.leaving[order[-1][1]]:
                if t in targets and v not in seen:
                    seen.add(v)
                    heappush(queue, (self.d[s][v], v))
        level = [v for distance, v in order if distance == order[-1][0]]
        waiting = {v: level[i + 1 :] for i, v in enumerate(level)}
        return [_State(distance, v, max(waiting.get(v, level), default=-1)) for distance, v in order]

    def steps(self, s: int, t: int, certain: list[_State]) -> list[_Step]:
        """Every step on a simple path that can settle a further node.

        A state remembers the nodes that all walks to it share and the fewest arcs that reach it, so that
        short cycles are not followed round and round.
        """
        goal = self.d[s].get(t)
        fixed = sum(1 << state.node for state in certain)
        walks: dict[_State, tuple[int, int]] = dict.fromkeys(certain, (fixed, 0))
        queue = sorted(state for state in certain if state.node != t)
        steps: dict[_Step, None] = {}
        while queue:
            checkpoint()
            CpSat.reserve(20 * len(steps))
            state = heappop(queue)
            shared, hops = walks[state]
            for v, w, targets in self.leaving[state.node]:
                onward = _State(0 if goal is None else state.distance + w, v, state.rival)
                late = goal is not None and (onward.distance, v) >= (goal, state.rival)
                if late or shared >> v & 1 or hops >= self.n - len(certain):
                    continue
                steps[state, targets, onward] = None
                common, fewest = before = walks.get(onward, (-1, self.n))
                walks[onward] = common & (shared | 1 << v), min(fewest, hops + 1)
                if walks[onward] != before:
                    heappush(queue, onward)
        return list(steps)
