"""A polygon in fragments, with its skeleton."""

from collections.abc import Iterator
from importlib import import_module
from itertools import combinations
from typing import Any

import networkx as nx

from ...instances.polygons.outline import Outline, Point, coordinates, sides
from ...instances.polygons.pieces import Pieces
from ...models.polygons.decomposition import Decomposition
from .canvas import FAINT, GREY, INK, PALETTE, WHITE

_MOST_LABELS = 30


def paint(ax: Any, found: Decomposition) -> None:
    """Neighbouring fragments differ in colour. Unused cuts are faint, and the skeleton is dark."""
    drawn, pieces = import_module("matplotlib.collections"), found.pieces
    shapes = [coordinates(fragment) for fragment in found.fragments or [pieces.polygon]]
    colours = _colours(found.fragments) or [FAINT]
    ax.add_collection(drawn.PolyCollection(shapes, facecolors=colours, alpha=0.6, linewidths=0))
    cuts = [coordinates([point.centre, end]) for point in pieces.skeleton.points for end in point.contacts]
    ax.add_collection(drawn.LineCollection(cuts, colors=WHITE, linewidths=0.4, alpha=0.55))
    branches = [coordinates(pair) for pair in _branches(pieces)]
    ax.add_collection(drawn.LineCollection(branches, colors=INK, linewidths=0.6, alpha=0.7))
    centres = coordinates([point.centre for point in pieces.skeleton.points])
    ax.scatter([x for x, _ in centres], [y for _, y in centres], s=2.5, c=INK, linewidths=0, alpha=0.7)
    ax.add_collection(
        drawn.PolyCollection(shapes, facecolors="none", edgecolors=INK, linewidths=1.3, zorder=2.5)
    )
    if len(found.fragments) <= _MOST_LABELS:
        box = {"boxstyle": "round,pad=0.2", "facecolor": WHITE, "edgecolor": "none", "alpha": 0.85}
        for i, fragment in enumerate(found.fragments):
            ax.text(*_middle(fragment), str(i), ha="center", va="center", fontsize=8, bbox=box)
    ax.set_title(f"{found.headline}\narea bound {found.area_bound}", fontsize=10)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.tick_params(labelsize=7, colors=GREY)
    ax.spines[:].set_color(FAINT)


def _colours(fragments: tuple[Outline, ...]) -> list[str]:
    left_of = {side: i for i, fragment in enumerate(fragments) for side in sides(fragment)}
    library: Any = nx
    touching = library.empty_graph(len(fragments))
    touching.add_edges_from((i, left_of[b, a]) for (a, b), i in left_of.items() if (b, a) in left_of)
    colour = library.greedy_color(touching, "smallest_last")
    return [PALETTE[colour[i] % len(PALETTE)] for i in range(len(fragments))]


def _branches(pieces: Pieces) -> Iterator[tuple[Point, Point]]:
    """Skeleton points are neighbours if they border one piece."""
    centres = {point.centre for point in pieces.skeleton.points}
    for outline in pieces.outlines:
        yield from combinations([corner for corner in outline if corner in centres], 2)


def _middle(fragment: Outline) -> tuple[float, float]:
    shapely = import_module("shapely")
    point = shapely.Polygon(coordinates(fragment)).point_on_surface()
    return point.x, point.y
