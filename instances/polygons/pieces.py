"""The pieces into which a skeleton's cuts divide a polygon, their cactus, and how they are joined again."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import InternalError
from ..graphs.network import NxGraph, new_graph
from ..support.clock import checkpoint
from .outline import Outline, Point, area_of, coordinates, distance, require_shapely, sides
from .skeleton import Skeleton, local_coordinates


@dataclass(frozen=True)
class Pieces:
    """outlines: of each piece, counterclockwise. They tile the polygon.
    cactus: node i is piece i and weighs its area. An edge joins two pieces that share cuts of a certain
        ``length``, so the pieces around a skeleton point with three contacts or more make a cycle.
    """

    polygon: Outline
    skeleton: Skeleton
    outlines: tuple[Outline, ...]
    cactus: NxGraph

    @classmethod
    def of(cls, polygon: Outline, skeleton: Skeleton) -> "Pieces":
        outlines, cactus = _faces(skeleton), new_graph(directed=False)
        cuts = [(point.centre, contact) for point in skeleton.points for contact in point.contacts]
        for i, outline in enumerate(outlines):
            checkpoint()
            x, y = (sum(axis) / len(axis) for axis in zip(*coordinates(outline), strict=True))
            cactus.add_node(i, weight=area_of(outline), x=x, y=y)
        left_of = {side: i for i, outline in enumerate(outlines) for side in sides(outline)}
        # Simple counterclockwise pieces whose sides cancel, but for the outline's, cover each point once.
        expected = {*sides(skeleton.boundary), *cuts, *(cut[::-1] for cut in cuts)}
        if left_of.keys() != expected or len(left_of) != sum(map(len, outlines)):
            raise InternalError("the pieces do not tile the polygon")
        for a, b in cuts:
            pair = left_of[a, b], left_of[b, a]
            cactus.add_edge(*pair, length=cactus.edges.get(pair, {"length": 0})["length"] + distance(a, b))
        return cls(polygon, skeleton, outlines, cactus)

    def joined(self, parts: Sequence[Iterable[int]]) -> tuple[Outline, ...]:
        """The outline of each part of a connected partition, without the contacts of unused cuts."""
        rings = [_around([self.outlines[i] for i in part]) for part in parts]
        uses = Counter([*self.polygon, *(point for ring in rings for point in ring)])
        return tuple(tuple(point for point in ring if uses[point] > 1) for ring in rings)


def _faces(skeleton: Skeleton) -> tuple[Outline, ...]:
    shapely, points = require_shapely(), [*skeleton.boundary, *(point.centre for point in skeleton.points)]
    if not skeleton.points:
        return (skeleton.boundary,)
    local = [(x, y) for x, y in local_coordinates(points, points[0], skeleton.resolution).tolist()]
    local_of, exact_of = dict(zip(points, local, strict=True)), dict(zip(local, points, strict=True))
    cuts = [(point.centre, contact) for point in skeleton.points for contact in point.contacts]
    lines = shapely.linestrings([(local_of[a], local_of[b]) for a, b in [*sides(skeleton.boundary), *cuts]])
    faces = (face.exterior.coords[1:] for face in shapely.polygonize(lines).geoms)
    rings = (tuple(exact_of[corner] for corner in face) for face in faces)
    return tuple(ring if area_of(ring) > 0 else ring[::-1] for ring in rings)


def _around(pieces: Sequence[Outline]) -> list[Point]:
    """The sides that no two of the pieces share, as one ring."""
    every = {side for piece in pieces for side in sides(piece)}
    outer = [(a, b) for a, b in every if (b, a) not in every]
    following = dict(outer)
    ring = [min(following)]
    while len(ring) < len(outer):
        ring.append(following[ring[-1]])
    if len(set(ring)) < len(outer):
        raise InternalError("a fragment is not a simple polygon")
    return ring
