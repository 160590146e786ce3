"""Outerplanar graphs with many blocks, and the smallest whose median paths all stop short of a leaf."""

from random import Random
from typing import Any

from ..errors import InputError, counted
from ..graphs.network import NxGraph
from .base import Generator
from .families import cycle, outerplanar, path

__all__ = ["hexagon_with_leaves", "outerplanar_blocks"]


def outerplanar_blocks(n: int, blocks: int, *, max_node_weight: int = 1, seed: int = 0) -> NxGraph:
    """A connected outerplanar graph: blocks of random sizes with random chords, each hung on an earlier node.

    Bridges count as blocks.

    >>> import networkx as nx
    >>> len(list(nx.biconnected_components(outerplanar_blocks(50, 7))))
    7
    """
    graph: Any = path(n, max_node_weight=max_node_weight, seed=seed)
    if not 1 <= blocks < n:
        raise InputError(f"blocks: must be at least 1 and less than the {counted(n, 'node')}, not {blocks}")
    graph.clear_edges()
    random, first = Random(seed), 1
    for stop in [*sorted(random.sample(range(2, n), blocks - 1)), n]:
        ring = [random.randrange(first), *range(first, stop)]
        size, first = len(ring), stop
        block: Any = path(2)
        if size > 2:
            block = outerplanar(size, chords=random.randint(0, size - 3), seed=random.getrandbits(32))
        graph.add_edges_from((ring[u], ring[v]) for u, v in block.edges)
    return graph


def hexagon_with_leaves() -> NxGraph:
    """A cycle of six nodes with a leaf at two opposite ones. From leaf to leaf costs 2; the optimum is 1."""
    graph: Any = cycle(6)
    graph.add_edges_from([(0, 6), (3, 7)])
    return graph


GENERATORS = (
    Generator("outerplanar-blocks", outerplanar_blocks, "A connected outerplanar graph with so many blocks."),
    Generator(
        "hexagon-with-leaves",
        hexagon_with_leaves,
        "No median path of this graph ends in leaves of the block tree.",
    ),
)
