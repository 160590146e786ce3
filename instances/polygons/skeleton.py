"""A discrete, pruned skeleton of a simple polygon, with the contact points of each skeleton point.

The skeleton, or medial axis, holds the centres of the largest discs inside the polygon. Here the outline is
sampled, and the candidates lie on the samples' Voronoi diagram, with their nearest samples as contacts. They
are thinned and pruned, and a cut that would leave the polygon or cross another is dropped.

Floating point only chooses the cuts. Their ends are exact, and every sample lies exactly on the outline.

Reference: Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs", section 2.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from typing import Any, NamedTuple

from ..errors import InputError, NotApplicable
from ..numbers import Number, show, simplest
from ..support.clock import checkpoint
from .outline import Outline, Point, area_of, perimeter_of, require_shapely, sides

np: Any = import_module("numpy")

MOST_SAMPLES = 200_000
"""The longest outline, in units of the resolution."""
_ROUNDNESS = 1.1
"""An outline within this many inradii of the centre counts as a disc, whose skeleton is one point. Otherwise
a slight unevenness would turn that point into a tree whose branches allow few cuts."""


@dataclass(frozen=True)
class SkeletonPoint:
    """A point inside the polygon. A cut may run from it to each of its two or more contacts."""

    centre: Point
    contacts: tuple[Point, ...]


@dataclass(frozen=True)
class Skeleton:
    """`boundary` is the outline with the contacts as further corners. Points come widest first."""

    boundary: Outline
    points: tuple[SkeletonPoint, ...]
    resolution: Number


class _Candidate(NamedTuple):
    """`contacts` are indices of samples. A larger `rank` wins where two candidates are in conflict."""

    centre: tuple[float, float]
    contacts: Sequence[int]
    rank: float


def skeleton_of(outline: Outline, resolution: Number) -> Skeleton:
    """Skeleton points about `resolution` apart, whose cuts stay inside the polygon and do not cross.

    A branch is pruned if it covers less area than a strip of that width across the polygon's widest place.

    >>> found = skeleton_of(((0, 0), (6, 0), (6, 2), (0, 2)), 1)
    >>> min(found.points, key=lambda point: abs(point.centre[0] - 3))
    SkeletonPoint(centre=(3, 1), contacts=((3, 0), (3, 2)))
    """
    shapely, perimeter = require_shapely(), perimeter_of(outline)
    if Fraction(perimeter) / resolution > MOST_SAMPLES:
        raise InputError(
            f"at the resolution {show(resolution)} the outline has more than {MOST_SAMPLES:,} samples: "
            f"give a resolution above {perimeter / MOST_SAMPLES:.3g}"
        )
    if resolution >= perimeter:
        return Skeleton(outline, (), resolution)
    width = min(resolution, area_of(outline) / Fraction(perimeter))
    grid = Fraction(10) ** (math.floor(math.log10(width)) - 3)
    samples = list(_samples(outline, resolution, grid))
    # From here on the resolution is 1, and the origin is a point of the grid near the polygon.
    origin, step = [c // grid * grid for c in outline[0]], float(grid / resolution)
    ring = local_coordinates(samples, origin, resolution)
    inradius = inradius_of(outline) / resolution
    # Cuts keep this distance, so that they stay apart when their ends are written as floats.
    margin = max(step / 1000, 1e-15 * max(abs(c) for point in outline for c in point) / resolution)
    if margin > width / resolution / 10:
        raise NotApplicable(
            "the polygon is too thin, or too far from (0, 0), for floats to tell its cuts apart: "
            "move it nearer to (0, 0), or give a coarser resolution"
        )

    polygon = shapely.Polygon(ring)
    shapely.prepare(polygon)
    candidates = [
        item._replace(centre=tuple(round(c / step) * step for c in item.centre))
        for item in _thinned(_on_voronoi_diagram(ring, polygon, inradius), ring)
    ]
    candidates = _pruned(_within(candidates, ring, margin), ring, 2 * inradius)
    points: list[SkeletonPoint] = []
    for centre, contacts, _ in _uncrossed(candidates, ring, margin):
        x, y = (simplest(start + round(c / step) * grid) for start, c in zip(origin, centre, strict=True))
        points.append(SkeletonPoint((x, y), tuple(samples[i] for i in contacts)))
    needed = {*outline, *(contact for point in points for contact in point.contacts)}
    return Skeleton(tuple(p for p in samples if p in needed), tuple(points), resolution)


def local_coordinates(points: Sequence[Point], origin: Sequence[Number], unit: Number) -> Any:
    """An array of floats that loses nothing to the polygon's size or its distance from (0, 0)."""
    return np.array([(float(x - origin[0]), float(y - origin[1])) for x, y in points]) / float(unit)


def inradius_of(outline: Outline) -> float:
    """About the radius of the largest disc inside."""
    shapely, perimeter = require_shapely(), Fraction(perimeter_of(outline))
    polygon = shapely.Polygon(local_coordinates(outline, outline[0], perimeter))
    return max(shapely.maximum_inscribed_circle(polygon).length, polygon.area) * float(perimeter)


def _samples(outline: Outline, resolution: Number, grid: Fraction) -> Iterator[Point]:
    """The corners, and points at most `resolution` apart between them. Decimal corners give decimals."""
    for (x, y), (u, v) in sides(outline):
        checkpoint()
        yield x, y
        dx, dy = u - x, v - y
        count = math.ceil(math.hypot(dx / resolution, dy / resolution))
        even = dx % (count * grid) == dy % (count * grid) == 0
        for k in range(1, count):
            share = Fraction(k, count) if even else round(Fraction(k, count), len(str(count)) + 1)
            yield simplest(x + share * dx), simplest(y + share * dy)


def _on_voronoi_diagram(ring: Any, polygon: Any, inradius: float) -> list[_Candidate]:
    """The diagram's vertices inside the polygon, the narrowest place of each edge, and points along it."""
    travelled = np.cumsum(np.hypot(*(ring - np.roll(ring, 1, axis=0)).T))
    sites = np.unique(np.floor(4 * travelled), return_index=True)[1]  # Of crowded corners, one is enough.
    if len(sites) < 4:
        return []
    mesh = import_module("scipy.spatial").Delaunay(ring[sites], qhull_options="QJ Qbb")
    triangles, shapely = sites[mesh.simplices], require_shapely()
    centres = _circumcentres(ring[triangles])
    inside = shapely.contains_xy(polygon, *centres.T)
    radii = np.hypot(*(centres - ring[triangles[:, 0]]).T)
    found = list(map(_Candidate, *(column[inside].tolist() for column in (centres, triangles, radii))))

    # A Voronoi edge joins the centres of two triangles, and its contacts are the ends of their common side.
    one, corner = np.nonzero(mesh.neighbors > np.arange(len(triangles))[:, None])
    other = mesh.neighbors[one, corner]
    pairs = np.stack([triangles[one, corner - 1], triangles[one, corner - 2]], axis=1)
    start, end, middle = centres[one], centres[other], ring[pairs].mean(axis=1)
    chord = np.hypot(*(ring[pairs[:, 0]] - ring[pairs[:, 1]]).T)
    narrowest = (np.sum((start - middle) * (end - middle), axis=1) < -1e-9) & (np.diff(pairs)[:, 0] ** 2 > 1)
    narrowest &= shapely.contains_xy(polygon, *middle.T)
    # These outrank their neighbours, as their two cuts make one straight line.
    found += map(_Candidate, *(column[narrowest].tolist() for column in (middle, pairs, chord / 2 + 0.5)))
    steps = np.where(inside[one] & inside[other], np.hypot(*(end - start).T) * chord / inradius / 2, 0)
    for e in np.flatnonzero(steps > 1):
        for point in np.linspace(start[e], end[e], math.ceil(steps[e]) + 1)[1:-1].tolist():
            if shapely.contains_xy(polygon, *point):
                found.append(_Candidate(point, pairs[e].tolist(), math.dist(point, ring[pairs[e, 0]])))
    return found


def _circumcentres(triangles: Any) -> Any:
    """Not a number for a flat triangle."""
    a, b, c = (triangles @ np.array([1, 1j])).T
    b, c = b - a, c - a
    twice_area = (b.conj() * c).imag
    with np.errstate(invalid="ignore"):
        offset = 0.5j * (b * abs(c) ** 2 - c * abs(b) ** 2) / np.where(twice_area == 0, np.nan, twice_area)
    return np.stack([(a + offset).real, (a + offset).imag], axis=1)


def _thinned(candidates: list[_Candidate], ring: Any) -> list[_Candidate]:
    """By falling rank, each candidate takes over the contacts of those close to it, which are dropped."""
    if not candidates:
        return []
    candidates = sorted(candidates, key=lambda item: -item.rank)
    widest = candidates[0]
    distances = np.hypot(*(ring - widest.centre).T)
    if distances.max() <= _ROUNDNESS * distances.min():
        return [widest._replace(contacts=range(len(ring)))]
    tree = import_module("scipy.spatial").KDTree([item.centre for item in candidates])
    free, kept = np.ones(len(candidates), dtype=bool), list[_Candidate]()
    for i, item in enumerate(candidates):
        if free[i]:
            checkpoint()
            reach = min(0.75, math.dist(item.centre, ring[item.contacts[0]]))
            near: list[int] = [j for j in tree.query_ball_point(item.centre, reach) if free[j]]
            free[near] = False
            kept.append(item._replace(contacts=sorted({c for j in near for c in candidates[j].contacts})))
    return kept


def _cuts(candidates: Sequence[_Candidate], ring: Any) -> tuple[Any, Any, Any]:
    """For each cut, the index of its candidate, its contact, and its segment."""
    pairs = [(i, contact) for i, item in enumerate(candidates) for contact in item.contacts]
    owner, contact = np.array(pairs, dtype=int).reshape(-1, 2).T
    centres = np.array([item.centre for item in candidates]).reshape(-1, 2)
    return owner, contact, require_shapely().linestrings(np.stack([centres[owner], ring[contact]], axis=1))


def _within(candidates: list[_Candidate], ring: Any, margin: float) -> list[_Candidate]:
    """Without the cuts that come near the outline anywhere but at their contact."""
    shapely, (owner, contact, cuts) = require_shapely(), _cuts(candidates, ring)
    tree = shapely.STRtree(shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)))
    cut, side = tree.query(cuts, "dwithin", distance=margin)
    checkpoint()
    astray = cut[(contact[cut] - side) % len(ring) > 1]
    astray = [*astray, *tree.query(shapely.get_point(cuts, 0), "dwithin", distance=margin)[0]]
    dropped = set(zip(owner[astray].tolist(), contact[astray].tolist(), strict=True))
    return [
        item._replace(contacts=[c for c in item.contacts if (i, c) not in dropped])
        for i, item in enumerate(candidates)
    ]


def _pruned(candidates: list[_Candidate], ring: Any, least: float) -> list[_Candidate]:
    """Nearest first, keep each contact whose cut leaves an area of `least` on both of its sides."""
    (xs, ys), (us, vs) = ring.T, np.roll(ring, -1, axis=0).T
    swept, corners = [0.0, *np.cumsum(xs * vs - us * ys).tolist()], ring.tolist()

    def between(centre: tuple[float, float], i: int, j: int) -> float:
        (x, y), (a, b), (c, d) = centre, corners[i], corners[j]
        return (swept[j] - swept[i] + swept[-1] * (j <= i) + c * y - x * d + x * b - a * y) / 2

    found: list[_Candidate] = []
    for centre, contacts, rank in candidates:
        checkpoint()
        kept: list[int] = []
        for _, c in sorted((math.dist(centre, corners[c]), c) for c in contacts):
            at = bisect(kept, c)
            if not kept or least <= min(
                between(centre, kept[at - 1], c), between(centre, c, kept[at % len(kept)])
            ):
                kept.insert(at, c)
        if len(kept) > 1:
            found.append(_Candidate(centre, kept, rank))
    return found


def _uncrossed(candidates: list[_Candidate], ring: Any, margin: float) -> Iterator[_Candidate]:
    """In order, each candidate with those of its cuts that meet no earlier cut, if two or more are left."""
    owner, contact, cuts = _cuts(candidates, ring)
    late, early = require_shapely().STRtree(cuts).query(cuts, "dwithin", distance=margin)
    crossing = (owner[early] < owner[late]) & (contact[early] != contact[late])
    rivals: dict[int, list[int]] = defaultdict(list)
    for cut, rival in zip(late[crossing].tolist(), early[crossing].tolist(), strict=True):
        rivals[cut].append(rival)
    made, first = set[int](), 0
    for item in candidates:
        free = {cut: c for cut, c in enumerate(item.contacts, first) if made.isdisjoint(rivals[cut])}
        first += len(item.contacts)
        if len(free) > 1:
            made.update(free)
            yield item._replace(contacts=list(free.values()))
