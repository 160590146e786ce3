"""Shortest path discovery."""

import math
import random
import time
from itertools import combinations
from pathlib import Path
from typing import Any

from optiproof.heuristics.spd import bidirectional
from optiproof.instances import EdgeSet, LengthOracle, ShortestPathDiscovery
from optiproof.instances.numbers import as_integers
from optiproof.models.backends.base import Backend, Formulation, Linear, Values

from ..cases import Call, Case, Cli, against_textbook


def textbook(problem: ShortestPathDiscovery, backend: Backend) -> Formulation:
    """Node potentials and a unit flow on a complete graph, with no edge fixed and no potential narrowed."""
    network, (source, target) = problem.network, problem.ends
    lengths, _ = as_integers(network.edge_weights)
    x = [backend.binary() for _ in network.edges]
    height = [backend.integer(0, 0 if v == source else max(lengths)) for v in range(network.n)]
    surplus: list[list[Any]] = [[] for _ in network.nodes]
    route: list[Any] = []
    for edge, length, uncovered in zip(network.edges, lengths, x, strict=True):
        for u, v in [edge] if network.directed else [edge, edge[::-1]]:
            flow = backend.binary()
            backend.at_most([(1, height[v]), (-1, height[u]), (-length, uncovered)], 0)
            backend.at_most([(1, flow), (-1, uncovered)], 0)
            surplus[u].append((1, flow))
            surplus[v].append((-1, flow))
            route.append((length, flow))
    for v, terms in enumerate(surplus):
        backend.at_least(terms, (v == source) - (v == target))
    backend.at_most([*route, (-problem.alpha, height[target])], 0)

    def decode(value: Values) -> EdgeSet:
        return EdgeSet.of(network, (e for e, uncovered in enumerate(x) if value(uncovered)))

    return Formulation([Linear([(1, uncovered) for uncovered in x])], decode)


def _points(n: int) -> list[tuple[float, float]]:
    """Random points in the unit square, between two opposite corners."""
    rng = random.Random(0)
    return [(0, 0), *((rng.random(), rng.random()) for _ in range(n - 2)), (1, 1)]


def _online(data: Path) -> dict[str, Any]:
    points = _points(2000)
    oracle = LengthOracle(lambda u, v: math.dist(points[u], points[v]), 2000, 0, 1999)
    began = time.perf_counter()
    found = bidirectional(oracle)
    return {"note": f"{found.queries:,} queries", "seconds": time.perf_counter() - began}


def _write_square(folder: Path) -> None:
    pairs = combinations(enumerate(_points(120)), 2)
    rows = (f"{u},{v},{math.dist(a, b)!r}\n" for (u, a), (v, b) in pairs)
    (folder / "square.csv").write_text("source,target,weight\n" + "".join(rows))


def _words(file: str, source: int, target: int) -> str:
    return f"spd $DATA/matrices/{file} --source {source} --target {target}"


def _tsplib(name: str, end: int, *, baseline: bool = False, **more: Any) -> Case:
    title, words = f"{name}, 1 to {end}", _words(f"{name}.tsp", 1, end)
    if baseline:
        return against_textbook(title, words, textbook, **more)
    return Case(name=title, ours=Cli(f"solve {words}"), **more)


CASES = [
    _tsplib("gr17", 2, expect=123, baseline=True, quick=True),
    _tsplib("dantzig42", 15, expect=793),
    _tsplib("gr48", 42, expect=940),
    _tsplib("brazil58", 7, expect=1128, baseline=True, quick=True),
    _tsplib("gr120", 12, expect=5820, limit=120, baseline=True),
    against_textbook(
        "PlanetLab, 0 to 50",
        _words("PlanetLabData_1_first100", 0, 50),
        textbook,
        expect=2764,
        limit=120,
    ),
    Case(
        name="Seattle, directed with lost probes, 98 to 0",
        ours=Cli(f"solve {_words('SeattleData_1', 98, 0)} --zeros-as-absent"),
    ),
    Case(
        name="120 points in a square, 17-digit lengths",
        ours=Cli("solve spd square.csv --source 0 --target 119"),
        prepare=_write_square,
    ),
    Case(name="bidirectional, 2,000 points in a square", ours=Call(_online), quick=True),
]
