"""`Network`: the immutable, exactly weighted graph that all of our own code works on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import networkx as nx

from ..errors import InputError, counted, nearest
from ..numbers import Number
from .labels import Json, Label, label_from_json, labels_to_json

if TYPE_CHECKING:
    NxGraph: TypeAlias = nx.Graph[Any]
else:
    NxGraph = nx.Graph

Neighbours: TypeAlias = tuple[tuple[tuple[int, Number], ...], ...]


def new_graph(*, directed: bool) -> Any:
    """An empty networkx graph."""
    return cast(Any, nx.DiGraph if directed else nx.Graph)()


@dataclass(frozen=True, eq=False)
class Origin:
    """What a reader knew about the nodes, and a solution file may depend on.

    order: the node order in words, if the file declared none; `appearance` is then that of first mention.
    key: the attribute that the nodes were labelled by.
    dropped: the nodes that were left out, with their attributes.
    """

    order: str | None = None
    appearance: Sequence[Label] = ()
    key: str | None = None
    dropped: Mapping[Label, Mapping[str, Any]] = field(default_factory=dict[Label, Any])


@dataclass(frozen=True)
class Network:
    """A simple graph on the positions 0..n-1, which are the node order.

    `nodes` holds the label of each position. `edges` is sorted, has no loops and no repeats, and has
    u < v unless the graph is directed. Only a user's problem can have negative weights. `node_sizes` is a
    second node weight for problems that have one. `node_data` keeps the other attributes, such as places.
    `node_loads` holds further node weights by their names, for a problem that balances several.
    """

    nodes: tuple[Label, ...]
    edges: tuple[tuple[int, int], ...]
    node_weights: tuple[Number, ...]
    edge_weights: tuple[Number, ...]
    directed: bool = False
    node_sizes: tuple[Number, ...] | None = None
    node_data: tuple[Mapping[str, Any], ...] = field(default=(), compare=False, repr=False)
    node_loads: tuple[tuple[str, tuple[Number, ...]], ...] = ()
    origin: Origin = field(default=Origin(), compare=False, repr=False)

    @classmethod
    def of(
        cls,
        n: int,
        edges: Iterable[tuple[int, int]],
        *,
        edge_weights: Iterable[Number] | None = None,
        node_weights: Iterable[Number] | None = None,
        directed: bool = False,
    ) -> "Network":
        """A network labelled 0..n-1 from distinct edges in any order. Weights default to 1."""
        pairs = [(u, v) if directed or u < v else (v, u) for u, v in edges]
        lengths: Iterable[Number] = [1] * len(pairs) if edge_weights is None else edge_weights
        ends, costs = zip(*sorted(zip(pairs, lengths, strict=True)), strict=True) if pairs else ((), ())
        weights = (1,) * n if node_weights is None else tuple(node_weights)
        return cls(tuple(range(n)), ends, weights, costs, directed)

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.edges)

    @cached_property
    def index(self) -> Mapping[Label, int]:
        """The position of each label."""
        return {label: position for position, label in enumerate(self.nodes)}

    @cached_property
    def edge_index(self) -> Mapping[tuple[Label, Label], int]:
        """The position of each edge, as the pair of labels that networkx lists for it."""
        return {(self.nodes[u], self.nodes[v]): position for position, (u, v) in enumerate(self.edges)}

    @cached_property
    def weighted_edges(self) -> tuple[tuple[int, int, Number], ...]:
        """Each edge as (u, v, weight)."""
        return tuple([(u, v, w) for (u, v), w in zip(self.edges, self.edge_weights, strict=True)])

    @cached_property
    def arcs(self) -> tuple[tuple[int, int, Number], ...]:
        """Each arc as (tail, head, weight), sorted. An undirected edge is two arcs."""
        if self.directed:
            return self.weighted_edges
        return tuple(sorted([*self.weighted_edges, *((v, u, w) for u, v, w in self.weighted_edges)]))

    @cached_property
    def neighbours(self) -> Neighbours:
        """For each node, (head, weight) of the arcs that leave it, in node order."""
        return self._lists(forward=True, backward=not self.directed)

    @cached_property
    def predecessors(self) -> Neighbours:
        """For each node, (tail, weight) of the arcs that enter it, in node order."""
        return self._lists(forward=False, backward=True) if self.directed else self.neighbours

    def _lists(self, *, forward: bool, backward: bool) -> Neighbours:
        lists: list[list[tuple[int, Number]]] = [[] for _ in self.nodes]
        for (u, v), w in zip(self.edges, self.edge_weights, strict=True):
            if forward:
                lists[u].append((v, w))
            if backward:
                lists[v].append((u, w))
        return tuple(map(tuple, lists))

    def pieces(self, group_of: Sequence[object] | None = None) -> list[list[int]]:
        """The connected components, ignoring direction and any edge between two groups."""
        root = list(range(self.n))

        def top(v: int) -> int:
            while root[v] != v:
                root[v] = root[root[v]]
                v = root[v]
            return v

        for u, v in self.edges:
            if group_of is None or group_of[u] == group_of[v]:
                root[top(v)] = top(u)
        found: dict[int, list[int]] = {}
        for v in range(self.n):
            found.setdefault(top(v), []).append(v)
        return list(found.values())

    @cached_property
    def json_labels(self) -> Mapping[Label, Json]:
        """How each label is written in JSON."""
        return dict(zip(self.nodes, labels_to_json(self.nodes), strict=True))

    @cached_property
    def _spellings(self) -> Mapping[Label, Label]:
        found: dict[Label, Label] = {str(label): label for label in self.nodes}
        found.update((label_from_json(written), label) for label, written in self.json_labels.items())
        return found

    def spelt(self, given: object) -> Label:
        """The label meant by a label, its JSON form or its text. An unknown one comes back hashable."""
        as_it_is = type(given) in (int, str) or (isinstance(given, Fraction) and given in self.index)
        key = given if as_it_is else label_from_json(given)
        if key in self.index:
            return self.nodes[self.index[key]]
        return self._spellings.get(key, self._spellings.get(str(key), key))

    def find(self, given: object) -> Label:
        """Like `spelt`, but an unknown node is an error that offers the nearest names."""
        label = self.spelt(given)
        if label not in self.index:
            raise InputError(self.unknown(label))
        return label

    def unknown(self, label: Label) -> str:
        """The message for a label that is no node."""
        hint = nearest(label, self.nodes) if isinstance(label, str) else ""
        span = f" (its nodes run from {self.nodes[0]!r} to {self.nodes[-1]!r})"
        return f"the graph has no node {label!r}{hint or span}"

    def summary(self, *, in_full: bool = False) -> str:
        """A small network in full, with each weight other than 1 after a colon; a larger one by its size."""
        if (self.n > 20 or self.m > 60) and not in_full:
            return f"{counted(self.n, 'node')}, {counted(self.m, 'edge')}"

        def weighed(name: Label, weight: Number) -> str:
            return str(name) if weight == 1 else f"{name}:{weight}"

        link = "->" if self.directed else "-"
        edges = map(weighed, (f"{x}{link}{y}" for x, y in self.edge_index), self.edge_weights)
        columns = [("sizes", self.node_sizes), *self.node_loads]
        return "; ".join(
            [
                f"nodes {' '.join(map(weighed, self.nodes, self.node_weights))}",
                f"edges {' '.join(edges) or 'none'}",
                *(f"{name} {' '.join(map(str, column))}" for name, column in columns if column is not None),
            ]
        )

    def to_networkx(self) -> NxGraph:
        """A new networkx graph with the same labels and order, and the attribute ``weight`` throughout."""
        graph = new_graph(directed=self.directed)
        labels = self.nodes
        for v, label in enumerate(labels):
            graph.add_node(label)
            data = graph.nodes[label]
            if self.node_data:
                data.update(self.node_data[v])
            data["weight"] = self.node_weights[v]
            if self.node_sizes is not None:
                data["size"] = self.node_sizes[v]
            for name, column in self.node_loads:
                data[name] = column[v]
        for (u, v), w in zip(self.edges, self.edge_weights, strict=True):
            graph.add_edge(labels[u], labels[v], weight=w)
        return graph
