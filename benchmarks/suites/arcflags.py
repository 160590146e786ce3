"""Arc-flags: exact partitions, scoring, and the algorithms for trees and cycles."""

import random
from collections.abc import Callable, Mapping
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import Any

import networkx as nx

from optiproof.heuristics.arcflags import cycle_dp, tree_approx
from optiproof.instances import ArcFlags, Partition, read
from optiproof.models import solve
from optiproof.models.backends.base import Backend, Formulation, Linear, Values

from ..cases import Call, Case, Cli, against_textbook


def textbook(problem: ArcFlags, backend: Backend) -> Formulation:
    """The labelling model with big-M distances, for strongly connected graphs with positive whole lengths."""
    network, cells = problem.network, range(problem.most_cells)
    n, labels = network.n, network.nodes
    by_label: Any = dict(nx.all_pairs_dijkstra_path_length(problem.graph))
    d = [[by_label[u][v] for v in labels] for u in labels]
    far = max(map(max, d)) + 1
    x = [[backend.binary() for _ in cells] for _ in labels]
    for row in x:
        backend.at_most([(1, place) for place in row], 1)
        backend.at_least([(1, place) for place in row], 1)
    settled = {
        (s, t): {v: backend.binary() for v in range(n) if (d[s][v], v) <= (d[s][t], t)}
        for s, t in product(range(n), repeat=2)
    }
    for c in cells:
        flag = {arc: backend.binary() for arc in network.arcs}
        for (u, v, w), t in product(network.arcs, range(n)):
            if d[u][t] == w + d[v][t]:
                backend.at_most([(1, x[t][c]), (-1, flag[u, v, w])], 0)
        for s in range(n):
            label = [backend.integer(d[s][v], 0 if v == s else far) for v in range(n)]
            for u, v, w in network.arcs:
                backend.at_most([(1, label[v]), (-1, label[u]), (far, flag[u, v, w])], w + far)
            for t in range(n):
                for v, counted in settled[s, t].items():
                    late = d[s][t] + (v <= t)
                    backend.at_least([(1, label[v]), (late, counted), (-late, x[t][c])], 0)
    sizes = [[(1, counted) for counted in found.values()] for found in settled.values()]
    if problem.objective == "total":
        sizes = [[term for size in sizes for term in size]]

    def decode(value: Values) -> Partition:
        return Partition.of(network, (next(c for c in cells if value(row[c])) for row in x))

    return Formulation([Linear(size) for size in sizes], decode)


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    began = perf_counter()
    return work(), perf_counter() - began


def _district(data: Path, size: int) -> Any:
    """The nodes of Rome's road network that are nearest to its first, in order of distance."""
    roads: Any = read(data / "formats/dimacs/rome99.gr")
    nearest = list(nx.single_source_dijkstra_path_length(roads, 1))[:size]
    graph: Any = nx.empty_graph(nearest, nx.MultiDiGraph)
    graph.add_edges_from(roads.subgraph(nearest).edges(data=True))
    return graph


def _score_roads(data: Path) -> Mapping[str, Any]:
    problem = ArcFlags(_district(data, 400), k=16, objective="total")
    found, seconds = _timed(lambda: problem.evaluate([v % 16 for v in range(400)]))
    return {"value": found.value, "seconds": seconds}


def _partition_tree(_: Path) -> Mapping[str, Any]:
    tree = nx.random_labeled_tree(100_000, seed=1)
    cells, seconds = _timed(lambda: tree_approx(ArcFlags(tree, k=64)))
    return {"note": f"{len(cells)} cells", "seconds": seconds}


def _cut_cycle(_: Path) -> Mapping[str, Any]:
    rng, cycle = random.Random(1), nx.Graph()
    cycle.add_weighted_edges_from((v, (v + 1) % 60, rng.randint(1, 99)) for v in range(60))
    problem = ArcFlags(cycle, k=6, objective="total")
    return {"value": problem.evaluate(cycle_dp(problem)).value}


def _solve_district(data: Path) -> Mapping[str, Any]:
    result = solve(ArcFlags(_district(data, 150), k=8), time_limit=120)
    return {"status": result.status, "value": result.value, "bound": result.bound}


def _sioux_falls(k: int, objective: str, **more: Any) -> Case:
    name = f"Sioux Falls, {objective}, k={k}"
    words = f"arcflags $DATA/roads/SiouxFalls_net.tntp -k {k} --objective {objective}"
    return against_textbook(name, words, textbook, **more)


CASES = [
    _sioux_falls(2, "worst", expect=24),
    _sioux_falls(4, "worst", expect=21, quick=True),
    _sioux_falls(8, "worst", expect=16),
    _sioux_falls(2, "total", expect=5710, quick=True),
    _sioux_falls(3, "total", expect=4784, limit=120),
    _sioux_falls(4, "total", expect=4242, limit=120),
    _sioux_falls(6, "total", expect=3627, limit=120),
    Case(
        name="EMA, worst, k=4",
        ours=Cli("solve arcflags $DATA/roads/EMA_net.tntp -k 4"),
        expect=39,
        limit=600,
    ),
    Case(name="150 nodes of Rome, worst, k=8", ours=Call(_solve_district, "$DATA/formats/dimacs/rome99.gr")),
    Case(
        name="scoring 400 nodes of Rome, 16 scattered cells",
        ours=Call(_score_roads, "$DATA/formats/dimacs/rome99.gr"),
        quick=True,
    ),
    Case(name="tree-approx, 100,000 nodes", ours=Call(_partition_tree), quick=True),
    Case(name="cycle-dp, n=60, k=6", ours=Call(_cut_cycle), quick=True),
]
