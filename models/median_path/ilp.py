"""Median paths as a compact integer program: a flow for the path, and an assignment for the distances.

Variables: binary ``x_u_v``, the path uses the edge; binary ``y_v``, it holds the node; binary ``first_v`` and
``last_v``, it starts or stops there; continuous ``f_u_v``, a flow on each arc; binary ``z_v_u``, u serves v.

* There is one first and one last node. A node on the path has two edges, less one for each end that it is.
* The first node sends a unit of flow to each other node on the path, over used edges only. So the used
  edges are connected, and with those degrees they are one path.
* Each node of positive weight is served by one node on the path, and pays its weight times their distance.

In a minimum that is its nearest. No node is offered a server at which it alone would cost more than the best
known path.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ..backends.base import Formulation, Hint, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run

_Edges = dict[tuple[int, int], Variable]
"""The variable of each edge, under both of its orders."""


def admit(problem: MedianPath) -> None:
    network = problem.network
    Milp.reserve(8 * network.n**2 + 20 * network.m)


def solve(problem: MedianPath, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp, run.value), run)


def build(problem: MedianPath, milp: Milp, known: Number | None = None) -> Formulation:
    network, nodes = problem.network, range(problem.network.n)
    admit(problem)
    x = {(u, v): milp.binary(f"x_{u}_{v}") for u, v in network.edges}
    x |= {(v, u): used for (u, v), used in x.items()}
    y, first, last = ([milp.binary(f"{name}_{v}") for v in nodes] for name in ("y", "first", "last"))
    _ends(milp, problem, first, last)
    _degrees(milp, network, x, y, first, last)
    _connecting_flow(milp, network, x, y, first)

    def decode(value: Values) -> NodePath:
        path = [next(v for v in nodes if value(first[v]))]
        while not value(last[v := path[-1]]):
            path.append(next(u for u, _ in network.neighbours[v] if value(x[v, u]) and u not in path[-2:]))
        return NodePath.of(network, path)

    def hint(solution: NodePath) -> Hint:
        path = solution.positions(network)
        start, stop = problem.terminals or (path[0], path[-1])
        used = {(min(step), max(step)) for step in pairwise(path)}
        return [(first[start], 1), (last[stop], 1), *((x[e], int(e in used)) for e in network.edges)]

    return Formulation([_service(milp, network, y, known)], decode, hint)


def _ends(milp: Milp, problem: MedianPath, first: list[Variable], last: list[Variable]) -> None:
    for side, flags in enumerate((first, last)):
        milp.add(milp.sum(flags) == 1)
        if problem.terminals is not None:
            milp.add(flags[problem.terminals[side]] == 1)


def _degrees(
    milp: Milp, network: Network, x: _Edges, y: list[Variable], first: list[Variable], last: list[Variable]
) -> None:
    for v, around in enumerate(network.neighbours):
        milp.add(milp.sum([first[v], last[v], *(x[v, u] for u, _ in around)]) == 2 * y[v])
        for u, _ in around:
            milp.add(x[v, u] <= y[v])


def _connecting_flow(
    milp: Milp, network: Network, x: _Edges, y: list[Variable], first: list[Variable]
) -> None:
    most = network.n - 1
    f = {(u, v): milp.continuous(0, most, f"f_{u}_{v}") for u, v in x}
    for u, v in network.edges:
        milp.add(f[u, v] + f[v, u] <= most * x[u, v])
    for v, around in enumerate(network.neighbours):
        milp.add(milp.sum(f[u, v] - f[v, u] for u, _ in around) >= y[v] - network.n * first[v])


def _service(milp: Milp, network: Network, y: list[Variable], known: Number | None) -> Linear:
    terms: list[tuple[Number, Variable]] = []
    for v, weight in enumerate(network.node_weights):
        if not weight:
            continue
        shares: list[Variable] = []
        for u, distance in _by_distance(network, v):
            if known is not None and weight * distance > known:
                break
            shares.append(z := milp.binary(f"z_{v}_{u}"))
            milp.add(z <= y[u])
            terms.append((weight * distance, z))
        milp.add(milp.sum(shares) == 1)
    return Linear(terms)


def _by_distance(network: Network, source: int) -> Iterator[tuple[int, Number]]:
    best: dict[int, Number] = {source: 0}
    queue: list[tuple[Number, int]] = [(0, source)]
    while queue:
        distance, v = heapq.heappop(queue)
        if distance == best[v]:
            yield v, distance
            for u, length in network.neighbours[v]:
                if u not in best or distance + length < best[u]:
                    best[u] = distance + length
                    heapq.heappush(queue, (best[u], u))
