"""Drawing nodes and edges of one network on one pair of axes."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from importlib import import_module
from itertools import islice
from typing import Any

from ...instances.graphs.network import Network
from ...instances.numbers import Number, show
from ...instances.solutions.partition import Partition
from . import regions
from .layout import Point

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
ORANGE, SKY, GREEN, YELLOW, BLUE, VERMILION, PURPLE = PALETTE = (
    "#E69F00",
    "#56B4E9",
    "#009E73",
    "#F0E442",
    "#0072B2",
    "#D55E00",
    "#CC79A7",
)
_PART_COLOURS = (*PALETTE, "#999999", "#882255", "#999933", "#332288", "#99DDCC")
"""Further colours are from Tol's schemes. Their number shares no factor with that of the markers."""

INK, GREY, FAINT, WHITE = "#1A1A1A", "#8C8C8C", "#D4D4D4", "#FFFFFF"

_BOX = {"boxstyle": "round,pad=0.15", "fc": WHITE, "ec": "none", "alpha": 0.85}
_MARKERS = "osDhp"
_MOST_LABELS = 80
_MOST_KEYS = 24
_MESH_NODES = 1000


class Canvas:
    """Nodes are given by position. `beside` is a canvas whose part colours this one follows.

    Where the nodes are polygons and stand in their own places, the map lies below the graph.
    """

    def __init__(
        self, ax: Any, network: Network, places: Sequence[Point], beside: "Canvas | None" = None
    ) -> None:
        self.ax, self.network, self.places = ax, network, places
        self.style_of: list[int] = [] if beside is None else beside.style_of
        self._labelled = network.n <= _MOST_LABELS and not _crowded(places)
        self._short = all(len(str(label)) <= 3 for label in network.nodes)
        roomy = self._labelled and self._short
        self._diameter = (
            min(20, max(13, 100 / network.n**0.5)) if roomy else min(12, max(1.5, 150 / network.n**0.5))
        )
        self._line = min(1.4, max(0.3, 22 / math.sqrt(network.m + 1)))
        self._fill = [WHITE] * network.n
        polygons = regions.polygons_of(network)
        self._map = polygons if polygons and regions.inner_points(polygons) == list(places) else []
        self._mesh = network.n >= _MESH_NODES
        self._style_of_part: dict[int, int] = {}
        self._keys: tuple[str, list[Any]] | None = None
        cut = "black" if self._mesh else "dashed"
        self.cut_legend = "heavy lines divide the parts" if self._map else f"{cut} edges are cut"
        if self._map:
            regions.fill(ax, self._map, facecolors="none", edgecolors=FAINT, linewidths=self._line)

    def edges(
        self,
        pairs: Iterable[Sequence[int]],
        colour: str,
        width: float = 1,
        *,
        dashed: bool = False,
        arrows: bool | None = None,
    ) -> None:
        """Later calls lie on top of earlier ones."""
        segments = [(self.places[u], self.places[v]) for u, v in pairs]
        style = {
            "linewidth": width * self._line,
            "linestyle": (0, (3, 2)) if dashed else "solid",
            "color": colour,
        }
        if (self.network.directed if arrows is None else arrows) and len(segments) <= 300:
            arrow = import_module("matplotlib.patches").FancyArrowPatch
            gap = self._diameter / 2
            for tail, head in segments:
                self.ax.add_patch(
                    arrow(
                        tail,
                        head,
                        arrowstyle="-|>",
                        mutation_scale=9,
                        shrinkA=gap,
                        shrinkB=gap,
                        zorder=1,
                        **style,
                    )
                )
        else:
            lines = import_module("matplotlib.collections").LineCollection(segments, zorder=1, **style)
            self.ax.add_collection(lines)

    def nodes(self, members: Iterable[int], colour: str, marker: str = "o") -> None:
        chosen = list(members)
        for v in chosen:
            self._fill[v] = colour
        size = (self._diameter * {"s": 0.9, "D": 0.8}.get(marker, 1)) ** 2
        self._scatter(
            chosen, s=size, color=colour, marker=marker, edgecolors=INK, linewidths=min(0.6, size / 100)
        )

    def rings(self, members: Iterable[int], colour: str = INK, scale: float = 1) -> None:
        size = (self._diameter + 7 * scale) ** 2
        self._scatter(list(members), s=size, facecolors="none", edgecolors=colour, linewidths=1.6 * scale)

    def tag(self, v: int, text: str) -> None:
        """A ring and a word that single out a node."""
        self.rings([v])
        self._text(self.places[v], text, (0, self._diameter / 2 + 11), 9, fontweight="bold", bbox=_BOX)

    def parts(self, partition: Partition | None, *, mark_cut: bool = True) -> None:
        """Each part in a colour and shape of its own, and the edges between parts dashed."""
        network = self.network
        part_of = [-1] * network.n if partition is None else partition.locate(network)[0]
        styles = self._style_of_part = self._styles(part_of)
        self.style_of = [styles.get(part, -1) for part in part_of]
        if self._map and partition is not None:
            self._districts()
            return
        if self._mesh and partition is not None:
            self._coloured_mesh(mark_cut)
            return
        self.edges((e for e in network.edges if part_of[e[0]] == part_of[e[1]]), GREY if mark_cut else FAINT)
        cut = (e for e in network.edges if part_of[e[0]] != part_of[e[1]])
        self.edges(cut, INK if mark_cut else FAINT, 1.4 if mark_cut else 1, dashed=mark_cut)
        cycle = len(_PART_COLOURS) * len(_MARKERS)
        groups: dict[int, list[int]] = {}
        for v, style in enumerate(self.style_of):
            groups.setdefault(style % cycle if style >= 0 else -1, []).append(v)
        for style, members in groups.items():
            self.nodes(members, _colour(style), _marker(style))

    def _coloured_mesh(self, mark_cut: bool) -> None:
        """Nodes would hide the edges, so they shrink. Edges take their part's colour, under the cut."""
        style_of, inside = self.style_of, dict[int, list[Sequence[int]]]()
        for u, v in self.network.edges:
            inside.setdefault(style_of[u] if style_of[u] == style_of[v] else -1, []).append((u, v))
        cut = inside.pop(-1, [])
        colours = [_colour(style) for style in style_of]
        self._scatter(list(range(self.network.n)), s=self._diameter**2 / 3, color=colours, linewidths=0)
        for style, edges in inside.items():
            self.edges(edges, _colour(style), 2, arrows=False)
        points = min(2.2, max(0.4, self.network.m / (8 * len(cut) + 1))) if mark_cut else 0.4  # Thin if many.
        self.edges(cut, INK if mark_cut else FAINT, points / self._line, arrows=False)
        self.ax.collections[-1].set(zorder=2.5 if mark_cut else 0.5, capstyle="round")

    def legend(self, title: str, texts: Mapping[int, str]) -> None:
        """After `parts`: a key for the parts at these positions, of which only the first few are shown."""
        key = import_module("matplotlib.lines").Line2D
        keys: list[Any] = []
        for part, text in islice(texts.items(), _MOST_KEYS - (len(texts) > _MOST_KEYS)):
            style = self._style_of_part.get(part, -1)
            shape = {"marker": "s" if self._map or self._mesh else _marker(style), "mfc": _colour(style)}
            keys.append(key([], [], linestyle="", mec=INK, mew=0.5, ms=7, label=plain(text), **shape))
        if len(keys) < len(texts):
            keys.append(key([], [], linestyle="", label=f"and {len(texts) - len(keys):,} more"))
        self._keys = (plain(title), keys) if keys else None
        if (self._map or self._mesh) and len(_PART_COLOURS) < len(texts) <= _MOST_LABELS:
            for part in texts.keys() & self._style_of_part.keys():  # Colours repeat, and there are no shapes.
                self._name_part(self._style_of_part[part], texts[part].partition(":")[0])

    def _name_part(self, style: int, name: str) -> None:
        """At the node that is nearest to its centre."""
        own = [place for place, other in zip(self.places, self.style_of, strict=True) if other == style]
        centre = [sum(axis) / len(own) for axis in zip(*own, strict=True)]
        self._text(min(own, key=lambda place: math.dist(place, centre)), name, (0, 0), 8, bbox=_BOX)

    def _districts(self) -> None:
        """The polygons in their parts' colours, and each part outlined."""
        self._fill = list(map(_colour, self.style_of))
        regions.fill(self.ax, self._map, facecolors=self._fill, edgecolors=FAINT, linewidths=self._line / 2)
        members: dict[int, list[Any]] = {}
        for style, polygon in zip(self.style_of, self._map, strict=True):
            members.setdefault(style, []).append(polygon)
        regions.fill(
            self.ax, map(regions.union, members.values()), facecolors="none", edgecolors=INK, linewidths=1.6
        )

    def _styles(self, part_of: list[int]) -> dict[int, int]:
        """A part takes the style of the neighbouring picture's part that it overlaps most."""
        styles: dict[int, int] = {}
        taken: set[int] = set()
        for (part, style), _ in Counter(zip(part_of, self.style_of, strict=False)).most_common():
            if min(part, style) >= 0 and part not in styles and style not in taken:
                styles[part] = style
                taken.add(style)
        free = (style for style in range(2 * len(part_of)) if style not in taken)
        return styles | {part: next(free) for part in sorted(set(part_of) - {-1} - styles.keys())}

    def finish(self, title: str, captions: Sequence[str]) -> None:
        """Add the labels, the weights where the graph is small enough to read them, and the headings."""
        network = self.network
        for v, label in enumerate(network.nodes if self._labelled else ()):
            if self._short:
                ink = WHITE if self._fill[v] in (BLUE, GREEN, VERMILION, *_PART_COLOURS[8:11]) else INK
                self._text(self.places[v], str(label), (0, 0), min(9, self._diameter * 0.48), color=ink)
            else:
                self._text(self.places[v], str(label)[:24], (0, -self._diameter / 2 - 5), 6.5)
        if network.n <= 16 and _varied(network.node_weights):
            for place, weight in zip(self.places, network.node_weights, strict=True):
                self._text(
                    place,
                    f"w={brief(weight)}",
                    (0, -self._diameter / 2 - (7 if self._short else 14)),
                    7.5,
                    bbox=_BOX,
                )
        if network.m <= 30 and _varied(network.edge_weights):
            box = {"boxstyle": "round,pad=0.1", "fc": WHITE, "ec": "none"}
            for u, v, weight in network.weighted_edges:
                (x, y), (far_x, far_y) = self.places[u], self.places[v]
                self._text(
                    (0.6 * x + 0.4 * far_x, 0.6 * y + 0.4 * far_y), brief(weight), (0, 0), 7.5, bbox=box
                )
        ax = self.ax
        ax.set(xticks=[], yticks=[], frame_on=False)
        ax.set_aspect(regions.aspect(self._map) if self._map else "equal", adjustable="datalim")
        ax.margins(0.12 if network.n <= 16 else 0.05)
        ax.autoscale_view()
        ax.set_title(plain(title), fontsize=11, parse_math=False)
        columns = int(ax.get_position().width * ax.figure.get_figwidth() * 17)
        wrapped = (textwrap.fill(plain(caption), max(30, columns)) for caption in captions)
        ax.set_xlabel("\n".join(wrapped), fontsize=8.5, color="#444444", parse_math=False)
        if self._keys is not None:
            self._place_legend(*self._keys, columns)

    def _place_legend(self, title: str, keys: list[Any], columns: int) -> None:
        """Below the caption, in as many columns as fit."""
        lines = self.ax.get_xlabel().count("\n") + 1
        across = max(1, min(len(keys), columns // (max(len(key.get_label()) for key in keys) + 7)))
        legend = self.ax.legend(
            handles=keys,
            title=textwrap.fill(title, max(30, columns)),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=1.3 * lines + 0.6,
            ncols=math.ceil(len(keys) / math.ceil(len(keys) / across)),
            frameon=False,
            fontsize=8.5,
            title_fontsize=8.5,
            handletextpad=0.1,
            columnspacing=1,
        )
        for text in (legend.get_title(), *legend.get_texts()):
            text.set_parse_math(False)

    def _scatter(self, members: list[int], **style: Any) -> None:
        self.ax.scatter(
            [self.places[v][0] for v in members], [self.places[v][1] for v in members], zorder=2, **style
        )

    def _text(self, place: Point, text: str, offset: tuple[float, float], size: float, **style: Any) -> None:
        where = {"xytext": offset, "textcoords": "offset points", "ha": "center", "va": "center"}
        self.ax.annotate(plain(text), place, fontsize=size, zorder=3, parse_math=False, **where, **style)


def _colour(style: int) -> str:
    return _PART_COLOURS[style % len(_PART_COLOURS)] if style >= 0 else WHITE


def _marker(style: int) -> str:
    return _MARKERS[max(style, 0) % len(_MARKERS)]


def _crowded(places: Sequence[Point]) -> bool:
    """Whether a quarter of the nodes would have their labels under a neighbour's."""
    extent = max(max(axis) - min(axis) for axis in zip(*places, strict=True))
    close = sum(sum(math.dist(here, there) < extent / 45 for there in places) > 1 for here in places)
    return close > max(4, len(places) / 4)


def brief(weight: Number) -> str:
    text = show(weight)
    return text if len(text) <= 9 else f"≈{Decimal(weight.numerator) / weight.denominator:.4g}"


def _varied(weights: Sequence[Number]) -> bool:
    return any(weight != 1 for weight in weights)


def plain(text: str) -> str:
    """SVG cannot hold control characters."""
    return "".join(character if character.isprintable() else "?" for character in text)
