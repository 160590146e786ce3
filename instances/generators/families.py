"""Plain graph families on the nodes 0..n-1. The same `seed` always gives the same graph."""

from collections.abc import Iterable
from itertools import combinations, pairwise
from random import Random
from typing import Any

import networkx as nx

from ..errors import InputError, counted
from ..graphs.network import NxGraph
from .base import Generator

_LARGEST = 5_000_000
_library: Any = nx


def path(n: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A path. In every family, weights are drawn from 1 up to `max_weight` and `max_node_weight`.

    >>> list(path(3).edges)
    [(0, 1), (1, 2)]
    """
    _require(n=(n, 1))
    return _weighted(n, pairwise(range(n)), max_weight, max_node_weight, Random(seed))


def cycle(n: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A cycle."""
    _require(n=(n, 3))
    return _weighted(n, pairwise([*range(n), 0]), max_weight, max_node_weight, Random(seed))


def star(n: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A star with the centre 0 and n-1 leaves."""
    _require(n=(n, 1))
    return _weighted(n, ((0, v) for v in range(1, n)), max_weight, max_node_weight, Random(seed))


def complete(n: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A complete graph."""
    _require(n=(n, 1), edges=(n * (n - 1) // 2, 0))
    return _weighted(n, combinations(range(n), 2), max_weight, max_node_weight, Random(seed))


def grid(rows: int, columns: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A grid, numbered row by row, with coordinates."""
    _require(rows=(rows, 1), columns=(columns, 1), nodes=(rows * columns, 1))
    n = rows * columns
    across = ((v, v + 1) for v in range(n) if (v + 1) % columns)
    down = ((v, v + columns) for v in range(n - columns))
    graph = _weighted(n, [*across, *down], max_weight, max_node_weight, Random(seed))
    for v in range(n):
        graph.nodes[v]["pos"] = (v % columns, -(v // columns))
    return graph


def tree(n: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A uniformly random labelled tree."""
    _require(n=(n, 1))
    random = Random(seed)
    return _weighted(n, _tree_edges(n, random), max_weight, max_node_weight, random)


def cactus(
    n: int, *, max_cycle: int = 6, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0
) -> NxGraph:
    """A random cactus: bridges and cycles of up to `max_cycle` nodes, each hung on an earlier node."""
    _require(n=(n, 1), max_cycle=(max_cycle, 2))
    random, edges, size = Random(seed), list[tuple[int, int]](), 1
    while size < n:
        hinge, added = random.randrange(size), random.randint(1, min(max_cycle - 1, n - size))
        edges += pairwise([hinge, *range(size, size + added), *[hinge] * (added > 1)])
        size += added
    return _weighted(n, edges, max_weight, max_node_weight, random)


def outerplanar(
    n: int, *, chords: int | None = None, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0
) -> NxGraph:
    """A cycle with random chords that do not cross: `chords` of them, by default half of the n-3 that fit."""
    _require(n=(n, 3))
    chords = (n - 3) // 2 if chords is None else chords
    if not 0 <= chords <= n - 3:
        raise InputError(f"chords: an outerplanar graph on {n} nodes has from 0 to {n - 3}, not {chords}")
    random, diagonals, sides = Random(seed), list[tuple[int, int]](), [(0, n - 1)]
    while sides:
        first, last = sides.pop()
        apex = random.randrange(first + 1, last)
        wide = [(a, b) for a, b in ((first, apex), (apex, last)) if b - a > 1]
        diagonals += wide
        sides += wide
    edges = [*pairwise([*range(n), 0]), *random.sample(diagonals, chords)]
    return _weighted(n, edges, max_weight, max_node_weight, random)


def connected(n: int, m: int, *, max_weight: int = 1, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A random connected graph: a random tree, and random further edges up to m in all."""
    _require(n=(n, 1), m=(m, n - 1))
    if m > n * (n - 1) // 2:
        raise InputError(
            f"m: {counted(n, 'node has', 'nodes have')} room for {counted(n * (n - 1) // 2, 'edge')}, not {m}"
        )
    random = Random(seed)
    edges = set(_tree_edges(n, random))
    while len(edges) < m:
        u, v = sorted(random.sample(range(n), 2))
        edges.add((u, v))
    return _weighted(n, edges, max_weight, max_node_weight, random)


def _tree_edges(n: int, random: Random) -> list[tuple[int, int]]:
    code = [random.randrange(n) for _ in range(n - 2)]
    return [(min(edge), max(edge)) for edge in _library.from_prufer_sequence(code).edges] if n > 1 else []


def _require(**given: tuple[int, int]) -> None:
    """Each value with the least that it may be."""
    for name, (count, least) in given.items():
        if not least <= count <= _LARGEST:
            raise InputError(f"{name}: must be from {least} to {_LARGEST:,}, not {count}")


def _weighted(
    n: int, edges: Iterable[tuple[int, int]], max_weight: int, max_node_weight: int, random: Random
) -> NxGraph:
    if min(max_weight, max_node_weight) < 1:
        raise InputError("max_weight and max_node_weight must be at least 1")

    def drawn(most: int) -> dict[str, int]:
        return {"weight": random.randint(1, most)} if most > 1 else {}

    graph = _library.Graph()
    graph.add_nodes_from((v, drawn(max_node_weight)) for v in range(n))
    graph.add_edges_from((u, v, drawn(max_weight)) for u, v in sorted(edges))
    return graph


GENERATORS = (
    Generator("path", path, "A path."),
    Generator("cycle", cycle, "A cycle."),
    Generator("star", star, "A star with the centre 0."),
    Generator("complete", complete, "A complete graph."),
    Generator("grid", grid, "A grid with coordinates."),
    Generator("tree", tree, "A uniformly random tree."),
    Generator("cactus", cactus, "A random cactus."),
    Generator("outerplanar", outerplanar, "A cycle with random chords that do not cross."),
    Generator("connected", connected, "A random connected graph with n nodes and m edges."),
)
