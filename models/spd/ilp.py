"""Shortest path discovery as a hitting set over paths, which are found as they are needed.

Variables: binary ``x_u_v``, the edge is uncovered; binary ``f_u_v``, the proposed path takes the arc.

* One unit flows from the source to the target, on uncovered edges, within alpha times the distance.
* For a rival path Q: alpha times the uncovered length of Q is at least the length of the flow.
* If Q without the edges U is shorter than distance / alpha, some edge of U is uncovered.

The second family, over all paths, is the definition. The third follows from it, holds no lengths, and is used
wherever it applies. The model starts with the sets U of one edge, and of two that meet.
"""

from collections.abc import Iterator
from typing import Any

from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.solutions.edge_set import EdgeSet
from ...instances.support.clock import checkpoint
from ..backends.base import Formulation, IntegerTerms, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run
from .lengths import Lengths, tree

_MOST_PAIRS = 50_000
_PATHS_AT_ONCE = 40


def admit(problem: ShortestPathDiscovery) -> None:
    Milp.reserve(12 * problem.network.m)


def solve(problem: ShortestPathDiscovery, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp), run)


def build(problem: ShortestPathDiscovery, milp: Milp) -> Formulation:
    network = problem.network
    admit(problem)
    lengths = Lengths(problem)
    x = [milp.binary(f"x_{u}_{v}") for u, v in network.edges]
    flow = _unit_flow(milp, lengths, x)
    route = [(lengths.length[e], f) for (_, _, e), f in flow.items()]
    milp.at_most(route, lengths.alpha * lengths.distance)
    forced = _single_edges(milp, lengths, x)
    _meeting_pairs(milp, lengths, x, forced)
    rivals = _Rivals(milp, lengths, x, route)
    rivals.hit_short_paths([e in forced for e in range(network.m)])

    def decode(value: Values) -> EdgeSet:
        return EdgeSet.of(network, (e for e, uncovered in enumerate(x) if value(uncovered)))

    return Formulation([Linear([(1, uncovered) for uncovered in x])], decode, separate=rivals.separate)


def _unit_flow(milp: Milp, lengths: Lengths, x: list[Variable]) -> dict[tuple[int, int, int], Variable]:
    """A binary for each (tail, head, edge) of a possible short path. The flow needs uncovered edges."""
    flow = {(u, v, e): milp.binary(f"f_{u}_{v}") for u, v, e in lengths.short_arcs()}
    for v, (leaving, entering) in enumerate(zip(lengths.leaving, lengths.entering, strict=True)):
        surplus = [(1, flow[v, u, e]) for u, e in leaving if (v, u, e) in flow]
        surplus += [(-1, flow[u, v, e]) for u, e in entering if (u, v, e) in flow]
        supply = (v == lengths.source) - (v == lengths.target)
        milp.at_most(surplus, supply)
        milp.at_least(surplus, supply)
    for e, (u, v) in enumerate(lengths.network.edges):
        if both_ways := [flow[arc] for arc in ((u, v, e), (v, u, e)) if arc in flow]:
            milp.add(milp.sum(both_ways) <= x[e])
    return flow


def _single_edges(milp: Milp, lengths: Lengths, x: list[Variable]) -> set[int]:
    forced = {e for u, v, e in lengths.arcs() if lengths.is_forced(u, v)}
    for e in forced:
        milp.add(x[e] >= 1)
    return forced


def _meeting_pairs(milp: Milp, lengths: Lengths, x: list[Variable], forced: set[int]) -> None:
    added = 0
    for entering, leaving in zip(lengths.entering, lengths.leaving, strict=True):
        ways_out = sorted((lengths.to_target[v], e) for v, e in leaving if e not in forced)
        for u, first in entering:
            for rest, second in () if first in forced else ways_out:
                if lengths.from_source[u] + rest >= lengths.needed or added == _MOST_PAIRS:
                    break
                if first != second:
                    milp.add(x[first] + x[second] >= 1)
                    added += 1


class _Rivals:
    """Finds the paths that an assignment does not rule out, and adds their rows."""

    def __init__(self, milp: Milp, lengths: Lengths, x: list[Variable], route: IntegerTerms) -> None:
        self.milp, self.lengths, self.x, self.route = milp, lengths, x, route
        self.sets: set[frozenset[int]] = set()
        self.uses = [0] * len(x)

    def separate(self, value: Values) -> bool:
        lengths = self.lengths
        known = [bool(value(uncovered)) for uncovered in self.x]
        proposed = sum(length * value(f) for length, f in self.route)
        rival = next(self._paths_below(known, -(-proposed // lengths.alpha)), None)
        if rival is not None and not self.hit_short_paths(known):
            uncovered = [(-lengths.alpha * lengths.length[e], self.x[e]) for e in rival]
            self.milp.at_most([*self.route, *uncovered], 0)
        return rival is not None

    def hit_short_paths(self, known: list[bool]) -> bool:
        """Add the sets U that `known` misses, take their most used edges as known, and repeat.

        A solve is dear, so this finds in advance many of the sets that the next would have missed.
        """
        known, missed = known.copy(), False
        while sets := {self._unknown(path, known) for path in self._paths_below(known, self.lengths.needed)}:
            missed = True
            for edges in sorted(sets - self.sets, key=sorted):
                self.milp.add(self.milp.sum(self.x[e] for e in edges) >= 1)
                for e in edges:
                    self.uses[e] += 1
            self.sets |= sets
            for edges in sorted(sets, key=sorted):
                if not any(known[e] for e in edges):
                    known[max(edges, key=self.uses.__getitem__)] = True
        return missed

    def _paths_below(self, known: list[bool], enough: int) -> Iterator[set[int]]:
        """The shortest walk through each node, with the fewest unknown edges, if it is below `enough`."""
        lengths, scale = self.lengths, 2 * self.lengths.network.n
        cost = [scale * length if seen else 1 for length, seen in zip(lengths.length, known, strict=True)]
        ahead, before = tree(lengths.leaving, cost, lengths.source, scale * enough)
        behind, after = tree(lengths.entering, cost, lengths.target, scale * enough)
        totals = sorted((a + b, v) for v, (a, b) in enumerate(zip(ahead, behind, strict=True)))
        for _, via in (item for item in totals[:_PATHS_AT_ONCE] if item[0] < scale * enough):
            checkpoint()
            edges: set[int] = set()
            for parent in (before, after):
                v, e = parent[via]
                while v >= 0:
                    edges.add(e)
                    v, e = parent[v]
            yield edges

    def _unknown(self, path: set[int], known: list[bool]) -> frozenset[int]:
        """The path's unknown edges, less short ones that together would not make it long enough."""
        length = self.lengths.length
        slack = self.lengths.needed - sum(length[e] for e in path if known[e])
        unknown = sorted((e for e in path if not known[e]), key=lambda e: -length[e])
        while length[unknown[-1]] < slack:
            slack -= length[unknown.pop()]
        return frozenset(unknown)
