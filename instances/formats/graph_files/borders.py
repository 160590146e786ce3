"""The dual graph of a map: polygons are neighbours if they share a stretch of border."""

import math
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ...errors import counted, listing
from ...numbers import exact
from ..settings import Settings
from ..text.names import NODE_COLUMN, NodeNames
from ..text.table import plain
from .draft import Draft
from .selection import attribute_in

LENGTH = "shared_perim"
"""The edge attribute with the length of the border, as GerryChain names it."""


def connect_polygons(draft: Draft, shapes: Sequence[Any], settings: Settings) -> None:
    """Give the nodes 0..n-1 their `geometry` and `pos`, and add the edges.

    Polygons that overlap are neighbours too. Their border is the mean of the two stretches of outline that
    lie in the other polygon, which for polygons that only touch is the shared stretch.
    """
    shapely: Any = import_module("shapely")
    name = _names(draft, settings)
    polygons = shapely.STRtree(_valid(draft, shapes, name))
    for data, polygon in zip(draft.nodes.values(), polygons.geometries, strict=True):
        data.update(geometry=polygon, pos=polygon.representative_point().coords[0][:2])
    tails, heads = polygons.query(polygons.geometries, predicate="intersects")
    tails, heads = tails[tails < heads], heads[tails < heads]
    a, b = polygons.geometries[tails], polygons.geometries[heads]
    overlaps = ~shapely.touches(a, b)
    lengths = shapely.length(shapely.intersection(shapely.boundary(a), b))
    lengths[overlaps] += shapely.length(shapely.intersection(a[overlaps], shapely.boundary(b[overlaps])))
    lengths[overlaps] /= 2
    found = sorted(zip(tails.tolist(), heads.tolist(), lengths.tolist(), overlaps.tolist(), strict=True))
    draft.edges = [(u, v, {LENGTH: exact(w)}, None) for u, v, w, _ in found if w > 0 or settings.corners]
    corners = sum(not length for _, _, length, _ in found)
    rule = "they are neighbours, with a border of length 0" if settings.corners else "--corners joins them"
    draft.notes.append(
        f"polygons that share a border are neighbours, and its length in the map's own units is {LENGTH!r}"
        + f"; {counted(corners, 'pair meets', 'pairs meet')} only at a corner: {rule}" * bool(corners)
    )
    if pairs := [f"{name[u]} and {name[v]}" for u, v, _, overlap in found if overlap]:
        draft.notes.append(
            f"polygons that overlap are neighbours, in {counted(len(pairs), 'pair')}: {listing(pairs, 4)}"
        )
    joined = {end for edge in draft.edges for end in edge[:2]}
    if islands := [name[v] for v in range(len(name)) if v not in joined]:
        draft.notes.append(
            f"{counted(len(islands), 'island has', 'islands have')} no neighbour: {listing(islands)}; "
            "--drop-nodes leaves them out"
        )


def _valid(draft: Draft, shapes: Sequence[Any], name: Sequence[str]) -> list[Any]:
    """The polygons, with outlines that cross themselves mended."""
    shapely: Any = import_module("shapely")
    if not shapes:
        raise draft.source.error(None, "the map has no features")
    polygons = list(shapes)
    crossed = [
        v for v, shape in enumerate(shapes) if shape and math.isfinite(shape.area) and not shape.is_valid
    ]
    for v in crossed:
        polygons[v] = shapely.make_valid(shapes[v])
    for v, shape in enumerate(polygons):
        if shape and shape.geom_type == "GeometryCollection":
            polygons[v] = shape = shapely.union_all([piece for piece in shape.geoms if piece.area])
        if not shape or not 0 < shape.area < math.inf:
            what = f"a {shape.geom_type}" if shape else "without an outline"
            raise draft.source.error(
                None, f"feature {name[v]} is {what}; only polygons with an area become nodes"
            )
    if crossed:
        draft.notes.append(f"outlines that cross themselves were mended: {listing(name[v] for v in crossed)}")
    return polygons


def _names(draft: Draft, settings: Settings) -> list[str]:
    """What notes call each polygon: its label, and beside a mere number the attribute that identifies it."""
    rows = list(draft.nodes.values())
    if key := settings.node_key and attribute_in(rows, settings.node_key):
        return [str(data.get(key)) for data in rows]
    names = NodeNames(draft.nodes)
    key = next((name for name in names.attributes if NODE_COLUMN.match(plain(name))), None)
    draft.notes.append(
        "the polygons count from 0 in the order of the file; "
        + (
            f"--node-key {key} names them by that attribute"
            if key
            else "--node-key names them by an attribute"
        )
    )
    return [f"{v} ({data[key]})" if key else str(v) for v, data in enumerate(rows)]
