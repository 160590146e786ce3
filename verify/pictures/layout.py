"""Where the nodes go: at the graph's own coordinates, or by a layout."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import networkx

from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Label
from ...instances.graphs.network import Network
from .regions import inner_points, polygons_of

nx: Any = networkx

Point = tuple[float, float]

MOST_NODES = 200_000
MOST_NODES_TO_LAY_OUT = 20_000

_PLANE = (("x", "y"),)
_GLOBE = (
    ("lon", "lat"),
    ("lng", "lat"),
    ("longitude", "latitude"),
    *((f"intptlon{year}", f"intptlat{year}") for year in ("20", "10", "")),  # The US Census.
)


def places(network: Network, given: Mapping[Label, Sequence[float]] | None = None) -> list[Point]:
    if network.n > MOST_NODES:
        raise NotApplicable(f"pictures are limited to {MOST_NODES:,} nodes")
    if given is None:
        return inner_points(polygons_of(network)) or _own(network) or _laid_out(network)
    found = _points([given.get(label) for label in network.nodes])
    if found is None:
        raise InputError("pos must give two finite coordinates for every node")
    return found


def _points(pairs: Sequence[Any]) -> list[Point] | None:
    try:
        pairs = [pair.rstrip("!").split(",") if isinstance(pair, str) else pair for pair in pairs]
        points = [(float(pair[0]), float(pair[1])) for pair in pairs]
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return points if all(math.isfinite(x + y) for x, y in points) else None


def _own(network: Network) -> list[Point] | None:
    rows = [{str(key).lower(): value for key, value in data.items()} for data in network.node_data]
    for names in (None, *_PLANE, *_GLOBE):
        points = _points(
            [row.get("pos") if names is None else [row.get(name) for name in names] for row in rows]
        )
        if points and len(set(points)) > network.n // 2:
            narrowing = (
                math.cos(math.radians(sum(y for _, y in points) / len(points))) if names in _GLOBE else 1
            )
            return [(x * narrowing, y) for x, y in points]
    return None


def _laid_out(network: Network) -> list[Point]:
    """Each component by its hop distances, and the components in rows by falling size."""
    if network.n > MOST_NODES_TO_LAY_OUT:
        raise NotApplicable(f"a graph without coordinates is drawn up to {MOST_NODES_TO_LAY_OUT:,} nodes")
    graph = nx.empty_graph(network.n)
    graph.add_edges_from(network.edges)
    points: list[Point] = [(0, 0)] * network.n
    left = top = row_height = 0.0
    for piece in sorted(network.pieces(), key=len, reverse=True):
        size = math.sqrt(len(piece))
        if left and left + size > 1.8 * math.sqrt(network.n):
            left, top, row_height = 0.0, top - row_height - 0.7, 0.0
        for v, (x, y) in _component(graph.subgraph(piece).copy()).items():
            points[v] = left + (float(x) + 1) * size / 2, top + (float(y) - 1) * size / 2
        left, row_height = left + size + 0.7, max(row_height, size)
    return points


def _component(graph: Any) -> Any:
    n, m = len(graph), graph.number_of_edges()
    if n <= 3 or 2 * m > 0.7 * n * (n - 1):
        return nx.circular_layout(graph)
    from .stress import sparse_stress

    if n <= 400:
        return nx.kamada_kawai_layout(graph, pos=None if n <= 12 else sparse_stress(graph, rounds=0))
    return sparse_stress(graph)
