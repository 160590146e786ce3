"""Median paths."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from optiproof.instances import MedianPath, NodePath, write
from optiproof.instances.generators.families import connected, outerplanar, tree
from optiproof.instances.generators.median_path import outerplanar_blocks
from optiproof.models.backends.base import Backend, Formulation, Linear, Values

from ..cases import Case, Cli, against_textbook


def textbook(problem: MedianPath, backend: Backend) -> Formulation:
    """A tour through an extra node n, ordered as by Miller, Tucker and Zemlin, and a server for each node."""
    network, n = problem.network, problem.network.n
    ends = problem.terminals or range(n)
    pairs = [*((u, v) for u, v, _ in network.arcs), *((n, v) for v in ends), *((v, n) for v in ends)]
    arc = {pair: backend.binary() for pair in pairs}
    on = [*(backend.binary() for _ in range(n)), backend.integer(1, 1)]
    place = [backend.integer(0, n - 1) for _ in range(n)]

    def equal(terms: list[Any], value: int) -> None:
        backend.at_most(terms, value)
        backend.at_least(terms, value)

    for side in (0, 1):
        for v in range(n + 1):
            equal([(-1, on[v]), *((1, x) for pair, x in arc.items() if pair[side] == v)], 0)
    for v in problem.terminals or ():
        equal([(1, arc[n, v]), (1, arc[v, n])], 1)
    for u, v, _ in network.arcs:
        backend.at_most([(1, place[u]), (-1, place[v]), (n, arc[u, v])], n - 1)
    cost: list[Any] = []
    for label, distances in nx.all_pairs_dijkstra_path_length(problem.graph):
        serves = {other: backend.binary() for other in distances}
        equal([(1, z) for z in serves.values()], 1)
        for other, z in serves.items():
            backend.at_most([(1, z), (-1, on[network.index[other]])], 0)
            cost.append((network.node_weights[network.index[label]] * distances[other], z))

    def decode(value: Values) -> NodePath:
        after = {u: v for (u, v), x in arc.items() if value(x)}
        path = [after[n]]
        while after[path[-1]] != n:
            path.append(after[path[-1]])
        return NodePath.of(network, path)

    return Formulation([Linear(cost)], decode)


def _generated(name: str, make: Callable[[], Any], options: str = "", **more: Any) -> Case:
    command = Cli(f"solve median-path input.json {options}")
    return Case(name=name, ours=command, prepare=lambda folder: write(make(), folder / "input.json"), **more)


def _strip(n: int) -> Any:
    """The hardest case for fixed ends: every face lies between them."""
    return nx.Graph([(v, v + step) for v in range(n) for step in (1, 2) if v + step < n])


def _real(name: str, file: str, **more: Any) -> Case:
    return against_textbook(name, f"median-path $DATA/{file}", textbook, **more)


_LATNET = "topologies/Latnet.json --unweighted"

CASES = [
    _real("Latnet, unit lengths", _LATNET, expect=77, quick=True),
    *(
        Case(
            name=f"Latnet, unit lengths, {method}",
            ours=Cli(f"solve median-path $DATA/{_LATNET} --method {method}"),
        )
        for method in ("cpsat", "ilp")
    ),
    _generated("2,000 nodes in 200 blocks", lambda: outerplanar_blocks(2000, 200), quick=True),
    _generated("100,000 nodes, biconnected, fixed ends", lambda: outerplanar(10**5), "--ends 0 50000"),
    _generated("100,000 nodes, a strip, fixed ends", lambda: _strip(10**5), "--ends 0 99999"),
    _generated("100,000 nodes in 10,000 blocks", lambda: outerplanar_blocks(10**5, 10**4)),
    _generated("tree of 100,000 nodes, weighted", lambda: tree(10**5, max_weight=99, max_node_weight=9)),
    _real("Friedrichshain, 224 nodes", "roads/friedrichshain-center_net.tntp", expect=1320),
    _real(
        "Friedrichshain without zones, 200 nodes",
        "roads/friedrichshain-center_net.tntp --avoid-zones",
        expect=2966,
    ),
    Case(name="C. elegans, 297 nodes", ours=Cli("solve median-path $DATA/formats/gml/celegansneural.gml")),
    _generated("random, 1,000 nodes and 1,300 edges", lambda: connected(1000, 1300, max_weight=99)),
]
