"""`Draft`: what a parser found, and the rules that turn it into a networkx graph for every format alike."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from ...errors import InputError, counted, nearest
from ...graphs.labels import Label
from ...graphs.network import NxGraph
from ...numbers import Number, exact, show, simplest
from ..text import limits
from ..text.decimals import doubt_about
from ..text.source import Source
from .repeats import pair_off

Data: TypeAlias = dict[str, Any]
Edge: TypeAlias = tuple[Label, Label, Data, int | None]
"""The two ends, the attributes and the line."""

_COORDINATES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"), ("c_x", "c_y"), ("lng", "lat"))
_library: Any = nx


@dataclass
class Draft:
    """Nodes in node order and edges as listed.

    With `may_repeat`, an undirected file may list an edge from both of its ends. `unusable` holds, by
    ``node`` or ``edge`` and then by attribute, the message for a problem that tries to weigh by it.
    `row_numbers` are edge attributes that only count the rows. The last three fields are those of `Origin`.
    """

    source: Source
    directed: bool = False
    may_repeat: bool = True
    declares_nodes: bool = True
    nodes: dict[Label, Data] = field(default_factory=dict[Label, Data])
    edges: list[Edge] = field(default_factory=list[Edge])
    node_places: dict[Label, str | int | None] = field(default_factory=dict[Label, str | int | None])
    attributes: Data = field(default_factory=dict[str, Any])
    notes: list[str] = field(default_factory=list[str])
    unusable: dict[str, dict[str, str]] = field(default_factory=lambda: {"node": {}, "edge": {}})
    row_numbers: set[str] = field(default_factory=set[str])
    assumed_order: str | None = None
    key: str | None = None
    dropped: dict[Label, Data] = field(default_factory=dict[Label, Data])

    def count_from(self, first: int, n: int) -> None:
        self.nodes = {v: {} for v in range(first, first + n)}

    def declare(self, label: Label, data: Data, line: int | None) -> None:
        if label in self.nodes:
            raise self.source.error(line, f"node {label!r} is declared twice; remove or rename one")
        self.nodes[label] = data
        self.node_places[label] = line

    def connect(self, u: Label, v: Label, data: Data, line: int | None) -> None:
        """Add an edge between declared nodes."""
        for end in (u, v):
            if end not in self.nodes:
                hint = nearest(end, self.nodes) or "; declare it, or mend the edge"
                raise self.source.error(line, f"edge {u!r}-{v!r} ends at the undeclared node {end!r}{hint}")
        self.edges.append((u, v, data, line))

    def add_two_way(self, edges: Iterable[Edge]) -> None:
        """Add undirected edges to a file that may also hold arcs."""
        for u, v, data, line in edges:
            self.connect(u, v, data, line)
            if self.directed and u != v:
                self.edges.append((v, u, dict(data), line))
                self.source.note("the file mixes arcs and edges: each edge counts as two opposite arcs")

    def drop(self, labels: Iterable[Label]) -> None:
        """Leave out nodes and their edges."""
        self.dropped |= {label: self.nodes.pop(label) for label in dict.fromkeys(labels)}
        self.edges = [edge for edge in self.edges if edge[0] in self.nodes and edge[1] in self.nodes]

    def by_appearance(self) -> list[Label]:
        """The nodes as the edges first name them, and then those without edges."""
        return list(dict.fromkeys([*(end for edge in self.edges for end in edge[:2]), *self.nodes]))

    def symmetrize(self) -> None:
        """Make each pair of opposite arcs one edge with the mean of their numbers."""
        waiting: defaultdict[tuple[Label, Label], list[Data]] = defaultdict(list)
        kept: list[Edge] = []
        for edge in self.edges:
            u, v, data, _ = edge
            if u != v and waiting.get((v, u)):
                first = waiting[v, u].pop(0)
                first.update({key: _mean(first.get(key, given), given) for key, given in data.items()})
            else:
                waiting[u, v].append(data)
                kept.append(edge)
        if self.directed or len(kept) < len(self.edges):
            self.notes.append(
                "symmetrized: "
                f"{counted(len(self.edges) - len(kept), 'pair')} of opposite arcs became edges of their "
                "mean weight, and any other arc an edge of its own weight"
            )
        self.edges, self.directed, self.may_repeat = kept, False, False

    def finish(self, format: str) -> NxGraph:
        if len(self.nodes) > limits.MAX_NODES or len(self.edges) > limits.MAX_EDGES:
            self.source.require_size(None, len(self.nodes), len(self.edges))
        self._add_positions()
        self._find_unusable()
        appearance = self.by_appearance() if self.assumed_order else None
        origin = {
            "order": self.assumed_order,
            "appearance": appearance,
            "key": self.key,
            "dropped": self.dropped,
        }
        graph = self._simple_graph()
        if graph is None and not self.directed and self.may_repeat and pair_off(self):
            graph = self._simple_graph()
        if graph is None:
            graph = self._multigraph()
        graph.graph.update(self.attributes, format=format, reader_notes=[*self.source.notes, *self.notes])
        if any(origin.values()):
            graph.graph["reader_origin"] = {name: given for name, given in origin.items() if given}
        if any(self.unusable.values()):
            graph.graph["unusable"] = self.unusable
        return graph

    def _simple_graph(self) -> Any:
        """The graph, or None if it has parallel edges.

        It adopts our dictionaries: copying them through `add_edges_from` takes longer than parsing the file.
        """
        graph = _library.DiGraph() if self.directed else _library.Graph()
        graph._node.update(self.nodes)
        forward, backward = graph._adj, graph._pred if self.directed else graph._adj
        for side in (forward, backward)[: 1 + self.directed]:
            side.update({label: {} for label in self.nodes})
        for u, v, data, _ in self.edges:
            neighbours = forward[u]
            if v in neighbours:
                return None
            neighbours[v] = backward[v][u] = data
        return graph

    def _multigraph(self) -> Any:
        graph = _library.MultiDiGraph() if self.directed else _library.MultiGraph()
        graph.add_nodes_from(self.nodes.items())
        for u, v, data, _ in self.edges:
            graph.edges[u, v, graph.add_edge(u, v)].update(data)
        return graph

    def _add_positions(self) -> None:
        """Give nodes `pos` from a pair of attributes that are coordinates by name."""
        first = next(iter(self.nodes.values()), None) or {}
        names = {name.lower(): name for name in first}
        pair = next(((names[x], names[y]) for x, y in _COORDINATES if x in names and y in names), None)
        if pair is None or "pos" in first:
            return
        for data in self.nodes.values():
            x, y = (_as_number(data.get(name)) for name in pair)
            if x is not None and y is not None:
                data.setdefault("pos", (x, y))

    def _find_unusable(self) -> None:
        """Record where each attribute first fails as a weight, since the graph will not know its lines."""
        for label, data in self.nodes.items():
            for name, given in data.items():
                if (type(given) is not int or given < 0) and name not in self.unusable["node"]:
                    self._judge("node", name, given, (label,), self.node_places.get(label))
        for u, v, data, line in self.edges:
            for name, given in data.items():
                if (type(given) is not int or given < 0) and name not in self.unusable["edge"] and u != v:
                    self._judge("edge", name, given, (u, v), line)

    def _judge(self, kind: str, name: str, given: Any, ends: tuple[Label, ...], at: str | int | None) -> None:
        if given is None or (type(given) is Fraction and given.numerator >= 0):
            return
        try:
            if exact(given) >= 0:
                return
            fault = f"{show(exact(given))} is negative"
        except InputError as error:
            fault = (isinstance(given, str) and doubt_about(given)) or str(error)
        self.unusable[kind][name] = (
            f"{at if isinstance(at, str) else self.source.place(at)}: {name!r} of {kind} "
            f"{'-'.join(map(repr, ends))}: {fault}; mend it, choose another attribute with --{kind}-weight, "
            "or ignore weights with --unweighted"
        )


def attribute_name(name: str) -> str:
    """A name as the file has it, except that ``weight`` may come in any letter case."""
    return "weight" if name.strip().lower() == "weight" else name.strip()


def _as_number(given: object) -> Number | None:
    try:
        return exact(given)
    except InputError:
        return None


def _mean(first: object, second: object) -> object:
    """The mean of two weights. Where one is no weight it stays, so that the mean does not hide it."""
    if first == second:
        return first
    a, b = _as_number(first), _as_number(second)
    if a is None or a < 0:
        return first
    return second if b is None or b < 0 else simplest(Fraction(a + b, 2))
