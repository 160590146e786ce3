"""The graph classes that decide which algorithms apply. Direction, loops and parallel edges do not count."""

from typing import Any

import networkx as nx

from .cactus import is_cactus
from .network import Network
from .outerplanar import outerplanarity

PLANARITY_LIMIT = 20_000
"""Above this many nodes, planarity is named only where it follows from outerplanarity."""

_library: Any = nx


def graph_classes(network: Network) -> list[str]:
    """The names of the classes that the graph belongs to, the narrowest first.

    >>> graph_classes(Network.of(3, [(0, 1), (1, 2), (0, 2)]))
    ['cycle', 'complete', 'cactus', 'outerplanar', 'planar', 'connected']
    """
    plain = Network.of(network.n, {(min(e), max(e)) for e in network.edges}) if network.directed else network
    n, m = plain.n, plain.m
    pieces = len(plain.pieces())
    degree = max(map(len, plain.neighbours), default=0) if m <= n else n
    forest = m == n - pieces
    tree = forest and pieces == 1
    outerplanar = forest or (m <= 2 * n - 3 and bool(outerplanarity(plain)))
    belongs = {
        "path": tree and degree <= 2,
        "star": tree and degree == n - 1,
        "cycle": pieces == 1 and m == n and degree == 2,
        "complete": m == n * (n - 1) // 2,
        "tree": tree,
        "forest": forest,
        "cactus": pieces == 1 and outerplanar and is_cactus(plain),
        "outerplanar": outerplanar,
        "planar": outerplanar or (m <= 3 * n - 6 and n <= PLANARITY_LIMIT and _is_planar(plain)),
        "bipartite": forest or _is_bipartite(plain),
        "strongly-connected": network.directed and pieces == 1 and _is_strongly_connected(network),
        "connected": pieces == 1,
    }
    return [name for name, holds in belongs.items() if holds]


def _is_planar(network: Network) -> bool:
    return _library.is_planar(_library.Graph(network.edges))


def _is_strongly_connected(network: Network) -> bool:
    return network.n == 1 or _library.is_strongly_connected(_library.DiGraph(network.edges))


def _is_bipartite(network: Network) -> bool:
    side: list[bool | None] = [None] * network.n
    for root in range(network.n):
        reached = [root] if side[root] is None else []
        for u in reached:
            side[u] = bool(side[u])
            for v, _ in network.neighbours[u]:
                if side[v] is None:
                    side[v] = not side[u]
                    reached.append(v)
                elif side[v] == side[u]:
                    return False
    return True
