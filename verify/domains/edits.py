"""Deleting, merging and moving the nodes and edges of a generated network."""

from collections.abc import Iterator, Sequence

from ...instances.graphs.network import Network
from ...instances.numbers import Number

Arcs = dict[tuple[int, int], Number]


def arcs_of(network: Network) -> Arcs:
    return dict(zip(network.edges, network.edge_weights, strict=True))


def assemble(weights: Sequence[Number], arcs: Arcs, directed: bool) -> Network:
    return Network.of(len(weights), arcs, edge_weights=arcs.values(), node_weights=weights, directed=directed)


def mapped(network: Network, place: Sequence[int | None]) -> Network:
    """Move each node to its place. Nodes with one place merge, and one without a place goes."""
    weights = {
        p: w for p, w in zip(reversed(place), reversed(network.node_weights), strict=True) if p is not None
    }
    arcs: Arcs = {}
    for u, v, w in network.weighted_edges:
        a, b = place[u], place[v]
        if a is not None and b is not None and a != b:
            arcs.setdefault((a, b) if network.directed or a < b else (b, a), w)
    return assemble([weights[p] for p in range(len(weights))], arcs, network.directed)


def without(network: Network, gone: set[int]) -> Network:
    return mapped(network, [None if v in gone else v - sum(g < v for g in gone) for v in range(network.n)])


def contracted(network: Network, keep: int, merge: int) -> Network:
    kept = (keep if v == merge else v for v in range(network.n))
    return mapped(network, [v - (v > merge) for v in kept])


def fewer_nodes(network: Network) -> Iterator[Network]:
    if network.n > 1:
        yield from (without(network, {v}) for v in reversed(range(network.n)))
    yield from (contracted(network, min(edge), max(edge)) for edge in network.edges)


def fewer_edges(network: Network) -> Iterator[Network]:
    arcs = arcs_of(network)
    for gone in reversed(network.edges):
        yield assemble(
            network.node_weights, {arc: w for arc, w in arcs.items() if arc != gone}, network.directed
        )
