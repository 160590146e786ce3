"""Drawing the map itself, where every node has a shapely polygon as its attribute ``geometry``."""

import math
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from ...instances.graphs.network import Network


def polygons_of(network: Network) -> list[Any]:
    """The polygon of each node, or none unless all have one."""
    shapes = [data.get("geometry") for data in network.node_data]
    areal = all(
        getattr(shape, "geom_type", None) in ("Polygon", "MultiPolygon") and shape for shape in shapes
    )
    return shapes if areal else []


def inner_points(polygons: Sequence[Any]) -> list[tuple[float, float]]:
    return [polygon.representative_point().coords[0][:2] for polygon in polygons]


def aspect(polygons: Sequence[Any]) -> float:
    """How much to stretch northwards: not at all, unless the map seems to be in degrees."""
    west, south, east, north = import_module("shapely").total_bounds(polygons)
    in_degrees = west >= -180 and east <= 180 and -85 <= south <= north <= 85 and south * north > 0
    return 1 / math.cos(math.radians((south + north) / 2)) if in_degrees else 1


def fill(ax: Any, polygons: Iterable[Any], **style: Any) -> None:
    """Draw polygons, holes left open, below everything else."""
    shapely, path = import_module("shapely"), import_module("matplotlib.path").Path
    rings = (shapely.get_rings(shapely.get_parts(shapely.normalize(polygon))) for polygon in polygons)
    outlines = [
        path.make_compound_path(*(path(shapely.get_coordinates(ring), closed=True) for ring in each))
        for each in rings
    ]
    ax.add_collection(import_module("matplotlib.collections").PathCollection(outlines, zorder=0, **style))


def union(polygons: Iterable[Any]) -> Any:
    return import_module("shapely").union_all([polygon.buffer(0) for polygon in polygons])
