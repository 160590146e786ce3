"""The compact formulation, by node potentials. CP-SAT solves it, and LP and MPS files hold it.

Variables: binary ``x_u_v``, the edge is uncovered; a whole height ``h_v``; binary ``f_u_v``, the
path takes the arc.

* Along an arc the height rises by at most its length if it is uncovered, and not at all otherwise.
* One unit flows from the source to the target, on uncovered edges.
* The flow is no longer than alpha times the target's height.

The source has height 0, so the target's height is at most its distance with unknown edges at 0, and those
distances, cut off at the target's, meet every rule. They lie between needed - d(v,t) and d(s,v). An edge
uv with d(s,u) + d(v,t) < d(s,t) / alpha is forced.

With long numbers a height is either a sum of digits, or counts coarse steps. Lengths are then rounded up in
the first rule and down in the third, which loses no solution. If that lets an invalid set through, the path Q
that refutes it adds the exact row "the flow is no longer than alpha times the uncovered length of Q".

The distances come from networkx, since this model confirms the methods that start from `lengths`.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx

from ...instances.numbers import Number, as_integers
from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.solutions.edge_set import EdgeSet
from ...instances.support.clock import checkpoint
from ..backends.base import Backend, Formulation, Hint, Linear, Terms, Values, Variable

nx: Any = networkx


@dataclass(frozen=True)
class _Height:
    """`low` plus the sum of place times digit, which is at most `high`."""

    low: int
    high: int
    digits: list[tuple[int, Variable]]


class _Metric:
    """Whole lengths, and the distances from the source and to the target, `far` where there is no path."""

    def __init__(self, problem: ShortestPathDiscovery, length: list[int]) -> None:
        network, (source, target) = problem.network, problem.ends
        self.length, self.far = length, sum(length) + 1
        self.arcs = [(u, v, e) for e, (u, v) in enumerate(network.edges)]
        self.arcs = sorted(self.arcs + ([] if network.directed else [(v, u, e) for u, v, e in self.arcs]))
        self.graph: Any = nx.empty_graph(network.n, nx.DiGraph)
        self.graph.add_weighted_edges_from(self.arcs, "edge")
        self.from_source = self._distances(self.graph, source)
        self.to_target = self._distances(self.graph.reverse(copy=False), target)
        self.distance = self.from_source[target]

    def _distances(self, graph: Any, root: int) -> list[int]:
        def length(u: int, v: int, data: dict[str, int]) -> int:
            checkpoint()
            return self.length[data["edge"]]

        found = nx.single_source_dijkstra_path_length(graph, root, weight=length)
        return [found.get(v, self.far) for v in graph]


def admit(problem: ShortestPathDiscovery) -> None:
    Backend.reserve(12 * problem.network.m)


def build(problem: ShortestPathDiscovery, backend: Backend, most_steps: int | None = None) -> Formulation:
    """With `most_steps`, heights have at most that many steps, and the model may grow as it is solved."""
    network = problem.network
    admit(problem)
    lengths = _Metric(problem, as_integers(network.edge_weights)[0])
    needed = -(-lengths.distance // problem.alpha)
    x = [backend.binary(f"x_{u}_{v}") for u, v in network.edges]
    step = 1 if most_steps is None else lengths.distance // most_steps + 1
    coarse = lengths if step == 1 else _Metric(problem, [-(-length // step) for length in lengths.length])
    heights = [_height(backend, coarse, -(-needed // step), v) for v in range(network.n)]
    _forced_edges(backend, lengths, needed, x)
    _limited_rises(backend, coarse, heights, x)
    flow = _route(backend, problem, lengths, x)
    route = [(lengths.length[e], f) for (_, _, e), f in flow.items()]
    _short_route(
        backend, [(length // step, f) for length, f in route], heights[problem.ends[1]], problem.alpha
    )

    def decode(value: Values) -> EdgeSet:
        return EdgeSet.of(network, (e for e, uncovered in enumerate(x) if value(uncovered)))

    def hint(solution: EdgeSet) -> Hint:
        known = {(network.index[a], network.index[b]) for a, b in solution.edges}
        chosen = [(u, v) in known or (not network.directed and (v, u) in known) for u, v in network.edges]
        steps = set(pairwise(network.index[label] for label in solution.path))
        return [
            *zip(x, map(int, chosen), strict=True),
            *((f, int((u, v) in steps)) for (u, v, _), f in flow.items()),
        ]

    def separate(value: Values) -> bool:
        faults = problem.evaluate(decode(value)).violations
        for fault in faults:
            rival = pairwise(network.index[label] for label in fault.witness)
            edges: list[int] = [lengths.graph[u][v]["edge"] for u, v in rival]
            backend.at_most([*route, *((-problem.alpha * lengths.length[e], x[e]) for e in edges)], 0)
        return bool(faults)

    count = Linear([(1, uncovered) for uncovered in x])
    return Formulation([count], decode, hint, separate if step > 1 else None)


def _height(backend: Backend, lengths: _Metric, needed: int, v: int) -> _Height:
    low = max(0, needed - lengths.to_target[v])
    high = min(lengths.from_source[v], lengths.distance)
    base, place = backend.SAFE_COEFFICIENT, 1
    digits: list[tuple[int, Variable]] = []
    while place <= high - low:
        name = f"h_{v}_{len(digits)}" if digits else f"h_{v}"
        digits.append((place, backend.integer(0, min(base - 1, (high - low) // place), name)))
        place *= base
    backend.at_most(digits, high - low)
    return _Height(low, high, digits)


def _forced_edges(backend: Backend, lengths: _Metric, needed: int, x: list[Variable]) -> None:
    for u, v, e in lengths.arcs:
        if lengths.from_source[u] + lengths.to_target[v] < needed:
            backend.at_least([(1, x[e])], 1)


def _limited_rises(backend: Backend, lengths: _Metric, heights: list[_Height], x: list[Variable]) -> None:
    for u, v, e in lengths.arcs:
        tail, head = heights[u], heights[v]
        if head.high > tail.low:
            rise = [*head.digits, *((-place, digit) for place, digit in tail.digits)]
            most = min(lengths.length[e], head.high - tail.low)
            backend.at_most([*rise, (-most, x[e])], tail.low - head.low)


def _route(
    backend: Backend, problem: ShortestPathDiscovery, lengths: _Metric, x: list[Variable]
) -> dict[tuple[int, int, int], Variable]:
    """The unit flow, on the arcs that could lie on a path within alpha of the shortest."""
    (source, target), budget = problem.ends, min(problem.alpha * lengths.distance, lengths.far - 1)
    flow: dict[tuple[int, int, int], Variable] = {}
    surplus: list[list[tuple[int, Variable]]] = [[] for _ in lengths.graph]
    on_edge: dict[int, list[tuple[int, Variable]]] = {}
    for u, v, e in lengths.arcs:
        through = lengths.from_source[u] + lengths.length[e] + lengths.to_target[v]
        if u != target and v != source and through <= budget:
            f = flow[u, v, e] = backend.binary(f"f_{u}_{v}")
            surplus[u].append((1, f))
            surplus[v].append((-1, f))
            on_edge.setdefault(e, []).append((1, f))
    for v, terms in enumerate(surplus):
        backend.at_most(terms, supply := (v == source) - (v == target))
        backend.at_least(terms, supply)
    for e, terms in on_edge.items():
        backend.at_most([*terms, (-1, x[e])], 0)
    return flow


def _short_route(backend: Backend, route: Terms, target: _Height, alpha: Number) -> None:
    backend.at_most(
        [*route, *((-alpha * place, digit) for place, digit in target.digits)], alpha * target.low
    )
