"""Median paths in CP-SAT.

Variables: a literal for each arc; ``off[v]``, node v is not on the path; ``far[v][i]``, the path is farther
from v than the i-th of its distinct distances d0 = 0 < d1 < ... to other nodes.

* The arcs and one extra node form a circuit. Nodes that are off it take their self-loops.
* ``far[v][i]`` holds if ``far[v][i-1]`` does and every node at distance d(i) from v is off the path.
* The objective charges w(v)·(d(i+1) - d(i)) for ``far[v][i]``, which adds up to w(v)·d(v, path).

Two radii are never exceeded, and no variable is made for them: the distance to a fixed end, and the distance
at which v alone would cost more than the best known path.
"""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

import networkx

from ...instances.numbers import Number
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint
from ..backends.base import Formulation, Hint, Linear, Values, Variable
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run

nx: Any = networkx


def solve(problem: MedianPath, run: Run[Any]) -> None:
    sat = CpSat(run.settings)
    optimise(sat, build(problem, sat, run.value), run)


def build(problem: MedianPath, sat: CpSat, known: Number | None = None) -> Formulation:
    network, extra = problem.network, problem.network.n
    off = [sat.binary() for _ in network.nodes]
    arcs = _circuit(sat, problem, off)
    terms: list[tuple[Number, Variable]] = []
    meanings: list[list[tuple[Variable, list[int]]]] = []
    entries = 0
    for rings in _rings(problem, known):
        sat.reserve(entries := entries + sum(len(ring) + 20 for ring, _ in rings))
        far = _distance_levels(sat, [ring for ring, _ in rings], off)
        terms += ((charge, literal) for literal, (_, charge) in zip(far, rings, strict=False))
        meanings.append([(literal, ring) for literal, (ring, _) in zip(far, rings, strict=False)])

    def decode(value: Values) -> NodePath:
        after = {u: v for (u, v), literal in arcs.items() if value(literal)}
        path = [after[extra]]
        while after[path[-1]] != extra:
            path.append(after[path[-1]])
        return NodePath.of(network, path)

    def hint(solution: NodePath) -> Hint:
        path = solution.positions(network)
        if (extra, path[0]) not in arcs:
            path.reverse()
        held, used = set(path), set(pairwise([extra, *path, extra]))
        values = [(literal, int(arc in used)) for arc, literal in arcs.items()]
        for levels in meanings:
            missed = True
            for literal, ring in levels:
                missed = missed and held.isdisjoint(ring)
                values.append((literal, int(missed)))
        return values + [(literal, int(v not in held)) for v, literal in enumerate(off)]

    return Formulation([Linear(terms)], decode, hint)


def _circuit(sat: CpSat, problem: MedianPath, off: list[Variable]) -> dict[tuple[int, int], Variable]:
    network, ends = problem.network, problem.terminals
    extra, nodes = network.n, range(network.n)
    pairs = [(u, v) for u, v, _ in network.arcs]
    pairs += [(extra, v) for v in (ends[:1] if ends else nodes)]
    pairs += [(v, extra) for v in (ends[1:] if ends else nodes)]
    arcs = {pair: sat.binary() for pair in pairs}
    sat.model.add_circuit([(u, v, x) for (u, v), x in arcs.items()] + [(v, v, off[v]) for v in nodes])
    return arcs


def _rings(problem: MedianPath, known: Number | None) -> Iterator[list[tuple[list[int], Number]]]:
    """For each weighted node, the nodes at each of its distances, and the charge for going farther."""
    graph = nx.Graph()
    graph.add_nodes_from(range(problem.network.n))
    graph.add_weighted_edges_from(problem.network.weighted_edges)
    for v, weight in enumerate(problem.network.node_weights):
        checkpoint()
        if weight:
            distance: dict[int, Number] = nx.single_source_dijkstra_path_length(graph, v)
            radius = min((distance[end] for end in problem.terminals or () if end in distance), default=None)
            near = [
                u
                for u, d in distance.items()
                if (radius is None or d <= radius) and (known is None or weight * d <= known)
            ]
            rings = [(d, list(ring)) for d, ring in groupby(near, distance.__getitem__)]
            steps = [later - d for (d, _), (later, _) in pairwise(rings)]
            yield [(ring, weight * step) for (_, ring), step in zip(rings, [*steps, 0], strict=True)]


def _distance_levels(sat: CpSat, rings: list[list[int]], off: list[Variable]) -> list[Variable]:
    """The literals `far` of one node. The path must come as near as the last ring."""
    far = [sat.binary() for _ in rings[1:]]
    for i, ring in enumerate(rings):
        sat.clause(*far[i : i + 1], *([~far[i - 1]] if i else []), *(~off[u] for u in ring))
    return far
