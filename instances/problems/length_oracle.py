"""`LengthOracle`: all that an online algorithm for shortest path discovery may see."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias, cast

import networkx as nx

from ..definition.options import at_least_one
from ..errors import InputError, counted
from ..graphs.labels import Label
from ..graphs.network import Network, NxGraph
from ..numbers import Number, NumberLike, exact
from ..support.clock import checkpoint

Length: TypeAlias = Number | float
"""An exact number, or ``math.inf`` for an edge that cannot be used."""


class LengthOracle:
    """Reveals the length of an edge on request, as ``oracle(u, v)``, and counts the edges that it revealed.

    `measure` is any function of two nodes, such as a ping. It gives a length, or ``math.inf`` for an edge
    that turns out to be blocked, and it is called at most once for each edge. If it raises, all earlier
    answers are kept: run the algorithm again on the same oracle, or hand `known` to a new one.

    `graph` is a networkx graph, whose weights are ignored, or just the nodes of a complete graph, or their
    number. `directed` says that such a complete graph has two arcs for each pair.

    An algorithm reads `source`, `target`, `alpha`, `nodes` and the weightless `graph`.

    >>> oracle = LengthOracle(lambda u, v: (u - v) ** 2, range(4), source=0, target=3)
    >>> oracle(0, 2), oracle(2, 0), oracle.queries
    (4, 4, 1)
    >>> nx.shortest_path(oracle.graph, oracle.source, oracle.target, weight=oracle)
    [0, 1, 2, 3]
    """

    def __init__(
        self,
        measure: Callable[[Any, Any], NumberLike],
        graph: NxGraph | Network | Iterable[Label] | int,
        source: Label,
        target: Label,
        *,
        alpha: NumberLike = 1,
        directed: bool = False,
        known: Mapping[tuple[Any, Any], NumberLike] | None = None,
    ) -> None:
        if not callable(measure):
            raise InputError(f"expected a function from two nodes to a length, got {measure!r:.60}")
        self._measure = measure
        self._shape, self.complete = _shape(graph, directed)
        self.nodes, self.directed = self._shape.nodes, self._shape.directed
        self.source, self.target = self._shape.find(source), self._shape.find(target)
        try:
            self.alpha = at_least_one(alpha)
        except InputError as error:
            raise InputError(f"alpha: {error}") from None
        self._answers: dict[int, Length] = {}
        for (u, v), length in (known or {}).items():
            if not self.is_known(u, v):
                self._answers[self._key(*self._edge(u, v))] = _checked(length, u, v)

    def __call__(self, u: Label, v: Label, data: object = None, /) -> Length:
        """The exact length of an edge. From a node to itself it is 0, which costs no query.

        The idle third argument lets networkx use the oracle as ``weight``.
        """
        a, b = self._edge(u, v)
        return 0 if a == b else exact_length(self.ask(a, b))

    @property
    def queries(self) -> int:
        """How many distinct edges have been uncovered."""
        return len(self._answers)

    @property
    def uncovered(self) -> tuple[tuple[Label, Label], ...]:
        """Those edges, in the order of asking."""
        nodes, n = self.nodes, len(self.nodes)
        return tuple([(nodes[key // n], nodes[key % n]) for key in self._answers])

    @property
    def known(self) -> dict[tuple[Label, Label], Length]:
        """Their lengths. An undirected edge is listed once, with its ends in node order."""
        return dict(zip(self.uncovered, map(exact_length, self._answers.values()), strict=True))

    def is_known(self, u: Label, v: Label) -> bool:
        """Whether asking for this edge would cost nothing."""
        a, b = self._edge(u, v)
        return a == b or self._key(a, b) in self._answers

    @cached_property
    def graph(self) -> NxGraph:
        """The nodes and the edges that exist, as a networkx graph without lengths."""
        graph = cast(Any, nx.DiGraph() if self.directed else nx.Graph())
        nodes = self.nodes
        graph.add_nodes_from(nodes)
        graph.add_edges_from((x, nodes[v]) for u, x in enumerate(nodes) for v in self.heads(u) if v != u)
        return graph

    def __repr__(self) -> str:
        ends = f"from {self.source!r} to {self.target!r}, alpha={self.alpha}"
        return (
            f"<{type(self).__name__}: {counted(len(self.nodes), 'node')}, {ends}, {self.queries} uncovered>"
        )

    # Our own algorithms work on positions in node order.

    @property
    def ends(self) -> tuple[int, int]:
        """The positions of the source and the target."""
        return self._shape.index[self.source], self._shape.index[self.target]

    def heads(self, u: int) -> Sequence[int]:
        """Where the arcs from a position lead, in order. A complete graph includes u itself."""
        return range(len(self.nodes)) if self.complete else [v for v, _ in self._shape.neighbours[u]]

    def tails(self, v: int) -> Sequence[int]:
        """Likewise for the arcs into a position."""
        return range(len(self.nodes)) if self.complete else [u for u, _ in self._shape.predecessors[v]]

    def ask(self, u: int, v: int) -> Length:
        """The length of an arc that exists. A float stays one, since `exact_length` is slow."""
        key = self._key(u, v)
        length = self._answers.get(key)
        if length is None:
            checkpoint()
            x, y = self.nodes[u], self.nodes[v]
            length = self._answers[key] = _checked(self._measure(x, y), x, y)
        return length

    def _key(self, u: int, v: int) -> int:
        return u * len(self.nodes) + v if u < v or self.directed else v * len(self.nodes) + u

    def _edge(self, x: Label, y: Label) -> tuple[int, int]:
        shape = self._shape
        u, v = shape.index[shape.find(x)], shape.index[shape.find(y)]
        if not (u == v or self.complete or self._key(u, v) in self._existing):
            raise InputError(
                f"the graph has no edge from {x!r} to {y!r}; oracle.graph holds those that exist"
            )
        return u, v

    @cached_property
    def _existing(self) -> frozenset[int]:
        return frozenset(self._key(u, v) for u, v in self._shape.edges)


def exact_length(length: Length) -> Length:
    """What an answer of `LengthOracle.ask` means: a finite float is its shortest decimal form."""
    return exact(length) if type(length) is float and length != math.inf else length


def _checked(length: Any, u: Label, v: Label) -> Length:
    if (type(length) is float or type(length) is int) and length >= 0:
        return length
    if isinstance(length, float) and length >= 0:
        return float(length)
    try:
        if isinstance(length, bool) or (number := math.inf if length == math.inf else exact(length)) < 0:
            raise InputError(f"{length!r} is no length")
    except InputError as error:
        raise InputError(
            f"edge {u!r}-{v!r}: {error}; give a number of at least 0, or math.inf for a blocked edge"
        ) from None
    return number


def _shape(graph: object, directed: bool) -> tuple[Network, bool]:
    """The graph without its weights, and whether it is complete, in which case its edges are left out."""
    edges: Sequence[tuple[int, int]] | None = None
    if isinstance(graph, Network):
        nodes, edges, directed = graph.nodes, graph.edges, graph.directed
    elif isinstance(graph, nx.Graph):
        given = cast(Any, graph)
        if directed and not given.is_directed():
            raise InputError("the graph is undirected: for two arcs an edge, pass graph.to_directed()")
        nodes, directed = tuple(given), bool(given.is_directed())
        index = {label: position for position, label in enumerate(nodes)}
        pairs = ((index[x], index[y]) for x, y in given.edges())
        edges = sorted({(u, v) if directed or u < v else (v, u) for u, v in pairs if u != v})
    elif isinstance(graph, int | Iterable):
        nodes = tuple(range(graph) if isinstance(graph, int) else cast(Iterable[Label], graph))
        try:
            if len(set(nodes)) < len(nodes):
                raise InputError("a node is listed twice")
        except TypeError:
            raise InputError("nodes must be hashable: give points as tuples, or number them") from None
    else:
        raise InputError(f"expected a networkx graph or the nodes of a complete one, got {graph!r:.60}")
    n = len(nodes)
    if n == 0:
        raise InputError("the graph has no nodes")
    complete = edges is None or len(edges) == n * (n - 1) // (1 if directed else 2)
    kept = () if complete or edges is None else tuple(edges)
    return Network(nodes, kept, (1,) * n, (1,) * len(kept), directed), complete
