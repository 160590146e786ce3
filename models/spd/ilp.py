"""Shortest path discovery as a hitting set over paths, which are found as they are needed.

Variables: binary ``x_u_v``, the edge is uncovered; binary ``f_u_v``, the proposed path takes the arc.

* One unit flows from the source to the target, on uncovered edges, and is at most alpha times the distance long.
* For a rival path Q: alpha times the uncovered length of Q is at least the length of the flow.
* If Q without the edges U is shorter than distance / alpha, some edge of U is uncovered.

The second family, over all paths, is the definition. The third follows from it, holds no lengths, and is used
wherever it applies. The model starts with the sets U of one edge, and of two that meet.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from ...instances.clock import checkpoint
from ...instances.edge_set import EdgeSet
from ...instances.problems.spd import ShortestPathDiscovery
from ..backends.base import Formulation, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run
from .lengths import Lengths
from .potentials import build as build_compact
from .route import add_route

__all__ = ["build", "build_compact", "solve"]

_MOST_PAIRS = 50_000


def solve(problem: ShortestPathDiscovery, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp), run)


def build(problem: ShortestPathDiscovery, milp: Milp) -> Formulation:
    network = problem.network
    milp.reserve(12 * network.m)
    lengths = Lengths(problem)
    x = [milp.binary(f"x_{u}_{v}") for u, v in network.edges]
    flow = add_route(milp, lengths, x)
    route = [(lengths.length[e], f) for (_, _, e), f in flow.items()]
    milp.at_most(route, lengths.alpha * lengths.distance)
    forced = _single_edges(milp, lengths, x)
    _meeting_pairs(milp, lengths, x, forced)
    rivals = _Rivals(milp, lengths, x, flow)

    def decode(value: Values) -> EdgeSet:
        return EdgeSet.of(network, (e for e, uncovered in enumerate(x) if value(uncovered)))

    return Formulation([Linear([(1, uncovered) for uncovered in x])], decode, separate=rivals.separate)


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

    def __init__(
        self, milp: Milp, lengths: Lengths, x: list[Variable], flow: Mapping[tuple[int, int, int], Variable]
    ) -> None:
        self.milp, self.lengths, self.x = milp, lengths, x
        self.route = [(lengths.length[e], f) for (_, _, e), f in flow.items()]
        self.hit: set[frozenset[int]] = set()

    def separate(self, value: Values) -> bool:
        lengths = self.lengths
        known = [bool(value(uncovered)) for uncovered in self.x]
        seen = [length * uncovered for length, uncovered in zip(lengths.length, known, strict=True)]
        proposed = sum(length * value(f) for length, f in self.route)
        paths = list(self._short_paths(seen, -(-proposed // lengths.alpha)))
        for path in paths:
            if sum(seen[e] for e in path) < lengths.needed:
                self._hit(path, known)
            elif path is paths[0]:
                uncovered = [(-lengths.alpha * lengths.length[e], self.x[e]) for e in path]
                self.milp.at_most([*self.route, *uncovered], 0)
        return bool(paths)

    def _short_paths(self, seen: list[int], enough: int) -> Iterator[set[int]]:
        """The edges of the shortest walk through each node, if it is shorter than `enough`; the shortest first."""
        lengths = self.lengths
        ahead, before = lengths.tree(lengths.leaving, seen, lengths.source)
        behind, after = lengths.tree(lengths.entering, seen, lengths.target)
        for total, via in sorted((a + b, v) for v, (a, b) in enumerate(zip(ahead, behind, strict=True))):
            if total >= min(enough, lengths.far):
                return
            checkpoint()
            edges: set[int] = set()
            for parent in (before, after):
                v, e = parent[via]
                while v >= 0:
                    edges.add(e)
                    v, e = parent[v]
            yield edges

    def _hit(self, path: set[int], known: list[bool]) -> None:
        """Require one of the path's unknown edges, leaving out short ones that together would not be enough."""
        length = self.lengths.length
        slack = self.lengths.needed - sum(length[e] for e in path if known[e])
        unknown = sorted((e for e in path if not known[e]), key=lambda e: -length[e])
        while length[unknown[-1]] < slack:
            slack -= length[unknown.pop()]
        if frozenset(unknown) not in self.hit:
            self.hit.add(frozenset(unknown))
            self.milp.add(self.milp.sum(self.x[e] for e in unknown) >= 1)
